"""`maslov-yang` from a Hadamard-free operator to its circuit, for every n.

For any one input, the circuit leaves the right bits on the wires and gives the right power of i.
"""

from collections.abc import Callable
from typing import Any

from z3 import And, If, Implies, Not, Or

from proofs import box_order, gate_lists
from proofs.box_order import (
    diagonal,
    label_on,
    last,
    lemmas,
    order_of,
    outer_diagonals,
    place,
    round_of,
    wire_of,
)
from proofs.vc import theory
from proofs.vc.contract import Call, Contract, Invariant, claims_of
from proofs.vc.induction import Instance
from proofs.vc.library import MATRIX, NAMED_CIRCUITS, OBSERVER, OBSERVERS
from proofs.vc.sums import Total
from proofs.vc.theory import (
    BOOL,
    INT,
    ROW,
    Term,
    below,
    bit,
    bit_length,
    depth,
    dot,
    every,
    finish,
    fresh,
    function,
    modulo_4,
    on_line,
    phase,
    run,
    unit,
    xor,
)
from proofs.vc.values import (
    BITS,
    GRID,
    NAMED_GATES,
    NUMBER,
    NUMBERS,
    PAIRS,
    ROWS,
    Clauses,
    named_gates,
    record_of,
    tuple_of,
)
from proofs.whole_kms import CLEAR_TO_NORTHWEST, ODD_EVEN_NETWORK, REDUCE_NORTHWEST, image
from proofs.whole_packed import PACKED
from proofs.whole_schedule import (
    LAYER_ORDER,
    PHASES,
    PLAIN,
    entries,
    follows,
    gives_the_phase,
    is_polynomial,
    real_parities,
    weighed,
)
from proofs.whole_terms import after_gates, each, holds_product, is_inverse, is_northwest, is_square
from refsynth.model import Circuit
from refsynth.model.hadamard_free import HadamardFree
from refsynth.synth.clifford import hadamard_free_line as shipped

OPERATOR = record_of(HadamardFree, phases=PHASES, matrix=MATRIX, flips=BITS)
_row = function("row_of_label", INT, INT, ROW)
"""The row of label a before diagonal p."""
_held = function("held", INT, INT, BOOL)
_n = function("labels", INT)


def _rows_by_diagonal(northwest: Any) -> Term:
    """The definition of `_row`: the reversal stage of kms, in the order of the diagonals."""
    n = northwest.num_columns

    def step(p: Term, q: Term, a: Term) -> tuple[Term, ...]:
        i, own = diagonal(n, p), _row(p, a)
        added = _row(p + 1, a) == If(And(a > i, bit(own, i)), xor(own, _row(p, i)), own)
        return Implies(And(p >= 0, Or(q == p, q == p + 1)), added), i, _row(q, a)

    return And(every(lambda a: (_row(0, a) == northwest.rows[n - 1 - a], _row(0, a))), every(step))


def _found(n: Term, swap_plus: Any, is_done: Callable[[Term, Term], Term]) -> Term:
    def is_plus(a: Term, b: Term) -> Term:
        return And(is_done(a, b), bit(_row(place(n, a), b), a))

    return every(
        lambda a, b: Implies(And(below(n, a, b), a < b), swap_plus.content((a, b)) == is_plus(a, b))
    )


def _finding(v: Any, turned: Term) -> Clauses:
    """On diagonal p, the labels below `turned` have had their box."""
    n, p, rows = v.n, v.steps[0], v.rows

    def is_done(a: Term, b: Term) -> Term:
        return Or(place(n, a) < p, And(place(n, a) == p, b < turned))

    return {
        "there is a row for each label": rows.length == n,
        "the rows follow the diagonals": each(
            n, lambda a: rows[a] == If(a < turned, _row(p + 1, a), _row(p, a)), rows.__getitem__
        ),
        "a row ends at its label": each(
            n, lambda a: bit_length(rows[a]) == a + 1, rows.__getitem__
        ),
        "a box clears its entry": every(
            lambda a, b: (
                Implies(And(below(n, a, b), a < b, is_done(a, b)), Not(bit(rows[b], a))),
                bit(rows[b], a),
            )
        ),
        "the boxes so far are found": _found(n, v.swap_plus, is_done),
    }


