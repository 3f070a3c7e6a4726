"""Gates after a tableau, and the Paulis that set a circuit's signs, for every n."""

from collections.abc import Callable, Sequence
from typing import Any

from z3 import And, If, Implies

from proofs import clifford_terms
from proofs.claim import NotModelledError
from proofs.clifford_terms import conjugated, fits_line, negates
from proofs.vc import operations
from proofs.vc.contract import Assumed, Contract, Invariant
from proofs.vc.induction import Instance
from proofs.vc.interpreter import Frame
from proofs.vc.theory import (
    ROW,
    ZERO,
    Term,
    below,
    bit,
    bit_length,
    depth,
    equal_if_bits_are,
    every,
    fresh,
    unit,
)
from proofs.vc.values import (
    BITS,
    NAMED_GATES,
    NUMBER,
    NUMBERS,
    ROWS,
    Clauses,
    Ops,
    Record,
    Seq,
    Shape,
    Table,
    list_of,
    named_gates,
    number,
    record_of,
    row,
    unknown,
)
from proofs.whole_terms import each, fits
from refsynth.gf2.rows import transpose_rows
from refsynth.model import Circuit, Clifford
from refsynth.model.pauli import conjugate_columns
from refsynth.synth.clifford.gates import followed_by, signed

_IMAGES = list_of(BITS, "fixed")
TABLEAU = record_of(Clifford, rows=_IMAGES, signs=BITS)


def _outputs(value: Any) -> Record:
    if isinstance(value, Record) and value.of is Sequence:
        return value
    wires = NUMBERS.cast(() if value is None else value)
    return Record(Sequence, is_given=number(wires.length > 0), wires=wires)


OUTPUTS = Shape(lambda name: _outputs(NUMBERS.make(name)), _outputs)
"""The declared `wires` of the outputs. None is as no wires, and code may not tell the two apart."""
_CIRCUIT = record_of(Circuit, num_qubits=NUMBER, gates=NAMED_GATES, outputs=OUTPUTS)


def _with_outputs(value: Any) -> Any:
    """The models of `Circuit` in vc/library.py take no outputs, so their circuits declare none."""
    if isinstance(value, Record):
        value = Record(value.of, **{"outputs": None} | value.content)
    return _CIRCUIT.cast(value)


CIRCUIT = _CIRCUIT._replace(cast=_with_outputs)


def proof_of(frame: Frame) -> Any:
    """The proof that is under way, with its `ghost`, `old` and `results`."""
    return frame.rules


def qubits_of(tableau: Any) -> Term:
    return tableau.rows.length / 2


def is_tableau(tableau: Any) -> Clauses:
    return {"the tableau has 2n rows of 2n bits": fits(tableau.rows, 2 * qubits_of(tableau))}


def is_permutation(wires: Seq) -> Term:
    """A `range` has only arithmetic to match on, which never ends, so `unit` is the trigger."""
    count = wires.length

    def differ(a: Term, b: Term) -> tuple[Term, ...]:
        return Implies(And(below(count, a, b), a != b), wires[a] != wires[b]), unit(a), unit(b)

    return And(count >= 0, each(count, lambda a: below(count, wires[a]), unit), every(differ))


def are_equal(first: Seq, second: Seq) -> Term:
    return And(first.length == second.length, each(first.length, lambda k: first[k] == second[k]))


def _can_be_declared(outputs: Any, n: Term) -> Term:
    return And(outputs.wires.length <= n, is_permutation(outputs.wires))


def _identity(n: Term) -> Record:
    return Record(Clifford, rows=Seq(Table(2 * number(n), unit)), signs=ZERO)


def _transposed(frame: Frame, rows: Any, width: Any) -> Any:
    old, new = _IMAGES.cast(operations.read(rows)), unknown(ROWS, "columns")
    frame.path.check(And(width >= 0, old.length == width), "what is transposed is square")
    frame.path.check(each(width, lambda k: bit_length(old[k]) <= width), "its rows fit")

    def entry(j: Term, k: Term) -> tuple[Term, Term]:
        is_one = And(below(width, k), bit(old[k], j))
        return Implies(below(width, j), bit(new[j], k) == is_one), bit(new[j], k)

    frame.path.assume(new.length == width, every(entry))
    return new


def _conjugation(strings_of: Callable[[Any], Seq]) -> Assumed:
    """`strings_of` picks, from the caller's arguments, the strings that the columns must hold."""

    def hold(xs: Seq, zs: Seq, n: Term, string: Callable[[Term], Term]) -> list[Term]:
        def half(columns: Seq, offset: Term) -> Term:
            def entry(q: Term, k: Term) -> tuple[Term, Term]:
                is_one = And(below(2 * n, k), bit(string(k), offset + q))
                return Implies(below(n, q), bit(columns[q], k) == is_one), bit(columns[q], k)

            return And(columns.length == n, every(entry))

        return [half(xs, 0), half(zs, n)]

    def model(frame: Frame, xs: Any, zs: Any, gates: Any) -> Term:
        rules = proof_of(frame)
        strings, own = strings_of(rules.old), named_gates(operations.read(gates))
        n, signs = strings.length / 2, fresh("signs", ROW)
        if xs is zs or {xs.kind, zs.kind} != {"list"}:
            raise NotModelledError("columns that are shared or immutable")
        frame.path.check(fits_line(own, n), "the gates are on the line")
        for clause in hold(ROWS.cast(xs), ROWS.cast(zs), n, strings.__getitem__):
            frame.path.check(clause, "the columns hold the strings")
        for columns in (xs, zs):
            rules.allow_write(columns)
            columns.content = unknown(ROWS, "columns").content
        frame.path.assume(
            *hold(xs, zs, n, lambda k: conjugated(n, own, strings[k])),
            each(2 * n, lambda k: bit_length(conjugated(n, own, strings[k])) <= 2 * n),
            every(
                lambda k: (
                    bit(signs, k) == And(below(2 * n, k), negates(n, own, strings[k])),
                    bit(signs, k),
                )
            ),
        )
        return signs

    words = "`conjugate_columns` gives the images of Pauli strings under gates, with their signs"
    return Assumed((conjugate_columns,), model, words)


