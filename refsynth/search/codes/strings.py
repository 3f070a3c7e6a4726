"""A batch of generators as Pauli strings, on a device so small that all supports can be listed.

The degree of a string is the number of gates that would sweep it onto one wire: one for each edge
of its Steiner tree, and one more for each wire of that tree on which it is the identity. The free
move multiplies a string by a stabilizer. Free logical operators need no strings.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from refsynth.device.distances import Ints
from refsynth.gf2.arrays import Flags, Floats
from refsynth.model import Topology
from refsynth.search.codes.beam import BARRED, FLIP, PIVOT, least_in_rows, mixed, noise
from refsynth.synth.clifford.pauli_gates import PAULI_PAIRS, conjugated

MOST_WIRES = 20
AXES = np.array(PAULI_PAIRS[1:])
"""The move of kind FLIP + g is the gate with the axes `AXES[g]`."""


@dataclass
class Strings:
    """See `Batch`. A string is an int, as in a tableau."""

    rows: Ints
    """[state, string]"""
    rank: int
    """How many of the strings are stabilizers. They come first."""
    device: Topology
    cells: int
    finish: int = 0

    @staticmethod
    def of(rows: Ints, rank: int, device: Topology) -> Strings:
        """The states in `rows`."""
        cells = 7 * rows.shape[1] * (rank + len(device.edges)) + 25 * len(device.edges)
        return Strings(rows, rank, device, cells)

    def only(self, kept: Ints) -> Strings:
        return replace(self, rows=self.rows[kept])

    def degrees(self) -> Ints:
        return _sweep_costs(self.device)[self._supports(self.rows)].astype(np.int64)

    def fingerprints(self, degrees: Ints, colours: Ints) -> Ints:
        own = mixed(self._supports(self.rows)).sum(axis=1)
        products = self._supports(self.rows[:, :, None] ^ self.rows[:, None, : self.rank])
        marks: Ints = own + (products * products).sum(axis=(1, 2)) + mixed(colours).sum(axis=1)
        return marks

    def gates(
        self, is_open: Flags, prices: Floats, random: np.random.RandomState
    ) -> tuple[Floats, Ints]:
        n, costs, (count, _) = self.device.num_qubits, _sweep_costs(self.device), self.rows.shape
        a, b = np.array(self.device.edges).T
        rows = self.rows[:, None, :]
        paulis = (rows >> np.arange(n)[:, None] & 1) + (rows >> n + np.arange(n)[:, None] & 1) * 2
        # Strings with the same two Paulis on an edge fare alike, so their prices are summed first.
        bins = (
            paulis[:, a] + 4 * paulis[:, b] + 16 * np.arange(count * len(a)).reshape(count, -1, 1)
        )
        rest = self._supports(rows) & ~(1 << a | 1 << b)[:, None]
        sums = [
            np.bincount(
                bins.ravel(),
                prices.take(costs.take(rest | on[:, None])).ravel(),
                16 * bins[..., 0].size,
            ).reshape(-1, 16)
            for on in (1 << a, 1 << b, 1 << a | 1 << b)
        ]
        changes = (np.hstack(sums) @ _outcomes()).astype(np.float32).reshape(count, len(a), -1)
        changes += (BARRED * ~(is_open[:, a] & is_open[:, b]))[:, :, None]
        moves = np.stack(np.broadcast_arrays(FLIP + np.arange(9), a[:, None], b[:, None]), axis=2)
        return changes.reshape(count, -1), np.tile(moves.reshape(-1, 3), (count, 1, 1))

    def local_move(self, random: np.random.RandomState, *, blind: bool) -> tuple[Floats, Ints]:
        count, height = self.rows.shape
        table = noise(random, count, height, self.rank, below=1024 if blind else 16).copy()
        if not blind:
            products = self._supports(self.rows[:, :, None] ^ self.rows[:, None, : self.rank])
            table += 16 * (_sweep_costs(self.device).take(products) - self.degrees()[:, :, None])
        table += BARRED * np.eye(height, self.rank, dtype=np.float32)
        least, place = least_in_rows(table.reshape(count, -1))
        moves = np.stack([np.full(count, PIVOT), *np.divmod(place, self.rank)], axis=1)
        return (BARRED * (least >= BARRED) if blind else least // 16), moves

    def apply(self, which: Ints, moves: Ints) -> None:
        n, (kinds, a, b) = self.device.num_qubits, moves.T
        free = kinds == PIVOT
        self.rows[which[free], a[free]] ^= self.rows[which[free], b[free]]
        if (gates := kinds >= FLIP).any():
            rows, axes = self.rows[which[gates]], AXES[kinds[gates] - FLIP]
            wires = moves[gates, 1:]
            paulis = (axes & 1 | axes >> 1 << n) << wires
            clashing = (axes >> 1 | (axes & 1) << n) << wires
            for end in (0, 1):
                fires = np.bitwise_count(rows & clashing[:, end, None]) & 1
                rows ^= fires * paulis[:, 1 - end, None]
            self.rows[which[gates]] = rows

    def _supports(self, rows: Ints) -> Ints:
        n = self.device.num_qubits
        return (rows | rows >> n) & (1 << n) - 1


@lru_cache(maxsize=8)
def _sweep_costs(device: Topology) -> NDArray[np.int8]:
    """The degree for each support."""
    masks = np.arange(1 << device.num_qubits, dtype=np.int32)
    around = np.zeros(1, np.int32)
    for wire, neighbours in enumerate(device.neighbour_masks):
        around = np.concatenate([around, around | neighbours | 1 << wire])
    reached = masks & -masks
    while not np.array_equal(grown := around[reached] & masks, reached):
        reached = grown
    weights = np.bitwise_count(masks).astype(np.int8)
    trees = np.where(reached == masks, weights, device.num_qubits).astype(np.int8)
    for wire in range(device.num_qubits):
        halves = trees.reshape(-1, 2, 1 << wire)
        halves[:, 0] = halves.min(axis=1)
    return np.maximum(2 * trees - weights - 1, 0)


@cache
def _outcomes() -> NDArray[np.float64]:
    """[support on the edge and Paulis on it, gate]: 1 if the gate leads there, -1 if from there."""
    table = np.zeros((4, 16, len(AXES)))
    for paulis in range(16):
        for gate, axes in enumerate(PAULI_PAIRS[1:]):
            before = paulis & 3, paulis >> 2
            for (on_a, on_b), sign in ((conjugated(*before, *axes), 1), (before, -1)):
                table[bool(on_a) + 2 * bool(on_b), paulis, gate] += sign
    return table[1:].reshape(-1, len(AXES))
