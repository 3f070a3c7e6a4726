"""Any invertible matrix in depth O(n / log n): Jiang et al. (2020), Theorem 3.1.

The order is optimal, but the constant is large: at the sizes that refsynth accepts, `dacsynth` is
shallower. In the paper's order: the block step of Lemma 3.3, the layover of Lemma 3.4, and the row
traversal of Lemma 3.5. They work over any finite field, and `parallel_elimination` uses them too.

A layover writes a table as the sum of two balanced ones. The entries of a table are vectors of
`digits` elements of GF(q). A table is balanced when no value occurs in a row or a column more often
than a cap. The lemma's cap holds for large n only. The caps here hold at every size and have the
same order: each is the least for which the lemma's union bound is below 1, computed exactly.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache, reduce
from itertools import accumulate, pairwise, product
from math import comb
from random import Random
from typing import TypeAlias

from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Pair
from refsynth.synth.full.finite_field import (
    RowOperation,
    apply_operations,
    field_of,
    gauss_jordan,
    on_rows,
    scaled_fan_out,
    undone,
)
from refsynth.synth.full.matchings import Cell, colour_edges
from refsynth.synth.full.recurrences import ceil_log2, halving_depth
from refsynth.synth.full.reduction import reduce_by_halving, synthesize_by_factors

Vector: TypeAlias = tuple[int, ...]
Square: TypeAlias = tuple[Vector, ...]
Table: TypeAlias = Sequence[Sequence[Vector]]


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


@cache
def prefix_caps(side: int, digits: int, q: int) -> tuple[int, ...]:
    """Entry k caps how often a prefix of k digits occurs in a line of a side x side table."""
    caps = [side]
    for k in range(1, digits + 1):
        trials, events = caps[-1], 4 * side * q**k
        tails = accumulate(_ways(trials, hits, q) for hits in range(trials, 0, -1))
        caps.append(trials - sum(events * tail < q**trials for tail in tails))
    return tuple(caps)


def random_layover(table: Table, digits: int, q: int, generator: Random) -> tuple[Table, Table]:
    """A uniform table and the rest. In the rare case that they break the cap, Lemma 3.4 is used."""
    first = [[tuple(generator.randrange(q) for _ in entry) for entry in row] for row in table]
    parts = first, _difference(table, first, q)
    if max(map(largest_multiplicity, parts)) > prefix_caps(_side(table), digits, q)[-1]:
        return derandomised_layover(table, digits, q)
    return parts


def derandomised_layover(table: Table, digits: int, q: int) -> tuple[Table, Table]:
    """Lemma 3.4: two tables within the cap that add up to `table`, by conditional expectations."""
    caps = prefix_caps(_side(table), digits, q)
    first: list[list[Vector]] = [[() for _ in row] for row in table]
    for k in range(digits):
        _choose_digit(table, first, caps[k], caps[k + 1], q)
    return first, _difference(table, first, q)


def largest_multiplicity(table: Table) -> int:
    """The most times that one value occurs in one row or column."""
    lines = [*table, *zip(*table, strict=True)]
    return max((count for line in lines for count in Counter(line).values()), default=0)


def _choose_digit(table: Table, first: list[list[Vector]], before: int, cap: int, q: int) -> None:
    """Append one digit to every entry of `first`, so that the expected overflows never rise.

    A tally belongs to a line and a prefix. It counts each next digit, and last the entries still
    open. With u others open, one more of a digit that has c raises the chance of passing the cap
    by Pr[Bin(u, 1/q) = cap - c]. Ties go to the rarest digit.
    """
    tallies: dict[tuple[int, int, Vector], list[int]] = defaultdict(lambda: [0] * (q + 1))
    cells = []
    for i, (row, rest) in enumerate(zip(first, _difference(table, first, q), strict=True)):
        for j, (own, other) in enumerate(zip(row, rest, strict=True)):
            of_first = tallies[0, i, own], tallies[1, j, own]
            four = *of_first, tallies[2, i, other], tallies[3, j, other]
            cells.append((i, j, four))
            for tally in four:
                tally[q] += 1
    risks, subtract = _risks(before, cap, q), field_of(q).subtract
    splits = [[(digit, subtract(wanted, digit)) for digit in range(q)] for wanted in range(q)]
    for i, j, (a, b, c, d) in cells:
        a[q], b[q], c[q], d[q] = a[q] - 1, b[q] - 1, c[q] - 1, d[q] - 1
        options = []
        for digit, left in splits[table[i][j][len(first[i][j])]]:
            risk = risks[a[q]][a[digit]] + risks[b[q]][b[digit]]
            risk += risks[c[q]][c[left]] + risks[d[q]][d[left]]
            options.append((risk, a[digit] + b[digit] + c[left] + d[left], digit, left))
        _, _, digit, left = min(options)
        first[i][j] += (digit,)
        for tally, pick in ((a, digit), (b, digit), (c, left), (d, left)):
            tally[pick] += 1


@lru_cache(maxsize=64)
def _risks(before: int, cap: int, q: int) -> list[list[int]]:
    """Entry [u][c] is Pr[Bin(u, 1/q) = cap - c], times q^before."""
    return [
        [_ways(u, cap - c, q) * q ** (before - u) for c in range(cap + 1)] for u in range(before)
    ]


def _ways(trials: int, hits: int, q: int) -> int:
    """In how many of the q^trials outcomes one given digit comes up `hits` times."""
    return comb(trials, hits) * int((q - 1) ** (trials - hits)) if hits <= trials else 0


def _difference(table: Table, first: Table, q: int) -> Table:
    """`table` - `first`, on as many digits as `first` has."""
    subtract = field_of(q).subtract
    return [
        [tuple(map(subtract, whole, part)) for whole, part in zip(row, first_row, strict=True)]
        for row, first_row in zip(table, first, strict=True)
    ]


def _side(table: Table) -> int:
    return max(len(table), len(table[0])) if table else 0


def traversal_length(k: int, q: int = 2) -> int:
    """(q + 1) q^(k - 1) - k + 1, which is 3 * 2^(k - 1) - k + 1 for bits."""
    return int((q + 1) * q ** (k - 1)) - k + 1


def row_traversal(k: int, q: int = 2) -> list[Square]:
    """Invertible k x k matrices, the last the identity, in which each row takes each nonzero value.

    Lemma 3.5, Algorithm 1. As v runs through all vectors, so does each row of I + 1 v^T. That is
    singular when v sums to -1. Then one row is set aside, and is shown in a matrix of its own.
    """
    identity = [tuple(int(i == j) for j in range(k)) for i in range(k)]
    sequence, add = [], field_of(q).add
    for v in product(range(q), repeat=k):
        rows = [tuple(map(add, unit, v)) for unit in identity]
        if reduce(add, v, 1) == 0:
            i = _first_nonzero(v)
            aside, rows[i] = rows[i], identity[i]
            if any(aside):
                extra = identity.copy()
                extra[_first_nonzero(aside)] = identity[i]
                extra[i] = aside
                sequence.append(tuple(extra))
        sequence.append(tuple(rows))
    return [*sequence, tuple(identity)]


def _first_nonzero(vector: Vector) -> int:
    return next(index for index, entry in enumerate(vector) if entry)
