"""Any Clifford on a line by sorting its labels, with progress and a check for a time-out."""

from collections.abc import Sequence

from refsynth.engine.race import checkpoint
from refsynth.model import Circuit, Clifford, Observer
from refsynth.synth.clifford import label_sorting
from refsynth.synth.clifford.line import clifford_line_depth
from refsynth.synth.clifford.pauli_gates import PauliGate, circuit_from_reduction


def search_clifford_line(
    target: Clifford, beam: int = 1, seed: int = 0, observer: Observer | None = None
) -> Circuit:
    """A circuit for `target` on a line, found with `beam` states kept from layer to layer."""
    n = target.num_qubits
    gates = sort_labels(target, [*range(n)] * 2, clifford_line_depth(n), beam, seed, observer)
    return circuit_from_reduction(target, gates)


def sort_labels(
    target: Clifford,
    names: Sequence[int],
    most_layers: int,
    beam: int,
    seed: int,
    observer: Observer | None = None,
) -> list[PauliGate]:
    """Gates after which wire w has the labels `names[w]` and `names[n + w]` of its own two rows."""

    def report(done: int, total: int) -> None:
        if observer:
            observer.progress("clifford-line-search", done, total)
        checkpoint()

    return label_sorting.sort_labels(target, names, most_layers, beam, seed, report)
