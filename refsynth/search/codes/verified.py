"""A preparation with measured ancillas, and the sets of faults that it does not yet tolerate.

A segment is a wire between two gates. Gate g is followed by the segments 2g and 2g + 1, and those
that open the wires come last. The effect of a Pauli on a segment is a mask: its n lowest bits are
the syndrome that it leaves on the state, and the others are the measurements that it flips.
Paulis are numbered as in `PauliGate`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, reduce
from itertools import combinations, islice, product
from math import comb, prod
from operator import xor
from typing import NamedTuple, TypeAlias

from refsynth.errors import NotConvergedError, counted
from refsynth.gf2.rows import echelon_rows, rank_of, transpose_rows
from refsynth.model.code import Code
from refsynth.synth.clifford.pauli_gates import PauliGate

X, Z, Y = 1, 2, 3
Leg: TypeAlias = tuple[int, int]
"""A segment, and a Pauli on it."""
Kind: TypeAlias = tuple[int, ...]
"""The Paulis of the faults that are weighed together."""

MOST_ERRORS = 2_000_000
"""How many light errors are listed, and how many steps one listing of sets of faults takes."""
_LOOK_UPS_PER_STEP = 16
_MOST_HARMS = 400


class Harm(NamedTuple):
    """The effects of some faults that flip no measurement, and how much too heavy their error is.

    That is how many more measurements must see them before they are tolerated.
    """

    effects: tuple[int, ...]
    excess: int


class Demand:
    """A state and the faults to tolerate. It also counts the search's `work`, in effort's unit."""

    def __init__(self, state: Code, faults: int) -> None:
        n = self.n = state.num_qubits
        self.faults, self.work = faults, 0
        rows = echelon_rows((row.bits for row in state.generators), reduced=True)
        self.is_css = all(not row >> n or not row % (1 << n) for row in rows)
        self.kinds: list[Kind] = [(X,), (Z,)] if self.is_css else [(X, Z, Y)]
        columns = transpose_rows(rows, 2 * n)
        self.syndromes = [(0, z, x, x ^ z) for x, z in zip(columns[:n], columns[n:], strict=True)]
        """For each qubit and each Pauli on it."""
        self.weights = {0: 0}
        """The least weight for each syndrome, of one kind, up to the number of faults."""
        self.most_harmful: dict[Kind, int] = {}
        """No set of more faults does harm, as it is too large or as no error is any heavier."""
        for kind in self.kinds:
            singles = {own[pauli] for own in self.syndromes for pauli in kind}
            level, weight, unreached = {0}, 0, 2 ** rank_of(singles) - 1
            while unreached and weight < faults:
                weight += 1
                self.require_within_limit(len(level) * len(singles) // weight)
                level = {old ^ new for old in level for new in singles} - self.weights.keys()
                self.weights |= dict.fromkeys(level, weight)
                unreached -= len(level)
            self.most_harmful[kind] = weight if unreached else weight - 1

    def require_within_limit(self, count: int) -> None:
        """Give up before a list of so many entries is made."""
        if count > MOST_ERRORS:
            raise NotConvergedError(
                f"{counted(self.faults, 'fault')} on {self.n} qubits are too many for the search:"
                f" it would list over {MOST_ERRORS:,} errors"
            )


class Verified:
    """`gates` in time order. Qubit k ends on `layout[k]`, and each of the `ancillas` ends in the +1
    state of its Pauli, which is measured. The ancillas are in the order in which they were added.

    How the wires start follows from that, by a pass backwards.
    """

    def __init__(
        self,
        demand: Demand,
        gates: Sequence[PauliGate],
        layout: Sequence[int],
        ancillas: Mapping[int, int],
    ) -> None:
        self.demand, self.gates, self.layout, self.ancillas = demand, gates, layout, ancillas
        now = dict(zip(layout, demand.syndromes, strict=True))
        for bit, (wire, axis) in enumerate(ancillas.items(), demand.n):
            x, z = axis >> 1 << bit, (axis & 1) << bit
            now[wire] = 0, x, z, x ^ z
        effects = []
        for a, b, p, q in reversed(gates):
            on_a, on_b = now[a], now[b]
            effects += [on_b, on_a]
            now[a], now[b] = _before(on_a, p, on_b[q]), _before(on_b, q, on_a[p])
        self.effects = [*reversed(effects), *now.values()]
        """For each segment and each Pauli on it."""
        self.wires = [*(wire for gate in gates for wire in gate[:2]), *now]
        self.is_valid = all(0 in own[1:] for own in now.values())
        """Whether each wire starts in a state of its own."""
        self._harms: dict[Kind, list[Harm]] = {}
        demand.work += 20 + 2 * len(gates)

    def with_gates(self, gates: Sequence[PauliGate]) -> Verified:
        """Other gates on the same wires."""
        return Verified(self.demand, gates, self.layout, self.ancillas)

    def without(self, ancilla: int) -> Verified:
        """Without an ancilla, and if need be without the later ones that are coupled to it."""
        dropped, order = {ancilla}, {wire: k for k, wire in enumerate(self.ancillas)}
        while True:
            gates = [g for g in self.gates if g.a not in dropped and g.b not in dropped]
            kept = {wire: axis for wire, axis in self.ancillas.items() if wire not in dropped}
            rest = Verified(self.demand, gates, self.layout, kept)
            pairs = (pair for g in self.gates for pair in ((g.a, g.b), (g.b, g.a)))
            later = {b for a, b in pairs if a in dropped and order.get(b, -1) > order[a]}
            if rest.is_valid or later <= dropped:
                return rest
            dropped |= later

    @cached_property
    def spans(self) -> list[tuple[int, int]]:
        """For each segment, the first and the last place in `gates` at which a gate cuts it."""
        count = len(self.gates)
        ends = dict.fromkeys(self.wires, count)
        spans = []
        for segment in reversed(range(2 * count)):
            spans.append((segment // 2 + 1, ends[wire := self.wires[segment]]))
            ends[wire] = segment // 2
        return [*reversed(spans), *((0, ends[wire]) for wire in self.wires[2 * count :])]

    def faults(self, kind: Kind) -> dict[int, list[tuple[Leg, ...]]]:
        """The single faults of a kind, by their effect.

        An X on both wires after a CNOT is an X on one wire before it, and so with Z.
        """
        found: dict[int, list[tuple[Leg, ...]]] = {}
        for pauli in kind:
            for segment, own in enumerate(self.effects):
                found.setdefault(own[pauli], []).append(((segment, pauli),))
        for first in range(0, 2 * len(self.gates), 2) if len(kind) > 1 else ():
            for p, q in product(kind, kind):
                effect = self.effects[first][p] ^ self.effects[first + 1][q]
                found.setdefault(effect, []).append(((first, p), (first + 1, q)))
        found.pop(0, None)
        self.demand.work += len(self.effects) * len(kind) ** 2 // 2
        return found

    def harms(self, kind: Kind) -> list[Harm]:
        """The sets of faults of a kind that are not tolerated: all, or many of the smallest."""
        if kind not in self._harms:
            self._harms[kind] = list(islice(self._harmful_sets(kind), _MOST_HARMS))
        return self._harms[kind]

    @property
    def is_tolerant(self) -> bool:
        """Whether it makes the state, and no set of faults does harm."""
        return self.is_valid and not any(any(self._harmful_sets(k)) for k in self.demand.kinds)

    def risk(self) -> int:
        """How many sets of one fault too many are unseen and leave more than the tolerated weight.

        This is the leading term of the logical error rate, if all faults are as likely.
        """
        demand, total = self.demand, 0
        for kind in demand.kinds:
            counts = {effect: len(own) for effect, own in sorted(self.faults(kind).items())}
            groups, sets = self._by_flips(counts), comb(len(counts), demand.faults)
            demand.require_within_limit(sets * demand.faults)
            demand.work += sets
            for chosen in combinations(counts, demand.faults):
                effect = reduce(xor, chosen)
                for last in groups.get(effect >> demand.n, ()):
                    if last > chosen[-1] and effect ^ last not in demand.weights:
                        total += prod(counts[each] for each in (*chosen, last))
                        demand.work += 1
        return total

    def _by_flips(self, effects: Iterable[int]) -> dict[int, list[int]]:
        groups: dict[int, list[int]] = {}
        for effect in effects:
            groups.setdefault(effect >> self.demand.n, []).append(effect)
        return groups

    def _harmful_sets(self, kind: Kind) -> Iterator[Harm]:
        demand, groups = self.demand, self._by_flips(self.faults(kind))
        for size in range(1, demand.most_harmful[kind] + 1):
            for effects in _cancelling(demand, groups, size):
                demand.work += 1
                weight = demand.weights.get(reduce(xor, effects), demand.faults + 1)
                if weight > size:
                    yield Harm(effects, weight - size)


def _cancelling(
    demand: Demand, groups: Mapping[int, list[int]], size: int
) -> Iterator[tuple[int, ...]]:
    """Sets of effects whose flips cancel. `groups` has the effects by their flips.

    A set of three or more is left out if one of its faults flips nothing, or two flip the same:
    it does harm only if a part of it does.
    """
    if size == 1:
        yield from combinations(groups.get(0, ()), 1)
    elif size == 2:
        for group in groups.values():
            yield from combinations(group, 2)
    else:
        keys = sorted(key for key in groups if key)
        demand.require_within_limit(comb(len(keys), size - 1) // _LOOK_UPS_PER_STEP)
        for places in combinations(range(len(keys)), size - 2):
            chosen = [keys[place] for place in places]
            total, later = reduce(xor, chosen), keys[places[-1] + 1 :]
            demand.work += 2 + len(later) // _LOOK_UPS_PER_STEP
            for key in [key for key in later if key ^ total > key and key ^ total in groups]:
                yield from product(*(groups[each] for each in (*chosen, key, key ^ total)))


def _before(after: tuple[int, int, int, int], pauli: int, added: int) -> tuple[int, int, int, int]:
    """The effects before a gate, which adds an effect to all that anticommutes with its `pauli`."""
    x = after[X] ^ added if pauli != X else after[X]
    z = after[Z] ^ added if pauli != Z else after[Z]
    return 0, x, z, x ^ z
