"""Reading OpenQASM 2 (Cross, Bishop, Smolin and Gambetta, 2017)."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, repeat
from typing import TypeAlias

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.formats.circuit_notes import (
    ITEMS_PER_OPERATION,
    MAX_BITS,
    Expansion,
    with_declarations,
)
from refsynth.formats.conditions import RELATIONS, Branches, compared
from refsynth.formats.includes import LIBRARIES, included, with_includes
from refsynth.formats.qasm2.gates import (
    NAME,
    Call,
    Declared,
    GateScope,
    expand,
    require_name,
    require_operands,
    split_call,
)
from refsynth.formats.source import FileError, Source
from refsynth.model.program import Condition, Operation, Program, Register
from refsynth.model.program.angles import angle_value

_OPERAND = re.compile(rf"({NAME})\s*(?:\[\s*([0-9]{{1,18}})\s*\])?")
_CONDITION = re.compile(
    rf"if\s*\(([^()<>=!]*)({'|'.join(RELATIONS)})\s*([0-9]{{1,4000}})\s*\)\s*(.*)", re.DOTALL
)
_WORD = re.compile(NAME)
_CLASSICAL = re.compile(rf"(if\s*\(.*?\)\s*)?{NAME}\s*(\[[^\]]*\])?\s*=")
_DECLARATIONS = ("OPENQASM", "include", "qreg", "creg", "opaque", "gate")
_Plan: TypeAlias = tuple[int, Callable[[], list[Operation]]]
"""About how many operations a statement stands for, and what makes them."""


def parse_qasm(source: Source) -> Program:
    """The program in an OpenQASM 2 file, with custom gates and broadcasts expanded."""
    reader = _Reader(source := with_includes(source))
    reader.read(source)
    if not reader.statements:
        raise source.error("there is no circuit in this file")
    quantum, classical = (
        tuple(Register(name, len(span)) for name, span in spans.items())
        for spans in (reader.spans["qreg"], reader.spans["creg"])
    )
    operations, lines = reader.expanded()
    program = Program(
        reader.totals["qreg"],
        tuple(operations),
        quantum_registers=quantum,
        classical_registers=classical,
        first_lines=dict(zip(reversed(operations), reversed(lines), strict=True)),
        lines=lines,
    )
    return with_declarations(program, source, "//")


class _Reader:
    """Each distinct statement is worked out once, so that a long plain file reads quickly.

    One that makes several operations is only counted at first, and stands as a placeholder, whose
    entry in `later` makes them. So nothing is expanded until the whole file is within the limit.
    """

    def __init__(self, source: Source) -> None:
        self.main = self.source = source
        self.text, self.line, self.counted, self.statements = "", 1, 0, 0
        self.later: dict[Operation, tuple[Callable[[], list[Operation]], Source, int]] = {}
        self.spans: dict[str, dict[str, range]] = {"qreg": {}, "creg": {}}
        self.totals = {"qreg": 0, "creg": 0}
        self.gates, self.expansion = GateScope(), Expansion()
        self.operations: list[Operation] = []
        self.lines: list[int] = []
        self.known: dict[str, tuple[list[Operation], int]] = {}
        self.single_qubits: dict[str, int] = {}

    def read(self, source: Source) -> None:
        """Read the main file, or one that it includes."""
        outer = self.source, self.text, self.line, self.counted
        self.source, self.text = source, re.sub("//.*", "", source.text)
        self.line, self.counted = 1, 0
        try:
            self._read_text()
        except FileError:
            raise
        except InputError as error:
            raise source.error(str(error), self.line) from None
        self.source, self.text, self.line, self.counted = outer

    def expanded(self) -> tuple[list[Operation], list[int]]:
        """The operations, with what each placeholder stands for, and the line of each."""
        made = {}
        for placeholder, (make, source, line) in self.later.items():
            with source.blamed(line):
                made[placeholder] = make()
        if not made:
            return self.operations, self.lines
        parts = [made.get(each, (each,)) for each in self.operations]
        lines = chain.from_iterable(map(repeat, self.lines, map(len, parts)))
        return list(chain.from_iterable(parts)), list(lines)

    def _read_text(self) -> None:
        text, start = self.text, 0
        while (opening := text.find("{", start)) >= 0:
            head = max(start, text.rfind(";", start, opening) + 1)
            self._read_statements(start, head)
            start = self._read_definition(head, opening)
        end = max(start, text.rfind(";") + 1)
        self._read_statements(start, end)
        if rest := self._visit(end, text[end:]):
            raise InputError(f"{shown(rest)} does not end with a semicolon")

    def _visit(self, position: int, raw: str) -> str:
        """Move the line count on to the statement `raw` at `position`, and strip it."""
        position += len(raw) - len(raw.lstrip())
        self.line += self.text.count("\n", self.counted, position)
        self.counted = position
        return raw.strip()

    def _read_statements(self, position: int, end: int) -> None:
        known, operations = self.known, self.operations
        for raw in self.text[position:end].split(";")[:-1]:
            statement = self._visit(position, raw)
            if (entry := known.get(statement)) is None:
                before = self.expansion.added
                if made := self._statement(statement):
                    known[statement] = made, self.expansion.added - before
            else:
                made, added = entry
                self.expansion.add(added)
            operations += made
            if self.source is self.main:  # What a file includes has the line of the include.
                self.lines += [self.line] * (len(operations) - len(self.lines))
            position += len(raw) + 1

    def _read_definition(self, start: int, opening: int) -> int:
        words = self._visit(start, self.text[start:opening]).split(None, 1)
        if len(words) != 2 or words[0] != "gate":
            raise InputError("in OpenQASM 2, only a gate definition has braces")
        head, line, closing = split_call(words[1]), self.line, self.text.find("}", opening)
        if closing < 0:
            raise InputError(f"the gate {shown(head.name)} has no closing brace")
        *statements, rest = self.text[opening + 1 : closing].split(";")
        body, position = [], opening + 1
        for raw in statements:
            if statement := self._visit(position, raw):
                body.append(self.gates.body_step(head, split_call(statement)))
            position += len(raw) + 1
        if rest := self._visit(position, rest):
            raise InputError(f"{shown(rest)} does not end with a semicolon")
        last_line, self.line = self.line, line
        self.gates.define(head, body, self.text[start : closing + 1])
        self.line, self.statements = last_line, self.statements + 1
        return closing + 1

    def _statement(self, statement: str) -> list[Operation]:
        if not statement:
            return []
        self.statements += 1
        word = match[0] if (match := _WORD.match(statement)) else ""
        if word in _DECLARATIONS:
            self._declare(word, statement[len(word) :].strip())
            return []
        if word in ("qubit", "bit", "input") and word not in self.gates.declared:
            raise InputError(f"{shown(statement)} is OpenQASM 3, but the file's version is 2")
        if _CLASSICAL.match(statement):
            raise InputError(
                f"{shown(statement)} is classical logic beyond OpenQASM 2, of which only tests of a"
                " register or a bit are read: cut the circuit there, and give its quantum parts"
            )
        size, make = (
            self._conditional(statement) if word == "if" else self._planned(split_call(statement))
        )
        self.expansion.add(max(size - 1, 0))
        if size == 1:
            return make()
        placeholder = Operation("", (len(self.later),))
        self.later[placeholder] = make, self.source, self.line
        return [placeholder]

    def _conditional(self, statement: str) -> _Plan:
        """The language tests a register by ==. pytket also tests one bit, and by < or !=."""
        match = _CONDITION.fullmatch(statement)
        call = match and split_call(match[4])
        if not match or not call or call.name in ("if", "barrier", *_DECLARATIONS):
            raise InputError(f"a condition reads if(register==number) gate, not {shown(statement)}")
        bits, value = self._operand(match[1].strip(), "creg")[0], int(match[3])
        size, make = self._planned(call)
        if match[2] == "==":
            condition = Condition(bits, value)
            return size, lambda: [
                op if op.name == "barrier" else op._replace(condition=condition) for op in make()
            ]
        cases = compared(bits, match[2], value)

        def in_each_case() -> list[Operation]:
            branches = Branches()
            branches.branch(cases, lambda: branches.add(make()))
            return branches.operations

        return size * max(len(cases), 1), in_each_case

    def _declare(self, word: str, rest: str) -> None:
        if word == "OPENQASM":
            if rest not in ("2", "2.0") or (self.statements > 1 and self.source is self.main):
                raise InputError("the version must be 2.0, and must be the first statement")
        elif word == "include":
            if rest[:1] + rest[1:][-1:] not in ('""', "''"):
                raise InputError(f"an included file is named in quotes, not as {shown(rest)}")
            if rest[1:-1] in LIBRARIES:
                self.gates.has_library = True
            else:
                self.read(included(self.source, rest[1:-1]))
        elif word == "opaque":
            self.gates.declare_opaque(split_call(rest))
        elif word == "gate":
            raise InputError("a gate definition needs a body in braces")
        else:
            match = _OPERAND.fullmatch(rest)
            if not match or not match[2]:
                raise InputError(f"a register is declared as {word} name[size], not {shown(rest)}")
            name, first = require_name(match[1]), self.totals[word]
            if name in self.spans["qreg"] or name in self.spans["creg"]:
                raise InputError(f"the register {shown(name)} is already declared")
            self.totals[word] += int(match[2])
            require_qubit_count(self.totals["qreg"], "the circuit")
            if self.totals["creg"] > MAX_BITS:
                raise InputError(f"the circuit has more bits than the limit of {MAX_BITS:,}")
            self.spans[word][name] = range(first, self.totals[word])

    def _operand(self, text: str, kind: str = "qreg") -> tuple[range, bool]:
        """The qubits or bits that an operand names, and whether it is a whole register."""
        match = _OPERAND.fullmatch(text)
        if not match:
            raise InputError(f"cannot read the operand {shown(text)}; is a comma or a ; missing?")
        span = self.spans[kind].get(match[1])
        if span is None:
            raise InputError(f"the register {shown(match[1])} is not declared as a {kind}")
        if not match[2]:
            return span, True
        if (index := int(match[2])) >= len(span):
            raise InputError(f"{shown(text)} is out of range: the register has size {len(span)}")
        if kind == "qreg":
            self.single_qubits[text] = span[index]
        return span[index : index + 1], False

    def _broadcast(self, operands: tuple[str, ...]) -> tuple[int, Iterable[tuple[int, ...]]]:
        """How many calls the operands stand for, and the qubits of each."""
        try:
            return 1, [tuple(map(self.single_qubits.__getitem__, operands))]
        except KeyError:
            spans = list(map(self._operand, operands))
        sizes = {len(span) for span, whole in spans if whole} or {1}
        if len(sizes) > 1:
            raise InputError(f"registers of sizes {sorted(sizes)} cannot share one statement")
        count = sizes.pop()
        return count, (tuple(span[i * whole] for span, whole in spans) for i in range(count))

    def _planned(self, call: Call) -> _Plan:
        name, parameters, operands = call
        if name not in ("measure", "reset", "barrier"):
            gate, (count, calls) = self.gates.find(name, len(operands)), self._broadcast(operands)
            return gate.size * count, partial(_called, gate, call, calls)
        if parameters or (name != "barrier" and len(operands) != 1):
            raise InputError(f"{name} has the wrong number of arguments")
        if name == "reset":
            count, calls = self._broadcast(operands)
            return count, lambda: [Operation(name, qubits) for qubits in calls]
        if name == "barrier":
            spans = [self._operand(text)[0] for text in dict.fromkeys(operands)]
            width = sum(map(len, spans)) if spans else self.totals["qreg"]
            # A bare barrier must wait for the registers that are declared after it.
            return (1 if spans else 2) + width // ITEMS_PER_OPERATION, partial(self._barrier, spans)
        measured, arrow, written = operands[0].partition("->")
        if not arrow:
            raise InputError("a measurement reads measure qubit -> bit")
        qubits, bits = self._operand(measured.strip())[0], self._operand(written.strip(), "creg")[0]
        if len(qubits) != len(bits):
            raise InputError(f"{len(qubits)} qubits cannot be measured into {len(bits)} bits")
        pairs = zip(qubits, bits, strict=True)
        return len(bits), lambda: [Operation(name, (q,), (), (b,)) for q, b in pairs]

    def _barrier(self, spans: list[range]) -> list[Operation]:
        wires = dict.fromkeys(q for span in spans or [range(self.totals["qreg"])] for q in span)
        return [Operation("barrier", tuple(wires))] if wires else []


def _called(gate: Declared, call: Call, calls: Iterable[tuple[int, ...]]) -> list[Operation]:
    made: list[Operation] = []
    for qubits in calls:
        require_operands(gate, Operation(call.name, qubits, call.parameters))
        expand(gate, qubits, call.parameters, made)
    # Only those that reach a gate count: Qiskit's `initialize` has complex ones, unused.
    for text in dict.fromkeys(text for operation in made for text in operation.parameters):
        angle_value(text)
    return made
