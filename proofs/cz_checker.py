"""The check of the CZ basis takes the rank of the right vectors, for every n.

elimination.py shows that it finds that rank.
"""

from functools import partial
from typing import Any

import z3

from proofs.claim import Claim, prove
from proofs.loops import Loop, broken, with_names
from proofs.statements import Index, i, j
from proofs.symbolic import Number, Row, given, on_every_path, rows, term
from refsynth.check import cz_basis

control, target, k = z3.Ints("control target k")


def phase_is_a_cz_on_each_pair(weight: int) -> None:
    """By induction over its qubits: modulo 4, a parity is its ones and twice their pairs."""
    ones, pairs = z3.Ints("ones pairs")
    prove(
        ((ones + 1) % 2 - (ones + 1) - weight * (pairs + ones)) % 4 == 0,
        (ones % 2 - ones - weight * pairs) % 4 == 0,
    )


def each_parity_is_noted() -> z3.BoolRef:
    """A CNOT makes one new parity, on its target."""
    state, old, noted = rows("parity"), rows("parity"), list[Row]()
    parities = type("Parities", (), {"add": noted.append})
    Loop(cz_basis.cz_span, 0).step(
        rows=state, parities=parities, control=Number(control), target=Number(target)
    )
    (parity,) = noted
    new = z3.Xor(old.at(control).bit(j), old.at(target).bit(j))
    return z3.And(
        parity.bit(j) == new, state.at(i).bit(j) == z3.If(i == target, new, old.at(i).bit(j))
    )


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
    parity = _Parity(rows("parity")[0].bit)
    members = {id(parity): [Number(j)]}
    (part,) = with_names(cz_basis._pairs_within, sum=list, set_bits=lambda row: members[id(row)])(
        parity
    )
    is_pair = part.bit(_place(j) + i) == z3.And(i >= 0, i < j, parity.bit(i))
    follows = z3.And(_place(term(0)) == 0, _place(j + 1) == _place(j) + j)
    return z3.And(is_pair, parity.modulus.bit(k) == (k == j), follows)


_noted = partial(on_every_path, each_parity_is_noted)
_vector = partial(on_every_path, vector_holds_the_pairs)

CLAIMS = (
    Claim(
        "S on a parity is S on its qubits and a CZ on each pair of them",
        "all n",
        partial(phase_is_a_cz_on_each_pair, 2),
        partial(phase_is_a_cz_on_each_pair, 0),
    ),
    Claim(
        "The check of the CZ basis notes the parity that each CNOT makes",
        "all n",
        _noted,
        broken(_noted, cz_basis.cz_span, "add(rows[target])", "add(rows[control])"),
    ),
    Claim(
        "Its vector for a parity has one place for each pair, and a 1 for those in the parity",
        "all n",
        _vector,
        broken(_vector, cz_basis._place, "(j - 1)", "(j - 2)"),
    ),
)
