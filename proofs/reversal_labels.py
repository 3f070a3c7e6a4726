"""What each wire holds in each round of the reversal, for every n: Maslov and Roetteler (2018).

Put n + 1 labels around and between the n wires. A wire between the labels a < b holds the parity of
the outputs a to b - 1. To add a wire into both its neighbours exchanges its two labels, so the
rounds are odd-even transposition on the labels, and each two of them are side by side at some time.
"""

from functools import cache, partial

from z3 import And, If, Implies, Or

from proofs.claim import Claim
from proofs.vc.induction import Fact, Instance, lemma
from proofs.vc.theory import (
    INT,
    ROW,
    Term,
    below,
    bit,
    bit_count,
    bit_length,
    dot,
    function,
    least,
    most,
    ones,
    xor,
)

label = function("label_above", INT, INT, INT, INT, INT)
"""For n wires and a parity, the label above wire w before round t."""
wires = function("reversal_bits", INT, INT, INT, ROW, ROW)
"""For n wires and a parity, the bits on the wires before round t, if the outputs will be x."""
due, spot = (function(name, INT, INT, INT, INT, INT) for name in ("round_due", "wire_due"))
"""For n wires and a parity, a round from 2 on and a wire that is then between labels a < b."""


def prefix(a: Term, x: Term) -> Term:
    """The parity of the first a bits of x."""
    return dot(ones(a), x)


def interval(a: Term, b: Term) -> Term:
    """The row with ones from the lesser of a and b up to the greater."""
    return xor(ones(a), ones(b))


PREFIX = Fact(lambda k, x: Implies(k >= 0, prefix(k + 1, x) == (prefix(k, x) != bit(x, k))))
INTERVAL = Fact(
    lambda a, b: Implies(
        And(a >= 0, b >= 0, a != b),
        And(
            bit_length(interval(a, b)) == most(a, b),
            bit_count(interval(a, b)) == most(a, b) - least(a, b),
        ),
    )
)
LAWS = (PREFIX, INTERVAL)
"""Assumed of ints. The tests try them as they do the laws of vc/theory.py."""


def _unfolded(p: Term, t: Term, place: Term) -> Term:
    """On a line that is mirrored at both ends, each label moves one place on in every round."""
    return If((place + t + p) % 2 == 0, place, -1 - place)


def _folded(n: Term, place: Term) -> Term:
    right = If(place < 0, -1 - place, place)
    return If(right <= n, right, 2 * n + 1 - right)


def _label(n: Term, p: Term, t: Term, w: Term) -> Term:
    now = least(t, n + 1)
    return label(n, p, t, w) == n - _folded(n, _unfolded(p, now, w) - now)


def _meeting(n: Term, p: Term, a: Term, b: Term) -> Term:
    """Two labels are side by side before and after their exchange, and those of round 0 at the
    end too."""
    start = _unfolded(p, 0, n - b)
    half = (_unfolded(p, 0, n - a) + start) / 2
    t = If(half < 0, -1 - half, n - half)
    return And(
        due(n, p, a, b) == If(t == 0, n + 1, most(t, 2)),
        spot(n, p, a, b) == If(t == 0, a, _folded(n, start + t)),
    )


_LABEL, _MEETING = Fact(_label), Fact(_meeting)
WIRES = Fact(
    lambda n, p, t, x, w: (
        bit(wires(n, p, t, x), w)
        == And(below(n, w), prefix(label(n, p, t, w), x) != prefix(label(n, p, t, w + 1), x))
    )
)


def after_round(n: Term, turn: Term, state: Term, w: Term) -> Term:
    """The bit on wire w once each wire of the parity of `turn` has gone into its neighbours."""
    added = And(w >= 1, bit(state, w - 1)) != And(w + 1 < n, bit(state, w + 1))
    return bit(state, w) != And(below(n, w), (w + turn) % 2 == 1, added)


def _exchanged(n: Term, p: Term, t: Term, w: Term) -> Term:
    other = If((w + t + p) % 2 == 0, least(w + 1, n), most(w - 1, 0))
    is_place = And(t >= 0, below(n + 1, w))
    return Implies(is_place, label(n, p, t + 1, w) == label(n, p, t, If(t <= n, other, w)))


def _moves(n: Term, p: Term, t: Term, x: Term, w: Term) -> Term:
    state = wires(n, p, t, x)
    new = If(t <= n, after_round(n, t + p, state, w), bit(state, w))
    return Implies(t >= 0, bit(wires(n, p, t + 1, x), w) == new)


def _ends(n: Term, p: Term, t: Term, x: Term, w: Term) -> Term:
    held = And(below(n, w), bit(x, If(t == 0, n - 1 - w, w)))
    return Implies(Or(t == 0, t > n), bit(wires(n, p, t, x), w) == held)


def _differ(n: Term, p: Term, t: Term, w: Term) -> Term:
    a, b = label(n, p, t, w), label(n, p, t, w + 1)
    return Implies(And(t >= 0, below(n, w)), And(below(n + 1, a, b), a != b))


def _meets(first: int, n: Term, p: Term, a: Term, b: Term) -> Term:
    t, w = due(n, p, a, b), spot(n, p, a, b)
    x, y = label(n, p, t, w), label(n, p, t, w + 1)
    is_theirs = And(t >= first, t <= n + 1, below(n, w), least(x, y) == a, most(x, y) == b)
    return Implies(And(below(n + 1, a, b), a < b), is_theirs)


@cache
def lemmas(first_round: int = 2) -> dict[str, Fact]:
    """Each takes n and the parity first."""

    def around(n: Term, p: Term, t: Term, w: Term) -> list[Instance]:
        return [_LABEL(n, p, t, w), _LABEL(n, p, t, w + 1)]

    meets = lemma(
        partial(_meets, first_round),
        lambda n, p, a, b: [_MEETING(n, p, a, b), *around(n, p, due(n, p, a, b), spot(n, p, a, b))],
    )
    exchanged = lemma(
        _exchanged,
        lambda n, p, t, w: [_LABEL(n, p, t + 1, w), _LABEL(n, p, t, w - 1), *around(n, p, t, w)],
    )
    moves = lemma(
        _moves,
        lambda n, p, t, x, w: [
            *(WIRES(n, p, t, x, w + k) for k in (-1, 0, 1)),
            *(exchanged(n, p, t, w + k) for k in (0, 1)),
            WIRES(n, p, t + 1, x, w),
        ],
    )
    ends = lemma(
        _ends,
        lambda n, p, t, x, w: [
            *around(n, p, t, w),
            *(WIRES(n, p, t, x, w), PREFIX(w, x), PREFIX(n - 1 - w, x)),
        ],
    )
    return {"meets": meets, "moves": moves, "ends": ends, "differ": lemma(_differ, around)}


CLAIMS = (
    Claim(
        "The reversal's wires hold intervals of its outputs, and every interval after round 1",
        "all n",
        lemmas.__wrapped__,
        partial(lemmas, 3),
    ),
)
