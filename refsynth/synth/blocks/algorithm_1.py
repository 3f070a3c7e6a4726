"""Any invertible matrix on a line of blocks: de Brugière and Martiel (2023), Algorithm 1.

The matrix is reduced to the identity by row additions, and the circuit is those gates backwards.
Steps 1 and 2 of section 3.1 sort labels among the blocks by odd-even transposition, and put a box
wherever two neighbouring blocks exchange labels. Step 3 finishes each block. The three steps come
first, then the algorithm and its bound, then the choice of a table for each pair of blocks.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import accumulate, count
from typing import NamedTuple, TypeAlias

from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix, upl
from refsynth.model import Box, Circuit, Observer, Pair, Stage, Topology
from refsynth.model.gate import apply_cnots, finish_times
from refsynth.synth.blocks.block_line import BlockLine
from refsynth.synth.blocks.boxes import (
    MOST_SMALL_WIRES,
    Boxes,
    SmallBoxes,
    TableBoxes,
    fits_of,
    layout_inside,
    standard_form,
)
from refsynth.synth.blocks.complete import CompleteBoxes, Construction
from refsynth.synth.blocks.local_graph import FIGURE_9_TURN, LAYOUTS, Gates, LocalGraph
from refsynth.synth.blocks.problems import Problem
from refsynth.synth.blocks.store import LARGEST_BLOCK, box_table, is_tabulable
from refsynth.synth.line.kms import synthesize_kms

BoxChoice: TypeAlias = Callable[[Boxes, Sequence[int], Sequence[int]], Gates]
"""Picks gates that solve an instance, given the boxes, its rows, and when each wire is free."""


def first_box(boxes: Boxes, rows: Sequence[int], ready: Sequence[int]) -> Gates:
    """The paper's choice: any box of the table."""
    return next(iter(boxes.choices(rows)))


class BlockReduction:
    """A matrix on its way to the identity, the gates so far, and when each wire becomes free."""

    def __init__(self, matrix: BitMatrix, choose: BoxChoice, observer: Observer | None) -> None:
        self.matrix, self.choose, self.observer = matrix, choose, observer
        self.gates: list[Pair] = []
        self.times = [0] * matrix.num_qubits

    def add_rows(self, gates: Sequence[Pair]) -> None:
        """Apply gates that belong to no step."""
        rows = list(self.matrix.rows)
        apply_cnots(rows, gates)
        self.matrix, self.times = BitMatrix(rows), finish_times(gates, self.times)
        self.gates += gates

    def clear_to_block_northwest(self, sizes: tuple[int, ...], boxes: Sequence[Boxes]) -> None:
        """Step 1, section 3.1.1. The rows are written in the basis that `upl` finds, and each box
        solves Problem 1 on the columns of the smaller labels, which keeps Invariant 3."""
        n, end = self.matrix.num_qubits, sum(sizes)
        coordinates, labels, northwest = upl(BitMatrix(self.matrix.rows[:end]))
        basis = northwest.padded(n)
        rows = coordinates.padded(n).rows
        stage = Stage("block-clearing", rows, (*labels, *range(end, n)), basis, sizes)
        self.matrix = self._sort_labels(stage, boxes, both_halves=False) @ basis

    def reduce_to_block_diagonal(self, sizes: tuple[int, ...], boxes: Sequence[Boxes]) -> None:
        """Step 2, section 3.1.2. The labels start in reverse order, and each box solves Problem 2
        on the columns of all its labels, which keeps Invariant 4."""
        end = sum(sizes)
        labels = (*reversed(range(end)), *range(end, self.matrix.num_qubits))
        stage = Stage("block-reversal", self.matrix.rows, labels, None, sizes)
        self.matrix = self._sort_labels(stage, boxes, both_halves=True)

    def finish_blocks(self, sizes: tuple[int, ...], boxes: Sequence[Boxes]) -> None:
        """Step 3, section 3.1.3: Problem 3 on all the blocks at once."""
        rows, labels = list(self.matrix.rows), tuple(range(self.matrix.num_qubits))
        if self.observer:
            self.observer.begin(Stage("block-finish", self.matrix.rows, labels, None, sizes))
        for start, size, solver in zip(accumulate(sizes, initial=0), sizes, boxes, strict=False):
            own = labels[start : start + size]
            self._apply_box(rows, 0, start, own, own, solver)
        if self.observer:
            self.observer.end()
        self.matrix = BitMatrix(rows)

    def _sort_labels(self, stage: Stage, boxes: Sequence[Boxes], both_halves: bool) -> BitMatrix:
        rows, sizes = list(stage.rows), stage.blocks
        starts = list(accumulate(sizes, initial=0))
        held = [sorted(stage.labels[s : s + size]) for s, size in zip(starts, sizes, strict=False)]
        if self.observer:
            self.observer.begin(stage)
        for number in count():
            pairs = [i for i in range(number % 2, len(boxes), 2) if held[i][-1] > held[i + 1][0]]
            if number and not pairs:
                break
            for index in pairs:
                labels = _merge_split(held, index)
                columns = labels if both_halves else held[index]
                self._apply_box(rows, number, starts[index], labels, columns, boxes[index])
        if self.observer:
            self.observer.end()
        return BitMatrix(rows)

    def _apply_box(
        self,
        rows: list[int],
        number: int,
        start: int,
        labels: Sequence[int],
        columns: Sequence[int],
        solver: Boxes,
    ) -> None:
        """Apply a box that solves the instance on `columns`."""
        stop = start + len(labels)
        instance = []
        for row in rows[start:stop]:
            bits = 0
            for column in reversed(columns):
                bits = 2 * bits + (row >> column & 1)
            instance.append(bits)
        box = self.choose(solver, instance, self.times[start:stop])
        self.times[start:stop] = finish_times(box, self.times[start:stop])
        gates = [(start + control, start + target) for control, target in box]
        for control, target in gates:
            rows[target] ^= rows[control]
        self.gates += gates
        if self.observer:
            wires, state = tuple(range(start, stop)), tuple(rows[start:stop])
            self.observer.box(Box(number, wires, tuple(gates), state, tuple(labels)))


