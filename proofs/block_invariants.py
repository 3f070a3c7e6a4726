"""Invariants 3 and 4, for any number of blocks of any sizes.

Invariant 3 is stated by its zeros, since in an invertible matrix those give its ranks. Invariant 4
is stated for sums of columns: if one is zero outside a block, the block holds its first column.
"""

from typing import Any

from z3 import And, If, Implies, Not, Or

from proofs import block_boxes, block_dealing
from proofs.block_boxes import can_pose, lies_at, problem, separated, solved, upper
from proofs.block_dealing import backward, backward_at, backward_shares
from proofs.block_labels import (
    above,
    are_blocks,
    are_equal,
    block,
    boundary,
    end_of,
    has_wires,
    is_pair,
    larger,
    merged,
    merged_at,
    merging,
    middle,
    own,
    pair,
    shares,
    smaller,
    split,
    start,
    starts_rise,
)
from proofs.block_matrices import (
    all_are_lowest,
    blank,
    blank_part,
    corner,
    has_rank,
    invertible,
    keeps_blank,
    keeps_invertible,
    keeps_leads,
    keeps_padded,
    leads,
    leads_at_first,
    leads_joined,
    leads_split,
    mixes,
    padded,
)
from proofs.block_order import holds_runs, in_order, runs_stay, runs_swap
from proofs.vc.algebra import (
    BITS,
    MATRICES,
    SETS,
    height,
    independent,
    inside,
    item,
    length,
    nodes,
    same,
)
from proofs.vc.lemmas import Lemmas, Steps, at, defined, given, witness
from proofs.vc.theory import Term, below, xor

LEMMAS = Lemmas(
    "Under Invariants 3 and 4 each box gets an instance of its Problem, and keeps them",
    [SETS, MATRICES, BITS],
    block_dealing.LEMMAS,
    block_boxes.LEMMAS,
)


def is_reducible(matrix: Term, sizes: Term) -> Term:
    """It is invertible, and the wires after the last block are finished."""
    return And(end_of(sizes) <= height(matrix), invertible(matrix), padded(matrix, end_of(sizes)))


@defined
def invariant_3(matrix: Term, sizes: Term, held: Term) -> Any:
    """A row is zero under the labels of the blocks above it."""

    def has_corner(b: Term) -> Term:
        zeros = blank(matrix, above(held, b), start(sizes, b), height(matrix))
        return And(is_reducible(matrix, sizes), Implies(below(length(sizes) + 1, b), zeros))

    return has_corner


@defined
def invariant_4(matrix: Term, sizes: Term, held: Term) -> Any:
    return lambda b: Implies(
        below(length(sizes), b), leads(matrix, own(held, b), start(sizes, b), start(sizes, b + 1))
    )


@defined
def serves(boxes: Term, sizes: Term, kind: Term) -> Any:
    """Each pair of blocks, or for Problem 3 each block, has boxes for that Problem on its wires."""

    def fits(b: Term) -> Term:
        e, is_single = item(boxes, b), kind == 3
        wires = item(sizes, b) + If(is_single, 0, item(sizes, b + 1))
        is_own = And(problem(e) == kind, upper(e) == item(sizes, b), nodes(e) == wires)
        are_all = length(boxes) == length(sizes) - If(is_single, 0, 1)
        return And(
            are_all, Implies(below(length(boxes), b), And(is_own, lies_at(e, start(sizes, b))))
        )

    return fits


def can_sort(matrix: Term, sizes: Term, held: Term, kind: Term) -> Term:
    """What boxes for Problem `kind` need and keep."""
    return And(
        And(Or(kind == 1, kind == 2, kind == 4), shares(sizes, held)),
        invariant_3(matrix, sizes, held),
        Implies(kind != 1, invariant_4(matrix, sizes, held)),
        Implies(kind == 2, And(are_equal(sizes), holds_runs(sizes, held))),
    )


def columns_of(sizes: Term, held: Term, kind: Term, b: Term) -> Term:
    return If(kind == 1, smaller(sizes, held, b), pair(held, b))


@LEMMAS.add
def has_corner(matrix: Term, sizes: Term, held: Term, b: Term) -> Steps:
    zeros = invariant_3(matrix, sizes, held)
    yield given(shares(sizes, held), zeros, below(length(sizes) + 1, b)).then(
        is_reducible(matrix, sizes), corner(matrix, above(held, b), start(sizes, b))
    )
    yield [at(zeros, b), boundary(sizes, held, b)]


@LEMMAS.add
def _pair_has_rank(matrix: Term, sizes: Term, held: Term, b: Term, mask: Term) -> Steps:
    first, stop = start(sizes, b), start(sizes, b + 2)
    yield given(
        is_pair(sizes, held, b), invariant_3(matrix, sizes, held), inside(mask, pair(held, b))
    ).then(independent(matrix, mask, first, stop))
    yield [has_corner(matrix, sizes, held, c) for c in (b, b + 2)]
    yield [block(sizes, held, b), block(sizes, held, b + 1)]
    yield blank_part(matrix, above(held, b + 2), stop, mask, stop, height(matrix))
    yield has_rank(matrix, above(held, b), first, mask, stop)


def _is_due(matrix: Term, sizes: Term, held: Term, boxes: Term, kind: Term, b: Term) -> list[Term]:
    needs = can_sort(matrix, sizes, held, kind), serves(boxes, sizes, kind)
    return [*needs, below(length(sizes) - 1, b), Not(in_order(held, b))]


