"""The parity twine network on a line of n >= 2 wires: n^2 - 1 gates, in depth 4n - 4 at most.

It shows every x_k + x_j, has x_k on wire 0 alone before pass k, and ends by reversing the wires.
CNOTs are linear, so a wire is followed by whether it holds x_t, for any one t. Box (k, i) is that
of pass k on wires i and i + 1.
"""

from collections.abc import Callable
from typing import NamedTuple

import z3

from proofs.claim import Claim, prove, require
from proofs.loops import Loop, broken
from refsynth.rewrite.all_pairs import box, twine, twine_on_line

n, k, i, w, t = z3.Ints("n k i w t")
_ANY = (n >= 2, w >= 0, w < n, t >= 0, t < n)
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


def passes_keep_their_invariant() -> None:
    gates = Loop(twine, 0, 0).step(here=0, there=1, others=[], gates=[], came_from={1: 1})["gates"]
    in_pass, at_box = (*_ANY, k >= 0, k < n - 1), (i >= 0, i < n - 1 - k)
    prove(_meets(Wire(w == t, _FIRST), _before_box(_FIRST, _FIRST, w)), *_ANY)
    after = _after(gates, lambda wire: _before_box(k, i, wire))
    prove(_meets(after, _before_box(k, i + 1, w)), *in_pass, *at_box)
    prove(_meets(_before_box(k, n - 1 - k, w), _before_box(k + 1, _FIRST, w)), *in_pass)
    # Box (k, i) shows x_k + x_j for j = k + i + 1, which runs over all k < j < n.
    prove(after.holds == _sum(k, k + i + 1), w == i, *in_pass, *at_box)
    prove(_before_box(k, _FIRST, w).holds == (w == 0), t == k, *in_pass)
    prove(_gates_before(k, i) + len(gates) == _gates_before(k, i + 1))
    prove(_gates_before(k, n - 1 - k) == _gates_before(k + 1, _FIRST))


def the_ladder_ends_in_a_reversal() -> None:
    loop = Loop(twine, 1)
    gates, top = (
        loop.step(place=p, path=[0, 1], spurs=[[], []], gates=[])["gates"] for p in (0, 1)
    )
    require(not top, "the last wire gets a gate")
    prove(_meets(_before_box(n - 1, _FIRST, w), _before_rung(n - 2, w)), *_ANY)
    after = _after(gates, lambda wire: _before_rung(i, wire))
    prove(_meets(after, _before_rung(i - 1, w)), *_ANY, i >= 0, i < n - 1)
    prove(_meets(_before_rung(_FIRST - 1, w), Wire(n - 1 - w == t, 4 * n - 4)), *_ANY)
    prove(_gates_before(n - 1, _FIRST) + len(gates) * (n - 1) == n * n - 1)


def the_loops_run_in_that_order() -> None:
    for size in range(2, 49):
        boxes = [box(j, j + 1) for number in range(size - 1) for j in range(size - 1 - number)]
        ladder = [(j + 1, j) for j in reversed(range(size - 1))]
        wanted = [gate for gates in boxes for gate in gates] + ladder
        require(twine_on_line(size) == wanted, f"the network on {size} wires has other gates")


CLAIMS = (
    Claim(
        "Each box of the twine network shows its pair, in its two layers",
        "all n",
        passes_keep_their_invariant,
        broken(passes_keep_their_invariant, box, "(here, there)]", "(there, here)]"),
    ),
    Claim(
        "The twine network ends in a reversal, with n^2 - 1 gates in depth 4n - 4",
        "all n",
        the_ladder_ends_in_a_reversal,
        broken(the_ladder_ends_in_a_reversal, twine, "(before, wire)", "(wire, before)"),
    ),
    Claim(
        "The twine network has its boxes in that order, to n = 48",
        "bounded",
        the_loops_run_in_that_order,
        broken(the_loops_run_in_that_order, twine, "end -= not last", "end -= 2"),
    ),
)
