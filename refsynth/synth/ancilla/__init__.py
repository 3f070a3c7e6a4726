"""CNOT circuits with all-to-all connectivity and ancillas, clean or holding parities.

Start with trade_off.py (Jiang et al., 2020). any_budget.py covers few ancillas too, and
stabilizer.py Cliffords. encoded.py is section V of de Brugière et al. (2021).
"""
