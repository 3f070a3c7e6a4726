"""The packed form of Algorithm 2 keeps the same contract as the plain one, for every n."""

from collections.abc import Callable
from typing import Any

from z3 import And, If, Implies, Or

from proofs.vc.contract import Call, Contract, Invariant
from proofs.vc.sums import Spread, Total
from proofs.vc.theory import (
    ZERO,
    Term,
    below,
    bit,
    every,
    modulo_4,
)
from proofs.vc.values import (
    BITS,
    GRID,
    NUMBER,
    NUMBERS,
    ROWS,
    Clauses,
    exactly,
    tuple_of,
)
from proofs.whole_schedule import (
    algorithm_2,
    bits_now,
    cell,
    diagonal_number,
    is_schedule,
    is_symmetric,
    next_label,
    parities_now,
    waits,
    weighed,
)
from refsynth.synth.clifford import phase_schedule as shipped


def _stored(v: Any, done: Term) -> Term:
    """Column i has changed in the rows before `done`."""
    old = v.old.rows

    def entry(a: Term, b: Term) -> Term:
        is_turned = And(a < done, b == v.i, bit(old[v.i], a) != bit(v.row, a))
        return Implies(below(old.length, a), bit(v.rows[a], b) == (bit(old[a], b) != is_turned))

    return And(v.rows.length == old.length, every(entry))


STORE = Contract(
    shipped._store,
    "_store sets a row and its column of a symmetric matrix",
    {"rows": ROWS, "i": NUMBER, "row": BITS},
    exactly(None),
    changes=["rows"],
    requires=lambda v: {
        "i is a row": below(v.rows.length, v.i),
        "the matrix is symmetric": is_symmetric(v.rows, v.rows.length),
    },
    ensures=lambda v: {
        "the size stays": v.rows.length == v.old.rows.length,
        "only that row and column change": every(
            lambda a, b: (
                Implies(
                    below(v.rows.length, a, b),
                    bit(v.rows[a], b)
                    == If(Or(a == v.i, b == v.i), bit(v.row, a + b - v.i), bit(v.old.rows[a], b)),
                ),
                bit(v.rows[a], b),
            )
        ),
    },
    loops=[Invariant(lambda v: {"the column follows": _stored(v, v.steps[0])}, {"rows": ROWS})],
    control=("range(len(rows))", "range(1, len(rows))"),
)


def _two_bits(row: tuple[Term, Term], k: Term) -> Term:
    return If(bit(row[0], k), 1, 0) + If(bit(row[1], k), 2, 0)


def _unpacked(v: Any, is_turning: bool = False) -> Callable[[Term, Term], Term]:
    """The schedule that the packed rows stand for."""

    def exponent(a: Term, b: Term) -> Term:
        stored = _two_bits((v.lows[a], v.highs[a]), b)
        if is_turning:
            stored = If(a == v.i, _two_bits(v.row, b), If(b == v.i, _two_bits(v.row, a), stored))
        return If(a == b, v.own[a] - _two_bits(v.taken, a), stored)

    return exponent


def _packed_state(v: Any) -> Clauses:
    return {
        "there is a row for each label": And(*(x.length == v.n for x in (v.lows, v.highs, v.own))),
        "the rows are symmetric": And(is_symmetric(v.lows, v.n), is_symmetric(v.highs, v.n)),
        **waits(v, diagonal_number(v) + 1),
        "the phase is kept": Total(
            weighed(v.n, _unpacked(v), parities_now(v, None)), v.ghost.phase
        ),
    }


def _packed_turning(v: Any) -> Clauses:
    table = weighed(v.n, _unpacked(v, True), parities_now(v, next_label(v)))
    total = Total(table, v.ghost.phase)
    if "spread" in vars(v):
        i, j, bits = v.i, v.j, bits_now(v, v.j + 1)
        total = total._replace(
            cells=[(i, i), (i, j), (j, j)],
            spread=Spread(
                row=v.earlier,
                cells=lambda k: [cell(i, k), cell(j, k), (k, k)],
                column=lambda a, b: If(Or(a == i, a == j), b, a),
                factor=2,
                counted=If(And(bits(i), bits(j)), v.spread[0], ZERO),
            ),
        )
    return {"there is an exponent for each label": v.own.length == v.n, "the phase is kept": total}


def _unpacking(v: Any) -> Clauses:
    exponent = _unpacked(v)
    return is_schedule(v.schedule, v.n) | {
        "the entries are unpacked": every(
            lambda a, b: Implies(
                And(below(v.n, a, b), Or(a != b, a < v.steps[0])),
                modulo_4(v.schedule[a][b] - exponent(a, b)) == 0,
            )
        )
    }


_PACKED = tuple_of(BITS, BITS)
PACKED = algorithm_2(
    shipped.packed_schedule,
    Call(STORE),
    loops=[
        Invariant(
            _packed_state,
            {"lows": ROWS, "highs": ROWS, "own": NUMBERS, "taken": _PACKED, "waiting": BITS},
        ),
        Invariant(_packed_turning, {"row": _PACKED, "own": NUMBERS, "taken": _PACKED}),
        Invariant(_unpacking, {"schedule": GRID}),
    ],
    control=("labels = waiting = (1 << n) - 1", "labels = waiting = (1 << min(n, 300)) - 1"),
)
