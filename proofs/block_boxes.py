"""What a box must do, and what that does to the matrix from which its instance is cut.

A source of boxes is a number here, which also stands for its local graph. `posed` and `solves` say
what `problems.is_instance` and `check_box` test, and box_tables.py holds the tables to those.
"""

from typing import Any

from z3 import And, If, Implies, Not

from proofs import block_matrices
from proofs.block_matrices import blank, entry, invertible, mixes
from proofs.vc import theory
from proofs.vc.algebra import (
    BITS,
    GRAPHS,
    MATRICES,
    SETS,
    clear,
    dot_of_gathered,
    gather,
    gathered,
    height,
    independent,
    inside,
    joins,
    lowest,
    member,
    moved,
    nodes,
    nth,
    on_graph,
    rank,
    row_of,
    same,
    span,
    spread,
    spread_out,
    times,
    undone,
)
from proofs.vc.lemmas import Lemmas, Steps, at, defined, given, witness
from proofs.vc.theory import (
    INT,
    ZERO,
    Term,
    below,
    bit,
    bit_count,
    bit_length,
    first_gates,
    function,
    ones,
    run,
    unit,
    xor,
)

LEMMAS = Lemmas(
    "Independent columns give a box an instance of its Problem, and it solves that in the matrix",
    [SETS, MATRICES, GRAPHS, BITS],
    block_matrices.LEMMAS,
)

problem, upper, worst_depth = (function(name, INT, INT) for name in ("problem", "upper", "worst"))
WIRING = function("wiring", INT)
"""The device's graph, with its qubits numbered in the order of the line."""


def width(e: Term) -> Term:
    return If(problem(e) == 1, upper(e), nodes(e))


@defined
def posed(instance: Term, e: Term) -> Any:
    """The instance has the shape and the rank that its Problem asks for."""
    p, is_exchange = upper(e), problem(e) == 2
    has_rank = And(height(instance) == nodes(e), independent(instance, ones(width(e)), 0, nodes(e)))

    def fits(i: Term, k: Term) -> Term:
        is_allowed = And(k < width(e), Not(And(is_exchange, i >= p, k >= p)))
        has_shape = Implies(And(below(nodes(e), i), entry(instance, i, k)), is_allowed)
        return And(has_rank, Implies(is_exchange, nodes(e) == 2 * p), has_shape)

    return fits


def _is_goal(e: Term, value: Term, i: Term, k: Term) -> Term:
    """What a box leaves in row i and column k: the identity, or zeros off the two blocks."""
    is_across = (i < upper(e)) != (k < upper(e))
    is_there = And(below(nodes(e), i), below(width(e), k))
    return Implies(is_there, If(problem(e) == 3, value == (i == k), Not(And(is_across, value))))


@defined
def solves(g: Term, instance: Term, e: Term) -> Any:
    return lambda i, k: _is_goal(e, bit(run(g, times(instance, unit(k))), i), i, k)


@defined
def lies_at(e: Term, a: Term) -> Any:
    """From wire a on, the device has the edges of the local graph."""
    return lambda c, t: Implies(joins(e, c, t), joins(WIRING, a + c, a + t))


@defined
def cut(instance: Term, matrix: Term, mask: Term, a: Term) -> Any:
    """The instance is the rows of the matrix from a on, in the columns of `mask`."""

    def is_copied(i: Term, k: Term) -> Term:
        is_one = And(below(bit_count(mask), k), entry(matrix, a + i, nth(mask, k)))
        return Implies(below(height(instance), i), entry(instance, i, k) == is_one)

    return is_copied


def can_pose(matrix: Term, e: Term, mask: Term, a: Term) -> Term:
    stop, p = a + nodes(e), upper(e)
    has_corner = And(nodes(e) == 2 * p, blank(matrix, xor(mask, lowest(mask, p)), a + p, stop))
    return And(
        And(a >= 0, nodes(e) >= 0, stop <= height(matrix), bit_count(mask) == width(e)),
        independent(matrix, mask, a, stop),
        Implies(problem(e) == 2, has_corner),
    )


@defined
def solved(new: Term, e: Term, mask: Term, a: Term) -> Any:
    return lambda w, c: Implies(bit(mask, c), _is_goal(e, entry(new, w, c), w - a, rank(mask, c)))


@defined
def applied(new: Term, g: Term, matrix: Term) -> Any:
    return lambda x: And(height(new) == height(matrix), times(new, x) == run(g, times(matrix, x)))


@defined
def copies(r: Term, v: Term, a: Term, e: Term) -> Any:
    return lambda i: Implies(below(nodes(e), i), bit(r, i) == bit(v, a + i))


@LEMMAS.add
def _cut_rows(instance: Term, matrix: Term, mask: Term, a: Term, i: Term) -> Steps:
    own, whole = row_of(instance, i), gather(row_of(matrix, a + i), mask)
    yield given(is_cut := cut(instance, matrix, mask, a), below(height(instance), i)).then(
        own == whole
    )
    k = bit_length(xor(own, whole)) - 1
    yield [same(own, whole), at(is_cut, i, k), gathered(row_of(matrix, a + i), mask, k)]


