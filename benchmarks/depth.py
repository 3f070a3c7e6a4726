"""The depth that `auto` reaches on random matrices and Cliffords, beside its peers.

Each part measures some rows of one table. `fez` needs REFSYNTH_CORPUS.
"""

from collections.abc import Sequence
from pathlib import Path

import refsynth as rs
from benchmarks.common import SAMPLES, SAMPLES_AT_BEST, Run, corpus, main, strongest
from benchmarks.comparison import HEADER, KINDS, Case, Measured, measure
from benchmarks.tables import PAGES, publish

SIZES = (16, 32, 64)
SMALL, LARGE, GRID_SIDE, FEZ_QUBITS = SIZES[0], SIZES[-1], 8, 156


def _labels() -> list[str]:
    """The rows of the whole table."""
    others = [f"grid, {GRID_SIDE**2}", f"Fez, {FEZ_QUBITS}"]
    others += [f"all-to-all, {n}" for n in (SMALL, LARGE)]
    lines = {"Matrix": SIZES, "Clifford": [LARGE]}
    return [f"{k}, {d}" for k in KINDS for d in (*(f"line, {n}" for n in lines[k]), *others)]


def _rows(run: Run, *cases: Case) -> list[Measured]:
    measured = [measure(case, run) for case in cases]
    publish(
        "dense-depth",
        HEADER,
        (row.cells() for row in measured),
        peers=["Qiskit", "pytket", "CliffordOpt"],
        samples=f"{SAMPLES} inputs a row, {SAMPLES_AT_BEST} at best effort",
        among=_labels(),
        write=run.write,
    )
    return measured


def plot(rows: Sequence[Measured], path: Path) -> None:
    """Depth per qubit on a line. A bar spans the samples."""
    from matplotlib.figure import Figure

    sizes = [row.case.device.num_qubits for row in rows]
    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    peers = [strongest(row.peers) for row in rows]
    for label, series, colour, marker in [
        (" or ".join(sorted({peer.name for peer in peers})), peers, "#777777", "s"),
        ("refsynth, default effort", [row.default for row in rows], "#56b4e9", "o"),
        ("refsynth, best effort", [row.best for row in rows], "#0050a0", "o"),
    ]:
        points = list(zip(series, sizes, strict=True))
        below = [(each.mean - min(each.costs)) / n for each, n in points]
        above = [(max(each.costs) - each.mean) / n for each, n in points]
        means, style = [each.mean / n for each, n in points], {"color": colour, "marker": marker}
        axes.errorbar(sizes, means, [below, above], capsize=3, markersize=4, label=label, **style)
    bounds = [row.bound / n for row, n in zip(rows, sizes, strict=True)]
    axes.errorbar(sizes, bounds, fmt="^--", color="#d55e00", label="lower bound")
    axes.set_xscale("log", base=2)
    axes.set_xticks(sizes, map(str, sizes))
    axes.set(xlabel="qubits n", ylabel="mean depth / n", ylim=(0, 5.2))
    axes.set_title("Random CNOT operators on a line")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right", ncols=2)
    figure.savefig(path, dpi=110, metadata={"Software": None})


def matrix_line(run: Run) -> None:
    """With these rows comes the README's plot."""
    rows = _rows(run, *(Case("Matrix", "line", rs.Topology.line(n)) for n in SIZES))
    if run.write:
        plot(rows, PAGES.parent / "images" / "depth.png")


def clifford_line(run: Run) -> None:
    _rows(run, Case("Clifford", "line", rs.Topology.line(LARGE)))


def matrix_grid(run: Run) -> None:
    _rows(run, Case("Matrix", "grid", rs.Topology.grid(GRID_SIDE, GRID_SIDE)))


def clifford_grid(run: Run) -> None:
    _rows(run, Case("Clifford", "grid", rs.Topology.grid(GRID_SIDE, GRID_SIDE)))


def _all_to_all(kind: str, run: Run) -> None:
    sizes = (SMALL, LARGE, 256)[: 2 + (run.long and kind == "Matrix")]
    _rows(run, *(Case(kind, "all-to-all", rs.Topology.full(n), best=n == LARGE) for n in sizes))


def matrix_all_to_all(run: Run) -> None:
    _all_to_all("Matrix", run)


def clifford_all_to_all(run: Run) -> None:
    _all_to_all("Clifford", run)


def fez(run: Run) -> None:
    """IBM's heavy-hex machine."""
    device = rs.read_topology(corpus() / "devices" / "fez.json").two_way()
    for kind in KINDS:
        _rows(run, Case(kind, "Fez", device, best=False))


if __name__ == "__main__":
    on_devices = matrix_line, clifford_line, matrix_grid, clifford_grid, fez
    main(__doc__, *on_devices, matrix_all_to_all, clifford_all_to_all)
