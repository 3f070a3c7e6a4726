"""A condition depends on every bit of its register, at a cost that the width does not multiply."""

import random
import sys
from itertools import combinations

import pytest

from refsynth import UndecidedError
from refsynth.check import CheckError
from refsynth.check.blocks import check_replacements
from refsynth.check.program_audit import check_equivalent
from refsynth.model.program import Register
from tests.check.helpers import operations, program


def accepts(check, *arguments, **keywords):
    try:
        check(*arguments, **keywords)
    except (CheckError, UndecidedError):
        return False
    return True


def verdicts(n, new, old):
    blocks = [([op], [op]) for op in operations(new)]
    return {
        accepts(check_equivalent, program(n, new), program(n, old), simulate=False),
        accepts(check_replacements, blocks, operations(old)),
    }


@pytest.mark.parametrize("bit", [9, 10, 11, 500, 998, 999, 1000])
def test_a_measurement_cannot_pass_a_condition_on_its_bit(bit):
    test, measure = "if 10:1000=0 x 0", f"measure 1 -> {bit}"
    assert verdicts(2, f"{test}; {measure}", f"{measure}; {test}") == {not 10 <= bit < 1000}


def test_a_reordering_passes_just_if_each_bit_keeps_its_order():
    rng, seen = random.Random(1), set()
    for _ in range(400):
        steps = []
        for qubit in range(5):
            start, stop = sorted(rng.sample(range(9), 2))
            bit = rng.randrange(8)
            test, measure, span = (
                f"if {start}:{stop}=1",
                f"measure {qubit} -> {bit}",
                range(start, stop),
            )
            kinds = (
                (measure, {bit}),
                (f"{test} x {qubit}", {*span}),
                (f"{test} {measure}", {bit, *span}),
            )
            steps.append(rng.choices(kinds, (4, 3, 1))[0])
        first = rng.randrange(3)
        order = [*range(first), *rng.sample(range(first, first + 3), 3), *range(first + 3, 5)]
        kept = all(a < b or not steps[a][1] & steps[b][1] for a, b in combinations(order, 2))
        new, old = ("; ".join(steps[k][0] for k in each) for each in (order, range(5)))
        assert verdicts(5, new, old) == {kept}, (new, old)
        seen.add(kept)
    assert seen == {True, False}


def lines_run(n):
    """To check n conditions on n bits, which are measured in between, in registers that moved."""
    text = "; ".join(f"measure 1 -> {{{k}}}; if {{0}}:{{{n}}}={k} x 0" for k in range(n))
    wide, other = Register("c", n), Register("d", 1)
    new = program(
        2, "h 0; h 0; " + text.format(*range(1, n + 2)), classical_registers=(other, wide)
    )
    old = program(2, text.format(*range(n + 1)), classical_registers=(wide, other))
    count, tracer = 0, sys.gettrace()

    def counted(*_):
        nonlocal count
        count += 1
        return counted

    sys.settrace(counted)
    try:
        check_equivalent(new, old, simulate=False)
        check_replacements([(old.operations, old.operations)], old.operations)
    finally:
        sys.settrace(tracer)
    return count


def test_the_work_grows_as_the_number_of_conditions():
    lines_run(2)  # The first call fills caches.
    assert lines_run(400) < 4.2 * lines_run(100)
