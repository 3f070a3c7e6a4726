"""Qiskit's objects to and from refsynth's, and `optimize` and `audit` for a `QuantumCircuit`."""

from refsynth.errors import MissingExtraError

try:
    import qiskit  # noqa: F401
except ImportError:
    raise MissingExtraError("Qiskit", "qiskit") from None

from refsynth.interop.program_reader import program_from_qiskit
from refsynth.interop.program_writer import program_to_qiskit
from refsynth.interop.qiskit_audit import audit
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
from refsynth.interop.transpiler.stages import stage_effort

__all__ = [
    "audit",
    "calibration_from_qiskit",
    "circuit_from_qiskit",
    "circuit_to_qiskit",
    "clifford_from_qiskit",
    "clifford_to_qiskit",
    "estimate",
    "matrix_from_qiskit",
    "matrix_to_qiskit",
    "optimize",
    "program_from_qiskit",
    "program_to_qiskit",
    "stage_effort",
    "topology_from_qiskit",
    "topology_to_qiskit",
]
