"""What the sorting networks ask of a source of boxes, and the two sources that rest on a table."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice
from operator import le
from typing import Protocol

from refsynth.gf2 import BitMatrix
from refsynth.model import Pair
from refsynth.model.gate import apply_cnots, finish_times
from refsynth.synth.blocks.local_graph import FIGURE_9_TURN, LAYOUTS, Gates, LocalGraph, layers_of
from refsynth.synth.blocks.problems import instance_number
from refsynth.synth.blocks.table import BoxTable

MOST_FITS = 4
"""The ways to fit the graph of a table that are tried."""
MOST_SMALL_WIRES = 4
"""The wires up to which `SmallBoxes` serves. Both are frozen with the circuits of release 0.1.0."""
_UNREACHED = -99


class Boxes(Protocol):
    """Solves one problem on one local graph."""

    worst_depth: int
    """No box is deeper."""
    early_gates: Gates
    """Gates that turn every instance into another, and are worth trying before a box."""

    def choices(self, rows: Sequence[int]) -> Iterable[Gates]:
        """One or more boxes for an instance."""


class TableBoxes:
    """The boxes of a table on `graph`, in which the table's own graph must fit.

    Each way to fit the table's graph gives its own box, and they overlap differently with the boxes
    before them.
    """

    def __init__(self, table: BoxTable, graph: LocalGraph, most_fits: int) -> None:
        self.table, self.worst_depth = table, table.worst_depth
        p, arcs, fits = graph.upper, table.graph.arcs, fits_of(table.graph, graph)[:most_fits]
        self.early_gates: Gates = tuple(
            (c, t) for c, t in graph.arcs if table.problem != 2 or (c < p) == (t < p)
        )
        self._fits: list[tuple[tuple[int, ...], dict[Pair, Pair]]] = [
            (fit, {(c, t): (fit[c], fit[t]) for c, t in arcs}) for fit in fits
        ]

    def choices(self, rows: Sequence[int]) -> Iterable[Gates]:
        for fit, moved in self._fits:
            instance = [rows[wire] for wire in fit]
            if self.table.problem == 3:
                instance = list(BitMatrix(rows).submatrix(fit, fit).rows)
            yield tuple(map(moved.__getitem__, self.table.solve(instance)))


@cache
def fits_of(pattern: LocalGraph, graph: LocalGraph) -> tuple[tuple[int, ...], ...]:
    """Some renamings within the blocks under which every edge of `pattern` is one of `graph`."""
    if pattern[:2] != graph[:2] or len(pattern.edges) > len(graph.edges):
        return ()
    arcs = set(graph.arcs)
    fits = (f for f in graph.renamings() if all((f[a], f[b]) in arcs for a, b in pattern.edges))
    return tuple(islice(fits, MOST_FITS))


@cache
def standard_form(graph: LocalGraph) -> LocalGraph:
    """One graph for all that differ by a renaming within the blocks, so that they share a table."""
    for layout in (*LAYOUTS.values(), FIGURE_9_TURN):
        for known in (layout, layout.upper_block()):
            if len(known.edges) == len(graph.edges) and fits_of(known, graph):
                return known
    return min(map(graph.renamed, graph.renamings()))


def layout_inside(graph: LocalGraph) -> LocalGraph | None:
    """The layout of Table 2 with the shallowest boxes that is a subgraph of `graph`."""
    ranked = sorted(
        LAYOUTS.values(), key=lambda layout: (-_crossing_edges(layout), len(layout.edges))
    )
    return next((layout for layout in ranked if fits_of(layout, graph)), None)


def _crossing_edges(graph: LocalGraph) -> int:
    return sum(a < graph.upper <= b for a, b in graph.edges)


class SmallBoxes:
    """The boxes that no other beats, among those of at most `worst_depth` layers.

    This is ours: the network can take the one that fits best. A box delays wire j by the longest
    chain of its gates from each wire i. A box whose delays are all at least those of another is
    never the better one, whenever the wires become free.

    Every layer must turn an instance of the table into another, so Problem 2 needs Problem 4's.
    """

    early_gates: Gates = ()

    def __init__(self, table: BoxTable, worst_depth: int) -> None:
        self.table, self.worst_depth = table, worst_depth
        self._by_rows: dict[tuple[int, ...], list[Gates]] = {}
        self._by_number: dict[tuple[int, int], list[Gates]] = {}

    def choices(self, rows: Sequence[int]) -> Iterable[Gates]:
        if (key := tuple(rows)) not in self._by_rows:
            self._by_rows[key] = self._within(rows, self.worst_depth)
        return self._by_rows[key]

    def _within(self, rows: Sequence[int], budget: int) -> list[Gates]:
        number = instance_number(self.table.problem, self.table.graph, rows)
        depth = self.table.depths[number]
        if depth == 0 or depth > budget:
            return [()] if depth == 0 else []
        budget = min(budget, depth + 1)
        if (number, budget) not in self._by_number:
            boxes: list[Gates] = []
            for layer in layers_of(self.table.graph)[1:]:
                state = list(rows)
                apply_cnots(state, layer)
                boxes += [layer + rest for rest in self._within(state, budget - 1)]
            self._by_number[number, budget] = _unbeaten(boxes, len(rows))
        return self._by_number[number, budget]


def _unbeaten(boxes: Sequence[Gates], wires: int) -> list[Gates]:
    starts = [
        [0 if wire == first else _UNREACHED for wire in range(wires)] for first in range(wires)
    ]
    delays = [([max(t, -1) for s in starts for t in finish_times(box, s)], box) for box in boxes]
    kept: list[tuple[list[int], Gates]] = []
    for delay, box in sorted(delays, key=lambda entry: (sum(entry[0]), len(entry[1]))):
        if not any(all(map(le, other, delay)) for other, _ in kept):
            kept.append((delay, box))
    return [box for _, box in kept]
