"""Any `QuantumCircuit` as our operations, exactly: with its phase, and with nothing left out."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import math
from collections.abc import Collection, Iterator, Sequence

from qiskit.circuit import (
    Barrier,
    CircuitInstruction,
    ControlFlowOp,
    Gate,
    Instruction,
    Measure,
    ParameterExpression,
    QuantumCircuit,
    Reset,
    Store,
)

from refsynth.interop.qiskit_definitions import exact_definition
from refsynth.model.program import Operation
from refsynth.model.program.angles import TOLERANCE

GATES = frozenset("cx cz swap h x y z s sdg sx sxdg t tdg rx ry rz".split())  # noqa: SIM905
"""The gates that pass under their own names. Other standard gates go by their definitions."""
KEPT = "kept"


class Reading:
    """The circuit is `operations`, then `tail`, which are its final measurements and barriers.

    What is not understood is `kept[k]`, and stands as an operation with the tag k. That is a
    barrier unless it needs an edge. Expression k of the `symbols` is the symbol a<k>.
    `phase` is the global phase that definitions brought, and `inner` are the pairs of qubits that
    meet within blocks of control flow.
    """

    def __init__(self, circuit: QuantumCircuit, keep: Collection[str] = ()) -> None:
        self.keep, self.num_bits = keep, circuit.num_clbits
        self.kept: list[CircuitInstruction] = []
        self.symbols: dict[ParameterExpression, str] = {}
        self.phase: float | ParameterExpression = 0.0
        self.inner: list[tuple[int, ...]] = []
        self.clbits = {bit: index for index, bit in enumerate(circuit.clbits)}
        whole = list(self._read(circuit, range(circuit.num_qubits)))
        self.operations: list[Operation] = []
        self.tail: list[Operation] = []
        later: set[int] = set()
        for operation in reversed(whole):
            wires = (*operation.qubits, *(-1 - bit for bit in operation.bits))
            if later.isdisjoint(wires) and (
                operation.name == "measure" or self.is_plain(operation)
            ):
                self.tail.append(operation)
            else:
                later.update(wires)
                self.operations.append(operation)
        self.operations.reverse()
        self.tail.reverse()

    def is_plain(self, operation: Operation) -> bool:
        """Whether it is a true barrier, which any wires can have."""
        return bool(operation.tag) and isinstance(self.kept[int(operation.tag)].operation, Barrier)

    def _read(self, circuit: QuantumCircuit, wires: Sequence[int]) -> Iterator[Operation]:
        place = dict(zip(circuit.qubits, wires, strict=True))
        for instruction in circuit.data:
            name, qubits = instruction.name, tuple(place[qubit] for qubit in instruction.qubits)
            if instruction.label is not None or name in self.keep:
                yield self._kept(instruction, qubits)
            elif instruction.is_standard_gate() and name in GATES:
                yield Operation(name, qubits, tuple(map(self._text, instruction.params)))
            elif instruction.is_standard_gate() and name in ("p", "u1", "u", "u3"):
                *others, last = instruction.params
                self.phase += (last + others[1]) / 2 if others else last / 2
                for axis, angle in zip(("rz", "ry", "rz"), (last, *others), strict=False):
                    yield Operation(axis, qubits, (self._text(angle),))
            elif name in ("measure", "reset") and isinstance(
                instruction.operation, Measure | Reset
            ):
                yield Operation(name, qubits, (), tuple(self.clbits[b] for b in instruction.clbits))
            elif (definition := _definition(instruction)) is not None:
                self.phase += definition.global_phase
                yield from self._read(definition, qubits)
            else:
                yield self._kept(instruction, qubits)

    def _text(self, angle: float | ParameterExpression) -> str:
        if isinstance(angle, ParameterExpression) and angle.parameters:
            return self.symbols.setdefault(angle, f"a{len(self.symbols)}")
        eighths = round((value := float(angle)) / (math.pi / 4))
        is_round = abs(value) < 1e3 and abs(value - eighths * math.pi / 4) < TOLERANCE
        return f"{eighths}*pi/4" if is_round else repr(value)

    def _kept(self, instruction: CircuitInstruction, qubits: tuple[int, ...]) -> Operation:
        operation, tag = instruction.operation, str(len(self.kept))
        self.kept.append(instruction)
        bits = tuple(self.clbits[bit] for bit in instruction.clbits)
        pairs = list(_pairs(instruction, qubits))
        if isinstance(operation, ControlFlowOp | Store):
            # Its conditions may read any bit, and one more bit stands for all the variables.
            bits = tuple(range(self.num_bits + 1))
            self.inner += pairs
        needs_edge = len(qubits) == 2 and bool(pairs)
        return Operation(KEPT + tag if needs_edge else "barrier", qubits, (), bits, tag=tag)


def _definition(instruction: CircuitInstruction) -> QuantumCircuit | None:
    """Of one of Qiskit's own gates, or of one that is only a circuit. A class from elsewhere may
    mean more than its definition."""
    gate = instruction.operation
    is_qiskits = isinstance(gate, Gate) and gate.base_class.__module__.startswith("qiskit.")
    is_known = is_qiskits or type(gate) is Instruction
    if not is_known or instruction.clbits:
        return None
    definition = exact_definition(instruction)
    return None if definition is not None and definition.num_vars else definition


def _pairs(instruction: CircuitInstruction, qubits: Sequence[int]) -> Iterator[tuple[int, ...]]:
    if not instruction.is_control_flow():
        yield from [tuple(qubits)] * (len(qubits) == 2 and not instruction.is_directive())
        return
    for block in instruction.operation.blocks:
        place = dict(zip(block.qubits, qubits, strict=True))
        for inner in block.data:
            yield from _pairs(inner, [place[qubit] for qubit in inner.qubits])
