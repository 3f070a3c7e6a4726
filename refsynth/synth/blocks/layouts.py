"""The lines of blocks that a device holds, the most promising first. Ours, not the paper's.

The paper lays out ladders and grids (Figures 5 and 9). Here such lattices are also found inside
other graphs, qubits that fit no block are left over, and the lines are ranked by an estimate of
their depth that needs no table. The options `size` and `layout` of `blocks` narrow the choice.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from refsynth.device.chain import blocks_on_spine, chain_of_blocks, ladder_through
from refsynth.device.lattice import lattices_in
from refsynth.device.path import hamiltonian_path, long_path
from refsynth.device.regions import mask_of, peeling_order
from refsynth.model import Topology
from refsynth.synth.blocks.block_line import BlockLine, even_sizes
from refsynth.synth.blocks.boxes import layout_inside
from refsynth.synth.blocks.complete import complete_box_depth
from refsynth.synth.blocks.local_graph import LAYOUTS, TABLE_2_DEPTHS, LocalGraph
from refsynth.synth.blocks.problems import Problem
from refsynth.synth.blocks.store import is_tabulable

CHAIN_STEPS = 9_600
"""The work of a search for a chain of blocks, beyond a few steps for each qubit."""
_MANY_LEFT_OVER = 4
"""If every lattice leaves this many qubits over, a chain is searched for."""

# The estimate of depth.
_DEPTHS = {LAYOUTS[name]: depths for name, depths in TABLE_2_DEPTHS.items()}
_LAYERS_FOR_TWO_ON_A_PATH = 11
"""A path nearly always takes its whole 5n, where blocks stay a tenth below their bound."""
_LAYERS_FOR_A_QUBIT_ON_A_SPINE = 7
_LAYERS_FOR_A_LEFTOVER = 10
_FINE_CLEARING_LAYERS = 4
"""The one round of step 1 inside the coarse blocks of a mixed layout: d1 of a width-2 ladder."""


@lru_cache(maxsize=64)
def block_lines(device: Topology, size: int = 0) -> tuple[BlockLine, ...]:
    """The lines found on a connected device, or only those with blocks of `size`.

    They come from the lattices that span the device. Failing those, or where they leave many qubits
    over, they come from a search for chains of small blocks. A path is a line of blocks of 1.
    """
    n = device.num_qubits
    if n <= 1:
        return (BlockLine(tuple(range(n)), (1,) * n),)
    lines: list[BlockLine] = []
    for lattice, image in lattices_in(device):
        for blocks in _blocks_of(lattice, size):
            lines += _with_variants(device, [[image[q] for q in block] for block in blocks])
    for p in _chain_sizes(device):
        if size in (0, p) and not any(
            line.sizes[0] == size if size else len(line.leftover) < _MANY_LEFT_OVER
            for line in lines
        ):
            chain = chain_of_blocks(device.neighbour_masks, p, CHAIN_STEPS + 4 * n)
            if len(chain) > 1 and 2 * p * len(chain) >= n:
                lines += _with_variants(device, chain)
    if (path := hamiltonian_path(device)) is not None:
        lines.append(BlockLine(path, (1,) * n))
    elif not (spine := spine_line(device, 0)).leftover:
        lines.append(spine)
    kinds: dict[tuple[int, tuple[int, ...], tuple[int, ...]], BlockLine] = {}
    for line in lines:
        if size in (0, max(line.sizes, default=size)):
            kinds.setdefault((estimated_depth(device, line), line.coarse, line.sizes), line)
    return tuple(kinds[kind] for kind in sorted(kinds))


def paper_lines(device: Topology, size: int = 0) -> list[BlockLine]:
    """The paper's own layout of a named device, if its blocks are whole, with nothing searched."""
    n, width = device.num_qubits, device.width
    blocks: Sequence[Sequence[int]] = [range(q, q + width) for q in range(0, n, width)]
    if device.kind == "grid":
        blocks = _snake_of_squares(blocks)
    line = BlockLine.of(blocks)
    if device.kind not in ("ladder", "grid", "blocks") or len(line.order) != n:
        return []
    return [line] if all(size in (0, p) for p in line.sizes) and has_boxes(device, line) else []


@lru_cache(maxsize=64)
def spine_line(device: Topology, seed: int) -> BlockLine:
    """A long path with the other qubits in its blocks, as far as they fit."""
    return with_leftover(device, blocks_on_spine(device.neighbour_masks, long_path(device, seed)))


def with_leftover(device: Topology, blocks: Sequence[Sequence[int]]) -> BlockLine:
    """The line of `blocks`, with all other qubits left over in an order that suits elimination."""
    core = mask_of([qubit for block in blocks for qubit in block])
    return BlockLine.of(blocks, peeling_order(device.neighbour_masks, core))


def _chain_sizes(device: Topology) -> tuple[int, ...]:
    """In a plain grid no search finds more squares than the snake has, and pairs cannot turn."""
    if device.kind in ("grid", "ladder") and not device.diagonals:
        return (3,)
    return (4, 3, 2) if device.kind in ("graph", "grid", "ladder") else ()


