"""The steps of `clifford-layers`, each with a search of ours beside the paper's way.

`LayerSteps` alone gives the paper's construction. `SearchedSteps` also looks for a local frame
(local_frame.py), thins out CZ stages (cz_greedy.py), searches for a state along a path
(label_sorting.py), and hides the SWAPs of an output permutation among the gates.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from random import Random

from refsynth.device.path import hamiltonian_path
from refsynth.errors import NotConvergedError
from refsynth.model import Circuit, Clifford, Pair
from refsynth.model.layers import GraphForm
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford.completion import CompletedBasis
from refsynth.synth.clifford.gates import Op, on_wires, pairs_of, shallowest_gates
from refsynth.synth.clifford.layered import Framed, LayerSteps
from refsynth.synth.clifford.local_frame import find_frame
from refsynth.synth.clifford.runs import simplify_runs
from refsynth.synth.full.permutation import cycles_of, permute_full

_SWAPS_HIDDEN_UP_TO = 128
"""In qubits. Frozen with the circuits of release 0.1.0."""


@dataclass(frozen=True)
class SearchedSteps(LayerSteps):
    """Each random step is tried `tries` times."""

    tries: int = 1
    beam: int = 0
    """The width of the search for a state along a path, or 0 for no search."""
    seed: int = 0
    basis_checker: Callable[[Circuit], object] | None = None
    """If given, it is called with each CNOT circuit that is claimed to hold a CZ basis."""

    def frame(self, target: Clifford) -> Framed | None:
        return find_frame(target)

    def cz_stages(self, phases: PhasePolynomial, layer_price: int = 1) -> Iterator[list[Op]]:
        yield from super().cz_stages(phases)
        if self.topology.is_complete and any(phases.cz_rows):
            from refsynth.synth.clifford.cz_greedy import thin_out_graph

            for turn in range(self.tries):
                yield thin_out_graph(phases, layer_price, self.seed + turn)

    def graph_state(self, form: GraphForm) -> list[Op]:
        candidates, device = [super().graph_state(form)], self.topology
        if self.beam and not device.is_complete and (path := hamiltonian_path(device)):
            from refsynth.synth.clifford.label_sorting import search_state_line

            with suppress(NotConvergedError):
                gates = search_state_line(form.to_clifford().restricted(path), self.beam, self.seed)
                candidates.append(on_wires(gates, path))
        return shallowest_gates(candidates, form.phases.num_qubits)

    def with_outputs_in_place(self, circuit: Circuit) -> list[Op]:
        tries = self.tries if circuit.num_qubits <= _SWAPS_HIDDEN_UP_TO else 0
        return hide_permutation(circuit, tries, self.seed)

    def completed(self, basis: CompletedBasis) -> None:
        if self.basis_checker:
            self.basis_checker(basis.as_cnots())


def hide_permutation(circuit: Circuit, tries: int = 1, seed: int = 0) -> list[Op]:
    """Gates for the operator of `circuit`, up to signs, with every output on its own wire.

    The device is all-to-all, where a permutation alone takes 6 layers. A SWAP next to a gate on the
    same two wires adds one CNOT, not three, and adds no depth at all if that gate has time to
    spare. Any SWAP within one cycle of the permutation splits that cycle.
    """
    if circuit.output_permutation is None:
        return simplify_runs(circuit.gates)
    flat, random = circuit.without_swaps(), Random(seed)
    pairs, outputs = pairs_of(flat), flat.output_wires()
    plans = [_choose_swaps(pairs, outputs, random) for _ in range(tries)]
    candidates = [_with_swaps(flat, plan) for plan in ([False] * len(pairs), *plans)]
    return shallowest_gates(map(simplify_runs, candidates), circuit.num_qubits)


def _choose_swaps(pairs: Sequence[Pair], outputs: Sequence[int], random: Random) -> list[bool]:
    """Whether each gate gets a SWAP. Each step splits a cycle at a gate with the most slack."""
    n, swapped = len(outputs), [False] * len(pairs)
    while True:
        starts = _start_times(pairs, swapped, n)
        rests = _start_times(pairs[::-1], swapped[::-1], n)[::-1]
        place = list(range(n))
        for (a, b), swap in zip(pairs, swapped, strict=True):
            if swap:
                place[a], place[b] = place[b], place[a]
        # From here on, entry w is the cycle of the wire on which w of the circuit now lies.
        cycle = [-1 - wire for wire in range(n)]
        for number, wires in enumerate(cycles_of([place[wire] for wire in outputs])):
            for wire in wires:
                cycle[wire] = number
        splitting = []
        for index, (a, b) in enumerate(pairs):
            if swapped[index]:
                cycle[a], cycle[b] = cycle[b], cycle[a]
            elif cycle[a] == cycle[b]:
                splitting.append((starts[index] + rests[index], random.random(), index))
        if not splitting:
            return swapped
        swapped[min(splitting)[2]] = True


def _start_times(pairs: Sequence[Pair], swapped: Sequence[bool], n: int) -> list[int]:
    times, starts = [0] * n, []
    for (a, b), swap in zip(pairs, swapped, strict=True):
        starts.append(start := times[a] if times[a] > times[b] else times[b])
        times[a] = times[b] = start + 1 + swap
    return starts


def _with_swaps(circuit: Circuit, swapped: Sequence[bool]) -> list[Op]:
    place, plan = list(range(circuit.num_qubits)), iter(swapped)
    gates: list[Op] = []
    for name, qubits in circuit:
        gates.append((name, tuple(place[qubit] for qubit in qubits)))
        if len(qubits) == 2 and next(plan):
            gates.append(("swap", gates[-1][1]))
            place[qubits[0]], place[qubits[1]] = place[qubits[1]], place[qubits[0]]
    return [*gates, *permute_full([place[wire] for wire in circuit.output_wires()]).gates]
