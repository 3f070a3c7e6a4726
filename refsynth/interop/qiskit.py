"""Qiskit's objects to and from ours, and `optimize` for a `QuantumCircuit`."""

from refsynth.interop.qiskit_objects import (
    circuit_from_qiskit,
    circuit_to_qiskit,
    clifford_from_qiskit,
    clifford_to_qiskit,
    matrix_from_qiskit,
    matrix_to_qiskit,
    topology_from_qiskit,
    topology_to_qiskit,
)
from refsynth.interop.transpiler.error_rates import calibration_from_qiskit, estimate
from refsynth.interop.transpiler.front import optimize

__all__ = [
    "calibration_from_qiskit",
    "circuit_from_qiskit",
    "circuit_to_qiskit",
    "clifford_from_qiskit",
    "clifford_to_qiskit",
    "estimate",
    "matrix_from_qiskit",
    "matrix_to_qiskit",
    "optimize",
    "topology_from_qiskit",
    "topology_to_qiskit",
]