def _with_variants(device: Topology, blocks: Sequence[Sequence[int]]) -> Iterator[BlockLine]:
    """The line of `blocks` if it has boxes, and the mixed layouts that go with it."""
    line = with_leftover(device, blocks)
    if not has_boxes(device, line):
        return
    yield line
    if line.sizes[0] == 2 and len(blocks) > 2:
        yield line.mixed()
    if set(line.sizes) == {4} and (rungs := ladder_through(device.neighbour_masks, blocks)):
        yield from _with_variants(device, rungs)


def _blocks_of(lattice: Topology, size: int) -> Iterator[Sequence[Sequence[int]]]:
    n, width = lattice.num_qubits, lattice.width
    if lattice.kind in ("full", "blocks"):
        for p in [size] if size else _complete_sizes(n, width if lattice.kind == "blocks" else n):
            last = [min(start + 2 * p, n) - 1 for start in range(0, n, p)]
            if p > 1 and all(lattice.allows(p * i, q) or p * i == q for i, q in enumerate(last)):
                yield from _consecutive(range(n), p)
    elif lattice.kind != "line" and 1 < width < n:
        rows = [range(start, start + width) for start in range(0, n - width + 1, width)]
        if width <= 4:
            yield from _consecutive(range(n), width)
        if 1 < len(rows) <= 4:
            yield list(zip(*rows, strict=True))
        if width > 2 and len(rows) > 1:
            yield from map(_snake_of_squares, _views(rows))


def _complete_sizes(n: int, width: int) -> list[int]:
    """The device's own block size, or on all-to-all the divisors of n, and the tabulated sizes."""
    own = [width] if width < n else [p for p in range(5, n // 2 + 1) if n % p == 0]
    return list(dict.fromkeys(min(p, n) for p in [*own, 4, 3, 2]))


def _consecutive(qubits: range, p: int) -> list[list[range]]:
    """Blocks of p, with the qubits that remain as a short block, and again with them left over."""
    sizes = even_sizes(len(qubits), p)
    blocks = [qubits[p * index :][:size] for index, size in enumerate(sizes)]
    return [blocks, blocks[:-1]] if len(blocks) > 1 and sizes[-1] < p else [blocks]


def _views(rows: Sequence[Sequence[int]]) -> Iterator[Sequence[Sequence[int]]]:
    """A grid, mirrored and turned, since extra edges may suit the turns of only one snake."""
    for view in (rows, list(zip(*rows, strict=True))):
        yield view
        yield [row[::-1] for row in view]


def _snake_of_squares(rows: Sequence[Sequence[int]]) -> list[list[int]]:
    """Figure 5: the 2x2 blocks of a grid, to and fro. An odd row or column is left over."""
    blocks = []
    for r in range(0, len(rows) - 1, 2):
        squares = [
            [*rows[r][c : c + 2], *rows[r + 1][c : c + 2]] for c in range(0, len(rows[r]) - 1, 2)
        ]
        blocks += squares[::-1] if r % 4 else squares
    return blocks


def has_boxes(device: Topology, line: BlockLine) -> bool:
    """Whether each two neighbouring blocks are small enough for a table, or fully connected."""
    graphs, problem = line.local_graphs(device, line.sizes), line.reversal_problem
    return all(is_tabulable(problem, graph) or graph.is_complete for graph in graphs)


def estimated_depth(device: Topology, line: BlockLine) -> int:
    """The bound of section 3.1.4 for a line of the paper's, and a guess at it for any other."""
    p, covered = max(line.sizes, default=1), sum(line.sizes)
    if p == 1:
        return _LAYERS_FOR_TWO_ON_A_PATH * covered // 2 + _elimination(line)
    if 1 in line.sizes[:-1]:
        return _LAYERS_FOR_A_QUBIT_ON_A_SPINE * covered + _elimination(line)
    graphs = line.local_graphs(device, line.sizes)
    step_1 = len(line.sizes) * _box_depth(1, graphs)
    if line.coarse:
        coarse = line.local_graphs(device, line.coarse)
        step_1 = len(line.coarse) * _box_depth(1, coarse) + _FINE_CLEARING_LAYERS
    step_2 = len(line.sizes) * _box_depth(line.reversal_problem, graphs)
    return step_1 + step_2 + _box_depth(3, graphs[:1]) + _elimination(line)


def _elimination(line: BlockLine) -> int:
    if not line.leftover:
        return 0
    return len(line.sizes) + _LAYERS_FOR_A_LEFTOVER * len(line.leftover)


def _box_depth(problem: Problem, graphs: Sequence[LocalGraph]) -> int:
    """The depth of the slowest box, leaving out one with a short block."""
    depths = [0]
    for graph in dict.fromkeys(
        graphs[:-1] if graphs[1:] and graphs[-1].lower < graphs[0].lower else graphs
    ):
        p = graph.upper
        if not is_tabulable(problem, graph):
            depths.append(min(complete_box_depth(problem, p, c) for c in ("matchings", "flips")))
        elif layout := layout_inside(graph):
            depths.append(_DEPTHS[layout][1] + 1 if problem == 4 else _DEPTHS[layout][problem - 1])
        else:
            depths.append(2 * p + (problem > 1) + (problem == 4))
    return max(depths)
