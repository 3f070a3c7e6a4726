"""The parity twine network on a line of n >= 2 wires: n^2 - 1 gates, in depth 4n - 4 at most.

It shows every x_k + x_j, has x_k on wire 0 alone before pass k, and ends by reversing the wires.
CNOTs are linear, so a wire is followed by whether it holds x_t, for any one t. Box (k, i) is that
of pass k on wires i and i + 1.
"""

from collections.abc import Callable
from typing import NamedTuple

import z3

from proofs.claim import Claim, prove, require
from proofs.links import Statement, joining
from proofs.loops import Loop, broken
from proofs.vc.induction import Instance, induction
from proofs.vc.theory import BOOL, INT, Term, below, function
from refsynth.rewrite.all_pairs import box, twine, twine_on_line

n, k, i, w, t = z3.Ints("n k i w t")
_FIRST = z3.IntVal(0)


class Wire(NamedTuple):
    """Whether it holds x_t, and a layer by which it is free."""

    holds: z3.BoolRef
    free: z3.ArithRef


def _sum(a: z3.ArithRef, b: z3.ArithRef) -> z3.BoolRef:
    """x_a + x_b, where x_(-1) is zero."""
    return z3.Xor(a == t, b == t)


def _if(condition: z3.BoolRef, then: Wire, otherwise: Wire) -> Wire:
    holds = z3.Or(z3.And(condition, then.holds), z3.And(z3.Not(condition), otherwise.holds))
    return Wire(holds, z3.If(condition, then.free, otherwise.free))


def _before_box(k: z3.ArithRef, i: z3.ArithRef, w: z3.ArithRef) -> Wire:
    """The invariant of the passes. Box (k, i) has the two layers after 4k + 2i."""
    passed = Wire(_sum(k, k + w + 1), 4 * k + 2 * w + 2)
    carrying = Wire(_sum(k - 1, k), 4 * k + 2 * i - z3.If(z3.And(i == 0, k > 0), 2, 0))
    ahead = Wire(_sum(k - 1, k + w), 4 * k + 2 * w - 2)
    out_of_use = Wire(_sum(n - 2 - w, n - 1 - w), 4 * n - 4 - 2 * w)
    return _if(w < i, passed, _if(w == i, carrying, _if(w < n - k, ahead, out_of_use)))


def _before_rung(i: z3.ArithRef, w: z3.ArithRef) -> Wire:
    """The invariant of the last ladder, before its gate onto wire i."""
    done = Wire(n - 1 - w == t, z3.If(z3.And(w == i + 1, w > 0), 4 * n - 3 - 2 * w, 4 * n - 4))
    return _if(w > i, done, _before_box(n - 1, _FIRST, w))


def _gates_before(k: z3.ArithRef, i: z3.ArithRef) -> z3.ArithRef:
    return k * (2 * n - 1 - k) + 2 * i


def _after(gates: list[tuple[int, int]], before: Callable[[z3.ArithRef], Wire]) -> Wire:
    """Wire w after the gates, whose wires 0 and 1 stand for i and i + 1."""
    wires = [before(i), before(i + 1)]
    for control, target in gates:
        a, b = wires[control], wires[target]
        free = z3.If(a.free > b.free, a.free, b.free) + 1
        wires[control], wires[target] = Wire(a.holds, free), Wire(z3.Xor(a.holds, b.holds), free)
    return _if(w == i, wires[0], _if(w == i + 1, wires[1], before(w)))


def _meets(found: Wire, wanted: Wire) -> z3.BoolRef:
    return z3.And(found.holds == wanted.holds, found.free <= wanted.free)


def _same(a: Wire, b: Wire) -> z3.BoolRef:
    return z3.And(a.holds == b.holds, a.free == b.free)


def _unknown(name: str, count: int) -> Callable[..., Wire]:
    holds, free = (function(f"{name} {sort}", *[INT] * count, sort) for sort in (BOOL, INT))
    return lambda *at: Wire(holds(*at), free(*at))


