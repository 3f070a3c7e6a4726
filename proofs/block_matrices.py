"""The linear algebra of `blocks`: zero corners of an invertible matrix, and what a box keeps."""

from typing import Any

from z3 import And, Implies, Not, Or

from proofs.vc.algebra import (
    BITS,
    MATRICES,
    SETS,
    clear,
    difference,
    first_one,
    height,
    independent,
    inside,
    lowest,
    member,
    row_of,
    same,
    shared_bit,
    solution,
    span,
    square_is_onto,
    times,
)
from proofs.vc.lemmas import Lemmas, Steps, at, by_witness, defined, given, witness
from proofs.vc.theory import ZERO, Term, below, bit, bit_count, bit_length, meet, ones, unit, xor

LEMMAS = Lemmas(
    "Zero corners of an invertible matrix give the ranks, and row additions on a window keep both",
    [SETS, MATRICES, BITS],
)


def invertible(matrix: Term) -> Term:
    return independent(matrix, ones(height(matrix)), 0, height(matrix))


def preimage(matrix: Term, v: Term) -> Term:
    return solution(matrix, ones(height(matrix)), 0, height(matrix), v)


def apart(r: Term, s: Term) -> Term:
    return inside(meet(r, s), ZERO)


def entry(matrix: Term, w: Term, c: Term) -> Term:
    return bit(row_of(matrix, w), c)


@defined
def blank(matrix: Term, mask: Term, a: Term, b: Term) -> Any:
    """Rows a to b - 1 are zero in the columns of `mask`."""

    def is_zero(w: Term, c: Term) -> Term:
        is_there = And(below(height(matrix), w), a <= w, w < b, bit(mask, c))
        return Implies(is_there, Not(entry(matrix, w, c)))

    return is_zero


def corner(matrix: Term, mask: Term, k: Term) -> Term:
    """`mask` has k columns of the matrix, and they are zero from row k on."""
    n = height(matrix)
    return And(k <= n, inside(mask, ones(n)), bit_count(mask) == k, blank(matrix, mask, k, n))


@defined
def padded(matrix: Term, end: Term) -> Any:
    """From `end` on, the rows and the columns are those of the identity."""

    def is_unit(w: Term, c: Term) -> tuple[Term, Term]:
        is_beyond = And(below(height(matrix), w), Or(w >= end, c >= end))
        return Implies(is_beyond, entry(matrix, w, c) == (w == c)), entry(matrix, w, c)

    return is_unit


@defined
def mixes(matrix: Term, new: Term, a: Term, b: Term) -> Any:
    """Only rows a to b - 1 differ, and they take the same vectors to zero."""

    def on_input(x: Term) -> Term:
        before, after = times(matrix, x), times(new, x)
        is_local = And(height(new) == height(matrix), inside(xor(before, after), span(a, b)))
        return And(a >= 0, a <= b, is_local, clear(before, a, b) == clear(after, a, b))

    return on_input


@defined
def leads(matrix: Term, mask: Term, a: Term, b: Term) -> Any:
    """If a sum of columns is zero outside rows a to b - 1, its first column is in `mask`."""

    def on_input(x: Term) -> Term:
        is_sum = And(x != ZERO, inside(x, ones(height(matrix))))
        return Implies(And(is_sum, inside(times(matrix, x), span(a, b))), bit(mask, first_one(x)))

    return on_input


@LEMMAS.add
def span_count(a: Term, b: Term) -> Steps:
    yield given(a >= 0, a <= b).then(bit_count(span(a, b)) == b - a)
    yield difference(ones(a), ones(b), 0)


@LEMMAS.add
def all_are_lowest(r: Term) -> Steps:
    yield given().then((low := lowest(r, bit_count(r))) == r)
    yield [same(low, r), member(r, bit_length(xor(low, r)) - 1)]


@LEMMAS.add
def blank_sums(matrix: Term, mask: Term, a: Term, b: Term, x: Term) -> Steps:
    goal = clear(times(matrix, x), a, b)
    yield given(zeros := blank(matrix, mask, a, b), inside(x, mask)).then(goal)
    r = row_of(matrix, w := witness(goal))
    yield [shared_bit(r, x), at(zeros, w, c := witness(apart(r, x)))]
    yield Implies(bit(meet(r, x), c), Not(And(below(height(matrix), w), a <= w, w < b)))
    yield Implies(And(below(height(matrix), w), a <= w, w < b), apart(r, x))


@LEMMAS.add
def inverted(matrix: Term, v: Term) -> Steps:
    n, x = height(matrix), preimage(matrix, v)
    yield given(invertible(matrix), n >= 0, inside(v, ones(n))).then(
        inside(x, ones(n)), times(matrix, x) == v
    )
    yield [square_is_onto(matrix, ones(n), 0, n, v), same(times(matrix, x), v)]


