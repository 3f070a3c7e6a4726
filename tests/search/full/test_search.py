from itertools import permutations
from random import Random

import numpy as np
import pytest

import refsynth as rs
from refsynth.formats.target_file import read_target
from refsynth.gf2 import random_permutation
from refsynth.gf2.arrays import as_floats, generator_for
from refsynth.model.gate import apply_cnots, cnot_depth
from refsynth.search.full.beam import BlockProblem, MatrixProblem
from refsynth.search.full.column_sweep import zero_by_sweeping
from refsynth.search.full.divide import Division
from refsynth.search.full.portfolio import descend_by_layers, rewrite_a_window
from refsynth.search.in_place import fold_permutation
from refsynth.synth.full.dacsynth import synthesize_dacsynth, zero_greedily
from refsynth.synth.full.greedy import state_of
from refsynth.synth.full.permutation import restore_order


def random_block(height, width):
    generator = Random(height)
    return rs.BitMatrix([generator.getrandbits(width) for _ in range(height)], width)


def random_circuit(n, size, outputs=None):
    generator = Random(size)
    return rs.Circuit.from_cnots(n, [generator.sample(range(n), 2) for _ in range(size)], outputs)


def search(matrix, work, **arguments):
    return rs.synthesize(matrix, method="full-search", options={"work": work}, **arguments)


@pytest.mark.parametrize(
    ("problem", "start"),
    [
        (MatrixProblem(7, False), state_of(rs.random_invertible(7))),
        (MatrixProblem(7, True), state_of(rs.random_invertible(7))),
        (BlockProblem(3, 4), as_floats(random_block(3, 4))),
    ],
)
def test_predicted_changes_are_what_happens(problem, start):
    changes, before = problem.changes(start[None])[0], problem.costs(start[None])[0]
    gates = [(s, t) for s, t in permutations(range(7), 2) if changes[t, s] < 1 << 20]
    states = np.repeat(start[None], len(gates), axis=0)
    problem.apply(states, np.arange(len(gates)), *np.array(gates).T)
    assert len(gates) > 18
    assert (problem.costs(states) - before).tolist() == [changes[t, s] for s, t in gates]


@pytest.mark.parametrize("shape", [(1, 1), (3, 2), (33, 32), (70, 71), (128, 128)])
def test_a_sweep_zeroes_the_block(shape):
    block, (height, width) = random_block(*shape), shape
    gates = zero_by_sweeping(block, [wire % 3 for wire in range(height + width)])
    rows = [*rs.BitMatrix.identity(width).rows, *block.rows]
    apply_cnots(rows, gates)
    assert not any(rows[width:])
    if height == 128:
        assert cnot_depth(gates, 256) < 0.87 * cnot_depth(zero_greedily(block), 256)


@pytest.mark.parametrize(("n", "work", "share"), [(64, 8, 0.75), (256, 1, 0.65)])
def test_little_work_already_meets_the_targets(n, work, share):
    assert search(rs.random_invertible(n), work, allow_permutation=True).depth <= share * n


def test_outputs_in_place_cost_fewer_than_six_layers():
    matrix = rs.random_invertible(33)
    assert search(matrix, 8).depth <= search(matrix, 8, allow_permutation=True).depth + 4


def test_halving_in_place_where_no_diagonal_block_is_invertible():
    shift = rs.BitMatrix.from_permutation([*range(1, 31), 0])
    assert Division(31, True, 1, generator_for(0)).circuit(shift).matrix() == shift


def test_a_sparse_matrix_of_many_wires_keeps_its_depth():
    given = random_circuit(200, 300)
    circuit = descend_by_layers(given.matrix(), 100)
    rs.audit_circuit(circuit, given.matrix(), max_depth=given.depth + 2)
    assert descend_by_layers(rs.random_invertible(100), 80) is None


@pytest.mark.parametrize("in_place", [True, False])
def test_windows_keep_the_operator_and_lose_layers(in_place):
    matrix, generator = rs.random_invertible(10), generator_for(0)
    circuit = start = synthesize_dacsynth(matrix, not in_place)
    for _ in range(8):
        circuit = rewrite_a_window(circuit, in_place, generator)
        rs.audit_circuit(circuit, matrix)
    assert circuit.depth < start.depth
    assert not (in_place and circuit.output_permutation)


def test_folding_is_never_worse_than_permuting_last():
    saved = 0
    for size in range(0, 60, 3):
        circuit = random_circuit(9, size, random_permutation(9, size).as_permutation())
        folded, plain = fold_permutation(circuit), restore_order(circuit)
        assert (folded.matrix(), folded.output_permutation) == (plain.matrix(), None)
        assert folded.depth <= plain.depth
        saved += plain.depth - folded.depth
    assert saved >= 20


def test_the_same_seed_gives_the_same_circuit():
    matrix = rs.random_invertible(21)
    first, again, other = (search(matrix, 2, seed=seed).circuit for seed in (1, 1, 2))
    assert first == again != other


def test_ctrl_c_gives_the_best_so_far():
    class Impatient(rs.Observer):
        def progress(self, task, done, total):
            if done:
                raise KeyboardInterrupt

    result = search(rs.random_invertible(40), 800, observer=Impatient())
    assert result.interrupted
    assert result.depth <= result.guaranteed_depth


def test_aes_mix_columns_in_depth_10(corpus):
    matrix = read_target(corpus / "ciphers" / "AES.txt").target
    assert search(matrix, 32, allow_permutation=True).depth <= 10


def test_a_large_permutation_takes_six_layers():
    assert search(random_permutation(260), 1).depth <= 6
