"""Cancelling and scheduling two-qubit gates by commutation.

A gate is a CNOT as a pair, or C(p, q) as its wires and its Paulis. Two gates commute if they have
the same Pauli on each wire that they share: a CNOT has Z on its control and X on its target. So
the gates on a wire fall into runs, and only the order of the runs matters.
"""

from collections.abc import Iterable
from typing import TypeVar

AnyGate = TypeVar("AnyGate", bound=tuple[int, ...])
"""A gate whose first two entries are its wires."""

_CNOT = (2, 1)
"""Z and X, where 1, 2 and 3 stand for X, Z and Y. Any other positive numbers serve as well."""


class Runs(dict[int, tuple[object, int]]):
    """Numbers the runs on each wire from 1, for gates of any kind that are entered in order."""

    def enter(self, wire: int, axis: object) -> int:
        """The run of the next gate on `wire`. The axis None commutes with nothing."""
        last, run = self.get(wire, (None, 0))
        if axis is None or axis != last:
            run += 1
        self[wire] = axis, run
        return run


def cancel(gates: Iterable[AnyGate], n: int) -> list[AnyGate]:
    """Remove pairs of equal gates between which there are only gates that commute with them."""
    kept: list[AnyGate | None] = []
    runs: list[list[tuple[int, set[int]]]] = [[] for _ in range(n)]
    places: dict[tuple[int, ...], list[int]] = {}
    for gate in gates:
        a, b, p, q = gate if len(gate) == 4 else gate + _CNOT
        twins, on_a, on_b = (
            places.setdefault((a, b, p, q) if a < b else (b, a, q, p), []),
            runs[a],
            runs[b],
        )
        if twins and twins[-1] in on_a[-1][1] and twins[-1] in on_b[-1][1]:
            kept[twin := twins.pop()] = None
            for own in (on_a, on_b):
                own[-1][1].remove(twin)
                if not own[-1][1]:
                    own.pop()
            continue
        for own, pauli in ((on_a, p), (on_b, q)):
            if not own or own[-1][0] != pauli:
                own.append((pauli, set()))
            own[-1][1].add(len(kept))
        twins.append(len(kept))
        kept.append(gate)
    return [gate for gate in kept if gate]


def first_fit(gates: Iterable[AnyGate], n: int) -> list[list[AnyGate]]:
    """The layers, when each gate in turn goes into the first free one that commutation allows.

    There are never more of them than the gates have in their given order.
    """
    # For each wire: the Pauli of its last run, the first layer open to that run, and a mask of the
    # layers in which it has a gate.
    paulis, opens, busy = [0] * n, [0] * n, [0] * n
    layers: list[list[AnyGate]] = []
    for gate in gates:
        a, b, p, q = gate if len(gate) == 4 else gate + _CNOT
        if paulis[a] != p:
            paulis[a], opens[a] = p, busy[a].bit_length()
        if paulis[b] != q:
            paulis[b], opens[b] = q, busy[b].bit_length()
        earliest = opens[a] if opens[a] > opens[b] else opens[b]
        taken = (busy[a] | busy[b]) >> earliest
        layer = earliest + (~taken & (taken + 1)).bit_length() - 1
        busy[a] |= 1 << layer
        busy[b] |= 1 << layer
        if layer == len(layers):
            layers.append([])
        layers[layer].append(gate)
    return layers


def schedule(gates: Iterable[AnyGate], n: int) -> list[AnyGate]:
    """The gates in the order of their layers by `first_fit`."""
    return [gate for layer in first_fit(gates, n) for gate in layer]
