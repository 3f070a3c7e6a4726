"""The network of `blocks` and its boxes as whole functions, for any number of blocks of any sizes.

The contracts say what the code does: which instance each box is asked for, that the rows follow the
recorded gates, that the labels end in order, and which entries are then zero. That each instance
can be solved, and that the zeros make the identity, is the matter of block_invariants.py.
"""

from collections.abc import Callable
from itertools import accumulate, count
from typing import Any

from z3 import And, If, Implies, Not, Or

from proofs.vc import operations, theory
from proofs.vc.contract import Assumed, Call, Contract, Invariant
from proofs.vc.interpreter import Frame
from proofs.vc.library import MATRICES, MATRIX, OBSERVER, OBSERVERS
from proofs.vc.theory import (
    BOOL,
    INT,
    ROW,
    Term,
    below,
    bit,
    every,
    first_gates,
    fresh,
    function,
    run,
    some,
    unit,
)
from proofs.vc.values import (
    BITS,
    CNOTS,
    ENDLESS,
    NUMBER,
    NUMBERS,
    ROWS,
    Clauses,
    Seq,
    Table,
    exactly,
    gates,
    list_of,
    record_of,
    unknown,
)
from proofs.whole_terms import after_gates, are_on_wires, each, fits, holds_product
from refsynth.model import Stage
from refsynth.model.gate import finish_times
from refsynth.synth.blocks.algorithm_1 import BlockReduction, first_box

FIXED = list_of(NUMBER, "fixed")
WORK = record_of(
    BlockReduction,
    matrix=MATRIX,
    choose=exactly(first_box),
    observer=OBSERVER,
    gates=CNOTS,
    times=NUMBERS,
)
upper = function("upper_wires", INT, INT)
"""A source of boxes is a number here. These are the wires of its upper block."""
finishes = function("solves_problem_3", INT, BOOL)
block_start = function("block_start", INT, INT)
_column = function("column_of_instance", INT, ROW)


def _is_solved(solver: Term, value: Term, i: Term, k: Term) -> Term:
    """What a box leaves in row i and column k: the identity, or zeros off the two blocks."""
    is_across = (i < upper(solver)) != (k < upper(solver))
    return If(finishes(solver), value == (i == k), Implies(is_across, Not(value)))


def _choose(frame: Frame, solver: Term, instance: Seq, ready: Seq) -> Seq:
    path, box, wires, columns = (
        frame.path,
        unknown(CNOTS, "box"),
        instance.length,
        frame.names["columns"],
    )
    rows, term = ROWS.cast(instance), gates(box)
    path.check(ready.length == wires, "there is a time for each wire")

    def solves(k: Term, i: Term) -> Term:
        solved = _is_solved(solver, bit(run(term, _column(k)), i), i, k)
        return Implies(And(below(columns.length, k), below(wires, i)), solved)

    column = every(
        lambda k, i: (
            bit(_column(k), i) == And(below(wires, i), bit(rows[i], k)),
            bit(_column(k), i),
        )
    )
    path.define_once(first_box)
    path.assume(column, are_on_wires(box, wires), every(solves))
    return Seq(term)


def _times(frame: Frame, _: Any, ready: Seq) -> Seq:
    times: Seq = unknown(NUMBERS, "times")
    frame.path.assume(times.length == ready.length)
    return times


def has_starts(sizes: Seq) -> Term:
    """`block_start` adds up the sizes."""
    steps = each(
        sizes.length, lambda b: block_start(b + 1) == block_start(b) + sizes[b], sizes.__getitem__
    )
    return And(block_start(0) == 0, steps)


def _accumulate(frame: Frame, sizes: Seq, initial: Any) -> Seq:
    frame.path.check(And(has_starts(sizes), NUMBER.cast(initial) == 0), "these are the blocks")
    return operations.iterator(Table(sizes.length + 1, block_start))


