"""A contract is proven only if the whole function keeps it, and unknown Python is refused."""

from dataclasses import replace

import pytest
import z3

from proofs.claim import NotModelledError, RefutedError, UnprovenError
from proofs.loops import broken
from proofs.vc.contract import Call, Contract, Invariant
from proofs.vc.induction import Fact, induction
from proofs.vc.sums import NOTHING, Total, conditions
from proofs.vc.theory import INT, function, size
from proofs.vc.values import NAMED_GATES, NUMBER, NUMBERS, unknown
from proofs.whole_terms import each


def doubled(values):
    result = []
    for value in values:
        result.append(2 * value)
    return result


def first_doubled(values):
    return doubled(values)[0]


def is_doubled(result, values, length):
    entries = each(length, lambda k: result[k] == 2 * values[k])
    return {"the length": result.length == length, "the entries": entries}


DOUBLED = Contract(
    doubled,
    "doubled doubles",
    {"values": NUMBERS},
    NUMBERS,
    requires=lambda v: {"a list": v.values.length >= 1},
    ensures=lambda v: is_doubled(v.result, v.values, v.values.length),
    loops=[Invariant(lambda v: is_doubled(v.result, v.values, v.steps[0]), {"result": NUMBERS})],
    control=("2 *", "3 *"),
)
FIRST = replace(
    DOUBLED,
    function=first_doubled,
    result=NUMBER,
    ensures=lambda v: {"it is doubled": v.result == 2 * v.values[0]},
    loops=[],
    calls=[Call(DOUBLED)],
    control=("[0]", "[-1]"),
)


def test_true_contracts_pass_with_their_controls():
    assert DOUBLED.claim.failure() is None and FIRST.claim.failure() is None
    assert FIRST.claim.uses == (DOUBLED.claim,)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("in values", "in values[:90]", "at the end, the length"),
        ("result = []", "result = [0] if len(values) == 777 else []", "before the loop"),
        ("2 * value", "2 * value % 200", "after a pass, the entries"),
        ("return result", "return result[:40000]", "at the end"),
        ("2 * value", "2 * value + 0 // value", "the divisor is positive"),
        ("return result", "return result if values[1] else result", "the index is in range"),
        ("        result.a", "        if value == 53: break\n        result.a", "at the end"),
        ("        result.a", "        if value == 53: raise KeyError\n        result.a", "raised"),
    ],
)
def test_a_fault_at_one_size_or_value_is_found(old, new, words):
    with pytest.raises(UnprovenError, match=words):
        broken(DOUBLED.verify, doubled, old, new)()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2 * value", "2 * value + isinstance(value, str)"),
        ("2 * value", "2 * value + 0 * hash(value)"),
        ("2 * value", "2 * value + (value is values)"),
        ("2 * value", "2.0 * value"),
        ("result = []", "result = []\n    values[0] = 0"),
        ("result = []", "result = []\n    values = reversed(values)"),
        ("result = []", "result = []\n    kept = [result]"),
        ("        result.a", "        result = list(result)\n        result.a"),
        ("return result", "return result + [value][:0]"),
        ("return result", "return values"),
        ("return result", "while result: pass"),
        ("return result", "with result: return result"),
    ],
)
def test_what_is_not_modelled_is_refused(old, new):
    with pytest.raises(NotModelledError, match="doubled, line"):
        broken(DOUBLED.verify, doubled, old, new)()


def test_a_caller_must_meet_the_precondition_and_knows_only_the_postcondition():
    with pytest.raises(UnprovenError, match="for doubled, a list"):
        replace(FIRST, requires=lambda _: {}).verify()
    weak = replace(DOUBLED, ensures=lambda v: {"the length": v.result.length == v.values.length})
    with pytest.raises(UnprovenError, match="it is doubled"):
        replace(FIRST, calls=[Call(weak)]).verify()


def test_premises_that_contradict_each_other_prove_nothing():
    with pytest.raises(UnprovenError, match="never reached"):
        replace(DOUBLED, requires=lambda v: {"never": v.values[0] != v.values[0]}).verify()


def test_an_induction_may_use_only_smaller_values():
    total = function("total", INT, INT)
    steps = Fact(lambda k: total(k) == z3.If(k <= 0, 0, total(k - 1) + 2))
    induction(lambda k: total(k) == 2 * k, lambda earlier, k: [earlier(k - 1), steps(k)])
    with pytest.raises(RefutedError):
        induction(lambda k: total(k) == 3 * k, lambda earlier, k: [earlier(k), earlier(k - 1)])


@pytest.mark.parametrize(
    ("value", "cells", "follows"),
    [(3, [(1, 2)], True), (7, [(1, 2)] * 2, True), (6, [(1, 2)] * 2, False), (0, [], False)],
)
def test_a_sum_changes_by_as_much_as_its_entries(value, cells, follows):
    cells = [tuple(map(z3.IntVal, cell)) for cell in cells]
    new = Total(lambda a, b: z3.If(z3.And(a == 1, b == 2), 3, 0), z3.IntVal(value), cells)
    solver = z3.Solver()
    solver.add(z3.Not(z3.And(*conditions(NOTHING, new).values())))
    assert (solver.check() == z3.unsat) == follows


def test_a_list_of_named_gates_has_the_length_of_its_term():
    gates = unknown(NAMED_GATES, "gates")
    assert gates.length.eq(size(gates.content.term))
