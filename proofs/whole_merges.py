"""A merge keeps the operator up to signs and adds no depth, for any gates and any window."""

from typing import Any

from z3 import And, Implies

from proofs import clifford_terms, pair_runs
from proofs.clifford_terms import (
    fits_line,
    is_cut,
    is_whole,
    replaces,
    replaces_in_parts,
    replaces_in_turn,
    replaces_itself,
)
from proofs.pair_runs import ORDER
from proofs.vc import operations
from proofs.vc.contract import Assumed, Call, Contract, Invariant
from proofs.vc.induction import Instance
from proofs.vc.interpreter import Frame
from proofs.vc.theory import (
    EMPTY,
    GATES,
    INT,
    Term,
    below,
    every,
    fresh,
    function,
    gates_between,
    least,
    most,
    size,
    then,
)
from proofs.vc.values import NAMED_GATES, NUMBER, Clauses, Ops, Seq, named_gates, unknown
from proofs.whole_signs import proof_of
from proofs.whole_terms import GATE_LISTS, each
from refsynth.synth.clifford import runs
from refsynth.synth.clifford.line import _merged_around

_joined = function("first_runs", INT, GATES)


def _pair_runs(frame: Frame, gates: Any) -> Any:
    """Unless two gates on some wire are `exchanged`, the runs in their order replace the gates."""
    given, found = named_gates(operations.read(gates)), unknown(GATE_LISTS, "runs")
    n = proof_of(frame).ghost.n
    frame.path.check(fits_line(given, n), "the gates are on the line")
    frame.path.define_once(_joined)
    exchanged = [fresh(name, INT) for name in ("later", "earlier", "wire")]

    def is_next(k: Term) -> Term:
        run = named_gates(found[k])
        return And(fits_line(run, n), _joined(k + 1) == then(_joined(k), run))

    frame.path.assume(
        found.length >= 0,
        _joined(0) == EMPTY,
        each(found.length, is_next, lambda k: named_gates(found[k])),
        ORDER.premise(*exchanged),
        Implies(ORDER.formula(*exchanged), replaces(n, _joined(found.length), given)),
    )
    return found


def _cheapest(frame: Frame, run: Any) -> Seq:
    word, n = fresh("word", GATES), proof_of(frame).ghost.n
    frame.path.check(fits_line(named_gates(run), n), "the run is on the line")
    frame.path.assume(replaces(n, word, named_gates(run)))
    return Seq(Ops(word))


def _next_run(v: Any) -> list[Instance]:
    before, done = named_gates(v.head.collected), _joined(v.head.steps[0])
    n, run = v.ghost.n, named_gates(v.run)
    return [
        Instance(every(lambda g: (replaces_in_parts(n, before, done, g, run), replaces(n, g, run))))
    ]


def _ghosts() -> dict[str, Any]:
    return {"n": fresh("n", INT)}


def _is_on_the_line(v: Any) -> Clauses:
    return {"the gates are on the line": fits_line(named_gates(v.gates), v.ghost.n)}


def _is_replaced(v: Any) -> Clauses:
    new, old = named_gates(v.result), named_gates(v.gates)
    return {"the operator stays, and no wire is later": replaces(v.ghost.n, new, old)}


MERGE = Contract(
    runs.merge_pair_runs,
    "merge_pair_runs replaces every run, in their order",
    {"gates": NAMED_GATES},
    NAMED_GATES,
    ghosts=_ghosts,
    requires=_is_on_the_line,
    laws=lambda v: [*clifford_terms.LAWS, replaces_itself(v.ghost.n, EMPTY)],
    ensures=_is_replaced,
    hints=lambda v: [
        Instance(
            every(
                lambda g: (
                    replaces_in_turn(v.ghost.n, named_gates(v.result), g, named_gates(v.old.gates)),
                    replaces(v.ghost.n, g, named_gates(v.old.gates)),
                )
            )
        )
    ],
    unrolls=True,
    loops=[
        Invariant(
            lambda v: {
                "the runs so far are replaced": replaces(
                    v.ghost.n, named_gates(v.collected), _joined(v.steps[0])
                )
            },
            {"collected": NAMED_GATES},
            hints=_next_run,
        )
    ],
    calls=[
        Assumed(
            (runs.pair_runs,),
            _pair_runs,
            "to reorder gates, but not those on any one wire, keeps the operator and the depth",
        ),
        Assumed(
            (runs._cheapest,),
            _cheapest,
            "`_cheapest` keeps the operator of a run of any length and adds no depth, as it does"
            " for a run of each of the 720 operators",
        ),
    ],
    lemmas=pair_runs.CLAIMS,
    control=("in pair_runs(gates)", "in pair_runs(gates)[:2000]"),
)


def _window(v: Any) -> tuple[Term, Term, Term]:
    """The gates before the window, in it and after it."""
    whole, start, stop = named_gates(v.old.gates), *_ends(v)
    return (
        gates_between(whole, 0, start),
        gates_between(whole, start, stop),
        gates_between(whole, stop, size(whole)),
    )


def _ends(v: Any) -> tuple[Term, Term]:
    place, reach = v.old.place, v.old.reach
    return most(place - reach, 0), least(place + reach, size(named_gates(v.old.gates)))


def _is_spliced(v: Any) -> list[Term | Instance]:
    if not v.results:
        return [False]
    (before, window, after), merged, n = _window(v), named_gates(v.results[0]), v.ghost.n
    return [
        *(Instance(replaces_itself(n, part)) for part in (before, after)),
        Instance(replaces_in_parts(n, before, before, merged, window)),
        Instance(replaces_in_parts(n, then(before, merged), then(before, window), after, after)),
        named_gates(v.result) == then(then(before, merged), after),
    ]


MERGED_AROUND = Contract(
    _merged_around,
    "_merged_around merges just its window, keeps the operator and adds no depth",
    {"gates": NAMED_GATES, "place": NUMBER, "reach": NUMBER},
    NAMED_GATES,
    ghosts=_ghosts,
    requires=lambda v: {
        **_is_on_the_line(v),
        "the place is in the list": And(below(v.gates.length + 1, v.place), v.reach >= 0),
    },
    laws=lambda v: [
        *clifford_terms.LAWS,
        is_cut(named_gates(v.gates), *_ends(v)),
        is_whole(named_gates(v.gates)),
    ],
    ensures=_is_replaced,
    hints=_is_spliced,
    calls=[
        Call(
            MERGE,
            lambda v: {"n": v.ghost.n},
            lambda v: [named_gates(v.callee.gates) == _window(v)[1]],
        )
    ],
    control=("+ gates[stop:]", "+ gates[stop : stop + 30000]"),
)
