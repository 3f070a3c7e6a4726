"""What the names of a file stand for: qubits, bits, constants and inputs."""

from collections import ChainMap
from collections.abc import Callable, Container, Iterator, Mapping, MutableMapping, Sequence
from copy import copy
from typing import NamedTuple

from openqasm3 import ast, dumps

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.formats.circuit_notes import MAX_BITS, Expansion, total_size
from refsynth.formats.qasm3.syntax import nodes_in
from refsynth.formats.qasm3.values import CONSTANTS, Value, quoted, value_of, whole_number
from refsynth.model.program import Register
from refsynth.model.program.angles import symbols_in


class Operand(NamedTuple):
    """Some qubits or bits. A gate is broadcast over those that are a register, however short."""

    kind: str
    wires: Sequence[int]
    is_register: bool


class Scope:
    """`totals` counts the qubits and the bits, and the physical qubits up to the highest named.

    `declared` are the names that a declaration at this level has made. `own_names` has the true
    name of each input that a writer of ours had to call otherwise.
    """

    def __init__(self) -> None:
        self.values: MutableMapping[str, Value] = dict(CONSTANTS)
        self.operands: dict[str, Operand] = {}
        self.declared: Container[str] = self.operands
        self.registers: dict[str, list[Register]] = {"qubit": [], "bit": []}
        self.totals = {"qubit": 0, "bit": 0, "physical": 0}
        self.input_types: dict[str, str] = {}
        self.own_names: dict[str, str] = {}
        self.is_global, self._unrolled = True, Expansion()

    @property
    def width(self) -> int:
        """The number of qubits."""
        return self.totals["qubit"] or self.totals["physical"]

    def inner(self) -> "Scope":
        """The scope of a block, whose names may hide those around it."""
        inner = copy(self)
        inner.values, inner.declared = ChainMap({}, self.values), ()
        return inner

    def apart(self, values: Mapping[str, Value], operands: dict[str, Operand]) -> "Scope":
        """The scope of a gate or a subroutine, which sees no qubits or bits but its own."""
        inner = self.inner()
        inner.values.update(values)
        inner.operands, inner.is_global = operands, False
        return inner

    def rounds(self, loop: ast.ForInLoop) -> Iterator["Scope"]:
        """The scope of the loop's body in each round. It is valid until the next."""
        numbers, inner = self._members(loop), self.inner()
        self._unrolled.add(max(len(numbers) - 1, 0))
        for number in numbers:
            inner.values[loop.identifier.name] = Value.of(number)
            yield inner

    def loop_size(self, loop: ast.ForInLoop, size_of_body: Callable[["Scope"], int]) -> int:
        """The sum over all rounds. They are alike, unless a range or a modifier counts them."""
        numbers, inner = self._members(loop), self.inner()
        Expansion().add(len(numbers))

        def size_at(number: int) -> int:
            inner.values[loop.identifier.name] = Value.of(number)
            return max(size_of_body(inner), 1)

        counting = ast.RangeDefinition | ast.QuantumGateModifier
        counts = [node for node in nodes_in(loop.block) if isinstance(node, counting)]
        if not numbers or loop.identifier in nodes_in(counts):
            return total_size(map(size_at, numbers))
        return len(numbers) * size_at(numbers[0])

    def _members(self, loop: ast.ForInLoop) -> Sequence[int]:
        if not isinstance(loop.type, ast.IntType | ast.UintType):
            raise InputError(f"{quoted(loop)} is not supported: a loop must count in integers")
        if loop.identifier.name in self.operands:
            raise InputError(f"{shown(loop.identifier.name)} is already declared")
        return self.numbers(loop.set_declaration)

    def require_new(self, name: str) -> str:
        """Refuse a name that is taken."""
        if name in self.values or name in self.operands:
            raise InputError(f"{shown(name)} is already declared")
        return name

    def add_register(self, kind: str, name: str, size: ast.Expression | None) -> None:
        """Declare qubits or bits."""
        first, count = self.totals[kind], 1 if size is None else whole_number(size, self.values)
        if count < 0:
            raise InputError(f"the register {shown(name)} cannot have {count} {kind}s")
        self.totals[kind] += count
        require_qubit_count(self.totals["qubit"], "the circuit")
        if self.totals["bit"] > MAX_BITS:
            raise InputError(f"the circuit has more bits than the limit of {MAX_BITS:,}")
        wires = range(first, first + count)
        self.operands[self.require_new(name)] = Operand(kind, wires, size is not None)
        self.registers[kind].append(Register(name, count))
        self._require_one_sort()

    def spare_bit(self, is_first: bool) -> int:
        """One more bit, in a register after all that the file declares."""
        if is_first:
            name = "unused"
            while name in self.operands or name in self.values:
                name += "_"
            self.registers["bit"].append(Register(name, 0))
        last = self.registers["bit"].pop()
        self.registers["bit"].append(Register(last.name, last.size + 1))
        self.totals["bit"] += 1
        return self.totals["bit"] - 1

    def add_input(self, node: ast.IODeclaration) -> None:
        """Declare a symbol."""
        name, kind = self.require_new(node.identifier.name), node.type
        if node.io_identifier.name != "input" or not isinstance(
            kind, ast.FloatType | ast.AngleType
        ):
            raise InputError(f"{quoted(node)} is not supported: only an input float or angle is")
        symbol = self.own_names.get(name, name)
        if symbols_in(symbol) != (symbol,) or symbol in self.input_types:
            raise InputError(f"{shown(symbol)} cannot be used as a name")
        size = f"[{whole_number(kind.size, self.values)}]" if kind.size else ""
        self.input_types[symbol] = dumps(type(kind)()) + size
        self.values[name] = Value(symbol)

    def add_constant(self, name: str, kind: ast.ClassicalType, node: ast.QASMNode) -> None:
        """Declare a name for an integer or a real."""
        self.values[self.require_new(name)] = self.constant(kind, node)

    def constant(self, kind: ast.ClassicalType, node: ast.QASMNode) -> Value:
        """The value of an expression as one of that type."""
        if isinstance(kind, ast.FloatType):
            return value_of(node, self.values)._replace(whole=None)
        if not isinstance(kind, ast.IntType | ast.UintType):
            raise InputError(f"a value of the type {quoted(kind)} is not supported: use float")
        whole = whole_number(node, self.values)
        size = min(whole_number(kind.size, self.values), 4096) if kind.size else 64
        least = 0 if isinstance(kind, ast.UintType) else -(2 ** (size - 1))
        if not least <= whole < least + 2**size:
            raise InputError(f"{whole} does not fit the type {quoted(kind)}")
        return Value.of(whole)

    def qubits(self, operands: Sequence[ast.QASMNode]) -> tuple[int, ...]:
        """Each qubit of the operands once. No operand means all, also those that come later."""
        named = (wire for each in operands for wire in self.wires(each, "qubit").wires)
        return tuple(dict.fromkeys(named) if operands else range(self.width))

    def broadcast(self, operands: Sequence[ast.QASMNode]) -> tuple[int, Iterator[tuple[int, ...]]]:
        """How many calls a gate on these operands stands for, and the qubits of each."""
        found = [self.wires(each, "qubit") for each in operands]
        sizes = {len(each.wires) for each in found if each.is_register} or {1}
        if len(sizes) > 1:
            raise InputError(f"registers of sizes {sorted(sizes)} cannot share one statement")
        count = sizes.pop()
        return count, (tuple(wires[i * many] for _, wires, many in found) for i in range(count))

    def wires(self, node: ast.QASMNode, kind: str) -> Operand:
        """The qubits or the bits that an operand names."""
        if (found := self.operand(node)).kind != kind:
            raise InputError(f"{quoted(node)} names {found.kind}s, where {kind}s are needed")
        return found

    def operand(self, node: ast.QASMNode) -> Operand:
        """What an operand names."""
        if isinstance(node, ast.Identifier) and node.name[0] == "$":
            count = require_qubit_count(int(node.name[1:20]) + 1, "the circuit")
            self.totals["physical"] = max(self.totals["physical"], count)
            self._require_one_sort()
            return Operand("qubit", [count - 1], False)
        if isinstance(node, ast.Identifier) and node.name in self.operands:
            return self.operands[node.name]
        if node == ast.Identifier("ms") and "rec" in self.operands:  # As in Stim's feedback.
            return self.operands["rec"]
        if isinstance(node, ast.IndexExpression):
            return self._indexed(self.operand(node.collection), node.index, node)
        if isinstance(node, ast.IndexedIdentifier):
            found = self.operand(node.name)
            for index in node.indices:
                found = self._indexed(found, index, node)
            return found
        if isinstance(node, ast.Concatenation):
            kind, first, _ = self.operand(node.lhs)
            if len({*(wires := [*first, *self.wires(node.rhs, kind).wires])}) < len(wires):
                raise InputError(f"{quoted(node)} names a {kind} twice")
            return Operand(kind, wires, True)
        raise InputError(f"{quoted(node)} is not declared as qubits or bits")

    def numbers(self, node: ast.QASMNode, length: int | None = None) -> Sequence[int]:
        """The members of a set, or of a range with both its ends. `length` is what it indexes."""
        if isinstance(node, ast.DiscreteSet):
            return [whole_number(each, self.values) for each in node.values]
        if not isinstance(node, ast.RangeDefinition) or (
            not length and None in (node.start, node.end)
        ):
            raise InputError(f"{quoted(node)} is no set or range of integers")
        step = whole_number(node.step, self.values) if node.step else 1
        first, last = (
            whole_number(end, self.values) if end else default
            for end, default in ((node.start, -(step < 0)), (node.end, -(step > 0)))
        )
        first, last = (end + (length or 0) * (end < 0) for end in (first, last))
        if not step or max(abs(first), abs(last)) >> 60:
            raise InputError(f"the range {quoted(node)} has no step, or is too long")
        return range(first, last + (1 if step > 0 else -1), step)

    def _indexed(self, found: Operand, index: ast.IndexElement, node: ast.QASMNode) -> Operand:
        if not found.is_register or (isinstance(index, list) and len(index) != 1):
            raise InputError(f"{quoted(node)} has too many indices")
        only, size = index[0] if isinstance(index, list) else index, len(found.wires)
        is_many = isinstance(only, ast.DiscreteSet | ast.RangeDefinition)
        places = self.numbers(only, size) if is_many else [whole_number(only, self.values)]
        is_run = isinstance(places, range) and len(places) > 1 and min(places[0], places[-1]) >= 0
        if not all(-size <= k < size for k in ((places[0], places[-1]) if is_run else places)):
            raise InputError(f"{quoted(node)} is out of range: the register has size {size}")
        if is_run and places[1] == places[0] + 1:
            return Operand(found.kind, found.wires[places[0] : places[-1] + 1], True)
        return Operand(found.kind, [found.wires[place] for place in places], is_many)

    def _require_one_sort(self) -> None:
        if self.totals["physical"] and self.registers["qubit"]:
            raise InputError("physical qubits, as $0, cannot be mixed with declared ones")
