"""Any invertible matrix in depth n + O(log^2 n): Maslov and Zindorf (2022).

It rests on a k x m rectangle of CNOTs or CZs in depth max(k, m) / 2 + O(log). Rows and columns that
are more than half ones are flipped. What remains takes half as many layers, and the flips are two
all-ones rectangles on disjoint wires, which take logarithmic depth.
"""

from collections.abc import Sequence
from typing import NamedTuple

from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import transpose_rows
from refsynth.model import Circuit, Gate, Pair
from refsynth.synth.full.fans import add_all_to_all, all_pairs, fold, wires_to_keep
from refsynth.synth.full.matchings import matchings_of
from refsynth.synth.full.recurrences import ceil_log2
from refsynth.synth.full.reduction import reduce_by_halving, synthesize_by_factors


def synthesize_maslov_zindorf(matrix: BitMatrix, allow_permutation: bool = False) -> Circuit:
    """Halve each triangular factor, and clear the block between the halves as one rectangle.

    The depth is at most `recurrences.maslov_zindorf_bound(n)`, and 6 more with outputs in place.
    """
    return synthesize_by_factors(
        matrix, lambda lower: reduce_by_halving(lower, cnot_rectangle), allow_permutation
    )


class Flips(NamedTuple):
    """A matrix as `remainder` with the `rows` and `columns` of two bit masks flipped."""

    rows: int
    columns: int
    remainder: BitMatrix

    def rectangles(
        self, row_wires: Sequence[int], column_wires: Sequence[int]
    ) -> list[tuple[list[int], list[int]]]:
        """The row wires and column wires of the all-ones rectangles that the flips add up to."""
        both = [
            (
                [wire for i, wire in enumerate(row_wires) if self.rows >> i & 1 == flipped],
                [wire for j, wire in enumerate(column_wires) if self.columns >> j & 1 != flipped],
            )
            for flipped in (1, 0)
        ]
        return [(rows, columns) for rows, columns in both if rows and columns]


def flip_heavy_lines(matrix: BitMatrix) -> Flips:
    """Flip rows and columns until none is more than half ones. Every flip lowers the weight."""
    lines, widths = list(matrix.rows), (matrix.num_columns, matrix.num_rows)
    masks = [0, 0]
    settled = False
    while not settled:
        settled = True
        for side, width in enumerate(widths):
            for index, line in enumerate(lines):
                if 2 * line.bit_count() > width:
                    lines[index] ^= (1 << width) - 1
                    masks[side] ^= 1 << index
                    settled = False
            lines = transpose_rows(lines, width)
    return Flips(masks[0], masks[1], BitMatrix(lines, matrix.num_columns))


def largest_degree(matrix: BitMatrix) -> int:
    """The most ones in a row or a column."""
    return max(map(int.bit_count, (*matrix.rows, *matrix.transpose().rows)), default=0)


def useful_flips(matrix: BitMatrix) -> Flips:
    """The flips of `flip_heavy_lines`, or none if they would cost more layers than they save."""
    flips = flip_heavy_lines(matrix)
    rectangles = flips.rectangles(range(matrix.num_rows), range(matrix.num_columns))
    side = max((len(wires) for rectangle in rectangles for wires in rectangle), default=0)
    cost = max(1, 2 * ceil_log2(side)) + largest_degree(flips.remainder)
    return flips if cost < largest_degree(matrix) else Flips(0, 0, matrix)


def cnot_rectangle(
    matrix: BitMatrix, targets: Sequence[int], controls: Sequence[int]
) -> list[Pair]:
    """Add `controls[j]` to `targets[i]` wherever `matrix[i, j]` is 1.

    The two sets share no wire. The depth is at most `recurrences.rectangle_depth(max(k, m))`.
    """
    flips = useful_flips(matrix)
    gates = [(controls[j], targets[i]) for layer in matchings_of(flips.remainder) for i, j in layer]
    for rows, columns in flips.rectangles(targets, controls):
        gates += add_all_to_all(columns, rows)
    return gates


def cz_rectangle(matrix: BitMatrix, left: Sequence[int], right: Sequence[int]) -> list[Gate]:
    """CZ between `left[i]` and `right[j]` wherever `matrix[i, j]` is 1, in CZs and CNOTs.

    The two sets share no wire. The depth is at most `recurrences.rectangle_depth(max(k, m))`.
    """
    flips = useful_flips(matrix)
    layers = matchings_of(flips.remainder)
    gates = [Gate("cz", (left[i], right[j])) for layer in layers for i, j in layer]
    for rows, columns in flips.rectangles(left, right):
        kept = wires_to_keep(len(rows), len(columns))
        folds = [Gate("cx", pair) for pair in fold(rows, kept) + fold(columns, kept)]
        joins = [Gate("cz", pair) for pair in all_pairs(rows[:kept], columns[:kept])]
        gates += [*folds, *joins, *reversed(folds)]
    return gates