SWAP_PLUS = Contract(
    shipped.swap_plus_boxes,
    "swap_plus_boxes finds the boxes that take a northwest triangular matrix to the identity",
    {"northwest": MATRIX},
    PAIRS,
    requires=lambda v: {
        "the matrix is square": v.northwest.num_columns >= 0,
        "the matrix is northwest": is_northwest(v.northwest.rows, v.northwest.num_columns),
        "the ghost rows are those of the matrix": _rows_by_diagonal(v.northwest),
    },
    laws=lambda v: order_of(v.northwest.num_columns),
    ensures=lambda v: {
        "the boxes are found": _found(n := v.northwest.num_columns, v.result, lambda *_: True),
        "they leave the identity": every(
            lambda p, a: (Implies(And(p == n - 1, below(n, a)), _row(p, a) == unit(a)), _row(p, a))
        ),
    },
    hints=lambda v: [
        Instance(every(lambda a: (theory.equal_if_bits_are(v.rows[a], unit(a)), v.rows[a]))),
        each(v.n, lambda a: v.rows[a] == unit(a), v.rows.__getitem__),
        every(
            lambda p, a: (
                Implies(And(p == v.n - 1, below(v.n, a)), _row(p, a) == v.rows[a]),
                _row(p, a),
            )
        ),
    ],
    loops=[
        Invariant(lambda v: _finding(v, 0), {"rows": ROWS, "swap_plus": PAIRS}),
        Invariant(lambda v: _finding(v, v.i + 1 + v.steps[1]), {"rows": ROWS, "swap_plus": PAIRS}),
    ],
    calls=[Call(LAYER_ORDER)],
    lemmas=box_order.CLAIMS,
    control=("range(i + 1, n)", "range(i + 1, min(n, i + 70))"),
)


def _wires_hold(state: Term, n: Term, value: Callable[[Term], Term]) -> Term:
    return every(lambda w: (bit(state, w) == And(below(n, w), value(w)), bit(state, w)))


def _phase_so_far(v: Any, is_left: Callable[[Term, Term], Term], *cells: Any) -> Total:
    """What the gates have not yet given is the sum of the exponents that are left."""
    real = real_parities(_n, _held)
    table = weighed(_n, entries(v.schedule), lambda a, b: And(is_left(a, b), real(a, b)))
    return Total(table, v.ghost.phase - phase(named_gates(v.gates), v.ghost.start), cells)


def _first_phases(v: Any) -> Clauses:
    gates, done = named_gates(v.gates), v.steps[0]
    return {
        "the bits stay": run(gates, v.ghost.start) == v.ghost.start,
        "the gates are on the line": on_line(gates, _n),
        "no wire is late": every(lambda w: finish(gates, w) == 0),
        "the phase follows": _phase_so_far(v, lambda a, b: Or(a != b, a >= done), (done - 1,) * 2),
    }


def _boxes_so_far(v: Any, next_pair: Term, *cells: Any) -> Clauses:
    gates, t = named_gates(v.gates), v.steps[0]

    def time(w: Term) -> Term:
        return If(And(t % 2 <= w, w < next_pair), t + 1, t)

    def is_left(a: Term, b: Term) -> Term:
        now = And(round_of(_n, a, b) == t, wire_of(_n, a, b) >= next_pair)
        return And(a != b, Or(round_of(_n, a, b) > t, now))

    def label(w: Term) -> Term:
        return label_on(_n, time(w), w)

    return {
        "there is a label for each wire": v.labels.length == _n,
        "the labels follow the network": each(
            _n, lambda w: And(v.labels[w] == label(w), below(_n, v.labels[w])), v.labels.__getitem__
        ),
        "the wires hold the bits of their labels": _wires_hold(
            run(gates, v.ghost.start), _n, lambda w: _held((time(w) + w) / 2, v.labels[w])
        ),
        "the gates are on the line": on_line(gates, _n),
        "no wire is late": every(lambda w: finish(gates, w) <= 3 * time(w)),
        "the phase follows": _phase_so_far(v, is_left, *cells),
    }


