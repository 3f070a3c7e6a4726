"""A gate on m distant wires in depth n + O(m): Kutin, Moulton and Smithline (2007), section 3.1."""

from collections.abc import Sequence
from typing import NamedTuple

from refsynth.errors import InputError, shown
from refsynth.model import Circuit, Pair
from refsynth.synth.line.fixed import carry, permute


class Gathering(NamedTuple):
    """After `circuit`, the values are on the adjacent `wires`, and no other depends on them."""

    circuit: Circuit
    wires: range


def gather(n: int, wires: Sequence[int]) -> Gathering:
    """Bring the values on `wires` side by side, in the order given, in depth n/2 + O(m)."""
    ordered = sorted(set(wires))
    if len(ordered) != len(wires) or not all(0 <= wire < n for wire in wires):
        raise InputError(f"{shown(list(wires))} are not distinct wires of a line of {n}")
    if not wires:
        return Gathering(Circuit(n), range(0))
    middle = (ordered[0] + ordered[-1]) // 2
    above = sum(wire <= middle for wire in ordered)
    places = range(middle + 1 - above, middle + 1 - above + len(wires))
    gates: list[Pair] = []
    for index in reversed(range(above)):
        gates += carry(range(ordered[index], places[index]))
    for index in range(above, len(wires)):
        gates += carry(range(ordered[index] - 1, places[index] - 1, -1))
    reorder = permute([ordered.index(wire) for wire in wires]).on_wires(places, n)
    return Gathering(Circuit.from_cnots(n, gates).then(reorder), places)


def apply_at_distance(n: int, wires: Sequence[int], operation: Circuit) -> Circuit:
    """Apply `operation`, a circuit for a line of m wires, to m distant `wires` of a line of n."""
    if operation.num_qubits != len(wires) or operation.output_permutation:
        raise InputError(f"the operation must act on {len(wires)} wires and keep its outputs there")
    circuit, places = gather(n, wires)
    return circuit.then(operation.on_wires(places, n)).then(circuit.inverse())
