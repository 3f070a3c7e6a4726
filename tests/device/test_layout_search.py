"""Finding paths and lines of blocks, whatever the numbering of the qubits."""

import random
from itertools import pairwise, permutations

import pytest
import rustworkx

from refsynth.device.path import hamiltonian_path, long_path
from refsynth.model import Topology
from refsynth.synth.blocks.layouts import block_lines, estimated_depth


def shuffled(device, seed=0):
    name = random.Random(seed).sample(range(device.num_qubits), device.num_qubits)
    return Topology.from_edges([(name[a], name[b]) for a, b in device.edges], device.num_qubits)


def without(device, *qubits):
    return device.induced([q for q in range(device.num_qubits) if q not in qubits])


def is_path(device, path):
    return len(set(path)) == len(path) and all(device.allows(a, b) for a, b in pairwise(path))


LATTICES = [
    Topology.grid(8, 8),
    Topology.grid(6, 10, True),
    Topology.grid(20, 20),
    Topology.grid(3, 11),
    Topology.ladder(41, 2),
    Topology.ladder(40, 2, True),
    Topology.ladder(40, 4),
    Topology.ladder(38, 4, True),
    Topology.blocks(32, 4),
    Topology.blocks(48, 8),
    Topology.line(30),
]


@pytest.mark.parametrize("device", LATTICES, ids=str)
def test_a_shuffled_lattice_gets_as_good_a_line(device):
    named = estimated_depth(device, block_lines(device)[0])
    for seed in range(2):
        graph = shuffled(device, seed)
        assert estimated_depth(graph, block_lines(graph)[0]) <= named


@pytest.mark.parametrize(
    "device",
    [
        *LATTICES,
        Topology.grid(7, 7),
        Topology.grid(15, 17),
        Topology.ladder(47, 6),
        without(Topology.grid(8, 8), 27),
        without(Topology.grid(10, 10), 13, 44, 45, 78),
        Topology.from_edges(rustworkx.generators.hexagonal_lattice_graph(4, 4).edge_list()),
        Topology.from_edges(rustworkx.generators.generalized_petersen_graph(15, 2).edge_list()),
    ],
    ids=str,
)
def test_a_path_is_found_in_a_shuffled_device(device):
    for seed in range(3):
        graph = shuffled(device, seed)
        path = hamiltonian_path(graph)
        assert len(path) == device.num_qubits
        assert is_path(graph, path)


def test_on_small_graphs_a_path_is_found_whenever_there_is_one():
    rng = random.Random(1)
    answers = set()
    for _ in range(150):
        edges = [(a, b) for a in range(6) for b in range(a) if rng.random() < 0.4]
        graph = Topology.from_edges(edges, 6)
        exists = any(is_path(graph, order) for order in permutations(range(6)))
        assert (hamiltonian_path(graph) is not None) == exists
        answers.add(exists)
    assert answers == {False, True}


def test_heavy_hex_has_no_path_but_a_spine_that_holds_every_qubit():
    graph = shuffled(Topology.from_edges(rustworkx.generators.heavy_hex_graph(5).edge_list()))
    assert hamiltonian_path(graph) is None
    assert is_path(graph, long_path(graph))
    assert len(long_path(graph)) >= 47
    assert not block_lines(graph)[0].leftover


@pytest.mark.parametrize("device", [Topology.grid(7, 7), without(Topology.grid(8, 8), 27)], ids=str)
def test_lines_hold_each_qubit_once_and_stay_connected_while_leftovers_go(device):
    lines = block_lines(device)
    assert lines[0].sizes[0] >= 3
    for line in lines:
        assert sorted(line.order) == list(range(device.num_qubits))
        assert all(graph.is_connected for graph in line.local_graphs(device, line.sizes))
        for end in range(sum(line.sizes), device.num_qubits):
            assert len(device.induced(line.order[:end]).components()) == 1
