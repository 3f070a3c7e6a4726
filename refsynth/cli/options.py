"""The options that several commands share."""

import re
from typing import Annotated, Literal

import typer

from refsynth.errors import InputError, shown

TOPOLOGY_HELP = (
    "full, line, ring, ladder:W, grid:RxC (either with +diag), blocks:P, heavy-hex:D,"
    " or a file of edges."
)
TopologyOption = Annotated[str, typer.Option("--topology", "-t", help=TOPOLOGY_HELP)]
OptionalTopology = Annotated[str | None, typer.Option("--topology", "-t", help=TOPOLOGY_HELP)]
EffortOption = Annotated[
    Literal["fast", "default", "best"], typer.Option("--effort", help="How much to search.")
]
SeedOption = Annotated[int, typer.Option("--seed", help="The same seed gives the same result.")]
AncillasOption = Annotated[
    int, typer.Option("--ancillas", min=0, help="Extra wires that start and end at zero.")
]
PermutationOption = Annotated[
    bool, typer.Option("--allow-permutation", help="Let outputs end on other wires, and say where.")
]
OutputOption = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write here, in the extension's format."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")]
JobsOption = Annotated[
    int,
    typer.Option("--jobs", "-j", min=1, max=1024, help="Worker processes. The result is the same."),
]
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster.")
]
MetricOption = Annotated[
    Literal["depth", "two-qubit-depth", "size"],
    typer.Option("--metric", help="What to minimise first. Both depths count two-qubit gates."),
]
MachineMetricOption = Annotated[
    Literal["depth", "two-qubit-depth", "size", "error"],
    typer.Option(
        "--metric",
        help="What to minimise first. Depths count two-qubit gates; error needs --calibration.",
    ),
]
CalibrationOption = Annotated[
    str | None,
    typer.Option(
        metavar="FILE", help="Error rates. They give the device too, if --topology does not."
    ),
]
BasisOption = Annotated[
    str | None,
    typer.Option(
        metavar="GATES", help="Write only these, as cz,rz,sx,x; machine means the calibration's."
    ),
]
TimeoutOption = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", help="After this long, give the best circuit so far."),
]
MaxDepthOption = Annotated[
    int | None, typer.Option("--max-depth", min=0, help="Accept no circuit deeper than this.")
]
PlaceOption = Annotated[
    bool, typer.Option("--place", help="Choose the wires, and say which. The others are at zero.")
]
MethodOptions = Annotated[
    list[str] | None, typer.Option("--option", metavar="NAME=VALUE", help="Tune the named method.")
]


def parse_options(assignments: list[str] | None) -> dict[str, int | str]:
    """The values of `--option` by name."""
    options: dict[str, int | str] = {}
    for assignment in assignments or []:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--option takes NAME=VALUE, not {shown(assignment)}")
        options[name.replace("-", "_")] = (
            int(value) if re.fullmatch("-?[0-9]{1,18}", value) else value
        )
    return options


FaultsOption = Annotated[
    int, typer.Option("--faults", min=0, metavar="T", help="The circuit must tolerate T faults.")
]
