"""Fitting a task to a method: a device that is larger than the operator, or in several parts."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from refsynth.device.packing import has_room
from refsynth.driver.layouts import Layout, layouts
from refsynth.driver.registry import SETTINGS, Method, method_named
from refsynth.engine.race import once
from refsynth.engine.task import Outcome, Task, changed
from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix
from refsynth.gf2.masks import merge_overlapping
from refsynth.gf2.matrix import inverse_permutation
from refsynth.gf2.rows import lowest_bit, transpose_rows
from refsynth.model import Circuit, Clifford, Gate, Target, Topology
from refsynth.model.target import as_clifford, interaction_rows
from refsynth.model.topology import along_arcs


class Part(NamedTuple):
    """A task whose wire i is qubit `qubits[i]` of the device."""

    task: Task
    qubits: Sequence[int]


def plan(method: Method, task: Task) -> list[Part]:
    """The tasks for `method`, one for each connected part of the device that the target is on.

    Qubits beyond the target's and its ancillas are left out if the method can do without them.
    If not, they join the target as wires that must end as they began.
    """
    task, _ = with_outputs_in_reach(_in_kind(method, _on_two_way_edges(method, task)))
    n, device = task.n, task.topology
    if not task.place:
        require_connection(task.target, device)
    elif not (method.places and has_room(device, n)):
        return plan(method, _layout_for(method, task).task)
    ancillas = min(task.ancillas, device.num_qubits - n) if method.uses_ancillas else 0
    if task.place and (reason := method.refusal(task)):
        raise InputError(f"{method.name} {reason}")
    if method.whole_device or task.place:
        return [Part(changed(task, ancillas=ancillas), range(device.num_qubits))]
    own = changed(task, ancillas=ancillas, topology=device.induced(range(n + ancillas)))
    attempts = [(own, False)]
    if device.num_qubits > n + ancillas and not device.is_complete:
        attempts.append((changed(task, ancillas=0, allow_permutation=False), True))
    refusal = None
    for attempt, borrows in attempts:
        if _separated(attempt.target, attempt.topology) is None:
            parts = _split(attempt, borrows)
            refusal = next(filter(None, (method.refusal(part.task) for part in parts)), None)
            if refusal is None:
                return parts
    raise InputError(f"{method.name} {refusal}")


def _on_two_way_edges(method: Method, task: Task) -> Task:
    if method.one_way_edges or not task.topology.has_one_way_edges:
        return task
    if not task.takes_cliffords:
        raise InputError(
            f"{method.name} needs two-way edges for a circuit of CNOTs alone, but the topology has"
            " one-way ones: list the edges as plain pairs, or use method exact"
        )
    return changed(task, topology=task.topology.two_way())


def with_outputs_in_reach(task: Task) -> tuple[Task, Sequence[int] | None]:
    """The task with its outputs renamed, if only that lets it keep to the parts of the device.

    Output k becomes output `names[k]`, one of the qubits whose inputs it is tied to. The names
    are None if the task is left as it is.
    """
    n, target, device = task.n, task.target, task.topology
    if not task.allow_permutation or len(device.components()) < 2 or device.num_qubits < n:
        return task, None
    if has_room(device, n) if task.place else _separated(target, device) is None:
        return task, None
    rows = interaction_rows(target)
    inputs_of = rows if isinstance(target, BitMatrix) else transpose_rows(rows, n)
    names = list(range(n))
    for tied in merge_overlapping(row | 1 << n + k for k, row in enumerate(inputs_of)):
        inputs, outputs = {q for q in tied if q < n}, {q - n for q in tied if q >= n}
        for output, name in zip(sorted(outputs - inputs), sorted(inputs - outputs), strict=True):
            names[output] = name
    if names == list(range(n)):
        return task, None
    return changed(task, target=outputs_renamed(target, names), given=None), names


def outputs_renamed(target: Target, names: Sequence[int]) -> Target:
    """The operator whose output `names[k]` is output k of this one."""
    move = BitMatrix(1 << output for output in inverse_permutation(names))
    return move @ target if isinstance(target, BitMatrix) else target.then(as_clifford(move))


def _layout_for(method: Method, task: Task) -> Layout:
    """The first layout on which the method applies, or else the first, to be refused there."""
    require_room(task.n, task.topology)
    suiting = (layout for layout in layouts(task) if applies(method, layout.task))
    return next(suiting, None) or next(layouts(task))


def applies(method: Method, task: Task) -> bool:
    """Whether `method` accepts the task."""
    try:
        plan(method, task)
    except InputError:
        return False
    return True


def is_raced(method: Method, task: Task) -> bool:
    """Whether `method` accepts the task, and is worth its time on each of its parts."""
    try:
        parts = plan(method, task)
    except InputError:
        return False
    return all(method.races(part.task) for part in parts)


def guarantee_of(method: Method, task: Task) -> int | None:
    """The depth that `method` promises for a task of this size on this device."""
    depths = [method.guarantee(part.task) for part in plan(method, task)]
    return None if None in depths else max(filter(None, depths), default=0)


def run_method(method: Method, task: Task) -> Outcome:
    """Run `method` on every part, and put the circuits side by side. Nothing is checked here."""
    device = task.topology
    if (easier := _on_two_way_edges(method, task)) is not task:
        outcome = run_method(method, easier)
        return outcome._replace(circuit=along_arcs(outcome.circuit, device))
    renamed, names = with_outputs_in_reach(task)
    if names:
        outcome = run_method(method, renamed)
        return outcome._replace(circuit=with_outputs_named(outcome.circuit, names))
    parts = plan(method, task)
    if task.place and not parts[0].task.place:
        layout = _layout_for(method, task)
        found = run_method(method, layout.task)
        placed = layout.placed(found.circuit, device.num_qubits)
        return found._replace(circuit=placed, proven_bound=0)
    outcomes = [_run_part(method, part) for part in parts]
    circuit = side_by_side([o.circuit for o in outcomes], [p.qubits for p in parts], task.n)
    deepest = max(outcomes, key=lambda each: each.circuit.depth) if outcomes[1:] else outcomes[0]
    # A proof for a part of the device, or for fewer freedoms, says nothing of the whole task.
    first = parts[0].task
    whole = len(parts) == 1 and first.topology.num_qubits == device.num_qubits
    whole &= first.n == task.n or not (task.ancillas or task.allow_permutation)
    interrupted = any(outcome.interrupted for outcome in outcomes)
    return Outcome(
        circuit, deepest.method or method.name, deepest.proven_bound * whole, interrupted
    )


def circuit_by(name: str, task: Task) -> Circuit:
    """The circuit of the named method, for a task that is a step of some other source."""
    return run_method(method_named(name), task).circuit


def with_outputs_named(circuit: Circuit, names: Sequence[int]) -> Circuit:
    """The circuit whose output k is output `names[k]` of this one."""
    ends = circuit.output_wires()
    outputs = [ends[name] for name in names]
    return Circuit(circuit.num_qubits, circuit.gates, outputs, circuit.input_layout)


def side_by_side(circuits: Sequence[Circuit], places: Sequence[Sequence[int]], n: int) -> Circuit:
    """One circuit of at least n wires from circuits on disjoint sets of wires."""
    placed = list(zip(circuits, places, strict=True))
    width = max([n, *(max(wires[: c.num_qubits], default=-1) + 1 for c, wires in placed)])
    if len(placed) == 1:
        return circuits[0].on_wires(places[0][: circuits[0].num_qubits], width)
    gates: list[Gate] = []
    outputs = list(range(n))
    for circuit, wires in placed:
        gates += circuit.on_wires(wires, width, keep_outputs=False).gates
        for output, wire in enumerate(circuit.output_permutation or ()):
            outputs[wires[output]] = wires[wire]
    return Circuit(width, gates, outputs)


def in_order(task: Task, order: Sequence[int], algorithm: Callable[[Task], Circuit]) -> Circuit:
    """Run an algorithm on the target with qubit `order[i]` renamed i, and rename its wires back."""
    if task.observer:
        task.observer.placed(order)
    renamed = changed(task, target=task.target.restricted(order), given=None)
    return algorithm(renamed).on_wires(order, task.n)


def require_room(n: int, device: Topology) -> None:
    """Raise unless the device has n qubits or more."""
    if device.num_qubits < n:
        raise InputError(
            f"the topology ({device}) has {device.num_qubits} qubits, but the target needs {n}"
        )


def require_connection(target: Target, device: Topology) -> None:
    """Raise unless the device is large enough, and joins all the qubits that must interact."""
    require_room(target.num_qubits, device)
    if pair := _separated(target, device):
        raise InputError(
            f"qubits {min(pair)} and {max(pair)} must interact, but no path joins them"
        )


def ancillas_to_join(target: Target, device: Topology, most: int) -> int:
    """How many wires past the target's it takes to join its qubits up; 0 if `most` do not."""
    n = target.num_qubits
    counts = range(most + 1)
    joining = (k for k in counts if _separated(target, device.induced(range(n + k))) is None)
    return next(joining, 0)


