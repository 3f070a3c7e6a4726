"""The invariants, as the proofs speak of them. checkers.py holds the auditor to these words."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import z3

from proofs.symbolic import Cells, as_row, numbers, rows, term

Index: TypeAlias = z3.ArithRef
Bits: TypeAlias = Callable[[Index], z3.BoolRef]

n, w, i, j = z3.Ints("n w i j")


class State(NamedTuple):
    """The rows of a matrix, and a column as the label of each."""

    rows: Cells
    labels: Cells

    def entry(self, row: Index, column: Index) -> z3.BoolRef:
        return as_row(self.rows.at(row)).bit(column)

    def label(self, row: Index) -> Index:
        return term(self.labels.at(row))


Statement: TypeAlias = Callable[[State, Index, Index], z3.BoolRef]
"""A condition that must hold for every two indices."""


def any_state() -> State:
    """Any matrix with any labels. All such states are equal until code changes one."""
    return State(rows("entry"), numbers("label"))


def within(*indices: Index) -> z3.BoolRef:
    """Each is from 0 to n - 1."""
    return z3.And(*(z3.And(index >= 0, index < n) for index in indices))


def always(statement: Statement, state: State) -> z3.BoolRef:
    """The statement for all indices from 0 to n - 1."""
    return z3.ForAll([i, j], z3.Implies(within(i, j), statement(state, i, j)))


def labels_are_columns(state: State, i: Index, j: Index) -> z3.BoolRef:
    """The labels are a permutation."""
    return z3.And(within(state.label(i)), z3.Implies(i != j, state.label(i) != state.label(j)))


def invariant_1(state: State, i: Index, j: Index) -> z3.BoolRef:
    """Row i has a 1 in the column of its label, and a 0 in those of the rows above it."""
    above = z3.Implies(j < i, z3.Not(state.entry(i, state.label(j))))
    return z3.And(state.entry(i, state.label(i)), above)


def invariant_2(state: State, i: Index, j: Index) -> z3.BoolRef:
    """Invariant 1, and row i has no 1 beyond its label."""
    beyond = z3.Implies(j > state.label(i), z3.Not(state.entry(i, j)))
    return z3.And(invariant_1(state, i, j), beyond)


def is_identity(state: State, i: Index, j: Index) -> z3.BoolRef:
    return state.entry(i, j) == (i == j)


def is_northwest(state: State, i: Index, j: Index) -> z3.BoolRef:
    return z3.And(state.entry(i, n - 1 - i), z3.Implies(i + j >= n, z3.Not(state.entry(i, j))))


class Sum(NamedTuple):
    """A sum of one or more rows of a block. `owner` gives the block that holds a label.

    Invariants 3 and 4 say that every such sum has a `pivot` with which they hold in every column.
    """

    bit: Bits
    block: Index
    owner: Callable[[Index], Index]


SumStatement: TypeAlias = Callable[[Sum, Index, Index], z3.BoolRef]


def invariant_3(row: Sum, pivot: Index, column: Index) -> z3.BoolRef:
    """It has a 1 under a label of its block, and none under those of the blocks above."""
    above = z3.Implies(row.owner(column) < row.block, z3.Not(row.bit(column)))
    return z3.And(within(pivot), row.bit(pivot), row.owner(pivot) == row.block, above)


def invariant_4(row: Sum, pivot: Index, column: Index) -> z3.BoolRef:
    """Invariant 3, and that 1 is its last."""
    beyond = z3.Implies(column > pivot, z3.Not(row.bit(column)))
    return z3.And(invariant_3(row, pivot, column), beyond)
