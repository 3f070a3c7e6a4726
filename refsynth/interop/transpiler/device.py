"""The part of a Qiskit `Target` that works."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

from collections.abc import Iterable
from typing import NamedTuple

from qiskit.circuit import Gate
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler import CouplingMap, Target

from refsynth.interop.qiskit_objects import topology_from_qiskit
from refsynth.model import Topology
from refsynth.model.program import Operation
from refsynth.rewrite.device_gates import along_edges


class Device(NamedTuple):
    """`listed` has every arc, and `working` those that are not broken. Both are None if any two
    qubits may meet. `customs` are the instructions that only this device has, and `natives`
    adds the two-qubit gates that would cost more as CNOTs."""

    listed: Topology | None
    working: Topology | None
    natives: frozenset[str]
    customs: frozenset[str]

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
            return Device(None, None, customs | natives, customs)
        arcs = [arc for arc in listed.arcs if works.get(arc, True) and dead.isdisjoint(arc)]
        working = Topology.from_edges(arcs, listed.num_qubits, directed=True)
        return Device(listed, working, customs | natives, customs)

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
