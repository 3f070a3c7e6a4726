"""`leading_pivots`, from which the checks get their ranks, for any number of rows of any width.

It keeps a basis of the rows so far in which each row has its last 1 in a column of its own. So its
pivots are the last ones of all sums of the rows, and it gives -1 just if some sum is zero.
"""

from functools import partial
from typing import Any

import z3

from proofs.claim import Claim, prove
from proofs.loops import Loop, broken
from proofs.statements import Index, i, j
from proofs.symbolic import Cells, Number, Row, decide, on_every_path, rows, term
from refsynth.gf2.rows import leading_pivots

_is_key = z3.Function("is key", z3.IntSort(), z3.BoolSort())


def ends_at(row: Row, last: Index) -> z3.BoolRef:
    """Its last 1 is in that column, or it is zero and `last` is -1."""
    zeros = z3.ForAll([j], z3.Implies(j > last, z3.Not(row.bit(j))))
    return z3.And(last >= -1, z3.Or(last == -1, row.bit(last)), zeros)


class _Basis(Cells):
    """A dictionary of rows, which notes what is stored."""

    def __init__(self) -> None:
        super().__init__(rows("basis").at)
        self.stored: list[tuple[Number, Row]] = []

    def __contains__(self, key: Number) -> bool:
        return decide(_is_key(key.term))

    def __setitem__(self, index: Any, value: Any) -> None:
        self.stored.append((index, value))


def row_is_reduced() -> z3.BoolRef:
    """A pass adds a basis row, and so lowers the last 1. Or it ends, on zero or on a new key."""
    row, basis, loop, pivots = rows("row")[0], _Basis(), Loop(leading_pivots, 0, 0), list[Any]()
    ran = loop.step(
        row=row, basis=basis, lowest=False, pivots=pivots, pivot=Number(z3.Int("stale"))
    )
    if not ran["left"]:
        pivot, new = ran["pivot"].term, ran["row"]
        is_sum = new.bit(i) == z3.Xor(row.bit(i), basis.at(pivot).bit(i))
        is_lower = z3.And(ends_at(row, pivot), z3.Implies(i >= pivot, z3.Not(new.bit(i))))
        return z3.And(_is_key(pivot), is_sum, is_lower, not basis.stored)
    loop.after(**ran)
    (pivot,) = map(term, pivots)
    is_new = [z3.And(key.term == pivot, new is row) for key, new in basis.stored]
    is_stored = z3.And(z3.Not(_is_key(pivot)), *is_new) if is_new else pivot == -1
    return z3.And(ends_at(row, pivot), is_stored, z3.Implies(pivot == -1, not is_new))


def loop_keeps_a_basis() -> None:
    ends = z3.ForAll([i], z3.Implies(_is_key(i), z3.And(i >= 0, ends_at(rows("basis").at(i), i))))
    on_every_path(row_is_reduced, ends, first=z3.ForAll([i], _is_key(i) == (i == 0)))


def sums_end_at_keys(are_distinct: bool) -> None:
    """By induction: a sum of basis rows ends at the greatest of their keys, so it is not zero."""
    total, added, (last, key) = rows("sum")[0], rows("row")[0], z3.Ints("last key")
    premises = (ends_at(total, last), ends_at(added, key), key >= 0)
    greater = z3.If(last > key, last, key)
    prove(ends_at(total ^ added, greater), *premises, *[last != key] * are_distinct)


CLAIMS = (
    Claim(
        "The elimination of the checks keeps a basis whose rows end in distinct columns",
        "all n",
        loop_keeps_a_basis,
        broken(loop_keeps_a_basis, leading_pivots, "row ^= basis", "row |= basis"),
    ),
    Claim(
        "Every sum of such a basis ends in one of those columns",
        "all n",
        partial(sums_end_at_keys, True),
        partial(sums_end_at_keys, False),
    ),
)
