"""A rewriting of a `Reading`, checked, and as a `QuantumCircuit` with the right global phase."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import cmath
from collections import Counter
from functools import cache

import numpy as np
from qiskit.circuit import CircuitInstruction, Parameter, ParameterExpression, QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

from refsynth.check.program_audit import check_equivalent
from refsynth.gf2.matrix import inverse_permutation
from refsynth.interop.transpiler.device import Device
from refsynth.interop.transpiler.reading import GATES, KEPT, Reading
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import split_angle
from refsynth.model.program.gates import signature
from refsynth.model.program.lowering import elementary
from refsynth.rewrite.global_phase import phase_between
from refsynth.rewrite.replacement import renamed
from refsynth.rewrite.routing.programs import Routed

_STANDARD = get_standard_gate_name_mapping()


def moves(routed: Routed) -> list[int]:
    """For each wire, the wire on which its qubit ends."""
    return [routed.ends[qubit] for qubit in inverse_permutation(routed.starts)]


def written(
    reading: Reading, routed: Routed, frame: QuantumCircuit, device: Device
) -> QuantumCircuit:
    """`routed`, which does what `reading.operations` do, on the wires and phase of `frame`."""
    old, ends = renamed(reading.operations, routed.starts), moves(routed)
    new = device.along_arcs(part for op in routed.operations for part in _in_our_gates(op))
    ours, theirs = ([*map(_as_event, side)] for side in (new, old))
    n = len(ends)
    check_equivalent(Program(n, (*ours,), (*ends,)), Program(n, (*theirs,)), simulate=False)
    counts = Counter(op.name for op in old)
    counts.subtract(op.name for op in new)
    offsets = sum(count * _offset(name) for name, count in counts.items() if name in GATES)
    circuit = frame.copy_empty_like()
    circuit.global_phase += reading.phase + (offsets + phase_between(ours, theirs, ends))
    expressions = {name: expression for expression, name in reading.symbols.items()}

    def angle(text: str) -> float | ParameterExpression:
        constant, terms = split_angle(text)
        named = sorted((str(term), float(multiple)) for term, multiple in terms)
        parts = [expressions[t] if k == 1 else k * expressions[t] for t, k in named]
        return sum([*parts[1:], *[constant] * bool(constant)], parts[0]) if parts else constant

    @cache
    def instruction(operation: Operation) -> CircuitInstruction:
        qubits = [circuit.qubits[qubit] for qubit in operation.qubits]
        if operation.tag:
            return reading.kept[int(operation.tag)].replace(qubits=qubits)
        gate = _STANDARD[operation.name].base_class(*map(angle, operation.parameters))
        return CircuitInstruction(gate, qubits, [circuit.clbits[bit] for bit in operation.bits])

    for operation in (*new, *renamed(reading.tail, routed.ends)):
        circuit.append(instruction(operation), copy=False)
    # A Parameter whose rotations cancel stays in the circuit, so that it can still be bound.
    lost: set[Parameter] = {p for each in reading.symbols for p in each.parameters}
    for parameter in sorted(lost - set(circuit.parameters), key=str):
        circuit.global_phase += 0 * parameter
    return circuit


def _in_our_gates(operation: Operation) -> list[Operation]:
    if operation.name in GATES - {"swap"} or not signature(operation.name):
        return [operation]
    return _with_rz(operation)


def _with_rz(gate: Operation) -> list[Operation]:
    return [part._replace(name="rz") if part.name == "u1" else part for part in elementary(gate)]


def _as_event(operation: Operation) -> Operation:
    """The check passes over a barrier, but not over what it stands for."""
    return operation._replace(name=KEPT + operation.tag) if operation.tag else operation


@cache
def _offset(name: str) -> float:
    """The phase of Qiskit's gate over the one that `phase_between` takes it for, at any angle."""
    gate = _STANDARD[name]
    zeros = ("0",) * len(gate.params)
    parts = QuantumCircuit(gate.num_qubits)
    for part in _with_rz(Operation(name, tuple(range(gate.num_qubits)), zeros)):
        angles = (split_angle(text).constant for text in part.parameters)
        parts.append(_STANDARD[part.name].base_class(*angles), part.qubits)
    whole = gate.base_class(*map(float, zeros)).to_matrix()
    return cmath.phase(np.vdot(Operator(parts).data, whole))
