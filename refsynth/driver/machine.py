"""A task on a real machine: its arguments, the estimate of a circuit, and the race by errors.

The searches count layers or gates. For the metric "error", each task is solved for both, on the
whole device and on a good part of it, and the estimate ranks the answers. With `place`, an answer
first moves to the wires where it has the fewest errors.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, groupby
from typing import TYPE_CHECKING, Any, get_args

from refsynth.check.merged_gates import check_merged
from refsynth.check.program_audit import check_equivalent, check_program_connectivity, off_device
from refsynth.device.relocation import best_wires, good_regions, without_poor_couplers
from refsynth.engine.effort import RELOCATION_WIDTH
from refsynth.engine.narrower import race_tasks
from refsynth.engine.race import Race, Rank, checkpoint
from refsynth.engine.task import Made, Outcome, Subject, Task
from refsynth.errors import InputError, option, refused
from refsynth.formats.calibration_file import as_calibration
from refsynth.model import Circuit, Topology
from refsynth.model.calibration import ONE_ERROR, Calibration, Estimate, Usage
from refsynth.model.circuit import then_the_rest
from refsynth.model.code import Encoder
from refsynth.model.goal import Goal
from refsynth.model.problem import Metric
from refsynth.model.program import Operation, Program
from refsynth.model.program.timing import two_qubit_size
from refsynth.rewrite.basis import Basis, in_basis, lowered, require_gates
from refsynth.rewrite.commutation import cancel_inverses
from refsynth.rewrite.device_gates import along_edges
from refsynth.rewrite.replacement import renamed
from refsynth.rewrite.routing.programs import moved_program, placed_program

if TYPE_CHECKING:
    from refsynth.formats.calibration_file import CalibrationLike

_QUICK_WIDTH = 32
_MACHINE = ("calibration", "by_error", "basis")
"""The fields of a task that the searches do not read."""


def estimate(circuit: Circuit | Program, calibration: CalibrationLike) -> Estimate:
    """The expected errors and the `success` of any circuit whose wires are the machine's qubits.

    A circuit in the machine's own gates is counted as it stands, and any other as `basis` would
    write it in those.
    """
    if not isinstance(circuit, Circuit | Program):
        given = refused(circuit, "program", "circuit")
        raise InputError(f"an estimate takes a Circuit or a Program, not {given}")
    machine = as_calibration(calibration)
    errors, idle = machine.costs(usage_of(as_program(circuit).operations, machine))
    return Estimate(errors / ONE_ERROR, idle / ONE_ERROR)


def usage_of(operations: Sequence[Operation], machine: Calibration) -> Usage:
    """What the operations ask of the machine, once they are in its gates."""
    names, arcs = (*machine.basis, "measure", "reset", "barrier", "delay"), machine.topology

    def is_native(operation: Operation) -> bool:
        name, qubits = operation[:2]
        if name in ("cx", "ecr") and len(qubits) == 2:
            return name in names and arcs.allows(*qubits) >= arcs.allows(*qubits[::-1])
        return name in names

    if not all(map(is_native, set(operations))):
        operations = _translated(operations, Basis.of(machine.basis), arcs, checked=False)
    return machine.usage(operations)


def as_program(made: Circuit | Encoder | Program) -> Program:
    """The program of any kind of answer."""
    circuit = made.circuit if isinstance(made, Encoder) else made
    return Program.from_circuit(circuit) if isinstance(circuit, Circuit) else circuit


def written(task: Task[Any], program: Program) -> Program:
    """The program in the task's basis if it has one, checked against the program and the device."""
    if task.basis is None:
        return program
    operations = _translated(program.operations, Basis(task.basis), task.topology, checked=True)
    result = replace(program, operations=tuple(operations), first_lines={})
    check_program_connectivity(result, task.topology)
    return result


def _translated(
    operations: Sequence[Operation], basis: Basis, device: Topology, checked: bool
) -> list[Operation]:
    """A gate under a condition is written by itself, and all its parts get the condition."""
    result: list[Operation] = []
    for condition, group in groupby(operations, key=lambda operation: operation.condition):
        bare = [op._replace(condition=None) if condition else op for op in group]
        for given in ([op] for op in bare) if condition else [bare]:
            parts = {op: lowered(op) for op in set(given)}
            simple = [part for op in given for part in parts[op]]
            new = [_along_its_coupler(op, device) for op in in_basis(simple, basis, device)]
            if checked:
                require_gates(new, basis)
                n = device.num_qubits
                check_equivalent(Program(n, (*simple,)), Program(n, (*given,)), simulate=False)
                check_merged(new, simple)
            result += [op._replace(condition=condition) for op in new] if condition else new
    return result


def _along_its_coupler(operation: Operation, device: Topology) -> Operation:
    """A CZ is the same either way round, but a machine may list only one."""
    is_opposed = operation.name == "cz" and not device.allows(*operation.qubits)
    return operation.on(operation.qubits[::-1]) if is_opposed else operation


def best_names(
    usage: Usage,
    qubits: Sequence[int],
    task: Task[Any],
    width: int,
    before_step: Callable[[], None] = checkpoint,
) -> Iterator[tuple[int, ...]]:
    """New names for all wires, under which the `usage` has few errors on the task's machine.

    Of the wires without an operation, those early in `qubits` keep off dead ones.
    """
    if (machine := task.calibration) is None:
        return
    wires: range = range(task.topology.num_qubits)
    names: dict[int, int]
    for names in best_wires(usage, machine, task.device, width, before_step):
        left = sorted({*wires} - {*names.values()}, key=lambda w: (w in machine.dead_qubits, w))
        idle = (wire for wire in then_the_rest(qubits, len(wires)) if wire not in names)
        names |= dict(zip(idle, left, strict=True))
        yield tuple(names[wire] for wire in wires)


