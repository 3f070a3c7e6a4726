"""The entry point of the exact solver: a circuit of the least cost, and a proof of that."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from refsynth.bounds import best_bound
from refsynth.check import CheckError, Witness
from refsynth.check.certificate import check_solution
from refsynth.check.formula import formula_of
from refsynth.driver.arguments import make_task, task_on, with_goal, with_helpers
from refsynth.driver.lower_bounds import confirmed_bound
from refsynth.driver.placement import require_connection, with_outputs_in_reach
from refsynth.driver.registry import method_named
from refsynth.driver.result import ExactResult
from refsynth.driver.solver import (
    AnyTask,
    improve_exactly,
    run_solver,
    search_from,
    without_idle_wires,
)
from refsynth.driver.synthesize import best_outcome
from refsynth.engine.race import Budget, checkpoint
from refsynth.engine.task import Task
from refsynth.errors import InputError, UndecidedError
from refsynth.exact.budget import Budget as SolverBudget
from refsynth.model import Circuit, Effort, Observer, Target, Topology
from refsynth.model.code import Code
from refsynth.model.problem import (
    BoundWitness,
    Certificate,
    Problem,
    Unhinted,
)
from refsynth.search.one_way import eliminate_along_arcs

if TYPE_CHECKING:
    from refsynth.model.program.timing import ProgramMetric

__all__ = ["ExactResult", "closed_gap", "improve_exactly", "solve_exactly"]

_QUICK_UP_TO, _QUICK_CONFLICTS = 7, 20_000
"""On so few wires the solver often finishes with so little work, before the searches would."""
_ELIMINATE_UP_TO = 16


def solve_exactly(
    target: Target | Circuit | Code | Iterable[Iterable[object]],
    topology: Topology | str | None = None,
    metric: ProgramMetric = "depth",
    *,
    ancillas: int = 0,
    allow_permutation: bool = False,
    timeout: float | None = None,
    conflicts: int | None = None,
    certify: bool = False,
    effort: Effort = "default",
    observer: Observer | None = None,
    place: bool = False,
) -> ExactResult:
    """A circuit of the least depth, or size, on the whole of the device, proven so by Z3.

    If the search is cut short, the result has the best circuit so far, and the optimum lies between
    its `lower_bound` and its `cost`. `help(refsynth)` explains the common arguments. These are its
    own, or mean more here:

    - `target`: as for `synthesize`, or a `Code`, whose encoder or state preparation is sought.
    - `conflicts`: a limit on the solver's work. Unlike `timeout`, it does not depend on the speed
      of the machine.
    - `certify`: adds a `certificate`, which `audit` and `check_certificate` verify without Z3.
    - `effort`: that of the method "auto", from whose circuit the search starts.
    - `place`: frees the layout of a `Code`, as does `allow_permutation`. An operator cannot have
      it.
    """
    limit = SolverBudget(conflicts, timeout)
    task: AnyTask
    if isinstance(target, Code):
        device = task_on(target, topology, effort, 0, ancillas).topology
        of_code = Task(target, device, effort, place=bool(place or allow_permutation))
        task = with_helpers(with_goal(of_code, metric, None), observer)
    elif place:
        raise InputError("exact takes place for states and codes, but not for an operator")
    else:
        of_operator = make_task(target, topology, effort, 0, ancillas, allow_permutation)
        task = with_helpers(with_goal(of_operator, metric, None), observer)
    with Budget(timeout):
        result = closed_gap(task, limit)
        return _certified(result, limit) if certify and result.optimal else result


def closed_gap(task: AnyTask, limit: SolverBudget) -> ExactResult:
    """Search between the lower bound and the circuit of the heuristics, until the limit."""
    problem = task.problem
    search = search_from(task, heuristic_circuit(task, "fast"))

    def close() -> None:
        if task.effort != "fast":
            if problem.width <= _QUICK_UP_TO:
                trial = SolverBudget(int(min(limit.work, _QUICK_CONFLICTS)))
                trial.deadline, limit.work = limit.deadline, limit.work - trial.work
                with suppress(UndecidedError):
                    search.from_both_ends(trial)
                limit.work += trial.work
            if search.lower < search.upper:
                found = [search.circuit, heuristic_circuit(task, task.effort)]
                search.circuit = min(found, key=problem.cost)
                checkpoint()
        search.from_both_ends(limit)

    stopped = run_solver(close, limit)
    circuit = without_idle_wires(search.circuit, problem)
    check_solution(problem, circuit)
    lower = confirmed_bound(problem, problem.cost(circuit), search.lower)
    return ExactResult(problem, circuit, lower, stopped if search.lower < search.upper else None)


def heuristic_circuit(task: AnyTask, effort: Effort) -> Circuit:
    """The best that `auto` finds among the circuits of the task's problem.

    If the device has no such circuit, this raises an error that says why.
    """
    if isinstance(task.target, Code):
        from refsynth.driver.encoders import best_encoder

        return best_encoder(replace(task, effort=effort)).circuit.circuit
    own = replace(task, effort=effort).without("audit")
    require_connection(with_outputs_in_reach(own)[0].target, own.topology)
    if own.takes_cliffords:
        return best_outcome(method_named("auto"), own).circuit
    found = []
    with suppress(InputError):  # `auto` has no circuit of CNOTs alone for one-way edges.
        linear = own.without("given") if own.given and not own.given.is_linear else own
        found.append(best_outcome(method_named("auto"), linear).circuit)
    if not found or own.n <= _ELIMINATE_UP_TO:
        with suppress(InputError) if found else nullcontext():
            found.append(eliminate_along_arcs(own.matrix, own.topology, own.allow_permutation))
    return own.goal.best(found)


def _certified(result: ExactResult, limit: SolverBudget) -> ExactResult:
    from refsynth.exact.refutation import refutation

    problem = result.problem
    proof: BoundWitness | str | Unhinted | None = None
    if isinstance(problem, Problem) and (bound := best_bound(problem)).value >= result.cost > 0:
        proof = bound.witness
    if result.cost and proof is None:
        found: list[str | Unhinted | None] = []
        formula = partial(formula_of, problem, result.cost - 1)
        if stopped := run_solver(lambda: found.append(refutation(formula(), limit)), limit):
            return replace(result, stopped=stopped)
        if (proof := found[0]) is None:
            raise CheckError(Witness("optimality", "z3 finds a circuit below the lower bound"))
    return replace(result, certificate=Certificate(problem, result.circuit, proof))