@LEMMAS.add
def reflected(matrix: Term, mask: Term, k: Term, x: Term) -> Steps:
    """The columns of a corner span all that is zero from row k on, so no others give that."""
    n, v = height(matrix), times(matrix, x)
    yield given(
        invertible(matrix), corner(matrix, mask, k), inside(x, ones(n)), clear(v, k, n)
    ).then(inside(x, mask))
    s = witness(has_rank := independent(matrix, mask, 0, k))
    yield [blank_sums(matrix, mask, k, n, s), at(invertible(matrix), s), has_rank]
    r = solution(matrix, mask, 0, k, v)
    yield [square_is_onto(matrix, mask, 0, k, v), blank_sums(matrix, mask, k, n, r)]
    yield [clear(times(matrix, xor(x, r)), 0, n), at(invertible(matrix), xor(x, r))]
    yield inside(xor(x, r), ZERO)


@LEMMAS.add
def has_rank(matrix: Term, low: Term, a: Term, mask: Term, b: Term) -> Steps:
    """Columns outside the corner at row a that end before row b are independent in between."""
    n, goal = height(matrix), independent(matrix, mask, a, b)
    yield given(
        invertible(matrix),
        corner(matrix, low, a),
        And(blank(matrix, mask, b, n), inside(mask, ones(n))),
        apart(low, mask),
    ).then(goal)
    x = witness(goal)
    yield [blank_sums(matrix, mask, b, n, x), reflected(matrix, low, a, x), same(x, ZERO)]


@LEMMAS.add
def blank_part(matrix: Term, mask: Term, k: Term, low: Term, a: Term, b: Term) -> Steps:
    goal = blank(matrix, low, a, b)
    yield given(zeros := blank(matrix, mask, k, height(matrix)), inside(low, mask), k <= a).then(
        goal
    )
    yield at(zeros, *witness(goal))


@LEMMAS.add
def keeps_invertible(matrix: Term, new: Term, a: Term, b: Term) -> Steps:
    yield given(step := mixes(matrix, new, a, b), invertible(matrix)).then(
        height(new) == height(matrix), invertible(new)
    )
    yield [at(step, x := witness(invertible(new))), at(invertible(matrix), x)]


@LEMMAS.add
def keeps_column(matrix: Term, new: Term, a: Term, b: Term, w: Term, c: Term) -> Steps:
    """An entry stays, unless the window has a 1 in its column, as in the row that is returned."""
    u = one_in_window(matrix, a, b, c)
    has_one = And(a <= w, w < b, a <= u, u < b, below(height(matrix), u), entry(matrix, u, c))
    yield given(step := mixes(matrix, new, a, b), below(height(matrix), w)).then(
        Or(has_one, entry(new, w, c) == entry(matrix, w, c))
    )
    yield at(step, unit(c))
    yield And(*(bit(times(each, unit(c)), w) == entry(each, w, c) for each in (matrix, new)))


def one_in_window(matrix: Term, a: Term, b: Term, c: Term) -> Term:
    return witness(clear(times(matrix, unit(c)), a, b))


@LEMMAS.add
def keeps_blank(matrix: Term, new: Term, a: Term, b: Term, mask: Term, i: Term, j: Term) -> Steps:
    step, zeros, goal = mixes(matrix, new, a, b), blank(matrix, mask, i, j), blank(new, mask, i, j)
    yield given(step, zeros, Or(b <= i, j <= a, And(i <= a, b <= j))).then(goal)
    w, c = witness(goal)
    yield [at(step, ZERO), keeps_column(matrix, new, a, b, w, c)]
    yield [at(zeros, w, c), at(zeros, one_in_window(matrix, a, b, c), c)]


@LEMMAS.add
def keeps_padded(matrix: Term, new: Term, a: Term, b: Term, end: Term) -> Steps:
    step, before = mixes(matrix, new, a, b), padded(matrix, end)
    yield given(step, before, b <= end).then(goal := padded(new, end))
    w, c = witness(goal)
    yield [at(step, ZERO), keeps_column(matrix, new, a, b, w, c)]
    yield [at(before, w, c), at(before, one_in_window(matrix, a, b, c), c)]


@LEMMAS.add
def keeps_leads(matrix: Term, new: Term, a: Term, b: Term, mask: Term, i: Term, j: Term) -> Steps:
    step, before, goal = mixes(matrix, new, a, b), leads(matrix, mask, i, j), leads(new, mask, i, j)
    yield given(step, before, below(j + 1, i), Or(b <= i, j <= a, And(i == a, j == b))).then(goal)
    yield [at(step, x := witness(goal)), at(before, x)]


