"""Qiskit and Stim, which no other package imports.

qiskit.py and stim.py are the entry points; qiskit_plugins.py is what `transpile` loads. Behind them,
qiskit_objects.py converts, qiskit_synthesis.py serves one operation and transpiler/ whole circuits.
"""
