"""Sums modulo 4 over a table with finitely many entries that are not zero.

A path knows one such sum. It gets the next by one rule: if only some entries change, the sum
changes by as much as they do.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import z3

from proofs.vc.theory import Term, bit, bit_count, every, modulo_4

Cell: TypeAlias = tuple[Term, Term]


class Spread(NamedTuple):
    """Many changes at once: for each 1 of `row`, in column k, those in `cells(k)`.

    They add up to `factor` for each 1 of `counted`. `column` gives the k of a cell.
    """

    row: Term
    cells: Callable[[Term], Sequence[Cell]]
    column: Callable[[Term, Term], Term]
    factor: int
    counted: Term


class Total(NamedTuple):
    """The entries `entry(a, b)`, or none, add up to `value` modulo 4.

    To prove it, `cells` and `spread` say where the table differs from the one known before.
    """

    entry: Callable[[Term, Term], Term] | None
    value: Term
    cells: Sequence[Cell] = ()
    spread: Spread | None = None

    def at(self, a: Term, b: Term) -> Term:
        return self.entry(a, b) if self.entry else z3.IntVal(0)

    def consequence(self) -> Term:
        return z3.BoolVal(True) if self.entry else modulo_4(self.value) == 0


NOTHING = Total(None, z3.IntVal(0))


def _is_among(a: Term, b: Term, cells: Sequence[Cell]) -> Term:
    return z3.Or(False, *(z3.And(a == x, b == y) for x, y in cells))


def conditions(old: Total, new: Total) -> dict[str, Term]:
    """What it takes for `new` to follow from `old`."""

    def gain(cells: Sequence[Cell]) -> Term:
        changes = (new.at(*cell) - old.at(*cell) for cell in cells)
        repeats = (_is_among(*cell, cells[:k]) for k, cell in enumerate(cells))
        return z3.Sum(
            z3.IntVal(0), *(z3.If(r, 0, c) for r, c in zip(repeats, changes, strict=True))
        )

    def is_named(a: Term, b: Term) -> Term:
        if not spread:
            return _is_among(a, b, new.cells)
        k = spread.column(a, b)
        is_spread = z3.And(bit(spread.row, k), _is_among(a, b, spread.cells(k)))
        return z3.Or(_is_among(a, b, new.cells), is_spread)

    spread, change = new.spread, gain(new.cells)
    found = {
        ": no other entry changes": every(
            lambda a, b: z3.Or(is_named(a, b), modulo_4(new.at(a, b) - old.at(a, b)) == 0)
        )
    }
    if spread:
        found |= _spread_conditions(spread, new.cells, gain)
        change += spread.factor * bit_count(spread.counted)
    return found | {": the sum follows": modulo_4(new.value - old.value - change) == 0}


def _spread_conditions(
    spread: Spread, others: Sequence[Cell], gain: Callable[[Sequence[Cell]], Term]
) -> dict[str, Term]:
    def are_apart(k: Term) -> Term:
        own = (
            z3.And(spread.column(*c) == k, z3.Not(_is_among(*c, others))) for c in spread.cells(k)
        )
        return z3.Implies(bit(spread.row, k), z3.And(*own))

    def is_counted(k: Term) -> Term:
        change = z3.If(bit(spread.row, k), gain(spread.cells(k)), 0)
        return modulo_4(change - z3.If(bit(spread.counted, k), spread.factor, 0)) == 0

    return {": no entry counts twice": every(are_apart), ": each column counts": every(is_counted)}
