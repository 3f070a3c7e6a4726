"""Qiskit and Stim, which no other package imports.

qiskit.py and stim.py are the entry points, and `transpile` loads qiskit_plugins.py. Behind them,
qiskit_objects.py, program_reader.py and program_writer.py convert, by the exact definitions of
qiskit_definitions.py. qiskit_synthesis.py serves one operation, and transpiler/ whole circuits.
"""
