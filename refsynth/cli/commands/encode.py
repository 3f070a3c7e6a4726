"""`refsynth encode`."""

from typing import Annotated

import typer

from refsynth.cli import code_options as codes
from refsynth.cli import options as shared
from refsynth.cli.batch import read_machine, require_circuit_destination, require_destinations
from refsynth.cli.console import suffix_of


def command(
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="[STABILIZERS]",
            help="Pauli strings, one a line with qubit 0 first; - is standard input.",
        ),
    ] = None,
    logical_x: codes.LogicalX = None,
    logical_z: codes.LogicalZ = None,
    x_checks: codes.XChecks = None,
    z_checks: codes.ZChecks = None,
    topology: shared.OptionalTopology = None,
    effort: shared.EffortOption = "default",
    seed: shared.SeedOption = 0,
    metric: shared.MachineMetricOption = "depth",
    max_depth: shared.MaxDepthOption = None,
    place: shared.PlaceOption = False,
    output: shared.OutputOption = None,
    as_json: shared.JsonOption = False,
    timeout: shared.TimeoutOption = None,
    calibration: shared.CalibrationOption = None,
    basis: shared.BasisOption = None,
) -> None:
    """Synthesise an encoder for a stabilizer code. It is not fault-tolerant.

    refsynth chooses the input wires, and the logical operators unless they are given. The written
    file declares both, and `audit` reads them.

    \b
    Example:
      refsynth encode steane.txt --topology grid:3x3 --place -o encoder.qasm
    """
    from refsynth.cli.code_output import report
    from refsynth.cli.progress import progress_bars
    from refsynth.driver.states import encode
    from refsynth.formats.source import Source

    flags = codes.CodeFlags(x_checks, z_checks, logical_x, logical_z)
    flags.require_one_input(source, topology)
    require_circuit_destination(output)
    require_destinations(
        [output], [source or "-", topology or "-", calibration or "-", *flags.paths]
    )
    machine = read_machine(calibration, basis, suffix_of(output), source, topology, *flags.paths)
    code = flags.read(None if source is None else Source.read(source))
    with progress_bars() as observer:
        result = encode(
            code,
            topology=topology,
            effort=effort,
            seed=seed,
            metric=metric,
            max_depth=max_depth,
            place=place,
            observer=observer,
            timeout=timeout,
            calibration=machine,
            basis=basis,
        )
    report(result, output, as_json)
