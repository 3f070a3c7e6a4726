"""Steps 2 and 3 of `blocks` as whole functions, and the row additions that belong to no step.

Each step takes the form of the matrix that the one before leaves: block-northwest from Step 1,
which is in whole_clearing.py, then block diagonal, and at last the identity.
"""

from typing import Any

from z3 import And, If

from proofs import block_bases, block_depths
from proofs.block_boxes import WIRING, applied, gates_keep_rank
from proofs.block_dealing import backward, backward_owns, backward_shares
from proofs.block_depths import are_within, deepest, is_deepest, network, slowest
from proofs.block_diagonal import is_diagonal, is_finished, is_identity, keeps_diagonal, poses_3
from proofs.block_invariants import invariant_3, northwest_has_4, serves
from proofs.block_labels import are_blocks, are_equal, has_wires, start
from proofs.block_matrices import invertible
from proofs.block_rounds import rounds, rounds_sort
from proofs.block_shapes import (
    BOXES,
    MATRICES,
    OWN_ROWS,
    SIZES,
    STARTS,
    SUM,
    WORK,
    term_of,
    tracking,
    wire_ghosts,
)
from proofs.vc import algebra, theory
from proofs.vc.algebra import (
    GRAPHS,
    item,
    moved,
    nodes,
    nth,
    nth_of_span,
    on_graph,
    same,
    span,
    times,
)
from proofs.vc.contract import Call, Contract, Invariant, claims_of
from proofs.vc.lemmas import at, by_witness, wherever, witness
from proofs.vc.library import OBSERVERS
from proofs.vc.theory import (
    INT,
    Term,
    below,
    bit_length,
    depth,
    every,
    finish,
    fresh,
    run,
)
from proofs.vc.values import CNOTS, NUMBERS, Clauses, Record, exactly, gates
from proofs.whole_box import APPLY_BOX, FINISH_TIMES
from proofs.whole_kms import APPLY_CNOTS
from proofs.whole_network import SORT_LABELS
from refsynth.synth.blocks.algorithm_1 import BlockReduction

STEP = {"self": WORK, "sizes": SIZES, "boxes": BOXES}
ALL_FIELDS = ["self.matrix", "self.gates", "self.times"]
STEP_LEMMAS = [claim for each in (block_bases, block_depths) for claim in each.LEMMAS.claims]


def matrix_of(work: Record) -> Term:
    return term_of(work.matrix.rows)


def _tracks_matrix(v: Any) -> Clauses:
    """In the plain basis."""
    matrix = v.self.matrix
    size = {"the size stays": matrix.num_columns == v.old.self.matrix.num_columns}
    return size | tracking(v, matrix.rows)


def step_requires(v: Any, kind: Term) -> Clauses:
    sizes = term_of(v.sizes)
    return {
        **_tracks_matrix(v),
        "no block is empty": are_blocks(sizes),
        "the blocks have their boxes": serves(term_of(v.boxes), sizes, kind),
    }


def step_ensures(v: Any, more: Term) -> Clauses:
    is_bounded = depth(gates(v.self.gates)) <= depth(gates(v.old.self.gates)) + more
    return _tracks_matrix(v) | {"the depth is bounded": is_bounded}


def is_northwest(matrix: Term, sizes: Term) -> Term:
    return invariant_3(matrix, sizes, backward(sizes))


def _before_reversal(v: Any) -> list[Any]:
    matrix, sizes = matrix_of(v.self), term_of(v.sizes)
    return [
        *(
            backward_shares(sizes),
            northwest_has_4(matrix, sizes),
            rounds_sort(sizes, backward(sizes)),
        ),
        wherever(lambda b: (backward_owns(sizes, b), item(sizes, b))),
    ]


REDUCE = Contract(
    BlockReduction.reduce_to_block_diagonal,
    "Step 2 makes any block-northwest matrix block diagonal, within its bound",
    STEP,
    exactly(None),
    changes=ALL_FIELDS,
    ghosts=lambda: wire_ghosts() | {"kind": fresh("kind", INT)},
    requires=lambda v: {
        **step_requires(v, kind := v.ghost.kind),
        "Problem 2 is for equal blocks": If(kind == 2, are_equal(term_of(v.sizes)), kind == 4),
        "the matrix is block-northwest": is_northwest(matrix_of(v.self), term_of(v.sizes)),
    },
    laws=lambda v: [
        has_wires(sizes := term_of(v.sizes), 0),
        at(is_northwest(matrix_of(v.self), sizes), 0),
    ],
    lemmas=STEP_LEMMAS,
    ensures=lambda v: {
        **step_ensures(v, network(term_of(v.sizes), term_of(v.boxes))),
        "the matrix is block diagonal": is_diagonal(matrix_of(v.self), term_of(v.sizes)),
    },
    calls=[
        Call(
            SORT_LABELS,
            lambda v: (
                vars(v.ghost)
                | {"held": backward(sizes := term_of(v.sizes)), "rounds": rounds(sizes)}
            ),
            _before_reversal,
        ),
        SUM,
    ],
    unreached=[],
    control=("reversed(range(end))", "range(end)"),
)


