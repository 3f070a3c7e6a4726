"""Steps as rotations about Pauli strings, followed by one Clifford operator."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Flags, packed_rows
from refsynth.gf2.rows import set_bits, transpose_rows
from refsynth.model.pauli import clashes
from refsynth.rewrite.rotations.network import Renaming, Step, timed


class Form:
    """Rows are Pauli strings on the inputs: the `count` rotations, then X and Z of each output.

    The rotations are sorted by the longest chain of anticommuting ones that leads to each.
    `before[i, j]` says that a chain leads from rotation i to rotation j, so that i must come first.
    If the order `is_free`, as that of a Hamiltonian's terms may be, there are no chains.
    """

    def __init__(self, steps: Sequence[Step], tails: Sequence[int], is_free: bool = False) -> None:
        self.n = n = len(tails)
        self.is_free = is_free
        pulled = [[0, 1 << wire, 1 << n + wire, 1 << wire | 1 << n + wire] for wire in range(n)]
        rows, names, times = [], [], []
        for (a, b, p, q), time in zip(steps, timed(steps[::-1], tails)[0][::-1], strict=True):
            if q:
                _apply(pulled, a, b, p, q)
            else:
                rows.append(pulled[a][p])
                names.append(b)
                times.append(time)
        self.count = len(rows)
        ancestors, levels = ([], [0] * self.count) if is_free else _chains(rows, n)
        order = sorted(range(self.count), key=levels.__getitem__)
        self.rows = [rows[r] for r in order] + [wire[p] for wire in pulled for p in (1, 2)]
        self.names = [names[r] for r in order]
        self.tails = np.array([times[r] for r in order] + [t for t in tails for _ in "xz"])
        """For each row, the layers that follow it in the given steps."""
        self.before: Flags = np.broadcast_to(False, (self.count, self.count))
        if not is_free:
            chained = BitMatrix(ancestors, self.count).to_numpy().reshape(self.count, self.count)
            self.before = chained[order][:, order].T > 0
        bits = BitMatrix(self.rows, 2 * n).to_numpy().astype(np.uint8).T
        self.paulis: NDArray[np.uint8] = bits[:n] + 2 * bits[n:]
        """[wire, row]."""
        strings = bits.astype(np.float32)
        products = np.roll(strings[:, self.count :], n, axis=0).T @ strings[:, : self.count] % 2
        self.factors = products[np.arange(2 * n) ^ 1]
        """[output row, rotation]: whether it is a factor, that is, its partner anticommutes."""

    def replayed(self, gates: Iterable[Step]) -> tuple[list[Step], Renaming]:
        """`gates` with each rotation as soon as it lies on one wire and its turn has come.

        They must reach every rotation, and leave each output on one wire: the renaming says where.
        """
        n, halves = self.n, transpose_rows(self.rows, 2 * self.n)
        # Entry p holds the rows that anticommute with p on the wire.
        columns = [[0, z, x, x ^ z] for x, z in zip(halves[:n], halves[n:], strict=True)]
        needs = [0] * self.count if self.is_free else packed_rows(self.before.T)
        left, steps = (1 << self.count) - 1, list[Step]()

        def letter(wire: int, row: int) -> int:
            return (columns[wire][2] >> row & 1) | (columns[wire][1] >> row & 1) << 1

        def place_rotations() -> None:
            nonlocal left
            once = twice = 0
            for _, z, x, _ in columns:
                twice |= once & (x | z)
                once |= x | z
            for row in set_bits(left & ~twice):
                if not needs[row] & left:
                    left ^= 1 << row
                    wire = next(wire for wire in range(n) if letter(wire, row))
                    steps.append((wire, self.names[row], letter(wire, row), 0))

        place_rotations()
        for gate in gates:
            _apply(columns, *gate)
            steps.append(gate)
            place_rotations()
        wires, frames = [], []
        for row in range(self.count, self.count + 2 * n, 2):
            wires.append(wire := next(wire for wire in range(n) if letter(wire, row)))
            x, z = letter(wire, row), letter(wire, row + 1)
            frames.append((0, x, z, x ^ z))
        return steps, Renaming(wires, frames)


def _apply(wires: list[list[int]], a: int, b: int, p: int, q: int) -> None:
    """Follow C(p, q) in a table that is linear in the Paulis of each wire."""
    first, second = wires[a], wires[b]
    for pauli in (1, 2, 3):
        if pauli != p:
            first[pauli] ^= second[q]
        if pauli != q:
            second[pauli] ^= first[p]


def _chains(rows: Sequence[int], n: int) -> tuple[list[int], list[int]]:
    """For each row, the earlier ones from which a chain leads to it, and the longest chain."""
    ancestors: list[int] = []
    levels: list[int] = []
    for number, anticommuting in enumerate(clashes(rows, rows, n)):
        direct, found, level = anticommuting & (1 << number) - 1, 0, 0
        while direct:
            last = direct.bit_length() - 1
            found |= ancestors[last] | 1 << last
            level = max(level, levels[last] + 1)
            direct &= ~found
        ancestors.append(found)
        levels.append(level)
    return ancestors, levels
