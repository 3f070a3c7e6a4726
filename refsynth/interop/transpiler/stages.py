"""The stages of `transpile`: our passes, and Qiskit's own for what ours leave."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace

from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import ConditionalController
from qiskit.transpiler import PassManager, PassManagerConfig, TranspilerError
from qiskit.transpiler.basepasses import TransformationPass
from qiskit.transpiler.passes import CheckMap, SabreLayout, SabreSwap, SetLayout
from qiskit.transpiler.preset_passmanagers import common
from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePluginManager

from refsynth.driver.mapper import LEVEL_WORK
from refsynth.errors import InputError, shown
from refsynth.interop.qiskit_objects import topology_to_qiskit
from refsynth.interop.transpiler.checks import RequireOnDevice
from refsynth.interop.transpiler.device import Device
from refsynth.interop.transpiler.error_rates import rates_for_stages
from refsynth.interop.transpiler.passes import (
    IS_REBUILT,
    Improve,
    Place,
    Route,
    Settings,
    ToReadout,
)
from refsynth.interop.transpiler.repairs import require_whole_loops
from refsynth.model import EFFORTS, Effort, Topology

NAME = "refsynth"


_chosen_effort: ContextVar[Effort | None] = ContextVar("stage_effort", default=None)


@contextmanager
def stage_effort(effort: Effort) -> Iterator[None]:
    """The stages that are made within this block have the `effort`, whatever their level.

    "fast" places and routes as level 3 does. "default" takes several times as long.
    """
    if effort not in EFFORTS:
        raise InputError(f"the effort is one of {', '.join(EFFORTS)}, not {shown(effort)}")
    token = _chosen_effort.set(effort)
    try:
        yield
    finally:
        _chosen_effort.reset(token)


def stage_named(name: str, config: PassManagerConfig, level: int) -> PassManager:
    """Placing and routing get the work of the level, where 0 is as 1.

    `Improve` has the effort "fast" up to level 2, and "default" at level 3.
    """
    chosen = _chosen_effort.get()
    settings = Settings(
        Device.of(config.target, config.coupling_map),
        "two-qubit-depth",
        chosen or ("default" if level == 3 else "fast"),
        (config.seed_transpiler or 0) % (1 << 32),
        config.routing_method == config.optimization_method == NAME,
        rates_for_stages(config.target),
        None if chosen else LEVEL_WORK[max(level, 1)],
    )
    if name == "layout":
        return layout_stage(config, settings)
    if name == "routing":
        return routing_stage(settings)
    return optimization_stage(config, settings, level)


def layout_stage(config: PassManagerConfig, settings: Settings) -> PassManager:
    """A given layout stands. If the routing stage is ours, its work is done here, as in Sabre."""
    stage: PassManager = PassManager(SetLayout(config.initial_layout))
    listed, working = settings.device[:2]
    if listed and working:
        routes = config.routing_method == NAME
        sabre = SabreLayout(topology_to_qiskit(listed), seed=settings.seed, skip_routing=True)
        for choose in (Place(settings, routes), sabre):
            stage.append(ConditionalController(choose, condition=lambda known: not known["layout"]))
    stage += common.generate_embed_passmanager(config.coupling_map or config.target)
    if config.routing_method == NAME:
        stage.append(Route(settings))
    return stage


def routing_stage(settings: Settings) -> PassManager:
    """Our router, and then Sabre for the blocks of control flow and for disjoint devices."""
    wide = RequireOnDevice(settings.device, least_width=3)  # Neither router moves such gates.
    return PassManager([Route(settings), _RouteTheRest(settings), ToReadout(settings.device), wide])


def translation_of(config: PassManagerConfig, level: int) -> PassManager | None:
    """The caller's translation stage, or None if no gates are asked for."""
    if not config.basis_gates and not (config.target and config.target.operation_names):
        return None
    method = config.translation_method or "default"
    return PassManagerStagePluginManager().get_passmanager_stage(
        "translation", method, config, level
    )


def optimization_stage(config: PassManagerConfig, settings: Settings, level: int) -> PassManager:
    """Our resynthesis, and then Qiskit's own stage, which merges gates on one and two qubits."""
    stage: PassManager = PassManager()
    moves = config.routing_method != "none"
    if settings.device.working != settings.device.listed and moves:
        stage += routing_stage(replace(settings, resynthesise=False))
        stage += translation_of(config, level) or PassManager()
    stage += improvement(settings, translation_of(config, level), None if moves else False)
    plugins = PassManagerStagePluginManager()
    stage += plugins.get_passmanager_stage("optimization", "default", config, max(level, 1))
    stage.append(RequireOnDevice(settings.device))
    return stage


def improvement(
    settings: Settings, translation: PassManager | None, allow_permutation: bool | None
) -> PassManager:
    """`Improve`, which for few errors tries both metrics.

    A circuit that was rebuilt while it was routed goes without. Only under an effort, and for
    depth, it is improved once more.
    """
    if not settings.calibration and not settings.work:
        return PassManager(Improve(settings, translation, allow_permutation))
    both = replace(settings, metric="two-qubit-depth"), replace(settings, metric="size")
    tried = both if settings.calibration else (settings,)
    passes = [Improve(each, translation, allow_permutation) for each in tried]
    return PassManager(ConditionalController(passes, condition=lambda known: not known[IS_REBUILT]))


class _RouteTheRest(TransformationPass):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        listed, working = self.settings.device[:2]
        if not listed or not working:
            return dag
        try:
            return self._on(working, dag)
        except TranspilerError:
            if working == listed:
                raise
        warnings.warn("no working edges join these qubits, so broken ones are used", stacklevel=2)
        return self._on(listed, dag)

    def _on(self, graph: Topology, dag: DAGCircuit) -> DAGCircuit:
        edges = topology_to_qiskit(graph.two_way())
        (check := CheckMap(edges)).run(dag)
        if check.property_set["is_swap_mapped"]:
            return dag
        sabre = SabreSwap(edges, "decay", self.settings.seed, trials=8)
        sabre.property_set = self.property_set
        routed = sabre.run(dag)
        require_whole_loops(dag_to_circuit(routed), dag_to_circuit(dag))
        return routed
