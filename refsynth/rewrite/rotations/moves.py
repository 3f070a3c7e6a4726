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
from refsynth.gf2.arrays import Flags, Floats, Indices
from refsynth.model import Topology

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
        gates = gates_for_sets(device) if self.routed else np.maximum(np.arange(-1, n + 2), 0)
        if self.routed:
            with_wire = [np.arange(1 << n) | 1 << wire for wire in range(n)]
            away = [gates[sets] + (sets != np.arange(1 << n)) for sets in with_wire]
            tables = [gates] + ([gates] * n if permute else away)
        else:
            tables = [gates] * 2
        powers = [power] + [output_power] * (len(tables) - 1)
        costs = [np.rint(UNIT * table**each) for table, each in zip(tables, powers, strict=True)]
        self.table: Floats = np.concatenate(costs).astype(np.float32)
        kinds = np.repeat(np.arange(1, n + 1), 2) if self.routed else np.ones(2 * n, np.intp)
        self.offsets = np.float32(len(gates)) * kinds.astype(np.float32)
        self.bits = 1 << np.arange(n) if self.routed else np.ones(n, np.intp)
        self.output_cells = np.arange(2 * n) // 2, np.arange(-2 * n, 0)
        """The wire and the row of each output."""

    def codes(self, support: Floats) -> Indices:
        """[state, row]: the place in `table`, from the support as [state, wire, row]."""
        codes, offsets = self.bits.astype(np.float32) @ support, self.offsets
        if not (self.routed or self.permute):
            offsets = offsets + 2 - 2 * support[:, *self.output_cells]
        codes[:, -2 * self.n :] += offsets
        return codes.astype(np.intp)

    def changes(
        self, paulis: NDArray[np.uint8], codes: NDArray[np.intp], weights: Floats, rewards: Floats
    ) -> Floats:
        """[state, (p, a), (q, b)]: what C(p, q) on a and b adds to the weighted cost, by wire a.

        The gate changes the support of a string on a just if it anticommutes with q on b, and has
        I or p on a. It never changes the support on both wires, so the two shares add up.
        A string that loses a wire also earns its entry of `rewards`, as [state, row].
        """
        table, now = self.table, self.table.take(codes)
        if self.routed:
            toggled = table.take(codes[:, None] ^ self.bits[:, None])
            grown = (toggled - now[:, None]) * weights
            shrunk = grown - rewards[:, None]
        else:
            more, less = ((table.take(codes + step) - now) * weights for step in (1, -1))
            grown, shrunk = (each[:, None].repeat(self.n, 1) for each in (more, less - rewards))
            if not self.permute:
                # A string that is off its own wire counts two more, so this wire works backwards.
                grown[:, *self.output_cells] = less[:, -2 * self.n :]
                shrunk[:, *self.output_cells] = (more - rewards)[:, -2 * self.n :]
        absent, same = (paulis == 0)[:, None], paulis[:, None] == _PAULIS
        shape = len(paulis), 3 * self.n, -1
        shares = same.astype(np.float32)
        shares *= shrunk[:, None]
        shares += absent * grown[:, None]
        opposed = (same == absent).astype(np.float32)
        product: Floats = shares.reshape(shape) @ opposed.reshape(shape).transpose(0, 2, 1)
        return product


@lru_cache(maxsize=1024)
def gates_for_sets(device: Topology) -> NDArray[np.int64]:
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
    """The nine gates on each edge. Move m is C(`paulis[:, m]`) on `wires[:, m]`."""

    def __init__(self, device: Topology, random: np.random.RandomState) -> None:
        n, self.random = device.num_qubits, random
        edges = _edges_of(device)
        self.edges = edges = edges[random.permutation(len(edges))]
        self.wires = a, b = np.tile(edges.T, 9)
        p, q = np.divmod(np.repeat(random.permutation(9), len(edges)), 3)
        self.paulis = np.array([p, q], np.uint8) + np.uint8(1)
        first, second = p * n + a, q * n + b
        self.shares = first * 3 * n + second, second * 3 * n + first
        self.avoids = (np.arange(n)[:, None, None] != edges.T).all(axis=1)
        self.noise: Floats = np.zeros(0, np.float32)

    def changes(self, by_wire: Floats) -> Floats:
        """[state, move], from `StringCosts.changes`."""
        flat = by_wire.reshape(len(by_wire), -1)
        total: Floats = flat.take(self.shares[0], axis=1) + flat.take(self.shares[1], axis=1)
        return total

    def gates(self, values: Floats, count: int) -> Children:
        """The `count` children of least value, from [state, move]."""
        last = min(count, values.size) - 1
        chosen = np.flatnonzero(values <= np.partition(values, last, axis=None)[last])
        chosen = chosen[least_places(values.take(chosen).astype(np.int64), count)]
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
            self.noise = self.random.randint(-64, 65, 3 * size, np.int8).astype(np.float32)
            self.noise /= 64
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
            best *= np.logical_and(*self.avoids.take(self.wires.take(edge, axis=1), axis=0))
        parents = np.repeat(np.arange(states), count)
        return Children(parents, np.concatenate(owners), np.concatenate(moves))

    def applied(self, paulis: NDArray[np.uint8], children: Children) -> NDArray[np.uint8]:
        """The children's strings, from their parents', as [state, wire, row]."""
        result, (_, owners, moves) = paulis.take(children.parents, axis=0), children
        by_wire = result.reshape(-1, paulis.shape[2])
        places = owners * paulis.shape[1] + self.wires.take(moves, axis=1)
        old, own = by_wire.take(places, axis=0), self.paulis.take(moves, axis=1)[..., None]
        by_wire[places] = old ^ own * ((old != 0) & (old != own)).view(np.uint8)[::-1]
        return result


@lru_cache(maxsize=1024)
def _edges_of(device: Topology) -> Indices:
    return np.argwhere(np.triu(BitMatrix(device.neighbour_masks).to_numpy()))
