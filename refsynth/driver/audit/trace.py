"""The audit of a trace, alone or in a port's reply."""

from contextlib import nullcontext
from dataclasses import replace
from typing import NamedTuple

from refsynth.check import CheckError, Witness, audit_circuit, check_function, replay_trace
from refsynth.check.clifford_trace import gates_by_wire
from refsynth.driver.audit.circuit import confirmed_circuit, device_for, operator_in
from refsynth.driver.audit.function import operator_claim
from refsynth.driver.audit.verdict import Condition, Report, Terms
from refsynth.driver.tracing import checked_in
from refsynth.errors import InputError, counted
from refsynth.formats.json.oracle import Case
from refsynth.formats.source import Source
from refsynth.model import Circuit, Target, Topology, Trace
from refsynth.model.code import Code
from refsynth.model.program import Program


class Record(NamedTuple):
    """A trace, with what came with it."""

    trace: Trace
    circuit: Circuit | None = None
    """The gates of a reply, which have been compared with the trace."""
    case: Case | None = None
    is_silent: bool = False
    """Whether its outputs may be permuted without its saying so, as in version 1."""
    source: Source | None = None


def trace_report(
    record: Record,
    circuit: Program | None,
    target: Target | Program | Code | None,
    topology: Topology | str | None,
    max_depth: int | None,
    terms: Terms,
) -> Report:
    """Replay a trace. Its gates are checked against the target, device and depth, if given."""
    if isinstance(target, Code):
        raise InputError("a trace is of an operator, but the target is a state or a code")
    trace, replied, case, is_silent, source = record
    boxes = replay_trace(trace)
    stages = [stage.name for stage, _ in trace.stages]
    counts = [(stage.name, len(own)) for stage, own in trace.stages]
    checked = checked_in(counts, bool(trace.phases), trace.segments, trace.matrix.num_qubits)
    line = f"trace holds: {boxes} boxes replayed, in the stages {', '.join(stages) or 'none'}"
    line += f", and {counted(len(trace.segments), 'segment')}" * bool(trace.segments)
    names = ", ".join(dict.fromkeys(each.name for each in checked))
    lines = [line + (f"; checked: {names}" if names else "; they have no invariant")]
    with source.blamed() if source else nullcontext():
        traced = replied or trace.written()
    device = (
        (case and case.topology) if topology is None else device_for(topology, traced.num_qubits)
    )
    audit_circuit(traced, None, device, max_depth)
    operator = (case and case.target) if target is None else operator_in(target)
    conditions: list[Condition] = []
    if circuit is not None:
        conditions = _compare(
            confirmed_circuit(circuit, Terms())[0], traced, is_silent or replied is not None
        )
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


def _compare(written: Circuit, traced: Circuit, is_silent: bool) -> list[Condition]:
    """The invariants of a trace say nothing of other gates, even for the same operator."""
    ends = [(each.input_layout, each.output_permutation) for each in (written, traced)]
    if ends[0] != ends[1] and (ends[1] != (None, None) or not is_silent):
        raise CheckError(Witness("replay", "the circuit and the trace declare different wires"))
    width = max(written.num_qubits, traced.num_qubits)
    ours, theirs = (gates_by_wire(width, each.without_swaps().gates) for each in (written, traced))
    if ours != theirs:
        bare = [Circuit(each.num_qubits, each.gates) for each in (written, traced)]
        check_function(bare[0], bare[1], ancillas=0)
        text = "with other gates than the trace has, so its invariants are not the circuit's"
        return [Condition("other gates", text, None, False, {})]
    return []
