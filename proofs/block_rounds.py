"""How many rounds of merge-splits sort the labels, for any number of blocks of any sizes.

Some number of rounds does. No labels need more than the reversed ones, and m equal blocks need at
most m. Each lemma bounds from below how many small labels have passed a boundary by round t.
"""

from typing import Any

from z3 import And, If, Implies

from proofs import block_dealing
from proofs.block_dealing import backward, backward_at, backward_shares
from proofs.block_labels import (
    above,
    are_blocks,
    are_equal,
    boundary,
    counts,
    end_of,
    has_wires,
    merged,
    merged_at,
    middle,
    own,
    parting,
    same_holding,
    shares,
    small,
    split,
    split_counts,
    start,
)
from proofs.block_order import (
    all_in_order,
    first_unsorted,
    in_order,
    is_sorted,
    order_by_counts,
    order_sorts,
    ordered,
    rests,
    sorted_by_counts,
)
from proofs.vc.algebra import BITS, SETS, difference, item, length
from proofs.vc.lemmas import Lemmas, Steps, at, defined, given, law, witness
from proofs.vc.theory import (
    HOLDING,
    INT,
    LIST,
    Term,
    below,
    bit_length,
    function,
    least,
    ones,
)

LEMMAS = Lemmas(
    "The rounds end, no labels take more than the reversed ones, and m equal blocks take m",
    [SETS, BITS],
    block_dealing.LEMMAS,
)

before = function("before_round", LIST, HOLDING, INT, HOLDING)
"""What the blocks hold before round t, given what they held at first."""
partway = function("partway", LIST, HOLDING, INT, INT, HOLDING)
"""The same in round t, once the pairs before some block are done."""
rounds = function("rounds", LIST, INT)
"""The least number of rounds that sort the reversed labels."""


def is_compared(sizes: Term, t: Term, b: Term) -> Term:
    """Whether round t joins blocks b and b + 1."""
    return And(below(length(sizes) - 1, b), (b + t) % 2 == 0)


def sorts(sizes: Term, held: Term, t: Term) -> Term:
    return And(t >= 0, is_sorted(sizes, before(sizes, held, t)))


@law
def _before_at(sizes: Term, held: Term, t: Term, b: Term) -> Term:
    now = before(sizes, held, t)
    after = If(is_compared(sizes, t, b - 1), middle(sizes, now, b - 1), above(now, b))
    is_next = Implies(t >= 0, above(before(sizes, held, t + 1), b) == after)
    return And(before(sizes, held, 0) == held, is_next)


@law
def _partway_at(sizes: Term, held: Term, t: Term, f: Term, b: Term) -> Term:
    later, now = (above(before(sizes, held, u), b) for u in (t + 1, t))
    return above(partway(sizes, held, t, f), b) == If(b <= f, later, now)


@law
def _least(sizes: Term, t: Term) -> Term:
    is_least = And(rounds(sizes) <= t, sorts(sizes, backward(sizes), rounds(sizes)))
    return Implies(sorts(sizes, backward(sizes), t), is_least)


@defined
def sorted_in_twos(sizes: Term, held: Term) -> Any:
    """Each pair of round 0 holds its own labels."""
    return lambda j: Implies(
        below(length(sizes) + 1, 2 * j), above(held, 2 * j) == ones(start(sizes, 2 * j))
    )


@LEMMAS.add
def still_shares(t: Term, sizes: Term, held: Term) -> Steps:
    yield given(shares(sizes, held), t >= 0).then(goal := shares(sizes, before(sizes, held, t)))
    b, last = witness(goal), before(sizes, held, t - 1)
    yield [still_shares(t - 1, sizes, held), at(shares(sizes, last), b)]
    yield [_before_at(sizes, held, t - 1, c) for c in (0, b, b + 1, length(sizes))]
    yield [split(sizes, last, b), split(sizes, last, b - 1)]


@LEMMAS.add
def round_ends(sizes: Term, held: Term, t: Term, f: Term) -> Steps:
    now, first, last = partway(sizes, held, t, f), *(before(sizes, held, u) for u in (t, t + 1))
    yield given(t >= 0).then(
        before(sizes, held, 0) == held,
        Implies(f == 0, now == first),
        Implies(f >= length(sizes) - 1, now == last),
    )
    for other in (first, last):
        b = parting(now, other)
        yield [same_holding(now, other), _partway_at(sizes, held, t, f, b)]
        yield _before_at(sizes, held, t, b)


@LEMMAS.add
def next_pair(sizes: Term, held: Term, t: Term, b: Term) -> Steps:
    now, later = partway(sizes, held, t, b), partway(sizes, held, t, b + 2)
    yield given(t >= 0, is_compared(sizes, t, b)).then(
        merged(sizes, now, b) == later, in_order(now, b) == in_order(before(sizes, held, t), b)
    )
    c = parting(merged(sizes, now, b), later)
    yield [same_holding(merged(sizes, now, b), later), merged_at(sizes, now, b, c)]
    yield [_partway_at(sizes, held, t, b, d) for d in (b, b + 1, b + 2, c)]
    yield [_partway_at(sizes, held, t, b + 2, c), *(_before_at(sizes, held, t, d) for d in (b, c))]


