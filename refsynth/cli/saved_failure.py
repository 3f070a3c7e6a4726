"""What `audit` and `synth` make of the two files that `oracle --save` writes."""

import os
from collections.abc import Iterator

from refsynth.check import audit_circuit
from refsynth.driver.audit.verdict import Report, Terms
from refsynth.formats.json.oracle import Case, is_request, parse_saved_request, reply_path
from refsynth.formats.source import Source
from refsynth.formats.target_file import parse_target
from refsynth.formats.topology_file import parse_topology


def saved_case(source: Source) -> Case | None:
    """The target and the device in a file, if it is a request."""
    return parse_saved_request(source).case if is_request(source) else None


def saved_request(circuit: str | None, trace: str | None) -> Source | None:
    """The request, if the one file to audit is a saved request or its reply.

    Under `--trace`, one that asks for a trace, or has got one, is left to the audit of traces.
    """
    if (circuit is None) == (trace is None):
        return None
    path = circuit or trace or ""
    for name in dict.fromkeys([path, path.replace(".reply.json", ".json")]):
        is_candidate = os.path.isfile(name) and path in (name, reply_path(name))
        if is_candidate and is_request(request := Source.read(name)):
            files = (request, Source.read(reply_path(name))) if trace else ()
            return None if any(b'"trace"' in each.data for each in files) else request
    return None


def audit_saved_reply(
    request: Source, target: str | None, topology: str | None, max_depth: int | None, terms: Terms
) -> Iterator[Report]:
    """Check the reply beside a request against the saved contract, and any further claims."""
    from refsynth.testing.contract import Contract
    from refsynth.testing.oracle import parse_reply

    saved = parse_saved_request(request)
    with request.blamed():
        contract = Contract.of_saved(saved)
    case, width = saved.case, saved.case.topology.num_qubits
    circuit, trace = parse_reply(Source.read(reply_path(request.name)).data, width)
    contract.check(case, circuit, trace)
    operator = None if target is None else parse_target(Source.read(target)).target
    device = None if topology is None else parse_topology(topology, width)
    audit_circuit(circuit, operator, device, max_depth)
    claims, depth = contract.claims(case), circuit.depth
    fields = {"claims": claims, "depth": depth, "two_qubit_depth": depth, "size": circuit.size}
    conditions = terms.permuted(circuit.output_permutation)
    conditions += terms.clean_ancillas(range(case.n, width), case.ancillas)
    yield Report([f"the reply keeps its contract: {', '.join(claims)}"], fields, conditions)
