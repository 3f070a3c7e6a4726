"""What a router knows nothing of: wires without a readout, and loops that are left early."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

from collections.abc import Sequence
from itertools import pairwise

from qiskit.circuit import CircuitInstruction, QuantumCircuit
from qiskit.transpiler import TranspilerError

from refsynth.interop.qiskit_objects import topology_to_qiskit
from refsynth.interop.transpiler.device import Device


def with_readout(circuit: QuantumCircuit, device: Device) -> tuple[QuantumCircuit, list[int]]:
    """The circuit with each measurement on a wire that has a readout, and where each qubit ends.

    A qubit is exchanged with the nearest such wire. It stays there only for a final measurement.
    """
    if not device.readable or not device.working:
        return circuit, list(range(circuit.num_qubits))
    edges, readable = topology_to_qiskit(device.working.two_way()), sorted(device.readable)
    result, places = circuit.copy_empty_like(), list(range(circuit.num_qubits))
    parts = {wire: part for part in map(set, device.working.components()) for wire in part}

    def way(wire: int, goals: Sequence[int]) -> list[int]:
        ways = (edges.shortest_undirected_path(wire, goal) for goal in goals if goal in parts[wire])
        return list(min(ways, key=len, default=()))

    def exchange(path: list[int]) -> None:
        steps = list(pairwise(path))
        for a, b in [*steps, *reversed(steps[:-1])]:
            result.swap(a, b)
        a, b = places.index(path[0]), places.index(path[-1])
        places[a], places[b] = places[b], places[a]

    def wires_of(each: CircuitInstruction) -> list[int]:
        return [places[circuit.find_bit(qubit).index] for qubit in each.qubits]

    def append(each: CircuitInstruction) -> None:
        is_stray = each.name == "measure" and wires_of(each)[0] not in readable
        path = way(wires_of(each)[0], readable) if is_stray else []
        if path:
            exchange(path)
        result.append(each.replace(qubits=[result.qubits[w] for w in wires_of(each)]), copy=False)
        if path:
            exchange(path)

    body, tail = _split_tail(circuit)
    for each in body:
        append(each)
    last = [each for each in tail if each.name == "measure"]
    for each in last:
        taken = {wire for other in last for wire in wires_of(other)}
        if (wire := wires_of(each)[0]) not in readable and (
            path := way(wire, [goal for goal in readable if goal not in taken])
        ):
            exchange(path)
    for each in tail:
        append(each)
    return result, places


def _split_tail(
    circuit: QuantumCircuit,
) -> tuple[list[CircuitInstruction], list[CircuitInstruction]]:
    """The instructions but the final measurements and barriers, and those."""
    body, tail, later = list[CircuitInstruction](), list[CircuitInstruction](), set[object]()
    for each in reversed(circuit.data):
        wires = (*each.qubits, *each.clbits)
        if each.name in ("measure", "barrier") and later.isdisjoint(wires):
            tail.append(each)
        else:
            later.update(wires)
            body.append(each)
    return body[::-1], tail[::-1]


def require_whole_loops(routed: QuantumCircuit, given: QuantumCircuit) -> None:
    """Sabre undoes the SWAPs of a block at its end, which `break` and `continue` never reach."""
    if _swaps_around_exits(routed)[0] > _swaps_around_exits(given)[0]:
        raise TranspilerError(
            "a loop with break_loop or continue_loop would need SWAPs, which leaving it early would"
            " not undo: give a layout in which its gates are on edges"
        )


def _swaps_around_exits(block: QuantumCircuit) -> tuple[int, bool]:
    """The SWAPs of all blocks that can be left early, and whether this one can."""
    count, is_left = 0, False
    for each in block.data:
        is_left |= each.name in ("break_loop", "continue_loop")
        for inner in each.operation.blocks if each.is_control_flow() else ():
            swaps, leaves = _swaps_around_exits(inner)
            count += swaps
            is_left |= leaves and each.name not in ("for_loop", "while_loop")
    return count + is_left * block.count_ops().get("swap", 0), is_left
