"""The gates that `--metric size` reaches on random matrices and Cliffords, beside its peers."""

from collections.abc import Iterator
from statistics import fmean

import refsynth as rs
from benchmarks.common import (
    FIRST_SEED,
    SAMPLES,
    Run,
    durations,
    main,
    note,
    rounded,
    spread,
    strongest,
)
from benchmarks.comparison import KINDS, Case, by_peers
from benchmarks.confirmed import confirmed
from benchmarks.tables import publish, show
from refsynth.model import Effort

PUBLISHED = {"Matrix": {16: 52.9, 32: 237, 64: 979}, "Clifford": {16: 74.3, 32: 305, 64: 1208}}
"""CliffordOpt's means all-to-all, outputs permuted (Webster, Koutsioumpas and Browne, 2025)."""
DEVICES = {"line": rs.Topology.line(32), "grid": rs.Topology.grid(6, 6)}
LONG_DEVICES = {"heavy-hex": rs.Topology.heavy_hex(5)}
HEADER = ("Target, device, qubits", "Peer", "Published", "refsynth", "Seconds")


def _cases(kind: str, long: bool) -> list[Case]:
    devices = [("all-to-all", rs.Topology.full(n)) for n in PUBLISHED[kind]]
    devices += (DEVICES | LONG_DEVICES if long else DEVICES).items()
    return [Case(kind, *each) for each in devices]


def _row(case: Case, run: Run) -> list[object]:
    def ours(effort: Effort, permute: bool = True) -> tuple[list[int], float]:
        found = [
            confirmed(t, "size", effort, case.device, None, permute) for t in case.targets(run)
        ]
        sizes, seconds = [circuit.size for circuit, _ in found], fmean(s for _, s in found)
        note(f"  {effort}{'' if permute else ', in place'}:", *sizes, f"in {durations(seconds)} s")
        return sizes, seconds

    note(case.label)
    peer = strongest(by_peers(case, "size", run))
    sizes, seconds = ours("default")
    if run.long:
        for effort, permute in (("fast", True), ("best", True), ("default", False)):
            ours(effort, permute)
    known = rounded(PUBLISHED[case.kind][case.device.num_qubits]) if case.device.is_complete else ""
    return [case.label, peer, known, spread(sizes), durations(peer.seconds, seconds)]


def _rows(run: Run, cases: list[Case]) -> None:
    """At default effort. A long run also prints the other efforts, and outputs in place."""
    confirmed(rs.random_invertible(9, 0), "size", "fast")  # Imports come before the clock starts.
    publish(
        "size-random",
        HEADER,
        (_row(case, run) for case in cases),
        peers=["Qiskit", "PyZX", "pytket", "CliffordOpt"],
        samples=f"{SAMPLES} inputs a row",
        among=[case.label for kind in KINDS for case in _cases(kind, long=False)],
        write=run.write,
    )


def small_matrices(run: Run) -> None:
    """The row in which CliffordOpt's A* search takes minutes."""
    _rows(run, _cases("Matrix", run.long)[:1])


def matrices(run: Run) -> None:
    _rows(run, _cases("Matrix", run.long)[1:])


def cliffords(run: Run) -> None:
    _rows(run, _cases("Clifford", run.long))


def within_depth(run: Run) -> None:
    """Gates / depth, from the least depth of default effort to no limit. It only prints."""

    def rows() -> Iterator[list[object]]:
        for kind, n in (("Matrix", 32), ("Clifford", 16)):
            target = KINDS[kind](n, FIRST_SEED)
            least, _ = confirmed(target, "depth", "default")
            limits = [least.depth, least.depth * 5 // 4, least.depth * 3 // 2, None]
            found = [confirmed(target, "size", "default", max_depth=d)[0] for d in limits]
            yield [kind, n, *(f"{c.size} / {c.depth}" for c in (least, *found))]

    show(
        ["Target", "n", "`--metric depth`", "Within its depth", "1.25x", "1.5x", "No limit"], rows()
    )


if __name__ == "__main__":
    main(__doc__, small_matrices, matrices, cliffords, within_depth)
