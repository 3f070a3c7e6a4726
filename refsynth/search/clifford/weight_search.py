"""A beam search on the whole tableau, for small or sparse Cliffords on any device.

Each step puts a layer of gates before or after the operator: a matching of the gates that lower
the cost of `block_costs` most, with a little noise. Compare Webster, Koutsioumpas and Browne
(2025). Where it stalls, as on dense operators of more than some 24 qubits, elimination ends it.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import generator_for
from refsynth.gf2.rows import set_bits
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.circuit import shallowest
from refsynth.search.beams import lineage
from refsynth.search.clifford.block_costs import (
    UNIT,
    BlockCost,
    Floats,
    after_layer,
    blocks_of,
    inverses,
    shape_of,
)
from refsynth.search.clifford.disentangling import synthesize_by_elimination
from refsynth.synth.clifford.gates import followed_by, inverted, preceded_by_inverse, signed
from refsynth.synth.clifford.pauli_gates import (
    PAULI_PAIRS,
    PauliGate,
    circuit_from_reduction,
    pauli_gate_ops,
)
from refsynth.synth.clifford.runs import simplify_runs
from refsynth.synth.clifford.searched_steps import hide_permutation

_NOISE = np.array([3, 6, 10, 15])
"""The children of a state: each scales the gains by up to this many sixteenths."""
_PATIENCE = 6
_MIRRORED = np.array([PAULI_PAIRS.index((q, p)) for p, q in PAULI_PAIRS])


def search_clifford_greedily(
    target: Clifford,
    topology: Topology,
    beam: int,
    most_layers: int,
    seed: int = 0,
    allow_permutation: bool = False,
) -> Circuit:
    """The shallowest circuit found. On an all-to-all device it also tries outputs in any order."""
    random = generator_for(seed)
    descend = partial(_descend, target, topology, beam, most_layers, random)
    circuits = list(descend(BlockCost(_prices(topology)), 0))
    if topology.is_complete:
        n = target.num_qubits
        for circuit in descend(BlockCost(np.ones((n, n), np.int64)), 6 * n * UNIT):
            circuits.append(
                circuit if allow_permutation else signed(hide_permutation(circuit, 4, seed), target)
            )
    return shallowest(circuits)


def _descend(
    target: Clifford,
    topology: Topology,
    beam: int,
    most_layers: int,
    random: np.random.RandomState,
    cost: BlockCost,
    goal: int,
) -> Iterator[Circuit]:
    """The circuits that reach the cost `goal` first, or else the best state with an ending."""
    allowed = np.triu(BitMatrix(topology.neighbour_masks).to_numpy())
    states = blocks_of(target)
    costs = cost(states)
    history: list[tuple[NDArray[np.int64], ...]] = []
    lowest: list[float] = [costs[0]]
    seen: set[bytes] = set()
    while costs[0] > goal:
        if len(history) == most_layers or lowest[-1] in lowest[:-_PATIENCE]:
            break
        # Gates before an operator are gates after its inverse.
        sides = np.concatenate([states, inverses(states)])
        parents = np.repeat(np.arange(len(sides)), len(_NOISE))
        partners, gates = _layers(cost.gains(sides), allowed, random)
        children = after_layer(sides[parents], partners, gates)
        costs = cost(children)
        kept: list[int] = []
        for child in np.argsort(costs, kind="stable").tolist():
            shape = shape_of(children[child])
            if costs[child] == goal or shape not in seen:
                seen.add(shape)
                kept.append(child)
                if len(kept) == beam:
                    break
        if not kept:
            break
        history.append((*np.divmod(parents[kept], len(states)), partners[kept], gates[kept]))
        states, costs = children[kept], costs[kept]
        lowest.append(min(lowest[-1], costs[0]))
    for state in np.flatnonzero(costs == goal)[:8].tolist():
        yield circuit_from_reduction(target, *_gates_to(state, history))
    if costs[0] > goal == 0:
        yield _ended(target, topology, *_gates_to(0, history[: lowest.index(lowest[-1])]))


def _ended(
    target: Clifford, topology: Topology, on_outputs: list[PauliGate], on_inputs: list[PauliGate]
) -> Circuit:
    """What a stalled search leaves is mostly a few small knots, which elimination undoes."""
    before, after = pauli_gate_ops(on_inputs), pauli_gate_ops(on_outputs)
    rest = preceded_by_inverse(followed_by(target, after), before)
    middle = synthesize_by_elimination(rest, topology, tries=4).gates
    return signed(simplify_runs([*before, *middle, *inverted(after)]), target)


def _prices(topology: Topology) -> NDArray[np.int64]:
    """A Pauli weighs the square of its distance from its own wire."""
    prices = np.zeros((topology.num_qubits,) * 2, np.int64)
    for qubit, row in enumerate(prices):
        for distance, shell in enumerate(topology.shells(1 << qubit)):
            row[list(set_bits(shell))] = distance**2
    return prices


def _layers(
    gains: Floats, allowed: NDArray[np.uint8], random: np.random.RandomState
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each state a few noisy matchings, as the partner and the gate of every wire."""
    n, (first, second) = len(allowed), np.nonzero(allowed)
    levels = np.tile(_NOISE, len(gains))[:, None, None]
    gains = np.repeat(gains[:, first, second], len(_NOISE), axis=0)
    noise = random.randint(64, size=gains.shape, dtype=np.uint8)
    scores = 1024 * gains + noise * levels * (np.abs(gains) + UNIT // 2)
    choices, best = scores.argmax(axis=2) + 1, scores.max(axis=2)
    partners, gates = np.tile(np.arange(n), (len(best), 1)), np.zeros((len(best), n), np.int64)
    rows = np.arange(len(best))
    touches = (np.arange(n)[:, None] == first) | (np.arange(n)[:, None] == second)
    edge = best.argmax(axis=1)
    while len(rows):
        a, b, gate = first[edge], second[edge], choices[rows, edge]
        partners[rows, a], partners[rows, b] = b, a
        gates[rows, a], gates[rows, b] = gate, _MIRRORED[gate]
        best[touches[a] | touches[b]] = 0
        going = best.max(axis=1) > 0
        rows, best = rows[going], best[going]
        edge = best.argmax(axis=1)
    return partners, gates


def _gates_to(state: int, history: list[tuple[NDArray[np.int64], ...]]) -> list[list[PauliGate]]:
    """The gates on the outputs and those on the inputs, on the way to a state."""
    sides: list[list[PauliGate]] = [[], []]
    side, way = 0, lineage([step[1] for step in history], state)
    for (turns, _, partners, gates), k in zip(history, way, strict=True):
        side ^= turns[k]
        wires = enumerate(zip(partners[k].tolist(), gates[k].tolist(), strict=True))
        sides[side] += [PauliGate(a, b, *PAULI_PAIRS[g]) for a, (b, g) in wires if a < b]
    return sides
