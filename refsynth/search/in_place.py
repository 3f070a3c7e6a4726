"""Bringing permuted outputs back to their wires all-to-all, for less than permuting them last.

A CNOT followed by a SWAP of its wires is two CNOTs. So a swap beside a gate costs one gate more,
and no depth if the gate has a layer to spare. If its wires lie on one cycle of the permutation, it
splits the cycle in two. `fold_permutation` spares layers in this way, and `in_place` gates.
"""

from collections.abc import Sequence
from random import Random

from refsynth.engine.race import checkpoint
from refsynth.model import Circuit, Clifford, Pair
from refsynth.model.circuit import shallowest
from refsynth.model.gate import finish_times
from refsynth.synth.clifford.gates import Op, signed
from refsynth.synth.clifford.runs import simplify_runs
from refsynth.synth.full.permutation import (
    PERMUTATION_DEPTH,
    cycles_of,
    permute_full,
    rotation,
    swap_cnots,
)

_MOST_AXES, _GATE_VISITS = 16, 2000
"""Limits on the ways to rotate a cycle, and on the gates of all random tries. Chosen by trial."""


class _Wires:
    """The old wire w runs on `place[w]`. Wire k has yet to receive what is on `pattern[k]`."""

    def __init__(self, circuit: Circuit) -> None:
        self.place, self.pattern = list(range(circuit.num_qubits)), list(circuit.output_wires())

    def swap(self, a: int, b: int) -> None:
        for wires in (self.place, self.pattern):
            i, j = wires.index(a), wires.index(b)
            wires[i], wires[j] = b, a

    def share_a_cycle(self, a: int, b: int) -> bool:
        wire = self.pattern[a]
        while wire not in (a, b):
            wire = self.pattern[wire]
        return wire == b


def fold_permutation(circuit: Circuit) -> Circuit:
    """The same operator with every output on its own wire, at most 6 layers deeper."""
    if circuit.output_permutation is None:
        return circuit
    limits = [0, *range(circuit.depth, circuit.depth + PERMUTATION_DEPTH - 1)]
    forwards = [_fold(circuit, limit) for limit in limits]
    inverse = circuit.inverse()
    return shallowest(forwards + [_fold(inverse, limit).inverse() for limit in limits])


def _fold(circuit: Circuit, limit: int) -> Circuit:
    """Split cycles wherever the depth stays within `limit`, and rotate what is left at the end."""
    checkpoint()
    n, cnots = circuit.num_qubits, circuit.cnots()
    wires, times = _Wires(circuit), [0] * n
    gates: list[Pair] = []
    for (control, target), tail in zip(cnots, _tails(cnots, n), strict=True):
        a, b = wires.place[control], wires.place[target]
        start = max(times[a], times[b])
        swaps = start + 1 + tail <= limit and wires.share_a_cycle(a, b)
        gates += [(b, a), (a, b)] if swaps else [(a, b)]
        times[a] = times[b] = start + 1 + swaps
        if swaps:
            wires.swap(a, b)
    for cycle in cycles_of(wires.pattern):
        axes = (swap_cnots(rotation(cycle[k:] + cycle[:k])) for k in range(len(cycle))[:_MOST_AXES])
        gates += min(axes, key=lambda last: max(finish_times(last, times)))
    return Circuit.from_cnots(n, gates)


def _tails(cnots: Sequence[Pair], n: int) -> list[int]:
    """For each gate, the layers from its start to the end of the circuit."""
    times, tails = [0] * n, []
    for a, b in reversed(cnots):
        times[a] = times[b] = max(times[a], times[b]) + 1
        tails.append(times[a])
    return tails[::-1]


def in_place(circuit: Circuit) -> Circuit:
    """The same operator with every output on its own wire. CNOTs alone stay so.

    It costs about one gate a wire. Swaps that bring one output home go first, since a long cycle
    has many chances left and a short one few.
    """
    if circuit.output_permutation is None:
        return circuit
    tries = min(1 + _GATE_VISITS // (len(circuit) + 1), circuit.num_qubits // 2)
    best = min((_with_swaps(circuit, Random(k)) for k in range(tries)), key=lambda c: c.size)
    if circuit.is_linear:
        return best
    return signed(simplify_runs(best.gates), Clifford.from_circuit(circuit))


def _with_swaps(circuit: Circuit, random: Random) -> Circuit:
    while (split := _split(circuit, True, random) or _split(circuit, False, random)) is not None:
        circuit = split
    return Circuit(circuit.num_qubits, circuit.gates + permute_full(circuit.output_wires()).gates)


def _split(circuit: Circuit, only_home: bool, random: Random) -> Circuit | None:
    """The circuit with some swaps that bring an output home, or with one of any kind, or None."""
    checkpoint()
    wires, swaps, possible = _Wires(circuit), 0, False
    gates: list[Op] = []
    for name, qubits in circuit:
        placed = tuple(wires.place[qubit] for qubit in qubits)
        a, b = placed[0], placed[-1]
        splits = name == "cx" and (
            wires.pattern[a] == b or wires.pattern[b] == a
            if only_home
            else not swaps and wires.share_a_cycle(a, b)
        )
        possible |= splits
        if splits and random.random() < 0.5:
            gates.append((name, (b, a)))
            wires.swap(a, b)
            swaps += 1
        gates.append((name, placed))
    return Circuit(circuit.num_qubits, gates, wires.pattern) if possible else None
