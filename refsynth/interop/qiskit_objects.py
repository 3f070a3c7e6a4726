"""Qiskit's circuits, operators and coupling maps, to and from ours.

Qubit numbers, matrices and tableaux pass unchanged: refsynth uses Qiskit's conventions.
"""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

from collections.abc import Iterator, Sequence

from refsynth.errors import InputError, MissingExtraError, shown
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import set_bits
from refsynth.interop import require_own
from refsynth.model import Circuit, Clifford, Gate, Topology
from refsynth.model.program import Operation
from refsynth.model.program.lowering import clifford_gates

try:
    from qiskit.circuit import Barrier, CircuitInstruction, Delay, QuantumCircuit, Qubit
    from qiskit.circuit.library import (
        LinearFunction,
        PermutationGate,
        get_standard_gate_name_mapping,
    )
    from qiskit.quantum_info.operators.symplectic.clifford import Clifford as QiskitClifford
    from qiskit.transpiler import CouplingMap, Layout, TranspileLayout
except ImportError:
    raise MissingExtraError("Qiskit", "qiskit") from None

from refsynth.interop.qiskit_definitions import exact_definition

_DECLARED = ("output_permutation", "input_layout")
_STANDARD = get_standard_gate_name_mapping()


def circuit_to_qiskit(circuit: Circuit) -> QuantumCircuit:
    """The same gates. `metadata` has the circuit's `output_permutation` and `input_layout`."""
    require_own(circuit, Circuit)
    converted = QuantumCircuit(circuit.num_qubits)
    wire = converted.qubits.__getitem__
    instructions = {
        gate: CircuitInstruction(_STANDARD[gate.name], tuple(map(wire, gate.qubits)))
        for gate in circuit.distinct_gates
    }
    for gate in circuit:
        # Qiskit documents this as the way round its checks, which a `Circuit` has passed already.
        converted._append(instructions[gate])  # type: ignore[call-overload]
    declared = {key: getattr(circuit, key) for key in _DECLARED}
    converted.metadata = {key: list(wires) for key, wires in declared.items() if wires}
    return converted


def circuit_from_qiskit(circuit: QuantumCircuit) -> Circuit:
    """The Clifford gates of a circuit, without its global phase. Anything else is refused.

    Composite gates are expanded by their exact definitions, and never trusted by their names.
    """
    require_type(circuit, QuantumCircuit)
    outputs, layout = map((circuit.metadata or {}).get, _DECLARED)
    return Circuit(
        circuit.num_qubits, list(_gates(circuit, range(circuit.num_qubits))), outputs, layout
    )


def _gates(circuit: QuantumCircuit, wires: Sequence[int]) -> Iterator[Gate]:
    place = dict(zip(circuit.qubits, wires, strict=True))
    for index, instruction in enumerate(circuit.data):
        qubits = tuple(place[qubit] for qubit in instruction.qubits)
        try:
            yield from _lowered(instruction, qubits)
        except InputError:
            where = f"instruction {index}, {shown(instruction.name)} on qubits {list(qubits)},"
            raise InputError(f"{where} is not made of Clifford gates") from None


def _lowered(instruction: CircuitInstruction, qubits: tuple[int, ...]) -> Iterator[Gate]:
    if instruction.is_parameterized():
        raise InputError("a parameter is unbound")
    if instruction.is_standard_gate():
        angles = tuple(repr(float(angle)) for angle in instruction.params)
        if (gates := clifford_gates(Operation(instruction.name, qubits, angles))) is not None:
            yield from gates
            return
    operation = instruction.operation
    if isinstance(operation, PermutationGate):
        held = list(range(len(qubits)))
        for wire, wanted in enumerate(operation.pattern):
            if (other := held.index(wanted)) != wire:
                held[wire], held[other] = held[other], held[wire]
                yield Gate("swap", (qubits[wire], qubits[other]))
    elif isinstance(operation, QiskitClifford):
        yield from _gates(operation.to_circuit(), qubits)
    elif not isinstance(operation, Barrier | Delay):
        definition = exact_definition(instruction)
        if definition is None:
            raise InputError("there is no definition")
        yield from _gates(definition, qubits)


def starts_and_ends(circuit: QuantumCircuit) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """By its layout, the wires on which the qubits start and end, with the ancillas last."""
    if (layout := circuit.layout) is None:
        return (wires := tuple(range(circuit.num_qubits))), wires
    starts, moves = layout.initial_index_layout(), layout.routing_permutation()
    return tuple(starts), tuple(moves[start] for start in starts)


def set_layout(
    circuit: QuantumCircuit,
    virtual: Sequence[Qubit],
    starts: Sequence[int],
    ends: Sequence[int],
    count: int,
) -> None:
    """Say where each of the `virtual` qubits starts and ends. All but `count` are ancillas."""
    moves = {circuit.qubits[start]: end for start, end in zip(starts, ends, strict=True)}
    initial = Layout(dict(zip(virtual, starts, strict=True)))
    for register in dict.fromkeys(filter(None, (qubit._register for qubit in virtual))):
        initial.add_register(register)
    indices = {qubit: index for index, qubit in enumerate(virtual)}
    # Qiskit has no public way to give a circuit a layout.
    vars(circuit)["_layout"] = TranspileLayout(
        initial, indices, Layout(moves), count, list(circuit.qubits)
    )


def matrix_to_qiskit(matrix: BitMatrix) -> LinearFunction:
    """The `LinearFunction` |x> -> |Mx>."""
    require_own(matrix, BitMatrix)
    matrix.require_invertible()
    return LinearFunction(matrix.to_numpy().astype(bool))


def matrix_from_qiskit(gate: LinearFunction | PermutationGate) -> BitMatrix:
    """The matrix of a linear function, or of a permutation: wire k receives `pattern[k]`."""
    if isinstance(gate, PermutationGate):
        return BitMatrix.from_permutation(list(gate.pattern))
    require_type(gate, LinearFunction)
    return BitMatrix.from_rows(gate.linear)


def clifford_to_qiskit(clifford: Clifford) -> QiskitClifford:
    """refsynth's `Clifford` as Qiskit's, signs included."""
    require_own(clifford, Clifford)
    return QiskitClifford(clifford.to_numpy().astype(bool))


def clifford_from_qiskit(clifford: QiskitClifford) -> Clifford:
    """Qiskit's `Clifford` as refsynth's, signs included."""
    require_type(clifford, QiskitClifford)
    return Clifford.from_tableau(clifford.tableau)


def topology_to_qiskit(topology: Topology) -> CouplingMap:
    """A map with an arc for each CNOT that is allowed, and with every isolated qubit."""
    require_own(topology, Topology)
    coupling_map = CouplingMap()
    for qubit in range(topology.num_qubits):
        coupling_map.add_physical_qubit(qubit)
    for control, targets in enumerate(topology.target_masks):
        for target in set_bits(targets):
            coupling_map.add_edge(control, target)
    return coupling_map


def topology_from_qiskit(coupling_map: CouplingMap, *, directed: bool = False) -> Topology:
    """The graph of a map. Its arcs become two-way edges, unless `directed`."""
    require_type(coupling_map, CouplingMap)
    return Topology.from_edges(coupling_map.get_edges(), coupling_map.size(), directed=directed)


def require_type(value: object, wanted: type) -> None:
    """Refuse an object of another class than Qiskit's `wanted`."""
    if not isinstance(value, wanted):
        raise InputError(f"this takes Qiskit's {wanted.__name__}, not {shown(type(value), 80)}")
