"""The entry point for an operator: a target in, a checked circuit out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from refsynth.check import CheckError, Witness, audit_circuit
from refsynth.driver.arguments import (
    best_answer,
    device_and_rates,
    make_task,
    require_within,
    with_helpers,
    with_machine,
)
from refsynth.driver.auto.small import run_request
from refsynth.driver.auto.tables import is_tabulated, tabulated_part
from refsynth.driver.layouts import plain_layout
from refsynth.driver.lower_bounds import known_bound
from refsynth.driver.placement import ancillas_to_join, guarantee_of, run_method
from refsynth.driver.registry import Method, method_named
from refsynth.driver.result import Result
from refsynth.driver.tracing import Watch
from refsynth.engine.effort import SOLVER_UP_TO
from refsynth.engine.narrower import narrower_tasks
from refsynth.engine.race import Budget
from refsynth.engine.task import Outcome, Task, changed
from refsynth.errors import InputError, shown
from refsynth.model import Circuit, Clifford, Effort, Observer, Target, Topology
from refsynth.synth.ancilla.any_budget import budgets_that_differ

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from refsynth.formats.calibration_file import Backend, CalibrationLike
    from refsynth.model.goal import AnyMetric

make_request = make_task
"""Its name in release 0.1.0."""


def synthesize(
    target: Target | Circuit | Iterable[Iterable[object]],
    topology: Topology | str | Backend | None = None,
    method: str = "auto",
    effort: Effort = "default",
    seed: int = 0,
    ancillas: int = 0,
    allow_permutation: bool = False,
    audit: bool = False,
    *,
    options: Mapping[str, int | str] | None = None,
    observer: Observer | None = None,
    trace: bool = False,
    executor: Executor | None = None,
    metric: AnyMetric = "depth",
    max_depth: int | None = None,
    place: bool = False,
    one_qubit_gates: bool = False,
    timeout: float | None = None,
    calibration: CalibrationLike | None = None,
    basis: str | Sequence[str] | None = None,
) -> Result:
    """A shallow circuit for a matrix, a Clifford operator, or the operator of a circuit.

    The circuit is always checked against the target, the device and the method's guaranteed depth.
    `help(refsynth)` explains the common arguments. These are its own:

    - `target`: a `BitMatrix` or its rows of bits, a `Clifford`, or a `Circuit` to redo.
    - `method`: a name from `methods()`. "auto" tries all that apply, and keeps the best circuit.
    - `options`: the settings of a named method, such as `{"section_size": 3}` for "pmh".
    - `one_qubit_gates`: lets the circuit for a matrix have Clifford gates, which often makes it
      shallower. A device with one-way edges implies it.
    - `audit`: also checks the paper's invariants after every step of a sorting network.
    - `trace`: keeps every intermediate state in the result's `trace`.
    """
    entry, budget = method_named(method), Budget(timeout)
    device, machine = device_and_rates(topology, calibration)
    task = make_task(target, device, effort, seed, ancillas, allow_permutation)
    task = with_machine(task, metric, max_depth, machine, basis)
    if task.by_error and method == "exact":
        raise InputError("exact finds the least depth or size, not the fewest errors")
    turns_gates = task.topology.has_one_way_edges and not entry.one_way_edges
    task = changed(
        task,
        audit=audit,
        options=_valid_options(entry, options),
        place=bool(place),
        one_qubit_gates=bool(one_qubit_gates) or turns_gates,
    )
    watch, heard = Watch(audit, trace, method), with_helpers(task, observer, executor)
    with budget:
        guarantee = _guarantee(entry, heard)
        outcome = best_outcome(entry, changed(heard, observer=watch.listener(observer)))
    circuit = outcome.circuit
    # A race may stop before the construction that has the guarantee, or prefer fewer gates to it.
    may_miss = (
        budget.interrupted or task.by_error or (task.goal.metric == "size" and not entry.is_frozen)
    )
    if may_miss and circuit.depth > (guarantee or 0):
        guarantee = None
    _check(task, circuit, guarantee)
    return Result(
        circuit,
        outcome.method or method,
        guarantee,
        task,
        outcome.proven_bound,
        outcome.interrupted or budget.interrupted,
        watch.trace_of(circuit),
        watch.invariants_of(circuit),
    )


def best_outcome(method: Method, task: Task) -> Outcome:
    """The best that the method makes of the task or of any narrower one. It is not yet checked."""
    if method.is_frozen and task.calibration is None:
        return run_method(method, task)
    tasks = _tasks_for(method, task)
    outcome = best_answer(
        tasks, partial(run_request, method), task.goal.of, lambda each: known_bound(each.problem)
    )
    if task.place and task.calibration is None:
        placed = plain_layout(task).placed(outcome.circuit, task.topology.num_qubits)
        outcome = outcome._replace(circuit=placed)
    is_same = tasks[0] is task or tasks[0].problem == task.problem
    return outcome if is_same else outcome._replace(proven_bound=0)


def _tasks_for(method: Method, task: Task) -> list[Task]:
    """Those that the method races, the widest first. A paper's or a tuned one runs just once."""
    if method.name == "exact":
        # It ends at the optimum, whatever the effort, or says that it was interrupted.
        return [t for t in narrower_tasks(task, [task.ancillas]) if t.effort == task.effort]
    if method.is_frozen or task.options:
        return [task]
    if method.name == "auto" and (is_tabulated(task) or tabulated_part(task)) and not task.by_error:
        # No narrower task has a better answer than the optimum of this one.
        return [task]
    if isinstance(task.target, Clifford) and task.target.as_matrix() is None:
        task = task.without("one_qubit_gates")
    tasks = narrower_tasks(task, _ancilla_budgets(method, task))
    # On a device, the wires that a placed circuit leaves out are ancillas already.
    return [t for t in tasks if not (t.place and t.ancillas) or t.topology.is_complete]


