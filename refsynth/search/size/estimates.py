"""Estimates of the gates that an operator on 4 to 8 qubits still needs. They are whole numbers.

A short circuit leaves some Paulis of low weight with images of low weight, near their own wires.
All-to-all, a small network weighs the counts of these. benchmarks/fit_estimates.py fits one for
each size, kind of operator and freedom, on random circuits. On a device the estimate is a formula.
"""

from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2.arrays import Floats, Indices
from refsynth.gf2.rows import set_bits
from refsynth.model import Topology
from refsynth.search.size.packed import Gates, LinePrices, Lines, looked_up
from refsynth.search.size.spaces import Bytes, Ints

QUBITS = range(4, 9)
GATE = 1 << 10
"""About what one gate is worth."""
ONE = 1 << 8
"""The weight 1 of a network."""
WEIGHTS_FILE = files("refsynth.search.size") / "data" / "estimates.npz"

# Chosen by trial on a line and a grid of 8 qubits, where half or twice as much does about as well.
_STEP_PRICE, _WEIGHT_PRICE, _RANK_PRICE = GATE // 8, GATE // 16, GATE
_MOST_CUTS = 14


class Estimate(Protocol):
    """`prices` are a rougher estimate, whose changes are quick to work out for all gates."""

    prices: LinePrices

    def __call__(self, lines: Lines) -> Ints:
        """The estimate for each state."""


@lru_cache(maxsize=32)
def estimate_for(device: Topology, only_cnots: bool, in_place: bool) -> Estimate:
    """The estimate for a connected device, with the gates that it allows."""
    n = device.num_qubits
    gates = Gates(n, device.edges, only_cnots)
    if not device.is_complete:
        return DeviceEstimate(gates, in_place)
    with WEIGHTS_FILE.open("rb") as file, np.load(file) as stored:
        names = weight_names(n, only_cnots, in_place)
        return Network(gates, features_for(n, in_place), Weights(*(stored[k] for k in names)))


def weight_names(n: int, only_cnots: bool, in_place: bool) -> list[str]:
    """Those under which the file holds the arrays of one network."""
    kind, outputs = "matrix" if only_cnots else "clifford", "in-place" if in_place else "permuted"
    return [f"{kind}-{n}-{outputs}-{field}" for field in Weights._fields]


