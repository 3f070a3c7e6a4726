"""`refsynth vectors`."""

from typing import Annotated

import typer

from refsynth.cli import options as shared
from refsynth.cli.console import emit, note
from refsynth.cli.oracle_options import ExamplesOption, KindOption, SizesOption, parse_sizes


def command(
    method: Annotated[str, typer.Option("--method", "-m", help="See `refsynth methods`.")] = "kms",
    topology: shared.OptionalTopology = None,
    option: shared.MethodOptions = None,
    kind: KindOption = None,
    sizes: SizesOption = None,
    examples: ExamplesOption = 2,
    seed: shared.SeedOption = 0,
    ancillas: shared.AncillasOption = 0,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write the JSON here.")
    ] = None,
    check: Annotated[
        str | None, typer.Option(metavar="FILE", help="Check a file of vectors instead.")
    ] = None,
) -> None:
    """Write known-answer vectors for a method, with every intermediate state.

    The default topology is a line, or all-to-all for a method that needs it.

    \b
    Example:
      refsynth vectors --method kms --topology line --sizes 0-5,64 -o kms.json
    """
    from refsynth.cli.batch import require_destinations
    from refsynth.driver.arguments import make_task
    from refsynth.driver.placement import applies
    from refsynth.driver.registry import method_named
    from refsynth.gf2 import BitMatrix
    from refsynth.testing import Contract, check_vectors, format_vectors, make_vectors, read_vectors

    if check is not None:
        stored = read_vectors(check)
        check_vectors(stored)
        print(f"ok: {len(stored.vectors)} vectors hold")
        return
    if topology is None:
        on_line = make_task(BitMatrix.identity(4), "line", ancillas=ancillas)
        topology = "line" if applies(method_named(method), on_line) else "full"
    require_destinations([output], [topology])
    options = shared.parse_options(option)
    contract = Contract(
        method, topology, kind, sizes=parse_sizes(sizes), ancillas=ancillas, options=options
    )
    vectors = make_vectors(contract, examples=examples, seed=seed)
    emit(format_vectors(vectors), output)
    note(f"{len(vectors.vectors)} vectors of {method}, topology {vectors.topology}")
