"""`refsynth oracle`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated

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
from refsynth.errors import InputError, counted

if TYPE_CHECKING:
    from refsynth.testing import Contract, Passed, PortError


def command(
    port: Annotated[
        str, typer.Option("--command", "-c", metavar="CMD", help="The shell command of the port.")
    ],
    topology: shared.TopologyOption = "full",
    method: Annotated[
        str | None,
        typer.Option("--method", "-m", help="Require the guaranteed depth of this method."),
    ] = None,
    option: shared.MethodOptions = None,
    kind: KindOption = None,
    sizes: SizesOption = None,
    examples: ExamplesOption = 10,
    seed: shared.SeedOption = 0,
    ancillas: shared.AncillasOption = 0,
    allow_permutation: shared.PermutationOption = False,
    max_depth: Annotated[
        str | None, typer.Option(metavar="BOUND", help="A depth bound, as 40, 7n-4 or 15n/4+7.")
    ] = None,
    gate_for_gate: Annotated[
        bool,
        typer.Option(
            "--gate-for-gate",
            help="Require the same gates as --method gives, in the same order on each wire.",
        ),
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
    replay: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Send only this saved request, with its saved options."),
    ] = None,
    aim: Annotated[
        bool,
        typer.Option(
            help="Add inputs that cover each case of the method, test the boundaries of "
            "32-, 64- and 128-bit integers, or give long circuits."
        ),
    ] = True,
    largest_block: Annotated[
        int,
        typer.Option(
            min=1,
            max=4,
            help="For the method `blocks`: cover every table entry for blocks up to this size.",
        ),
    ] = 3,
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
    from refsynth.formats.json.oracle import parse_saved_request
    from refsynth.formats.source import Source
    from refsynth.testing import Contract, Passed, PortError, RunningPort, check_port

    if save == "-" and as_json:
        raise InputError("the request and the verdict cannot both go to standard output")
    require_destinations([save, reply_destination(save)], [topology, port])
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
    saved = None
    if replay is not None:
        if contract != Contract():
            raise InputError("--replay takes the method, device and other options from its file")
        saved = parse_saved_request(source := Source.read(replay))
        with source.blamed():
            contract = Contract.of_saved(saved)
    try:
        with RunningPort(port, contract, timeout=timeout) as running, progress_bars() as observer:
            if saved:
                circuit = running(saved.case)
                passed = Passed(1, (saved.case.n,), (circuit.depth,))
                passed.most_gates = (circuit.size,)
            else:
                passed = check_port(
                    running,
                    examples=examples,
                    seed=seed,
                    observer=observer,
                    aim=aim,
                    largest_block=largest_block,
                )
    except PortError as error:
        _report_failure(error, contract, save, as_json, is_replay=saved is not None)
        raise typer.Exit(1) from None
    _report_pass(passed, contract.claims(saved and saved.case), as_json)


def _report_pass(passed: Passed, claims: list[str], as_json: bool) -> None:
    if as_json:
        reached = [each._asdict() for each in passed.reached]
        facts = {"most_gates": passed.most_gates, "reached": reached, "claims": claims}
        print_json({"ok": True, **passed._asdict(), **facts})
        return
    print(f"ok: {passed}\nok: {', '.join(claims)}")
    depth, gates = passed.worst_depths[-1], counted(passed.most_gates[-1], "two-qubit gate")
    print(f"worst seen at n = {passed.sizes[-1]}: depth {depth}, {gates}")
    for each in sorted(passed.reached, key=lambda each: each.reached < each.total):
        print(f"{'covered' if each.reached == each.total else 'not fully covered'}: {each}")


def _report_failure(
    error: PortError, contract: Contract, save: str | None, as_json: bool, is_replay: bool
) -> None:
    from refsynth.formats.json.oracle import saved_to_json
    from refsynth.testing.oracle import request_json

    request = request_json(error.case, contract)
    line = json.dumps(request)
    if as_json:
        verdict = {"message": str(error.witness), "witness": error.witness._asdict()}
        facts = {"cases": error.passed, "repeats": error.repeats, "request": request}
        print_json({"ok": False, **verdict, **facts, "reply": error.reply})
    for text in (str(error.witness), *error.details()):
        note(text)
    if len(line) < 1000:
        note(f"request: {line}")
    elif save is None and not is_replay and not as_json:
        note("--save FILE writes the whole request")
    if save is not None:
        emit(json.dumps(saved_to_json(contract.saved(error.case))) + "\n", save)
    if (beside := reply_destination(save)) is not None:
        emit((error.reply or json.dumps({"error": str(error.witness)})) + "\n", beside)
        note(f"the request is in {save}, and the reply in {beside}")
