"""Dense operators at the size of real machines: their depth, and how time and memory grow.

It only prints. depth.py has the manual's rows for Fez.
"""

from collections.abc import Iterator
from functools import partial

import refsynth as rs
from benchmarks.common import FIRST_SEED, Run, corpus, main, ratio, timed
from benchmarks.comparison import HEADER, KINDS, Case, measure
from benchmarks.speed import peak_kilobytes
from benchmarks.tables import show


def devices(run: Run) -> None:
    """`auto` beside Qiskit on IBM's heavy-hex and square lattices, and on a line as long."""
    lattices = {
        name: rs.read_topology(corpus() / "devices" / f"{name}.json").two_way()
        for name in ("fez", "nighthawk")
    }
    cases = [Case(kind, *each, best=False) for kind in KINDS for each in lattices.items()]
    cases.append(Case("Matrix", "line", rs.Topology.line(156), best=False))
    show(HEADER, (measure(case, run).cells() for case in cases))


def growth(run: Run) -> None:
    """One matrix of each size on a line, at default effort, beside `kms`."""

    def rows() -> Iterator[list[object]]:
        rs.synthesize(rs.random_invertible(9), "line")
        first = 0.0
        for n in (64, 156, 400, 1000, 2000)[: 4 + run.long]:
            matrix = rs.random_invertible(n, FIRST_SEED)
            networks, theirs = timed(partial(rs.synthesize, matrix, "line", "kms"), 3)
            result, ours = timed(partial(rs.synthesize, matrix, "line"))
            first = first or ours
            script = f"import refsynth as rs; rs.synthesize(rs.random_invertible({n}), 'line')"
            memory = f"{peak_kilobytes(script) // 1024} MB" if n >= 1000 else ""
            depths = (f"{each.depth / n:.2f}n" for each in (networks, result))
            yield [n, *depths, ratio(ours, theirs), ratio(ours, first), memory]

    header = ["n", "`kms`", "`auto`", "Time over `kms`", "Over n = 64", "Peak memory"]
    show(header, rows())


def fast(run: Run) -> None:
    """Effort fast on a line, from 64 qubits to 640."""

    def row(kind: str) -> list[object]:
        draw = rs.random_invertible if kind == "matrix" else rs.random_clifford
        (small, quick), (large, slow) = (
            timed(partial(rs.synthesize, draw(n, FIRST_SEED), "line", effort="fast"), 3)
            for n in (64, 640)
        )
        return [kind, ratio(len(large.circuit), len(small.circuit)), ratio(slow, quick)]

    rows = map(row, ("matrix", "Clifford"))
    show(["Target", "Gates", "Time"], rows)


if __name__ == "__main__":
    main(__doc__, devices, growth, fast)
