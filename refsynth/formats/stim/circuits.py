"""Reading and writing Stim circuits. A TICK is a barrier.

REPEAT blocks are unrolled, unless the caller keeps them: a body then stands once, between two
barriers whose `targets` are the lines that open and close it.
"""

import re
from itertools import groupby

from refsynth.errors import InputError, shown
from refsynth.formats.circuit_notes import (
    ITEMS_PER_OPERATION,
    MAX_BITS,
    Expansion,
    declarations,
    declarations_of,
    declared_list,
    unwritable,
    with_declarations,
)
from refsynth.formats.source import Source
from refsynth.formats.stim import LINE, SHAPES, line_operations, records_result, stim_name
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import MAX_NESTING
from refsynth.model.program.folding import NotCliffordError, as_clifford_circuit
from refsynth.model.program.lowering import rewritten

_GROUPS_PER_LINE = 16
EMPTY_CIRCUIT = "# Stim circuit on 0 qubits"
_REPEAT = re.compile(r"REPEAT(?:\[[^\]]*\])?\s+([0-9]{1,19})\s*\{", re.IGNORECASE)

_PRINTED = re.compile(r"\s*stim\.Circuit\((?:('''|\"\"\")(.*)\1)?\)\s*", re.DOTALL)


def parse_stim(source: Source, keep_loops: bool = False) -> Program:
    """The program in a Stim file. Result k of the measurement record is bit k."""
    if not source.text.strip():
        raise source.error("there is no circuit in this file")
    reader, number, text = _Reader(keep_loops), 0, source.text
    if printed := _PRINTED.fullmatch(text):
        text = "\n" * text.count("\n", 0, max(printed.start(2), 0)) + (printed[2] or "")
    try:
        for number, line in enumerate(text.split("\n"), 1):
            reader.read(line.strip(), number)
            reader.lines += [number] * (len(reader.operations) - len(reader.lines))
    except InputError as error:
        raise source.error(str(error), number) from None
    if reader.blocks:
        raise source.error("this REPEAT block has no closing brace", reader.blocks[-1][2])
    operations = tuple(reader.finished(source))
    program = Program(reader.width, operations, first_lines=reader.first_lines, lines=reader.lines)
    return with_declarations(program, source, "#")


def is_loop_end(operation: Operation) -> bool:
    """Whether it opens or closes a REPEAT block that was kept."""
    return operation.name == "barrier" and bool(operation.targets)


