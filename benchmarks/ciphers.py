"""Gates and depth for the linear layers of ciphers, beside the published records."""

import csv
from collections.abc import Iterator
from statistics import fmean

from benchmarks.common import Run, corpus, durations, main, note, ratio_spread
from benchmarks.confirmed import confirmed
from benchmarks.tables import publish
from refsynth import BitMatrix
from refsynth.formats.target_file import read_target
from refsynth.model.problem import Metric

SHOWN = ("AES", "Joltik", "Khazad")
"""These have a row, and best effort. A long run gives both to all."""
RECORD = {"size": "fewest_cnots", "depth": "least_depth"}
"""The column of records.csv for each metric."""
WORD = {"size": "gates", "depth": "depth"}


def records() -> Iterator[tuple[BitMatrix, dict[str, str]]]:
    """Each matrix with its row of records.csv."""
    with (corpus() / "more-ciphers" / "records.csv").open() as file:
        for record in csv.DictReader(file):
            yield (
                read_target(next(corpus().glob(f"*ciphers/{record['matrix']}.txt"))).target,
                record,
            )


def _rows(metric: Metric, long: bool) -> Iterator[list[object]]:
    """Each matrix that has a record, and then the ratios to the records."""
    ratios: dict[str, list[float]] = {"default": [], "best": []}
    times: dict[str, list[float]] = {"default": [], "best": []}
    for matrix, record in records():
        if not record[RECORD[metric]]:
            continue
        name, known = record["matrix"], int(record[RECORD[metric]])
        is_shown, cells = long or name in SHOWN, []
        for effort in ("default", "best")[: 1 + is_shown]:
            circuit, seconds = confirmed(matrix, metric, effort)
            ratios[effort].append(getattr(circuit, metric) / known)
            times[effort].append(seconds)
            cells.append(circuit.size if metric == "size" else f"{circuit.depth} / {circuit.size}")
        cells.insert(
            0, known if metric == "size" else f"{known} / {record['cnots_at_least_depth']}"
        )
        note(name, WORD[metric], *cells, sep="; ")
        if is_shown:
            yield [f"{name}, {WORD[metric]}", *cells, durations(*(t[-1] for t in times.values()))]
    default, best = (ratio_spread(each) for each in ratios.values())
    count, seconds = f"{len(ratios['default'])} records", durations(fmean(times["default"]))
    yield [f"Ratio, {WORD[metric]}", count, default, best if long else "", seconds]


def _publish(metric: Metric, run: Run) -> None:
    labels = [f"{name}, {word}" for word in WORD.values() for name in (*SHOWN, "Ratio")]
    header = ["Matrix, cost", "Record", "Default", "Best", "Seconds"]
    publish("ciphers", header, _rows(metric, run.long), among=labels, write=run.write)


def gates(run: Run) -> None:
    """The fewest gates."""
    _publish("size", run)


def depths(run: Run) -> None:
    """The least depth, as depth / gates."""
    _publish("depth", run)


if __name__ == "__main__":
    main(__doc__, gates, depths)
