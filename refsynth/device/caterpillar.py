"""Caterpillars in a device: a path, and further qubits that each hang on one qubit of it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from refsynth.device.path import long_path
from refsynth.device.regions import mask_of
from refsynth.gf2.rows import set_bits
from refsynth.model import Topology

_MOST_STARTS = 64


class Caterpillar(NamedTuple):
    """`spurs[i]` are neighbours of `path[i]`."""

    spurs: list[list[int]]
    path: list[int]


def caterpillars(device: Topology, n: int) -> Iterator[Caterpillar]:
    """On n qubits of a two-way device: a bare path, and the one with the most spurs, if found."""
    wires, masks = max(device.components(), key=len), device.neighbour_masks
    if len(wires) < n:
        return
    longest = [wires[k] for k in long_path(device.induced(wires))]
    if len(longest) >= n:
        yield Caterpillar([[] for _ in range(n)], longest[:n])
    paths = [longest, *(_spreading(masks, start, n) for start in wires[:_MOST_STARTS])]
    found = [each for path in paths if (each := _on_start_of(path, masks, n))]
    if found and any((best := min(found, key=lambda each: len(each.path))).spurs):
        yield best


def _spreading(masks: Sequence[int], start: int, n: int) -> list[int]:
    """A path that always goes where it gains the most neighbours, until it touches n qubits."""
    path, taken, touched = [start], 1 << start, masks[start] | 1 << start
    while touched.bit_count() < n and (onward := masks[path[-1]] & ~taken):
        gains = {qubit: (masks[qubit] & ~touched).bit_count() for qubit in set_bits(onward)}
        path.append(max(gains, key=gains.__getitem__))
        taken, touched = taken | 1 << path[-1], touched | masks[path[-1]]
    return path


def _on_start_of(path: list[int], masks: Sequence[int], n: int) -> Caterpillar | None:
    """The caterpillar of n qubits on as little of the path as will do."""
    touched = 0
    for length, qubit in enumerate(path, 1):
        touched |= masks[qubit] | 1 << qubit
        if touched.bit_count() >= n:
            taken, spurs = mask_of(path[:length]), []
            for each in path[:length]:
                spurs.append(list(set_bits(masks[each] & ~taken))[: n - taken.bit_count()])
                taken |= mask_of(spurs[-1])
            return Caterpillar(spurs, path[:length])
    return None
