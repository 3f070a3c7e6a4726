"""`maslov-yang` from any Clifford operator to its circuit, for every n.

The circuit has the target's tableau, signs included, and lies on the line. The contract bounds its
depth by 7n - 2, and gives junction.py the windows and parities with which the merges save 4 layers.

The algebra of model/ is assumed, in the words below. It speaks of all basis states, and a contract
of any one. So the ghosts stand for a state on which the gates would be wrong, if there were one.
"""

from typing import Any

from z3 import And, Implies

from proofs import clifford_terms, whole_inverse
from proofs.clifford_terms import conjugated, fits_line
from proofs.links import Statement
from proofs.vc.contract import Assumed, Call, Contract, Scope, claims_of
from proofs.vc.induction import Instance
from proofs.vc.interpreter import Frame
from proofs.vc.library import OBSERVER, OBSERVERS
from proofs.vc.theory import GATES, Term, depth, every, fresh, most, size, then, unit
from proofs.vc.values import (
    ROWS,
    Clauses,
    Ops,
    Record,
    Seq,
    named_gates,
    unknown,
)
from proofs.whole_merges import MERGED_AROUND
from proofs.whole_phases import OPERATOR, REDUCTION
from proofs.whole_signs import (
    CIRCUIT,
    CIRCUITS,
    FOLLOWED_BY,
    SIGNED,
    TABLEAU,
    is_circuit_for,
    is_tableau,
    proof_of,
    qubits_of,
)
from proofs.whole_tail import FORM, GRAPH_STATE, form_ghosts, is_form, prepares
from proofs.whole_terms import each
from refsynth.model import Clifford
from refsynth.model.hadamard_free import HadamardFree
from refsynth.model.layers import graph_form
from refsynth.synth.clifford import line
from refsynth.synth.clifford.gates import inverted

PARITY = Statement(
    "the clearing network and the tail both start with the parity of n - 1",
    lambda n, parity: (parity - n + 1) % 2 == 0,
)
WINDOWS = Statement(
    "each merge takes the 3n gates on either side of the place where two stages meet",
    lambda n, reach: reach == 3 * n,
)
UNMERGED = Statement(
    "the stages take 2n + 3n + (2n - 2) layers, and no merge adds one",
    lambda n, layers: layers <= most(7 * n - 2, 0),
)
_HEAD = "inverse of"
"""The field of an inverse that holds the operator, under a name that no code can use."""


def _graph_form(frame: Frame, stabilizers: Any) -> Any:
    rules, rows, form = proof_of(frame), ROWS.cast(stabilizers), unknown(FORM, "form")
    target = rules.old.target
    n = qubits_of(target)
    are_right = And(rows.length == n, each(n, lambda k: rows[k] == target.rows[n + k]))
    frame.path.check(are_right, "the stabilizers are the target's images of Z")
    frame.path.define_once(graph_form)
    frame.path.assume(form.phases.exponents.length == n)
    rules._assume(is_form(form, rules.ghost.tail))
    return form


def _inverted(frame: Frame, gates: Any) -> Seq:
    n, given, undo = qubits_of(proof_of(frame).old.target), named_gates(gates), fresh("undo", GATES)
    frame.path.check(fits_line(given, n), "the gates are on the line")
    undoes = every(
        lambda v: (conjugated(n, given, conjugated(n, undo, v)) == v, conjugated(n, undo, v))
    )
    links = (whole_inverse.BACKWARDS, whole_inverse.UNDOES)
    frame.path.assume(*(link.premise() for link in links))
    frame.path.assume(
        Implies(And(*(link.formula() for link in links)), And(fits_line(undo, n), undoes))
    )
    return Seq(Ops(undo), "list")


def _inverse(_: Frame, clifford: Any) -> Record:
    return Record(Clifford, **{_HEAD: TABLEAU.cast(clifford)})


def _from_clifford(frame: Frame, inverse: Any) -> Any:
    rules, operator = proof_of(frame), unknown(OPERATOR, "operator")
    head, target, ghost = getattr(inverse, _HEAD), rules.old.target, rules.ghost
    n, tail = qubits_of(target), named_gates(rules.results[0])
    is_head = each(2 * n, lambda k: conjugated(n, tail, head.rows[k]) == target.rows[k])
    frame.path.check(And(head.rows.length == 2 * n, is_head), "the tail completes the head")
    frame.path.check(prepares(tail, n, ghost.tail), "the tail prepares the form")
    frame.path.define_once(HadamardFree)
    frame.path.assume(operator.matrix.num_columns == n)
    rules._assume(REDUCTION.requires(Scope(operator=operator, ghost=ghost.head)))
    operator.content[_HEAD] = head
    return operator


