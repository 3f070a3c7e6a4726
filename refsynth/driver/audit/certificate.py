"""The audit of a certificate of optimality. It needs no solver."""

from collections.abc import Callable

from refsynth.check import CheckError, Witness
from refsynth.check.certificate import check_certificate
from refsynth.driver.audit.circuit import device_for, operator_in
from refsynth.driver.audit.states import is_same_code
from refsynth.driver.audit.verdict import Condition, Report, Terms
from refsynth.gf2 import BitMatrix
from refsynth.model import Target, Topology
from refsynth.model.code import Code
from refsynth.model.problem import AnyProblem, BoundWitness, Certificate
from refsynth.model.program import Program


def certificate_report(
    certificate: Certificate,
    target: Target | Program | Code | None,
    topology: Topology | str | None,
    terms: Terms,
    progress: Callable[[int, int], None] | None = None,
) -> Report:
    """Check a certificate, which must be about the target and the device if those are given."""
    problem, circuit, proof = certificate
    # A proof about CNOT circuits alone says nothing of the same operator as a Clifford.
    if isinstance(target, Code):
        if not (isinstance(problem.target, Code) and is_same_code(target, problem.target, circuit)):
            raise _mismatch("it is not about this state or code")
    elif target is not None and operator_in(target) != problem.target:
        raise _mismatch("it is about another operator than the target")
    device = device_for(topology, problem.n + len(problem.clean))
    if device is not None and device.target_masks != problem.topology.target_masks:
        raise _mismatch(f"it is about another device than {device}")
    if terms.metric not in (None, problem.metric):
        raise _mismatch(f"it is about {problem.metric}, not {terms.metric}")

    def report_progress(done: int, total: int) -> None:
        terms.search.poll()
        if progress:
            progress(done, total)

    cost = check_certificate(certificate, report_progress)
    is_linear = isinstance(problem.target, BitMatrix)
    gates = "CNOTs alone" if is_linear else "CNOTs, CYs and CZs, with free one-qubit Clifford gates"
    kind, how = None, ""
    if isinstance(proof, BoundWitness):
        kind, how = proof.kind, f"a bound from {proof.kind}"
    elif proof is not None:
        kind, name = ("lrat", "an LRAT") if isinstance(proof, str) else ("drat", "a DRAT")
        how = f"{name} refutation of {cost - 1}"
    lines = [
        f"the circuit solves the stated problem: {_described(problem)}",
        f"{problem.metric} {cost} is optimal"
        + f", by {how}" * bool(cost)
        + f", among circuits of {gates}",
    ]
    fields: dict[str, object] = {
        "optimal": True,
        "metric": problem.metric,
        "lower_bound": cost,
        "depth": circuit.depth,
        "size": circuit.size,
        "proof": kind,
        "gates": "cnot" if is_linear else "clifford",
        "ancillas": len(problem.clean),
        "allow_permutation": problem.allow_permutation,
    }
    return Report(lines, fields, _conditions(certificate, terms))


def check_claimed_cost(certificate: Certificate, claimed: int) -> None:
    """The optimum that a certificate's file states is that of its circuit."""
    problem, circuit, _ = certificate
    if (cost := problem.cost(circuit)) != claimed:
        raise _mismatch(f"it claims {problem.metric} {claimed}, but its circuit has {cost}")


def _conditions(certificate: Certificate, terms: Terms) -> list[Condition]:
    """The freedoms of the problem. The optimum may lean on one that its circuit does not show."""
    problem, circuit, _ = certificate
    conditions = [terms.in_metric(problem.metric)]
    if isinstance(problem.target, Code) and problem.allow_permutation:
        return conditions + terms.placed(circuit.output_wires()[: problem.n], problem.width)
    if problem.allow_permutation:
        conditions += terms.permuted(circuit.output_wires()[: problem.n])
    return conditions + terms.clean_ancillas(problem.clean, len(problem.clean))


def _described(problem: AnyProblem) -> str:
    kind = "a matrix" if isinstance(problem.target, BitMatrix) else "a Clifford"
    if isinstance(code := problem.target, Code):
        logicals = "given" if code.logical_x else "any"
        kind = f"an encoder with {logicals} logical operators" if code.num_logical else "a state"
    device = f"{problem.width} qubits and {len(problem.topology.edges)} edges"
    extras = [", some of them one-way"] * problem.topology.has_one_way_edges
    extras += [f", ancillas: {len(problem.clean)}"] * bool(problem.clean)
    extras += [", outputs in any order"] * problem.allow_permutation
    return f"{kind} on {problem.n} qubits, a device of {device}{''.join(extras)}"


def _mismatch(reason: str) -> CheckError:
    return CheckError(Witness("the certificate", reason))
