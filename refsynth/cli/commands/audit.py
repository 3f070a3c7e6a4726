"""`refsynth audit`."""

import math
import re
from collections.abc import Iterator
from typing import Annotated, Literal

import typer

from refsynth.cli import code_options as codes
from refsynth.cli.audits import Condition, Report, Terms, refusal
from refsynth.cli.console import plain, print_json
from refsynth.cli.options import CalibrationOption, JsonOption, OptionalTopology
from refsynth.errors import InputError, UndecidedError, shown


def _grant(flag: str, text: str) -> object:
    return typer.Option(flag, help=f"Grant {text}")


def command(
    circuit: Annotated[
        str | None, typer.Argument(metavar="[CIRCUIT]", help="A circuit; - is standard input.")
    ] = None,
    target: Annotated[
        str | None,
        typer.Option(
            metavar="INPUT", help="A matrix, tableau or circuit to equal, or stabilizers."
        ),
    ] = None,
    topology: OptionalTopology = None,
    max_depth: Annotated[int | None, typer.Option(min=0, help="The most two-qubit depth.")] = None,
    trace: Annotated[
        str | None, typer.Option(metavar="FILE", help="Replay a trace and check its invariants.")
    ] = None,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Check a proof of optimality, without Z3.")
    ] = None,
    cz_basis: Annotated[
        bool, typer.Option("--cz-basis", help="Check that the circuit's parities span all CZs.")
    ] = False,
    as_json: JsonOption = False,
    input_layout: Annotated[
        str | None,
        typer.Option("--input-layout", "--layout", metavar="WIRES", help="Where qubits start."),
    ] = None,
    output_permutation: Annotated[
        str | None, typer.Option(metavar="WIRES", help="Where outputs end, as 2,0,1.")
    ] = None,
    tolerance: Annotated[
        float | None, typer.Option(help="Accept circuits up to this distance apart, as 1e-6.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Refuse every condition that no flag grants.")
    ] = False,
    allow_permutation: Annotated[
        bool, _grant("--allow-permutation", "permuted outputs, and look for undeclared ones.")
    ] = False,
    place: Annotated[bool, _grant("--place", "a declared layout.")] = False,
    ancillas: Annotated[
        int, typer.Option(min=0, help="Grant so many more wires that start at zero.")
    ] = 0,
    use_zero_wires: Annotated[bool, _grant("--use-zero-wires", "the target's zero wires.")] = False,
    metric: Annotated[
        Literal["depth", "two-qubit-depth", "size"] | None,
        typer.Option(help="Grant a certificate's metric. Default: depth."),
    ] = None,
    allow_simulation: Annotated[bool, _grant("--allow-simulation", "a yes by simulation.")] = False,
    x_checks: codes.XChecks = None,
    z_checks: codes.ZChecks = None,
    logical_x: codes.LogicalX = None,
    logical_z: codes.LogicalZ = None,
    state: codes.State = None,
    input_wires: Annotated[
        str | None, typer.Option(metavar="WIRES", help="Where an encoder's inputs start.")
    ] = None,
    calibration: CalibrationOption = None,
) -> None:
    """Check a circuit, a trace or a certificate, from this tool or any other.

    \b
    Example:
      refsynth audit line.qasm --target matrix.txt --topology line --max-depth 80
    """
    from refsynth.check import CheckError, Witness

    wanted = _wires(input_wires, "input-wires")
    flags = codes.CodeFlags(x_checks, z_checks, logical_x, logical_z, state, wanted)
    flags.require_one_input(circuit, target, topology, trace, certificate, calibration)
    claims = any(claim is not None for claim in (target, topology, max_depth, calibration, *flags))
    if circuit is None and (cz_basis or calibration or (trace is None and certificate is None)):
        raise InputError("give a CIRCUIT to audit, or --trace FILE, or --certificate FILE")
    if certificate is not None and (circuit is not None or max_depth is not None):
        raise InputError("--certificate goes with --target and --topology only")
    if circuit is not None and not (claims or cz_basis or trace is not None):
        raise InputError("say what to check: --target, --topology, --max-depth or --cz-basis")
    if tolerance is not None and not 0 <= tolerance < math.inf:
        raise InputError(f"--tolerance takes a number, 0 or more, not {tolerance}")
    if circuit is None and (input_layout, output_permutation) != (None, None):
        raise InputError("--input-layout and --output-permutation describe a CIRCUIT: give one")
    measure = "depth" if metric == "two-qubit-depth" else metric
    grants = strict, allow_permutation, place, ancillas, use_zero_wires, measure, tolerance
    wires = _wires(input_layout, "input-layout"), _wires(output_permutation, "output-permutation")
    terms = Terms(*grants, allow_simulation, *wires)
    conditions: dict[str, Condition] = {}
    try:
        reports = list(
            _reports(
                circuit,
                target,
                topology,
                max_depth,
                trace,
                certificate,
                cz_basis,
                terms,
                flags,
                calibration,
            )
        )
        conditions = {each.text: each for report in reports for each in report.conditions}
        if strict and (reason := refusal([*conditions.values()])):
            raise CheckError(Witness("--strict", f"the claims hold only {reason}"))
    except (CheckError, UndecidedError) as error:
        if as_json:
            print_json(_failure(error) | {"conditions": [c.to_json() for c in conditions.values()]})
        raise
    if as_json:
        fields = {key: value for report in reports for key, value in report.fields.items()}
        print_json({"ok": True, **fields, "conditions": [c.to_json() for c in conditions.values()]})
    else:
        lines = [f"ok: {line}" for report in reports for line in report.lines]
        print("\n".join(map(plain, [*lines, *(f"condition: {text}" for text in conditions)])))


