"""Row-traversal sequences over GF(q): Jiang et al. (2020), Lemma 3.5."""

from functools import reduce
from itertools import product
from typing import TypeAlias

from refsynth.synth.full.finite_field import field_of

Vector: TypeAlias = tuple[int, ...]
Square: TypeAlias = tuple[Vector, ...]


def traversal_length(k: int, q: int = 2) -> int:
    """(q + 1) q^(k - 1) - k + 1, which is 3 * 2^(k - 1) - k + 1 for bits."""
    return int((q + 1) * q ** (k - 1)) - k + 1


def row_traversal(k: int, q: int = 2) -> list[Square]:
    """Invertible k x k matrices, the last the identity, in which each row takes each nonzero value.

    Algorithm 1. As v runs through all vectors, so does each row of I + 1 v^T. That matrix is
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
