"""Up to 8 wires on any device: a beam over whole layers, which ends in a table of exact depths.

As long as the beam holds every state that it reaches, the search is exhaustive and proves a bound.
"""

from collections.abc import Callable
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from refsynth.device.path import hamiltonian_path
from refsynth.gf2 import BitMatrix
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Circuit, Effort, Topology
from refsynth.search.beams import least_places
from refsynth.search.effort import SMALL_BEAM_WORDS, SMALL_TABLE_WORDS
from refsynth.search.small.packed import Words, among, distinct, pack, partial_table, whole_table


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
    table = whole_table(device) if n <= 4 else partial_table(device, SMALL_TABLE_WORDS[effort])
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
            exhaustive = False
            kept = least_places(cost(words, duals), width)
            words, duals = words[kept], duals[kept]
        levels.append(words)
        children = moves.applied(words).ravel()
        child_duals = moves.applied(duals, reverse_gates=True).ravel()
        words = distinct(children)
        duals = np.empty_like(words)
        ranked = children.argsort()
        duals[words.searchsorted(children[ranked])] = child_duals[ranked]
        fresh = ~np.logical_or.reduce([among(words, level) for level in levels[-2:]])
        words, duals = words[fresh], duals[fresh]
    return Found(None, proven)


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
