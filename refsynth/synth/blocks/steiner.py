"""The method `steiner`: eliminating qubits until the rest is a line of blocks, or one qubit.

Wu et al. (2019) eliminate every qubit, as the option `finish=trees` does. To stop at a line of
blocks or at a long path, where sorting networks or any method for a line can finish, is ours.
"""

from refsynth.device.path import long_path
from refsynth.device.regions import mask_of, peeling_order, remote_qubit
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Effort, Observer, Topology
from refsynth.synth.blocks.algorithm_1 import BoxSource
from refsynth.synth.blocks.best_line import on_best_line, raced_lines, usual_breadth, work_level
from refsynth.synth.blocks.block_line import BlockLine
from refsynth.synth.blocks.layouts import spine_line, with_leftover
from refsynth.synth.blocks.row_column import Elimination, eliminate_last_wires

_SPINES_BY_WORK_LEVEL = (1, 3, 16)
"""The long paths that are tried with the other qubits in their blocks."""
_PATHS_BY_WORK_LEVEL = (0, 1, 8)
"""The `paths` of `eliminate_down_to_path`."""
_STARTS = 8
"""The most further orders of elimination for each path."""
_LAYERS_FOR_A_QUBIT_ON_THE_PATH = 4
"""The depth that the method for the line is expected to need."""


def synthesize_steiner(
    matrix: BitMatrix, device: Topology, effort: Effort, networks: bool, observer: Observer | None
) -> Circuit:
    """A circuit on a connected device. With `networks`, sorting networks may finish it."""
    n, lines = matrix.num_qubits, stopping_lines(device, effort, networks)
    if networks:
        paths = _PATHS_BY_WORK_LEVEL[work_level(n, effort)]
        lines.append(eliminate_down_to_path(matrix, device, paths)[0])
    source = BoxSource(breadth=usual_breadth(n, effort))
    return on_best_line(matrix, device, lines, source, observer)


def stopping_lines(device: Topology, effort: Effort, networks: bool) -> list[BlockLine]:
    """Where elimination may stop: at the last qubit, or with `networks` at a line of blocks."""
    n, level = device.num_qubits, work_level(device.num_qubits, effort)
    if n <= 1:
        return [BlockLine.of([[qubit] for qubit in range(n)])]
    lines = []
    if networks:
        lines += raced_lines(device, effort)
        lines += [spine_line(device, seed) for seed in range(_SPINES_BY_WORK_LEVEL[level])]
    near = remote_qubit(device.neighbour_masks)
    ends = (near, remote_qubit(device.neighbour_masks, near))[: level + 1]
    return list(dict.fromkeys([*lines, *(with_leftover(device, [[end]]) for end in ends)]))


def eliminate_down_to_path(
    matrix: BitMatrix, device: Topology, paths: int
) -> tuple[BlockLine, Elimination]:
    """The most promising of several paths and orders of elimination, and what that leaves.

    With `paths` = 0, one order is tried on one path. Wire i of the elimination is `order[i]`.
    """
    masks, lines = device.neighbour_masks, []
    for path in dict.fromkeys(long_path(device, seed) for seed in range(max(paths, 1))):
        blocks, core = [[qubit] for qubit in path], mask_of(path)
        usual = peeling_order(masks, core)
        starts = usual[:: len(usual) // _STARTS + 1] if paths else []
        orders = [usual, *(peeling_order(masks, core, start) for start in starts)]
        lines += [BlockLine.of(blocks, order) for order in orders]

    return min(
        ((line, eliminate_leftover(matrix, device, line)) for line in dict.fromkeys(lines)),
        key=lambda e: max(e[1].times) + _LAYERS_FOR_A_QUBIT_ON_THE_PATH * len(e[0].sizes),
    )


def eliminate_leftover(matrix: BitMatrix, device: Topology, line: BlockLine) -> Elimination:
    """Finish the qubits that are in no block of `line`. Wire i of the result is `order[i]`."""
    local = device.induced(line.order).neighbour_masks
    return eliminate_last_wires(matrix.restricted(line.order), local, line.sizes, None)


def left_on_line(line: BlockLine, done: Elimination) -> BitMatrix:
    """The matrix that an elimination leaves on the qubits of the blocks."""
    return BitMatrix(done.rows[: sum(line.sizes)])


def completed(line: BlockLine, done: Elimination, rest: Circuit) -> Circuit:
    """The circuit on the device, given one for what is `left_on_line`."""
    n = len(line.order)
    return Circuit.from_cnots(n, [*rest.cnots(), *reversed(done.gates)]).on_wires(line.order, n)
