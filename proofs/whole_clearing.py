"""Step 1 of `blocks` as a whole function, for any number of blocks of any sizes."""

from typing import Any

from z3 import And, If, Implies

from proofs.block_bases import (
    after_coarse,
    ends_northwest,
    factors_invertible,
    has_inverse,
    is_product,
    is_slanted,
    is_stepped,
    padded_row,
    pairs_up,
    starts_with_3,
)
from proofs.block_dealing import all_are_listed, dealt, dealt_owns, dealt_shares, permutes
from proofs.block_depths import layers
from proofs.block_invariants import is_reducible
from proofs.block_labels import end_of, has_wires
from proofs.block_matrices import padded, preimage
from proofs.block_rounds import one_round_sorts, rounds, rounds_sort
from proofs.block_shapes import MATRICES, SQUARE, SUM, term_of, wire_ghosts
from proofs.vc import algebra
from proofs.vc.algebra import (
    item,
    length,
    row_of,
    same,
    times,
)
from proofs.vc.contract import Assumed, Call, Contract
from proofs.vc.induction import Instance
from proofs.vc.interpreter import Frame
from proofs.vc.lemmas import at, wherever, witness
from proofs.vc.theory import (
    BOOL,
    LIST,
    Term,
    below,
    bit,
    bit_length,
    dot,
    fresh,
    function,
    unit,
    xor,
)
from proofs.vc.values import Record, exactly, unknown
from proofs.whole_network import SORT_LABELS
from proofs.whole_steps import (
    ALL_FIELDS,
    STEP,
    STEP_LEMMAS,
    is_northwest,
    matrix_of,
    step_ensures,
    step_requires,
)
from proofs.whole_terms import each, fits
from proofs.whole_upl import FACTORS
from refsynth.gf2 import BitMatrix
from refsynth.synth.blocks.algorithm_1 import BlockReduction


def _multiply(frame: Frame, left: Record, right: Record) -> Record:
    n, product = right.num_columns, unknown(SQUARE, "product")
    frame.path.check(
        And(left.rows.length == n, left.num_columns == n, right.rows.length == n),
        "the shapes agree",
    )
    terms = (term_of(matrix.rows) for matrix in (product, left, right))
    frame.path.assume(product.num_columns == n, fits(product.rows, n), is_product(*terms))
    return Record(BitMatrix, **product.content)


_LABELS = function("labels_of_upl", LIST)


def _clearing_rounds(v: Any) -> Term:
    """The ghost `is_second` says that Step 1 has been done on the ghost `coarse` blocks."""
    return If(v.ghost.is_second, 1, rounds(term_of(v.old.sizes)))


def _has_factors(v: Any) -> list[Any]:
    """From the words of upl's contract to those of block_bases.py."""
    matrix, sizes, end = matrix_of(v.self), term_of(v.sizes), v.end
    coordinates, basis = term_of(v.rows), term_of(v.basis.rows)
    x = witness(product := is_product(matrix, coordinates, basis))
    sides = times(matrix, x), times(coordinates, times(basis, x))
    i, w = bit_length(xor(*sides)) - 1, witness(is_slanted(basis, end))[0]
    copied = each(end, lambda k: item(_LABELS, k) == v.labels[k], lambda k: item(_LABELS, k))
    owned = each(end, lambda k: item(_LABELS, k) == v.labels[k], v.labels.__getitem__)
    unpadded = v.coordinates.rows[i], times(basis, x)
    is_image = each(end, lambda k: bit(times(basis, x), k) == dot(v.northwest.rows[k], x))
    return [
        Instance(And(length(_LABELS) == end, copied, owned)),  # Its definition.
        *(permutes(_LABELS), is_stepped(coordinates, _LABELS)),
        *(padded(coordinates, end), padded(basis, end)),
        *(all_are_listed(_LABELS, w), is_slanted(basis, end)),
        *(is_image, Implies(below(end, i), dot(row_of(matrix, i), x) == dot(*unpadded))),
        *(same(*sides), product),
        factors_invertible(matrix, coordinates, basis),
        starts_with_3(coordinates, sizes, _LABELS),
    ]


def _before_clearing(v: Any) -> list[Any]:
    matrix, sizes, coordinates, basis = (
        matrix_of(v.self),
        term_of(v.sizes),
        term_of(v.rows),
        term_of(v.basis.rows),
    )
    held = dealt(sizes, _LABELS)
    return [
        *_has_factors(v),
        at(is_product(matrix, coordinates, basis), v.ghost.vector),
        *(dealt_shares(sizes, _LABELS), rounds_sort(sizes, held), one_round_sorts(sizes, held)),
        after_coarse(matrix, coordinates, basis, sizes, v.ghost.coarse, held),
        wherever(lambda b, w: (dealt_owns(sizes, _LABELS, b, w), item(sizes, b), v.labels[w])),
    ]


def _after_clearing(v: Any) -> list[Any]:
    factors = matrix_of(v.self), term_of(v.results[1].rows), term_of(v.basis.rows)
    return [at(is_product(*factors), v.ghost.vector), ends_northwest(*factors, term_of(v.sizes))]


def _clear_laws(v: Any) -> list[Any]:
    matrix, sizes = matrix_of(v.self), term_of(v.sizes)
    return [
        *(algebra.MATRICES, has_wires(sizes, 0)),
        wherever(lambda b: (has_wires(sizes, b), item(sizes, b))),
        wherever(lambda w: (padded_row(matrix, end_of(sizes), w), row_of(matrix, w))),
        wherever(
            lambda i, k: (
                has_inverse(matrix, i, k),
                dot(row_of(matrix, i), preimage(matrix, unit(k))),
            )
        ),
    ]


CLEAR = Contract(
    BlockReduction.clear_to_block_northwest,
    "Step 1 makes any invertible matrix block-northwest, within its bound",
    STEP,
    exactly(None),
    changes=ALL_FIELDS,
    ghosts=lambda: (
        wire_ghosts() | {"is_second": fresh("is_second", BOOL), "coarse": fresh("coarse", LIST)}
    ),
    requires=lambda v: {
        **step_requires(v, 1),
        "the matrix is invertible": is_reducible(matrix := matrix_of(v.self), term_of(v.sizes)),
        "a second clearing follows one of the coarse blocks": Implies(
            v.ghost.is_second,
            And(pairs_up(v.ghost.coarse, term_of(v.sizes)), is_northwest(matrix, v.ghost.coarse)),
        ),
    },
    laws=_clear_laws,
    lemmas=STEP_LEMMAS,
    hints=_after_clearing,
    ensures=lambda v: {
        **step_ensures(v, layers(term_of(v.boxes), _clearing_rounds(v))),
        "the matrix is block-northwest": is_northwest(matrix_of(v.self), term_of(v.sizes)),
    },
    calls=[
        Call(FACTORS, lambda v: {"inverse": lambda k: preimage(matrix_of(v.self), unit(k))}),
        Call(
            SORT_LABELS,
            lambda v: {
                "wires": v.ghost.wires,
                "vector": times(term_of(v.basis.rows), v.ghost.vector),
                "held": dealt(term_of(v.sizes), _LABELS),
                "kind": 1,
                "rounds": _clearing_rounds(v),
            },
            _before_clearing,
        ),
        Assumed((BitMatrix.__matmul__,), _multiply, "`@` multiplies matrices"),
        SUM,
        MATRICES,
    ],
    unreached=[],
    control=(") @ basis", ") @ basis @ basis"),
)
