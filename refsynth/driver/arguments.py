"""From the arguments of an entry point to a task, and from a goal to its refusal."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, cast, get_args

from refsynth.check import CheckError, Witness
from refsynth.check.tableau import operator_of
from refsynth.engine.narrower import race_tasks
from refsynth.engine.race import Rank
from refsynth.engine.task import Made, Outcome, Subject, Task, changed
from refsynth.errors import (
    InputError,
    UndecidedError,
    option,
    refused,
    require_qubit_count,
    require_seed,
    shown,
)
from refsynth.formats.topology_file import parse_topology
from refsynth.model import EFFORTS, Circuit, Effort, Observer, Target, Topology
from refsynth.model.goal import AnyMetric, Goal
from refsynth.model.program.timing import PROGRAM_METRICS, ProgramMetric
from refsynth.model.target import as_target, require_valid
from refsynth.model.topology import named_topology

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from refsynth.formats.calibration_file import Backend, CalibrationLike
    from refsynth.model.calibration import Calibration


def make_task(
    target: Target | Circuit | Iterable[Iterable[object]],
    topology: Topology | str | None = None,
    effort: Effort = "default",
    seed: int = 0,
    ancillas: int = 0,
    allow_permutation: bool = False,
) -> Task:
    """The task for a matrix, a Clifford operator, or the operator of a circuit."""
    given = target if isinstance(target, Circuit) and target.input_layout is None else None
    operator = as_target(target)
    if isinstance(target, Circuit) and operator != operator_of(target):
        raise CheckError(Witness("function", "the target circuit was misread"))
    if given is None:
        require_valid(operator)
    task = task_on(operator, topology, effort, seed, ancillas)
    return changed(task, allow_permutation=bool(allow_permutation), given=given)


def task_on(
    target: Subject, topology: Topology | str | None, effort: Effort, seed: int, ancillas: int = 0
) -> Task[Subject]:
    """The task for a valid target of any kind. `topology` may be a name; None is all-to-all."""
    if effort not in EFFORTS:
        raise InputError(f"effort must be one of {', '.join(EFFORTS)}, not {shown(effort)}")
    n, ancillas = target.num_qubits, require_qubit_count(ancillas, "the ancilla budget")
    width = require_qubit_count(n + ancillas, "the target with its ancillas")
    if topology is None or isinstance(topology, str):
        name = "full" if topology is None else topology
        device = parse_topology(name, width)
        # A ring is no part of a larger ring, and the other kinds have one size or come from a file.
        grows = device.kind != "graph" and named_topology(name, n) not in (None, device)
    elif not isinstance(topology, Topology):
        given = refused(topology, "topology")
        raise InputError(f"the topology must be a Topology or its name, not {given}")
    else:
        grows = topology.kind == "full" and n <= topology.num_qubits < width
        device = Topology.full(width) if grows else topology
    return Task(target, device, effort, require_seed(seed), ancillas, topology_grows=grows)


def with_goal(task: Task[Subject], metric: ProgramMetric, max_depth: int | None) -> Task[Subject]:
    """The task with what makes a circuit good. "two-qubit-depth" is another name for "depth"."""
    if metric not in PROGRAM_METRICS:
        known = ", ".join(PROGRAM_METRICS)
        raise InputError(f"the metric must be one of {known}, not {shown(metric)}")
    if max_depth is not None:
        if isinstance(max_depth, bool) or not hasattr(max_depth, "__index__") or max_depth < 0:
            raise InputError(f"max_depth must be a whole number, 0 or more, not {shown(max_depth)}")
        max_depth = int(max_depth)
    return changed(task, goal=Goal("size" if metric == "size" else "depth", max_depth))


def device_and_rates(
    topology: Topology | str | Backend | None, calibration: CalibrationLike | None
) -> tuple[Topology | str | None, Calibration | None]:
    """A backend serves as either, and a calibration gives the device if nothing else does."""
    if calibration is None and (topology is None or isinstance(topology, Topology | str)):
        return topology, None
    from refsynth.formats.calibration_file import as_calibration, is_backend

    if is_backend(topology):
        own = as_calibration(cast("Backend", topology))
        return own.topology, own if calibration is None else as_calibration(calibration)
    machine = None if calibration is None else as_calibration(calibration)
    device = machine.topology if machine and topology is None else topology
    return cast("Topology | str | None", device), machine


def with_machine(
    task: Task[Subject],
    metric: AnyMetric,
    max_depth: int | None,
    machine: Calibration | None,
    basis: str | Sequence[str] | None,
) -> Task[Subject]:
    """As `with_goal`, and with the error rates and the gates. Dead couplers leave the device."""
    if metric not in (metrics := get_args(AnyMetric)):
        raise InputError(f"the metric must be one of {', '.join(metrics)}, not {shown(metric)}")
    task = with_goal(task, "size" if metric == "error" else metric, max_depth)
    if machine is not None:
        _basis_of(machine.basis)
        device = machine.working_part(task.topology)
        task = changed(task, topology=device, calibration=machine, by_error=metric == "error")
    elif metric == "error" or basis == "machine":
        what = "the metric 'error'" if metric == "error" else "the basis 'machine'"
        raise InputError(f"{what} needs a calibration: give {option('calibration')}")
    if basis is None:
        return task
    return changed(
        task, basis=_basis_of(machine.basis if machine and basis == "machine" else basis)
    )


def _basis_of(given: str | Sequence[str]) -> tuple[str, ...]:
    """The names of the gates, if circuits can be written in them."""
    from refsynth.rewrite.basis import Basis

    return Basis.of(given).names


def best_answer(
    tasks: Sequence[Task[Subject]],
    solve: Callable[[Task[Subject]], Outcome[Made]],
    rank: Callable[[Made], Rank],
    lower_bound: Callable[[Task[Subject]], int],
) -> Outcome[Made]:
    """`race_tasks`, on the machine if the tasks have one."""
    if tasks[0].calibration is None:
        return race_tasks(tasks, solve, rank, lower_bound)
    from refsynth.driver.machine import race_on_machine

    return race_on_machine(tasks, tasks[0].calibration, solve, rank, lower_bound)


def with_helpers(
    task: Task[Subject], observer: Observer | None, executor: Executor | None = None
) -> Task[Subject]:
    """The task with who hears of its progress, and who shares its work."""
    if observer is not None and not isinstance(observer, Observer):
        raise InputError(f"observer must be an Observer, not {shown(observer)}")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be an Executor, not {shown(executor)}")
    return changed(task, observer=observer, executor=executor)


def require_no_machine(task: Task[Subject]) -> None:
    """Refuse error rates and a basis beside `faults`."""
    if task.calibration is not None or task.basis:
        raise InputError(
            "faults cannot be combined with a calibration or a basis: give the device as a topology"
        )


def require_within(goal: Goal, circuit: Circuit) -> None:
    """Raise unless the circuit keeps to the goal's limit on depth."""
    if goal.max_depth is not None and circuit.depth > goal.max_depth:
        raise UndecidedError(
            f"no circuit of depth {goal.max_depth} or less was found;"
            f" the shallowest has depth {circuit.depth}"
        )
