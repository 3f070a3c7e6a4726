"""Fields of prime-power order, and Theorem 1.4 of Jiang et al. over them, judged by sympy."""

from functools import cache
from itertools import product
from random import Random

import numpy as np
import pytest
from sympy import ZZ, factorint
from sympy.polys import galoistools as gf

from refsynth.errors import InputError
from refsynth.synth.full.finite_field import field_of
from refsynth.synth.full.prime_field import elimination_bound, parallel_elimination

POWERS = [4, 8, 9, 16, 25, 27, 32]


@cache
def sympy_tables(q):
    ((p, k),) = factorint(q).items()
    digits = list(product(range(p), repeat=k))
    modulus = next([1, *r] for r in digits if gf.gf_irreducible_p([1, *r], p, ZZ))
    elements = [gf.gf_strip(list(element)) for element in digits]

    def table(apply):
        results = [
            [gf.gf_rem(apply(a, b, p, ZZ), modulus, p, ZZ) for b in elements] for a in elements
        ]
        return np.array([list(map(elements.index, row)) for row in results])

    return table(gf.gf_add), table(gf.gf_mul)


@pytest.mark.parametrize("q", [2, 7, *POWERS])
def test_the_operations_are_those_of_polynomials_modulo_the_least_irreducible_one(q):
    field, (sums, products) = field_of(q), sympy_tables(q)
    for a, b in product(range(q), repeat=2):
        assert (field.add(a, b), field.multiply(a, b)) == (sums[a, b], products[a, b])
        assert sums[field.subtract(a, b), b] == a
        assert not a or products[a, field.invert(a)] == 1


@pytest.mark.parametrize("q", [-3, 0, 1, 6, 12, 18])
def test_other_orders_have_no_field(q):
    with pytest.raises(InputError, match="not a power of a prime"):
        field_of(q)


@pytest.mark.parametrize(("n", "q"), [*product([0, 1, 2, 11], POWERS), (35, 4), (84, 9)])
def test_parallel_elimination_reaches_the_identity(n, q):
    generator, (sums, products) = Random(n * q), sympy_tables(q)
    matrix = np.diag(np.array([generator.randrange(1, q) for _ in range(n)], dtype=int))
    for _ in range(n * (n - 1)):
        source, target = generator.sample(range(n), 2)
        matrix[target] = sums[matrix[target], products[generator.randrange(q), matrix[source]]]
    matrix = matrix[generator.sample(range(n), n)]
    layers = parallel_elimination(matrix, q)
    assert len(layers) <= elimination_bound(n, q)
    for layer in layers:
        rows = [row for source, target, _ in layer for row in {source, target}]
        assert len(rows) == len(set(rows))
        for source, target, factor in layer:
            matrix[target] = sums[matrix[target], products[factor, matrix[source]]]
    assert np.array_equal(matrix, np.eye(n))


def test_a_matrix_that_is_singular_only_in_the_field_is_refused():
    with pytest.raises(InputError, match=r"singular over GF\(4\)"):
        parallel_elimination([[1, 2], [2, 3]], 4)
