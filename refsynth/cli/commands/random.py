"""`refsynth random`."""

from collections.abc import Callable
from typing import Annotated, Literal

import typer

from refsynth.cli.console import emit, suffix_of
from refsynth.cli.options import JsonOption, OutputOption, SeedOption


def command(
    n: Annotated[int, typer.Argument(metavar="N", min=0, help="The number of qubits.")],
    kind: Annotated[
        Literal["matrix", "triangular", "permutation", "clifford", "hadamard-free"],
        typer.Option(help="What to sample, uniformly."),
    ] = "matrix",
    seed: SeedOption = 0,
    output: OutputOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write a random input: a matrix (rows of bits, .json or .npy) or a tableau.

    \b
    Example:
      refsynth random 16 --seed 1 -o matrix.txt
    """
    from refsynth.formats.target_file import format_target
    from refsynth.gf2 import random_invertible, random_permutation, random_unit_triangular
    from refsynth.model import Target
    from refsynth.model.clifford import random_clifford
    from refsynth.model.hadamard_free import random_hadamard_free

    samplers: dict[str, Callable[[int, int], Target]] = {
        "matrix": random_invertible,
        "triangular": random_unit_triangular,
        "permutation": random_permutation,
        "clifford": random_clifford,
        "hadamard-free": lambda size, start: random_hadamard_free(size, start).to_clifford(),
    }
    emit(format_target(samplers[kind](n, seed), ".json" if as_json else suffix_of(output)), output)
