"""Inputs that reach each layout of `blocks`, and each entry and box of its tables.

They are built for the algorithm of docs/specification/blocks.md, which has no early gates. In a
block-northwest matrix step 1 has no box, and step 2 starts on its entries as they stand. So such a
matrix can pose any instance of Problem 2, and with two blocks mixed, any of Problem 1. Multiplying
it by a block-diagonal matrix changes nothing before step 3, which poses any instance of Problem 3.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate, islice, pairwise, product
from random import Random

from refsynth.driver.methods.devices import lines_for
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.model import Target, Topology, Trace, TraceRecorder
from refsynth.model.gate import apply_cnots, finish_times
from refsynth.synth.blocks.algorithm_1 import BoxSource, boxes_on
from refsynth.synth.blocks.best_line import earliest_box, synthesize_blocks
from refsynth.synth.blocks.block_line import BlockLine
from refsynth.synth.blocks.boxes import MOST_SMALL_WIRES
from refsynth.synth.blocks.local_graph import LocalGraph
from refsynth.synth.blocks.problems import (
    Problem,
    instance_count,
    instance_number,
    instance_rows,
    is_instance,
    subspace_count,
)
from refsynth.synth.blocks.store import LARGEST_BLOCK, is_tabulable
from refsynth.testing.aims import SAMPLED_UP_TO, Aim, Feature, Reach
from refsynth.testing.contract import Contract
from refsynth.testing.samples import varied_targets

_LAYOUTS = "layouts"
_LAYOUT_PATIENCE, _BOX_PATIENCE = 12, 200
"""The candidates in a row that may reach nothing new."""
_FINISH_PATIENCE = 1500
"""The same for step 3, over n."""
_LAGS = 5
"""A box counts if it is the earliest when its wires become free within so many layers."""
_MOST_SAMPLED = 60
"""For each line. Problem 4 has so many entries that nearly every input reaches a new one."""


class BlocksAim(Aim):
    """Every table with blocks of up to `largest_block`, on each line that the method may take."""

    def __init__(self, contract: Contract, largest_block: int) -> None:
        super().__init__(contract)
        self.largest_block = largest_block
        self.layouts: dict[str, None] = {}

    def targets(self, n: int, generator: Random) -> Iterator[Target]:
        case = self.contract.case(BitMatrix.identity(n))
        if n < 2 or case is None or self.contract.input_kind != "linear":
            return
        device = case.topology.induced(range(n))
        if len(device.components()) > 1:
            return
        lines = lines_for(replace(self.contract.task(case), topology=device))
        yield from self._for_layouts(device, lines, generator)
        if self.contract.options.get("boxes") not in ("matchings", "flips"):
            for line in (line for line in lines if max(line.sizes) > 1):
                matrices = _LineAim(self, device, line, generator).matrices()
                yield from (_on_device(matrix, line) for matrix in matrices)

    def report(self) -> list[Reach]:
        lost = "; ".join(name for name in self.layouts if name not in self.seen[_LAYOUTS])
        note = f"no input was found for which the method chooses these: {lost}"
        return [r._replace(note=note) if r.what == _LAYOUTS else r for r in super().report()]

    def _for_layouts(
        self, device: Topology, lines: Sequence[BlockLine], generator: Random
    ) -> Iterator[Target]:
        """Inputs on which each kind of line gives the reference its circuit."""
        n = device.num_qubits
        names = {_layout_name(line.sizes, bool(line.coarse), n): None for line in lines}
        is_new = bool(names.keys() - self.layouts.keys())
        self.layouts |= names
        self.expect(_LAYOUTS, len(self.layouts))
        if len(names) == 1:
            self.seen[_LAYOUTS].update(names)
        elif names.keys() - self.seen[_LAYOUTS] and (is_new or n <= SAMPLED_UP_TO):
            candidates = varied_targets("linear", device, generator)
            yield from self.novel(candidates, self._winner, _LAYOUT_PATIENCE)

    def _winner(self, target: Target) -> Iterator[Feature]:
        case, n = self.contract.case(target), target.num_qubits
        if case and (trace := self.contract.reference(case, trace=True).trace):
            stages = [stage for stage, _ in trace.stages]
            is_mixed = [stage.name for stage in stages].count("block-clearing") > 1
            name = _layout_name(stages[-1].blocks or (1,) * n, is_mixed, n)
            yield from [(_LAYOUTS, name)] * (name in self.layouts)


def _layout_name(sizes: Sequence[int], is_mixed: bool, n: int) -> str:
    name = f"blocks of {max(sizes)}" if max(sizes) > 1 else "a path"
    name += ", mixed" * is_mixed + ", some short" * (min(sizes) < max(sizes))
    return name + ", with qubits left over" * (sum(sizes) < n)


def _on_device(matrix: BitMatrix, line: BlockLine) -> BitMatrix:
    return matrix.restricted(sorted(range(len(line.order)), key=line.order.__getitem__))


class _LineAim:
    """The tables of one line. Its matrices are on the line's wires, not the device's qubits."""

    def __init__(self, aim: BlocksAim, device: Topology, line: BlockLine, generator: Random):
        self.aim, self.device, self.line, self.generator = aim, device, line, generator
        self.source = BoxSource(every_edge=aim.contract.options.get("boxes") == "every-edge")
        self.graphs: dict[tuple[int, ...], LocalGraph] = {}

    def matrices(self) -> Iterator[BitMatrix]:
        line, aim = self.line, self.aim
        known, sampled = set(aim.groups), []
        steps: list[tuple[Problem, tuple[int, ...]]] = [(1, line.coarse), (1, line.sizes)]
        for problem, sizes in (*steps, (line.reversal_problem, line.sizes), (3, line.sizes)):
            for graph, places in self._places(problem, sizes).items():
                if not self._expect(problem, graph):
                    continue
                entries, boxes = _groups(problem, graph)
                is_due = entries not in known or len(line.order) <= SAMPLED_UP_TO
                if problem < 3 and aim.is_open(entries):
                    yield from aim.novel(
                        self._posing(problem, graph, sizes, places), self._features
                    )
                if problem == 3 and line.reversal_problem == 2:
                    if aim.is_open(entries) or (is_due and aim.is_open(boxes)):
                        yield from aim.novel(self._finishing(graph, places), self._features)
                elif is_due:
                    sampled += [entries, boxes]
        if any(map(aim.is_open, sampled)):
            varied = varied_targets("linear", Topology.line(len(line.order)), self.generator)
            candidates = (each for each in varied if isinstance(each, BitMatrix))
            yield from islice(aim.novel(candidates, self._features, _BOX_PATIENCE), _MOST_SAMPLED)

    def _places(self, problem: Problem, sizes: tuple[int, ...]) -> dict[LocalGraph, list[int]]:
        """For each graph, the numbers of the blocks at which its boxes start."""
        blocks, places = self.line.blocks(sizes), dict[LocalGraph, list[int]]()
        if problem == 3:
            graphs = [LocalGraph.between(self.device, block) for block in blocks]
        else:
            graphs = self.line.local_graphs(self.device, sizes)
        # In a mixed layout, step 1 on the fine blocks has only its first round.
        step = 2 if problem == 1 and self.line.coarse and sizes == self.line.sizes else 1
        for place in range(0, len(graphs), step):
            places.setdefault(graphs[place], []).append(place)
        return places

    def _expect(self, problem: Problem, graph: LocalGraph) -> bool:
        """Put a table into the report, and say whether it is aimed at."""
        if not is_tabulable(problem, graph):
            return False
        entries, boxes = _groups(problem, graph)
        if max(graph.upper, graph.lower) > self.aim.largest_block:
            note = f"to test and count these, give --largest-block {max(graph[:2])}"
            self.aim.expect(entries, _entry_count(problem, graph), note)
            return False
        note = "only a sample is tested" + ", and many cannot occur" * (problem == 4)
        self.aim.expect(entries, _entry_count(problem, graph), note)
        if total := _box_count(problem, graph):
            self.aim.expect(boxes, total, "no input was found for which the method uses the others")
        return True

    def _trace(self, matrix: BitMatrix) -> Trace:
        recorder, target = TraceRecorder(), _on_device(matrix, self.line)
        synthesize_blocks(target, self.device, self.line, self.source, recorder)
        return recorder.traces[0]

    def _features(self, matrix: BitMatrix) -> Iterator[Feature]:
        problems: dict[str, Problem] = {"block-clearing": 1, "block-finish": 3}
        problems["block-reversal"] = self.line.reversal_problem
        for stage, boxes in self._trace(matrix).stages:
            problem = problems.get(stage.name)
            sizes = dict(zip(accumulate(stage.blocks, initial=0), stage.blocks, strict=False))
            for box in boxes if problem else ():
                start = box.wires[0]
                graph = self._graph(start, start + sizes[start], box.wires[-1] + 1)
                if problem and max(graph.upper, graph.lower) <= self.aim.largest_block:
                    gates = tuple(
                        (control - start, target - start) for control, target in box.gates
                    )
                    columns = list(enumerate(box.labels[: graph.upper if problem == 1 else None]))
                    rows = [sum((row >> c & 1) << k for k, c in columns) for row in box.rows]
                    apply_cnots(rows, gates[::-1])
                    number = instance_number(problem, graph, rows)
                    entries, choices = _groups(problem, graph)
                    yield entries, number
                    yield from [(choices, (number, gates))] * (choices in self.aim.groups)

    def _graph(self, *bounds: int) -> LocalGraph:
        if bounds not in self.graphs:
            upper, lower = (self.line.order[a:b] for a, b in pairwise(bounds))
            self.graphs[bounds] = LocalGraph.between(self.device, upper, lower)
        return self.graphs[bounds]

    def _posing(
        self, problem: Problem, graph: LocalGraph, sizes: tuple[int, ...], places: Sequence[int]
    ) -> Iterator[BitMatrix]:
        """Matrices that pose the missing instances of Problem 1 or 2, several at a time."""
        even = [place for place in places if place % 2 == 0]
        seen = self.aim.seen[_groups(problem, graph)[0]]
        numbers = range(problem == 1, instance_count(problem, graph))
        if problem == 2 and not even:
            yield from (self._second_round(graph, places[0], number) for number in numbers)
            return
        missing = (number for number in numbers if number not in seen)
        while posed := dict(zip(even or places, missing, strict=False)):
            squares = {place: self._square(problem, graph, k) for place, k in posed.items()}
            yield self._northwest(sizes, squares)

    def _square(self, problem: Problem, graph: LocalGraph, number: int) -> BitMatrix:
        """The rows of two blocks. The smallest labels are those of the highest columns."""
        rows, free = instance_rows(problem, graph, number), graph.lower if problem == 1 else 0
        while True:
            square = BitMatrix(row << free | self.generator.getrandbits(free) for row in rows)
            if square.is_invertible():
                return square

    def _northwest(self, sizes: Sequence[int], squares: Mapping[int, BitMatrix]) -> BitMatrix:
        """A random block-northwest matrix, in which each square takes the place of two blocks."""
        rows: list[int] = []
        for place, size in enumerate(sizes):
            if place - 1 not in squares:
                square = squares.get(place) or random_invertible(size, self.generator)
                free = sum(sizes) - len(rows) - square.num_qubits
                rows += [row << free | self.generator.getrandbits(free) for row in square.rows]
        return BitMatrix(rows).padded(len(self.line.order))

    def _second_round(self, graph: LocalGraph, place: int, number: int) -> BitMatrix:
        """An odd pair meets the rows of its outer neighbours, after boxes that are always the same.

        So as `number` runs through the instances, so does that of the pair, in another order.
        """
        p, m = graph.upper, len(self.line.sizes)
        rows = [1 << p * (m - 1 - wire // p) + wire % p for wire in range(p * m)]
        for wire, row in enumerate(instance_rows(3, graph.upper_block(), number), p * (place - 1)):
            rows[wire] |= row << p * max(m - 3 - place, 0)
        return BitMatrix(rows).padded(len(self.line.order))

    def _finishing(self, graph: LocalGraph, places: Sequence[int]) -> Iterator[BitMatrix]:
        """Matrices whose step 3 has, at some places, an instance that takes a box not yet seen.

        Which box an instance takes depends on when its wires are free, so random starts are tried.
        """
        aim, p, n = self.aim, graph.upper, len(self.line.order)
        (entries, boxes), idle = _groups(3, graph), 0
        missing = (rows for k, rows in _instances(3, graph) if k not in aim.seen[entries])
        while (aim.is_open(entries) or aim.is_open(boxes)) and idle <= _FINISH_PATIENCE // n:
            base = self._northwest(self.line.sizes, {})
            *earlier, (finish, _) = self._trace(base).stages
            gates = (gate for _, own in earlier for box in own for gate in box.gates)
            times, factor = finish_times(gates, [0] * n), list(BitMatrix.identity(n).rows)
            idle += 1
            for wires in (range(p * place, p * place + p) for place in places):
                ready = tuple(times[w] - min(times[wires.start : wires.stop]) for w in wires)
                taken = _taken(3, graph, ready) if aim.is_open(boxes) else {}
                unseen = [rows for choice, rows in taken.items() if choice not in aim.seen[boxes]]
                if rows := self.generator.choice(unseen) if unseen else next(missing, None):
                    square = BitMatrix(finish.rows).submatrix(wires, wires).inverse()
                    for wire, row in zip(wires, (square @ BitMatrix(rows)).rows, strict=True):
                        factor[wire], idle = row << wires.start, 0
            if not idle:
                yield base @ BitMatrix(factor)


@cache
def _groups(problem: Problem, graph: LocalGraph) -> tuple[str, str]:
    """The names under which a table's entries, and its boxes, are reported."""
    edges = " ".join(f"{a}{b}" for a, b in graph.edges)
    blocks = f"blocks of {graph.upper} and {graph.lower}" if graph.lower else "one block"
    joined = f"{graph.wires} wires, all joined" if graph.is_complete else f"edges {edges}"
    where = f"Problem {problem} on {blocks} ({joined})"
    return f"entries of {where}", f"boxes of {where}"