def _merge_split(held: list[list[int]], index: int) -> list[int]:
    """Give block `index` the smaller labels of itself and the next. Returns all of them, rising."""
    labels, size = sorted(held[index] + held[index + 1]), len(held[index])
    held[index], held[index + 1] = labels[:size], labels[size:]
    return labels


def rounds_needed(sizes: Sequence[int]) -> int:
    """The most rounds in which step 1 or 2 has a box: m for m equal blocks, by section 3.1.4.

    For unequal blocks it is counted on the reversed labels, the worst input of any network whose
    comparators join neighbours (Knuth, exercise 5.3.4.36).
    """
    if len(set(sizes)) <= 1:
        return len(sizes) if len(sizes) > 1 else 0
    starts = list(accumulate(sizes, initial=0))
    end, last = starts[-1], len(sizes) - 1
    held = [list(range(end - starts[i + 1], end - starts[i])) for i in range(last + 1)]
    rounds = 0
    while any(held[i][-1] > held[i + 1][0] for i in range(last)):
        for index in range(rounds % 2, last, 2):
            _merge_split(held, index)
        rounds += 1
    return rounds


class BoxSource(NamedTuple):
    """Where boxes come from. By default: from the best layout of Table 2 that fits two blocks, or
    else a table of their own graph, or for large blocks the better construction of section 4.3."""

    every_edge: bool = False
    """Use a table of the blocks' own graph, even if it takes a minute to build."""
    construction: Construction | None = None
    """Use this construction of section 4.3 for blocks of every size."""
    breadth: int = 0
    """How many of the ways to fit a table's graph each offer a box. There is always one."""


class _Steps(NamedTuple):
    coarse: list[Boxes]
    clearing: list[Boxes]
    reversal: list[Boxes]
    finish: list[Boxes]


def synthesize_blocks(
    matrix: BitMatrix,
    device: Topology,
    line: BlockLine,
    source: BoxSource | None = None,
    observer: Observer | None = None,
    *,
    choose: BoxChoice = first_box,
    finish_leftover: Callable[[BitMatrix], Sequence[Pair]] | None = None,
) -> Circuit:
    """A circuit for `matrix` on `device`, of depth at most `depth_bound`.

    The paper has no qubits outside its blocks. If the line leaves some over, `finish_leftover` must
    give row additions after which they have the rows and columns of the identity.
    """
    n, local = matrix.num_qubits, matrix.restricted(line.order)
    if observer:
        observer.placed(line.order)
    if _is_path(line):
        return synthesize_kms(local, observer=observer).on_wires(line.order, n)
    steps = _steps(device, line, source, observer)
    if observer:
        observer.start(local)
    work = BlockReduction(local, choose, observer)
    if line.leftover:
        if finish_leftover is None:
            raise InputError(f"the line of blocks leaves {len(line.leftover)} qubits over")
        work.add_rows(finish_leftover(local))
    if line.coarse:
        # Section 4.2. After this, step 1 on the fine blocks is one round inside the coarse ones.
        work.clear_to_block_northwest(line.coarse, steps.coarse)
    work.clear_to_block_northwest(line.sizes, steps.clearing)
    work.reduce_to_block_diagonal(line.sizes, steps.reversal)
    work.finish_blocks(line.sizes, steps.finish)
    return Circuit.from_cnots(n, reversed(work.gates)).on_wires(line.order, n)


