"""What the beam for few gates searches: states of bytes, the moves between them, and a cost.

The cost sums a concave price of the weight of each line, which is a row or a column, of the
operator and of its inverse. The moves here are single gates, on the outputs or on the inputs.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Flags, Floats, Indices, generator_for
from refsynth.model import Clifford, Pair
from refsynth.synth.clifford.pauli_gates import PauliGate
from refsynth.synth.full.greedy import state_of

Bytes: TypeAlias = NDArray[np.uint8]
Ints: TypeAlias = NDArray[np.int64]

UNIT = 1 << 12
"""The cost of the second entry of a line. A useful gate gains about this, or a part of it."""
BARRED = np.float32(1 << 23)
"""Added to the change of a move that cannot be used. Every real change is below half of it."""
_CODES = generator_for(0).randint(1 << 62, size=1 << 12, dtype=np.int64)


class Moves(NamedTuple):
    """For each move its gates, its layers and its two wires. Those of the inputs come second."""

    gates: Indices
    layers: Indices
    first: Indices
    second: Indices
    wires: int


class SearchSpace(Protocol):
    """Its methods take a stack of states, and give whole numbers."""

    n: int
    moves: Moves
    work: int
    """About the microseconds that a beam spends on a state."""

    def measure(self, states: Bytes) -> tuple[Ints, Ints, Flags]:
        """The costs, numbers that are equal for equally hard states, and which are solved."""

    def changes(self, states: Bytes) -> Floats:
        """Entry [k, m] is about what move m adds to the cost of state k."""

    def apply(self, states: Bytes, moves: Indices) -> None:
        """Make one move on each state, in place."""


class CostShape(NamedTuple):
    """The shape of a cost. No one shape is best on all inputs, so searches try several.

    Entry w + 1 of a line costs ((1 + bend) / (w + bend)) ** power of what the second does. A small
    bend finishes light lines first, and a large one just counts entries. The lines of the inverse
    count `inverse` quarters. Each entry missing from the diagonal costs `diagonal` quarters.
    """

    bend: int = 2
    power: int = 1
    inverse: int = 4
    diagonal: int = 0


def line_prices(shape: CostShape, heaviest: int, step: int = 1) -> Floats:
    """The prices of the weights up to `heaviest` + 1, where an entry weighs `step`."""
    bend, power = shape.bend * step, shape.power
    slopes = [
        max(1, UNIT * (step + bend) ** power // (4 * step * (weight + bend) ** power))
        for weight in range(step, heaviest + 1)
    ]
    return np.cumsum([0] * (step + 1) + slopes).astype(np.float32)


def fingerprints(rows: Indices, columns: Indices) -> Ints:
    """A hash of the weights [state, matrix, line] that ignores the order of the lines.

    The weights of one line in all the matrices are hashed together.
    """
    total = np.zeros(len(rows), np.int64)
    for salt, weights in enumerate((rows, columns)):
        codes = _CODES.take(
            weights + 1024 * salt + 389 * np.arange(weights.shape[1])[:, None], mode="wrap"
        ).sum(1)
        total += (codes * (codes >> 31)).sum(1)
    return total


class MatrixSpace:
    """Move (side * n + t) * n + s adds row s to row t, or on side 1 column s to column t.

    A state is a matrix stacked on the transpose of its inverse, as in synth/full/greedy.py. Two
    products of matrices score all additions of one side.
    """

    def __init__(self, n: int, shape: CostShape) -> None:
        self.n, self.reward = n, shape.diagonal * UNIT // 4
        self.work = 5 + n * n // 22
        self.prices = line_prices(shape, n)
        self.shares = np.array([4, shape.inverse], np.float32)[:, None]
        sides, targets, sources = np.indices((2, n, n)).reshape(3, -1)
        ones = np.ones_like(sides)
        self.moves = Moves(ones, ones, sides * n + targets, sides * n + sources, n)

    @staticmethod
    def start(matrix: BitMatrix) -> Bytes:
        """The state of a matrix."""
        return state_of(matrix).astype(np.uint8)

    def additions(self, moves: Sequence[int]) -> tuple[list[Pair], list[Pair]]:
        """The additions (from, to) of rows and of columns."""
        sides: tuple[list[Pair], list[Pair]] = [], []
        for move in moves:
            line, source = divmod(move, self.n)
            sides[line // self.n].append((source, line % self.n))
        return sides

    def measure(self, states: Bytes) -> tuple[Ints, Ints, Flags]:
        wide = states.astype(np.uint16) if self.n > 255 else states
        rows, columns = (np.einsum(way, wide).astype(np.intp) for way in ("kmij->kmi", "kmij->kmj"))
        lines = (self.prices.take(rows) + self.prices.take(columns)) * self.shares
        costs, prints = lines.astype(np.int64).sum((1, 2)), fingerprints(rows, columns)
        solved = costs == 0
        if self.reward:
            missing = 2 * self.n - states.diagonal(0, 2, 3).sum((1, 2), dtype=np.int64)
            costs, prints = costs + self.reward * missing, prints + missing
        return costs, prints, solved

    def changes(self, states: Bytes) -> Floats:
        straight, ones = states.astype(np.float32), np.ones(self.n, np.float32)
        turned = np.ascontiguousarray(straight.mT)
        rows, columns = (straight @ ones).astype(np.intp), (ones @ straight).astype(np.intp)
        changes = np.empty(states.shape, np.float32)
        changes[:, 0] = self._row_changes(straight, turned, rows, columns)
        changes[:, 1] = self._row_changes(turned, straight, columns, rows)
        changes.reshape(len(states), 2, -1)[:, :, :: self.n + 1] = BARRED
        return changes.reshape(len(states), -1)

    def _row_changes(self, bits: Floats, turned: Floats, rows: Indices, columns: Indices) -> Floats:
        """In the second matrix, adding s to t adds t to s."""
        prices, shares = self.prices, self.shares
        crossing = prices.take(columns)
        up = (prices.take(columns + 1) - crossing) * shares
        turn = (prices.take(columns - 1) - crossing) * shares - up
        changes: Floats = (bits[:, 0] * turn[:, 0, None]) @ turned[:, 0]
        changes += (bits[:, 1] * turn[:, 1, None]) @ turned[:, 1]
        sums = (1 - 2 * bits) @ turned
        sums += rows[..., None].astype(np.float32)
        weights = sums.astype(np.intp)
        changes += (shares[0] * prices).take(weights[:, 0], mode="clip")
        changes += (shares[1] * prices).take(weights[:, 1], mode="clip")
        own, ups = prices.take(rows) * shares, (bits @ up[..., None])[..., 0]
        changes += (ups[:, 1] - own[:, 0])[:, :, None]
        changes += (ups[:, 0] - own[:, 1])[:, None, :]
        if self.reward:
            at_stake = self.reward * (2 * bits.diagonal(0, 2, 3) - 1)
            changes += turned[:, 0] * at_stake[:, 0, :, None] + bits[:, 1] * at_stake[:, 1, None]
        return changes

    def apply(self, states: Bytes, moves: Indices) -> None:
        sides, targets, sources = np.unravel_index(moves, (2, self.n, self.n))
        for side, view in enumerate((states, states.mT)):
            k = np.flatnonzero(sides == side)
            view[k, 0, targets[k]] ^= view[k, 0, sources[k]]
            view[k, 1, sources[k]] ^= view[k, 1, targets[k]]


class CliffordSpace:
    """A move is a side and two lines of different wires: C(p, q) on the outputs or the inputs.

    A state is a 3n x 3n table of bits. Entry [p * n + j, a * n + i] says whether Pauli p + 1 on
    output j anticommutes with the image of Pauli a + 1 on input i. The table of the inverse is its
    transpose, and a line has two ones for each wire that its Pauli spreads to. So a gate is four
    additions of lines, and the cost is as for a matrix: that of Webster, Koutsioumpas and Browne
    (2025), with a concave price in place of their sorting.
    """

    def __init__(self, n: int, shape: CostShape) -> None:
        self.n, self.reward = n, shape.diagonal * UNIT // 4
        self.work = 8 + n * n // 4 + n**3 // 400
        self.prices = 2 * line_prices(shape, n)
        wire = np.arange(3 * n) % n
        first, second = np.nonzero(wire[:, None] < wire)
        self.cells, self.mirrored = first * 3 * n + second, second * 3 * n + first
        self.lines = np.tile(first, 2), np.tile(second, 2)
        self.sides = np.repeat(np.arange(2), len(first))
        ones = np.ones_like(self.sides)
        first, second = (self.sides * n + wire[line] for line in self.lines)
        self.moves = Moves(ones, ones, first, second, n)

    @staticmethod
    def start(target: Clifford) -> Bytes:
        """The state of an operator."""
        n, images = target.num_qubits, BitMatrix(target.rows).to_numpy()
        images = np.concatenate([images, images[:n] ^ images[n:]])
        xs, zs = images[:, :n].T, images[:, n:].T
        return np.ascontiguousarray(np.concatenate([zs, xs, xs ^ zs]))

    def gates(self, moves: Sequence[int]) -> tuple[list[PauliGate], list[PauliGate]]:
        """The gates on the outputs and those on the inputs."""
        sides: tuple[list[PauliGate], list[PauliGate]] = [], []
        for move in moves:
            (p, a), (q, b) = (divmod(int(lines[move]), self.n) for lines in self.lines)
            sides[self.sides[move]].append(PauliGate(a, b, p + 1, q + 1))
        return sides

    def measure(self, states: Bytes) -> tuple[Ints, Ints, Flags]:
        rows, columns = (
            states.sum(axis, dtype=np.uint16).astype(np.intp).reshape(len(states), 3, -1) // 2
            for axis in (2, 1)
        )
        costs = (self.prices.take(rows) + self.prices.take(columns)).astype(np.int64).sum((1, 2))
        prints, solved = fingerprints(np.sort(rows, 1), np.sort(columns, 1)), costs == 0
        if self.reward:
            blocks = states.reshape(len(states), 3, self.n, 3, self.n).diagonal(0, 2, 4)
            missing = 3 * self.n - blocks.sum((1, 2, 3), dtype=np.int64) // 2
            costs, prints = costs + self.reward * missing, prints + missing
        return costs, prints, solved

    def changes(self, states: Bytes) -> Floats:
        straight, ones = states.astype(np.float32), np.ones(3 * self.n, np.float32)
        turned = np.ascontiguousarray(straight.mT)
        rows, columns = (
            (straight @ ones).astype(np.intp) // 2,
            (ones @ straight).astype(np.intp) // 2,
        )
        changes = np.empty((len(states), 2, len(self.cells)), np.float32)
        for side, arguments in enumerate(
            ((straight, turned, rows, columns), (turned, straight, columns, rows))
        ):
            halves = self._half_changes(*arguments).reshape(len(states), -1)
            np.add(halves.take(self.cells, 1), halves.take(self.mirrored, 1), out=changes[:, side])
        return changes.reshape(len(states), -1)

    def _half_changes(
        self, bits: Floats, turned: Floats, rows: Indices, columns: Indices
    ) -> Floats:
        """[k, u, v]: the change when line v is added to the two lines of u's wire other than u."""
        count, n, prices = len(bits), self.n, self.prices
        crossing = prices.take(columns)[:, None]
        up = prices.take(columns + 1)[:, None] - crossing
        down = prices.take(columns - 1)[:, None] - crossing
        # Where v is 1, a column gains the wire if it lacked it, and loses it if only u was 0.
        by_wire = bits.reshape(count, 3, n, -1)
        present = np.maximum(by_wire[:, 0], by_wire[:, 1])
        stakes = by_wire * -down[:, None]
        stakes += (up + present * (down - up))[:, None]
        if self.reward:
            own = np.tile(np.eye(n, dtype=np.float32), 3) * self.reward
            stakes += own * (2 * present[:, None] - by_wire - 1)
        changes: Floats = stakes.reshape(bits.shape) @ turned
        sums = (0.5 - bits) @ turned
        sums += rows[:, :, None].astype(np.float32)
        rises = prices.take(sums.astype(np.intp), mode="clip")
        rises -= prices.take(rows)[:, :, None]
        changes -= rises
        changes.reshape(by_wire.shape)[...] += rises.reshape(by_wire.shape).sum(1, keepdims=True)
        return changes

    def apply(self, states: Bytes, moves: Indices) -> None:
        n = self.n
        for side, view in enumerate((states, states.mT)):
            k = np.flatnonzero(self.sides[moves] == side)
            first, second = (lines[moves[k]] for lines in self.lines)
            for own, other in ((first, second), (second, first)):
                added = view[k, other]
                view[k, (own + n) % (3 * n)] ^= added
                view[k, (own + 2 * n) % (3 * n)] ^= added
