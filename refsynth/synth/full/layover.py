"""The layover of Jiang et al. (2020), Lemma 3.4: any table as the sum of two balanced ones.

The entries of a table are vectors of `digits` elements of GF(q). A table is balanced when no value
occurs in a row or a column more often than a cap. The lemma's cap holds for large n only. The caps
here hold at every size and have the same order: each is the least for which the lemma's union bound
is below 1, computed exactly.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from math import comb
from random import Random
from typing import TypeAlias

from refsynth.synth.full.finite_field import field_of
from refsynth.synth.full.traversal import Vector

Table: TypeAlias = Sequence[Sequence[Vector]]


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
    """Two tables within the cap that add up to `table`, by conditional expectations."""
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
    tallies: dict[tuple[int, int, Vector], list[int]] = {}
    cells = []
    for i, (row, rest) in enumerate(zip(first, _difference(table, first, q), strict=True)):
        for j, (own, other) in enumerate(zip(row, rest, strict=True)):
            keys = ((0, i, own), (1, j, own), (2, i, other), (3, j, other))
            cells.append((i, j, [tallies.setdefault(key, [0] * (q + 1)) for key in keys]))
            for tally in cells[-1][2]:
                tally[q] += 1
    risks, subtract = _risks(before, cap, q), field_of(q).subtract
    for i, j, four in cells:
        wanted = table[i][j][len(first[i][j])]
        options = []
        for digit in range(q):
            left = subtract(wanted, digit)
            picks = (digit, digit, left, left)
            risk = count = 0
            for tally, pick in zip(four, picks, strict=True):
                risk += risks[tally[q] - 1][tally[pick]]
                count += tally[pick]
            options.append((risk, count, picks))
        picks = min(options)[2]
        first[i][j] += picks[:1]
        for tally, pick in zip(four, picks, strict=True):
            tally[pick] += 1
            tally[q] -= 1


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
