"""The check of a certificate: its circuit solves the problem, and nothing cheaper does."""

from collections.abc import Callable

from refsynth.check.audit import audit_circuit
from refsynth.check.bound_witness import witnessed_bound
from refsynth.check.drat import check_refutation
from refsynth.check.encoder import check_encoder, likely_inputs
from refsynth.check.formula import formula_of
from refsynth.check.lrat import check_lrat
from refsynth.check.witness import CheckError, Witness
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit
from refsynth.model.problem import (
    AnyProblem,
    BoundWitness,
    Certificate,
    CodeProblem,
    Unhinted,
    told_apart,
)
from refsynth.model.target import require_valid


def check_solution(problem: AnyProblem, circuit: Circuit) -> None:
    """The circuit computes the target on the device, with only the freedoms that it was given."""
    if isinstance(problem, CodeProblem):
        check_encoder(circuit, problem.target, likely_inputs(circuit, problem.target))
        audit_circuit(circuit, None, problem.topology)
        if not problem.place and (circuit.output_permutation or circuit.input_layout):
            raise CheckError(Witness("function", "the circuit is placed, which was not allowed"))
        return
    audit_circuit(circuit, problem.target, problem.topology, ancillas=problem.ancillas)
    if circuit.output_permutation and not problem.allow_permutation:
        raise CheckError(Witness("function", "the outputs are permuted, which was not allowed"))
    if circuit.input_layout is not None:
        raise CheckError(Witness("function", "the circuit is placed, which was not allowed"))
    if isinstance(problem.target, BitMatrix) and not circuit.is_linear:
        raise CheckError(Witness("function", "a matrix asks for a circuit of CNOTs alone"))


def check_certificate(
    certificate: Certificate, progress: Callable[[int, int], None] | None = None
) -> int:
    """Raise `CheckError` unless the circuit is optimal. Returns its depth, or size.

    A refutation is checked against a formula that is built here from the stated problem. The
    hints of a DRAT proof are found first, and then followed like any others.
    """
    problem, circuit, proof = certificate
    if not isinstance(problem, CodeProblem):
        require_valid(problem.target)
        if problem.placed_on:
            raise CheckError(Witness("optimality", "no certificate covers a placed operator"))
    check_solution(problem, circuit)
    cost = problem.cost(circuit)
    if isinstance(proof, str | Unhinted) and cost:
        clauses, proof = formula_of(problem, cost - 1).clauses, told_apart(proof)
        if isinstance(proof, Unhinted):
            check_refutation(clauses, proof, progress)
        else:
            check_lrat(clauses, proof, progress)
        return cost
    bound = 0
    if isinstance(proof, BoundWitness) and not isinstance(problem, CodeProblem):
        bound = witnessed_bound(problem, proof)
    if bound < cost:
        reason = f"the circuit has {problem.metric} {cost}, but the proof shows only {bound}"
        raise CheckError(Witness("optimality", reason, expected=cost, found=bound))
    return cost
