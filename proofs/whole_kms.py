"""`kms` from matrix to circuit, for every n: a contract for each function on the way.

The bits on the wires are followed for every input x at once. A ghost `start(x)` gives them before a
stage, and `vector(x)` is x in the basis in which the stage writes its rows.
"""

from collections.abc import Callable
from typing import Any

from z3 import And, If, Implies, Or

from proofs import gate_lists, odd_even
from proofs.odd_even import after, before, first, n, sorting_of
from proofs.vc import theory
from proofs.vc.contract import Call, Contract, Invariant, claims_of
from proofs.vc.induction import Instance
from proofs.vc.library import CIRCUIT, CIRCUITS, MATRICES, MATRIX, OBSERVER, OBSERVERS
from proofs.vc.theory import (
    INT,
    ROW,
    ZERO,
    Term,
    below,
    bit,
    bit_length,
    depth,
    dot,
    every,
    finish,
    fresh,
    on_line,
    run,
    unit,
    xor,
)
from proofs.vc.values import (
    CNOTS,
    NUMBER,
    NUMBERS,
    ROWS,
    Clauses,
    Seq,
    exactly,
    gates,
    list_of,
    record_of,
    tuple_of,
)
from proofs.whole_terms import (
    after_gates,
    are_on_wires,
    each,
    fits,
    holds_product,
    invariant_1,
    invariant_2,
    is_northwest,
    itself,
    occurs,
)
from proofs.whole_upl import FACTORS, is_invertible
from refsynth.model import Stage
from refsynth.model.gate import apply_cnots
from refsynth.synth.line import kms
from refsynth.synth.line.networks import odd_even_network

LAYERS = (2, 3)
"""The most layers that a round of each stage takes."""
NETWORK = list_of(list_of(NUMBER, "fixed"), "fixed")


def is_odd_even(network: Seq, size: Term, parity: Term) -> Clauses:
    return {
        "there are n rounds": network.length == size,
        "a round has every second pair": each(
            size, lambda t: network[t].length == (size - (parity + t) % 2) / 2
        ),
        "rounds are odd and even in turn": every(
            lambda t, k: Implies(below(size, t), network[t][k] == (parity + t) % 2 + 2 * k)
        ),
    }


ODD_EVEN_NETWORK = Contract(
    odd_even_network,
    "odd_even_network gives n rounds of disjoint pairs, odd and even in turn",
    {"n": NUMBER, "first": NUMBER},
    NETWORK,
    requires=lambda v: {"n is not negative": v.n >= 0},
    ensures=lambda v: is_odd_even(v.result, v.n, v.first),
    control=("in range(n)", "in range(min(n, 90))"),
)


def _applied(v: Any, done: Term) -> Clauses:
    size = v.old.rows.length
    return {
        "the rows fit": fits(v.rows, size),
        "some gates are done": theory.size(done) >= 0,
        "the rows follow the gates": holds_product(
            lambda x: run(done, v.ghost.start(x)), v.rows, lambda x: x
        ),
    }


APPLY_CNOTS = Contract(
    apply_cnots,
    "apply_cnots does to the rows what the gates do to the wires",
    {"rows": ROWS, "cnots": CNOTS},
    exactly(None),
    changes=["rows"],
    ghosts=lambda: {"start": fresh("start", ROW, ROW)},
    requires=lambda v: {
        "the rows fit": fits(v.rows, v.rows.length),
        "the gates are CNOTs": theory.is_linear(gates(v.cnots)),
        "the gates have rows": are_on_wires(v.cnots, v.rows.length),
        "the wires hold the rows": holds_product(v.ghost.start, v.rows, lambda x: x),
    },
    ensures=lambda v: _applied(v, gates(v.cnots)),
    loops=[
        Invariant(
            lambda v: _applied(v, theory.first_gates(gates(v.cnots), v.steps[0])), {"rows": ROWS}
        )
    ],
    control=("in cnots", "in cnots[:40000]"),
)


