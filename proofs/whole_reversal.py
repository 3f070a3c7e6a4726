"""The rounds of the reversal, with any phases between them, for every n.

The ghost `bits` are any outputs. The rounds take the bits that lead to those from one state of
`reversal_labels.wires` to the next, and on the way give them the target's power of i.
"""

from typing import Any

from z3 import And, If, Implies, Or

from proofs import clifford_terms, reversal_labels
from proofs.pair_dicts import DICTS, PAIR_DICT
from proofs.reversal_labels import (
    INTERVAL,
    WIRES,
    after_round,
    due,
    interval,
    label,
    lemmas,
    spot,
    wires,
)
from proofs.vc.contract import Call, Contract, Invariant
from proofs.vc.induction import Instance
from proofs.vc.sums import Cell, Total
from proofs.vc.theory import (
    Term,
    below,
    bit,
    bit_length,
    depth,
    equal_if_bits_are,
    every,
    finish,
    least,
    modulo_4,
    most,
    on_line,
    phase,
    run,
    unit,
    xor,
)
from proofs.vc.values import (
    CNOTS,
    NAMED_GATES,
    NUMBER,
    ROWS,
    Clauses,
    Seq,
    gates,
    named_gates,
)
from proofs.whole_intervals import (
    INTERVALS,
    are_phases,
    each_key,
    phase_ghosts,
    weighed,
)
from proofs.whole_kms import APPLY_CNOTS
from proofs.whole_schedule import PHASES
from proofs.whole_terms import GATE_LISTS, each, fits, holds_product, itself
from refsynth.synth.clifford import cz_line
from refsynth.synth.line.fixed import reversal_round


def _part_of_a_round(v: Any, cnots: Term, done: Term) -> Clauses:
    """First come the edges (e, e + 1) whose e has the parity, and then the others."""
    n, p = v.n, v.parity % 2
    count = (n - p) / 2

    def is_done(e: Term) -> Term:
        limit = If((e + p) % 2 == 0, p + 2 * done, 1 - p + 2 * (done - count))
        return And(below(n - 1, e), e < limit)

    def new_bit(s: Term, w: Term) -> tuple[Term, Term]:
        added = And(is_done(w - 1), bit(s, w - 1)) != And(is_done(w), bit(s, w + 1))
        new = bit(s, w) != And((w + v.parity + v.number) % 2 == 1, added)
        return bit(run(cnots, s), w) == new, bit(run(cnots, s), w)

    def layer(w: Term) -> Term:
        in_second = If(w < 1 - p + 2 * (done - count), 2, 1)
        return If(done > count, in_second, If(w < p + 2 * done, 1, 0))

    return {
        "the gates are on the line": on_line(cnots, n),
        "each edge so far has its gate": every(new_bit),
        "no wire is late": every(lambda w: Implies(w >= 0, finish(cnots, w) <= layer(w))),
        "no other wire is busy": every(lambda w: finish(cnots, w) <= 2),
    }


ROUND = Contract(
    reversal_round,
    "reversal_round adds every second wire into its neighbours, in two layers",
    {"n": NUMBER, "number": NUMBER, "parity": NUMBER},
    CNOTS,
    requires=lambda v: {"n is not negative": v.n >= 0},
    ensures=lambda v: {
        "the gates are on the line": on_line(cnots := gates(v.result), v.n),
        "the depth is at most 2": depth(cnots) <= 2,
        "every second wire goes into its neighbours": every(
            lambda s, w: (
                bit(run(cnots, s), w) == after_round(v.n, v.number + v.parity, s, w),
                bit(run(cnots, s), w),
            )
        ),
    },
    unrolls=True,
    loops=[
        Invariant(
            lambda v: _part_of_a_round(v, gates(v.collected), v.steps[0]), {"collected": CNOTS}
        )
    ],
    control=("range(parity % 2, n - 1, 2)", "range(parity % 2, min(n - 1, 90), 2)"),
)


def _are_rounds(rounds: Seq, n: Term, parity: Term, x: Term) -> Term:
    def is_round(t: Term) -> Term:
        own, before = named_gates(rounds[t]), wires(n, parity, t, x)
        return And(
            on_line(own, n),
            depth(own) <= If(t <= n, 2, 0),
            run(own, before) == wires(n, parity, t + 1, x),
        )

    return each(rounds.length, is_round, lambda t: named_gates(rounds[t]))


def phases_of(rounds: Seq, n: Term, parity: Term, x: Term, first: Term) -> Any:
    """A table with the phase of each round from `first` on, in column -1."""
    return lambda t, b: If(
        And(b == -1, first <= t, t < rounds.length),
        phase(named_gates(rounds[t]), wires(n, parity, t, x)),
        0,
    )


def _phase_so_far(v: Any, given: Term, *cells: Cell) -> Total:
    rounds = phases_of(GATE_LISTS.cast(v.rounds), v.n, v.parity, v.ghost.bits, 2)
    waiting = weighed(v.waiting, v.n, v.ghost.bits)
    return Total(lambda a, b: rounds(a, b) + waiting(a, b), v.ghost.phase - given, cells)


def _still_waiting(v: Any, wire: Term) -> Clauses:
    def is_to_come(a: Term, b: Term) -> Term:
        t, w = due(v.n, v.parity, a, b), spot(v.n, v.parity, a, b)
        return Or(t > v.steps[0], And(t == v.steps[0], w >= wire))

    return {"the intervals that wait are still to come": each_key(v.waiting, v.n, is_to_come)}


