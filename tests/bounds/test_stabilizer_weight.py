"""Bounds for states and encoders from the weight of their lightest generators."""

from itertools import product
from random import Random

import pytest

import refsynth as rs
from benchmarks.code_families import bicycle, ghz, random_code, surface
from refsynth import Topology
from refsynth.bounds import best_bound, codes, lower_bound, lower_bounds, stabilizer_weight
from refsynth.bounds.stabilizer_weight import heavy_generators
from refsynth.check import spread_witness
from refsynth.check.bound_witness import witnessed_code_bound
from refsynth.check.formula import formula_of
from refsynth.exact.budget import Budget
from refsynth.exact.search import first_solution
from refsynth.gf2.rows import rank_of
from refsynth.model.pauli import Pauli, commuting_with, support_of
from refsynth.model.problem import METRICS, BoundWitness, CodeProblem
from tests.bounds.test_bounds import STAR
from tests.check.helpers import refusal

GROSS = bicycle((12, 6), [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)])


def confirmed(code, device=None, metric="depth", place=False):
    problem = CodeProblem(code, device or Topology.full(code.num_qubits), metric, place)
    bound = best_bound(problem)
    assert not bound.value or witnessed_code_bound(problem, bound.witness) == bound.value
    return bound.value


def scrambled(code, seed):
    """The same code with its qubits renamed, and with products for its generators."""
    rng, n = Random(seed), code.num_qubits
    rows = [row.bits for row in code.on_wires(rng.sample(range(n), n), n).generators]
    for _ in range(5 * n):
        a, b = rng.sample(range(len(rows)), 2)
        rows[a] ^= rows[b]
    return rs.Code(n, tuple(map(Pauli, rows)))


def test_the_bounds_of_known_codes():
    zero = surface(9).logical_state()
    assert confirmed(zero) == confirmed(surface(9)) == confirmed(scrambled(zero, 0)) == 4
    assert confirmed(zero, Topology.grid(9, 9)) == 5
    assert confirmed(zero, Topology.line(81), place=True) == 5
    assert confirmed(GROSS.logical_state()) == confirmed(random_code(40, 0, 1)) == 3


@pytest.mark.parametrize("place", [False, True])
def test_a_ghz_state_on_a_line_is_proven_optimal(place):
    result = rs.prepare(ghz(21), "line", "fast", place=place)
    assert result.optimal and result.lower_bound == 11


def lightest_weight(rows, n):
    """By listing the group: the least weight up to which its elements generate it."""
    group = {0}
    for row in rows:
        group |= {row ^ other for other in group}
    weights = {element: support_of(element, n).bit_count() for element in group}
    ranks = (rank_of(e for e in group if weights[e] <= most) for most in range(n + 1))
    return sum(rank < rank_of(rows) for rank in ranks)


def shallow_code(seed, n, depth, device=None):
    """What a circuit of that depth encodes. Odd seeds give CSS codes."""
    rng, edges = Random(seed), (device or Topology.full(n)).edges
    gates = [("h", (wire,)) for wire in range(n) if rng.random() < 0.5]
    for _ in range(depth):
        used = set()
        for edge in rng.sample(edges, len(edges)):
            if not used & set(edge):
                used |= set(edge)
                turns = [(rng.choice(["h", "s", "sx"]), (wire,)) for wire in edge]
                gates += [("cx", edge[:: rng.choice((1, -1))]), *turns * (seed % 2 == 0)]
    state = rs.Code.state_of(rs.Clifford.from_circuit(rs.Circuit(n, gates)))
    return rs.Code(n, tuple(rng.sample(state.stabilizers, n - seed % 3)))


