"""Certificates as JSON, in the format of docs/specification/certificates.md."""

import json
import os

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.formats.json import (
    as_list,
    as_matrix,
    as_object,
    as_text,
    as_whole,
    as_wholes,
    load_json,
    require_format,
)
from refsynth.formats.json.circuit import circuit_from_json, circuit_to_json
from refsynth.formats.source import Source
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import set_bits
from refsynth.model import Clifford, Target, Topology
from refsynth.model.code import Code
from refsynth.model.problem import (
    METRICS,
    AnyProblem,
    BoundWitness,
    Certificate,
    CodeProblem,
    Hinted,
    Metric,
    Problem,
    Unhinted,
    told_apart,
)
from refsynth.model.stabilizers import code_of_strings
from refsynth.model.target import require_valid

FORMAT, VERSION = "refsynth-certificate", 3
"""Version 2 adds hints, states and encoders, and version 3 the witnesses by ones and by growth. A
certificate is written in the lowest version that has all it needs."""

_FIRST_WITNESSES = ("cuts", "distance", "input cone", "output cone")
_STRINGS = ("stabilizers", "logical_x", "logical_z")


def format_certificate(certificate: Certificate) -> str:
    """The text of a certificate file, with one field, or one step of a refutation, to a line."""
    problem, circuit, proof = certificate
    proof = told_apart(proof) if isinstance(proof, str) else proof
    target, masks = problem.target, problem.topology.target_masks
    if isinstance(target, Code):
        subject = {key: target.texts(getattr(target, key)) for key in _STRINGS}
        # An empty list of stabilizers would not say how many qubits there are.
        subject["stabilizers"] = subject["stabilizers"] or ["+" + "I" * problem.n]
    elif isinstance(target, BitMatrix):
        subject = {"matrix": target.to_strings()}
    else:
        subject = {"tableau": target.to_tableau().to_strings()}
    stated = {
        **subject,
        "num_qubits": problem.width,
        "arcs": [[control, t] for control, mask in enumerate(masks) for t in set_bits(mask)],
        "metric": problem.metric,
        "ancillas": problem.ancillas,
        "allow_permutation": problem.allow_permutation,
    }
    version = 2 if isinstance(target, Code) or isinstance(proof, str) else 1
    if isinstance(proof, BoundWitness) and proof.kind not in _FIRST_WITNESSES:
        version = 3
    fields = {
        "format": json.dumps(FORMAT),
        "version": json.dumps(version),
        "problem": json.dumps(stated),
        "optimum": json.dumps(problem.cost(circuit)),
        "circuit": json.dumps(circuit_to_json(circuit)),
        "proof": _format_proof(proof),
    }
    return "{\n" + ",\n".join(f'"{name}": {text}' for name, text in fields.items()) + "\n}\n"


def _format_proof(proof: BoundWitness | str | Unhinted | None) -> str:
    if isinstance(proof, BoundWitness):
        cuts = [list(set_bits(side)) for side in proof.cuts]
        return json.dumps({"kind": proof.kind, "wires": proof.wires, "cuts": cuts})
    if proof is None:
        return "null"
    kind, text = ("lrat", proof) if isinstance(proof, str) else ("drat", proof.text)
    return json.dumps({"kind": kind, "steps": text.splitlines()}, indent=0)


def read_certificate(path: str | os.PathLike[str]) -> Certificate:
    """The certificate in a file, or on standard input for "-". Its proof is not checked here."""
    source = Source.read(path)
    certificate, optimum = parse_certificate(source)
    if optimum != (cost := certificate.problem.cost(certificate.circuit)):
        raise source.error(f"the optimum is given as {optimum}, but the circuit's is {cost}")
    return certificate


def parse_certificate(source: Source) -> tuple[Certificate, int]:
    """The certificate in a file, and the optimum that it claims. Nothing is verified here."""
    with source.blamed():
        fields = as_object(load_json(source), "the certificate")
        require_format(fields, FORMAT, VERSION)
        problem = _problem(as_object(fields.get("problem"), "problem"))
        optimum = as_whole(fields.get("optimum"), "optimum")
        with source.blamed(place="circuit"):
            circuit = circuit_from_json(fields.get("circuit"))
        return Certificate(problem, circuit, _proof(fields.get("proof"))), optimum


def _problem(fields: dict[str, object]) -> AnyProblem:
    target = _target(fields)
    width = as_whole(fields.get("num_qubits"), "problem.num_qubits")
    arcs = as_list(fields.get("arcs"), "problem.arcs")
    pairs = [as_wholes(arc, f"problem.arcs[{index}]") for index, arc in enumerate(arcs)]
    metric = as_text(fields.get("metric"), "problem.metric")
    if metric not in METRICS:
        raise InputError(f"problem.metric is {shown(metric)}, but it must be depth or size")
    permuted = fields.get("allow_permutation")
    if not isinstance(permuted, bool):
        raise InputError(f"problem.allow_permutation is {shown(permuted)}, not true or false")
    ancillas = as_whole(fields.get("ancillas"), "problem.ancillas")
    device = Topology.from_edges(pairs, width, directed=True)
    known: Metric = "size" if metric == "size" else "depth"
    if not isinstance(target, Code):
        return Problem(target, device, known, ancillas, permuted)
    problem = CodeProblem(target, device, known, permuted)
    if ancillas != problem.ancillas:
        raise InputError(f"problem.ancillas is {ancillas}, but {problem.ancillas} wires are spare")
    return problem


def _target(fields: dict[str, object]) -> Target | Code:
    if sum(key in fields for key in ("matrix", "tableau", "stabilizers")) != 1:
        raise InputError('problem needs exactly one of "matrix", "tableau" and "stabilizers"')
    if "stabilizers" in fields:
        lists = ((key, as_list(fields.get(key, []), f"problem.{key}")) for key in _STRINGS)
        return code_of_strings(*([as_text(s, f"problem.{key}") for s in v] for key, v in lists))
    if "tableau" in fields:
        return Clifford.from_tableau(as_matrix(fields["tableau"], "problem.tableau"))
    matrix = as_matrix(fields["matrix"], "problem.matrix")
    require_valid(matrix)
    return matrix


def _proof(value: object) -> BoundWitness | str | Unhinted | None:
    if value is None:
        return None
    fields = as_object(value, "proof")
    kind = as_text(fields.get("kind"), "proof.kind")
    if kind in ("lrat", "drat"):
        steps = as_list(fields.get("steps"), "proof.steps")
        text = "\n".join(as_text(step, f"proof.steps[{i}]") for i, step in enumerate(steps))
        return Hinted(text) if kind == "lrat" else Unhinted(text)
    cuts = []
    for index, side in enumerate(as_list(fields.get("cuts", []), "proof.cuts")):
        wires = set(as_wholes(side, f"proof.cuts[{index}]"))
        require_qubit_count(max(wires, default=0), f"proof.cuts[{index}]")
        cuts.append(sum(1 << wire for wire in wires))
    return BoundWitness(kind, as_wholes(fields.get("wires"), "proof.wires"), tuple(cuts))
