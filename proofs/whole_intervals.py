"""`interval_exponents` writes any phases as exponents on the parities of intervals, for every n.

Fix the bits of the qubits. The sum that the loops keep is that of the target's terms that are still
to come, and of the exponents of those intervals whose parity is 1.
"""

from collections.abc import Callable
from typing import Any

from z3 import And, If, Implies

from proofs.pair_dicts import DICTS, PAIR_DICT
from proofs.reversal_labels import PREFIX, prefix
from proofs.vc.contract import Assumed, Contract, Invariant
from proofs.vc.interpreter import Frame
from proofs.vc.sums import Cell, Total
from proofs.vc.theory import INT, ROW, Term, below, bit, every, fresh, function, modulo_4
from proofs.vc.values import (
    GRID,
    PAIR,
    Clauses,
    list_of,
    unknown,
)
from proofs.whole_schedule import PHASES, is_polynomial
from proofs.whole_terms import each
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford.cz_line import interval_exponents

_place = function("place_of_cz", INT, INT, INT)


def _czs(frame: Frame, phases: Any) -> Any:
    pairs, n, cz = unknown(list_of(PAIR), "czs"), phases.cz_rows.length, phases.cz_rows

    def is_cz(a: Term, b: Term) -> Term:
        return And(below(n, a, b), a < b, bit(cz[a], b))

    def is_listed(a: Term, b: Term) -> tuple[Term, Term]:
        (x, y), k = pairs[_place(a, b)], _place(a, b)
        return Implies(is_cz(a, b), And(below(pairs.length, k), x == a, y == b)), k

    frame.path.define_once(_place)
    frame.path.assume(
        pairs.length >= 0,
        each(pairs.length, lambda k: And(is_cz(*pairs[k]), _place(*pairs[k]) == k)),
        every(is_listed),
    )
    return pairs


_CZS = Assumed((PhasePolynomial.czs,), _czs, "`PhasePolynomial.czs` lists each CZ once")


def is_odd(n: Term, x: Term, a: Term, b: Term) -> Term:
    """The qubits from a to b - 1 are an interval, on which x has the parity 1."""
    return And(below(n + 1, a, b), a < b, prefix(a, x) != prefix(b, x))


def weighed(exponents: Any, n: Term, x: Term) -> Callable[[Term, Term], Term]:
    """What the exponent of the interval from a to b - 1 adds to the phase of x."""
    has, at = exponents.content.values()
    return lambda a, b: If(And(is_odd(n, x, a, b), has(b, b - a)), at(b, b - a), 0)


def each_key(exponents: Any, n: Term, holds: Callable[[Term, Term], Term]) -> Term:
    """Each key is an interval for whose ends this holds, and has an exponent below 4."""
    has, at = exponents.content.values()

    def is_right(b: Term, length: Term) -> tuple[Term, Term]:
        is_interval = And(length >= 1, length <= b, b <= n, below(4, at(b, length)))
        return Implies(has(b, length), And(is_interval, holds(b - length, b))), has(b, length)

    return every(is_right)


def phase_ghosts() -> dict[str, Any]:
    """Any bits on the qubits where the phases act, and the power of i that those give them."""
    return {"bits": fresh("bits", ROW), "phase": fresh("phase", INT)}


def are_phases(phases: Any, ghost: Any) -> Clauses:
    return is_polynomial(phases, lambda a: bit(ghost.bits, a), ghost.phase)


def _so_far(v: Any, exponents_done: Term, czs_done: Term | None, *cells: Cell) -> Clauses:
    n, x, table = v.n, v.ghost.bits, v.table

    def entry(a: Term, b: Term) -> Term:
        is_left = czs_done is None or _place(a, b) >= czs_done
        cz = If(And(a < b, bit(v.phases.cz_rows[a], b), is_left), 2, 0)
        own = If(a == b, If(a >= exponents_done, v.phases.exponents[a], 0), cz)
        term = If(And(below(n, a, b), bit(x, a), bit(x, b)), own, 0)
        return term + If(is_odd(n, x, a, b), table[a][b], 0)

    return {
        "the table is square": And(
            table.length == n + 1, each(n + 1, lambda a: table[a].length == n + 1)
        ),
        "the phase stays": Total(entry, v.ghost.phase, cells),
    }


def _in_exponents(v: Any) -> Clauses:
    i = v.steps[0]
    return _so_far(v, i, None, (i - 1, i - 1), (i - 1, i)) | {
        "the later rows are zero": every(
            lambda a, b: Implies(And(below(v.n + 1, a, b), a >= i), v.table[a][b] == 0)
        )
    }


def _in_czs(v: Any) -> Clauses:
    cells = [(v.i + a, v.j + b) for a in (0, 1) for b in (0, 1)] if "j" in vars(v) else []
    return _so_far(v, v.n, v.steps[0], *cells)


def _collected(v: Any, length_left: Callable[[Term], Term]) -> Clauses:
    (has, at), end = v.collected.content.values(), v.steps[0]

    def is_copied(b: Term, length: Term) -> tuple[Term, Term]:
        is_done = And(length >= 1, length <= b, b <= end, length > length_left(b))
        same = modulo_4(at(b, length)) == modulo_4(v.table[b - length][b])
        is_right = And(has(b, length) == is_done, Implies(is_done, same))
        return And(is_right, Implies(is_done, below(4, at(b, length)))), has(b, length)

    return {"the intervals so far have their exponents": every(is_copied)}


INTERVALS = Contract(
    interval_exponents,
    "interval_exponents writes any phases as exponents on the parities of intervals",
    {"phases": PHASES},
    PAIR_DICT,
    ghosts=phase_ghosts,
    requires=lambda v: are_phases(v.phases, v.ghost),
    ensures=lambda v: {
        "the keys are intervals": each_key(
            v.result, n := v.phases.exponents.length, lambda *_: True
        ),
        "they give the phase": Total(weighed(v.result, n, v.ghost.bits), v.ghost.phase),
    },
    unrolls=True,
    loops=[
        Invariant(_in_exponents, {"table": GRID}, hints=lambda v: [PREFIX(v.i, v.ghost.bits)]),
        Invariant(
            _in_czs, {"table": GRID}, hints=lambda v: [PREFIX(k, v.ghost.bits) for k in (v.i, v.j)]
        ),
        Invariant(
            lambda v: _collected(v, lambda b: If(b == v.steps[0], b, 0)), {"collected": PAIR_DICT}
        ),
        Invariant(
            lambda v: _collected(v, lambda b: If(b == v.steps[0], b - v.steps[1], 0)),
            {"collected": PAIR_DICT},
        ),
    ],
    calls=[_CZS, *DICTS],
    control=("phases.czs()", "phases.czs()[:3000]"),
)
