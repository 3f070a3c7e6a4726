"""Every question to Z3 goes through `ask`, so that each can be written out for another solver."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

import z3

Listener: TypeAlias = Callable[[str, str], None]
"""Takes the purpose of a query that Z3 found unsatisfiable, and its SMT-LIB text."""

_listeners: list[Listener] = []


def ask(solver: z3.Solver, purpose: str, *extra: z3.BoolRef) -> z3.CheckSatResult:
    """Z3's answer. A proof rests only on the answer `unsat`, so those are the queries reported."""
    answer = solver.check(*extra)
    if answer == z3.unsat and _listeners:
        text = smt_lib([*solver.assertions(), *extra])
        for listener in _listeners:
            listener(purpose, text)
    return answer


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Report each unsatisfiable query to `listener`."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def smt_lib(assertions: Sequence[z3.BoolRef]) -> str:
    """A script of SMT-LIB 2.6 that asks whether the assertions can all hold."""
    solver = z3.SimpleSolver()
    solver.add(*assertions)
    return "(set-logic ALL)\n" + _standard(solver.to_smt2()).replace("unknown)", "unsat)", 1)


def _standard(text: str) -> str:
    """Z3 writes `and`, `or` and `+` with fewer than the two arguments that the standard asks."""
    text = re.sub(r"(?<=\s)and(?=[\s)])", "true", re.sub(r"(?<=\s)or(?=[\s)])", "false", text))
    for short, full in (
        ("(and ", "(and true true "),
        ("(or ", "(or false false "),
        ("(+ ", "(+ 0 "),
    ):
        text = text.replace(short, full)
    return text
