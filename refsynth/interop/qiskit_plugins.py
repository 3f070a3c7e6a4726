"""Qiskit's plugins: four for the synthesis of an operation, and three stages of `transpile`.

Each is registered as "refsynth": give that name to `transpile` as `layout_method`, `routing_method`
or `optimization_method`, or list it in an `HLSConfig`. The stages search at the effort "fast" on
optimization levels 0 and 1, and at "default" on levels 2 and 3. The synthesis plugins take the
options `method`, `effort` and `seed` of `synthesize`, and `topology` for use before layout.

Qiskit imports every installed plugin whenever it transpiles, so this module loads the rest of
refsynth only when a plugin runs.
"""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from refsynth.errors import MissingExtraError

try:
    from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin
    from qiskit.transpiler.preset_passmanagers.plugin import PassManagerStagePlugin
except ImportError:
    raise MissingExtraError("Qiskit", "qiskit") from None

if TYPE_CHECKING:
    from qiskit.circuit import QuantumCircuit
    from qiskit.transpiler import CouplingMap, PassManager, PassManagerConfig, Target


class _Plugin(HighLevelSynthesisPlugin):
    """Takes the options `method`, `effort` and `seed` of `synthesize`, and `topology`, which
    stands in for the device before layout."""

    def run(
        self,
        high_level_object: object,
        coupling_map: CouplingMap | None = None,
        target: Target | None = None,
        qubits: Sequence[int] | None = None,
        **options: object,
    ) -> QuantumCircuit | None:
        """A circuit for the operation, or None if the method cannot make one on these qubits.

        `qubits` is None before layout, when a coupling map says nothing about the operation.
        """
        from refsynth.interop.qiskit_evolution import synthesize_evolution
        from refsynth.interop.qiskit_synthesis import synthesize_operation

        if qubits is not None and coupling_map is None and target is not None:
            coupling_map = target.build_coupling_map()
        evolves = isinstance(self, PauliEvolutionPlugin)
        synthesize = synthesize_evolution if evolves else synthesize_operation
        return synthesize(high_level_object, coupling_map, qubits, options)


class LinearFunctionPlugin(_Plugin):
    """Synthesises a `LinearFunction` exactly, global phase included."""


class CliffordPlugin(_Plugin):
    """Synthesises a `Clifford`, signs included. A tableau has no global phase."""


class PermutationPlugin(_Plugin):
    """Synthesises a `PermutationGate` exactly, as CNOTs."""


class PauliEvolutionPlugin(_Plugin):
    """Builds the product formula of a `PauliEvolutionGate`, global phase included. It takes the
    options `reorder` and `metric` of `evolve` in place of `method`."""


class _Stage(PassManagerStagePlugin):
    stage: str

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        """The passes of this stage."""
        from refsynth.interop.transpiler.stages import stage_named

        level = 2 if optimization_level is None else optimization_level
        return stage_named(self.stage, pass_manager_config, level)


class LayoutPlugin(_Stage):
    """`layout_method="refsynth"`: wires on which the circuit routes well."""

    stage = "layout"


class RoutingPlugin(_Stage):
    """`routing_method="refsynth"`: SWAPs chosen for two-qubit depth and count."""

    stage = "routing"


class OptimizationPlugin(_Stage):
    """`optimization_method="refsynth"`: resynthesis for two-qubit depth."""

    stage = "optimization"
