"""Reading OpenQASM 3. What a `Program` cannot hold is refused by name and line.

The test of an `if` is read as cases that exclude one another. A case gives some bits their values.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import TypeAlias

from openqasm3 import ast

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.formats.circuit_notes import ITEMS_PER_OPERATION, Expansion, with_declarations
from refsynth.formats.qasm3 import DELAYS
from refsynth.formats.qasm3.gates import Gates, operations_of
from refsynth.formats.qasm3.scope import Scope, Value, quoted, whole_number
from refsynth.formats.qasm3.syntax import statements
from refsynth.formats.source import FileError, Source
from refsynth.model.program import Condition, Operation, Program
from refsynth.model.program.angles import split_angle

_WIDTH = re.compile(r"^[ \t]*//[ \t]*physical_qubits:[ \t]*([0-9]{1,9})[ \t]*$", re.MULTILINE)
_DELAY_NAMES = {unit: name for name, unit in DELAYS.items()}

Cases: TypeAlias = list[dict[int, int]]
MOST_CASES = 64


def parse_qasm3(source: Source) -> Program:
    """The program in an OpenQASM 3 file, with gates, modifiers and loops expanded."""
    reader, operations, first_lines = _Reader(), [], dict[Operation, int]()
    is_empty, is_warned = "OPENQASM" not in source.text, False
    lines: list[int] = []
    try:
        for statement, reader.before in statements(source):
            for operation in reader.block([statement], [{}], is_outermost=True):
                operations.append(operation)
                lines.append(reader.line)
                first_lines.setdefault(operation, reader.line)
            if reader.gates.doubts and not is_warned:
                doubt = f"{reader.gates.doubts[0]} has the phase that the specification gives it"
                source.warn(f"{doubt}; under ctrl or a root, Qiskit's differs", reader.line)
                is_warned = True
            is_empty = False
    except FileError:
        raise
    except RecursionError:
        raise source.error("this statement nests too deeply to be read", reader.line) from None
    except InputError as error:
        raise source.error(str(error), reader.line) from None
    if is_empty:
        raise source.error("there is no circuit in this file")
    scope, declared = reader.scope, _WIDTH.search(source.text)
    physical = max(scope.physical, int(declared[1]) if declared else 0)
    program = Program(
        scope.totals["qubit"] or require_qubit_count(physical, "the circuit"),
        tuple(operations),
        quantum_registers=tuple(scope.registers["qubit"]),
        classical_registers=tuple(scope.registers["bit"]),
        first_lines=first_lines,
        lines=lines,
        input_types=scope.input_types,
        is_physical=bool(physical) and not scope.totals["qubit"],
    )
    return with_declarations(program, source, "//")


class _Reader:
    """`line` is that of the statement in hand, whose span counts from `before`."""

    def __init__(self) -> None:
        self.scope, self.expansion, self.before, self.line = Scope(), Expansion(), 0, 1
        self.gates = Gates(self.scope.values, self.expansion)
        self.tested: set[int] = set()
        self.overwritten = False

    def block(
        self, body: Sequence[ast.QASMNode], cases: Cases, is_outermost: bool = False
    ) -> Iterator[Operation]:
        """The operations of statements that run in `cases`."""
        for node in body:
            self.line = self.before + (node.span.start_line if node.span else 1)
            if getattr(node, "annotations", None):
                raise InputError("pragmas, annotations and calibrations are not read")
            if isinstance(node, ast.BranchingStatement):
                yield from self._branches(node, cases)
            elif isinstance(node, ast.ForInLoop) and isinstance(
                node.type, ast.IntType | ast.UintType
            ):
                yield from self._loop(node, cases)
            elif not (is_outermost and self._declare(node)):
                yield from self._under(list(self._operations(node)), cases)

    def _branches(self, node: ast.BranchingStatement, cases: Cases) -> Iterator[Operation]:
        passing, outer = cases_of(node.condition, self.scope), self.tested
        self.tested = outer.union(*passing)
        yield from self.block(node.if_block, both(cases, passing))
        if node.else_block:
            yield from self.block(node.else_block, both(cases, negated(passing)))
        self.tested, self.overwritten = outer, self.overwritten and bool(outer)

    def _loop(self, node: ast.ForInLoop, cases: Cases) -> Iterator[Operation]:
        name, values = self.scope.require_new(node.identifier.name), self.scope.values
        numbers = self.scope.numbers(node.set_declaration)
        self.expansion.add(len(numbers) * max(len(node.block), 1))
        for number in numbers:
            values[name] = Value.of(number)
            yield from self.block(node.block, cases)
        values.pop(name, None)

    def _under(self, operations: list[Operation], cases: Cases) -> Iterator[Operation]:
        conditions = as_conditions(cases)
        self.expansion.add(len(operations) * max(len(conditions) - 1, 0))
        for operation in operations:
            for text in operation.parameters:
                split_angle(text)
            for condition in [None] if operation.name == "barrier" else conditions:
                if condition and self.overwritten:
                    raise InputError(
                        "an if that goes on after writing a bit that it tests is not supported"
                    )
                tested = condition.bits if condition else ()
                self.expansion.add(len(tested) // ITEMS_PER_OPERATION)
                self.overwritten |= any(b in self.tested or b in tested for b in operation.bits)
                yield operation._replace(condition=condition) if condition else operation

    def _declare(self, node: ast.QASMNode) -> bool:
        """Whether that is all that the statement does."""
        scope = self.scope
        if isinstance(node, ast.Include):
            if node.filename not in ("stdgates.inc", "qelib1.inc"):
                advice = f"put the definitions of {shown(node.filename)} in its place"
                raise InputError(f"only stdgates.inc can be included: {advice}")
        elif isinstance(node, ast.QubitDeclaration):
            scope.add_register("qubit", node.qubit.name, node.size)
        elif isinstance(node, ast.ClassicalDeclaration) and isinstance(node.type, ast.BitType):
            scope.add_register("bit", node.identifier.name, node.type.size)
            return not getattr(node.init_expression or 0, "value", node.init_expression)
        elif isinstance(node, ast.ClassicalDeclaration | ast.ConstantDeclaration):
            if node.init_expression is None:
                raise InputError(f"the variable {quoted(node)} is not supported")
            scope.add_constant(node.identifier.name, node.type, node.init_expression)
        elif isinstance(node, ast.IODeclaration):
            scope.add_input(node)
        elif isinstance(node, ast.AliasStatement):
            scope.operands[scope.require_new(node.target.name)] = scope.operand(node.value)
        elif isinstance(node, ast.QuantumGateDefinition):
            self.gates.define(node)
        else:
            return False
        return True

    def _operations(self, node: ast.QASMNode) -> Iterator[Operation]:
        if isinstance(node, ast.QuantumGate | ast.QuantumPhase):
            calls = self._broadcast(node.qubits)
            self.expansion.add(max(self.gates.size(node) * len(calls) - 1, 0))
            for qubits in calls:
                for piece in self.gates.call(node, qubits, self.scope.values):
                    yield from operations_of(piece)
        elif isinstance(node, ast.QuantumReset):
            yield from (Operation("reset", each) for each in self._broadcast([node.qubits]))
        elif isinstance(node, ast.QuantumBarrier):
            yield from [Operation("barrier", wires)] if (wires := self._all(node.qubits)) else []
        elif isinstance(node, ast.DelayInstruction) and isinstance(
            node.duration, ast.DurationLiteral
        ):
            wires, length = self._all(node.qubits), repr(node.duration.value).removesuffix(".0")
            yield from [Operation("barrier", wires)] * (len(wires) > 1)
            name = _DELAY_NAMES[node.duration.unit.name]
            yield from (Operation(name, (wire,), (length,)) for wire in wires)
        elif isinstance(node, ast.QuantumMeasurementStatement) and node.target:
            yield from self._measurements(node.measure, node.target, node)
        elif (
            isinstance(node, ast.ClassicalDeclaration)
            and node.identifier.name in self.scope.operands
        ):
            yield from self._measurements(node.init_expression, node.identifier, node)
        else:
            raise InputError(f"{quoted(node)} is not supported: {_kind(node)} is beyond refsynth")

    def _measurements(
        self, measure: object, target: ast.QASMNode, node: ast.QASMNode
    ) -> list[Operation]:
        if not isinstance(measure, ast.QuantumMeasurement):
            raise InputError(f"{quoted(node)} is not supported: only measure can set a bit")
        qubits, bits = self._all([measure.qubit]), self.scope.wires(target, "bit").wires
        if len(qubits) != len(bits):
            raise InputError(f"{len(qubits)} qubits cannot be measured into {len(bits)} bits")
        return [Operation("measure", (q,), (), (b,)) for q, b in zip(qubits, bits, strict=True)]

    def _all(self, operands: Sequence[ast.QASMNode]) -> tuple[int, ...]:
        """Each qubit of the operands once. No operand means all qubits."""
        named = (wire for each in operands for wire in self.scope.wires(each, "qubit").wires)
        everything = range(self.scope.totals["qubit"] or self.scope.physical)
        wires = tuple(dict.fromkeys(named if operands else everything))
        self.expansion.add(max(len(wires) - 1, 0))
        return wires

    def _broadcast(self, operands: Sequence[ast.QASMNode]) -> list[tuple[int, ...]]:
        found = [self.scope.wires(each, "qubit") for each in operands]
        sizes = {len(each.wires) for each in found if each.is_register} or {1}
        if len(sizes) > 1:
            raise InputError(f"registers of sizes {sorted(sizes)} cannot share one statement")
        return [tuple(wires[i * many] for _, wires, many in found) for i in range(sizes.pop())]


def _kind(node: ast.QASMNode) -> str:
    """The name of the node's class in words, as "this while loop"."""
    return "this" + re.sub("[A-Z]", lambda match: " " + match[0].lower(), type(node).__name__)