@LEMMAS.add
def poses(matrix: Term, sizes: Term, held: Term, boxes: Term, kind: Term, b: Term) -> Steps:
    mask, first, stop = columns_of(sizes, held, kind, b), start(sizes, b), start(sizes, b + 2)
    yield given(*_is_due(matrix, sizes, held, boxes, kind, b)).then(
        And(lies_at(e := item(boxes, b), first), first + nodes(e) == stop),
        can_pose(matrix, e, mask, first),
    )
    yield [at(serves(boxes, sizes, kind), b), split(sizes, held, b), runs_swap(sizes, held, b)]
    yield [block(sizes, held, b), block(sizes, held, b + 1), has_corner(matrix, sizes, held, b + 1)]
    yield _pair_has_rank(matrix, sizes, held, b, mask)
    k = start(sizes, b + 1)
    yield blank_part(matrix, above(held, b + 1), k, own(held, b), k, stop)


@LEMMAS.add
def _keeps_3(matrix: Term, new: Term, sizes: Term, held: Term, b: Term) -> Steps:
    first, k, stop = (start(sizes, b + d) for d in range(3))
    n, zeros = height(matrix), invariant_3(matrix, sizes, held)
    cleared = blank(new, smaller(sizes, held, b), k, stop)
    yield given(cleared, is_pair(sizes, held, b), zeros, mixes(matrix, new, first, stop)).then(
        goal := invariant_3(new, sizes, merged(sizes, held, b))
    )
    c = witness(goal)
    yield [
        keeps_invertible(matrix, new, first, stop),
        block(sizes, held, b),
        block(sizes, held, b + 1),
    ]
    yield [keeps_padded(matrix, new, first, stop, end_of(sizes)), boundary(sizes, held, b)]
    yield [starts_rise(b, sizes, c), starts_rise(c, sizes, b + 2), merged_at(sizes, held, b, c)]
    for d in (b, b + 2, c):
        yield [
            at(zeros, d),
            keeps_blank(matrix, new, first, stop, above(held, d), start(sizes, d), n),
        ]
    cell = witness(is_corner := blank(new, middle(sizes, held, b), k, n))
    yield [at(blank(new, above(held, d), start(sizes, d), n), *cell) for d in (b, b + 2)]
    yield [at(cleared, *cell), split(sizes, held, b), is_corner]


@LEMMAS.add
def _keeps_4(matrix: Term, new: Term, sizes: Term, held: Term, b: Term) -> Steps:
    first, k, stop = (start(sizes, b + d) for d in range(3))
    low, high, after = smaller(sizes, held, b), larger(sizes, held, b), merged(sizes, held, b)
    yield given(
        And(blank(new, low, k, stop), blank(new, high, first, k)),
        And(is_pair(sizes, held, b), mixes(matrix, new, first, stop)),
        And(invariant_3(matrix, sizes, held), invariant_3(new, sizes, after)),
        known := invariant_4(matrix, sizes, held),
    ).then(goal := invariant_4(new, sizes, after))
    c, both = witness(goal), pair(held, b)
    yield [at(known, d) for d in (b, b + 1, c)] + [block(sizes, held, d) for d in (b, b + 1)]
    yield [has_corner(matrix, sizes, held, b), split(sizes, held, b), merging(sizes, held, b, c)]
    yield leads_joined(matrix, own(held, b), own(held, b + 1), first, k, stop)
    yield [keeps_leads(matrix, new, first, stop, both, first, stop), leads(new, both, first, stop)]
    yield [
        fact
        for d in (b, b + 2)
        for fact in (has_corner(new, sizes, after, d), merged_at(sizes, held, b, d))
    ]
    yield [same(both, xor(low, high)), same(both, xor(high, low))]
    yield [
        same(above(held, b + 2), xor(above(held, b), both)),
        both == xor(low, high),
        both == xor(high, low),
    ]
    for mask, rest, i, j, empty in ((low, high, first, k, first), (high, low, k, stop, stop)):
        yield blank(new, mask, empty, empty)
        yield [
            leads_split(new, above(held, b), mask, rest, first, stop, i, j),
            leads(new, mask, i, j),
        ]
    yield [
        boundary(sizes, held, b),
        has_wires(sizes, c),
        starts_rise(b, sizes, c + 1),
        starts_rise(c, sizes, b + 2),
    ]
    yield keeps_leads(matrix, new, first, stop, own(held, c), start(sizes, c), start(sizes, c + 1))


@LEMMAS.add
def keeps(
    matrix: Term, sizes: Term, held: Term, boxes: Term, kind: Term, b: Term, new: Term
) -> Steps:
    e, mask, first = item(boxes, b), columns_of(sizes, held, kind, b), start(sizes, b)
    yield given(
        solved(new, e, mask, first),
        mixes(matrix, new, first, first + nodes(e)),
        *_is_due(matrix, sizes, held, boxes, kind, b),
    ).then(can_sort(new, sizes, merged(sizes, held, b), kind))
    low = smaller(sizes, held, b)
    yield [at(serves(boxes, sizes, kind), b), split(sizes, held, b), merging(sizes, held, b, 0)]
    yield [block(sizes, held, b), block(sizes, held, b + 1), separated(new, e, mask, first)]
    yield [all_are_lowest(low), runs_stay(sizes, held, b)]
    yield [_keeps_3(matrix, new, sizes, held, b), _keeps_4(matrix, new, sizes, held, b)]


@LEMMAS.add
def northwest_has_4(matrix: Term, sizes: Term) -> Steps:
    held = backward(sizes)
    yield given(are_blocks(sizes), invariant_3(matrix, sizes, held)).then(
        goal := invariant_4(matrix, sizes, held)
    )
    b = witness(goal)
    yield [backward_shares(sizes), has_wires(sizes, b)]
    for c in (b, b + 1):
        yield [has_corner(matrix, sizes, held, c), backward_at(sizes, c)]
    yield leads_at_first(matrix, end_of(sizes), start(sizes, b), start(sizes, b + 1))


LEMMAS.close(keeps, 0)
