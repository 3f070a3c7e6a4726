"""`pair_runs` keeps the order of the gates on each wire, for any gates on any wires.

Gate m goes into run `run_of(m)`. Before it there are `count(m)` runs, and the latest on wire w is
`latest(m, w)`, or -1. The code is given values that refuse whatever is not modelled.
"""

from functools import partial
from typing import Any

import z3
from z3 import And, If, Implies, Or

from proofs.claim import Claim, NotModelledError, require
from proofs.links import Statement, in_words, joining
from proofs.loops import Loop, broken
from proofs.symbolic import Number, Symbol, decide, given, on_every_path
from proofs.vc.induction import Fact, induction
from proofs.vc.theory import INT, Term, function
from refsynth.synth.clifford.runs import pair_runs

m, w = z3.Ints("m w")
first, last, run_of, count = (
    function(name, INT, INT) for name in ("first_wire", "last_wire", "run_of", "runs_before")
)
latest = function("latest_run", INT, INT, INT)


def _is_on(m: Term, w: Term) -> Term:
    return Or(w == first(m), w == last(m))


def _step(m: Term, w: Term) -> Term:
    a, b = latest(m, first(m)), latest(m, last(m))
    joins = And(a >= 0, a == b)
    return And(
        And(count(0) == 0, latest(0, w) == -1),
        run_of(m) == If(joins, a, count(m)),
        count(m + 1) == count(m) + If(joins, 0, 1),
        latest(m + 1, w) == If(_is_on(m, w), run_of(m), latest(m, w)),
    )


STEP = Statement(
    "a gate joins the run that is the latest on both its wires, and otherwise starts a new one",
    _step,
)
LONGEST = in_words("a gate that follows a run on the same wires is put into it")
ORDER = Statement(
    "of two gates on a wire, the later one is in the same run or in a later run",
    lambda m, k, w: Implies(And(k >= 0, k < m, _is_on(k, w), _is_on(m, w)), run_of(k) <= run_of(m)),
)


class _List(Symbol):
    """A list that can only grow. A run has its number."""

    def __init__(self, number: Term = None) -> None:
        self.number, self.added = number, list[Any]()

    def append(self, item: object) -> None:
        self.added.append(item)


class _Latest(Symbol):
    """The dict from wires to runs. Two wires give one object just if they have the same run."""

    def __init__(self) -> None:
        self.runs, self.stored = list[_List](), list[tuple[Number, Any]]()

    def get(self, wire: Number) -> _List | None:
        if self.stored:
            raise NotModelledError("a look-up after a change")
        if decide((number := latest(m, wire.term)) < 0):
            return None
        if (same := next((r for r in self.runs if decide(r.number == number)), None)) is None:
            self.runs.append(same := _List(number))
        return same

    def __setitem__(self, wire: Number, run: object) -> None:
        self.stored.append((wire, run))


def _one_gate(arity: int) -> Term:
    loop, gates, runs, table = Loop(pair_runs, 0), Symbol(), _List(), _Latest()
    start, (over, result) = loop.before(gates=gates), loop.ends(gates=gates, runs=runs)
    require(over is gates and result is runs, "it does not pass all gates, or return all runs")
    require(start["gates"] is gates and start["runs"] == [] and start["latest"] == {}, "the start")
    gate = (Symbol(), (Number(first(m)), Number(last(m)))[:arity])
    given(Or(arity == 2, first(m) == last(m)))
    ran = loop.step(gate=gate, runs=runs, latest=table)
    after = loop.after(runs=(done := _List()), latest=Symbol())
    is_kept = ran["runs"] is runs and ran["latest"] is table and after["runs"] is done
    require(
        is_kept and not ran["left"] and not done.added, "the loop ends early, or loses its runs"
    )
    numbered = [(run.added, run.number) for run in table.runs]
    numbered += [(run, count(m) + k) for k, run in enumerate(runs.added)]
    holders = [(number, item) for items, number in numbered for item in items]
    require(len(holders) == 1 and holders[0][1] is gate, "the gate is not kept once")
    numbers, new = {id(items): number for items, number in numbered}, latest(m, w)
    for wire, run in table.stored:
        new = If(w == wire.term, numbers[id(getattr(run, "added", run))], new)
    given(count(0) == 0, latest(0, w) == -1, latest(m + 1, w) == new)
    given(run_of(m) == holders[0][0], count(m + 1) == count(m) + len(runs.added))
    follows = And(latest(m, first(m)) >= 0, latest(m, first(m)) == latest(m, last(m)))
    return And(STEP.conclusion(), LONGEST.conclusion(Implies(follows, not runs.added)))


def gates_find_their_runs() -> None:
    for arity in (1, 2):
        on_every_path(partial(_one_gate, arity))


def wires_keep_their_order() -> None:
    def on_wires(fact: Fact | Statement, m: Term, w: Term) -> list[Any]:
        return [fact(m, wire) for wire in (w, first(m), last(m))]

    exists = induction(
        lambda m, w: And(count(m) >= 0, latest(m, w) < count(m)),
        lambda earlier, m, w: [*on_wires(earlier, m - 1, w), STEP(m - 1, w)],
    )
    is_passed = induction(
        lambda m, k, w: Implies(And(k >= 0, k < m, _is_on(k, w)), run_of(k) <= latest(m, w)),
        lambda earlier, m, k, w: [earlier(m - 1, k, w), exists(m - 1, w), STEP(m - 1, w)],
    )
    ORDER.follows_from(is_passed(m, z3.Int("k"), w), exists(m, w), STEP(m, w))


CLAIMS = (
    Claim(
        "pair_runs puts each gate into the latest run on its wires, or into a new one",
        "all n",
        gates_find_their_runs,
        broken(gates_find_their_runs, pair_runs, " or run is not latest.get(last)", ""),
    ),
    joining(
        "By induction, its runs keep the order of the gates on each wire", wires_keep_their_order
    ),
)