def bits_before(v: Any, t: Term) -> Any:
    return lambda x: wires(v.n, v.parity, t, x)


def _before_round(v: Any) -> Clauses:
    t = v.steps[0]
    return {
        "the rows fit": fits(v.rows, v.n),
        "the rows are the intervals": holds_product(bits_before(v, t), v.rows, itself),
        "each round is kept": v.rounds.length == t,
        "they are rounds of the reversal": _are_rounds(v.rounds, v.n, v.parity, v.ghost.bits),
        "the first two have no phases": each(
            least(t, 2),
            lambda k: _has_no_phases(v.rounds[k], bits_before(v, k)(v.ghost.bits)),
            lambda k: named_gates(v.rounds[k]),
        ),
        **_still_waiting(v, 0),
        "the phase follows": _phase_so_far(v, 0, (t - 1, -1)),
    }


def _has_no_phases(own: Seq, state: Term) -> Term:
    return modulo_4(phase(named_gates(own), state)) == 0


def _labels(v: Any, w: Term) -> tuple[Term, Term]:
    return label(v.n, v.parity, v.steps[0], w), label(v.n, v.parity, v.steps[0], w + 1)


def _before_wire(v: Any) -> Clauses:
    own, state = named_gates(v.collected), bits_before(v, v.steps[0])(v.ghost.bits)
    a, b = _labels(v, v.steps[1] - 1)
    return {
        "the gates are phases": And(on_line(own, v.n), depth(own) <= 0, run(own, state) == state),
        **_still_waiting(v, v.steps[1]),
        "the phase follows": _phase_so_far(v, phase(own, state), (least(a, b), most(a, b))),
    }


def _key_is_the_interval(v: Any) -> list[Term | Instance]:
    (t, w), (a, b) = v.steps[:1] + v.head.steps[1:], _labels(v, v.head.steps[1])
    row, last = v.rows[w], bit_length(xor(v.rows[w], interval(a, b))) - 1
    return [
        lemmas()["differ"](v.n, v.parity, t, w),
        *(WIRES(v.n, v.parity, t, x, w) for x in (unit(last), v.ghost.bits)),
        Instance(equal_if_bits_are(row, interval(a, b))),
        row == interval(a, b),
        INTERVAL(a, b),
    ]


def _state_moves_on(v: Any) -> list[Term | Instance]:
    t, cnots, moves = v.head.steps[0], gates(v.cnots), lemmas()["moves"].statement
    old, new = bits_before(v, t), bits_before(v, t + 1)
    return [
        Instance(every(lambda x, w: (moves(v.n, v.parity, t, x, w), bit(new(x), w)))),
        Instance(every(lambda x: (equal_if_bits_are(run(cnots, old(x)), new(x)), new(x)))),
        every(lambda x: (run(cnots, old(x)) == new(x), new(x))),
        on_line(own := named_gates(v.rounds[t]), v.n),
        depth(own) <= If(t <= v.n, 2, 0),
        run(own, old(v.ghost.bits)) == new(v.ghost.bits),
    ]


def at_the_ends(n: Term, parity: Term, t: Term) -> Term:
    ends = lemmas()["ends"].statement
    return every(lambda x, w: (ends(n, parity, t, x, w), bit(wires(n, parity, t, x), w)))


def _round_laws(v: Any) -> list[Term]:
    n, meets = v.phases.exponents.length, lemmas()["meets"].statement
    return [
        *clifford_terms.LAWS,
        at_the_ends(n, v.parity, 0),
        every(lambda a, b: (meets(n, v.parity, a, b), due(n, v.parity, a, b))),
    ]


def ghosts_of(v: Any) -> dict[str, Any]:
    return {"bits": v.ghost.bits, "phase": v.ghost.phase}


PHASED_ROUNDS = Contract(
    cz_line.phased_reversal_rounds,
    "phased_reversal_rounds gives the rounds of the reversal, with all the phases from round 2 on",
    {"phases": PHASES, "parity": NUMBER},
    GATE_LISTS,
    ghosts=phase_ghosts,
    requires=lambda v: are_phases(v.phases, v.ghost),
    laws=_round_laws,
    lemmas=reversal_labels.CLAIMS,
    ensures=lambda v: {
        "there are n + 2": v.result.length == (n := v.phases.exponents.length) + 2,
        "they are rounds of the reversal": _are_rounds(v.result, n, v.parity, x := v.ghost.bits),
        "the first two have no phases": And(
            *(_has_no_phases(v.result[t], wires(n, v.parity, t, x)) for t in (0, 1))
        ),
        "the others give the phase": Total(phases_of(v.result, n, v.parity, x, 2), v.ghost.phase),
    },
    unrolls=True,
    loops=[
        Invariant(
            _before_round,
            {"rows": ROWS, "rounds": GATE_LISTS, "waiting": PAIR_DICT},
            hints=_state_moves_on,
            splits=lambda v: v.steps[0] >= 2,
        ),
        Invariant(
            _before_wire,
            {"collected": NAMED_GATES, "waiting": PAIR_DICT},
            hints=_key_is_the_interval,
        ),
    ],
    calls=[
        Call(INTERVALS, ghosts_of),
        Call(ROUND),
        Call(APPLY_CNOTS, lambda v: {"start": bits_before(v, v.steps[0])}),
        *DICTS,
    ],
    control=("1 << n - 1 - wire for", "1 << (n - 1 - wire) % 1000 for"),
)
