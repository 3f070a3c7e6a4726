"""Sets of columns, matrices and graphs as terms, with their laws. The tests try each law.

A set is a row, with a 1 for each member. Apart from `square_is_onto`, the laws only say what the
terms mean. No condition assumes them unasked.
"""

from collections.abc import Callable
from typing import Any

from z3 import And, If, Implies, Not, Or

from proofs.vc import theory
from proofs.vc.lemmas import at, by_witness, defined, law, wherever
from proofs.vc.theory import (
    BOOL,
    EMPTY,
    GATES,
    INT,
    LIST,
    MATRIX,
    ROW,
    ZERO,
    Term,
    backwards,
    below,
    bit,
    bit_count,
    bit_length,
    cnot,
    dot,
    every,
    function,
    least,
    most,
    ones,
    run,
    then,
    xor,
)

length, item = function("length", LIST, INT), function("item", LIST, INT, INT)
height, row_of = function("height", MATRIX, INT), function("row_of", MATRIX, INT, ROW)
times = function("times", MATRIX, ROW, ROW)
rank = function("ones_below", ROW, INT, INT)
"""How many members of a set are less than a number."""
nth = function("nth_one", ROW, INT, INT)
first_one = function("first_one", ROW, INT)
lowest = function("lowest_ones", ROW, INT, ROW)
"""The set of so many least members."""
gather, spread = (function(name, ROW, ROW, ROW) for name in ("gather", "spread"))
"""The bits of a row in a set of columns, moved to the first columns; and the way back."""
solution = function("solution", MATRIX, ROW, INT, INT, ROW, ROW)
nodes, joins = function("nodes", INT, INT), function("joins", INT, INT, INT, BOOL)
"""A graph is a number here."""
on_graph = function("on_graph", GATES, INT, BOOL)
"""Whether every gate is a CNOT on an edge."""
_stray = function("stray_gate", GATES, INT, INT)
moved = function("moved", GATES, INT, GATES)
"""The gates with a number added to each wire."""


def span(a: Term, b: Term) -> Term:
    """The set from a to b - 1."""
    return xor(ones(b), ones(a))


@defined
def inside(r: Term, s: Term) -> Any:
    return lambda j: Implies(bit(r, j), bit(s, j))


@defined
def clear(v: Term, a: Term, b: Term) -> Any:
    """Bits a to b - 1 are zero."""
    return lambda j: Implies(And(a <= j, j < b), Not(bit(v, j)))


@defined
def independent(matrix: Term, mask: Term, a: Term, b: Term) -> Any:
    """On rows a to b - 1, no sum of the columns in `mask` is zero."""
    return lambda x: Implies(And(inside(x, mask), clear(times(matrix, x), a, b)), x == ZERO)


def _is(term: Term, value: Term) -> tuple[Term, Term]:
    return term == value, term


def _nth_one(r: Term, k: Term) -> tuple[Term, Term]:
    is_last = Implies(k == bit_count(r) - 1, nth(r, k) == bit_length(r) - 1)
    ends = And(Implies(k == 0, nth(r, k) == first_one(r)), is_last)
    is_member = And(bit(r, nth(r, k)), rank(r, nth(r, k)) == k, ends)
    return Implies(below(bit_count(r), k), is_member), nth(r, k)


SET_LAWS: tuple[Callable[..., Any], ...] = (
    lambda r: (And(bit_count(r) >= 0, (bit_count(r) == 0) == (r == ZERO)), bit_count(r)),
    lambda r, q: (below(bit_count(r) + 1, rank(r, q)), rank(r, q)),
    lambda k: (bit_count(ones(k)) == most(k, 0), ones(k)),
    lambda k, q: _is(rank(ones(k), q), most(least(k, q), 0)),
    lambda r, k, j: _is(bit(lowest(r, k), j), And(bit(r, j), rank(r, j) < k)),
    lambda r, k, q: _is(rank(lowest(r, k), q), least(most(k, 0), rank(r, q))),
    lambda r, k: (bit_count(lowest(r, k)) == least(most(k, 0), bit_count(r)), lowest(r, k)),
    lambda r: (Or(r == ZERO, bit(r, first_one(r))), first_one(r)),
    lambda r, j: (Implies(bit(r, j), first_one(r) <= j), bit(r, j), first_one(r)),
    _nth_one,
)
MATRIX_LAWS: tuple[Callable[..., Any], ...] = (
    lambda matrix, x, i: _is(
        bit(times(matrix, x), i), And(below(height(matrix), i), dot(row_of(matrix, i), x))
    ),
    lambda matrix, x, v: _is(times(matrix, xor(x, v)), xor(times(matrix, x), times(matrix, v))),
    lambda r: _is(dot(r, ZERO), False),
)
GRAPH_LAWS: tuple[Callable[..., Any], ...] = (
    lambda e, c, t: (Implies(joins(e, c, t), And(below(nodes(e), c, t), c != t)), joins(e, c, t)),
    lambda e: _is(on_graph(EMPTY, e), True),
    lambda c, t, e: _is(on_graph(cnot(c, t), e), joins(e, c, t)),
    lambda g, h, e: _is(on_graph(then(g, h), e), And(on_graph(g, e), on_graph(h, e))),
    lambda g, e: _is(on_graph(backwards(g), e), on_graph(g, e)),
    lambda g, e: (Implies(on_graph(g, e), theory.is_linear(g)), on_graph(g, e)),
    lambda g, k, e: (_is_edge(g, k, e), theory.control(g, k), on_graph(g, e)),
    lambda g, k, e: (_is_edge(g, k, e), theory.target(g, k), on_graph(g, e)),
    lambda k: _is(moved(EMPTY, k), EMPTY),
    lambda g, k: (Implies(k == 0, moved(g, k) == g), moved(g, k)),
    lambda g, c, t, k: _is(moved(then(g, cnot(c, t)), k), then(moved(g, k), cnot(k + c, k + t))),
    lambda g: _is(then(g, EMPTY), g),
    lambda g, w: (theory.finish(g, w) <= theory.depth(g), theory.finish(g, w), theory.depth(g)),
    lambda g, h, c, t: _is(then(g, then(h, cnot(c, t))), then(then(g, h), cnot(c, t))),
)


