"""Sparse circuits on devices, beside Qiskit's transpiler at level 3.

Each input is g CNOTs on random pairs of the device's n qubits. Outputs may be permuted.
"""

from collections.abc import Iterator
from functools import partial
from itertools import product
from statistics import geometric_mean
from typing import Any

import refsynth as rs
from benchmarks.common import CONTEST_COLUMNS, Contest, Run, contest_cells, main, note, seeds, timed
from benchmarks.inputs import sparse_circuit
from benchmarks.peer_depths import least, level_3
from benchmarks.tables import publish, show
from refsynth.interop.qiskit import circuit_to_qiskit
from refsynth.model.problem import Metric

DEVICES = {
    "6x6 grid": rs.Topology.grid(6, 6),
    "heavy-hex": rs.Topology.heavy_hex(5),
    "line": rs.Topology.line(32),
}
SEEDS = 3
"""For each device and each g, in a short run."""
GATES_PER_QUBIT = {"n/4": 0.25, "n": 1, "3n": 3}
SUBJECTS: dict[str, tuple[bool, Metric]] = {
    "CNOT depth": (False, "depth"),
    "Clifford depth": (True, "depth"),
    "CNOT gates": (False, "size"),
}
"""Whether there are one-qubit gates, and the metric."""
WIRES = {"fixed": False, "placed": True}


def _in_qiskit(circuit: rs.Circuit) -> Any:
    return circuit_to_qiskit(rs.Circuit(circuit.num_qubits, circuit.gates))


def _confirmed(result: rs.Result, source: rs.Circuit, device: rs.Topology) -> rs.Result:
    """Qiskit's tableau of the result is that of the source, from and to the declared wires."""
    from qiskit.quantum_info import Clifford

    n = source.num_qubits
    starts, ends = result.input_layout or range(n), result.output_permutation or range(n)
    rows, columns = ([*wires, *(n + wire for wire in wires)] for wires in (starts, ends))
    found = Clifford(_in_qiskit(result.circuit)).tableau[rows][:, [*columns, 2 * n]]
    fits = all(device.allows(*gate.qubits) for gate in result.circuit if len(gate.qubits) == 2)
    if not fits or (found != Clifford(_in_qiskit(source)).tableau).any():
        raise SystemExit(f"Qiskit does not confirm {result}")
    return result


def _inputs(
    share: float, clifford: bool, run: Run
) -> Iterator[tuple[str, rs.Topology, rs.Circuit]]:
    for (name, device), seed in product(DEVICES.items(), run.seeds() if run.long else seeds(SEEDS)):
        size = int(share * device.num_qubits)
        source = sparse_circuit(device.num_qubits, size, seed + size / 1000, clifford)
        yield f"{name}, g = {size}, seed {seed}", device, source


def _contests(subject: str, place: bool, share: float, run: Run) -> Iterator[Contest]:
    clifford, metric = SUBJECTS[subject]
    for name, device, source in _inputs(share, clifford, run):
        options: Any = {"allow_permutation": True, "metric": metric, "place": place}
        result, our_seconds = timed(partial(rs.synthesize, source, device, **options))
        layout = None if place else range(device.num_qubits)
        costs, their_seconds = timed(partial(level_3, _in_qiskit(source), device, layout))
        ours, theirs = getattr(_confirmed(result, source, device), metric), least(costs, metric)
        note(f"{subject}{', placed' * place}, {name}: {ours}, and Qiskit {theirs}")
        yield Contest(ours, theirs, our_seconds, their_seconds)


def _rows(subject: str, run: Run) -> None:
    def row(wires: str) -> list[object]:
        groups = [list(_contests(subject, WIRES[wires], g, run)) for g in GATES_PER_QUBIT.values()]
        means = [f"{geometric_mean(c.ours / c.theirs for c in group):.2f}" for group in groups]
        return [f"{subject}, {wires}", *contest_cells([c for g in groups for c in g]), *means]

    # Imports are paid for before the clock starts.
    source = sparse_circuit(9, 9, 0)
    rs.synthesize(source, "line", allow_permutation=True)
    level_3(_in_qiskit(source), rs.Topology.line(9))
    header = ["Cost, wires", *CONTEST_COLUMNS, *(f"g = {g}" for g in GATES_PER_QUBIT)]
    labels = [f"{each}, {wires}" for each in SUBJECTS for wires in WIRES]
    rows = map(row, WIRES)
    publish("routing-sparse", header, rows, peers=["Qiskit"], among=labels, write=run.write)


def cnot(run: Run) -> None:
    _rows("CNOT depth", run)


def clifford(run: Run) -> None:
    _rows("Clifford depth", run)


def gates(run: Run) -> None:
    _rows("CNOT gates", run)


def from_matrix(run: Run) -> None:
    """Our depth from the circuit, and from its matrix alone. It only prints."""

    def rows() -> Iterator[list[object]]:
        for share in (0.25, 1):
            for name, device, source in _inputs(share, False, run):
                solve = partial(rs.synthesize, topology=device, allow_permutation=True)
                yield [name, solve(source).depth, solve(source.matrix()).depth]

    show(["Input", "From the circuit", "From the matrix"], rows())


if __name__ == "__main__":
    main(__doc__, cnot, clifford, gates, from_matrix)
