"""Refutations with hints: from CaDiCaL if python-sat is installed, and otherwise from Z3."""

import warnings
from collections.abc import Iterable, Sequence
from functools import partial

from refsynth.check import CheckError
from refsynth.check.formula import Formula
from refsynth.check.lrat import check_lrat
from refsynth.exact.budget import Budget, LimitReachedError
from refsynth.exact.provers import MAX_PROOF_BYTES, NoAnswerError, by_cadical, by_z3, has_cadical
from refsynth.formats.drat.hints import find_hints
from refsynth.formats.drat.trimming import renumbered
from refsynth.model.refutation import Hinted, Progress, Unhinted

__all__ = ["MAX_PROOF_BYTES", "check_refutation", "refutation"]


def refutation(formula: Formula, budget: Budget) -> Hinted | Unhinted | None:
    """A trimmed LRAT proof that the formula has no solution, or None if it has one.

    If the time runs out while the hints of Z3's proof are being found, it is that without them.
    """
    if has_cadical():
        try:
            return _tried(formula, by_cadical(formula, budget), budget)
        except (NoAnswerError, CheckError) as error:
            warnings.warn(f"python-sat gave no refutation, so Z3 does: {error}", stacklevel=2)
    if (proof := by_z3(formula, budget)) is None:
        return None
    try:
        hinted = find_hints(formula.clauses, proof, partial(_within, budget))
    except LimitReachedError:
        return Unhinted(proof, find_hints)
    return Hinted(renumbered(len(formula.clauses), hinted))


def check_refutation(
    formula: Iterable[Sequence[int]], proof: str | Unhinted, progress: Progress | None = None
) -> int:
    """Raise unless DRAT text, or a `refutation`, refutes `formula`. Returns the lemmas it needs."""
    if not isinstance(proof, Hinted | Unhinted):
        proof = Unhinted(proof, find_hints)
    return check_lrat(list(formula), proof, progress)


def _tried(formula: Formula, proof: str | None, budget: Budget) -> Hinted | None:
    """A fault in another's proof should show here, as far as the time allows, not at the audit."""
    if proof is None:
        return None
    try:
        check_lrat(formula.clauses, proof, partial(_within, budget))
    except LimitReachedError:
        return Hinted(proof)
    return Hinted(renumbered(len(formula.clauses), proof))


def _within(budget: Budget, done: int, total: int) -> None:
    budget.seconds_left()
