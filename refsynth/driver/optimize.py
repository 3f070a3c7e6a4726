"""The entry point for circuits of any gates: a circuit in, a checked and shallower one out."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from refsynth.check import CheckError, Witness
from refsynth.check.program_audit import check_program_connectivity, off_device
from refsynth.driver.arguments import (
    best_answer,
    device_and_rates,
    require_no_machine,
    task_on,
    with_helpers,
    with_machine,
)
from refsynth.driver.faults import optimized_tolerantly, warn_of_lost_tolerance
from refsynth.driver.placement import require_room
from refsynth.driver.result import Optimization
from refsynth.engine.narrower import narrower_tasks
from refsynth.engine.race import Budget, Race, Rank
from refsynth.engine.task import Outcome, Task
from refsynth.errors import InputError, UndecidedError, option, refused, shown
from refsynth.hints import check_equivalent
from refsynth.model import Circuit, Effort, Observer, Topology
from refsynth.model.program import Program
from refsynth.model.program.chains import ErrorChains
from refsynth.model.program.lowering import rewritten
from refsynth.model.program.narrowing import Narrowing
from refsynth.model.program.timing import Metrics, ProgramMetric, two_qubit_size

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from refsynth.formats.calibration_file import Backend, CalibrationLike
    from refsynth.model.calibration import Calibration
    from refsynth.model.goal import AnyMetric

__all__ = ["Optimization", "optimize", "optimized", "program_task"]

_NEVER_RISE = {
    "depth": ("depth", "two_qubit_depth", "t_count", "t_depth"),
    "two-qubit-depth": ("two_qubit_depth",),
    "size": ("size",),
}


def optimize(
    circuit: Program | Circuit,
    topology: Topology | str | Backend | None = None,
    effort: Effort = "default",
    seed: int = 0,
    allow_permutation: bool = False,
    use_zero_wires: bool = False,
    *,
    observer: Observer | None = None,
    executor: Executor | None = None,
    route: bool = False,
    place: bool = False,
    metric: AnyMetric = "depth",
    timeout: float | None = None,
    faults: int = 0,
    calibration: CalibrationLike | None = None,
    basis: str | Sequence[str] | None = None,
) -> Optimization:
    """The circuit with its gates rebuilt and reordered, to lower the `metric`, which never rises.

    The unitary stays the same, wire for wire, unless an argument says otherwise. `help(refsynth)`
    explains the common arguments. These are its own, or mean more here:

    - `circuit`: any gates, with measurements, resets and conditions, as from `read_program`.
    - `metric`: "depth" counts all gates; with it two-qubit depth, T-count and T-depth never rise
      either. "two-qubit-depth" and "size" count two-qubit gates, with those on more qubits written
      out, and may change the global phase. "error" never lowers the `success`.
    - `route`: accepts a circuit that does not fit `topology`, and routes it first. The promises
      then hold from the routed circuit on. `place` does so too, and also chooses the layout.
    - `use_zero_wires`: keeps the function only for inputs that are zero on the `zero_wires` that
      the circuit declares.
    - `faults`: the circuit must tolerate so many, and the result still does. Without it, only the
      noiseless function is kept.
    - `basis`: the best circuit is then written in these gates.
    """
    program = Program.from_circuit(circuit) if isinstance(circuit, Circuit) else circuit
    if not isinstance(program, Program):
        given = refused(circuit, "program", "circuit")
        raise InputError(f"optimize takes a Program or a Circuit, not {given}")
    device, machine = device_and_rates(topology, calibration)
    task = program_task(program, device, metric, effort, seed, machine, basis)
    task = replace(
        with_helpers(task, observer, executor),
        allow_permutation=bool(allow_permutation),
        use_zero_wires=bool(use_zero_wires and program.zero_wires),
        place=bool(place),
    )
    if not (route or place) and (stray := off_device(program, task.topology)) is not None:
        line = program.first_lines.get(stray)
        raise InputError(
            f"{shown(str(stray))}{f' on line {line}' if line else ''} is not allowed on the"
            f" topology ({task.topology}): route the circuit first, or give"
            f" {option('route', 'True')}"
        )
    if _measures_spare_wires(program):
        task = task.without("place", "allow_permutation")
    if faults != 0:
        require_no_machine(task)
        return optimized_tolerantly(task, faults, Budget(timeout), optimized)
    result = optimized(task, Budget(timeout), new_angles=True)
    warn_of_lost_tolerance(program, result.circuit)
    return result


def _measures_spare_wires(program: Program) -> bool:
    """Such a wire of a placed program need not end at zero, and no layout can say where it went."""
    if program.input_layout is None:
        return False
    outputs = set(program.output_wires()[: len(program.input_layout)])
    return any(op.bits and not outputs.issuperset(op.qubits) for op in program.distinct_operations)


def program_task(
    program: Program,
    topology: Topology | str | None,
    metric: AnyMetric,
    effort: Effort,
    seed: int,
    machine: Calibration | None = None,
    basis: str | Sequence[str] | None = None,
) -> Task[Program]:
    """The task for a program, without freedoms."""
    task = with_machine(task_on(program, topology, effort, seed), metric, None, machine, basis)
    require_room(task.n, task.topology)
    return replace(task, counts_all_gates=metric == "depth")


def optimized(task: Task[Program], budget: Budget, new_angles: bool = False) -> Optimization:
    """The checked best of the task and of all narrower ones. The program is routed if need be.

    With `new_angles`, two-qubit blocks get their fewest CNOTs first and last, by their own check.
    That step knows nothing of error rates, so the metric "error" goes without it.
    """
    from refsynth.driver.blocks import with_short_blocks
    from refsynth.driver.machine import written
    from refsynth.rewrite.routing.programs import placed_program

    metric, prepared = task.program_metric, list[Program]()
    shortened = partial(with_short_blocks, task=task, is_on=new_angles and not task.by_error)
    with budget:
        bits = Narrowing(given := shortened(task.target, is_first=True))
        chains = ErrorChains(bits.narrowed())
        result, method, *_ = best_answer(
            list(narrower_tasks(replace(task, target=chains.joined))),
            partial(_best_start, prepared),
            lambda each: _rank(metric, shortened(each)),
            lambda _: 0,
        )
    result, *prepared = (bits.widened(chains.split(each)) for each in (result, *prepared))
    if task.place:
        result = placed_program(result, task.n, task.topology.num_qubits)
    _check_against_any(result, prepared if method == "prepare" else [given], task.use_zero_wires)
    result = shortened(result)
    method = "rewrite" if method == "input" and result != task.target else method
    check_program_connectivity(result, task.topology)
    if not task.allow_permutation and _moves(result) != _moves(given):
        raise CheckError(Witness("function", "the outputs are permuted, which was not allowed"))
    measured, result = _as_measured(task), written(task, result)
    figures = Metrics.of(measured), Metrics.of(result), budget.interrupted
    sizes = two_qubit_size(measured), two_qubit_size(result)
    named: AnyMetric = "error" if task.by_error else metric
    return Optimization(result, *figures, named, *sizes, method or "rewrite", task)


def _check_against_any(result: Program, sources: Sequence[Program], use_zero_wires: bool) -> None:
    """The result does what one of the programs does, which all do the same."""

    def check(source: Program) -> None:
        zero_wires = source.zero_wires if use_zero_wires else ()
        check_equivalent(result, source, zero_wires, simulate=False)

    for source in sources[:-1]:
        with suppress(CheckError, UndecidedError):
            check(source)
            return
    check(sources[-1])


def _best_start(prepared: list[Program], task: Task[Program]) -> Outcome[Program]:
    """From the program, or from one with its leading state rebuilt, which joins `prepared`."""
    from refsynth.driver.leading_state import with_prepared_starts

    given, metric = _as_measured(task), task.program_metric
    routes = task.place or off_device(given, task.topology) is not None
    with Race[Outcome[Program]](lambda each: _rank(metric, each.circuit)) as race:
        race.offer(_own_program(task))
        for other in with_prepared_starts(task) if task.use_zero_wires else ():
            prepared.append(other.target)
            result = _own_program(other).circuit
            if routes or _first_rise(given, result, metric) is None:
                race.offer(Outcome(result, "prepare"))
    return race.best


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
    if rise := _first_rise(start, result, task.program_metric):
        raise CheckError(rise)
    return Outcome(result, "route" if routes else "rewrite" if draft else "input")


def _first_rise(old: Program, new: Program, metric: ProgramMetric) -> Witness | None:
    """A figure that the metric promises not to raise, if it is higher in the new program."""
    before, after = ({**Metrics.of(p)._asdict(), "size": two_qubit_size(p)} for p in (old, new))
    for name in _NEVER_RISE[metric]:
        if after[name] > (limit := before[name]):
            return Witness(name, f"it rose from {limit} to {after[name]}", None, None, limit)
    return None


def _as_measured(task: Task[Program]) -> Program:
    """The program with its gates written out in CNOTs, unless all gates count alike."""
    from refsynth.rewrite.rotations.strings import on_cnots

    return task.target if task.counts_all_gates else rewritten(task.target, on_cnots)


def _rank(metric: ProgramMetric, program: Program) -> Rank:
    costs, size = Metrics.of(program), two_qubit_size(program)
    first = {"depth": costs.depth, "two-qubit-depth": costs.two_qubit_depth, "size": size}[metric]
    return 0, first, size, costs.two_qubit_depth


def _moves(program: Program) -> dict[int, int | None]:
    """For each output that does not end where it began, the qubit that began there."""
    starts = program.input_layout or range(program.num_qubits)
    began = {wire: qubit for qubit, wire in enumerate(starts)}
    ends = zip(starts, program.output_wires(), strict=False)
    return {began[start]: began.get(end) for start, end in ends if start != end}
