"""Where each label is in the second network, for every n: Maslov and Yang (2023), Lemmas 1 and 2.

Every label moves one wire a round, and rests for a round at either end. On a line that is unfolded
at both ends it moves straight on, which gives the round in which two meet. The box on wires w and
w + 1 in round t lies on diagonal (t + w) / 2, that of its smaller label.
"""

from functools import cache
from typing import Any

from z3 import And, If, Implies

from proofs.claim import Claim
from proofs.vc.induction import Fact, induction, lemma
from proofs.vc.theory import INT, Term, below, every, function, most

diagonal, place = (function(name, INT, INT, INT) for name in ("diagonal", "place_of_diagonal"))
"""Among n labels, the label of diagonal p, and the number of the diagonal of a label."""
label_on, round_of, wire_of = (
    function(name, INT, INT, INT, INT) for name in ("label_on", "round_of", "wire_of")
)
"""Among n labels, that on wire w before round t, and the round and upper wire of box(a, b)."""


def last(n: Term) -> Term:
    """The number of diagonals."""
    return most(n - 1, 0)


def _unfolded(wire: Term, t: Term) -> Term:
    return If((wire + t) % 2 == 0, wire, -1 - wire)


def _folded(n: Term, spot: Term) -> Term:
    right = If(spot < 0, -1 - spot, spot)
    return If(right < n, right, 2 * n - 1 - right)


def _meeting(n: Term, a: Term, b: Term) -> Term:
    start = _unfolded(n - 1 - b, 0)
    half = (_unfolded(n - 1 - a, 0) + start) / 2
    t = round_of(n, a, b)
    return And(
        t == If(half < 0, -1 - half, n - 1 - half), wire_of(n, a, b) == _folded(n, start + t)
    )


DIAGONAL = Fact(lambda n, p: diagonal(n, p) == If(p < n / 2, n - 2 - 2 * p, 2 * p + 1 - n))
_PLACE = Fact(lambda n, a: place(n, a) == If((n - a) % 2 == 0, (n - 2 - a) / 2, (n - 1 + a) / 2))
_LABEL = Fact(lambda n, t, w: label_on(n, t, w) == n - 1 - _folded(n, _unfolded(w, t) - t))
_MEETING = Fact(_meeting)


def _is_box(n: Term, t: Term, w: Term) -> Term:
    return And(below(n, t), below(n - 1, w), (t + w) % 2 == 0)


def _box(n: Term, t: Term, w: Term) -> Term:
    j, i, p = label_on(n, t, w), label_on(n, t, w + 1), (t + w) / 2
    crosses = And(label_on(n, t + 1, w) == i, label_on(n, t + 1, w + 1) == j, below(n, i, j), i < j)
    lies = And(below(n - 1, p), diagonal(n, p) == i, round_of(n, i, j) == t, wire_of(n, i, j) == w)
    return Implies(_is_box(n, t, w), And(crosses, lies))


def _meets(n: Term, a: Term, b: Term) -> Term:
    t, w = round_of(n, a, b), wire_of(n, a, b)
    is_theirs = And(_is_box(n, t, w), label_on(n, t, w) == b, label_on(n, t, w + 1) == a)
    return Implies(And(below(n, a, b), a < b), is_theirs)


def _rests(n: Term, t: Term) -> Term:
    top, bottom = (label_on(n, t + 1, w) == label_on(n, t, w) for w in (0, n - 1))
    is_its_own = And(below(n - 1, t / 2), diagonal(n, t / 2) == label_on(n, t, 0))
    ends = And(Implies(t % 2 == 1, And(top, is_its_own)), Implies((t + n) % 2 == 1, bottom))
    return Implies(below(n, t), ends)


def _prove(label: Fact = _LABEL) -> dict[str, Fact]:
    return {
        "labelled": lemma(
            lambda n, p: Implies(below(n - 1, p), below(n - 1, diagonal(n, p))),
            lambda n, p: [DIAGONAL(n, p)],
        ),
        "placed": lemma(
            lambda n, a: Implies(below(n - 1, a), below(n - 1, place(n, a))),
            lambda n, a: [_PLACE(n, a)],
        ),
        "inverse": lemma(
            lambda n, p, a: Implies(
                And(below(n - 1, p), below(n, a)), (place(n, a) == p) == (diagonal(n, p) == a)
            ),
            lambda n, p, a: [DIAGONAL(n, p), _PLACE(n, a)],
        ),
        "ends": lemma(
            lambda n, w: Implies(
                below(n, w), And(label_on(n, 0, w) == n - 1 - w, label_on(n, n, w) == w)
            ),
            lambda n, w: [label(n, 0, w), label(n, n, w)],
        ),
        "box": lemma(
            _box,
            lambda n, t, w: [
                *(label(n, t + a, w + b) for a in (0, 1) for b in (0, 1)),
                DIAGONAL(n, (t + w) / 2),
                _MEETING(n, label_on(n, t, w + 1), label_on(n, t, w)),
            ],
        ),
        "meets": lemma(
            _meets,
            lambda n, a, b: [
                _MEETING(n, a, b),
                *(label(n, round_of(n, a, b), wire_of(n, a, b) + k) for k in (0, 1)),
            ],
        ),
        "rests": lemma(
            _rests,
            lambda n, t: [
                *(label(n, t + k, w) for k in (0, 1) for w in (0, n - 1)),
                DIAGONAL(n, t / 2),
            ],
        ),
    }


lemmas = cache(_prove)


def order_of(n: Term) -> list[Term]:
    """Each label but the last has one diagonal."""
    known = lemmas()
    return [
        every(lambda p: (known["labelled"].statement(n, p), diagonal(n, p))),
        every(lambda a: (known["placed"].statement(n, a), place(n, a))),
        every(lambda p, a: (known["inverse"].statement(n, p, a), diagonal(n, p), place(n, a))),
    ]


def _is_kept(n: Term, held: Any, p: Term, a: Term) -> Term:
    is_passed_by = And(below(n - 1, p), below(n, a), a <= diagonal(n, p))
    return Implies(is_passed_by, held(p + 1, a) == held(p, a))


@cache
def _outer_diagonals(n: Term, held: Any) -> tuple[Fact, Fact]:
    kept = Fact(lambda p, a: _is_kept(n, held, p, a))
    early = induction(
        lambda p, a: Implies(And(a >= 0, 2 * p <= n - 1 - a), held(p, a) == held(0, a)),
        lambda earlier, p, a: [earlier(p - 1, a), kept(p - 1, a), DIAGONAL(n, p - 1)],
    )
    late = induction(
        lambda d, a: Implies(
            And(below(n, a), n - 1 - d >= (n + a) / 2), held(n - 1 - d, a) == held(n - 1, a)
        ),
        lambda earlier, d, a: [earlier(d - 1, a), kept(n - 1 - d, a), DIAGONAL(n, n - 1 - d)],
    )
    return early, late


def outer_diagonals(n: Term, held: Any) -> tuple[Term, Fact, Fact]:
    """If no diagonal changes a smaller label, none does before its first box or after its last."""
    return every(lambda p, a: _is_kept(n, held, p, a)), *_outer_diagonals(n, held)


_one_wire_off = Fact(lambda n, t, w: label_on(n, t, w) == n - 1 - _folded(n, _unfolded(w, t) + t))
CLAIMS = (
    Claim(
        "Each two labels meet in one box, on the diagonal of the smaller",
        "all n",
        _prove,
        lambda: _prove(_one_wire_off),
    ),
)
