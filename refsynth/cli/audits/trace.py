"""The audit of a trace, alone or in a port's reply."""

from dataclasses import replace
from typing import NamedTuple

from refsynth.check import CheckError, Witness, audit_circuit, check_function, replay_trace
from refsynth.cli.audits import Condition, Report, Terms
from refsynth.cli.audits.function import operator_claim
from refsynth.driver.tracing import checked_in
from refsynth.errors import counted
from refsynth.formats.circuit_file import parse_circuit
from refsynth.formats.json import as_object, load_json
from refsynth.formats.json.oracle import Case, case_from_json, reply_from_json, reply_path
from refsynth.formats.json.trace import is_by_layers, trace_from_json
from refsynth.formats.source import Source
from refsynth.formats.target_file import parse_target
from refsynth.formats.topology_file import parse_topology
from refsynth.model import Circuit, Trace
from refsynth.model.target import operator_of
from refsynth.testing.compare import check_same_gates, check_trace


class _Record(NamedTuple):
    trace: Trace
    circuit: Circuit | None = None
    """The gates of a reply."""
    case: Case | None = None
    is_silent: bool = False
    """Whether its outputs may be permuted without its saying so, as in version 1."""


def audit_trace_file(
    source: Source,
    circuit: Source | None,
    target: Source | None,
    topology: str | None,
    max_depth: int | None,
    terms: Terms,
) -> Report:
    """Replay a trace. Its gates are held to the target, device and depth, if those are given."""
    trace, replied, case, is_silent = _read(source)
    boxes = replay_trace(trace)
    stages = [stage.name for stage, _ in trace.stages]
    counts = [(stage.name, len(own)) for stage, own in trace.stages]
    checked = checked_in(counts, bool(trace.phases), trace.segments, trace.matrix.num_qubits)
    line = f"trace holds: {boxes} boxes replayed, in the stages {', '.join(stages) or 'none'}"
    line += f", and {counted(len(trace.segments), 'segment')}" * bool(trace.segments)
    names = ", ".join(dict.fromkeys(each.name for each in checked))
    lines = [line + (f"; checked: {names}" if names else "; they have no invariant")]
    with source.blamed():
        traced = trace.written()
    if replied is not None:
        check_trace(trace, traced := replied, replayed=True)
    device = case and case.topology
    device = device if topology is None else parse_topology(topology, traced.num_qubits)
    audit_circuit(traced, None, device, max_depth)
    operator = (case and case.target) if target is None else parse_target(target).target
    conditions: list[Condition] = []
    if circuit is not None:
        conditions = _compare(parse_circuit(circuit), traced, is_silent or replied is not None)
        lines.append("the circuit computes the matrix of the trace")
        lines[-1] += ", with the same gates" * (not conditions)
    elif operator is not None:
        lenient = replace(terms, allow_permutation=terms.allow_permutation or is_silent)
        conditions = [
            each._replace(granted=terms.allow_permutation) if each.kind == "permutation" else each
            for each in operator_claim(traced, operator, lenient).conditions
        ]
        lines.append("the matrix of the trace is the target")
    fields = {"boxes": boxes, "stages": stages, "segments": len(trace.segments)}
    depths = {"depth": traced.depth, "two_qubit_depth": traced.depth}
    invariants = [each._asdict() for each in checked]
    return Report(lines, {**fields, "invariants": invariants, **depths}, conditions)


def _read(source: Source) -> _Record:
    """A request that the oracle saved stands for the reply beside it, and says what was asked."""
    case = None
    with source.blamed():
        fields = as_object(load_json(source), "the trace")
        if "kind" in fields and not {"stages", "segments", "gates"} & fields.keys():
            case, source = case_from_json(fields), Source.read(reply_path(source.name))
    with source.blamed():
        fields = fields if case is None else as_object(load_json(source), "the reply")
        if "gates" not in fields and "error" not in fields:
            trace = trace_from_json(fields)
            return _Record(trace, is_silent=fields["version"] == 1 and is_by_layers(trace))
        if fields.get("trace") is None:
            raise source.error("this reply has no trace: ask for one with `oracle --trace`")
        trace = trace_from_json(fields["trace"])
        width = trace.width if case is None else case.topology.num_qubits
        return _Record(trace, reply_from_json({**fields, "trace": None}, width)[0], case)


def _compare(written: Circuit, traced: Circuit, is_silent: bool) -> list[Condition]:
    """The invariants of a trace say nothing of other gates, even for the same operator."""
    ends = [(each.input_layout, each.output_permutation) for each in (written, traced)]
    if ends[0] != ends[1] and (ends[1] != (None, None) or not is_silent):
        raise CheckError(Witness("replay", "the circuit and the trace declare different wires"))
    try:
        check_same_gates(written.without_swaps(), traced.without_swaps())
    except CheckError:
        bare = [Circuit(each.num_qubits, each.gates) for each in (written, traced)]
        check_function(bare[0], operator_of(bare[1]), ancillas=0)
        text = "with other gates than the trace has, so its invariants are not the circuit's"
        return [Condition("other gates", text, None, False, {})]
    return []
