"""Dense operators at the size of real machines: their depth, and how time and memory grow."""

from collections.abc import Iterator
from functools import partial

import refsynth as rs
from benchmarks.common import FIRST_SEED, Run, corpus, main, ratio, timed
from benchmarks.comparison import HEADER, Case, measure_all, packages
from benchmarks.speed import peak_kilobytes
from benchmarks.tables import publish


def devices(run: Run) -> None:
    """`auto` beside Qiskit on IBM's heavy-hex and square lattices, and on a line as long."""
    cases = [
        Case(name, rs.read_topology(corpus() / "devices" / f"{name}.json").two_way())
        for name in ("fez", "nighthawk")
    ]

    def rows() -> Iterator[list[object]]:
        for kind, draw, more in (
            ("matrix", rs.random_invertible, [Case("line", rs.Topology.line(156))]),
            ("Clifford", rs.random_clifford, []),
        ):
            yield from ([kind, *row.cells()] for row in measure_all(cases + more, draw, run.long))

    shown = [k for k, name in enumerate(["", *HEADER]) if run.long or name not in _EMPTY]
    header, cells = ["Target", *HEADER], ([row[k] for k in shown] for row in rows())
    publish("machines", [header[k] for k in shown], cells, peers=packages(cases), write=run.write)


_EMPTY = ("Next peer", "Best")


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
    publish("line-growth", header, rows(), write=run.write)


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
    publish("fast-growth", ["Target", "Gates", "Time"], rows, write=run.write)


if __name__ == "__main__":
    main(__doc__, devices, growth, fast)
