"""The breadth-first searches of section 4.1, which make the tables of Problems 1, 3 and 4.

The gates of a local graph permute numbered states, as `Moves` lists in numpy arrays. Every layer is
its own inverse, so a search that starts from the solved state and reaches an instance through a
layer has found the first layer of an optimal box for it.
"""

from array import array
from collections.abc import Callable, Iterator
from math import prod
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.model import Pair
from refsynth.synth.blocks.local_graph import LocalGraph, layers_of
from refsynth.synth.blocks.problems import (
    Problem,
    completions,
    instance_count,
    instance_number,
    subspace_count,
    subspace_rows,
)
from refsynth.synth.blocks.table import NO_INSTANCE, BoxTable

Numbers: TypeAlias = NDArray[np.int32]

_ONES = np.array([mask.bit_count() for mask in range(256)], dtype=np.int32)
_UNREACHED = 1 << 30
_PENDING_PER_EXPANDED = 12
"""How much smaller a level must be than what is pending. It decides among boxes of equal depth."""


class Moves:
    """The layers of a graph, and row g of `permutations`: the image of each state under gate g.

    Gate 0 does nothing, and pads the rows of `gates`, which list the gates of each layer.
    """

    def __init__(self, graph: LocalGraph, images: dict[Pair, Numbers], states: int) -> None:
        self.layers = layers_of(graph)
        self.permutations = np.stack([np.arange(states, dtype=np.int32), *images.values()])
        row_of = {gate: row for row, gate in enumerate(images, 1)}
        self.gates = np.zeros((len(self.layers), max(graph.wires // 2, 1)), dtype=np.int32)
        for index, layer in enumerate(self.layers):
            self.gates[index, : len(layer)] = [row_of[gate] for gate in layer]
        touched = [sum(1 << c | 1 << t for c, t in layer) for layer in self.layers]
        self.touched = np.array(touched, dtype=np.uint8)

    def images(self, states: Numbers) -> Iterator[tuple[int, Numbers]]:
        """Each layer that is not empty, with the images of `states` under it."""
        stack = [states]
        for index, layer in enumerate(self.layers[1:], 1):
            last = self.permutations[self.gates[index, len(layer) - 1]]
            stack[len(layer) :] = [last.take(stack[len(layer) - 1])]
            yield index, stack[-1]

    def price(self, layer: int | Numbers, busy: NDArray[np.uint8]) -> Numbers:
        """What it costs to put a layer before a box that uses the wires in the mask `busy`.

        Among equally deep boxes, one with few gates that frees its wires early overlaps best with
        its neighbours, so a layer pays for its own wires and for those that it keeps waiting.
        """
        own = self.touched[layer]
        return np.asarray(_ONES[own] + _ONES[busy | own], dtype=np.int32)


def subspace_moves(graph: LocalGraph, dimension: int) -> Moves:
    """The action on the subspaces of one dimension."""
    rows, images = _echelon_forms(graph.wires, dimension), {}
    for control, target in graph.arcs:
        moved = rows.copy()
        moved[target] ^= moved[control]
        images[control, target] = subspace_numbers(moved, dimension)
    return Moves(graph, images, rows.shape[1])


def matrix_moves(graph: LocalGraph) -> Moves:
    """The action on all square matrices on one block."""
    p = graph.upper
    states = np.arange(1 << p * p, dtype=np.int32)
    images = {(c, t): states ^ (states >> p * c & (1 << p) - 1) << p * t for c, t in graph.arcs}
    return Moves(graph, images, len(states))


def subspace_numbers(rows: NDArray[np.uint8], dimension: int) -> Numbers:
    """`subspace_number` of many matrices at once. `rows[i]` holds row i of each."""
    count = rows.shape[1]
    numbers, rank = np.zeros(count, dtype=np.int32), np.zeros(count, dtype=np.uint8)
    basis = np.zeros((dimension, count), dtype=np.uint8)
    tags = np.zeros_like(basis)
    for row, after in zip(rows, completions(len(rows), dimension)[1:], strict=True):
        rest, tag = row.copy(), np.zeros_like(row)
        for vector, its_tag in zip(basis, tags, strict=True):
            hit = rest ^ vector < rest
            rest ^= vector * hit
            tag ^= its_tag * hit
        new, unit = rest != 0, np.uint8(1) << rank
        numbers += np.where(new, unit, tag) * np.array(after, dtype=np.int32)[rank]
        for k in range(dimension):
            slot = new & (rank == k)
            basis[k] |= rest * slot
            tags[k] |= (tag | unit) * slot
        rank += new
    return numbers


def _echelon_forms(wires: int, dimension: int) -> NDArray[np.uint8]:
    """`subspace_rows` of every number at once."""
    counts = completions(wires, dimension)
    numbers = np.arange(counts[0][0])
    rank, rows = np.zeros_like(numbers), []
    for after in counts[1:]:
        each = np.array(after)[rank]
        row = np.where(numbers >= each << rank, 1 << rank, numbers // np.maximum(each, 1))
        numbers, rank = numbers - row * each, rank + (row >> rank)
        rows.append(row)
    return np.array(rows, dtype=np.uint8)


def search_table(
    problem: Problem, graph: LocalGraph, report: Callable[[int, int], None]
) -> BoxTable:
    """The table of Problem 1 or 3. `report` hears how many instances of how many are done."""
    p, count = graph.upper, instance_count(problem, graph)
    moves = matrix_moves(graph) if problem == 3 else subspace_moves(graph, p)
    total = prod((1 << p) - (1 << k) for k in range(p)) if problem == 3 else count
    depths = np.full(count, NO_INSTANCE, dtype=np.uint8)
    first = np.zeros(count, dtype=np.uint16)
    busy = np.zeros(count, dtype=np.uint8)
    # The price of the best box so far. It is -1 for a state of an earlier level.
    prices = np.full(count, _UNREACHED, dtype=np.int32)
    prices[instance_number(problem, graph, [1 << w for w in range(p)] + [0] * graph.lower)] = 0
    done = depth = 0
    while len(level := np.flatnonzero((prices >= 0) & (prices < _UNREACHED)).astype(np.int32)):
        depths[level], paid, used = depth, prices[level], busy[level]
        prices[level], done, depth = -1, done + len(level), depth + 1
        report(done, total)
        for layer, reached in moves.images(level) if done < total else ():
            fresh = np.flatnonzero(prices.take(reached) > paid)
            price = paid[fresh] + moves.price(layer, used[fresh])
            cheaper = price < prices[reached[fresh]]
            states = reached[fresh[cheaper]]
            prices[states], first[states] = price[cheaper], layer
            busy[states] = used[fresh[cheaper]] | moves.touched[layer]
    return BoxTable(problem, graph, depths.tobytes(), array("H", first.tobytes()))


def separation_table(graph: LocalGraph, report: Callable[[int, int], None]) -> BoxTable:
    """The table of Problem 4 on up to 6 wires, over pairs of complementary subspaces.

    `report` hears how many instances of how many are done.
    """
    spaces, layers = subspace_count(graph.wires, graph.upper), layers_of(graph)
    left, right = _layer_images(graph, graph.upper) * spaces, _layer_images(graph, graph.lower)
    shared = _members(graph.wires, graph.upper)[:, None] & _members(graph.wires, graph.lower)
    pending = np.flatnonzero(shared == 1)
    depths = np.full(spaces * spaces, NO_INSTANCE, dtype=np.uint8)
    first = np.zeros(spaces * spaces, dtype=np.uint16)
    depths[instance_number(4, graph, [1 << wire for wire in range(graph.wires)])] = 0
    total, depth = len(pending), 0
    while len(pending := pending[depths[pending] == NO_INSTANCE]):
        report(total - len(pending), total)
        level = np.flatnonzero(depths == depth)
        # A small level is expanded. Beside a large one it is quicker to let each pending state
        # look for a way into it, and stop at the first.
        outwards = _PENDING_PER_EXPANDED * len(level) < len(pending)
        a, b = np.divmod(level if outwards else pending, spaces)
        for layer in sorted(range(1, len(layers)), key=lambda index: len(layers[index])):
            images = left[layer].take(a) + right[layer].take(b)
            hit = depths.take(images) == (NO_INSTANCE if outwards else depth)
            found = images[hit] if outwards else a[hit] * spaces + b[hit]
            depths[found], first[found] = depth + 1, layer
            if len(found) and not outwards:
                a, b = a[~hit], b[~hit]
        depth += 1
    report(total, total)
    return BoxTable(4, graph, depths.tobytes(), array("H", first.tobytes()))


def _layer_images(graph: LocalGraph, dimension: int) -> Numbers:
    moves = subspace_moves(graph, dimension)
    every = moves.permutations[0]
    return np.stack([every, *(images for _, images in moves.images(every))])


def _members(wires: int, dimension: int) -> NDArray[np.uint64]:
    """For each subspace, the mask of its vectors."""
    masks = []
    for number in range(subspace_count(wires, dimension)):
        rows = subspace_rows(number, wires, dimension)
        sums = (
            sum(((r & c).bit_count() & 1) << i for i, r in enumerate(rows))
            for c in range(1 << dimension)
        )
        masks.append(sum(1 << vector for vector in sums))
    return np.array(masks, dtype=np.uint64)
