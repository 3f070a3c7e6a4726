"""The bounds for the worst and the typical target."""

from itertools import combinations, count, pairwise
from math import factorial

import pytest

import refsynth as rs
from refsynth.bounds import counting, lower_bound, lower_bounds, typical_bound
from refsynth.bounds.counting import count_layers, general_linear_order
from refsynth.exact.enumeration import OptimumTable
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.model import Clifford, Topology
from refsynth.model.problem import Problem

DEVICES = [
    Topology.line(4),
    Topology.full(4),
    Topology.grid(2, 2),
    Topology.from_edges([(0, 1), (1, 2), (2, 3), (3, 0)], directed=True),
]


def counted(n, device, **freedoms):
    """What is listed, and the count for the worst target, which a higher bound may hide."""
    identity = BitMatrix.identity(n)
    by_counting = counting.counting_bounds(Problem(identity, device, **freedoms))
    bounds = [*lower_bounds(identity, device, **freedoms), *by_counting]
    return {(b.name, b.metric, b.scope): b.value for b in bounds}


@pytest.mark.parametrize("device", [*DEVICES, Topology.grid(2, 3, True), Topology.blocks(6, 2)])
def test_layers_are_counted_exactly(device):
    wires = range(device.num_qubits)
    arcs = [(c, t) for c in wires for t in wires if device.allows(c, t)]
    sets = (chosen for size in range(4) for chosen in combinations(arcs, size))
    assert count_layers(device) == sum(len(set(sum(s, ()))) == 2 * len(s) for s in sets)


def test_beyond_the_limit_on_states_the_count_errs_upwards(monkeypatch):
    exact = count_layers(Topology.grid(5, 5))
    monkeypatch.setattr(counting, "_MOST_STATES", 10)
    assert exact < count_layers(Topology.grid(5, 5)) <= count_layers(Topology.full(25))


@pytest.mark.parametrize("device", DEVICES)
def test_worst_and_typical_bounds_agree_with_enumeration(device):
    histograms = {metric: OptimumTable(device, metric).histogram for metric in ("depth", "size")}
    for (_, metric, scope), value in counted(4, device).items():
        exceptions = sum(histograms[metric][:value])
        assert exceptions < 20160 if scope == "worst" else exceptions * 1000 <= 20160


@pytest.mark.parametrize("n", [5, 40, 200])
def test_the_counting_bound_is_the_least_depth_that_could_reach_the_group(n):
    depth = counted(n, Topology.full(n))["counting", "depth", "worst"]
    layers = count_layers(Topology.full(n))
    assert layers ** (depth - 1) < general_linear_order(n) <= layers ** (depth + (n > 128))


def test_ancillas_lower_the_counting_bound():
    depths = [
        counted(64, Topology.full(64 + m), ancillas=m)["counting", "depth", "worst"]
        for m in (0, 64, 512)
    ]
    assert depths[0] > depths[1] > depths[2] >= 1


def test_the_typical_matrix_needs_nearly_2n_layers_on_a_line():
    line = Topology.line(100)
    typical = counted(100, line)
    assert 180 <= typical["cut rank", "depth", "typical"] <= 200
    assert typical["cut rank", "size", "typical"] > 4800
    for seed in range(20):
        assert (
            lower_bound(random_invertible(100, seed), line)
            >= typical["cut rank", "depth", "typical"]
        )


def test_the_orders_of_the_small_groups():
    assert [general_linear_order(n) for n in range(5)] == [1, 1, 6, 168, 20160]
    assert [counting.symplectic_order(n) for n in range(4)] == [1, 6, 720, 1451520]
    assert [counting.gaussian_binomial(4, k) for k in range(5)] == [1, 15, 35, 15, 1]


@pytest.mark.parametrize("device", DEVICES)
def test_a_clifford_layer_has_nine_gates_for_each_edge(device):
    apart = sum(not set(a) & set(b) for a, b in combinations(device.edges, 2))
    assert count_layers(device, True) == 1 + 9 * len(device.edges) + 81 * apart


@pytest.mark.parametrize(("limit", "layers"), [(16, 21), (15, 81)])
def test_the_limit_on_states_counts_each_state_and_gate(monkeypatch, limit, layers):
    """Beyond it, each wire of a line chooses freely among no gate and two."""
    monkeypatch.setattr(counting, "_MOST_STATES", limit)
    assert count_layers(Topology.line(5)) == layers
    assert count_layers(Topology.line(40)) == 3**39


def least_steps(choices, factor, order):
    return next(steps for steps in count() if factor * choices**steps >= order)


