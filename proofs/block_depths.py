"""The layers that rounds of boxes take: the guarantee of `blocks` as a term, and its arithmetic."""

from typing import Any

from z3 import And, If, Implies

from proofs.block_boxes import worst_depth
from proofs.block_rounds import rounds
from proofs.vc.algebra import item, length
from proofs.vc.lemmas import Lemmas, Steps, defined, given, law
from proofs.vc.theory import INT, LIST, Term, below, function, most

LEMMAS = Lemmas("The depth bound pays for each round at the worst box of its pairs", [])

deepest = function("deepest_box", LIST, INT, INT)
"""The greatest `worst_depth` among the even or the odd places of a list of boxes, or 0."""
paid = function("paid", INT, INT, INT, INT)
"""The layers of so many rounds, given those of an even and of an odd round."""


@defined
def are_within(boxes: Term, parity: Term, d: Term) -> Any:
    def is_within(b: Term) -> Term:
        is_meant = And(below(length(boxes), b), b % 2 == parity)
        return And(d >= 0, Implies(is_meant, worst_depth(item(boxes, b)) <= d))

    return is_within


@law
def is_deepest(boxes: Term, parity: Term, d: Term) -> Term:
    least = deepest(boxes, parity)
    is_least = Implies(are_within(boxes, parity, d), least <= d)
    return And(least >= 0, are_within(boxes, parity, least), is_least)


@law
def pays(even: Term, odd: Term, t: Term) -> Term:
    more = paid(even, odd, t + 1) == paid(even, odd, t) + If(t % 2 == 0, even, odd)
    return And(paid(even, odd, 0) == 0, Implies(t >= 0, more))


def layers(boxes: Term, t: Term) -> Term:
    """The layers of the first t rounds."""
    return paid(deepest(boxes, 0), deepest(boxes, 1), t)


def slowest(boxes: Term) -> Term:
    return most(deepest(boxes, 0), deepest(boxes, 1))


def network(sizes: Term, boxes: Term) -> Term:
    return layers(boxes, rounds(sizes))


@LEMMAS.add
def pays_more(t: Term, u: Term, even: Term, odd: Term, a: Term, b: Term) -> Steps:
    yield given(below(t + 1, u), below(a + 1, even), below(b + 1, odd)).then(
        And(paid(even, odd, u) >= 0, paid(even, odd, u) <= paid(a, b, t))
    )
    yield [pays_more(t - 1, k, even, odd, a, b) for k in (u, u - 1)]
    yield [pays(even, odd, u - 1), pays(a, b, t - 1)]


@LEMMAS.add
def _in_twos(k: Term, even: Term, odd: Term) -> Steps:
    yield given(k >= 0).then(paid(even, odd, 2 * k) == k * even + k * odd)
    yield [_in_twos(k - 1, even, odd), pays(even, odd, 2 * k - 2), pays(even, odd, 2 * k - 1)]


@LEMMAS.add
def closed_form(t: Term, even: Term, odd: Term) -> Steps:
    yield given(t >= 0).then(paid(even, odd, t) == (t + 1) / 2 * even + t / 2 * odd)
    yield [_in_twos(t / 2, even, odd), pays(even, odd, 2 * (t / 2))]
    yield Implies(t % 2 == 0, (t + 1) / 2 * even == t / 2 * even)
    yield Implies(t % 2 == 1, (t + 1) / 2 * even == t / 2 * even + even)


@LEMMAS.add
def flat_rate(t: Term, d: Term) -> Steps:
    yield given(t >= 0).then(paid(d, d, t) == t * d)
    yield [flat_rate(t - 1, d), pays(d, d, t - 1)]


LEMMAS.close(pays_more, 0)
