"""For a circuit that starts from zeros: its leading Clifford gates, rebuilt by the state search.

For the depth of all gates and without routing, that is done only where it keeps the global phase.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from refsynth.check.encoder import check_encoder
from refsynth.check.program_audit import check_equivalent, off_device
from refsynth.driver.encoders import best_encoder
from refsynth.engine.race import once
from refsynth.engine.task import Task
from refsynth.errors import InputError
from refsynth.model import Circuit, Topology
from refsynth.model.program import Operation, Program
from refsynth.model.program.lowering import clifford_gates
from refsynth.model.program.timing import gate_axes, two_qubit_size
from refsynth.model.stabilizers import state_made_by
from refsynth.rewrite.global_phase import keeps_phase_on_zeros
from refsynth.rewrite.replacement import renamed
from refsynth.rewrite.routing.programs import moved_program, on_wires


def with_prepared_starts(task: Task[Program]) -> Iterator[Task[Program]]:
    """Tasks whose programs have been checked to do on the zero wires what this one's does."""
    program, n = task.target, task.n
    head, rest = _split(program)
    if two_qubit_size(head) < 2:
        return
    check_equivalent(replace(program, operations=(*head, *rest)), program, simulate=False)
    if task.place and program.input_layout is None and len(program.zero_wires) == n:
        # The search chooses the wires, and the rest goes on from where it leaves the qubits.
        with suppress(InputError):
            circuit = _prepared(head, range(n), task.topology, task)
            wires = circuit.output_wires()
            operations = [*Program.from_circuit(circuit), *renamed(rest, wires)]
            ends = [wires[wire] for wire in program.output_wires()]
            placed = moved_program(program, operations, wires, ends, task.topology)
            yield replace(task, target=placed, place=False, use_zero_wires=False)
        if not two_qubit_size(rest):
            return
    wires = program.zero_wires
    device = task.topology.induced(wires)
    if task.place or (
        len(device.components()) > 1 and off_device(Program(n, (*head,)), task.topology)
    ):
        device = Topology.full(len(wires))
    circuit = _prepared(head, wires, device, replace(task, place=False))
    new = renamed(Program.from_circuit(circuit).operations, wires)
    # The depth of all gates is the metric that keeps the global phase, unless there is routing.
    is_routed = task.place or off_device(program, task.topology) is not None
    if is_routed or not task.counts_all_gates or keeps_phase_on_zeros(new, head, n):
        yield replace(task, target=replace(program, operations=(*new, *rest), first_lines={}))


def _split(program: Program) -> tuple[list[Operation], list[Operation]]:
    """The Clifford gates that depend on nothing but zeros, and the other operations."""
    head, rest, in_state = list[Operation](), list[Operation](), set(program.zero_wires)
    for operation in program:
        is_gate = in_state.issuperset(operation.qubits) and gate_axes(operation) is not None
        if is_gate and clifford_gates(operation) is not None:
            head.append(operation)
        else:
            rest.append(operation)
            in_state.difference_update(operation.qubits)
    return head, rest


def _prepared(
    head: Sequence[Operation], wires: Sequence[int], device: Topology, task: Task[Program]
) -> Circuit:
    """What `prepare` makes of the state that `head` leaves on `wires`."""
    gates = [gate for op in on_wires(head, wires) for gate in clifford_gates(op) or ()]
    state = state_made_by(given := Circuit(len(wires), gates))
    own = Task(state, device, task.effort, task.seed, given=given, goal=task.goal, place=task.place)
    circuit = once((_prepared, own.key), lambda: best_encoder(own).circuit.circuit)
    check_encoder(circuit, state)
    return circuit