def cases_of(node: ast.Expression, scope: Scope) -> Cases:
    """When bits and registers, compared by == and != and joined by !, && and ||, pass the test."""
    if isinstance(node, ast.UnaryExpression) and node.op.name == "!":
        return negated(cases_of(node.expression, scope))
    if isinstance(node, ast.Cast) and isinstance(node.type, ast.BoolType):
        return cases_of(node.argument, scope)
    if isinstance(node, ast.Identifier | ast.IndexExpression):
        return negated([dict.fromkeys(scope.wires(node, "bit").wires, 0)])
    if isinstance(node, ast.BinaryExpression) and node.op.name in ("&&", "||"):
        left, right = cases_of(node.lhs, scope), cases_of(node.rhs, scope)
        return both(left, right) if node.op.name == "&&" else left + both(negated(left), right)
    if isinstance(node, ast.BinaryExpression) and node.op.name in ("==", "!="):
        is_reversed = isinstance(node.lhs, ast.IntegerLiteral | ast.BooleanLiteral)
        tested, other = (node.rhs, node.lhs) if is_reversed else (node.lhs, node.rhs)
        bits, value = scope.wires(tested, "bit").wires, whole_number(other, scope.values)
        equal = [{bit: value >> place & 1 for place, bit in enumerate(bits)}]
        equal = [] if value >> len(bits) else equal
        if len({*bits}) == len(bits):
            return equal if node.op.name == "==" else negated(equal)
    raise InputError(f"the test {quoted(node)} is not supported: compare bits with == or !=")


