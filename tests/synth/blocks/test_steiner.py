"""The method `steiner`, and devices that hold no ladder or grid."""

import random

import pytest
import rustworkx

import refsynth as rs
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.model import Topology

STAR = Topology.from_edges([(2, 0), (2, 1), (2, 3)])


def heavy_hex(distance):
    return Topology.from_edges(rustworkx.generators.heavy_hex_graph(distance).edge_list())


@pytest.mark.parametrize("finish", ["networks", "trees"])
def test_any_connected_graph(finish):
    rng = random.Random(0)
    for seed in range(40):
        n = rng.randint(2, 13)
        name = rng.sample(range(n), n)
        edges = [(name[q], name[rng.randrange(q)]) for q in range(1, n)]
        edges += [rng.sample(range(n), 2) for _ in range(rng.choice([0, 0, 2, n]))]
        matrix, device = random_invertible(n, seed), Topology.from_edges(edges)
        options = {"finish": finish}
        result = rs.synthesize(matrix, device, "steiner", "fast", audit=True, options=options)
        assert result.circuit.matrix() == matrix
        assert all(device.allows(*gate) for gate in result.circuit.cnots())


@pytest.mark.parametrize("topology", ["line", "full", "ladder:3"])
@pytest.mark.parametrize("n", [0, 1, 2, 9])
def test_named_topologies(topology, n):
    matrix = random_invertible(n, 1)
    assert rs.synthesize(matrix, topology, "steiner", audit=True).circuit.matrix() == matrix


def test_a_star():
    matrix = BitMatrix.from_rows(["1000", "0100", "0010", "1001"])
    assert rs.synthesize(matrix, STAR, "steiner").circuit.matrix() == matrix
    assert rs.synthesize(BitMatrix.identity(4), STAR, "steiner").depth == 0
    wide = Topology.from_edges([(0, leaf) for leaf in range(1, 12)])
    with pytest.raises(rs.InputError, match="use steiner"):
        rs.synthesize(random_invertible(12, 0), wide, "blocks")
    assert rs.synthesize(random_invertible(12, 0), wide, effort="fast").method == "steiner"


@pytest.mark.parametrize("distance", [3, 5, 7])
def test_heavy_hex_has_linear_depth_with_a_guarantee(distance):
    device = heavy_hex(distance)
    n = device.num_qubits
    result = rs.synthesize(random_invertible(n, 0), device, "steiner", "fast", audit=n < 60)
    assert result.depth <= 7 * n
    assert result.guaranteed_depth <= 11 * n


def test_the_search_on_the_long_path_beats_the_networks():
    matrix, device = random_invertible(19, 0), heavy_hex(3)
    searched = rs.synthesize(matrix, device, "steiner-search", audit=True)
    assert searched.depth < rs.synthesize(matrix, device, "steiner").depth
    for small in (STAR, Topology.line(4)):
        matrix = random_invertible(4, 1)
        assert rs.synthesize(matrix, small, "steiner-search", "fast").circuit.matrix() == matrix


def test_elimination_alone_is_pipelined():
    matrix, options = random_invertible(64, 0), {"finish": "trees"}
    result = rs.synthesize(matrix, "grid:8x8", "steiner", options=options, trace=True)
    assert result.depth <= 8 * 64
    assert result.trace.stages[0][0].name == "elimination"
    assert rs.check.replay_trace(result.trace) >= 60


@pytest.mark.parametrize("method", ["steiner", "blocks"])
def test_a_device_in_two_parts(method):
    square = Topology.grid(2, 3).edges
    device = Topology.from_edges([*square, *((a + 6, b + 6) for a, b in STAR.edges)])
    rows = [*random_invertible(6, 0).rows, *(row << 6 for row in random_invertible(4, 1).rows)]
    assert rs.synthesize(BitMatrix(rows), device, method, audit=True).circuit.matrix().rows == (
        *rows,
    )
    rows[1] ^= rows[8]
    with pytest.raises(rs.InputError, match=r"qubits 1 and [6-9] must interact"):
        rs.synthesize(BitMatrix(rows), device, method)


@pytest.mark.parametrize("method", ["steiner", "blocks"])
@pytest.mark.parametrize(("device", "n"), [(heavy_hex(3), 7), (Topology.grid(4, 4), 10), (STAR, 2)])
def test_a_device_larger_than_the_operator(method, device, n):
    matrix = random_invertible(n, 2)
    circuit = rs.synthesize(matrix, device, method, audit=True).circuit
    assert circuit.matrix() == matrix.padded(circuit.num_qubits)
