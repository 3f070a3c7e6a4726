"""The laws that the proof of `blocks` assumes hold, and its words mean what the checks test."""

from collections import Counter
from functools import cache
from itertools import accumulate, product
from random import Random

import pytest
import z3

from proofs import block_boxes, block_invariants
from proofs.vc import algebra, lemmas, theory
from refsynth.check import CheckError, check_invariant_3, check_invariant_4
from refsynth.check.block_invariants import check_box
from refsynth.gf2 import BitMatrix
from refsynth.model import Topology
from refsynth.model.gate import finish_times
from refsynth.synth.blocks.algorithm_1 import boxes_on, first_box
from refsynth.synth.blocks.best_line import earliest_box
from refsynth.synth.blocks.local_graph import LAYOUTS, LocalGraph
from refsynth.synth.blocks.problems import is_instance
from tests.proofs import test_laws

LADDER = LAYOUTS["Width-2 ladder"]
SHORT = LocalGraph.between(Topology.line(3), [0, 1], [2])
SOURCES = [(1, LADDER), (2, LADDER), (3, LADDER.upper_block()), (4, SHORT), (1, SHORT)]
DOMAINS = {theory.INT: range(-1, 7), theory.ROW: range(32)}


def members(row):
    return [k for k in range(row.bit_length()) if row >> k & 1]


def row_with(bits):
    return sum(int(value) << k for k, value in enumerate(bits))


def times(matrix, x):
    return row_with((row & x).bit_count() % 2 for row in matrix)


def solution(matrix, mask, a, b, v):
    window = sum(1 << k for k in range(max(a, 0), b))
    return next((x for x in range(32) if not x & ~mask and not (times(matrix, x) ^ v) & window), 0)


def source(e):
    return SOURCES[e % len(SOURCES)]


def strays(gates, e):
    return [k for k, (name, *ends) in enumerate(gates) if name != "cx" or not joins(e, *ends)]


def joins(e, c, t):
    return (c, t) in source(e)[1].arcs


def entry(values, k):
    return values[k] if 0 <= k < len(values) else 0


MEANING = test_laws.MEANING | {
    "length": len,
    "height": len,
    "item": entry,
    "row_of": entry,
    "labels_above": entry,
    "block_start": lambda sizes, b: sum(sizes[: max(b, 0)]),
    "times": times,
    "ones_below": lambda row, q: sum(k < q for k in members(row)),
    "nth_one": lambda row, k: entry(members(row), k),
    "first_one": lambda row: entry(members(row), 0),
    "lowest_ones": lambda row, k: sum(1 << c for c in members(row)[: max(k, 0)]),
    "gather": lambda row, mask: row_with(row >> c & 1 for c in members(mask)),
    "spread": lambda x, mask: sum((x >> k & 1) << c for k, c in enumerate(members(mask))),
    "solution": solution,
    "problem": lambda e: source(e)[0],
    "upper": lambda e: source(e)[1].upper,
    "nodes": lambda e: source(e)[1].wires,
    "joins": joins,
    "on_graph": lambda gates, e: not strays(gates, e),
    "stray_gate": lambda gates, e: entry(strays(gates, e), 0),
    "moved": lambda gates, k: tuple((g, a + k, b + k * (g == "cx")) for g, a, b in gates),
}


@cache
def meaning(name):
    """A property means what its definition says, for all small values."""
    if name in MEANING:
        return MEANING[name]
    body = lemmas._bodies[name]
    given = theory.variables(body)
    bound = theory.variables(body(*given))
    holds, names = compiled(body(*given)(*bound)), [str(each) for each in (*given, *bound)]
    cases = list(product(*(DOMAINS[each.sort()] for each in bound)))
    return cache(
        lambda *values: all(holds(dict(zip(names, values + case, strict=True))) for case in cases)
    )


def compiled(term):
    term = term[0] if isinstance(term, tuple) else term
    if z3.is_int_value(term):
        value = term.as_long()
        return lambda _: value
    name, parts = term.decl().name(), [compiled(part) for part in term.children()]
    if name not in MEANING and not parts:
        return lambda values: values[name]
    function = meaning(name)
    return lambda values: function(*[part(values) for part in parts])


def drawn(sort, random):
    if sort == theory.MATRIX:
        return tuple(random.getrandbits(4) for _ in range(random.randrange(6)))
    return test_laws.drawn(sort, random)


