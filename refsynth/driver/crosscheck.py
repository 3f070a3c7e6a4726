"""Every method against the optimum and the bounds: bound <= optimum <= heuristic <= guarantee."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from refsynth.bounds import best_bound
from refsynth.check import CheckError
from refsynth.check.certificate import check_solution
from refsynth.driver.exact import heuristic_circuit
from refsynth.driver.placement import applies, guarantee_of, run_method
from refsynth.driver.registry import Method, methods
from refsynth.engine.task import Task
from refsynth.errors import InputError, NotConvergedError
from refsynth.exact.budget import Budget
from refsynth.exact.search import optimal_circuit
from refsynth.gf2 import BitMatrix
from refsynth.model import Observer
from refsynth.model.problem import Problem

if TYPE_CHECKING:
    from refsynth.exact.enumeration import OptimumTable


@dataclass
class Row:
    """One method, or the lower bound: its depths, and how far each is from the optimum."""

    name: str
    depths: list[int] = field(default_factory=list)
    gaps: list[int] = field(default_factory=list)
    guarantee: int | None = None

    def add(self, depth: int, optimum: int) -> None:
        """Record one target."""
        self.depths.append(depth)
        self.gaps.append(depth - optimum)


@dataclass
class Crosscheck:
    """The rows by name, and each break in the chain of inequalities, in words."""

    rows: dict[str, Row] = field(default_factory=dict)
    violations: list[str] = field(default_factory=list)

    def row(self, name: str) -> Row:
        """The row of that name, made on first use."""
        return self.rows.setdefault(name, Row(name))


def crosscheck(
    requests: Sequence[Task],
    budget: Budget,
    table: "OptimumTable | None" = None,
    observer: Observer | None = None,
) -> Crosscheck:
    """Z3 finds each optimum with no help from a bound or a heuristic. `table` must agree."""
    report = Crosscheck()
    for index, task in enumerate(requests):
        target = task.target
        freedoms = (task.ancillas, task.allow_permutation)
        problem = Problem(target, task.topology, "depth", *freedoms)
        # This raises if the device has no circuit at all, for which Z3 would look for ever.
        heuristic_circuit(task, "fast")
        optimum, bound = optimal_circuit(problem, budget).depth, best_bound(problem).value
        report.row("lower bound").add(bound, optimum)
        report.row("optimum").add(optimum, optimum)
        faults = [f"the lower bound {bound} is above the optimum {optimum}"] * (bound > optimum)
        if table and isinstance(target, BitMatrix) and table.optimum(target) != optimum:
            faults.append(f"enumeration gives {table.optimum(target)}, but Z3 {optimum}")
        for method in methods().values():
            if method.name != "exact" and applies(method, task):
                faults += _faults_of(method, task, problem, optimum, report)
        bits = target if isinstance(target, BitMatrix) else target.to_tableau()
        report.violations += [f"on {'/'.join(bits.to_strings())}, {fault}" for fault in faults]
        if observer:
            observer.progress("crosscheck", index + 1, len(requests))
    return report


def _faults_of(
    method: Method, task: Task, problem: Problem, optimum: int, report: Crosscheck
) -> Iterator[str]:
    if isinstance(task.target, BitMatrix) and "linear" not in method.targets:
        return  # With one-qubit gates to help, it is not bound by the optimum for CNOTs alone.
    try:
        outcome = run_method(method, task)
        check_solution(problem, outcome.circuit)
    except (NotConvergedError, InputError):
        return
    except CheckError as error:
        yield f"{method.name} is wrong: {error}"
        return
    depth, row = outcome.circuit.depth, report.row(method.name)
    row.add(depth, optimum)
    if depth < optimum:
        yield f"{method.name} has depth {depth}, below the optimum {optimum}"
    if outcome.proven_bound > optimum:
        yield f"{method.name} claims that {outcome.proven_bound} layers are needed, not {optimum}"
    if (guarantee := guarantee_of(method, task)) is not None:
        row.guarantee = max(guarantee, row.guarantee or 0)
        if depth > guarantee:
            yield f"{method.name} has depth {depth}, above its guarantee {guarantee}"