def _sum(frame: Frame, sizes: Seq) -> Term:
    return _accumulate(frame, sizes, 0)[sizes.length]


BOXES = Assumed(
    (first_box,),
    _choose,
    "a box lies on its wires and solves its instance, as checked table by table",
)
TIMES = Assumed((finish_times,), _times, "`finish_times` gives a time for each wire")
STARTS = Assumed(
    (accumulate,), _accumulate, "`accumulate` and `sum` add up the sizes of the blocks"
)
SUM = STARTS._replace(functions=(sum,), model=_sum)
ROUNDS = Assumed(
    (count,),
    lambda _: operations.iterator(Table(ENDLESS, lambda k: k)),
    "the rounds come to an end, as the lemmas on sorting show",
)


def _tracks(v: Any, rows: Seq, wires: Callable[[Term], Term]) -> Clauses:
    n = v.old.self.matrix.num_columns
    return {
        "the rows fit": fits(rows, n),
        "there is a time for each wire": v.self.times.length == n,
        "the rows follow the gates": holds_product(wires, rows, v.ghost.vector),
    }


def tracking(v: Any, rows: Seq) -> Clauses:
    return _tracks(v, rows, after_gates(v.self.gates, v.ghost.start))


def _ghosts() -> dict[str, Any]:
    return {name: fresh(name, ROW, ROW) for name in ("start", "vector")}


def same_ghosts(v: Any) -> dict[str, Any]:
    return dict(vars(v.ghost))


def _stays_local(v: Any) -> Clauses:
    start, old = v.old.start, v.old.rows

    def is_inside(w: Term) -> Term:
        return And(start <= w, w < start + v.old.labels.length)

    def has_source(w: Term, c: Term) -> tuple[Term, Term]:
        was_there = some(lambda u: And(is_inside(u), bit(old[u], c)))
        return Implies(And(is_inside(w), bit(v.rows[w], c)), was_there), bit(v.rows[w], c)

    return {
        "no other row changes": every(lambda w: (Or(is_inside(w), v.rows[w] == old[w]), v.rows[w])),
        "a zero column stays zero": every(has_source),
    }


def _posed(v: Any, row: Term, bits: Term, taken: Term) -> Term:
    """`bits` holds the entries of `row` in the last so many of the columns."""
    first = v.columns.length - taken
    return every(
        lambda k: (
            bit(bits, k) == And(below(taken, k), bit(row, v.columns[first + k])),
            bit(bits, k),
        )
    )


def _posing(v: Any) -> Clauses:
    def entry(i: Term, k: Term) -> Term:
        is_one = And(below(v.columns.length, k), bit(v.rows[v.start + i], v.columns[k]))
        return Implies(below(v.steps[0], i), bit(v.instance[i], k) == is_one)

    return {
        "there is a row for each wire so far": v.instance.length == v.steps[0],
        "the instance is the rows on the columns": every(
            lambda i, k: (entry(i, k), bit(v.instance[i], k))
        ),
    }


def _in_the_window(v: Any, statement: Callable[[Term, Term, Term], Term]) -> Term:
    def at(w: Term, k: Term) -> Term:
        i, entry = w - v.old.start, bit(v.rows[w], v.columns[k])
        is_inside = And(below(v.labels.length, i), below(v.columns.length, k))
        return Implies(is_inside, statement(entry, i, k))

    by_column = every(lambda w, k: (at(w, k), v.rows[w], v.columns[k]))
    return And(by_column, every(lambda w, k: (at(w, k), v.rows[w], unit(k))))


def _applying(v: Any) -> Clauses:
    done, own = (first_gates(gates(each), v.steps[0]) for each in (v.gates, v.box))
    return {
        "some gates are done": And(theory.size(done) >= 0, theory.size(own) >= 0),
        **_tracks(v, v.rows, lambda x: run(done, after_gates(v.self.gates, v.ghost.start)(x))),
        **_stays_local(v),
        "the instance follows the box": _in_the_window(
            v, lambda entry, i, k: entry == bit(run(own, _column(k)), i)
        ),
    }


