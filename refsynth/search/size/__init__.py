"""Descents for the fewest two-qubit gates. rewrite/shrinking/ decides which of them run.

Start with descent.py, which runs beam.py on one search space after another, all-to-all: those of
spaces.py, and before them those of elimination.py if the operator is large and dense.
strategies.py adds what structure allows: the orbits and folds of symmetries.py, and words.py.

On a device, sweeps.py eliminates the qubits one by one.

A Clifford has the nine gates C(p, q) on each pair of wires. Elimination counts the 16 lightest
inputs, and runs down to 16 qubits (8 for a Clifford). A move on orbits is a CNOT with its images
under a group of 2 to 4 symmetries. A fold takes [[A, B], [B, A]] to [[A + B, B], [0, A + B]] by one
layer on each side. A move on words adds a light multiple of one word to another, or scales one. No
strategy is always best, so narrow beams try them all and wide beams follow the leaders. Under a
limit on depth, a state pays for each layer that it is behind a set pace.

For 4 to 8 qubits, on any device, few_qubits.py is a beam over the states of packed.py, which
estimates.py ranks.
"""
