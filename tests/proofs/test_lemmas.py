"""A lemma rests only on what is proven before it, and a contract only on lemmas that it lists."""

from dataclasses import replace
from itertools import count

import pytest
import z3

from proofs.block_shapes import COUNT
from proofs.claim import NotModelledError, UnprovenError
from proofs.vc.contract import Contract, Invariant
from proofs.vc.lemmas import Lemmas, given, law
from proofs.vc.theory import INT, function
from proofs.vc.values import NUMBER, NUMBERS

total = function("total", INT, INT)
adds_two = law(lambda k: total(k) == z3.If(k <= 0, 0, total(k - 1) + 2))


def doubling(factor, back):
    group = Lemmas("doubling", [])

    @group.add
    def doubles(k):
        yield given(k >= 0).then(total(k) == factor * k)
        yield [doubles(k - back), adds_two(k)]

    group.close(doubles, 0)
    return group, doubles


def test_an_induction_passes_with_its_control():
    assert doubling(2, 1)[0].claim.failure() is None


@pytest.mark.parametrize("back", [1, 0, -1])
def test_a_false_lemma_cannot_lean_on_itself(back):
    assert doubling(3, back)[0].claim.failure().startswith("not proven: doubles")


def test_two_lemmas_cannot_lean_on_each_other():
    group = Lemmas("a circle", [])

    @group.add
    def first(k):
        yield given().then(k > 0)
        yield second(k)

    @group.add
    def second(k):
        yield given().then(k > 0)
        yield first(k)

    with pytest.raises(NotModelledError, match="not yet proven"):
        group.prove()


@pytest.mark.parametrize("is_listed", [True, False])
def test_lemmas_use_only_those_that_they_list(is_listed):
    earlier, doubles = doubling(2, 1)
    group = Lemmas("its user", [], *[earlier] * is_listed)

    @group.add
    def rises(k):
        yield given(k >= 1).then(total(k) > k)
        yield doubles(k)

    claim = group.close(rises, 0)
    assert claim.uses == (earlier.claim,) * is_listed
    assert claim.failure() is None if is_listed else "not listed" in claim.failure()


def test_a_lemma_whose_premises_contradict_each_other_fails():
    group = Lemmas("nothing", [])

    @group.add
    def never(k):
        yield given(k > 0, k < 0).then(k == 5)

    with pytest.raises(UnprovenError, match="contradict"):
        group.prove()


def twice(k):
    if k < 0:
        return 0
    return 2 * k


def test_a_contract_lists_its_lemmas_and_reaches_each_statement():
    group, doubles = doubling(2, 1)
    contract = Contract(
        twice,
        "twice doubles",
        {"k": NUMBER},
        NUMBER,
        requires=lambda v: {"k is natural": v.k >= 0},
        laws=lambda v: [doubles(v.k)],
        lemmas=group.claims,
        ensures=lambda v: {"it is the total": v.result == total(v.k)},
        control=("2 *", "3 *"),
        unreached=["return 0"],
    )
    contract.verify()
    with pytest.raises(NotModelledError, match="not listed"):
        replace(contract, lemmas=()).verify()
    with pytest.raises(UnprovenError, match="`return 0` is never reached"):
        replace(contract, unreached=[]).verify()


def waited(k):
    for step in count():
        if step >= k:
            break
    return step


def test_an_endless_loop_needs_a_measure():
    loop = Invariant(lambda v: {"not past": v.steps[0] <= v.k}, {}, lambda v: v.k - v.steps[0])
    contract = Contract(
        waited,
        "waited ends",
        {"k": NUMBER},
        NUMBER,
        requires=lambda v: {"k is natural": v.k >= 0},
        ensures=lambda v: {"it has waited": v.result == v.k},
        loops=[loop],
        calls=[COUNT],
        control=(">= k", "> k"),
    )
    assert contract.claim.failure() is None
    with pytest.raises(NotModelledError, match="measure"):
        replace(contract, loops=[loop._replace(decreases=None)]).verify()


def summary(values):
    return max(values, default=0) + any(value < 0 for value in values) + (len(set(values)) > 1)


@pytest.mark.parametrize(
    "edit",
    [
        ("max(values", "max(values[:9]"),
        ("in values", "in values[:9]"),
        ("set(values", "set(values[:9]"),
    ],
)
def test_max_any_and_set_see_the_whole_list(edit):
    contract = Contract(
        summary,
        "summary sees a late entry",
        {"values": NUMBERS},
        NUMBER,
        requires=lambda v: {
            "late entries": z3.And(v.values.length > 20, v.values[19] == 7, v.values[20] == -1)
        },
        hints=lambda v: [found.at(k) for found in v.aggregates for k in (19, 20)],
        ensures=lambda v: {"each has seen them": v.result >= 9},
        control=edit,
    )
    assert contract.claim.failure() is None
