"""Depth against the number of ancillas, beside the shape of the lower bound."""

from math import log2
from pathlib import Path
from statistics import fmean

import refsynth as rs
from benchmarks.common import SAMPLES, Run, main, seeds, spread
from benchmarks.tables import PAGES, publish

SIZE, LONG_SIZE = 256, 1024
MULTIPLES = (1, 4, 13, 49)
MOST_WIRES = 16_384


def bound_shape(n: int, ancillas: int) -> float:
    """Theorem 1.3 of Jiang et al. (2020), with the constant 1."""
    return max(log2(n), n * n / ((n + ancillas) * log2(n + ancillas)))


def measure(n: int) -> dict[int, tuple[list[int], int | None]]:
    """The depths and the guarantee for each multiple of n that fits."""
    matrices, depths = [rs.random_invertible(n, seed) for seed in seeds(SAMPLES)], {}
    for multiple in MULTIPLES:
        if (multiple + 1) * n <= MOST_WIRES:
            results = [rs.synthesize(m, method="ancilla", ancillas=multiple * n) for m in matrices]
            depths[multiple] = [result.depth for result in results], results[0].guaranteed_depth
    return depths


def plot(n: int, depths: dict[int, tuple[list[int], int | None]], path: Path) -> None:
    """On logarithmic axes."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes, (measured, promised) = figure.subplots(), zip(*depths.values(), strict=True)
    axes.loglog(list(depths), promised, ":", color="C0", label="guarantee")
    axes.loglog(list(depths), [*map(fmean, measured)], "o-", color="C0", label="random matrices")
    shape = [bound_shape(n, multiple * n) for multiple in depths]
    label = "max(log n, n² / ((n + m) log(n + m)))"
    axes.loglog(list(depths), shape, "--", color="0.35", label=label)
    axes.set_xticks(list(depths), [f"{multiple}n" for multiple in depths])
    axes.set_yticks([10, 30, 100, 300, 1000], ["10", "30", "100", "300", "1,000"])
    axes.minorticks_off()
    axes.grid(alpha=0.25)
    axes.set(title=f"The method ancilla at n = {n:,}", xlabel="ancillas m", ylabel="depth")
    axes.legend(frameon=False)
    figure.savefig(path, dpi=110, metadata={"Software": None})


def trade_off(run: Run) -> None:
    """The table, and with it the plot."""
    depths = measure(n := LONG_SIZE if run.long else SIZE)
    measured, promised = zip(*depths.values(), strict=True)
    header = ["Ancillas", *(f"{multiple}n" for multiple in depths)]
    rows = [["Depth", *map(spread, measured)], ["Guarantee", *promised]]
    publish("ancillas", header, rows, samples=f"{SAMPLES} inputs, n = {n}", write=run.write)
    if run.write:
        plot(n, depths, PAGES.parent / "images" / "ancillas.png")


if __name__ == "__main__":
    main(__doc__, trade_off)