def _reports(
    circuit: str | None,
    target: str | None,
    topology: str | None,
    max_depth: int | None,
    trace: str | None,
    certificate: str | None,
    cz_basis: bool,
    terms: Terms,
    flags: codes.CodeFlags,
    calibration: str | None,
) -> Iterator[Report]:
    from refsynth.formats.source import Source

    written, wanted = (None if path is None else Source.read(path) for path in (circuit, target))
    code = flags.read(wanted) if flags.ask_for_code(wanted) else None
    if code is not None and trace is not None:
        raise InputError("a trace is of an operator, but the target is a state or a code")
    if certificate is not None:
        from refsynth.cli.audits.certificate import audit_certificate_file

        yield audit_certificate_file(Source.read(certificate), code or wanted, topology, terms)
    if trace is not None:
        from refsynth.cli.audits.trace import audit_trace_file

        yield audit_trace_file(Source.read(trace), written, wanted, topology, max_depth, terms)
    if written is not None and code is not None:
        from refsynth.cli.audits.states import audit_code_file

        yield audit_code_file(written, code, flags.input_wires, topology, max_depth, terms)
    elif written is not None and (target, topology, max_depth) != (None, None, None):
        from refsynth.cli.audits.circuit import audit_circuit_file

        yield audit_circuit_file(written, wanted, topology, max_depth, terms)
    if written is not None and cz_basis:
        from refsynth.cli.audits.circuit import audit_cz_basis_file

        yield audit_cz_basis_file(written)
    if written is not None and calibration is not None:
        from refsynth.cli.estimates import estimate_report

        yield estimate_report(written, calibration)


def _wires(text: str | None, flag: str) -> tuple[int, ...] | None:
    if text is None:
        return None
    items = text.strip().strip("[]()").replace(",", " ").split()
    if not all(re.fullmatch("[0-9]{1,9}", item) for item in items):
        raise InputError(f"--{flag} takes a list of wires, as 2,0,1, not {shown(text)}")
    return tuple(map(int, items))


def _failure(error: Exception) -> dict[str, object]:
    """The fields of a no or a doubt."""
    from refsynth.check import CheckError
    from refsynth.check.program_audit import NearlyEqualError
    from refsynth.cli.audits.function import UndeclaredPermutationError

    witness = error.witness._asdict() if isinstance(error, CheckError) else None
    fields: dict[str, object] = {"ok": witness and False, "message": str(error), "witness": witness}
    if isinstance(error, UndeclaredPermutationError):
        fields["output_permutation"] = error.outputs
    if isinstance(error, NearlyEqualError):
        fields["distance"] = [max(error.least, 0), error.most if error.most < math.inf else None]
    return fields
