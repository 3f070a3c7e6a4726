"""Rows and lists of gates as terms, and all that the verification conditions know of them.

A row is a Python int that is not negative; the bits on the wires of a circuit are a row too.
`LAWS` are assumed in every condition. The tests hold each to Python's ints and to real gate lists.
"""

import operator
from collections.abc import Callable
from functools import reduce
from inspect import signature
from itertools import count
from typing import Any, TypeAlias

import z3

Term: TypeAlias = Any
"""A Z3 term, or a Python int or bool."""

INT, BOOL = z3.IntSort(), z3.BoolSort()
ROW, GATES = z3.DeclareSort("Row"), z3.DeclareSort("Gates")
MATRIX, LIST, HOLDING = map(z3.DeclareSort, ("Matrix", "Numbers", "Holding"))
"""A list of rows, a list of numbers, and the labels that each block of wires holds."""
_SORTS = {
    **dict.fromkeys((*"rsvx", "mask", "low", "high"), ROW),
    **dict.fromkeys(("g", "h", "g2", "h2"), GATES),
    **dict.fromkeys(("matrix", "new", "basis", "instance", "coordinates"), MATRIX),
    **dict.fromkeys(("sizes", "coarse", "labels", "boxes"), LIST),
    **dict.fromkeys(("held", "other"), HOLDING),
}
_RING = {z3.Z3_OP_ADD: operator.add, z3.Z3_OP_SUB: operator.sub, z3.Z3_OP_MUL: operator.mul}
_serial = count()


def function(name: str, *sorts: Any) -> Any:
    """A function symbol, or with one sort a constant. The last sort is that of the result."""
    return z3.Function(name, *sorts) if len(sorts) > 1 else z3.Const(name, sorts[0])


def fresh(name: str, *sorts: Any) -> Any:
    """As `function`, under a name that nothing else has."""
    return function(f"{name}!{next(_serial)}", *sorts)


def variables(statement: Callable[..., Any]) -> list[Term]:
    """One for each parameter, of the sort that `_SORTS` gives its name, or else an integer."""
    return [fresh(name, _SORTS.get(name, INT)) for name in signature(statement).parameters]


def every(statement: Callable[..., Any]) -> Term:
    """The statement for all values of its parameters.

    It may return more terms after its formula. The solver then uses it only where those all occur.
    """
    bound = variables(statement)
    stated = statement(*bound)
    body, *triggers = stated if isinstance(stated, tuple) else (stated,)
    usable = triggers and all(map(_is_trigger, triggers))
    usable = usable and all(any(x.sexpr() in term.sexpr() for term in triggers) for x in bound)
    return z3.ForAll(bound, body, patterns=[z3.MultiPattern(*triggers)] if usable else [])


def _is_trigger(term: Term) -> bool:
    """A list that the code has changed has an `if` in its entries, which no solver can match."""
    is_call = z3.is_app_of(term, z3.Z3_OP_UNINTERPRETED) and term.num_args() > 0
    return is_call and "(ite " not in term.sexpr()


def some(statement: Callable[..., Any]) -> Term:
    """The statement for some values of its parameters."""
    bound = variables(statement)
    return z3.Exists(bound, statement(*bound))


def below(limit: Term, *indices: Term) -> Term:
    """Each index is from 0 to `limit` - 1."""
    return z3.And(*(z3.And(index >= 0, index < limit) for index in indices))


def least(a: Term, b: Term) -> Term:
    return z3.If(a < b, a, b)


def most(a: Term, b: Term) -> Term:
    return z3.If(a < b, b, a)


_residue = function("residue", INT, z3.BitVecSort(2))


def modulo_4(value: Term) -> Term:
    """The two low bits of an integer term. Solvers do far better with these than with `%`."""
    known: dict[int, Term] = {}

    def residue(term: Term) -> Term:
        if term.get_id() not in known:
            known[term.get_id()] = translated(term, term.decl().kind(), term.children())
        return known[term.get_id()]

    def translated(term: Term, kind: int, parts: list[Term]) -> Term:
        if z3.is_int_value(term):
            return z3.BitVecVal(term.as_long() % 4, 2)
        if kind == z3.Z3_OP_ITE:
            return z3.If(parts[0], residue(parts[1]), residue(parts[2]))
        if kind == z3.Z3_OP_MOD and parts[1].eq(z3.IntVal(4)):
            return residue(parts[0])
        return reduce(_RING[kind], map(residue, parts)) if kind in _RING else _residue(term)

    return residue(z3.IntVal(value) if isinstance(value, int) else value)


