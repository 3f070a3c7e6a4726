"""Cut ranks on any graph.

If no edge crosses two cuts of a family, the gates across them add up. If each of those gates uses
one of a few wires, only that many fit in a layer. On a line this is the wire between two cuts.

The cuts are those along a line, the rows and columns of a grid, the distance levels of any other
graph, and those round a wire that splits it. Up to 8 wires, all cuts are tried.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import accumulate
from operator import or_
from typing import NamedTuple

from refsynth.bounds.cut_rank import crossing, crossings
from refsynth.errors import listed
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import lowest_bit, set_bits
from refsynth.model import Topology
from refsynth.model.problem import Bound, BoundWitness, Metric, Problem

EVERY_CUT_UP_TO = 8
EVERY_HUB_UP_TO = 64
"""Limits on the time that the search for cuts takes. They are not fitted."""


class Family(NamedTuple):
    """`gates` gates cross the `cuts`. Each uses a wire of the mask `cover`, unless that is 0."""

    gates: int
    cuts: tuple[int, ...]
    cover: int = 0

    def bound(self, metric: Metric) -> int:
        """The depth, or size, that follows."""
        if metric == "size":
            return self.gates
        return -(-self.gates // self.cover.bit_count()) if self.cover else 0


def cut_bounds(problem: Problem) -> list[Bound]:
    """The best bounds on depth and size among the cuts that we try."""
    families = [Family(0, ()), *_families(problem)]
    deep = max(families, key=lambda family: family.bound("depth"))
    large = max(families, key=lambda family: family.gates)
    wires = tuple(set_bits(deep.cover))
    busy = f"{_crossed(deep)}, and each uses one of the wires {listed(wires)}"
    if len(wires) <= 1:
        busy = f"{_crossed(deep)}, all on wire {wires[0]}" if wires else "no cut has to be crossed"
    deep_witness = BoundWitness("cuts", wires, deep.cuts)
    large_witness = BoundWitness("cuts", (), large.cuts)
    return [
        Bound("cut rank", "depth", deep.bound("depth"), "this", busy, deep_witness),
        Bound("cut rank", "size", large.gates, "this", _crossed(large), large_witness),
    ]


def _crossed(family: Family) -> str:
    cuts = "a cut" if len(family.cuts) == 1 else f"{len(family.cuts)} cuts"
    return f"block ranks force {family.gates} gate{'s' * (family.gates != 1)} across {cuts}"


def sweeps(device: Topology) -> Iterator[list[int]]:
    """Splits of a connected part into levels, as masks. No edge skips a level."""
    n, width = device.num_qubits, device.width
    if device.is_complete:
        return
    if device.kind == "graph":
        for part in device.components():
            for _ in range(2 * (len(part) > 1)):
                levels = device.shells(1 << part[0])
                yield levels
                part = [lowest_bit(levels[-1])]
        return
    yield [(1 << min(start + width, n)) - (1 << start) for start in range(0, n, width)]
    if device.kind != "blocks" and width > 1:
        yield [sum(1 << wire for wire in range(first, n, width)) for first in range(min(width, n))]


def families_of_sweep(levels: Sequence[int], counts: Sequence[int]) -> Iterator[Family]:
    """`counts[i]` gates cross between the first i levels and the others."""
    before = [0, *accumulate(levels, or_)]
    yield Family(sum(counts), tuple(cut for cut, c in zip(before, counts, strict=True) if c))
    for i, level in enumerate(levels):
        if gates := counts[i] + counts[i + 1]:
            yield Family(gates, (before[i], before[i + 1]), level)


def _families(problem: Problem) -> Iterator[Family]:
    target, device, own = problem.target, problem.topology, (1 << problem.n) - 1
    for levels in sweeps(device):
        order = [wire for level in levels for wire in set_bits(level & own)]
        if len(order) > 1:
            counts = crossings(target, order)
            ends = [0, *accumulate((level & own).bit_count() for level in levels)]
            yield from families_of_sweep(levels, [counts[end] for end in ends])
    if problem.width <= EVERY_CUT_UP_TO:
        everything = (1 << problem.width) - 1
        for side in range(1, 1 << problem.width >> 1):
            rims = (_rim(device, side), _rim(device, everything ^ side))
            yield Family(crossing(target, side), (side,), min(rims, key=int.bit_count))
    elif isinstance(target, BitMatrix) and target.rows and _is_sparse(target):
        # A wire that gives up its own value and receives another's needs up to three gates.
        wire = max(range(problem.n), key=lambda w: (not target[w, w], target.rows[w] != 1 << w))
        yield Family(crossing(target, 1 << wire), (1 << wire,), 1 << wire)
    if device.kind == "graph" and problem.width <= EVERY_HUB_UP_TO:
        for hub in range(problem.width):
            if len(branches := _branches(device, hub)) > 1:
                yield Family(sum(crossing(target, side) for side in branches), branches, 1 << hub)


def _is_sparse(matrix: BitMatrix) -> bool:
    """Otherwise the light cone already gives three layers, the most that one wire's cut can."""
    return all(row.bit_count() <= 4 for row in matrix.rows)


def _rim(device: Topology, side: int) -> int:
    """The wires outside `side` that have a neighbour in it."""
    return reduce(or_, (device.neighbour_masks[wire] for wire in set_bits(side)), 0) & ~side


def _branches(device: Topology, hub: int) -> tuple[int, ...]:
    """The parts into which the surroundings of a wire fall when it is taken away."""
    branches, left = [], device.neighbour_masks[hub]
    while left:
        branch = fresh = left & -left
        while fresh := _rim(device, fresh) & ~branch & ~(1 << hub):
            branch |= fresh
        branches.append(branch)
        left &= ~branch
    return tuple(branches)
