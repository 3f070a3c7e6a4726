"""The reversal with phases, and the graph state that ends a Clifford circuit, for every n.

Both join rounds of whole_reversal.py, and have its ghosts.
"""

from typing import Any

import z3
from z3 import And, Implies

from proofs import clifford_terms
from proofs.claim import NotModelledError
from proofs.clifford_terms import are_hadamards, fits_line, turned
from proofs.reversal_labels import (
    wires,
)
from proofs.vc.contract import Call, Contract, Invariant, claims_of
from proofs.vc.induction import Instance
from proofs.vc.library import MATRIX, NAMED_CIRCUITS
from proofs.vc.sums import Total
from proofs.vc.theory import (
    GATES,
    INT,
    ROW,
    Term,
    below,
    bit,
    bit_length,
    depth,
    equal_if_bits_are,
    every,
    fresh,
    least,
    modulo_4,
    most,
    on_line,
    ones,
    phase,
    run,
    then,
    unit,
)
from proofs.vc.values import (
    NAMED_GATES,
    NUMBER,
    Clauses,
    Seq,
    Shape,
    list_of,
    named_gates,
    record_of,
)
from proofs.whole_intervals import (
    are_phases,
    phase_ghosts,
)
from proofs.whole_reversal import PHASED_ROUNDS, at_the_ends, bits_before, ghosts_of, phases_of
from proofs.whole_schedule import PHASES
from proofs.whole_terms import each, is_square, itself
from refsynth.model import Circuit
from refsynth.model.layers import GraphForm
from refsynth.synth.clifford import cz_line
from refsynth.synth.clifford.gates import layer_of


def _joining(first: int) -> Invariant:
    """For the loop that joins the rounds from `first` on."""

    def holds(v: Any) -> Clauses:
        rounds, own, t = v.results[0], named_gates(v.collected), first + v.steps[0]
        n, x, parity = rounds.length - 2, v.ghost.bits, vars(v).get("parity", 0)
        start = wires(n, parity, first, x)
        return {
            "the gates are on the line": on_line(own, n),
            "a round takes two layers": depth(own) <= 2 * most(least(t, n + 1) - first, 0),
            "the bits follow": run(own, start) == wires(n, parity, t, x),
            "the phase follows": Total(
                phases_of(rounds, n, parity, x, most(t, 2)),
                v.ghost.phase - phase(own, start),
                [(t - 1, -1)],
            ),
        }

    return Invariant(holds, {"collected": NAMED_GATES})


def _outputs(n: Term, parity: Term, x: Term) -> list[Term | Instance]:
    end = wires(n, parity, n + 2, x)
    return [Instance(at_the_ends(n, parity, n + 2)), Instance(equal_if_bits_are(end, x)), end == x]


def _has_bits(phases: Any, ghost: Any) -> Clauses:
    return are_phases(phases, ghost) | {
        "the bits fit": bit_length(ghost.bits) <= phases.exponents.length
    }


def _is_reversal_with_cz(v: Any) -> Clauses:
    n, own, x = v.phases.exponents.length, named_gates(v.result.gates), v.ghost.bits
    start = wires(n, 0, 0, x)
    return {
        "the circuit is on the line": And(v.result.num_qubits == n, on_line(own, n)),
        "the depth is at most 2n + 2": depth(own) <= 2 * n + 2,
        "the inputs are the outputs reversed": And(
            every(lambda w: bit(start, w) == And(below(n, w), bit(x, n - 1 - w))),
            run(own, start) == x,
        ),
        "the phase is the target's": Total(None, v.ghost.phase - phase(own, start)),
    }


REVERSAL_WITH_CZ = Contract(
    cz_line.synthesize_reversal_with_cz,
    "synthesize_reversal_with_cz gives the reversal and any phases, in 2n + 2 layers on a line",
    {"phases": PHASES},
    record_of(Circuit, num_qubits=NUMBER, gates=NAMED_GATES),
    ghosts=phase_ghosts,
    requires=lambda v: _has_bits(v.phases, v.ghost),
    laws=lambda v: [at_the_ends(v.phases.exponents.length, 0, 0)],
    ensures=_is_reversal_with_cz,
    hints=lambda v: _outputs(v.phases.exponents.length, 0, v.ghost.bits),
    unrolls=True,
    loops=[_joining(0)],
    calls=[Call(PHASED_ROUNDS, ghosts_of), NAMED_CIRCUITS],
    control=("for gates in rounds", "for gates in rounds[:500]"),
)


def lists_once(qubits: Seq, n: Term, mask: Term, place: Any) -> Term:
    """The list has each wire of the mask once, at its `place`, and nothing else."""

    def is_there(w: Term) -> tuple[Term, Term]:
        is_listed = And(below(qubits.length, place(w)), qubits[place(w)] == w)
        return Implies(bit(mask, w), is_listed), bit(mask, w)

    def is_wanted(k: Term) -> Term:
        return And(below(n, qubits[k]), bit(mask, qubits[k]), place(qubits[k]) == k)

    return And(qubits.length >= 0, every(is_there), each(qubits.length, is_wanted))