_ALGEBRA = (
    Assumed(
        (graph_form,),
        _graph_form,
        "`graph_form` gives the form of the state that the target makes of |0...0>",
    ),
    Assumed((inverted,), _inverted, "the inverses of gates, in reverse order, undo them"),
    Assumed((Clifford.inverse_up_to_signs,), _inverse, "`inverse_up_to_signs` inverts up to signs"),
    Assumed(
        (HadamardFree.from_clifford,),
        _from_clifford,
        "what precedes that state's gates is Hadamard-free, `HadamardFree.from_clifford` gives the"
        " matrix and phases of its inverse, and gates that undo that matrix and give those phases"
        " are that operator up to signs",
    ),
    Assumed((line._segments,), lambda *_: None, "an observer changes nothing that it is shown"),
)


def _head_is_done(v: Any) -> list[Term | Instance]:
    """The last assumption of `_from_clifford`, for the gates that the reduction has returned."""
    stages = v.results[2]
    reduced = REDUCTION.ensures(Scope(operator=v.inverse_head, ghost=v.ghost.head, result=stages))
    both, head = then(*map(named_gates, stages)), getattr(v.inverse_head, _HEAD)
    is_head = each(2 * v.n, lambda k: conjugated(v.n, both, unit(k)) == head.rows[k], unit)
    return [Instance(Implies(And(*reduced.values()), is_head))]


def _window(v: Any) -> list[Term]:
    """First the seam between the head's two networks, and then the junction with the tail."""
    tail, _, stages, *merged = v.results
    first, second = map(named_gates, (merged[-1], tail) if merged else stages)
    return [
        And(named_gates(v.callee.gates) == then(first, second), v.callee.place == size(first)),
        WINDOWS.conclusion(v.n, v.callee.reach),
    ]


def _both_are_merged(v: Any) -> list[Term]:
    merged = v.results[3:]
    return [len(merged) == 2 and named_gates(v.callee.gates) == named_gates(merged[-1])]


def _is_circuit(v: Any) -> Clauses:
    n, layers = qubits_of(v.target), depth(named_gates(v.result.gates))
    return is_circuit_for(v.result, v.target, v.target.rows.__getitem__) | {
        "the outputs stay on their wires": v.result.outputs.wires.length == 0,
        "the depth is at most 7n - 2": UNMERGED.formula(n, layers),
    }


def _ghosts() -> dict[str, Any]:
    return {"tail": Scope(**form_ghosts()), "head": Scope(**REDUCTION.ghosts())}


CLIFFORD = Contract(
    line.synthesize_clifford_line,
    "synthesize_clifford_line gives a circuit for any tableau, signs included, on the line",
    {"target": TABLEAU, "observer": OBSERVER},
    CIRCUIT,
    ghosts=_ghosts,
    requires=lambda v: is_tableau(v.target),
    laws=lambda _: clifford_terms.LAWS,
    ensures=_is_circuit,
    hints=lambda v: [
        *_head_is_done(v),
        UNMERGED.conclusion(v.n, depth(named_gates(v.result.gates))),
    ],
    calls=[
        Call(
            GRAPH_STATE,
            lambda v: vars(v.ghost.tail),
            lambda v: [PARITY.conclusion(v.n, v.callee.parity)],
        ),
        Call(FOLLOWED_BY),
        Call(
            REDUCTION,
            lambda v: vars(v.ghost.head),
            lambda v: [PARITY.conclusion(v.n, v.callee.clearing_parity)],
        ),
        Call(MERGED_AROUND, lambda v: {"n": v.n}, _window),
        Call(SIGNED, hints=_both_are_merged),
        *_ALGEBRA,
        CIRCUITS,
        OBSERVERS,
    ],
    lemmas=whole_inverse.CLAIMS,
    control=("signed(gates, target)", "signed(gates[:100000], target)"),
)
CLAIMS = claims_of(CLIFFORD)