def _sorting(
    rule: kms.BoxRule, layers: int, invariant: Callable[..., Clauses], name: str
) -> Contract:
    """One contract for each kind of box. A round takes so many `layers` and keeps `invariant`."""

    def state(v: Any, rows: Seq, labels: Seq, cnots: Seq) -> Clauses:
        size, ghost = v.old.stage.rows.length, v.ghost
        return {
            **invariant(rows, labels, size),
            "each label was there at the start": each(
                size,
                lambda w: Implies(labels[w] >= 0, occurs(labels[w], v.old.stage.labels)),
                rows.__getitem__,
            ),
            "the gates are on the line": on_line(gates(cnots), size),
            "the rows follow the gates": holds_product(
                after_gates(cnots, ghost.start), rows, ghost.vector
            ),
        }

    def so_far(v: Any, is_passed: Callable[[Term], Term] | None) -> Clauses:
        t = v.steps[0]

        def label(w: Term) -> Term:
            return If(is_passed(w), after(t, w), before(t, w)) if is_passed else before(t, w)

        def rounds(w: Term) -> Term:
            return If(is_passed(w), t + 1, t) if is_passed else t

        return {
            "the labels follow the network": each(
                n, lambda w: v.labels[w] == label(w), v.labels.__getitem__
            ),
            **state(v, v.rows, v.labels, v.gates),
            "no wire is late": every(lambda w: finish(gates(v.gates), w) <= layers * rounds(w)),
        }

    def in_a_round(v: Any) -> Clauses:
        t, next_pair = v.steps[0], (first + v.steps[0]) % 2 + 2 * v.steps[1]
        resting = each(
            n,
            lambda w: Implies(
                Or(w < (first + t) % 2, And(w == n - 1, (w + t + first) % 2 == 0)),
                after(t, w) == before(t, w),
            ),
            lambda w: before(t + 1, w),
        )
        return so_far(v, lambda w: w < next_pair) | {"a wire without a comparator rests": resting}

    def ensures(v: Any) -> Clauses:
        (cnots, rows), size = v.result, v.stage.rows.length
        in_order = Seq(rows.table._replace(at=lambda k: k))
        clauses = state(v, rows, in_order, cnots)
        clauses["a row has a 0 under the labels above it"] = every(
            lambda i, j: Implies(And(below(size, i), bit(rows[i], j)), j >= i)
        )
        del clauses["the labels differ"]
        return clauses | {"the depth is bounded": depth(gates(cnots)) <= layers * size}

    carried = {"rows": ROWS, "labels": NUMBERS, "gates": CNOTS}
    return Contract(
        kms._sort_labels,
        f"_sort_labels with {name} sorts the labels, in {layers}n layers on the line",
        {
            "stage": record_of(Stage, rows=ROWS, labels=NUMBERS),
            "rule": exactly(rule),
            "network": NETWORK,
            "observer": OBSERVER,
        },
        tuple_of(CNOTS, ROWS),
        ghosts=lambda: {"parity": first, **{k: fresh(k, ROW, ROW) for k in ("start", "vector")}},
        requires=lambda v: {
            "there are no fewer than 0 rows": v.stage.rows.length >= 0,
            **invariant(v.stage.rows, v.stage.labels, v.stage.rows.length),
            **is_odd_even(v.network, v.stage.rows.length, v.ghost.parity),
            "the wires hold the rows": holds_product(v.ghost.start, v.stage.rows, v.ghost.vector),
        },
        laws=lambda v: [n == v.stage.rows.length, *sorting_of(v.stage.labels.__getitem__)],
        ensures=ensures,
        hints=lambda v: [
            each(n, lambda w: v.labels[w] == w, v.rows.__getitem__),
            every(
                lambda i, j: (
                    Implies(And(below(n, i), bit(v.rows[i], j)), And(v.labels[j] == j, j >= i)),
                    bit(v.rows[i], j),
                )
            ),
        ],
        loops=[Invariant(lambda v: so_far(v, None), carried), Invariant(in_a_round, carried)],
        calls=[OBSERVERS],
        lemmas=odd_even.CLAIMS,
        control=("if upper < lower:", "if upper < lower or rows[w] == 0b110101:"),
    )