_at_box, _after_box = _unknown("before box", 3), _unknown("after box", 3)
_at_rung, _after_rung = _unknown("before rung", 2), _unknown("after rung", 2)
_count, _rung_count = function("gates before box", INT, INT, INT), function("to rung", INT, INT)
_box_size, _rung_size = z3.Ints("box_size rung_size")


def _is_box(k: Term, i: Term) -> Term:
    return z3.And(k >= 0, k < n - 1, i >= 0, i < n - 1 - k)


def _time(k: Term, i: Term) -> Term:
    """It rises from each state of the passes to the next."""
    return k * n + k + i


def _holds(statement: Term, w: Term) -> Term:
    return z3.Implies(z3.And(n >= 2, below(n, w, t)), statement)


def _box_step(k: Term, i: Term, w: Term) -> Term:
    before = (_meets(_at_box(k, i, x), _before_box(k, i, x)) for x in (i, i + 1, w))
    after = _meets(_after_box(k, i, w), _before_box(k, i + 1, w))
    return z3.And(_box_size == 2, _holds(z3.Implies(z3.And(_is_box(k, i), *before), after), w))


def _rung_step(i: Term, w: Term) -> Term:
    before = (_meets(_at_rung(i, x), _before_rung(i, x)) for x in (i, i + 1, w))
    after = _meets(_after_rung(i, w), _before_rung(i - 1, w))
    return z3.And(_rung_size == 1, _holds(z3.Implies(z3.And(below(n - 1, i), *before), after), w))


def _order(k: Term, i: Term, w: Term) -> Term:
    """Each state is what the box or the gate before it leaves."""
    boxes = z3.And(
        _same(_at_box(k, i + 1, w), _after_box(k, i, w)),
        _count(k, i + 1) == _count(k, i) + _box_size,
    )
    passes = z3.And(
        _same(_at_box(k + 1, 0, w), _at_box(k, n - 1 - k, w)),
        _count(k + 1, 0) == _count(k, n - 1 - k),
    )
    rungs = z3.And(
        _same(_at_rung(i - 1, w), _after_rung(i, w)),
        _rung_count(i - 1) == _rung_count(i) + _rung_size,
    )
    return z3.And(
        z3.And(_same(_at_box(0, 0, w), Wire(w == t, _FIRST)), _count(0, 0) == 0),
        z3.Implies(_is_box(k, i), boxes),
        z3.Implies(below(n - 1, k), passes),
        z3.And(_same(_at_rung(n - 2, w), _at_box(n - 1, 0, w))),
        _rung_count(n - 2) == _count(n - 1, 0),
        z3.Implies(below(n - 1, i), rungs),
    )


def _theorem(k: Term, i: Term, w: Term) -> Term:
    """Box (k, i) shows x_k + x_j for j = k + i + 1, which runs over all k < j < n."""
    shown = z3.And(
        z3.Implies(w == i, _at_box(k, i + 1, w).holds == _sum(k, k + i + 1)),
        z3.Implies(t == k, _at_box(k, 0, w).holds == (w == 0)),
    )
    end = z3.And(
        _meets(_at_rung(-1, w), Wire(n - 1 - w == t, 4 * n - 4)), _rung_count(-1) == n * n - 1
    )
    return _holds(z3.And(z3.Implies(_is_box(k, i), shown), end), w)


BOX = Statement("a box of two gates keeps the invariant of the passes", _box_step)
RUNG = Statement("a gate of the last ladder keeps the ladder's invariant", _rung_step)
ORDER = Statement(
    "the loops take the boxes pass by pass and then the ladder, as they do up to n = 48", _order
)
THEOREM = Statement(
    "every pair is shown, and n^2 - 1 gates reverse the wires in depth 4n - 4", _theorem
)


def boxes_keep_their_invariant() -> None:
    gates = Loop(twine, 0, 0).step(here=0, there=1, others=[], gates=[], came_from={1: 1})["gates"]
    after = _after(gates, lambda wire: _at_box(k, i, wire))
    prove(BOX.conclusion(), _same(_after_box(k, i, w), after), _box_size == len(gates))


