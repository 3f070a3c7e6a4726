"""Theorem 1.1 for every budget, and Corollary 1.2."""

from math import log2

import pytest

import refsynth as rs
from refsynth.check import audit_circuit
from refsynth.synth.ancilla import any_budget
from refsynth.synth.ancilla.stabilizer import (
    by_two_cnot_stages,
    cz_circuits,
    stabilizer_bound,
    synthesize_stabilizer,
)
from refsynth.synth.full.jiang import synthesize_jiang


@pytest.mark.parametrize("n", [0, 1, 2, 3, 8, 21, 40])
def test_any_clifford_with_any_budget_meets_the_bound(n):
    for ancillas in {0, n // 2, n, 3 * n + 1, n * n}:
        for target in (rs.random_clifford(n, n), rs.random_hadamard_free(n, n).to_clifford()):
            circuit = synthesize_stabilizer(target, ancillas)
            audit_circuit(circuit, target, rs.Topology.full(n + ancillas), ancillas=ancillas)
            assert circuit.depth <= stabilizer_bound(n, ancillas)


@pytest.mark.parametrize("n", [2, 5, 12])
def test_every_cz_stage_is_exact(n):
    phases = rs.random_hadamard_free(n, 1).phases
    for circuit in [*cz_circuits(phases, 4 * n), by_two_cnot_stages(phases)]:
        audit_circuit(circuit, phases.to_clifford(), rs.Topology.full(5 * n), ancillas=4 * n)


def test_ancillas_make_a_large_clifford_shallower():
    target = rs.random_clifford(128, 1)
    without, helped = (
        rs.synthesize(target, method="clifford-ancilla", ancillas=m).depth for m in (0, 25 * 128)
    )
    assert helped <= 0.85 * without


@pytest.mark.parametrize("n", [16, 256, 2048])
def test_the_guarantees_follow_the_order_of_the_theorem_for_every_budget(n):
    for m in (0, 1, n // 2, n - 1, n, 2 * n, 25 * n, n * n):
        order = max(log2(n), n * n / ((n + m) * log2(n + m)))
        assert any_budget.any_budget_bound(n, m) <= 50 * order
        assert stabilizer_bound(n, m) <= 80 * order


def test_the_construction_with_the_lower_guarantee_runs(monkeypatch):
    names = [any_budget.construction_for(16, m) for m in (0, 15, 16)]
    assert names == ["maslov-zindorf", "maslov-zindorf", "ancilla"]
    # Its true guarantee is the lower one only above the sizes that refsynth accepts.
    monkeypatch.setattr(any_budget, "jiang_bound", lambda n: 1)
    matrix = rs.random_invertible(16, 1)
    for ancillas in (0, 16):
        assert any_budget.construction_for(16, ancillas) == "jiang"
        assert any_budget.synthesize_any_budget(matrix, ancillas) == synthesize_jiang(matrix)
