"""Folding a declared permutation into the circuit, for fewer than the 6 layers of doing it last.

A CNOT followed by a SWAP of its wires is two CNOTs. So a gate with a layer to spare can do a swap
for nothing, and if its wires lie on one cycle of the permutation, that splits the cycle in two.

Bringing permuted outputs back to their wires all-to-all, for about one gate a wire.

A SWAP beside a gate on the same wires costs one gate more, not three, and splits a cycle of the
permutation if both wires are on it. Swaps that bring one output home go first, since a long cycle
has many chances left and a short one few.
"""

from collections.abc import Sequence
from random import Random

from refsynth.model import Circuit, Clifford, Pair
from refsynth.model.circuit import shallowest
from refsynth.model.schedule import finish_times
from refsynth.synth.clifford.gates import Op, signed
from refsynth.synth.clifford.runs import simplify_runs
from refsynth.synth.full.permutation import (
    PERMUTATION_DEPTH,
    cycles_of,
    permute_full,
    rotation,
    swap_cnots,
)

_MOST_AXES = 16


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
    n, cnots = circuit.num_qubits, circuit.cnots()
    # The old wire w now runs on place[w], and wire k has yet to receive what is on pattern[k].
    place, pattern = list(range(n)), list(circuit.output_wires())
    times = [0] * n
    gates: list[Pair] = []
    for (control, target), tail in zip(cnots, _tails(cnots, n), strict=True):
        a, b = place[control], place[target]
        start = max(times[a], times[b])
        swaps = start + 1 + tail <= limit and on_one_cycle(pattern, a, b)
        gates += [(b, a), (a, b)] if swaps else [(a, b)]
        times[a] = times[b] = start + 1 + swaps
        if swaps:
            place[control], place[target] = b, a
            i, j = pattern.index(a), pattern.index(b)
            pattern[i], pattern[j] = b, a
    for cycle in cycles_of(pattern):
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


def on_one_cycle(pattern: Sequence[int], a: int, b: int) -> bool:
    """Whether the permutation, repeated, takes a to b."""
    wire = pattern[a]
    while wire not in (a, b):
        wire = pattern[wire]
    return wire == b


_GATE_VISITS = 2000


def in_place(circuit: Circuit) -> Circuit:
    """The same operator with every output on its own wire. CNOTs alone stay so."""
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
    # The old wire w runs on place[w], and wire k has yet to receive what is on pattern[k].
    place, pattern = list(range(circuit.num_qubits)), list(circuit.output_wires())
    gates: list[Op] = []
    swaps, possible = 0, False
    for name, qubits in circuit:
        wires = tuple(place[qubit] for qubit in qubits)
        a, b = wires[0], wires[-1]
        splits = name == "cx" and (
            pattern[a] == b or pattern[b] == a
            if only_home
            else not swaps and on_one_cycle(pattern, a, b)
        )
        possible |= splits
        if splits and random.random() < 0.5:
            gates.append((name, (b, a)))
            place[qubits[0]], place[qubits[1]] = b, a
            i, j = pattern.index(a), pattern.index(b)
            pattern[i], pattern[j], swaps = b, a, swaps + 1
        gates.append((name, wires))
    return Circuit(circuit.num_qubits, gates, pattern) if possible else None
