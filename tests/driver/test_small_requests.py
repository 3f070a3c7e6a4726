"""On a few wires, neither metric loses to the other, and the tables cover borrowed wires."""

from itertools import permutations

import pytest

import refsynth as rs
from refsynth.driver.auto import small

KINDS = pytest.mark.parametrize("draw", [rs.random_invertible, rs.random_clifford])
METRICS = pytest.mark.parametrize("metric", ["depth", "size"])
ONE_WAY = rs.Topology.from_edges(
    [(0, 1), (1, 2), (2, 1), (2, 0), (0, 2), (2, 3), (3, 2), (3, 4), (4, 3)], directed=True
)


def tree(n, *more):
    return rs.Topology.from_edges([*((k, (k - 1) // 2) for k in range(1, n)), *more])


def test_the_depth_metric_finds_the_shallow_circuit_of_few_gates():
    rows = "10100000 01101100 11101011 00111001 01011011 10011110 01111001 00111010"
    assert rs.synthesize(rs.BitMatrix.from_rows(rows.split()), tree(8, (3, 4))).depth <= 20


@KINDS
@pytest.mark.parametrize(
    ("device", "options"),
    [
        (tree(6), {}),
        (tree(5), {"allow_permutation": True}),
        pytest.param(tree(7), {"place": True, "allow_permutation": True}, marks=pytest.mark.slow),
        (ONE_WAY, {}),
    ],
)
def test_each_metric_wins_its_own_measure(draw, device, options):
    target = draw(5 if options else device.num_qubits, 101)
    shallow, short = (rs.synthesize(target, device, metric=m, **options) for m in ("depth", "size"))
    assert shallow.depth <= short.depth and short.size <= shallow.size


def test_the_size_metric_does_not_lose_where_a_wire_is_borrowed():
    device = rs.Topology.from_edges([(0, 5), (5, 1), (1, 2), (2, 3), (2, 4)])
    for seed in range(2):
        target = rs.random_invertible(5, seed)
        shallow, short = (rs.synthesize(target, device, metric=m) for m in ("depth", "size"))
        assert short.size <= shallow.size


def test_the_beam_beats_the_circuits_of_both_metrics(monkeypatch):
    target = rs.random_clifford(7, 201)
    depth = rs.synthesize(target, tree(7)).depth
    monkeypatch.setattr(small, "_shallower", lambda start, _: start)
    assert depth < rs.synthesize(target, tree(7)).depth


@pytest.mark.slow
def test_the_size_metric_has_no_more_gates_than_the_depth_metric():
    matrix = rs.BitMatrix.from_rows(["00101", "10010", "00011", "01011", "00100"])
    options = {"effort": "best", "place": True, "max_depth": 8}
    shallow, short = (
        rs.synthesize(matrix, ONE_WAY, metric=m, **options) for m in ("depth", "size")
    )
    assert short.size <= min(shallow.size, 12) and shallow.depth <= short.depth


@KINDS
def test_within_a_limit_on_depth_each_metric_wins_its_own_measure(draw):
    target = draw(6, 100)
    limit = rs.synthesize(target, "grid:2x3").depth
    shallow, short = (
        rs.synthesize(target, "grid:2x3", metric=m, max_depth=limit) for m in ("depth", "size")
    )
    assert short.size <= shallow.size and shallow.depth <= short.depth


def test_a_wider_request_does_not_try_the_other_metric(monkeypatch):
    monkeypatch.setattr(small, "_for_both_metrics", lambda *_: pytest.fail("it was tried"))
    halves = rs.random_invertible(5, 1).padded(9)
    assert rs.synthesize(halves, "line").depth > 0


@METRICS
@pytest.mark.parametrize("permute", [False, True])
@pytest.mark.parametrize(
    ("target", "edges"),
    [
        (rs.BitMatrix.from_rows(["11", "10"]), [(0, 2), (2, 1)]),
        (rs.BitMatrix.from_rows(["11", "10"]), [(0, 4), (4, 1), (4, 5), (2, 3)]),
        (rs.BitMatrix.from_rows(["010", "011", "100"]), [(0, 3), (3, 1), (1, 2)]),
        (rs.BitMatrix.from_rows(["100", "010", "101"]), [(0, 1), (1, 2), (2, 3), (3, 0)]),
        (rs.random_clifford(2, 1), [(0, 2), (2, 1)]),
        (rs.random_clifford(2, 4), [(0, 3), (3, 1)]),
    ],
)
def test_the_tables_agree_with_the_solver_on_borrowed_wires(target, edges, permute, metric):
    device = rs.Topology.from_edges(edges)
    found = rs.synthesize(target, device, effort="fast", metric=metric, allow_permutation=permute)
    exact = rs.solve_exactly(target, device, metric, allow_permutation=permute)
    assert found.optimal and exact.optimal and found.cost == exact.problem.cost(exact.circuit)


def test_outputs_are_permuted_past_a_borrowed_wire():
    device = rs.Topology.from_edges([(0, 2), (2, 1)])
    assert rs.synthesize([[1, 1], [1, 0]], device, allow_permutation=True, metric="size").size == 4
    star = rs.Topology.from_edges([(0, 3), (1, 3), (2, 3)])
    for order in permutations(range(3)):
        assert not rs.synthesize(
            rs.BitMatrix.from_permutation(order), star, allow_permutation=True
        ).size


@KINDS
def test_borrowed_wires_keep_to_one_way_edges(draw):
    edges, target = [(0, 2), (1, 2)], draw(2, 3)
    found = rs.synthesize(target, rs.Topology.from_edges(edges, directed=True))
    two_way = rs.synthesize(target, rs.Topology.from_edges(edges), one_qubit_gates=True)
    assert found.optimal and found.depth == two_way.depth
