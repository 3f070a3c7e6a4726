"""Reading the .qc format.

The file is first sorted into an outline: its header lines, and the statements of each BEGIN ... END
block. Each block is then expanded once.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.formats.circuit_notes import Expansion, with_declarations
from refsynth.formats.qc import qc_operations
from refsynth.formats.source import FileError, Source
from refsynth.model.program import Operation, Program, require_counts
from refsynth.model.program.angles import MAX_NESTING

MAIN = "main"
_KEYS = (".v", ".i", ".o", ".c", ".il", ".ol", ".ov")

_GATE = re.compile(r"([^\s,(^]+)(?:\s*\((.*)\))?(?:\^([^\s,]*))?(.*)")
_PLAIN_GATE = re.compile(r"([^\s,(^]+)()??(?:\^([^\s,]*))?((?:[\s,]+[^\s,(].*)?)")
"""Tried first, since a wire's name may hold brackets."""


class Listed(NamedTuple):
    """The words of a header line."""

    words: list[str]
    line: int


class Block(NamedTuple):
    """A circuit: the names of its arguments, and each statement with its line."""

    arguments: list[str]
    statements: list[tuple[str, int]]


class Outline(NamedTuple):
    """Header lines by their key, such as ".v", and blocks by their name."""

    header: dict[str, Listed]
    blocks: dict[str, Block]


def words_of(text: str) -> list[str]:
    """Names are separated by spaces or commas."""
    return text.replace(",", " ").split()


def outline_of(source: Source) -> Outline:
    """Sort the statements of a file. As in T-par, a title may stand before the header."""
    outline, number = Outline({}, {}), 0
    current: Block | None = None
    last = Listed([], 0)
    try:
        for text, number in _statements(source.text):
            if current is not None and text[0] not in "BEbe":
                current.statements.append((text, number))
                continue
            first, *rest = words_of(text)
            opens = re.match(r"BEGIN($|\()", first, re.IGNORECASE)
            if current is not None:
                if opens:
                    raise InputError("the block before this BEGIN has no END")
                if first.upper() == "END":
                    current = None
                else:
                    current.statements.append((text, number))
            elif opens:
                current = _begin(outline, text[len("BEGIN") :])
            elif first[0] == ".":
                last = _header(outline, first.lower(), Listed(rest, number), source)
            elif last.line == number:  # T-par reads on past a semicolon in a header line.
                last.words.extend([first, *rest])
            elif outline.header:
                raise InputError(f"{shown(first)} stands outside BEGIN and END")
    except InputError as error:
        raise source.error(str(error), number) from None
    if current is not None or MAIN not in outline.blocks:
        cause = "a BEGIN has no END" if current else "there is no BEGIN for the circuit"
        raise source.error(cause, source.text.rstrip().count("\n") + 1)
    return outline


def _statements(text: str) -> Iterator[tuple[str, int]]:
    """A statement ends at a semicolon or with its line."""
    for number, line in enumerate(text.split("\n"), 1):
        for piece in line.partition("#")[0].split(";"):
            if piece.replace(",", " ").strip():
                yield piece.strip(), number


def _header(outline: Outline, key: str, listed: Listed, source: Source) -> Listed:
    if key in outline.header:
        raise InputError(f"there is a second {key} line")
    if key not in _KEYS:
        source.warn(f"{shown(key)} is none of {' '.join(_KEYS)}, and is passed over", listed.line)
    outline.header[key] = listed
    return listed


def _begin(outline: Outline, text: str) -> Block:
    if ".v" not in outline.header:
        raise InputError("a .v line must name the wires before BEGIN")
    words = words_of(re.sub("[()]", " ", text))
    name = words.pop(0) if words and not text.lstrip().startswith("(") else MAIN
    if name in outline.blocks:
        raise InputError("this circuit has begun before")
    outline.blocks[name] = Block(distinct_names(words), [])
    return outline.blocks[name]


def distinct_names(names: list[str]) -> list[str]:
    """The names, if they can be those of as many wires."""
    require_qubit_count(len(names), "the circuit")
    seen: set[str] = set()
    for name in names:
        if name in seen or not name.isprintable():
            cause = "is declared twice" if name in seen else "holds a control character"
            raise InputError(f"the wire {shown(name)} {cause}")
        seen.add(name)
    return names


def parse_qc(source: Source) -> Program:
    """The program in a .qc file. Wires that an `.i` line leaves out start at zero."""
    outline = outline_of(source)
    reader = _Reader(source, outline)
    inputs, outputs = map(reader.listed_wires, (".i", ".o"))
    n = len(reader.wires)
    constant = [] if inputs is None else sorted(set(range(n)) - set(inputs))
    values, line = outline.header.get(".c", Listed(["0"] * len(constant), 0))
    if len(values) != len(constant) or not set(values) <= {"0", "1"}:
        raise source.error(f".c needs a 0 or a 1 for each of {len(constant)} wires", line)
    starts = list(zip(constant, values, strict=True))
    for name in outline.blocks:
        reader.operations_of(name)
    program = Program(
        n,
        tuple(reader.operations_of(MAIN)),
        zero_wires=tuple(wire for wire, value in starts if value == "0"),
        one_wires=tuple(wire for wire, value in starts if value == "1"),
        wire_names=tuple(reader.wires),
        kept_wires=outputs,
        first_lines=reader.first_lines,
        lines=reader.lines,
    )
    return with_declarations(program, source, "#")


