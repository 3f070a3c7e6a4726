"""What the Qiskit plugins do: one operation, on the part of a device that it sits on."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import cast

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import LinearFunction, PermutationGate
from qiskit.quantum_info.operators.symplectic.clifford import Clifford as QiskitClifford
from qiskit.transpiler import CouplingMap

from refsynth.driver.arguments import task_on
from refsynth.driver.placement import applies
from refsynth.driver.registry import method_named
from refsynth.driver.synthesize import synthesize
from refsynth.engine.task import changed
from refsynth.errors import InputError, UndecidedError
from refsynth.interop.qiskit_objects import (
    circuit_from_qiskit,
    circuit_to_qiskit,
    clifford_from_qiskit,
    matrix_from_qiskit,
)
from refsynth.model import Circuit, Clifford, Effort, Target, Topology
from refsynth.model.target import as_target, operator_of
from refsynth.model.topology import along_arcs


def synthesize_operation(
    operation: object,
    coupling_map: CouplingMap | None,
    qubits: Sequence[int] | None,
    options: Mapping[str, object],
) -> QuantumCircuit | None:
    """The circuit, or None to decline. A wrong option raises."""
    target = _target(operation)
    if target is None:
        return None
    topology, arcs = cast("Topology | str | None", options.get("topology")), None
    if qubits is not None and coupling_map is not None:
        if max(qubits, default=-1) >= coupling_map.size():
            return None
        arcs = _among(qubits, coupling_map)
        topology = Topology.from_edges(arcs.edges, len(qubits))
    method = str(options.get("method", "auto"))
    effort, seed = cast(Effort, options.get("effort", "default")), cast(int, options.get("seed", 0))
    request = task_on(as_target(target), topology, effort, seed)
    device = request.topology.induced(range(min(request.n, request.topology.num_qubits)))
    if not applies(method_named(method), changed(request, topology=device)):
        return None
    try:
        circuit = synthesize(target, device, method, effort, seed).circuit
    except UndecidedError:
        return None
    # Phase gates could leave a global phase, which a matrix, unlike a tableau, does not allow.
    if not circuit.is_linear and not isinstance(target, Clifford):
        return None
    return circuit_to_qiskit(circuit if arcs is None else along_arcs(circuit, arcs))


def _among(qubits: Sequence[int], coupling_map: CouplingMap) -> Topology:
    """The arcs between the qubits, with `qubits[i]` renamed i. The rest of the map is not read."""
    place = {qubit: index for index, qubit in enumerate(qubits)}
    arcs = [(place[a], place[b]) for a in qubits for b in coupling_map.neighbors(a) if b in place]
    return Topology.from_edges(arcs, len(qubits), directed=True)


def _target(operation: object) -> Target | Circuit | None:
    """The operator; or the circuit it was collected from, which `auto` then has to beat."""
    if isinstance(operation, QiskitClifford):
        return clifford_from_qiskit(operation)
    if not isinstance(operation, LinearFunction | PermutationGate):
        return None
    matrix = matrix_from_qiskit(operation)
    if isinstance(operation, LinearFunction) and operation.original_circuit is not None:
        with suppress(InputError):
            given = circuit_from_qiskit(operation.original_circuit)
            if operator_of(given) == matrix and not given.output_permutation:
                return given
    return matrix
