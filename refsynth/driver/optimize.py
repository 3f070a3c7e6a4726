"""The entry point for circuits of any gates: a circuit in, a checked and shallower one out."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from refsynth.check import CheckError, Witness
from refsynth.check.program_audit import check_program_connectivity, off_device
from refsynth.driver.arguments import task_on, with_goal, with_helpers
from refsynth.driver.faults import optimized_tolerantly, warn_of_lost_tolerance
from refsynth.driver.placement import require_room
from refsynth.driver.result import Optimization
from refsynth.engine.narrower import narrower_tasks, race_tasks
from refsynth.engine.race import Budget, Rank
from refsynth.engine.task import Outcome, Task
from refsynth.errors import InputError, shown
from refsynth.hints import check_equivalent
from refsynth.model import Circuit, Effort, Observer, Topology
from refsynth.model.program import Program
from refsynth.model.program.chains import ErrorChains
from refsynth.model.program.lowering import rewritten
from refsynth.model.program.narrowing import Narrowing
from refsynth.model.program.timing import Metrics, ProgramMetric, two_qubit_size

if TYPE_CHECKING:
    from concurrent.futures import Executor

__all__ = ["Optimization", "optimize", "optimized", "program_task"]

_NEVER_RISE = {
    "depth": ("depth", "two_qubit_depth", "t_count", "t_depth"),
    "two-qubit-depth": ("two_qubit_depth",),
    "size": ("size",),
}


def optimize(
    circuit: Program | Circuit,
    topology: Topology | str | None = None,
    effort: Effort = "default",
    seed: int = 0,
    allow_permutation: bool = False,
    use_zero_wires: bool = False,
    *,
    observer: Observer | None = None,
    executor: Executor | None = None,
    route: bool = False,
    place: bool = False,
    metric: ProgramMetric = "depth",
    timeout: float | None = None,
    faults: int = 0,
) -> Optimization:
    """The circuit with its gates rebuilt and reordered, to lower the `metric`, which never rises.

    "depth" counts all gates; with it two-qubit depth, T-count and T-depth never rise either.
    "two-qubit-depth" and "size" count two-qubit gates, with those on more qubits written out, and
    may change the global phase. The unitary stays the same, wire for wire, unless
    `allow_permutation` lets outputs end on other wires, or `use_zero_wires` narrows the claim to
    inputs that are zero on the circuit's `zero_wires`. A circuit that respects `topology` still
    does. One that does not is refused, unless `route` or `place` lets it be routed first; the
    promises then hold from the routed circuit on. `place` also chooses the wires. An `executor`
    shares out the work and changes nothing. After `timeout` seconds or Ctrl-C, the result has the
    best circuit so far, and is `interrupted`. With `faults`, the circuit must tolerate so many, and
    the result still does. Without, only the noiseless function is kept.
    """
    program = Program.from_circuit(circuit) if isinstance(circuit, Circuit) else circuit
    if not isinstance(program, Program):
        raise InputError(f"optimize takes a Program or a Circuit, not {shown(circuit)}")
    task = replace(
        with_helpers(program_task(program, topology, metric, effort, seed), observer, executor),
        allow_permutation=bool(allow_permutation),
        use_zero_wires=bool(use_zero_wires and program.zero_wires),
        place=bool(place),
    )
    if not (route or place) and (stray := off_device(program, task.topology)) is not None:
        line = program.first_lines.get(stray)
        raise InputError(
            f"{shown(str(stray))}{f' on line {line}' if line else ''} is not allowed on the"
            f" topology ({task.topology}): route the circuit first, or give --route"
        )
    if faults != 0:
        return optimized_tolerantly(task, faults, Budget(timeout), optimized)
    result = optimized(task, Budget(timeout), new_angles=True)
    warn_of_lost_tolerance(program, result.circuit)
    return result


def program_task(
    program: Program,
    topology: Topology | str | None,
    metric: ProgramMetric,
    effort: Effort,
    seed: int,
) -> Task[Program]:
    """The task for a program, without freedoms."""
    task = with_goal(task_on(program, topology, effort, seed), metric, None)
    require_room(task.n, task.topology)
    return replace(task, counts_all_gates=metric == "depth")


def optimized(task: Task[Program], budget: Budget, new_angles: bool = False) -> Optimization:
    """The checked best of the task and of all narrower ones. The program is routed if need be.

    With `new_angles`, two-qubit blocks get their fewest CNOTs first and last, by their own check.
    """
    from refsynth.driver.blocks import with_short_blocks

    metric, last = task.program_metric, partial(with_short_blocks, task=task, is_on=new_angles)
    with budget:
        bits = Narrowing(given := last(task.target, is_first=True))
        chains = ErrorChains(bits.narrowed())
        tasks = list(narrower_tasks(replace(task, target=chains.joined)))
        result, method, *_ = race_tasks(
            tasks, _own_program, lambda each: _rank(metric, last(each)), lambda _: 0
        )
    result = bits.widened(chains.split(result))
    if task.place:
        result = _placed(result, given, task.topology.num_qubits)
    check_equivalent(result, given, given.zero_wires if task.use_zero_wires else (), simulate=False)
    result = last(result)
    method = "rewrite" if method == "input" and result != task.target else method
    check_program_connectivity(result, task.topology)
    if not task.allow_permutation and _moves(result) != _moves(given):
        raise CheckError(Witness("function", "the outputs are permuted, which was not allowed"))
    measured = _as_measured(task)
    figures = Metrics.of(measured), Metrics.of(result), budget.interrupted, metric
    sizes = two_qubit_size(measured), two_qubit_size(result)
    return Optimization(result, *figures, *sizes, method or "rewrite", task)


def _own_program(task: Task[Program]) -> Outcome[Program]:
    """The best of all that is tried for this one task."""
    from refsynth.driver.mapping import best_route
    from refsynth.driver.rewrites import best_draft
    from refsynth.rewrite.zero_wires import undisturbed

    given, start = task.target, _as_measured(task)
    zero_wires = given.zero_wires if task.use_zero_wires else ()
    if routes := task.place or off_device(start, task.topology) is not None:
        # The check can follow a zero through a route only if it lasts in the given circuit.
        lasting = undisturbed(given, zero_wires)
        start = best_route(replace(task, target=start), lasting)
        starts = (each.input_layout or range(each.num_qubits) for each in (given, start))
        zero_wires = tuple(new for old, new in zip(*starts, strict=False) if old in lasting)
    draft = best_draft(replace(task, target=start), zero_wires)
    result = draft.in_place_of(start) if draft else replace(start, first_lines={})
    before, after = (
        {**Metrics.of(p)._asdict(), "size": two_qubit_size(p)} for p in (start, result)
    )
    for name in _NEVER_RISE[task.program_metric]:
        if after[name] > (limit := before[name]):
            reason = f"it rose from {limit} to {after[name]}"
            raise CheckError(Witness(name, reason, None, None, limit))
    return Outcome(result, "route" if routes else "rewrite" if draft else "input")


def _as_measured(task: Task[Program]) -> Program:
    """The program with its gates written out in CNOTs, unless all gates count alike."""
    from refsynth.rewrite.rotations.strings import on_cnots

    return task.target if task.counts_all_gates else rewritten(task.target, on_cnots)


def _rank(metric: ProgramMetric, program: Program) -> Rank:
    costs, size = Metrics.of(program), two_qubit_size(program)
    first = {"depth": costs.depth, "two-qubit-depth": costs.two_qubit_depth, "size": size}[metric]
    return 0, first, size, costs.two_qubit_depth


def _placed(program: Program, given: Program, width: int) -> Program:
    """The program on the whole device. One that has no layout gets qubit k on wire k."""
    if program.input_layout is not None and program.num_qubits == width:
        return program
    layout = program.input_layout or tuple(range(given.num_qubits))
    ends = program.output_wires()[: len(layout)]
    placed = replace(program, quantum_registers=(), wire_names=())
    return replace(placed, num_qubits=width, input_layout=layout, output_permutation=ends)


def _moves(program: Program) -> dict[int, int | None]:
    """For each output that does not end where it began, the qubit that began there."""
    starts = program.input_layout or range(program.num_qubits)
    began = {wire: qubit for qubit, wire in enumerate(starts)}
    ends = zip(starts, program.output_wires(), strict=False)
    return {began[start]: began.get(end) for start, end in ends if start != end}