def _in_a_round(v: Any) -> Clauses:
    cells = [(v.i, v.j)] if "j" in vars(v) else []
    return _boxes_so_far(v, v.steps[0] % 2 + 2 * v.steps[1], *cells)


def _network_laws(v: Any) -> list[Term]:
    is_kept, early, late = outer_diagonals(_n, _held)
    known = lemmas()

    first_bits = every(lambda w: (early(w / 2, _n - 1 - w).formula, bit(v.ghost.start, w)))
    last_bits = every(lambda w: (late(_n - 1 - (_n + w) / 2, w).formula, label_on(_n, _n, w)))
    return [
        _n == v.schedule.length,
        *order_of(_n),
        every(lambda a, b: (known["meets"].statement(_n, a, b), round_of(_n, a, b))),
        every(
            lambda t, w: (
                Implies(Or(t == 0, t == _n), known["ends"].statement(_n, w)),
                label_on(_n, t, w),
            )
        ),
        Implies(is_kept, And(first_bits, last_bits)),
    ]


NETWORK = Contract(
    shipped.phased_network,
    "phased_network gives the bits and the phase of its boxes and schedule, in 3n layers",
    {"swap_plus": PAIRS, "schedule": GRID},
    NAMED_GATES,
    ghosts=lambda: {"held": _held, "phase": fresh("phase", INT), "start": fresh("start", ROW)},
    requires=lambda v: {
        "there are no fewer than 0 labels": (n := v.schedule.length) >= 0,
        "the bits follow the boxes": follows(n, _held, v.swap_plus),
        "the wires hold the first bits": _wires_hold(
            v.ghost.start, n, lambda w: _held(0, n - 1 - w)
        ),
        **gives_the_phase(v.schedule, n, v.ghost),
    },
    laws=_network_laws,
    lemmas=box_order.CLAIMS,
    ensures=lambda v: {
        "the gates are on the line": on_line(
            gates := named_gates(v.result), n := v.schedule.length
        ),
        "the depth is at most 3n": depth(gates) <= 3 * n,
        "the wires hold the last bits": _wires_hold(
            run(gates, v.ghost.start), n, lambda w: _held(last(n), w)
        ),
        "the phase is given": Total(None, v.ghost.phase - phase(gates, v.ghost.start)),
    },
    loops=[
        Invariant(_first_phases, {"gates": NAMED_GATES}),
        Invariant(
            lambda v: _boxes_so_far(v, 0),
            {"gates": NAMED_GATES, "labels": NUMBERS},
            hints=lambda v: [lemmas()["rests"](_n, v.head.steps[0])],
        ),
        Invariant(
            _in_a_round,
            {"gates": NAMED_GATES, "labels": NUMBERS},
            hints=lambda v: [lemmas()["box"](_n, v.steps[0], v.w)],
        ),
    ],
    calls=[Call(ODD_EVEN_NETWORK)],
    control=("[schedule[i][j]]", "[schedule[i % 200][j]]"),
)


def _is_operator(v: Any) -> Clauses:
    matrix, x = v.operator.matrix, v.ghost.input
    return {
        "the matrix is square": is_square(matrix),
        "the matrix is invertible": is_inverse(matrix, v.ghost.inverse),
        "the phases are on its qubits": v.operator.phases.exponents.length == matrix.num_columns,
        "the input fits": bit_length(x) <= matrix.num_columns,
        "the ghost is the matrix times an input": holds_product(image, matrix.rows, lambda x: x),
        **is_polynomial(v.operator.phases, lambda a: bit(x, a), v.ghost.phase),
    }


def _operator_ghosts() -> dict[str, Any]:
    inverse = fresh("inverse", INT, ROW)
    return {"inverse": inverse, "input": fresh("input", ROW), "phase": fresh("phase", INT)}


