"""Sharing out groups of qubits among the connected parts of a device."""

from collections.abc import Sequence

from refsynth.model import Topology

_MOST_STATES = 10_000
"""This keeps the search to about a second. Only hundreds of unequal groups can reach it."""


def has_room(device: Topology, n: int) -> bool:
    """Whether one connected part of the device has n wires."""
    return max(map(len, device.components()), default=0) >= n


def packed_into_components(
    groups: Sequence[Sequence[int]], device: Topology
) -> list[tuple[list[int], list[int]]] | None:
    """The qubits and the wires of each part that is used, so that no group is split; or None.

    This is bin packing. It takes the groups largest first, and keeps every different way in which
    they can leave room, those that fill the large parts first at the front.
    """
    components = sorted(device.components(), key=len, reverse=True)
    ordered = sorted(groups, key=len, reverse=True)
    states: list[tuple[list[int], list[int]]] = [([len(each) for each in components], [])]
    for group in ordered:
        following: dict[tuple[int, ...], tuple[list[int], list[int]]] = {}
        # A single qubit fits wherever there is room, so one way is as good as all.
        most = _MOST_STATES if len(group) > 1 else 1
        for room, homes in states:
            for home in (k for k, free in enumerate(room) if free >= len(group)):
                if len(following) < most:
                    left = [free - len(group) * (k == home) for k, free in enumerate(room)]
                    following.setdefault(tuple(sorted(left)), (left, [*homes, home]))
        if not (states := list(following.values())):
            return None
    shares: dict[int, list[int]] = {}
    for group, home in zip(ordered, states[0][1], strict=True):
        shares.setdefault(home, []).extend(group)
    return [(qubits, components[home]) for home, qubits in shares.items()]
