"""Zeroing a block by 6 x 6 tiles: de Brugière et al. (2021), section III-A.

Each tile goes to a partial permutation in depth 3. The paper searches all tiles once. Here each
tile is solved when it is met, by meeting in the middle. Row additions R and column additions C take
a tile M to a partial permutation exactly when the nonzero rows of R M are distinct rows of C^-1.
Such a set of 6-bit rows is one 64-bit mask.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, product
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Indices, as_matrix, subset_sums
from refsynth.gf2.rows import set_bits
from refsynth.model import Pair
from refsynth.synth.full.matchings import colour_edges

TILE_SIDE = 6
Layer: TypeAlias = tuple[Pair, ...]
Masks: TypeAlias = NDArray[np.uint64]

_BIT_OF_ROW = np.array([0] + [1 << row for row in range(1, 64)], dtype=np.uint64)
_CIRCUITS_AT_A_TIME = 4096


class TileReduction(NamedTuple):
    """Additions, each as (from, to). Those on rows run alongside those on columns."""

    rows: list[Pair]
    columns: list[Pair]


def zero_by_tiles(block: BitMatrix) -> list[Pair]:
    """Four layers for each matching of nonzero tiles: three of additions, and one of flips.

    The additions change other tiles of the same rows and columns, but a zero tile stays zero.
    """
    height, width = block.shape
    entries = block.to_numpy() != 0
    corners = [
        (top, left)
        for top in range(0, height, TILE_SIDE)
        for left in range(0, width, TILE_SIDE)
        if entries[top : top + TILE_SIDE, left : left + TILE_SIDE].any()
    ]
    gates = []
    for top, left in (corner for matching in colour_edges(corners) for corner in matching):
        tile = entries[top : top + TILE_SIDE, left : left + TILE_SIDE]
        by_rows, by_columns = reduce_tile(as_matrix(tile))
        for source, target in by_rows:
            entries[top + target] ^= entries[top + source]
            gates.append((width + top + source, width + top + target))
        for source, target in by_columns:
            entries[:, left + target] ^= entries[:, left + source]
            gates.append((left + target, left + source))
        for i, row in enumerate(as_matrix(tile).rows):
            gates += [(left + j, width + top + i) for j in set_bits(row)]
        tile[:] = False
    return gates


def reduce_tile(tile: BitMatrix) -> TileReduction:
    """Additions of least depth, which is at most 3, that leave at most one 1 in each line."""
    for depth in range(3):
        if (found := _meet(tile, depth)) is not None:
            return found
    by_rows = layer_matrices(tile.num_rows)
    row_sums, column_sums = subset_sums(tile.rows), column_images(tile.num_columns)
    images = column_sums[:, row_sums[by_rows]].reshape(-1, tile.num_rows)
    for index in np.argsort(np.bitwise_count(images).sum(1, dtype=np.uint8), kind="stable"):
        if (found := _meet(BitMatrix(images[index].tolist(), tile.num_columns), 2)) is not None:
            column_layer, row_layer = divmod(int(index), len(by_rows))
            return TileReduction(
                [*all_layers(tile.num_rows)[row_layer], *found.rows],
                [*all_layers(tile.num_columns)[column_layer], *found.columns],
            )
    raise RuntimeError(f"{tile!r} needs more than three layers, against Table II")


@cache
def all_layers(n: int) -> list[Layer]:
    """Every layer of CNOTs on n wires, the smallest first. There are 331 on 6 wires."""
    return sorted(_layers_on(tuple(range(n))), key=len)


def _layers_on(wires: tuple[int, ...]) -> Iterator[Layer]:
    if len(wires) < 2:
        yield ()
        return
    first, *others = wires
    yield from _layers_on(tuple(others))
    for second in others:
        rests = _layers_on(tuple(wire for wire in others if wire != second))
        for rest, gate in product(rests, ((first, second), (second, first))):
            yield (gate, *rest)


@cache
def layer_matrices(n: int) -> Indices:
    """The int rows of each layer's matrix."""
    matrices = np.tile(1 << np.arange(n), (len(all_layers(n)), 1))
    for rows, layer in zip(matrices, all_layers(n), strict=True):
        for source, target in layer:
            rows[target] ^= rows[source]
    return matrices


@cache
def column_images(n: int) -> Indices:
    """Entry [l, v] is the row v after layer l has been done on its columns."""
    return np.array([subset_sums(_transposed(rows)) for rows in layer_matrices(n)])


def _transposed(rows: Indices) -> Sequence[int]:
    return BitMatrix(rows.tolist()).transpose().rows


@cache
def _circuits(n: int, depth: int) -> tuple[Indices, Indices]:
    """The matrices of `depth` layers up to the order of rows, and the layers that make each."""
    if not depth:
        return layer_matrices(n)[:1], np.zeros((1, 0), dtype=np.intp)
    earlier, made_by = _circuits(n, depth - 1)
    matrices = np.array([subset_sums(rows)[layer_matrices(n)] for rows in earlier.tolist()])
    matrices = matrices.reshape(-1, n)
    kept = np.unique(_BIT_OF_ROW[matrices].sum(1), return_index=True)[1]
    before, last = np.divmod(kept, len(all_layers(n)))
    return matrices[kept], np.column_stack([made_by[before], last])


@cache
def _goals(n: int, rank: int, depth: int) -> tuple[Masks, Indices]:
    """The sorted masks of `rank` rows of a circuit's matrix, and a circuit that has each."""
    bits = _BIT_OF_ROW[_circuits(n, depth)[0]]
    masks = np.array([bits[:, list(rows)].sum(1) for rows in combinations(range(n), rank)])
    distinct, first = np.unique(masks.T, return_index=True)
    return distinct, first // len(masks)


def _meet(tile: BitMatrix, depth: int) -> TileReduction | None:
    height, width = tile.shape
    matrices, made_by = _circuits(height, depth)
    goals, owners = _goals(width, tile.rank(), depth)
    bit_of_sum = _BIT_OF_ROW[subset_sums(tile.rows)]
    for start in range(0, len(matrices), _CIRCUITS_AT_A_TIME):
        bits = bit_of_sum[matrices[start : start + _CIRCUITS_AT_A_TIME].T]
        masks = np.bitwise_or.reduce(bits)
        places = np.asarray(np.searchsorted(goals, masks)) % len(goals)
        if len(hits := np.flatnonzero((goals[places] == masks) & (masks == bits.sum(0)))):
            row_layers = made_by[start + hits[0]].tolist()
            column_layers = _circuits(width, depth)[1][int(owners[places[hits[0]]])]
            return TileReduction(
                [gate for layer in row_layers for gate in all_layers(height)[layer]],
                [(t, c) for layer in column_layers for c, t in all_layers(width)[layer]],
            )
    return None
