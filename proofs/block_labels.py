"""Blocks of any sizes, the labels that they hold, and one merge-split of two neighbours.

`above(held, b)` is the set of labels in the first b blocks. A merge-split changes just one of these
sets. `small(held, b, q)` counts its labels that are less than q.
"""

from typing import Any

from z3 import And, If, Implies, Or

from proofs import block_matrices
from proofs.block_matrices import apart
from proofs.vc.algebra import (
    BITS,
    SETS,
    difference,
    inside,
    item,
    length,
    lowest,
    rank,
    same,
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
    bit_count,
    function,
    least,
    most,
    ones,
    xor,
)

LEMMAS = Lemmas(
    "A merge-split keeps the labels a permutation, and moves up as many small ones as fit",
    [SETS, BITS],
    block_matrices.LEMMAS,
)

start = function("block_start", LIST, INT, INT)
above = function("labels_above", HOLDING, INT, ROW)
merged = function("merged", LIST, HOLDING, INT, HOLDING)
parting = function("parting", HOLDING, HOLDING, INT)


def end_of(sizes: Term) -> Term:
    return start(sizes, length(sizes))


def own(held: Term, b: Term) -> Term:
    return xor(above(held, b + 1), above(held, b))


def pair(held: Term, b: Term) -> Term:
    return xor(above(held, b + 2), above(held, b))


def smaller(sizes: Term, held: Term, b: Term) -> Term:
    """The labels that block b holds after a merge-split with the next."""
    return lowest(pair(held, b), item(sizes, b))


def larger(sizes: Term, held: Term, b: Term) -> Term:
    return xor(pair(held, b), smaller(sizes, held, b))


def middle(sizes: Term, held: Term, b: Term) -> Term:
    return xor(above(held, b), smaller(sizes, held, b))


def small(held: Term, b: Term, q: Term) -> Term:
    return rank(above(held, b), q)


# The ghosts are defined by recursion or entry by entry.
starts = law(
    lambda sizes, b: And(
        start(sizes, 0) == 0,
        Implies(b >= 0, start(sizes, b + 1) == start(sizes, b) + item(sizes, b)),
    )
)
merged_at = law(
    lambda sizes, held, b, c: (
        above(merged(sizes, held, b), c) == If(c == b + 1, middle(sizes, held, b), above(held, c))
    )
)
same_holding = law(
    lambda held, other: Or(held == other, above(held, b := parting(held, other)) != above(other, b))
)


@defined
def are_blocks(sizes: Term) -> Any:
    return lambda b: And(length(sizes) >= 1, Implies(below(length(sizes), b), item(sizes, b) >= 1))


@defined
def are_equal(sizes: Term) -> Any:
    return lambda b: (
        Implies(below(length(sizes), b), item(sizes, b) == item(sizes, 0)),
        item(sizes, b),
    )


@defined
def shares(sizes: Term, held: Term) -> Any:
    """The blocks share out the labels, each as many as it has wires."""
    total = length(sizes)
    ends = And(are_blocks(sizes), above(held, 0) == ZERO, above(held, total) == ones(end_of(sizes)))

    def grows(b: Term) -> Term:
        more = above(held, b + 1)
        is_next = And(inside(above(held, b), more), bit_count(more) == start(sizes, b + 1))
        return And(ends, Implies(below(total, b), is_next))

    return grows


@LEMMAS.add
def starts_rise(b: Term, sizes: Term, a: Term) -> Steps:
    yield given(are_blocks(sizes), a >= 0, a <= b, b <= length(sizes)).then(
        start(sizes, b) - start(sizes, a) >= b - a
    )
    yield [starts_rise(b - 1, sizes, a), starts(sizes, b - 1), at(are_blocks(sizes), b - 1)]


@LEMMAS.add
def has_wires(sizes: Term, b: Term) -> Steps:
    total, first, stop = length(sizes), start(sizes, b), start(sizes, b + 1)
    yield given(are_blocks(sizes)).then(
        And(total >= 1, start(sizes, 0) == 0, end_of(sizes) >= total),
        Implies(below(total + 1, b), below(end_of(sizes) + 1, first)),
        Implies(
            below(total, b),
            And(item(sizes, b) >= 1, stop == first + item(sizes, b), stop <= end_of(sizes)),
        ),
    )
    yield [starts(sizes, b), at(are_blocks(sizes), b), starts_rise(b, sizes, 0)]
    yield [starts_rise(total, sizes, a) for a in (0, b, b + 1)]


@LEMMAS.add
def nested(b: Term, sizes: Term, held: Term, a: Term) -> Steps:
    yield given(shares(sizes, held), a >= 0, a <= b, b <= length(sizes)).then(
        inside(above(held, a), above(held, b))
    )
    yield [nested(b - 1, sizes, held, a), at(shares(sizes, held), b - 1)]


