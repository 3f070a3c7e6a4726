"""The part of a machine on which a circuit has the fewest expected errors.

`best_wires` moves a finished circuit, as Nation and Treinish (2023) do. `good_regions` and
`without_poor_couplers` give a search a part of the machine to work on.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache
from heapq import nsmallest
from itertools import accumulate
from statistics import median_low
from typing import NamedTuple

import numpy as np

from refsynth.device.distances import path_costs
from refsynth.gf2.masks import joined_sets, shells_within
from refsynth.gf2.rows import set_bits
from refsynth.model import Topology
from refsynth.model.calibration import Calibration, Usage

# These numbers were chosen by trial on three of IBM's machines; see benchmarks/error_rates.py.
_POOR = 3
"""A coupler with so many times the median error is poor. A way round it seldom costs more."""
_SPARE_SHARE, _SPARE_WIRES = 2, 3
"""A region for n qubits has n + n / 2 + 3 wires."""
_LONGER_RINGS = 7
"""A ring for n qubits has so many spare wires at most. Heavy-hex has rings of 12, 20, 24, ..."""


class _Partial(NamedTuple):
    """The first wires of a circuit, placed. `taken` is the mask of their `places`."""

    cost: int
    taken: int
    places: tuple[int, ...]


def best_wires(
    usage: Usage,
    machine: Calibration,
    device: Topology,
    width: int,
    before_step: Callable[[], None] = lambda: None,
) -> Iterator[dict[int, int]]:
    """New names for the wires of `usage`, which keep its gates on the device.

    Each is the best of a beam search of that `width`. The searches start from different wires.
    """
    wires = sorted(usage.idle_seconds)
    gates = {wire: Counter[int]() for wire in wires}
    for (a, b), count in usage.two_qubit.items():
        gates[a][b] += count
        gates[b][a] += count
    costs, places = machine.qubit_costs, range(device.num_qubits)
    own = {}
    for wire in wires:
        counts = [(usage.one_qubit[kind, wire], costs[kind]) for kind in costs]
        wait = usage.idle_seconds.get(wire, 0.0)
        own[wire] = [
            machine.idle_cost(place, wait) + sum(count * cost[place] for count, cost in counts)
            for place in places
        ]
    busiest = sorted(wires, key=lambda wire: -gates[wire].total())
    for first in dict.fromkeys(busiest[:1] + [w for w in busiest if gates[w]][-1:]):
        order = _placing_order(gates, first)
        if found := _beam(order, gates, own, machine, device, width, before_step):
            yield dict(zip(order, found, strict=True))


def _placing_order(gates: dict[int, Counter[int]], first: int) -> list[int]:
    """Always a wire with the most neighbours placed, and of those the one with the most gates."""
    order, placed = [first], Counter(gates[first].keys())
    left = sorted(set(gates) - {first})
    while left:
        order.append(wire := max(left, key=lambda w: (placed[w], gates[w].total())))
        left.remove(wire)
        placed.update(gates[wire].keys())
    return order


@lru_cache(maxsize=4)
def _balls(device: Topology) -> list[list[int]]:
    """[wire][d]: the mask of the wires at most d edges away."""
    return [list(accumulate(device.shells(1 << wire))) for wire in range(device.num_qubits)]


def _beam(
    order: list[int],
    gates: dict[int, Counter[int]],
    own: dict[int, list[int]],
    machine: Calibration,
    device: Topology,
    width: int,
    before_step: Callable[[], None],
) -> tuple[int, ...] | None:
    """A place for each wire of `order`, or None if the beam finds none."""
    position, masks, balls = (
        {w: k for k, w in enumerate(order)},
        device.neighbour_masks,
        _balls(device),
    )
    pattern = [sum(1 << position[other] for other in gates[wire]) for wire in order]
    alive = sum(1 << place for place in range(len(masks)) if place not in machine.dead_qubits)
    beam, edge_costs = [_Partial(0, 0, ())], machine.edge_costs
    for step, wire in enumerate(order):
        before_step()
        placed, costs = (1 << step) - 1, own[wire]
        joined = [(k, gates[wire][order[k]]) for k in set_bits(pattern[step] & placed)]
        # A placed wire that is d edges away through wires still to place must stay within reach.
        reach: dict[int, int] = {}
        for distance, shell in enumerate(shells_within(pattern, 1 << step, ~placed), 1):
            for k in (k for each in set_bits(shell) for k in set_bits(pattern[each] & placed)):
                reach.setdefault(k, distance)
        needs = [(k, (pattern[k] >> step + 1).bit_count()) for k in range(step + 1)]
        needs = [(k, count) for k, count in needs if count]
        found: dict[tuple[int, ...], _Partial] = {}
        for cost, taken, places in beam if joined else beam[: 1 + width // len(masks)]:
            free = alive & ~taken
            for k, distance in reach.items():
                free &= balls[places[k]][min(distance, len(balls[places[k]]) - 1)]
            for place in set_bits(free):
                longer, total = (*places, place), cost + costs[place]
                rest = ~(taken | 1 << place)
                if all((masks[longer[k]] & rest).bit_count() >= count for k, count in needs):
                    for k, count in joined:
                        total += count * edge_costs[places[k], place]
                    key = (rest, *[longer[k] for k, _ in needs])
                    if key not in found or total < found[key].cost:
                        found[key] = _Partial(total, ~rest, longer)
        if not (beam := nsmallest(width, found.values())):
            return None
    return beam[0].places


def _with_edges(device: Topology, keeps: Callable[[int, int], bool]) -> Topology:
    arcs = [(a, b) for edge in device.edges for a, b in (edge, edge[::-1]) if device.allows(a, b)]
    return Topology.from_edges([a for a in arcs if keeps(*a)], device.num_qubits, directed=True)


def usual_cost(machine: Calibration) -> int:
    """The expected errors of a gate on the median coupler. It is above 0."""
    return max(median_low(machine.edge_costs.values() or [0]), 1)


@lru_cache(maxsize=8)
def without_poor_couplers(machine: Calibration, device: Topology) -> Topology:
    """The device without its poor couplers, but for the best of those that keep it connected."""
    costs, most = machine.edge_costs, _POOR * usual_cost(machine)
    if len(edges := {edge for edge in device.edges if costs[edge] <= most}) == len(device.edges):
        return device
    part = {wire: wires[0] for wires in joined_sets(device.num_qubits, edges) for wire in wires}
    for a, b in sorted(device.edges, key=costs.__getitem__):
        if part[a] != part[b]:
            edges.add((a, b))
            part = {w: part[a] if first == part[b] else first for w, first in part.items()}
    return _with_edges(device, lambda a, b: (min(a, b), max(a, b)) in edges)


def restricted(device: Topology, wires: Collection[int]) -> Topology:
    """The device with only the edges between `wires`. All wires keep their numbers."""
    return _with_edges(device, lambda a, b: a in wires and b in wires)


def best_line(
    machine: Calibration,
    device: Topology,
    n: int,
    gates: int,
    readouts: int,
    width: int,
    is_ring: bool,
) -> Iterator[Topology]:
    """The path of n wires that is cheapest if its edges share the gates, if there is one.

    A ring is the shortest that has room. A lattice has rings of some lengths only.
    """
    for size in range(n, n + 1 + is_ring * _LONGER_RINGS):
        edges = (Topology.ring if is_ring else Topology.line)(size).edges
        reads = Counter({("measure", wire): readouts for wire in range(size)})
        joins = Counter(dict.fromkeys(edges, 1 + gates // size))
        usage = Usage(reads, joins, dict.fromkeys(range(size), 0.0))
        for names in best_wires(usage, machine, device, width):
            yield restricted(device, set(names.values()))
            return


def good_regions(
    machine: Calibration, device: Topology, n: int, gates: int, readouts: int
) -> Iterator[Topology]:
    """Connected regions for n qubits that need routing, the most promising first.

    Each has the wires that are cheapest to reach from its centre. It is judged by its first n: a
    gate costs the mean path between two of them, and a readout their mean. No two share most of
    those.
    """
    device = without_poor_couplers(machine, device)
    cheapest, readout = path_costs(device, machine.edge_costs), machine.qubit_costs["measure"]
    ranked = []
    for part in (part for part in device.components() if len(part) >= n > 1):
        for centre in part:
            wires = np.array(part)[np.argsort(cheapest[centre, part], kind="stable")]
            core = wires[:n].tolist()
            cost = gates * sum(cheapest[np.ix_(core, core)].sum(axis=0).tolist()) // n
            cost += readouts * sum(readout[wire] for wire in core)
            ranked.append((cost, core, wires[: n + n // _SPARE_SHARE + _SPARE_WIRES].tolist()))
    chosen: list[set[int]] = []
    for _, core, wires in sorted(ranked):
        if all(2 * len(other.intersection(core)) <= n for other in chosen):
            chosen.append(set(core))
            yield restricted(device, set(wires))
