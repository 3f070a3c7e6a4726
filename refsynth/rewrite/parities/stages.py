"""A unitary circuit with its CNOTs taken out, and put together again around new ones.

Follow only the CNOT and X gates. Each wire then has a parity (its row of their matrix) and a
direction (its column of the inverse). A gate that commutes with Z, such as T, may be applied to any
wire that has the same parity; one that commutes with X, to any that has the same direction; any
other needs both (Amy, Maslov and Mosca, 2014). Any CNOTs that meet these needs in turn will do.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from refsynth.gf2.rows import combine, lowest_bit, set_bits, transpose_rows
from refsynth.model.gate import Pair
from refsynth.model.program import Operation
from refsynth.model.program.timing import gate_axes, is_t_gate

_EARLIER, _LATER = 8, 2
"""By how many stages a phase gate may come before or after its own."""


class Leg(NamedTuple):
    """One qubit of a gate. `flipped` says whether X gates had negated its parity."""

    axis: str
    parity: int
    direction: int
    flipped: int


class Event(NamedTuple):
    """A gate other than CNOT and X."""

    operation: Operation
    legs: tuple[Leg, ...]


class Phase(NamedTuple):
    """An S or Z gate, to be applied in passing, on the way to stage `opens` or a later one."""

    event: Event
    opens: int


@dataclass
class Stage:
    """Gates whose needs must all hold at one moment, and the phases that are due before them."""

    events: list[Event] = field(default_factory=list)
    phases: list[Phase] = field(default_factory=list)

    @property
    def legs(self) -> list[Leg]:
        """The legs of all the events."""
        return [leg for event in self.events for leg in event.legs]


def split_into_stages(operations: Sequence[Operation], n: int) -> list[Stage]:
    """The stages of a circuit on wires 0 to n - 1. The last holds one event: the outputs.

    All T gates at the same T-depth share a stage, so no choice of CNOTs can raise the T-depth.
    """
    parities, directions = ([1 << wire for wire in range(n)] for _ in range(2))
    flips, levels = [0] * n, [(0, 0)] * n
    events: dict[tuple[int, int], Stage] = {}
    phases: list[tuple[tuple[int, int], Event]] = []
    crowd: Counter[tuple[int, int]] = Counter()
    for operation in operations:
        name, qubits = operation.name, operation.qubits
        level = max(levels[qubit] for qubit in qubits)
        if name == "cx":
            control, target = qubits
            parities[target] ^= parities[control]
            directions[control] ^= directions[target]
            flips[target] ^= flips[control]
        elif name == "x":
            flips[qubits[0]] ^= 1
        else:
            axes = zip(gate_axes(operation) or "", qubits, strict=True)
            event = Event(
                operation, tuple(Leg(a, parities[q], directions[q], flips[q]) for a, q in axes)
            )
            if name in ("s", "sdg", "z") and crowd[level] < 2 * n:
                crowd[level] += 1
                phases.append((level, event))
            else:
                level = (level[0] + 1, 0) if is_t_gate(operation) else (level[0], level[1] + 1)
                events.setdefault(level, Stage()).events.append(event)
        for qubit in qubits:
            levels[qubit] = level
    order = sorted(events)
    outputs = tuple(map(Leg, "-" * n, parities, directions, flips))
    stages = [*map(events.__getitem__, order), Stage([Event(Operation("end", ()), outputs)])]
    _place_phases(stages, [(bisect_right(order, level), event) for level, event in phases])
    return stages


def _place_phases(stages: list[Stage], phases: list[tuple[int, Event]]) -> None:
    """Give each phase the stages around its own whose gates it commutes with."""
    moving = [[leg.direction for leg in stage.legs if leg.axis != "z"] for stage in stages]

    def commutes(parity: int, stage: int) -> bool:
        return not any((parity & direction).bit_count() & 1 for direction in moving[stage])

    for own, event in phases:
        parity, opens, due = event.legs[0].parity, own, own
        while opens > max(own - _EARLIER, 0) and commutes(parity, opens - 1):
            opens -= 1
        while due < own + _LATER and commutes(parity, due):
            due += 1
        stages[due].phases.append(Phase(event, opens))


def replay_stages(
    stages: Sequence[Stage], cnots: Sequence[Sequence[Pair]], n: int
) -> tuple[list[Operation], list[int]]:
    """The circuit with `cnots[s]` before stage s, and the wire on which each output ends.

    An X gate is put in only where a gate finds its parity negated, so even the global phase stays.
    """
    parities, directions = ([1 << wire for wire in range(n)] for _ in range(2))
    flips = [0] * n
    operations: list[Operation] = []
    opening: list[list[Event]] = [[] for _ in stages]
    for stage in stages:
        for event, opens in stage.phases:
            opening[opens].append(event)
    waiting: dict[int, list[Event]] = {}

    def place(event: Event) -> tuple[int, ...]:
        wires = []
        for axis, parity, direction, flipped in event.legs:
            wire = directions.index(direction) if axis == "x" else parities.index(parity)
            if axis != "x" and flips[wire] != flipped:
                flips[wire] = flipped
                operations.append(Operation("x", (wire,)))
            wires.append(wire)
        return tuple(wires)

    def apply(events: Sequence[Event]) -> None:
        for event in events:
            wires = place(event)
            operations.append(event.operation.on(wires))

    for stage, opened, pairs in zip(stages, opening, cnots, strict=True):
        for event in opened:
            if event.legs[0].parity in parities:
                apply([event])
            else:
                waiting.setdefault(event.legs[0].parity, []).append(event)
        for control, target in pairs:
            parities[target] ^= parities[control]
            directions[control] ^= directions[target]
            flips[target] ^= flips[control]
            operations.append(Operation("cx", (control, target)))
            apply(waiting.pop(parities[target], ()))
        if stage is not stages[-1]:
            apply(stage.events)
    outputs = place(stages[-1].events[0])
    return operations, list(outputs)


def regroup_t_layers(stages: Sequence[Stage], n: int, partners: int) -> list[Stage]:
    """The stages, with the T gates of each unbroken run of T layers dealt out anew.

    The parities of a layer are independent, so with spare ones they form a basis. Two bases can
    trade a pair of vectors whenever each has a 1 on the other (symmetric exchange in a matroid).
    A layer trades with as many later `partners`, to come close to the one before. No layer is
    added, so the T-depth cannot rise. A T gate stays if an S or Z has the same parity.
    """
    pinned = {phase.event.legs[0].parity for stage in stages for phase in stage.phases}
    result: list[Stage] = []
    for is_t_layer, group in groupby(stages, lambda stage: is_t_gate(stage.events[0].operation)):
        run = list(group)
        if is_t_layer and len(run) > 1:
            units = [1 << wire for wire in range(n)]
            bases = [_Basis(units, units)]
            for stage in run:
                bases.append(bases[-1].followed_by(stage.events))
            for index in range(1, len(bases)):
                placed = [event for event in bases[index].events if event is not None]
                bases[index] = bases[index - 1].followed_by(placed)
                later = bases[index + 1 : index + 1 + partners]
                _trade(bases[index - 1], bases[index], later, pinned)
            run = [
                Stage(b.directed_events(), s.phases) for b, s in zip(bases[1:], run, strict=True)
            ]
        result += run
    return result


class _Basis:
    """`parities[k]` is met by `events[k]`, or is spare. `images[j]` is input j in this basis."""

    def __init__(self, parities: Sequence[int], images: Sequence[int]) -> None:
        self.parities, self.images = list(parities), list(images)
        self.events: list[Event | None] = [None] * len(parities)

    def coordinates(self, parity: int) -> int:
        return combine(parity, self.images)

    def put(self, place: int, event: Event) -> None:
        """Replace the vector at `place` by the event's parity, which must have a 1 there."""
        parity = event.legs[0].parity
        others = self.coordinates(parity) ^ 1 << place
        self.images = [image ^ others if image >> place & 1 else image for image in self.images]
        self.parities[place], self.events[place] = parity, event

    def followed_by(self, events: Sequence[Event]) -> "_Basis":
        """A basis that holds `events`, with spare vectors from this one."""
        basis, taken = _Basis(self.parities, self.images), 0
        for event in sorted(events, key=lambda e: self.coordinates(e.legs[0].parity).bit_count()):
            place = lowest_bit(basis.coordinates(event.legs[0].parity) & ~taken)
            basis.put(place, event)
            taken |= 1 << place
        return basis

    def directed_events(self) -> list[Event]:
        directions = transpose_rows(self.images, len(self.images))
        return [
            Event(event.operation, (event.legs[0]._replace(direction=direction),))
            for event, direction in zip(self.events, directions, strict=True)
            if event is not None
        ]


def _trade(before: _Basis, layer: _Basis, later: Sequence[_Basis], pinned: set[int]) -> None:
    """Bring in the later parities that are lightest in the basis `before`, for heavier ones."""

    def weight(parity: int) -> int:
        return before.coordinates(parity).bit_count()

    weights = list(map(weight, layer.parities))
    offers = sorted(
        (weight(partner.parities[place]), number, place)
        for number, partner in enumerate(later)
        for place, event in enumerate(partner.events)
        if event is not None and partner.parities[place] not in pinned
    )
    for offered, number, place in offers:
        partner = later[number]
        event = partner.events[place]
        if event is None or (offered >= max(weights) and offered > 2):
            break
        candidates = set_bits(layer.coordinates(partner.parities[place]))
        for own in sorted(candidates, key=lambda k: -weights[k]):
            given = layer.events[own]
            if given is None and offered <= 2:
                partner.events[place] = None
            elif (
                given is not None
                and weights[own] > offered
                and layer.parities[own] not in pinned
                and partner.coordinates(layer.parities[own]) >> place & 1
            ):
                partner.put(place, given)
            else:
                continue
            layer.put(own, event)
            weights[own] = offered
            break