def _is_edge(g: Term, k: Term, e: Term) -> Term:
    is_gate = And(on_graph(g, e), below(theory.size(g), k))
    return Implies(is_gate, joins(e, theory.control(g, k), theory.target(g, k)))


ASKED_LAWS: list[Callable[..., Any]] = []


def _asked(statement: Callable[..., Term]) -> Any:
    ASKED_LAWS.append(statement)
    return law(statement)


@_asked
def square_is_onto(matrix: Term, mask: Term, a: Term, b: Term, v: Term) -> Term:
    """If k columns are independent on k rows, some sum of them has any given bits there."""
    x = solution(matrix, mask, a, b, v)
    is_square = And(a >= 0, b <= height(matrix), bit_count(mask) == b - a)
    solves = And(inside(x, mask), clear(xor(times(matrix, x), v), a, b))
    return Implies(And(is_square, independent(matrix, mask, a, b)), solves)


@_asked
def difference(r: Term, s: Term, q: Term) -> Term:
    counts = bit_count(xor(s, r)) == bit_count(s) - bit_count(r)
    return Implies(inside(r, s), And(counts, rank(xor(s, r), q) == rank(s, q) - rank(r, q)))


@_asked
def one_more(r: Term, c: Term) -> Term:
    more = If(bit(r, c), -1, 1)
    return Implies(c >= 0, bit_count(xor(r, theory.unit(c))) == bit_count(r) + more)


@_asked
def member(r: Term, c: Term) -> Term:
    return Implies(bit(r, c), And(rank(r, c) < bit_count(r), nth(r, rank(r, c)) == c))


@_asked
def rank_ends(r: Term, q: Term) -> Term:
    is_some = (rank(r, q) > 0) == And(r != ZERO, first_one(r) < q)
    return And(is_some, (rank(r, q) == bit_count(r)) == Or(r == ZERO, bit_length(r) <= q))


@_asked
def full(r: Term, k: Term) -> Term:
    return Implies(And(bit_count(r) == k, rank(r, k) == k), r == ones(k))


@_asked
def nth_of_span(a: Term, b: Term, k: Term) -> Term:
    return Implies(And(a >= 0, below(b - a, k)), nth(span(a, b), k) == a + k)


@_asked
def nth_of_parts(r: Term, p: Term, k: Term) -> Term:
    parts = If(k < p, nth(lowest(r, p), k), nth(xor(r, lowest(r, p)), k - p))
    return Implies(And(p >= 0, below(bit_count(r), k)), nth(r, k) == parts)


@_asked
def gathered(r: Term, mask: Term, k: Term) -> Term:
    return bit(gather(r, mask), k) == And(below(bit_count(mask), k), bit(r, nth(mask, k)))


@_asked
def spread_out(x: Term, mask: Term, c: Term) -> Term:
    return bit(spread(x, mask), c) == And(bit(mask, c), bit(x, rank(mask, c)))


@_asked
def dot_of_gathered(r: Term, mask: Term, x: Term) -> Term:
    return dot(gather(r, mask), x) == dot(r, spread(x, mask))


@_asked
def undone(g: Term, e: Term, s: Term) -> Term:
    return Implies(on_graph(g, e), run(backwards(g), run(g, s)) == s)


@_asked
def gate_by_gate(g: Term, e: Term) -> Term:
    k = _stray(g, e)
    is_off = And(below(theory.size(g), k), Not(joins(e, theory.control(g, k), theory.target(g, k))))
    return Implies(theory.is_linear(g), Or(on_graph(g, e), is_off))


same, shared_bit = law(theory.equal_if_bits_are), law(theory.dot_needs_a_shared_bit)
SETS, MATRICES, GRAPHS = (And(*map(every, x)) for x in (SET_LAWS, MATRIX_LAWS, GRAPH_LAWS))

_is_read = function("is_read", INT, BOOL)
"""Only a trigger: it makes the solver try `inside` and `clear` at each bit that it reads."""
BITS = And(
    every(lambda r, j: (_is_read(j), bit(r, j))),
    wherever(lambda r, s, j: (at(inside(r, s), j), inside(r, s), _is_read(j))).formula,
    wherever(lambda v, a, b, j: (at(clear(v, a, b), j), clear(v, a, b), _is_read(j))).formula,
    wherever(lambda r, s: (by_witness(inside(r, s)), inside(r, s))).formula,
    wherever(lambda v, a, b: (by_witness(clear(v, a, b)), clear(v, a, b))).formula,
)
"""The definitions of `inside` and `clear`."""
