"""Either solver gives a refutation that passes the check, and neither is trusted."""

import subprocess
from itertools import product
from random import Random
from types import SimpleNamespace

import pytest

from refsynth.check.drat import check_refutation
from refsynth.check.formula import formula_of
from refsynth.check.formula.clauses import TRUE
from refsynth.check.lrat import check_lrat
from refsynth.exact import refutation as module
from refsynth.exact import search
from refsynth.exact.budget import Budget, LimitReachedError
from refsynth.exact.refutation import refutation, renumbered, trimmed
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.problem import Problem
from refsynth.synth.line.fixed import reverse

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=["CaDiCaL", "Z3"])
def either_solver(request, monkeypatch):
    if request.param == "CaDiCaL":
        pytest.importorskip("pysolvers")
    monkeypatch.setattr(module, "has_cadical", lambda: request.param == "CaDiCaL")


def reversal(n, steps):
    problem = Problem(BitMatrix.from_permutation(range(n)[::-1]), Topology.line(n))
    return formula_of(problem, steps)


FAR_CZ = Problem(Clifford.from_circuit(Circuit(3, [("cz", (0, 2))])), Topology.line(3), "size")


@pytest.mark.parametrize(
    "formula", [reversal(4, 9), reversal(3, 1), reversal(3, 0), formula_of(FAR_CZ, 2)]
)
def test_a_refutation_passes_both_checks(either_solver, formula):
    proof = refutation(formula, Budget())
    assert check_lrat(formula.clauses, proof) == check_refutation(formula.clauses, proof)
    numbers = [int(line.split()[0]) for line in proof.split("\n") if " d " not in line]
    assert numbers == list(range(len(formula.clauses) + 1, numbers[-1] + 1))


def test_a_formula_with_a_solution_has_none(either_solver):
    assert refutation(reversal(4, 10), Budget()) is None


def test_units_and_repeated_literals_keep_the_numbers_of_the_clauses(either_solver):
    generator, answers = Random(0), set()
    literals = [sign * variable for sign in (1, -1) for variable in range(1, 6)]
    for _ in range(12):
        lengths = generator.choices((1, 2, 3), (1, 6, 6), k=14)
        clauses = [(TRUE,), *(tuple(generator.choices(literals, k=k)) for k in lengths)]
        proof = refutation(SimpleNamespace(num_variables=5, clauses=clauses), Budget())
        points = map(set, product(*((variable, -variable) for variable in range(1, 6))))
        assert (proof is None) == any(all(map(point.intersection, clauses)) for point in points)
        answers.add(proof is None)
        if proof is not None:
            check_lrat(clauses, proof)
    assert answers == {False, True}


def test_the_time_limit_ends_the_solver(either_solver, monkeypatch):
    started, wait = list[subprocess.Popen](), module._wait
    monkeypatch.setattr(module, "_wait", lambda *args: (started.append(args[0]), wait(*args)))
    with pytest.raises(LimitReachedError, match="time ran out"):
        refutation(reversal(9, 19), Budget(seconds=0.3))
    assert [process.poll() is None for process in started] == [False]


def test_a_proof_that_grows_too_large_ends_the_solver(either_solver, monkeypatch):
    monkeypatch.setattr(module, "MAX_PROOF_BYTES", 0)
    monkeypatch.setattr(module, "MAX_HINTED_BYTES", 0)
    with pytest.raises(LimitReachedError, match="grew beyond"):
        refutation(reversal(9, 19), Budget(seconds=60))


def no_answer(*_):
    raise module.NoAnswerError("it crashed")


@pytest.mark.parametrize("faulty", [no_answer, lambda *_: "9999 0 1 0"])
def test_z3_takes_over_from_a_faulty_cadical(faulty, monkeypatch):
    monkeypatch.setattr(module, "has_cadical", lambda: True)
    monkeypatch.setattr(module, "by_cadical", faulty)
    formula = reversal(3, 7)
    with pytest.warns(UserWarning, match="so Z3 does"):
        proof = refutation(formula, Budget())
    assert check_lrat(formula.clauses, proof) > 10


def test_trimming_keeps_the_lemmas_in_use_and_deletes_each_clause_after_its_last():
    formula = [(1, 2), (1, -2), (-1, 2), (-1, -2), (3, 4)]
    lines = ["6 2 0 1 3 0\n", "7 1 0 1 2 0\n", "7 d 6 0\n", "\n", "8 0 7 3 4 0\n", "9 3 0 5 0\n"]
    proof = trimmed(len(formula), lines)
    assert proof.split("\n") == ["5 d 5 0", "7 1 0 1 2 0", "7 d 1 2 0", "8 0 7 3 4 0"]
    assert check_lrat(formula, proof) == 1


def test_renumbering_changes_names_and_hints_but_no_literal():
    proof = "2 d 2 0\n7 9 7 0 1 0\n7 d 1 0\n9 -9 0 -7 7 0\n12 0 9 7 0"
    assert renumbered(2, proof) == "2 d 2 0\n3 9 7 0 1 0\n3 d 1 0\n4 -9 0 -3 3 0\n5 0 4 3 0"


@pytest.fixture
def hard_search(monkeypatch):
    """Slices so short that Z3 needs many rounds. Gives the search, and CaDiCaL's answers."""
    pytest.importorskip("pysolvers")
    monkeypatch.setattr(search, "SLICE", 1)

    def run(circuit, budget, has_cadical=True):
        answers = []

        def noted(*arguments):
            answers.append(module.cadical_refutes(*arguments))
            return answers[-1]

        monkeypatch.setattr(search, "cadical_refutes", noted)
        monkeypatch.setattr(search, "has_cadical", lambda: has_cadical)
        found = search.Search(
            Problem(circuit.matrix(), Topology.line(4)), circuit, circuit.depth - 1
        )
        found.from_both_ends(budget)
        return found.lower, found.circuit, answers

    return run


def test_cadical_settles_a_hard_last_question_unless_work_is_counted(hard_search):
    assert hard_search(reverse(4), Budget()) == (10, reverse(4), [True])
    assert hard_search(reverse(4), Budget(10**9)) == (10, reverse(4), [])


def test_a_better_circuit_is_the_same_with_and_without_cadical(hard_search):
    first, second, third, *rest = reverse(4).gates
    start = Circuit(4, [first, third, second, *rest])
    assert start.depth == 11
    lower, circuit, answers = hard_search(start, Budget())
    assert (lower, circuit.depth, answers) == (10, 10, [False])
    assert hard_search(start, Budget(), has_cadical=False) == (10, circuit, [])