def _finishing(v: Any) -> Clauses:
    sizes, rows, done = term_of(v.sizes), term_of(v.rows), gates(v.self.gates)
    passed, ready = start(sizes, v.steps[0]), depth(gates(v.old.self.gates))

    def is_on_time(w: Term) -> tuple[Term, Term]:
        due = ready + If(below(passed, w), slowest(term_of(v.boxes)), 0)
        return finish(done, w) <= due, finish(done, w)

    return {
        **tracking(v, v.rows),
        "the matrix is block diagonal": is_diagonal(rows, sizes),
        "the blocks so far are finished": is_finished(rows, passed),
        "no wire is late": every(is_on_time),
    }


def _next_block(v: Any) -> list[Any]:
    sizes, boxes, b = term_of(v.sizes), term_of(v.boxes), v.steps[0]
    first, stop = start(sizes, b), start(sizes, b + 1)
    return [
        *(poses_3(term_of(v.rows), sizes, boxes, b), has_wires(sizes, b)),
        *(at(are_within(boxes, k, deepest(boxes, k)), b) for k in (0, 1)),
        wherever(lambda k: (nth_of_span(first, stop, k), nth(span(first, stop), k))),
    ]


def _finish_laws(v: Any) -> list[Any]:
    matrix, sizes, boxes = matrix_of(v.self), term_of(v.sizes), term_of(v.boxes)
    return [
        *(GRAPHS, has_wires(sizes, 0), at(is_diagonal(matrix, sizes), 0)),
        *(at(serves(boxes, sizes, 3), 0), by_witness(is_finished(matrix, start(sizes, 0)))),
        *(is_deepest(boxes, parity, 0) for parity in (0, 1)),
    ]


FINISH = Contract(
    BlockReduction.finish_blocks,
    "Step 3 takes any block diagonal matrix to the identity, within its bound",
    STEP,
    exactly(None),
    changes=ALL_FIELDS,
    ghosts=wire_ghosts,
    requires=lambda v: {
        **step_requires(v, 3),
        "the matrix is block diagonal": is_diagonal(matrix_of(v.self), term_of(v.sizes)),
        "the vector fits": bit_length(v.ghost.vector) <= v.self.matrix.num_columns,
    },
    laws=_finish_laws,
    lemmas=STEP_LEMMAS,
    hints=lambda v: [is_identity(term_of(v.rows), term_of(v.sizes), v.ghost.vector)],
    ensures=lambda v: {
        **step_ensures(v, slowest(term_of(v.boxes))),
        "the gates leave the identity": run(gates(v.self.gates), v.ghost.wires) == v.ghost.vector,
    },
    loops=[
        Invariant(
            _finishing,
            {"rows": OWN_ROWS, "self.gates": CNOTS, "self.times": NUMBERS},
            hints=lambda v: [
                keeps_diagonal(
                    *map(term_of, (v.head.rows, v.sizes, v.boxes)), v.head.steps[0], term_of(v.rows)
                )
            ],
            head_hints=_next_block,
        )
    ],
    calls=[
        Call(
            APPLY_BOX,
            lambda v: {
                **vars(v.ghost),
                "mask": span(*(start(term_of(v.sizes), v.steps[0] + k) for k in (0, 1))),
                "ready": depth(gates(v.old.self.gates)),
            },
        ),
        *(STARTS, MATRICES, OBSERVERS),
    ],
    unreached=[],
    control=("sizes, boxes, strict", "sizes[:500], boxes, strict"),
)


def _rows_added(v: Any) -> list[Any]:
    old, new, more = matrix_of(v.old.self), matrix_of(v.self), gates(v.gates)
    x = witness(step := applied(new, more, old))
    return [
        theory.then(earlier := gates(v.old.self.gates), moved(more, 0))
        == theory.then(earlier, more),
        *(same(times(new, x), run(more, times(old, x))), step),
        *(at(step, v.ghost.vector), gates_keep_rank(new, more, old)),
    ]


ADD_ROWS = Contract(
    BlockReduction.add_rows,
    "add_rows applies, records and times the gates that belong to no step",
    {"self": WORK, "gates": CNOTS},
    exactly(None),
    changes=ALL_FIELDS,
    ghosts=wire_ghosts,
    requires=lambda v: {
        **_tracks_matrix(v),
        "the gates are on the device's edges": And(
            on_graph(gates(v.gates), WIRING), nodes(WIRING) == v.self.matrix.num_columns
        ),
        "the matrix is invertible": invertible(matrix_of(v.self)),
    },
    laws=lambda _: [GRAPHS, algebra.MATRICES],
    lemmas=STEP_LEMMAS,
    hints=_rows_added,
    ensures=lambda v: {
        **_tracks_matrix(v),
        "the rows are added": applied(matrix_of(v.self), gates(v.gates), matrix_of(v.old.self)),
        "the matrix is invertible": invertible(matrix_of(v.self)),
    },
    calls=[
        Call(APPLY_CNOTS, lambda v: {"start": lambda x: times(matrix_of(v.self), x)}),
        Call(
            FINISH_TIMES, lambda v: {"earlier": gates(v.self.gates), "offset": 0, "graph": WIRING}
        ),
        MATRICES,
    ],
    unreached=[],
    control=("self.gates += gates", "self.gates += gates[:90]"),
)
CLAIMS = claims_of(REDUCE, FINISH, ADD_ROWS)
