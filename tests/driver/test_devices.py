"""Placing, one-way edges, one-qubit gates and routing, through the front door."""

import random

import pytest

import refsynth as rs
from refsynth.device.path import hamiltonian_path
from refsynth.driver.arguments import make_task
from refsynth.driver.placement import applies
from refsynth.gf2 import random_invertible
from refsynth.model.clifford import random_clifford

HEAVY_HEX = rs.Topology.heavy_hex(3)
ONE_WAY = rs.Topology.from_edges([(1, 0), (1, 2), (3, 2), (3, 4), (5, 4)], directed=True)


def sparse_circuit(n, size, seed):
    rng = random.Random(seed)
    return rs.Circuit(n, [("cx", tuple(rng.sample(range(n), 2))) for _ in range(size)])


@pytest.mark.parametrize("name", sorted(set(rs.methods()) - {"exact"}))
@pytest.mark.parametrize("permute", [False, True])
def test_every_method_can_be_placed(name, permute):
    method = rs.methods()[name]
    linear = random_invertible(6, 1)
    target = linear if "linear" in method.targets else rs.Clifford.from_matrix(linear)
    on_line = applies(method, make_task(target, "line"))
    device = HEAVY_HEX if on_line else rs.Topology.full(30)
    ancillas = 24 * (name == "ancilla")
    result = rs.synthesize(target, device, name, "fast", 0, ancillas, permute, place=True)
    rs.audit_circuit(result.circuit, target, device)
    assert len(result.input_layout) == 6
    assert result.circuit.num_qubits == device.num_qubits
    assert permute or result.circuit.output_permutation is None
    assert result.lower_bound <= result.depth


def test_a_dense_operator_gets_a_path_on_heavy_hex_and_a_grid_on_a_grid():
    target = random_invertible(20, 2)
    result = rs.synthesize(target, "heavy-hex:7", effort="fast", place=True)
    assert hamiltonian_path(result.request.topology.induced(result.input_layout))
    assert result.guaranteed_depth <= 100
    result = rs.synthesize(target, "grid:12x12", effort="fast", place=True)
    assert len(result.request.topology.induced(result.input_layout).edges) == 31


def test_interleaved_blocks_are_placed_apart():
    block = [0b1110, 0b1101, 0b1011, 0b0111]
    rows = [sum((row >> j & 1) << 4 * j + k for j in range(4)) for row in block for k in range(4)]
    assert rs.synthesize(rs.BitMatrix(rows), "line", place=True).depth <= 10


def test_a_scrambled_band_is_put_back_in_order():
    rng = random.Random(0)
    names = rng.sample(range(24), 24)
    places = [place for layer in range(4) for place in range(layer % 2, 23, 2)]
    pairs = [rng.sample(names[place : place + 2], 2) for place in places]
    matrix = rs.Circuit.from_cnots(24, pairs).matrix()
    assert rs.synthesize(matrix, "line", place=True).depth <= 8


def test_placing_needs_a_large_enough_part():
    apart = rs.Topology.from_edges([(0, 1), (2, 3), (3, 4)])
    assert set(rs.synthesize(random_invertible(3, 5), apart, place=True).input_layout) == {2, 3, 4}
    with pytest.raises(rs.InputError, match="no path joins them"):
        rs.synthesize(random_invertible(5, 5), apart, place=True)
    with pytest.raises(rs.InputError, match="has 5 qubits, but the target needs 6"):
        rs.synthesize(random_invertible(6, 5), apart, place=True)


@pytest.mark.parametrize("n", [0, 1, 2])
@pytest.mark.parametrize("method", ["auto", "route", "kms"])
def test_the_smallest_targets_can_be_placed(n, method):
    target = random_invertible(n, 3)
    result = rs.synthesize(target, HEAVY_HEX, method, place=True)
    assert len(result.input_layout) == n


@pytest.mark.parametrize("target", [random_invertible(6, 1), random_clifford(5, 1)])
@pytest.mark.parametrize("place", [False, True])
def test_one_way_edges_cost_no_depth(target, place):
    result = rs.synthesize(target, ONE_WAY, effort="fast", place=place)
    assert all(ONE_WAY.allows(*g.qubits) for g in result.circuit if g.name == "cx")
    assert result.to_json()["one_qubit_gates"]
    both = rs.synthesize(target, ONE_WAY.two_way(), effort="fast", place=place)
    assert result.depth <= both.depth


def test_one_qubit_gates_let_the_clifford_search_win():
    target = random_invertible(24, 1)
    result = rs.synthesize(target, "line", one_qubit_gates=True)
    assert result.method == "clifford-line-search"
    assert result.depth < 3 * 24


def test_a_sparse_circuit_is_routed_with_or_without_its_gates():
    circuit = sparse_circuit(19, 12, 1)
    dense = rs.synthesize(circuit.matrix(), HEAVY_HEX, "steiner")
    for target in (circuit, circuit.matrix()):
        result = rs.synthesize(target, HEAVY_HEX, allow_permutation=True)
        assert result.method == "route"
        assert 3 * result.depth < dense.depth


def test_heavy_hex_is_numbered_as_in_qiskit():
    coupling = pytest.importorskip("qiskit.transpiler").CouplingMap
    for distance in (3, 5, 7, 9):
        edges = coupling.from_heavy_hex(distance).get_edges()
        assert rs.Topology.heavy_hex(distance) == rs.Topology.from_edges(edges)
    with pytest.raises(rs.InputError, match="must be odd, not 4"):
        rs.synthesize(random_invertible(3), "heavy-hex:4")


def test_a_ring_joins_its_ends():
    assert rs.synthesize(rs.Circuit(9, [("cx", (8, 0))]).matrix(), "ring").size == 1


def test_a_placed_circuit_can_be_synthesised_again():
    target = random_invertible(4, 1)
    placed = rs.synthesize(target, HEAVY_HEX, effort="fast", place=True).circuit
    assert rs.synthesize(placed, effort="fast").circuit.matrix() == target


@pytest.mark.parametrize("freedom", ["place", "one_qubit_gates"])
def test_the_solver_proves_nothing_of_a_freer_request(freedom):
    # On 3 wires a table would prove the optimum with one-qubit gates.
    far = rs.Circuit(4, [("cx", (0, 2)), ("cx", (2, 1))])
    result = rs.synthesize(far, "line", effort="best", **{freedom: True})
    assert result.proven_bound == 0
    assert result.depth <= (2 if freedom == "place" else 5)
