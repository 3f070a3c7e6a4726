"""`optimize` for a `QuantumCircuit`."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import warnings
from typing import get_args

from qiskit.circuit import AncillaRegister, CircuitInstruction, QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler import (
    CouplingMap,
    Layout,
    PassManager,
    PassManagerConfig,
    Target,
    TranspileLayout,
    TranspilerError,
)
from qiskit.transpiler.basepasses import TransformationPass
from qiskit.transpiler.passes import GateDirection, Optimize1qGatesDecomposition
from qiskit.transpiler.preset_passmanagers import common

from refsynth.driver.arguments import make_task
from refsynth.driver.placement import require_room
from refsynth.engine.race import Budget
from refsynth.errors import InputError, UndecidedError, shown
from refsynth.gf2 import BitMatrix
from refsynth.interop.qiskit_definitions import opened
from refsynth.interop.qiskit_objects import set_layout, starts_and_ends, topology_to_qiskit
from refsynth.interop.transpiler.checks import RequireOnDevice, Translate, compare
from refsynth.interop.transpiler.device import Device
from refsynth.interop.transpiler.error_rates import rates_for_stages
from refsynth.interop.transpiler.passes import Settings
from refsynth.interop.transpiler.reading import Reading
from refsynth.interop.transpiler.stages import (
    IS_ROUTED_BY_SABRE,
    NAME,
    improvement,
    layout_stage,
    routing_stage,
    translation_of,
)
from refsynth.interop.transpiler.writing import written
from refsynth.model import Effort, Topology
from refsynth.model.goal import AnyMetric
from refsynth.rewrite.device_gates import needs_edges
from refsynth.rewrite.routing.programs import Routed

_MOST_SIMULATED = 8
"""Up to so many qubits, the last check may run both circuits."""


def optimize(
    circuit: QuantumCircuit,
    topology: BackendV2 | Target | CouplingMap | Topology | str | None = None,
    effort: Effort = "default",
    seed: int = 0,
    allow_permutation: bool = False,
    *,
    metric: AnyMetric = "two-qubit-depth",
    route: bool = False,
    place: bool = False,
    timeout: float | None = None,
) -> QuantumCircuit:
    """A new, checked circuit with the same operator, global phase and Parameters.

    Unless it is routed, its `metric` is no higher. If `topology` is a backend or a `Target`, it is
    in their gates. `route` and `place` accept a circuit that is off the device, and imply
    `allow_permutation`. The `layout` of the result says where the qubits start and end, and leads
    back through any layout that the circuit had. After `timeout` seconds, each pass goes on with
    its best circuit so far. The other arguments are those of `refsynth.optimize`.
    """
    if not isinstance(circuit, QuantumCircuit):
        raise InputError(f"this takes Qiskit's QuantumCircuit, not {shown(type(circuit), 80)}")
    if metric not in get_args(AnyMetric):
        raise InputError(
            f"the metric is one of {', '.join(get_args(AnyMetric))}, not {shown(metric)}"
        )
    n, target = circuit.num_qubits, topology.target if isinstance(topology, BackendV2) else topology
    ours = None if isinstance(target, Target | CouplingMap) else target
    request = make_task(BitMatrix.identity(n), ours, effort, seed)
    config = PassManagerConfig(routing_method=NAME, approximation_degree=1.0)
    config.qubits_initially_zero = False
    if isinstance(target, Target):
        config.target, config.coupling_map = target, target.build_coupling_map()
    elif isinstance(target, CouplingMap):
        config.coupling_map = target
    elif not request.topology.is_complete:
        config.coupling_map = topology_to_qiskit(request.topology)
    device = Device.of(config.target, config.coupling_map)
    require_room(n, device.listed or request.topology)
    rates = rates_for_stages(config.target) if metric == "error" else None
    if metric == "error" and rates is None:
        raise InputError("the metric 'error' needs a backend or a Target with error rates")
    settings = Settings(
        device, "size" if metric == "error" else metric, effort, request.seed, True, rates
    )
    moves = device.listed is not None and (route or place)
    translation = translation_of(config, 1)

    def opens(each: CircuitInstruction) -> bool:
        is_opened = translation is not None or (moves and len(each.qubits) > 2)
        return is_opened and each.name not in (device.target or ())

    given, passes = opened(circuit, opens), PassManager()
    given._layout = None  # The passes start afresh, and the two layouts are composed at the end.
    if moves:
        passes += common.generate_unroll_3q(config.target, qubits_initially_zero=False)
        if place or circuit.layout is None or not device.listed or n < device.listed.num_qubits:
            config.initial_layout = None if place else Layout.generate_trivial_layout(*given.qubits)
            passes += layout_stage(config, settings)
        passes += routing_stage(settings)
    elif device.working is not None:
        require_on_device(given, device.working)
    if translation is not None:
        translation.append(Optimize1qGatesDecomposition(target=config.target))
        passes += (translation := PassManager(Translate(translation)))
    passes += improvement(settings, translation, allow_permutation or moves)
    if translation is None and device.listed and device.listed.has_one_way_edges:
        passes.append([_AlongArcs(device), GateDirection(config.coupling_map)])
    passes.append(RequireOnDevice(device))
    try:
        with Budget(timeout, answers_ctrl_c=False):
            result: QuantumCircuit = passes.run(given)
    except TranspilerError as error:
        raise InputError(f"the circuit does not fit the device: {error.message}") from None
    try:
        compare(result, given, simulate=n <= _MOST_SIMULATED)
    except UndecidedError as error:
        if passes.property_set[IS_ROUTED_BY_SABRE]:  # Every other step has had its own check.
            warnings.warn(f"Qiskit's routing could not be checked: {error}", stacklevel=2)
    if circuit.layout is not None:
        _lead_back(result, circuit, circuit.layout)
    return result


def _lead_back(result: QuantumCircuit, given: QuantumCircuit, layout: TranspileLayout) -> None:
    """Make the layout of `result`, which leads to the wires of `given`, lead to its source."""
    indices, added = layout.input_qubit_mapping, range(given.num_qubits, result.num_qubits)
    virtual = [
        *sorted(indices, key=indices.__getitem__),
        *AncillaRegister(len(added), f"ancilla{added.start}"),
    ]
    starts, ends = (
        [later[wire] for wire in (*earlier, *added)]
        for earlier, later in zip(starts_and_ends(given), starts_and_ends(result), strict=True)
    )
    set_layout(result, virtual, starts, ends, len(layout.final_index_layout()))


class _AlongArcs(TransformationPass):
    """Without a `Target` nothing is translated, so gates against one-way edges are turned here."""

    def __init__(self, device: Device) -> None:
        super().__init__()
        self.device = device

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if not self.device.stray(circuit := dag_to_circuit(dag)):
            return dag
        reading, wires = Reading(circuit), range(circuit.num_qubits)
        routed = Routed(reading.operations, wires, wires)
        return circuit_to_dag(written(reading, routed, circuit, self.device))


def require_on_device(circuit: QuantumCircuit, graph: Topology) -> None:
    """Refuse a circuit with a gate on qubits that no working edge joins."""
    reading, edges = Reading(circuit), graph.two_way()
    pairs = [op.qubits for op in reading.operations if needs_edges(op)] + reading.inner
    if stray := next((pair for pair in pairs if not edges.allows(*pair)), None):
        raise InputError(
            f"a gate acts on qubits {list(stray)}, which no working edge joins:"
            " route the circuit first, or give route=True"
        )
