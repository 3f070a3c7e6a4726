"""Every answer of Z3 that a proof rests on, as an SMT-LIB script that another solver can check.

There are three sources: `ask`, Z3's simplifier, and the SAT queries of refsynth's exact search.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias
from unittest.mock import patch

import z3

from refsynth.check.formula import Formula
from refsynth.exact.budget import Budget
from refsynth.exact.search import Query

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
    simplify, run, seen = z3.simplify, Query.run, set[str]()

    def reported_simplify(term: Any, **options: Any) -> Any:
        plain = simplify(term, **options)
        if not plain.eq(term) and (key := term.sexpr() + plain.sexpr()) not in seen:
            seen.add(key)
            listener("simplification", smt_lib([term != plain]))
        return plain

    def reported_run(query: Query, work: int, budget: Budget) -> bool | None:
        if (answer := run(query, work, budget)) is False:
            listener("search", _clauses(query.formula))
        return answer

    _listeners.append(listener)
    try:
        with (
            patch.object(z3, "simplify", reported_simplify),
            patch.object(Query, "run", reported_run),
        ):
            yield
    finally:
        _listeners.remove(listener)


def smt_lib(assertions: Sequence[z3.BoolRef]) -> str:
    """A script of SMT-LIB 2.6 that asks whether the assertions can all hold."""
    solver = z3.SimpleSolver(ctx=assertions[0].ctx)
    solver.add(*(part for assertion in assertions for part in _conjuncts(assertion)))
    return "(set-logic ALL)\n" + _standard(solver.to_smt2()).replace("unknown)", "unsat)", 1)


def _conjuncts(formula: z3.BoolRef) -> list[z3.BoolRef]:
    """Each is asserted on its own, so that a solver can be given only some of them."""
    if not z3.is_and(formula):
        return [formula]
    return [part for child in formula.children() for part in _conjuncts(child)]


def _clauses(formula: Formula) -> str:
    def literal(number: int) -> str:
        return f"v{number}" if number > 0 else f"(not v{-number})"

    lines = ["(set-logic QF_UF)", "(set-info :status unsat)"]
    lines += [f"(declare-const v{number + 1} Bool)" for number in range(formula.num_variables)]
    lines += [f"(assert (or false {' '.join(map(literal, each))}))" for each in formula.clauses]
    return "\n".join([*lines, "(check-sat)", ""])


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
