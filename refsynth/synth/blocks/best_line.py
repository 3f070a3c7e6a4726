"""The method `blocks`: Algorithm 1 on the best of several layouts, with early gates. Ours.

The paper takes one layout, and any box of its table. But the wires of a box become free at
different times. A gate on two wires that would only wait costs no depth, and it turns the instance
into another, whose optimal box may be shallower. The bound stands: such early gates end before the
last wire is free, and the box after them is one of the table's. `breadth=0` turns them off.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Effort, Observer, Pair, Topology
from refsynth.model.gate import apply_cnots, finish_times
from refsynth.synth.blocks import algorithm_1
from refsynth.synth.blocks.algorithm_1 import BlockReduction, BoxSource, depth_bound
from refsynth.synth.blocks.block_line import BlockLine
from refsynth.synth.blocks.boxes import Boxes
from refsynth.synth.blocks.layouts import block_lines
from refsynth.synth.blocks.local_graph import Gates
from refsynth.synth.blocks.row_column import eliminate_last_wires
from refsynth.synth.effort import EARLY_GATES_UP_TO, MORE_LAYOUTS_UP_TO

MOST_EARLY_GATES = 6
"""Before one box. A narrow beam stops at 2 more than its breadth."""
_WIDEST_BREADTH = 6
_LINES_BY_WORK_LEVEL = (1, 2, 5)
_PATH_RACED_UP_TO = 130
"""The size up to which a path through all qubits is tried, however it is ranked."""


def synthesize_blocks(
    matrix: BitMatrix,
    device: Topology,
    line: BlockLine,
    source: BoxSource | None = None,
    observer: Observer | None = None,
) -> Circuit:
    """Algorithm 1 on one line, with a beam of `source.breadth` for early gates."""

    def eliminate(local: BitMatrix) -> list[Pair]:
        masks = device.induced(line.order).neighbour_masks
        return eliminate_last_wires(local, masks, line.sizes, observer).gates

    choose = partial(earliest_box, breadth=source.breadth if source else 0)
    return algorithm_1.synthesize_blocks(
        matrix, device, line, source, observer, choose=choose, finish_leftover=eliminate
    )


def on_best_line(
    matrix: BitMatrix,
    device: Topology,
    lines: Sequence[BlockLine],
    source: BoxSource,
    observer: Observer | None,
) -> Circuit:
    """The best circuit over `lines`. An observer hears the boxes of the winner alone."""
    run = partial(synthesize_blocks, matrix, device, source=source)
    if len(lines) == 1:
        return run(lines[0], observer=observer)
    for line in lines if observer else ():
        depth_bound(device, line, source, observer)
    circuits = ((run(line), line) for line in lines)
    circuit, line = min(circuits, key=lambda entry: (entry[0].depth, entry[0].size))
    return run(line, observer=observer) if observer else circuit


def work_level(n: int, effort: Effort) -> int:
    """How many layouts to try at this size and effort: 0 for the fewest, up to 2."""
    return sum(n <= limit for limit in MORE_LAYOUTS_UP_TO[effort])


def usual_breadth(n: int, effort: Effort) -> int:
    """The breadth of the search for early gates that the effort pays for at this size."""
    if work_level(n, effort) == 2:
        return _WIDEST_BREADTH
    return 1 if n <= EARLY_GATES_UP_TO[effort] else 0


def raced_lines(
    device: Topology, effort: Effort, size: int = 0, layout: str = "any"
) -> list[BlockLine]:
    """The most promising lines, among them one that has a bound if there is any."""
    n = device.num_qubits
    lines = [
        line
        for line in block_lines(device, size)
        if layout == "any" or (layout == "mixed") == bool(line.coarse)
    ]
    raced = lines[: _LINES_BY_WORK_LEVEL[work_level(n, effort)]]
    bounded = next((line for line in lines if not line.leftover), None)
    path = next((line for line in lines if len(line.sizes) == n <= _PATH_RACED_UP_TO), None)
    return list(dict.fromkeys(line for line in (*raced, bounded, path) if line is not None))


class Placed(NamedTuple):
    """A box after some `early` gates.

    `lateness` doubles with each layer by which a wire is late, so the last wires count the most.
    """

    lateness: int
    size: int
    early: Gates
    box: Gates


def earliest_box(solver: Boxes, rows: Sequence[int], ready: Sequence[int], breadth: int) -> Gates:
    """The best box found by a beam search over early gates. With `breadth` 0 there are none."""
    first, last = min(ready), max(ready)

    def placed(early: Gates, state: Sequence[int], times: Sequence[int]) -> Placed:
        options = []
        for box in solver.choices(state):
            lateness = 0
            for time in finish_times(box, times):
                lateness += 1 << time - first
            options.append((lateness, len(early) + len(box), early, box))
        return Placed._make(min(options))

    best = placed((), rows, ready)
    beam, seen = [best], {tuple(rows)}
    for _ in range(min(2 + breadth, MOST_EARLY_GATES) if breadth else 0):
        children = []
        for parent in beam:
            state, times = list(rows), finish_times(parent.early, ready)
            apply_cnots(state, parent.early)
            for gate in solver.early_gates:
                control, target = gate
                if times[control] < last > times[target]:
                    child = list(state)
                    child[target] ^= child[control]
                    if (key := tuple(child)) not in seen:
                        seen.add(key)
                        later = finish_times((gate,), times)
                        children.append(placed((*parent.early, gate), child, later))
        beam = sorted(children)[:breadth]
        best = min([best, *beam])
    return best.early + best.box


class EarlyGateReduction(BlockReduction):
    """The paper's three steps, with each box chosen by `earliest_box`."""

    def __init__(self, matrix: BitMatrix, breadth: int, observer: Observer | None) -> None:
        super().__init__(matrix, partial(earliest_box, breadth=breadth), observer)