@pytest.mark.parametrize("permuted", [False, True])
@pytest.mark.parametrize("n", [2, 3, 6, 31])
def test_each_counting_bound_is_the_least_number_of_steps_that_could_do(n, permuted):
    line, orders = Topology.line(n), factorial(n) if permuted else 1
    for target, gates, free, order in (
        (BitMatrix.identity(n), 2, orders, general_linear_order(n)),
        (Clifford.identity(n), 9, orders * 6**n, counting.symplectic_order(n)),
    ):
        choices = {"depth": count_layers(line, gates == 9), "size": gates * (n - 1) + 1}
        bounds = list(counting.counting_bounds(Problem(target, line, "depth", 0, permuted)))
        for _, metric, value, scope, reason, _ in bounds:
            ways, step = choices[metric], {"depth": "layer", "size": "gate"}[metric]
            assert value == least_steps(ways, free * {"worst": 1, "typical": 1000}[scope], order)
            told = f"{ways:,}" if ways < 10**9 else f"under 2^{ways.bit_length()}"
            assert reason.startswith(f"with {told} choices for each {step},")
        assert len(bounds) == 4


@pytest.mark.parametrize("clifford", [False, True])
@pytest.mark.parametrize("n", [1, 2, 3, 10])
def test_without_the_exact_order_the_steps_fall_short_by_little(monkeypatch, n, clifford):
    order = counting.symplectic_order(n) if clifford else general_linear_order(n)
    monkeypatch.setattr(counting, "_EXACT_ORDERS_UP_TO", n)
    for factor in (1, 3, order, 1000 * order):
        assert counting._steps_to_reach(n, clifford, 2, factor) == least_steps(2, factor, order)
    monkeypatch.setattr(counting, "_EXACT_ORDERS_UP_TO", 0)
    bits = order.bit_length() - 1
    for choices in (2, 3, 7, 1 << 5000):
        least = least_steps(choices, 1, order)
        assert least - 3 <= counting._steps_to_reach(n, clifford, choices, 1) <= least
    assert n == 1 or counting._steps_to_reach(n, clifford, 2, 1) == bits - 2


def test_a_device_without_gates_has_no_counting_bound():
    assert not list(
        counting.counting_bounds(Problem(BitMatrix.identity(2), Topology.from_edges([], 2)))
    )


@pytest.mark.parametrize("n", [12, 16, 17, 18, 30])
def test_a_typical_block_loses_the_rank_that_one_in_1000_would_over_all_cuts(n):
    def rank(k):
        subspaces = counting.gaussian_binomial
        rare = (t for t in range(1, k + 1) if subspaces(k, t) ** 2 * 2000 * n <= subspaces(n, t))
        return k + 1 - next(rare, k + 1)

    gates = [2 * rank(min(j, n - j)) for j in range(n + 1)]
    found = counted(n, Topology.line(n))
    assert found["cut rank", "size", "typical"] == sum(gates)
    assert found["cut rank", "depth", "typical"] == max(map(sum, pairwise(gates)))
    assert counted(n, Topology.ladder(n + 1, 1))["cut rank", "size", "typical"] <= sum(gates)


def test_typical_cuts_need_a_matrix_with_fixed_outputs_on_a_sparse_device():
    matrix, line = BitMatrix.identity(4), Topology.line(4)
    for problem in (
        Problem(Clifford.identity(4), line),
        Problem(matrix, line, allow_permutation=True),
        Problem(matrix, Topology.full(4)),
        Problem(matrix, Topology.from_edges([(0, 1), (2, 3)])),
    ):
        assert not list(counting.typical_cut_bounds(problem))


def test_beyond_the_limit_no_more_states_are_kept(monkeypatch):
    """A grid of this width has 2^40 of them."""
    monkeypatch.setattr(counting, "_MOST_STATES", 1000)
    assert count_layers(Topology.grid(2, 40)) == 5**39 * 3**40


def test_a_rank_may_be_missed_exactly_as_often_as_the_odds_allow():
    """Two of the six invertible matrices of size 2 have a zero in their corner."""
    assert [counting._typical_rank(2, 1, odds) for odds in (3, 4)] == [1, 0]


@pytest.mark.parametrize(("layers", "told"), [(10**9 - 1, "999,999,999"), (10**9, "under 2^30")])
def test_a_count_is_spelt_out_up_to_nine_digits(monkeypatch, layers, told):
    monkeypatch.setattr(counting, "count_layers", lambda *_: layers)
    bound = next(counting.counting_bounds(Problem(BitMatrix.identity(2), Topology.line(2))))
    assert bound.reason.startswith(f"with {told} choices")


@pytest.mark.parametrize(("bits", "wanted"), [(17, 240), (2048, 2), (2049, 1), (5000, 1)])
def test_the_estimate_works_out_no_power_above_4096_bits(bits, wanted):
    """Unless the number of choices is itself longer."""
    exponents = []

    class Choices(int):
        def __pow__(self, exponent):
            exponents.append(exponent)
            return int(self) ** exponent

    assert counting._steps_to_reach(200, False, Choices((1 << bits) - 1), 1) == 39997 // bits
    assert exponents == [wanted]


def test_the_typical_bound_is_in_the_metric_of_the_problem_and_zero_without_edges():
    matrix, grid = rs.random_invertible(64), rs.Topology.grid(8, 8)
    assert typical_bound(Problem(matrix, grid, "depth", 0, False)) == 52
    assert typical_bound(Problem(matrix, grid, "size", 0, False)) == 523
    assert typical_bound(Problem(rs.BitMatrix([1]), rs.Topology.line(1), "depth", 0, False)) == 0
