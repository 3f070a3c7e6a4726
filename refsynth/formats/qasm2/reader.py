"""Reading OpenQASM 2 (Cross, Bishop, Smolin and Gambetta, 2017)."""

import re

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.formats.circuit_notes import (
    ITEMS_PER_OPERATION,
    MAX_BITS,
    Expansion,
    with_declarations,
)
from refsynth.formats.qasm2 import INCLUDES
from refsynth.formats.qasm2.gates import (
    NAME,
    Call,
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
_CONDITION = re.compile(rf"if\s*\(\s*({NAME})\s*==\s*([0-9]{{1,4000}})\s*\)\s*(.*)", re.DOTALL)
_WORD = re.compile(NAME)
_CLASSICAL = re.compile(rf"(if\s*\(.*?\)\s*)?{NAME}\s*(\[[^\]]*\])?\s*=|if\s*\([^)]*[\[<>!]")
_DECLARATIONS = ("OPENQASM", "include", "qreg", "creg", "opaque", "gate")


def parse_qasm(source: Source) -> Program:
    """The program in an OpenQASM 2 file, with custom gates and broadcasts expanded."""
    text = re.sub("//.*", "", source.text)
    reader = _Reader(text)
    try:
        reader.read()
    except FileError:
        raise
    except InputError as error:
        raise source.error(str(error), reader.line) from None
    if not reader.statements:
        raise source.error("there is no circuit in this file")
    quantum, classical = (
        tuple(Register(name, len(span)) for name, span in spans.items())
        for spans in (reader.spans["qreg"], reader.spans["creg"])
    )
    program = Program(
        reader.totals["qreg"],
        tuple(reader.operations),
        quantum_registers=quantum,
        classical_registers=classical,
        first_lines=reader.first_lines,
        lines=reader.lines,
    )
    return with_declarations(program, source, "//")


class _Reader:
    """Each distinct statement is worked out once, so that a long plain file reads quickly."""

    def __init__(self, text: str) -> None:
        self.text, self.line, self.counted, self.statements = text, 1, 0, 0
        self.spans: dict[str, dict[str, range]] = {"qreg": {}, "creg": {}}
        self.totals = {"qreg": 0, "creg": 0}
        self.gates, self.expansion = GateScope(), Expansion()
        self.operations: list[Operation] = []
        self.first_lines: dict[Operation, int] = {}
        self.lines: list[int] = []
        self.known: dict[str, tuple[list[Operation], int]] = {}
        self.single_qubits: dict[str, int] = {}

    def read(self) -> None:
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
            entry = known.get(raw)
            if entry is None:
                before = self.expansion.added
                made = self._statement(self._visit(position, raw))
                for operation in made:
                    self.first_lines.setdefault(operation, self.line)
                if made:
                    known[raw] = made, self.expansion.added - before
            else:
                made, added = entry
                self._visit(position, raw)
                if added:
                    self.expansion.add(added)
            operations += made
            self.lines += [self.line] * len(made)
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
                f"{shown(statement)} is classical logic beyond OpenQASM 2, which only compares a"
                " whole register with ==: cut the circuit there, and give its quantum parts"
            )
        if word != "if":
            return self._operations(split_call(statement))
        match = _CONDITION.fullmatch(statement)
        call = match and split_call(match[3])
        if not match or not call or call.name in ("if", "barrier", *_DECLARATIONS):
            raise InputError(f"a condition reads if(register==number) gate, not {shown(statement)}")
        condition = Condition(self._operand(match[1], "creg")[0], int(match[2]))
        made = self._operations(call)
        self.expansion.add(len(made) * (len(condition.bits) // ITEMS_PER_OPERATION))
        return [op if op.name == "barrier" else op._replace(condition=condition) for op in made]

    def _declare(self, word: str, rest: str) -> None:
        if word == "OPENQASM":
            if rest not in ("2", "2.0") or self.statements > 1:
                raise InputError("the version must be 2.0, and must be the first statement")
        elif word == "include":
            if rest[1:-1] not in INCLUDES or rest[0] + rest[-1] not in ('""', "''"):
                raise InputError(
                    f"only {', '.join(INCLUDES)} can be included:"
                    f" put the definitions of {shown(rest)} in its place"
                )
            self.gates.has_library = True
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

    def _broadcast(self, operands: tuple[str, ...]) -> list[tuple[int, ...]]:
        try:
            return [tuple(map(self.single_qubits.__getitem__, operands))]
        except KeyError:
            spans = list(map(self._operand, operands))
        sizes = {len(span) for span, whole in spans if whole} or {1}
        if len(sizes) > 1:
            raise InputError(f"registers of sizes {sorted(sizes)} cannot share one statement")
        return [tuple(span[i * whole] for span, whole in spans) for i in range(sizes.pop())]

    def _operations(self, call: Call) -> list[Operation]:
        name, parameters, operands = call
        if name in ("measure", "reset", "barrier"):
            made = self._non_unitary(call)
            lengths = (len(operation.qubits) // ITEMS_PER_OPERATION for operation in made)
            self.expansion.add(max(len(made) - 1, 0) + sum(lengths))
            return made
        gate, calls, made = self.gates.find(name, len(operands)), self._broadcast(operands), []
        self.expansion.add(max(gate.size * len(calls) - 1, 0))
        for qubits in calls:
            require_operands(gate, Operation(name, qubits, parameters))
            expand(gate, qubits, parameters, made)
        # Only those that reach a gate count: Qiskit's `initialize` has complex ones, unused.
        for text in dict.fromkeys(text for operation in made for text in operation.parameters):
            angle_value(text)
        return made

    def _non_unitary(self, call: Call) -> list[Operation]:
        name, parameters, operands = call
        if parameters or (name != "barrier" and len(operands) != 1):
            raise InputError(f"{name} has the wrong number of arguments")
        if name == "reset":
            return [Operation(name, qubits) for qubits in self._broadcast(operands)]
        if name == "barrier":
            spans = [self._operand(text)[0] for text in dict.fromkeys(operands)]
            wires = dict.fromkeys(q for span in spans or [range(self.totals["qreg"])] for q in span)
            return [Operation(name, tuple(wires))] if wires else []
        measured, arrow, written = operands[0].partition("->")
        if not arrow:
            raise InputError("a measurement reads measure qubit -> bit")
        qubits, bits = self._operand(measured.strip())[0], self._operand(written.strip(), "creg")[0]
        if len(qubits) != len(bits):
            raise InputError(f"{len(qubits)} qubits cannot be measured into {len(bits)} bits")
        return [Operation(name, (q,), (), (b,)) for q, b in zip(qubits, bits, strict=True)]
