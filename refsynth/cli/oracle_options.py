"""The options that `oracle` and `vectors` share."""

import os
import re
from collections.abc import Callable
from typing import Annotated, Literal

import typer

from refsynth.errors import InputError, require_qubit_count, shown

KindOption = Annotated[
    Literal["linear", "permutation", "clifford", "hadamard-free"] | None,
    typer.Option(help="The inputs. Default: linear, or what the method makes."),
]
SizesOption = Annotated[
    str | None, typer.Option(metavar="LIST", help="Only these numbers of qubits, as 1-8,64.")
]
ExamplesOption = Annotated[
    int, typer.Option(min=0, max=1_000_000, help="Random inputs at each size.")
]


def parse_sizes(text: str | None) -> list[int] | None:
    """The numbers in a list such as "1-8,64"."""
    if text is None:
        return None
    sizes: list[int] = []
    for piece in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,12})\s*(?:-\s*([0-9]{1,12})\s*)?", piece)
        if not match or int(match[1]) > int(match[2] or match[1]):
            raise InputError(f"--sizes takes numbers and ranges, as 1-8,64, not {shown(piece)}")
        sizes += range(int(match[1]), require_qubit_count(int(match[2] or match[1]), "a size") + 1)
    return sizes


def parse_depth_bound(text: str | None) -> Callable[[int], int] | None:
    """The function in a bound such as "40", "5n" or "7n-4". It is never below zero."""
    if text is None:
        return None
    number = "[0-9]{1,12}"
    pattern = rf"({number})|(?:({number})\*?)?n([+-]{number})?"
    if not (match := re.fullmatch(pattern, text.replace(" ", ""))):
        raise InputError(f"--max-depth takes a bound such as 40, 5n or 7n-4, not {shown(text)}")
    slope, offset = 0 if match[1] else int(match[2] or 1), int(match[1] or match[3] or 0)
    return lambda n: max(slope * n + offset, 0)


def reply_destination(save: str | None) -> str | None:
    """The file for the reply under `--save`. A pipe or the like has no place beside it."""
    from refsynth.formats.json.oracle import reply_path

    if save is None or save == "-" or (os.path.exists(save) and not os.path.isfile(save)):
        return None
    return reply_path(save)
