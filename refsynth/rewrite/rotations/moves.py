"""The children of a beam's states: one more gate each, or one more layer."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from refsynth.engine.beams import least_places
from refsynth.gf2 import BitMatrix
from refsynth.model import Topology
from refsynth.synth.full.arrays import Flags, Floats, Indices

_GATES = np.arange(9, dtype=np.int32)[:, None]


class Children(NamedTuple):
    """Child c comes from state `parents[c]`, by each move `moves[i]` with `owners[i]` = c."""

    parents: Indices
    owners: Indices
    moves: Indices


class Moves:
    """The nine gates on each edge. Move m is C(`p[m]`, `q[m]`) on `a[m]` and `b[m]`."""

    def __init__(self, device: Topology, random: np.random.RandomState) -> None:
        n, self.random = device.num_qubits, random
        edges = np.argwhere(np.triu(BitMatrix(device.neighbour_masks).to_numpy()))
        self.edges = edges = edges[random.permutation(len(edges))]
        self.a, self.b = np.tile(edges.T, 9)
        p, q = np.divmod(np.repeat(random.permutation(9), len(edges)), 3)
        self.p, self.q = (p + 1).astype(np.uint8), (q + 1).astype(np.uint8)
        first, second = p * n + self.a, q * n + self.b
        self.shares = first * 3 * n + second, second * 3 * n + first
        self.avoids = (edges[:, :, None] != np.arange(n)).all(axis=1).T
        self.noise: Floats = np.zeros(0, np.float32)

    def changes(self, by_wire: Floats) -> Floats:
        """[state, move], from `Prices.changes`."""
        flat = by_wire.reshape(len(by_wire), -1)
        total: Floats = flat.take(self.shares[0], axis=1) + flat.take(self.shares[1], axis=1)
        return total

    def gates(self, values: Floats, count: int) -> Children:
        """The `count` children of least value, from [state, move]."""
        chosen = least_places(values.astype(np.int64).ravel(), min(count, values.size))
        parents, moves = np.divmod(chosen, values.shape[1])
        return Children(parents, np.arange(len(chosen)), moves)

    def layers(
        self, changes: Floats, free: Flags, count: int, spread: float, blur: int
    ) -> Children:
        """For each state, `count` greedy matchings of the gates that help, on the `free` wires.

        Noise moves each change by up to `spread` times itself, and by up to `blur`.
        """
        states, size = len(changes), changes.size * count
        if len(self.noise) < 2 * size:
            self.noise = (self.random.randint(-64, 65, 3 * size, np.int8) / 64).astype(np.float32)
        start = self.random.randint(size)
        noise = self.noise[start : start + size].reshape(states, count, -1)
        noisy = noise * (np.abs(changes) * np.float32(spread) + blur)[:, None]
        noisy += changes[:, None]
        keys = noisy.astype(np.int32).reshape(states * count, 9, -1)
        keys <<= 4
        keys += _GATES
        best = keys.min(axis=1)
        best[:, ~free[self.edges].all(axis=1)] = 0
        rows, owners, moves = np.arange(len(best)), [], []
        while len(rows):
            edge = best.argmin(axis=1)
            key = best[np.arange(len(rows)), edge]
            if not (going := key < 0).all():
                rows, best, edge, key = rows[going], best[going], edge[going], key[going]
            owners.append(rows)
            moves.append((key & 15) * len(self.edges) + edge)
            best *= self.avoids[self.a[edge]] & self.avoids[self.b[edge]]
        parents = np.repeat(np.arange(states), count)
        return Children(parents, np.concatenate(owners), np.concatenate(moves))

    def applied(self, paulis: NDArray[np.uint8], children: Children) -> NDArray[np.uint8]:
        """The children's strings, from their parents', as [state, wire, row]."""
        result, (_, owners, moves) = paulis[children.parents], children
        a, b, p, q = self.a[moves], self.b[moves], self.p[moves, None], self.q[moves, None]
        first, second = result[owners, a], result[owners, b]
        result[owners, a] = first ^ p * ((second != 0) & (second != q))
        result[owners, b] = second ^ q * ((first != 0) & (first != p))
        return result