@LEMMAS.add
def is_posed(instance: Term, matrix: Term, e: Term, mask: Term, a: Term) -> Steps:
    is_cut, stop, p = cut(instance, matrix, mask, a), a + nodes(e), upper(e)
    yield given(can_pose(matrix, e, mask, a), is_cut, height(instance) == nodes(e)).then(
        goal := posed(instance, e)
    )
    x = witness(has_rank := independent(instance, ones(width(e)), 0, nodes(e)))
    v = spread(x, mask)
    i = witness(is_zero := clear(times(matrix, v), a, stop)) - a
    yield [_cut_rows(instance, matrix, mask, a, i), dot_of_gathered(row_of(matrix, a + i), mask, x)]
    yield Implies(below(nodes(e), i), bit(times(instance, x), i) == bit(times(matrix, v), a + i))
    yield Implies(clear(times(instance, x), 0, nodes(e)), is_zero)
    yield [spread_out(x, mask, witness(inside(v, mask))), at(independent(matrix, mask, a, stop), v)]
    yield [spread_out(x, mask, nth(mask, bit_length(x) - 1)), has_rank]
    i, k = witness(goal)
    yield at(is_cut, i, k)
    yield at(blank(matrix, xor(mask, lowest(mask, p)), a + p, stop), a + i, nth(mask, k))


def _so_far(g: Term, k: Term, a: Term) -> Term:
    return moved(first_gates(g, k), a)


def _has_gates(k: Term, g: Term, e: Term, a: Term) -> Term:
    return And(on_graph(g, e), below(theory.size(g) + 1, k), a >= 0)


def _last_gate(k: Term, g: Term, a: Term) -> tuple[Term, Term, Term]:
    c, t = theory.control(g, k - 1), theory.target(g, k - 1)
    longer = first_gates(g, k) == theory.then(first_gates(g, k - 1), theory.cnot(c, t))
    return c, t, Implies(k > 0, longer)


@LEMMAS.add
def _on_device(k: Term, g: Term, e: Term, a: Term) -> Steps:
    yield given(_has_gates(k, g, e, a), lies_at(e, a)).then(on_graph(_so_far(g, k, a), WIRING))
    c, t, longer = _last_gate(k, g, a)
    yield [_on_device(k - 1, g, e, a), longer, at(lies_at(e, a), c, t)]


@LEMMAS.add
def _stays_local(k: Term, g: Term, e: Term, a: Term, v: Term) -> Steps:
    after, stop = run(_so_far(g, k, a), v), a + nodes(e)
    yield given(_has_gates(k, g, e, a)).then(
        inside(xor(v, after), span(a, stop)), clear(v, a, stop) == clear(after, a, stop)
    )
    c, t, longer = _last_gate(k, g, a)
    last = run(_so_far(g, k - 1, a), v)
    yield [_stays_local(k - 1, g, e, a, v), longer]
    yield Implies(k > 0, And(after == run(theory.cnot(a + c, a + t), last), joins(e, c, t)))


@LEMMAS.add
def _follows(k: Term, g: Term, e: Term, a: Term, r: Term, v: Term) -> Steps:
    def agree(k: Term) -> Term:
        return copies(run(first_gates(g, k), r), run(_so_far(g, k, a), v), a, e)

    yield given(_has_gates(k, g, e, a), copies(r, v, a, e)).then(agree(k))
    c, _, longer = _last_gate(k, g, a)
    i = witness(agree(k))
    yield [_follows(k - 1, g, e, a, r, v), longer, at(copies(r, v, a, e), i)]
    yield [at(agree(k - 1), i), at(agree(k - 1), c)]


@LEMMAS.add
def box_mixes(new: Term, matrix: Term, g: Term, e: Term, a: Term) -> Steps:
    step = applied(new, moved(g, a), matrix)
    yield given(step, on_graph(g, e), a >= 0, nodes(e) >= 0, lies_at(e, a)).then(
        goal := mixes(matrix, new, a, a + nodes(e)), on_graph(moved(g, a), WIRING)
    )
    x, size = witness(goal), theory.size(g)
    yield [at(step, x), _stays_local(size, g, e, a, times(matrix, x)), _on_device(size, g, e, a)]


@LEMMAS.add
def box_solves(
    new: Term, matrix: Term, g: Term, e: Term, a: Term, instance: Term, mask: Term
) -> Steps:
    step, is_cut = applied(new, moved(g, a), matrix), cut(instance, matrix, mask, a)
    fits = And(can_pose(matrix, e, mask, a), height(instance) == nodes(e))
    yield given(solves(g, instance, e), step, on_graph(g, e), is_cut, fits).then(
        goal := solved(new, e, mask, a)
    )
    w, c = witness(goal)
    r, v = times(instance, unit(k := rank(mask, c))), times(matrix, unit(c))
    yield [member(mask, c), at(is_cut, witness(copies(r, v, a, e)), k)]
    yield Implies(bit(mask, c), copies(r, v, a, e))
    yield [_follows(theory.size(g), g, e, a, r, v), at(step, unit(c))]
    yield at(copies(run(g, r), times(new, unit(c)), a, e), w - a)
    yield at(solves(g, instance, e), w - a, k)


@LEMMAS.add
def separated(new: Term, e: Term, mask: Term, a: Term) -> Steps:
    p, done = upper(e), solved(new, e, mask, a)
    goals = (
        blank(new, low := lowest(mask, p), a + p, a + nodes(e)),
        blank(new, xor(mask, low), a, a + p),
    )
    yield given(done, problem(e) != 3, bit_count(mask) == width(e), below(nodes(e), p)).then(*goals)
    for w, c in map(witness, goals):
        yield [at(done, w, c), member(mask, c)]


@LEMMAS.add
def gates_keep_rank(new: Term, g: Term, matrix: Term) -> Steps:
    step = applied(new, g, matrix)
    yield given(step, on_graph(g, WIRING), invertible(matrix)).then(invertible(new))
    x = witness(invertible(new))
    yield [
        at(step, x),
        at(step, ZERO),
        at(invertible(matrix), x),
        same(times(new, x), times(new, ZERO)),
    ]
    yield [undone(g, WIRING, times(matrix, s)) for s in (x, ZERO)]


LEMMAS.close(box_solves, 0)
