from itertools import pairwise
from math import log2

import pytest

import refsynth as rs
from refsynth.synth.ancilla.any_budget import budgets_that_differ, synthesize_any_budget
from refsynth.synth.ancilla.trade_off import (
    ancilla_bound,
    plan_for,
    synthesize_with_ancillas,
    trade_off_bound,
)


def hard_matrices(n):
    """In the last two, nearly all rows want the same entry of every table."""
    yield rs.random_invertible(n, n)
    yield rs.BitMatrix((2 << i) - 1 for i in range(n))
    yield rs.BitMatrix((1 << n - n % 2) - 1 ^ 1 << i for i in range(n))


@pytest.mark.parametrize("n", [0, 1, 2, 3, 6, 13, 37])
def test_any_budget_is_kept_and_returned_to_zero(n):
    for ancillas in sorted(
        {0, 1, max(n - 1, 0), n, n + 1, 2 * n, 3 * n + 2, 7 * n, 13 * n, 60 * n}
    ):
        for matrix in hard_matrices(n):
            circuit = synthesize_with_ancillas(matrix, ancillas)
            assert circuit.num_qubits <= n + ancillas
            rows = [row & (1 << n) - 1 for row in circuit.matrix().rows]
            assert rows == [*matrix.rows] + [0] * (circuit.num_qubits - n)
            assert circuit.depth <= ancilla_bound(n, ancillas)


def test_the_audit_sees_an_ancilla_that_is_left_dirty():
    matrix = rs.random_invertible(6)
    circuit = synthesize_with_ancillas(matrix, 24)
    with pytest.raises(rs.CheckError, match="zero"):
        rs.audit_circuit(rs.Circuit(circuit.num_qubits, circuit.gates[:-1]), matrix)


def test_13n_ancillas_beat_4n():
    matrix = rs.random_invertible(256)
    few, many = (rs.synthesize(matrix, method="ancilla", ancillas=s * 256) for s in (4, 13))
    assert many.depth <= 0.8 * few.depth
    assert plan_for(256, 13 * 256).workers > 1


@pytest.mark.parametrize("n", [64, 1000, 4096])
def test_the_guarantee_falls_with_the_budget_as_the_theorem_says(n):
    budgets = [s * n for s in (1, 2, 4, 7, 13, 50, 200, 1000)]
    depths = [trade_off_bound(n, m) for m in budgets]
    assert all(a >= b for a, b in pairwise(depths))
    for m, depth in zip(budgets, depths, strict=True):
        assert depth <= 9 * log2(n) + 32 * n * n / (m * log2(n))


@pytest.mark.parametrize("ancillas", [5, 20])
def test_auto_uses_none_when_there_are_too_few_to_help(ancillas):
    result = rs.synthesize(rs.random_invertible(20), effort="fast", ancillas=ancillas)
    assert result.circuit.num_qubits == 20


def test_auto_uses_them_when_they_help():
    result = rs.synthesize(rs.random_invertible(96), effort="fast", ancillas=30 * 96)
    assert result.method == "ancilla"


def test_a_negative_budget_is_refused():
    with pytest.raises(rs.InputError, match="ancilla budget"):
        synthesize_with_ancillas(rs.BitMatrix.identity(2), -1)


@pytest.mark.parametrize("n", [0, 1, 2, 3, 7, 16, 33, 128])
def test_the_budgets_for_fewer_ancillas_are_a_prefix_of_those_for_more(n):
    budgets = budgets_that_differ(n, 16_000)
    assert budgets == sorted(set(budgets))
    assert budgets[:2] == ([0, n] if n else [0])
    assert len(budgets) <= 20
    for ancillas in {*range(50), *(budget + step for budget in budgets[1:] for step in (-1, 0, 1))}:
        assert budgets_that_differ(n, ancillas) == [b for b in budgets if b <= ancillas]


def test_the_listed_budgets_lose_little_against_any_other():
    assert budgets_that_differ(16, 1000) == [0, 16, 32, 40]
    matrix = rs.random_invertible(32, 1)
    depths = {b: synthesize_any_budget(matrix, b).depth for b in budgets_that_differ(32, 1000)}
    for ancillas in (31, 32, 50, 64, 100, 128, 333, 1000):
        best = min(depth for budget, depth in depths.items() if budget <= ancillas)
        assert best <= 1.05 * synthesize_any_budget(matrix, ancillas).depth