ZERO = function("zero", ROW)
unit = function("unit", INT, ROW)
ones = function("ones", INT, ROW)
"""The row of so many ones."""
bit = function("bit", ROW, INT, BOOL)
bit_length = function("bit_length", ROW, INT)
bit_count = function("bit_count", ROW, INT)
xor, union, meet = (function(f"row_{name}", ROW, ROW, ROW) for name in ("xor", "or", "and"))
shifted = function("shifted", ROW, INT, ROW)
"""To the left, or by a negative amount to the right."""
dot = function("dot", ROW, ROW, BOOL)
"""The parity of the ones that two rows share."""
_shared = function("shared_bit", ROW, ROW, INT)

EMPTY = function("no_gates", GATES)
cnot = function("cnot", INT, INT, GATES)
phase_gate, flip = function("phase_gate", INT, INT, GATES), function("flip", INT, GATES)
"""S to some power on a wire, and X on a wire."""
is_linear, cnots_of = function("is_linear", GATES, BOOL), function("cnots_of", GATES, GATES)
phase = function("phase", GATES, ROW, INT)
"""The gates multiply a basis state by i to this power."""
then = function("then", GATES, GATES, GATES)
backwards = function("backwards", GATES, GATES)
size = function("size", GATES, INT)
first_gates = function("first_gates", GATES, INT, GATES)
gates_between = function("gates_between", GATES, INT, INT, GATES)
hadamard, y_gate = (function(name, INT, GATES) for name in ("hadamard", "y_gate"))
"""No law here speaks of these three, so `on_line` never follows for a list with H or Y."""
control, target = (function(name, GATES, INT, INT) for name in ("control", "target"))
run = function("run", GATES, ROW, ROW)
"""The bits on the wires after the gates, given those before."""
on_line = function("on_line", GATES, INT, BOOL)
"""Whether every gate joins two neighbours on a line of so many wires."""
finish = function("finish", GATES, INT, INT)
"""The layer of the last gate on a wire, with each gate as early as can be."""
depth = function("depth", GATES, INT)
_busiest = function("busiest_wire", GATES, INT)


def _share(r: Term, s: Term) -> Term:
    return z3.And(bit(r, _shared(r, s)), bit(s, _shared(r, s)))


def _is(term: Term, value: Term) -> tuple[Term, Term]:
    return term == value, term


def _joins(c: Term, t: Term, n: Term) -> Term:
    return z3.And(below(n, c, t), z3.Or(c == t + 1, t == c + 1))


def _each_joins(g: Term, k: Term, n: Term) -> Term:
    is_gate = z3.And(is_linear(g), on_line(g, n), below(size(g), k))
    return z3.Implies(is_gate, _joins(control(g, k), target(g, k), n))


def _finish_after(g: Term, c: Term, t: Term, w: Term) -> Term:
    return z3.If(z3.Or(w == c, w == t), most(finish(g, c), finish(g, t)) + 1, finish(g, w))


def _last_one(r: Term) -> Term:
    return z3.If(r == ZERO, bit_length(r) == 0, bit(r, bit_length(r) - 1))


