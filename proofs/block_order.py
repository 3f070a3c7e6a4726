"""When two neighbouring blocks are in order, and what follows if they are, or are not."""

from typing import Any

from z3 import And, Implies, Not, Or

from proofs import block_labels
from proofs.block_labels import (
    above,
    are_equal,
    block,
    boundary,
    counts,
    is_pair,
    larger,
    merged,
    merging,
    middle,
    own,
    pair,
    shares,
    small,
    smaller,
    split,
    start,
)
from proofs.vc.algebra import (
    BITS,
    SETS,
    difference,
    first_one,
    full,
    inside,
    item,
    length,
    lowest,
    nth,
    rank,
    rank_ends,
    same,
    span,
)
from proofs.vc.lemmas import Lemmas, Steps, at, defined, given, witness
from proofs.vc.theory import (
    ZERO,
    Term,
    below,
    bit_count,
    bit_length,
    ones,
    xor,
)

LEMMAS = Lemmas(
    "Blocks in order hold their own labels, and equal runs of labels change places whole",
    [SETS, BITS],
    block_labels.LEMMAS,
)


def in_order(held: Term, b: Term) -> Term:
    """Each label of block b is less than each of the next."""
    return bit_length(own(held, b)) <= first_one(own(held, b + 1))


def is_run(r: Term) -> Term:
    return inside(span(first_one(r), bit_length(r)), r)


@defined
def is_sorted(sizes: Term, held: Term) -> Any:
    return lambda b: Implies(below(length(sizes) + 1, b), above(held, b) == ones(start(sizes, b)))


@defined
def ordered(held: Term, i: Term, j: Term, t: Term) -> Any:
    """The pairs of round t from i to j - 1 are in order."""
    return lambda b: Implies(And(i <= b, b < j, (b + t) % 2 == 0), in_order(held, b))


@defined
def holds_runs(sizes: Term, held: Term) -> Any:
    """No block has a gap among its labels."""
    return lambda b: Implies(below(length(sizes), b), is_run(own(held, b)))


@LEMMAS.add
def lowest_of_ordered(r: Term, s: Term) -> Steps:
    both = xor(r, s)
    yield given(r != ZERO, bit_length(r) <= first_one(s)).then(lowest(both, bit_count(r)) == r)
    low = lowest(both, bit_count(r))
    c = bit_length(xor(low, r)) - 1
    yield [same(low, r), same(xor(both, r), s), difference(r, both, c)]
    yield [rank_ends(r, c), rank_ends(s, c)]


@LEMMAS.add
def rests(sizes: Term, held: Term, b: Term) -> Steps:
    yield given(is_pair(sizes, held, b), in_order(held, b)).then(
        middle(sizes, held, b) == above(held, b + 1)
    )
    yield [split(sizes, held, b), block(sizes, held, b)]
    yield lowest_of_ordered(own(held, b), own(held, b + 1))
    yield same(middle(sizes, held, b), above(held, b + 1))


@LEMMAS.add
def order_by_counts(sizes: Term, held: Term, b: Term, q: Term) -> Steps:
    """In order, a block has small labels only if the one before is full of them."""

    def is_packed(q: Term) -> Term:
        return Or(rank(own(held, b + 1), q) == 0, rank(own(held, b), q) == item(sizes, b))

    last = bit_length(own(held, b)) - 1
    yield given(is_pair(sizes, held, b)).then(
        Implies(in_order(held, b), is_packed(q)), Implies(is_packed(last), in_order(held, b))
    )
    yield [block(sizes, held, b), block(sizes, held, b + 1), split(sizes, held, b)]
    yield [rank_ends(own(held, c), k) for c in (b, b + 1) for k in (q, last)]


@LEMMAS.add
def order_by_ends(sizes: Term, held: Term, b: Term) -> Steps:
    last, first = nth(own(held, b), item(sizes, b) - 1), nth(own(held, b + 1), 0)
    yield given(is_pair(sizes, held, b)).then(
        And(item(sizes, b) >= 1, item(sizes, b + 1) >= 1), in_order(held, b) == (last <= first)
    )
    yield [block(sizes, held, b), block(sizes, held, b + 1), split(sizes, held, b)]


def all_in_order(sizes: Term, held: Term) -> Term:
    return And(*(ordered(held, 0, length(sizes) - 1, t) for t in (0, 1)))


