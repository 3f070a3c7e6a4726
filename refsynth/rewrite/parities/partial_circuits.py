"""Many partial circuits side by side, and the needs of the next few stages that they have in view.

The first axis of an array is the circuit. Each vector in view is written over the circuit's present
wires, and is met when it has a single 1. A CNOT adds its target's coordinate to its control's in a
parity, and the reverse in a direction.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.device.distances import Ints
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Flags, Floats, as_floats
from refsynth.rewrite.parities.stages import Stage

Bits: TypeAlias = NDArray[np.uint8]

MOST_STAGES_AHEAD = 8
LOG_UNIT = 16
"""What a doubling adds to the logarithm of a weight."""


class Window(NamedTuple):
    """Vectors that should each become a single wire: phases, then parities, then directions.

    A guide is the direction of a wire whose parity is needed. It is not needed itself, but to
    thin out the inverse of a matrix along with the matrix keeps a greedy search from stalling.
    """

    parities: Floats
    directions: Floats
    ahead: Ints
    """How many stages away each vector's own is."""
    is_guide: Flags
    is_open: Flags
    """For each phase, whether it may be applied yet."""

    @property
    def is_due(self) -> Flags:
        """Which vectors the present stage needs."""
        return np.asarray((self.ahead == 0) & ~self.is_guide)


class _Needs(NamedTuple):
    phases: Floats
    parities: Floats
    directions: Floats
    is_guide: Flags
    opens: Ints


class Windows:
    """Makes the window of each stage in turn."""

    def __init__(self, stages: Sequence[Stage], n: int) -> None:
        self.stages, self.n = stages, n
        self.seen: list[_Needs] = []

    def at(self, index: int) -> Window:
        """The window of stage `index`, which must follow the stage of the last call."""
        seen = self.seen = self.seen[1:]
        while index + len(seen) < len(self.stages) and len(seen) <= MOST_STAGES_AHEAD:
            if len(seen) > 1 and sum(len(needs.parities) for needs in seen) >= 2 * self.n + 8:
                break
            seen.append(self._needs(self.stages[index + len(seen)]))
        kinds = [
            [needs.phases for needs in seen],
            [needs.parities for needs in seen],
            [needs.directions for needs in seen],
        ]
        counts = [len(part) for parts in kinds for part in parts]
        parities = np.concatenate(kinds[0] + kinds[1])
        return Window(
            parities.T,
            np.concatenate(kinds[2]).T,
            np.repeat(np.tile(np.arange(len(seen)), 3), counts),
            np.concatenate([np.zeros(len(parities), bool), *(needs.is_guide for needs in seen)]),
            np.concatenate([needs.opens for needs in seen]) <= index,
        )

    def _needs(self, stage: Stage) -> _Needs:
        legs = stage.legs
        crowded = 2 * len(legs) > self.n > 8
        directed = [leg for leg in legs if crowded or leg.axis != "z"]
        return _Needs(
            as_floats(BitMatrix([phase.event.legs[0].parity for phase in stage.phases], self.n)),
            as_floats(BitMatrix([leg.parity for leg in legs if leg.axis != "x"], self.n)),
            as_floats(BitMatrix([leg.direction for leg in directed], self.n)),
            np.array([leg.axis == "z" for leg in directed], bool),
            np.array([phase.opens for phase in stage.phases], np.int64),
        )


