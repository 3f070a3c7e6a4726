"""The audit of a certificate of optimality. It needs no solver."""

from functools import partial

from refsynth.check import CheckError, Witness
from refsynth.check.certificate import check_certificate
from refsynth.cli.audits import Condition, Report, Terms
from refsynth.cli.audits.states import is_same_code
from refsynth.cli.progress import progress_bars
from refsynth.formats.json.certificate import parse_certificate
from refsynth.formats.source import Source
from refsynth.formats.target_file import parse_target
from refsynth.formats.topology_file import parse_topology
from refsynth.gf2 import BitMatrix
from refsynth.model.code import Code
from refsynth.model.problem import AnyProblem, BoundWitness, Certificate


def audit_certificate_file(
    source: Source, target: Source | Code | None, topology: str | None, terms: Terms
) -> Report:
    """Check a certificate, which must be about the target and the device if those are given."""
    certificate, claimed = parse_certificate(source)
    problem, circuit, proof = certificate
    # A proof about CNOT circuits alone says nothing of the same operator as a Clifford.
    if isinstance(target, Code):
        if not (isinstance(problem.target, Code) and is_same_code(target, problem.target, circuit)):
            raise _mismatch("it is not about this state or code")
    elif target is not None and parse_target(target).target != problem.target:
        raise _mismatch(f"it is about another operator than the one in {target.name}")
    if topology is not None:
        device = parse_topology(topology, problem.n + len(problem.clean))
        if device.target_masks != problem.topology.target_masks:
            raise _mismatch(f"it is about another device than {device}")
    if terms.metric not in (None, problem.metric):
        raise _mismatch(f"it is about {problem.metric}, not {terms.metric}")
    if (cost := problem.cost(circuit)) != claimed:
        raise _mismatch(f"it claims {problem.metric} {claimed}, but its circuit has {cost}")
    with progress_bars() as bars:
        check_certificate(certificate, partial(bars.progress, "the proof") if bars else None)
    kind, how = None, ""
    if isinstance(proof, BoundWitness):
        kind, how = proof.kind, f"a bound from {proof.kind}"
    elif proof is not None:
        kind, name = ("lrat", "an LRAT") if isinstance(proof, str) else ("drat", "a DRAT")
        how = f"{name} refutation of {cost - 1}"
    lines = [
        f"the circuit solves the stated problem: {_described(problem)}",
        f"{problem.metric} {cost} is optimal" + (f", by {how}" if cost else ""),
    ]
    fields: dict[str, object] = {
        "optimal": True,
        "metric": problem.metric,
        "lower_bound": cost,
        "depth": circuit.depth,
        "size": circuit.size,
        "proof": kind,
        "ancillas": len(problem.clean),
        "allow_permutation": problem.allow_permutation,
    }
    return Report(lines, fields, _conditions(certificate, terms))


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