def rungs_keep_their_invariant() -> None:
    loop = Loop(twine, 1)
    gates, top = (
        loop.step(place=p, path=[0, 1], spurs=[[], []], gates=[])["gates"] for p in (0, 1)
    )
    require(not top, "the last wire gets a gate")
    after = _after(gates, lambda wire: _at_rung(i, wire))
    prove(RUNG.conclusion(), _same(_after_rung(i, w), after), _rung_size == len(gates))


def steps_make_the_network() -> None:
    """By induction over the boxes, and then over the ladder."""

    def is_kept(k: Term, i: Term, w: Term) -> Term:
        return _holds(_meets(_at_box(k, i, w), _before_box(k, i, w)), w)

    def in_time(d: Term, k: Term, i: Term, w: Term) -> Term:
        is_state = z3.And(k >= 0, i >= 0, i <= n - 1 - k, d == _time(k, i))
        return z3.Implies(is_state, is_kept(k, i, w))

    kept = induction(
        in_time,
        lambda earlier, d, k, i, w: [
            *(earlier(_time(k, i - 1), k, i - 1, x) for x in (i - 1, i, w)),
            earlier(_time(k - 1, n - k), k - 1, n - k, w),
            *(BOX(k, i - 1, w), ORDER(k, i - 1, w), ORDER(k - 1, i, w)),
        ],
    )
    counted = induction(
        lambda d, k, i: z3.Implies(
            z3.And(n >= 2, k >= 0, i >= 0, i <= n - 1 - k, d == _time(k, i)),
            _count(k, i) == _gates_before(k, i),
        ),
        lambda earlier, d, k, i: [
            *(earlier(_time(k, i - 1), k, i - 1), earlier(_time(k - 1, n - k), k - 1, n - k)),
            *(BOX(k, i - 1, w), ORDER(k, i - 1, w), ORDER(k - 1, i, w)),
        ],
    )

    def state(k: Term, i: Term, w: Term) -> Instance:
        return kept(_time(k, i), k, i, w)

    def has_climbed(d: Term, w: Term) -> Term:
        place = n - 2 - d
        is_right = z3.And(
            _meets(_at_rung(place, w), _before_rung(place, w)),
            _rung_count(place) == _count(n - 1, 0) + d,
        )
        return _holds(z3.Implies(d < n, is_right), w)

    climbed = induction(
        has_climbed,
        lambda earlier, d, w: [
            *(earlier(d - 1, x) for x in (n - 1 - d, n - d, w)),
            *(RUNG(n - 1 - d, w), ORDER(0, n - 1 - d, w), state(n - 1, _FIRST, w)),
        ],
    )
    THEOREM.follows_from(
        *(state(k, i + 1, w), state(k, _FIRST, w), climbed(n - 1, w)),
        counted(_time(n - 1, _FIRST), n - 1, 0),
    )


def the_loops_run_in_that_order() -> None:
    for size in range(2, 49):
        boxes = [box(j, j + 1) for number in range(size - 1) for j in range(size - 1 - number)]
        ladder = [(j + 1, j) for j in reversed(range(size - 1))]
        wanted = [gate for gates in boxes for gate in gates] + ladder
        require(twine_on_line(size) == wanted, f"the network on {size} wires has other gates")


CLAIMS = (
    Claim(
        "Each box of the twine network passes on its sum, in its two layers",
        "all n",
        boxes_keep_their_invariant,
        broken(boxes_keep_their_invariant, box, "(here, there)]", "(there, here)]"),
    ),
    Claim(
        "Each gate of its last ladder leaves one input alone on a wire",
        "all n",
        rungs_keep_their_invariant,
        broken(rungs_keep_their_invariant, twine, "(before, wire)", "(wire, before)"),
    ),
    Claim(
        "The twine network has its boxes in that order, to n = 48",
        "bounded",
        the_loops_run_in_that_order,
        broken(the_loops_run_in_that_order, twine, "end -= not last", "end -= 2"),
    ),
    joining(
        "By induction, the twine network shows every pair and reverses", steps_make_the_network
    ),
)