def race_on_machine(
    tasks: Sequence[Task[Subject]],
    machine: Calibration,
    solve: Callable[[Task[Subject]], Outcome[Made]],
    rank: Callable[[Made], Rank],
    lower_bound: Callable[[Task[Subject]], int],
) -> Outcome[Made]:
    """`race_tasks`, for tasks that have a calibration."""
    task, plain = tasks[0], [each.without(*_MACHINE) for each in tasks]
    judge = _Judge(task, machine)

    def by_errors(made: Made) -> Rank:
        excess, *others = rank(made)
        return excess, judge.errors(as_program(made)), *others

    def relocated(outcome: Outcome[Made]) -> Outcome[Made]:
        if not task.place:
            return outcome
        return outcome._replace(circuit=judge.relocated(outcome.circuit))

    if task.by_error:
        variants = [variant for each in plain for variant in _variants(each, machine)]
        outcome = race_tasks(variants, lambda each: relocated(solve(each)), by_errors, lambda _: 0)
        given: Any = task.target
        if isinstance(task.target, Program) and not off_device(given, task.topology):
            kept = relocated(Outcome(given, "input"))
            outcome = min(outcome, kept, key=lambda each: by_errors(each.circuit))
    else:
        outcome = relocated(race_tasks(plain, solve, rank, lower_bound))
    if dead := machine.dead_among(as_program(outcome.circuit)):
        move = f"choose other wires with {option('place', 'True')}"
        advice = "there is no room elsewhere" if task.place else move
        raise InputError(f"the circuit needs qubit {dead[0]}, which is dead: {advice}")
    return outcome


def _variants(task: Task[Subject], machine: Calibration) -> Iterator[Task[Subject]]:
    """The task as the other metrics ask it, and then on a part of the device with good couplers.

    There a program's task gets the calibration, since its router can weigh the couplers.
    """
    tasks = [
        replace(task, goal=Goal(metric, task.goal.max_depth)) for metric in get_args(Metric)[::-1]
    ]
    yield from tasks
    device, program = task.topology, task.target
    part, gates, readouts = without_poor_couplers(machine, device), task.n**2, 0
    if isinstance(program, Program):
        gates = two_qubit_size(program)
        readouts = int(any(op.name == "measure" for op in program.distinct_operations))
    if task.place:
        part = next(good_regions(machine, device, task.n, gates, readouts), part)
    if not isinstance(program, Program):
        yield from (replace(each, topology=part) for each in tasks if part != device)
    elif task.place or off_device(program, part):
        yield replace(task, topology=part, calibration=machine)


class _Judge:
    """The errors of a task's answers, and their best wires. Narrower tasks often repeat one."""

    def __init__(self, task: Task[Any], machine: Calibration) -> None:
        self.task, self.machine = task, machine
        self.errors, self._best_wires = cache(self._errors), cache(self._best_names)

    def _errors(self, program: Program) -> int:
        operations, task = program.operations, self.task
        if task.basis:
            operations = (*_translated(operations, Basis(task.basis), task.topology, False),)
        return sum(self.machine.costs(usage_of(operations, self.machine)))

    def relocated(self, made: Made) -> Made:
        """The answer with a layout, on the wires where it has the fewest errors."""
        device, given = self.task.topology, as_program(made)
        program = placed_program(given, self.task.n, device.num_qubits)
        # A circuit of CNOTs alone must stay one, unless the task lets them be turned round.
        is_linear = isinstance(made, Circuit) and made.is_linear and not self.task.takes_cliffords
        names = self._best_wires(program, is_linear)
        program = self._moved(program, names)
        if isinstance(made, Program):
            return program
        gates = [(operation.name, operation.qubits) for operation in program]
        circuit = Circuit(len(names), gates, program.output_permutation, program.input_layout)
        if isinstance(made, Circuit):
            return circuit
        return made._replace(circuit=circuit, input_wires=tuple(names[w] for w in made.input_wires))

    def _best_names(self, program: Program, is_linear: bool) -> tuple[int, ...]:
        def rank(names: tuple[int, ...]) -> Rank:
            moved = self._moved(program, names)
            is_turned = is_linear and any(operation.name == "h" for operation in moved)
            on_dead = len(self.machine.dead_qubits.intersection(moved.input_layout or ()))
            return is_turned, self.errors(moved), on_dead

        qubits, own = program.input_layout or (), tuple(range(program.num_qubits))
        usage = usage_of(program.operations, self.machine)
        found = best_names(usage, qubits, self.task, RELOCATION_WIDTH)
        # A time-out does not stop the narrow beam, which is quick and makes most of the gain.
        quick = best_names(usage, qubits, self.task, _QUICK_WIDTH, lambda: None)
        return Race(rank).run(chain([min([own, *quick], key=rank)], found))

    def _moved(self, program: Program, names: Sequence[int]) -> Program:
        device, operations = self.task.topology, renamed(program.operations, names)
        if off_device(Program(len(names), tuple(operations)), device):
            operations = cancel_inverses(along_edges(operations, device))
        ends = [names[wire] for wire in program.output_wires()]
        return moved_program(program, operations, names, ends, device)
