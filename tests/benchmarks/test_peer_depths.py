"""The peers get the task that refsynth gets, and their depths are counted in the same way."""

import pytest

import refsynth as rs

pytest.importorskip("qiskit")

from benchmarks import comparison, peer_depths
from refsynth.interop.qiskit import circuit_from_qiskit

ALL_TO_ALL = ["Qiskit", "PyZX", "pytket", pytest.param("CliffordOpt", marks=pytest.mark.slow)]


@pytest.mark.parametrize("name", ALL_TO_ALL)
def test_a_peer_meets_one_layer_and_never_beats_the_optimum(name):
    pytest.importorskip(name.lower())
    peer, device = peer_depths.PEERS[name], rs.Topology.full(4)
    assert peer(rs.Circuit.from_cnots(4, [(0, 3), (2, 1)]).matrix(), device) == 1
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


def test_a_row_names_the_stronger_peer_and_is_timed_against_the_strongest():
    case = comparison.Case("full", rs.Topology.full(4), ["PyZX", "pytket"])
    depths = {"Qiskit": 9, "PyZX": 8, "pytket": 6, "default": 5}
    seconds = {"Qiskit": 1, "PyZX": 2, "pytket": 4, "default": 2}
    cells = comparison.Measured(case, depths, seconds, 3, 5).cells()
    assert cells == ["full", 4, "9.0", "6.0 (pytket)", "5.0", "", "3", 5, "0.5x"]
