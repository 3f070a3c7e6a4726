"""The runner finds the links between lemmas, tries both ends, and prints what is assumed."""

import pytest
import z3

from proofs.__main__ import run
from proofs.claim import Claim, Theorem, prove, require
from proofs.links import Statement, joining

f = z3.Function("f", z3.IntSort(), z3.IntSort())
a = z3.Int("a")
POSITIVE = Statement("f is positive", lambda a: f(a) > 0)
SUM = Statement("a sum of two values is above 1", lambda a: f(a) + f(a + 1) > 1)


def claim(proof):
    return Claim("a lemma", "all n", proof, lambda: require(False, "a counterexample"))


GIVER = claim(lambda: prove(POSITIVE.conclusion(), f(a) == a * a + 1))
USER = joining("its user", lambda: SUM.follows_from(POSITIVE(a), POSITIVE(a + 1)))


def printed(capsys, *lemmas):
    status = run(lemmas, [Theorem("a theorem", "all n", lemmas, ())])
    return status, capsys.readouterr().out


def test_a_conclusion_that_a_later_lemma_uses_is_a_link(capsys):
    status, text = printed(capsys, GIVER, USER)
    assert status == 0 and "link: f is positive" in text and "concludes: a sum" in text
    assert "assumes" not in text


def test_a_premise_that_nothing_concludes_is_assumed(capsys):
    status, text = printed(capsys, USER)
    assert status == 0 and "assumes: f is positive" in text


def test_the_same_words_are_no_link(capsys):
    weaker = Statement(POSITIVE.words, lambda a: f(a) >= 0)
    giver = claim(lambda: prove(weaker.conclusion(), f(a) == a * a))
    assert "assumes: f is positive" in printed(capsys, giver, USER)[1]


@pytest.mark.parametrize(
    ("lemmas", "words"),
    [
        ((USER, GIVER), "no earlier lemma gives the premise 'f is positive'"),
        ((joining("a circle", lambda: POSITIVE.follows_from(POSITIVE())),), "no earlier lemma"),
        ((claim(POSITIVE.conclusion),), "also passes with `false` for the conclusion that f is"),
        ((claim(lambda: prove(POSITIVE.conclusion(), a < a)),), "also passes with `false`"),
        ((claim(lambda: prove(a < a + 1, POSITIVE.premise())),), "also passes without the premise"),
        ((GIVER, joining("too few", lambda: SUM.follows_from(POSITIVE(a)))), "refuted"),
    ],
)
def test_a_faulty_link_fails_the_theorem(capsys, lemmas, words):
    status, text = printed(capsys, *lemmas)
    assert status == 1 and words in text and "NOT PROVEN" in text
