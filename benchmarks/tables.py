"""Each measured table of the manual is written by its benchmark.

A page under docs/measurements/ marks the place with the lines `<!-- table NAME -->` and
`<!-- end -->`. With `--write`, a benchmark replaces what is between them. Several may run at once.
"""

import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = ROOT / "docs" / "measurements"


def show(header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """Print a table row by row, and give its lines."""
    lines: list[str] = []
    for part in ([header, ["---"] * len(header)], rows):
        for cells in part:
            lines.append(f"| {' | '.join(map(str, cells))} |")
            print(lines[-1], flush=True)
    return lines


def publish(
    name: str,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    peers: Sequence[str] = (),
    samples: str = "",
    among: Sequence[str] = (),
    write: bool = False,
) -> None:
    """Print the table, and with `write` put it into the page that marks its name.

    The caption gives the versions of the packages `peers`, and `samples`, which says how many
    inputs there were. A table that takes long is measured in parts: `among` then lists the first
    cells of all its rows, and the page keeps those that `rows` lacks, with their commits.
    """
    commits = [measured_commit()] if write else []
    lines = show(header, rows)
    if not write:
        return
    command = [f"python -m benchmarks.{Path(sys.argv[0]).stem}"]
    command += ["--write"] if among else sys.argv[1:]
    versions = [f"Python {'.'.join(platform.python_version_tuple()[:2])}"]
    versions += [f"{package} {version(package)}" for package in peers]
    with _only_writer():
        page, place = _marked(name)
        if among:
            lines, commits = _merged(place[1], lines, commits, among)
        setting = ", ".join(
            [f"commit {' and '.join(commits)}", f"{os.cpu_count()} cores", *versions]
        )
        caption = "; ".join(filter(None, [f"`{' '.join(command)}`", samples, setting]))
        table = "\n".join([*lines, "", f"{caption}.", ""])
        text = place.string[: place.start(1)] + table + place.string[place.end(1) :]
        page.write_text(text, encoding="utf-8")


def measured_commit() -> str:
    """The last commit to the package or the benchmarks, with a + if they have changed since."""

    def git(*arguments: str) -> str:
        command = ["git", "-C", str(ROOT), *arguments, "--", "refsynth", "benchmarks"]
        return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).strip()

    try:
        changes = git("--no-optional-locks", "status", "--porcelain")
        return git("log", "-1", "--format=%h") + "+" * bool(changes)
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


@contextmanager
def _only_writer() -> Iterator[None]:
    """Wait until no other benchmark is between reading a page and writing it."""
    import fcntl

    folder = os.open(PAGES, os.O_RDONLY)
    try:
        fcntl.flock(folder, fcntl.LOCK_EX)
        yield
    finally:
        os.close(folder)


def _marked(name: str) -> tuple[Path, re.Match[str]]:
    """The page with the table, and the match whose group 1 is what stands between the markers."""
    markers = re.compile(rf"<!-- table {re.escape(name)} -->\n(.*?)<!-- end -->", re.DOTALL)
    for page in PAGES.glob("*.md"):
        if place := markers.search(page.read_text(encoding="utf-8")):
            return page, place
    raise SystemExit(f"no page in {PAGES} marks a table {name}")


def _merged(
    old: str, lines: list[str], commits: list[str], among: Sequence[str]
) -> tuple[list[str], list[str]]:
    """The lines and the commits of the whole table. Rows under another header are dropped."""
    table, _, caption = old.partition("\n\n")
    earlier = table.splitlines() if table.startswith(f"{lines[0]}\n") else []
    kept, new = ({row.split("|")[1].strip(): row for row in t[2:]} for t in (earlier, lines))
    if unlisted := new.keys() - set(among):
        raise SystemExit(f"the table has no place for the rows {sorted(unlisted)}")
    if (kept.keys() - new.keys()) & set(among) and (named := re.search("commit ([^,]+),", caption)):
        commits = list(dict.fromkeys([*named[1].split(" and "), *commits]))
    rows = kept | new
    return [*lines[:2], *(rows[label] for label in among if label in rows)], commits
