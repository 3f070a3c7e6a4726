"""The part of a Qiskit `Target` that works."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from qiskit.circuit import Gate, QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler import CouplingMap, Target

from refsynth.interop.qiskit_objects import topology_from_qiskit
from refsynth.model import Topology
from refsynth.model.program import Operation
from refsynth.rewrite.device_gates import along_edges

_TAKEN_FOR_GRANTED = ("measure", "reset", "delay", "store")
"""Qiskit lets these pass on a `Target` that does not name them."""


class Device(NamedTuple):
    """`listed` has every arc, and `working` those that are not broken. Both are None if any two
    qubits may meet. `customs` are the instructions that only this device has, and `natives`
    adds the two-qubit gates that would cost more as CNOTs. `target` is None if it names no gate."""

    listed: Topology | None
    working: Topology | None
    natives: frozenset[str]
    customs: frozenset[str]
    target: Target | None = None

    @staticmethod
    def of(target: Target | None, coupling_map: CouplingMap | None = None) -> "Device":
        """An arc is broken if all its gates have an error of 1, or a gate on one end has."""
        target = Target() if target is None else target
        if target.operation_names:
            coupling_map = target.build_coupling_map() or coupling_map
        listed = coupling_map and topology_from_qiskit(coupling_map, directed=True)
        works: dict[tuple[int, ...], bool] = {}
        natives, dead = set(), set()
        names = frozenset(target.operation_names)
        customs = names.difference(get_standard_gate_name_mapping())
        for name in names:
            if not isinstance(gate := target.operation_from_name(name), Gate):
                continue
            if gate.num_qubits == 2 and name not in ("cx", "cz", "ecr", "swap"):
                natives.add(name)
            for qubits, properties in target[name].items():
                is_broken = (getattr(properties, "error", None) or 0) >= 1
                if qubits and len(qubits) == 1 and is_broken:
                    dead.add(qubits[0])
                works[qubits] = works.get(qubits, False) or not is_broken
        if not listed:
            return Device(None, None, customs | natives, customs, target if names else None)
        arcs = [arc for arc in listed.arcs if works.get(arc, True) and dead.isdisjoint(arc)]
        working = Topology.from_edges(arcs, listed.num_qubits, directed=True)
        return Device(listed, working, customs | natives, customs, target if names else None)

    @property
    def readable(self) -> frozenset[int]:
        """The wires that have a readout, if only some have."""
        if self.target is None or "measure" not in self.target:
            return frozenset()
        wires = frozenset(qubits[0] for qubits in self.target["measure"] if qubits)
        return wires if len(wires) < (self.target.num_qubits or 0) else frozenset()

    def stray(
        self, circuit: QuantumCircuit, least_width: int = 0
    ) -> tuple[str, tuple[int, ...]] | None:
        """The first instruction, at any depth of control flow, that the device does not have.

        With `least_width`, only the device's own gates on so many qubits or more are looked at.
        """
        for name, qubits, is_gate in dict.fromkeys(
            _instructions(circuit, range(circuit.num_qubits))
        ):
            if len(qubits) < least_width or (
                least_width and not (is_gate and name in self.customs)
            ):
                continue
            fits = True
            if self.target is not None and (name in self.target or name not in _TAKEN_FOR_GRANTED):
                is_placed = is_gate and bool(self.target.qargs)
                fits = self.target.instruction_supported(name, qubits if is_placed else None)
            if self.listed and is_gate and len(qubits) == 2:
                fits = fits and self.listed.allows(*qubits)
            if not fits:
                return name, qubits
        return None

    def along_arcs(self, operations: Iterable[Operation]) -> list[Operation]:
        """The operations, with each CNOT and CZ turned to a direction that works, if one does."""
        arcs, result = self.working, list[Operation]()
        for operation in operations:
            name, qubits = operation[:2]
            if (
                not arcs
                or name not in ("cx", "cz")
                or arcs.allows(*qubits)
                or not arcs.allows(*qubits[::-1])
            ):
                result.append(operation)
            else:
                result += (
                    [operation.on(qubits[::-1])] if name == "cz" else along_edges([operation], arcs)
                )
        return result


def _instructions(
    circuit: QuantumCircuit, wires: Sequence[int]
) -> Iterator[tuple[str, tuple[int, ...], bool]]:
    """The name and the wires of each but the directives, and whether it is no control flow."""
    place = dict(zip(circuit.qubits, wires, strict=True))
    for each in circuit.data:
        qubits = tuple(place[qubit] for qubit in each.qubits)
        if not each.is_directive():
            is_flow = each.is_control_flow() or each.name in ("break_loop", "continue_loop")
            yield each.name, qubits, not is_flow
        for block in each.operation.blocks if each.is_control_flow() else ():
            yield from _instructions(block, qubits)
