"""`refsynth tables`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from refsynth.cli.console import note, print_json, table_text
from refsynth.cli.options import JsonOption
from refsynth.errors import InputError, shown

if TYPE_CHECKING:
    from refsynth.formats.json.boxes import Entry
    from refsynth.model import Observer
    from refsynth.synth.blocks.local_graph import LocalGraph
    from refsynth.synth.blocks.problems import Problem
    from refsynth.synth.blocks.table import BoxTable

_TURN = "Turn of Figure 9"
"""The one shipped graph beyond Table 2. It serves step 1 alone."""


def command(
    graph: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Edges on 2p wires, of which 0 to p - 1 are one block."),
    ] = None,
    size: Annotated[
        int | None, typer.Option(min=2, max=4, help="Only the layouts with blocks of this size.")
    ] = None,
    regenerate: Annotated[
        bool, typer.Option("--regenerate", help="Search afresh, and write the shipped files.")
    ] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Search afresh, compare, and replay every box.")
    ] = False,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="DIR", help="Write the tables here, also as JSON."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Show, check or regenerate the tables of depth-optimal boxes.

    A box is a circuit on two neighbouring blocks of qubits, which the method `blocks` looks up. For
    each problem, the counts are of the instances with optimal depth 0, 1, 2... A fresh search of
    all ten layouts takes about four minutes and 3.5 GB; with --size 3, a second.

    Tables for other graphs, of up to 8 wires, are built when needed and cached in $REFSYNTH_CACHE
    or the user's cache folder. A damaged file is rebuilt, and the cache never changes a circuit.

    \b
    Example:
      refsynth tables --size 2 --check
    """
    from refsynth.cli.progress import progress_bars
    from refsynth.synth.blocks.local_graph import FIGURE_9_TURN, LAYOUTS
    from refsynth.synth.blocks.store import SHIPPED_FOLDER, write_table

    if graph is not None and (size is not None or (regenerate and output is None)):
        raise InputError("--graph takes no --size, and with --regenerate it needs -o DIR")
    layouts = {name: local for name, local in LAYOUTS.items() if size in (None, local.upper)}
    if size in (None, 4) and (regenerate or check):
        layouts[_TURN] = FIGURE_9_TURN
    if graph is not None:
        layouts = {graph: _local_graph(graph)}
    folder = Path(output) if output is not None else SHIPPED_FOLDER if regenerate else None
    if folder is not None:
        _require_folder(folder)
    found: dict[str, list[tuple[int, ...]]] = {}
    with progress_bars() as observer:
        for name, local in layouts.items():
            tables = _tables(
                local, (1,) if name == _TURN else (1, 2, 3), regenerate, check, observer
            )
            if folder is not None:
                for table in tables:
                    write_table(folder, table)
            if output is not None and name != _TURN:
                _export(Path(output), "graph" if graph else name, local, observer)
            found[name] = [table.histogram for table in tables]
    if as_json:
        rows = [
            {"name": name, "p": layouts[name].upper, "edges": layouts[name].edges}
            | {f"problem_{number}": counts for number, counts in enumerate(histograms, 1)}
            for name, histograms in found.items()
        ]
        print_json({"layouts": rows})
    else:
        lines = [
            (name, number, len(counts) - 1, " ".join(map(str, counts)))
            for name, histograms in found.items()
            for number, counts in enumerate(histograms, 1)
        ]
        print(table_text(("layout", "problem", "worst depth", "instances at each depth"), lines))
    if check:
        note("every depth agrees with a fresh search, and every box solves its instance")
    if folder is not None:
        note(f"wrote the tables to {folder}")


def _local_graph(path: str) -> LocalGraph:
    from refsynth.formats.source import Source
    from refsynth.formats.topology_file import parse_edges
    from refsynth.synth.blocks.local_graph import LocalGraph

    source = Source.read(path)
    device = parse_edges(source)
    p, odd = divmod(device.num_qubits, 2)
    if odd or not 1 <= p <= 4:
        raise source.error(f"two blocks have 2, 4, 6 or 8 wires, not {device.num_qubits}")
    local = LocalGraph(p, p, device.edges)
    if device.has_one_way_edges or not (local.is_connected and local.upper_block().is_connected):
        raise source.error(f"two-way edges must connect wires 0 to {p - 1}, and all {2 * p} wires")
    return local


def _require_folder(folder: Path) -> None:
    from refsynth.formats.source import require_writable

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write to {shown(str(folder), 200)}: {error.strerror}") from None
    require_writable(folder / "table")


def _tables(
    local: LocalGraph,
    problems: Sequence[Problem],
    regenerate: bool,
    check: bool,
    observer: Observer | None,
) -> list[BoxTable]:
    from refsynth.synth.blocks.store import box_table, build_table

    fresh: list[BoxTable] = []
    for problem in problems if regenerate or check else ():
        graph = local.upper_block() if problem == 3 else local
        fresh.append(build_table(problem, graph, observer, clearing=next(iter(fresh), None)))
    tables = fresh if regenerate else [box_table(problem, local, observer) for problem in problems]
    for table, searched in zip(tables, fresh, strict=True) if check else ():
        _replay(table, searched.depths, observer)
    return tables


def _export(folder: Path, name: str, local: LocalGraph, observer: Observer | None) -> None:
    """Write the boxes that `blocks` chooses among on this layout, for a port to load."""
    from refsynth.formats.json.boxes import format_boxes
    from refsynth.formats.source import write_whole
    from refsynth.synth.blocks.algorithm_1 import boxes_on
    from refsynth.synth.blocks.problems import instance_count, instance_rows, is_instance

    def entries(problem: Problem) -> Iterator[Entry]:
        graph = local.upper_block() if problem == 3 else local
        boxes, count, p = boxes_on(problem, graph), instance_count(problem, graph), local.upper
        for number in range(count):
            if is_instance(problem, graph, rows := instance_rows(problem, graph, number)):
                key = rows if problem == 1 else [row % (1 << p) for row in rows[:p]]
                yield key, boxes.choices(rows)
            if observer and (number % 1024 == 0 or number + 1 == count):
                observer.progress("exporting boxes", number + 1, count)

    text = format_boxes(
        name, local.upper, local.edges, {1: entries(1), 2: entries(2), 3: entries(3)}
    )
    write_whole(folder / f"{re.sub('[ +]+', '-', name.lower())}.json", text)


def _replay(table: BoxTable, depths: bytes, observer: Observer | None) -> None:
    from refsynth.check import CheckError, Witness
    from refsynth.check.block_invariants import check_box
    from refsynth.synth.blocks.problems import instance_rows
    from refsynth.synth.blocks.table import NO_INSTANCE

    problem, local = table.problem, table.graph
    for number, (stored, depth) in enumerate(zip(table.depths, depths, strict=True)):
        if stored != depth:
            reason = f"instance {number} of Problem {problem} has depth {depth}, not {stored}"
            raise CheckError(Witness("table", reason, expected=depth, found=stored))
        if depth != NO_INSTANCE:
            rows = instance_rows(problem, local, number)
            check_box(problem, local.upper, local.edges, rows, table.solve(rows), depth)
        if observer and (number % 1024 == 0 or number + 1 == len(depths)):
            observer.progress("replaying boxes", number + 1, len(depths))
