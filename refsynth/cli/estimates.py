"""What `audit --calibration` reports."""

from refsynth.check.program_audit import check_program_connectivity
from refsynth.check.witness import CheckError, Witness
from refsynth.driver.audit.circuit import line_of_bad_gate
from refsynth.driver.audit.verdict import Report
from refsynth.driver.machine import estimate
from refsynth.formats.calibration_file import read_calibration
from refsynth.formats.circuit_file import parse_program
from refsynth.formats.source import Source
from refsynth.model.program.lowering import rewritten
from refsynth.rewrite.device_gates import on_pairs


def estimate_report(circuit: Source, calibration: str) -> Report:
    """The estimate of a circuit, once it is seen to use only what works on the machine.

    A gate may oppose a one-way coupler: the estimate counts the gates that turn it round.
    """
    machine, program = read_calibration(calibration), parse_program(circuit)
    with line_of_bad_gate(program, on_pairs):
        check_program_connectivity(rewritten(program, on_pairs), machine.topology.two_way())
    if dead := machine.dead_among(program.distinct_operations):
        raise CheckError(Witness("connectivity", f"qubit {dead[0]} is dead", column=dead[0]))
    found = estimate(program, machine)
    return Report(["the circuit uses no dead coupler or qubit", str(found)], found.to_json())
