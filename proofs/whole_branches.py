"""`synthesize_on_line` on each of its three branches, for every n.

The circuit, read from its declared outputs, has the target's tableau and signs. It declares outputs
only if it may, and lies on the line in the depth of its branch.

The algebra of model/ is assumed, in the words of `_ALGEBRA`. As in whole_clifford.py, the ghosts
stand for a basis state on which the gates would be wrong, if there were one.
"""

from collections.abc import Callable
from typing import Any

from z3 import And, If, Implies, Not

from proofs import clifford_terms
from proofs.clifford_terms import conjugated, fits_line, negates
from proofs.vc.aggregates import BUILT_IN
from proofs.vc.contract import Assumed, Call, Contract, Scope
from proofs.vc.induction import Instance
from proofs.vc.interpreter import Frame
from proofs.vc.library import OBSERVER, OBSERVERS
from proofs.vc.sums import Total
from proofs.vc.theory import BOOL, INT, Term, below, bit, depth, every, function, unit
from proofs.vc.values import NUMBER, NUMBERS, Clauses, Record, Seq, Table, named_gates, unknown
from proofs.whole_clifford import CLIFFORD, UNMERGED
from proofs.whole_kinds import (
    FITS_REVERSAL,
    IDENTITY,
    IS_HADAMARD_FREE,
    Move,
    fits_reversal,
    has_no_hadamards,
    moves,
    moves_each_z,
)
from proofs.whole_phases import HADAMARD_FREE, OPERATOR
from proofs.whole_schedule import PHASES
from proofs.whole_signs import (
    CIRCUIT,
    SIGNED,
    TABLEAU,
    is_circuit_for,
    is_permutation,
    is_tableau,
    proof_of,
    qubits_of,
)
from proofs.whole_tail import IS_REVERSAL, REVERSAL_WITH_CZ
from proofs.whole_terms import each, itself
from refsynth.model import Circuit, Clifford
from refsynth.model.hadamard_free import HadamardFree
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford import line

_SOURCE, _GHOSTS = "tableau of", "ghosts of"
"""Fields of an operator, under names that no code can use."""
_IMAGE = "the ghost is the matrix times an input"
"""This clause defines a ghost function, which only one operator on a path can have."""

is_odd = function("is_odd_exponent", INT, BOOL)
"""The proof needs no law of it."""


def phased_entry(phases: Any, before: Move, after: Move, k: Term, j: Term) -> Term:
    """Entry j of row k in the tableau of a move, phases, and a move that is its own inverse."""
    n = phases.exponents.length
    a, b = before(k), after(j - n)
    has_z = If(a == b, is_odd(phases.exponents[a]), bit(phases.cz_rows[a], b))
    return If(k < n, If(j < n, j == after(a), has_z), j == n + after(before(k - n)))


def renamed(n: Term, wires: Seq, j: Term) -> Term:
    """The place of row or column j of a tableau, with qubit q on `wires[q]` if that is given."""

    def wire(qubit: Term) -> Term:
        return If(qubit < wires.length, wires[qubit], qubit)

    return If(j < n, wire(j), n + wire(j - n))


def _has_entries(n: Term, rows: Callable[[Term], Term], entry: Callable[..., Term]) -> Term:
    def at(k: Term, j: Term) -> tuple[Term, Term]:
        own = bit(rows(k), j)
        return Implies(below(2 * n, k), own == And(below(2 * n, j), entry(k, j))), own

    return every(at)


def _is_phased(rows: Callable[[Term], Term], phases: Any, before: Move, after: Move) -> Term:
    n = phases.exponents.length
    return _has_entries(n, rows, lambda k, j: phased_entry(phases, before, after, k, j))


def _new_tableau(frame: Frame, n: Term) -> Any:
    made = unknown(TABLEAU, "tableau")
    frame.path.assume(made.rows.length == 2 * n, *is_tableau(made).values())
    return made


def _to_clifford(frame: Frame, phases: Any) -> Any:
    made = _new_tableau(frame, PHASES.cast(phases).exponents.length)
    frame.path.assume(_is_phased(made.rows.__getitem__, phases, itself, itself))
    return made


