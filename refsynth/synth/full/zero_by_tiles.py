"""Zeroing a block by 6 x 6 tiles: de Brugière et al. (2021), section III-A."""

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import as_matrix
from refsynth.gf2.rows import set_bits
from refsynth.model import Pair
from refsynth.synth.full.matchings import colour_edges
from refsynth.synth.full.tiles import TILE_SIDE, reduce_tile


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