class _Reader:
    """Expands each block once, on the numbers of names: the wires first, and then arguments.

    As in Feynman, a call puts its wires in for the names of the arguments, and other names stay.
    """

    def __init__(self, source: Source, outline: Outline) -> None:
        self.source, (self.header, self.blocks) = source, outline
        with source.blamed(self.header[".v"].line):
            self.wires = distinct_names(self.header[".v"].words)
        arguments = (name for block in self.blocks.values() for name in block.arguments)
        self.names = list(dict.fromkeys([*self.wires, *arguments]))
        self.numbers = {name: number for number, name in enumerate(self.names)}
        self.expanded: dict[str, list[Operation]] = {}
        self.callers: list[str] = []
        self.lines: list[int] = []
        self.first_lines: dict[Operation, int] = {}
        self.expansion = Expansion()

    def listed_wires(self, key: str) -> tuple[int, ...] | None:
        if key not in self.header:
            return None
        with self.source.blamed(self.header[key].line):
            wires = tuple(map(self._number, self.header[key].words))
            self._require_wires(wires)
        return wires

    def operations_of(self, name: str) -> list[Operation]:
        if name in self.expanded:
            return self.expanded[name]
        if name in self.callers:
            raise InputError(f"{shown(name)} calls itself")
        if len(self.callers) > MAX_NESTING:
            raise InputError(f"subcircuits nest deeper than the limit of {MAX_NESTING}")
        self.callers.append(name)
        operations: list[Operation] = []
        known: dict[str, list[Operation]] = {}
        for text, line in self.blocks[name].statements:
            if (made := known.get(text)) is None:
                before = self.expansion.added
                try:
                    made = self._statement(text)
                    for operation in dict.fromkeys(made) if name == MAIN else ():
                        self._require_wires(operation.qubits)
                        self.first_lines.setdefault(operation, line)
                except FileError:
                    raise
                except InputError as error:
                    raise self.source.error(str(error), line) from None
                if self.expansion.added == before:
                    known[text] = made
            operations += made
            self.lines += [line] * len(made) * (name == MAIN)
        self.expanded[self.callers.pop()] = operations
        return operations

    def _number(self, name: str) -> int:
        if name not in self.numbers:
            raise InputError(f"the wire {shown(name)} is not declared")
        return self.numbers[name]

    def _require_wires(self, numbers: tuple[int, ...]) -> None:
        if (last := max(numbers, default=-1)) >= len(self.wires):
            raise InputError(f"the wire {shown(self.names[last])} is not declared")

    def _require_distinct(self, word: str, numbers: tuple[int, ...]) -> None:
        if len(set(numbers)) != len(numbers):
            repeated = next(n for i, n in enumerate(numbers) if n in numbers[:i])
            raise InputError(f"{shown(word)} uses the wire {shown(self.names[repeated])} twice")

    def _statement(self, text: str) -> list[Operation]:
        match = _PLAIN_GATE.fullmatch(text) or _GATE.fullmatch(text)
        if not match:
            raise InputError(f"cannot read {shown(text)}")
        word, angle, power, words = match[1], match[2], match[3], words_of(match[4])
        if power is not None and not re.fullmatch("[0-9]{1,18}", power):
            raise InputError(f"the power of {shown(word)} is {shown(power)}, not a whole number")
        names = [w if w in self.numbers else w.removesuffix("'") for w in words]
        qubits, times = tuple(map(self._number, names)), int(power or 1)
        self._require_distinct(word, qubits)
        flips = [
            Operation("x", (q,)) for q, a, b in zip(qubits, words, names, strict=True) if a != b
        ]
        if word in self.blocks and angle is None:
            self.expansion.add(max(len(self.operations_of(word)), 1) * max(times, 1))
            made = self._call(word, qubits)
        else:
            made = qc_operations(word, angle, qubits)
            self.expansion.add(max(max(len(made), 1) * times - 1, 0))
        return [*flips, *made * times, *flips]

    def _call(self, name: str, qubits: tuple[int, ...]) -> list[Operation]:
        arguments, operations = self.blocks[name].arguments, self.operations_of(name)
        require_counts(Operation(name, qubits), 0, len(arguments))
        given = dict(zip(map(self._number, arguments), qubits, strict=True))
        moved = {
            operation: operation.on(tuple(given.get(q, q) for q in operation.qubits))
            for operation in dict.fromkeys(operations)
        }
        for operation in moved.values():
            self._require_distinct(name, operation.qubits)
        return list(map(moved.__getitem__, operations))