def _in_kind(method: Method, task: Task) -> Task:
    if isinstance(task.target, Clifford) and "clifford" not in method.targets:
        if (matrix := task.target.as_matrix()) is None:
            raise InputError(f"{method.name} makes CNOT circuits, but the target is a Clifford")
        return changed(task, target=matrix)
    return task if "linear" in method.targets else changed(task, target=task.clifford)


def _separated(target: Target, device: Topology) -> tuple[int, int] | None:
    components = device.components()
    rows = interaction_rows(target) if len(components) > 1 else []
    for component in (each for each in components if each[0] < len(rows)):
        outside = ~sum(1 << qubit for qubit in component)
        for qubit in component:
            if qubit < len(rows) and rows[qubit] & outside:
                return qubit, lowest_bit(rows[qubit] & outside)
    return None


def _split(task: Task, borrows: bool) -> list[Part]:
    """If it `borrows`, the wires past the target's join it, to end as they began."""
    first, *others = task.topology.components() or [[]]
    if not others:
        parts = [Part(task, range(task.topology.num_qubits))]
    else:
        used = [first, *(qubits for qubits in others if qubits[0] < task.n)]
        parts = [Part(restricted_task(task, qubits), qubits) for qubits in used]
    if not borrows:
        return parts
    return [Part(_padded(task, len(qubits)), qubits) for task, qubits in parts]


def _padded(task: Task, n: int) -> Task:
    given = task.given
    if given:
        given = Circuit(n, given.gates, given.output_permutation)
    return changed(task, target=task.target.padded(n), ancillas=0, given=given)


def restricted_task(task: Task, qubits: Sequence[int], given: Circuit | None = None) -> Task:
    """The task on `qubits`, given in rising order, which do not interact with the others."""
    own = [qubit for qubit in qubits if qubit < task.n]
    return changed(
        task,
        target=task.target.restricted(own),
        topology=task.topology.induced(qubits),
        ancillas=len(qubits) - len(own),
        given=given,
    )


def _run_part(method: Method, part: Part) -> Outcome:
    task = part.task.without(*(name for name in SETTINGS if name not in method.reads))
    answer = once((method.run, task.key), lambda: method.run(task))
    return Outcome(answer) if isinstance(answer, Circuit) else answer
