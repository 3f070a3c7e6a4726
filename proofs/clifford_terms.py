"""What the contracts know of gate lists that may hold Hadamards: their action on Pauli strings.

A string on n qubits is a row with n x bits and then n z bits, as in a tableau. The contracts that
need `LAWS` assume them. The tests hold each to real gate lists.
"""

from collections.abc import Callable
from typing import Any

from z3 import And, Implies, Not

from proofs.vc.theory import (
    BOOL,
    EMPTY,
    GATES,
    INT,
    ROW,
    ZERO,
    Term,
    below,
    bit,
    depth,
    every,
    flip,
    function,
    gates_between,
    hadamard,
    on_line,
    phase_gate,
    size,
    then,
    unit,
    xor,
    y_gate,
)

fits_line = function("fits_line", GATES, INT, BOOL)
"""As `on_line`, with any one-qubit gates."""
conjugated = function("conjugated", INT, GATES, ROW, ROW)
"""On n qubits, the string that the gates make of a string, up to its sign."""
negates = function("negates", INT, GATES, ROW, BOOL)
are_hadamards = function("are_hadamards", GATES, BOOL)
turned = function("turned_wires", GATES, ROW)
"""The wires with an odd number of Hadamards."""
replaces = function("replaces", INT, GATES, GATES, BOOL)
"""On a line of n wires, the first list equals the second up to signs, and makes no wire wait longer
for any other."""


def _is(term: Term, value: Term) -> tuple[Term, Term]:
    return term == value, term


def _pauli(n: Term, w: Term, gate: Term, v: Term, is_negated: Term) -> tuple[Term, ...]:
    acts = And(conjugated(n, gate, v) == v, negates(n, gate, v) == is_negated)
    return Implies(below(n, w), acts), conjugated(n, gate, v)


LINE_LAWS: tuple[Callable[..., Any], ...] = (
    lambda g, n: (Implies(on_line(g, n), fits_line(g, n)), fits_line(g, n)),
    lambda g, h, n: _is(fits_line(then(g, h), n), And(fits_line(g, n), fits_line(h, n))),
    lambda w, n: _is(fits_line(hadamard(w), n), below(n, w)),
    lambda w, n: _is(fits_line(y_gate(w), n), below(n, w)),
    lambda w: _is(depth(hadamard(w)), 0),
    lambda w: _is(depth(y_gate(w)), 0),
    lambda e, w: _is(depth(phase_gate(e, w)), 0),
    lambda g, w: _is(are_hadamards(then(g, hadamard(w))), are_hadamards(g)),
    lambda g, w: _is(turned(then(g, hadamard(w))), xor(turned(g), unit(w))),
)
PAULI_LAWS: tuple[Callable[..., Any], ...] = (
    lambda n, v: (
        And(conjugated(n, EMPTY, v) == v, Not(negates(n, EMPTY, v))),
        conjugated(n, EMPTY, v),
    ),
    lambda n, g, h, v: (
        And(
            conjugated(n, then(g, h), v) == conjugated(n, h, conjugated(n, g, v)),
            negates(n, then(g, h), v) == (negates(n, g, v) != negates(n, h, conjugated(n, g, v))),
        ),
        conjugated(n, then(g, h), v),
    ),
    lambda n, w, v: _pauli(n, w, phase_gate(2, w), v, bit(v, w)),
    lambda n, w, v: _pauli(n, w, flip(w), v, bit(v, n + w)),
    lambda n, w, v: _pauli(n, w, y_gate(w), v, bit(v, w) != bit(v, n + w)),
    lambda n, g, h: (
        Implies(replaces(n, g, h), And(fits_line(g, n), depth(g) <= depth(h))),
        replaces(n, g, h),
    ),
    lambda n, g, h, v: (
        Implies(replaces(n, g, h), conjugated(n, g, v) == conjugated(n, h, v)),
        replaces(n, g, h),
        conjugated(n, g, v),
    ),
)
LAWS = [are_hadamards(EMPTY), turned(EMPTY) == ZERO, *map(every, LINE_LAWS + PAULI_LAWS)]


def is_cut(g: Term, a: Term, b: Term) -> Term:
    """A law that a proof has to ask for, as are the rest: a list is its three slices."""
    first, middle, last = (gates_between(g, *ends) for ends in ((0, a), (a, b), (b, size(g))))
    return Implies(And(a >= 0, a <= b, b <= size(g)), g == then(then(first, middle), last))


def is_whole(g: Term) -> Term:
    return gates_between(g, 0, size(g)) == g


def replaces_itself(n: Term, g: Term) -> Term:
    return Implies(fits_line(g, n), replaces(n, g, g))


def replaces_in_parts(n: Term, g: Term, h: Term, g2: Term, h2: Term) -> Term:
    both = And(replaces(n, g, h), replaces(n, g2, h2))
    return Implies(both, replaces(n, then(g, g2), then(h, h2)))


def replaces_in_turn(n: Term, g: Term, h: Term, h2: Term) -> Term:
    return Implies(And(replaces(n, g, h), replaces(n, h, h2)), replaces(n, g, h2))