def both(first: Cases, second: Cases) -> Cases:
    """When both hold."""
    cases = [
        a | b for a, b in product(first, second) if all(a.get(k, v) == v for k, v in b.items())
    ]
    _require_few(len(cases))
    return cases


def negated(cases: Cases) -> Cases:
    """When none holds."""
    rest: Cases = [{}]
    for case in cases:
        _require_few(len(items := list(case.items())))
        rest = both(rest, [{**dict(items[:k]), bit: 1 - v} for k, (bit, v) in enumerate(items)])
    return rest


def as_conditions(cases: Cases) -> list[Condition | None]:
    """A `Condition` tests a run of bits, so any gap in a case is filled in every way."""
    conditions: list[Condition | None] = []
    for case in cases:
        bits = range(min(case, default=0), max(case, default=-1) + 1)
        _require_few(len(conditions) + 2 ** min(len(bits) - len(case), 64))
        gaps = [bit for bit in bits if bit not in case]
        for values in product((0, 1), repeat=len(gaps)):
            whole = case | dict(zip(gaps, values, strict=True))
            value = sum(whole[bit] << place for place, bit in enumerate(bits))
            conditions.append(Condition(bits, value) if bits else None)
    return conditions


def _require_few(count: int) -> None:
    if count > MOST_CASES:
        raise InputError(f"this test is not supported: it falls into over {MOST_CASES} cases")