def unrolling_adds(source: Source) -> int:
    """About how many operations the REPEAT blocks of a file add to those that it writes out."""
    rounds, added = [1], 0
    for line in re.sub("#.*", "", source.text).split("\n") if "{" in source.text else ():
        for piece in re.split(r"(?<=\{)|(?=\})|(?<=\})", line):
            if match := _REPEAT.match(piece.strip()):
                rounds.append(min(rounds[-1] * int(match[1]), 1 << 64))
            elif piece == "}":
                rounds[max(len(rounds) - 1, 1) :] = []
            elif words := piece.split():
                added += (rounds[-1] - 1) * max(len(words) // 2, 1)
    return added


class _Reader:
    def __init__(self, keep_loops: bool) -> None:
        self.keep_loops = keep_loops
        self.operations: list[Operation] = []
        self.blocks: list[tuple[int, int, int]] = []
        self.known: dict[str, list[Operation]] = {}
        self.first_lines: dict[Operation, int] = {}
        self.lines: list[int] = []
        self.width, self.expansion = 0, Expansion()

    def read(self, line: str, number: int) -> None:
        while line and line[0] != "#":
            if line in self.known:
                self.operations += self.known[line]
                return
            if line[0] == "}":
                self._close_block(number)
                line = line[1:].lstrip()
            elif match := _REPEAT.match(line):
                if not int(match[1]) or len(self.blocks) == MAX_NESTING:
                    raise InputError(f"REPEAT counts from 1 and nests at most {MAX_NESTING} deep")
                self.blocks.append((len(self.operations), int(match[1]), number))
                self._mark(f"REPEAT {int(match[1])} {{{{", number)
                line = line[match.end() :].lstrip()
            elif (match := LINE.fullmatch(line)) and match[1].upper() != "REPEAT":
                if not (tag := match[2] or "").isprintable():
                    raise InputError(f"the tag {shown(tag)} holds a control character")
                self.known[line], width = line_operations(match[1], tag, match[3] or "", match[4])
                self.width = max(self.width, width)
                for operation in self.known[line]:
                    self.first_lines.setdefault(operation, number)
            else:
                raise InputError(f"cannot read {shown(line)}")

    def _mark(self, text: str, number: int) -> None:
        if self.keep_loops:
            self.operations.append(Operation("barrier", (), targets=text))
            self.first_lines.setdefault(self.operations[-1], number)

    def _close_block(self, number: int) -> None:
        if not self.blocks:
            raise InputError("this brace closes no REPEAT block")
        start, count, _ = self.blocks.pop()
        self._mark("}}", number)
        if not self.keep_loops and (body := self.operations[start:]):
            size = sum(1 + len(op.targets) // ITEMS_PER_OPERATION for op in body)
            self.expansion.add(size * (count - 1))
            self.lines += [number] * (len(self.operations) - len(self.lines))
            self.lines += self.lines[start:] * (count - 1)
            self.operations += body * (count - 1)

    def finished(self, source: Source) -> list[Operation]:
        """The operations, with each TICK on all qubits and each result and look-up on its bit."""
        special = {
            operation: [int(back) for back in re.findall(r"rec\[-([0-9]+)", operation.targets)]
            for operation in self.first_lines
            if records_result(operation)
            or operation.name == "barrier"
            or "rec" in operation.targets
        }
        declared = declared_list(source, "#", "measured_bits")
        record: list[int] = []
        every_qubit = tuple(range(self.width))
        for index, operation in enumerate(self.operations if special else ()):
            if operation not in special:
                continue
            line, looks = self.first_lines[operation], special[operation]
            if operation.name == "barrier":
                with source.blamed(line):
                    self.expansion.add(self.width // ITEMS_PER_OPERATION)
                operation = operation.on(every_qubit)
            elif looks:
                if min(looks) < 1 or max(looks) > len(record):
                    raise source.error("rec[...] looks outside the measurement record", line)
                operation = operation._replace(bits=tuple(record[-back] for back in looks))
            else:
                listed = declared[0][len(record) : len(record) + 1] if declared else ()
                record.append(listed[0] if listed else len(record))
                if record[-1] >= MAX_BITS:
                    raise source.error(f"the circuit passes the limit of {MAX_BITS:,} bits", line)
                operation = operation._replace(bits=(record[-1],))
            self.operations[index] = operation
            self.first_lines.setdefault(operation, line)
        if declared and len(declared[0]) != len(record):
            raise source.error(f"measured_bits must list {len(record)} bits", declared[1])
        return self.operations


def in_stim_terms(operation: Operation) -> list[Operation]:
    """The operation in instructions that Stim has, up to a global phase."""
    if stim_name(operation) and not operation.condition:
        return [operation]
    qubits = operation.qubits
    alone = Program(len(qubits), (operation.on(tuple(range(len(qubits)))),))
    try:
        gates = as_clifford_circuit(alone).gates
    except NotCliffordError:
        raise unwritable(operation, "a Stim file") from None
    return [Operation(name, tuple(qubits[k] for k in own)) for name, own in gates]


def format_stim(program: Program) -> str:
    """The text of a Stim file. An I gate on the last qubit keeps the width if nothing else does."""
    program = rewritten(program, in_stim_terms)
    spelt = {operation: _spelling(operation) for operation in program.distinct_operations}
    measuring = {operation for operation in spelt if records_result(operation)}
    bits = [op.bits[0] for op in program.operations if op in measuring] if measuring else []
    lines = declarations_of(program, "#")
    lines += declarations("#", measured_bits=None if bits == list(range(len(bits))) else bits)
    last = program.num_qubits - 1
    if last < 0:
        lines.append(EMPTY_CIRCUIT)
    elif not any(
        op.targets == str(last) if op.name == "QUBIT_COORDS" else last in op.qubits
        for op in spelt
        if op.name != "barrier"
    ):
        lines.append(f"I {last}")
    for (head, joins), run in groupby(map(spelt.__getitem__, program.operations), lambda s: s[0]):
        targets = [text for _, text in run]
        step = _GROUPS_PER_LINE if joins else 1
        for start in range(0, len(targets), step):
            lines.append(" ".join([head, *targets[start : start + step]]).rstrip())
    return "\n".join([*lines, ""])


def _spelling(operation: Operation) -> tuple[tuple[str, bool], str]:
    """The head of the line and whether a line may hold several such, and then the targets."""
    if is_loop_end(operation):
        return (operation.targets.format(), False), ""
    name = str(stim_name(operation))
    arguments = f"({', '.join(operation.parameters)})" if operation.parameters else ""
    targets = operation.targets.format(*operation.qubits) or " ".join(map(str, operation.qubits))
    joins = SHAPES[name].grouping in ("1", "2", "product")
    return (name + operation.tag + arguments, joins), "" if name == "TICK" else targets
