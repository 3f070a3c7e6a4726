"""Ladders, grids and fully connected blocks that span a graph, however its qubits are numbered.

They are found by `embedding`, which looks for any graph inside another by bounded backtracking.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import le

from refsynth.device.regions import distances_from
from refsynth.gf2.rows import lowest_bit, set_bits
from refsynth.model import Topology

STEPS = 2_000
"""The work spent on one lattice, beyond a few steps for each qubit."""


def embedding(pattern: Sequence[int], masks: Sequence[int], steps: int) -> list[int] | None:
    """A wire for each qubit, such that every edge of `pattern` is one of `masks`.

    Both list each vertex's neighbours as a mask. None means that `steps` did not find one.
    """
    n = len(pattern)
    if all(a & b == a for a, b in zip(pattern, masks, strict=False)):
        return list(range(n))
    order, image = _placing_order(pattern), [0] * n
    free, waiting = (1 << len(masks)) - 1, (1 << n) - 1

    def candidates(qubit: int) -> list[int]:
        """The places with the fewest free neighbours come last, and are tried first."""
        places, need = free, (pattern[qubit] & waiting).bit_count()
        for placed in set_bits(pattern[qubit] & ~waiting):
            places &= masks[image[placed]]
        room = (((masks[place] & free).bit_count(), place) for place in set_bits(places))
        return [place for count, place in sorted(room, reverse=True) if count >= need]

    choices = [candidates(0)]
    for _ in range(steps):
        if choices[-1]:
            qubit = order[len(choices) - 1]
            image[qubit] = choices[-1].pop()
            free, waiting = free ^ 1 << image[qubit], waiting ^ 1 << qubit
            if not waiting:
                return image
            choices.append(candidates(order[len(choices)]))
        else:
            choices.pop()
            if not choices:
                break
            qubit = order[len(choices) - 1]
            free, waiting = free ^ 1 << image[qubit], waiting ^ 1 << qubit
    return None


def _placing_order(masks: Sequence[int]) -> list[int]:
    """Part by part, always a qubit with the most neighbours placed, so a wrong turn shows soon."""
    order, left = [], (1 << len(masks)) - 1
    while left:
        distance, border = distances_from(masks, left & -left), Counter([lowest_bit(left)])
        while border:
            *_, qubit = min((-count, distance[q], q) for q, count in border.items())
            del border[qubit]
            order.append(qubit)
            left ^= 1 << qubit
            border.update(set_bits(masks[qubit] & left))
    return order


def lattices_in(device: Topology) -> Iterator[tuple[Topology, Sequence[int]]]:
    """Each lattice that was found, with the qubit of the device that stands for each of its own."""
    n = device.num_qubits
    if device.kind != "graph" or device.is_complete:
        yield Topology.full(n) if device.is_complete else device, range(n)
        return
    own = _degrees(masks := device.neighbour_masks)
    for lattice in _likely_lattices(n, sum(own) // 2):
        possible = all(map(le, _degrees(lattice.neighbour_masks), own))
        if possible and (image := embedding(lattice.neighbour_masks, masks, STEPS + 8 * n)):
            yield lattice, image


def _degrees(masks: Sequence[int]) -> list[int]:
    return sorted(mask.bit_count() for mask in masks)


def _likely_lattices(n: int, edges: int) -> Iterator[Topology]:
    """The narrow ladders, the grids, any ladder with just this many edges, and blocks."""
    for width in range(2, n):
        rungs, short = divmod(n, width)
        plain = 2 * n - width - rungs - bool(short)
        crossed = plain + 2 * (rungs - 1) * (width - 1) + max(2 * short - 1, 0)
        for diagonals, count in ((True, crossed), (False, plain)):
            grid = not short and width <= rungs
            if count <= edges and (width <= 4 or grid or (short and count == edges)):
                yield Topology.ladder(n, width, diagonals)

    def block_edges(p: int) -> int:
        m, short = divmod(n, p)
        return (m * p * (p - 1) + short * (short - 1)) // 2 + (m - 1) * p * p + p * short

    largest = [p for p in range(3, n // 2 + 1) if block_edges(p) <= edges][-1:]
    for p in dict.fromkeys([*largest, *(p for p in (4, 3) if 2 * p <= n)]):
        yield Topology.blocks(n, p)
