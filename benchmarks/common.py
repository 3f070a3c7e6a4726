"""What the benchmarks share: the command line, seeds, timing, means and the corpus."""

import argparse
import os
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import NamedTuple, TypeVar

FIRST_SEED = 70_000
"""No search was tuned on the inputs from here on."""
SAMPLES, SAMPLES_AT_BEST, LONG_SAMPLES = 5, 3, 10
"""Random inputs for each row. Best effort gets the first of them."""

Value = TypeVar("Value")


class Run(NamedTuple):
    """The flags of a benchmark. A long run only prints: the pages describe the short one."""

    write: bool = False
    long: bool = False

    def seeds(self) -> range:
        """Those of the random inputs of one row."""
        return seeds(LONG_SAMPLES if self.long else SAMPLES)


def main(description: str | None, *parts: Callable[[Run], None]) -> None:
    """Run the parts that the command line names, or all. Each makes a table, or rows of one."""
    named = {part.__name__.replace("_", "-"): part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", help=", ".join(named))
    flags = parser.add_mutually_exclusive_group()
    flags.add_argument("--write", action="store_true", help="rewrite its tables in the manual")
    flags.add_argument("--long", action="store_true", help="more sizes and samples")
    options = parser.parse_args()
    for name in set(options.parts) - set(named):
        parser.error(f"unknown part {name!r}; the parts are {', '.join(named)}")
    for name in options.parts or named:
        try:
            named[name](Run(options.write, options.long))
        except ModuleNotFoundError as error:
            raise SystemExit(f'{name}: {error}; pip install ".[bench]" gives the peers') from None
        print(flush=True)


def seeds(count: int) -> range:
    """The seeds of that many random inputs."""
    return range(FIRST_SEED, FIRST_SEED + count)


def timed(work: Callable[[], Value], repeats: int = 1) -> tuple[Value, float]:
    """The result of `work`, and the least processor time in seconds over `repeats` runs."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        value = work()
        seconds.append(time.process_time() - start)
    return value, min(seconds)


def ratio(ours: float, theirs: float) -> str:
    """To two significant digits."""
    return f"{float(f'{ours / theirs:.2g}'):,g}x"


def note(*words: object, sep: str = " ") -> None:
    """Print a result that a table only sums up. Standard output is kept for the tables."""
    print(*words, sep=sep, file=sys.stderr, flush=True)


def _with_range(mean: str, least: str, most: str) -> str:
    return least if least == most else f"{mean} ({least}\N{EN DASH}{most})"


def rounded(mean: float) -> str:
    """A mean of counts: with one decimal below 100."""
    return f"{mean:,.{int(mean < 100)}f}"


def spread(counts: Sequence[int]) -> str:
    """The mean, with the least and the most in brackets."""
    return _with_range(rounded(fmean(counts)), f"{min(counts):,}", f"{max(counts):,}")


def ratio_spread(ratios: Sequence[float]) -> str:
    """The geometric mean, with the least and the most in brackets."""
    return _with_range(*(f"{summary(ratios):.2f}" for summary in (geometric_mean, min, max)))


def durations(*seconds: float) -> str:
    """A cell of a column "Seconds": each to two significant digits, unless it is too short."""
    return ", ".join(f"{float(f'{each:.2g}'):,g}" if each >= 0.01 else "<0.01" for each in seconds)


class Runs(NamedTuple):
    """What one tool reached on each input, and its mean processor time."""

    name: str
    costs: list[int]
    seconds: float

    @property
    def mean(self) -> float:
        return fmean(self.costs)

    def __str__(self) -> str:
        return f"{rounded(self.mean)} ({self.name})"


def runs(name: str, cost: Callable[[Value], int], inputs: Iterable[Value]) -> Runs:
    """Run one tool on each input."""
    costs, seconds = zip(*(timed(partial(cost, each)) for each in inputs), strict=True)
    note(f"  {name}:", *costs, "in", durations(*seconds), "s")
    return Runs(name, list(costs), fmean(seconds))


def strongest(tools: Iterable[Runs]) -> Runs:
    """The one with the least mean."""
    return min(tools, key=lambda tool: tool.mean)


class Contest(NamedTuple):
    """One input: our cost and the least of any peer, and the seconds of each side."""

    ours: float
    theirs: float
    our_seconds: float
    their_seconds: float


CONTEST_COLUMNS = ("Inputs", "Ratio", "Worse on", "Seconds")


def contest_cells(contests: Sequence[Contest]) -> list[object]:
    """The cells under `CONTEST_COLUMNS`. Peers whose figures are only quoted have no time."""
    ours, theirs = fmean(c.our_seconds for c in contests), fmean(c.their_seconds for c in contests)
    return [
        len(contests),
        ratio_spread([c.ours / c.theirs for c in contests]),
        sum(c.ours > c.theirs for c in contests),
        durations(ours, theirs) if theirs else durations(ours),
    ]


def corpus() -> Path:
    """The folder of public data that REFSYNTH_CORPUS names."""
    if not os.environ.get("REFSYNTH_CORPUS"):
        raise SystemExit("this benchmark needs REFSYNTH_CORPUS to name the folder of public data")
    return Path(os.environ["REFSYNTH_CORPUS"])
