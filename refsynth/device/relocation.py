"""The part of a machine on which a circuit has the fewest expected errors.

`best_wires` moves a finished circuit, as Nation and Treinish (2023) do. `good_regions` and
`without_poor_couplers` give a search a part of the machine to work on.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from statistics import median_low
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.device.distances import Ints, path_costs
from refsynth.gf2.arrays import Flags, generator_for
from refsynth.gf2.masks import joined_sets, shells_within
from refsynth.gf2.rows import set_bits
from refsynth.model import Topology
from refsynth.model.calibration import Calibration, Usage

Costs: TypeAlias = NDArray[np.float64]
"""Expected errors, as whole numbers."""

# These numbers were chosen by trial on three of IBM's machines; see benchmarks/error_rates.py.
_POOR = 3
"""A coupler with so many times the median error is poor. A way round it seldom costs more."""
_SPARE_SHARE, _SPARE_WIRES = 2, 3
"""A region for n qubits has n + n / 2 + 3 wires."""
_LONGER_RINGS = 7
"""A ring for n qubits has so many spare wires at most. Heavy-hex has rings of 12, 20, 24, ..."""


def usage_on(usage: Usage, names: Sequence[int]) -> Usage:
    """The usage with each wire w called `names[w]`. Its qubits are taken to wait as long there."""
    return Usage(
        Counter({(kind, names[wire]): count for (kind, wire), count in usage.one_qubit.items()}),
        Counter({(names[a], names[b]): count for (a, b), count in usage.two_qubit.items()}),
        {names[wire]: seconds for wire, seconds in usage.idle_seconds.items()},
    )


class _Tables(NamedTuple):
    """A device of N wires. Wire N stands for no wire, and is always taken."""

    distances: Ints
    """[wire, wire], and huge where no path leads."""
    neighbours: Ints
    """[wire, k], filled up with N."""
    edge_costs: Costs
    qubit_costs: dict[str, Costs]
    idle_costs: Costs
    """For a second."""
    dead: Flags
    tags: Ints
    """[k, wire]: random numbers, whose sums tell the states of a beam apart."""


@lru_cache(maxsize=4)
def _tables_of(machine: Calibration, device: Topology) -> _Tables:
    n = device.num_qubits
    near = [device.neighbours(wire) for wire in range(n)]
    degree, edge_costs = max(map(len, near), default=0), np.zeros((n, n))
    for a, b in device.edges:
        edge_costs[a, b] = edge_costs[b, a] = machine.edge_costs[a, b]
    return _Tables(
        path_costs(device, defaultdict(lambda: 1)),
        np.array([own + [n] * (degree - len(own)) for own in near], np.int64),
        edge_costs,
        {kind: np.array(costs[:n], np.float64) for kind, costs in machine.qubit_costs.items()},
        np.array([machine.idle_cost(wire, 1) for wire in range(n)], np.float64),
        np.array([wire == n or wire in machine.dead_qubits for wire in range(n + 1)]),
        generator_for(0).randint(1 << 48, size=(n + 1, n), dtype=np.int64),
    )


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
    tables = _tables_of(machine, device)
    own = {wire: np.rint(usage.idle_seconds[wire] * tables.idle_costs) for wire in wires}
    for (kind, wire), count in usage.one_qubit.items():
        own[wire] += count * tables.qubit_costs[kind]
    busiest = sorted(wires, key=lambda wire: -gates[wire].total())
    for first in dict.fromkeys(busiest[:1] + [w for w in busiest if gates[w]][-1:]):
        order = _placing_order(gates, first)
        if found := _beam(order, gates, own, tables, width, before_step):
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


def _beam(
    order: list[int],
    gates: dict[int, Counter[int]],
    own: dict[int, Costs],
    tables: _Tables,
    width: int,
    before_step: Callable[[], None],
) -> list[int] | None:
    """A place for each wire of `order`, or None if the beam finds none."""
    position, n = {wire: k for k, wire in enumerate(order)}, len(tables.distances)
    pattern = [sum(1 << position[other] for other in gates[wire]) for wire in order]
    # For each state, the best first: its cost, its places, the wires that it has taken, their tag.
    costs, places = np.zeros(1), np.zeros((1, 0), np.int64)
    taken, tags = tables.dead[None], np.zeros(1, np.int64)
    for step, wire in enumerate(order):
        before_step()
        placed = (1 << step) - 1
        if joined := list(set_bits(pattern[step] & placed)):
            near = tables.neighbours[places[:, joined[0]]]
            parents, new = np.repeat(np.arange(len(near)), near.shape[1]), near.ravel()
        else:
            parents, new = np.divmod(np.arange(min(len(costs), 1 + width // n) * n), n)
        is_free = ~taken[parents, new]
        parents, new = parents[is_free], new[is_free]
        longer, fits = np.column_stack([places[parents], new]), np.ones(len(new), np.bool_)
        # A placed wire that is d edges away through wires still to place must stay within reach.
        reach: dict[int, int] = {}
        for distance, shell in enumerate(shells_within(pattern, 1 << step, ~placed), 1):
            for k in (k for each in set_bits(shell) for k in set_bits(pattern[each] & placed)):
                reach.setdefault(k, distance)
        for k, distance in reach.items():
            fits &= tables.distances[longer[:, k], new] <= distance
        # It also needs a free neighbour for each partner still to place.
        tags = tags[parents] + tables.tags[n, new]
        keys = tags.copy()
        for k in (k for k in range(step + 1) if pattern[k] >> step + 1):
            near = tables.neighbours[longer[:, k]]
            room = ~taken[parents[:, None], near] & (near != new[:, None])
            fits &= room.sum(axis=1) >= (pattern[k] >> step + 1).bit_count()
            keys += tables.tags[k, longer[:, k]]
        costs = costs[parents] + own[wire][new]
        for k in joined:
            costs += gates[wire][order[k]] * tables.edge_costs[longer[:, k], new]
        if not len(kept := np.flatnonzero(fits)):
            return None
        kept = kept[np.argsort(costs[kept], kind="stable")]
        kept = kept[np.sort(np.unique(keys[kept], return_index=True)[1])[:width]]
        costs, places, tags, taken = costs[kept], longer[kept], tags[kept], taken[parents[kept]]
        taken[np.arange(len(kept)), new[kept]] = True
    found: list[int] = places[0].tolist()
    return found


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
