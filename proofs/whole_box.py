"""One box of `blocks`, by whole functions: its instance is posed, its gates applied and timed."""

from typing import Any

from z3 import And, If, Implies, Or

from proofs import block_boxes
from proofs.block_boxes import (
    applied,
    box_mixes,
    box_solves,
    can_pose,
    cut,
    is_posed,
    lies_at,
    posed,
    solved,
    solves,
    worst_depth,
)
from proofs.block_matrices import mixes
from proofs.block_shapes import (
    FIXED,
    OWN_ROWS,
    SOLVER,
    WORK,
    any_choice,
    lists,
    term_of,
    tracking,
    wire_ghosts,
)
from proofs.vc import theory
from proofs.vc.algebra import GRAPHS, MATRICES, SETS, moved, nodes, on_graph, same, times
from proofs.vc.contract import Assumed, Call, Contract, Invariant
from proofs.vc.interpreter import Frame
from proofs.vc.lemmas import at, by_witness, wherever, witness
from proofs.vc.library import OBSERVERS
from proofs.vc.theory import (
    GATES,
    INT,
    Term,
    below,
    bit,
    every,
    finish,
    first_gates,
    fresh,
    run,
    then,
)
from proofs.vc.values import BITS, CNOTS, NUMBER, NUMBERS, Clauses, Seq, exactly, gates, unknown
from proofs.whole_terms import fits, holds_product, itself
from refsynth.model.gate import finish_times
from refsynth.synth.blocks.algorithm_1 import BlockReduction


def _timed(v: Any, ready: Seq, done: Term) -> Clauses:
    """`ready` has the times of the wires from `offset` on, after the `earlier` gates and these."""
    size, earlier, offset = v.old.ready.length, v.ghost.earlier, v.ghost.offset

    def time(w: Term) -> Term:
        return If(below(size, w - offset), ready[w - offset], finish(earlier, w))

    return {
        "there is a time for each wire": ready.length == size,
        "the times follow the gates": every(
            lambda w: (finish(done, w) == time(w), finish(done, w))
        ),
    }


def _with_earlier(v: Any, cnots: Term) -> Term:
    return then(v.ghost.earlier, moved(cnots, v.ghost.offset))


FINISH_TIMES = Contract(
    finish_times,
    "finish_times gives the layer in which each wire becomes free",
    {"cnots": CNOTS, "ready": FIXED},
    NUMBERS,
    ghosts=lambda: {
        "earlier": fresh("earlier", GATES),
        **{name: fresh(name, INT) for name in ("offset", "graph")},
    },
    requires=lambda v: {
        "the gates have wires": And(
            on_graph(gates(v.cnots), v.ghost.graph), nodes(v.ghost.graph) == v.ready.length
        ),
        **_timed(v, v.ready, v.ghost.earlier),
    },
    laws=lambda _: [GRAPHS],
    ensures=lambda v: _timed(v, v.result, _with_earlier(v, gates(v.cnots))),
    loops=[
        Invariant(
            lambda v: {
                "some gates are done": theory.size(done := first_gates(gates(v.cnots), v.steps[0]))
                >= 0,
                **_timed(v, v.times, _with_earlier(v, done)),
            },
            {"times": NUMBERS},
        )
    ],
    unreached=[],
    control=("in cnots", "in cnots[:900]"),
)


def _is_within(v: Any, w: Term) -> Term:
    return below(nodes(v.old.solver.number), w - v.old.start)


def _in_time(v: Any, done: Term, wait: Term) -> Term:
    return every(
        lambda w: (
            Implies(_is_within(v, w), finish(done, w) <= v.ghost.ready + wait),
            finish(done, w),
        )
    )


def _choose(frame: Frame, solver: Any, instance: Seq, ready: Seq) -> Seq:
    v: Any = frame.rules
    box, e, rows = gates(unknown(CNOTS, "box")), solver.number, term_of(instance)
    earlier, first = gates(v.old.self.gates), v.old.start
    frame.path.check(e == v.old.solver.number, "the box is one of those for these blocks")
    frame.path.assume(by_witness(cut(rows, term_of(v.old.rows), v.ghost.mask, first)).formula)
    frame.path.check(cut(rows, term_of(v.old.rows), v.ghost.mask, first), "the instance is cut out")
    frame.path.check(posed(rows, e), "it is an instance of the Problem")
    are_true = every(lambda i: Implies(below(nodes(e), i), ready[i] == finish(earlier, first + i)))
    frame.path.check(And(ready.length == nodes(e), are_true), "the box is told when wires are free")
    frame.path.check(_in_time(v, earlier, 0), "they are free in time")
    ends = _in_time(v, then(earlier, moved(box, first)), worst_depth(e))
    frame.path.assume(on_graph(box, e), solves(box, rows, e), ends)
    return Seq(box)