@LEMMAS.add
def boundary(sizes: Term, held: Term, b: Term) -> Steps:
    total, end = length(sizes), end_of(sizes)
    yield given(shares(sizes, held), below(total + 1, b)).then(
        And(are_blocks(sizes), start(sizes, 0) == 0, below(end + 1, start(sizes, b))),
        And(above(held, 0) == ZERO, above(held, total) == ones(end)),
        inside(above(held, b), ones(end)),
        bit_count(above(held, b)) == start(sizes, b),
    )
    yield [at(shares(sizes, held), b - 1), nested(total, sizes, held, b), has_wires(sizes, b)]


@LEMMAS.add
def block(sizes: Term, held: Term, b: Term) -> Steps:
    yield given(shares(sizes, held), below(length(sizes), b)).then(
        And(item(sizes, b) >= 1, start(sizes, b + 1) == start(sizes, b) + item(sizes, b)),
        And(start(sizes, b) >= 0, start(sizes, b + 1) <= end_of(sizes)),
        inside(above(held, b), above(held, b + 1)),
        bit_count(own(held, b)) == item(sizes, b),
    )
    yield [at(shares(sizes, held), b), boundary(sizes, held, b), has_wires(sizes, b)]
    yield difference(above(held, b), above(held, b + 1), 0)


@LEMMAS.add
def counts(sizes: Term, held: Term, b: Term, q: Term) -> Steps:
    """The small labels fit the blocks on both sides of a boundary, and the block after it."""
    end, found, first = end_of(sizes), small(held, b, q), start(sizes, b)
    gain, all_small = small(held, b + 1, q) - found, most(least(end, q), 0)
    yield given(shares(sizes, held), below(length(sizes) + 1, b)).then(
        And(below(first + 1, found), below(end - first + 1, all_small - found)),
        Implies(
            b < length(sizes), And(gain == rank(own(held, b), q), below(item(sizes, b) + 1, gain))
        ),
    )
    yield [boundary(sizes, held, b), block(sizes, held, b)]
    yield [difference(above(held, b), more, q) for more in (ones(end), above(held, b + 1))]


def is_pair(sizes: Term, held: Term, b: Term) -> Term:
    return And(shares(sizes, held), below(length(sizes) - 1, b))


@LEMMAS.add
def split(sizes: Term, held: Term, b: Term) -> Steps:
    both, low, new = pair(held, b), smaller(sizes, held, b), middle(sizes, held, b)
    yield given(is_pair(sizes, held, b)).then(
        And(apart(own(held, b), own(held, b + 1)), both == xor(own(held, b), own(held, b + 1))),
        And(inside(above(held, b), new), inside(new, above(held, b + 2))),
        And(xor(new, above(held, b)) == low, xor(above(held, b + 2), new) == xor(both, low)),
        bit_count(both) == item(sizes, b) + item(sizes, b + 1),
        And(bit_count(low) == item(sizes, b), bit_count(new) == start(sizes, b + 1)),
    )
    yield [fact(sizes, held, c) for fact in (block, boundary) for c in (b, b + 1)]
    yield [boundary(sizes, held, b + 2), difference(above(held, b), above(held, b + 2), 0)]
    yield [same(both, xor(own(held, b), own(held, b + 1))), difference(above(held, b), new, 0)]
    yield [same(xor(new, above(held, b)), low), same(xor(above(held, b + 2), new), xor(both, low))]


@LEMMAS.add
def split_counts(sizes: Term, held: Term, b: Term, q: Term) -> Steps:
    """As many small labels move up as fit."""
    new = middle(sizes, held, b)
    yield given(is_pair(sizes, held, b)).then(
        rank(new, q) == least(small(held, b, q) + item(sizes, b), small(held, b + 2, q))
    )
    yield [split(sizes, held, b), block(sizes, held, b)]
    yield [difference(above(held, b), more, q) for more in (new, above(held, b + 2))]


@LEMMAS.add
def merging(sizes: Term, held: Term, b: Term, c: Term) -> Steps:
    """What each block c then holds."""
    after = merged(sizes, held, b)
    second = If(c == b + 1, larger(sizes, held, b), own(held, c))
    yield given(is_pair(sizes, held, b)).then(
        own(after, c) == If(c == b, smaller(sizes, held, b), second), shares(sizes, after)
    )
    k = witness(shares(sizes, after))
    yield [merged_at(sizes, held, b, d) for d in (c, c + 1, k, k + 1, 0, length(sizes))]
    yield [split(sizes, held, b), at(shares(sizes, held), k)]


LEMMAS.close(split_counts, 0)
