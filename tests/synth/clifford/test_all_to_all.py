"""Basis completion, CZ circuits, and the passes on runs and permutations."""

from itertools import combinations
from random import Random

import pytest

from refsynth.check import audit_circuit
from refsynth.check.cz_basis import check_cz_basis, cz_span
from refsynth.gf2 import random_permutation
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.hadamard_free import HadamardFree, random_hadamard_free
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford.completion import CompletedBasis
from refsynth.synth.clifford.cz_greedy import thin_out_graph
from refsynth.synth.clifford.cz_stage import by_triangular_cnots, cz_depth, synthesize_cz_full
from refsynth.synth.clifford.gates import signed
from refsynth.synth.clifford.runs import simplify_runs
from refsynth.synth.clifford.searched_steps import hide_permutation
from refsynth.synth.full.maslov_zindorf import synthesize_maslov_zindorf
from refsynth.synth.full.permutation import restore_order
from refsynth.synth.full.pmh import synthesize_pmh


def random_gates(n, count, seed):
    random = Random(seed)
    names = random.choices(["cx", "cz", "cy", "swap", "h", "s", "sx", "y"], k=count)
    return [(g, tuple(random.sample(range(n), 1 + (g[0] == "c" or g == "swap")))) for g in names]


@pytest.mark.parametrize("goal", ["depth", "size"])
@pytest.mark.parametrize("n", [0, 1, 2, 3, 6, 13, 24])
def test_completion_adds_the_fewest_czs_and_reaches_any_phases(n, goal):
    operator = random_hadamard_free(n, n)
    for cnots in (Circuit(n), synthesize_maslov_zindorf(operator.matrix)):
        basis = CompletedBasis(cnots, goal)
        added = basis.with_every_cz().size - cnots.size
        assert added == basis.missing == len(cz_span(cnots).missing)
        check_cz_basis(basis.as_cnots())
        target = HadamardFree(operator.phases, cnots.matrix()).to_clifford()
        audit_circuit(Circuit(n, basis.with_phases(operator.phases)), target)


def test_algorithm_3_uses_idle_wires():
    cnots = Circuit.from_cnots(4, [(0, 1), (1, 2), (3, 1)])
    assert CompletedBasis(cnots, "depth").with_every_cz().depth == 3
    assert CompletedBasis(cnots, "size").with_every_cz().depth > 3


def test_completion_keeps_to_the_device():
    basis = CompletedBasis(Circuit(4), "depth", Topology.line(4))
    assert not basis.is_complete
    assert basis.with_phases(PhasePolynomial.from_gates([0] * 4, [(0, 3)])) is None
    near = PhasePolynomial.from_gates([1] * 4, [(0, 1), (2, 3)])
    audit_circuit(Circuit(4, basis.with_phases(near)), near.to_clifford(), Topology.line(4), 1)


@pytest.mark.parametrize("n", [0, 1, 2, 3, 7, 16, 45, 128])
def test_cz_circuits_keep_their_bound(n):
    complete = PhasePolynomial.from_gates([0] * n, combinations(range(n), 2))
    for phases in (complete, random_hadamard_free(n, n).phases):
        audit_circuit(synthesize_cz_full(phases), phases.to_clifford(), None, cz_depth(n))


def test_the_bound_is_half_n_plus_a_squared_logarithm():
    for n in [*range(1, 600), 4096, 4097, 16384]:
        assert cz_depth(n) <= n / 2 + (n - 1).bit_length() ** 2


@pytest.mark.parametrize("n", [2, 5, 12, 40])
def test_phases_up_to_a_linear_map(n):
    phases = random_hadamard_free(n, n).phases
    for gates in (thin_out_graph(phases), by_triangular_cnots(phases, synthesize_pmh)):
        found = HadamardFree.from_clifford(Clifford.from_circuit(Circuit(n, gates)))
        assert found.phases.symmetric() == phases.symmetric()
    assert Circuit(n, thin_out_graph(phases)).depth <= n / 2 + 1


@pytest.mark.parametrize("seed", range(20))
def test_merging_runs_keeps_the_operator_and_adds_no_depth(seed):
    circuit = Circuit(n := 2 + seed % 3, random_gates(n, 40, seed))
    target = Clifford.from_circuit(circuit)
    limit = 3 if n == 2 else circuit.depth
    audit_circuit(signed(simplify_runs(circuit.gates), target), target, None, limit)
    assert simplify_runs(circuit.then(circuit.inverse()).gates) == []


def test_hidden_swaps_beat_swaps_at_the_end():
    saved = 0
    for seed in range(6):
        circuit = Circuit(
            10, random_gates(10, 120, seed), random_permutation(10, seed).as_permutation()
        )
        target = Clifford.from_circuit(circuit)
        plain = Circuit(10, simplify_runs(restore_order(circuit).gates))
        hidden = signed(hide_permutation(circuit, 2), target)
        audit_circuit(hidden, target, None, plain.depth)
        saved += plain.depth - hidden.depth
    assert saved >= 12