def test_no_weight_exceeds_that_found_by_listing_and_five_is_never_missed():
    kinds = set()
    for seed in range(36):
        code = scrambled(shallow_code(seed, n := 10, 2 + seed % 5), seed)
        rows = [row.bits for row in code.stabilizers]
        true = max(lightest_weight(rows, n), lightest_weight(commuting_with(rows, n), n))
        found = list(heavy_generators(code, 1))
        weight = max((weight for weight, _ in found), default=1)
        assert weight <= true and (weight > 4) == (true > 4)
        groups = spread_witness.spread_groups(code)
        assert any(spread_witness.outgrows_four_qubits(g, n) for g in groups) == (true > 4)
        for claimed, witness in found:
            shown = witnessed_code_bound(CodeProblem(code, Topology.full(n)), witness)
            assert shown == (claimed - 1).bit_length()
            kinds.add(witness.kind)
    assert kinds == {"light", "disjoint"}


@pytest.mark.parametrize("seed", range(12))
def test_bounds_stay_below_the_circuit_that_made_the_code(seed):
    device = [Topology.full(36), Topology.grid(6, 6), Topology.line(36), Topology.ring(36)][
        seed // 3
    ]
    for depth in (1, 2, 3, 4):
        code = shallow_code(seed, 36, depth, device)
        assert confirmed(code, device) <= depth
        assert confirmed(scrambled(code, seed), device, place=True) <= depth


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(s, marks=pytest.mark.slow) for s in range(2, 12))]
)
def test_no_bound_exceeds_the_optimum_of_z3(seed, monkeypatch):
    monkeypatch.setattr(codes, "ENUMERATED_UP_TO", 0)
    one_way = Topology.from_edges([(0, 1), (2, 1), (2, 3), (4, 3)], directed=True)
    code = [shallow_code(seed, 4, 3), ghz(4), random_code(4, 1, seed, with_logicals=True)][seed % 3]
    for device, metric, place in product((STAR, one_way), METRICS[: 1 + (seed > 1)], (False, True)):
        problem = CodeProblem(code, device, metric, place)
        formula, _ = first_solution(lambda steps, p=problem: formula_of(p, steps), Budget())
        assert best_bound(problem).value <= len(formula.gates)


ZERO = surface(3).logical_state()


def test_a_witness_of_disjoint_paulis_is_checked():
    problem = CodeProblem(ZERO, Topology.grid(3, 3))
    (_, true), *_ = heavy_generators(ZERO, 1)
    first, second, third = true.cuts
    assert witnessed_code_bound(problem, true) == 2
    stabilizers = tuple(r.bits for r in ZERO.stabilizers if r.bits.bit_count() == 2)
    for paulis in (
        *((first, second, second), (first, second, third & third - 1), (first, 0), ()),
        *((first, second | 1 << 18), stabilizers),
    ):
        refusal(witnessed_code_bound, problem, BoundWitness("disjoint", (), paulis))
    refusal(witnessed_code_bound, problem, BoundWitness("light"))
    refusal(witnessed_code_bound, problem, BoundWitness("span", (), true.cuts))
    placed = CodeProblem(ZERO, problem.topology, place=True)
    refusal(witnessed_code_bound, placed, BoundWitness("span", (), (first, third)))


def test_light_stabilizers_are_not_guessed_beyond_the_limit_on_pairs(monkeypatch):
    code = random_code(30, 0, 1)
    for module in (stabilizer_weight, spread_witness):
        monkeypatch.setattr(module, "MOST_LIGHT_PAIRS", 100)
    assert all(witness.kind != "light" for _, witness in heavy_generators(code, 2))
    refusal(witnessed_code_bound, CodeProblem(code, Topology.full(30)), BoundWitness("light"))


def test_the_worst_state_needs_what_any_other_does():
    line, zeros = Topology.line(12), rs.Code.state_of(rs.Clifford.identity(12))
    for place in (False, True):
        found = {(b.scope, b.metric): b.value for b in lower_bounds(zeros, line, place=place)}
        others = [ghz(12), *(random_code(12, 0, seed) for seed in range(5))]
        assert found["worst", "depth"] >= max(lower_bound(c, line, place=place) for c in others)
        assert found["worst", "size"] >= found["typical", "size"] > found["this", "size"] == 0