def _circuit(frame: Frame, num_qubits: Any, gates: Any, outputs: Any = None) -> Record:
    kept, ends = named_gates(operations.read(gates)), OUTPUTS.cast(outputs)
    frame.path.check(_can_be_declared(ends, number(num_qubits)), "the outputs are a permutation")
    frame.path.check(fits_line(kept, number(num_qubits)), "the gates are on the line")
    return Record(Circuit, num_qubits=num_qubits, gates=Seq(Ops(kept)), outputs=ends)


CIRCUITS = Assumed((Circuit,), _circuit, "`Circuit` holds the gates and outputs that it is given")
_WORDS = "`Clifford`, `Clifford.identity` and `transpose_rows` hold, make and transpose rows"
TABLEAUX = (
    Assumed((Clifford.identity,), lambda _, n: _identity(n), _WORDS),
    Assumed((transpose_rows,), _transposed, _WORDS),
    Assumed(
        (Clifford,),
        lambda _, rows, signs: Record(Clifford, rows=_IMAGES.cast(rows), signs=row(signs)),
        _WORDS,
    ),
)


def _is_followed(v: Any) -> Clauses:
    n, own = qubits_of(v.clifford), named_gates(v.gates)
    return {
        "the size stays": v.result.rows.length == 2 * n,
        **is_tableau(v.result),
        "each row has passed the gates": each(
            2 * n,
            lambda k: v.result.rows[k] == conjugated(n, own, v.clifford.rows[k]),
            v.result.rows.__getitem__,
        ),
        "so has its sign": each(
            2 * n,
            lambda k: (
                bit(v.result.signs, k)
                == (bit(v.clifford.signs, k) != negates(n, own, v.clifford.rows[k]))
            ),
        ),
    }


def _rows_by_their_bits(v: Any) -> list[Instance]:
    n, own, rows = qubits_of(v.clifford), named_gates(v.gates), v.result.rows

    def is_image(k: Term) -> tuple[Term, Term]:
        return equal_if_bits_are(rows[k], conjugated(n, own, v.clifford.rows[k])), rows[k]

    return [Instance(every(is_image))]


FOLLOWED_BY = Contract(
    followed_by,
    "followed_by passes each row of a tableau through the gates",
    {"clifford": TABLEAU, "gates": NAMED_GATES},
    TABLEAU,
    requires=lambda v: {
        **is_tableau(v.clifford),
        "the gates are on the line": fits_line(named_gates(v.gates), qubits_of(v.clifford)),
    },
    ensures=_is_followed,
    hints=_rows_by_their_bits,
    calls=[_conjugation(lambda old: old.clifford.rows), *TABLEAUX],
    control=("xs, zs, gates)", "xs, zs, gates[:40000])"),
)


def _paulis_so_far(v: Any) -> Clauses:
    paulis, done, n = named_gates(v.collected), v.steps[0], v.n

    def acts(k: Term) -> Term:
        is_mended = And(If(k < n, k, k - n) < done, bit(v.wrong, k))
        stays = conjugated(n, paulis, unit(k)) == unit(k)
        return And(stays, negates(n, paulis, unit(k)) == is_mended)

    return {
        "the gates are on the line, and take no layer": And(
            fits_line(paulis, n), depth(paulis) <= 0
        ),
        "they mend the signs of their qubits": each(2 * n, acts, unit),
    }


def is_circuit_for(circuit: Any, target: Any, image: Callable[[Term], Term]) -> Clauses:
    """It takes generator k to `image(k)`, with the target's sign."""
    n, own = qubits_of(target), named_gates(circuit.gates)

    def acts(k: Term) -> Term:
        has_sign = negates(n, own, unit(k)) == bit(target.signs, k)
        return And(conjugated(n, own, unit(k)) == image(k), has_sign)

    return {
        "the circuit is on the line": And(circuit.num_qubits == n, fits_line(own, n)),
        "each generator has its image and its sign": each(2 * n, acts, unit),
    }


SIGNED = Contract(
    signed,
    "signed gives the gates the target's signs and their outputs, and changes nothing else",
    {"gates": NAMED_GATES, "target": TABLEAU, "outputs": OUTPUTS},
    CIRCUIT,
    requires=lambda v: {
        **is_tableau(v.target),
        "the gates are on the line": fits_line(named_gates(v.gates), qubits_of(v.target)),
        "the outputs are a permutation": _can_be_declared(v.outputs, qubits_of(v.target)),
    },
    laws=lambda _: clifford_terms.LAWS,
    ensures=lambda v: {
        **is_circuit_for(
            v.result,
            v.target,
            lambda k: conjugated(qubits_of(v.target), named_gates(v.gates), unit(k)),
        ),
        "the outputs are declared": are_equal(v.result.outputs.wires, v.outputs.wires),
        "the depth stays": depth(named_gates(v.result.gates)) <= depth(named_gates(v.gates)),
    },
    unrolls=True,
    loops=[Invariant(_paulis_so_far, {"collected": NAMED_GATES})],
    calls=[_conjugation(lambda old: _identity(qubits_of(old.target)).rows), *TABLEAUX, CIRCUITS],
    control=("for qubit in range(n)", "for qubit in range(min(n, 200))"),
)
