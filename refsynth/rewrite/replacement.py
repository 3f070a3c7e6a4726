"""Cutting a circuit into pieces, and replacing each by the candidate with which it ends soonest.

The cuts follow the dependency graph, and no piece crosses a fence, such as a measurement.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple, TypeAlias

from refsynth.engine.race import Race
from refsynth.gf2 import BitMatrix
from refsynth.gf2.masks import joined_sets
from refsynth.model import Circuit, Effort, Topology
from refsynth.model.goal import Goal
from refsynth.model.program import Operation, Program
from refsynth.model.program.timing import (
    Clock,
    ProgramMetric,
    Timings,
    TwoQubitTimings,
    gate_axes,
    two_qubit_size,
)

Synthesizer: TypeAlias = Callable[[BitMatrix | Circuit, Topology, Effort, bool], Circuit]
"""A circuit for a block on a device, at an effort, with its outputs permuted if allowed."""


class Piece(NamedTuple):
    """Operations that can run together. `is_open` says whether they may be rebuilt."""

    operations: list[Operation]
    is_open: bool


def cnot_blocks(operations: Sequence[Operation]) -> list[Piece]:
    """The circuit as maximal connected blocks of CNOTs, with the other operations between."""
    return cut(operations, lambda operation: operation.name == "cx" and operation.is_bare)


def unitary_segments(operations: Sequence[Operation]) -> list[Piece]:
    """The circuit as maximal connected runs of unitary gates, with the fences between."""
    return cut(operations, lambda operation: gate_axes(operation) is not None)


def cut(operations: Sequence[Operation], belongs: Callable[[Operation], bool]) -> list[Piece]:
    """Take all that belongs and depends on nothing else, then all that does not, and so on."""
    kinds = {op: (belongs(op), gate_axes(op) is None) for op in dict.fromkeys(operations)}
    rounds: dict[int, list[Operation]] = {}
    latest: dict[int, int] = {}
    last_fence = 0
    for operation in operations:
        is_open, is_fence = kinds[operation]
        number = max([latest.get(qubit, 0) for qubit in operation.qubits], default=0)
        number = number + number % 2 if is_open else number | 1
        if is_fence:
            number = last_fence = max(number, last_fence)
        for qubit in operation.qubits:
            latest[qubit] = number
        rounds.setdefault(number, []).append(operation)
    return [
        Piece(part, number % 2 == 0)
        for number in sorted(rounds)
        for part in ([rounds[number]] if number % 2 else _connected_parts(rounds[number]))
    ]


def bounded(pieces: Iterable[Piece], most_wires: int, most_joint: int) -> list[Piece]:
    """The open pieces cut up, so that none has more wires, or more gates on several qubits."""
    result = []
    for piece in pieces:
        if not piece.is_open:
            result.append(piece)
            continue
        growing: dict[int, _Part] = {}
        for operation in piece.operations:
            qubits = operation.qubits
            met = list(dict.fromkeys(growing[qubit] for qubit in qubits if qubit in growing))
            met.sort(key=lambda part: len(part.operations))
            while met and len(qubits) > 1:
                wires = sum(len(part.wires) for part in met) + sum(q not in growing for q in qubits)
                if wires <= most_wires and sum(part.joint for part in met) < most_joint:
                    break
                result.append(Piece((full := met.pop()).operations, True))
                for wire in full.wires:
                    del growing[wire]
            largest = met.pop() if met else _Part()
            for part in met:
                largest.add(part.operations, part.wires, part.joint, growing)
            largest.add([operation], qubits, len(qubits) > 1, growing)
        result += [Piece(part.operations, True) for part in dict.fromkeys(growing.values())]
    return result


class _Part:
    """A piece that may still grow. No two of them share a wire, so they can end in any order."""

    def __init__(self) -> None:
        self.operations: list[Operation] = []
        self.wires: set[int] = set()
        self.joint = 0

    def add(
        self,
        operations: list[Operation],
        wires: Iterable[int],
        joint: int,
        owners: dict[int, "_Part"],
    ) -> None:
        self.operations += operations
        self.wires.update(wires)
        self.joint += joint
        owners.update(dict.fromkeys(wires, self))


def _connected_parts(operations: list[Operation]) -> list[list[Operation]]:
    wires = {operation.qubits for operation in operations}
    name = {qubit: k for k, qubit in enumerate({qubit for qubits in wires for qubit in qubits})}
    pairs = ((name[qubits[0]], name[other]) for qubits in wires for other in qubits[1:])
    part_of = {k: part[0] for part in joined_sets(len(name), pairs) for k in part}
    parts: dict[int, list[Operation]] = {}
    for operation in operations:
        parts.setdefault(part_of[name[operation.qubits[0]]], []).append(operation)
    return list(parts.values())


class Draft(NamedTuple):
    """Operations after which the output of wire k is on wire `outputs[k]`."""

    operations: list[Operation]
    outputs: list[int]

    @staticmethod
    def of(circuit: Circuit) -> "Draft":
        """The draft of a CNOT circuit."""
        operations = [Operation("cx", pair) for pair in circuit.cnots()]
        return Draft(operations, list(circuit.output_wires()))

    def then(self, later: "Draft") -> "Draft":
        """`later` is a rewriting of this draft's operations: follow the outputs through both."""
        return Draft(later.operations, [later.outputs[wire] for wire in self.outputs])

    def in_place_of(self, program: Program) -> Program:
        """This draft of `program`, with all that the program declares."""
        count = program.num_qubits if program.input_layout is None else len(program.input_layout)
        outputs, kept = program.output_wires()[:count], program.kept_wires
        return replace(
            program,
            operations=tuple(self.operations),
            output_permutation=tuple(self.outputs[wire] for wire in outputs),
            kept_wires=kept and tuple(self.outputs[wire] for wire in kept),
            first_lines={},
        )


