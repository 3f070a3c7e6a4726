"""What is written is what was checked: a text is read back, and compared with what it was made of.

The comparison is operation for operation. It allows only for how a format spells things: another
name for the same gate, an angle with the same value, a barrier that is a TICK.
"""

import math
from collections.abc import Callable, Iterator
from itertools import chain, zip_longest
from typing import TypeVar

from refsynth.errors import InputError, shown
from refsynth.formats.circuit_notes import names_by_span
from refsynth.formats.source import Source, notices_to
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import computed, evaluate, number, split_angle, symbols_in

Read = TypeVar("Read")

_SAME_GATE = {"u": "u3", "cu1": "cp"}
_ROUNDING = 1e-13
"""How far, relatively, a reader's own arithmetic may move an angle."""


class ReadBackError(InputError):
    """The text that was made for a file does not read as what it was made of."""

    def __str__(self) -> str:
        return f"nothing was written, since the text would not read back: {self.args[0]}"


def read_back(content: str | bytes, suffix: str, parse: Callable[[Source], Read]) -> Read:
    """What `parse` makes of a file with that content. Its notices are of no concern to the user."""
    data = content.encode() if isinstance(content, str) else content
    try:
        with notices_to(lambda _: None):
            return parse(Source(f"the new {suffix or 'text'} file", data))
    except InputError as error:
        raise ReadBackError(error) from None


def require_same(what: str, written: object, found: object) -> None:
    """Refuse a value that has changed on its way through the text."""
    if written != found:
        raise ReadBackError(f"{what} would change from {shown(written, 80)} to {shown(found, 80)}")


def require_same_program(written: Program, found: Program, suffix: str = "") -> None:
    """Refuse a program that has changed on its way through a file with that extension."""
    for name in ("num_qubits", "input_layout", "output_permutation", "zero_wires"):
        require_same(name, getattr(written, name), getattr(found, name))
    if suffix == ".qc":
        require_same("the wires that start at one", {*written.one_wires}, {*found.one_wires})
    for kind in ("quantum_registers", "classical_registers"):
        old, new = (
            {name: span for span, name in names_by_span(getattr(each, kind)).items()}
            for each in (written, found)
        )
        for name in old.keys() & new.keys():
            require_same(f"the register {shown(name)}", old[name], new[name])
    if suffix == ".qasm3":
        require_same("the inputs", {*found.input_types, *written.input_types}, {*found.input_types})
    if written.operations == found.operations:
        return
    agreeing = set()
    for pair in zip_longest(_plain(written, suffix), _plain(found, suffix)):
        if pair not in agreeing:
            if None in pair or not _agree(*pair):
                before, after = (shown(str(each), 80) if each else "nothing" for each in pair)
                raise ReadBackError(f"{before} would be read as {after}")
            agreeing.add(pair)


def _plain(program: Program, suffix: str) -> Iterator[Operation]:
    spelt = {each: _respelt(each, suffix) for each in program.distinct_operations}
    return chain.from_iterable(map(spelt.__getitem__, program.operations))


def _respelt(operation: Operation, suffix: str) -> list[Operation]:
    """The operation in one of the spellings that have the same meaning."""
    name, qubits, angles, _, condition = operation[:5]
    if name == "barrier":
        barrier = operation._replace(qubits=() if suffix == ".stim" else qubits, condition=None)
        return [barrier] if qubits or suffix == ".stim" else []
    if name == "id" or (condition and condition.value >> len(condition.bits)):
        return []
    if condition and not condition.bits:
        operation = operation._replace(condition=None)
    if name == "ecr" and suffix == ".qasm3":
        # The file defines it, and the reader writes a defined gate out.
        parts = ("s", qubits[:1]), ("sx", qubits[1:]), ("cx", qubits), ("x", qubits[:1])
        return [operation._replace(name=part, qubits=wires) for part, wires in parts]
    if name == "u2":
        return [operation._replace(name="u3", parameters=("pi/2", *angles))]
    if name == "cu":
        phase = operation._replace(name="p", qubits=qubits[:1], parameters=angles[3:])
        return [operation._replace(name="cu3", parameters=angles[:3]), *_respelt(phase, suffix)]
    if name == "p" and split_angle(angles[0]) == split_angle("0"):
        return []
    return [operation._replace(name=_SAME_GATE.get(name, name))]


def _agree(written: Operation, found: Operation) -> bool:
    old, new = written.parameters, found.parameters
    is_alike = written._replace(parameters=new) == found and len(old) == len(new)
    return is_alike and all(map(_is_same_angle, old, new))


def _is_same_angle(old: str, new: str) -> bool:
    if old == new or split_angle(old) == split_angle(new):
        return True
    symbols = sorted({*symbols_in(old)})
    samples = {name: 1 / (index + math.e) for index, name in enumerate(symbols)}
    try:
        a, b = (
            evaluate(text, lambda leaf: samples.get(leaf) or number(leaf), computed)
            for text in (old, new)
        )
    except (ArithmeticError, ValueError):
        return False
    return math.isclose(a, b, rel_tol=_ROUNDING, abs_tol=_ROUNDING if symbols else 0)
