"""How long a program takes, and its other measures.

Each operation is one step, as early as its wires allow.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, TypeAlias

from refsynth.model.gate import TWO_QUBIT_COST
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import angle_value, eighth_turns
from refsynth.model.program.gates import ANNOTATIONS, NOISE, STIM_GATES, signature
from refsynth.model.program.lowering import NO_EFFECT, clifford_gates
from refsynth.model.program.narrowing import Narrowing

ProgramMetric: TypeAlias = Literal["depth", "two-qubit-depth", "size"]
PROGRAM_METRICS: tuple[ProgramMetric, ...] = ("depth", "two-qubit-depth", "size")


class Timing(NamedTuple):
    """`wires` are the qubits and then the classical bits, with bit b as wire -1 - b."""

    wires: tuple[int, ...]
    steps: int
    t_gates: int


class Timings(dict[Operation, Timing]):
    """The timing of each operation, worked out on first use. A barrier takes no time."""

    def __init__(self, swap_steps: int = 3) -> None:
        self.swap_steps = swap_steps

    def __missing__(self, operation: Operation) -> Timing:
        tested = operation.condition.bits if operation.condition else ()
        bits = dict.fromkeys(-1 - bit for bit in (*operation.bits, *tested))
        steps = {"barrier": 0, "swap": self.swap_steps}.get(operation.name, 1)
        wires = (*operation.qubits, *bits) if operation.qubits else ()
        timing = self[operation] = Timing(wires, steps, int(is_t_gate(operation)))
        return timing


def is_t_gate(operation: Operation) -> bool:
    """Whether it is T, its inverse, or another Z rotation by an odd multiple of pi / 4."""
    if operation.name in ("rz", "u1", "p") and not operation.symbols:
        return (eighth_turns(angle_value(operation.parameters[0])) or 0) % 2 == 1
    return operation.name in ("t", "tdg")


def gate_axes(operation: Operation) -> str | None:
    """The `Signature.axes` of a unitary gate. None marks a fence, which nothing may cross:
    a barrier, measurement, reset or condition, noise, an annotation, an opaque or tagged gate."""
    if operation.name in ("SPP", "SPP_DAG") or operation.name in STIM_GATES:
        return None if operation.tag else "-" * len(operation.qubits)
    shape = signature(operation.name) if operation.is_bare else None
    return shape and shape.axes


class Clock:
    """For each wire, when it becomes free, and the most T gates on a path up to there."""

    def __init__(self, timings: Timings) -> None:
        self.timings = timings
        self.times: dict[int, int] = {}
        self.t_levels: dict[int, int] = {}

    def run(self, operations: Iterable[Operation]) -> "Clock":
        """Move on past `operations`."""
        times, levels = self.times, self.t_levels
        for wires, steps, t_gates in map(self.timings.__getitem__, operations):
            time = level = 0
            for wire in wires:
                if wire in times:
                    time, level = max(time, times[wire]), max(level, levels[wire])
            for wire in wires:
                times[wire], levels[wire] = time + steps, level + t_gates
        return self

    def part(self, wires: Sequence[int]) -> "Clock":
        """A copy that knows only `wires`."""
        copy = Clock(self.timings)
        copy.times = {wire: self.times.get(wire, 0) for wire in wires}
        copy.t_levels = {wire: self.t_levels.get(wire, 0) for wire in wires}
        return copy

    @property
    def depth(self) -> int:
        """The time at which the last wire becomes free."""
        return max(self.times.values(), default=0)

    @property
    def t_depth(self) -> int:
        """The most T gates on any path."""
        return max(self.t_levels.values(), default=0)


def two_qubit_depth(operations: Iterable[Operation]) -> int:
    """The depth that `Circuit.depth` gives, for any operations.

    A Clifford gate counts as the gates of `Circuit` that it is made of, and any other operation on
    several qubits as one layer. Barriers, noise and annotations hold nothing up.
    """
    timings = Timings()
    known: dict[Operation, list[tuple[tuple[int, ...], int]]] = {}
    times: dict[int, int] = {}
    for operation in operations:
        if (joints := known.get(operation)) is None:
            bits = timings[operation].wires[len(operation.qubits) :]
            joints = known[operation] = [
                ((*qubits, *bits), layers)
                for qubits, layers in _joints(operation)
                if len(qubits) + len(bits) > 1
            ]
        for wires, layers in joints:
            time = max([times.get(wire, 0) for wire in wires]) + layers
            for wire in wires:
                times[wire] = time
    return max(times.values(), default=0)


def _joints(operation: Operation) -> list[tuple[tuple[int, ...], int]]:
    """The qubits of each piece of the operation, and the layers that it takes."""
    name, qubits = operation.name, operation.qubits
    if name in NO_EFFECT or name in NOISE or name in ANNOTATIONS:
        return []
    if len(qubits) < 2:
        return [(qubits, 0)]
    if (gates := clifford_gates(operation._replace(condition=None))) is None:
        return [(qubits, 1)]
    return [(gate.qubits, TWO_QUBIT_COST.get(gate.name, 0)) for gate in gates]


class Metrics(NamedTuple):
    """What a program costs. A SWAP counts as three CNOTs; a Toffoli gate is one gate, with no T."""

    depth: int
    two_qubit_depth: int
    cnots: int
    t_count: int
    t_depth: int

    @staticmethod
    def of(program: Program) -> "Metrics":
        """Measure a program."""
        timings, operations = Timings(), Narrowing(program).narrowed().operations
        clock = Clock(timings).run(operations)
        cnots = sum(
            {"cx": 1, "swap": 3}.get(op.name, 0) for op in operations if len(op.qubits) == 2
        )
        t_count = sum(timings[operation].t_gates for operation in operations)
        return Metrics(clock.depth, two_qubit_depth(operations), cnots, t_count, clock.t_depth)


class TwoQubitTimings(Timings):
    """An operation takes the layers that it has in `two_qubit_depth`, and no T gate counts."""

    def __missing__(self, operation: Operation) -> Timing:
        wires, steps = super().__missing__(operation).wires, two_qubit_depth([operation])
        is_idle = not steps and len(operation.qubits) > 1
        timing = self[operation] = Timing(() if is_idle else wires, steps, 0)
        return timing


def two_qubit_size(operations: Iterable[Operation]) -> int:
    """The number of two-qubit gates, each counted as in `two_qubit_depth`."""
    joint = Counter(operation for operation in operations if len(operation.qubits) > 1)
    return sum(count * two_qubit_depth([operation]) for operation, count in joint.items())
