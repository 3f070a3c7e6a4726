"""CNOT circuits with all-to-all connectivity and ancillas, clean or holding parities.

Start with trade_off.py (Jiang et al., 2020). any_budget.py covers few ancillas too, and
stabilizer.py Cliffords. encoded.py is section V of de Brugière et al. (2021).

With fewer than n ancillas, the optimal order is that of `jiang`, which takes over from
`maslov-zindorf` only far above the sizes that refsynth accepts. More ancillas can give a slightly
deeper circuit; the best over `any_budget.budgets_that_differ` never gets worse. A Clifford is one
CNOT stage between two CZ stages. Each CZ stage is one table product onto a copy of the qubits, and
the first can run beside the CNOT stage.
"""
