"""The peers get the task that refsynth gets, and their depths are counted in the same way."""

import sys

import pytest

import refsynth as rs

pytest.importorskip("qiskit")

from benchmarks import comparison, peer_depths
from benchmarks.common import Runs
from refsynth.interop.qiskit import circuit_from_qiskit

ALL_TO_ALL = ["Qiskit", "PyZX", "pytket", pytest.param("CliffordOpt", marks=pytest.mark.slow)]


@pytest.fixture(autouse=True)
def _usual_recursion_limit():
    """Importing CliffordOpt raises it so far that a later endless recursion crashes Python."""
    limit = sys.getrecursionlimit()
    yield
    sys.setrecursionlimit(limit)


@pytest.mark.parametrize("name", ALL_TO_ALL)
def test_a_peer_meets_one_layer_and_never_beats_the_optimum(name):
    pytest.importorskip(name.lower())
    peer, device = peer_depths.PEERS[name], rs.Topology.full(4)
    assert peer(rs.Circuit.from_cnots(4, [(0, 3), (2, 1)]).matrix(), device) == 1
    assert peer(rs.Circuit.from_cnots(4, [(0, 3), (2, 1)]).matrix(), device, "size") == 2
    for seed in range(3):
        matrix = rs.random_invertible(4, seed)
        assert peer(matrix, device) >= rs.solve_exactly(matrix, allow_permutation=True).cost


@pytest.mark.parametrize("construct", [peer_depths.qiskit_on_line, peer_depths.qiskit_all_to_all])
@pytest.mark.parametrize("target", [rs.random_invertible(12, 1), rs.random_clifford(6, 1)])
def test_qiskit_is_given_the_same_target(construct, target):
    rs.audit_circuit(circuit_from_qiskit(construct(target)), target)


def test_on_a_grid_the_peers_follow_its_edges():
    pytest.importorskip("pyzx")
    grid = rs.Topology.grid(3, 3)
    for control, target in grid.edges:
        assert peer_depths.pyzx(rs.Circuit.from_cnots(9, [(control, target)]).matrix(), grid) == 1
    assert peer_depths.qiskit(rs.random_invertible(25), rs.Topology.grid(5, 5)) <= 5 * 25


def test_qiskit_is_laid_along_heavy_hex_with_each_qubit_near_the_next():
    device = rs.Topology.heavy_hex(5)
    order = peer_depths.near_path(device)
    assert sorted(order) == list(range(device.num_qubits))
    assert sum(map(device.allows, order, order[1:])) > 0.75 * len(order)


def test_a_row_names_the_strongest_peer_and_gives_spreads_and_times_in_order():
    case = comparison.Case("Matrix", "all-to-all", rs.Topology.full(4))
    peers = [Runs("Qiskit", [5, 12], 1), Runs("pytket", [6, 7], 4)]
    built = [Runs("`pmh`", [9, 9], 0.1), Runs("`gauss`", [8, 8], 0.2)]
    row = comparison.Measured(case, peers, built, Runs("default", [4, 6], 2), None, 3)
    assert list(map(str, row.cells())) == [
        *("Matrix, all-to-all, 4", "6.5 (pytket)", "8.0 (`gauss`)"),
        *("5.0 (4\N{EN DASH}6)", "", "3", "4, 0.2, 2"),
    ]
