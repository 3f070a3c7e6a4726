"""The steps of the inductions behind the laws on gate lists that are read backwards or joined.

Depth is followed by the time at which each wire is free. `finish_times` says how a gate moves it.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import z3

from proofs.claim import Claim
from proofs.loops import broken, with_names
from proofs.statements import i, j
from proofs.symbolic import Cells, Number, given, numbers, on_every_path, rows, term
from refsynth.model.gate import apply_cnots, finish_times

control, target, bound = z3.Ints("control target bound")


def _after_gate(name: str) -> Cells:
    gate = (Number(control), Number(target))
    times: Cells = with_names(finish_times, list=lambda _: numbers(name))([gate], None)
    return times


def _time(times: Cells, wire: z3.ArithRef) -> z3.ArithRef:
    return term(times.at(wire))


def _within_bound(measure: Callable[[z3.ArithRef], z3.ArithRef], *wires: z3.ArithRef) -> z3.BoolRef:
    return z3.And(*(measure(wire) <= bound for wire in wires))


def one_gate() -> z3.BoolRef:
    """A gate undoes itself. It keeps a lead of `bound` layers, so the depths of two lists add. The
    longest chain through two lists stays as the gate passes from one to the other, reversed."""
    given(control != target)
    state, undo = rows("entry"), apply_cnots
    twice: Any = [(Number(control), Number(target))] * 2
    undo(state, twice)  # type: ignore[arg-type]
    a, b, later_a, later_b = (
        partial(_time, times)
        for times in (numbers("a"), numbers("b"), _after_gate("a"), _after_gate("b"))
    )
    wires, is_met = (i, control, target), z3.Or(i == control, i == target)
    start = z3.If(a(control) < a(target), a(target), a(control))
    return z3.And(
        state.at(i).bit(j) == rows("entry").at(i).bit(j),
        later_a(i) == z3.If(is_met, start + 1, a(i)),
        z3.Implies(_within_bound(lambda w: a(w) - b(w), *wires), later_a(i) - later_b(i) <= bound),
        _within_bound(lambda w: later_a(w) + b(w), *wires)
        == _within_bound(lambda w: a(w) + later_b(w), *wires),
    )


def _steps() -> None:
    on_every_path(one_gate)


CLAIMS = (
    Claim(
        "Gates read backwards undo themselves in the same depth, and depths add",
        "all n",
        _steps,
        broken(_steps, finish_times, "else second + 1", "else second"),
    ),
)
