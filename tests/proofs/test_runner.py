"""The runner of proofs fails when it should."""

import pytest
import z3

from proofs import claim
from proofs.__main__ import run
from proofs.claim import Claim, Theorem, prove, require


def holds():
    prove(z3.Int("x") + 1 > z3.Int("x"))


def is_false():
    require(False, "a counterexample")


def is_undecided():
    x, y, z = z3.Ints("x y z")
    prove(x * x * x + y * y * y != z * z * z, x > 0, y > 0)


@pytest.mark.parametrize(
    ("proof", "control", "words"),
    [
        (holds, is_false, "1 passed, 0 failed"),
        (is_false, is_false, "refuted: a counterexample"),
        (holds, holds, "control was not refuted"),
        (is_undecided, is_false, "the proof is undecided"),
        (holds, is_undecided, "control is undecided"),
        (holds, lambda: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_only_a_proof_with_a_refuted_control_passes(capsys, monkeypatch, proof, control, words):
    monkeypatch.setattr(claim, "_MOST_SOLVER_WORK", 1000)
    status = run([Claim("a claim", "all n", proof, control)])
    assert words in capsys.readouterr().out and status == ("passed" not in words)


@pytest.mark.parametrize(
    ("proof", "left_out", "verdict"),
    [(holds, 0, "\n  holds\n"), (is_false, 0, "NOT PROVEN"), (holds, 1, "not checked in full")],
)
def test_a_theorem_holds_only_if_all_its_lemmas_do(capsys, proof, left_out, verdict):
    lemmas = (Claim("first", "all n", proof, is_false), Claim("second", "bounded", holds, is_false))
    run(lemmas[: 2 - left_out], [Theorem("a theorem", "to n = 5", lemmas, ("a fact",))])
    printed = capsys.readouterr().out
    assert all(words in printed for words in (verdict, "reach: to n = 5", "assumes: a fact"))


def test_a_premise_that_no_earlier_lemma_gives_fails_the_theorem(capsys):
    premise = Claim("the premise", "whole", holds, is_false)
    user = Claim("its user", "whole", holds, is_false, uses=(premise,))
    assert run([premise, user], [Theorem("a theorem", "all n", (premise, user), ())]) == 0
    assert run([user], [Theorem("a theorem", "all n", (user,), ())]) == 1
    assert "no earlier lemma gives the premise 'the premise'" in capsys.readouterr().out