def _reduction_ensures(v: Any) -> Clauses:
    n, start = v.operator.matrix.num_columns, image(v.ghost.input)
    clearing, reversal = map(named_gates, v.result)
    both = theory.then(clearing, reversal)
    return {
        "the gates are on the line": on_line(both, n),
        "the depths are at most 2n and 3n": And(depth(clearing) <= 2 * n, depth(reversal) <= 3 * n),
        "they undo the matrix": run(both, start) == v.ghost.input,
        "they give the phase": modulo_4(phase(both, start) - v.ghost.phase) == 0,
    }


def _held_bits(v: Any) -> list[Term | Instance]:
    """The definitions of the ghost rows and of their bits for this input."""
    bits = every(lambda p, a: (_held(p, a) == dot(_row(p, a), v.ghost.input), _held(p, a)))
    return [*map(Instance, (_rows_by_diagonal(v.northwest), bits, *order_of(v.n)))]


def _undone(v: Any) -> list[Term | Instance]:
    both = theory.then(*map(named_gates, v.result))
    return [Instance(theory.equal_if_bits_are(run(both, image(v.ghost.input)), v.ghost.input))]


def _schedule_ghosts(v: Any) -> dict[str, Any]:
    return {"held": _held, "phase": v.ghost.phase}


REDUCTION = Contract(
    shipped.reduce_with_phases,
    "reduce_with_phases undoes the matrix and gives the phases, in 2n and 3n layers",
    {"operator": OPERATOR, "clearing_parity": NUMBER, "observer": OBSERVER},
    tuple_of(NAMED_GATES, NAMED_GATES),
    ghosts=_operator_ghosts,
    requires=_is_operator,
    ensures=_reduction_ensures,
    hints=_undone,
    calls=[
        Call(ODD_EVEN_NETWORK),
        Call(
            CLEAR_TO_NORTHWEST,
            lambda v: vars(v.ghost) | {"parity": v.clearing_parity, "start": image},
        ),
        Call(SWAP_PLUS, hints=_held_bits),
        Call(PLAIN, _schedule_ghosts),
        Call(PACKED, _schedule_ghosts),
        Call(REDUCE_NORTHWEST, lambda v: {"parity": 0, "start": after_gates(v.clearing, image)}),
        Call(
            NETWORK,
            lambda v: (
                _schedule_ghosts(v) | {"start": after_gates(v.clearing, image)(v.ghost.input)}
            ),
        ),
        OBSERVERS,
    ],
    control=("cnot_ops(clearing),", "cnot_ops(clearing[:40000]),"),
)


def _is_circuit(v: Any, gates: Term, flipped: Term) -> Clauses:
    """For the target with only the first so many of its flips."""
    n, x = v.operator.matrix.num_columns, v.ghost.input

    def output(w: Term) -> Term:
        return bit(image(x), w) != And(w < flipped, bit(v.operator.flips, w))

    return {
        "the gates are on the line": on_line(gates, n),
        "the depth is at most 5n": depth(gates) <= 5 * n,
        "the wires hold the output": _wires_hold(run(gates, x), n, output),
        "the phase is the target's": modulo_4(phase(gates, x) - v.ghost.phase) == 0,
    }


HADAMARD_FREE = Contract(
    shipped.synthesize_hadamard_free_line,
    "synthesize_hadamard_free_line gives a circuit for any such operator, in 5n layers on a line",
    {"operator": OPERATOR, "observer": OBSERVER},
    record_of(Circuit, num_qubits=NUMBER, gates=NAMED_GATES),
    ghosts=_operator_ghosts,
    requires=_is_operator,
    ensures=lambda v: {
        "the circuit has n wires": v.result.num_qubits == (n := v.operator.matrix.num_columns),
        **_is_circuit(v, named_gates(v.result.gates), n),
    },
    loops=[
        Invariant(
            lambda v: _is_circuit(v, named_gates(v.gates), v.steps[0]), {"gates": NAMED_GATES}
        )
    ],
    lemmas=gate_lists.CLAIMS,
    calls=[Call(REDUCTION, lambda v: vars(v.ghost)), NAMED_CIRCUITS, OBSERVERS],
    control=("operator.flips >> wire & 1", "operator.flips >> wire % 64 & 1"),
)

CLAIMS = claims_of(HADAMARD_FREE)
