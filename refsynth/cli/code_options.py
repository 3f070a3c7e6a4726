"""The options that state a code, for `prepare`, `encode`, `exact` and `audit`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

import typer

from refsynth.errors import InputError

if TYPE_CHECKING:
    from refsynth.formats.code_file import CodeFiles
    from refsynth.formats.source import Source
    from refsynth.model.code import Code


def _file(flag: str, text: str) -> object:
    return typer.Option(flag, metavar="FILE", help=text)


XChecks = Annotated[str | None, _file("--hx", "The X checks of a CSS code, as a table of bits.")]
ZChecks = Annotated[str | None, _file("--hz", "The Z checks of a CSS code, as a table of bits.")]
LogicalX = Annotated[str | None, _file("--logical-x", "X of each logical qubit, one a line.")]
LogicalZ = Annotated[str | None, _file("--logical-z", "Z of each logical qubit, one a line.")]
State = Annotated[
    Literal["zero", "plus", "graph"] | None,
    typer.Option(
        "--state",
        help="The code's logical zero or plus state. For an operator, zero is the "
        "state that it makes from all zeros. With graph, the input is a graph.",
    ),
]


class CodeFlags(NamedTuple):
    """What the flags above were given."""

    x_checks: str | None = None
    z_checks: str | None = None
    logical_x: str | None = None
    logical_z: str | None = None
    state: Literal["zero", "plus", "graph"] | None = None
    input_wires: tuple[int, ...] | None = None

    @property
    def paths(self) -> list[str]:
        """The files that are named."""
        return [path for path in self[:4] if path is not None]

    def require_one_input(self, *others: str | None) -> None:
        """Refuse to read standard input twice."""
        if [*self.paths, *others].count("-") > 1:
            raise InputError("only one file can come from standard input")

    def ask_for_code(self, source: Source | None) -> bool:
        """Whether these flags, or the file, state a code and not an operator."""
        from refsynth.formats.code_file import lists_paulis

        is_flagged = any(flag is not None for flag in self)
        return is_flagged or (source is not None and lists_paulis(source))

    def files(self, stabilizers: Source | None) -> CodeFiles:
        """The contents of the files."""
        from refsynth.formats.code_file import CodeFiles
        from refsynth.formats.source import Source

        if stabilizers is None and self.x_checks is None and self.z_checks is None:
            raise InputError("give a file of stabilizers, or check matrices with --hx and --hz")
        return CodeFiles(stabilizers, *(None if p is None else Source.read(p) for p in self[:4]))

    def read(self, stabilizers: Source | None) -> Code:
        """The code, or the state that `--state` names. An operator has just its zero state."""
        from refsynth.formats.code_file import (
            lists_paulis,
            parse_code,
            parse_graph_state,
            parse_maker,
        )
        from refsynth.model.stabilizers import state_made_by

        if self.state == "graph":
            if stabilizers is None or self.paths:
                raise InputError("--state graph takes one file, with the graph, and no checks")
            return parse_graph_state(stabilizers)
        if stabilizers and self == CodeFlags(state="zero") and not lists_paulis(stabilizers):
            with stabilizers.blamed():
                return state_made_by(parse_maker(stabilizers))
        code = parse_code(self.files(stabilizers))
        if self.state is None:
            return code
        flag, checks = ("--hx", self.x_checks) if self.state == "zero" else ("--hz", self.z_checks)
        if stabilizers is None and checks is None:
            raise InputError(f"the {self.state} state is fixed by the checks of {flag}: give those")
        return code.logical_state(self.state)
