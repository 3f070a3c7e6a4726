"""Shortest paths, and SWAPs along them that take tokens to their goals."""

from collections.abc import Mapping, Sequence

from refsynth.device.regions import distances_from
from refsynth.gf2.masks import shells_within
from refsynth.gf2.rows import lowest_bit, set_bits
from refsynth.model import Pair, Topology


def shells_reaching(device: Topology, centre: int, wanted: int) -> list[int]:
    """The masks of the wires at distance 0, 1, 2... from `centre`, until all of `wanted` are in."""
    shells = []
    for shell in shells_within(device.neighbour_masks, 1 << centre, -1):
        shells.append(shell)
        if not (wanted := wanted & ~shell):
            break
    return shells


def shortest_route(device: Topology, start: int, end: int) -> list[int]:
    """The qubits of a shortest path, both ends included."""
    route = [start]
    for shell in reversed(shells_reaching(device, end, 1 << start)[:-1]):
        route.append(lowest_bit(shell & device.neighbour_masks[route[-1]]))
    return route


def shortest_paths(device: Topology, source: int) -> dict[int, int]:
    """For each wire that `source` can reach, the wire before it."""
    parents, queue, seen = {source: source}, [source], 1 << source
    for wire in queue:
        for reached in set_bits(device.target_masks[wire] & ~seen):
            parents[reached] = wire
            queue.append(reached)
        seen |= device.target_masks[wire]
    return parents


def joined_region(device: Topology, qubits: Sequence[int]) -> int:
    """The mask of `qubits`, and of shortest paths that join them to the first."""
    region = sum(1 << qubit for qubit in qubits)
    if device.kind == "line":
        return (2 << max(qubits)) - (1 << min(qubits)) if qubits else 0
    if len(qubits) > 1 and len(device.induced(qubits).components()) > 1:
        shells = shells_reaching(device, qubits[0], region)
        for distance in range(len(shells) - 1, 0, -1):
            for qubit in set_bits(region & shells[distance]):
                nearer = shells[distance - 1] & device.neighbour_masks[qubit]
                region |= 1 << lowest_bit(nearer & region or nearer)
    return region


def token_swaps(device: Topology, goals: Mapping[int, int]) -> list[Pair]:
    """SWAPs after which what was on each wire w of `goals` is on `goals[w]`.

    While they can, whole rounds of SWAPs lower the sum of the squared distances, which keeps the
    depth low. Miltzow et al. (2016) finish what is left.
    """
    masks, edges = device.neighbour_masks, device.edges
    away = [[0] * device.num_qubits] * device.num_qubits
    """By wire: how far its token would be from its goal on any wire."""
    for wire, goal in goals.items():
        away[wire] = distances_from(masks, 1 << goal)
    swaps: list[Pair] = []

    def swap(a: int, b: int) -> None:
        away[a], away[b] = away[b], away[a]
        swaps.append((a, b))

    while rises := sorted(
        (rise, a, b)
        for a, b in edges
        if (rise := away[a][b] ** 2 - away[a][a] ** 2 + away[b][a] ** 2 - away[b][b] ** 2) < 0
    ):
        used: set[int] = set()
        for _, a, b in rises:
            if a not in used and b not in used:
                used |= {a, b}
                swap(a, b)
    while walk := [wire for wire, distances in enumerate(away) if distances[wire]][:1]:
        # Each token points to a wire nearer its goal. This ends in a cycle, or at a token at rest.
        while (own := away[walk[-1]])[walk[-1]]:
            nearer = [wire for wire in device.neighbours(walk[-1]) if own[wire] < own[walk[-1]]]
            if back := [walk.index(wire) for wire in nearer if wire in walk]:
                del walk[: max(back)]
                break
            walk.append(nearer[0])
        else:
            del walk[:-2]
        for index in reversed(range(len(walk) - 1)):
            swap(walk[index], walk[index + 1])
    return swaps
