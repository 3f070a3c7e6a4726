"""Reading OpenQASM 3. What a `Program` cannot hold is refused by name and line.

The file is gone through twice. The first pass takes the declarations, and works out how many
operations the other statements will make. The second makes them.
"""

import re
from collections.abc import Iterator, Sequence
from functools import partial

from openqasm3 import ast

from refsynth.errors import InputError, require_qubit_count
from refsynth.formats.circuit_notes import (
    ITEMS_PER_OPERATION,
    Expansion,
    declared_text,
    total_size,
    with_declarations,
)
from refsynth.formats.conditions import ALWAYS, Branches, as_conditions, negated
from refsynth.formats.includes import LIBRARIES, included, with_includes
from refsynth.formats.qasm3 import DELAYS, RENAMED_INPUTS
from refsynth.formats.qasm3.dialects import STIM_PARITIES, Record
from refsynth.formats.qasm3.gates import Gates
from refsynth.formats.qasm3.if_tests import cases_of
from refsynth.formats.qasm3.pieces import operations_of
from refsynth.formats.qasm3.scope import Operand, Scope
from refsynth.formats.qasm3.subroutines import Subroutines, assigned, parity_terms
from refsynth.formats.qasm3.syntax import Chunk, Parser, chunks
from refsynth.formats.qasm3.values import quoted
from refsynth.formats.source import FileError, Source
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import split_angle

_WIDTH = re.compile(r"^[ \t]*//[ \t]*physical_qubits:[ \t]*([0-9]{1,9})[ \t]*$", re.MULTILINE)
_DELAY_NAMES = {unit: name for name, unit in DELAYS.items()}


def parse_qasm3(source: Source) -> Program:
    """The program in an OpenQASM 3 file, with gates, modifiers and loops expanded."""
    reader = _Reader(source := with_includes(source))
    scope = reader.scope
    if renamed := declared_text(source, "//", RENAMED_INPUTS):
        scope.own_names.update(re.findall(r"(\w+) for ([^\W\d]\w*)", renamed[0]))
    try:
        reader.survey(source)
        declared = _WIDTH.search(source.text) if "physical_qubits" in source.text else None
        physical = max(scope.totals["physical"], int(declared[1]) if declared else 0)
        scope.totals["physical"] = 0 if scope.totals["qubit"] else physical
        require_qubit_count(scope.width, "the circuit")
        reader.run()
    except FileError:
        raise
    except RecursionError:
        raise reader.error("this statement nests too deeply to be read") from None
    except InputError as error:
        raise reader.error(str(error)) from None
    if reader.is_empty:
        raise source.error("there is no circuit in this file")
    operations = tuple(reader.branches.operations)
    program = Program(
        scope.width,
        operations,
        quantum_registers=tuple(scope.registers["qubit"]),
        classical_registers=tuple(scope.registers["bit"]),
        first_lines=dict(zip(reversed(operations), reversed(reader.lines), strict=True)),
        lines=reader.lines,
        input_types=scope.input_types,
        is_physical=bool(scope.totals["physical"]),
    )
    return with_declarations(program, source, "//")


