"""The label search: dense CNOT operators and Cliffords along an order of a device's qubits.

Start with echelon.py for the idea and search.py for the loop. Each of its rounds (rounds.py) sets
prices (prices.py, cuts.py) and plans a few layers by sweep.py, in the order of stairs.py and with
the arithmetic of effects.py. settings.py spends the budget, and targets.py converts at both ends.
"""
