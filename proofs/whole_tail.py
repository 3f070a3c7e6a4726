"""Contracts for the small functions around the reversal that ends a Clifford circuit on a line."""

from z3 import And, If, Implies, Or

from proofs.vc.contract import Contract, claims_of
from proofs.vc.library import MATRIX
from proofs.vc.theory import Term, most, unit
from proofs.vc.values import NUMBER, PAIR, Clauses, list_of
from proofs.whole_terms import each, is_square
from refsynth.synth.clifford.cz_line import is_reversal
from refsynth.synth.line.fixed import reversal_round


def _figure_8(v: Term) -> Clauses:
    """First the edges of one parity and then the others, so the round takes two layers."""
    first = (v.n - v.parity % 2) / 2

    def is_gate(k: Term) -> Term:
        control, target = v.result[k]
        edge = If(k < first, v.parity % 2 + 2 * k, (v.parity + 1) % 2 + 2 * (k - first))
        joins = And(control + target == 2 * edge + 1, Or(control == edge, target == edge))
        return And(joins, (control + v.parity + v.number) % 2 == 0)

    return {
        "there is a gate for each edge": v.result.length == most(v.n - 1, 0),
        "every second wire goes into its neighbours": each(v.n - 1, is_gate),
    }


def _is_exact(v: Term) -> Clauses:
    n, rows = v.matrix.num_columns, v.matrix.rows
    reverses = each(n, lambda i: rows[i] == unit(n - 1 - i))
    return {
        "a yes is right": Implies(v.result != 0, reverses),
        "so is a no": Implies(reverses, v.result != 0),
    }


CLAIMS = claims_of(
    Contract(
        reversal_round,
        "reversal_round is a round of Figure 8 of Kutin, Moulton and Smithline",
        {"n": NUMBER, "number": NUMBER, "parity": NUMBER},
        list_of(PAIR),
        requires=lambda v: {"n is not negative": v.n >= 0},
        ensures=_figure_8,
        control=("range(parity % 2, n - 1, 2)", "range(parity % 2, min(n - 1, 90), 2)"),
    ),
    Contract(
        is_reversal,
        "is_reversal accepts the reversal and no other matrix",
        {"matrix": MATRIX},
        NUMBER,
        requires=lambda v: {"the matrix is square": is_square(v.matrix)},
        ensures=_is_exact,
        control=("reversed(range(matrix.num_qubits))", "range(matrix.num_qubits)"),
    ),
)
