"""The audit of a circuit's tolerance of faults.

For a no, `harmful_faults` in the JSON lists a smallest harmful set, each fault with its `step`,
`qubits`, `letters` and `line`. A flipped result has no letters, and the start is step -1.
"""

from dataclasses import replace

from refsynth.driver.audit.circuit import as_declared, circuit_report, declared_fields
from refsynth.driver.audit.verdict import Condition, Report, Terms
from refsynth.driver.faults import Claim, require_faults
from refsynth.errors import InputError, counted
from refsynth.model import Target, Topology
from refsynth.model.code import Code
from refsynth.model.program import Program

_MODEL = (
    "a fault is a Pauli after a gate, a reset, a measurement or the start, or a flipped result;"
    " all wires start at zero, and the circuit's own noise is ignored"
)


def faults_reports(
    program: Program,
    target: Target | Program | Code | None,
    faults: int,
    topology: Topology | str | None,
    max_depth: int | None,
    terms: Terms,
) -> list[Report]:
    """Check the tolerance, for a state or else by the circuit's own terms, and the other claims."""
    faults = require_faults(faults)
    if not isinstance(target, Code):
        others = circuit_report(program, target, topology, max_depth, terms)
        program = as_declared(program, program.num_qubits, terms)
        return [_report(program, Claim.of_program(program, faults), terms), others]
    if target.num_logical:
        raise InputError(
            f"faults are judged for a state, but the code has"
            f" {counted(target.num_logical, 'logical qubit')}: give --state zero or --state plus"
            " (in Python, state=...)"
        )
    program = as_declared(program, target.num_qubits, terms)
    plain = replace(terms, input_layout=None, output_permutation=None)
    others = circuit_report(program, None, topology, max_depth, plain)
    return [_report(program, Claim.of_state(target, faults), terms), others]


def _report(program: Program, claim: Claim, terms: Terms) -> Report:
    found, faults = claim.check(program), claim.faults
    head = f"the circuit tolerates {counted(faults, 'fault')}"
    conditions = [Condition("faults", _MODEL, "--faults", True, {})]
    fields = {"faults": faults, "num_qubits": program.num_qubits, **declared_fields(program)}
    if claim.qubits is None:
        return Report([f"{head}: its distance is at least {2 * faults + 1}"], fields, conditions)
    checks = counted(found.checks, "detector" if found.by_detectors else "measurement")
    errors = "an X error and a Z error each" if found.is_css else "an error"
    lines = [
        f"{head}: any s <= {faults} faults are either detected (it has {checks}), or leave"
        f" {errors} on at most s qubits, up to stabilizers"
    ]
    wires = [program.output_wires()[qubit] for qubit in claim.qubits]
    if claim.negative is None:
        text = f"for the state that the circuit leaves on wires {wires}, whichever that is"
        conditions.append(Condition("state", text, "--target", False, {"wires": wires}))
    else:
        lines.insert(0, "the circuit makes the state from all zeros, signs included")
        if program.input_layout is not None:
            conditions += terms.placed(wires, len(wires))
        elif wires != list(claim.qubits):
            conditions += terms.permuted(wires)
    if found.by_detectors:
        text = "a run is kept if no detector fires, since not every measurement gives 0"
        conditions.append(Condition("detectors", text, "--faults", True, {}))
    return Report(lines, fields, conditions)
