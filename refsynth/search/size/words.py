"""Bit matrices that are small matrices over a ring, as the linear layers of ciphers are.

The wires are cut into words, each of consecutive wires or of wires at equal steps. If the blocks
generate a commutative ring with no more dimensions than a word has bits, as a field does, the
matrix holds far less information than its bits could, and a search can move whole words.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Flags, Floats, Indices
from refsynth.gf2.rows import rank_of, set_bits
from refsynth.model import Circuit
from refsynth.search.size.spaces import Bytes, CostShape, Ints, Moves, fingerprints, line_prices
from refsynth.synth.full.greedy import greedy_circuits

# These numbers were chosen by trial on the ciphers of docs/measurements/size.md.
_WORD_BITS = range(2, 9)
_MOST_WORDS = 16
_FACTORS, _SCALES, _LIGHT_UNITS = 3, 4, 12
"""How many elements a word may be added with and scaled by, and how many are tried as scales."""


class Ring:
    """The span of some commuting blocks. An element is a byte of coordinates, and 1 is the unit."""

    def __init__(self, basis: list[BitMatrix]) -> None:
        self.bits = basis[0].num_qubits
        self.blocks = [basis[0] ^ basis[0]]
        for block in basis:
            self.blocks += [earlier ^ block for earlier in self.blocks]
        self.element = {block: index for index, block in enumerate(self.blocks)}
        self.weights = np.array([sum(map(int.bit_count, block.rows)) for block in self.blocks])
        self.times = np.zeros((1, len(self.blocks)), np.uint8)
        for block in basis:
            row = np.array([self.element[block @ other] for other in self.blocks], np.uint8)
            self.times = np.concatenate([self.times, self.times ^ row])
        self.inverses = (self.times == 1).argmax(1)
        """0 for an element that has none."""


class Words(NamedTuple):
    """The wires of each word, and the ring of the blocks."""

    wires: list[list[int]]
    ring: Ring

    def entries(self, matrix: BitMatrix) -> Bytes:
        """The matrix over the ring."""
        blocks = _blocks(matrix, self.wires)
        entries = np.array([self.ring.element[block] for block in blocks], np.uint8)
        return entries.reshape(len(self.wires), -1)


def find_words(matrix: BitMatrix) -> list[Words]:
    """The words whose ring is most like a field, and the shortest if those are others.

    A symmetry gives short words too, but half of the elements of their ring have no inverse.
    """
    found = list(_all_words(matrix))
    best = sorted(found, key=lambda words: float(np.mean(words.ring.inverses == 0)))[:1]
    return best + [words for words in found[:1] if words is not best[0]]


def _all_words(matrix: BitMatrix) -> Iterator[Words]:
    n = matrix.num_qubits
    for bits in (k for k in _WORD_BITS if n % k == 0 and 2 <= n // k <= _MOST_WORDS):
        wires = np.arange(n)
        for layout in (wires.reshape(-1, bits).tolist(), wires.reshape(bits, -1).T.tolist()):
            if (basis := _ring_basis(_blocks(matrix, layout))) is not None:
                yield Words(layout, Ring(basis))


def _blocks(matrix: BitMatrix, wires: list[list[int]]) -> list[BitMatrix]:
    return [matrix.submatrix(rows, columns) for rows in wires for columns in wires]


def _ring_basis(blocks: list[BitMatrix]) -> list[BitMatrix] | None:
    bits = blocks[0].num_qubits
    basis, waiting = [BitMatrix.identity(bits)], list(dict.fromkeys(blocks))
    while waiting:
        block = waiting.pop()
        flat = (sum(row << bits * k for k, row in enumerate(b.rows)) for b in (*basis, block))
        if rank_of(flat) > len(basis):
            basis.append(block)
            if len(basis) > bits:
                return None
            waiting += [block @ other for other in basis]
    return basis if all(a @ b == b @ a for a, b in combinations(basis, 2)) else None


def cheapest_scalings(ring: Ring) -> dict[int, Circuit]:
    """Circuits for the few units that take the fewest gates, and their inverses."""
    units = [u for u in np.argsort(ring.weights, kind="stable").tolist() if ring.inverses[u]]
    found: dict[int, Circuit] = {}
    for unit in units[:_LIGHT_UNITS]:
        circuits = list(greedy_circuits(ring.blocks[unit], "H_sum", 4))
        if circuits and (circuit := min(circuits, key=lambda c: (c.size, c.depth))).size:
            found[unit], found[int(ring.inverses[unit])] = circuit, circuit.inverse()
    return dict(sorted(found.items(), key=lambda item: item[1].size)[:_SCALES])


class WordSpace:
    """A move adds `factor` times a row to another, or scales a row. On side 1 it is columns.

    Adding c times one word to another costs the ones of the block c. Scaling a word costs a short
    circuit, whose outputs may be permuted. A state is the matrix over the ring, stacked on the
    transpose of its inverse. An entry weighs an addition, and `share` quarters of the gates that
    scale it to 1.
    """

    def __init__(
        self, words: Words, scalings: dict[int, Circuit], shape: CostShape, share: int
    ) -> None:
        self.words, self.scalings, ring = words, scalings, words.ring
        m, self.times = len(words.wires), ring.times
        self.n, self.work = m * ring.bits, 16 + m**3 // 8
        self.entry_weights = 4 * ring.bits + share * _distances(ring, scalings)
        self.entry_weights[0] = 0
        self.prices = 8 * line_prices(shape, m * int(self.entry_weights.max()), 4 * ring.bits)
        self.shares = np.array([4, shape.inverse], np.float32)[:, None]
        by_weight = np.argsort(np.abs(ring.weights - ring.bits), kind="stable").tolist()
        factors = [c for c in by_weight if c][:_FACTORS]
        table = [
            (t, s, c, c, ring.weights[c], 1 + (ring.weights[c] > ring.bits))
            for c in factors
            for t in range(m)
            for s in range(m)
            if s != t
        ]
        # To scale a row by u is to add u + 1 times the row to itself.
        table += [
            (t, t, u ^ 1, ring.inverses[u] ^ 1, circuit.size, circuit.depth)
            for u, circuit in scalings.items()
            for t in range(m)
        ]
        targets, sources, direct, dual, gates, layers = np.array(table, np.intp).T
        self.changed, self.added = np.array([targets, sources]), np.array([sources, targets])
        self.factors = np.array([direct, dual])
        self.multipliers, self.multiple = np.unique(self.factors, return_inverse=True)
        first, second = (np.concatenate([wire, wire + m]) for wire in (targets, sources))
        self.moves = Moves(np.tile(gates, 2), np.tile(layers, 2), first, second, m)

    def start(self, matrix: BitMatrix) -> Bytes:
        """The state of a matrix."""
        return np.array([self.words.entries(matrix), self.words.entries(matrix.inverse()).T])

    def circuits(self, moves: Sequence[int]) -> tuple[Circuit, Circuit]:
        """A and B such that the moves take the matrix M to A M B."""
        wires, ring = self.words.wires, self.words.ring
        n = len(wires) * ring.bits
        after = before = Circuit(n)
        for move in moves:
            side, k = divmod(move, self.factors.shape[1])
            (target, source), factor = self.changed[:: 1 - 2 * side, k], int(self.factors[0, k])
            if target == source:
                piece = self.scalings[factor ^ 1].on_wires(wires[target], n)
            else:
                rows = zip(wires[target], ring.blocks[factor].rows, strict=True)
                pairs = ((wires[source][bit], wire) for wire, row in rows for bit in set_bits(row))
                piece = Circuit.from_cnots(n, pairs)
            after, before = (after, piece.then(before)) if side else (after.then(piece), before)
        return after, before

    def measure(self, states: Bytes) -> tuple[Ints, Ints, Flags]:
        weights = self.entry_weights.take(states)
        rows, columns = np.einsum("kmij->kmi", weights), np.einsum("kmij->kmj", weights)
        lines = (self.prices.take(rows) + self.prices.take(columns)) * self.shares
        costs = lines.astype(np.int64).sum((1, 2))
        return costs, fingerprints(rows, columns), costs == 0

    def changes(self, states: Bytes) -> Floats:
        """The part of the crossing lines is to first order."""
        sides = np.stack([states, states.mT], axis=1)
        table = self.entry_weights.astype(np.float32)
        weights, ones = table.take(sides), np.ones(states.shape[-1], np.float32)
        rows, columns = (weights @ ones).astype(np.intp), (ones @ weights).astype(np.intp)
        slopes = self.prices.take(columns) - self.prices.take(columns - 1)
        slopes = np.maximum(slopes, self.prices.take(columns + 1) - self.prices.take(columns))
        measures = np.stack([slopes, np.broadcast_to(ones, slopes.shape)], axis=-1)
        old = self.prices.take(rows) + (weights @ measures)[..., 0]
        multiples = self.times[self.multipliers].take(sides, axis=1)
        changes = np.zeros((len(states), 2, self.factors.shape[1]), np.float32)
        for k, share in enumerate(self.shares[:, 0]):
            offered = np.moveaxis(multiples[:, :, :, k], 0, 2)[
                :, :, self.multiple[k], self.added[k]
            ]
            sums = table.take(offered ^ sides[:, :, k, self.changed[k]]) @ measures[:, :, k]
            new = sums[..., 0] + self.prices.take(sums[..., 1].astype(np.intp))
            changes += share * (new - old[:, :, k, self.changed[k]])
        return changes.reshape(len(states), -1)

    def apply(self, states: Bytes, moves: Indices) -> None:
        sides, numbers = np.divmod(moves, self.factors.shape[1])
        for side, view in enumerate((states, states.mT)):
            which = np.flatnonzero(sides == side)
            for k in range(2):
                changed, added, factors = (
                    table[k, numbers[which]] for table in (self.changed, self.added, self.factors)
                )
                view[which, k, changed] ^= self.times[factors[:, None], view[which, k, added]]


def _distances(ring: Ring, scalings: dict[int, Circuit]) -> Indices:
    """The gates that take each element to a permutation, by scalings and by adding its ones."""
    light = ring.weights - ring.bits
    distances: Indices = np.where(ring.inverses > 0, 3 * light, 3 * np.abs(light) + 1)
    for _ in ring.blocks:
        before = distances
        for unit, circuit in scalings.items():
            distances = np.minimum(distances, distances[ring.times[unit]] + circuit.size)
        if (before == distances).all():
            break
    return np.minimum(distances, 3 * ring.bits)
