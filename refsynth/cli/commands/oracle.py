"""`refsynth oracle`."""

import json
from typing import Annotated

import typer

from refsynth.cli import options as shared
from refsynth.cli.console import emit, note, print_json
from refsynth.cli.oracle_options import (
    ExamplesOption,
    KindOption,
    SizesOption,
    parse_depth_bound,
    parse_sizes,
    reply_destination,
)
from refsynth.errors import InputError


def command(
    port: Annotated[
        str, typer.Option("--command", "-c", metavar="CMD", help="The shell command of the port.")
    ],
    topology: shared.TopologyOption = "full",
    method: Annotated[
        str | None, typer.Option("--method", "-m", help="Hold the port to this one's guarantee.")
    ] = None,
    option: shared.MethodOptions = None,
    kind: KindOption = None,
    sizes: SizesOption = None,
    examples: ExamplesOption = 10,
    seed: shared.SeedOption = 0,
    ancillas: shared.AncillasOption = 0,
    allow_permutation: shared.PermutationOption = False,
    max_depth: Annotated[
        str | None, typer.Option(metavar="BOUND", help="A depth bound, as 40, 5n or 7n-4.")
    ] = None,
    gate_for_gate: Annotated[
        bool, typer.Option("--gate-for-gate", help="Ask for the very gates of the method.")
    ] = False,
    trace: Annotated[
        bool, typer.Option("--trace", help="Ask for traces, and check their invariants.")
    ] = False,
    timeout: Annotated[float, typer.Option(help="Seconds to wait for each reply.")] = 10,
    save: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="Write the failing request here, and the reply beside it."
        ),
    ] = None,
    as_json: shared.JsonOption = False,
) -> None:
    """Test a port, in any language, and show the smallest input that it gets wrong.

    The port reads one request a line, and prints and flushes one reply a line:

    \b
      {"kind": "linear", "n": 2, "matrix": ["10", "11"], "edges": [[0, 1]]}
      {"gates": [["cx", 0, 1]]}

    \b
    Example:
      refsynth oracle --command ./kms_port --topology line --method kms
    """
    from refsynth.cli.batch import require_destinations
    from refsynth.cli.progress import progress_bars
    from refsynth.testing import Contract, PortError, check_command
    from refsynth.testing.oracle import request_json

    if save == "-" and as_json:
        raise InputError("the request and the verdict cannot both go to standard output")
    beside = reply_destination(save)
    require_destinations([save, beside], [topology, port])
    contract = Contract(
        method,
        topology,
        kind,
        sizes=parse_sizes(sizes),
        ancillas=ancillas,
        allow_permutation=allow_permutation,
        max_depth=parse_depth_bound(max_depth),
        gate_for_gate=gate_for_gate,
        trace=trace,
        options=shared.parse_options(option),
    )
    try:
        with progress_bars() as observer:
            passed = check_command(
                port, contract, examples=examples, seed=seed, timeout=timeout, observer=observer
            )
    except PortError as error:
        request = request_json(error.case, contract)
        line = json.dumps(request)
        if as_json:
            verdict = {"message": str(error.witness), "witness": error.witness._asdict()}
            facts = {"cases": error.passed, "repeats": error.repeats, "request": request}
            print_json({"ok": False, **verdict, **facts, "reply": error.reply})
        replay = f"request: {line}" if len(line) < 1000 else "--save FILE writes the whole request"
        for text in (str(error.witness), *error.details(), replay):
            note(text)
        if save is not None:
            emit(line + "\n", save)
        if beside is not None:
            emit((error.reply or json.dumps({"error": str(error.witness)})) + "\n", beside)
            note(f"the request is in {save}, and the reply in {beside}")
        raise typer.Exit(1) from None
    claims = contract.claims()
    if as_json:
        print_json({"ok": True, **passed._asdict(), "claims": claims})
    else:
        print(f"ok: {passed}\nok: {', '.join(claims)}")