class Opening(NamedTuple):
    """A piece on wires 0, 1, ..., which stand for `qubits` of the circuit as it was given.

    Wire k is free from time `ready[k]`, and its output has `tails[k]` steps still to go.
    """

    number: int
    operations: list[Operation]
    qubits: list[int]
    ready: list[int]
    tails: list[int]
    may_permute: bool


class Rules(NamedTuple):
    """What every pass keeps to. `routed` means that gates on several qubits must not move."""

    num_qubits: int
    most_t_depth: int
    allow_permutation: bool
    routed: bool
    most_two_qubit_depth: int = 1 << 62
    metric: ProgramMetric = "depth"
    may_reorder: bool = False
    """Whether any rotation may pass any other, as the terms of a Hamiltonian may."""
    layer_worth: int = 0
    """If it is not 0, "two-qubit-depth" trades a layer for so many quarters of a gate."""
    is_patient: bool = True
    """Whether a search that has stopped gaining goes on for long."""

    @property
    def goal(self) -> Goal:
        """For the router and the methods, which count two-qubit gates only."""
        return Goal("size" if self.metric == "size" else "depth")

    def timings(self) -> Timings:
        """How long operations take under the metric."""
        return Timings() if self.metric == "depth" else TwoQubitTimings()


def replace_pieces(
    pieces: Sequence[Piece], rules: Rules, propose: Callable[[Opening], Iterator[Draft]]
) -> Draft:
    """The circuit with each open piece replaced by the best of itself and what `propose` gives.

    A candidate is judged by when it frees each wire plus what is still to come there, so the depth
    never rises, unless the rules trade it; under the metric "size" its gates count first.
    One that would take the T-depth past its limit is passed over. Once the budget is stopped, the
    later pieces stay as they are.
    """
    timings = rules.timings()
    backward, joined_later = Clock(timings), set[int]()
    outlook: list[tuple[list[int], Clock, bool]] = []
    for operations, is_open in reversed(pieces):
        qubits = sorted({qubit for op in operations for qubit in op.qubits}) if is_open else []
        movable = not rules.routed or joined_later.isdisjoint(qubits)
        outlook.append((qubits, backward.part(qubits), rules.allow_permutation and movable))
        backward.run(reversed(operations))
        for operation in operations if rules.routed else ():
            if len(operation.qubits) > 1 and operation.name != "barrier":
                joined_later.update(operation.qubits)
    clock, places = Clock(timings), list(range(rules.num_qubits))
    result: list[Operation] = []
    for number, (operations, is_open) in enumerate(pieces):
        qubits, after, may_permute = outlook.pop()
        if is_open and len(qubits) > 1:
            wires = [places[qubit] for qubit in qubits]
            local = renamed(operations, {qubit: k for k, qubit in enumerate(qubits)})
            ready = [clock.times.get(wire, 0) for wire in wires]
            tails = [after.times[qubit] for qubit in qubits]
            candidates = propose(Opening(number, local, qubits, ready, tails, may_permute))
            drafts = chain([Draft(local, list(range(len(qubits))))], candidates)
            chosen = _soonest(drafts, clock, wires, after, rules)
            for qubit, output in zip(qubits, chosen.outputs, strict=True):
                places[qubit] = wires[output]
            placed = renamed(chosen.operations, wires)
        else:
            placed = renamed(operations, places)
        clock.run(placed)
        result += placed
    return Draft(result, places)


def _soonest(
    drafts: Iterable[Draft], clock: Clock, wires: list[int], after: Clock, rules: Rules
) -> Draft:
    def cost(draft: Draft) -> tuple[int, ...]:
        trial = Clock(clock.timings)
        trial.times = {k: clock.times.get(wire, 0) for k, wire in enumerate(wires)}
        trial.t_levels = {k: clock.t_levels.get(wire, 0) for k, wire in enumerate(wires)}
        trial.run(draft.operations)
        pairs = list(zip(draft.outputs, after.times, strict=True))
        t_depth = max(trial.t_levels[output] + after.t_levels[qubit] for output, qubit in pairs)
        ends = [trial.times[output] + after.times[qubit] for output, qubit in pairs]
        if rules.metric != "depth":
            depth, size = max(ends), two_qubit_size(draft.operations)
            traded = rules.layer_worth and rules.layer_worth * depth + 4 * size
            return traded, *rules.goal.rank(depth, size), sum(ends), len(draft.operations)
        return max(t_depth, rules.most_t_depth), max(ends), sum(ends), len(draft.operations)

    return Race(cost).run(drafts)


def renamed(
    operations: Sequence[Operation], names: Sequence[int] | dict[int, int]
) -> list[Operation]:
    """The operations with each qubit q called `names[q]`."""
    moved = {op: op.on(tuple([names[q] for q in op.qubits])) for op in dict.fromkeys(operations)}
    return list(map(moved.__getitem__, operations))