APPLY_BOX = Contract(
    BlockReduction._apply_box,
    "_apply_box poses the instance on its columns, and applies and records the box on its wires",
    {
        "self": WORK,
        "rows": ROWS,
        "number": NUMBER,
        "start": NUMBER,
        "labels": FIXED,
        "columns": FIXED,
        "solver": NUMBER,
    },
    exactly(None),
    changes=["rows", "self.gates", "self.times"],
    ghosts=_ghosts,
    requires=lambda v: {
        **tracking(v, v.rows),
        "the wires exist": And(
            v.start >= 0, v.labels.length >= 0, v.start + v.labels.length <= v.rows.length
        ),
        "the columns exist": And(
            v.columns.length >= 0, each(v.columns.length, lambda k: v.columns[k] >= 0)
        ),
    },
    ensures=lambda v: {
        **tracking(v, v.rows),
        **_stays_local(v),
        "the instance is solved": _in_the_window(v, lambda *entry: _is_solved(v.solver, *entry)),
    },
    loops=[
        Invariant(_posing, {"instance": ROWS}),
        Invariant(
            lambda v: {"the bits are read": _posed(v, v.row, v.bits, v.steps[1])}, {"bits": BITS}
        ),
        Invariant(_applying, {"rows": ROWS}),
    ],
    calls=[BOXES, TIMES, OBSERVERS],
    control=("reversed(columns)", "reversed(columns[:200])"),
)


def are_blocks(sizes: Seq, n: Term) -> Clauses:
    total = sizes.length
    return {
        "the blocks follow one another": And(
            total >= 1, has_starts(sizes), block_start(total) <= n
        ),
        "none is empty": each(total, lambda b: sizes[b] >= 1, sizes.__getitem__),
        "their starts rise": every(
            lambda a, b: (
                Implies(And(a >= 0, a <= b, b <= total), block_start(a) <= block_start(b)),
                block_start(a),
                block_start(b),
            )
        ),
    }


def are_for_pairs(boxes: Seq, sizes: Seq) -> Clauses:
    def fit(b: Term) -> Term:
        return And(upper(boxes[b]) == sizes[b], Not(finishes(boxes[b])))

    return {
        "each pair of blocks has its boxes": And(
            boxes.length == sizes.length - 1, each(boxes.length, fit, boxes.__getitem__)
        )
    }


def _is_in_order(v: Any, b: Term) -> Term:
    return v.held[b][v.sizes[b] - 1] <= v.held[b + 1][0]


def _held(v: Any) -> Clauses:
    sizes, held, n = v.sizes, v.held, v.old.self.matrix.num_columns

    def is_label(b: Term, k: Term) -> Term:
        return And(below(sizes.length, b), below(sizes[b], k))

    def is_cleared(b: Term, k: Term, w: Term) -> tuple[Term, ...]:
        is_below = And(is_label(b, k), block_start(b + 1) <= w, w < n)
        return Implies(is_below, Not(bit(v.rows[w], held[b][k]))), held[b][k], v.rows[w]

    return {
        **tracking(v, v.rows),
        "each block holds its number of labels": And(
            held.length == sizes.length,
            each(sizes.length, lambda b: held[b].length == sizes[b], lambda b: held[b].length),
        ),
        "labels are columns": every(
            lambda b, k: (Implies(is_label(b, k), held[b][k] >= 0), held[b][k])
        ),
        "they rise in each block": every(
            lambda b, k, m: (
                Implies(And(is_label(b, k), is_label(b, m), k <= m), held[b][k] <= held[b][m]),
                held[b][k],
                held[b][m],
            )
        ),
        "a row is zero under the labels of the blocks above": every(is_cleared),
    }