def counterexample(law):
    """The law is tried until its premise has held often enough."""
    variables, random, met = theory.variables(law), Random(0), 0
    stated = law(*variables)
    stated = stated[0] if isinstance(stated, tuple) else stated
    premise = stated.arg(0) if z3.is_app_of(stated, z3.Z3_OP_IMPLIES) else z3.BoolVal(True)
    is_met, holds = compiled(premise), compiled(stated)
    sorts = {str(variable): variable.sort() for variable in variables}
    for _ in range(50_000):
        values = {name: drawn(sort, random) for name, sort in sorts.items()}
        if is_met(values) and not holds(values):
            return values
        if (met := met + is_met(values)) == 150:
            return None
    pytest.fail(f"the premise held only {met} times")


LAWS = (*algebra.SET_LAWS, *algebra.MATRIX_LAWS, *algebra.GRAPH_LAWS, *algebra.ASKED_LAWS)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: f"line {law.__code__.co_firstlineno}")
def test_a_law_holds(law):
    assert counterexample(law) is None


def test_a_tall_matrix_is_noticed_not_to_be_onto():
    def law(matrix, mask, b, v):
        rest = theory.xor(algebra.times(matrix, algebra.solution(matrix, mask, 0, b, v)), v)
        is_tall = z3.And(b <= algebra.height(matrix), algebra.independent(matrix, mask, 0, b))
        return z3.Implies(is_tall, algebra.clear(rest, 0, b))

    assert counterexample(law)


def passes(check, *arguments):
    try:
        check(*arguments)
    except CheckError:
        return False
    return True


@pytest.mark.parametrize("e", range(len(SOURCES)))
def test_the_contract_of_a_box_is_what_the_tables_are_checked_for(e):
    (problem, graph), random, seen = source(e), Random(e), Counter()
    posed, solves = (meaning(each.name()) for each in (block_boxes.posed, block_boxes.solves))
    for _ in range(60):
        widths = [random.choice((2, 2, 2, graph.wires)) for _ in range(graph.wires)]
        widths[:2] = [2 if problem == 1 else graph.wires] * 2
        rows = tuple(map(random.getrandbits, widths))
        is_posed = is_instance(problem, graph, rows)
        assert posed(rows, e) == is_posed
        seen["posed", is_posed] += 1
        box = first_box(boxes_on(problem, graph), rows, ()) if is_posed else ()
        for gates in (box, box[1:]) if box else ():
            is_valid = passes(check_box, problem, graph.upper, graph.edges, rows, gates, 99)
            assert solves(tuple(("cx", *gate) for gate in gates), rows, e) == is_valid
            seen["solves", is_valid] += 1
    assert len(seen) == 4


@pytest.mark.parametrize("name", ["Width-3 ladder", "Grid"])
@pytest.mark.parametrize("problem", [1, 2, 3])
def test_a_box_with_early_gates_meets_the_contract(name, problem):
    graph, random = LAYOUTS[name].upper_block() if problem == 3 else LAYOUTS[name], Random(0)
    boxes, p, early = boxes_on(problem, graph), graph.upper, 0
    for _ in range(20):
        rows = ()
        while not is_instance(problem, graph, rows):
            rows = [
                random.getrandbits(2 * p if problem == 2 and w < p else p)
                for w in range(graph.wires)
            ]
        ready = [random.randrange(5) for _ in rows]
        box = earliest_box(boxes, rows, ready, 2)
        check_box(problem, p, graph.edges, rows, box, 99)
        assert max(finish_times(box, ready)) <= max(ready) + boxes.worst_depth
        early += box != first_box(boxes, rows, ready)
    assert early


@pytest.mark.parametrize("sizes", [(1, 2), (2, 1), (2, 2), (1, 2, 1)])
def test_invariants_3_and_4_are_those_that_the_auditor_checks(sizes):
    n, random, seen = sum(sizes), Random(0), set()
    third, fourth = (
        meaning(x.name()) for x in (block_invariants.invariant_3, block_invariants.invariant_4)
    )
    for _ in range(80):
        labels = random.sample(range(n), n)
        rows = [1 << label for label in labels]
        for _ in range(random.randrange(5)):
            control, target = random.sample(range(n), 2)
            rows[target] ^= rows[control]
        held = tuple(sum(1 << c for c in labels[:k]) for k in accumulate(sizes, initial=0))
        has_3 = third(tuple(rows), sizes, held)
        found = has_3, has_3 and fourth(tuple(rows), sizes, held)
        checks = (check_invariant_3, check_invariant_4)
        assert found == tuple(passes(check, BitMatrix(rows), labels, sizes) for check in checks)
        seen.add(found)
    assert len(seen) == 3
