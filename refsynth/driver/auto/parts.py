"""A target in parts that do not interact, each with a race of its own."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from refsynth.device.placement import compact_region
from refsynth.driver.placement import restricted_task, side_by_side
from refsynth.engine.task import Outcome, Task
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Circuit, Gate, Target, Topology
from refsynth.model.circuit import then_the_rest
from refsynth.model.target import busy_wires
from refsynth.search.shortcuts import busy_regions

WIDE = 128
"""On more qubits than this, a target that falls into small parts is never taken whole."""
_SPARE_WIRES = 8
"""A core gets room for twice its qubits and so many more, for the router to move them."""


def wide_parts(task: Task) -> list[list[int]] | None:
    """The regions of the device that have anything to do, if they are all that needs a look."""
    if task.n <= WIDE or task.ancillas:
        return None
    regions = busy_regions(task.target, task.topology)
    return regions if 2 * max(map(len, regions), default=0) <= task.n else None


class Core(NamedTuple):
    """The busy `qubits` of a wide target, as a task to be placed on some `wires` of the device."""

    task: Task
    qubits: Sequence[int]
    wires: Sequence[int]

    def widened(self, circuit: Circuit, whole: Task) -> Circuit:
        """The task's placed circuit, with the idle qubits on wires outside the core."""
        width = whole.topology.num_qubits
        placed = circuit.on_wires(self.wires, width)
        name = inverse_permutation(then_the_rest(self.qubits, whole.n))
        outside = then_the_rest(self.wires, width)[len(self.wires) :]
        starts = (*(placed.input_layout or ()), *outside)
        ends = (*placed.output_wires()[: len(self.qubits)], *outside)
        return Circuit(width, placed.gates, [ends[k] for k in name], [starts[k] for k in name])


def busy_core(task: Task) -> Core | None:
    """What is left to place of a wide target without its idle qubits, if they are the most."""
    n, device = task.n, task.topology
    if n <= WIDE or not task.place or task.ancillas or len(device.components()) > 1:
        return None
    if 2 * len(busy := busy_wires(task.target)) > n:
        return None
    region = compact_region(
        device, len(busy) + min(device.num_qubits - n, len(busy) + _SPARE_WIRES)
    )
    (core,) = tasks_of(task, [busy])
    return Core(replace(core, topology=region.topology), busy, region.wires)


def tasks_of(task: Task, parts: Sequence[Sequence[int]]) -> list[Task]:
    """The task of each part, with its share of the given circuit if that has the same parts."""
    given = task.given
    home = {qubit: (k, wire) for k, part in enumerate(parts) for wire, qubit in enumerate(part)}
    shares: list[list[Gate] | None] = [[] if given else None for _ in parts]
    if given and given.output_permutation:
        shares = [None] * len(parts)
    for name, qubits in given or ():
        places = [home[qubit] for qubit in qubits if qubit in home]
        for part, _ in places:
            if len(places) < len(qubits) or places[0][0] != places[-1][0]:
                shares[part] = None
        if places and (share := shares[places[0][0]]) is not None:
            share.append(Gate(name, tuple(wire for _, wire in places)))
    return [
        restricted_task(task, part, None if share is None else Circuit(len(part), share))
        for part, share in zip(parts, shares, strict=True)
    ]


def in_parts(
    task: Task, parts: Sequence[Sequence[int]], solve: Callable[[Task], Outcome]
) -> Outcome:
    """The circuits of the parts side by side. Parts that are alike are solved once."""
    tasks = tasks_of(task, parts)
    solved = {key: solve(each) for key, each in distinct(tasks).items()}
    outcomes = [solved[each.target, each.topology] for each in tasks]
    circuit = side_by_side([outcome.circuit for outcome in outcomes], parts, task.n)
    slowest = max(outcomes, key=lambda outcome: task.goal.of(outcome.circuit), default=None)
    return Outcome(circuit, slowest.method if slowest else "identity")


def distinct(tasks: Sequence[Task]) -> dict[tuple[Target, Topology], Task]:
    """The first task for each target and device."""
    firsts: dict[tuple[Target, Topology], Task] = {}
    for task in tasks:
        firsts.setdefault((task.target, task.topology), task)
    return firsts
