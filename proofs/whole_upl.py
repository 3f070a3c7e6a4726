"""`upl` as a whole function: Algorithm 2 of de Brugière and Martiel (2023), for every n.

A matrix is invertible if it has an inverse, whose columns are the ghost `inverse`.
"""

from typing import Any

from z3 import And, Implies, Not, Or

from proofs.vc.contract import Contract, Invariant
from proofs.vc.library import MATRICES, MATRIX
from proofs.vc.theory import (
    INT,
    ROW,
    ZERO,
    Term,
    below,
    bit,
    bit_length,
    dot,
    every,
    fresh,
)
from proofs.vc.values import (
    BITS,
    NUMBER,
    NUMBERS,
    ROWS,
    Clauses,
    Seq,
    list_of,
    record_of,
)
from proofs.whole_terms import each, invariant_1, is_inverse, is_square
from refsynth.gf2.factor import UPL, upl


def _is_image(v: Term, basis: Seq, x: Term) -> Term:
    """v is the basis times x, as far as the basis is filled."""
    return every(
        lambda k: Implies(
            And(below(basis.length, k), basis[k] != ZERO), bit(v, k) == dot(basis[k], x)
        )
    )


def _factors(rows: Seq, coordinates: Seq, basis: Seq, start: Term) -> Term:
    def product_holds(i: Term, x: Term, v: Term) -> tuple[Term, ...]:
        sides = dot(rows[i], x), dot(coordinates[i], v)
        given = And(start <= i, i < rows.length, _is_image(v, basis, x))
        return Implies(given, sides[0] == sides[1]), *sides

    return every(product_holds)


def _upl_rows(v: Any) -> Clauses:
    size, basis, done = v.n, v.northwest, v.n - v.steps[0]
    return {
        "the basis has a spare row": basis.length == size + 1,
        "a row of the basis is empty or ends on the anti-diagonal": each(
            size + 1, lambda k: Or(basis[k] == ZERO, bit_length(basis[k]) == size - k)
        ),
        "the basis is made of the rows below": every(
            lambda k, i: Implies(
                And(below(size + 1, k), below(done, i)), Not(dot(basis[k], v.ghost.inverse(i)))
            )
        ),
        "only filled rows of the basis are used": every(
            lambda i, k: Implies(
                And(done <= i, i < size, bit(v.coordinates[i], k)), basis[k] != ZERO
            )
        ),
        **invariant_1(v.coordinates, v.labels, size, done),
        "the product is the matrix": _factors(v.matrix.rows, v.coordinates, basis, done),
    }


def _upl_one_row(v: Any) -> Clauses:
    size, basis, row, used = v.n, v.northwest, v.row, v.used
    return {
        "the row fits": bit_length(row) <= size,
        "the row is independent of the basis": each(
            v.index + 1, lambda i: dot(row, v.ghost.inverse(i)) == (i == v.index)
        ),
        "and so not zero": dot(row, v.ghost.inverse(v.index)),
        "each row that was added ends later": every(
            lambda k: Implies(bit(used, k), And(basis[k] != ZERO, bit_length(row) < size - k))
        ),
        "the sum is the row of the matrix": every(
            lambda x, s: (
                Implies(
                    _is_image(s, basis, x),
                    dot(v.matrix.rows[v.index], x) == (dot(row, x) != dot(used, s)),
                ),
                dot(v.matrix.rows[v.index], x),
                dot(used, s),
            )
        ),
    }


def _upl_ensures(v: Any) -> Clauses:
    size, (coordinates, labels, basis) = v.matrix.num_columns, v.result.content.values()
    return {
        "the factors are square": And(
            coordinates.num_columns == size, basis.num_columns == size, is_square(basis)
        ),
        **invariant_1(coordinates.rows, labels, size),
        "the row of each label ends on the anti-diagonal": each(
            size,
            lambda i: bit_length(basis.rows[labels[i]]) == size - labels[i],
            labels.__getitem__,
        ),
        "the product is the matrix": _factors(v.matrix.rows, coordinates.rows, basis.rows, 0),
    }


def is_invertible(v: Any) -> Clauses:
    return {
        "the matrix is square": is_square(v.matrix),
        "the matrix is invertible": is_inverse(v.matrix, v.ghost.inverse),
    }


FACTORS = Contract(
    upl,
    "upl factors any invertible matrix into rows with Invariant 1 and a northwest basis",
    {"matrix": MATRIX},
    record_of(UPL, coordinates=MATRIX, labels=list_of(NUMBER, "fixed"), northwest=MATRIX),
    ghosts=lambda: {"inverse": fresh("inverse", INT, ROW)},
    requires=is_invertible,
    ensures=_upl_ensures,
    loops=[
        Invariant(_upl_rows, {"northwest": ROWS, "coordinates": ROWS, "labels": NUMBERS}),
        Invariant(_upl_one_row, {"row": BITS, "used": BITS}, lambda v: bit_length(v.row)),
    ],
    calls=[MATRICES],
    control=("used | 1 << label, label", "used | 1 << label, label % 200"),
)