@LEMMAS.add
def skipped(sizes: Term, held: Term, t: Term, i: Term, j: Term) -> Steps:
    first, last = (partway(sizes, held, t, f) for f in (i, j))
    quiet = ordered(now := before(sizes, held, t), i, least(j, length(sizes) - 1), t)
    yield given(shares(sizes, held), t >= 0, i <= j, quiet).then(first == last)
    b = parting(first, last)
    yield [same_holding(first, last), *(_partway_at(sizes, held, t, f, b) for f in (i, j))]
    yield [_before_at(sizes, held, t, b), still_shares(t, sizes, held)]
    yield [at(quiet, b - 1), rests(sizes, now, b - 1)]


@LEMMAS.add
def one_round(sizes: Term, held: Term, t: Term, b: Term, q: Term) -> Steps:
    now = before(sizes, held, t)
    moved = least(small(now, b - 1, q) + item(sizes, b - 1), small(now, b + 1, q))
    yield given(shares(sizes, held), t >= 0).then(
        small(before(sizes, held, t + 1), b, q)
        == If(is_compared(sizes, t, b - 1), moved, small(now, b, q))
    )
    yield [_before_at(sizes, held, t, b), still_shares(t, sizes, held)]
    yield split_counts(sizes, now, b - 1, q)


def _around(sizes: Term, held: Term, t: Term, b: Term, q: Term) -> list[Any]:
    """What is known of the small labels at boundary b in the round before t, or at first."""
    last = before(sizes, held, t - 1)
    return [
        *(one_round(sizes, held, t - 1, b, q), still_shares(t - 1, sizes, held)),
        *(counts(sizes, last, b - 1, q), counts(sizes, last, b, q), counts(sizes, held, b, q)),
        *(round_ends(sizes, held, 0, 0), at(shares(sizes, held), 0)),
        *(has_wires(sizes, b - 1), has_wires(sizes, b)),
    ]


@LEMMAS.add
def left_in_order(sizes: Term, held: Term, t: Term, b: Term) -> Steps:
    after = before(sizes, held, t + 1)
    yield given(shares(sizes, held), t >= 0, is_compared(sizes, t, b)).then(in_order(after, b))
    q = bit_length(own(after, b)) - 1
    yield [still_shares(t + 1, sizes, held), order_by_counts(sizes, after, b, q)]
    yield [one_round(sizes, held, t, c, q) for c in (b, b + 1, b + 2)]
    yield [counts(sizes, after, c, q) for c in (b, b + 1)]


@LEMMAS.add
def quiet_round(sizes: Term, held: Term, t: Term) -> Steps:
    """A round after the first that finds its pairs in order finds all labels sorted."""
    quiet = ordered(now := before(sizes, held, t), 0, length(sizes) - 1, t)
    yield given(shares(sizes, held), t >= 1, quiet).then(is_sorted(sizes, now))
    for goal in all_in_order(sizes, now).children():
        yield [at(quiet, b := witness(goal)), left_in_order(sizes, held, t - 1, b), goal]
    yield [still_shares(t, sizes, held), order_sorts(sizes, now)]


@LEMMAS.add
def stays_sorted(t: Term, sizes: Term, held: Term, u: Term) -> Steps:
    now, last = before(sizes, held, t), before(sizes, held, t - 1)
    yield given(shares(sizes, held), sorts(sizes, held, u), t >= u).then(is_sorted(sizes, now))
    b, q = first_unsorted(sizes, now)
    yield [stays_sorted(t - 1, sizes, held, u), at(is_sorted(sizes, last), b)]
    yield [*_around(sizes, held, t, b, q), still_shares(t, sizes, held)]
    yield sorted_by_counts(sizes, now)


@LEMMAS.add
def _progress(t: Term, sizes: Term, held: Term, b: Term, q: Term, k: Term) -> Steps:
    """Every second round one more small label passes a boundary, once they have come so far."""
    is_due = 2 * k <= t + b - length(sizes) - (t + b) % 2
    fits = And(below(length(sizes) + 1, b), k <= q, k <= start(sizes, b))
    yield given(shares(sizes, held), t >= 0, fits, is_due).then(
        small(before(sizes, held, t), b, q) >= k
    )
    yield [_progress(t - 1, sizes, held, b + d, q, k + min(d, 0)) for d in (-1, 0, 1)]
    yield _progress(t - 1, sizes, held, b - 1, q, k - item(sizes, b - 1))
    yield _around(sizes, held, t, b, q)


