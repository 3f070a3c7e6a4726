"""The moves of the beam: what each gate would gain, and the choice of gates or of layers.

The cost of a Pauli string says how far it is from lying on one wire. Costs are whole numbers in
float32 arrays, and all sums stay below 2^24, so they are exact.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from refsynth.engine.beams import least_places
from refsynth.gf2 import BitMatrix
from refsynth.model import Topology
from refsynth.synth.full.arrays import Flags, Floats, Indices

MOST_ON_DEVICE = 10
"""The wires of a window on a device, where a table holds the cost of each set of them."""
UNIT = 16
"""The cost of a string that one gate would finish."""
_PAULIS = np.arange(1, 4, dtype=np.uint8)[:, None, None]
_GATES = np.arange(9, dtype=np.int32)[:, None]


class StringCosts:
    """A string costs `UNIT` times (the gates that it needs alone) ^ `power`.

    The last 2n rows are the outputs. Unless they may be permuted, each must end on its own wire.
    """

    def __init__(self, device: Topology, power: float, output_power: float, permute: bool) -> None:
        self.n = n = device.num_qubits
        self.permute, self.routed = permute, not device.is_complete
        gates = _gates_for_sets(device) if self.routed else np.maximum(np.arange(-1, n + 2), 0)
        if self.routed:
            homes = [np.arange(1 << n) | 1 << wire for wire in range(n)]
            away = [gates[home] + (home != np.arange(1 << n)) for home in homes]
            tables = [gates] + ([gates] * n if permute else away)
        else:
            tables = [gates] * 2
        powers = [power] + [output_power] * (len(tables) - 1)
        costs = [np.rint(UNIT * table**each) for table, each in zip(tables, powers, strict=True)]
        self.table: Floats = np.concatenate(costs).astype(np.float32)
        kinds = np.repeat(np.arange(1, n + 1), 2) if self.routed else np.ones(2 * n, np.intp)
        self.offsets = kinds * len(gates)
        self.bits = (1 << np.arange(n if self.routed else 0)).astype(np.float32)
        self.home = np.repeat(np.eye(n, dtype=np.bool_), 2, axis=1)

    def codes(self, support: Flags) -> NDArray[np.intp]:
        """[state, row]: the place in `table`, from the support as [state, wire, row]."""
        if self.routed:
            codes = (self.bits @ support.astype(np.float32)).astype(np.intp)
        else:
            codes = support.view(np.uint8).sum(axis=1, dtype=np.uint8).astype(np.intp)
            if not self.permute:
                outputs = np.arange(2 * self.n)
                codes[:, -2 * self.n :] += 2 * ~support[:, outputs // 2, outputs - 2 * self.n]
        codes[:, -2 * self.n :] += self.offsets
        return codes

    def changes(
        self, paulis: NDArray[np.uint8], codes: NDArray[np.intp], weights: Floats, rewards: Floats
    ) -> Floats:
        """[state, (p, a), (q, b)]: what C(p, q) on a and b adds to the weighted cost, by wire a.

        The gate changes the support of a string on a just if it anticommutes with q on b, and has
        I or p on a. It never changes the support on both wires, so the two shares add up.
        A string that loses a wire also earns its entry of `rewards`, as [state, row].
        """
        table, here = self.table, paulis != 0
        now = table[codes][:, None]
        if self.routed:
            toggled = table[codes[:, None] ^ self.bits.astype(np.intp)[:, None]]
            grown = shrunk = (toggled - now) * weights
        else:
            grown = (table[codes + 1][:, None] - now) * weights
            shrunk = (table[codes - 1][:, None] - now) * weights
            if not self.permute:
                # A string that is off its own wire counts two more, so this wire works backwards.
                home = np.zeros(paulis.shape[1:], np.bool_)
                home[:, -2 * self.n :] = self.home
                grown, shrunk = np.where(home, shrunk, grown), np.where(home, grown, shrunk)
        shrunk = shrunk - rewards[:, None]
        same = paulis[:, None] == _PAULIS
        shape = len(paulis), 3 * self.n, -1
        shares = same.astype(np.float32)
        opposed = here[:, None] - shares
        shares *= shrunk[:, None]
        shares += (~here * grown)[:, None]
        product: Floats = shares.reshape(shape) @ opposed.reshape(shape).transpose(0, 2, 1)
        return product


@lru_cache(maxsize=1024)
def _gates_for_sets(device: Topology) -> NDArray[np.int64]:
    """For each set of wires, the gates that gather a string on it, along a Steiner tree."""
    n = device.num_qubits
    sets = np.arange(1 << n)
    reached = sets & -sets
    for _ in range(n):
        for wire, neighbours in enumerate(device.neighbour_masks):
            reached |= (reached >> wire & 1) * neighbours & sets
    sizes = np.bitwise_count(sets).astype(np.int64)
    trees = np.where(reached == sets, sizes, n)
    for wire in range(n):
        trees = np.minimum(trees, trees[sets | 1 << wire])
    gates: NDArray[np.int64] = np.maximum(2 * trees - sizes - 1, 0)
    return gates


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
        """[state, move], from `StringCosts.changes`."""
        flat = by_wire.reshape(len(by_wire), -1)
        total: Floats = flat.take(self.shares[0], axis=1) + flat.take(self.shares[1], axis=1)
        return total

    def gates(self, values: Floats, count: int) -> Children:
        """The `count` children of least value, from [state, move]."""
        chosen = least_places(values.astype(np.int64).ravel(), count)
        parents, moves = np.divmod(chosen, values.shape[1])
        return Children(parents, np.arange(len(chosen)), moves)

    def layers(
        self, changes: Floats, free: Flags, count: int, noise_share: float, noise_floor: int
    ) -> Children:
        """For each state, `count` greedy matchings of the gates that help, on the `free` wires.

        Noise moves each change by up to `noise_share` times itself, and by up to `noise_floor`.
        """
        states, size = len(changes), changes.size * count
        if len(self.noise) < 2 * size:
            self.noise = (self.random.randint(-64, 65, 3 * size, np.int8) / 64).astype(np.float32)
        start = self.random.randint(size)
        noise = self.noise[start : start + size].reshape(states, count, -1)
        noisy = noise * (np.abs(changes) * np.float32(noise_share) + noise_floor)[:, None]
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
