"""`_steps` as a whole function: each step of `blocks` gets boxes for its Problem and its wires."""

from itertools import pairwise
from typing import Any

from z3 import And, If, Implies, Not, Or

from proofs import block_bases
from proofs.block_bases import pairs_up
from proofs.block_boxes import WIRING, lies_at, problem, upper, worst_depth
from proofs.block_invariants import serves
from proofs.block_labels import are_blocks, are_equal, end_of, has_wires, start
from proofs.block_shapes import FIXED, STARTS, boxes_of, term_of
from proofs.claim import require
from proofs.vc import operations
from proofs.vc.algebra import GRAPHS, item, joins, length, nodes
from proofs.vc.contract import Assumed, Call, Contract
from proofs.vc.interpreter import Frame
from proofs.vc.lemmas import at, by_witness, witness
from proofs.vc.library import OBSERVER
from proofs.vc.theory import INT, LIST, Term, below, every, function, most
from proofs.vc.values import NUMBER, Clauses, Record, Seq, Shape, Table, record_of
from proofs.whole_block_sizes import LINE, REVERSAL_PROBLEM
from proofs.whole_terms import each
from refsynth.synth.blocks import algorithm_1
from refsynth.synth.blocks.algorithm_1 import BoxSource
from refsynth.synth.blocks.local_graph import LocalGraph

SOURCE = record_of(BoxSource, is_given=NUMBER)
"""A source is known by the number `is_given`, which is 0 for None."""
_THE_SOURCE = function("source_of_boxes", INT)
_LISTS = {name: function(f"{name}_boxes", LIST) for name in algorithm_1._Steps._fields}
COARSE, CLEARING, REVERSAL, FINISHING = _LISTS.values()
"""The boxes of each step, which `synthesize_blocks` and `depth_bound` both get."""
NO_NEGATIVE_DEPTH = every(lambda e: (worst_depth(e) >= 0, worst_depth(e)))


def is_path(line: Record) -> Term:
    return And(line.sizes.length == line.order.length, line.coarse.length == 0)


def is_covered(line: Record) -> Term:
    return end_of(term_of(line.sizes)) == line.order.length


def reversal_problem(line: Record) -> Term:
    return If(are_equal(term_of(line.sizes)), 2, 4)


def is_line(v: Any) -> Clauses:
    line, order, n = v.line, v.line.order, v.line.order.length
    sizes, coarse = term_of(line.sizes), term_of(line.coarse)

    def is_edge(c: Term, t: Term) -> tuple[Term, Term]:
        is_on_device = And(below(n, c, t), joins(v.device, order[c], order[t]))
        return joins(WIRING, c, t) == is_on_device, joins(WIRING, c, t)

    return {
        "the boxes have one source": v.source.is_given == _THE_SOURCE,
        "the line has lengths": And(n >= 0, line.coarse.length >= 0),
        "its blocks fit its wires": Or(is_path(line), And(are_blocks(sizes), end_of(sizes) <= n)),
        "coarse blocks join the others in twos": Implies(
            line.coarse.length > 0, pairs_up(coarse, sizes)
        ),
        "`WIRING` is the device in the line's order": And(nodes(WIRING) == n, every(is_edge)),
    }


def _served(line: Record) -> list[tuple[Term, Term, Term]]:
    sizes, coarse = term_of(line.sizes), term_of(line.coarse)
    fine = (CLEARING, sizes, 1), (REVERSAL, sizes, reversal_problem(line)), (FINISHING, sizes, 3)
    return [(COARSE, coarse, 1), *fine]


def line_laws(v: Any) -> list[Any]:
    sizes, coarse = term_of(v.line.sizes), term_of(v.line.coarse)
    return [
        *(has_wires(sizes, 0), has_wires(coarse, 0), at(pairs_up(coarse, sizes), 0)),
        *(at(serves(*each), 0) for each in _served(v.line)),
    ]


def _pairwise(_: Frame, values: Any) -> Seq:
    whole = operations.read(values)
    pairs = Table(most(whole.length - 1, 0), lambda k: (whole[k], whole[k + 1]))
    return operations.iterator(pairs, values)