def _between_rounds(v: Any) -> Clauses:
    t = v.steps[0]
    ordered = each(
        v.boxes.length,
        lambda b: Implies(And(t >= 1, (b + t) % 2 == 1), _is_in_order(v, b)),
        v.boxes.__getitem__,
    )
    return _held(v) | {"the pairs of the last round are in order": ordered}


def _in_a_round(v: Any) -> Clauses:
    def is_due(b: Term) -> Term:
        place = v.places[-1](b / 2)
        return And(v.steps[1] <= place, place < v.pairs.length, v.pairs[place] == b)

    ordered = each(
        v.boxes.length,
        lambda b: Implies((b + v.steps[0]) % 2 == 0, Or(_is_in_order(v, b), is_due(b))),
        v.boxes.__getitem__,
    )
    return _held(v) | {"each pair of this round is in order or is due": ordered}


def _starts_cleared(stage: Any, n: Term) -> Clauses:
    def is_cleared(b: Term, u: Term, w: Term) -> tuple[Term, ...]:
        apart = And(
            below(stage.blocks.length + 1, b), below(block_start(b), u), block_start(b) <= w, w < n
        )
        return (
            Implies(apart, Not(bit(stage.rows[w], stage.labels[u]))),
            block_start(b),
            stage.labels[u],
            stage.rows[w],
        )

    return {
        "each wire has a label": And(
            stage.labels.length == n, each(n, lambda w: stage.labels[w] >= 0)
        ),
        "a row is zero under the labels of the blocks above": every(is_cleared),
    }


def _asked_columns(v: Any) -> list[Term]:
    """Problem 1 is posed on the labels of the upper block, and Problem 2 on all."""
    columns, labels = v.callee.columns, v.labels
    wanted = If(v.both_halves != 0, labels.length, v.sizes[v.index])
    return [columns.length == wanted, each(wanted, lambda k: columns[k] == labels[k])]


def _is_result(v: Any) -> list[Term]:
    """What block_invariants.py starts from. The labels are local, so no caller is told of them."""

    def is_listed(b: Term) -> Term:
        is_due = below(v.pairs.length, v.places[-1](b / 2))
        return Implies((b + v.number) % 2 == 0, Or(_is_in_order(v, b), is_due))

    return [
        each(v.boxes.length, is_listed, v.boxes.__getitem__),
        each(v.boxes.length, lambda b: _is_in_order(v, b), v.boxes.__getitem__),
        each(v.rows.length, lambda w: v.result.rows[w] == v.rows[w]),
    ]


_CARRIED = {"rows": ROWS, "held": list_of(FIXED), "self.gates": CNOTS, "self.times": NUMBERS}
SORT_LABELS = Contract(
    BlockReduction._sort_labels,
    "BlockReduction._sort_labels ends with the labels in order, and zeros under those above a row",
    {
        "self": WORK,
        "stage": record_of(Stage, rows=list_of(BITS, "fixed"), labels=FIXED, blocks=FIXED),
        "boxes": FIXED,
        "both_halves": NUMBER,
    },
    MATRIX,
    changes=["self.gates", "self.times"],
    ghosts=_ghosts,
    requires=lambda v: {
        **tracking(v, v.stage.rows),
        **are_blocks(v.stage.blocks, n := v.self.matrix.num_columns),
        **are_for_pairs(v.boxes, v.stage.blocks),
        **_starts_cleared(v.stage, n),
    },
    hints=_is_result,
    ensures=lambda v: {
        "the result is square": v.result.num_columns == v.result.rows.length,
        **tracking(v, v.result.rows),
    },
    loops=[Invariant(_between_rounds, _CARRIED), Invariant(_in_a_round, _CARRIED)],
    calls=[Call(APPLY_BOX, same_ghosts, _asked_columns), STARTS, ROUNDS, MATRICES, OBSERVERS],
    control=("for index in pairs:", "for index in pairs[:300]:"),
)
