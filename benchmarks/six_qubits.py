"""How often `--metric size` is optimal on Cliffords of six qubits, whose optima are known.

The inputs and their optima are those of Bravyi, Latone and Maslov (2022): all-to-all, with the
outputs in place. No search was tuned on them. It takes about three minutes.
"""

import csv
from collections.abc import Callable, Iterator
from functools import partial
from statistics import fmean

from qiskit import qasm2
from qiskit.synthesis import synth_clifford_greedy

import refsynth as rs
from benchmarks.common import Run, corpus, main, timed
from benchmarks.confirmed import confirmed
from benchmarks.tables import publish
from refsynth.interop.qiskit import clifford_to_qiskit
from refsynth.model import EFFORTS, Effort

Entrant = Callable[[rs.Clifford], tuple[int, float]]
"""Gives the CNOTs and the seconds."""


def known_optima() -> list[tuple[rs.Clifford, int]]:
    """Each operator with its fewest CNOTs."""
    with (corpus() / "six-qubit-cliffords.csv").open() as file:
        rows = list(csv.DictReader(file))
    tableaux = ([list(map(int, line)) for line in row["tableau"].split()] for row in rows)
    optima = (int(row["fewest_cnots"]) for row in rows)
    return list(zip(map(rs.Clifford.from_tableau, tableaux), optima, strict=True))


def ours(effort: Effort, target: rs.Clifford) -> tuple[int, float]:
    """The whole race, with its check."""
    circuit, seconds = confirmed(target, "size", effort, permute=False)
    return circuit.size, seconds


def qiskit(target: rs.Clifford) -> tuple[int, float]:
    """Its greedy synthesis. A SWAP is three CNOTs."""
    circuit, seconds = timed(partial(synth_clifford_greedy, clifford_to_qiskit(target)))
    counts = circuit.count_ops()
    return counts.get("cx", 0) + 3 * counts.get("swap", 0), seconds


def pytket(target: rs.Clifford) -> tuple[int, float]:
    """`GreedyPauliSimp` and `CliffordSimp` on Qiskit's circuit, with the outputs put in place."""
    from pytket import OpType
    from pytket.passes import CliffordSimp, GreedyPauliSimp
    from pytket.qasm import circuit_from_qasm_str

    given = synth_clifford_greedy(clifford_to_qiskit(target)).decompose("swap")
    circuit = circuit_from_qasm_str(qasm2.dumps(given))

    def simplify() -> None:
        GreedyPauliSimp(thread_timeout=3600).apply(circuit)
        circuit.replace_implicit_wire_swaps()
        CliffordSimp(allow_swaps=False).apply(circuit)

    _, seconds = timed(simplify)
    return circuit.n_2qb_gates() + 2 * circuit.n_gates_of_type(OpType.SWAP), seconds


def six_qubits(run: Run) -> None:
    """A row for each peer and each effort."""
    entrants: dict[str, Entrant] = {"Qiskit, greedy": qiskit, "pytket": pytket}
    entrants |= {f"refsynth, {effort}": partial(ours, effort) for effort in EFFORTS}

    def rows() -> Iterator[list[object]]:
        targets, optima = zip(*known_optima(), strict=True)
        for name, entrant in entrants.items():
            entrant(rs.random_clifford(6, 0))
            sizes, seconds = zip(*map(entrant, targets), strict=True)
            excess = [size - optimum for size, optimum in zip(sizes, optima, strict=True)]
            if min(excess) < 0:
                raise SystemExit(f"{name} has fewer gates than a listed optimum")
            share = f"{excess.count(0) / len(excess):.1%}"
            yield [
                name,
                len(excess),
                share,
                f"{fmean(excess):.2f}",
                max(excess),
                f"{fmean(seconds):.2g}",
            ]

    header = ["Method", "Inputs", "Optimal", "Mean excess", "Largest excess", "Seconds each"]
    publish("six-qubits", header, rows(), peers=["Qiskit", "pytket"], write=run.write)


if __name__ == "__main__":
    main(__doc__, six_qubits)