class Beam:
    """`parities[b, w]` holds wire w's coordinate of the n input parities and then of those in
    view, and `directions` likewise. `ready[b, w]` is the time at which the wire becomes free."""

    def __init__(self, ready: list[int]) -> None:
        n = self.n = len(ready)
        self.parities: Bits = np.eye(n, dtype=np.uint8)[None]
        self.directions: Bits = self.parities.copy()
        self.ready: Ints = np.array([ready], np.int64)
        self.size: Ints = np.zeros(1, np.int64)
        self.applied: Flags = np.zeros((1, 0), bool)
        self.log: list[tuple[Ints, Ints, Ints]] = []
        steps = [max(1, round(LOG_UNIT * math.log2(1 + 1 / w))) for w in range(1, n + 2)]
        self.rise: Floats = np.array([0, *steps], np.float32)
        self.fall: Floats = np.roll(self.rise, 1)
        self.logarithm: Ints = np.cumsum(self.fall).astype(np.int64) - int(self.fall[0])

    def select(self, chosen: Ints) -> None:
        """Go on with copies of the circuits `chosen`."""
        self.parities, self.directions = self.parities[chosen], self.directions[chosen]
        self.ready, self.size = self.ready[chosen], self.size[chosen]
        self.applied = self.applied[chosen]

    def look(self, window: Window, passed_phases: int) -> None:
        """Begin a stage. The first `passed_phases` phases of the last window are out of view."""
        n, self.window, self.log = self.n, window, []
        self.parities = _with_images(self.parities[:, :, :n], window.parities)
        self.directions = _with_images(self.directions[:, :, :n], window.directions)
        kept = self.applied[:, passed_phases:]
        self.applied = np.zeros((len(kept), len(window.is_open)), bool)
        self.applied[:, : kept.shape[1]] = kept

    def vectors(self) -> tuple[Floats, Ints]:
        """The vectors in view and their weights, once the phases now met have been applied."""
        parts = [self.parities[:, :, self.n :], self.directions[:, :, self.n :]]
        vectors = np.concatenate(parts, axis=2, dtype=np.float32)
        weights = (np.ones(self.n, np.float32) @ vectors).astype(np.int64)
        if count := self.applied.shape[1]:
            met = (weights[:, :count] == 1) & self.window.is_open & ~self.applied
            if met.any():
                self.ready += (vectors[:, :, :count] * met[:, None]).sum(axis=2, dtype=np.int64)
                self.applied |= met
            weights[:, :count][self.applied] = 0
            vectors[:, :, :count] *= ~self.applied[:, None]
        return vectors, weights

    def gains(self, vectors: Floats, weights: Ints, urgency: Floats) -> Floats:
        """Entry [b, c, t]: how far the CNOT from c to t lowers the sum of urgency * log(weight)."""
        split = self.parities.shape[2] - self.n
        rise = self.rise[weights] * urgency
        both = self.fall[weights] * urgency + rise
        gains: Floats = (vectors * both[:, None]) @ vectors.transpose(0, 2, 1)
        gains -= (vectors[:, :, :split] @ rise[:, :split, None]).transpose(0, 2, 1)
        gains -= vectors[:, :, split:] @ rise[:, split:, None]
        return gains

    def apply(self, circuits: Ints, controls: Ints, targets: Ints) -> None:
        """Apply CNOTs, of which those in one circuit share no wire."""
        self.parities[circuits, controls] ^= self.parities[circuits, targets]
        self.directions[circuits, targets] ^= self.directions[circuits, controls]
        done = np.maximum(self.ready[circuits, controls], self.ready[circuits, targets]) + 1
        self.ready[circuits, controls] = self.ready[circuits, targets] = done
        self.size += np.bincount(circuits, minlength=len(self.size))
        self.log.append((circuits, controls, targets))


def _with_images(frames: Bits, vectors: Floats) -> Bits:
    images = (frames.astype(np.float32) @ vectors).astype(np.int32) & 1
    return np.concatenate([frames, images.astype(np.uint8)], axis=2)


def heavy_matchings(values: Floats) -> tuple[Ints, Ints, Ints]:
    """For each circuit, disjoint CNOTs of positive value: pairs that are each other's best."""
    count, n, _ = values.shape
    either = np.maximum(values, values.transpose(0, 2, 1))
    rows, wires = np.arange(count)[:, None], np.arange(n)
    found = []
    while True:
        partner = either.argmax(axis=2)
        paired = (either[rows, wires, partner] > 0) & (partner[rows, partner] == wires)
        circuits, own = np.nonzero(paired)
        found.append((circuits, own, partner[circuits, own]))
        if not len(own):
            break
        either[circuits, own] = either[circuits, :, own] = 0
    circuits, own, other = (np.concatenate(part) for part in zip(*found, strict=True))
    forward, backward = values[circuits, own, other], values[circuits, other, own]
    leads = (forward > backward) | ((forward == backward) & (own < other))
    return circuits[leads], own[leads], other[leads]


def finish_by_elimination(beam: Beam, circuit: int, stage: Stage) -> None:
    """Make one circuit of the beam meet `stage`, joining the wires that are free first.

    This always ends, where a greedy search may stall.
    """

    def support(frames: Bits, vector: int) -> list[int]:
        inputs = [index for index in range(beam.n) if vector >> index & 1]
        wires = np.nonzero(frames[circuit][:, inputs].sum(axis=1) & 1)[0]
        return sorted(wires.tolist(), key=lambda wire: beam.ready[circuit, wire])

    def cnot(control: int, target: int) -> None:
        beam.apply(np.array([circuit]), np.array([control]), np.array([target]))

    def gather(parity: int, settled: set[int]) -> int:
        while len(wires := support(beam.parities, parity)) > 1:
            target = next(wire for wire in wires if wire not in settled)
            cnot(next(wire for wire in wires if wire != target), target)
        return wires[0]

    for index, phase in enumerate(stage.phases):
        if not beam.applied[circuit, index]:
            gather(phase.event.legs[0].parity, set())
            beam.vectors()
    settled: set[int] = set()
    parities_are_enough = all(leg.axis == "z" for leg in stage.legs)
    for leg in sorted(stage.legs, key=lambda leg: len(support(beam.parities, leg.parity))):
        settled.add(home := gather(leg.parity, settled))
        while not parities_are_enough and len(wires := support(beam.directions, leg.direction)) > 1:
            target = next(wire for wire in wires if wire != home)
            cnot(next(wire for wire in wires if wire != target), target)
