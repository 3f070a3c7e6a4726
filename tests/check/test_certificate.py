"""A certificate passes only if its circuit solves the problem and its proof reaches the cost."""

from dataclasses import replace

import pytest

import refsynth as rs
from refsynth import BitMatrix, Circuit, Clifford, Topology
from refsynth.check import check_certificate, formula
from refsynth.check.certificate import check_solution
from refsynth.check.formula import FormulaTooLargeError, Track, formula_of, rows_formula
from refsynth.check.formula.clauses import FALSE, TRUE, Formula, estimated_clauses
from refsynth.model.problem import BoundWitness, Certificate, CodeProblem, Problem
from tests.check.helpers import refusal

LINE = Topology.line(3)
CHAIN = Circuit.from_cnots(3, [(0, 1), (1, 2)])
PROBLEM = Problem(CHAIN.matrix(), LINE)
BELL = CodeProblem(rs.code_of_strings(["XX", "ZZ"]), LINE)
BELL_GATES = [("h", (0,)), ("cx", (0, 1))]


@pytest.mark.parametrize(
    ("problem", "circuit", "words"),
    [
        (PROBLEM, Circuit(3), "where the target has"),
        (PROBLEM, Circuit.from_cnots(3, [(1, 2), (0, 1), (0, 2)]), "not allowed on the device"),
        (PROBLEM, Circuit(3, [*CHAIN.gates, ("swap", (0, 1))], [1, 0, 2]), "are permuted"),
        (PROBLEM, Circuit(3, CHAIN.gates, None, [0, 1, 2]), "is placed"),
        (PROBLEM, Circuit(3, [*CHAIN.gates, ("h", (0,)), ("h", (0,))]), "CNOTs alone"),
        (BELL, Circuit(2), "does not stabilize"),
        (BELL, Circuit(4, [*BELL_GATES, ("cz", (0, 2))]), "not allowed on the device"),
        (BELL, Circuit(2, BELL_GATES, [1, 0]), "is placed"),
        (BELL, Circuit(3, BELL_GATES, None, [1, 0]), "is placed"),
    ],
)
def test_a_circuit_that_does_not_solve_the_problem(problem, circuit, words):
    assert words in refusal(check_certificate, Certificate(problem, circuit, None)).reason


def test_a_circuit_may_use_the_freedoms_of_its_problem():
    swapped = Circuit(3, [*CHAIN.gates, ("swap", (0, 1))], [1, 0, 2])
    check_solution(replace(PROBLEM, allow_permutation=True), swapped)
    check_solution(BELL, Circuit(2, BELL_GATES))
    check_solution(replace(BELL, place=True), Circuit(2, BELL_GATES, [1, 0]))
    bell = Circuit(2, BELL_GATES)
    check_solution(Problem(Clifford.from_circuit(bell), LINE), bell)


def test_the_proof_must_reach_the_cost():
    assert check_certificate(Certificate(PROBLEM, CHAIN, BoundWitness("distance", (0, 2)))) == 2
    for proof, shown in ((None, 0), (BoundWitness("distance", (0, 1)), 1)):
        witness = refusal(check_certificate, Certificate(PROBLEM, CHAIN, proof))
        assert (witness.invariant, witness.expected, witness.found) == ("optimality", 2, shown)
    bell = Certificate(BELL, Circuit(2, BELL_GATES), BoundWitness("distance", (0, 1)))
    assert refusal(check_certificate, bell).found == 0
    for proof in ("", "0", "1 0 0"):
        free = Certificate(Problem(BitMatrix.identity(3), LINE), Circuit(3), proof)
        assert check_certificate(free) == 0


def test_a_refutation_is_of_the_formula_for_one_step_less():
    """Propagation alone refutes one layer for the chain, and nothing refutes two."""
    assert check_certificate(Certificate(PROBLEM, CHAIN, "0")) == 2
    wasteful = Circuit.from_cnots(3, [(0, 1)] * 3)
    for circuit, proof in ((CHAIN, "1 0 0"), (wasteful, "0")):
        certificate = Certificate(Problem(circuit.matrix(), LINE), circuit, proof)
        assert refusal(check_certificate, certificate).invariant == "refutation"


def test_a_target_that_no_circuit_has_is_bad_input():
    with pytest.raises(rs.InputError, match="singular"):
        check_certificate(Certificate(Problem(BitMatrix([1, 1]), LINE), Circuit(3), None))


def test_a_formula_beyond_the_limit_is_not_built(monkeypatch):
    monkeypatch.setattr(formula, "MAX_CLAUSES", estimated_clauses(PROBLEM, 2))
    assert len(formula_of(PROBLEM, 2).gates) == 2
    with pytest.raises(FormulaTooLargeError, match="the formula for depth 3"):
        formula_of(PROBLEM, 3)


@pytest.mark.parametrize(
    ("target", "metric", "permuted", "step", "ends"),
    [
        (BitMatrix.identity(4), "depth", False, 14 + 5 * (64 + 20), 5 * 5 * 2),
        (BitMatrix.identity(4), "size", True, 64 + 5 * (64 + 20), 21 * 5 * 2),
        (Clifford.identity(4), "depth", True, 14 + 5 * (32 + 220), 21 * 5 * 24),
    ],
)
def test_the_estimate_that_decides_which_certificates_open(target, metric, permuted, step, ends):
    """On a line of 5 wires, with 8 arcs."""
    problem = Problem(target, Topology.line(5), metric, 0, permuted)
    assert [estimated_clauses(problem, steps) for steps in (0, 3)] == [ends, 3 * step + ends]


def test_constants_are_left_out_of_clauses():
    built = Formula()
    a = built.variable()
    built.require(a, TRUE)
    built.require(a, FALSE)
    built.require(FALSE)
    assert built.clauses == [(TRUE,), (a,), (FALSE,)]
    assert (built.any_of([]), built.any_of([a])) == (FALSE, a)


@pytest.mark.parametrize(("known", "is_refuted"), [(0b101, False), (0b010, True)])
def test_only_the_known_entries_of_a_goal_are_required(known, is_refuted):
    track = Track(BitMatrix.identity(3), [0b011, 2, 4], [known, -1, -1])
    assert ((FALSE,) in rows_formula([track], LINE, "depth", 0).clauses) == is_refuted


def test_no_formula_is_built_from_half_a_goal():
    """One that left out the rest would speak of another problem."""
    with pytest.raises(ValueError, match="shorter"):
        rows_formula([Track(BitMatrix.identity(3), [1, 2], [-1] * 3)], LINE, "depth", 1)
    code = rs.code_of_strings(["ZZ"], ["XX"], ["ZI"])
    with pytest.raises(ValueError, match="longer"):
        formula_of(CodeProblem(replace(code, logical_z=code.logical_z * 2), LINE), 1)
