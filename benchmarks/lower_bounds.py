"""How near the lower bounds come to the circuits, and what share of a synthesis they cost."""

from collections.abc import Callable, Iterator
from functools import partial
from unittest.mock import patch

import refsynth as rs
from benchmarks.code_families import bicycle, ghz, random_code, surface
from benchmarks.common import Run, main, timed
from benchmarks.tables import show
from refsynth.bounds import best_bound
from refsynth.bounds.codes import code_bounds
from refsynth.driver import lower_bounds


def _cases() -> Iterator[tuple[str, str, Callable[[], rs.Result | rs.CodeResult]]]:
    synthesize, prepare = (partial(entry, effort="fast") for entry in (rs.synthesize, rs.prepare))
    dense = partial(rs.random_invertible, seed=11)
    gross = bicycle((12, 6), [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)])
    fan = rs.Circuit.from_cnots(300, [(0, wire) for wire in range(1, 300)]).matrix()
    for n in (8, 128):
        permuted = partial(synthesize, dense(n), allow_permutation=True)
        yield f"dense matrix, n = {n}", "`full`, permuted", permuted
    for name, target, device in (
        ("dense matrix, n = 24", dense(24), "line"),
        ("dense matrix, n = 64", dense(64), "grid:8x8"),
        ("Clifford, n = 24", rs.random_clifford(24, 11), "line"),
        ("fan-out, n = 300", fan, "ring"),
    ):
        yield name, f"`{device}`, placed", partial(synthesize, target, device, place=True)
    for name, state, device, place in (
        ("surface code, d = 5, zero", surface(5).logical_state(), "full", False),
        ("surface code, d = 9, zero", surface(9).logical_state(), "full", False),
        ("surface code, d = 9, zero", surface(9).logical_state(), "grid:9x9", False),
        ("surface code, d = 21, zero", surface(21).logical_state(), "full", False),
        ("[[144,12,12]], zero", gross.logical_state(), "full", False),
        ("random state, n = 16", random_code(16, 0, 11), "full", False),
        ("random state, n = 100", random_code(100, 0, 11), "full", False),
        ("GHZ, n = 300", ghz(300), "line", True),
    ):
        yield name, f"`{device}`{', placed' * place}", partial(prepare, state, device, place=place)


def _row(name: str, device: str, solve: Callable[[], rs.Result | rs.CodeResult]) -> list[object]:
    spent = []

    def counted(bound: Callable[..., object], problem: object) -> object:
        found, seconds = timed(partial(bound, problem))
        spent.append(seconds)
        return found

    with (
        patch.object(lower_bounds, "best_bound", partial(counted, best_bound)),
        patch.object(lower_bounds, "code_bounds", partial(counted, code_bounds)),
    ):
        result, seconds = timed(solve)
    return [name, device, result.lower_bound, result.two_qubit_depth, f"{sum(spent) / seconds:.1%}"]


def bounds(run: Run) -> None:
    """The share is of the processor time of a synthesis at the effort `fast`."""
    header = ["Target", "Device", "Lower bound", "Depth at `fast`", "Time in the bounds"]
    show(header, (_row(*case) for case in _cases()))


if __name__ == "__main__":
    main(__doc__, bounds)