def _restricted(frame: Frame, clifford: Any, wires: Any) -> Any:
    n, kept = qubits_of(TABLEAU.cast(clifford)), NUMBERS.cast(wires)
    frame.path.check(And(kept.length == n, is_permutation(kept)), "each wire is kept once")
    made = _new_tableau(frame, n)

    def entry(k: Term, j: Term) -> Term:
        return bit(clifford.rows[renamed(n, kept, k)], renamed(n, kept, j))

    frame.path.assume(_has_entries(n, made.rows.__getitem__, entry))
    return made


def _from_clifford(frame: Frame, clifford: Any) -> Any:
    rules, given, operator = proof_of(frame), TABLEAU.cast(clifford), unknown(OPERATOR, "operator")
    n, ghost, matrix = qubits_of(given), Scope(**HADAMARD_FREE.ghosts()), operator.matrix.rows
    frame.path.check(has_no_hadamards(given), "the operator is Hadamard-free")
    frame.path.assume(operator.matrix.num_columns == n)
    clauses = HADAMARD_FREE.requires(Scope(operator=operator, ghost=ghost))
    rules._assume({words: clause for words, clause in clauses.items() if words != _IMAGE})

    def if_it_moves(move: Move) -> Term:
        is_move = each(n, lambda k: matrix[k] == unit(move(k)), matrix.__getitem__)
        is_phased = _is_phased(given.rows.__getitem__, operator.phases, itself, move)
        return Implies(moves_each_z(given, move), And(is_move, is_phased))

    frame.path.assume(*map(if_it_moves, moves(n)))
    operator.content |= {_SOURCE: given, _GHOSTS: ghost}
    rules.results.append(operator)
    return operator


def _length(frame: Frame, value: Any) -> Term:
    is_circuit = isinstance(value, Record) and value.of is Circuit
    return BUILT_IN[len](frame.path, value.gates if is_circuit else value)


_ALGEBRA = (
    Assumed(
        (HadamardFree.from_clifford,),
        _from_clifford,
        "of a valid Hadamard-free tableau, `HadamardFree.from_clifford` gives well-formed phases,"
        " an invertible matrix and flips, and gates that act as those on every basis state have"
        " that tableau and its signs; if the tableau keeps or reverses the Zs, the matrix is that"
        " move, and the rows are those of the phases followed by it",
    ),
    Assumed(
        (PhasePolynomial.to_clifford,),
        _to_clifford,
        "phases keep each Z, and give X a Z on its own qubit if its exponent is odd and on each"
        " qubit that a CZ joins to it; `to_clifford` gives those rows, and gates that reverse every"
        " basis state and then give it the phases have those rows after the reversal's",
    ),
    Assumed(
        (Clifford.restricted,),
        _restricted,
        "`Clifford.restricted` to all wires renames qubit `wires[i]` to i in rows and columns",
    ),
    Assumed((len,), _length, "the length of a circuit is the number of its gates"),
)


def _operators(v: Any) -> list[int]:
    """The places in `results` of what `from_clifford` has returned."""
    return [k for k, made in enumerate(v.results) if getattr(made, "of", None) is HadamardFree]


def _last_operator(v: Any) -> Any:
    return v.results[_operators(v)[-1]]


def _operator_ghosts(v: Any) -> dict[str, Any]:
    return dict(vars(getattr(_last_operator(v), _GHOSTS)))


def _phase_ghosts(v: Any) -> dict[str, Any]:
    return {"bits": _operator_ghosts(v)["input"], "phase": _operator_ghosts(v)["phase"]}


def _image(v: Any) -> list[Instance]:
    given = Scope(operator=_last_operator(v), ghost=Scope(**_operator_ghosts(v)))
    return [Instance(HADAMARD_FREE.requires(given)[_IMAGE])]


def _all_of(clauses: Clauses) -> Term:
    return And(*(x.consequence() if isinstance(x, Total) else x for x in clauses.values()))


