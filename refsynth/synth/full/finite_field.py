"""Arithmetic in GF(q), for a prime power q = p^k.

An element is a number below q. Its digits in base p are the coefficients of a polynomial, the
lowest first. Products are taken modulo x^k + r, for the least element r that makes this a field.
"""

from collections.abc import Callable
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
