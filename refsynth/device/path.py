"""Hamiltonian paths, along which any method for a line runs on a richer device."""

import random
from collections.abc import Sequence
from functools import lru_cache

from refsynth.device.regions import distances_from, remote_qubit, stays_connected
from refsynth.gf2.rows import set_bits
from refsynth.model import Topology

SEARCH_STEPS = 12_000
"""The work of the depth-first search, beyond a few steps for each qubit."""
ROTATIONS = 400
"""The work of the search by rotations, for each qubit."""
_MOST_ROTATIONS = 200_000
_MOST_STARTS = 12
"""The qubits among which the depth-first search shares its work."""
_CHANCE_TO_CHANGE_ENDS = 0.05
_CHANCE_TO_DRAW_BACK = 0.4


@lru_cache(maxsize=64)
def hamiltonian_path(topology: Topology) -> tuple[int, ...] | None:
    """A path through every qubit, or None if a bounded search finds none."""
    n, width = topology.num_qubits, topology.width
    if topology.kind in ("ladder", "grid"):
        rungs = [range(start, min(start + width, n)) for start in range(0, n, width)]
        # The last rung may be short, so the snake enters it at place 0.
        forwards = [(len(rungs) - index) % 2 for index in range(len(rungs))]
        return tuple(q for r, f in zip(rungs, forwards, strict=True) for q in (r if f else r[::-1]))
    masks = topology.neighbour_masks
    if topology.kind != "graph" or all(masks[q] >> q + 1 & 1 for q in range(n - 1)):
        return tuple(range(n))
    if len(topology.components()) > 1 or not (starts := _possible_starts(masks)):
        return None
    starts = starts[:_MOST_STARTS]
    for start in starts:
        if path := _depth_first(masks, start, 4 * n + SEARCH_STEPS // len(starts)):
            return path
    path = long_path(topology)
    return path if len(path) == n else None


@lru_cache(maxsize=64)
def long_path(topology: Topology, seed: int = 0) -> tuple[int, ...]:
    """A long path in a connected graph, by a random walk among paths (Pósa, 1976).

    An end steps to a neighbour. If that is on the path already, the loop so closed is opened next
    to it, which gives a new end. Now and then the end draws back, to leave a blind alley.
    """
    n, rng = topology.num_qubits, random.Random(seed)
    neighbours = [topology.neighbours(qubit) for qubit in range(n)]
    path = [remote_qubit(topology.neighbour_masks)]
    taken, best = {path[0]}, tuple(path)
    for _ in range(min(ROTATIONS * n, _MOST_ROTATIONS)):
        if len(best) == n:
            break
        near, chance = neighbours[path[-1]], rng.random()
        step = near[int(rng.random() * len(near))]
        if chance < _CHANCE_TO_CHANGE_ENDS:
            path.reverse()
        elif step not in taken:
            path.append(step)
            taken.add(step)
            if len(path) > len(best):
                best = tuple(path)
        elif step != path[-2]:
            after = path.index(step) + 1
            path[after:] = reversed(path[after:])
        elif chance < _CHANCE_TO_DRAW_BACK:
            taken.remove(path.pop())
    return best


def _possible_starts(masks: Sequence[int]) -> list[int]:
    """The qubits from which to search, likeliest first. A path can start at one of them, if at all:
    it ends at every leaf, and alternates between the two sides of a bipartite graph."""
    distance = distances_from(masks, 1 << remote_qubit(masks))
    qubits = sorted(range(len(masks)), key=lambda q: (masks[q].bit_count(), -distance[q]))
    leaves = [qubit for qubit in qubits if masks[qubit].bit_count() == 1]
    if all((distance[a] ^ distance[b]) & 1 for a in qubits for b in set_bits(masks[a])):
        excess = 2 * sum(d & 1 for d in distance) - len(masks)
        if abs(excess) > 1:
            return []
        qubits = [qubit for qubit in qubits if not excess or distance[qubit] & 1 == (excess > 0)]
    if len(leaves) > 2 or not set(leaves) <= set(qubits):
        return []
    return leaves or qubits


def _depth_first(masks: Sequence[int], start: int, steps: int) -> tuple[int, ...] | None:
    """Warnsdorff's rule, with backtracking: go where there are the fewest ways onward."""
    distance, left = distances_from(masks, 1 << start), (1 << len(masks)) - 1
    path: list[int] = []
    choices = [[start]]
    for _ in range(steps):
        if not choices[-1]:
            if not path:
                break
            left ^= 1 << path.pop()
            choices.pop()
        elif stays_connected(masks, left, 1 << (qubit := choices[-1].pop())):
            path.append(qubit)
            left ^= 1 << qubit
            if not left:
                return tuple(path)
            onward = [
                ((masks[q] & left).bit_count(), distance[q], q)
                for q in set_bits(masks[qubit] & left)
            ]
            choices.append([q for _, _, q in sorted(onward, reverse=True)])
    return None
