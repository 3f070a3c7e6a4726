"""Closing the gap between a lower bound and the best circuit at hand.

Each question is one formula in Z3's SAT solver, which is run a slice at a time.
"""

import math
import threading
from collections.abc import Callable
from functools import partial
from itertools import count

import z3

from refsynth.check.certificate import check_solution
from refsynth.check.formula import Formula, FormulaTooLargeError, formula_of
from refsynth.check.formula.clauses import estimated_clauses, format_dimacs
from refsynth.errors import InputError
from refsynth.exact.budget import Budget, LimitReachedError
from refsynth.exact.decode import circuit_of
from refsynth.exact.refutation import cadical_refutes, has_cadical
from refsynth.model import Circuit, Observer
from refsynth.model.problem import AnyProblem, Problem

SLICE = 20_000
"""The work that one query gets at a time."""

_SLICES_BELOW_PER_SLICE_ABOVE = 4
_ROUNDS_BEFORE_CADICAL = 4
"""How the work is shared. No script fitted these, and the optimum does not depend on them."""

_POLL_SECONDS = 0.05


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


class Query:
    """Is `formula` satisfiable? A slice resumes the last one."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self._conflicts = 0
        # A context of its own keeps the answer independent of whatever was solved before.
        self._context = z3.Context()
        self._solver = z3.SolverFor("QF_FD", ctx=self._context)
        self._solver.set("ctrl_c", False)
        self._solver.from_string(format_dimacs(formula.num_variables, formula.clauses))

    def run(self, work: int, budget: Budget) -> bool | None:
        """The answer, or None if this much work does not find it."""
        size = len(self.formula.clauses)
        allowed = budget.allow(work, size)
        self._solver.set("max_conflicts", allowed)
        verdict = self._check(budget)
        statistics = self._solver.statistics()
        counted = "sat conflicts" in statistics.keys()  # noqa: SIM118
        total = statistics.get_key_value("sat conflicts") if counted else 0
        spent, self._conflicts = total - self._conflicts, total
        budget.pay_for_conflicts(spent, size)
        if verdict != z3.unknown:
            return verdict == z3.sat
        if spent < allowed:
            raise LimitReachedError(f"Z3 gave up: {self._solver.reason_unknown()}")
        return None

    def true_variables(self) -> set[int]:
        """The variables that are true in the solution that `run` has found."""
        model, formula = self._solver.model(), self.formula
        wanted = [v for table in (*formula.gates, *formula.endings) for v in table.values()]
        wanted += [v for axes in formula.axes for axis in axes for v in axis]
        values = ((v, model.eval(z3.Bool(v, self._context), True)) for v in wanted)
        return {variable for variable, value in values if z3.is_true(value)}

    def _check(self, budget: Budget) -> z3.CheckSatResult:
        """Z3 runs in a thread, so that this one is free to hear Ctrl-C and watch the clock."""
        verdicts: list[z3.CheckSatResult] = []
        finished = threading.Event()

        def solve() -> None:
            try:
                verdicts.append(self._solver.check())
            except z3.Z3Exception:
                verdicts.append(z3.unknown)
            finally:
                finished.set()

        budget.seconds_left()
        threading.Thread(target=solve, daemon=True).start()
        try:
            while not finished.wait(_POLL_SECONDS):
                budget.seconds_left()
        finally:
            while not finished.is_set():
                self._context.interrupt()
                finished.wait(_POLL_SECONDS)
        return verdicts[0]
