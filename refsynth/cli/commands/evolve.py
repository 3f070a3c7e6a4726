"""`refsynth evolve`."""

from typing import Annotated, Literal

import typer

from refsynth.cli import options as shared
from refsynth.cli.batch import require_destinations
from refsynth.cli.console import closing_lines, emit, note, print_json, suffix_of, table_text
from refsynth.errors import InputError, counted, shown


def command(
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="One term a line, as 0.25 XZIY; - is standard input."),
    ],
    time: Annotated[float, typer.Option("--time", help="T in exp(-iTH).")] = 1.0,
    steps: Annotated[int, typer.Option("--steps", min=1, help="Trotter steps.")] = 1,
    trotter_order: Annotated[
        int,
        typer.Option(
            "--trotter-order",
            min=1,
            max=2,
            help="1 applies each term once in a step; 2 applies them forwards and then backwards.",
        ),
    ] = 1,
    reorder: Annotated[
        bool, typer.Option("--reorder", help="Choose the order of the terms, and say which.")
    ] = False,
    topology: shared.TopologyOption = "full",
    metric: shared.MetricOption = "two-qubit-depth",
    effort: shared.EffortOption = "default",
    seed: shared.SeedOption = 0,
    allow_permutation: shared.PermutationOption = False,
    place: shared.PlaceOption = False,
    timeout: shared.TimeoutOption = None,
    output: shared.OutputOption = None,
    output_format: Annotated[
        Literal["qasm", "qasm3"] | None,
        typer.Option("--format", help="The version of OpenQASM. The default is qasm, which is 2."),
    ] = None,
    as_json: shared.JsonOption = False,
) -> None:
    """Write a circuit for the time evolution of a Hamiltonian, by a product formula.

    Each string has qubit 0 first. The terms keep the file's order unless --reorder is given, and
    the Trotter error depends on the order. The result declares its order, and is checked against
    exactly that product before it is written.

    \b
    Example:
      refsynth evolve terms.txt --time 0.5 --steps 4 --reorder -o evolution.qasm
    """
    from refsynth.cli.progress import progress_bars
    from refsynth.driver.evolve import evolve
    from refsynth.formats.hamiltonian_file import EVOLUTION_SUFFIXES, read_hamiltonian

    if (suffix := suffix_of(output)) not in ("", *EVOLUTION_SUFFIXES):
        raise InputError(f"an evolution is written as .qasm or .qasm3, not as {shown(suffix)}")
    if (output_format, suffix) == ("qasm", ".qasm3"):
        raise InputError(f"--format qasm does not agree with the extension of {output}")
    if file == topology == "-":
        raise InputError("only one file can come from standard input")
    require_destinations([output], [file, topology])
    hamiltonian = read_hamiltonian(file)
    with progress_bars() as observer:
        result = evolve(
            hamiltonian,
            topology,
            effort,
            seed,
            allow_permutation,
            time=time,
            steps=steps,
            trotter_order=trotter_order,
            reorder=reorder,
            place=place,
            metric=metric,
            observer=observer,
            timeout=timeout,
        )
    written = output_format or suffix[1:] or "qasm"
    text = result.to_qasm(3 if written == "qasm3" else 2)
    if not as_json or output not in (None, "-"):
        emit(text, output)
    if as_json:
        print_json({**result.to_json(), "format": written, "circuit": text})
    rows = [
        ("two-qubit depth", result.before.two_qubit_depth, result.two_qubit_depth),
        ("two-qubit gates", result.size_before, result.size),
    ]
    terms = counted(len(result.order), "term")
    order = "the order that it declares" if reorder else "the file's order"
    for line in (
        *table_text(("", "term by term", "result"), rows).split("\n"),
        *closing_lines(result.circuit, result.interrupted),
        f"checked against {counted(steps, 'step')} of {terms} in {order}",
    ):
        note(line)
