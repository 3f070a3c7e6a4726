"""Any invertible matrix in depth O(n / log n): Jiang et al. (2020), Theorem 3.1 and Lemma 3.3.

The order is optimal, but the constant is large: at the sizes that refsynth accepts, `dacsynth` is
shallower. The block step works over any finite field, and `parallel_elimination` uses it too.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from random import Random

from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Pair
from refsynth.synth.full.layover import Table, derandomised_layover, prefix_caps, random_layover
from refsynth.synth.full.matchings import Cell, colour_edges
from refsynth.synth.full.recurrences import ceil_log2, halving_depth
from refsynth.synth.full.row_operations import (
    RowOperation,
    apply_operations,
    gauss_jordan,
    on_rows,
    scaled_fan_out,
    undone,
)
from refsynth.synth.full.traversal import Square, Vector, row_traversal, traversal_length
from refsynth.synth.full.triangular import reduce_by_halving, synthesize_by_factors


def synthesize_jiang(
    matrix: BitMatrix, allow_permutation: bool = False, seed: int | None = None
) -> Circuit:
    """A circuit of depth at most `jiang_bound(n)`, and 6 more with outputs in place.

    With a `seed` the layovers are random. Without one they are those of Lemma 3.4.
    """
    generator = None if seed is None else Random(seed)

    def rectangle(block: BitMatrix, targets: Sequence[int], controls: Sequence[int]) -> list[Pair]:
        operations = add_block(block.to_lists(), targets, controls, 2, generator)
        return [(source, target) for source, target, _ in operations]

    return synthesize_by_factors(
        matrix, lambda lower: reduce_by_halving(lower, rectangle), allow_permutation
    )


def group_size(n: int, q: int = 2) -> int:
    """g = ceil(log_q(n) / 2), and at least 1."""
    return next(g for g in range(1, n + 2) if q ** (2 * g) >= n)


def jiang_level(n: int, q: int = 2) -> int:
    """The depth of `add_block` between two halves of n rows, for each of the two factors."""
    g, half = group_size(n, q), (n + 1) // 2
    cap = prefix_caps(-(-half // g), g, q)[-1]
    move = g * g + (g if q > 2 else 0)
    traversals = 2 * traversal_length(g, q) * (move + cap)
    return 2 * (traversals + (g - 1) * (2 * ceil_log2(half) + 1))


def jiang_bound(n: int, q: int = 2) -> int:
    """The recurrence of Lemma 3.3 with the constants of this code, which is O(n / log n)."""
    return halving_depth(n, lambda size: jiang_level(size, q))


def add_block(
    block: Sequence[Sequence[int]],
    targets: Sequence[int],
    sources: Sequence[int],
    q: int,
    generator: Random | None = None,
) -> list[RowOperation]:
    """Add `block[i][j]` times `sources[j]` to `targets[i]`, and leave the sources as they were.

    Steps 2 to 5. The sources form groups of g and the targets g bands, and row i of every group
    serves band i. Where the paper shifts the whole construction to reach the columns that fill
    no group, each of those is one fan-out here.
    """
    if not any(map(any, block)):
        return []
    g = group_size(len(targets) + len(sources), q)
    starts = range(0, len(sources) - g + 1, g)
    groups = [sources[start : start + g] for start in starts]
    bands = [targets[i::g] for i in range(g)]
    layovers = []
    for i in range(g):
        table = [[tuple(row[start : start + g]) for start in starts] for row in block[i::g]]
        layovers.append(
            random_layover(table, g, q, generator)
            if generator
            else derandomised_layover(table, g, q)
        )
    operations = []
    for part in (0, 1):
        operations += _traverse([pair[part] for pair in layovers], bands, groups, q)
    for j in range(len(groups) * g, len(sources)):
        factors = [(target, row[j]) for target, row in zip(targets, block, strict=True) if row[j]]
        operations += scaled_fan_out(sources[j], factors, q)
    return operations


def _traverse(
    tables: Sequence[Table], bands: Sequence[Sequence[int]], groups: Sequence[Sequence[int]], q: int
) -> list[RowOperation]:
    """Walk every group through the traversal. An entry is added when its value first shows."""
    waiting: list[dict[Vector, list[Cell]]] = [{} for _ in tables]
    for cells, table in zip(waiting, tables, strict=True):
        for j, row in enumerate(table):
            for k, value in enumerate(row):
                cells.setdefault(value, []).append((j, k))
    operations: list[RowOperation] = []
    for move, shown in _moves(len(tables), q):
        for group in groups:
            operations += on_rows(move, group)
        for i, value in enumerate(shown):
            for matching in colour_edges(waiting[i].pop(value, [])):
                operations += [RowOperation(groups[k][i], bands[i][j], 1) for j, k in matching]
    return operations


@cache
def _moves(g: int, q: int) -> list[tuple[list[RowOperation], Square]]:
    """Each matrix of the traversal, after the operations that lead to it from the one before."""
    sequence = row_traversal(g, q)
    moves = []
    for old, new in pairwise([sequence[-1], *sequence]):
        quotient = [list(row) for row in sequence[-1]]
        apply_operations(quotient, gauss_jordan(old, q) + undone(gauss_jordan(new, q), q), q)
        moves.append((undone(gauss_jordan(quotient, q), q), new))
    return moves
