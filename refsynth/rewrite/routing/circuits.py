"""Routing a CNOT or Clifford circuit: by SWAPs, or by bridges, which move no qubit.

A bridge does a distant CNOT across the wires between. That costs 4 gates and 1 layer for each wire
crossed, against 6 and 3 for SWAPs there and back. So it suits a few distant gates whose outputs
must stay in place.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence

from refsynth.device.routes import shells_reaching
from refsynth.engine.effort import ROUTES_POLISHED, ROUTING_WORK
from refsynth.engine.race import Race
from refsynth.engine.scheduling import Runs, cancel, schedule
from refsynth.gf2.rows import set_bits
from refsynth.model import Circuit, Clifford, Effort, Pair, Topology
from refsynth.model.gate import finish_times
from refsynth.model.goal import Goal
from refsynth.model.program import Operation
from refsynth.rewrite.passes.polish import polish
from refsynth.rewrite.pauli_frames import as_pauli_gates, from_pauli_gates
from refsynth.rewrite.routing.plan import Interaction, Interactions, Plan, elide_swaps
from refsynth.rewrite.routing.planner import Ends, plans_between
from refsynth.synth.clifford.gates import Op, cnot_ops, on_wires, signed
from refsynth.synth.clifford.pauli_gates import pauli_gate_ops
from refsynth.synth.clifford.runs import merge_wire_runs
from refsynth.synth.line.fixed import add_across


def route(
    circuit: Circuit,
    device: Topology,
    ends: Ends | None = None,
    goal: Goal | None = None,
    effort: Effort = "default",
    seed: int = 0,
    *,
    zero_wires: Collection[int] = (),
    work: int | None = None,
) -> Circuit:
    """The circuit on a device whose edges go both ways, for inputs that are zero on `zero_wires`.

    The result is placed if its start is free. If not, it uses only the device's first wires, which
    must be connected. `work` overrides the work that the effort gives the search for SWAPs.
    """
    goal, ends, count = goal or Goal(), ends or Ends(), ROUTES_POLISHED[effort]
    given, work = _Unrouted(circuit, zero_wires), ROUTING_WORK[effort] if work is None else work
    region, plans = plans_between(given.interactions, given.outputs, device, ends, goal, work, seed)
    part = region.topology
    drafts = _best_distinct(given.drafts(plans, part, ends), goal, 2 * count)
    drafts = _best_distinct((polish(each, part, "fast", goal) for each in drafts), goal, count)
    best = Race(goal.of).run(polish(each, part, effort, goal) for each in drafts)
    if ends.start == "fixed":
        return Circuit(circuit.num_qubits, best.gates, best.output_wires())
    return best.on_wires(region.wires, device.num_qubits)


def _best_distinct(circuits: Iterable[Circuit], goal: Goal, count: int) -> list[Circuit]:
    race = Race(goal.of, keep=count)
    race.run(circuit for circuit in circuits if circuit not in race.leaders)
    return race.leaders


class _Unrouted:
    """A circuit without its SWAPs, whose output k is on qubit `outputs[k]`."""

    def __init__(self, circuit: Circuit, zero_wires: Collection[int]) -> None:
        n, runs = circuit.num_qubits, Runs()
        operations, qubits = elide_swaps((Operation(*gate) for gate in circuit.gates), n)
        ops = [operation[:2] for operation in operations]
        self.outputs = [qubits[wire] for wire in circuit.output_wires()]
        self.gates = gates = schedule(cancel(as_pauli_gates(ops), n), n)
        pairs = (Interaction((a, b), (runs.enter(a, p), runs.enter(b, q))) for a, b, p, q in gates)
        self.interactions = Interactions(n, tuple(pairs), frozenset(zero_wires))
        self.operator = None if circuit.is_linear else Clifford.from_circuit(Circuit(n, ops))
        if self.operator is not None:
            self.last_layer = from_pauli_gates(gates, self.operator)[len(pauli_gate_ops(gates)) :]
            """The one-qubit gates at the end, which are the same for any order of the others."""

    def drafts(self, plans: Sequence[Plan], device: Topology, ends: Ends) -> Iterator[Circuit]:
        """The placed circuit of each plan, and one by bridges if its outputs may stay in place."""
        for plan in plans:
            operations = (Operation(*gate) for gate in self._in_order(plan.order()))
            gates = [op[:2] for op in plan.applied(operations, self.interactions.zero_before)]
            last = plan.ends()
            yield Circuit(device.num_qubits, gates, [last[q] for q in self.outputs], plan.starts)
        starts = plans[0].starts
        outputs = [starts[qubit] for qubit in self.outputs]
        wanted = {"free": outputs, "start": [*starts], "fixed": [*range(len(outputs))]}[ends.end]
        if outputs == wanted and len(self.gates) <= 2 * len(starts):
            gates = _bridged(on_wires(self._in_order(range(len(self.gates))), starts), device)
            yield Circuit(device.num_qubits, gates, outputs, starts)

    def _in_order(self, order: Sequence[int]) -> Sequence[Op]:
        """The circuit with its two-qubit gates in another order."""
        gates = [self.gates[index] for index in order]
        if self.operator is None:
            return cnot_ops((gate.a, gate.b) for gate in gates)
        return signed(merge_wire_runs(pauli_gate_ops(gates) + self.last_layer), self.operator).gates


def _bridged(gates: Iterable[Op], device: Topology) -> list[Op]:
    """One-qubit gates and CNOTs, with each CNOT along the shortest path that is least busy."""
    times = [0] * device.num_qubits
    result: list[Op] = []
    for name, qubits in gates:
        if len(qubits) == 1:
            result.append((name, qubits))
            continue
        way = _least_busy_path(device, qubits[0], qubits[1], times)
        cnots = [(way[control], way[target]) for control, target in _across(len(way))]
        times = finish_times(cnots, times)
        result += [("cx", pair) for pair in cnots]
    return result


def _across(wires: int) -> list[Pair]:
    return [(1, 2), (0, 1), (1, 2), (0, 1)] if wires == 3 else add_across(wires).cnots()


def _least_busy_path(device: Topology, start: int, end: int, times: list[int]) -> list[int]:
    masks = device.neighbour_masks
    shells = shells_reaching(device, end, 1 << start)[:-1]
    ways = {start: (0, 0, [start])}
    for shell in reversed(shells):
        longer: dict[int, tuple[int, int, list[int]]] = {}
        for wire, (latest, total, way) in ways.items():
            for step in set_bits(masks[wire] & shell):
                found = max(latest, times[step]), total + times[step], [*way, step]
                longer[step] = min(found, longer.get(step, found))
        ways = longer
    return ways[end][2]