@LEMMAS.add
def _worst(t: Term, sizes: Term, held: Term, b: Term, q: Term) -> Steps:
    worst, end = backward(sizes), end_of(sizes)
    yield given(shares(sizes, held), t >= 0, below(length(sizes) + 1, b)).then(
        small(before(sizes, held, t), b, q) >= small(before(sizes, worst, t), b, q)
    )
    yield [_worst(t - 1, sizes, held, b + d, q) for d in (-1, 0, 1)]
    yield [one_round(sizes, each, t - 1, b, q) for each in (held, worst)]
    yield [round_ends(sizes, each, 0, 0) for each in (held, worst)]
    yield [boundary(sizes, held, b), counts(sizes, held, b, q), backward_shares(sizes)]
    yield [backward_at(sizes, b), difference(ones(end - start(sizes, b)), ones(end), q)]


@LEMMAS.add
def fewest(sizes: Term, t: Term) -> Steps:
    """`rounds` exists."""
    worst, enough = backward(sizes), 2 * end_of(sizes) + length(sizes) + 1
    yield given(are_blocks(sizes)).then(
        sorts(sizes, worst, rounds(sizes)), Implies(sorts(sizes, worst, t), rounds(sizes) <= t)
    )
    b, q = first_unsorted(sizes, last := before(sizes, worst, enough))
    yield [backward_shares(sizes), has_wires(sizes, b), still_shares(enough, sizes, worst)]
    yield [_progress(enough, sizes, worst, b, q, q), sorted_by_counts(sizes, last)]
    yield [_least(sizes, enough), _least(sizes, t)]


@LEMMAS.add
def rounds_sort(sizes: Term, held: Term) -> Steps:
    yield given(shares(sizes, held)).then(sorts(sizes, held, t := rounds(sizes)))
    b, q = first_unsorted(sizes, last := before(sizes, held, t))
    yield [at(shares(sizes, held), 0), fewest(sizes, 0), _worst(t, sizes, held, b, q)]
    yield at(is_sorted(sizes, before(sizes, backward(sizes), t)), b)
    yield [still_shares(t, sizes, held), sorted_by_counts(sizes, last)]


@LEMMAS.add
def _even_starts(d: Term, sizes: Term, a: Term) -> Steps:
    yield given(are_blocks(sizes), are_equal(sizes), a >= 0, d >= 0, a + d <= length(sizes)).then(
        start(sizes, a + d) == start(sizes, a) + start(sizes, d)
    )
    yield _even_starts(d - 1, sizes, a)
    for b in (d - 1, a + d - 1):
        yield [has_wires(sizes, b), at(are_equal(sizes), b)]


@LEMMAS.add
def _near(t: Term, sizes: Term, held: Term, goal: Term, left: Term, right: Term) -> Steps:
    """On a path back in time from `goal`, each step to the left may cost a block and no more."""
    total, b, q = length(sizes), goal - left + right, start(sizes, goal)
    is_on_path = And(below(goal + 1, left), below(total - goal + 1, right))
    is_due = left + right + t - (b + t) % 2 >= total - 1
    yield given(shares(sizes, held), are_equal(sizes), t >= 0, is_on_path, is_due).then(
        small(before(sizes, held, t), b, q) >= q - start(sizes, left)
    )
    yield [
        _near(t - 1, sizes, held, goal, left + i, right + j) for i, j in ((0, 0), (1, 0), (0, 1))
    ]
    yield [has_wires(sizes, goal), has_wires(sizes, left), _even_starts(left, sizes, b)]
    yield [*_around(sizes, held, t, b, q), *(at(are_equal(sizes), c) for c in (left, b - 1))]


@LEMMAS.add
def equal_blocks(sizes: Term) -> Steps:
    total, worst = length(sizes), backward(sizes)
    yield given(are_blocks(sizes), are_equal(sizes)).then(
        below(If(total > 1, total, 0) + 1, rounds(sizes))
    )
    b, _ = first_unsorted(sizes, last := before(sizes, worst, total))
    yield [backward_shares(sizes), has_wires(sizes, 0), still_shares(total, sizes, worst)]
    yield [_near(total, sizes, worst, b, 0, 0), sorted_by_counts(sizes, last), fewest(sizes, total)]
    c, _ = first_unsorted(sizes, worst)
    yield [boundary(sizes, worst, c), sorted_by_counts(sizes, worst)]
    yield [round_ends(sizes, worst, 0, 0), fewest(sizes, 0)]


@LEMMAS.add
def one_round_sorts(sizes: Term, held: Term) -> Steps:
    """The second clearing of a mixed layout."""
    twos = sorted_in_twos(sizes, held)
    yield given(shares(sizes, held), twos).then(is_sorted(sizes, after := before(sizes, held, 1)))
    b, q = first_unsorted(sizes, after)
    yield [at(twos, b / 2), at(twos, (b + 1) / 2), *_around(sizes, held, 1, b, q)]
    yield [still_shares(1, sizes, held), sorted_by_counts(sizes, after)]


LEMMAS.close(equal_blocks, 1)
