"""The symbolic runner follows every path, and agrees with Python on each."""

from itertools import product

import pytest
import z3

from proofs.claim import NotModelledError, RefutedError
from proofs.loops import Loop, broken, with_names
from proofs.symbolic import Number, as_row, given, numbers, on_every_path, rows, term

x, y = z3.Ints("x y")


def test_every_order_is_a_path():
    orders = set()

    def run():
        values = numbers("value")[0:3]
        least, middle, most = ordered = sorted(values)
        orders.add(tuple(list(map(id, values)).index(id(value)) for value in ordered))
        return z3.And(least.term <= middle.term, middle.term <= most.term)

    on_every_path(run)
    assert len(orders) == 6


def test_one_bad_path_refutes_and_so_does_one_that_raises():
    with pytest.raises(RefutedError):
        on_every_path(lambda: z3.BoolVal(not (Number(x) > 5 and Number(y) == 77)))
    with pytest.raises(RefutedError):
        on_every_path(lambda: z3.BoolVal([True][Number(x) > 5]))
    on_every_path(lambda: z3.BoolVal([True][Number(x) > 5]), x < 0)


@pytest.mark.parametrize(
    "formula",
    [
        lambda a, b, row: (a - b) % 3 + (2 - a) // 2 * b,
        lambda a, b, row: (row ^ 1 << a) >> b & 1,
        lambda a, b, row: (row | 1 << a).bit_length() + bool(row & 1 << b),
        lambda a, b, row: [5, 6, 7, 8][a] + max(a, b) + (a != b) + (a ^ b),
    ],
)
def test_symbols_calculate_as_ints_do(formula):
    for a, b, row in product((0, 3), (0, 2), (0, 6)):

        def run(a=a, b=b, row=row):
            given(x == a, y == b)
            return term(formula(Number(x), Number(y), as_row(row))) == formula(a, b, row)

        on_every_path(run)


def test_a_branch_on_one_value_of_a_row_is_a_path():
    answers = set()

    def run():
        answers.add((rows("row")[0] == 0b110101, rows("row")[1] != 0))
        return z3.BoolVal(True)

    on_every_path(run)
    assert len(answers) == 4


@pytest.mark.parametrize(
    "use",
    [
        lambda number, row, cells: row < 5,
        lambda number, row, cells: row in {5},
        lambda number, row, cells: {1: 2}.get(number),
        lambda number, row, cells: [1, 2][row],
        lambda number, row, cells: number == 1.5,
        lambda number, row, cells: row ^ -1,
        lambda number, row, cells: isinstance(number, int),
        lambda number, row, cells: type(row) is int,
        lambda number, row, cells: not cells,
        lambda number, row, cells: cells == [],
        lambda number, row, cells: len(cells),
        lambda number, row, cells: 3 in cells,
        lambda number, row, cells: list(cells),
        lambda number, row, cells: cells[-1],
        lambda number, row, cells: cells[0:4:2],
    ],
)
def test_what_is_not_modelled_is_an_error(use):
    with pytest.raises(NotModelledError):
        on_every_path(lambda: with_names(use)(Number(x), rows("row")[0], numbers("cell")))


def countdown(number):
    total = 0
    while number:
        if number == 7:
            break
        total, number = total + number, number - 1
    twice = 2 * total
    return twice


def test_a_loop_is_cut_into_its_base_step_and_end():
    loop = Loop(countdown, 0)
    assert loop.before()["total"] == 0 and loop.after(total=4)["twice"] == 8
    steps = [loop.step(total=1, number=number) for number in (0, 3, 7)]
    assert [(step["total"], step["left"]) for step in steps] == [(1, True), (4, False), (1, True)]


def test_a_control_whose_text_is_gone_is_an_error():
    with pytest.raises(LookupError, match="has no"):
        broken(lambda: None, countdown, "no such text", "")()
