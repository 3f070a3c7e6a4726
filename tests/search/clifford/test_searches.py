"""The parts of the searches, each against brute force."""

from itertools import pairwise, product

import numpy as np
import pytest
import rustworkx

from refsynth.device.path import long_path
from refsynth.engine.race import Budget, Race
from refsynth.model import Topology
from refsynth.model.clifford import random_clifford
from refsynth.search.clifford.disentangling import synthesize_by_elimination
from refsynth.search.clifford.line_search import search_clifford_line
from refsynth.search.clifford.weight_search import (
    after_layer,
    blocks_of,
    inverses,
    search_clifford_greedily,
)
from refsynth.synth.clifford.gates import followed_by
from refsynth.synth.clifford.label_sorting import best_first_layer
from refsynth.synth.clifford.labelled_rows import LabelledRows, crossing_gains, pair_gains
from refsynth.synth.clifford.pauli_gates import PAULI_PAIRS, PauliGate, pauli_gate_ops


@pytest.mark.parametrize("gate", range(1, 10))
def test_both_kinds_of_state_follow_the_tableau(gate):
    target, names, (p, q) = random_clifford(5, gate), [*range(5)] * 2, PAULI_PAIRS[gate]
    later = followed_by(target, pauli_gate_ops([PauliGate(1, 2, p, q)]))
    stepped = LabelledRows.of(target, names).after(np.array([0]), np.array([[0, gate, 0, 0]]))
    fresh = LabelledRows.of(later, names)
    assert np.array_equal(*(np.sort(s.labels.reshape(5, 2)) for s in (stepped, fresh)))
    partners, gates = np.array([[0, 2, 1, 3, 4]]), [[0, gate, PAULI_PAIRS.index((q, p)), 0, 0]]
    assert np.array_equal(
        after_layer(blocks_of(target), partners, np.array(gates)), blocks_of(later)
    )
    assert np.array_equal(inverses(blocks_of(target)), blocks_of(target.inverse()))


@pytest.mark.parametrize("seed", range(6))
def test_the_lookahead_sees_what_the_next_layer_finds(seed):
    states = LabelledRows.of(random_clifford(4, seed), [*range(4)] * 2)
    layers = np.array([[a, 0, b] for a, b in product(range(10), repeat=2)])
    now, _ = pair_gains(states.after(np.zeros(100, np.int64), layers))
    foreseen = crossing_gains(states)[0, 1].reshape(100, 1)
    assert (foreseen == now[:, 1]).any(axis=1).all()
    # The tables rank two of the six splits in a fixed order, whatever the labels are.
    assert (foreseen[:, 0] == now[:, 1].max(axis=1)).mean() > 0.85


@pytest.mark.parametrize("pairs", range(1, 6))
def test_the_dynamic_programme_finds_the_best_two_layers(pairs):
    random = np.random.RandomState(pairs)
    first, again = random.randint(-9, 9, (8, pairs, 3)), random.randint(9, size=(8, pairs, 3))
    crossing = random.randint(9, size=(8, pairs, 3, 3))

    def matchings(kinds):
        layers = product(range(kinds), repeat=pairs)
        return [layer for layer in layers if not any(a and b for a, b in pairwise(layer))]

    def worth(s, layer):
        padded = [0, *layer, 0]
        second = [
            again[s, w, g] if g else crossing[s, w, padded[w], padded[w + 2]]
            for w, g in enumerate(layer)
        ]
        now = sum(first[s, w, g] for w, g in enumerate(layer) if g)
        return now + max(np.dot(second, used) for used in matchings(2))

    for s, layer in enumerate(best_first_layer(first, again, crossing).tolist()):
        assert tuple(layer) in matchings(3)
        assert worth(s, layer) == max(worth(s, other) for other in matchings(3))


def test_a_long_path_covers_most_of_a_heavy_hex_lattice():
    device = Topology.from_edges(rustworkx.generators.heavy_hex_graph(5).edge_list())
    path = long_path(device)
    assert len(set(path)) == len(path) >= 0.8 * device.num_qubits
    assert all(device.allows(a, b) for a, b in pairwise(path))


@pytest.mark.parametrize(
    "search",
    [
        search_clifford_line,
        lambda target: search_clifford_greedily(target, Topology.line(6), 2, 40),
        lambda target: synthesize_by_elimination(target, Topology.line(6)),
    ],
)
def test_a_search_gives_way_to_a_time_out_only_if_there_is_an_answer(search):
    target = random_clifford(6, 0)
    with Budget() as budget, Race(lambda circuit: (circuit.depth,)) as race:
        budget.deadline = 0
        circuit = search(target)
        budget.deadline, budget.stopped = float("inf"), None
        race.offer(circuit)
        budget.deadline = 0
        search(target)
        pytest.fail("the search ran on")
    assert budget.interrupted
    assert race.best is circuit
