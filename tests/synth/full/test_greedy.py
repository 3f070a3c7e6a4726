from itertools import permutations
from math import log2
from random import Random

import numpy as np
import pytest

import refsynth as rs
from refsynth.synth.full.greedy import (
    COST_NAMES,
    VARIANTS,
    lu_factors,
    named_cost,
    row_addition_changes,
    sparse_lu_factors,
    state_of,
    synthesize_greedy,
)


def cost_by_definition(name, matrix):
    price = (lambda w: round(1024 * log2(w))) if name.endswith("prod") else (lambda w: 1024 * w)
    rows = matrix.rows + (matrix.inverse().rows if name[0] == "H" else ())
    return sum(price(row.bit_count()) for row in rows)


@pytest.mark.parametrize("name", COST_NAMES)
def test_vectorised_changes_match_the_definitions(name):
    matrix, cost = rs.random_invertible(7, 3), named_cost(name, 7)
    state, before = state_of(matrix)[None], cost_by_definition(name, matrix)
    by_rows = row_addition_changes(state, cost)[0]
    by_columns = row_addition_changes(state.mT, cost.transposed())[0]
    for s, t in permutations(range(7), 2):
        gate = rs.Circuit.from_cnots(7, [(s, t)]).matrix()
        assert by_rows[t, s] == cost_by_definition(name, gate @ matrix) - before
        assert by_columns[t, s] == cost_by_definition(name, matrix @ gate.transpose()) - before


@pytest.mark.parametrize("cost", COST_NAMES)
@pytest.mark.parametrize("variant", VARIANTS)
def test_every_cost_and_variant(cost, variant):
    matrix = rs.random_invertible(7, 1)
    result = rs.synthesize(matrix, method="greedy", options={"cost": cost, "variant": variant})
    assert result.circuit.matrix() == matrix


def test_sparse_factors_multiply_back_and_are_sparser():
    matrix = rs.random_invertible(30)
    weights = []
    for factor in (lu_factors, sparse_lu_factors):
        lower, upper = factor(matrix)
        assert lower @ upper == matrix
        weights.append(sum(map(int.bit_count, lower.rows + upper.rows)))
    assert weights[1] < weights[0]


def test_mean_depth_at_16():
    matrices = [rs.random_invertible(16, seed) for seed in range(8)]
    depths = [rs.synthesize(m, method="greedy", allow_permutation=True).depth for m in matrices]
    assert np.mean(depths) <= 11.5


def test_a_shallow_circuit_is_recovered_from_its_matrix():
    generator = Random(0)
    circuit = rs.Circuit.from_cnots(60, [generator.sample(range(60), 2) for _ in range(120)])
    assert synthesize_greedy(circuit.matrix(), True, restarts=1).depth <= circuit.depth


@pytest.mark.parametrize("options", [{"cost": "h_sum", "restarts": 1}, {"max_resets": 0}])
def test_giving_up_is_reported(options):
    with pytest.raises(rs.NotConvergedError, match="did not converge"):
        rs.synthesize(rs.random_invertible(40), method="greedy", effort="fast", options=options)


def test_the_command_exits_3_when_greedy_gives_up(cli):
    text = str(rs.random_invertible(12))
    run = cli("synth", "-", "-m", "greedy", "--option", "max_resets=0", stdin=text)
    assert (run.status, run.out) == (3, "")


def test_the_seed_decides_the_circuit():
    matrix = rs.random_invertible(12)
    first, again, other = (synthesize_greedy(matrix, restarts=1, seed=s) for s in (-5, -5, 2**70))
    assert first == again != other


@pytest.mark.parametrize("options", [{"cost": "sum"}, {"variant": "qr"}, {"restarts": 0}])
def test_bad_options_are_refused(options):
    with pytest.raises(rs.InputError, match=next(iter(options))):
        rs.synthesize(["10", "11"], method="greedy", options=options)
