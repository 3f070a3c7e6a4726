"""The next check for a preparation: the one that sees most of the harm for its gates.

A check is an ancilla that measures a product of Paulis on segments, at one gate for each of these
taps. Its result is fixed just if the effects of the taps add up to zero. So the checks are the
words of a linear code. A word of weight 2 is a flag, and the others measure a stabilizer at the
end, at an earlier time, or at several times. Light words come from equal effects and from random
information sets, and the best are improved tap by tap.
"""

from collections.abc import Iterator, Sequence
from heapq import nlargest
from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple

from refsynth.gf2.rows import set_bits
from refsynth.search.codes.verified import Kind, Leg, Verified, X, Z
from refsynth.synth.clifford.pauli_gates import PauliGate

_MOST_SAMPLES, _SAMPLES_PER_HARM = 192, 4
_WEIGHT_PER_EXCESS = 3
"""A harmful set counts so many times more for each further check that it needs."""
_IMPROVED = 5
"""How many words are improved."""
FREE_OF_HOOKS = 3
"""With so few taps, a Pauli on the ancilla spreads no further than one on a tapped segment."""


class Preference(NamedTuple):
    """A check that sees a share f of the harm scores f / (1 - `finishing` f) over its cost.

    The cost is 1 a tap, and `hook_cost` more for each tap from the fourth on.
    """

    finishing: float
    hook_cost: float


class Host(NamedTuple):
    """A wire for an ancilla, the mask of the wires that it can tap, and the first and the last
    place in the gates at which it can."""

    wire: int
    neighbours: int
    first: int
    last: int


class Sample:
    """Harmful sets of faults, one a bit, and which of them each Pauli on each segment would see."""

    def __init__(self, circuit: Verified, kind: Kind, random: Random) -> None:
        self.circuit, self.random = circuit, random
        self.paulis = kind if len(kind) > 1 else (X + Z - kind[0],)
        """Those of the taps."""
        harms, faults = circuit.harms(kind), circuit.faults(kind)
        shares = [_WEIGHT_PER_EXCESS ** (harm.excess - 1) for harm in harms]
        self.size = min(_MOST_SAMPLES, _SAMPLES_PER_HARM * sum(shares))
        struck = [[0, 0] for _ in circuit.effects]
        for bit, harm in enumerate(random.choices(harms, shares, k=self.size)):
            for effect in harm.effects:
                for segment, pauli in random.choice(faults[effect]):
                    struck[segment][0] ^= (pauli & 1) << bit
                    struck[segment][1] ^= pauli >> 1 << bit
        self.seen = self._followed(struck)
        """For each segment and Pauli: the sets that a tap sees before that segment's own faults
        strike, and in the bits above those after."""
        circuit.demand.work += 4 * self.size + 3 * len(struck)

    def _followed(self, struck: Sequence[Sequence[int]]) -> list[tuple[int, ...]]:
        wires, gates = self.circuit.wires, self.circuit.gates
        seen: list[tuple[int, ...]] = [()] * len(wires)
        now: dict[int, tuple[int, ...]] = {}

        def enter(segment: int, sees_x: int, sees_z: int) -> None:
            late_x, late_z = sees_x ^ struck[segment][1], sees_z ^ struck[segment][0]
            now[wires[segment]] = 0, late_x, late_z, late_x ^ late_z
            x, z = sees_x | late_x << self.size, sees_z | late_z << self.size
            seen[segment] = 0, x, z, x ^ z

        for segment in range(2 * len(gates), len(wires)):
            enter(segment, 0, 0)
        for index, (a, b, p, q) in enumerate(gates):
            sides = (now[a], p, now[b][q]), (now[b], q, now[a][p])
            for side, (own, pauli, added) in enumerate(sides):
                enter(
                    2 * index + side, own[X] ^ added * (pauli != X), own[Z] ^ added * (pauli != Z)
                )
        return seen


