"""What the contracts say of matrices, of the two invariants of `kms`, and of the wires' bits."""

from collections.abc import Callable
from typing import Any

from z3 import And, Implies, Not

from proofs.vc.theory import (
    EMPTY,
    GATES,
    INT,
    Term,
    below,
    bit,
    bit_length,
    dot,
    every,
    function,
    run,
    some,
)
from proofs.vc.values import (
    NAMED_GATES,
    Clauses,
    Ops,
    Seq,
    Shape,
    Table,
    gates,
    list_of,
    sequence,
)

_LISTS = list_of(Shape(lambda name, k: Seq(Ops(function(name, INT, GATES)(k))), NAMED_GATES.cast))
_NO_LISTS = Table(0, lambda _: Seq(Ops(EMPTY)))
GATE_LISTS = _LISTS._replace(
    cast=lambda value: Seq(_NO_LISTS) if sequence(value).items == () else _LISTS.cast(value)
)
"""A list of lists of named gates."""


def each(size: Term, statement: Callable[[Term], Term], *triggers: Callable[[Term], Term]) -> Term:
    """The statement for every index below `size`."""
    return every(lambda i: (Implies(below(size, i), statement(i)), *(t(i) for t in triggers)))


def fits(rows: Seq, size: Term) -> Term:
    """The rows are those of a square matrix."""
    rest = each(size, lambda i: bit_length(rows[i]) <= size, rows.__getitem__)
    return And(size >= 0, rows.length == size, rest)


def occurs(value: Term, values: Seq) -> Term:
    return some(lambda i: And(below(values.length, i), values[i] == value))


def is_square(matrix: Any) -> Term:
    return fits(matrix.rows, matrix.num_columns)


def is_inverse(matrix: Any, column: Callable[[Term], Term]) -> Term:
    """The matrix times these columns is the identity."""
    rows, size = matrix.rows, matrix.num_columns
    return every(lambda i, k: Implies(below(size, i, k), dot(rows[i], column(k)) == (i == k)))


def is_northwest(rows: Seq, size: Term) -> Term:
    """Row i has its last 1 on the anti-diagonal."""
    ends = each(size, lambda i: bit_length(rows[i]) == size - i, rows.__getitem__)
    return And(rows.length == size, ends)


def invariant_1(rows: Seq, labels: Seq, size: Term, start: Term = 0) -> Clauses:
    """For the rows from `start` on."""

    def is_done(i: Term) -> Term:
        return And(start <= i, i < size)

    def own(i: Term) -> Term:
        return And(below(size, labels[i]), bit(rows[i], labels[i]), bit_length(rows[i]) <= size)

    return {
        "there is a row and a label for each wire": And(rows.length == size, labels.length == size),
        "a row has a 1 under its label": every(lambda i: Implies(is_done(i), own(i))),
        "a row has a 0 under the labels above it": every(
            lambda i, j: (
                Implies(And(is_done(i), is_done(j), j < i), Not(bit(rows[i], labels[j]))),
                rows[i],
                labels[j],
            )
        ),
        "the labels differ": every(
            lambda i, j: Implies(And(is_done(i), is_done(j), i != j), labels[i] != labels[j])
        ),
    }


def invariant_2(rows: Seq, labels: Seq, size: Term) -> Clauses:
    ends = each(size, lambda i: bit_length(rows[i]) == labels[i] + 1, rows.__getitem__)
    return invariant_1(rows, labels, size) | {"a row ends at its label": ends}


def holds_product(wires: Callable[[Term], Term], rows: Seq, vector: Callable[..., Term]) -> Term:
    """For each input x, the wires hold the rows times `vector(x)`."""
    return every(
        lambda x, i: (
            bit(wires(x), i) == And(below(rows.length, i), dot(rows[i], vector(x))),
            bit(wires(x), i),
        )
    )


def after_gates(cnots: Seq, start: Callable[[Term], Term]) -> Callable[[Term], Term]:
    return lambda x: run(gates(cnots), start(x))


def itself(x: Term) -> Term:
    """The input in the plain basis."""
    return x


def are_on_wires(cnots: Seq, size: Term) -> Term:
    """Each end of each gate is one of so many wires."""

    def is_inside(k: Term) -> Term:
        return below(size, *cnots[k])

    return And(*(each(cnots.length, is_inside, lambda k, end=end: cnots[k][end]) for end in (0, 1)))  # type: ignore[misc]
