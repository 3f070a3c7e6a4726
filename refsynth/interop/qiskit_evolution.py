"""Qiskit's `SparsePauliOp` and `PauliEvolutionGate`, through `evolve`."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

from collections.abc import Mapping, Sequence
from typing import cast

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info.operators.symplectic.sparse_pauli_op import SparsePauliOp
from qiskit.synthesis import LieTrotter, SuzukiTrotter
from qiskit.transpiler import CouplingMap

from refsynth.driver.evolve import Evolution, evolve
from refsynth.interop.qiskit_objects import topology_from_qiskit
from refsynth.interop.transpiler.device import Device
from refsynth.interop.transpiler.reading import Reading
from refsynth.interop.transpiler.writing import written
from refsynth.model import Effort, Topology
from refsynth.model.program.angles import split_angle
from refsynth.model.program.timing import ProgramMetric
from refsynth.rewrite.routing.programs import Routed


def synthesize_evolution(
    gate: object,
    coupling_map: CouplingMap | None,
    qubits: Sequence[int] | None,
    options: Mapping[str, object],
) -> QuantumCircuit | None:
    """The gate's own product formula, with its global phase, or None to decline.

    It declines all but formulas of the first and second order for sums of Pauli strings, and
    qubits that are not connected. A wrong option raises.
    """
    if not isinstance(gate, PauliEvolutionGate):
        return None
    formula = gate.synthesis
    parts = gate.operator if isinstance(gate.operator, list) else [gate.operator]
    # A subclass may stand for another product.
    is_known = type(formula) in (LieTrotter, SuzukiTrotter)
    if not (is_known and isinstance(formula, LieTrotter | SuzukiTrotter)) or formula.order > 2:
        return None
    if not all(isinstance(part, SparsePauliOp) and part.coeffs.dtype != object for part in parts):
        return None
    if formula.order == 2 and len(parts) > 1:
        return None  # Qiskit mirrors such a list by whole operators, and `evolve` by terms.
    topology = cast("Topology | str | None", options.get("topology"))
    if qubits is not None and coupling_map is not None:
        if max(qubits) >= coupling_map.size():
            return None
        topology = topology_from_qiskit(coupling_map, directed=True).induced(qubits)
        if len(topology.two_way().components()) > 1:
            return None
    keeps_order = options.get("preserve_order", formula.preserve_order)
    result = evolve(
        # The gate has made sure that what is imaginary is rounding.
        [(value.real, label[::-1]) for part in parts for label, value in part.to_list()],
        topology,
        cast(Effort, options.get("effort", "default")),
        cast(int, options.get("seed", 0)),
        time="t",
        steps=formula.reps,
        trotter_order=formula.order,
        reorder=bool(options.get("reorder", not keeps_order)),
        metric=cast(ProgramMetric, options.get("metric", "two-qubit-depth")),
    )
    if result.interrupted:
        raise KeyboardInterrupt
    return _at_time(result, gate) if result.circuit.num_qubits == gate.num_qubits else None


def _at_time(result: Evolution, gate: PauliEvolutionGate) -> QuantumCircuit:
    """At time zero only the Clifford gates are left, which give the phase of the identity."""
    wires, operations = range(gate.num_qubits), result.circuit.operations
    empty = QuantumCircuit(len(wires))
    cliffords = Routed([op for op in operations if not op.symbols], wires, wires)
    phase = written(Reading(empty), cliffords, empty, Device.of(None, None)).global_phase
    shift = sum(
        value for value, letters in result.formula.hamiltonian.terms if not letters.strip("I")
    )
    circuit = QuantumCircuit(len(wires), global_phase=phase - shift * gate.time)
    for name, qubits, parameters, *_ in operations:
        angles = [
            sum((float(factor) * gate.time for _, factor in terms), constant)
            for constant, terms in map(split_angle, parameters)
        ]
        getattr(circuit, name)(*angles, *qubits)
    circuit.metadata = {"order": list(result.order)}
    return circuit
