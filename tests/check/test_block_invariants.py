"""Invariants 3 and 4, the block forms, and the replay of block traces."""

import itertools
import random

import pytest

import refsynth as rs
from refsynth.check import CheckError, replay_trace
from refsynth.check.block_invariants import (
    check_block_diagonal,
    check_block_northwest,
    check_box,
    check_invariant_3,
    check_invariant_4,
)
from refsynth.gf2 import BitMatrix, random_invertible

# Figure 7 of de Brugière and Martiel (2023), left and right.
NORTHWEST = ["011110", "101101", "111000", "010100", "110000", "010000"]
EXCHANGED = ["011110", "101101", "110000", "010000", "001000", "000100"]


def witness(check, rows, *arguments):
    with pytest.raises(CheckError) as caught:
        check(BitMatrix.from_rows(rows), *arguments)
    found = caught.value.witness
    return found.invariant, found.row, found.column


def changed(rows, index, row):
    return [row if place == index else old for place, old in enumerate(rows)]


def test_figure_7_and_its_faults():
    labels = [4, 5, 0, 1, 2, 3]
    check_block_northwest(BitMatrix.from_rows(NORTHWEST), 2)
    check_invariant_4(BitMatrix.from_rows(NORTHWEST), [4, 5, 2, 3, 0, 1], 2)
    check_invariant_4(BitMatrix.from_rows(EXCHANGED), labels, [2, 2, 2])
    assert witness(check_block_northwest, EXCHANGED, 2) == ("block-northwest form", 2, 2)
    below = changed(EXCHANGED, 5, "010100")
    assert witness(check_invariant_3, below, labels, 2) == ("invariant 3", 5, 1)
    beyond = changed(EXCHANGED, 2, "110100")
    check_invariant_3(BitMatrix.from_rows(beyond), labels, 2)
    assert witness(check_invariant_4, beyond, labels, 2) == ("invariant 4", 2, 3)
    singular = changed(EXCHANGED, 3, "110000")
    assert witness(check_invariant_3, singular, labels, 2)[:2] == ("invariant 3", 3)


def test_block_diagonal_form_with_a_short_block():
    check_block_diagonal(BitMatrix.from_rows(["010", "110", "001"]), 2)
    assert witness(check_block_diagonal, ["010", "110", "101"], 2)[1:] == (2, 0)
    assert witness(check_block_diagonal, ["110", "110", "001"], 2)[1] == 1


def test_invariant_4_among_interleaved_labels():
    check_invariant_4(BitMatrix.from_rows(["100", "011", "010"]), [0, 2, 1], [2, 1])
    assert witness(check_invariant_4, ["001", "111", "010"], [0, 2, 1], [2, 1])[1:] == (1, 1)


def holds(check, *arguments):
    try:
        check(*arguments)
    except CheckError:
        return False
    return True


def test_the_checkers_say_what_the_paper_says_of_every_small_matrix():
    top, bottom = [0, 1], [2, 3]
    for rows in itertools.islice(itertools.product(range(16), repeat=4), 0, None, 7):
        matrix = BitMatrix(rows)
        for first, second in ((top, bottom), (bottom, top)):
            third = matrix.submatrix(bottom, first).rank() == 0 and matrix.is_invertible()
            fourth = third and (first > second or matrix.submatrix(top, second).rank() == 0)
            assert holds(check_invariant_3, matrix, first + second, 2) == third
            assert holds(check_invariant_4, matrix, first + second, 2) == fourth


@pytest.mark.parametrize("blocks", [0, -1, True, 1.5, "2", [1, 1], [4, 0], [2, 3], None])
def test_blocks_that_do_not_fit_are_bad_input(blocks):
    with pytest.raises(rs.InputError):
        check_block_diagonal(BitMatrix.identity(4), blocks)


@pytest.mark.parametrize(
    ("gates", "depth", "name"),
    [([(0, 2)], 1, "connectivity"), ([(0, 1)], 0, "depth"), ([], 1, "problem 1")],
)
def test_a_wrong_box(gates, depth, name):
    check_box(1, 1, [(0, 1)], [1, 1], [(0, 1)], 1)
    with pytest.raises(CheckError, match=name):
        check_box(1, 1, [(0, 1)], [1, 1], gates, depth)


@pytest.fixture(scope="module")
def trace():
    found = rs.synthesize(random_invertible(14, 5), "ladder:4", "blocks", "fast", trace=True).trace
    assert len(found.stages) == 4
    return found


def with_stage(trace, index, stage, boxes):
    return trace._replace(
        stages=(*trace.stages[:index], (stage, boxes), *trace.stages[index + 1 :])
    )


@pytest.mark.parametrize("index", range(4))
def test_every_kind_of_damage_to_a_trace_is_a_failed_check(trace, index):
    stage, boxes = trace.stages[index]
    box = boxes[0]
    stages = [
        stage._replace(blocks=blocks) for blocks in ((), (4, 4), (0, 4, 4, 4), (-4, 16), (10**30,))
    ]
    damaged = [
        box._replace(gates=box.gates[1:]),
        box._replace(gates=(*box.gates, (0, 99))),
        box._replace(rows=(box.rows[0] ^ 1, *box.rows[1:])),
        box._replace(wires=box.wires[::-1]),
        box._replace(wires=(), gates=(), rows=(), labels=()),
    ]
    if index:
        stages += [stage._replace(labels=()), stage._replace(blocks=(2,) * 6)]
        damaged += [box._replace(labels=()), box._replace(labels=(99, *box.labels[1:]))]
    if index in (1, 2):
        damaged.append(box._replace(labels=box.labels[::-1]))
    cases = [(each, boxes) for each in stages] + [(stage, (each, *boxes[1:])) for each in damaged]
    for case in (*cases, (stage, boxes[:-1])):
        with pytest.raises(CheckError):
            replay_trace(with_stage(trace, index, *case))


def test_a_box_that_is_true_to_its_gates_but_breaks_the_invariant(trace):
    stage, boxes = trace.stages[2]
    box = boxes[1]
    rows = (*box.rows[:-1], box.rows[-1] ^ box.rows[0])
    wrong = box._replace(gates=(*box.gates, (box.wires[0], box.wires[-1])), rows=rows)
    with pytest.raises(CheckError, match=r"invariant 4 fails after box 1 \(wires") as caught:
        replay_trace(with_stage(trace, 2, stage, (boxes[0], wrong, *boxes[2:])))
    assert caught.value.witness.row == box.wires[-1]


def test_random_stages_never_crash_the_replay(trace):
    rng, verdicts = random.Random(0), set()
    for _ in range(200):
        index = rng.randrange(4)
        stage, boxes = trace.stages[index]
        blocks = tuple(rng.randint(-1, 6) for _ in range(rng.randint(0, 5)))
        name = rng.choice([*rs.check.replay.STAGE_RULES])
        stage = stage._replace(name=name, blocks=rng.choice([blocks, stage.blocks]))
        verdicts.add(holds(replay_trace, with_stage(trace, index, stage, boxes)))
    assert verdicts == {False, True}
