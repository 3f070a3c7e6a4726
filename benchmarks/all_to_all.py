"""The experiments of de Brugière et al. (2021), with outputs permuted as in that paper."""

from contextlib import suppress
from functools import partial
from statistics import fmean

import refsynth as rs
from benchmarks.common import Run, main, seeds, spread
from benchmarks.inputs import circuit_of_depth
from benchmarks.tables import publish, show
from refsynth.synth.full.tile_census import tile_census

METHODS = ("jiang", "pmh", "gauss", "kms-full", "dacsynth")
MORE_METHODS = ("jiang-simple", "dacsynth-flip", "maslov-zindorf", "dacsynth-block")
SAMPLES = {64: 5, 256: 5}
LONG_SAMPLES = {16: 20, 32: 20, 64: 10, 128: 5, 256: 3, 512: 1}


def depth_of(method: str, matrix: rs.BitMatrix) -> int:
    """At fast effort, which only `greedy` heeds."""
    return rs.synthesize(matrix, None, method, "fast", allow_permutation=True).depth


def methods(run: Run) -> None:
    """Mean depth on random matrices."""
    samples = LONG_SAMPLES if run.long else SAMPLES
    groups = [[rs.random_invertible(n, s) for s in seeds(count)] for n, count in samples.items()]

    def row(method: str) -> list[str]:
        return [f"`{method}`", *(spread([depth_of(method, m) for m in group]) for group in groups)]

    header, rows = (
        ["Method", *(f"n = {n}" for n in samples)],
        map(row, METHODS + MORE_METHODS * run.long),
    )
    count = f"{min(samples.values())} inputs"
    publish("all-to-all-methods", header, rows, samples=count, write=run.write)


def shallow(run: Run) -> None:
    """The paper's second experiment: n = 60, and three inputs of each depth. It only prints.

    `greedy` recovers shallow circuits from their matrices, and gives up on dense ones.
    """
    depths = (1, 2, 5, 10, 15, 20, 25, 30, 40, 60, 80) if run.long else (10, 20, 30, 60)

    def cell(method: str, depth: int) -> str:
        found = []
        for seed in seeds(3):
            with suppress(rs.NotConvergedError):
                found.append(depth_of(method, circuit_of_depth(60, depth, seed).matrix()))
        note = "" if len(found) == 3 else f" ({len(found)} of 3)"
        return f"{fmean(found):.0f}{note}" if found else "gives up"

    names = ("kms-full", "dacsynth", "greedy")
    rows = ([f"`{name}`", *map(partial(cell, name), depths)] for name in names)
    show(["Input depth", *map(str, depths)], rows)


def tiles(run: Run) -> None:
    """Table II of the paper: k x k tiles, by the layers that reduce them. It only prints."""
    rows = ([k, "; ".join(f"{count:,}" for count in tile_census(k))] for k in range(1, 7))
    show(["k", "Tiles at 0, 1, 2, 3 layers"], rows)


if __name__ == "__main__":
    main(__doc__, methods, shallow, tiles)
