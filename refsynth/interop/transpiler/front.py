"""`optimize` for a `QuantumCircuit`."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

from typing import get_args

from qiskit.circuit import QuantumCircuit
from qiskit.passmanager import PropertySet
from qiskit.providers import BackendV2
from qiskit.transpiler import CouplingMap, Layout, PassManager, PassManagerConfig, Target
from qiskit.transpiler.passes import Optimize1qGatesDecomposition
from qiskit.transpiler.preset_passmanagers import common

from refsynth.driver.arguments import make_task
from refsynth.driver.placement import require_room
from refsynth.engine.race import Budget
from refsynth.errors import InputError, shown
from refsynth.gf2 import BitMatrix
from refsynth.interop.qiskit_objects import topology_to_qiskit
from refsynth.interop.transpiler.device import Device
from refsynth.interop.transpiler.error_rates import rates_for_stages
from refsynth.interop.transpiler.passes import Settings
from refsynth.interop.transpiler.reading import Reading
from refsynth.interop.transpiler.stages import (
    NAME,
    improvement,
    layout_stage,
    routing_stage,
    translation_of,
)
from refsynth.model import Effort, Topology
from refsynth.model.goal import AnyMetric
from refsynth.rewrite.device_gates import needs_edges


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

    Unless it is routed, its `metric` is no higher. For a backend or a `Target` it is in their
    gates. `route` and `place` accept a circuit that is off the device, and imply
    `allow_permutation`. The `layout` of the result says where the qubits start and end. After
    `timeout` seconds, each pass goes on with its best circuit so far.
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
    translation, passes, known = translation_of(config, 1), PassManager(), PropertySet()
    if config.target is not None and translation is not None:
        translation.append(Optimize1qGatesDecomposition(target=config.target))
    moves = device.listed is not None and (route or place)
    keeps_wires = not moves or (not place and device.listed and n == device.listed.num_qubits)
    if circuit.layout is not None and keeps_wires:
        circuit.layout.write_into_property_set(known)
    if moves:
        passes += common.generate_unroll_3q(config.target, qubits_initially_zero=False)
        if not known["layout"]:
            config.initial_layout = (
                None if place else Layout.generate_trivial_layout(*circuit.qubits)
            )
            passes += layout_stage(config, settings)
        passes += routing_stage(settings)
    elif device.working is not None:
        require_on_device(circuit, device.working)
    passes += translation or PassManager()
    passes += improvement(settings, translation, allow_permutation or moves)
    with Budget(timeout, answers_ctrl_c=False):
        result: QuantumCircuit = passes.run(circuit, property_set=known)
    return result


def require_on_device(circuit: QuantumCircuit, graph: Topology) -> None:
    """Refuse a circuit with a gate on qubits that no working edge joins."""
    reading, edges = Reading(circuit), graph.two_way()
    pairs = [op.qubits for op in reading.operations if needs_edges(op)] + reading.inner
    if stray := next((pair for pair in pairs if not edges.allows(*pair)), None):
        raise InputError(
            f"a gate acts on qubits {list(stray)}, which no working edge joins:"
            " route the circuit first, or give route=True"
        )
