"""Hadamard-free and Clifford circuits over any CNOT method: Maslov and Yang (2023), section IV.

A Clifford is a Hadamard-free head and a tail that prepares a graph state. The head is one CNOT
circuit with phases and a few CZs put into it, so the depth is about that of the CNOT method plus
that of one CZ stage.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.circuit import shallowest
from refsynth.model.hadamard_free import HadamardFree, is_hadamard_free
from refsynth.model.layers import GraphForm, graph_form
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford.completion import CompletedBasis
from refsynth.synth.clifford.cz_stage import cz_stages
from refsynth.synth.clifford.gates import (
    Op,
    followed_by,
    inverted,
    layer_of,
    shallowest_gates,
    signed,
)
from refsynth.synth.clifford.runs import simplify_runs
from refsynth.synth.full.permutation import restore_order

Completion: TypeAlias = Literal["depth", "size", "none"]


class Framed(NamedTuple):
    """An operator up to signs, in time order."""

    before: list[Op]
    core: HadamardFree
    after: list[Op]


@dataclass(frozen=True)
class LayerSteps:
    """A device, a method for CNOT circuits on it, and the steps that a search may override."""

    topology: Topology
    cnots: Callable[[BitMatrix], Circuit]
    """On an all-to-all device its outputs may be permuted."""

    def frame(self, target: Clifford) -> Framed | None:
        """The target as a Hadamard-free core between one-qubit gates, if it is seen to be one."""
        if not is_hadamard_free(target):
            return None
        return Framed([], HadamardFree.from_clifford(target), [])

    def cz_stages(self, phases: PhasePolynomial, layer_price: int = 1) -> Iterator[list[Op]]:
        """As `cz_stages`. The price of a layer is 2 if the stage's CNOTs are to be undone."""
        return cz_stages(phases, self.topology, self.cnots)

    def graph_state(self, form: GraphForm) -> list[Op]:
        """Gates that prepare the state from |0...0>, up to signs."""
        n = form.phases.num_qubits
        body = inverted(shallowest_gates(self.cz_stages(form.phases), n))
        return layer_of("h", range(n)) + body + layer_of("h", form.hadamards)

    def with_outputs_in_place(self, circuit: Circuit) -> list[Op]:
        """Gates for the circuit's operator, up to signs, with every output on its own wire."""
        return simplify_runs(restore_order(circuit).gates)

    def completed(self, basis: CompletedBasis) -> None:
        """Hears of each CNOT circuit whose CZ basis is claimed to be complete."""


def synthesize_layered(
    target: Clifford,
    shop: LayerSteps,
    completion: Completion = "depth",
    allow_permutation: bool = False,
) -> Circuit:
    """A circuit for `target`, signs included.

    `shop` holds the steps. An operator in which they find a Hadamard-free core gets no tail.
    """
    n = target.num_qubits
    if (framed := shop.frame(target)) is None:
        tail = shop.graph_state(graph_form(target.rows[n:]))
        framed = Framed([], HadamardFree.from_clifford(followed_by(target, inverted(tail))), tail)
    before, after = Circuit(n, framed.before), Circuit(n, framed.after)
    heads = hadamard_free_circuits(framed.core, shop, completion)
    best = shallowest(before.then(head).then(after) for head in heads)
    if allow_permutation:
        return signed(simplify_runs(best.gates), target, best.output_permutation)
    return signed(shop.with_outputs_in_place(best), target)


def hadamard_free_circuits(
    operator: HadamardFree, steps: LayerSteps, completion: Completion
) -> Iterator[Circuit]:
    """Circuits for `operator` up to signs: with the phases inside the CNOTs, or before them."""
    n, phases = operator.num_qubits, operator.phases
    is_diagonal = operator.matrix == BitMatrix.identity(n)
    linear = Circuit(n) if is_diagonal else steps.cnots(operator.matrix).without_swaps()
    if not any(phases.cz_rows):
        yield phases.to_circuit().then(linear)
        return
    inside = None if completion == "none" else _phases_inside(linear, phases, steps, completion)
    if inside is not None:
        yield inside
        if completion == "size" or inside.depth <= linear.depth:
            return
    stages = list(steps.cz_stages(phases, layer_price=1 + is_diagonal))
    yield Circuit(n, shallowest_gates((_restored(stage, n) for stage in stages), n)).then(linear)
    first = Circuit(n, shallowest_gates(stages, n))
    rest = operator.matrix @ _cnots_in(first, n).matrix().inverse()
    if rest != operator.matrix and (inside is None or inside.depth > first.depth + linear.depth):
        yield first.then(steps.cnots(rest).without_swaps())


def _phases_inside(
    linear: Circuit, phases: PhasePolynomial, steps: LayerSteps, goal: Literal["depth", "size"]
) -> Circuit | None:
    if goal == "depth" and not linear.size:
        return None
    basis = CompletedBasis(linear, goal, steps.topology)
    if basis.is_complete:
        steps.completed(basis)
    gates = basis.with_phases(phases)
    return None if gates is None else Circuit(linear.num_qubits, gates, linear.output_permutation)


def _cnots_in(gates: Iterable[Op], n: int) -> Circuit:
    return Circuit(n, [gate for gate in gates if gate[0] == "cx"])


def _restored(stage: list[Op], n: int) -> list[Op]:
    """The gates, and then their CNOTs backwards unless those cancel already."""
    cnots = _cnots_in(stage, n)
    return stage if cnots.matrix() == BitMatrix.identity(n) else [*stage, *reversed(cnots.gates)]
