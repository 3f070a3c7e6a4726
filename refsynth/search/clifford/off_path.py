"""Freeing some qubits of a device by elimination, so that a search can finish on the others."""

from collections.abc import Callable, Sequence

from refsynth.device.path import long_path
from refsynth.device.regions import mask_of
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.schedule import cnot_depth
from refsynth.search.clifford.disentangling import free_qubits
from refsynth.synth.clifford.gates import followed_by, inverted, pairs_of, signed
from refsynth.synth.clifford.pauli_gates import circuit_from_reduction, pauli_gate_ops
from refsynth.synth.clifford.runs import simplify_runs

_PATHS = 8
_LAYERS_FOR_A_QUBIT_ON_THE_PATH = 2


def synthesize_on_long_path(
    target: Clifford, topology: Topology, on_line: Callable[[Clifford], Circuit], seed: int = 0
) -> Circuit:
    """A circuit for `target` on a connected device, with `on_line` for the qubits of a path."""

    def forecast(path: Sequence[int]) -> int:
        pairs = pairs_of(pauli_gate_ops(free_qubits(target, topology, mask_of(path))))
        return cnot_depth(pairs, target.num_qubits) + _LAYERS_FOR_A_QUBIT_ON_THE_PATH * len(path)

    paths = dict.fromkeys(long_path(topology, seed + turn) for turn in range(_PATHS))
    return after_freeing(target, topology, min(paths, key=forecast), on_line)


def after_freeing(
    target: Clifford, topology: Topology, kept: Sequence[int], search: Callable[[Clifford], Circuit]
) -> Circuit:
    """A circuit for `target`, with `search` for what is left on the connected qubits `kept`."""
    n = target.num_qubits
    freeing = pauli_gate_ops(free_qubits(target, topology, mask_of(kept)))
    rest = followed_by(target, freeing)
    gates = list(search(rest.restricted(kept)).on_wires(kept, n).gates)
    for qubit in sorted(set(range(n)) - set(kept)):
        gates += circuit_from_reduction(rest.restricted([qubit]), []).on_wires([qubit], n).gates
    return signed(simplify_runs([*gates, *inverted(freeing)]), target)