def _ancilla_budgets(method: Method, task: Task) -> list[int]:
    """The numbers of ancillas that are tried. The list for a smaller budget begins that for this.

    A solver can use every one. Others matter if they join the qubits up, or all-to-all where
    they improve the plan for the tables of parities.
    """
    n, most = task.n, max(min(task.ancillas, task.topology.num_qubits - task.n), 0)
    if not most or not method.uses_ancillas:
        return [0]
    budgets = {0, ancillas_to_join(task.target, task.topology, most)}
    if task.effort == "best":
        budgets.update(range(SOLVER_UP_TO["matrix"] - n + 1))
    if task.topology.is_complete and n > 1:
        budgets.update(budgets_that_differ(n, most))
    return sorted(budget for budget in budgets if budget <= most)


def _guarantee(method: Method, task: Task) -> int | None:
    """That of the widest task to which the method applies."""
    for each in (tasks := _tasks_for(method, task)):
        with suppress(InputError):
            return guarantee_of(method, each)
    return guarantee_of(method, tasks[0])


def _valid_options(method: Method, options: Mapping[str, int | str] | None) -> dict[str, int | str]:
    if options is not None and not isinstance(options, Mapping):
        raise InputError(f"options must be a mapping, not {shown(options)}")
    for name in options or {}:
        if name not in method.options:
            known = ", ".join(method.options) or "none"
            raise InputError(f"{method.name} has no option {shown(name)}; it has {known}")
    return dict(options or {})


def _check(task: Task, circuit: Circuit, guarantee: int | None) -> None:
    audit_circuit(circuit, task.target, task.topology, guarantee, ancillas=task.ancillas)
    if circuit.output_permutation and not task.allow_permutation:
        raise CheckError(Witness("function", "the outputs are permuted, which was not allowed"))
    if (circuit.input_layout is not None) != task.place and task.n:
        raise CheckError(Witness("function", "a layout is declared if and only if it is asked for"))
    require_within(task.goal, circuit)
