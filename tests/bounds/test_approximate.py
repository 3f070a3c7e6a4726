"""The calculator for Theorem 1.3, and each step of its derivation on small cases."""

from itertools import product
from math import ceil, log2, nan, nextafter, pi, prod, sqrt

import numpy as np
import pytest

import refsynth as rs
from refsynth.bounds.approximate import approximate_bounds, log_approximated
from refsynth.exact.enumeration import OptimumTable


def depths(target, epsilon, ancillas=0):
    return {(b.name, b.scope): b.value for b in approximate_bounds(target, epsilon, ancillas)}


@pytest.mark.parametrize(("n", "m", "epsilon"), [(3000, 0, 0.1), (5001, 700, 0.7), (900, 0, 0)])
def test_the_count_agrees_with_one_in_whole_numbers(n, m, epsilon):
    gates, depth = ceil((n + m) / 2), depths(n, epsilon, m)["counting", "typical"]

    def bits(d):
        cells = ceil(1 + 4 * pi * gates * d / (sqrt(2) - 2 * epsilon))
        return d * (prod(range(1, 2 * gates, 2)) * cells ** (16 * gates)).bit_length()

    assert bits(depth - 1) < n * n - 12 <= bits(depth)
    assert log_approximated(depth, n + m, epsilon) == pytest.approx(bits(depth), rel=1e-4)


@pytest.mark.parametrize(("n", "m"), list(product((10**3, 10**5, 10**9), (0, 10**6))))
def test_the_closed_form_is_below_the_calculator_and_of_its_order(n, m):
    gates, gap = ceil((n + m) / 2), sqrt(2) - 0.2
    closed = (n * n - 12) / (gates * (log2(2 * gates) + 16 * log2(1 + 4 * pi * n * n / gap)))
    assert closed <= depths(n, 0.1, m)["counting", "typical"] <= 2 * closed + 1


def test_more_error_or_more_ancillas_never_raise_the_bound():
    errors = (0, 0.3, 0.7, nextafter(sqrt(0.5), 0))
    by_error = [depths(10**5, epsilon)["counting", "typical"] for epsilon in errors]
    by_wires = [depths(10**5, 0.1, m)["counting", "typical"] for m in (0, 10**5, 10**7)]
    for found in (by_error, by_wires):
        assert found == sorted(set(found), reverse=True)


def test_no_bound_exceeds_the_depth_of_an_exact_circuit():
    table = OptimumTable(rs.Topology.full(4))
    for matrix, optimum in list(table.matrices())[::97]:
        assert depths(matrix, 0)["light cone", "this"] <= optimum
    found = depths(4, 0.5)
    assert sum(table.histogram[: found["light cone", "typical"]]) * 1000 <= 20160
    assert (found["light cone", "typical"], found["light cone", "worst"]) == (0, 2)
    assert [depths(n, 0.1)["light cone", "typical"] for n in (1, 64, 65, 128)] == [0, 6, 6, 7]


def test_nearby_hermitian_matrices_give_gates_that_are_as_near():
    rng = np.random.default_rng(0)

    def gate(hermitian):
        values, vectors = np.linalg.eigh(hermitian)
        return vectors * np.exp(1j * values) @ vectors.conj().T

    for scale in (1e-3, 0.1, 1):
        h, step = (a + a.conj().T for a in rng.normal(size=(2, 4, 4, 2)) @ [1, 1j])
        apart = np.linalg.norm(gate(h) - gate(h + scale * step), 2)
        assert apart <= np.linalg.norm(scale * step, 2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        *(((8, epsilon), "epsilon must be") for epsilon in (-0.1, 0.7072, sqrt(0.5), nan)),
        ((0, 0.1), "number of qubits"),
        ((8, 0.1, -1), "number of ancillas"),
        ((rs.BitMatrix([1, 1]), 0.1), "singular|invertible"),
    ],
)
def test_bad_input_is_refused(arguments, cause):
    with pytest.raises(rs.InputError, match=cause):
        approximate_bounds(*arguments)
