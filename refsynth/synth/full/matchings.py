"""Matchings of a bipartite graph: rows on one side, columns on the other.

Which matchings are chosen decides the circuit, so the choice is made here, in a fixed order, and
does not change with the version of a graph library.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import lowest_bit, set_bits
from refsynth.model import Pair

Cell: TypeAlias = tuple[int, int]
"""An edge, as (row, column)."""


def matchings_of(matrix: BitMatrix) -> list[list[Cell]]:
    """The ones of `matrix` in as many matchings as its fullest row or column has ones."""
    return colour_edges([(i, j) for i, row in enumerate(matrix.rows) for j in set_bits(row)])


def zero_by_flips(block: BitMatrix) -> list[Pair]:
    """Zero a block as dacsynth.py numbers its wires, with one layer of flips for each matching.

    De Brugière et al. (2021), Theorem 3.2.
    """
    width = block.num_columns
    return [(column, width + row) for matching in matchings_of(block) for row, column in matching]


def colour_edges(edges: Sequence[Cell]) -> list[list[Cell]]:
    """The edges, which may repeat, in as many matchings as the largest degree (König, 1916).

    An edge takes a colour that is free at both its ends. If there is none, two colours change
    places along an alternating path from its column, which cannot reach its row.
    """
    ends = list(zip(*edges, strict=True))
    if all(len(set(side)) == len(edges) for side in ends):
        return [list(edges)] if edges else []
    degrees = list(map(Counter, ends))
    colours = max(max(counts.values()) for counts in degrees)
    free = [dict.fromkeys(counts, (1 << colours) - 1) for counts in degrees]
    partner: list[dict[int, dict[int, int]]] = [defaultdict(dict), defaultdict(dict)]
    for row, column in edges:
        common = free[0][row] & free[1][column]
        colour = lowest_bit(common or free[0][row])
        if not common:
            _exchange(partner, free, column, colour, lowest_bit(free[1][column]))
        partner[0][row][colour], partner[1][column][colour] = column, row
        free[0][row] ^= 1 << colour
        free[1][column] ^= 1 << colour
    matchings: list[list[Cell]] = [[] for _ in range(colours)]
    for row, columns in partner[0].items():
        for colour, column in columns.items():
            matchings[colour].append((row, column))
    return matchings


def _exchange(
    partner: list[dict[int, dict[int, int]]],
    free: list[dict[int, int]],
    column: int,
    taken: int,
    spare: int,
) -> None:
    both = 1 << taken | 1 << spare
    free[1][column] ^= both
    side, vertex = 1, column
    while True:
        own = partner[side][vertex]
        onward, back = own.pop(taken, None), own.pop(spare, None)
        if back is not None:
            own[taken] = back
        if onward is None:
            free[side][vertex] ^= both
            return
        own[spare] = onward
        side, vertex, taken, spare = 1 - side, onward, spare, taken


def maximum_matching(rows: Sequence[int], order: Iterable[int]) -> list[Cell]:
    """A largest matching of the rows in `order` to their set bits, by augmenting paths.

    Earlier rows and lower columns are served first, and a row once matched stays matched.
    """
    owner: dict[int, int] = {}
    matched = dead = 0
    for start in order:
        path, through, seen = [start], [], dead
        while path and not (vacant := rows[path[-1]] & ~matched):
            if onward := rows[path[-1]] & ~seen:
                seen |= onward & -onward
                through.append(lowest_bit(onward))
                path.append(owner[through[-1]])
            else:
                path.pop()
                del through[-1:]
        if path:
            matched |= vacant & -vacant
            owner.update(zip([*through, lowest_bit(vacant)], path, strict=True))
        else:
            dead = seen
    return [(row, column) for column, row in owner.items()]
