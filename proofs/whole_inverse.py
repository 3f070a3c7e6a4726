"""`inverted` gives the inverse of each gate, from the last to the first, for any number of gates.

The code never looks inside a gate, so here its name and its qubits are a number each.
"""

from typing import Any

from z3 import And, BoolVal

from proofs.claim import Claim, prove
from proofs.links import in_words
from proofs.loops import broken
from proofs.pair_dicts import DICTS, PAIR_DICT
from proofs.vc.contract import Assumed, Contract, Invariant
from proofs.vc.interpreter import Frame
from proofs.vc.theory import INT, Term, below, fresh, function
from proofs.vc.values import NUMBERS, PAIR, Clauses, list_of
from proofs.whole_terms import each
from refsynth.model import Circuit, Clifford, Gate
from refsynth.model.gate import ONE_QUBIT_GATES, TWO_QUBIT_COST
from refsynth.synth.clifford.gates import inverted

BACKWARDS = in_words("`inverted` gives `Gate.inverse` of each gate, from the last to the first")
UNDOES = in_words("`Gate.inverse` undoes each kind of gate")
_GATES = list_of(PAIR, "fixed")
_members = _GATES.make("members")
_inverse = function("inverse_gate", INT, INT, INT)


def _distinct(frame: Frame, gates: Any) -> Any:
    given, place = _GATES.cast(gates), fresh("place", INT, INT)
    frame.path.define_once(set)

    def is_member(k: Term) -> Term:
        (a, b), (x, y) = _members[place(k)], given[k]
        return And(below(_members.length, place(k)), a == x, b == y)

    frame.path.assume(_members.length >= 0, each(given.length, is_member, lambda k: given[k][0]))
    return _members


def _is_filled(v: Any) -> Clauses:
    has, at = v.collected.content.values()

    def is_stored(k: Term) -> Term:
        gate = _members[k]
        return And(has(*gate), at(*gate) == _inverse(*gate))

    return {
        "each gate so far has its inverse": each(v.steps[0], is_stored, lambda k: _members[k][0])
    }


def _is_backwards(v: Any) -> Clauses:
    count = v.gates.length
    entries = each(count, lambda k: v.result[k] == _inverse(*v.gates[count - 1 - k]))
    return {
        "the inverses are in reverse order": BACKWARDS.conclusion(
            And(v.result.length == count, entries)
        )
    }


INVERTED = Contract(
    inverted,
    "inverted gives the inverse of each gate, in reverse order",
    {"gates": _GATES},
    NUMBERS,
    requires=lambda _: {},
    ensures=_is_backwards,
    unrolls=True,
    loops=[Invariant(_is_filled, {"collected": PAIR_DICT})],
    calls=[
        *DICTS,
        Assumed((set,), _distinct, "a set has each item that it is made from"),
        Assumed(
            (Gate.inverse,),
            lambda _, gate: _inverse(gate.name, gate.qubits),
            "`Gate.inverse` acts on any wires as on wires 0 and 1",
        ),
    ],
    control=("reversed(gates)", "reversed(gates[:50000])"),
)


def gates_are_undone() -> None:
    gates = [Gate(name, (0,)) for name in ONE_QUBIT_GATES]
    gates += [Gate(name, (0, 1)) for name in TWO_QUBIT_COST]
    both = (Clifford.from_circuit(Circuit(2, [gate.inverse(), gate])) for gate in gates)
    prove(UNDOES.conclusion(BoolVal(all(each == Clifford.identity(2) for each in both))))


CLAIMS = (
    INVERTED.claim,
    Claim(
        "Each kind of gate is undone by its inverse",
        "all n",
        gates_are_undone,
        broken(gates_are_undone, Gate.inverse, "_INVERSE_NAME[self.name]", "self.name"),
    ),
)
