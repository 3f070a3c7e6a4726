"""Arithmetic and row operations in GF(q), for a prime power q = p^k.

An element is a number below q. Its digits in base p are the coefficients of a polynomial, the
lowest first. Products are taken modulo x^k + r, for the least element r that makes this a field.
Over GF(2) each row operation is a CNOT.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from refsynth.errors import InputError


class Field(NamedTuple):
    """The four operations."""

    add: Callable[[int, int], int]
    subtract: Callable[[int, int], int]
    multiply: Callable[[int, int], int]
    invert: Callable[[int], int]


@cache
def field_of(q: int) -> Field:
    """The field with q elements. For a prime it is the numbers modulo q."""
    p = next((d for d in range(2, q) if q % d == 0), q)
    if p == q > 1:
        return Field(
            lambda a, b: (a + b) % q,
            lambda a, b: (a - b) % q,
            lambda a, b: a * b % q,
            lambda a: pow(a, -1, q),
        )
    places = [p**k for k in range(q.bit_length()) if p**k < q]
    if q < 2 or places[-1] * p != q:
        raise InputError(f"no field has {q} elements, for that is not a power of a prime")

    def combined(a: int, factor: int, b: int) -> int:
        return sum((a // place + factor * (b // place)) % p * place for place in places)

    def times(a: int, b: int, r: int) -> int:
        total = 0
        for place in reversed(places):
            carry, shifted = divmod(total * p, q)
            total = combined(combined(shifted, -carry, r), b // place, a)
        return total

    pairs = list(product(range(q), repeat=2))
    r = next(r for r in range(q) if all(times(a, b, r) for a, b in pairs if a and b))
    sums, differences = ({(a, b): combined(a, sign, b) for a, b in pairs} for sign in (1, -1))
    products = {(a, b): times(a, b, r) for a, b in pairs}
    inverses = {a: b for a, b in pairs if products[a, b] == 1}
    return Field(
        lambda a, b: sums[a, b],
        lambda a, b: differences[a, b],
        lambda a, b: products[a, b],
        inverses.__getitem__,
    )


class RowOperation(NamedTuple):
    """row[target] += factor * row[source]. If the two are one row, it is scaled by 1 + factor."""

    source: int
    target: int
    factor: int


def apply_operations(rows: list[list[int]], operations: Iterable[RowOperation], q: int) -> None:
    """Do the operations on `rows`, in place."""
    add, _, multiply, _ = field_of(q)
    for source, target, factor in operations:
        pairs = zip(rows[target], rows[source], strict=True)
        rows[target] = [add(a, multiply(factor, b)) for a, b in pairs]


def undone(operations: Sequence[RowOperation], q: int) -> list[RowOperation]:
    """The operations that undo `operations`."""
    add, subtract, _, invert = field_of(q)
    return [
        RowOperation(s, t, subtract(invert(add(1, factor)), 1) if s == t else subtract(0, factor))
        for s, t, factor in reversed(operations)
    ]


def on_rows(operations: Iterable[RowOperation], rows: Sequence[int]) -> list[RowOperation]:
    """The operations with row i renamed `rows[i]`."""
    return [RowOperation(rows[s], rows[t], factor) for s, t, factor in operations]


def gauss_jordan(square: Sequence[Sequence[int]], q: int) -> list[RowOperation]:
    """Operations that take an invertible k x k matrix to the identity: k^2, and k scalings."""
    rows = [list(row) for row in square]
    operations, field = [], field_of(q)

    def apply(source: int, target: int, factor: int) -> None:
        if factor:
            operations.append(RowOperation(source, target, factor))
            apply_operations(rows, operations[-1:], q)

    for k in range(len(rows)):
        if not rows[k][k]:
            apply(next(i for i in range(k, len(rows)) if rows[i][k]), k, 1)
        apply(k, k, field.subtract(field.invert(rows[k][k]), 1))
        for i in range(len(rows)):
            if i != k:
                apply(k, i, field.subtract(0, rows[i][k]))
    return operations


def scaled_fan_out(source: int, factors: Sequence[tuple[int, int]], q: int) -> list[RowOperation]:
    """Add `source` to k rows, given as (row, nonzero factor), in depth 2 ceil(log k) + 1."""
    spread, field = [], field_of(q)
    for index, (row, factor) in enumerate(factors[1:], start=1):
        above, its_factor = factors[index - (1 << index.bit_length() - 1)]
        spread.append(RowOperation(above, row, field.multiply(factor, field.invert(its_factor))))
    first = [RowOperation(source, row, factor) for row, factor in factors[:1]]
    return undone(spread, q) + first + spread


def in_layers(operations: Iterable[RowOperation], n: int) -> list[list[RowOperation]]:
    """Each operation as early as its rows allow. Those of one layer share no row."""
    layers: list[list[RowOperation]] = []
    times = [0] * n
    for operation in operations:
        time = max(times[operation.source], times[operation.target])
        times[operation.source] = times[operation.target] = time + 1
        if time == len(layers):
            layers.append([])
        layers[time].append(operation)
    return layers
