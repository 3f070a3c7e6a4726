"""Searches for Cliffords, over the gates of synth/clifford/pauli_gates.py.

line_search.py sorts labels along a path. disentangling.py frees one qubit at a time, all of them or
those off a long path. weight_search.py descends on the weight of small or sparse operators.
"""
