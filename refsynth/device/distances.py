"""The distances between all the wires of a device, and layouts that keep partners close."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.device.regions import distances_from
from refsynth.model import Pair, Topology

Ints: TypeAlias = NDArray[np.int64]


@lru_cache(maxsize=8)
def distance_table(device: Topology) -> Ints:
    """Entry [a, b] counts the edges of a shortest path in a connected device. Do not change it."""
    masks = device.neighbour_masks
    return np.array([distances_from(masks, 1 << w) for w in range(device.num_qubits)], np.int64)


def path_costs(device: Topology, costs: Mapping[Pair, int]) -> Ints:
    """Entry [a, b] is the least sum of `costs` along a path, or huge if there is none."""
    n = device.num_qubits
    table = (1 - np.eye(n, dtype=np.int64)) << 61
    for a, b in device.edges:
        table[a, b] = table[b, a] = costs[a, b]
    for middle in range(n):
        np.minimum(table, table[:, middle, None] + table[middle], out=table)
    return table


def annealed_layouts(
    weights: Ints,
    costs: Ints,
    count: int,
    sweeps: int,
    random: np.random.RandomState,
    before_sweep: Callable[[], None] = lambda: None,
) -> Ints:
    """[qubit, layout]: wires with a low sum of `weights[q, r]` x `costs[wire of q, wire of r]`.

    Both tables are symmetric, W x W and zero on the diagonal. Each qubit in turn changes places
    with the best of all others, as judged through a noise that dies away. The floats hold whole
    numbers only, so their sums are exact.
    """
    wires, column = len(costs), np.arange(count)
    pull, price = weights.astype(np.float64), costs.astype(np.float64)
    place = np.array([random.permutation(wires) for _ in range(count)], np.int64).T.copy()
    first, second = np.nonzero(weights)
    active, starts = np.unique(first, return_index=True)
    strengths = pull[first, second][:, None]
    partners = [np.flatnonzero(row) for row in weights]
    hottest = int(weights.sum()) * int(costs.sum()) // (max(len(active), 1) * wires * wires)
    own = np.zeros((wires, count))
    for sweep in range(sweeps if len(active) else 0):
        before_sweep()
        heat = 1 + hottest * (sweeps - 1 - sweep) ** 2 // sweeps**2
        noise = random.randint(64, size=(wires + len(active), count)) * heat / 64
        for turn, qubit in enumerate(random.permutation(active).tolist()):
            own[active] = np.add.reduceat(
                price.take(place[first] * wires + place[second]) * strengths, starts
            )
            near, to_here = partners[qubit], price.take(place * wires + place[qubit])
            to_there = price.take(place + wires * place[near][:, None]).reshape(len(near), -1)
            change = (pull[qubit, near] @ to_there).reshape(wires, count) + pull @ to_here - own
            change[near] += 2 * pull[qubit, near][:, None] * to_here[near]
            other = (change + noise[turn : turn + wires]).argmin(axis=0)
            place[qubit], place[other, column] = place[other, column], place[qubit].copy()
    return place
