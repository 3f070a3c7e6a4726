"""The labels with which a step starts or ends: reversed, in order, or dealt from a permutation.

These ghosts are defined by recursion or entry by entry.
"""

from typing import Any

from z3 import And, Implies, Or

from proofs import block_order
from proofs.block_labels import above, are_blocks, end_of, has_wires, own, shares, start
from proofs.block_matrices import span_count
from proofs.block_order import holds_runs
from proofs.vc.algebra import (
    BITS,
    SETS,
    full,
    inside,
    item,
    length,
    one_more,
    rank_ends,
    same,
    span,
)
from proofs.vc.lemmas import Lemmas, Steps, at, defined, given, law, witness
from proofs.vc.theory import (
    HOLDING,
    INT,
    LIST,
    ROW,
    ZERO,
    Term,
    below,
    bit,
    bit_count,
    bit_length,
    function,
    ones,
    unit,
    xor,
)

LEMMAS = Lemmas(
    "Reversed labels, and those of any permutation, fill the blocks",
    [SETS, BITS],
    block_order.LEMMAS,
)

backward = function("reversed_labels", LIST, HOLDING)
forward = function("sorted_labels", LIST, HOLDING)
dealt = function("dealt", LIST, LIST, HOLDING)
"""Each wire gets the label that a list has in its place."""
_prefix = function("first_items", LIST, INT, ROW)
place = function("place_in_list", LIST, INT, INT)
backward_at = law(
    lambda sizes, b: (
        above(backward(sizes), b) == span(end_of(sizes) - start(sizes, b), end_of(sizes))
    )
)
forward_at = law(lambda sizes, b: above(forward(sizes), b) == ones(start(sizes, b)))
dealt_at = law(
    lambda sizes, labels, b: above(dealt(sizes, labels), b) == _prefix(labels, start(sizes, b))
)
_prefixes = law(
    lambda labels, k: And(
        _prefix(labels, 0) == ZERO,
        Implies(k >= 0, _prefix(labels, k + 1) == xor(_prefix(labels, k), unit(item(labels, k)))),
    )
)
_placed = law(
    lambda labels, w: Implies(
        below(length(labels), w),
        And(
            below(length(labels), u := place(labels, item(labels, w))),
            item(labels, u) == item(labels, w),
        ),
    )
)


@defined
def permutes(labels: Term) -> Any:
    def differ(w: Term, u: Term) -> Term:
        n, label = length(labels), item(labels, w)
        return Implies(below(n, w, u), And(below(n, label), Or(u == w, item(labels, u) != label)))

    return differ


@LEMMAS.add
def backward_shares(sizes: Term) -> Steps:
    held, end = backward(sizes), end_of(sizes)
    yield given(are_blocks(sizes)).then(shares(sizes, held), holds_runs(sizes, held))
    b, c = witness(shares(sizes, held)), witness(holds_runs(sizes, held))
    yield [backward_at(sizes, d) for d in (b, b + 1, c, c + 1, 0, length(sizes))]
    yield [has_wires(sizes, b), has_wires(sizes, c), span_count(end - start(sizes, b + 1), end)]
    yield [same(above(held, 0), ZERO), same(above(held, length(sizes)), ones(end))]
    yield Implies(below(length(sizes), c), bit(own(held, c), end - start(sizes, c + 1)))


@LEMMAS.add
def backward_owns(sizes: Term, b: Term) -> Steps:
    end, found = end_of(sizes), own(backward(sizes), b)
    yield given(are_blocks(sizes), below(length(sizes), b)).then(
        And(start(sizes, b) >= 0, item(sizes, b) >= 1, start(sizes, b + 1) <= end),
        found == (run := span(end - start(sizes, b + 1), end - start(sizes, b))),
        start(sizes, b + 1) == start(sizes, b) + item(sizes, b),
    )
    yield [backward_at(sizes, b), backward_at(sizes, b + 1), has_wires(sizes, b), same(found, run)]


def is_listed(labels: Term, k: Term, c: Term) -> Term:
    """c is one of the first k labels."""
    return And(below(k, place(labels, c)), item(labels, place(labels, c)) == c)


@LEMMAS.add
def placed(labels: Term, w: Term) -> Steps:
    yield given(permutes(labels), below(length(labels), w)).then(
        And(below(length(labels), item(labels, w)), place(labels, item(labels, w)) == w)
    )
    yield [_placed(labels, w), at(permutes(labels), w, place(labels, item(labels, w)))]


@LEMMAS.add
def _prefix_has(k: Term, labels: Term, c: Term) -> Steps:
    yield given(permutes(labels), below(length(labels) + 1, k)).then(
        bit(_prefix(labels, k), c) == is_listed(labels, k, c), bit_count(_prefix(labels, k)) == k
    )
    last = item(labels, k - 1)
    yield [_prefix_has(k - 1, labels, c), _prefix_has(k - 1, labels, last), placed(labels, k - 1)]
    yield [_prefixes(labels, k - 1), one_more(_prefix(labels, k - 1), last)]


@LEMMAS.add
def _prefix_of_all(labels: Term) -> Steps:
    n, whole = length(labels), _prefix(labels, length(labels))
    yield given(permutes(labels), n >= 0).then(whole == ones(n))
    c = bit_length(whole) - 1
    yield [_prefix_has(n, labels, c), placed(labels, place(labels, c))]
    yield [rank_ends(whole, n), full(whole, n)]


@LEMMAS.add
def all_are_listed(labels: Term, c: Term) -> Steps:
    yield given(permutes(labels), below(n := length(labels), c)).then(is_listed(labels, n, c))
    yield [_prefix_of_all(labels), _prefix_has(n, labels, c)]


def deals(sizes: Term, labels: Term) -> Term:
    return And(are_blocks(sizes), permutes(labels), length(labels) == end_of(sizes))


@LEMMAS.add
def dealt_has(sizes: Term, labels: Term, b: Term, c: Term) -> Steps:
    found, k = above(dealt(sizes, labels), b), start(sizes, b)
    yield given(deals(sizes, labels), below(length(sizes) + 1, b)).then(
        bit(found, c) == is_listed(labels, k, c), bit_count(found) == k
    )
    yield [dealt_at(sizes, labels, b), has_wires(sizes, b), _prefix_has(k, labels, c)]


@LEMMAS.add
def dealt_shares(sizes: Term, labels: Term) -> Steps:
    held = dealt(sizes, labels)
    yield given(deals(sizes, labels)).then(goal := shares(sizes, held))
    b = witness(goal)
    c = witness(inside(above(held, b), above(held, b + 1)))
    yield [dealt_has(sizes, labels, d, c) for d in (0, b, b + 1)]
    yield [has_wires(sizes, b), dealt_at(sizes, labels, length(sizes)), _prefix_of_all(labels)]


@LEMMAS.add
def dealt_owns(sizes: Term, labels: Term, b: Term, w: Term) -> Steps:
    is_own = And(below(length(sizes), b), below(item(sizes, b), w - start(sizes, b)))
    yield given(deals(sizes, labels), is_own).then(
        below(length(labels), w), bit(own(dealt(sizes, labels), b), item(labels, w))
    )
    yield [dealt_has(sizes, labels, d, item(labels, w)) for d in (b, b + 1)]
    yield [has_wires(sizes, b), placed(labels, w)]


LEMMAS.close(dealt_shares, 0)
