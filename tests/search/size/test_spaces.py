"""The parts of the descents: their scores, and the structure that they find in the bits."""

import random

import numpy as np
import pytest

import refsynth as rs
from refsynth.gf2.arrays import generator_for
from refsynth.model.target import operator_of
from refsynth.search.in_place import in_place
from refsynth.search.size.descent import Descent
from refsynth.search.size.elimination import CliffordElimination, MatrixElimination
from refsynth.search.size.spaces import BARRED, CliffordSpace, CostShape, MatrixSpace
from refsynth.search.size.strategies import Strategies
from refsynth.search.size.sweeps import boxes
from refsynth.search.size.symmetries import folded, free_groups
from refsynth.search.size.words import find_words


def over_gf16(entry, words=4):
    """The bit matrix with `entry(i, j)` of GF(2)[x] / (x^4 + x + 1) in block (i, j)."""
    columns = []
    for j in range(words):
        values = [entry(i, j) for i in range(words)]
        for _ in range(4):
            columns.append(sum(value << 4 * i for i, value in enumerate(values)))
            values = [value << 1 ^ 19 * (value >> 3) for value in values]
    return rs.BitMatrix(columns).transpose()


CIRCULANT = over_gf16(lambda i, j: (2, 3, 1, 1)[(j - i) % 4])
HADAMARD = over_gf16(lambda i, j: (1, 2, 8, 10)[i ^ j])


def shuffled(matrix, seed):
    wires, draw = range(matrix.num_qubits), random.Random(seed).sample
    return matrix.submatrix(draw(wires, len(wires)), draw(wires, len(wires)))


def true_and_scored_changes(space, target):
    state = space.start(target)[None]
    scored = space.changes(state)[0]
    moves = np.flatnonzero(scored < BARRED / 2)
    children = np.repeat(state, len(moves), axis=0)
    space.apply(children, moves)
    return space.measure(children)[0] - space.measure(state)[0], scored[moves]


@pytest.mark.parametrize("shape", [CostShape(), CostShape(0, 2, 1, 3), CostShape(64, 1, 12, 1)])
def test_every_move_is_scored_exactly(shape):
    for space, target, moves in (
        (MatrixSpace(7, shape), rs.random_invertible(7, 1), 2 * 7 * 6),
        (CliffordSpace(5, shape), rs.random_clifford(5, 1), 2 * 9 * 10),
    ):
        true, scored = true_and_scored_changes(space, target)
        assert len(true) == moves
        assert (true == scored).all()


def test_elimination_overrates_no_move_and_offers_a_gain():
    for space, target in (
        (MatrixElimination(20), rs.random_invertible(20, 1)),
        (CliffordElimination(6), rs.random_clifford(6, 1)),
    ):
        true, scored = true_and_scored_changes(space, target)
        assert (true <= scored).all()
        assert scored.min() < 0


def test_boxes_are_the_known_cosets():
    assert np.bincount(boxes(True).sizes).tolist() == [1, 2, 2, 1]
    assert np.bincount(boxes(False).sizes).tolist() == [1, 9, 9, 1]


@pytest.mark.parametrize(("matrix", "orders"), [(CIRCULANT, [2, 4]), (HADAMARD, [2, 2, 2, 4])])
def test_symmetries_are_found_in_any_order_of_the_wires(matrix, orders):
    matrix = shuffled(matrix, 1)
    groups = free_groups(matrix)
    assert sorted(map(len, groups)) == orders
    for group in groups:
        assert all(matrix.submatrix(*element.tolist()) == matrix for element in group)
    before, middle, after = folded(matrix, (pair := min(groups, key=len))[1])
    assert after.matrix() @ middle @ before.matrix() == matrix
    firsts = pair[1] > pair[0]
    corner = np.flatnonzero(~firsts[0]).tolist(), np.flatnonzero(firsts[1]).tolist()
    assert not any(middle.submatrix(*corner).rows)


def test_words_are_found_side_by_side_and_interleaved():
    assert find_words(HADAMARD)[0].wires[1] == [4, 5, 6, 7]
    sliced = HADAMARD.restricted([4 * word + bit for bit in range(4) for word in range(4)])
    words = find_words(sliced)[0]
    assert words.wires[1] == [1, 5, 9, 13]
    assert np.count_nonzero(words.ring.inverses) == 15


def test_a_random_matrix_has_no_structure():
    matrix = rs.random_invertible(16, 1)
    assert (free_groups(matrix), find_words(matrix)) == ([], [])


@pytest.mark.parametrize("matrix", [CIRCULANT, HADAMARD, shuffled(HADAMARD, 2)])
def test_every_kind_of_strategy_gives_the_matrix(matrix):
    choices = Strategies(matrix, False, True, generator := generator_for(0))
    strategies = choices.openings()
    assert any(r.group is not None for r in strategies) and any(
        r.form.before.size for r in strategies
    )
    for strategy in strategies:
        assert operator_of(choices.follow(strategy, Descent(100, 9, 300, generator))) == matrix


def test_a_descent_keeps_to_its_gates():
    with pytest.raises(rs.NotConvergedError):
        Descent(0, 0, 20, generator_for(0)).of_matrix(rs.random_invertible(16, 1), CostShape(), 16)


def test_outputs_come_home_for_under_two_gates_a_wire():
    descent = Descent(0, 0, 999, generator_for(0))
    for circuit in (
        descent.of_matrix(rs.random_invertible(20, 1), CostShape(), 16),
        descent.of_clifford(rs.random_clifford(20, 1), CostShape(2, 2), 8),
    ):
        home = in_place(circuit)
        assert circuit.output_permutation and not home.output_permutation
        assert operator_of(home) == operator_of(circuit)
        assert home.size < circuit.size + 2 * 20
