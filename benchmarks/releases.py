"""An earlier release and this tree side by side, on the rows of cases.py.

Each side is a process of its own, and both run the same row at the same time. Each figure is new
over old. Time is processor time, with the final check and without imports. A row has a freedom if
it gives `place`, `allow_permutation`, `ancillas` or `one_qubit_gates`, and then also solves the
narrower tasks. The exit status is 1 if a row raises an error, or one of the limits below is broken.

    python -m benchmarks.releases                # against the last release
    python -m benchmarks.releases ../other-tree  # against a directory, or any git revision
    python -m benchmarks.releases --family codes size --effort fast --verbose

`--old-rows` and `--new-rows` keep a side's rows in a file, and run only those that it lacks. The
file does not record the code that made it, so delete it when that side changes. Qiskit finds the
stages of both sides through the entry points of the installed package.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.cases import Case, Figures, add_selection, selected
from benchmarks.common import corpus
from benchmarks.tables import show

ROOT = Path(__file__).resolve().parents[1]
LAST_RELEASE = "308e3df"
MEAN_LIMIT, ROW_LIMIT = 1.01, 1.05
"""New over old, in depth or gates: for the geometric mean of a family, and for one row."""
TIME_LIMIT, TIME_LIMIT_WITH_FREEDOM = 1.2, 2.0
NOISE_SECONDS = 0.1
"""Added to both times of a row, so that rows of a few milliseconds do not decide a mean."""

Rows = dict[str, Figures | str]
"""By the name of each row, its figures, or the error that it raised."""


class Side:
    """One version of refsynth. It is asked only for the rows that `rows` lacks."""

    def __init__(self, worker: "subprocess.Popen[str]", file: Path | None) -> None:
        self.worker, self.file = worker, file
        self.rows = read_rows(file) if file and file.exists() else {}

    def ask(self, name: str) -> None:
        """Start the row."""
        if name not in self.rows:
            print(name, file=self.worker.stdin, flush=True)

    def answer(self, name: str) -> Figures | str:
        """Wait for the row that was asked for."""
        if name not in self.rows:
            if not (line := self.worker.stdout and self.worker.stdout.readline()):
                raise SystemExit(f"the process of one side ended at the row {name!r}")
            self.rows[name] = _parsed(json.loads(line))
            if self.file:
                self.file.write_text(json.dumps(self.rows))
        return self.rows[name]


def read_rows(file: Path) -> Rows:
    """The rows that a side has saved."""
    return {name: _parsed(value) for name, value in json.loads(file.read_text()).items()}


def _parsed(value: list | str) -> Figures | str:
    return value if isinstance(value, str) else Figures(*value)


@contextmanager
def side(version: str, file: Path | None) -> Iterator[Side]:
    """The refsynth/ of a directory or a git revision, with the benchmarks/ of this tree."""
    with TemporaryDirectory() as folder:
        if (package := Path(version).resolve() / "refsynth").is_dir():
            (Path(folder) / "refsynth").symlink_to(package)
        else:
            command = ["git", "archive", version, "refsynth"]
            archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
            if archive.returncode:
                raise SystemExit(f"{version!r} is neither a tree of refsynth nor a git revision")
            subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
        with subprocess.Popen(
            [sys.executable, "-m", "benchmarks.row_server"],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": os.pathsep.join([folder, str(ROOT)])},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as worker:
            try:
                yield Side(worker, file)
            finally:
                worker.kill()


class Comparison(NamedTuple):
    """One row on both sides. Each ratio is new over old."""

    case: Case
    old: Figures
    new: Figures

    @property
    def depth(self) -> float:
        return max(self.new.depth, 1) / max(self.old.depth, 1)

    @property
    def gates(self) -> float:
        return max(self.new.gates, 1) / max(self.old.gates, 1)

    @property
    def time(self) -> float:
        return (self.new.seconds + NOISE_SECONDS) / (self.old.seconds + NOISE_SECONDS)

    def broken_limits(self) -> list[str]:
        """The measures in which the row is past its limit."""
        slowest = TIME_LIMIT_WITH_FREEDOM if self.case.has_freedom else TIME_LIMIT
        limits = {"depth": ROW_LIMIT, "gates": ROW_LIMIT, "time": slowest}
        return [name for name, limit in limits.items() if getattr(self, name) > limit]

    def __str__(self) -> str:
        old, new = (
            f"{side.depth} / {side.gates} in {side.seconds:.2f} s {side.method}".rstrip()
            for side in (self.old, self.new)
        )
        return f"{self.case.name}: {old} -> {new}"


def groups(rows: Sequence[Comparison]) -> dict[str, list[Comparison]]:
    """The rows of each family, those of each effort, and all."""
    found: dict[str, list[Comparison]] = {}
    for row in rows:
        found.setdefault(row.case.family, []).append(row)
    for row in rows:
        found.setdefault(f"Effort {row.case.effort}", []).append(row)
    return {**found, "All": list(rows)}


def summary(name: str, rows: Sequence[Comparison]) -> list[object]:
    """One line of the table."""

    def mean(ratios: list[float], digits: int) -> str:
        return f"{geometric_mean(ratios):.{digits}f}" if ratios else ""

    worst = max(rows, key=lambda row: max(row.depth, row.gates))
    excess = max(worst.depth, worst.gates)
    return [
        name,
        len(rows),
        mean([row.depth for row in rows], 3),
        mean([row.gates for row in rows], 3),
        mean([row.time for row in rows if not row.case.has_freedom], 2),
        mean([row.time for row in rows if row.case.has_freedom], 2),
        f"{excess:.3f}: {worst.case.name}" if excess > 1 else "none is worse",
    ]


def broken_limits(rows: Sequence[Comparison]) -> Iterator[str]:
    """A line for each mean and each row that is past a limit."""
    for name, group in groups(rows).items():
        for measure in ("depth", "gates"):
            if (mean := geometric_mean(getattr(row, measure) for row in group)) > MEAN_LIMIT:
                yield f"mean {measure}: {name}: {mean:.3f}"
    for row in rows:
        if broken := row.broken_limits():
            yield f"{', '.join(broken)}: {row}"


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", nargs="?", default=LAST_RELEASE, help="a revision or a directory")
    parser.add_argument("--new", default=str(ROOT), help="likewise; by default this tree")
    add_selection(parser)
    for name in ("old", "new"):
        text = f"keep the {name} side's rows in this JSON file, and reuse those that it has"
        parser.add_argument(f"--{name}-rows", type=Path, metavar="FILE", help=text)
    parser.add_argument("--verbose", action="store_true", help="print each row as it ends")
    return parser.parse_args()


def main() -> None:
    """Run both sides, then print the table and what breaks a limit."""
    options, rows, faults = _options(), [], []
    os.environ["REFSYNTH_CORPUS"] = str(corpus().resolve())
    with ExitStack() as stack:
        versions = (options.old, options.old_rows), (options.new, options.new_rows)
        sides = [stack.enter_context(side(*version)) for version in versions]
        for case in selected(options):
            for each in sides:
                each.ask(case.name)
            old, new = (each.answer(case.name) for each in sides)
            if isinstance(old, str) or isinstance(new, str):
                faults.append(line := f"error: {case.name}: {old} -> {new}")
            else:
                rows.append(Comparison(case, old, new))
                line = str(rows[-1])
            if options.verbose:
                print(line, file=sys.stderr)
    if rows:
        header = ["Rows", "Count", "Depth", "Gates", "Time", "Time with a freedom", "Worst row"]
        lines = (summary(name, group) for name, group in groups(rows).items())
        show(header, lines)
        old_seconds = sum(row.old.seconds for row in rows)
        print(f"\nOld: {old_seconds:.0f} s. New: {sum(row.new.seconds for row in rows):.0f} s.")
        faults += broken_limits(rows)
    print("\n".join(faults) or "No limit is broken.")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
