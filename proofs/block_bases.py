"""Step 1 works on the coordinates that `upl` gives. These lemmas lead there and back."""

from typing import Any

from z3 import And, Implies, Not

from proofs import block_diagonal, block_rounds
from proofs.block_dealing import (
    backward,
    backward_at,
    backward_shares,
    deals,
    dealt,
    dealt_has,
    forward,
    forward_at,
    place,
    placed,
)
from proofs.block_invariants import has_corner, invariant_3, is_reducible
from proofs.block_labels import above, are_blocks, end_of, has_wires, shares, start
from proofs.block_matrices import (
    blank,
    blank_sums,
    corner,
    entry,
    inverted,
    invertible,
    padded,
    preimage,
    reflected,
    span_count,
)
from proofs.block_rounds import sorted_in_twos
from proofs.vc.algebra import (
    BITS,
    MATRICES,
    SETS,
    clear,
    height,
    item,
    length,
    row_of,
    same,
    span,
    times,
)
from proofs.vc.lemmas import Lemmas, Steps, at, defined, given, witness
from proofs.vc.theory import ZERO, Term, below, bit, bit_length, dot, ones, unit, xor

LEMMAS = Lemmas(
    "The factors of upl have Invariant 3, and with sorted labels their product is block-northwest",
    [SETS, MATRICES, BITS],
    block_diagonal.LEMMAS,
    block_rounds.LEMMAS,
)


@defined
def is_product(matrix: Term, coordinates: Term, basis: Term) -> Any:
    are_alike = And(height(coordinates) == height(matrix), height(basis) == height(matrix))
    return lambda x: And(are_alike, times(matrix, x) == times(coordinates, times(basis, x)))


@defined
def is_slanted(basis: Term, end: Term) -> Any:
    """It is northwest triangular on the first wires, and the identity on the others."""
    return lambda w, c: And(
        padded(basis, end), Implies(And(below(end, w), entry(basis, w, c)), w + c < end)
    )


@defined
def is_stepped(coordinates: Term, labels: Term) -> Any:
    """The zeros of Invariant 1."""
    return lambda i, j: Implies(
        And(j >= 0, j < i, i < length(labels)), Not(entry(coordinates, i, item(labels, j)))
    )


@defined
def pairs_up(coarse: Term, sizes: Term) -> Any:
    """The coarse blocks are the others, two at a time."""

    def starts_alike(j: Term) -> Term:
        is_shared = And(j <= length(coarse), start(coarse, j) == start(sizes, 2 * j))
        covers = And(are_blocks(coarse), end_of(coarse) == end_of(sizes))
        return And(covers, Implies(below(length(sizes) + 1, 2 * j), is_shared))

    return starts_alike


@LEMMAS.add
def padded_row(matrix: Term, end: Term, w: Term) -> Steps:
    r, rest = row_of(matrix, w), padded(matrix, end)
    yield given(rest, below(height(matrix), w), end >= 0).then(
        Implies(w < end, bit_length(r) <= end), Implies(w >= end, r == unit(w))
    )
    yield [same(r, unit(w)), *(at(rest, w, bit_length(s) - 1) for s in (r, xor(r, unit(w))))]


@LEMMAS.add
def has_inverse(matrix: Term, i: Term, k: Term) -> Steps:
    x = preimage(matrix, unit(k))
    yield given(invertible(matrix), below(height(matrix), i, k)).then(
        dot(row_of(matrix, i), x) == (i == k)
    )
    yield [inverted(matrix, unit(k)), bit(times(matrix, x), i) == (i == k)]


@LEMMAS.add
def factors_invertible(matrix: Term, coordinates: Term, basis: Term) -> Steps:
    product, n = is_product(matrix, coordinates, basis), height(matrix)
    yield given(invertible(matrix), product, n >= 0).then(
        invertible(basis), invertible(coordinates)
    )
    x = witness(invertible(basis))
    yield [
        at(product, x),
        at(invertible(matrix), x),
        same(times(basis, x), ZERO),
        invertible(basis),
    ]
    x = preimage(basis, v := witness(invertible(coordinates)))
    yield [inverted(basis, v), at(product, x), at(invertible(matrix), x), same(v, ZERO)]


@LEMMAS.add
def starts_with_3(coordinates: Term, sizes: Term, labels: Term) -> Steps:
    stepped, held = is_stepped(coordinates, labels), dealt(sizes, labels)
    yield given(stepped, deals(sizes, labels), is_reducible(coordinates, sizes)).then(
        goal := invariant_3(coordinates, sizes, held)
    )
    b = witness(goal)
    w, c = witness(
        zeros := blank(coordinates, above(held, b), start(sizes, b), height(coordinates))
    )
    yield [dealt_has(sizes, labels, b, c), has_wires(sizes, b), placed(labels, place(labels, c))]
    yield [at(stepped, w, place(labels, c)), at(padded(coordinates, end_of(sizes)), w, c)]
    yield Implies(below(length(sizes) + 1, b), zeros)