CLEARING = _sorting(
    kms.CLEARING_BOX, LAYERS[0], invariant_1, "clearing boxes keeps Invariant 1 and"
)
REVERSAL = _sorting(
    kms.REVERSAL_BOX, LAYERS[1], invariant_2, "reversal boxes keeps Invariant 2 and"
)


def _stage_requires(v: Any, matrix: Any) -> Clauses:
    return {
        **is_odd_even(v.network, matrix.num_columns, v.ghost.parity),
        "the wires hold the rows": holds_product(v.ghost.start, matrix.rows, itself),
    }


def _stage_ghosts() -> dict[str, Any]:
    return {"parity": fresh("parity", INT), "start": fresh("start", ROW, ROW)}


_in_basis = theory.function("in_basis", ROW, ROW)


def _northwest_hints(v: Any) -> list[Term | Instance]:
    """Entry (i, j) is row i of the sorted coordinates times column j of the basis. On or beyond the
    anti-diagonal, only the diagonal 1 of the first can meet a 1 of the second."""
    size, rows, coordinates = v.matrix.num_columns, v.rows, v.results[1][1]

    def entry(i: Term, j: Term) -> tuple[Term, Term]:
        column, cnots = _in_basis(unit(j)), gates(v.gates)
        same = bit(rows[i], j) == bit(run(cnots, v.ghost.start(unit(j))), i)
        return Implies(
            below(size, i), And(same, bit(rows[i], j) == dot(coordinates[i], column))
        ), bit(rows[i], j)

    def shared(i: Term, x: Term) -> tuple[Term, Term]:
        rest = xor(coordinates[i], unit(i))
        return theory.dot_needs_a_shared_bit(rest, x), dot(coordinates[i], x)

    def corner(i: Term, j: Term) -> tuple[Term, Term]:
        beyond = And(below(size, i), i + j >= size - 1)
        return Implies(beyond, bit(rows[i], j) == (i + j == size - 1)), bit(rows[i], j)

    basis = v.basis.rows
    return [
        each(
            size,
            lambda k: Implies(coordinates[k] != ZERO, bit_length(basis[k]) == size - k),
            basis.__getitem__,
        ),
        every(entry),
        Instance(every(shared)),
        every(corner),
        each(size, lambda i: bit(rows[i], size - 1 - i), rows.__getitem__),
    ]


CLEAR_TO_NORTHWEST = Contract(
    kms.clear_to_northwest,
    "clear_to_northwest makes any invertible matrix northwest triangular, in 2n layers",
    {"matrix": MATRIX, "network": NETWORK, "observer": OBSERVER},
    tuple_of(CNOTS, MATRIX),
    ghosts=lambda: _stage_ghosts() | FACTORS.ghosts(),
    requires=lambda v: is_invertible(v) | _stage_requires(v, v.matrix),
    ensures=lambda v: {
        "the size stays": v.result[1].num_columns == v.matrix.num_columns,
        "the rest is northwest": is_northwest(v.result[1].rows, v.matrix.num_columns),
        "the gates are on the line": on_line(gates(v.result[0]), v.matrix.num_columns),
        "the depth is at most 2n": depth(gates(v.result[0])) <= 2 * v.matrix.num_columns,
        "the rest is what the gates leave": holds_product(
            after_gates(v.result[0], v.ghost.start), v.result[1].rows, itself
        ),
    },
    hints=_northwest_hints,
    calls=[
        Call(FACTORS, lambda v: {"inverse": v.ghost.inverse}),
        Call(
            CLEARING,
            lambda v: vars(v.ghost) | {"vector": _in_basis},
            lambda v: [
                Instance(holds_product(_in_basis, v.basis.rows, itself)),  # Its definition.
                every(
                    lambda x, i: (
                        Implies(
                            below(v.labels.length, i),
                            dot(v.matrix.rows[i], x) == dot(v.coordinates.rows[i], _in_basis(x)),
                        ),
                        dot(v.matrix.rows[i], x),
                    )
                ),
            ],
        ),
        Call(APPLY_CNOTS, lambda v: {"start": v.ghost.start}),
        MATRICES,
    ],
    control=("list(matrix.rows)", "list(coordinates.rows)"),
)


