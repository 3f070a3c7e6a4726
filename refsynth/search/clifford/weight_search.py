"""A beam search on the whole tableau, for small or sparse Cliffords on any device.

A tableau is an n x n array of blocks. Block [i, j] is a 4-bit code: the Paulis on wire j in the
images of X_i and of Z_i. The cost is a concave function of the weight of an image, summed over all
one-qubit Paulis under the operator and under its inverse. All values are whole numbers; they are
held in floats only so that the matrix products are quick.

Each step puts a layer of gates before or after the operator: a matching of the gates that lower
the cost most, with a little noise. Compare Webster, Koutsioumpas and Browne (2025). Where it
stalls, as on dense operators of more than some 24 qubits, elimination ends it.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.engine.beams import History, best_unseen
from refsynth.engine.race import Race
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import generator_for
from refsynth.gf2.rows import set_bits
from refsynth.model import Circuit, Clifford, Topology
from refsynth.search.clifford.disentangling import synthesize_by_elimination
from refsynth.synth.clifford.gates import followed_by, inverted, preceded_by_inverse, signed
from refsynth.synth.clifford.pauli_gates import (
    PAULI_PAIRS,
    PauliGate,
    anticommute,
    circuit_from_reduction,
    conjugated,
    pauli_gate_ops,
)
from refsynth.synth.clifford.runs import simplify_runs
from refsynth.synth.clifford.searched_steps import hide_permutation

Blocks: TypeAlias = NDArray[np.uint8]
Floats: TypeAlias = NDArray[np.float64]

UNIT = 1024
"""The cost of an image of weight 1."""

# No script fitted these four.
_NOISE = np.array([3, 6, 10, 15])
"""The children of a state: each scales the gains by up to this many sixteenths."""
_PATIENCE = 6
"""The layers without a new lowest cost after which a descent has stalled."""
_MOST_ENDINGS = 8
"""How many of the states that reach the goal together become circuits."""
_FINISHING_TRIES = 4
"""For the elimination after a stall, and for hiding a permutation."""

_MIRRORED = np.array([PAULI_PAIRS.index((q, p)) for p, q in PAULI_PAIRS])
_IMAGES = np.array([[c & 3, c >> 2, c & 3 ^ c >> 2] for c in range(16)], np.uint8)
_ADJUGATE = np.array([c & 6 | c >> 3 | (c & 1) << 3 for c in range(16)], np.uint8)
_RANKS = np.maximum(np.count_nonzero(_IMAGES, axis=1) - 1, 0).astype(np.uint8)
_IS = (_IMAGES[..., None] == np.arange(4)).astype(np.float64)
_GROWS = _IS[..., :1] - _IS[..., 1:]
_FIRES = np.array([[anticommute(v, q) for q in (1, 2, 3)] for v in range(4)], np.float64)[_IMAGES]
_AFTER = np.array(
    [
        conjugated(own & 3, other & 3, p, q)[0] | conjugated(own >> 2, other >> 2, p, q)[0] << 2
        for p, q in PAULI_PAIRS
        for own in range(16)
        for other in range(16)
    ],
    np.uint8,
).reshape(-1, 16, 16)


def _root(weights: Floats) -> Floats:
    """A square root is rounded alike on every machine."""
    return np.asarray(np.floor(UNIT * np.sqrt(weights)))


def blocks_of(target: Clifford) -> Blocks:
    """A batch that holds `target` alone."""
    n, bits = target.num_qubits, BitMatrix(target.rows).to_numpy()[None]
    paulis = bits[..., :n] | bits[..., n:] << 1
    return (paulis[:, :n] | paulis[:, n:] << 2).astype(np.uint8)


def shape_of(blocks: Blocks) -> bytes:
    """The ranks of the blocks of one tableau, which one-qubit gates do not change."""
    return bytes(_RANKS[blocks].tobytes())


def inverses(blocks: Blocks) -> Blocks:
    """The inverse of each tableau."""
    return _ADJUGATE[blocks].transpose(0, 2, 1)


def after_layer(blocks: Blocks, partners: NDArray[np.int64], gates: NDArray[np.int64]) -> Blocks:
    """Each tableau after a layer, in which wire j has `gates[s, j]` with `partners[s, j]`."""
    return _AFTER[gates[:, None], blocks, np.take_along_axis(blocks, partners[:, None], axis=2)]


class BlockCost:
    """The cost in which a Pauli of block [i, j] weighs `prices[i, j]`, a symmetric table."""

    def __init__(self, prices: NDArray[np.int64]) -> None:
        self.prices = prices.astype(np.float64)

    def __call__(self, blocks: Blocks) -> Floats:
        """The cost of each tableau."""
        forwards, backwards = self._weights(blocks), self._weights(inverses(blocks))
        return np.asarray((_root(forwards) + _root(backwards)).sum(axis=(1, 2)))

    def _weights(self, blocks: Blocks) -> Floats:
        present = np.take(1 - _IS[..., 0], blocks, axis=0)
        return np.asarray((self.prices[:, None] @ present)[:, :, 0])

    def gains(self, blocks: Blocks) -> Floats:
        """[s, j, k, gate - 1]: about how much the gate on the outputs j and k lowers the cost.

        The part of the inverse is exact. That of the operator itself is to first order.
        """
        count, n, _ = blocks.shape
        weights, by_wire = self._weights(blocks), blocks.transpose(0, 2, 1)
        slopes = (_root(weights + 1) - _root(weights))[:, None, :, :, None]
        grows = np.take(_GROWS, by_wire, axis=0) * slopes * self.prices[:, :, None, None]
        grows, fires = (
            array.reshape(count, n, 3 * n, 3).transpose(0, 1, 3, 2).reshape(count, 3 * n, 3 * n)
            for array in (grows, np.take(_FIRES, by_wire, axis=0))
        )
        change = (grows @ fires.transpose(0, 2, 1)).reshape(count, n, 3, n, 3)

        # The gate C(p, q) multiplies the preimage of q into those of the two Paulis other than p.
        undone = inverses(blocks)
        hot = np.take(_IS, undone, axis=0).transpose(0, 1, 3, 2, 4)
        priced = (hot * self.prices[:, None, :, None]).reshape(count, 3 * n, 4 * n)
        agree = priced @ hot.reshape(count, 3 * n, 4 * n).transpose(0, 2, 1)
        products = self.prices.sum(axis=1)[:, None, None, None] - agree.reshape(change.shape)
        rise = _root(products) - _root(self._weights(undone))[..., None, None]
        change += rise.sum(axis=2, keepdims=True) - rise
        total = change.transpose(0, 1, 3, 2, 4) + change.transpose(0, 3, 1, 4, 2)
        return np.asarray(-total.reshape(count, n, n, 9))


class _Layers(NamedTuple):
    """For each state of a step: 1 if its parent was inverted first, and its row of `_layers`."""

    turns: NDArray[np.int64]
    partners: NDArray[np.int64]
    gates: NDArray[np.int64]


def search_clifford_greedily(
    target: Clifford,
    topology: Topology,
    beam: int,
    most_layers: int,
    seed: int = 0,
    allow_permutation: bool = False,
) -> Circuit:
    """The shallowest circuit found. On an all-to-all device it also tries outputs in any order."""
    n, race = target.num_qubits, Race[Circuit](lambda circuit: (circuit.depth, circuit.size))
    descend = partial(_descend, target, topology, beam, most_layers, generator_for(seed))
    with race:
        for circuit in descend(BlockCost(_prices(topology)), 0):
            race.offer(circuit)
        if topology.is_complete:
            # At the goal, X, Y and Z of each qubit have weight 1, forwards and backwards.
            for circuit in descend(BlockCost(np.ones((n, n), np.int64)), 6 * n * UNIT):
                if not allow_permutation:
                    circuit = signed(hide_permutation(circuit, _FINISHING_TRIES, seed), target)
                race.offer(circuit)
    return race.best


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
    history = History[_Layers]()
    lowest: list[float] = [costs[0]]
    seen: set[bytes | int] = set()

    def fingerprint(state: int) -> bytes | int:
        """States at the goal all count as distinct, since their circuits may differ in depth."""
        return state if costs[state] == goal else shape_of(children[state])

    while costs[0] > goal:
        if len(history) == most_layers or lowest[-1] in lowest[:-_PATIENCE]:
            break
        # Gates before an operator are gates after its inverse.
        sides = np.concatenate([states, inverses(states)])
        parents = np.repeat(np.arange(len(sides)), len(_NOISE))
        partners, gates = _layers(cost.gains(sides), allowed, random)
        children = after_layer(sides[parents], partners, gates)
        costs = cost(children)
        if not len(kept := best_unseen(costs, fingerprint, seen, beam)):
            break
        turns, origins = np.divmod(parents[kept], len(states))
        history.record(origins, _Layers(turns, partners[kept], gates[kept]))
        states, costs = children[kept], costs[kept]
        lowest.append(min(lowest[-1], costs[0]))
    for state in np.flatnonzero(costs == goal)[:_MOST_ENDINGS].tolist():
        yield circuit_from_reduction(target, *_gates_of(history.way_to(state)))
    if costs[0] > goal == 0:
        yield _ended(target, topology, *_gates_of(history.way_to(0, lowest.index(lowest[-1]))))


def _ended(
    target: Clifford, topology: Topology, on_outputs: list[PauliGate], on_inputs: list[PauliGate]
) -> Circuit:
    """What a stalled search leaves is mostly a few small sets of qubits: eliminate them."""
    before, after = pauli_gate_ops(on_inputs), pauli_gate_ops(on_outputs)
    rest = preceded_by_inverse(followed_by(target, after), before)
    middle = synthesize_by_elimination(rest, topology, _FINISHING_TRIES).gates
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


def _gates_of(way: list[tuple[_Layers, int]]) -> list[list[PauliGate]]:
    """The gates on the outputs and those on the inputs, on the way to a state."""
    sides: list[list[PauliGate]] = [[], []]
    side = 0
    for (turns, partners, gates), k in way:
        side ^= turns[k]
        wires = enumerate(zip(partners[k].tolist(), gates[k].tolist(), strict=True))
        sides[side] += [PauliGate(a, b, *PAULI_PAIRS[g]) for a, (b, g) in wires if a < b]
    return sides