def _order_at(sizes: Term, held: Term, b: Term, q: Term) -> list[Any]:
    orders = (at(atom, b) for atom in all_in_order(sizes, held).children())
    facts = (counts(sizes, held, c, q) for c in (b, b + 1))
    return [*orders, *facts, order_by_counts(sizes, held, b, q), block(sizes, held, b)]


@LEMMAS.add
def full_above(b: Term, sizes: Term, held: Term, q: Term) -> Steps:
    is_block = And(shares(sizes, held), below(length(sizes), b))
    yield given(is_block, all_in_order(sizes, held), rank(own(held, b), q) > 0).then(
        small(held, b, q) == start(sizes, b)
    )
    yield [full_above(b - 1, sizes, held, q), *_order_at(sizes, held, b - 1, q)]
    yield boundary(sizes, held, 0)


@LEMMAS.add
def none_below(d: Term, sizes: Term, held: Term, q: Term) -> Steps:
    b = length(sizes) - d
    is_boundary = And(shares(sizes, held), below(length(sizes) + 1, d))
    yield given(is_boundary, all_in_order(sizes, held), small(held, b, q) < start(sizes, b)).then(
        small(held, b, q) == small(held, length(sizes), q)
    )
    yield [none_below(d - 1, sizes, held, q), full_above(b, sizes, held, q)]
    yield [counts(sizes, held, b, q), block(sizes, held, b)]


def first_unsorted(sizes: Term, held: Term) -> tuple[Term, Term]:
    """A boundary that lacks small labels if any does, and the number of wires above it."""
    return (b := witness(is_sorted(sizes, held))), start(sizes, b)


@LEMMAS.add
def sorted_by_counts(sizes: Term, held: Term) -> Steps:
    b, k = first_unsorted(sizes, held)
    is_full = Implies(below(length(sizes) + 1, b), small(held, b, k) >= k)
    yield given(shares(sizes, held), is_full).then(is_sorted(sizes, held))
    yield [boundary(sizes, held, b), full(above(held, b), k)]


@LEMMAS.add
def order_sorts(sizes: Term, held: Term) -> Steps:
    yield given(shares(sizes, held), all_in_order(sizes, held)).then(is_sorted(sizes, held))
    b, k = first_unsorted(sizes, held)
    yield [none_below(length(sizes) - b, sizes, held, k), boundary(sizes, held, b)]
    yield sorted_by_counts(sizes, held)


@LEMMAS.add
def sorted_is_ordered(sizes: Term, held: Term, b: Term) -> Steps:
    yield given(is_pair(sizes, held, b), is_sorted(sizes, held)).then(in_order(held, b))
    yield [at(is_sorted(sizes, held), c) for c in (b, b + 1, b + 2)]
    yield [block(sizes, held, b), block(sizes, held, b + 1)]


@LEMMAS.add
def runs_swap(sizes: Term, held: Term, b: Term) -> Steps:
    """Equal blocks without gaps exchange all their labels or none, as Problem 2 needs."""
    upper, lower, runs = own(held, b), own(held, b + 1), holds_runs(sizes, held)
    yield given(is_pair(sizes, held, b), are_equal(sizes), runs, Not(in_order(held, b))).then(
        item(sizes, b) == item(sizes, b + 1),
        And(smaller(sizes, held, b) == lower, larger(sizes, held, b) == upper),
    )
    yield [at(atom, c) for atom in (runs, are_equal(sizes)) for c in (b, b + 1)]
    yield [split(sizes, held, b), block(sizes, held, b), block(sizes, held, b + 1)]
    yield bit_length(lower) <= first_one(upper)
    yield [lowest_of_ordered(lower, upper), same(xor(lower, upper), pair(held, b))]
    yield same(larger(sizes, held, b), upper)


@LEMMAS.add
def runs_stay(sizes: Term, held: Term, b: Term) -> Steps:
    runs = holds_runs(sizes, held)
    yield given(is_pair(sizes, held, b), are_equal(sizes), runs, Not(in_order(held, b))).then(
        goal := holds_runs(sizes, merged(sizes, held, b))
    )
    yield [merging(sizes, held, b, c := witness(goal)), runs_swap(sizes, held, b)]
    yield [at(runs, d) for d in (b, b + 1, c)]


LEMMAS.close(order_sorts, 1)
