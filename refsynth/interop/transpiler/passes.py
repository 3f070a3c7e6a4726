"""The transpiler passes. One that cannot do its job leaves the circuit as it is."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

from qiskit.circuit import CircuitInstruction, QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Layout, PassManager, TranspilerError
from qiskit.transpiler.basepasses import AnalysisPass, TransformationPass

from refsynth.check.program_audit import is_allowed
from refsynth.driver.mapper import MAPPING_WORK, Mapper, MappingWork
from refsynth.driver.optimize import optimized, program_task
from refsynth.engine.race import Budget
from refsynth.errors import UndecidedError
from refsynth.interop.transpiler.device import Device
from refsynth.interop.transpiler.error_rates import expected_errors
from refsynth.interop.transpiler.reading import Reading
from refsynth.interop.transpiler.repairs import with_readout
from refsynth.interop.transpiler.writing import moves, written
from refsynth.model import Effort, Topology
from refsynth.model.calibration import Calibration
from refsynth.model.program import Operation, Program
from refsynth.model.program.timing import ProgramMetric
from refsynth.rewrite.replacement import Draft, renamed
from refsynth.rewrite.routing.programs import Routed, on_wires

_PLAN, IS_REBUILT = "refsynth_routing", "refsynth_rebuilt"


@dataclass(frozen=True)
class Settings:
    """What the passes share. With `resynthesise`, placing and routing may rebuild the circuit."""

    device: Device
    metric: ProgramMetric
    effort: Effort
    seed: int
    resynthesise: bool
    calibration: Calibration | None = None
    """If there is one, the fewest expected errors come before the metric."""
    work: MappingWork | None = None
    """That of an optimisation level, if placing and routing are to get less than the effort's."""

    def routed(
        self,
        operations: Sequence[Operation],
        graph: Topology,
        starts: Sequence[int] | None,
        tail: Sequence[Operation] = (),
    ) -> Routed | None:
        """The best routing on `graph`, if there is one. The measurements of `tail` follow it."""
        program = Program(graph.num_qubits, tuple(operations))
        task = program_task(program, graph.two_way(), self.metric, self.effort, self.seed)
        with Budget(answers_ctrl_c=False):
            mapper = Mapper(
                task, self.work or MAPPING_WORK[self.effort], self.calibration, starts, tail
            )
            return mapper.run(self.resynthesise)

    def improved(self, operations: Sequence[Operation], graph: Topology, permute: bool) -> Draft:
        """What `optimize` makes of the operations, on the wires that are in use."""
        wires = sorted({qubit for operation in set(operations) for qubit in operation.qubits})
        program = Program(len(wires), tuple(on_wires(operations, wires)))
        task = program_task(program, graph.induced(wires), self.metric, self.effort, self.seed)
        task = replace(task, allow_permutation=permute)
        result = optimized(task, Budget(answers_ctrl_c=False)).circuit
        outputs = list(range(graph.num_qubits))
        for wire, end in zip(wires, result.output_wires(), strict=True):
            outputs[wire] = wires[end]
        return Draft(renamed(result.operations, wires), outputs)


class Place(AnalysisPass):
    """Sets the layout. If `keeps_routing`, the `Route` that follows takes the routing found too."""

    def __init__(self, settings: Settings, keeps_routing: bool) -> None:
        super().__init__()
        self.settings, self.keeps_routing = settings, keeps_routing

    def run(self, dag: DAGCircuit) -> None:
        """Run the pass on a circuit of virtual qubits."""
        graph = self.settings.device.working
        if graph is None or dag.num_qubits() > graph.num_qubits:
            return
        reading = Reading(dag_to_circuit(dag), self.settings.device.natives)
        inner = [Operation("cz", pair) for pair in reading.inner]
        inner = [step for op in inner for step in (op, Operation("h", op.qubits[:1]))]
        routed = self.settings.routed([*reading.operations, *inner], graph, None, reading.tail)
        if routed is not None:
            layout = Layout(dict(zip(dag.qubits, routed.starts, strict=False)))
            for register in dag.qregs.values():
                layout.add_register(register)
            self.property_set["layout"] = layout
            if self.keeps_routing and not inner:
                self.property_set[_PLAN] = reading, routed
                self.property_set[IS_REBUILT] = self.settings.resynthesise


