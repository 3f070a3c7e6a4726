"""Comparing a port's circuit with its own trace, and both with those of the reference."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import zip_longest

from refsynth.check import CheckError, Witness, replay_trace
from refsynth.check.clifford_trace import gates_by_wire
from refsynth.model import Circuit, Topology, Trace
from refsynth.synth.blocks.layouts import block_lines

_BLOCK_STAGES = {
    *("clearing", "reversal", "elimination"),
    *("block-clearing", "block-reversal", "block-finish"),
}
_MERGED_GATES_PER_QUBIT = 24
"""How many gates a port's trace may call merged, and so keep from the invariants."""


def check_trace(trace: Trace | None, circuit: Circuit, *, replayed: bool = False) -> None:
    """The trace keeps the invariants, and its gates are all those of the circuit."""
    if trace is None:
        raise CheckError(Witness("replay", "a trace was asked for, but the answer has none"))
    if not replayed:
        replay_trace(trace)
    if max(trace.qubits, default=-1) >= circuit.num_qubits:
        raise CheckError(Witness("replay", "the trace is on qubits that the circuit lacks"))
    traced = trace.circuit().on_wires(trace.qubits, circuit.num_qubits)
    check_same_gates(circuit.without_swaps(), traced.without_swaps(), "replay", "its trace")
    if trace.output_permutation not in (None, circuit.output_permutation):
        raise CheckError(Witness("replay", "the trace declares other outputs than the circuit"))


def check_same_gates(
    circuit: Circuit, model: Circuit, claim: str = "gate for gate", name: str = "the reference"
) -> None:
    """Each wire sees the same gates in both circuits. Gates on disjoint wires have no order."""
    if circuit.gates == model.gates:
        return
    width = max(circuit.num_qubits, model.num_qubits)
    for wire, lists in enumerate(
        zip(gates_by_wire(width, circuit.gates), gates_by_wire(width, model.gates), strict=True)
    ):
        for step, pair in enumerate(zip_longest(*lists)):
            if pair[0] != pair[1]:
                found, expected = (str(gate or "missing") for gate in pair)
                reason = f"gate {step} on wire {wire} is {found}, but in {name} it is {expected}"
                raise CheckError(Witness(claim, reason, wire, None, expected, found, step))


def check_gates_of_one(circuit: Circuit, model: Circuit, others: Iterable[Circuit]) -> None:
    """The circuit has the gates of `model`, or else of one of the `others`."""
    try:
        check_same_gates(circuit, model)
    except CheckError:
        for other in others:
            with suppress(CheckError):
                return check_same_gates(circuit, other)
        raise


def check_same_stages(trace: Trace, model: Trace, device: Topology | None = None) -> None:
    """The trace has stages like the reference's, so that it cannot dodge their invariants.

    With a `device`, they may be those of any line of blocks on it.
    """
    own, wanted = ({stage.name: None for stage, _ in t.stages} for t in (trace, model))
    sorts = any(stage.labels and boxes for stage, boxes in model.stages)
    lines = block_lines(device.induced(sorted(model.qubits))) if device and sorts else ()
    shapes = [*(sizes for line in lines for sizes in (line.sizes, line.coarse) if sizes)]
    allowed = _BLOCK_STAGES if shapes else wanted.keys()
    if (sorts and not own.keys() <= allowed) or (model.phases and not trace.phases):
        found, expected = ", ".join(own) or "none", ", ".join(wanted)
        reason = f"the trace has the stages {found}, but the method has {expected}"
        reason += " and their phases" * bool(model.phases)
        raise CheckError(Witness("replay", reason, expected=expected, found=found))
    shapes += [stage.blocks for stage, _ in model.stages if stage.blocks]
    largest, fewest = max(map(max, shapes), default=0), min(map(sum, shapes), default=0)
    for stage, _ in trace.stages if sorts else ():
        is_on_blocks = stage.name not in ("clearing", "reversal")
        if is_on_blocks and (max(stage.blocks, default=0) > largest or sum(stage.blocks) < fewest):
            reason = (
                f"the method's blocks have at most {largest} wires, and {fewest} or more in all"
            )
            raise CheckError(Witness("replay", reason, when=f"at the start of {stage.name}"))
    _check_same_segments(trace, model)


def _check_same_segments(trace: Trace, model: Trace) -> None:
    own, wanted = ({segment.name for segment in t.segments} for t in (trace, model))
    if "cz-basis" in wanted - own and not trace.phases:
        raise CheckError(
            Witness("replay", "the trace has no segment cz-basis, as the method's has")
        )
    merged = sum(len(segment.unmerged or ()) for segment in trace.segments)
    most = _MERGED_GATES_PER_QUBIT * len(trace.qubits)
    if model.phases and merged > most:
        reason = f"{merged} gates are merged, but the method merges no more than {most}"
        raise CheckError(Witness("replay", reason, expected=most, found=merged))
