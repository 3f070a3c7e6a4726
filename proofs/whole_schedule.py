"""Algorithms 1 and 2 of Maslov and Yang (2023) give the target's phase, for every n.

Fix an input. The ghost `held(p, a)` is the bit of label a before diagonal p of the second network,
so after the last diagonal it is the input. A schedule gives that input the sum of those exponents
whose parity is 1. Each step keeps this sum, as the parities turn into the real ones.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from z3 import And, If, Implies, Not, Or

from proofs import box_order
from proofs.box_order import DIAGONAL, diagonal, last, order_of, place
from proofs.vc.contract import Call, Contract, Invariant
from proofs.vc.sums import Cell, Spread, Total
from proofs.vc.theory import (
    BOOL,
    INT,
    ZERO,
    Term,
    below,
    bit,
    every,
    fresh,
    least,
    most,
)
from proofs.vc.values import (
    BITS,
    GRID,
    NUMBER,
    NUMBERS,
    PAIRS,
    Clauses,
    Seq,
    exactly,
    list_of,
    record_of,
)
from proofs.whole_terms import each
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford import phase_schedule as shipped

Parities: TypeAlias = Callable[[Term, Term], Term]
"""For labels a <= b, the bit that their exponent is applied to."""

PHASES = record_of(
    PhasePolynomial, exponents=list_of(NUMBER, "fixed"), cz_rows=list_of(BITS, "fixed")
)


LAYER_ORDER = Contract(
    shipped.layer_order,
    "layer_order lists the diagonals of the network from first to last",
    {"n": NUMBER},
    NUMBERS,
    requires=lambda v: {"n is not negative": v.n >= 0},
    laws=lambda v: [every(lambda p: (DIAGONAL.statement(v.n, p), diagonal(v.n, p)))],
    ensures=lambda v: {
        "there are n - 1": v.result.length == last(v.n),
        "each is in its place": each(
            v.n - 1, lambda p: v.result[p] == diagonal(v.n, p), v.result.__getitem__
        ),
    },
    control=("(n - 1) % 2, n - 2, 2", "n - 3, -1, -2"),
)


def passes(n: Term, held: Any, swap_plus: Any, p: Term, a: Term) -> Term:
    """A SWAP+ adds the bit of its smaller label to that of its larger one."""
    i = diagonal(n, p)
    added = And(a > i, swap_plus.content((i, a)), held(p, i))
    return Implies(And(below(n - 1, p), below(n, a)), held(p + 1, a) == (held(p, a) != added))


def follows(n: Term, held: Any, swap_plus: Any) -> Term:
    return every(
        lambda p, q, a: (
            Implies(Or(q == p, q == p + 1), passes(n, held, swap_plus, p, a)),
            diagonal(n, p),
            held(q, a),
        )
    )


def parities(n: Term, held: Any, p: Term, now: Callable[[Term], Term]) -> Parities:
    """The diagonals after p are real. Up to there the boxes are SWAPs, on the bits `now`."""

    def parity(a: Term, b: Term) -> Term:
        real = held(place(n, a), a) != held(place(n, a), b)
        return If(a == b, now(a), If(place(n, a) > p, real, now(a) != now(b)))

    return parity


def real_parities(n: Term, held: Any) -> Parities:
    return parities(n, held, -1, lambda a: held(0, a))


def weighed(n: Term, exponent: Callable[[Term, Term], Term], parity: Parities) -> Parities:
    """The table of which the phase is the sum."""
    return lambda a, b: If(And(a >= 0, a <= b, b < n, parity(a, b)), exponent(a, b), 0)


def entries(schedule: Seq) -> Callable[[Term, Term], Term]:
    return lambda a, b: schedule[a][b]


def cell(a: Term, b: Term) -> Cell:
    return least(a, b), most(a, b)


def is_schedule(schedule: Seq, n: Term) -> Clauses:
    return {
        "the schedule is square": And(
            schedule.length == n, each(n, lambda a: schedule[a].length == n)
        ),
        "it is symmetric, with exponents below 4": every(
            lambda a, b: Implies(
                below(n, a, b), And(schedule[a][b] == schedule[b][a], below(4, schedule[a][b]))
            )
        ),
    }


def is_polynomial(phases: Any, bits: Callable[[Term], Term], phase: Term) -> Clauses:
    """The phases are well formed, and give these input bits the phase `phase`."""
    n, cz = phases.exponents.length, phases.cz_rows

    def exponent(a: Term, b: Term) -> Term:
        return If(a == b, phases.exponents[a], If(bit(cz[a], b), 2, 0))

    return {
        "there is a row of CZs for each qubit": And(n >= 0, cz.length == n),
        "the rows fit": every(lambda a, b: Implies(And(below(n, a), bit(cz[a], b)), b < n)),
        "the CZs are symmetric": is_symmetric(cz, n),
        "no CZ joins a qubit to itself": each(n, lambda a: Not(bit(cz[a], a)), cz.__getitem__),
        "the ghost is the target's phase": Total(
            weighed(n, exponent, lambda a, b: And(bits(a), bits(b))), phase
        ),
    }


def is_symmetric(rows: Seq, n: Term) -> Term:
    return every(lambda a, b: Implies(below(n, a, b), bit(rows[a], b) == bit(rows[b], a)))


def _off_the_diagonal(schedule: Seq, cz: Seq) -> Term:
    return every(
        lambda a, b: Implies(
            And(below(cz.length, a, b), a != b), schedule[a][b] == If(bit(cz[a], b), 3, 0)
        )
    )


def _initial_so_far(v: Any) -> Clauses:
    """By 2xy = x + y - (x xor y), a CZ owes one to each of its qubits that is still to come."""
    n, cz, bits, done = v.phases.exponents.length, v.phases.cz_rows, v.ghost.bits, v.steps[0]

    def entry(a: Term, b: Term) -> Term:
        own = If(bits(a), If(a < done, v.schedule[a][a], v.phases.exponents[a]), 0)
        owed = If(bits(a) != bits(b), 3, 0) + sum(If(And(k >= done, bits(k)), 1, 0) for k in (a, b))
        return If(And(a >= 0, a <= b, b < n), If(a == b, own, If(bit(cz[a], b), owed, 0)), 0)

    i = done - 1
    row = If(And(i >= 0, bits(i)), cz[i], ZERO)
    paid = Spread(row, lambda k: [cell(i, k)], lambda a, b: a + b - i, -1, row)
    return {
        **is_schedule(v.schedule, n),
        "a CZ has the exponent 3": _off_the_diagonal(v.schedule, cz),
        "the phase is kept": Total(entry, v.ghost.phase, [(i, i)], paid),
    }


def _plain(bits: Callable[[Term], Term]) -> Parities:
    return lambda a, b: If(a == b, bits(a), bits(a) != bits(b))


INITIAL = Contract(
    shipped.initial_schedule,
    "initial_schedule gives the target's phases in a network of SWAPs",
    {"phases": PHASES},
    GRID,
    ghosts=lambda: {"bits": fresh("bits", INT, BOOL), "phase": fresh("phase", INT)},
    requires=lambda v: is_polynomial(v.phases, v.ghost.bits, v.ghost.phase),
    ensures=lambda v: {
        **is_schedule(v.result, n := v.phases.exponents.length),
        "a CZ has the exponent 3": _off_the_diagonal(v.result, v.phases.cz_rows),
        "the phase is kept": Total(
            weighed(n, entries(v.result), _plain(v.ghost.bits)), v.ghost.phase
        ),
    },
    loops=[Invariant(_initial_so_far, {"schedule": GRID})],
    control=("3 * (", "1 * ("),
)


def _is_earlier(v: Any, k: Term) -> Term:
    return And(below(v.earlier.length, v.ghost.position(k)), v.earlier[v.ghost.position(k)] == k)


def _unturned(v: Any, done: Term) -> Parities:
    """The new parities, but with c_i + c_j for c_j in box(i, j), on label j, and in the earlier
    boxes from number `done` on."""

    def parity(a: Term, b: Term) -> Term:
        k = a + b - v.j
        is_waiting = Or(k == v.i, k == v.j, And(_is_earlier(v, k), v.ghost.position(k) >= done))
        return v.ghost.parity(a, b) != And(Or(a == v.j, b == v.j), is_waiting, v.ghost.bits(v.i))

    return parity


def _lemma_3_requires(v: Any) -> Clauses:
    n, ghost = v.schedule.length, v.ghost

    def is_plain(*cells: Cell) -> Term:
        return And(*(ghost.parity(*c) == _plain(ghost.bits)(*c) for c in cells))

    def is_fit(m: Term) -> Term:
        k = v.earlier[m]
        is_other = And(below(n, k), k != v.i, k != v.j, ghost.position(k) == m)
        return And(is_other, is_plain(cell(v.i, k), cell(v.j, k), (k, k)))

    return {
        **is_schedule(v.schedule, n),
        "the labels are in order": And(below(n, v.i, v.j), v.i < v.j, v.earlier.length >= 0),
        "the box holds plain sums": is_plain((v.i, v.i), (v.i, v.j), (v.j, v.j)),
        "so do the earlier boxes, each listed once": each(v.earlier.length, is_fit),
        "the phase is kept": Total(weighed(n, entries(v.schedule), _unturned(v, 0)), ghost.phase),
    }


def _lemma_3_so_far(v: Any) -> Clauses:
    """What has been moved is still owed to c_i, c_j and their sum, which makes 2 if both are 1."""
    n, k = v.old.schedule.length, v.earlier[v.steps[0] - 1]
    owed = If(And(v.ghost.bits(v.i), v.ghost.bits(v.j)), 2 * v.moved, 0)
    table = weighed(n, entries(v.schedule), _unturned(v, v.steps[0]))
    changed = [cell(v.i, k), cell(v.j, k), (k, k)]
    return is_schedule(v.schedule, n) | {
        "the phase is kept": Total(table, v.ghost.phase + owed, changed)
    }


LEMMA_3 = Contract(
    shipped.add_swap_plus,
    "add_swap_plus keeps the phases as a SWAP turns into a SWAP+ (Lemma 3)",
    {"schedule": GRID, "i": NUMBER, "j": NUMBER, "earlier": NUMBERS},
    exactly(None),
    changes=["schedule"],
    ghosts=lambda: {
        **INITIAL.ghosts(),
        "parity": fresh("parity", INT, INT, BOOL),
        "position": fresh("position", INT, INT),
    },
    requires=_lemma_3_requires,
    ensures=lambda v: {
        **is_schedule(v.schedule, n := v.old.schedule.length),
        "the phase is kept": Total(
            weighed(n, entries(v.schedule), v.ghost.parity),
            v.ghost.phase,
            [(v.i, v.i), (v.i, v.j), (v.j, v.j)],
        ),
    },
    loops=[Invariant(_lemma_3_so_far, {"schedule": GRID, "moved": NUMBER})],
    control=("moved += exponent", "moved = exponent"),
)


def diagonal_number(v: Any) -> Term:
    """That of the diagonal that is being turned, or is next."""
    return last(v.n) - 1 - v.steps[0]


def bits_now(v: Any, turned: Term | None) -> Callable[[Term], Term]:
    """The labels below `turned` have their bits from before the diagonal."""
    p, held = diagonal_number(v), v.ghost.held
    if turned is None:
        return lambda a: held(p + 1, a)
    return lambda a: If(a < turned, held(p, a), held(p + 1, a))


def parities_now(v: Any, turned: Term | None) -> Parities:
    return parities(v.n, v.ghost.held, diagonal_number(v), bits_now(v, turned))


def next_label(v: Any) -> Term:
    return v.i + 1 + v.steps[1]


def waits(v: Any, count: Term) -> Clauses:
    """The first `count` diagonals are waiting, and so is the last label, which has none."""
    return {
        "the earlier diagonals are waiting": every(
            lambda k: (
                bit(v.waiting, k) == And(below(v.n, k), Or(k == v.n - 1, place(v.n, k) < count)),
                bit(v.waiting, k),
            )
        )
    }


def _plain_state(v: Any, turned: Term | None) -> Clauses:
    table = weighed(v.n, entries(v.schedule), parities_now(v, turned))
    return is_schedule(v.schedule, v.n) | {"the phase is kept": Total(table, v.ghost.phase)}


def _lemma_3_ghosts(v: Any) -> dict[str, Any]:
    now = {"bits": bits_now(v, v.j + 1), "parity": parities_now(v, v.j + 1)}
    return now | {"phase": v.ghost.phase, "position": v.places[-1]}


def _input(v: Any) -> Callable[[Term], Term]:
    return lambda a: v.ghost.held(last(v.phases.exponents.length), a)


def gives_the_phase(schedule: Seq, n: Term, ghost: Any) -> Clauses:
    table = weighed(n, entries(schedule), real_parities(n, ghost.held))
    return is_schedule(schedule, n) | {"the schedule gives the phase": Total(table, ghost.phase)}


def network_ghosts() -> dict[str, Any]:
    return {"held": fresh("held", INT, INT, BOOL), "phase": fresh("phase", INT)}


def algorithm_2(function: Any, *calls: Call, **rest: Any) -> Contract:
    """The one contract of the plain and the packed form."""
    return Contract(
        function,
        f"{function.__name__} gives the target's phases for any boxes (Algorithm 2)",
        {"phases": PHASES, "swap_plus": PAIRS},
        GRID,
        ghosts=network_ghosts,
        requires=lambda v: {
            "the bits follow the boxes": follows(
                v.phases.exponents.length, v.ghost.held, v.swap_plus
            ),
            **is_polynomial(v.phases, _input(v), v.ghost.phase),
        },
        laws=lambda v: order_of(v.phases.exponents.length),
        ensures=lambda v: gives_the_phase(v.result, v.phases.exponents.length, v.ghost),
        calls=[
            Call(INITIAL, lambda v: {"bits": _input(v), "phase": v.ghost.phase}),
            Call(LAYER_ORDER),
            *calls,
        ],
        lemmas=box_order.CLAIMS,
        **rest,
    )


PLAIN = algorithm_2(
    shipped.phase_schedule,
    Call(LEMMA_3, _lemma_3_ghosts),
    loops=[
        Invariant(
            lambda v: waits(v, diagonal_number(v) + 1) | _plain_state(v, None),
            {"schedule": GRID, "waiting": BITS},
        ),
        Invariant(lambda v: _plain_state(v, next_label(v)), {"schedule": GRID}),
    ],
    control=("in range(n) if", "in range(min(n, 90)) if"),
)
