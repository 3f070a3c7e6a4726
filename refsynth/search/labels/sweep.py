"""The best few layers for a stretch of wires, found by a beam that sweeps along them.

Only a window of a few wires is in play (see decisions.py). What is behind it matters only through
its cost, so plans that agree on the wires in the window merge, as in dynamic programming, and the
beam need not grow with the device. Many stretches, of one operator or of several, are swept
together, each with a beam of its own.

A plan holds the rows and columns of those wires, as bits over the last few wires at the start of
the sweep. Wires and bits are both kept in rings.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from refsynth.engine.beams import History
from refsynth.model import Pair
from refsynth.search.labels.decisions import Step, decision_order
from refsynth.search.labels.echelon import (
    Echelon,
    Integers,
    Moves,
    cnot_changes,
    pauli_changes,
    restore,
)

MOST_STRETCHES = 128
MOST_PLANS = 50_000
"""In one sweep. A key holds the stretch, the score and the place of a plan in 63 bits."""
_PLACE_BITS, _SCORE_BITS = 19, 37
_PLACE = (1 << _PLACE_BITS) - 1
_STRETCH_SHIFT = _PLACE_BITS + _SCORE_BITS
_HASH = np.random.RandomState(0).randint(1 << 62, size=1024, dtype=np.int64) * 2 + 1
_PAULIS = np.array(
    [[(k // 3 + 1) >> c & 1, (k % 3 + 1) >> c & 1] for k in range(9) for c in (0, 1)]
)
_PAULIS = _PAULIS.reshape(9, 2, 2).transpose(2, 1, 0)
"""[wire, coordinate, kind]"""


class Stretch(NamedTuple):
    """The wires from `start` on of operator number `operator`, and the edges to use among them."""

    operator: int
    start: int
    edges: tuple[Pair, ...]
    """Counted from `start`."""


def longest_horizon(operator: Echelon, stretches: Sequence[Stretch], wanted: int) -> int:
    """The most layers, up to `wanted`, for which what a plan knows of a wire fits in words."""
    edges, room = _all_edges(stretches), 63 - (operator.num_wires + 1).bit_length()
    for horizon in range(wanted, 1, -1):
        order = decision_order(edges, horizon)
        if order.memory * operator.per_wire <= room and order.flags < 63:
            return horizon
    return 1


def _all_edges(stretches: Sequence[Stretch]) -> tuple[Pair, ...]:
    return tuple(sorted({edge for own in {each.edges for each in stretches} for edge in own}))


def _optional_edges(stretches: Sequence[Stretch]) -> dict[Pair, NDArray[np.bool]]:
    """For each edge that some stretch lacks, which of them have it."""
    numbers: dict[tuple[Pair, ...], int] = {}
    kinds = np.array([numbers.setdefault(each.edges, len(numbers)) for each in stretches])
    sets = list(map(set, numbers))
    optional = list(set().union(*sets) - sets[0].intersection(*sets))
    table = np.array([[edge in own for edge in optional] for own in sets], np.bool)
    return dict(zip(optional, table[kinds].T, strict=True))


class Sweep:
    """One pass. A label that ends below a cut costs `prices[operator, cut, sheet, label]`, a free
    wire is worth `idle_values[operator, wire]`, and all counts `weights[t]` times in layer t."""

    def __init__(
        self,
        operators: Sequence[Echelon],
        stretches: Sequence[Stretch],
        prices: Integers,
        idle_values: Integers,
        weights: Sequence[int],
        width: int,
    ) -> None:
        self.stretches, self.weights, self.width = stretches, weights, width
        self.per_wire, self.sheets = operators[0].per_wire, len(operators[0].sheets)
        self.order = decision_order(_all_edges(stretches), len(weights))
        self.allowed = _optional_edges(stretches)
        self.num_operators, cuts, _, labels = prices.shape
        self.top = self.order.memory * self.per_wire
        self.dtype = np.int32 if self.top + labels.bit_length() < 32 else np.int64
        length = self.order.steps[-1].last + 1
        self.owners = owners = np.array([stretch.operator for stretch in stretches])
        self.starts = np.array([stretch.start for stretch in stretches])
        wires = self.starts + np.arange(length)[:, None]
        bands = np.array([self._band(each) for each in operators], self.dtype)
        entering, ring = bands[owners, wires], (1 << self.top) - 1
        turn = (wires[0] * self.per_wire % self.top).astype(self.dtype)[:, None, None]
        bits = entering & ring
        self.entering = entering ^ bits ^ (bits >> turn | bits << self.top - turn) & ring
        self.idle_values = idle_values[owners, wires].astype(np.int64) << _PLACE_BITS
        self.prices = prices.ravel()
        self.cuts = (owners * cuts + wires) * (self.sheets * labels)
        self.sheet_offsets = np.arange(self.sheets)[:, None] * labels

        count = len(stretches)
        self.window = np.zeros((count, self.order.slots, 2, 2), self.dtype)
        """[plan, slot, columns or rows, sheet or coordinate]"""
        self.score = (2 * np.arange(count, dtype=np.int64) + 1) << _STRETCH_SHIFT - 1
        self.busy = np.zeros(count, np.int64)
        self.count = np.arange(10 * count * width, dtype=np.int64)
        self.history: History[tuple[Step, Integers] | None] = History()
        """For a decision, each plan's kind of gate, or -1 for none. A merge has no moves."""

    def _band(self, operator: Echelon) -> NDArray[np.int64]:
        """[wire, columns or rows, sheet or coordinate]: what a wire brings into the window."""
        size, top = len(operator.goal), self.top
        words = (size + 63) // 64
        mask = (1 << size) - 1
        places = np.arange(size)
        band = np.zeros((2, self.sheets, size), np.int64)
        for k, sheet in enumerate(operator.sheets):
            rows, columns = (
                np.frombuffer(
                    b"".join([(x & mask).to_bytes(8 * words, "little") for x in part]), "<u8"
                )
                .reshape(size, words)
                .T
                for part in sheet
            )
            above = places - np.arange(top)[:, None]
            both = np.bitwise_xor.reduce(rows.take(above, 1, mode="clip") & columns[:, None])
            entries = (np.bitwise_count(both) & (above >= 0)).astype(np.int64)
            # A column on the coordinate X has no bit for the Z of the wire one ring before.
            if self.per_wire == 2:
                entries[-1, ::2] = 0
            band[0, k] = (entries << above % top).sum(axis=0)
        band[0] |= np.array(operator.labels()) << top
        band[1] = 1 << places % top
        return (
            band.reshape(2, self.sheets, -1, self.per_wire).transpose(2, 0, 1, 3).reshape(-1, 2, 2)
        )

    def best_plans(self) -> list[list[Moves]]:
        """For each operator, the layers of least cost in all of its stretches."""
        reached, slots = -1, self.order.slots
        for step in self.order.steps:
            if step.last > reached and reached > 1:
                self._merge(step.first, reached)
            while reached < step.last:
                reached += 1
                self.window &= ~((2 * self.per_wire - 1) << reached * self.per_wire % self.top)
                self.window[:, reached % slots] = self._of_plans(self.entering[reached], self.score)
            self._decide(step)
        return self._read_back()

    def _of_plans(self, values: NDArray[Any], scores: Integers) -> NDArray[Any]:
        return values if len(values) == 1 else values.take(scores >> _STRETCH_SHIFT, 0)

    def _decide(self, step: Step) -> None:
        """Branch every plan on the gates of one edge, and keep the best."""
        layer, a, b, bits, closed, _, _, is_read = step
        score, busy, size = self.score, self.busy, len(self.score)
        weight, stride = self.weights[layer], 4 * self.order.slots
        is_free = (busy & bits) == 0
        if (a, b) in self.allowed:
            is_free &= self._of_plans(self.allowed[a, b], score)
        free = is_free.nonzero()[0]
        gated = score.take(free)
        cells = _cells(a % self.order.slots, b - a, self.order.slots)
        columns, rows = self.window.take(cells + free * stride)
        cuts = self._of_plans(self.cuts[a:b].T, gated).T[:, None]
        if self.sheets == 2:
            change = cnot_changes(columns, rows, self.top, self.prices, cuts + self.sheet_offsets)
        else:
            flat = (2 * len(columns), len(free))
            change = pauli_changes(
                columns.reshape(flat), rows.reshape(flat), self.top, self.prices, cuts
            )
        best = None
        if not is_read:
            best, change = change.argmin(axis=0), change.min(axis=0)

        keys = np.empty(size + change.size, np.int64)
        fee = (self.idle_values[a] + self.idle_values[b]) * weight + (1 << _PLACE_BITS)
        gated += self._of_plans(fee, gated)
        branches = keys[size:].reshape(change.shape)
        np.multiply(change, np.int64(weight << _PLACE_BITS), out=branches)
        branches += gated
        keys[:size] = score
        for wire, bit in closed:
            keys[:size] += ((busy & bit) == 0) * self._of_plans(
                self.idle_values[wire] * weight, score
            )
        keys += self.count[: len(keys)]
        keys = self._best(keys)

        parents = keys & _PLACE
        self.score = keys - parents
        changed = (parents >= size).nonzero()[0]
        among = parents.take(changed) - size
        if best is None:
            kinds, among = np.divmod(among, max(len(free), 1))
        else:
            kinds = best.take(among)
        parents[changed] = free.take(among)
        self.busy = busy.take(parents)
        self.busy[changed] |= bits
        self.busy &= ~sum(bit for _, bit in closed)
        self.window = self.window.take(parents, 0)
        moves = np.full(len(parents), -1, np.int8)
        moves[changed] = kinds
        self.history.record(parents, (step, moves))
        if is_read and len(changed):
            self._apply(cells, changed * stride, kinds)

    def _best(self, keys: Integers) -> Integers:
        if len(self.stretches) == 1:
            if len(keys) > 3 * self.width:
                keys.partition(self.width)
                keys = keys[: self.width]
            keys.sort()
            return keys[: self.width]
        keys.sort()
        owners, kept = keys >> _STRETCH_SHIFT, np.ones(len(keys), np.bool)
        np.not_equal(owners[self.width :], owners[: -self.width], out=kept[self.width :])
        return keys[kept]

    def _apply(self, cells: Integers, plans: Integers, kinds: Integers) -> None:
        flat = self.window.reshape(-1)
        if self.sheets == 2:
            own = cells[:, :, 0] + (plans + kinds)
            columns, rows = both = flat.take(own)
            rows[-1] ^= rows[0]
            other = own[1, :: len(rows) - 1] ^ 1
            flat[other[0]] ^= flat.take(other[1])
            restore(columns, rows, rows[0], self.top)
        else:
            own = cells.reshape(2, -1, 1) + plans
            columns, rows = both = flat.take(own)
            ends = rows.reshape(len(rows) // 2, 2, -1)[:: len(rows) // 2 - 1]
            paulis = _PAULIS.astype(self.dtype).take(kinds, 2)
            terms = ends * paulis[:, ::-1]
            readers = terms[:, 0] ^ terms[:, 1]
            ends ^= readers[::-1, None] * paulis
            restore(columns, rows, readers[0], self.top)
        flat[own] = both

    def _merge(self, first: int, last: int) -> None:
        """Of the plans that agree on the wires in the window, keep the best."""
        size = len(self.score)
        live = [wire % self.order.slots for wire in range(first, last + 1)]
        part = self.window[:, live, 1].reshape(size, 2 * len(live))
        hashes = part @ _HASH[: part.shape[1]]
        hashes += self.busy * _HASH[-1] + (self.score >> _STRETCH_SHIFT) * _HASH[-2]
        hashes = hashes & ~_PLACE | self.count[:size]
        hashes.sort()
        is_kept = np.ones(size, np.bool)
        is_kept[hashes[1:] & _PLACE] = (hashes[1:] ^ hashes[:-1]) >> _PLACE_BITS != 0
        kept = is_kept.nonzero()[0]
        self.score, self.busy = self.score.take(kept), self.busy.take(kept)
        self.window = self.window.take(kept, 0)
        self.history.record(kept, None)

    def _read_back(self) -> list[list[Moves]]:
        plans = self.score.searchsorted(self.count[: len(self.stretches)] << _STRETCH_SHIFT)
        way = [(*made, ancestors) for made, ancestors in self.history.ways_to(plans)[::-1] if made]
        kinds = np.array([moves.take(ancestors) for _, moves, ancestors in way])
        places = np.array([step[:3] for step, _, _ in way])
        rows, stretches = (kinds >= 0).nonzero()
        wires = places[rows, 1:] + self.starts[stretches, None]
        gates = np.column_stack([wires, kinds[rows, stretches]]).astype(np.int16)
        horizon = len(self.weights)
        groups = self.owners[stretches] * horizon + places[rows, 0]
        ends = np.bincount(groups, minlength=self.num_operators * horizon).cumsum()
        layers = np.split(gates[groups.argsort(kind="stable")], ends[:-1])
        return [layers[k : k + horizon] for k in range(0, len(layers), horizon)]


@cache
def _cells(slot: int, span: int, slots: int) -> Integers:
    """[columns or rows, wire, sheet or coordinate, 1]: where a plan holds the wires of a gate."""
    cells = np.arange(4 * slots).reshape(slots, 2, 2, 1)
    return cells[(slot + np.arange(span + 1)) % slots].transpose(1, 0, 2, 3).copy()
