"""Optimal circuits for every matrix on up to 4 wires and every Clifford on up to 3, on any graph.

No table is shipped. Each is enumerated when it is first needed, in about 15 ms at most. A table
holds costs only: a circuit is found by taking, step after step, gates that lower the cost.
exact/enumeration.py shares nothing with this module, and the tests hold each to the other.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import permutations, product
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Indices
from refsynth.gf2.matrix import inverse_permutation
from refsynth.gf2.rows import invert_rows, lowest_bit, set_bits
from refsynth.model import Circuit, Clifford, Pair, Topology
from refsynth.model.gate import apply_cnots
from refsynth.model.goal import Goal
from refsynth.synth.clifford.gates import Op, signed
from refsynth.synth.clifford.pauli_gates import PAULI_PAIRS, PauliGate

_UNREACHED = 100
"""Above every cost, and far enough below 256 that a few gates can be added to it in a byte."""


def _arcs(target_masks: Sequence[int]) -> list[Pair]:
    return [(control, t) for control, mask in enumerate(target_masks) for t in set_bits(mask)]


def _orders(n: int, allow_permutation: bool) -> Iterable[Sequence[int]]:
    return permutations(range(n)) if allow_permutation else [range(n)]


# Matrices. There are 20,160 on 4 wires, and each is known by its number among them.


def matrix_table(device: Topology, allow_permutation: bool = False) -> "MatrixTable":
    """The table for a device of up to 4 wires. It keeps to one-way edges."""
    return _matrix_table(device.target_masks, allow_permutation)


class MatrixTable:
    """For each matrix and each d, the fewest CNOTs in d layers that reduce it.

    To reduce a matrix is to take it to the identity by row additions, or with `allow_permutation`
    to any permutation. The one table serves both metrics, and any limit on depth.
    """

    def __init__(self, target_masks: tuple[int, ...], allow_permutation: bool) -> None:
        self.n = n = len(target_masks)
        codes, numbers = _invertible(n)
        arcs = _arcs(target_masks)
        layers: list[tuple[Pair, ...]] = [(arc,) for arc in arcs]
        layers += [(a, b) for a, b in product(arcs, arcs) if a < b and len({*a, *b}) == 4]
        sizes = np.full(len(codes), _UNREACHED, np.uint8)
        for order in _orders(n, allow_permutation):
            sizes[numbers[_code([1 << wire for wire in order])]] = 0
        self.sizes = [sizes.tobytes()]
        """Entry [d][k] is for matrix number k. More layers than these save no gate."""
        while True:
            before, sizes = sizes, sizes.copy()
            for layer in layers:
                np.minimum(sizes, before.take(_after_layer(n, layer)) + len(layer), out=sizes)
            if (found := sizes.tobytes()) == self.sizes[-1]:
                break
            self.sizes.append(found)
        missing = [level.count(_UNREACHED) for level in self.sizes]
        self.worst_depth = missing.index(missing[-1])
        """The least depth within which every matrix that has a circuit has one."""
        self._numbers = numbers.data
        self._moves = [(layer, _after_layer(n, layer).data) for layer in layers]

    def costs(self, rows: Sequence[int]) -> list[tuple[int, int]]:
        """Each (depth, size) of a reduction that no other beats in both, the shallowest first."""
        number, fewest, found = self._numbers[_code(rows)], _UNREACHED, []
        for depth, level in enumerate(self.sizes):
            if level[number] < fewest:
                found.append((depth, fewest := level[number]))
        return found

    def reduction(self, rows: Sequence[int], depth: int) -> list[Pair]:
        """The fewest gates that reduce the matrix in `depth` layers, the smaller layers first."""
        number = self._numbers[_code(rows)]
        gates: list[Pair] = []
        size = self.sizes[depth][number]
        for level in reversed(self.sizes[:depth]):
            for layer, after in self._moves:
                if level[after[number]] + len(layer) == size:
                    gates += layer
                    number, size = after[number], size - len(layer)
                    break
        return gates

    def circuit(self, matrix: BitMatrix, goal: Goal) -> tuple[Circuit, int]:
        """The best circuit by the goal, and the least cost in its metric at any depth.

        The device must have a circuit for the matrix.
        """
        rows = invert_rows(matrix.rows)
        costs = self.costs(rows)
        gates = self.reduction(rows, min(costs, key=lambda cost: goal.rank(*cost))[0])
        apply_cnots(rows, gates)
        least = costs[0][0] if goal.metric == "depth" else costs[-1][1]
        return Circuit.from_cnots(self.n, gates, inverse_permutation(rows)), least


_matrix_table = lru_cache(maxsize=128)(MatrixTable)


def _code(rows: Sequence[int]) -> int:
    """The rows side by side, n bits each."""
    code, n = 0, len(rows)
    for row in reversed(rows):
        code = code << n | row
    return code


@cache
def _invertible(n: int) -> tuple[NDArray[np.uint16], NDArray[np.uint16]]:
    """The codes of the invertible matrices, and for each of those codes its number."""
    codes = np.arange(1 << n * n, dtype=np.uint16)
    sums: list[NDArray[np.integer]] = [np.zeros_like(codes)]
    for wire in range(n):
        row = codes >> wire * n & (1 << n) - 1
        sums += [earlier ^ row for earlier in sums]
    is_invertible = np.all(sums[1:], axis=0)
    return codes[is_invertible], np.cumsum(is_invertible, dtype=np.uint16) - np.uint16(1)


@cache
def _after_layer(n: int, layer: tuple[Pair, ...]) -> Indices:
    """For each matrix, the number of that which the layer makes of it."""
    codes, numbers = _invertible(n)
    moved = codes.astype(np.intp)
    for control, target in layer:
        moved ^= (moved >> control * n & (1 << n) - 1) << target * n
    return numbers.take(moved).astype(np.intp)


# Cliffords. Up to signs and one-qubit gates at the start, there are 6,720 on 3 wires.

Images: TypeAlias = list[tuple[int, ...]]
"""Entry [wire][p] is the row of a tableau that Pauli p on the wire goes to: 0, 1, 2, 3 for I, X, Z
and Y. One-qubit gates at the start reorder the images of a wire, but keep the plane they span."""

_ROW_BITS = 6
_WORDS = {(1, 2): "", (2, 1): "h", (3, 2): "s", (2, 3): "sh", (3, 1): "hs", (1, 3): "hsh"}
"""For (p, q), the fewest one-qubit gates that take p to X and q to Z, up to signs."""
_AS_CONTROL = {2: (1, 2), 1: (2, 1), 3: (2, 3)}
_AS_TARGET = {1: (1, 2), 2: (2, 1), 3: (3, 2)}
"""For each Pauli, the shortest of the `_WORDS` that takes it to Z, and to X."""


def clifford_table(device: Topology, allow_permutation: bool = False) -> "CliffordTable":
    """The table for a connected device of up to 3 wires. It takes every edge both ways."""
    return _clifford_table(device.neighbour_masks, allow_permutation)


def images_of(rows: Sequence[int]) -> Images:
    """The images, from the rows of a tableau."""
    n = len(rows) // 2
    return [(0, x, z, x ^ z) for x, z in zip(rows[:n], rows[n:], strict=True)]


def preceded(images: Images, gates: Iterable[PauliGate]) -> Images:
    """The images after each of the gates in turn is put in front of the operator."""
    images = images.copy()
    for a, b, p, q in gates:
        for wire, kept, added in ((a, p, images[b][q]), (b, q, images[a][p])):
            _, x, z, y = images[wire]
            x, z = x ^ added * (kept != 1), z ^ added * (kept != 2)
            images[wire] = 0, x, z, y ^ added * (kept != 3)
    return images


class CliffordTable:
    """For each Clifford, the fewest two-qubit gates that leave of it only one-qubit gates.

    With `allow_permutation` they may leave a permutation too. Any two gates on 3 wires overlap, so
    the fewest gates are also the least depth.
    """

    def __init__(self, neighbour_masks: tuple[int, ...], allow_permutation: bool) -> None:
        self.n = n = len(neighbour_masks)
        edges = [(a, b) for a, b in _arcs(neighbour_masks) if a < b]
        self.moves = [PauliGate(a, b, p, q) for a, b in edges for p, q in PAULI_PAIRS[1:]]
        self._as_cnots = {
            move: min(_as_cnot(*move), _as_cnot(move.b, move.a, move.q, move.p), key=_length)
            for move in self.moves
        }
        self._simplest_first = sorted(self.moves, key=lambda move: _length(self._as_cnots[move]))
        # A class is numbered by the planes of all wires but the last, which follows from them.
        planes = _plane_numbers(n)
        count = int(planes.max()) + 1
        shares = [planes * (count**wire if wire < n - 1 else 0) for wire in range(n)]
        costs = np.full(count ** (n - 1), _UNREACHED, np.uint8)
        starts = [[(1 << w, 1 << n + w) for w in order] for order in _orders(n, allow_permutation)]
        self.worst_depth = -1
        """The cost of the dearest Clifford."""
        reached = np.array(starts, np.intp).transpose(1, 2, 0)
        while True:
            keys = sum(shares[w].take(x << _ROW_BITS | z) for w, (x, z) in enumerate(reached))
            fresh = np.flatnonzero(costs.take(keys) == _UNREACHED)
            if not len(fresh):
                break
            self.worst_depth += 1
            classes, places = np.unique(np.take(keys, fresh), return_index=True)
            costs[classes] = self.worst_depth
            level = reached[:, :, fresh[places]]
            reached = np.concatenate([level, *self._neighbours(level)], axis=2)
        self._costs, self._shares = costs.tobytes(), [share.tolist() for share in shares]

    def _neighbours(self, level: Indices) -> Iterator[Indices]:
        """For each move, what it makes of operators whose entry [wire] has two rows of a plane."""
        images = [(x, x, z, x ^ z) for x, z in level]
        for a, b, p, q in self.moves:
            moved, u, v = level.copy(), images[a][p], images[b][q]
            moved[a] = u, images[a][p % 3 + 1] ^ v
            moved[b] = v, images[b][q % 3 + 1] ^ u
            yield moved

    def first_gate(self, images: Images, moves: Iterable[PauliGate]) -> PauliGate | None:
        """The first of `moves` with which a best circuit starts, or None if that has no gate."""
        costs, shares = self._costs, self._shares
        own = [shares[wire][x << _ROW_BITS | z] for wire, (_, x, z, _) in enumerate(images)]
        key = sum(own)
        if cost := costs[key]:
            for move in moves:
                a, b, p, q = move
                u, v = images[a][p], images[b][q]
                on_a = shares[a][u << _ROW_BITS | images[a][p % 3 + 1] ^ v]
                on_b = shares[b][v << _ROW_BITS | images[b][q % 3 + 1] ^ u]
                if costs[key - own[a] - own[b] + on_a + on_b] < cost:
                    return move
        return None

    def circuit(self, target: Clifford) -> Circuit:
        """A circuit of the fewest CNOTs, with H, S and Pauli gates."""
        n, images = self.n, images_of(target.rows)
        gates: list[Op] = []
        while move := self.first_gate(images, self._simplest_first):
            word, control, (cx, cz), wire, (tx, tz) = self._as_cnots[move]
            gates += word
            on_control, on_target = images[control], images[wire]
            x, z = on_control[cx] ^ on_target[tx], on_control[cz]
            images[control] = 0, x, z, x ^ z
            x, z = on_target[tx], on_target[tz] ^ z
            images[wire] = 0, x, z, x ^ z
        outputs = [0] * n
        for wire, plane in enumerate(images):
            output = lowest_bit(plane[1] | plane[1] >> n)
            outputs[output] = wire
            word_for = plane.index(1 << output), plane.index(1 << n + output)
            gates += [(name, (wire,)) for name in _WORDS[word_for]]
        return signed(gates, target, outputs)


_clifford_table = lru_cache(maxsize=32)(CliffordTable)

_Cnot: TypeAlias = tuple[list[Op], int, Pair, int, Pair]
"""One-qubit gates and a CNOT; its control and target, each with the key of its word in `_WORDS`."""


def _as_cnot(control: int, target: int, p: int, q: int) -> _Cnot:
    """C(p, q), without the one-qubit gates that follow its CNOT."""
    first, second = _AS_CONTROL[p], _AS_TARGET[q]
    gates: list[Op] = [(name, (control,)) for name in _WORDS[first]]
    gates += [(name, (target,)) for name in _WORDS[second]]
    return [*gates, ("cx", (control, target))], control, first, target, second


def _length(cnot: _Cnot) -> int:
    return len(cnot[0])


@cache
def _plane_numbers(n: int) -> Indices:
    """For two rows x and z on n qubits, at x << `_ROW_BITS` | z, the number of their plane."""
    x, z = np.indices((1 << _ROW_BITS, 1 << _ROW_BITS)).reshape(2, -1) % 4**n
    ordered = np.sort([x, z, x ^ z], axis=0)
    return np.unique(ordered[0] << _ROW_BITS | ordered[1], return_inverse=True)[1]