def _between(frame: Frame, device: Term, first: Seq, second: Any = ()) -> Record:
    """A local graph is known by its device and its qubits."""
    top, bottom = FIXED.cast(first), FIXED.cast(second)
    qubits = Seq(operations.joined(top, bottom))
    return Record(LocalGraph, device=device, upper=top.length, qubits=qubits)


def _boxes_of_each(frame: Frame, kind: Any, graphs: Seq, source: Any, _: Any) -> Seq:
    proof: Any = frame.rules
    given = proof.arguments["source"]
    is_default = And(given.is_given == 0, source.content == BoxSource._field_defaults)
    frame.path.check(Or(source is given, is_default), "the boxes are from the given source")
    calls = sum(isinstance(result, Seq) for result in proof.results)
    frame.path.check(calls < len(_LISTS), "there is one list of boxes for each step")
    boxes = [*_LISTS.values()][calls]
    proof.results.append(boxes_of(boxes))

    def fits(b: Term) -> Term:
        e, graph = item(boxes, b), graphs[b]
        return And(problem(e) == kind, upper(e) == graph.upper, nodes(e) == graph.qubits.length)

    def is_edge(b: Term, c: Term, t: Term) -> tuple[Term, Term]:
        graph, is_used = graphs[b], joins(item(boxes, b), c, t)
        is_on_device = joins(graph.device, graph.qubits[c], graph.qubits[t])
        return Implies(And(below(graphs.length, b), is_used), is_on_device), is_used

    are_fit = each(graphs.length, fits, lambda b: item(boxes, b))
    frame.path.assume(length(boxes) == graphs.length, are_fit, every(is_edge), NO_NEGATIVE_DEPTH)
    return boxes_of(boxes)


def _are_served(v: Any) -> list[Any]:
    hints = []
    for boxes, sizes, kind in _served(v.line):
        b = witness(goal := serves(boxes, sizes, kind))
        hints += [has_wires(sizes, b), has_wires(sizes, b + 1), by_witness(goal)]
        hints.append(by_witness(lies_at(item(boxes, b), start(sizes, b))))
    return hints


def _ensures(v: Any) -> Clauses:
    coarse, *fine = (serves(*each) for each in _served(v.line))
    return {
        "no depth is negative": NO_NEGATIVE_DEPTH,
        "the coarse blocks have their boxes": Implies(v.line.coarse.length > 0, coarse),
        **{f"Step {k} has its boxes": each for k, each in enumerate(fine, 1)},
    }


def _the_list(boxes: Term) -> Shape:
    def cast(value: Seq) -> Seq:
        require(term_of(value).eq(boxes), "a step gets the boxes of another")
        return value

    return Shape(lambda _: boxes_of(boxes), cast)


_SOURCES = (
    "`LocalGraph.between` and `_boxes_of_each` give boxes for the Problem on edges that the device"
    " has among those qubits, and the same ones each time"
)
STEPS = Contract(
    algorithm_1._steps,
    "_steps gives each step the boxes of its Problem, for its blocks and their edges",
    {"device": NUMBER, "line": LINE, "source": SOURCE, "observer": OBSERVER},
    record_of(algorithm_1._Steps, **{name: _the_list(boxes) for name, boxes in _LISTS.items()}),
    requires=lambda v: is_line(v) | {"it is no path": Not(is_path(v.line))},
    laws=lambda v: [GRAPHS, *line_laws(v)[:3]],
    lemmas=block_bases.LEMMAS.claims,
    hints=_are_served,
    ensures=_ensures,
    calls=[
        Call(REVERSAL_PROBLEM),
        Assumed((LocalGraph.between,), _between, _SOURCES),
        Assumed((algorithm_1._boxes_of_each,), _boxes_of_each, _SOURCES),
        STARTS._replace(functions=(pairwise,), model=_pairwise),
        STARTS,
    ],
    unreached=[],
    control=("(1, coarse,", "(1, pairs,"),
)
