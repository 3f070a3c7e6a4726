"""Lower bounds: for a race to stop at, and confirmed, to stand beside a checked circuit."""

from __future__ import annotations

from refsynth.bounds import Bound, best_bound
from refsynth.bounds.codes import best_code_bound, code_bounds
from refsynth.check import CheckError, Witness
from refsynth.check.bound_witness import plain_bound, witnessed_bound, witnessed_code_bound
from refsynth.engine.race import once
from refsynth.engine.task import Task
from refsynth.model.problem import AnyProblem, BoundWitness, CodeProblem, Problem
from refsynth.model.program import Program
from refsynth.model.target import as_clifford, operator_of


def known_bound(problem: AnyProblem) -> int:
    """The best lower bound, worked out once in a budget."""
    return _best(problem).value


def known_code_bounds(problem: CodeProblem) -> list[Bound]:
    """The bounds for a code in both metrics, worked out once in a budget."""
    return once((code_bounds, problem), lambda: code_bounds(problem))


def confirmed_bound(problem: AnyProblem, cost: int, proven: int = 0) -> int:
    """The higher of the best bound and `proven`, for a problem that has a circuit of `cost`.

    A bound that reaches the cost says "optimal", so `check/` works it out again first.
    """
    bound = _best(problem) if cost else None
    value = bound.value if bound else 0
    if (highest := max(value, proven)) > cost:
        reason = f"it is {highest}, but a checked circuit has {problem.metric} {cost}"
        raise CheckError(Witness("the lower bound", reason, expected=cost, found=highest))
    if bound and value == cost and (shown := _shown(problem, bound.witness)) != cost:
        reason = f"the bound by {bound.name} is said to be {value}, but the check finds {shown}"
        raise CheckError(Witness("optimality", reason, expected=value, found=shown))
    return highest


def program_bound(task: Task[Program], program: Program, cost: int) -> int:
    """The bound on the two-qubit gates of a program of Clifford gates, and 0 for any other."""
    from refsynth.model.program.folding import as_clifford_circuit
    from refsynth.model.program.lowering import clifford_gates

    if task.use_zero_wires or None in map(clifford_gates, program.distinct_operations):
        return 0
    circuit = as_clifford_circuit(program)
    # A layout or a permutation that the given circuit declared counts as a freedom, to be safe.
    permute = task.allow_permutation or circuit.output_permutation is not None
    problem = Task(
        as_clifford(operator_of(circuit)),
        task.device,
        allow_permutation=permute,
        goal=task.goal,
        place=circuit.input_layout is not None,
    ).problem
    return confirmed_bound(problem, problem.cost(circuit)) if problem.cost(circuit) <= cost else 0


def _best(problem: AnyProblem) -> Bound:
    if isinstance(problem, CodeProblem):
        return best_code_bound(problem, known_code_bounds(problem))
    return once((best_bound, problem), lambda: best_bound(problem))


def _shown(problem: AnyProblem, witness: BoundWitness | None) -> int:
    if isinstance(problem, Problem):
        return witnessed_bound(problem, witness) if witness else plain_bound(problem)
    return witnessed_code_bound(problem, witness) if witness else 0
