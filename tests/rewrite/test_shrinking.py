"""The walk keeps the matrix, the device and its own indices, and finds what passes cannot."""

from random import Random

import pytest

import refsynth as rs
from refsynth.engine.race import Budget
from refsynth.model.goal import Goal
from refsynth.model.target import operator_of
from refsynth.rewrite.shrinking.annealing import shrink
from refsynth.rewrite.shrinking.portfolio import improved_circuits
from refsynth.rewrite.shrinking.walk import Acceptance, Timeline, Walk

FULL = rs.Topology.full(9)


@pytest.mark.parametrize("device", [FULL, rs.Topology.line(9), rs.Topology.grid(3, 3)])
@pytest.mark.parametrize("may_permute", [False, True])
@pytest.mark.parametrize("acceptance", [Acceptance(1, 0, 0.1), Acceptance(1, 3, 0.35)])
def test_every_sweep_leaves_an_equal_circuit(device, may_permute, acceptance):
    matrix = rs.random_invertible(9, 1)
    start = rs.synthesize(matrix, device, "steiner").circuit
    walk, seen = Walk(start, start.depth // 2, device, may_permute, Random(0)), set()
    for _ in range(12):
        walk.sweep(acceptance)
        seen.add(circuit := walk.circuit())
        rs.audit_circuit(circuit, matrix, device)
        assert walk.size == circuit.size
        assert walk.clashes() or circuit.depth <= walk.layers
    assert len(seen) > 6
    assert any(c.output_permutation for c in seen) == (may_permute and device.is_complete)


def test_clashes_are_the_repeated_uses_of_a_wire_within_a_layer():
    fan = rs.Circuit.from_cnots(5, [(0, 1), (0, 2), (0, 3), (0, 4)])
    assert [Timeline(fan, layers).clashes() for layers in (1, 2, 4)] == [3, 2, 0]
    assert [Timeline(fan, 2).crowded(wire).bit_count() for wire in (0, 1)] == [4, 0]


def test_a_ladder_written_out_in_full_shrinks_to_its_rungs():
    wasteful = rs.Circuit.from_cnots(9, [(c, t) for t in range(8, 0, -1) for c in range(t)])
    found = shrink(wasteful, FULL, Goal("size"), 200)
    assert (wasteful.size, found.size) == (36, 8)
    assert found.matrix() == wasteful.matrix()


@pytest.mark.parametrize("goal", [Goal("depth"), Goal("size"), Goal("size", 12), Goal("size", 0)])
def test_shrinking_improves_by_the_goal_and_keeps_the_outputs(goal):
    start = rs.synthesize(rs.random_invertible(9, 2), None, "gauss", allow_permutation=True).circuit
    found = shrink(start, FULL, goal, 100)
    assert goal.of(found) < goal.of(start)
    assert operator_of(found) == operator_of(start)
    assert found.output_permutation == start.output_permutation


def test_a_time_out_keeps_what_the_walk_has_reached():
    matrix = rs.random_invertible(9, 2)
    start = rs.synthesize(matrix, None, "gauss").circuit
    with Budget(0.5) as budget:
        walked = shrink(start, FULL, Goal("size"), 10**9)
    assert budget.interrupted and walked.size < start.size and walked.matrix() == matrix
    with Budget(0.5) as budget:
        *_, found = improved_circuits(matrix, [start], Goal("size"), False, 10**6)
    assert budget.interrupted and found.size < start.size and found.matrix() == matrix