def _is_layer(v: Any, own: Term, done: Term) -> Clauses:
    mask, place = v.ghost.mask, v.ghost.place
    return {
        "the gates are Hadamards": And(
            are_hadamards(own), fits_line(own, v.ghost.n), depth(own) <= 0
        ),
        "each wire so far has one": every(
            lambda w: (
                bit(turned(own), w) == And(bit(mask, w), place(w) < done),
                bit(turned(own), w),
            )
        ),
    }


def _layer_ghosts() -> dict[str, Any]:
    return {"n": fresh("n", INT), "mask": fresh("mask", ROW), "place": fresh("place", INT, INT)}


def _as_hadamard(name: Any) -> Any:
    if not isinstance(name, str) or name != "h":
        raise NotModelledError("a layer of other gates than Hadamards")
    return name


_HADAMARD = Shape(lambda _: "h", _as_hadamard)
LAYER = Contract(
    layer_of,
    "layer_of puts a Hadamard on each wire that it is given",
    {"name": _HADAMARD, "qubits": list_of(NUMBER, "fixed")},
    NAMED_GATES,
    ghosts=_layer_ghosts,
    requires=lambda v: {"the wires differ": lists_once(v.qubits, **vars(v.ghost))},
    laws=lambda _: clifford_terms.LAWS,
    ensures=lambda v: {
        **_is_layer(v, named_gates(v.result), v.qubits.length),
        "they are those of the mask": turned(named_gates(v.result)) == v.ghost.mask,
    },
    hints=lambda v: [Instance(equal_if_bits_are(turned(named_gates(v.result)), v.ghost.mask))],
    unrolls=True,
    loops=[
        Invariant(
            lambda v: _is_layer(v, named_gates(v.collected), v.steps[0]), {"collected": NAMED_GATES}
        )
    ],
    control=("in qubits", "in qubits[:300]"),
)

FORM = record_of(GraphForm, phases=PHASES, hadamards=list_of(NUMBER, "fixed"))


def form_ghosts() -> dict[str, Any]:
    """With the mask of the last Hadamards, and the place of each in their list."""
    return phase_ghosts() | {"mask": fresh("mask", ROW), "place": fresh("place", INT, INT)}


def is_form(form: Any, ghost: Any) -> Clauses:
    n = form.phases.exponents.length
    return _has_bits(form.phases, ghost) | {
        "the Hadamards are on distinct wires": lists_once(
            form.hadamards, n, ghost.mask, ghost.place
        )
    }


def prepares(tail: Term, n: Term, ghost: Any) -> Term:
    """After H on every wire, all basis states have the same amplitude. The body takes one of them
    to the ghost bits with their phase. The form's Hadamards follow."""
    first, body, last = (z3.Const(name, GATES) for name in ("first", "body", "last"))
    start, whole = z3.Const("start", ROW), then(then(first, body), last)
    holds = And(
        tail == whole,
        And(are_hadamards(first), turned(first) == ones(n)),
        And(on_line(body, n), run(body, start) == ghost.bits),
        modulo_4(phase(body, start) - ghost.phase) == 0,
        And(are_hadamards(last), turned(last) == ghost.mask),
    )
    return z3.Exists(
        [first, body, last, start], holds, patterns=[z3.MultiPattern(whole, run(body, start))]
    )


def _wires_of_layer(v: Any) -> dict[str, Any]:
    if len(v.results) == 1:
        return {"n": v.n, "mask": ones(v.n), "place": itself}
    return {"n": v.n, "mask": v.ghost.mask, "place": v.ghost.place}


GRAPH_STATE = Contract(
    cz_line.graph_state_on_line,
    "graph_state_on_line prepares the state of any graph form, in 2n - 2 layers on a line",
    {"form": FORM, "parity": NUMBER},
    NAMED_GATES,
    ghosts=form_ghosts,
    requires=lambda v: is_form(v.form, v.ghost),
    laws=lambda _: clifford_terms.LAWS,
    ensures=lambda v: {
        "the gates are on the line": fits_line(
            tail := named_gates(v.result), n := v.form.phases.exponents.length
        ),
        "the depth is at most 2n - 2": depth(tail) <= most(2 * n - 2, 0),
        "they prepare the state": prepares(tail, n, v.ghost),
    },
    hints=lambda v: [
        *_outputs(v.n, v.parity, v.ghost.bits),
        Total(None, v.ghost.phase - phase(named_gates(v.body), bits_before(v, 2)(v.ghost.bits))),
    ],
    unrolls=True,
    loops=[_joining(2)],
    calls=[Call(PHASED_ROUNDS, ghosts_of), Call(LAYER, _wires_of_layer)],
    control=("[2:]", "[2:256]"),
)


def _is_exact(v: Term) -> Clauses:
    n, rows = v.matrix.num_columns, v.matrix.rows
    reverses = each(n, lambda i: rows[i] == unit(n - 1 - i))
    return {
        "a yes is right": Implies(v.result != 0, reverses),
        "so is a no": Implies(reverses, v.result != 0),
    }


IS_REVERSAL = Contract(
    cz_line.is_reversal,
    "is_reversal accepts the reversal and no other matrix",
    {"matrix": MATRIX},
    NUMBER,
    requires=lambda v: {"the matrix is square": is_square(v.matrix)},
    ensures=_is_exact,
    control=("reversed(range(matrix.num_qubits))", "range(matrix.num_qubits)"),
)

CLAIMS = claims_of(REVERSAL_WITH_CZ, IS_REVERSAL)
