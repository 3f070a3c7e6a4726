"""Parallel Gaussian elimination over GF(q): Jiang et al. (2020), Theorem 1.4."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.synth.full.finite_field import RowOperation, field_of, in_layers, undone
from refsynth.synth.full.jiang import add_block, jiang_bound
from refsynth.synth.full.permutation import PERMUTATION_DEPTH, cycles_of, rotation

Entries: TypeAlias = NDArray[np.int64]
PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31)
ORDERS = (*PRIMES, 4, 8, 9, 16, 25, 27, 32)


def elimination_bound(n: int, q: int) -> int:
    """The most layers that `parallel_elimination` gives, which is O(n / log n) for a fixed q."""
    return jiang_bound(n, q) + PERMUTATION_DEPTH + 1


def parallel_elimination(matrix: Iterable[Iterable[int]], q: int) -> list[list[RowOperation]]:
    """Layers of row operations that take `matrix` to the identity over GF(q), for q up to 32.

    Entries and factors are elements as finite_field.py numbers them: for a prime, its residues.
    The operations of a layer share no row. Additions alone keep the determinant, so for q > 2 some
    operations scale a row.
    """
    if not hasattr(q, "__index__") or q not in ORDERS:
        raise InputError(f"q must be a prime or its power, from 2 to 32, not {shown(q)}")
    q = int(q)
    work = _read(matrix, q)
    n = len(work)
    operations, subtract = [], field_of(q).subtract
    for cycle in cycles_of(_pivot_order(work, q)):
        for a, b in rotation(cycle):
            back = RowOperation(b, a, subtract(0, 1))
            operations += [RowOperation(a, b, 1), back, RowOperation(a, b, 1)]
            work[[a, b]] = _negated(work[b], q), work[a]
    lower, pivots, upper = _ldu(work, q)
    operations += _reduce_triangle(lower, range(n), q)[0]
    scalings = [RowOperation(i, i, subtract(d, 1)) for i, d in enumerate(pivots) if d != 1]
    operations += undone(scalings, q)
    operations += _reduce_triangle(upper[::-1, ::-1], range(n)[::-1], q)[0]
    return in_layers(operations, n)


def _read(matrix: Iterable[Iterable[int]], q: int) -> Entries:
    try:
        rows = [list(row) for row in matrix]
    except TypeError:
        raise InputError("the matrix must be a list of rows of whole numbers") from None
    n = require_qubit_count(len(rows), "the matrix")
    for i, row in enumerate(rows):
        if len(row) != n:
            raise InputError(f"row {i} has {len(row)} entries, but the matrix has {n} rows")
        for j, entry in enumerate(row):
            if not hasattr(entry, "__index__") or not 0 <= entry < q:
                raise InputError(f"entry ({i}, {j}) is {shown(entry)}, not one of 0 to {q - 1}")
    return np.array(rows, dtype=np.int64).reshape(n, n)


def _pivot_order(matrix: Entries, q: int) -> list[int]:
    """An order of the rows in which elimination meets no zero pivot."""
    rest, order = matrix.copy(), []
    for k in range(len(rest)):
        if not rest[:, k].any():
            raise InputError(f"the matrix is singular over GF({q}): column {k} has no pivot")
        order.append(int(np.flatnonzero(rest[:, k])[0]))
        pivot = rest[order[-1]]
        rest = _less_product(rest, _divided(rest[:, [k]], int(pivot[k]), q), pivot[None], q)
    return order


def _ldu(matrix: Entries, q: int) -> tuple[Entries, list[int], Entries]:
    rest, lower, upper = matrix.copy(), np.zeros_like(matrix), np.zeros_like(matrix)
    pivots = []
    for k in range(len(rest)):
        pivots.append(int(rest[k, k]))
        lower[:, k], upper[k] = _divided(rest[:, k], pivots[k], q), _divided(rest[k], pivots[k], q)
        rest = _less_product(rest, rest[:, [k]], upper[[k]], q)
    return lower, pivots, upper


def _reduce_triangle(
    lower: Entries, rows: Sequence[int], q: int
) -> tuple[list[RowOperation], Entries]:
    """Lemma 3.3: the operations that reduce a unit lower triangular matrix, and its inverse."""
    if len(rows) < 2:
        return [], lower
    half = (len(rows) + 1) // 2
    first, top = _reduce_triangle(lower[:half, :half], rows[:half], q)
    second, bottom = _reduce_triangle(lower[half:, half:], rows[half:], q)
    zero = np.zeros_like(lower[half:, :half])
    block = _less_product(zero, bottom, lower[half:, :half], q)
    corner = _less_product(zero, _negated(block, q), top, q)
    inverse = np.block([[top, zero.T], [corner, bottom]])
    return first + second + add_block(block.tolist(), rows[half:], rows[:half], q), inverse


@cache
def _tables(q: int) -> tuple[Entries, Entries]:
    """All differences, and all products. `take` finds that of a and b at a * q + b."""
    field = field_of(q)
    both = (field.subtract, field.multiply)
    differences, products = np.array(
        [[[f(a, b) for b in range(q)] for a in range(q)] for f in both]
    )
    return differences, products


def _negated(entries: Entries, q: int) -> Entries:
    return _tables(q)[0].take(entries)


def _divided(entries: Entries, divisor: int, q: int) -> Entries:
    return _tables(q)[1].take(field_of(q).invert(divisor) * q + entries)


def _less_product(start: Entries, left: Entries, right: Entries, q: int) -> Entries:
    """`start` - `left` @ `right`."""
    differences, products = _tables(q)
    for column, row in zip(left.T, right, strict=True):
        start = differences.take(start * q + products[:, row][column])
    return start
