"""The solver as a source of candidates: it improves a circuit within a limit on work."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from refsynth.check.formula import MAX_CLAUSES, Formula
from refsynth.check.formula.clauses import estimated_clauses
from refsynth.driver.lower_bounds import known_bound
from refsynth.driver.result import ExactResult
from refsynth.engine.race import checkpoint, seconds_left, stop_reason, until_stopped
from refsynth.engine.task import Outcome, Task
from refsynth.errors import UndecidedError
from refsynth.exact.budget import Budget as SolverBudget
from refsynth.model import Circuit, Target
from refsynth.model.code import Code, Encoder
from refsynth.model.problem import (
    AnyProblem,
    CodeProblem,
)

if TYPE_CHECKING:
    from refsynth.exact.search import Search

AnyTask: TypeAlias = "Task[Target] | Task[Code]"


def improve_exactly(task: Task, incumbent: Circuit, conflicts: int) -> Outcome:
    """Beat the depth of `incumbent`, or prove it optimal, within a limit on work.

    The circuit is never worse than `incumbent`, and depends on the limit but not on the machine.
    Z3 is not even loaded if the first formula would use up a quarter of the limit.
    """
    task = task.without("goal", "one_qubit_gates", "observer")
    clauses = estimated_clauses(task.problem, max(incumbent.depth - 1, 0))
    if clauses > min(2 * conflicts, MAX_CLAUSES):
        return Outcome(incumbent)
    if (lower := known_bound(task.problem)) >= incumbent.depth:
        return Outcome(incumbent, proven_bound=lower)
    search, limit = search_from(task, incumbent), SolverBudget(conflicts)
    run_solver(partial(search.from_above, limit), limit)
    if search.circuit is incumbent:
        return Outcome(incumbent, None, search.lower)
    return Outcome(without_idle_wires(search.circuit, task.problem), "exact", search.lower)


def improve_encoder(task: Task[Code], incumbent: Encoder, conflicts: int) -> Outcome[Encoder]:
    """Beat the encoder in its metric, or prove it optimal, within a limit on work."""
    search = search_from(task.without("observer"), incumbent.circuit)
    run_solver(partial(search.from_above, limit := SolverBudget(conflicts)), limit)
    found = ExactResult(task.problem, search.circuit, search.lower)
    return Outcome(found.encoder, "exact", search.lower)


def search_from(task: AnyTask, start: Circuit) -> Search:
    """A search between the lower bound of a task and a circuit for it."""
    from refsynth.exact.search import Search

    problem = task.problem
    read = partial(_encoder_in, problem) if isinstance(problem, CodeProblem) else None
    return Search(problem, start, known_bound(problem), task.observer, read)


def _encoder_in(problem: CodeProblem, formula: Formula, true: set[int]) -> Circuit:
    from refsynth.exact.decode import output_wires_of, pauli_gates_of
    from refsynth.search.codes.assembly import encoder_of
    from refsynth.synth.clifford.pauli_gates import PauliGate

    gates = [PauliGate(*gate) for gate in pauli_gates_of(formula, true)]
    layout = output_wires_of(formula, true)[: problem.n] if problem.place else None
    return encoder_of(problem.target, gates, problem.topology, layout).circuit


def run_solver(work: Callable[[], object], limit: SolverBudget) -> str | None:
    """Let the solver work until its own limit or the budget's. Gives why it stopped early."""
    reasons: list[str] = []

    def limited() -> None:
        limit.deadline = min(limit.deadline, time.monotonic() + seconds_left())
        try:
            work()
        except UndecidedError as error:
            reasons.append(str(error))
            checkpoint()
        else:
            reasons.append("")

    until_stopped(limited)
    return (reasons[0] or None) if reasons else stop_reason()


def without_idle_wires(circuit: Circuit, problem: AnyProblem) -> Circuit:
    """The circuit without the spare wires at its end that no gate touches."""
    width = max([problem.n, *(max(gate.qubits) + 1 for gate in circuit.distinct_gates)])
    if width == circuit.num_qubits or isinstance(problem, CodeProblem):
        return circuit
    return Circuit(width, circuit.gates, circuit.output_permutation)