@LEMMAS.add
def _slanted_corner(basis: Term, end: Term, k: Term) -> Steps:
    slanted, mask = is_slanted(basis, end), span(end - k, end)
    yield given(slanted, k >= 0, k <= end, end <= height(basis)).then(corner(basis, mask, k))
    cell = witness(zeros := blank(basis, mask, k, height(basis)))
    yield [at(slanted, *cell), at(padded(basis, end), *cell), span_count(end - k, end), zeros]


@LEMMAS.add
def _product_corner(new: Term, coordinates: Term, basis: Term, end: Term, k: Term) -> Steps:
    n, product, mask = height(new), is_product(new, coordinates, basis), span(end - k, end)
    fits = And(k >= 0, k <= end, end <= n)
    yield given(blank(coordinates, ones(k), k, n), product, is_slanted(basis, end), fits).then(
        goal := blank(new, mask, k, n)
    )
    w, c = witness(goal)
    yield [at(product, unit(c)), _slanted_corner(basis, end, k)]
    yield blank_sums(basis, mask, k, n, unit(c))
    yield blank_sums(coordinates, ones(k), k, n, times(basis, unit(c)))
    yield Implies(below(n, w), bit(times(new, unit(c)), w) == entry(new, w, c))


@LEMMAS.add
def _product_padded(new: Term, coordinates: Term, basis: Term, end: Term) -> Steps:
    n, product, rest = height(new), is_product(new, coordinates, basis), padded(basis, end)
    yield given(padded(coordinates, end), rest, product, below(n + 1, end)).then(
        goal := padded(new, end)
    )
    w, c = witness(goal)
    v = times(basis, unit(c))
    yield [
        at(product, unit(c)),
        padded_row(coordinates, end, w),
        at(padded(coordinates, end), w, c),
    ]
    yield Implies(below(n, w), bit(times(new, unit(c)), w) == entry(new, w, c))
    for other in (unit(c), ZERO):
        yield [same(v, other), at(rest, bit_length(xor(v, other)) - 1, c)]
    yield [at(rest, w, c), Implies(below(n, w), bit(v, w) == entry(basis, w, c))]


@LEMMAS.add
def ends_northwest(new: Term, coordinates: Term, basis: Term, sizes: Term) -> Steps:
    end, product = end_of(sizes), is_product(new, coordinates, basis)
    known = invariant_3(coordinates, sizes, forward(sizes))
    yield given(known, product, is_slanted(basis, end), invertible(basis), are_blocks(sizes)).then(
        goal := invariant_3(new, sizes, backward(sizes))
    )
    b, x = witness(goal), witness(invertible(new))
    yield [at(known, b), has_wires(sizes, b), forward_at(sizes, b), backward_at(sizes, b)]
    yield [at(product, x), at(invertible(coordinates), times(basis, x)), at(invertible(basis), x)]
    yield [invertible(new), at(is_slanted(basis, end), 0, 0)]
    yield _product_padded(new, coordinates, basis, end)
    yield _product_corner(new, coordinates, basis, end, start(sizes, b))


@LEMMAS.add
def _labels_of_corner(
    matrix: Term, coordinates: Term, basis: Term, end: Term, k: Term, mask: Term
) -> Steps:
    """If the matrix already has a northwest corner, the rows above it get the least labels."""
    n, product, last = height(matrix), is_product(matrix, coordinates, basis), span(end - k, end)
    yield given(
        corner(matrix, last, k),
        corner(coordinates, mask, k),
        And(invertible(matrix), product, is_slanted(basis, end), k >= 0, k <= end, end <= n),
    ).then(mask == ones(k))
    v = unit(c := bit_length(xor(mask, ones(k))) - 1)
    x = preimage(basis, v)
    yield [same(mask, ones(k)), factors_invertible(matrix, coordinates, basis), at(product, x)]
    yield [inverted(basis, v), _slanted_corner(basis, end, k)]
    yield [
        reflected(basis, last, k, x),
        blank_sums(matrix, last, k, n, x),
        reflected(coordinates, mask, k, v),
    ]
    yield Implies(below(k, c), bit(mask, c))
    yield [
        blank_sums(coordinates, mask, k, n, v),
        reflected(matrix, last, k, x),
        blank_sums(basis, last, k, n, x),
    ]
    yield Implies(bit(mask, c), And(clear(v, k, n), bit(v, c), c < n))


@LEMMAS.add
def after_coarse(
    matrix: Term, coordinates: Term, basis: Term, sizes: Term, coarse: Term, held: Term
) -> Steps:
    yield given(
        invariant_3(matrix, coarse, backward(coarse)),
        pairs_up(coarse, sizes),
        And(shares(sizes, held), invariant_3(coordinates, sizes, held)),
        And(is_product(matrix, coordinates, basis), is_slanted(basis, end := end_of(sizes))),
    ).then(goal := sorted_in_twos(sizes, held))
    j = witness(goal)
    yield [at(pairs_up(coarse, sizes), j), backward_shares(coarse), backward_at(coarse, j)]
    yield [has_corner(matrix, coarse, backward(coarse), j), has_wires(coarse, j)]
    yield has_corner(coordinates, sizes, held, 2 * j)
    yield _labels_of_corner(matrix, coordinates, basis, end, start(coarse, j), above(held, 2 * j))


LEMMAS.close(ends_northwest, 2)