class Route(TransformationPass):
    """Brings every gate outside control flow onto a working edge."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Run the pass on a circuit of physical qubits."""
        device, circuit = self.settings.device, dag_to_circuit(dag)
        reading, routed = self.property_set.pop(_PLAN, None) or (None, None)
        if reading is None:
            if not device.listed or not device.working:
                return dag
            if _pairs_of(circuit) <= device.working.arcs:
                return dag
            reading = Reading(circuit, device.natives)
            starts = range(device.working.num_qubits)
            routed = Routed(reading.operations, starts, starts)
            if not _fits(reading.operations, device.working.two_way()):
                routed = self.settings.routed(
                    reading.operations, device.working, starts, reading.tail
                )
                if routed and self.settings.resynthesise and self.settings.work:
                    self.property_set[IS_REBUILT] = True
        if routed is None:
            return dag
        _record(self, dag, moves(routed))
        return circuit_to_dag(written(reading, routed, circuit, device), copy_operations=False)


class ToReadout(TransformationPass):
    """Brings each measurement onto a wire that has a readout."""

    def __init__(self, device: Device) -> None:
        super().__init__()
        self.device = device

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Run the pass on a routed circuit."""
        if not self.device.readable:
            return dag
        circuit, ends = with_readout(dag_to_circuit(dag), self.device)
        _record(self, dag, ends)
        return circuit_to_dag(circuit, copy_operations=False)


class Improve(TransformationPass):
    """Rebuilds the circuit on its device, and keeps the result if it is better once translated.

    `allow_permutation` may be None, which allows it if the circuit has a layout anyway.
    """

    def __init__(
        self, settings: Settings, translation: PassManager | None, allow_permutation: bool | None
    ) -> None:
        super().__init__()
        self.settings, self.translation = settings, translation
        self.allow_permutation = allow_permutation

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Run the pass on a circuit that fits the device."""
        settings, circuit = self.settings, dag_to_circuit(dag)
        reading, wires = Reading(circuit, settings.device.customs), range(circuit.num_qubits)
        graph = Topology.full(len(wires))
        if (working := settings.device.working) is not None:
            used = [op.qubits for op in set(reading.operations) if not _fits([op], working)]
            graph = Topology.from_edges([*working.arcs, *used], working.num_qubits).induced(wires)
        pinned = _pinned(reading, reading.operations)
        permute = self.allow_permutation
        permute = self.property_set["layout"] is not None if permute is None else permute
        permute = permute and not (settings.device.readable and "measure" in circuit.count_ops())
        try:
            operations, ends = settings.improved(reading.operations, graph, permute and not pinned)
            if working and _pinned(reading, operations) != pinned:
                return dag
            result = written(reading, Routed(operations, wires, ends), circuit, settings.device)
        except UndecidedError as error:
            warnings.warn(f"refsynth left the circuit as it was: {error}", stacklevel=2)
            return dag
        if self.translation is not None:
            try:
                result = self.translation.run(result)
            except TranspilerError:  # The basis has the circuit's gates, but not ours.
                return dag
            if settings.device.stray(result) and not settings.device.stray(circuit):
                return dag
        else:
            given = Routed(reading.operations, wires, wires)
            circuit = written(reading, given, circuit, settings.device)
        if _cost(result, settings) >= _cost(circuit, settings):
            return dag
        _record(self, dag, ends)
        return circuit_to_dag(result, copy_operations=False)


def _fits(operations: Sequence[Operation], graph: Topology) -> bool:
    return all(is_allowed(operation, graph) for operation in set(operations))


def _pairs_of(circuit: QuantumCircuit) -> set[tuple[int, ...]]:
    joint = {
        each.qubits for each in circuit.data if len(each.qubits) > 1 and not each.is_directive()
    }
    return {tuple(circuit.find_bit(qubit).index for qubit in qubits) for qubits in joint}


def _pinned(reading: Reading, operations: Sequence[Operation]) -> set[Operation]:
    """The instructions that the device may have on their own wires only."""
    return {op for op in operations if op.tag and not reading.is_plain(op)}


def _cost(circuit: QuantumCircuit, settings: Settings) -> tuple[float, ...]:
    def is_joint(instruction: CircuitInstruction) -> bool:
        return len(instruction.qubits) > 1 and not instruction.is_directive()

    if settings.calibration:
        return (expected_errors(circuit, settings.calibration),)
    size, metric = circuit.size(is_joint), settings.metric
    depth = circuit.depth() if metric == "depth" else circuit.depth(is_joint)
    return (size, depth) if metric == "size" else (depth, size)


def _record(running: TransformationPass, dag: DAGCircuit, ends: Sequence[int]) -> None:
    """Add to the final layout that the qubit of wire w ends on wire `ends[w]`."""
    if list(ends) != list(range(len(ends))):
        layout = Layout(dict(zip(dag.qubits, ends, strict=True)))
        earlier = running.property_set["final_layout"]
        running.property_set["final_layout"] = (
            layout if earlier is None else earlier.compose(layout, dag.qubits)
        )