def _entry_count(problem: Problem, graph: LocalGraph) -> int:
    """A pair whose instance of Problem 1 is solved already has its labels in order, and no box."""
    p, spaces = graph.upper, subspace_count(graph.wires, graph.upper)
    invertible = 1
    for rank in range(p):
        invertible *= (1 << p) - (1 << rank)
    return {1: spaces - 1, 2: 1 << p * p, 3: invertible, 4: spaces << p * graph.lower}[problem]


@cache
def _instances(problem: Problem, graph: LocalGraph) -> list[tuple[int, list[int]]]:
    numbers = range(problem == 1, instance_count(problem, graph))
    every = ((number, instance_rows(problem, graph, number)) for number in numbers)
    return [(number, rows) for number, rows in every if is_instance(problem, graph, rows)]


@cache
def _taken(
    problem: Problem, graph: LocalGraph, ready: tuple[int, ...]
) -> dict[Hashable, list[int]]:
    """The rows of each instance, by its number and the box that it takes at these times."""
    boxes, instances = boxes_on(problem, graph), _instances(problem, graph)
    return {(number, earliest_box(boxes, rows, ready, 0)): rows for number, rows in instances}


@cache
def _box_count(problem: Problem, graph: LocalGraph) -> int:
    """How many boxes are the earliest at some times, or 0 if no entry offers a choice."""
    if graph.wires > MOST_SMALL_WIRES or graph.upper == LARGEST_BLOCK or problem == 4:
        return 0
    times = (ready for ready in product(range(_LAGS), repeat=graph.wires) if 0 in ready)
    total = len({choice for ready in times for choice in _taken(problem, graph, ready)})
    return total if total > len(_instances(problem, graph)) else 0
