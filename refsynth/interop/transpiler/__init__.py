"""refsynth as stages of Qiskit's transpiler.

Start with stages.py, which lines up the passes of passes.py. reading.py takes a `QuantumCircuit`
to our operations, writing.py checks a rewriting and takes it back, and device.py reads a `Target`.
repairs.py mends what a router overlooks, and checks.py checks a circuit as it is returned.
front.py is `optimize` for a `QuantumCircuit`.
"""