ROW_LAWS: tuple[Callable[..., Any], ...] = (
    lambda j: _is(bit(ZERO, j), False),
    lambda k, j: _is(bit(unit(k), j), z3.And(j == k, k >= 0)),
    lambda k, j: _is(bit(ones(k), j), below(k, j)),
    lambda r, s, j: _is(bit(xor(r, s), j), z3.Xor(bit(r, j), bit(s, j))),
    lambda r, s, j: _is(bit(union(r, s), j), z3.Or(bit(r, j), bit(s, j))),
    lambda r, s, j: _is(bit(meet(r, s), j), z3.And(bit(r, j), bit(s, j))),
    lambda r, k, j: _is(bit(shifted(r, k), j), z3.And(j >= 0, bit(r, j - k))),
    lambda r, j: (z3.Implies(bit(r, j), z3.And(j >= 0, r != ZERO)), bit(r, j)),
    lambda r, j: (z3.Implies(bit(r, j), j < bit_length(r)), bit(r, j), bit_length(r)),
    lambda k: (z3.And(*(z3.Implies(k == c, _residue(k) == c) for c in range(4))), _residue(k)),
    lambda r: (z3.And(bit_length(r) >= 0, _last_one(r)), bit_length(r)),
    lambda r, s: (z3.Or(union(r, s) == xor(r, s), _share(r, s)), union(r, s)),
    lambda r, s: (
        z3.Implies(bit_length(s) < bit_length(r), bit_length(xor(r, s)) == bit_length(r)),
        bit_length(xor(r, s)),
    ),
    lambda v: _is(dot(ZERO, v), False),
    lambda k, v: _is(dot(unit(k), v), bit(v, k)),
    lambda r, k: _is(dot(r, unit(k)), bit(r, k)),
    lambda r, s, v: _is(dot(xor(r, s), v), z3.Xor(dot(r, v), dot(s, v))),
)
GATE_LAWS: tuple[Callable[..., Any], ...] = (
    lambda s: _is(run(EMPTY, s), s),
    lambda g, h, s: _is(run(then(g, h), s), run(h, run(g, s))),
    lambda c, t, s, j: _is(
        bit(run(cnot(c, t), s), j), z3.Xor(bit(s, j), z3.And(j == t, t >= 0, bit(s, c)))
    ),
    lambda n: _is(on_line(EMPTY, n), True),
    lambda c, t, n: _is(on_line(cnot(c, t), n), _joins(c, t, n)),
    lambda g, h, n: _is(on_line(then(g, h), n), z3.And(on_line(g, n), on_line(h, n))),
    lambda g, n: _is(on_line(backwards(g), n), on_line(g, n)),
    lambda w: _is(finish(EMPTY, w), 0),
    lambda g, c, t, w: _is(finish(then(g, cnot(c, t)), w), _finish_after(g, c, t, w)),
    lambda g: _is(depth(g), finish(g, _busiest(g))),
    lambda g: (size(g) >= 0, size(g)),
    lambda g, h: _is(size(then(g, h)), size(g) + size(h)),
    lambda c, t: _is(size(cnot(c, t)), 1),
    lambda g, k: (z3.Implies(k == 0, first_gates(g, k) == EMPTY), first_gates(g, k)),
    lambda g, k: (z3.Implies(k >= size(g), first_gates(g, k) == g), first_gates(g, k)),
    lambda g, k: (
        z3.Implies(
            z3.And(is_linear(g), below(size(g), k)),
            first_gates(g, k + 1) == then(first_gates(g, k), cnot(control(g, k), target(g, k))),
        ),
        control(g, k),
    ),
    lambda g, k, n: (_each_joins(g, k, n), control(g, k), on_line(g, n)),
    lambda g, k, n: (_each_joins(g, k, n), target(g, k), on_line(g, n)),
    lambda g: (is_linear(cnots_of(g)), cnots_of(g)),
    lambda g, s: (z3.Implies(is_linear(g), phase(g, s) == 0), phase(g, s)),
    lambda g, h, s: (
        modulo_4(phase(then(g, h), s)) == modulo_4(phase(g, s) + phase(h, run(g, s))),
        phase(then(g, h), s),
    ),
    lambda c, t, s: _is(phase(cnot(c, t), s), 0),
    lambda e, w, s: _is(phase(phase_gate(e, w), s), z3.If(bit(s, w), e, 0)),
    lambda e, w, s: _is(run(phase_gate(e, w), s), s),
    lambda e, w, n: _is(on_line(phase_gate(e, w), n), below(n, w)),
    lambda g, e, q, w: _is(finish(then(g, phase_gate(e, q)), w), finish(g, w)),
    lambda w, s: _is(phase(flip(w), s), 0),
    lambda w, s: _is(run(flip(w), s), xor(s, unit(w))),
    lambda w, n: _is(on_line(flip(w), n), below(n, w)),
    lambda w: _is(depth(flip(w)), 0),
    # These four follow by induction over a list. proofs/gate_lists.py has the steps.
    lambda g, h: (depth(then(g, h)) <= depth(g) + depth(h), depth(then(g, h))),
    lambda g: _is(depth(backwards(g)), depth(g)),
    lambda g, s, n: (
        z3.Implies(on_line(g, n), run(backwards(g), run(g, s)) == s),
        backwards(g),
        run(g, s),
        on_line(g, n),
    ),
    lambda g, s, n: (
        z3.Implies(on_line(g, n), phase(backwards(g), run(g, s)) == phase(g, s)),
        backwards(g),
        run(g, s),
        on_line(g, n),
    ),
)
LAWS = z3.And(
    size(EMPTY) == 0, is_linear(EMPTY), bit_count(ZERO) == 0, *map(every, ROW_LAWS + GATE_LAWS)
)


def equal_if_bits_are(r: Term, s: Term) -> Term:
    """A law that a proof has to ask for: rows that differ do so in the last bit of their sum."""
    last = bit_length(xor(r, s)) - 1
    return z3.Or(r == s, bit(r, last) != bit(s, last))


def dot_needs_a_shared_bit(r: Term, s: Term) -> Term:
    """A law that a proof has to ask for."""
    return z3.Implies(dot(r, s), _share(r, s))
