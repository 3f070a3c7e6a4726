"""cvc5 confirms the queries, and Lean's verified checker accepts our refutations."""

import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
import z3

from proofs import second_solver
from proofs.__main__ import run
from proofs.claim import Claim, prove, require
from proofs.queries import smt_lib
from proofs.recheck import Recheck
from proofs.second_solver import cvc5_answer
from proofs.symbolic import Number, given, on_every_path
from refsynth.check.formula import formula_of
from refsynth.exact.budget import Budget
from refsynth.exact.search import Query, solution
from refsynth.gf2 import BitMatrix
from refsynth.model import Topology
from refsynth.model.problem import Problem

ROOT = Path(__file__).parents[2]
x = z3.Int("x")


def prunes_a_branch():
    given(x > 5)
    return z3.And(Number(x) > 3, x > 4)


def refuted():
    prove(x + 1 > x)
    require(False, "a counterexample")


CLAIM = Claim("A pruned claim", "all n", lambda: on_every_path(prunes_a_branch), refuted)


def test_the_queries_of_a_proof_are_written_and_not_those_of_its_control(tmp_path):
    assert run([CLAIM], second=Recheck(tmp_path / "queries", by_cvc5=False)) == 0
    files = sorted((tmp_path / "queries").iterdir())
    assert [file.stem for file in files] == [
        "00001-a-pruned-claim-simplification",
        "00002-a-pruned-claim-branch",
        "00003-a-pruned-claim-lemma",
    ]
    for file in files:
        (solver := z3.Solver()).from_string(file.read_text())
        assert solver.check() == z3.unsat


def test_cvc5_confirms_a_proof_and_fails_one_that_only_z3_accepts(capsys, monkeypatch):
    pytest.importorskip("cvc5")
    assert run([CLAIM], second=Recheck(None, by_cvc5=True)) == 0
    assert "3 queries confirmed by cvc5" in capsys.readouterr().out
    monkeypatch.setattr(z3.Solver, "check", lambda *_: z3.unsat)
    wrong = Claim("A wrong claim", "all n", lambda: prove(x > 0), refuted)
    assert run([wrong], second=Recheck(None, by_cvc5=True)) == 1
    assert "cvc5 answers sat" in capsys.readouterr().out


def _refute_two_layers():
    problem = Problem(BitMatrix.from_permutation([1, 0]), Topology.line(2))
    require(solution(formula_of(problem, 2), Budget()) is None, "two layers swap two wires")


def test_the_simplifier_and_the_exact_search_are_rechecked_too(capsys, monkeypatch):
    pytest.importorskip("cvc5")
    search = Claim("A search", "bounded", _refute_two_layers, refuted)
    plain = Claim(
        "A sum", "all n", lambda: require(z3.is_true(z3.simplify(x + 0 == x)), ""), refuted
    )
    assert run([search, plain], second=Recheck(None, by_cvc5=True)) == 0
    assert "1 of the kind search, 1 of the kind simplification" in capsys.readouterr().out
    monkeypatch.setattr(Query, "run", lambda *_: False)
    three = partial(solution, formula_of(Problem(BitMatrix([3, 2]), Topology.line(2)), 3), Budget())
    assert run([search._replace(proof=three)], second=Recheck(None, by_cvc5=True)) == 1
    assert "cvc5 answers sat to query 1, a search" in capsys.readouterr().out


def test_a_satisfiable_query_that_cvc5_cannot_decide_fails(capsys, monkeypatch):
    pytest.importorskip("cvc5")
    rises = z3.Function("rises", z3.IntSort(), z3.IntSort())
    premise = z3.ForAll([x], rises(x) < rises(x + 1))
    monkeypatch.setattr(z3.Solver, "check", lambda *_: z3.unsat)
    monkeypatch.setattr(second_solver, "_needed_by_z3", lambda _: {0})
    monkeypatch.setattr(second_solver, "_WORK", (2000,))
    wrong = Claim("A wrong claim", "all n", lambda: prove(rises(0) > 0, premise), refuted)
    assert run([wrong], second=Recheck(None, by_cvc5=True)) == 1
    assert "cvc5 answers unknown" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("formula", "answer"),
    [(z3.And(), "sat"), (z3.Or(), "unsat"), (z3.And(x != x), "unsat"), (z3.Sum(x) == x, "sat")],
)
def test_short_connectives_keep_their_meaning(formula, answer):
    pytest.importorskip("cvc5")
    assert cvc5_answer(smt_lib([z3.Not(z3.Not(formula))])) == answer


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("lean"), reason="needs Lean 4.33 on the path")
@pytest.mark.parametrize("without", ["nothing", "pysat"])
def test_lean_accepts_our_refutation_and_no_other(tmp_path, without):
    (tmp_path / "reverse.txt").write_text("001\n010\n100\n")
    words = [
        "exact",
        "reverse.txt",
        "--topology",
        "line",
        "--dimacs",
        "a.cnf",
        "--lrat",
        "a.lrat",
        "-o",
        "a.qasm",
    ]
    hidden = f"import sys; sys.modules[{without!r}] = None; sys.path.insert(0, {str(ROOT)!r})"
    program = f"{hidden}; import runpy; runpy.run_module('refsynth', run_name='__main__')"
    subprocess.run([sys.executable, "-c", program, *words], cwd=tmp_path, check=True)
    *clauses, _ = (tmp_path / "a.cnf").read_text().splitlines()
    (tmp_path / "b.cnf").write_text("\n".join([*clauses[: len(clauses) // 2], ""]))
    for formula, verdict in (("a.cnf", "accepted"), ("b.cnf", "rejected")):
        command = ["lean", "--run", ROOT / "proofs" / "CheckLrat.lean", formula, "a.lrat"]
        assert (
            verdict in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
        )
