"""Where a table comes from: the package, the user's cache, or a search."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from refsynth.errors import InputError
from refsynth.formats.source import Source, write_whole
from refsynth.model import Observer
from refsynth.synth.blocks.local_graph import FIGURE_9_TURN, LAYOUTS, LocalGraph
from refsynth.synth.blocks.problems import Problem
from refsynth.synth.blocks.table import BoxTable, decode_table, encode_table, table_name

SHIPPED_FOLDER = Path(__file__).parent / "data"
LARGEST_BLOCK = 4
MOST_WIRES_TO_SEPARATE = 6

_loaded: dict[tuple[Problem, LocalGraph], BoxTable] = {}


def box_table(problem: Problem, graph: LocalGraph, observer: Observer | None = None) -> BoxTable:
    """The depth-optimal boxes of a problem on a connected local graph with blocks of up to 4.

    Problem 3 is posed on the upper block. A table that is neither shipped nor cached, or whose file
    is damaged, is built and cached, and `observer` hears of the progress.
    """
    if problem == 3:
        graph = graph.upper_block()
    if (problem, graph) not in _loaded:
        _require_tabulable(problem, graph)
        table = read_table(SHIPPED_FOLDER, problem, graph)
        cache = cache_folder()
        if table is None and cache is not None:
            table = read_table(cache, problem, graph)
        if table is None:
            table = build_table(problem, graph, observer)
            if cache is not None:
                with suppress(OSError, InputError):
                    write_table(cache, table)
        _loaded[problem, graph] = table
    return _loaded[problem, graph]


def build_table(
    problem: Problem,
    graph: LocalGraph,
    observer: Observer | None = None,
    clearing: BoxTable | None = None,
) -> BoxTable:
    """Search for a table afresh. Problem 2 is guided by `clearing`, the table of Problem 1."""
    from refsynth.synth.blocks.generate import search_table, separation_table
    from refsynth.synth.blocks.generate_exchange import exchange_table

    def report(done: int, total: int) -> None:
        if observer:
            observer.progress(f"box table {table_name(problem, graph)}", done, total)

    _require_tabulable(problem, graph)
    if problem == 2:
        return exchange_table(clearing or build_table(1, graph, observer), report)
    return separation_table(graph, report) if problem == 4 else search_table(problem, graph, report)


def shipped_tables() -> list[tuple[Problem, LocalGraph]]:
    """The problems and graphs whose tables come with the package, each once."""
    wanted: list[tuple[Problem, LocalGraph]] = [(1, FIGURE_9_TURN)]
    for graph in LAYOUTS.values():
        wanted += [(1, graph), (2, graph), (3, graph.upper_block())]
    return list(dict.fromkeys(wanted))


def cache_folder() -> Path | None:
    """$REFSYNTH_CACHE, or else a folder in the user's cache, if the user has a home."""
    if chosen := os.environ.get("REFSYNTH_CACHE"):
        return Path(chosen)
    if base := os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME"):
        return Path(base, "refsynth")
    try:
        return (
            Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "refsynth"
        )
    except RuntimeError:
        return None


def read_table(folder: Path, problem: Problem, graph: LocalGraph) -> BoxTable | None:
    """The table in `folder`, or None if it is missing or damaged."""
    try:
        return decode_table(Source.read(folder / table_name(problem, graph)).data, problem, graph)
    except InputError:
        return None


def write_table(folder: Path, table: BoxTable) -> None:
    """Put a table in `folder`, whole or not at all."""
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / table_name(table.problem, table.graph), encode_table(table))


def is_tabulable(problem: Problem, graph: LocalGraph) -> bool:
    """Whether the blocks are small enough for a table."""
    small = max(graph.upper, graph.lower) <= LARGEST_BLOCK
    return small and (problem != 4 or graph.wires <= MOST_WIRES_TO_SEPARATE)


def _require_tabulable(problem: Problem, graph: LocalGraph) -> None:
    sizes = f"blocks of {graph.upper} and {graph.lower}"
    if problem not in (1, 2, 3, 4):
        raise InputError(f"the box problems are 1, 2, 3 and 4, not {problem}")
    posed = graph.upper > 0 and (graph.lower == 0 if problem == 3 else graph.lower > 0)
    if not posed or (problem == 2 and graph.upper != graph.lower):
        raise InputError(f"Problem {problem} is not posed on {sizes}")
    if not is_tabulable(problem, graph):
        raise InputError(
            f"a table takes blocks of up to {LARGEST_BLOCK}, and for Problem 4 up to"
            f" {MOST_WIRES_TO_SEPARATE} wires in all, not {sizes}"
        )
    if not graph.is_connected or graph.edges != tuple(
        sorted({(min(e), max(e)) for e in graph.edges})
    ):
        raise InputError(
            "a local graph must be connected, and list its edges once, in rising order"
        )
