"""`refsynth prepare`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from refsynth.cli import code_options as codes
from refsynth.cli import options as shared
from refsynth.cli.batch import read_machine, require_circuit_destination, require_destinations
from refsynth.cli.console import suffix_of

if TYPE_CHECKING:
    from refsynth.model import Circuit, Clifford
    from refsynth.model.code import Code


def command(
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="[INPUT]",
            help="Stabilizers, or a tableau or circuit that makes the state; - is standard input.",
        ),
    ] = None,
    topology: shared.OptionalTopology = None,
    effort: shared.EffortOption = "default",
    seed: shared.SeedOption = 0,
    output: shared.OutputOption = None,
    as_json: shared.JsonOption = False,
    metric: shared.MachineMetricOption = "depth",
    max_depth: shared.MaxDepthOption = None,
    place: shared.PlaceOption = False,
    x_checks: codes.XChecks = None,
    z_checks: codes.ZChecks = None,
    logical_x: codes.LogicalX = None,
    logical_z: codes.LogicalZ = None,
    state: codes.State = None,
    timeout: shared.TimeoutOption = None,
    faults: shared.FaultsOption = 0,
    calibration: shared.CalibrationOption = None,
    basis: shared.BasisOption = None,
) -> None:
    """Synthesise a circuit that makes a stabilizer state from all zeros.

    INPUT may list Pauli strings, one a line with qubit 0 first. For the check matrices of a CSS
    code, the state is the logical zero unless --state says plus. Only with --faults does the
    circuit tolerate faults: it then has verifying measurements, and is written as Stim.

    \b
    Example:
      refsynth prepare --hx hx.alist --hz hz.alist --metric size -o zero.stim
    """
    from refsynth.cli import verified_output
    from refsynth.cli.code_output import report
    from refsynth.cli.progress import progress_bars
    from refsynth.driver.states import prepare

    flags = codes.CodeFlags(x_checks, z_checks, logical_x, logical_z, state)
    flags.require_one_input(source, topology)
    require_circuit_destination(output)
    require_destinations(
        [output], [source or "-", topology or "-", calibration or "-", *flags.paths]
    )
    machine = read_machine(calibration, basis, suffix_of(output), source, topology, *flags.paths)
    if faults:
        verified_output.suffix_for(output)
    wanted = _read(source, flags)
    with progress_bars() as observer:
        result = prepare(
            wanted,
            topology,
            effort,
            seed,
            metric=metric,
            max_depth=max_depth,
            place=place,
            observer=observer,
            timeout=timeout,
            faults=faults,
            calibration=machine,
            basis=basis,
        )
    (verified_output.report if faults else report)(result, output, as_json)


def _read(path: str | None, flags: codes.CodeFlags) -> Code | Circuit | Clifford:
    from refsynth.driver.audit.circuit import confirmed_reading
    from refsynth.formats.circuit_file import is_circuit
    from refsynth.formats.code_file import lists_paulis, parse_maker, parse_state
    from refsynth.formats.source import Source

    source = None if path is None else Source.read(path)
    if source and not flags.paths and flags.state in (None, "zero") and not lists_paulis(source):
        return (
            confirmed_reading(source, from_zeros=True)
            if is_circuit(source)
            else parse_maker(source)
        )
    if not flags.paths and flags.state is None:
        return parse_state(flags.files(source))
    return flags._replace(state=flags.state or "zero").read(source)
