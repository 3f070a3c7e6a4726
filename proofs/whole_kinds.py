"""The tests by which `maslov-yang` tells the kinds of target apart are exact, for every n."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from z3 import And, Implies, Or

from proofs.vc.contract import Assumed, Call, Contract
from proofs.vc.induction import Instance
from proofs.vc.interpreter import Frame
from proofs.vc.lemmas import wherever
from proofs.vc.library import MATRICES, MATRIX
from proofs.vc.theory import (
    ZERO,
    Term,
    below,
    bit,
    equal_if_bits_are,
    every,
    meet,
    ones,
    unit,
)
from proofs.vc.values import NUMBER, Clauses, Record, Seq, Table, number, unknown
from proofs.whole_signs import TABLEAU, are_equal, is_tableau, qubits_of
from proofs.whole_tail import IS_REVERSAL
from proofs.whole_terms import each, itself
from refsynth.gf2 import BitMatrix
from refsynth.model.hadamard_free import is_hadamard_free
from refsynth.synth.clifford import line

Move: TypeAlias = Callable[[Term], Term]
"""The wire to which each qubit goes."""


def moves(n: Term) -> tuple[Move, Move]:
    """The identity and the reversal."""
    return itself, lambda qubit: n - 1 - qubit


def _images_of_z(tableau: Any, holds: Callable[[Term, Term, Term], Term]) -> Term:
    """`holds` takes a qubit, a column, and the entry there of the image of Z on that qubit."""
    n = qubits_of(tableau)

    def at(k: Term, j: Term) -> tuple[Term, Term]:
        entry = bit(tableau.rows[k], j)
        return Implies(below(n, k - n), holds(k - n, j, entry)), entry

    return every(at)


def has_no_hadamards(tableau: Any) -> Term:
    """Every Z goes to a string of Zs."""
    return _images_of_z(tableau, lambda _, j, entry: Implies(entry, j >= qubits_of(tableau)))


def moves_each_z(tableau: Any, move: Move) -> Term:
    """Z on each qubit goes to Z on the wire that `move` gives."""
    n = qubits_of(tableau)
    return _images_of_z(tableau, lambda qubit, j, entry: entry == (j == n + move(qubit)))


def fits_reversal(target: Any, allow_permutation: Term) -> Term:
    keeps, reverses = (moves_each_z(target, move) for move in moves(qubits_of(target)))
    return Or(reverses, And(allow_permutation != 0, keeps))


def _answers(result: Term, question: Term) -> Clauses:
    return {
        "a yes is right": Implies(result != 0, question),
        "so is a no": Implies(question, result != 0),
    }


def _x_parts(v: Any) -> list[Term | Instance]:
    found, n, rows = v.aggregates[-1], qubits_of(v.old.clifford), v.old.clifford.rows

    def is_kept(k: Term, j: Term) -> tuple[Term, Term]:
        entry = bit(rows[k], j)
        return bit(meet(rows[k], ones(n)), j) == And(entry, j < n), entry

    return [
        wherever(lambda k: (found.at(k - n), rows[k])),
        every(is_kept),
        Instance(equal_if_bits_are(meet(rows[n + found.witness], ones(n)), ZERO)),
    ]


IS_HADAMARD_FREE = Contract(
    is_hadamard_free,
    "is_hadamard_free accepts just the tableaux in which every Z goes to a string of Zs",
    {"clifford": TABLEAU},
    NUMBER,
    requires=lambda v: is_tableau(v.clifford),
    ensures=lambda v: _answers(v.result, has_no_hadamards(v.clifford)),
    hints=_x_parts,
    control=("rows[n:]", "rows[n : n + 400]"),
)


def _named_matrix(frame: Frame, rows: Any) -> Any:
    """As `MATRICES`, with a name for the rows, on which a solver can match."""
    given, named = MATRICES.model(frame, rows), unknown(MATRIX, "matrix")
    frame.path.assume(named.num_columns == given.num_columns, are_equal(named.rows, given.rows))
    return named


def _identity(frame: Frame, n: Any) -> Record:
    frame.path.check(number(n) >= 0, "the size is not negative")
    return Record(BitMatrix, rows=Seq(Table(number(n), unit)), num_columns=number(n))


IDENTITY = Assumed((BitMatrix.identity,), _identity, "`BitMatrix.identity` is the identity")


def _z_parts(v: Any) -> list[Term | Instance]:
    if "z_images" not in vars(v):
        return []
    target, parts = v.old.target, v.z_images.rows
    n = qubits_of(target)

    def by_bits(move: Move, k: Term) -> tuple[Term, Term]:
        return equal_if_bits_are(parts[k], unit(move(k))), parts[k]

    def is_unit(move: Move, k: Term) -> Term:
        return parts[k] == unit(move(k))

    return [
        _images_of_z(target, lambda qubit, j, entry: entry == bit(parts[qubit], j - n)),
        *(Instance(every(partial(by_bits, move))) for move in moves(n)),
        *(
            Implies(moves_each_z(target, move), each(n, partial(is_unit, move), parts.__getitem__))
            for move in moves(n)
        ),
    ]


FITS_REVERSAL = Contract(
    line._fits_reversal,
    "_fits_reversal accepts just phases with a reversal, and bare phases if outputs may move",
    {"target": TABLEAU, "allow_permutation": NUMBER},
    NUMBER,
    requires=lambda v: is_tableau(v.target),
    ensures=lambda v: _answers(v.result, fits_reversal(v.target, v.allow_permutation)),
    hints=_z_parts,
    calls=[
        Call(IS_HADAMARD_FREE),
        Call(IS_REVERSAL),
        MATRICES._replace(model=_named_matrix),
        IDENTITY,
    ],
    control=("(allow_permutation and", "((allow_permutation or n > 700) and"),
)
