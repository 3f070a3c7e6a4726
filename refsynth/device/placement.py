"""Where on a device an operator should go."""

from collections.abc import Iterator, Sequence
from math import isqrt
from typing import NamedTuple

from refsynth.device.lattice import embedding
from refsynth.device.lineup import zigzag_path
from refsynth.device.path import hamiltonian_path, long_path
from refsynth.device.regions import distances_from, mask_of
from refsynth.errors import InputError
from refsynth.gf2.masks import shells_within
from refsynth.gf2.matrix import inverse_permutation
from refsynth.gf2.rows import set_bits, transpose_rows
from refsynth.model import Topology

# These limit the work. No script fitted them.
_EMBEDDING_STEPS = 4_000
_PATHS = 4
_SAMPLE = 64
"""About how many qubits stand for all, as centres of regions or to measure distances from."""


class Region(NamedTuple):
    """Connected wires of a device. Qubit i of `topology` is `wires[i]`."""

    topology: Topology
    wires: Sequence[int]


def largest_component(device: Topology, n: int) -> Region:
    """The largest connected part of the device, which must have room for n qubits."""
    wires = max(device.components(), key=len, default=[])
    if len(wires) < n:
        raise InputError(
            f"the target needs {n} connected qubits, but the topology ({device})"
            f" has at most {len(wires)}"
        )
    return Region(device.induced(wires), wires)


def dense_regions(device: Topology, n: int) -> Iterator[Region]:
    """Regions of n wires for a dense operator, the most promising first.

    They are a grid or ladder, as square as can be; the stretch of a long path with the most
    edges; or else the wires around a central one.
    """
    if n <= 1 or (device.kind != "graph" and device.width <= max(n // device.width, 1)):
        yield Region(device.induced(range(n)), range(n))
        return
    part, names = largest_component(device, n)
    if len(names) == n or part.is_complete:
        yield Region(part.induced(range(n)), names[:n])
        return
    masks = part.neighbour_masks
    for lattice in _lattices(n, max(map(int.bit_count, masks))):
        if wires := embedding(lattice.neighbour_masks, masks, _EMBEDDING_STEPS + 8 * n):
            yield _region(part, wires, names, lattice)
            break
    paths = [hamiltonian_path(part) or long_path(part, seed) for seed in range(_PATHS)]
    stretches = [path[i : i + n] for path in dict.fromkeys(paths) for i in range(len(path) - n + 1)]
    if stretches:
        best = max(stretches, key=lambda wires: _inner_edges(masks, mask_of(wires)))
        yield _region(part, best, names, Topology.line(n))
    else:
        # Few qubits should be off the path, since those are eliminated the slow way.
        distance = distances_from(masks, mask_of(max(paths, key=len)))
        yield _region(part, sorted(sorted(range(len(names)), key=distance.__getitem__)[:n]), names)


def compact_region(device: Topology, size: int) -> Region:
    """`size` wires of a connected device that are close to one another, or all that it has."""
    n, masks = device.num_qubits, device.neighbour_masks
    if size >= n or device.kind in ("line", "full"):
        return Region(device.induced(range(min(size, n))), range(min(size, n)))
    balls = []
    for centre in range(0, n, 1 + n // _SAMPLE):
        distance = distances_from(masks, 1 << centre)
        wires = sorted(range(n), key=distance.__getitem__)[:size]
        spread = sum(distance[wire] for wire in wires) - _inner_edges(masks, mask_of(wires))
        balls.append((spread, sorted(wires)))
    return Region(device.induced(min(balls)[1]), min(balls)[1])


def snug_order(region: Topology) -> Sequence[int]:
    """The wires of a region, in an order whose every stretch is connected if that can be done."""
    if (path := zigzag_path(region)) is not None:
        return path
    masks, order = region.neighbour_masks, []
    left = (1 << len(masks)) - 1 ^ mask_of(spine := long_path(region))
    for start in spine:
        stack = [start]
        while stack:
            order.append(wire := stack.pop())
            stack += set_bits(masks[wire] & left)
            left &= ~masks[wire]
    return order


def is_local(rows: Sequence[int], device: Topology) -> bool:
    """Whether qubits that interact are, on their own wires, under 3/4 as far apart as any two."""
    own, between, at_large = (1 << len(rows)) - 1, [0, 0], [0, 0]
    busy = [qubit for qubit, row in enumerate(rows) if row & ~(1 << qubit)]
    for qubit in busy[:: 1 + len(busy) // _SAMPLE]:
        shells = device.shells(1 << qubit)
        if rows[qubit] & ~sum(shells):
            return False
        for sums, others in ((between, rows[qubit]), (at_large, own)):
            counts = [(shell & others).bit_count() for shell in shells[1:]]
            sums[0] += sum(distance * count for distance, count in enumerate(counts, 1))
            sums[1] += sum(counts)
    return 4 * between[0] * at_large[1] < 3 * at_large[0] * between[1]


def narrow_order(rows: Sequence[int]) -> list[int] | None:
    """The qubits of an interaction graph part by part, each from one end to the other (Cuthill and
    McKee, 1969). Or their own order, if that keeps partners closer; or None if it is dense."""
    n = len(rows)
    if 2 * sum(map(int.bit_count, rows)) > n * n + n:
        return None
    masks = [a | b for a, b in zip(rows, transpose_rows(rows, n), strict=True)]
    order, left = [], (1 << n) - 1
    while left:
        *_, far = shells_within(masks, left & -left, -1)
        queue = [min(set_bits(far), key=lambda qubit: masks[qubit].bit_count())]
        left ^= 1 << queue[0]
        for qubit in queue:
            queue += sorted(set_bits(masks[qubit] & left), key=lambda q: masks[q].bit_count())
            left &= ~masks[qubit]
        order += queue
    place = inverse_permutation(order)
    pairs = [(a, b) for a in range(n) for b in set_bits(rows[a])]
    span = sum(abs(place[a] - place[b]) for a, b in pairs)
    return order if span <= sum(abs(a - b) for a, b in pairs) else list(range(n))


def _lattices(n: int, degree: int) -> Iterator[Topology]:
    """The ladders whose qubits have at most `degree` neighbours, the most connected first."""
    for diagonals, if_narrow, if_wide in ((True, 5, 8), (False, 3, 4)):
        for width in range(isqrt(n), 1, -1):
            if degree >= (if_wide if width > 2 else if_narrow):
                yield Topology.ladder(n, width, diagonals)


def _inner_edges(masks: Sequence[int], region: int) -> int:
    return sum((masks[wire] & region).bit_count() for wire in set_bits(region)) // 2


def _region(
    part: Topology, wires: Sequence[int], names: Sequence[int], shape: Topology | None = None
) -> Region:
    """The region on `wires`, under the name of `shape` if it has no other edges."""
    own = part.induced(wires)
    return Region(shape if shape and shape.edges == own.edges else own, [names[w] for w in wires])
