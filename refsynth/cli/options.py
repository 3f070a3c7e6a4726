"""The options that several commands share."""

import re
from typing import Annotated, Literal

import typer

from refsynth.errors import InputError, shown

TOPOLOGY_HELP = (
    "The device: full (all-to-all), line, ring, ladder:W, grid:RxC (either with +diag), blocks:P,"
    " heavy-hex:D, or a file of edges."
)
BATCH_HELP = """\
Several inputs make a batch. Then, or when it ends in /, `-o` names a directory. Each file is
written and reported as it finishes. A bad file does not stop the others, and the exit status is the
highest of all. `--json` gives `results`, in the order of the inputs, and `interrupted`, which says
whether Ctrl-C ended the batch.

`--jobs` and `--scheduler` share out the files of a batch, or the work on one input. Neither changes
the result. If a worker is killed, another redoes its task. A task that loses three workers (on
Dask, more than `allowed-failures`) fails with status 4, and a batch goes on. If the scheduler has
no workers, the command says so and waits. If the cluster closes, it ends with status 4.

At `--timeout`, which in a batch is for each file, or at Ctrl-C on one input, the best circuit so
far is written, with `interrupted` set and status 0. Ctrl-C in a batch begins no other file, and
writes each running one with its best circuit so far. A second Ctrl-C does not wait for that.

Finished files always stay. If the command is terminated or killed, its worker processes end with
it. Only after SIGKILL do tasks on a cluster run on to their end.
"""
TopologyOption = Annotated[str, typer.Option("--topology", "-t", help=TOPOLOGY_HELP)]
OptionalTopology = Annotated[str | None, typer.Option("--topology", "-t", help=TOPOLOGY_HELP)]
EffortOption = Annotated[
    Literal["fast", "default", "best"],
    typer.Option("--effort", help="How much to search. More takes longer, and is never worse."),
]
SeedOption = Annotated[int, typer.Option("--seed", help="The same seed gives the same result.")]
AncillasOption = Annotated[
    int, typer.Option("--ancillas", min=0, help="Extra wires that start and end at zero.")
]
PermutationOption = Annotated[
    bool,
    typer.Option("--allow-permutation", help="Let outputs end on other wires than their inputs."),
]
OutputOption = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write here, in the extension's format."),
]
JsonOption = Annotated[
    bool, typer.Option("--json", help="Print one JSON object in place of the usual output.")
]
JobsOption = Annotated[
    int,
    typer.Option("--jobs", "-j", min=1, max=1024, help="Worker processes. The result is the same."),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(
        "--scheduler",
        metavar="ADDRESS",
        help="Share out the work on this Dask cluster. Needs the extra `cluster`.",
    ),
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
        metavar="FILE",
        help="A machine's error rates, as IBM's properties or refsynth's JSON. They "
        "give the device too, if --topology does not.",
    ),
]
BasisOption = Annotated[
    str | None,
    typer.Option(
        metavar="GATES",
        help="Write the circuit in these gates, as cz,rz,sx,x. `machine` means those "
        "of the calibration.",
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
    bool,
    typer.Option(
        "--place",
        help="Choose the layout, and declare it in the output. Unused wires start and end at zero.",
    ),
]
MethodOptions = Annotated[
    list[str] | None,
    typer.Option(
        "--option",
        metavar="NAME=VALUE",
        help="Set an option of --method. `refsynth methods --options` lists them.",
    ),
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