class Features:
    """What a network sees of an operator and its inverse. One-qubit gates change none of it.

    The kind of a line is its weight, and whether it acts on its own wire. The kind of a wire is the
    kinds of its three lines, with the number of outputs that they reach. Eight counters sort the
    Paulis of weight 2 in the same way. Three more count the pairs of wires that reach one another,
    which tells a SWAP from a longer cycle. With permuted outputs only the weights count.
    """

    COUNTS = 11

    def __init__(self, n: int, in_place: bool) -> None:
        self.n, self.in_place, self.pairs = n, in_place, np.triu_indices(n, 1)
        masks = np.arange(1 << n)
        weights = np.bitwise_count(masks).astype(np.intp)
        own = (masks >> np.arange(n)[:, None] & 1) * in_place
        self.line_kind = (2 * weights + own).astype(np.uint16)
        self.line_kinds = 2 * n + 2

        shape = (self.line_kinds,) * 3 + (n + 1,)
        *unsorted, reach = np.indices(shape).reshape(4, -1)
        kinds = np.sort(unsorted, 0)
        # On each output that they reach, two or three lines act; three on an odd number.
        missing = reach - kinds // 2
        full = reach - missing.sum(0)
        possible = (missing >= 0).all(0) & (full > 0) & (full % 2 == 1)
        possible &= np.isin((kinds % 2).sum(0), (0, 2, 3) if in_place else (0,))
        keys = np.ravel_multi_index((*kinds, reach), shape)
        distinct = np.unique(keys[possible])
        self._wire_kind, self.wire_kinds = distinct.searchsorted(keys), len(distinct)

        shared = own[self.pairs[0]] + own[self.pairs[1]]
        if in_place:
            counter = np.where(weights < 4, 3 * (weights - 2) + shared, 6 + shared // 2)
            counted = (weights >= 2) & (weights <= 4)
        else:
            counter, counted = weights - 1 + shared, weights > 0
        self._counters = (counted << 8 * counter.clip(0, 7)).astype(np.uint64)
        """A byte for each counter, so that one sum of words counts all eight."""

    def of(self, lines: Lines) -> tuple[Indices, Floats]:
        """The kinds [wire, k] of the inputs and outputs, and the counts [k, counter]."""
        count, supports = lines.count, lines.supports
        x, z, y = looked_up(self.line_kind, supports)
        keys = ((x * self.line_kinds + z) * self.line_kinds + y) * (self.n + 1)
        keys += np.bitwise_count(supports[0] | supports[1])
        sums = looked_up(self._counters, lines.products(*self.pairs)).sum((0, 1, 2))
        sides = sums.astype("<u8").view(np.uint8).reshape(2, count, 8)
        counts = np.zeros((count, self.COUNTS), np.float32)
        np.add(sides[0], sides[1], out=counts[:, :8], dtype=np.float32)
        if self.in_place:
            (xx, xz), (zx, zz) = lines.words.reshape(2, 2, 2, count)
            full, some = xx & zz ^ xz & zx, xx | zz | xz | zx
            mutual = [full[0] & full[1], full[0] & some[1], some[0] & some[1]]
            counts[:, 8:] = np.bitwise_count(mutual).T
        return self._wire_kind.take(keys, mode="clip").reshape(-1, count), counts


features_for = cache(Features)


class Weights(NamedTuple):
    """Of a network with two hidden layers, in units of 1 / `ONE`; and the price of each line."""

    of_wires: NDArray[np.int16]
    of_counts: NDArray[np.int16]
    first_bias: NDArray[np.int16]
    second: NDArray[np.int16]
    second_bias: NDArray[np.int16]
    last: NDArray[np.int16]
    of_lines: NDArray[np.int16]


class Network:
    """The estimate all-to-all. Its sums are whole numbers that floats hold exactly."""

    def __init__(self, gates: Gates, features: Features, weights: Weights) -> None:
        self.features, self.weights = features, weights
        prices = weights.of_lines[features.line_kind].astype(np.int64)
        self.prices = LinePrices(gates, prices, prices)

    def __call__(self, lines: Lines) -> Ints:
        weights, (wires, counts) = self.weights, self.features.of(lines)
        first = counts @ weights.of_counts.astype(np.float32) + weights.first_bias
        first += weights.of_wires.take(wires, 0, mode="clip").sum(0, dtype=np.int32)
        second = np.maximum(first, 0, dtype=np.float64) @ weights.second.astype(np.float64)
        second += ONE * weights.second_bias.astype(np.float64)
        last = np.maximum(second, 0) @ weights.last.astype(np.float64)
        values: Ints = last.astype(np.int64) // (ONE**3 // GATE)
        return values


class DeviceEstimate:
    """The gates that each line would need alone, and the ranks across the narrow cuts.

    With permuted outputs, a line costs its weight, one of the inverse may end on any wire, and no
    cut is known.
    """

    def __init__(self, gates: Gates, in_place: bool) -> None:
        n, steps = gates.n, steps_to_wires(gates)
        if in_place:
            self.own = self.crossing = _STEP_PRICE * steps
        else:
            weights = np.bitwise_count(np.arange(1 << n)).astype(np.int64)
            self.own = np.tile(_WEIGHT_PRICE * weights, (n, 1))
            self.crossing = np.tile(_STEP_PRICE * steps.min(0), (n, 1))
        self.prices = LinePrices(gates, self.own, self.crossing)
        self.cuts = _narrow_cuts(gates, steps) if in_place else []
        self._cut_prices = np.array([_RANK_PRICE // cut.edges for cut in self.cuts], np.int64)
        # A wire that is listed again adds nothing to a rank.
        inside = [(list(set_bits(cut.side)) * n)[: n // 2] for cut in self.cuts]
        self._inside = np.array(inside, np.intp).T
        self._outside = np.array([0x101 * (255 - cut.side) for cut in self.cuts], np.uint16)

    def __call__(self, lines: Lines) -> Ints:
        forwards, backwards = np.split(lines.supports, 2, -1)
        prices = looked_up(self.own, forwards) + looked_up(self.crossing, backwards)
        values: Ints = prices.sum((0, 1))
        if self.cuts:
            values += (self._cut_prices[:, None] * self.cut_ranks(lines)).sum(0)
        return values

    def cut_ranks(self, lines: Lines) -> Bytes:
        """[cut, k]: the rank of the lines of one side on the outputs of the other."""
        x, z = lines.masks[:, :2, :, : lines.count]
        rows = (x.astype(np.uint16) << 8 | z)[:, self._inside] & self._outside[:, None]
        rows = rows.reshape(-1, *rows.shape[2:])
        for done, pivot in enumerate(rows[:-1], 1):
            rows[done:] = np.minimum(rows[done:], rows[done:] ^ pivot)
        ranks: Bytes = (rows > 0).sum(0, dtype=np.uint8)
        return ranks


def steps_to_wires(gates: Gates) -> Ints:
    """[i, s]: the fewest gates that take a Pauli with support s to wire i alone.

    A gate adds or removes a wire next to one that stays. So this is a distance in a graph of masks.
    """
    masks, far = np.arange(1 << gates.n), 2 * gates.n
    steps: Ints = np.where(masks == 1 << np.arange(gates.n)[:, None], 0, far).astype(np.int64)
    ends = np.array([gates.first, gates.second])
    neighbours = masks ^ (masks >> ends.reshape(-1, 1) & 1) << ends[::-1].reshape(-1, 1)
    for _ in range(far):
        steps = np.minimum(steps, steps[:, neighbours].min(1) + 1)
    return steps


class Cut(NamedTuple):
    """How many edges cross it, and the mask of its smaller side."""

    edges: int
    side: int


def _narrow_cuts(gates: Gates, steps: Ints) -> list[Cut]:
    """The narrowest of the cuts whose two sides are connected."""
    every, fewest = (1 << gates.n) - 1, steps.min(0).tolist()
    connected = {mask for mask in range(1, every) if fewest[mask] == mask.bit_count() - 1}
    sides = {
        min(sorted((mask, every - mask)), key=int.bit_count)
        for mask in connected
        if every - mask in connected
    }
    cuts = (Cut(int(((s >> gates.first ^ s >> gates.second) & 1).sum()), s) for s in sides)
    return sorted(cuts)[:_MOST_CUTS]
