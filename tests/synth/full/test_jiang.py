from itertools import product
from math import log2
from random import Random

import numpy as np
import pytest

import refsynth as rs
from refsynth.synth.full.jiang import (
    derandomised_layover,
    jiang_bound,
    largest_multiplicity,
    prefix_caps,
    random_layover,
    row_traversal,
    traversal_length,
)
from refsynth.synth.full.prime_field import elimination_bound, parallel_elimination


@pytest.mark.parametrize(("k", "q"), [(1, 2), (2, 2), (3, 2), (6, 2), (1, 3), (3, 3), (2, 5)])
def test_every_row_of_a_traversal_takes_every_value(k, q):
    sequence = row_traversal(k, q)
    assert len(sequence) == traversal_length(k, q) == (q + 1) * q ** (k - 1) - k + 1
    assert np.array_equal(sequence[-1], np.eye(k))
    assert all(round(np.linalg.det(matrix)) % q for matrix in sequence)
    for i in range(k):
        assert {matrix[i] for matrix in sequence} == set(product(range(q), repeat=k)) - {(0,) * k}


@pytest.mark.parametrize(("digits", "q"), [(3, 2), (2, 3)])
@pytest.mark.parametrize("constant", [True, False])
@pytest.mark.parametrize("derandomised", [True, False])
def test_layovers_add_up_and_are_balanced(digits, q, constant, derandomised):
    generator = Random(1)
    values = list(product(range(q), repeat=digits))[-1 if constant else 0 :]
    table = [generator.choices(values, k=50) for _ in range(64)]
    if derandomised:
        parts = derandomised_layover(table, digits, q)
    else:
        parts = random_layover(table, digits, q, generator)
    assert np.array_equal(np.sum(parts, axis=0) % q, table)
    assert max(map(largest_multiplicity, parts)) <= prefix_caps(64, digits, q)[-1] < 32


def test_an_unlucky_random_layover_is_replaced():
    class Stuck(Random):
        def randrange(self, *_):
            return 0

    table = [[(1, 0)] * 40] * 40
    assert random_layover(table, 2, 2, Stuck()) == derandomised_layover(table, 2, 2)


@pytest.mark.parametrize("layover", ["random", "derandomised"])
def test_sizes_that_fill_no_group(layover):
    for n in (5, 19, 23, 67):
        matrix = rs.random_invertible(n, n)
        result = rs.synthesize(matrix, method="jiang", options={"layover": layover})
        assert result.circuit.matrix() == matrix
        assert result.depth <= jiang_bound(n) + 6


def test_the_bound_is_of_the_order_n_over_log_n():
    for n in (16, 256, 1024, 4096, 16384):
        assert jiang_bound(n) <= 230 * n / log2(n)


@pytest.mark.parametrize("q", [2, 3, 5, 7])
@pytest.mark.parametrize("n", [0, 1, 2, 3, 10, 29])
def test_parallel_elimination_reaches_the_identity(n, q):
    generator = np.random.RandomState(n * q)
    lower = np.tril(generator.randint(q, size=(n, n)), -1) + np.eye(n, dtype=int)
    upper = np.triu(generator.randint(q, size=(n, n)), 1) + np.diag(generator.randint(1, q, n))
    matrix = (lower @ upper % q)[generator.permutation(n)]
    layers = parallel_elimination(matrix, q)
    assert len(layers) <= elimination_bound(n, q)
    for layer in layers:
        rows = [row for source, target, _ in layer for row in {source, target}]
        assert len(rows) == len(set(rows))
        for source, target, factor in layer:
            matrix[target] = (matrix[target] + factor * matrix[source]) % q
    assert np.array_equal(matrix, np.eye(n))


@pytest.mark.parametrize(
    ("matrix", "q", "message"),
    [
        ([[1]], 6, "prime"),
        ([[1]], 3.0, "prime"),
        ([[1, 2], [2, 1]], 3, "singular"),
        ([[1, 3], [0, 1]], 3, r"entry \(0, 1\)"),
        ([[1, 0], [1]], 3, "row 1"),
        ([1, 2], 3, "list of rows"),
    ],
)
def test_parallel_elimination_refuses(matrix, q, message):
    with pytest.raises(rs.InputError, match=message):
        parallel_elimination(matrix, q)
