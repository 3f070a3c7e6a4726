"""The values of `blocks` as terms that lemmas can speak of, and the built-in functions on them."""

from collections.abc import Callable
from itertools import accumulate, count
from typing import Any

from z3 import And, Implies

from proofs.block_boxes import WIRING, worst_depth
from proofs.block_labels import end_of, start
from proofs.claim import NotModelledError
from proofs.vc import library, operations
from proofs.vc.algebra import height, item, length, nth, on_graph, row_of, times
from proofs.vc.contract import Assumed
from proofs.vc.interpreter import Frame
from proofs.vc.theory import (
    INT,
    LIST,
    MATRIX,
    ROW,
    Term,
    below,
    bit,
    bit_count,
    every,
    finish,
    fresh,
    function,
    run,
)
from proofs.vc.values import (
    BITS,
    CNOTS,
    ENDLESS,
    NUMBER,
    NUMBERS,
    Clauses,
    Record,
    Seq,
    Shape,
    Table,
    exactly,
    gates,
    list_of,
    record_of,
    unknown,
)
from proofs.whole_terms import each, fits
from refsynth.gf2 import BitMatrix
from refsynth.synth.blocks.algorithm_1 import BlockReduction
from refsynth.synth.blocks.boxes import Boxes


def _solver(number: Term) -> Record:
    return Record(Boxes, number=number, worst_depth=worst_depth(number))


SOLVER = Shape(
    lambda name: _solver(function(name, INT)),
    record_of(Boxes, number=NUMBER, worst_depth=NUMBER).cast,
)


def rows_of(matrix: Term, kind: str = "fixed") -> Seq:
    return Seq(Table(height(matrix), lambda k: row_of(matrix, k)), kind)


def boxes_of(boxes: Term) -> Seq:
    return Seq(Table(length(boxes), lambda k: _solver(item(boxes, k))))


def term_of(values: Seq) -> Term:
    """The matrix or the list that has just these entries."""
    size, k = NUMBER.cast(values.length), fresh("index", INT)
    entry = values[k].number if isinstance(values[k], Record) else values[k]
    for measure, read in ((height, row_of), (length, item)):
        if size.decl().eq(measure) and read(size.arg(0), k).eq(entry):
            return size.arg(0)
    raise NotModelledError("a list that is cut or changed, where the contract has a whole one")


def _sizes(name: str) -> Seq:
    sizes = function(name, LIST)
    return Seq(Table(length(sizes), lambda k: item(sizes, k)))


FIXED = list_of(NUMBER, "fixed")
SIZES = Shape(_sizes, FIXED.cast)
BOXES = Shape(lambda name: boxes_of(function(name, LIST)), list_of(SOLVER).cast)
OWN_ROWS = Shape(lambda name: rows_of(function(name, MATRIX), "list"), list_of(BITS).cast)
FIXED_ROWS = OWN_ROWS._replace(make=lambda name: rows_of(function(name, MATRIX)))
SQUARE = record_of(BitMatrix, rows=FIXED_ROWS, num_columns=NUMBER)


def any_choice(*_: object) -> Any:
    """Stands for any way to choose a box."""


WORK = record_of(
    BlockReduction,
    matrix=SQUARE,
    choose=exactly(any_choice),
    observer=library.OBSERVER,
    gates=CNOTS,
    times=NUMBERS,
)


def wire_ghosts() -> dict[str, Any]:
    """The bits on the wires before any gate, and a vector whose product with the rows they are."""
    return {name: fresh(name, ROW) for name in ("wires", "vector")}


def tracking(v: Any, rows: Seq) -> Clauses:
    """What holds of a `BlockReduction` and its rows between any two boxes."""
    n, done, ready = v.old.self.matrix.num_columns, gates(v.self.gates), v.self.times
    return {
        "the rows fit": fits(rows, n),
        "the rows follow the gates": run(done, v.ghost.wires)
        == times(term_of(rows), v.ghost.vector),
        "the gates are on the device": on_graph(done, WIRING),
        "there is a time for each wire": ready.length == n,
        "the times follow the gates": every(
            lambda w: (Implies(below(n, w), ready[w] == finish(done, w)), finish(done, w))
        ),
    }


def lists(values: Seq, mask: Term) -> Term:
    """The values are the members of the set, rising."""
    rising = each(values.length, lambda k: values[k] == nth(mask, k), values.__getitem__)
    return And(values.length == bit_count(mask), rising)


def sorting(members: Callable[[Frame], Term]) -> Assumed:
    """`members` gives the set that the list must hold."""

    def model(frame: Frame, values: Any) -> Seq:
        whole, mask, check = FIXED.cast(operations.read(values)), members(frame), frame.path.check
        size = whole.length
        check(size == bit_count(mask), "as many labels are sorted as the blocks hold")
        check(each(size, lambda k: bit(mask, whole[k])), "they are the labels of those blocks")
        differ = every(lambda i, j: Implies(And(below(size, i, j), i < j), whole[i] != whole[j]))
        check(differ, "no label is sorted twice")
        return Seq(Table(size, lambda k: nth(mask, k)), "list")

    return Assumed((sorted,), model, _BUILT_IN)


def _accumulate(frame: Frame, sizes: Seq, initial: Any) -> Seq:
    frame.path.check(NUMBER.cast(initial) == 0, "the first block starts at 0")
    whole = term_of(sizes)
    return operations.iterator(Table(sizes.length + 1, lambda b: start(whole, b)))


def _matrix(frame: Frame, values: Any) -> Record:
    made: Record = library.MATRICES.model(frame, values)
    try:
        term_of(made.rows)
    except NotModelledError:
        rows, given = unknown(FIXED_ROWS, "rows"), made.rows
        copies = (
            each(rows.length, lambda i: rows[i] == given[i], x.table.at) for x in (rows, given)
        )
        frame.path.assume(rows.length == given.length, *copies)
        return Record(BitMatrix, rows=rows, num_columns=rows.length)
    return made


_BUILT_IN = "`sorted`, `sum`, `accumulate`, `pairwise` and `count` do what Python's manual says"
STARTS = Assumed((accumulate,), _accumulate, _BUILT_IN)
SUM = Assumed((sum,), lambda _, sizes: end_of(term_of(sizes)), _BUILT_IN)
COUNT = Assumed((count,), lambda _: operations.iterator(Table(ENDLESS, lambda k: k)), _BUILT_IN)
MATRICES = library.MATRICES._replace(model=_matrix)
