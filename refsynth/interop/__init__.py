"""Qiskit and Stim, which no other package imports.

qiskit.py and stim.py are the entry points, and `transpile` loads qiskit_plugins.py. Behind them,
qiskit_objects.py converts, qiskit_synthesis.py serves one operation and transpiler/ whole circuits.
"""
