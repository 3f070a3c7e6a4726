import json
from collections import Counter
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refsynth.check import check_invariant_1, check_northwest
from refsynth.errors import InputError, SingularMatrixError
from refsynth.gf2 import BitMatrix, plu, random_invertible, upl

invertible = st.builds(random_invertible, st.integers(0, 70), st.integers(0, 10**6))
tables = st.integers(0, 7).flatmap(
    lambda w: st.builds(BitMatrix, st.lists(st.integers(0, 2**w - 1), max_size=7), st.just(w))
)


def span(rows):
    found = {0}
    for row in rows:
        found |= {row ^ other for other in found}
    return found


@given(invertible, st.integers(0, 99))
def test_algebra_agrees_with_numpy(a, seed):
    b = random_invertible(a.num_qubits, seed)
    assert ((a @ b).to_numpy() == a.to_numpy().astype(int) @ b.to_numpy() % 2).all()
    assert ((a ^ b).to_numpy() == a.to_numpy() ^ b.to_numpy()).all()
    assert (a.transpose().to_numpy() == a.to_numpy().T).all()
    assert a @ a.inverse() == BitMatrix.identity(a.num_qubits)
    assert BitMatrix.from_rows(a.to_numpy()) == BitMatrix.from_rows(a.to_lists()) == a


@given(tables)
def test_rank_and_echelon_forms(table):
    assert 2 ** table.rank() == len(span(table.rows))
    for reduced in (False, True):
        rows = [row for row in table.row_echelon(reduced=reduced).rows if row]
        pivots = [row & -row for row in rows]
        assert span(rows) == span(table.rows)
        assert pivots == sorted(set(pivots))
        assert not reduced or all(row & sum(pivots) == row & -row for row in rows)
    assert span(table.column_echelon().transpose().rows) == span(table.transpose().rows)


@given(invertible)
def test_factorisations(matrix):
    p, lower, upper = plu(matrix)
    assert p @ lower @ upper == matrix
    assert p.as_permutation() is not None
    assert all(row >> i == 1 for i, row in enumerate(lower.rows))
    factors = upl(matrix)
    for triangle in (upper, factors.upper):
        assert all(row & -row == 1 << i for i, row in enumerate(triangle.rows))
    assert factors.upper @ factors.permutation @ factors.northwest == matrix
    check_northwest(factors.northwest)
    check_invariant_1(factors.coordinates, factors.labels)


def test_upl_reproduces_figure_8(corpus):
    figure = json.loads((corpus / "block-histograms.json").read_text())["figure_8"]
    factors = upl(BitMatrix.from_rows(figure["A"]))
    assert factors.upper.to_strings() == figure["U"]
    assert factors.northwest.to_strings() == figure["NW"]
    assert list(factors.labels) == figure["labels"]


def test_sampling_is_uniform_and_frozen():
    generator = Random(1)
    counts = Counter(random_invertible(3, generator) for _ in range(168 * 60))
    assert len(counts) == 168
    assert sum((count - 60) ** 2 / 60 for count in counts.values()) < 230  # chi^2, p = 0.001
    assert random_invertible(3, 0).rows == (6, 3, 7)


@pytest.mark.parametrize("use", [BitMatrix.inverse, BitMatrix.require_invertible, plu, upl])
def test_a_singular_matrix_names_its_rank_and_dependent_rows(use):
    with pytest.raises(SingularMatrixError, match="rank is 2, not 3; rows 0, 1, 2 add up"):
        use(BitMatrix.from_rows(["110", "011", "101"]))


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float32, object])
@pytest.mark.parametrize("order", "CF")
def test_arrays_of_any_type_and_order(dtype, order):
    assert BitMatrix.from_rows(np.array([[1, 0], [1, 1]], dtype, order=order)).rows == (1, 3)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[1, 2], [0, 1]], "row 0, column 1 is 2"),
        ([[1, 0], [0.5, 1]], "row 1, column 0 is 0.5"),
        (np.array([[1, 0], [0, np.nan]]), "row 1, column 1 is nan"),
        ([[1, 0], [None, 1]], "row 1, column 0 is None"),
        ([[1, 0], [1]], "row 1 has 1 entry"),
        ([1, 0], "row 0 is 1, not a list"),
        (np.zeros((2, 2, 2)), "2 dimensions"),
        (np.broadcast_to(0, (10**6, 10**6)), "limit is 16,384"),
        ("10", "list of rows"),
    ],
)
def test_what_is_no_matrix_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        BitMatrix.from_rows(rows)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_numpy_matrices_in_and_arrays_out():
    matrix = BitMatrix.from_rows(np.matrix([[1, 0], [1, 1]]))
    assert np.array(matrix, dtype=bool).tolist() == [[True, False], [True, True]]


def test_permutation_convention():
    assert BitMatrix.from_permutation([1, 2, 0]).to_strings() == ["010", "001", "100"]
    with pytest.raises(InputError, match="entry 1 is 0"):
        BitMatrix.from_permutation([0, 0])


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float32])
def test_an_array_is_read_as_its_lists_are(dtype):
    bits = np.random.RandomState(0).randint(0, 2, (20, 67)).astype(dtype)
    for view in (bits, bits.T, bits[::-2, 3:11], bits[:1, :1], bits[:0], bits[:, :0]):
        found = BitMatrix.from_rows(view)
        assert found.shape == view.shape and found.to_lists() == view.astype(int).tolist()


@pytest.mark.parametrize("value", [2, -1, 0.5, float("nan")])
def test_a_cell_of_an_array_that_is_no_bit_is_named(value):
    with pytest.raises(InputError, match="row 1, column 0 is"):
        BitMatrix.from_rows(np.array([[1, 0], [value, 1]]))


@pytest.mark.parametrize("columns", [range(2, 5), range(6), range(3, 3), range(0, 6, 2)])
def test_a_range_of_columns_is_cut_as_its_list_is(columns):
    matrix = random_invertible(6, 1)
    assert matrix.submatrix([4, 0], columns) == matrix.submatrix([4, 0], list(columns))
