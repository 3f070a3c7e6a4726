"""A preparation with measured ancillas, and the sets of faults that it does not yet tolerate.

A segment is a wire between two gates. Gate g is followed by the segments 2g and 2g + 1, and those
that open the wires come last. The effect of a Pauli on a segment is a mask: its n lowest bits are
the syndrome that it leaves on the state, and the others are the measurements that it flips.
Paulis are numbered as in `PauliGate`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, reduce
from itertools import combinations, product
from math import comb, prod
from operator import xor
from typing import NamedTuple, TypeAlias

from refsynth.engine.race import checkpoint
from refsynth.errors import NotConvergedError, counted
from refsynth.gf2.rows import echelon_rows, transpose_rows
from refsynth.model.code import Code
from refsynth.synth.clifford.pauli_gates import PauliGate

X, Z, Y = 1, 2, 3
Leg: TypeAlias = tuple[int, int]
"""A segment, and a Pauli on it."""
Kind: TypeAlias = tuple[int, ...]
"""The Paulis of the faults that are weighed together."""

MOST_ERRORS = 2_000_000
"""How many light errors are listed, and how many sets of measurements are tried at a time."""


class Harm(NamedTuple):
    """The effects of some faults that flip no measurement, and by how much their error is too heavy.

    That is how many more measurements must see them before they are tolerated.
    """

    effects: tuple[int, ...]
    excess: int


class Demand:
    """A state and the faults to tolerate. It also counts the `work` of the search, as effort does."""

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
        for kind in self.kinds:
            singles = {own[pauli] for own in self.syndromes for pauli in kind}
            level = {0}
            for weight in range(1, faults + 1):
                self.require_within_limit(len(level) * len(singles) // weight)
                level = {old ^ new for old in level for new in singles} - self.weights.keys()
                self.weights |= dict.fromkeys(level, weight)
                if not level:
                    break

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
        """For each segment, the first and the last place in `gates` at which a gate would cut it."""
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

    def harms(self, kind: Kind, enough: int = 400) -> list[Harm]:
        """The sets of faults of a kind that are not tolerated: all, or `enough` of the smallest."""
        if kind not in self._harms:
            self._harms[kind] = found = []
            weights, most = self.demand.weights, self.demand.faults
            for syndrome, effects in self._unseen_sets(kind, range(1, most + 1)):
                if (excess := weights.get(syndrome, most + 1) - len(effects)) > 0:
                    found.append(Harm(effects, excess))
                    if len(found) >= enough:
                        break
        return self._harms[kind]

    @property
    def is_tolerant(self) -> bool:
        """Whether it makes the state, and no set of faults does harm."""
        weights, most = self.demand.weights, self.demand.faults
        return self.is_valid and all(
            weights.get(syndrome, most + 1) <= len(effects)
            for kind in self.demand.kinds
            for syndrome, effects in self._unseen_sets(kind, range(1, most + 1))
        )

    def risk(self) -> int:
        """How many sets of one fault too many are unseen and leave more than the tolerated weight.

        This is the leading term of the logical error rate, if all faults are as likely.
        """
        size, total = self.demand.faults + 1, 0
        for kind in self.demand.kinds:
            counts = {effect: len(own) for effect, own in self.faults(kind).items()}
            for syndrome, effects in self._unseen_sets(kind, [size], may_split=True):
                if syndrome not in self.demand.weights:
                    total += prod(counts[effect] for effect in effects)
        return total

    def _unseen_sets(
        self, kind: Kind, sizes: Sequence[int], may_split: bool = False
    ) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Syndromes and effects. Unless it `may_split`, a set of three or more is left out if some
        of its faults flip the same measurements or none: it does harm only if a part of it does."""
        demand, groups = self.demand, dict[int, list[int]]()
        for effect in self.faults(kind):
            groups.setdefault(effect >> demand.n, []).append(effect)
        for size in sizes:
            checkpoint()
            for effects in _cancelling(demand, groups, size, may_split):
                demand.work += 1
                yield reduce(xor, effects), effects


def _cancelling(
    demand: Demand, groups: Mapping[int, list[int]], size: int, may_split: bool
) -> Iterator[tuple[int, ...]]:
    """Sets of effects whose flips cancel. `groups` has the effects by their flips."""
    if size == 1:
        yield from combinations(groups.get(0, ()), 1)
    elif size == 2:
        for group in groups.values():
            yield from combinations(group, 2)
    else:
        keys = sorted(key for key in groups if key or may_split)
        demand.require_within_limit(comb(len(keys), size - 1))
        for places in combinations(range(len(keys)), size - 2):
            chosen = [keys[place] for place in places]
            total, later = reduce(xor, chosen), keys[places[-1] + 1 :]
            demand.work += 2 + len(later) // 16
            for key in [key for key in later if key ^ total > key and key ^ total in groups]:
                yield from product(*(groups[each] for each in (*chosen, key, key ^ total)))


def _before(after: tuple[int, int, int, int], pauli: int, added: int) -> tuple[int, int, int, int]:
    """The effects before a gate, which adds an effect to all that anticommutes with its `pauli`."""
    x = after[X] ^ added if pauli != X else after[X]
    z = after[Z] ^ added if pauli != Z else after[Z]
    return 0, x, z, x ^ z
