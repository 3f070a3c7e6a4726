from random import Random

import pytest

import refsynth as rs
from refsynth.model.gate import apply_cnots, cnot_depth
from refsynth.synth.full.tile_census import classes_by_depth, tile_census
from refsynth.synth.full.tiles import reduce_tile

TABLE_II = {
    1: [2],
    2: [3, 4],
    3: [4, 17, 15],
    4: [5, 69, 243],
    5: [6, 199, 5052, 367],
    6: [7, 630, 194390, 56583],
}


def checked_depth(tile):
    by_rows, by_columns = reduce_tile(tile)
    rows = list(tile.rows)
    apply_cnots(rows, by_rows)
    columns = list(rs.BitMatrix(rows, tile.num_columns).transpose().rows)
    apply_cnots(columns, by_columns)
    ones = [column for column in columns if column]
    assert all(column.bit_count() == 1 for column in ones)
    assert len(set(ones)) == len(ones)
    return max(cnot_depth(by_rows, 6), cnot_depth(by_columns, 6))


@pytest.mark.parametrize("k", [1, 2, 3, 4, 5, pytest.param(6, marks=pytest.mark.slow)])
def test_table_ii_and_the_solver_agree_on_depths(k):
    levels = classes_by_depth(k)
    assert [len(tiles) for tiles in levels] == TABLE_II[k]
    for depth, tiles in enumerate(levels):
        for tile in tiles[:: 1 + len(tiles) // 400]:
            assert checked_depth(rs.BitMatrix(tile.tolist())) == depth


@pytest.mark.parametrize("height", range(1, 7))
def test_tiles_of_every_shape_take_three_layers_at_most(height):
    generator = Random(height)
    for width in [*range(1, 7)] * 6:
        rows = [generator.getrandbits(width) for _ in range(height)]
        assert checked_depth(rs.BitMatrix(rows, width)) <= 3


def test_the_census_refuses_other_sides():
    with pytest.raises(rs.InputError, match="1 to 6"):
        tile_census(7)