@LEMMAS.add
def leads_joined(matrix: Term, r: Term, s: Term, a: Term, k: Term, b: Term) -> Steps:
    """A sum splits into one for each block. Their first columns differ, so they do not cancel."""
    upper, lower = leads(matrix, r, a, k), leads(matrix, s, k, b)
    rising = And(a >= 0, a <= k, k <= b, b <= height(matrix))
    yield given(invertible(matrix), upper, lower, apart(r, s), rising).then(
        goal := leads(matrix, xor(r, s), a, b)
    )
    part = meet(times(matrix, x := witness(goal)), span(a, k))
    first = preimage(matrix, part)
    yield [inverted(matrix, part), at(upper, first), at(lower, rest := xor(x, first))]
    yield And(inside(first, ones(height(matrix))), inside(times(matrix, first), span(a, k)))
    yield Implies(inside(times(matrix, x), span(a, b)), inside(times(matrix, rest), span(k, b)))
    yield inside(x, xor(first, rest))
    yield inside(xor(first, rest), x)


@LEMMAS.add
def leads_split(
    matrix: Term, mask: Term, r: Term, s: Term, a: Term, b: Term, i: Term, j: Term
) -> Steps:
    """Between two corners the matrix is block diagonal: r on rows i to j - 1, s on the others."""
    n, both = height(matrix), xor(r, s)
    whole, others = leads(matrix, both, a, b), [(a, i), (j, b)]
    yield given(
        invertible(matrix),
        And(corner(matrix, mask, a), corner(matrix, xor(mask, both), b)),
        And(apart(mask, r), apart(mask, s), apart(r, s), a <= i, i <= j, j <= b),
        whole,
        blank(matrix, s, i, j),
        And(*(blank(matrix, r, *rows) for rows in others)),
    ).then(goal := leads(matrix, r, i, j))
    x = witness(goal)
    is_local = And(inside(x, ones(n)), inside(times(matrix, x), span(i, j)))
    yield [blank_part(matrix, xor(mask, both), b, s, b, n), has_rank(matrix, mask, a, s, b)]
    yield independent(matrix, s, a, b)
    yield [reflected(matrix, xor(mask, both), b, x), Implies(is_local, inside(x, xor(mask, both)))]
    parts = xor(meet(x, mask), xor(meet(x, r), stray := meet(x, s)))
    yield [same(x, parts), Implies(is_local, x == parts)]
    yield [blank_sums(matrix, mask, a, n, meet(x, mask)), blank_sums(matrix, s, i, j, stray)]
    yield [blank_sums(matrix, r, *rows, meet(x, r)) for rows in others]
    yield Implies(is_local, clear(times(matrix, stray), a, b))
    yield [at(independent(matrix, s, a, b), stray), Implies(is_local, inside(stray, ZERO))]
    yield at(whole, x)


@LEMMAS.add
def leads_at_first(matrix: Term, end: Term, a: Term, b: Term) -> Steps:
    """In block-northwest form."""
    n, upper, both = height(matrix), span(end - a, end), span(end - b, end)
    yield given(
        invertible(matrix),
        corner(matrix, upper, a),
        corner(matrix, both, b),
        And(a >= 0, a <= b, b <= end),
    ).then(goal := leads(matrix, xor(both, upper), a, b))
    x = witness(goal)
    yield [reflected(matrix, both, b, x), blank_sums(matrix, upper, a, n, x)]
    yield at(invertible(matrix), x)


@LEMMAS.add
def leads_at_last(matrix: Term, a: Term, b: Term) -> Steps:
    """With the labels in order, the columns of a block are zero above it."""
    own, n = leads(matrix, span(a, b), a, b), height(matrix)
    yield given(
        invertible(matrix), corner(matrix, ones(a), a), corner(matrix, ones(b), b), own, a <= b
    ).then(goal := blank(matrix, span(a, b), 0, a))
    w, c = witness(goal)
    is_own, part = And(a <= c, c < b), meet(v := times(matrix, unit(c)), span(a, b))
    x = preimage(matrix, part)
    yield [inverted(matrix, part), at(own, x), blank_sums(matrix, ones(b), b, n, unit(c))]
    yield And(inside(x, ones(n)), inside(part, span(a, b)), times(matrix, x) == part)
    yield Implies(is_own, clear(times(matrix, rest := xor(x, unit(c))), a, n))
    yield [reflected(matrix, ones(a), a, rest), same(x, unit(c)), Implies(is_own, x == unit(c))]
    yield [by_witness(goal), Implies(below(n, w), bit(v, w) == entry(matrix, w, c))]


LEMMAS.close(reflected, 0)
