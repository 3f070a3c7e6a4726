"""Eliminating the qubits that are off a long path, so that any method for a line can finish."""

from refsynth.device.path import long_path
from refsynth.device.regions import mask_of, peeling_order
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Topology
from refsynth.search.steiner.row_column import Elimination, eliminate_last_wires
from refsynth.synth.blocks.block_line import BlockLine

_STARTS = 8
_LAYERS_FOR_A_QUBIT_ON_THE_PATH = 4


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
