"""A refutation that still lacks its hints, as version 1 and most solvers give it."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from refsynth.errors import RefsynthError

Clauses: TypeAlias = Sequence[Sequence[int]]
Progress: TypeAlias = Callable[[int, int], None]


class Unhinted(NamedTuple):
    """The text of a DRAT proof, and the untrusted function that turns it into LRAT."""

    text: str
    find_hints: Callable[[Clauses, str, Progress | None], str]


class Hinted(str):
    """Text that is known to be LRAT."""


def told_apart(proof: str | Unhinted) -> str | Unhinted:
    """Other text is DRAT if its first step has no number and no hints, and otherwise LRAT."""
    if isinstance(proof, str) and not isinstance(proof, Hinted):
        step = re.search(r"^[ \t]*[^c\s].*", proof, re.MULTILINE)
        words = step[0].split() if step else []
        if words.count("0") < 2 and words[1:2] != ["d"]:
            # Release 0.1.0 took bare DRAT text, so pyproject.toml allows this one upward import.
            from refsynth.formats.drat.hints import find_hints

            return Unhinted(proof, find_hints)
    return proof


class NoHintsError(RefsynthError):
    """A DRAT proof does not hold. `line` is where it fails, if it fails at one line."""

    def __init__(self, reason: str, line: int | None = None) -> None:
        super().__init__(reason, line)
        self.reason, self.line = reason, line

    def __str__(self) -> str:
        return self.reason if self.line is None else f"line {self.line}: {self.reason}"
