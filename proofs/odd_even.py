"""Odd-even transposition sorts any labels on n wires in n rounds: one chain of checked lemmas.

Call a label small if it is below q, and let `count(t, b, q)` be the number of small labels on the
first b wires before round t. A comparator across boundary b changes only that count. The main lemma
says how near to its sorted value each count must be by round t.
"""

from collections.abc import Callable
from functools import cache

import z3
from z3 import And, If, Implies

from proofs.claim import Claim
from proofs.vc.induction import Fact, induction, lemma
from proofs.vc.theory import INT, Term, below, every, function, least, most

n, first = z3.Ints("wires parity")
before, after = (function(name, INT, INT, INT) for name in ("label_before", "label_after"))
_count = function("small_labels", INT, INT, INT, INT)


def is_compared(t: Term, w: Term) -> Term:
    """Whether round t has the comparator on wires w and w + 1."""
    return And(w >= 0, w + 1 < n, (w + t + first) % 2 == 0)


def _after_round(t: Term, w: Term) -> Term:
    own = before(t, w)
    lower = If(is_compared(t, w - 1), most(before(t, w - 1), own), own)
    return If(is_compared(t, w), least(own, before(t, w + 1)), lower)


_ROUND = Fact(
    lambda t, w: Implies(
        t >= 0, And(after(t, w) == _after_round(t, w), before(t + 1, w) == after(t, w))
    )
)
_COUNT = Fact(
    lambda t, b, q: And(
        _count(t, 0, q) == 0,
        Implies(b >= 0, _count(t, b + 1, q) == _count(t, b, q) + If(before(t, b) < q, 1, 0)),
    )
)


def _is_permutation(t: Term, a: Term, b: Term) -> Term:
    differ = Implies(a != b, before(t, a) != before(t, b))
    return Implies(below(n, a, b), And(below(n, before(t, a)), differ))


def _counts_end_sorted(rounds: Term) -> Fact:
    def merged(t: Term, b: Term, q: Term) -> Term:
        moved = least(_count(t, b - 1, q) + 1, _count(t, b + 1, q))
        return If(is_compared(t, b - 1), moved, _count(t, b, q))

    def is_near(t: Term, goal: Term, left: Term, right: Term, q: Term) -> Term:
        """On a path back in time from `goal`, each step to the left may cost one and no more."""
        at = goal - left + right
        is_due = left + right + t - (at + t + first) % 2 >= n - 1
        bound = _count(t, at, q) >= least(goal, _count(0, n, q)) - left
        return Implies(And(below(goal + 1, left), below(n - goal + 1, right), is_due), bound)

    step = induction(
        lambda b, t, q: Implies(t >= 0, _count(t + 1, b, q) == merged(t, b, q)),
        lambda earlier, b, t, q: [
            *(_COUNT(u, b - k, q) for u in (t, t + 1) for k in range(3)),
            *(fact for k in (1, 2) for fact in (earlier(b - k, t, q), _ROUND(t, b - k))),
        ],
    )
    gain = induction(
        lambda d, t, b, q: Implies(b >= 0, below(d + 1, _count(t, b + d, q) - _count(t, b, q))),
        lambda earlier, d, t, b, q: [earlier(d - 1, t, b, q), _COUNT(t, b + d - 1, q)],
    )
    total = induction(
        lambda t, q: Implies(n >= 0, _count(t, n, q) == _count(0, n, q)),
        lambda earlier, t, q: [earlier(t - 1, q), step(n, t - 1, q)],
    )

    def fits(t: Term, b: Term, q: Term) -> list[Term]:
        return [gain(b, t, 0, q), gain(n - b, t, b, q), total(t, q), _COUNT(t, b, q)]

    near = induction(
        is_near,
        lambda earlier, t, goal, left, right, q: [
            *(earlier(t - 1, goal, left + a, right + b, q) for a, b in ((0, 0), (1, 0), (0, 1))),
            *fits(0, at := goal - left + right, q),
            *fits(t - 1, at, q),
            _COUNT(t - 1, at - 1, q),
            step(at, t - 1, q),
        ],
    )
    return lemma(
        lambda b, q: Implies(below(n + 1, b), _count(rounds, b, q) == least(b, _count(0, n, q))),
        lambda b, q: [near(rounds, b, 0, 0, q), *fits(rounds, b, q)],
    )


@cache
def _sorts(rounds_dropped: int = 0) -> Callable[[Term], Term]:
    """The last label on each wire, given that the first ones are a permutation."""
    end, given = n - rounds_dropped, Fact(lambda a, b: _is_permutation(z3.IntVal(0), a, b))
    counts = _counts_end_sorted(end)
    stays = induction(
        _is_permutation,
        lambda earlier, t, a, b: [
            *(earlier(t - 1, a + i, b + j) for i in (-1, 0, 1) for j in (-1, 0, 1)),
            *(earlier(t - 1, a + i, a + i) for i in (-1, 1)),
            *(given(a, b), _ROUND(t - 1, a), _ROUND(t - 1, b)),
        ],
    )
    rises = lemma(
        lambda w: Implies(below(n - 1, w), before(end, w) < before(end, w + 1)),
        lambda w: [
            *(counts(w + k, before(end, w)) for k in range(3)),
            *(_COUNT(end, w + k, before(end, w)) for k in range(2)),
            stays(end, w, w + 1),
        ],
    )
    low = induction(
        lambda w: Implies(w < n, before(end, w) >= w),
        lambda earlier, w: [earlier(w - 1), rises(w - 1), stays(end, w, w)],
    )
    high = induction(
        lambda d: Implies(d < n, before(end, n - 1 - d) <= n - 1 - d),
        lambda earlier, d: [earlier(d - 1), rises(n - 1 - d), stays(end, n - 1, n - 1)],
    )
    return lemma(
        lambda w: Implies(below(n, w), before(end, w) == w), lambda w: [low(w), high(n - 1 - w)]
    ).statement


def sorting_of(label: Callable[[Term], Term]) -> list[Term]:
    """Defines `before` and `after` for these first labels, and gives the theorem on them."""
    zero = z3.IntVal(0)
    is_sorted = every(lambda w: (_sorts()(w), before(n - 0, w)))
    return [
        every(lambda w: (before(0, w) == label(w), before(0, w))),
        every(lambda t, w: (_ROUND.statement(t, w), after(t, w))),
        Implies(every(lambda a, b: _is_permutation(zero, a, b)), is_sorted),
    ]


CLAIMS = (
    Claim(
        "n rounds of odd-even transposition sort any labels",
        "all n",
        _sorts.__wrapped__,
        lambda: _sorts(1),
    ),
)
