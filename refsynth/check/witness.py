"""What a failed check gives back."""

from typing import NamedTuple

from refsynth.errors import RefsynthError, listed


class Witness(NamedTuple):
    """Which claim fails and where. Rows, columns and steps count from 0.

    `invariant` names the claim, such as "function", and `reason` says in words how it fails. At
    `row` and `column` the check `expected` one value and `found` another. `step` is the number of a
    gate within its circuit, or of a box within its stage, and `when` says that in words.

    For two circuits, `operations` are the numbers of those of the audited one where they differ,
    `lines` are theirs in its file, from 1, and `wires` are its wires there. `inputs` is an input on
    which they differ, if one was found: 0, 1 or + for each of the target's qubits, qubit 0 first.
    """

    invariant: str
    reason: str
    row: int | None = None
    column: int | None = None
    expected: int | str | None = None
    found: int | str | None = None
    step: int | None = None
    when: str = ""
    operations: tuple[int, ...] = ()
    lines: tuple[int, ...] = ()
    wires: tuple[int, ...] = ()
    inputs: str | None = None

    def __str__(self) -> str:
        text = f"{self.invariant} fails{' ' + self.when if self.when else ''}: {self.reason}"
        if self.wires:
            noun, places = ("line", self.lines) if self.lines else ("operation", self.operations)
            text += f"; the difference is on wire{'s' * (len(self.wires) > 1)} {listed(self.wires)}"
            text += f", at {noun} {places[0]}" if len(places) == 1 else ""
            text += f", in {noun}s {places[0]} to {places[-1]}" if len(places) > 1 else ""
        if self.inputs is not None:
            ones = [
                f"qubit {k} in |{state}>" for k, state in enumerate(self.inputs) if state != "0"
            ]
            given = f"{', '.join(ones)} and any others" if ones else "all qubits"
            text += f"; to see it, start with {given} in |0>"
        return text


class CheckError(RefsynthError):
    """A check failed, and `witness` says where. The command line exits with status 1."""

    def __init__(self, witness: Witness) -> None:
        super().__init__(witness)
        self.witness = witness

    def __str__(self) -> str:
        return str(self.witness)


def wrong_cell(invariant: str, row: int, column: int, found: int, why: str) -> CheckError:
    """The error for one entry of a matrix that has the wrong value."""
    reason = f"row {row} has a {found} in column {column}, {why}"
    return CheckError(Witness(invariant, reason, row, column, 1 - found, found))
