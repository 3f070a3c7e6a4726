"""The search for the table of Problem 2.

A state is a pair of subspaces, one for each half of the columns. For p = 4 there are 13 billion,
too many for the breadth-first search of section 4.1. But at an instance the second subspace is
that of the upper block, so a path of D layers from the solved state to an instance passes, after t
layers, only through pairs whose second subspace has Problem 1 depth at most D - t. Searching those
alone, for D = 1, 2, 3..., loses nothing. Once depth D - 1 is exhausted, any box of depth D is
optimal, so a narrow search is tried first, and spares the exhaustive one at the last depth.
"""

from array import array
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from refsynth.synth.blocks.generate import Moves, Numbers, subspace_moves, subspace_numbers
from refsynth.synth.blocks.table import NO_INSTANCE, BoxTable

_NARROW_WIDTHS = (1 << 17, 1 << 19)
"""The most states in a level of the narrow searches."""
_LEAST_SHARE = 4
"""The states that a narrow search keeps for each second subspace, however many of those it has."""
_SCRAMBLING_FACTOR, _SCRAMBLING_MODULUS = 40_503, 65_521
_PRICE_WEIGHT = 8_192
"""A narrow search keeps the states with the least sum of this times their price, and their
scrambled number. The shipped tables were made with these values."""

_NONE = np.iinfo(np.int64).max


class _States(NamedTuple):
    """First subspaces, each with the layer and the state of the level before that lead to it."""

    first: Numbers
    layer: Numbers
    parent: Numbers
    price: Numbers
    busy: NDArray[np.uint8]


class _Level(NamedTuple):
    """States in groups: `sizes[g]` of them in a row have the second subspace `second[g]`."""

    second: Numbers
    sizes: Numbers
    states: _States


def exchange_table(clearing: BoxTable, report: Callable[[int, int], None]) -> BoxTable:
    """The table of Problem 2 on the graph of a Problem 1 table."""
    graph, p = clearing.graph, clearing.graph.upper
    moves, distance = subspace_moves(graph, p), np.frombuffer(clearing.depths, dtype=np.uint8)
    count = 1 << p * p
    numbers = np.arange(count)
    rows = [numbers >> p * i & (1 << p) - 1 for i in range(p)]
    rows += [np.full(count, 1 << i) for i in range(p)]
    subspace = subspace_numbers(np.array(rows, dtype=np.uint8), p)
    instance = np.zeros(len(distance), dtype=np.int32)
    instance[subspace] = numbers
    depths = np.full(count, NO_INSTANCE, dtype=np.uint8)
    depth = int(distance[0]) - 1
    planes = np.zeros((depth, count), dtype=np.uint16)
    while NO_INSTANCE in depths:
        depth += 1
        planes = np.vstack([planes, np.zeros((1, count), dtype=np.uint16)])
        for width in (*_NARROW_WIDTHS, None):
            report(int((depths != NO_INSTANCE).sum()), count)
            reached, boxes, exhaustive = _sweep(moves, distance, depth, width)
            new = depths[instance[reached]] == NO_INSTANCE
            depths[instance[reached[new]]], planes[:, instance[reached[new]]] = depth, boxes[:, new]
            # A first layer inside the blocks turns one instance into another.
            for layer, images in moves.images(subspace):
                if all((c < p) == (t < p) for c, t in moves.layers[layer]):
                    new = (depths == NO_INSTANCE) & (depths[instance[images]] == depth - 1)
                    depths[new], planes[0, new] = depth, layer
                    planes[1:, new] = planes[:-1, instance[images[new]]]
            if exhaustive or NO_INSTANCE not in depths:
                break
    report(count, count)
    return BoxTable(2, graph, depths.tobytes(), array("H", planes.tobytes()))


def _sweep(
    moves: Moves, distance: NDArray[np.uint8], depth: int, width: int | None
) -> tuple[Numbers, Numbers, bool]:
    """The instances that `depth` layers reach, their boxes, and whether no state was dropped."""
    zero, top = np.zeros(1, dtype=np.int32), np.flatnonzero(distance == 0).astype(np.int32)
    level = _Level(zero, zero + 1, _States(top, zero, zero, zero, zero.astype(np.uint8)))
    history, exhaustive = [], True
    for left in reversed(range(depth)):
        level, whole = _advance(moves, level, distance <= left, width if left else None)
        history.append((level.states.layer, level.states.parent))
        exhaustive &= whole
    places, boxes = np.arange(len(level.states.first), dtype=np.int32), []
    for layer, parent in reversed(history):
        boxes.append(layer[places])
        places = parent[places]
    return level.states.first, np.array(boxes), exhaustive


def _advance(
    moves: Moves, level: _Level, allowed: NDArray[np.bool_], width: int | None
) -> tuple[_Level, bool]:
    """The next level, made one second subspace at a time, and whether it fitted the width."""
    steps = []
    for layer, images in moves.images(level.second):
        groups = np.flatnonzero(allowed[images]).astype(np.int32)
        steps.append(np.stack([images[groups], groups, np.full_like(groups, layer)]))
    second, groups, layers = np.concatenate(steps, axis=1)
    order = np.argsort(second, kind="stable")
    targets, starts = np.unique(second[order], return_index=True)
    share = None if width is None else max(width // len(targets), _LEAST_SHARE)
    offsets = np.cumsum(level.sizes) - level.sizes
    cheapest = np.full(len(allowed), _NONE)
    parts, whole = [], True
    for chosen in np.split(order, starts[1:]):
        sizes = level.sizes[groups[chosen]]
        begins = offsets[groups[chosen]] - (np.cumsum(sizes) - sizes)
        parent = (np.repeat(begins, sizes) + np.arange(sizes.sum())).astype(np.int32)
        part = _distinct(moves, level.states, parent, np.repeat(layers[chosen], sizes), cheapest)
        if share is not None and len(part.first) > share:
            scrambled = part.first.astype(np.int64) * _SCRAMBLING_FACTOR % _SCRAMBLING_MODULUS
            kept = np.argsort(part.price * _PRICE_WEIGHT + scrambled, kind="stable")[:share]
            part, whole = _States._make(field[kept] for field in part), False
        parts.append(part)
    states = _States(*map(np.concatenate, zip(*parts, strict=True)))
    return _Level(targets, np.array([len(p.first) for p in parts], dtype=np.int32), states), whole


def _distinct(
    moves: Moves, old: _States, parent: Numbers, layer: Numbers, cheapest: NDArray[np.int64]
) -> _States:
    """The states that each `layer` makes of its `parent`, each once and at its lowest price."""
    first, flat = old.first.take(parent), moves.permutations.ravel()
    for column in moves.gates.T * len(cheapest):
        first = flat.take(column.take(layer) + first)
    busy = old.busy.take(parent)
    price = old.price.take(parent) + moves.price(layer, busy)
    keys = price.astype(np.int64) << 32 | np.arange(len(first))
    np.minimum.at(cheapest, first, keys)
    kept = np.flatnonzero(cheapest.take(first) == keys)
    cheapest[first[kept]] = _NONE
    layer = layer[kept]
    return _States(first[kept], layer, parent[kept], price[kept], busy[kept] | moves.touched[layer])
