"""Checks of a `QuantumCircuit` as that object, after Qiskit's own passes have been at it."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import re
import warnings
from dataclasses import replace

from qiskit.circuit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import PassManager, TranspilerError
from qiskit.transpiler.basepasses import AnalysisPass, TransformationPass

from refsynth.check.program_audit import check_equivalent
from refsynth.errors import InputError, UndecidedError
from refsynth.interop.program_reader import program_from_qiskit
from refsynth.interop.qiskit_objects import starts_and_ends
from refsynth.interop.transpiler.device import Device
from refsynth.model.program import Program
from refsynth.model.program.gates import signature


def compare(new: QuantumCircuit, old: QuantumCircuit, simulate: bool) -> None:
    """`new`, by its layout, does on all its wires what `old` does, up to a global phase.

    Raises `CheckError` if it does not, and `UndecidedError` if that cannot be told.
    """
    try:
        ours, theirs = program_from_qiskit(new), program_from_qiskit(old)
    except InputError as error:
        # The index counts in a circuit between two passes, which the caller never sees.
        raise UndecidedError(re.sub(r"^instruction \d+, ", "", str(error))) from None
    if _opaque(ours) != _opaque(theirs):
        raise UndecidedError("a gate without a definition has been written in others")
    starts, ends = starts_and_ends(new)
    ours = replace(ours, input_layout=starts, output_permutation=ends, zero_wires=())
    check_equivalent(ours, Program(new.num_qubits, theirs.operations), simulate=simulate)


def _opaque(program: Program) -> set[str]:
    return {op.name for op in program.distinct_operations if not signature(op.name)} - {"barrier"}


class Translate(TransformationPass):
    """Runs Qiskit's translation, and checks what comes of it."""

    def __init__(self, translation: PassManager) -> None:
        super().__init__()
        self.translation = translation

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Run the pass on any circuit."""
        given = dag_to_circuit(dag)
        if (result := self.translation.run(given)) != given:
            try:
                compare(result, given, simulate=True)
            except UndecidedError as error:
                warnings.warn(f"Qiskit's translation could not be checked: {error}", stacklevel=2)
        return circuit_to_dag(result, copy_operations=False)


class RequireOnDevice(AnalysisPass):
    """Refuses a circuit with an instruction that `Device.stray` finds."""

    def __init__(self, device: Device, least_width: int = 0) -> None:
        super().__init__()
        self.device, self.least_width = device, least_width

    def run(self, dag: DAGCircuit) -> None:
        """Run the pass on a circuit of physical qubits."""
        circuit = dag_to_circuit(dag, copy_operations=False)
        if stray := self.device.stray(circuit, self.least_width):
            raise TranspilerError(f"the device has no {stray[0]!r} on qubits {list(stray[1])}")
