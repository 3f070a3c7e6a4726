"""From sorted labels to block-diagonal form, and from there block by block to the identity."""

from typing import Any

from z3 import And, Implies

from proofs import block_invariants
from proofs.block_boxes import can_pose, lies_at, problem, solved
from proofs.block_dealing import forward, forward_at
from proofs.block_invariants import (
    can_sort,
    has_corner,
    invariant_3,
    invariant_4,
    is_reducible,
    serves,
)
from proofs.block_labels import are_blocks, block, end_of, has_wires, start, starts_rise
from proofs.block_matrices import (
    blank,
    blank_part,
    blank_sums,
    entry,
    invertible,
    keeps_blank,
    keeps_column,
    keeps_invertible,
    keeps_padded,
    leads_at_last,
    mixes,
    one_in_window,
    padded,
    span_count,
)
from proofs.block_order import is_sorted
from proofs.vc.algebra import (
    BITS,
    MATRICES,
    SETS,
    difference,
    height,
    independent,
    item,
    length,
    nodes,
    row_of,
    same,
    span,
    times,
)
from proofs.vc.lemmas import Lemmas, Steps, at, defined, given, witness
from proofs.vc.theory import Term, below, bit_length, ones, unit, xor

LEMMAS = Lemmas(
    "Invariant 4 with sorted labels is block-diagonal form, which Step 3 makes the identity",
    [SETS, MATRICES, BITS],
    block_invariants.LEMMAS,
)


@defined
def is_diagonal(matrix: Term, sizes: Term) -> Any:
    def is_confined(b: Term) -> Term:
        first, stop = start(sizes, b), start(sizes, b + 1)
        others = (0, first), (stop, height(matrix))
        zeros = And(*(blank(matrix, span(first, stop), *rows) for rows in others))
        return And(is_reducible(matrix, sizes), Implies(below(length(sizes), b), zeros))

    return is_confined


@defined
def is_finished(matrix: Term, k: Term) -> Any:
    """The first k columns are those of the identity."""
    return lambda w, c: Implies(
        And(below(height(matrix), w), below(k, c)), entry(matrix, w, c) == (w == c)
    )


@LEMMAS.add
def sorted_out(matrix: Term, sizes: Term, held: Term, kind: Term) -> Steps:
    goals = invariant_3(matrix, sizes, forward(sizes)), is_diagonal(matrix, sizes)
    yield given(in_place := is_sorted(sizes, held), can_sort(matrix, sizes, held, kind)).then(
        goals[0], Implies(kind != 1, goals[1])
    )
    c, b = map(witness, goals)
    first, stop = start(sizes, b), start(sizes, b + 1)
    for d in (b, b + 1, c):
        yield [has_corner(matrix, sizes, held, d), at(in_place, d)]
    yield [forward_at(sizes, c), at(invariant_3(matrix, sizes, held), 0), block(sizes, held, b)]
    yield [at(invariant_4(matrix, sizes, held), b), leads_at_last(matrix, first, stop)]
    yield blank_part(matrix, ones(stop), stop, span(first, stop), stop, height(matrix))


def _can_finish(matrix: Term, sizes: Term, boxes: Term, b: Term) -> list[Term]:
    is_block = And(are_blocks(sizes), below(length(sizes), b))
    return [is_diagonal(matrix, sizes), is_block, serves(boxes, sizes, 3)]


@LEMMAS.add
def poses_3(matrix: Term, sizes: Term, boxes: Term, b: Term) -> Steps:
    first, stop, e = start(sizes, b), start(sizes, b + 1), item(boxes, b)
    yield given(*_can_finish(matrix, sizes, boxes, b)).then(
        And(lies_at(e, first), first + nodes(e) == stop, problem(e) == 3),
        can_pose(matrix, e, mask := span(first, stop), first),
    )
    yield [at(is_diagonal(matrix, sizes), b), at(serves(boxes, sizes, 3), b), has_wires(sizes, b)]
    x = witness(has_rank := independent(matrix, mask, first, stop))
    yield [blank_sums(matrix, mask, *rows, x) for rows in ((0, first), (stop, height(matrix)))]
    yield [span_count(first, stop), at(invertible(matrix), x), has_rank]


@LEMMAS.add
def keeps_diagonal(matrix: Term, sizes: Term, boxes: Term, b: Term, new: Term) -> Steps:
    first, stop, n = start(sizes, b), start(sizes, b + 1), height(matrix)
    known, mask = is_diagonal(matrix, sizes), span(first, stop)
    yield given(
        done := solved(new, item(boxes, b), mask, first),
        mixes(matrix, new, first, stop),
        finished := is_finished(matrix, first),
        *_can_finish(matrix, sizes, boxes, b),
    ).then(goal := is_diagonal(new, sizes), longer := is_finished(new, stop))
    d = witness(goal)
    i, j = start(sizes, d), start(sizes, d + 1)
    yield [poses_3(matrix, sizes, boxes, b), has_wires(sizes, b), has_wires(sizes, d)]
    yield [at(known, b), at(known, d), starts_rise(b, sizes, d + 1), starts_rise(d, sizes, b + 1)]
    yield [
        keeps_invertible(matrix, new, first, stop),
        keeps_padded(matrix, new, first, stop, end_of(sizes)),
    ]
    yield [keeps_blank(matrix, new, first, stop, span(i, j), *rows) for rows in ((0, i), (j, n))]
    w, c = witness(longer)
    yield [keeps_column(matrix, new, first, stop, w, c), at(done, w, c)]
    yield [at(finished, u, c) for u in (w, one_in_window(matrix, first, stop, c))]
    yield [at(blank(matrix, mask, *rows), w, c) for rows in ((0, first), (stop, n))]
    yield difference(ones(first), ones(stop), c)


@LEMMAS.add
def is_identity(matrix: Term, sizes: Term, x: Term) -> Steps:
    end, v = end_of(sizes), times(matrix, x)
    finished, known = is_finished(matrix, end), is_diagonal(matrix, sizes)
    yield given(finished, known, bit_length(x) <= height(matrix)).then(v == x)
    w = bit_length(xor(v, x)) - 1
    c = bit_length(xor(row_of(matrix, w), unit(w))) - 1
    yield [same(v, x), same(row_of(matrix, w), unit(w)), at(known, 0)]
    yield [at(finished, w, c), at(padded(matrix, end), w, c)]


LEMMAS.close(keeps_diagonal, 0)
