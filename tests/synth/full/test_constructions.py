"""The named all-to-all constructions, on the inputs that are hardest for them."""

import pytest

import refsynth as rs
from refsynth.gf2 import random_unit_triangular
from refsynth.model.gate import apply_cnots, cnot_depth
from refsynth.synth.full import recurrences
from refsynth.synth.full.elimination import clear_by_columns, clear_by_diagonals, clear_by_network
from refsynth.synth.full.pmh import synthesize_pmh

GUARANTEED = [
    "gauss",
    "pmh",
    "kms-full",
    "jiang-simple",
    "jiang",
    "maslov-zindorf",
    "dacsynth",
    "dacsynth-flip",
    "dacsynth-block",
]


def all_ones_lower(n):
    return rs.BitMatrix((2 << i) - 1 for i in range(n))


@pytest.mark.parametrize("method", GUARANTEED)
@pytest.mark.parametrize("n", [17, 38])
def test_dense_factors_and_reversed_pivots(method, n):
    lower = all_ones_lower(n)
    full_block = rs.BitMatrix(1 << i | (2 ** (n // 2) - 1) * (i >= n // 2) for i in range(n))
    reversed_rows = rs.BitMatrix((lower @ lower.transpose()).rows[::-1])
    for matrix in (reversed_rows, full_block, rs.random_invertible(n, n)):
        result = rs.synthesize(matrix, method=method)
        assert result.circuit.matrix() == matrix
        assert result.depth <= result.guaranteed_depth


@pytest.mark.parametrize(
    ("method", "depth"),
    [
        ("gauss", 256),
        ("kms-full", 134),
        ("jiang-simple", 195),
        ("dacsynth-flip", 146),
        ("dacsynth-block", 139),
        ("maslov-zindorf", 136),
    ],
)
def test_guarantees_at_64_are_the_papers(method, depth):
    assert rs.synthesize(rs.BitMatrix.identity(64), method=method).guaranteed_depth == depth


@pytest.mark.parametrize(
    ("clear", "bound"),
    [
        (clear_by_columns, lambda n: 2 * n - 3),
        (clear_by_diagonals, lambda n: 3 * (n - 1) // 2),
        (clear_by_network, lambda n: n),
    ],
)
def test_each_order_clears_a_triangle_in_its_depth(clear, bound):
    for n in range(2, 24):
        for lower in (all_ones_lower(n), all_ones_lower(n).inverse(), random_unit_triangular(n, n)):
            rows, gates = list(lower.rows), clear(lower)
            apply_cnots(rows, gates)
            assert rs.BitMatrix(rows) == rs.BitMatrix.identity(n)
            assert cnot_depth(gates, n) <= bound(n)


@pytest.mark.parametrize("name", ["flip", "tile", "maslov_zindorf"])
def test_each_recurrence_stays_below_its_closed_form(name):
    level, bound = (getattr(recurrences, f"{name}_{part}") for part in ("level", "bound"))
    for n in [*range(600), 4097, 16384]:
        assert recurrences.halving_depth(n, level) <= bound(n)


@pytest.mark.parametrize("size", [1, 2, 3, 8, 10**30])
def test_pmh_takes_any_section_size(size):
    for matrix in (rs.BitMatrix.from_rows(["110", "011", "001"]), rs.random_invertible(19)):
        result = rs.synthesize(matrix, method="pmh", options={"section_size": size})
        assert result.circuit.matrix() == matrix
        assert result.size <= result.guaranteed_depth


@pytest.mark.parametrize("size", [0, -1, "two"])
def test_pmh_refuses_other_section_sizes(size):
    with pytest.raises(rs.InputError, match="section_size"):
        rs.synthesize(["110", "011", "001"], method="pmh", options={"section_size": size})


def test_sections_save_gates():
    matrix = rs.random_invertible(96)
    assert synthesize_pmh(matrix, 4).size < 0.75 * rs.synthesize(matrix, method="gauss").size


def test_dacsynth_meets_the_papers_depth():
    result = rs.synthesize(rs.random_invertible(128), method="dacsynth", allow_permutation=True)
    assert result.depth <= 0.85 * 128


@pytest.mark.parametrize("method", GUARANTEED)
def test_a_permutation_is_free_when_it_may_be_declared(method):
    matrix = rs.BitMatrix.from_permutation([1, 2, 0, 4, 3])
    result = rs.synthesize(matrix, method=method, allow_permutation=True)
    assert result.circuit.output_permutation == (1, 2, 0, 4, 3)
    assert result.size == 0


def test_a_line_is_refused():
    with pytest.raises(rs.InputError, match="needs all-to-all"):
        rs.synthesize(rs.random_invertible(4), "line", "dacsynth")