class Words:
    """The checks that a host can hold. A word is a mask of `taps`."""

    def __init__(self, sample: Sample, host: Host, preference: Preference) -> None:
        circuit, self.sample, self.preference = sample.circuit, sample, preference
        self.taps: list[Leg] = [
            (segment, pauli)
            for segment, wire in enumerate(circuit.wires)
            if host.neighbours >> wire & 1
            and max(circuit.spans[segment][0], host.first)
            <= min(circuit.spans[segment][1], host.last)
            for pauli in sample.paulis
            if circuit.effects[segment][pauli]
        ]
        self.effects = [circuit.effects[segment][pauli] for segment, pauli in self.taps]
        self.rows = [sample.seen[segment][pauli] for segment, pauli in self.taps]
        self.alike: dict[int, list[int]] = {}
        for tap, effect in enumerate(self.effects):
            self.alike.setdefault(effect, []).append(tap)

    def best(self) -> tuple[float, list[Leg]]:
        """The score and the taps of the best check that is found. Without one, the score is 0."""
        words = [*self._flags(), *self._systematic(0), *self._systematic(1)]
        self.sample.circuit.demand.work += 3 * len(words) + 6 * len(self.taps)
        improved = (self._improved(*each) for each in nlargest(_IMPROVED, words, self._score))
        score, word = max(((self._exact(*each), each[0]) for each in improved), default=(0, 0))
        return score, [self.taps[tap] for tap in set_bits(word)]

    def _score(self, entry: tuple[int, int]) -> float:
        """A set counts if it is seen whether its faults strike before the taps or after them."""
        word, row = entry
        share, weight = (row & row >> self.sample.size).bit_count(), word.bit_count()
        finishing, hook_cost = self.preference
        hooks = hook_cost * (weight - FREE_OF_HOOKS) if weight > FREE_OF_HOOKS else 0
        return share and share / (self.sample.size - finishing * share) / (weight + hooks)

    def _exact(self, word: int, row: int) -> float:
        """No set counts that has a fault on a tapped segment, since that may strike either side."""
        for tap in set_bits(word):
            row &= ~(self.rows[tap] ^ self.rows[tap] >> self.sample.size) | -1 << self.sample.size
        return self._score((word, row))

    def _flags(self) -> Iterator[tuple[int, int]]:
        for group in self.alike.values():
            for a, b in [*pairwise(group), (group[0], group[-1])] if group[1:] else ():
                yield 1 << a | 1 << b, self.rows[a] ^ self.rows[b]

    def _systematic(self, lateness: int) -> Iterator[tuple[int, int]]:
        """The words of a random information set, which with `lateness` lies near the end."""
        circuit, random = self.sample.circuit, self.sample.random
        spread = (len(circuit.gates) + 1) * random.random()
        keys = [spread * random.random() - lateness * circuit.spans[s][1] for s, _ in self.taps]
        basis: dict[int, tuple[int, int, int]] = {}
        for tap in sorted(range(len(keys)), key=keys.__getitem__):
            effect, word, row = self.effects[tap], 1 << tap, self.rows[tap]
            while known := basis.get(effect.bit_length()):
                effect, word, row = effect ^ known[0], word ^ known[1], row ^ known[2]
            if effect:
                basis[effect.bit_length()] = effect, word, row
            else:
                yield word, row

    def _improved(self, word: int, row: int) -> tuple[int, int]:
        while True:
            near = [(word, row)]
            near += [(word ^ more, row ^ seen) for more, seen in self._relations(word)]
            self.sample.circuit.demand.work += (
                2 * len(near) + word.bit_count() * len(self.alike) // 12
            )
            if (best := max(near, key=self._score)) == near[0]:
                return best
            word, row = best

    def _relations(self, word: int) -> Iterator[tuple[int, int]]:
        """The light words that trade one tap for one or two others, or two for one."""
        effects, rows, alike, taps = self.effects, self.rows, self.alike, list(set_bits(word))
        for a in taps:
            own = effects[a]
            for b in alike[own]:
                yield 1 << a ^ 1 << b, rows[a] ^ rows[b]
            for effect in [e for e in alike if e ^ own > e and e ^ own in alike]:
                for b in alike[effect]:
                    c = self.sample.random.choice(alike[effect ^ own])
                    yield 1 << a ^ 1 << b ^ 1 << c, rows[a] ^ rows[b] ^ rows[c]
        for a, b in combinations(taps, 2):
            for c in alike.get(effects[a] ^ effects[b], ()):
                yield 1 << a ^ 1 << b ^ 1 << c, rows[a] ^ rows[b] ^ rows[c]


def with_check(
    circuit: Verified, taps: Sequence[Leg], host: Host, random: Random, is_early: bool
) -> Verified:
    """The circuit with a new check. Each tap is early on its segment, or at a random place."""
    ancilla = host.wire
    axis = X if circuit.demand.is_css and taps[0][1] == X else Z
    timed = [(float(place), gate) for place, gate in enumerate(circuit.gates)]
    for segment, pauli in taps:
        first, last = circuit.spans[segment]
        first, last = max(first, host.first), min(last, host.last)
        time = (first if is_early else random.randint(first, last)) - (1 + 2 * random.random()) / 4
        timed.append((time, PauliGate(circuit.wires[segment], ancilla, pauli, X + Z - axis)))
    gates = [gate for _, gate in sorted(timed)]
    return Verified(circuit.demand, gates, circuit.layout, {**circuit.ancillas, ancilla: axis})