def depth_bound(
    device: Topology,
    line: BlockLine,
    source: BoxSource | None = None,
    observer: Observer | None = None,
) -> int | None:
    """(n/p)(d1 + d2) + d* of section 3.1.4, with the true number of rounds in place of n/p.

    A line with leftover qubits has no bound.
    """
    if line.leftover:
        return None
    if _is_path(line):
        return 5 * len(line.sizes)
    steps = _steps(device, line, source, observer)
    rounds = rounds_needed(line.sizes)
    if line.coarse:
        clearing = _network_depth(rounds_needed(line.coarse), steps.coarse)
        clearing += _worst(steps.clearing[::2])
    else:
        clearing = _network_depth(rounds, steps.clearing)
    return clearing + _network_depth(rounds, steps.reversal) + _worst(steps.finish)


def _is_path(line: BlockLine) -> bool:
    return len(line.sizes) == len(line.order) and not line.coarse


def _worst(boxes: Sequence[Boxes]) -> int:
    return max((each.worst_depth for each in boxes), default=0)


def _network_depth(rounds: int, boxes: Sequence[Boxes]) -> int:
    return (rounds + 1) // 2 * _worst(boxes[::2]) + rounds // 2 * _worst(boxes[1::2] or boxes)


def _steps(
    device: Topology, line: BlockLine, source: BoxSource | None, observer: Observer | None
) -> _Steps:
    source = source or BoxSource()
    coarse, pairs = line.local_graphs(device, line.coarse), line.local_graphs(device, line.sizes)
    singles = [LocalGraph.between(device, block) for block in line.blocks(line.sizes)]
    return _Steps(
        _boxes_of_each(1, coarse, source, observer),
        _boxes_of_each(1, pairs, source, observer),
        _boxes_of_each(line.reversal_problem, pairs, source, observer),
        _boxes_of_each(3, singles, source, observer),
    )


def _boxes_of_each(
    problem: Problem, graphs: Sequence[LocalGraph], source: BoxSource, observer: Observer | None
) -> list[Boxes]:
    patterns = _patterns(problem, graphs, source)
    made = {g: _boxes(problem, g, pattern, source, observer) for g, pattern in patterns.items()}
    return [made[graph] for graph in graphs]


def _patterns(
    problem: Problem, graphs: Sequence[LocalGraph], source: BoxSource
) -> dict[LocalGraph, LocalGraph]:
    """The graph whose table serves each of `graphs`. The sparsest pair of blocks sets the pace, so
    its table serves wherever it fits, and fewer have to be built."""
    patterns: dict[LocalGraph, LocalGraph] = {}
    own: list[LocalGraph] = []
    for graph in sorted(set(graphs), key=lambda graph: (len(graph.edges), graph)):
        if not is_tabulable(problem, graph):
            patterns[graph] = graph
        elif source.every_edge or problem == 3:
            patterns[graph] = standard_form(graph)
        elif problem == 1 and layout_inside(graph) == LAYOUTS["Grid"]:
            patterns[graph] = FIGURE_9_TURN if fits_of(FIGURE_9_TURN, graph) else LAYOUTS["Grid"]
        elif known := layout_inside(graph) or next((g for g in own if fits_of(g, graph)), None):
            patterns[graph] = known
        else:
            own.append(standard_form(graph))
            patterns[graph] = own[-1]
    return patterns


def boxes_on(problem: Problem, graph: LocalGraph) -> Boxes:
    """The boxes for a graph that has a table of its own, such as a layout of Table 2."""
    return _boxes(problem, graph, graph, BoxSource(), None)


def _boxes(
    problem: Problem,
    graph: LocalGraph,
    pattern: LocalGraph,
    source: BoxSource,
    observer: Observer | None,
) -> Boxes:
    if not is_tabulable(problem, graph) or source.construction:
        if not graph.is_complete:
            raise InputError(f"blocks of {graph.upper} and {graph.lower} must be fully connected")
        both: tuple[Construction, ...] = ("matchings", "flips")
        chosen = (source.construction,) if source.construction else both
        return CompleteBoxes(problem, graph.upper, graph.lower, chosen)
    if graph.wires <= MOST_SMALL_WIRES and graph.upper < LARGEST_BLOCK:
        return _small_boxes(problem, graph)
    return TableBoxes(box_table(problem, pattern, observer), graph, max(source.breadth, 1))


@lru_cache(maxsize=256)
def _small_boxes(problem: Problem, graph: LocalGraph) -> SmallBoxes:
    worst_depth = box_table(problem, graph).worst_depth
    return SmallBoxes(box_table(4 if problem == 2 else problem, graph), worst_depth)
