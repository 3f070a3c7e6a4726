"""`auto` beside the best method that can be asked for by name, on 8 to 16 qubits.

A row is one random operator on one device, at default effort. Every method that takes both runs
with the same metric, and the cost of `auto` should be at most `LIMIT` times the least of theirs.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from statistics import geometric_mean

import refsynth as rs
from benchmarks.common import Run, main, seeds
from benchmarks.tables import show

LIMIT = 1.03
KINDS = {"matrix": rs.random_invertible, "Clifford": rs.random_clifford}
DEVICES = (
    *(rs.Topology.line(n) for n in (8, 10, 13, 16)),
    *(rs.Topology.ladder(n, 2) for n in (8, 10, 14, 16)),
    *(rs.Topology.grid(*sides) for sides in ((3, 3), (3, 4), (3, 5), (4, 4))),
)
LEFT_OUT = ("auto", "exact")
"""Z3 is too slow at these sizes."""


def costs(target: rs.BitMatrix | rs.Clifford, device: rs.Topology, metric: str) -> dict[str, int]:
    """The depth or the gates of each named method that applies.

    A matrix is given only to the methods that make CNOT circuits, as `auto` does for it.
    """
    kind, found = "linear" if isinstance(target, rs.BitMatrix) else "clifford", {}
    for name, method in rs.methods().items():
        if name not in LEFT_OUT and kind in method.targets:
            with suppress(rs.InputError, rs.NotConvergedError):
                found[name] = getattr(rs.synthesize(target, device, name, metric=metric), metric)
    return found


def named_methods(run: Run) -> None:
    """`auto` over the best named method. The rows past `LIMIT` are listed after the table."""
    missed = []

    def ratios(kind: str, metric: str) -> Iterator[tuple[float, str]]:
        for device, seed in product(DEVICES, seeds(8 if run.long else 2)):
            target = KINDS[kind](device.num_qubits, seed)
            least, name = min((cost, name) for name, cost in costs(target, device, metric).items())
            ours = getattr(rs.synthesize(target, device, metric=metric), metric)
            text = f"`{device}`, n = {device.num_qubits}: {ours}, and `{name}` {least}"
            if ours > LIMIT * least:
                missed.append(f"{ours / least:.3f}: {kind}, {metric}, seed {seed}, {text}")
            yield ours / least, text

    def row(kind: str, metric: str) -> list[object]:
        found = list(ratios(kind, metric))
        mean, (worst, text) = geometric_mean(ratio for ratio, _ in found), max(found)
        return [kind, metric, len(found), f"{mean:.3f}", f"{worst:.3f}", text]

    header = ["Target", "Metric", "Rows", "Geometric mean", "Worst", "Worst row"]
    rows = (row(kind, metric) for kind, metric in product(KINDS, ("depth", "size")))
    show(header, rows)
    print("", *missed or [f"No row is above {LIMIT}."], sep="\n")


if __name__ == "__main__":
    main(__doc__, named_methods)
