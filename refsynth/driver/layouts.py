"""Choosing the wires under `place`, for a method that cannot choose them itself.

Such a method gets a region of the device's largest connected part. Qubits that do not interact are
placed apart, and those of a sparse operator in an order that keeps partners close. If no part holds
all the qubits, sets that do not interact are shared out among the parts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from refsynth.device.packing import has_room, packed_into_components
from refsynth.device.placement import dense_regions, is_local, narrow_order, snug_order
from refsynth.engine.task import Task
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Circuit, Topology
from refsynth.model.target import independent_parts, interaction_rows


class Layout(NamedTuple):
    """A task with fixed wires: its wire i is `wires[i]` of the device, and holds `qubits[i]`."""

    task: Task
    qubits: Sequence[int]
    wires: Sequence[int]

    def placed(self, circuit: Circuit, width: int) -> Circuit:
        """The task's circuit on the whole device. One without a layout is given this one."""
        if circuit.input_layout is None:
            starts, ends = inverse_permutation(self.qubits), circuit.output_wires()
            circuit = Circuit(circuit.num_qubits, circuit.gates, [ends[w] for w in starts], starts)
        return circuit.on_wires(self.wires[: circuit.num_qubits], width)


def layouts(task: Task) -> Iterator[Layout]:
    """Layouts for a task with `place`, the most promising first, and last the plain one."""
    n, device = task.n, task.topology
    ancillas = max(min(task.ancillas, device.num_qubits - n), 0)
    if not device.is_complete and has_room(device, n + ancillas):
        rows, parts = interaction_rows(task.target), independent_parts(task.target)
        if is_local(rows, device) and all(len(device.induced(p).components()) == 1 for p in parts):
            yield plain_layout(task)
        order = narrow_order(rows)
        for shape, wires in dense_regions(device, n + ancillas):
            region = device.induced(wires) if device.has_one_way_edges else shape
            qubits: Sequence[int] = range(n)
            if order is not None:
                places = [wire for wire in snug_order(region) if wire < n]
                qubits = [order[place] for place in inverse_permutation(places)]
            yield _layout(replace(task, ancillas=ancillas), region, qubits, wires)
    elif shares := packed_into_components(independent_parts(task.target), device):
        qubits, wires = [], []
        for own, component in shares:
            region, names = next(dense_regions(device.induced(component), len(own)))
            qubits += own
            wires += [component[names[wire]] for wire in snug_order(region)]
        yield _layout(task.without("ancillas"), device.induced(wires), qubits, wires)
    yield plain_layout(task)


def plain_layout(task: Task) -> Layout:
    """Qubit k on wire k."""
    return Layout(task.without("place"), range(task.n), range(task.topology.num_qubits))


def _layout(task: Task, region: Topology, qubits: Sequence[int], wires: Sequence[int]) -> Layout:
    fixed = replace(task, target=task.target.restricted(qubits), topology=region)
    return Layout(fixed.without("place", "given"), qubits, wires)
