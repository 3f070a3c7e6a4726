"""From the lemmas on its parts, the formula of a certificate has a solution if a circuit exists.

Circuits are numbered. One that breaks a rule gives a better one, and that cannot go on for ever. A
circuit that breaks no rule has the meaning of every part of its formula.
"""

import z3

from proofs.formula_ends import CLIFFORD_ENDS, CODE_ENDS, LINEAR_ENDS
from proofs.formula_rules import AXIS_RULE, IMPROVES, MERGES, ORDER_RULE
from proofs.formula_steps import CLIFFORD_STEP, LINEAR_STEP
from proofs.links import Statement, joining
from proofs.vc.induction import Instance, induction
from proofs.vc.theory import BOOL, INT, Term, function

_PARTS = {
    "matrix": (LINEAR_ENDS, LINEAR_STEP, ORDER_RULE),
    "Clifford": (CLIFFORD_ENDS, CLIFFORD_STEP, ORDER_RULE, AXIS_RULE),
    "code": (CODE_ENDS, CLIFFORD_STEP, ORDER_RULE, AXIS_RULE),
}
_RULES = (ORDER_RULE, AXIS_RULE)
_solves = function("solves the problem", INT, BOOL)
"""Whether a circuit reaches the target within the formula's steps."""
_measure, _better = (function(name, INT, INT) for name in ("measure", "better circuit"))
_is_satisfiable = z3.Bool("has a solution")


def _meaning(part: Statement, c: Term) -> Term:
    """A circuit that solves the problem has layers, and the right start and end."""
    return function(f"keeps: {part.words}", INT, BOOL)(c) if part in _RULES else _solves(c)


def _clauses(part: Statement, c: Term) -> Term:
    return function(f"meets: {part.words}", INT, BOOL)(c)


def _improves(c: Term) -> Term:
    is_better = z3.And(_solves(_better(c)), _measure(_better(c)) < _measure(c))
    breaks = (
        z3.And(lemma.formula(), z3.Not(_meaning(rule, c)))
        for lemma, rule in zip((IMPROVES, MERGES), _RULES, strict=True)
    )
    return z3.And(_measure(c) >= 0, z3.Implies(z3.And(_solves(c), z3.Or(*breaks)), is_better))


ENDS = Statement(
    "to move gates earlier, sort them and remove them keeps a solution, and cannot go on for ever",
    _improves,
)
JOINED = Statement(
    "on any device and for any target, a formula is its start, steps, rules and goal, each as in"
    " the cases that are run and with helper variables of its own",
    lambda kind, c: z3.Implies(
        z3.And(*(_clauses(part, c) for part in _PARTS[kind])), _is_satisfiable
    ),
)
THEOREM = Statement(
    "if a circuit solves the problem, the formula has a solution",
    lambda c: z3.Implies(_solves(c), _is_satisfiable),
)


def _for_a_target(kind: str) -> None:
    def premises(c: Term) -> list[Instance]:
        parts = (part(_meaning(part, c), _clauses(part, c)) for part in _PARTS[kind])
        return [*parts, JOINED(kind, c), ENDS(c), ENDS(_better(c)), IMPROVES(), MERGES()]

    holds = induction(
        lambda m, c: z3.Implies(_measure(c) == m, THEOREM.formula(c)),
        lambda earlier, _, c: [earlier(_measure(_better(c)), _better(c)), *premises(c)],
    )
    c = z3.Int("c")
    THEOREM.follows_from(holds(_measure(c), c), ENDS(c))


def parts_make_the_formula() -> None:
    for kind in _PARTS:
        _for_a_target(kind)


CLAIMS = (joining("By induction, those parts give the formula a solution", parts_make_the_formula),)