BOX = Assumed(
    (any_choice,),
    _choose,
    "for an instance of its Problem, the chosen box lies on its local graph, solves it, and ends"
    " within `worst_depth` layers of when its last wire is free",
)


def _posing(v: Any) -> Clauses:
    def entry(i: Term, k: Term) -> tuple[Term, Term]:
        is_one = And(below(v.columns.length, k), bit(v.rows[v.start + i], v.columns[k]))
        return Implies(below(v.steps[0], i), bit(v.instance[i], k) == is_one), bit(v.instance[i], k)

    return {
        "there is a row for each wire so far": v.instance.length == v.steps[0],
        "the instance is the rows on the columns": every(entry),
    }


def _reading(v: Any) -> Clauses:
    first = v.columns.length - v.steps[1]

    def entry(k: Term) -> tuple[Term, Term]:
        is_one = And(below(v.steps[1], k), bit(v.row, v.columns[first + k]))
        return bit(v.bits, k) == is_one, bit(v.bits, k)

    return {"the last columns are read": every(entry)}


def _applying(v: Any) -> Clauses:
    done, own = (first_gates(gates(each), v.steps[0]) for each in (v.gates, v.box))
    old = term_of(v.old.rows)
    return {
        "the gates are the box's, on its wires": done == moved(own, v.start),
        "the rows fit": fits(v.rows, v.old.rows.length),
        "the rows follow the box": holds_product(
            lambda x: run(done, times(old, x)), v.rows, itself
        ),
    }


def _next_gate(v: Any) -> list[Term]:
    k = v.head.steps[0]
    return [wire == v.start + own for wire, own in zip(v.gates[k], v.box[k], strict=True)]


def _applied(v: Any) -> list[Any]:
    old, new, instance = (term_of(rows) for rows in (v.old.rows, v.rows, v.instance))
    box, e, first = gates(v.box), v.old.solver.number, v.old.start
    x = witness(step := applied(new, moved(box, first), old))
    return [
        gates(v.gates) == moved(box, first),
        *(same(times(new, x), run(gates(v.gates), times(old, x))), step),
        *(at(step, v.ghost.vector), box_mixes(new, old, box, e, first)),
        box_solves(new, old, box, e, first, instance, v.ghost.mask),
    ]


def _ensures(v: Any) -> Clauses:
    old, new, e = term_of(v.old.rows), term_of(v.rows), v.solver.number
    earlier, done = gates(v.old.self.gates), gates(v.self.gates)
    return {
        **tracking(v, v.rows),
        "only these rows are mixed": mixes(old, new, v.start, v.start + nodes(e)),
        "the instance is solved": solved(new, e, v.ghost.mask, v.start),
        "the box ends in time": _in_time(v, done, worst_depth(e)),
        "it delays no other wire": every(
            lambda w: (Or(_is_within(v, w), finish(done, w) == finish(earlier, w)), finish(done, w))
        ),
    }


def _laws(v: Any) -> list[Any]:
    old, e, mask = term_of(v.rows), v.solver.number, v.ghost.mask
    posing = wherever(
        lambda instance: (is_posed(instance, old, e, mask, v.start), posed(instance, e))
    )
    return [GRAPHS, MATRICES, SETS, posing]


APPLY_BOX = Contract(
    BlockReduction._apply_box,
    "_apply_box poses the instance on its columns, and applies, records and times the box",
    {
        "self": WORK,
        "rows": OWN_ROWS,
        "number": NUMBER,
        "start": NUMBER,
        "labels": FIXED,
        "columns": FIXED,
        "solver": SOLVER,
    },
    exactly(None),
    changes=["rows", "self.gates", "self.times"],
    ghosts=lambda: (
        wire_ghosts() | {"mask": fresh("mask", theory.ROW), "ready": fresh("ready", INT)}
    ),
    requires=lambda v: {
        **tracking(v, v.rows),
        "the box has these wires": And(
            v.labels.length == nodes(e := v.solver.number), lies_at(e, v.start)
        ),
        "the columns are those of the Problem": lists(v.columns, v.ghost.mask),
        "the instance can be solved": can_pose(term_of(v.rows), e, v.ghost.mask, v.start),
        "the wires are free in time": _in_time(v, gates(v.self.gates), 0),
    },
    laws=_laws,
    lemmas=block_boxes.LEMMAS.claims,
    ensures=_ensures,
    hints=_applied,
    loops=[
        Invariant(_posing, {"instance": OWN_ROWS}),
        Invariant(_reading, {"bits": BITS}),
        Invariant(_applying, {"rows": OWN_ROWS}, hints=_next_gate),
    ],
    calls=[
        BOX,
        Call(
            FINISH_TIMES,
            lambda v: {"earlier": gates(v.self.gates), "offset": v.start, "graph": v.solver.number},
        ),
        OBSERVERS,
    ],
    unreached=[],
    control=("reversed(columns)", "reversed(columns[:200])"),
)
