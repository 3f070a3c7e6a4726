"""Greedy descent on the whole matrix: de Brugière et al. (2021), section IV.

It is the best of the paper's methods on small or simple matrices, and has no guarantee. On dense
ones of more than about 40 qubits it ends in a local minimum, and raises `NotConvergedError`.

A state is a matrix A stacked on the transpose of its inverse. Adding row s of A to row t adds row
t of that second matrix to its row s, and likewise for columns. Every cost is a sum, over the rows
and columns of the two matrices, of a function of the line's weight, and is least on permutation
matrices. The costs come first, then the two triangular factorisations, then the descent.
"""

from collections.abc import Callable, Iterator, Sequence
from math import log2
from typing import NamedTuple, TypeAlias

import numpy as np

from refsynth.errors import InputError, NotConvergedError, shown
from refsynth.gf2 import BitMatrix, plu
from refsynth.gf2.arrays import Floats, Indices, as_floats, generator_for
from refsynth.gf2.rows import set_bits, transpose_rows
from refsynth.model import Circuit, Pair
from refsynth.model.circuit import shallowest
from refsynth.synth.full.permutation import restore_order
from refsynth.synth.full.reduction import circuit_of_reduction

Curve: TypeAlias = Callable[[int], float]

COST_NAMES = ("H_sum", "H_prod", "h_prod", "h_sum")
VARIANTS = ("direct", "lu", "sparse-lu")
_CELLS_IN_A_BATCH = 1 << 15
"""Over n^2: the descents that run in step. It decides their random numbers, so it is frozen."""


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
    """The four costs of the paper.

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


def lu_factors(matrix: BitMatrix) -> tuple[BitMatrix, BitMatrix]:
    """PL and U, from Gaussian elimination."""
    permutation, lower, upper = plu(matrix)
    return permutation @ lower, upper


def sparse_lu_factors(matrix: BitMatrix) -> tuple[BitMatrix, BitMatrix]:
    """L and U with L @ U = `matrix`, each pivot with the fewest ones in its row and column."""
    n = matrix.num_qubits
    rest, lower_columns, upper = list(matrix.rows), [0] * n, [0] * n
    for _ in range(n):
        columns = transpose_rows(rest, n)
        heights = [column.bit_count() for column in columns]
        _, i, j = min(
            (row.bit_count() + heights[j], i, j)
            for i, row in enumerate(rest)
            for j in set_bits(row)
        )
        lower_columns[j], upper[j] = columns[j], rest[i]
        for index in set_bits(columns[j]):
            rest[index] ^= upper[j]
    return BitMatrix(lower_columns).transpose(), BitMatrix(upper)


def synthesize_greedy(
    matrix: BitMatrix,
    allow_permutation: bool = False,
    *,
    costs: Sequence[str] = ("H_sum", "H_prod"),
    variant: str = "direct",
    restarts: int = 8,
    seed: int = 0,
    max_resets: int | None = None,
) -> Circuit:
    """The shallowest circuit of `restarts` descents with each of the `costs`.

    The variants "lu" and "sparse-lu" descend on two triangular factors. A descent gives up after
    `max_resets` rounds (by default n + 8). If all give up, this raises `NotConvergedError`.
    """
    if variant not in VARIANTS:
        raise InputError(f"variant must be one of {', '.join(VARIANTS)}, not {shown(variant)}")
    matrix.require_invertible()
    factor = {"lu": lu_factors, "sparse-lu": sparse_lu_factors}.get(variant)
    circuit = Circuit(matrix.num_qubits)
    for part in reversed(factor(matrix)) if factor else [matrix]:
        found = [
            circuit.then(candidate)
            for cost in costs
            for candidate in greedy_circuits(part, cost, restarts, seed, max_resets)
        ]
        if not found:
            raise NotConvergedError(
                f"greedy did not converge on this matrix of {matrix.num_qubits} qubits:"
                " try more restarts, or the method dacsynth"
            )
        circuit = shallowest(found)
    return circuit if allow_permutation else shallowest(map(restore_order, found))


def greedy_circuits(
    matrix: BitMatrix, cost: str, restarts: int, seed: int = 0, max_resets: int | None = None
) -> Iterator[Circuit]:
    """The circuit, with permuted outputs, of each descent that converges."""
    if cost not in COST_NAMES:
        raise InputError(f"cost must be one of {', '.join(COST_NAMES)}, not {shown(cost)}")
    if (pattern := matrix.as_permutation()) is not None:
        return iter([Circuit(len(pattern), (), pattern)])
    n = matrix.num_qubits
    limit = n + 8 if max_resets is None else max_resets
    return descents(matrix, named_cost(cost, n), restarts, limit, generator_for(seed))


def descents(
    matrix: BitMatrix, cost: Cost, restarts: int, max_resets: int, generator: np.random.RandomState
) -> Iterator[Circuit]:
    """As `greedy_circuits`, for any cost and at least one qubit."""
    batch = max(1, _CELLS_IN_A_BATCH // matrix.num_qubits**2)
    for done in range(0, restarts, batch):
        yield from _descend(matrix, cost, min(batch, restarts - done), max_resets, generator)


def _descend(
    matrix: BitMatrix, cost: Cost, count: int, max_resets: int, generator: np.random.RandomState
) -> Iterator[Circuit]:
    """Run `count` descents in step. Each takes its best addition on idle lines, or resets."""
    n = matrix.num_qubits
    states = np.repeat(state_of(matrix)[None], count, axis=0)
    # Changes in cost are whole numbers, so these fractions only break ties. Infinity bars a gate.
    ties = np.empty((count, 2, n, n))
    resets, stuck = np.full(count, -1), np.ones(count, dtype=np.bool_)
    additions: list[tuple[list[Pair], list[Pair]]] = [([], []) for _ in range(count)]
    while additions:
        if stuck.any():
            ties[stuck] = generator.randint(1024, size=(stuck.sum(), 2, n, n)) / 1024
            ties[:, :, range(n), range(n)] = np.inf
            resets += stuck
        changes = ties.copy()
        changes[:, 0] += row_addition_changes(states, cost)
        changes[:, 1] += row_addition_changes(states.mT, cost.transposed())
        scores = changes.reshape(len(states), -1)
        sides, targets, sources = np.unravel_index(scores.argmin(1), (2, n, n))
        fresh, stuck = stuck, scores.min(1) >= 0
        for side, view in enumerate((states, states.mT)):
            which = np.flatnonzero(~stuck & (sides == side))
            add_rows(view, which, sources[which], targets[which])
            for k, source, target in zip(which, sources[which], targets[which], strict=True):
                additions[k][side].append((int(source), int(target)))
                for line in (source, target):
                    ties[k, side, line] = ties[k, side, :, line] = np.inf
        if (ended := stuck & (fresh | (resets >= max_resets))).any():
            for k in np.flatnonzero(ended & (states[:, 0].sum((1, 2)) == n)):
                (rows, columns), pattern = additions[k], states[k, 0].argmax(1).tolist()
                yield circuit_of_reduction(rows, pattern, columns, allow_permutation=True)
            additions = [additions[k] for k in np.flatnonzero(~ended)]
            states, ties, resets, stuck = (a[~ended] for a in (states, ties, resets, stuck))
