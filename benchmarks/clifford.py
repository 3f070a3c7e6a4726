"""Random Cliffords: `auto` beside its peers, the methods by device, and Maslov and Yang's line."""

from functools import partial
from statistics import fmean

from qiskit.synthesis import synth_cx_cz_depth_line_my

import refsynth as rs
from benchmarks.common import Run, main, seeds
from benchmarks.comparison import HEADER, Case, measure_all, packages
from benchmarks.peer_depths import qiskit_on_line, two_qubit_depth
from benchmarks.tables import publish
from refsynth.model.hadamard_free import random_hadamard_free

CASES = (
    Case("line", rs.Topology.line(16)),
    Case("line", rs.Topology.line(64), best=True),
    Case("8x8 grid", rs.Topology.grid(8, 8), best=True),
    Case("heavy-hex", rs.Topology.heavy_hex(5)),
    Case("all-to-all", rs.Topology.full(16), ["pytket", "CliffordOpt"]),
    Case("all-to-all", rs.Topology.full(64), ["pytket"]),
)
METHODS = ("clifford-layers", "clifford-elimination", "clifford-line-search")


def depths(run: Run) -> None:
    """`auto` beside its peers."""
    rows = (row.cells() for row in measure_all(CASES, rs.random_clifford, run.long))
    publish("clifford-depth", HEADER, rows, peers=packages(CASES), write=run.write)


def devices(run: Run) -> None:
    """The methods that take any device, on 48 qubits."""
    targets = [rs.random_clifford(48, seed) for seed in seeds(10 if run.long else 2)]

    def cell(device: str, method: str) -> str:
        return f"{fmean(rs.synthesize(target, device, method).depth for target in targets):.0f}"

    names = ("line", "grid:6x8", "blocks:8", "full")
    rows = ([f"`{name}`", *map(partial(cell, name), METHODS)] for name in names)
    publish("clifford-methods", ["Device", *(f"`{m}`" for m in METHODS)], rows, write=run.write)


def _general(n: int, seed: int) -> tuple[rs.Clifford, int]:
    target = rs.random_clifford(n, seed)
    return target, two_qubit_depth(qiskit_on_line(target))


def _hadamard_free(n: int, seed: int) -> tuple[rs.Clifford, int]:
    operator = random_hadamard_free(n, seed)
    czs = rs.BitMatrix(row >> q << q for q, row in enumerate(operator.phases.cz_rows))
    matrices = (matrix.to_numpy().astype(bool) for matrix in (operator.matrix, czs))
    return operator.to_clifford(), two_qubit_depth(synth_cx_cz_depth_line_my(*matrices))


def line(run: Run) -> None:
    """`maslov-yang` beside Qiskit's form of it. A long run takes every size from 4 to 128."""

    def row(n: int) -> list[object]:
        cells: list[object] = [n]
        for sample in (_general, _hadamard_free):
            targets, theirs = zip(*(sample(n, seed) for seed in seeds(3)), strict=True)
            ours = (rs.synthesize(target, "line", "maslov-yang").depth for target in targets)
            cells += [f"{fmean(ours):.1f}", f"{fmean(theirs):.1f}"]
        return cells

    header = ["n", "Clifford", "Qiskit", "Hadamard-free", "Qiskit"]
    rows = map(row, range(4, 129) if run.long else (8, 64))
    publish("maslov-yang", header, rows, peers=["Qiskit"], write=run.write)


if __name__ == "__main__":
    main(__doc__, depths, devices, line)
