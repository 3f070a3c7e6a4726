"""Fitting any operations to a device: two qubits at a time, and along its one-way edges."""

from collections.abc import Callable, Iterable
from itertools import combinations

from refsynth.errors import InputError, shown
from refsynth.model import Topology
from refsynth.model.program import Operation
from refsynth.model.program.gates import ANNOTATIONS, NOISE, signature
from refsynth.model.program.lowering import clifford_gates, defining_operations
from refsynth.rewrite.joint_measurements import on_one_qubit


def needs_edges(operation: Operation) -> bool:
    """Whether it joins several qubits, as barriers, noise and annotations do not."""
    name = operation.name
    idle = name == "barrier" or name in NOISE or name in ANNOTATIONS
    return len(operation.qubits) > 1 and not idle


def on_pairs(operation: Operation) -> list[Operation]:
    """The operation in gates on one and two qubits."""
    return _lowered(operation, lambda each: len(each.qubits) <= 2 or not needs_edges(each))


def fits(operation: Operation, device: Topology) -> bool:
    """Whether its qubits are joined: both ways for a SWAP, its own way for a controlled gate."""
    shape = signature(operation.name)
    is_directed = shape is not None and len(set(shape.axes)) > 1
    for a, b in combinations(operation.qubits, 2) if needs_edges(operation) else ():
        forward, backward = device.allows(a, b), device.allows(b, a)
        needed = forward and backward if operation.name == "swap" else forward
        if not (needed or (backward and not is_directed and operation.name != "swap")):
            return False
    return True


def along_edges(operations: Iterable[Operation], device: Topology) -> list[Operation]:
    """Operations on neighbours, with those that oppose a one-way edge reversed by Hadamards."""
    if not device.has_one_way_edges:
        return list(operations)
    result = []
    for operation in operations:
        for part in _lowered(operation, lambda op: op.name == "cx" or fits(op, device)):
            if fits(part, device):
                result.append(part)
            else:
                hadamards = [Operation("h", (qubit,)) for qubit in part.qubits]
                result += [*hadamards, part.on(part.qubits[::-1]), *hadamards]
    return result


def _lowered(operation: Operation, will_do: Callable[[Operation], bool]) -> list[Operation]:
    if will_do(operation):
        return [operation]
    parts = defining_operations(operation)
    if parts is None and operation.name.startswith("SPP"):
        parts = [Operation(*gate) for gate in clifford_gates(operation) or ()]
    if parts is None:
        parts = on_one_qubit(operation)
    if parts is None:
        raise InputError(
            f"{shown(str(operation))} cannot be routed: it does not fit the device as it is,"
            " and has no definition in smaller gates"
        )
    marked = (part._replace(condition=operation.condition, tag=operation.tag) for part in parts)
    return [piece for part in marked for piece in _lowered(part, will_do)]
