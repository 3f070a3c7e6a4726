"""Descents for the fewest two-qubit gates. rewrite/shrinking/ decides which of them run.

Start with descent.py, which runs beam.py on one search space after another, all-to-all: those of
spaces.py, and before them those of elimination.py if the operator is large and dense.
strategies.py adds what structure allows: the orbits and folds of symmetries.py, and words.py.

On a device, sweeps.py eliminates the qubits one by one.

For 4 to 8 qubits, on any device, few_qubits.py is a beam over the states of packed.py, which
estimates.py ranks.
"""
