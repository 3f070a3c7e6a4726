"""What commands print. Results go to standard output; summaries and errors to standard error."""

import json
import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from refsynth.errors import RefsynthError, UndecidedError, WorkerLostError

if TYPE_CHECKING:
    from refsynth.model import Circuit
    from refsynth.model.program import Program

INTERRUPTED = 130
"""The exit status that shells give to Ctrl-C."""


class Product(NamedTuple):
    """What a command made of one input: a file's text, lines for people, and fields for JSON."""

    text: str
    summary: Sequence[str]
    fields: dict[str, object]
    status: int = 0


def plain(text: str) -> str:
    """`text` on one line, with control characters from any file or name made visible."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def note(text: str) -> None:
    """One line on standard error."""
    sys.stderr.write(plain(text) + "\n")


def report_error(error: RefsynthError | OSError | MemoryError, place: str = "") -> int:
    """Print one line for an error, and return its exit status."""
    from refsynth.check import CheckError

    cause = "there is not enough memory for this" if isinstance(error, MemoryError) else str(error)
    if isinstance(error, CheckError):
        note(place + cause)
        return 1
    undecided = isinstance(error, UndecidedError)
    note(f"{'undecided' if undecided else 'error'}: {place}{cause}")
    return 3 if undecided else 4 if isinstance(error, WorkerLostError) else 2


def print_json(fields: object) -> None:
    """One JSON object on standard output."""
    print(json.dumps(fields))


def table_text(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A plain table with aligned columns. No cell is cut or wrapped."""
    lines = [list(header), *([plain(str(cell)) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    padded = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
    return "\n".join(padded)


def suffix_of(path: str | None) -> str:
    """The extension of an output file in lower case, or "" for standard output."""
    return os.path.splitext(path or "")[1].lower()


def emit(content: str | bytes, output: str | None) -> None:
    """Write a result to a file, whole or not at all, or else to standard output."""
    from refsynth.formats.source import require_no_input, write_whole

    if output not in (None, "-"):
        require_no_input(str(output))
        write_whole(str(output), content)
    elif isinstance(content, str):
        sys.stdout.write(content)
    else:
        sys.stdout.buffer.write(content)


def closing_lines(circuit: "Circuit | Program", interrupted: bool) -> list[str]:
    """What a summary says of where the qubits start and end, and of a search that was cut short."""
    ends = (("qubits start", circuit.input_layout), ("outputs end", circuit.output_permutation))
    lines = [f"the {what} on wires {list(wires)}" for what, wires in ends if wires]
    cut_short = "the search was cut short: this is the best circuit found until then"
    return lines + [cut_short] * interrupted
