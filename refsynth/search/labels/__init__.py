"""The label search: dense CNOT operators and Cliffords along an order of a device's qubits.

Start with echelon.py for the idea and search.py for the loop. Each of its rounds (rounds.py) sets
prices (prices.py) and plans a few layers by sweep.py, which takes the edges in the order of
decisions.py. settings.py spends the budget.
"""
