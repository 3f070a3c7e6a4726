"""`refsynth audit`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from refsynth.cli import code_options as codes
from refsynth.cli.console import plain, print_json
from refsynth.cli.options import CalibrationOption, JsonOption, OptionalTopology
from refsynth.errors import InputError, shown

if TYPE_CHECKING:
    from refsynth.driver.audit import Claims
    from refsynth.driver.audit.verdict import Report, Terms


def _for_strict(flag: str, text: str) -> object:
    return typer.Option(flag, help=f"With --strict, accept {text}")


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
    max_depth: Annotated[
        int | None, typer.Option(min=0, help="Check that the two-qubit depth is at most this.")
    ] = None,
    trace: Annotated[
        str | None, typer.Option(metavar="FILE", help="Replay a trace and check its invariants.")
    ] = None,
    certificate: Annotated[
        str | None, typer.Option(metavar="FILE", help="Check a proof of optimality, without Z3.")
    ] = None,
    cz_basis: Annotated[
        bool,
        typer.Option(
            "--cz-basis",
            help="Check that phase gates inside the circuit could make any layer of CZs.",
        ),
    ] = False,
    as_json: JsonOption = False,
    input_layout: Annotated[
        str | None,
        typer.Option(
            "--input-layout",
            "--layout",
            metavar="WIRES",
            help="The wire on which each of the target's qubits starts, as 5,2,7.",
        ),
    ] = None,
    output_permutation: Annotated[
        str | None,
        typer.Option(
            metavar="WIRES", help="The wire on which each of the target's qubits ends, as 2,0,1."
        ),
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option(help="Accept final state vectors up to this distance apart, as 1e-6."),
    ] = None,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict", help="Answer no if a yes would rest on a condition that no flag accepts."
        ),
    ] = False,
    allow_permutation: Annotated[
        bool,
        typer.Option(
            "--allow-permutation",
            help="Accept outputs on other wires, and find those wires if the circuit does not say.",
        ),
    ] = False,
    place: Annotated[bool, _for_strict("--place", "a layout that the circuit declares.")] = False,
    ancillas: Annotated[
        int,
        typer.Option(
            min=0, help="With --strict, accept this many extra wires that must start at zero."
        ),
    ] = 0,
    use_zero_wires: Annotated[
        bool,
        _for_strict(
            "--use-zero-wires", "reliance on wires that the target declares to start at zero."
        ),
    ] = False,
    metric: Annotated[
        Literal["depth", "two-qubit-depth", "size"] | None,
        typer.Option(
            help="The metric in which a certificate must be optimal. With --strict, the default "
            "is depth."
        ),
    ] = None,
    allow_simulation: Annotated[
        bool, _for_strict("--allow-simulation", "a yes from a floating-point simulation.")
    ] = False,
    x_checks: codes.XChecks = None,
    z_checks: codes.ZChecks = None,
    logical_x: codes.LogicalX = None,
    logical_z: codes.LogicalZ = None,
    state: codes.State = None,
    input_wires: Annotated[
        str | None,
        typer.Option(metavar="WIRES", help="The wires on which an encoder's logical qubits start."),
    ] = None,
    bits: Annotated[
        bool,
        typer.Option(
            "--bits",
            help="Compare only the probabilities of the measured bits, when all qubits start at "
            "zero.",
        ),
    ] = False,
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="After this long, answer undecided.")
    ] = None,
    faults: Annotated[
        int | None, typer.Option(min=0, metavar="T", help="Check that T faults are tolerated.")
    ] = None,
    calibration: CalibrationOption = None,
) -> None:
    """Check a circuit, a trace or a certificate, from this tool or any other.

    Function (--target), connectivity (--topology) and depth (--max-depth) are separate claims, each
    checked only if you make it. The exit status is 0 for yes, 1 for no and 3 for undecided.

    A yes lists the conditions on which it rests, such as outputs on other wires. With --strict,
    each needs the flag that accepts it.

    \b
    Example:
      refsynth audit line.qasm --target matrix.txt --topology line --max-depth 80
    """
    from refsynth.cli.saved_failure import audit_saved_reply, saved_request
    from refsynth.driver.audit import Claims
    from refsynth.driver.audit.verdict import Terms, verdict_of
    from refsynth.hints import Search

    wanted = _wires(input_wires, "input-wires")
    flags = codes.CodeFlags(x_checks, z_checks, logical_x, logical_z, state, wanted)
    flags.require_one_input(circuit, target, topology, trace, certificate, calibration)
    others = faults, calibration, *flags
    claims = any(claim is not None for claim in (target, topology, max_depth, *others))
    if circuit is None and (cz_basis or calibration or (trace is None and certificate is None)):
        raise InputError("give a CIRCUIT to audit, or --trace FILE, or --certificate FILE")
    if certificate is not None and (circuit is not None or max_depth is not None):
        raise InputError("--certificate goes with --target and --topology only")
    is_plain = not cz_basis and all(each is None for each in others)
    saved = saved_request(circuit, trace) if is_plain else None
    if circuit is not None and not (saved or claims or cz_basis or trace is not None):
        raise InputError(
            "say what to check: --target, --topology, --max-depth, --faults or --cz-basis"
        )
    if circuit is None and (input_layout, output_permutation) != (None, None):
        raise InputError("--input-layout and --output-permutation describe a CIRCUIT: give one")
    terms = Terms(
        strict=strict,
        allow_permutation=allow_permutation,
        place=place,
        ancillas=ancillas,
        use_zero_wires=use_zero_wires,
        metric="depth" if metric == "two-qubit-depth" else metric,
        tolerance=tolerance,
        allow_simulation=allow_simulation,
        input_layout=_wires(input_layout, "input-layout"),
        output_permutation=_wires(output_permutation, "output-permutation"),
        bits=bits,
        search=Search(timeout),
    )
    asked = Claims(topology=topology, max_depth=max_depth, cz_basis=cz_basis, input_wires=wanted)
    asked = replace(asked, faults=faults)
    if saved:
        found = audit_saved_reply(saved, target, topology, max_depth, terms)
    else:
        found = _reports(asked, circuit, target, trace, certificate, calibration, flags, terms)
    verdict = verdict_of(found, terms)
    if as_json:
        print_json(verdict.to_json())
    if verdict.error:
        raise verdict.error
    if not as_json:
        print("\n".join(map(plain, str(verdict).split("\n"))))


def _reports(
    claims: "Claims",
    circuit: str | None,
    target: str | None,
    trace: str | None,
    certificate: str | None,
    calibration: str | None,
    flags: codes.CodeFlags,
    terms: "Terms",
) -> Iterator["Report"]:
    """Read the files into `claims`, and check those."""
    from refsynth.driver.audit import reports, target_in, with_file
    from refsynth.formats.source import Source

    written, wanted = (None if path is None else Source.read(path) for path in (circuit, target))
    if flags.ask_for_code(wanted):
        claims = replace(claims, target=flags.read(wanted))
    elif wanted is not None:
        claims = replace(claims, target=target_in(wanted))
    if written is not None:
        claims = with_file(claims, written)
    if trace is not None:
        from refsynth.cli.trace_files import read_record
        from refsynth.driver.audit.trace import trace_report

        given = claims.circuit, claims.target, claims.topology, claims.max_depth
        yield trace_report(read_record(Source.read(trace)), *given, terms)
    if certificate is None:
        yield from reports(claims, terms)
        if written is not None and calibration is not None:
            from refsynth.cli.estimates import estimate_report

            yield estimate_report(written, calibration)
        return
    from refsynth.cli.progress import progress_bars
    from refsynth.driver.audit.certificate import check_claimed_cost
    from refsynth.formats.json.certificate import parse_certificate

    proof, claimed = parse_certificate(Source.read(certificate))
    check_claimed_cost(proof, claimed)
    with progress_bars() as bars:
        progress = partial(bars.progress, "the proof") if bars else None
        yield from reports(replace(claims, certificate=proof, progress=progress), terms)


def _wires(text: str | None, flag: str) -> tuple[int, ...] | None:
    if text is None:
        return None
    items = text.strip().strip("[]()").replace(",", " ").split()
    if not all(re.fullmatch("[0-9]{1,9}", item) for item in items):
        raise InputError(f"--{flag} takes a list of wires, as 2,0,1, not {shown(text)}")
    return tuple(map(int, items))
