"""The arithmetic of the label search, against ranks and brute force."""

from itertools import chain, combinations, product
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import refsynth as rs
from refsynth.bounds.cut_rank import crossings
from refsynth.search.labels.echelon import Echelon, echelon_of, moves_of
from refsynth.search.labels.prices import backlog, cuts_of
from refsynth.search.labels.sweep import Stretch, Sweep, longest_horizon

DRAWS = {"matrix": (rs.random_invertible, 2), "clifford": (rs.random_clifford, 9)}


def path(n):
    return tuple((w, w + 1) for w in range(n - 1))


@given(st.integers(2, 12), st.integers(0, 999))
def test_labels_measure_the_ranks_of_corners(n, seed):
    matrix = rs.random_invertible(n, seed)
    waiting = backlog(echelon_of(matrix))
    for sheet, each in enumerate((matrix, matrix.inverse().transpose())):
        for cut, j in product(range(1, n), repeat=2):
            corner = each.submatrix(range(cut, n), range(n - j))
            assert waiting[cut - 1, sheet, j - 1] == corner.rank() - max(n - j - cut, 0)


@given(st.integers(2, 10), st.integers(0, 999))
def test_the_backlog_of_a_clifford_holds_its_cut_ranks(n, seed):
    target = rs.random_clifford(n, seed)
    waiting = backlog(echelon_of(target))
    assert [waiting[cut - 1, 0, n - cut - 1] for cut in range(1, n)] == crossings(target)[1:-1]


@given(st.sampled_from(list(DRAWS)), st.integers(2, 9), st.integers(0, 999))
def test_mending_the_form_gives_the_labels_of_a_fresh_one(kind, n, seed):
    (draw, kinds), random = DRAWS[kind], Random(seed)
    gates = [(*sorted(random.sample(range(n), 2)), random.randrange(kinds)) for _ in range(30)]
    mended = echelon_of(draw(n, seed)).after(moves_of(gates))
    assert mended.labels() == Echelon.of([s.rows for s in mended.sheets], mended.goal).labels()


def layers_on(edges, kinds):
    for size in range(len(edges) + 1):
        for chosen in combinations(edges, size):
            if len({wire for edge in chosen for wire in edge}) == 2 * size:
                for each in product(range(kinds), repeat=size):
                    yield [(*edge, kind) for edge, kind in zip(chosen, each, strict=True)]


def random_prices(operator, seed):
    n = operator.num_wires
    steps = np.random.RandomState(seed).randint(1, 9, (n, len(operator.sheets), n + 1))
    steps[-1] = 0
    return (100 * steps.cumsum(axis=2)).astype(np.int32)


def cost(operator, prices):
    below = prices.cumsum(axis=0) - prices
    return sum(
        below[place // operator.per_wire, sheet, label]
        for sheet, labels in enumerate(operator.labels())
        for place, label in enumerate(labels)
    )


@pytest.mark.parametrize(
    ("kind", "edges", "horizon"),
    [
        ("matrix", path(5), 3),
        ("matrix", (*path(6), (0, 3), (2, 5)), 2),
        ("matrix", tuple(combinations(range(4), 2)), 2),
        ("matrix", ((0, 2), (1, 2), (2, 4), (3, 4), (4, 5), (0, 5)), 2),
        ("clifford", path(3), 3),
        ("clifford", ((0, 2), (1, 2), (2, 3)), 2),
        ("clifford", (*path(5), (0, 3), (1, 4)), 1),
    ],
)
@pytest.mark.parametrize("seed", range(2))
def test_a_wide_sweep_finds_the_plan_that_brute_force_does(kind, edges, horizon, seed):
    (draw, kinds), n = DRAWS[kind], max(map(max, edges)) + 1
    start = echelon_of(draw(n, seed))
    prices, stretch = random_prices(start, seed), Stretch(0, 0, tuple(sorted(edges)))
    sweep = Sweep([start], [stretch], prices[None], np.zeros((1, n), int), [1] * horizon, 20_000)
    (plan,) = sweep.best_plans()
    assert all(len(set(layer[:, :2].ravel())) == 2 * len(layer) for layer in plan)
    every = product(list(layers_on(edges, kinds)), repeat=horizon)
    costs = (cost(start.after(moves_of(chain(*layers))), prices) for layers in every)
    assert cost(start.after(np.concatenate(plan)), prices) == min(costs)


@pytest.mark.parametrize("kind", DRAWS)
def test_stretches_and_operators_that_share_a_sweep_get_the_plans_that_they_would_alone(kind):
    operators = [echelon_of(DRAWS[kind][0](40, seed)) for seed in range(2)]
    prices = np.array([random_prices(each, 0) for each in operators])
    stretches = [Stretch(k, start, path(14)) for k in range(2) for start in (3, 21)]

    def gates(among):
        sweep = Sweep(operators, among, prices, np.zeros((2, 40), int), [9, 8], 2000)
        return [np.concatenate(layers) for layers in sweep.best_plans()]

    def gain(k, moves):
        return cost(operators[k], prices[k]) - cost(operators[k].after(moves), prices[k])

    for k, together in enumerate(gates(stretches)):
        apart = [gain(k, gates([each])[k]) for each in stretches if each.operator == k]
        assert gain(k, together) == sum(apart) > 0


def test_the_horizon_shrinks_until_a_plan_fits_in_words():
    operator = echelon_of(rs.random_clifford(60))
    crowded = tuple((a, b) for a, b in combinations(range(60), 2) if b - a <= 5)
    assert longest_horizon(operator, [Stretch(0, 0, path(60))], 6) == 6
    assert 1 < longest_horizon(operator, [Stretch(0, 0, crowded)], 6) < 6


def test_a_cut_that_parts_a_leaf_from_its_neighbour_is_inner():
    cuts = cuts_of(((0, 1), (1, 3), (2, 3), (3, 4)), 5)
    assert cuts.is_inner.tolist() == [False, False, True, False]
    assert cuts.near.tolist() == [1, 1, 2, 1]