def _from_states_to_rows(v: Any) -> list[Term | Instance]:
    """What `_ALGEBRA` assumes of gates, for those that were made from the last operator."""
    if not (places := _operators(v)) or places[-1] + 1 == len(v.results):
        return []
    operator, circuit = v.results[places[-1] : places[-1] + 2]
    source, own = getattr(operator, _SOURCE), named_gates(circuit.gates)
    n = qubits_of(source)
    if len(places) == 1:
        given = Scope(operator=operator, ghost=Scope(**_operator_ghosts(v)), result=circuit)
        has_rows = _all_of(is_circuit_for(circuit, source, source.rows.__getitem__))
        return [Instance(Implies(_all_of(HADAMARD_FREE.ensures(given)), has_rows))]
    given = Scope(phases=operator.phases, ghost=Scope(**_phase_ghosts(v)), result=circuit)
    first, reversal = v.results[places[0]], moves(n)[1]
    backwards = Seq(Table(n, reversal))

    def image(k: Term) -> Term:
        return conjugated(n, own, unit(k))

    has_rows = _is_phased(image, operator.phases, reversal, itself)
    return [
        Instance(Implies(_all_of(REVERSAL_WITH_CZ.ensures(given)), has_rows)),
        moves_each_z(source, itself),
        _is_phased(source.rows.__getitem__, first.phases, reversal, reversal),
        _has_entries(n, image, lambda k, j: bit(source.rows[renamed(n, backwards, k)], j)),
        _is_phased(image, first.phases, itself, reversal),
        Implies(And(n > 0, moves_each_z(v.old.target, itself)), bit(first.matrix.rows[0], 0)),
    ]


def by_kind(target: Any, allow_permutation: Term, *claims: Term) -> Clauses:
    """One claim each for phases with a reversal, other Hadamard-free targets, and the rest."""
    fits, is_free = fits_reversal(target, allow_permutation), has_no_hadamards(target)
    kinds = {
        "phases with a reversal": fits,
        "another Hadamard-free target": And(is_free, Not(fits)),
        "a target with Hadamards": Not(is_free),
    }
    return {
        f"the depth is right for {words}": Implies(kind, claim)
        for (words, kind), claim in zip(kinds.items(), claims, strict=True)
    }


def implements(circuit: Any, target: Any, allow_permutation: Term) -> Clauses:
    """All that the method promises on a line."""
    n, own, outputs = qubits_of(target), named_gates(circuit.gates), circuit.outputs.wires
    layers = depth(own)

    def has_entry(k: Term, j: Term) -> tuple[Term, Term]:
        made, wanted = conjugated(n, own, unit(k)), bit(target.rows[k], j)
        return Implies(below(2 * n, k, j), bit(made, renamed(n, outputs, j)) == wanted), wanted

    def has_sign(k: Term) -> Term:
        return negates(n, own, unit(k)) == bit(target.signs, k)

    depths = (layers <= 2 * n + 2, layers <= 5 * n, UNMERGED.formula(n, layers))
    return {
        "the circuit is on the line": And(circuit.num_qubits == n, fits_line(own, n)),
        "outputs are declared only if allowed": Implies(
            allow_permutation == 0, outputs.length == 0
        ),
        "each generator has its image, on the declared outputs": every(has_entry),
        "each has its sign": each(2 * n, has_sign, unit),
        **by_kind(target, allow_permutation, *depths),
    }


ON_LINE = Contract(
    line.synthesize_on_line,
    "synthesize_on_line gives any target in the depth of its kind, and permutes only if allowed",
    {"target": TABLEAU, "allow_permutation": NUMBER, "observer": OBSERVER},
    CIRCUIT,
    requires=lambda v: is_tableau(v.target),
    laws=lambda _: [every(clifford_terms.LINE_LAWS[0])],
    ensures=lambda v: implements(v.result, v.target, v.allow_permutation),
    hints=_from_states_to_rows,
    unreached=(),
    calls=[
        Call(FITS_REVERSAL),
        Call(IS_HADAMARD_FREE),
        Call(IS_REVERSAL),
        Call(REVERSAL_WITH_CZ, _phase_ghosts),
        Call(SIGNED),
        Call(HADAMARD_FREE, _operator_ghosts, _image),
        Call(CLIFFORD, lambda _: CLIFFORD.ghosts()),
        *_ALGEBRA,
        IDENTITY,
        OBSERVERS,
    ],
    control=("is_reversal(operator.matrix)", "is_reversal(operator.matrix) or n > 700"),
)
