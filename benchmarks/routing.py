"""Sparse circuits on devices, beside Qiskit's transpiler at level 3."""

from collections.abc import Iterator
from itertools import product
from statistics import geometric_mean, mean
from typing import Any, NamedTuple

import refsynth as rs
from benchmarks.common import Run, main, ratio, seeds, timed
from benchmarks.inputs import sparse_circuit
from benchmarks.tables import publish

DEVICES = {
    "6x6 grid": rs.Topology.grid(6, 6),
    "heavy-hex": rs.Topology.heavy_hex(5),
    "line": rs.Topology.line(32),
}


def _in_qiskit(circuit: rs.Circuit) -> Any:
    from refsynth.interop.qiskit import circuit_to_qiskit

    return circuit_to_qiskit(rs.Circuit(circuit.num_qubits, circuit.gates))


def _transpiled(
    circuit: rs.Circuit, device: rs.Topology, place: bool, seed: int
) -> tuple[int, int]:
    from qiskit import transpile

    result = transpile(
        _in_qiskit(circuit),
        coupling_map=[list(arc) for edge in device.edges for arc in (edge, edge[::-1])],
        basis_gates=["cx", "u"],
        initial_layout=None if place else list(range(circuit.num_qubits)),
        optimization_level=3,
        seed_transpiler=seed,
    )
    return result.depth(lambda each: len(each.qubits) == 2), result.count_ops().get("cx", 0)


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


class Cell(NamedTuple):
    """Means over the seeds."""

    ours: float
    theirs: float

    def __str__(self) -> str:
        return f"{self.ours:.0f} / {self.theirs:.0f}"


def _row(device: rs.Topology, size: int, count: int) -> tuple[list[Cell], float]:
    """The cells of one row, and the longest mean time among them."""
    n, cells, times = device.num_qubits, [], []
    for (kind, metric), place in product(
        [("cnot", "depth"), ("clifford", "depth"), ("cnot", "size"), ("matrix", "depth")], (0, 1)
    ):
        if kind == "matrix" and (place or size > n):
            continue
        runs = []
        for seed in seeds(count):
            source = sparse_circuit(n, size, seed + size / 1000, kind == "clifford")
            target = source.matrix() if kind == "matrix" else source
            options: Any = {"allow_permutation": True, "metric": metric, "place": bool(place)}
            result, seconds = timed(lambda t=target, o=options: rs.synthesize(t, device, **o))
            ours = getattr(_confirmed(result, source, device), metric)
            theirs = kind != "matrix" and _transpiled(source, device, bool(place), seed)
            runs.append((ours, theirs[metric == "size"] if theirs else cells[0].ours, seconds))
        ours, theirs, seconds = map(mean, zip(*runs, strict=True))
        cells.append(Cell(ours, theirs))
        times.append(seconds)
    return cells, max(times[:2])


def _dense_time(device: rs.Topology, seed: int) -> float:
    matrix = rs.random_invertible(device.num_qubits, seed)
    return timed(lambda: rs.synthesize(matrix, device, allow_permutation=True))[1]


def sparse(run: Run) -> None:
    """Depth and size, with fixed wires and placed, and the depth when only the matrix is given."""

    def rows() -> Iterator[list[object]]:
        table = []
        for name, device in DEVICES.items():
            n = device.num_qubits
            usual = mean(_dense_time(device, seed) for seed in seeds(3))
            for size in (n // 4, n, 3 * n):
                cells, seconds = _row(device, size, 10 if run.long else 3)
                table.append(cells)
                yield [
                    f"{name}, {n}",
                    size,
                    *cells,
                    *[""] * (7 - len(cells)),
                    ratio(seconds, usual),
                ]
        columns = ([row[k] for row in table if k < len(row)] for k in range(7))
        means = (geometric_mean(cell.ours / cell.theirs for cell in each) for each in columns)
        yield ["Geometric mean", "", *(f"{value:.2f}" for value in means), ""]

    kinds = [f"{a}{b}" for a in ("CNOT", "Clifford", "Gates") for b in ("", ", placed")]
    header = ["Device", "g", *kinds, "Matrix / circuit", "Time"]
    publish("routing-sparse", header, rows(), peers=["Qiskit"], write=run.write)


if __name__ == "__main__":
    main(__doc__, sparse)
