"""Random Cliffords: the methods by device, and Maslov and Yang's line beside Qiskit's."""

from functools import partial
from statistics import fmean

from qiskit.synthesis import synth_cx_cz_depth_line_my

import refsynth as rs
from benchmarks.common import SAMPLES, Run, main, seeds, spread
from benchmarks.peer_depths import qiskit_on_line, two_qubit_depth
from benchmarks.tables import publish, show
from refsynth.model.hadamard_free import random_hadamard_free

METHODS = ("clifford-layers", "clifford-elimination", "clifford-line-search")


def devices(run: Run) -> None:
    """The methods that take any device, on 48 qubits. It only prints."""
    targets = [rs.random_clifford(48, seed) for seed in seeds(10 if run.long else 2)]

    def cell(device: str, method: str) -> str:
        return f"{fmean(rs.synthesize(target, device, method).depth for target in targets):.0f}"

    names = ("line", "grid:6x8", "blocks:8", "full")
    rows = ([f"`{name}`", *map(partial(cell, name), METHODS)] for name in names)
    show(["Device", *(f"`{m}`" for m in METHODS)], rows)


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
            targets, theirs = zip(*(sample(n, seed) for seed in seeds(SAMPLES)), strict=True)
            ours = [rs.synthesize(target, "line", "maslov-yang").depth for target in targets]
            cells += [spread(ours), spread(theirs)]
        return cells

    header = ["n", "Clifford", "Qiskit", "Hadamard-free", "Qiskit"]
    rows = map(row, range(4, 129) if run.long else (64,))
    publish(
        "maslov-yang", header, rows, peers=["Qiskit"], samples=f"{SAMPLES} inputs", write=run.write
    )


if __name__ == "__main__":
    main(__doc__, devices, line)
