"""Closing the gap between a lower bound and the best circuit at hand."""

import math
from collections.abc import Callable
from functools import partial
from itertools import count

from refsynth.check.certificate import check_solution
from refsynth.check.formula import Formula, FormulaTooLargeError, formula_of
from refsynth.check.formula.clauses import estimated_clauses
from refsynth.errors import InputError
from refsynth.exact.budget import Budget
from refsynth.exact.decode import circuit_of
from refsynth.exact.refutation import cadical_refutes, has_cadical
from refsynth.exact.solver import Query
from refsynth.model import Circuit, Observer
from refsynth.model.problem import AnyProblem, Problem

SLICE = 20_000
"""The work that one query gets at a time."""

_SLICES_BELOW_PER_SLICE_ABOVE = 4
_ROUNDS_BEFORE_CADICAL = 4


class Search:
    """The optimum lies between `lower` and the cost of `circuit`, whenever the search stops.

    `read` makes the circuit of a solution. Only a code needs one.
    """

    def __init__(
        self,
        problem: AnyProblem,
        circuit: Circuit,
        lower: int,
        observer: Observer | None = None,
        read: Callable[[Formula, set[int]], Circuit] | None = None,
    ) -> None:
        if isinstance(problem, Problem):
            read = read or partial(circuit_of, problem)
        if read is None:
            raise InputError("the search for an encoder needs a way to read its solutions")
        self._read = read
        self.problem, self.circuit, self.lower, self.observer = problem, circuit, lower, observer
        self._first_gap = self.upper - lower
        self._queries: dict[int, Query] = {}

    @property
    def upper(self) -> int:
        """The cost of the best circuit."""
        return self.problem.cost(self.circuit)

    def from_above(self, budget: Budget) -> None:
        """Ask for one step fewer until that is impossible. This suits a circuit that is good."""
        while self.lower < self.upper:
            self._ask(self.upper - 1, budget)

    def from_both_ends(self, budget: Budget) -> None:
        """Raise the lower bound. While that is hard, share the work with improving the circuit."""
        too_large, last_rounds = self.upper, 0
        while self.lower < self.upper:
            slices = range(_SLICES_BELOW_PER_SLICE_ABOVE)
            if any(self._ask(self.lower, budget) for _ in slices):
                continue
            last_rounds += self.lower + 1 == self.upper
            if last_rounds == _ROUNDS_BEFORE_CADICAL:
                self._refute_by_cadical(budget)
                if self.lower == self.upper:
                    break
            # Far above the optimum there is no need to go down one step at a time.
            steps = min(self.upper - 1, too_large - 1, 2 * self.lower + 1)
            try:
                self._ask(steps, budget)
            except FormulaTooLargeError:
                too_large = steps

    def _refute_by_cadical(self, budget: Budget) -> None:
        """It is the quicker on a hard last question, but its work cannot be counted.

        Any solution is left for Z3 to find, so that the circuit is the same without python-sat.
        """
        may_run = budget.work == math.inf and has_cadical()
        if may_run and cadical_refutes(self._queries[self.lower].formula, budget):
            self.lower += 1
            self._report()

    def _ask(self, steps: int, budget: Budget) -> bool:
        """Spend one slice on whether `steps` are enough. Returns whether that is now known."""
        if steps not in self._queries:
            budget.pay_to_build(estimated_clauses(self.problem, steps))
            self._queries[steps] = Query(formula_of(self.problem, steps))
        query = self._queries[steps]
        answer = query.run(SLICE, budget)
        if answer:
            circuit = self._read(query.formula, query.true_variables())
            check_solution(self.problem, circuit)
            self.circuit = circuit
        elif answer is not None:
            self.lower = steps + 1
        in_use = (self.lower, steps) if steps > self.lower else range(self.lower, self.upper)
        self._queries = {s: q for s, q in self._queries.items() if s in in_use and s < self.upper}
        self._report()
        return answer is not None

    def _report(self) -> None:
        if self.observer:
            closed = self._first_gap - (self.upper - self.lower)
            self.observer.progress("closing the gap", closed, self._first_gap)


def solution(formula: Formula, budget: Budget) -> set[int] | None:
    """The true variables of a solution, or None if there is none. Raises at the limit."""
    budget.pay_to_build(len(formula.clauses))
    query = Query(formula)
    while (answer := query.run(SLICE, budget)) is None:
        continue
    return query.true_variables() if answer else None


def first_solution(
    formula_for: Callable[[int], Formula], budget: Budget
) -> tuple[Formula, set[int]]:
    """Try 0, 1, 2... steps, with no help from bounds or heuristics. A solution must exist."""
    answers = ((f, solution(f, budget)) for f in map(formula_for, count()))
    return next((formula, true) for formula, true in answers if true is not None)


def optimal_circuit(problem: Problem, budget: Budget) -> Circuit:
    """An optimal circuit from the solver alone, against which bounds and heuristics are judged."""
    formula, true = first_solution(lambda steps: formula_of(problem, steps), budget)
    circuit = circuit_of(problem, formula, true)
    check_solution(problem, circuit)
    return circuit
