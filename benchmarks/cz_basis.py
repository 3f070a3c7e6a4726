"""Figures 4 and 5 of Maslov and Yang (2023): how often a CNOT circuit holds a CZ basis.

The paper finds a basis in about 30% of Maslov and Zindorf's circuits, at under one added layer, and
in all of PMH's from 45 qubits on. The latter holds for Qiskit's PMH, but `pmh` uses fewer CNOTs
than a basis has vectors. So CZs are "almost free" only with a CNOT method that is not too good.
This benchmark only prints.
"""

from statistics import fmean

from qiskit.synthesis import synth_cnot_count_full_pmh

import refsynth as rs
from benchmarks.common import Run, main, seeds
from benchmarks.tables import show
from refsynth.interop.qiskit import circuit_from_qiskit
from refsynth.synth.clifford.completion import CompletedBasis

QISKIT = "synth_cnot_count_full_pmh"
METHODS = ("maslov-zindorf", QISKIT, "pmh", "dacsynth")


def cnot_circuit(method: str, matrix: rs.BitMatrix) -> rs.Circuit:
    """By a method of the registry, or by Qiskit's PMH with its default section size."""
    if method == QISKIT:
        return circuit_from_qiskit(synth_cnot_count_full_pmh(matrix.to_numpy().astype(bool)))
    return rs.synthesize(matrix, method=method).circuit


def row(method: str, n: int) -> list[object]:
    """The depth added is that of Algorithm 3 with every optional CZ in place, as in the paper."""
    missing, added = [], []
    for seed in seeds(max(20, 1440 // n)):
        circuit = cnot_circuit(method, rs.random_invertible(n, seed))
        basis = CompletedBasis(circuit)
        missing.append(basis.missing)
        added.append(basis.with_every_cz().depth - circuit.depth)
    return [
        f"`{method}`",
        n,
        f"{fmean(count == 0 for count in missing):.0%}",
        f"{fmean(missing) / (n * (n - 1) / 2):.1%}",
        f"{fmean(added):.1f}",
    ]


def bases(run: Run) -> None:
    """At 48 qubits, or in a long run from 8 to 64."""
    sizes = (8, 16, 32, 48, 64) if run.long else (48,)
    header = ["Method", "n", "Has a basis", "Vectors missing", "Layers added"]
    rows = (row(method, n) for method in METHODS for n in sizes)
    show(header, rows)


if __name__ == "__main__":
    main(__doc__, bases)