class _Reader:
    """`line` is that of the statement in hand, in the source of `chunk`."""

    def __init__(self, source: Source) -> None:
        self.chunk, self.line, self.place, self.is_repeatable = Chunk(source, "", 0), 1, 0, True
        self.is_empty = "OPENQASM" not in source.text
        self.scope, self.parser, self.expansion = Scope(), Parser(), Expansion()
        self.gates, self.subroutines = Gates(self.scope), Subroutines(self.scope)
        self.branches = Branches()
        self.record = Record(self.branches.operations)
        self.pending: list[tuple[Chunk, int]] = []
        self.lines: list[int] = []
        self.spare_bits: dict[int, int] = {}
        self.told: set[str] = set()

    def error(self, cause: str) -> FileError:
        return self.chunk.source.error(cause, self.line)

    def _warn_once(self, doubt: str) -> None:
        if doubt not in self.told:
            self.told.add(doubt)
            self.chunk.source.warn(doubt, self.line)

    def _visit(self, node: ast.QASMNode) -> None:
        self.line = self.chunk.before + (node.span.start_line if node.span else 1)

    def survey(self, source: Source, place: int = 0) -> None:
        """The first pass. All that is included has the `place` of the main file's include."""
        sizes: dict[str, int] = {}
        for chunk in chunks(source):
            self.is_empty, self.chunk, self.line = False, chunk, chunk.before + 1
            if (size := sizes.get(chunk.text)) is None:
                trees = self.parser.trees(chunk)
                declares = [self._declare(node, place) for node in trees]
                if not (running := [node for node in trees if _runs(node)]):
                    continue
                size = self._size(running, self.scope)
                if not any(declares):
                    sizes[chunk.text] = size
            self.expansion.add(size - 1)
            self.pending.append((chunk, place))

    def run(self) -> None:
        """The second pass. Each distinct statement is worked out once, unless it computes."""
        known: dict[str, list[Operation]] = {}
        operations = self.branches.operations
        for chunk, place in self.pending:
            self.chunk, self.place, self.line = chunk, place, chunk.before + 1
            if (made := known.get(chunk.text)) is not None:
                operations += made
            else:
                start, self.is_repeatable = len(operations), True
                self._block([*filter(_runs, self.parser.trees(chunk))], self.scope)
                if self.is_repeatable:
                    known[chunk.text] = operations[start:]
            self._note_lines()

    def _note_lines(self) -> None:
        self.lines += [self.place or self.line] * (len(self.branches.operations) - len(self.lines))

    def _declare(self, node: ast.QASMNode, place: int) -> bool:
        """Whether the statement declares something."""
        scope = self.scope
        self._visit(node)
        if isinstance(node, ast.Include):
            self.gates.has_library |= node.filename in LIBRARIES
            if node.filename not in LIBRARIES:
                self.survey(included(self.chunk.source, node.filename), place or self.line)
        elif isinstance(node, ast.QubitDeclaration):
            scope.add_register("qubit", node.qubit.name, node.size)
        elif isinstance(node, ast.ClassicalDeclaration) and isinstance(node.type, ast.BitType):
            scope.add_register("bit", node.identifier.name, node.type.size)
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
        elif isinstance(node, ast.SubroutineDefinition):
            self.subroutines.define(node)
        else:
            return False
        return True

    def _size(self, body: Sequence[ast.QASMNode], scope: Scope) -> int:
        """How many operations the statements make, and at least one for each."""
        return total_size(max(self._size_of(node, scope), 1) for node in body)

    def _size_of(self, node: ast.QASMNode, scope: Scope) -> int:
        if scope.is_global:
            self._visit(node)
        if isinstance(node, ast.QuantumGate | ast.QuantumPhase):
            return scope.broadcast(node.qubits)[0] * self.gates.size(node, scope)
        if isinstance(node, ast.ForInLoop):
            return scope.loop_size(node, partial(self._size, node.block))
        if isinstance(node, ast.BranchingStatement):
            test = cases_of(node.condition, scope)
            sides = [
                (test, node.if_block),
                (negated(test) if node.else_block else [], node.else_block),
            ]
            return sum(max(len(as_conditions(c)), 1) * self._size(b, scope) for c, b in sides)
        if isinstance(node, ast.QuantumBarrier | ast.DelayInstruction):
            count = sum(len(scope.wires(each, "qubit").wires) for each in node.qubits)
            share = ITEMS_PER_OPERATION if isinstance(node, ast.QuantumBarrier) else 1
            return (count if node.qubits else scope.width) // share
        if isinstance(node, ast.QuantumReset):
            return len(scope.wires(node.qubits, "qubit").wires)
        value = parity_terms(assignment[1])[0][:1] if (assignment := assigned(node)) else []
        if value and isinstance(value[0], ast.QuantumMeasurement):
            return len(scope.wires(value[0].qubit, "qubit").wires)
        if value and isinstance(value[0], ast.FunctionCall):
            return self.subroutines.size(value[0], scope, self._size)
        return 1

    def _block(self, body: Sequence[ast.QASMNode], scope: Scope) -> None:
        for node in body:
            if scope.is_global:
                self._visit(node)
            if getattr(node, "annotations", None):
                raise InputError("pragmas, annotations and calibrations are not read")
            if isinstance(node, ast.BranchingStatement):
                sides = node.if_block, node.else_block
                then, otherwise = (partial(self._block, side, scope.inner()) for side in sides)
                test = cases_of(node.condition, scope)
                self.branches.branch(test, then, otherwise if node.else_block else None)
            elif isinstance(node, ast.ForInLoop):
                for inner in scope.rounds(node):
                    self._block(node.block, inner)
            elif (assignment := assigned(node)) and _is_declared(node, scope):
                self._assign(node, *assignment, scope)
            else:
                self._add(list(self._operations(node, scope)))

    def _add(self, made: list[Operation]) -> None:
        for text in {text for operation in set(made) for text in operation.parameters}:
            split_angle(text)
        self.branches.add(made)
        # The first pass takes a test in a loop to have as many cases in every round.
        Expansion().add(len(self.branches.operations) - len(self.pending))
        self._note_lines()

    def _operations(self, node: ast.QASMNode, scope: Scope) -> Iterator[Operation]:
        if isinstance(node, ast.QuantumGate | ast.QuantumPhase):
            for qubits in scope.broadcast(node.qubits)[1]:
                yield from operations_of(self.gates.call(node, qubits, scope))
            if self.gates.doubts:
                doubt = f"{self.gates.doubts[0]} has the phase that the specification gives it"
                self._warn_once(f"{doubt}; under ctrl or a root, Qiskit's differs")
        elif isinstance(node, ast.QuantumReset):
            yield from (Operation("reset", (wire,)) for wire in scope.qubits([node.qubits]))
        elif isinstance(node, ast.QuantumBarrier):
            yield from [Operation("barrier", wires)] if (wires := scope.qubits(node.qubits)) else []
        elif isinstance(node, ast.DelayInstruction) and isinstance(
            node.duration, ast.DurationLiteral
        ):
            wires, length = scope.qubits(node.qubits), repr(node.duration.value).removesuffix(".0")
            yield from [Operation("barrier", wires)] * (len(wires) > 1)
            name = _DELAY_NAMES[node.duration.unit.name]
            yield from (Operation(name, (wire,), (length,)) for wire in wires)
        else:
            raise _beyond(node)

    def _assign(
        self, node: ast.QASMNode, target: ast.QASMNode | None, value: ast.QASMNode, scope: Scope
    ) -> None:
        """A measurement or a call, perhaps with its result inverted, or one of Stim's parities."""
        if isinstance(target, ast.Identifier) and target.name in scope.values:
            raise _beyond(node)
        bits = None if target is None else scope.wires(target, "bit")
        terms, is_inverted = parity_terms(value)
        only = terms[0] if len(terms) == 1 else None
        if isinstance(only, ast.QuantumMeasurement):
            self._measure(scope.qubits([only.qubit]), bits)
        elif isinstance(only, ast.FunctionCall):
            start = len(self.branches.operations)
            self._block(*self.subroutines.entered(only, bits, scope))
            if bits is not None:
                self._require_measured(only, bits.wires, start)
        elif not self._is_stims(target, terms, scope):
            if isinstance(node, ast.ClassicalDeclaration):
                raise InputError(f"{quoted(node)} is not supported: only measure can set a bit")
            raise _beyond(node)
        elif only is None or scope.wires(only, "bit") != bits:
            is_inverted = False  # Stim adds what a parity is without noise; a detector implies it.
        if is_inverted:
            if bits is None or len(bits.wires) != 1 or self.branches.cases != ALWAYS:
                raise _beyond(node)
            self.is_repeatable = False
            self.record.flip(bits.wires[0])

    def _measure(self, qubits: Sequence[int], bits: Operand | None) -> None:
        if bits is None:
            self._warn_once("a result that is not stored is given a bit of a register of its own")
            for qubit in qubits:
                if qubit not in self.spare_bits:
                    self.spare_bits[qubit] = self.scope.spare_bit(is_first=not self.spare_bits)
        written = [self.spare_bits[qubit] for qubit in qubits] if bits is None else bits.wires
        if len(qubits) != len(written):
            raise InputError(f"{len(qubits)} qubits cannot be measured into {len(written)} bits")
        pairs = zip(qubits, written, strict=True)
        self._add([Operation("measure", (qubit,), (), (bit,)) for qubit, bit in pairs])

    def _require_measured(self, call: ast.FunctionCall, bits: Sequence[int], start: int) -> None:
        """A subroutine works in the bits that take its result, so it must first overwrite each."""
        waiting = set(bits)
        for operation in self.branches.operations[start:]:
            if not operation.condition:
                waiting.difference_update(operation.bits)
            elif any(bit in operation.condition.bits for bit in waiting):
                break
        if waiting:
            raise InputError(
                f"{quoted(call)} is not supported: outside any if, a subroutine must measure each"
                " bit that it returns"
            )

    def _is_stims(
        self, target: ast.QASMNode | None, terms: list[ast.QASMNode], scope: Scope
    ) -> bool:
        """Whether it sets a bit to itself or is one of Stim's parities, which is then added."""
        is_of_bits = all(isinstance(term, ast.IndexExpression | ast.Identifier) for term in terms)
        if target is None or not is_of_bits or self.branches.cases != ALWAYS:
            return False
        written = [*scope.wires(target, "bit").wires]
        read = [bit for term in terms for bit in scope.wires(term, "bit").wires]
        register = target.name.name if isinstance(target, ast.IndexedIdentifier) else ""
        if register not in STIM_PARITIES or "rec" not in scope.operands or len(written) != 1:
            return len(terms) == 1 and read == written
        if (read[:1] == written) != (register == "obs"):
            return False
        self._warn_once("dets and obs are read as Stim's detectors and observables, not as bits")
        index = scope.operands[register].wires.index(written[0])
        self.record.annotate(register, index, read[register == "obs" :])
        self.is_repeatable = False
        return True


def _runs(node: ast.QASMNode) -> bool:
    """Whether a statement of the outermost level does more than declare."""
    if isinstance(node, ast.ClassicalDeclaration):
        start = node.init_expression
        return isinstance(node.type, ast.BitType) and bool(getattr(start, "value", start))
    return not isinstance(
        node,
        ast.Include
        | ast.QubitDeclaration
        | ast.ConstantDeclaration
        | ast.IODeclaration
        | ast.AliasStatement
        | ast.QuantumGateDefinition
        | ast.SubroutineDefinition,
    )


def _is_declared(node: ast.QASMNode, scope: Scope) -> bool:
    """False for a declaration within a block, whose name would end with the block."""
    return not isinstance(node, ast.ClassicalDeclaration) or node.identifier.name in scope.declared


def _beyond(node: ast.QASMNode) -> InputError:
    """The error that names the node's class in words, as "this while loop"."""
    kind = re.sub("[A-Z]", lambda match: " " + match[0].lower(), type(node).__name__)
    return InputError(f"{quoted(node)} is not supported: this{kind} is beyond refsynth")
