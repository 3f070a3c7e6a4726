"""`leading_pivots`, from which the checks get their ranks, for any number of rows of any width.

It keeps a basis of the rows so far in which each row has its last 1 in a column of its own. So its
pivots are the last ones of all sums of the rows, and it gives -1 just if some sum is zero.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import z3

from proofs.claim import Claim, prove, require
from proofs.links import Statement, in_words, joining
from proofs.loops import Loop, broken
from proofs.statements import Index, i, j
from proofs.symbolic import Cells, Number, Row, Symbol, assume, decide, on_every_path, rows, term
from proofs.vc.induction import Fact, induction
from proofs.vc.theory import BOOL, INT, Term, function
from refsynth.gf2.rows import leading_pivots

t, c = z3.Ints("t c")
_is_key = function("is key", INT, INT, BOOL)
_basis = function("basis", INT, INT, INT, BOOL)
"""After t passes of the inner loop, whether c is a key, and the entry of its row in a column."""
_is_chosen, _last = function("is chosen", INT, BOOL), function("last chosen", INT, INT)
_sum = function("sum of chosen", INT, INT, BOOL)
"""For any choice of basis rows, the greatest key below m, or -1, and the sum of those rows."""


def ends_at(row: Row, last: Index) -> z3.BoolRef:
    """Its last 1 is in that column, or it is zero and `last` is -1."""
    zeros = z3.ForAll([j], z3.Implies(j > last, z3.Not(row.bit(j))))
    return z3.And(last >= -1, z3.Or(last == -1, row.bit(last)), zeros)


def _has_no_later_one(bit: Callable[[Term], Term], last: Term, j: Term) -> Term:
    """`ends_at`, as far as column j shows."""
    return z3.And(last >= -1, z3.Or(last == -1, bit(last)), z3.Implies(j > last, z3.Not(bit(j))))


def _ends_at_its_key(t: Term, c: Term, j: Term) -> Term:
    is_right = z3.And(c >= 0, _has_no_later_one(partial(_basis, t, c), c, j))
    return z3.Implies(_is_key(t, c), is_right)


def _sum_ends_at_a_key(t: Term, m: Term, j: Term) -> Term:
    last = _last(m)
    is_key = z3.Or(last == -1, z3.And(last < m, _is_key(t, last)))
    return z3.Implies(
        z3.And(t >= 0, m >= 0), z3.And(is_key, _has_no_later_one(partial(_sum, m), last, j))
    )


def _pivots(row: Row, last: Term, is_pivot: Term) -> Term:
    return z3.And(ends_at(row, last), is_pivot)


KEPT = Statement(
    "the basis starts empty, and a pass keeps each of its rows ending at its key",
    lambda t, c, j: z3.And(
        z3.Not(_is_key(0, c)),
        z3.Implies(z3.And(t >= 0, _ends_at_its_key(t, c, j)), _ends_at_its_key(t + 1, c, j)),
    ),
)
BASIS = Statement(
    "each row of the basis ends at its key",
    lambda t, c, j: z3.Implies(t >= 0, _ends_at_its_key(t, c, j)),
)
REDUCED = in_words(
    "a pass adds a basis row and so lowers the last 1, or ends with the pivot -1 on zero, or with a"
    " new key as the pivot"
)
SUMS = Statement("each sum of basis rows ends at a key", _sum_ends_at_a_key)
ANY_SUM = (rows("any sum")[0], z3.Int("its last one"), z3.Bool("is a pivot"))
SPAN = Statement(
    "adding one row to another keeps their span, so the sums of the given rows are those of the"
    " basis",
    lambda: z3.Implies(z3.And(REDUCED.formula(), SUMS.formula(t, c, j)), _pivots(*ANY_SUM)),
)
PIVOTS = Statement("the pivots are the last ones of the sums of the given rows", _pivots)


class _Basis(Cells):
    """A dictionary of rows, which notes what is stored."""

    def __init__(self) -> None:
        super().__init__(lambda key: Row(partial(_basis, t, key)))
        self.stored: list[tuple[Number, Row]] = []

    def __contains__(self, key: Number) -> bool:
        return decide(_is_key(t, key.term))

    def __setitem__(self, index: Any, value: Any) -> None:
        self.stored.append((index, value))


def _one_pass(row: Row, basis: _Basis, pivots: list[Any]) -> dict[str, Any]:
    loop, stale = Loop(leading_pivots, 0, 0), Number(z3.Int("stale"))
    ran = loop.step(row=row, basis=basis, lowest=False, pivots=pivots, pivot=stale)
    if ran["left"]:
        loop.after(**ran)
    return ran


def pass_keeps_the_basis() -> z3.BoolRef:
    require(Loop(leading_pivots, 0).before(rows=Symbol())["basis"] == {}, "the basis is not empty")
    _one_pass(rows("row")[0], basis := _Basis(), [])
    is_key, entries = _is_key(t, c), {column: _basis(t, c, column) for column in (c, j)}
    for key, new in basis.stored:
        is_key = z3.Or(is_key, c == key.term)
        entries = {k: z3.If(c == key.term, new.bit(k), old) for k, old in entries.items()}
    after = (_is_key(t + 1, c) == is_key, *(_basis(t + 1, c, k) == x for k, x in entries.items()))
    assume(z3.Implies(t >= 0, z3.And(*after)), z3.Not(_is_key(0, c)))
    return KEPT.conclusion()


def row_is_reduced() -> z3.BoolRef:
    row, basis, pivots = rows("row")[0], _Basis(), list[Any]()
    ran = _one_pass(row, basis, pivots)
    assume(t >= 0, BASIS.premise(t, ran["pivot"].term, i))
    if not ran["left"]:
        pivot, new = ran["pivot"].term, ran["row"]
        is_sum = new.bit(i) == z3.Xor(row.bit(i), basis.at(pivot).bit(i))
        is_lower = z3.And(ends_at(row, pivot), z3.Implies(i >= pivot, z3.Not(new.bit(i))))
        return REDUCED.conclusion(z3.And(_is_key(t, pivot), is_sum, is_lower, not basis.stored))
    (pivot,) = map(term, pivots)
    is_new = [z3.And(key.term == pivot, new is row) for key, new in basis.stored]
    is_stored = z3.And(z3.Not(_is_key(t, pivot)), *is_new) if is_new else pivot == -1
    has_ended = z3.And(ends_at(row, pivot), is_stored, z3.Implies(pivot == -1, not is_new))
    return REDUCED.conclusion(has_ended)


def basis_is_kept() -> None:
    kept = induction(
        _ends_at_its_key, lambda earlier, t, c, j: [earlier(t - 1, c, j), KEPT(t - 1, c, j)]
    )
    BASIS.follows_from(kept(t, c, j))


def sums_end_at_keys() -> None:
    """By induction over the keys: a row with a greater key brings a later last 1."""

    def defined(m: Term, j: Term) -> Term:
        is_in = z3.And(_is_chosen(m), _is_key(t, m))
        return z3.And(
            z3.And(_last(0) == -1, z3.Not(_sum(0, j))),
            z3.Implies(m >= 0, _last(m + 1) == z3.If(is_in, m, _last(m))),
            z3.Implies(
                m >= 0, _sum(m + 1, j) == z3.Xor(_sum(m, j), z3.And(is_in, _basis(t, m, j)))
            ),
        )

    ends = induction(
        lambda m, j: _sum_ends_at_a_key(t, m, j),
        lambda earlier, m, j: [
            *(earlier(m - 1, column) for column in (j, m - 1)),
            *(Fact(defined)(m - 1, column) for column in (j, m - 1, _last(m - 1))),
            BASIS(t, m - 1, j),
        ],
    )
    SUMS.follows_from(ends(z3.Int("m"), j))


def pivots_are_last_ones() -> None:
    premises = (REDUCED.premise(), SUMS.premise(t, c, j), SPAN.premise())
    prove(PIVOTS.conclusion(*ANY_SUM), *premises)


_kept, _reduced = (partial(on_every_path, run) for run in (pass_keeps_the_basis, row_is_reduced))

CLAIMS = (
    Claim(
        "A pass of the checks' elimination stores only a row that ends at its key",
        "all n",
        _kept,
        broken(_kept, leading_pivots, "bit_length() - 1", "bit_length()"),
    ),
    joining("By induction, the rows of its basis end in distinct columns", basis_is_kept),
    Claim(
        "Each pass reduces the row by that basis, or gives its pivot",
        "all n",
        _reduced,
        broken(_reduced, leading_pivots, "row ^= basis", "row |= basis"),
    ),
    joining("Every sum of such a basis ends in one of those columns", sums_end_at_keys),
    joining("So the pivots are the last ones of the sums of the rows", pivots_are_last_ones),
)
