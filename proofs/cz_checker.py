"""The check of the CZ basis takes the rank of the right vectors, for every n.

elimination.py shows that it finds that rank.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import z3

from proofs.claim import Claim
from proofs.links import Statement, joining
from proofs.loops import Loop, broken, with_names
from proofs.statements import Index, i, j
from proofs.symbolic import Number, Row, assume, given, on_every_path, rows, term
from proofs.vc.induction import Fact, induction
from proofs.vc.theory import BOOL, INT, function
from refsynth.check import cz_basis

control, target, k = z3.Ints("control target k")


_pairs = function("pairs among", INT, INT)
_noted, _vector = function("noted parity", INT, BOOL), function("its vector", INT, BOOL)
_place_of = function("place of qubit", INT, INT)


def _made(column: Index) -> z3.BoolRef:
    """The parity that the CNOT leaves on its target."""
    old = rows("parity")
    return z3.Xor(old.at(control).bit(column), old.at(target).bit(column))


def _holds_the_pairs(parity: Callable[[Index], z3.BoolRef], i: Index, j: Index) -> z3.BoolRef:
    follows = z3.And(_place_of(0) == 0, _place_of(j + 1) == _place_of(j) + j)
    is_pair = z3.Implies(z3.And(i >= 0, i < j, parity(j)), _vector(_place_of(j) + i) == parity(i))
    return z3.Implies(j >= 0, z3.And(follows, is_pair))


PHASE = Statement(
    "modulo 4, a parity is its ones and twice their pairs, so S on it is a CZ on each pair",
    lambda m: z3.Implies(m >= 0, (m % 2 - m - 2 * _pairs(m)) % 4 == 0),
)
NOTED = Statement("the parity that a CNOT makes is noted", lambda j: _noted(j) == _made(j))
VECTOR = Statement(
    "a parity's vector has a place for each pair, where each of its qubits puts the earlier ones",
    lambda i, j: _holds_the_pairs(_noted, i, j),
)
CZS = Statement(
    "the check of the CZ basis has, for each CNOT, the vector of the pairs in its parity",
    lambda i, j: _holds_the_pairs(_made, i, j),
)


def phase_is_a_cz_on_each_pair(step: int) -> None:
    """One more 1 makes a pair with each of the others."""
    pairs = Fact(lambda m: z3.And(_pairs(0) == 0, _pairs(m + 1) == _pairs(m) + step * m))
    holds = induction(PHASE.formula, lambda earlier, m: [earlier(m - 1), pairs(m - 1)])
    PHASE.follows_from(holds(z3.Int("m")))


def each_parity_is_noted() -> z3.BoolRef:
    """A CNOT makes one new parity, on its target."""
    state, old, noted = rows("parity"), rows("parity"), list[Row]()
    parities = type("Parities", (), {"add": noted.append})
    Loop(cz_basis.cz_span, 0).step(
        rows=state, parities=parities, control=Number(control), target=Number(target)
    )
    (parity,) = noted
    assume(_noted(j) == parity.bit(j))
    is_updated = state.at(i).bit(j) == z3.If(i == target, _made(j), old.at(i).bit(j))
    return z3.And(NOTED.conclusion(), is_updated)


def _place(column: Index) -> Index:
    shipped: Any = cz_basis._place
    return term(shipped(Number(column)))


class _Parity(Row):
    def __mod__(self, modulus: Row) -> Row:
        """`vector_holds_the_pairs` shows that the modulus is 2 to the power j."""
        self.modulus = modulus
        return Row(lambda column: z3.And(column < j, self.bit(column)))


def vector_holds_the_pairs() -> z3.BoolRef:
    """Qubit j of the parity gives its pairs with those before it, in the j places from `_place(j)`.
    The places of one qubit follow those of the last, so the sum has no carry and no gap."""
    given(j >= 0)
    parity = _Parity(_noted)
    members = {id(parity): [Number(j)]}
    (part,) = with_names(cz_basis._pairs_within, sum=list, set_bits=lambda row: members[id(row)])(
        parity
    )
    is_pair = part.bit(_place(j) + i) == z3.And(i >= 0, i < j, parity.bit(i))
    assume(*(_place_of(column) == _place(column) for column in (term(0), j, j + 1)))
    assume(
        z3.Implies(
            z3.And(i >= 0, i < j, _noted(j)), _vector(_place(j) + i) == part.bit(_place(j) + i)
        )
    )
    return z3.And(is_pair, parity.modulus.bit(k) == (k == j), VECTOR.conclusion())


def vectors_are_the_czs() -> None:
    CZS.follows_from(VECTOR(), NOTED(i), NOTED(j))


_notes = partial(on_every_path, each_parity_is_noted)
_places = partial(on_every_path, vector_holds_the_pairs)

CLAIMS = (
    Claim(
        "S on a parity is S on its qubits and a CZ on each pair of them",
        "all n",
        partial(phase_is_a_cz_on_each_pair, 1),
        partial(phase_is_a_cz_on_each_pair, 0),
    ),
    Claim(
        "The check of the CZ basis notes the parity that each CNOT makes",
        "all n",
        _notes,
        broken(_notes, cz_basis.cz_span, "add(rows[target])", "add(rows[control])"),
    ),
    Claim(
        "Its vector for a parity has one place for each pair, and a 1 for those in the parity",
        "all n",
        _places,
        broken(_places, cz_basis._place, "(j - 1)", "(j - 2)"),
    ),
    joining("So it has the vector of each CNOT's parity", vectors_are_the_czs),
)
