"""The metric size, from the front door."""

import random

import pytest

import refsynth as rs
from refsynth.model import Observer
from refsynth.model.goal import Goal
from refsynth.model.target import operator_of
from refsynth.rewrite.shrinking.portfolio import improved_circuits
from refsynth.search.full.portfolio import synthesize_by_search

KINDS = [rs.random_invertible, rs.random_clifford]


def fewest(target, topology=None, effort="fast", **options):
    options = {"allow_permutation": True, **options}
    return rs.synthesize(target, topology, effort=effort, metric="size", **options)


def by_descents(matrix, permute, work, seed=0):
    """The search that `size-search` runs on more than 8 qubits."""
    start = rs.synthesize(matrix, method="pmh").circuit
    for circuit in improved_circuits(matrix, [start], Goal("size"), permute, work, seed):
        if not circuit.size:
            break
    assert operator_of(circuit) == matrix
    return circuit


@pytest.mark.parametrize(("sample", "most"), list(zip(KINDS, (237, 330), strict=True)))
def test_dense_operators_at_fast_effort(sample, most):
    result = fewest(sample(32, 5))
    assert result.method == "size-search"
    assert result.size <= most


@pytest.mark.parametrize("clifford", [False, True])
@pytest.mark.parametrize("permute", [False, True])
def test_a_short_circuit_is_recovered_from_its_operator(clifford, permute):
    draw, gates = random.Random(1), []
    for _ in range(32):
        pair = tuple(draw.sample(range(32), 2))
        gates += [(draw.choice("hs"), (wire,)) for wire in pair * 2 * clifford] + [("cx", pair)]
    circuit = rs.Circuit(32, gates)
    target = rs.Clifford.from_circuit(circuit) if clifford else circuit.matrix()
    assert fewest(target, allow_permutation=permute).size <= 32


@pytest.mark.parametrize("seed", range(3))
def test_small_matrices_reach_the_proven_optimum(seed):
    matrix = rs.random_invertible(4, seed)
    optimum = fewest(matrix, None, "default", method="exact", allow_permutation=False)
    assert fewest(matrix, None, "default", allow_permutation=False).size == optimum.size


@pytest.mark.parametrize("sample", KINDS)
def test_a_limit_on_depth_is_kept_and_its_slack_saves_gates(sample):
    target = sample(12, 1)
    shallow = rs.synthesize(target, allow_permutation=True)
    result = fewest(target, None, "default", max_depth=shallow.depth + 2)
    assert result.depth <= shallow.depth + 2
    assert result.size < shallow.size
    with pytest.raises(rs.UndecidedError):
        fewest(target, max_depth=1)


@pytest.mark.parametrize("sample", KINDS)
@pytest.mark.parametrize("permute", [False, True])
def test_on_a_grid_the_sweeps_beat_the_searches_for_depth(sample, permute):
    target = sample(25, 1)
    result = fewest(target, "grid:5x5", allow_permutation=permute)
    assert result.method == "size-sweeps"
    assert result.size < 0.95 * rs.synthesize(target, "grid:5x5", effort="fast").size


def test_the_seed_fixes_the_circuit():
    matrix = rs.random_invertible(12, 1)
    first, again, other = (fewest(matrix, seed=seed).circuit for seed in (1, 1, 2))
    assert first == again != other


def test_ctrl_c_keeps_the_best_so_far():
    class Impatient(Observer):
        def progress(self, task, done, total):
            if task == "wide beams":
                raise KeyboardInterrupt

    result = fewest(rs.random_invertible(24, 1), None, "default", observer=Impatient())
    assert result.interrupted
    assert result.method == "size-search"


@pytest.mark.slow
def test_a_circulant_matrix_is_squeezed_below_the_searches_for_any_matrix():
    """Over GF(2)[x] / (x^8 + x^4 + x^3 + x^2 + 1), with the first row 1, x, x^2, 1."""
    columns = []
    for j in range(4):
        values = [(1, 2, 4, 1)[(j - i) % 4] for i in range(4)]
        for _ in range(8):
            columns.append(sum(value << 8 * i for i, value in enumerate(values)))
            values = [value << 1 ^ 0x11D * (value >> 7) for value in values]
    matrix = rs.BitMatrix(columns).transpose()
    plain = synthesize_by_search(matrix, allow_permutation=True)
    squeezed = rs.synthesize(matrix, None, "full-search", "best", allow_permutation=True)
    assert squeezed.depth < plain.depth


def test_a_matrix_whose_wires_are_all_in_one_orbit():
    matrix = rs.BitMatrix([0b1110, 0b1101, 0b1011, 0b0111])
    options = {"allow_permutation": True, "metric": "size", "options": {"work": 48_000}}
    assert rs.synthesize(matrix, method="size-search", **options).size == 6
    assert by_descents(matrix, True, 48_000).size == 6


def test_a_matrix_whose_folds_go_round_in_circles():
    matrix = rs.BitMatrix([91, 167, 94, 173, 181, 122, 229, 218])
    result = rs.synthesize(matrix, method="size-search", metric="size", options={"work": 2_000})
    assert result.size < (plain := rs.synthesize(matrix, method="pmh").size)
    assert by_descents(matrix, False, 2_000).size < plain


@pytest.mark.parametrize("rows", [[2, 1, 8, 4], [1, 2, 4, 8], [2, 4, 8, 1]])
@pytest.mark.parametrize("permute", [False, True])
def test_the_search_takes_a_permutation(rows, permute):
    options = {"allow_permutation": permute, "metric": "size", "options": {"work": 48_000}}
    result = rs.synthesize(rs.BitMatrix(rows), method="size-search", seed=405, **options)
    assert result.size <= (0 if permute else 9)
    assert by_descents(rs.BitMatrix(rows), permute, 48_000, 405).size <= (0 if permute else 9)