def is_reduced(wires: Callable[[Term], Term], size: Term) -> Term:
    """For each input, the wires hold that input."""
    return every(
        lambda x, i: (bit(wires(x), i) == And(below(size, i), bit(x, i)), bit(wires(x), i))
    )


def _identity_hints(v: Any) -> list[Term | Instance]:
    size, rows = v.northwest.num_columns, v.results[0][1]
    return [
        Instance(every(lambda i: (theory.equal_if_bits_are(rows[i], unit(i)), rows[i]))),
        each(size, lambda i: rows[i] == unit(i), rows.__getitem__),
    ]


REDUCE_NORTHWEST = Contract(
    kms.reduce_northwest,
    "reduce_northwest takes any northwest triangular matrix to the identity, in 3n layers",
    {"northwest": MATRIX, "network": NETWORK, "observer": OBSERVER},
    CNOTS,
    ghosts=_stage_ghosts,
    requires=lambda v: {
        "the matrix is square": v.northwest.num_columns >= 0,
        "the matrix is northwest": is_northwest(v.northwest.rows, v.northwest.num_columns),
        **_stage_requires(v, v.northwest),
    },
    ensures=lambda v: {
        "the gates are on the line": on_line(gates(v.result), v.northwest.num_columns),
        "the depth is at most 3n": depth(gates(v.result)) <= 3 * v.northwest.num_columns,
        "the gates leave the identity": is_reduced(
            after_gates(v.result, v.ghost.start), v.northwest.num_columns
        ),
    },
    hints=_identity_hints,
    calls=[Call(REVERSAL, lambda v: vars(v.ghost) | {"vector": itself})],
    control=("tuple(reversed(range(northwest.num_qubits)))", "tuple(range(northwest.num_qubits))"),
)

image = theory.function("matrix_times", ROW, ROW)
"""The target times an input."""


def _undone(v: Any) -> list[Term | Instance]:
    reduction = theory.then(gates(v.clearing), gates(v.reversal))
    x = v.ghost.input
    return [Instance(theory.equal_if_bits_are(run(reduction, image(x)), x))]


KMS = Contract(
    kms.synthesize_kms,
    "synthesize_kms gives a circuit for any invertible matrix, on the line, in 5n layers",
    {"matrix": MATRIX, "network": exactly(None), "observer": OBSERVER},
    CIRCUIT,
    ghosts=lambda: FACTORS.ghosts() | {"input": fresh("input", ROW)},
    requires=lambda v: {
        **is_invertible(v),
        "the input fits": bit_length(v.ghost.input) <= v.matrix.num_columns,
    },
    laws=lambda v: [holds_product(image, v.matrix.rows, itself)],
    ensures=lambda v: {
        "the circuit has n wires": v.result.num_qubits == v.matrix.num_columns,
        "the gates are on the line": on_line(gates(v.result.gates), v.matrix.num_columns),
        "the depth is at most 5n": depth(gates(v.result.gates)) <= 5 * v.matrix.num_columns,
        "the circuit computes the matrix": every(
            lambda i: (
                bit(run(gates(v.result.gates), v.ghost.input), i)
                == And(below(v.matrix.num_columns, i), dot(v.matrix.rows[i], v.ghost.input))
            )
        ),
    },
    hints=_undone,
    lemmas=gate_lists.CLAIMS,
    calls=[
        Call(ODD_EVEN_NETWORK),
        Call(CLEAR_TO_NORTHWEST, lambda v: vars(v.ghost) | {"parity": 0, "start": image}),
        Call(REDUCE_NORTHWEST, lambda v: {"parity": 0, "start": after_gates(v.clearing, image)}),
        CIRCUITS,
        OBSERVERS,
    ],
    control=("clearing + reversal", "(clearing + reversal)[:40000]"),
)

CLAIMS = claims_of(KMS)
