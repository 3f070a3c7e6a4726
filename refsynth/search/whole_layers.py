"""Up to 8 wires on any device: a beam over whole layers, which ends in a table of exact depths.

A matrix is a 64-bit word, one byte a row. As long as the beam holds every state that it reaches,
the search is exhaustive and proves a bound.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.device.path import hamiltonian_path
from refsynth.engine.beams import least_places
from refsynth.engine.effort import SMALL_BEAM_WORDS, SMALL_TABLE_WORDS
from refsynth.engine.race import checkpoint
from refsynth.gf2 import BitMatrix
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Circuit, Effort, Pair, Topology

Words: TypeAlias = NDArray[np.uint64]
MAX_WIRES = 8


def pack(rows: Sequence[int]) -> int:
    """The word of a matrix."""
    return int.from_bytes(bytes(rows), "little")


def distinct(words: Words) -> Words:
    """Each word once, in rising order."""
    ordered = np.sort(words, axis=None)
    first = np.ones(len(ordered), np.bool_)
    first[1:] = ordered[1:] != ordered[:-1]
    return ordered[first]


def among(words: Words, ordered: Words) -> NDArray[np.bool_]:
    """Which of `words` are in the sorted array `ordered`."""
    if not len(ordered):
        return np.zeros(words.shape, np.bool_)
    found: NDArray[np.bool_] = ordered.take(ordered.searchsorted(words), mode="clip") == words
    return found


class Layers:
    """Every nonempty layer of CNOTs on a device, the smaller first. Each is its own inverse."""

    def __init__(self, topology: Topology) -> None:
        self.n = topology.num_qubits
        arcs = [arc for a, b in topology.edges for arc in ((a, b), (b, a))]
        self.layers = sorted(_matchings(arcs), key=len)[1:]
        self._shifts = 8 * np.array(arcs, np.uint64).reshape(-1, 2).T[:, :, None]
        slots = [[arcs.index(g) + 1 for g in layer] + [0] * self.n for layer in self.layers]
        self._slots = np.array([row[: self.n // 2] for row in slots], np.intp).T

    def applied(self, words: Words, *, reverse_gates: bool = False) -> Words:
        """Entry [l, k] is word k after layer l."""
        controls, targets = self._shifts[::-1] if reverse_gates else self._shifts
        added = np.zeros((len(controls) + 1, len(words)), np.uint64)
        added[1:] = (words >> controls & np.uint64(255)) << targets
        result = np.tile(words, (len(self.layers), 1))
        for slot in self._slots:
            result ^= added.take(slot, 0)
        return result

    def way_down(self, word: int, levels: Sequence[Words]) -> tuple[list[Pair], int]:
        """Gates that take `word` through `levels` from last to first, and the word reached."""
        gates: list[Pair] = []
        for level in reversed(levels):
            neighbours = self.applied(np.array([word], np.uint64))[:, 0]
            layer = int(among(neighbours, level).argmax())
            gates += self.layers[layer]
            word = int(neighbours[layer])
        return gates, word


def _matchings(arcs: Sequence[Pair]) -> Iterator[tuple[Pair, ...]]:
    yield ()
    for index, arc in enumerate(arcs):
        rest = [other for other in arcs[index + 1 :] if not set(arc) & set(other)]
        yield from ((arc, *more) for more in _matchings(rest))


class DepthTable:
    """The matrices of each exact depth, as far as `limit` words can be generated in one step."""

    def __init__(self, topology: Topology, limit: int) -> None:
        self.moves = Layers(topology)
        self.levels = [np.array([pack([1 << i for i in range(self.moves.n)])], np.uint64)]
        while 0 < len(self.levels[-1]) * len(self.moves.layers) <= limit:
            checkpoint()
            found = distinct(self.moves.applied(self.levels[-1]))
            for known in self.levels[-2:]:
                found = found[~among(found, known)]
            self.levels.append(found)

    def reduction(self, word: int) -> list[Pair] | None:
        """Gates of least depth that take `word` to the identity, or None if it is out of reach."""
        for depth, level in enumerate(self.levels):
            if among(np.array([word], np.uint64), level)[0]:
                return self.moves.way_down(word, self.levels[:depth])[0]
        return None


@lru_cache(maxsize=4)
def partial_table(topology: Topology, limit: int) -> DepthTable:
    """The shallow matrices of a device. These tables are large, so few are kept."""
    return DepthTable(topology, limit)


class Found(NamedTuple):
    """The circuit, if one was found, and a depth that is proven to be needed."""

    circuit: Circuit | None
    proven_bound: int


def search_small(
    matrix: BitMatrix,
    topology: Topology,
    effort: Effort,
    below: int,
    allow_permutation: bool = False,
) -> Found:
    """Look for a circuit of depth less than `below` on a connected device of 2 to 8 wires."""
    n = matrix.num_qubits
    order = None if topology.is_complete else hamiltonian_path(topology)
    device = topology.induced(order) if order else topology
    target = matrix.restricted(order) if order else matrix
    table = partial_table(device, SMALL_TABLE_WORDS[effort])
    cost = _label_cost(n) if order else _distance_cost(device)
    moves, radius = table.moves, len(table.levels) - 1
    width = max(SMALL_BEAM_WORDS[effort] // len(moves.layers), 2)

    patterns = np.array(list(permutations(range(n))) if allow_permutation else [range(n)])
    starts = _packed(target, patterns)
    ranked = starts.argsort()
    words, duals = starts[ranked], _packed(target.inverse().transpose(), patterns)[ranked]
    levels: list[Words] = []
    proven, exhaustive = 0, True
    while len(words):
        for depth, known in enumerate(table.levels[: below - len(levels)]):
            if (hits := words[among(words, known)]).size:
                word = int(hits[np.bitwise_count(hits).argmin()])
                backwards, start = moves.way_down(word, levels)
                gates = moves.way_down(word, table.levels[:depth])[0][::-1] + backwards
                outputs = inverse_permutation(patterns[int((starts == start).argmax())].tolist())
                circuit = Circuit.from_cnots(n, gates, outputs).on_wires(order or range(n), n)
                return Found(circuit, len(levels) + depth if exhaustive else proven)
        if exhaustive:
            proven = min(len(levels) + radius + 1, below)
        if len(levels) + radius + 1 >= below:
            break
        if len(words) > width:
            checkpoint()
            exhaustive = False
            kept = least_places(cost(words, duals), width)
            words, duals = words[kept], duals[kept]
        levels.append(words)
        words, duals = _children(moves, words, duals, levels[-2:])
    return Found(None, proven)


def _children(
    moves: Layers, words: Words, duals: Words, known: Sequence[Words]
) -> tuple[Words, Words]:
    """The new words after one more layer, in rising order, and their inverse transposes."""
    children = moves.applied(words).ravel()
    checkpoint()
    order = children.argsort()
    children = children[order]
    checkpoint()
    is_new = np.append(True, children[1:] != children[:-1])
    for level in known:
        is_new[children.searchsorted(level[among(level, children)])] = False
    return children[is_new], moves.applied(duals, reverse_gates=True).ravel()[order[is_new]]


def _packed(matrix: BitMatrix, patterns: NDArray[np.intp]) -> Words:
    rows = np.array(matrix.rows, np.uint64)[patterns]
    shifts = 8 * np.arange(matrix.num_rows, dtype=np.uint64)
    words: Words = (rows << shifts).sum(axis=1, dtype=np.uint64)
    return words


def _label_cost(n: int) -> Callable[[Words, Words], NDArray[np.int64]]:
    """The squared distance of both sets of labels from their places."""

    def cost(words: Words, duals: Words) -> NDArray[np.int64]:
        both = np.concatenate([words, duals]).astype("<u8")
        rows = both.view(np.uint8).reshape(-1, 8).T[:n].copy()
        total = np.zeros(len(both), np.int16)
        for wire in reversed(range(n)):
            lowest = rows[wire] & -rows[wire]
            rows[:wire] ^= rows[wire] * (rows[:wire] & lowest > 0)
            total += (np.bitwise_count(lowest - np.uint8(1)).view(np.int8) - np.int8(wire)) ** 2
        result: NDArray[np.int64] = total.reshape(2, -1).sum(axis=0, dtype=np.int64)
        return result

    return cost


def _distance_cost(device: Topology) -> Callable[[Words, Words], NDArray[np.int64]]:
    """The entries of the matrix and its inverse that are wrong, by how far each has to travel."""
    n = device.num_qubits
    identity = np.uint64(pack([1 << wire for wire in range(n)]))
    cells: dict[int, int] = {}
    for wire in range(n):
        for distance, shell in enumerate(device.shells(1 << wire)):
            weight = max(distance, 1)
            cells[weight] = cells.get(weight, 0) | shell << 8 * wire

    def cost(words: Words, duals: Words) -> NDArray[np.int64]:
        total = np.zeros(len(words), np.int64)
        for wrong in (words ^ identity, duals ^ identity):
            for weight, mask in cells.items():
                total += np.bitwise_count(wrong & np.uint64(mask)) * np.int64(weight)
        return total

    return cost
