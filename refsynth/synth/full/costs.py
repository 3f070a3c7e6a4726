"""Cost functions that are least on permutation matrices, and what each addition does to them.

A state is a matrix A stacked on the transpose of its inverse. Adding row s of A to row t adds row
t of that second matrix to its row s, and likewise for columns. Every cost is a sum, over the rows
and columns of the two matrices, of a function of the line's weight.
"""

from collections.abc import Callable
from math import log2
from typing import NamedTuple, TypeAlias

import numpy as np

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Floats, Indices, as_floats

Curve: TypeAlias = Callable[[int], float]


class Cost(NamedTuple):
    """The price of a line of each weight, for the lines of A and of its inverse transpose."""

    rows: Floats | None = None
    columns: Floats | None = None
    inverse_rows: Floats | None = None
    inverse_columns: Floats | None = None
    diagonal: int = 0
    """A reward for each 1 on the two diagonals. With one, the cost is least on the identity."""

    def transposed(self) -> "Cost":
        """The same cost, for the transposed state."""
        return Cost(self.columns, self.rows, self.inverse_columns, self.inverse_rows, self.diagonal)


def price_list(curve: Curve, n: int, scale: int) -> Floats:
    """`scale` times the curve at weights 0 to n + 1, in whole numbers."""
    return np.array([round(scale * curve(w)) for w in range(n + 2)], dtype=np.float32)


def named_cost(name: str, n: int) -> Cost:
    """The four costs of de Brugière et al. (2021), section IV.

    h_sum counts the ones, and h_prod sums log2 of the weight of each row. H_sum and H_prod add the
    same for the inverse. Logarithms are rounded to 10 binary places.
    """
    prices = price_list((lambda w: log2(w or 1)) if name.endswith("prod") else float, n, 1024)
    return Cost(rows=prices, inverse_columns=prices if name.startswith("H") else None)


def state_of(matrix: BitMatrix) -> Floats:
    """The 2 x n x n array of `matrix` and its inverse transpose."""
    return np.array([as_floats(matrix), as_floats(matrix.inverse()).T])


def row_addition_changes(states: Floats, cost: Cost) -> Floats:
    """Entry [k, t, s] is the change in cost when row s of state k is added to its row t."""
    direct, inverse = states[:, 0], states[:, 1]
    changes = line_addition_changes(direct, cost.rows, cost.columns)
    changes += line_addition_changes(inverse, cost.inverse_rows, cost.inverse_columns).mT
    if cost.diagonal:
        at_stake = cost.diagonal * (2 * states.diagonal(0, 2, 3) - 1)
        changes += direct.mT * at_stake[:, 0, :, None] + inverse * at_stake[:, 1, None, :]
    return changes


def add_rows(states: Floats, which: Indices, sources: Indices, targets: Indices) -> None:
    """In state `which[i]`, add row `sources[i]` to row `targets[i]`, in place."""
    states[which, 0, targets] = states[which, 0, targets] != states[which, 0, sources]
    states[which, 1, sources] = states[which, 1, sources] != states[which, 1, targets]


def line_addition_changes(
    matrices: Floats, row_prices: Floats | None, column_prices: Floats | None
) -> Floats:
    """As `row_addition_changes`, for a stack of single matrices of any shape."""
    changes = np.zeros((*matrices.shape[:2], matrices.shape[1]), dtype=np.float32)
    if row_prices is not None:
        overlaps = ((1 - 2 * matrices) @ matrices.mT).astype(np.intp)
        weights = -overlaps.diagonal(0, 1, 2)[:, :, None]
        changes += row_prices.take(weights + overlaps) - row_prices.take(weights)
    if column_prices is not None:
        weights = matrices.sum(1, keepdims=True).astype(np.intp)
        up = column_prices.take(weights + 1) - column_prices.take(weights)
        down = column_prices.take(weights - 1) - column_prices.take(weights)
        changes += (up + matrices * (down - up)) @ matrices.mT
    return changes
