"""What the names and expressions of a file stand for: qubits, bits, constants and inputs.

An expression is an integer, or a parameter in the grammar of model/program/angles.py.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from openqasm3 import ast, dumps

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.formats.circuit_notes import MAX_BITS
from refsynth.model.program import Register
from refsynth.model.program.angles import FUNCTIONS, angle_value, shortened, symbols_in

SUM, PRODUCT, POWER, ATOM = range(4)

_KEPT = {"sin": "sin", "cos": "cos", "tan": "tan", "exp": "exp", "log": "ln", "sqrt": "sqrt"}
_WORKED_OUT: dict[str, Callable[[float], float]] = {
    **dict.fromkeys(("arcsin", "asin"), math.asin),
    **dict.fromkeys(("arccos", "acos"), math.acos),
    **dict.fromkeys(("arctan", "atan"), math.atan),
    "abs": math.fabs,
    "floor": lambda x: float(math.floor(x)),
    "ceiling": lambda x: float(math.ceil(x)),
}
_OPERATORS = {"+": ("+", SUM), "-": ("-", SUM), "*": ("*", PRODUCT), "/": ("/", PRODUCT)}
_OPERATORS["**"] = "^", POWER
_ON_INTEGERS = {"+": operator.add, "-": operator.sub, "*": operator.mul}


class Value(NamedTuple):
    """`strength` is that of the loosest operator in `text`. Only an integer has a `whole`."""

    text: str
    strength: int = ATOM
    whole: int | None = None

    @staticmethod
    def of(number: float) -> "Value":
        """An integer for an `int`, and a real for a `float`."""
        if abs(number) >= (1 << 4096 if isinstance(number, int) else math.inf):
            raise InputError("this number is too large")
        whole = number if isinstance(number, int) else None
        return Value(repr(number), SUM if number < 0 else ATOM, whole)

    def within(self, strength: int) -> str:
        """The text as an operand of that strength."""
        return self.text if self.strength >= strength else f"({self.text})"


CONSTANTS = dict.fromkeys(("pi", "π"), Value("pi"))
CONSTANTS |= dict.fromkeys(("tau", "τ"), Value("2*pi", PRODUCT))
CONSTANTS |= dict.fromkeys(("euler", "ℇ"), Value("exp(1)"))


def quoted(node: ast.QASMNode) -> str:
    """The start of a node's text, for a message."""
    return shown(dumps(node).strip().split("\n")[0].rstrip(" {;"))


def value_of(node: ast.QASMNode, names: Mapping[str, Value]) -> Value:
    """The value of an expression in which `names` may stand."""
    if isinstance(node, ast.IntegerLiteral | ast.FloatLiteral):
        return Value.of(node.value)
    if isinstance(node, ast.BooleanLiteral | ast.BitstringLiteral):
        return Value.of(int(node.value))
    if isinstance(node, ast.Identifier):
        if node.name not in names:
            raise InputError(f"{shown(node.name)} is not declared as a constant or an input")
        return names[node.name]
    if isinstance(node, ast.UnaryExpression) and node.op.name == "-":
        inner = value_of(node.expression, names)
        if inner.whole is not None:
            return Value.of(-inner.whole)
        return Value(f"-{inner.within(PRODUCT)}", SUM)
    if isinstance(node, ast.BinaryExpression) and node.op.name in (*_OPERATORS, "%"):
        return _binary(node, value_of(node.lhs, names), value_of(node.rhs, names))
    if isinstance(node, ast.FunctionCall) and len(node.arguments) == 1:
        name, text = node.name.name, value_of(node.arguments[0], names).text
        if name in _KEPT:
            return Value(shortened(f"{_KEPT[name]}({text})"))
        if name in _WORKED_OUT and not symbols_in(text):
            try:
                return Value.of(_WORKED_OUT[name](angle_value(text)))
            except ValueError:
                raise InputError(f"{quoted(node)} has no finite value") from None
    raise InputError(f"the expression {quoted(node)} is not supported")


def whole_number(node: ast.QASMNode, names: Mapping[str, Value]) -> int:
    """The value of an expression that must be an integer."""
    if (whole := value_of(node, names).whole) is None:
        raise InputError(f"{quoted(node)} is no constant integer")
    return whole


def _binary(node: ast.BinaryExpression, left: Value, right: Value) -> Value:
    name, a, b = node.op.name, left.whole, right.whole
    if a is not None and b is not None:
        if name in _ON_INTEGERS:
            return Value.of(_ON_INTEGERS[name](a, b))
        if name == "**" and 0 <= b <= 4096:
            return Value.of(a**b)
        if name == "%" and a >= 0 < b:
            return Value.of(a % b)
        if name == "/" and b and a % b:
            raise InputError(
                f"{quoted(node)} divides integers, which drops the remainder in OpenQASM 3 and not"
                f" in OpenQASM 2: write {a}.0 / {b}, or the integer that is meant"
            )
        if name == "/" and b:
            return Value.of(a // b)
    if name == "%":
        raise InputError(f"the expression {quoted(node)} is not supported")
    sign, strength = _OPERATORS[name]
    is_signed = strength == PRODUCT and left.text[0] == "-" and not {*"+-"} & {*left.text[1:]}
    first = left.text if is_signed else left.within(ATOM if strength == POWER else strength)
    text = shortened(f"{first}{sign}{right.within(strength + 1)}")
    return Value(text, SUM if text[0] == "-" else strength)


class Operand(NamedTuple):
    """Some qubits or bits. A gate is broadcast over those that are a register, however short."""

    kind: str
    wires: Sequence[int]
    is_register: bool


class Scope:
    """`physical` is one more than the highest physical qubit named so far."""

    def __init__(self) -> None:
        self.values, self.operands = dict(CONSTANTS), dict[str, Operand]()
        self.registers: dict[str, list[Register]] = {"qubit": [], "bit": []}
        self.totals, self.physical = {"qubit": 0, "bit": 0}, 0
        self.input_types: dict[str, str] = {}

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

    def add_input(self, node: ast.IODeclaration) -> None:
        """Declare a symbol."""
        name, kind = self.require_new(node.identifier.name), node.type
        if node.io_identifier.name != "input" or not isinstance(
            kind, ast.FloatType | ast.AngleType
        ):
            raise InputError(f"{quoted(node)} is not supported: only an input float or angle is")
        if name in FUNCTIONS:
            raise InputError(f"{shown(name)} cannot be used as a name")
        size = f"[{whole_number(kind.size, self.values)}]" if kind.size else ""
        self.input_types[name] = dumps(type(kind)()) + size
        self.values[name] = Value(name)

    def add_constant(self, name: str, kind: ast.ClassicalType, node: ast.QASMNode) -> None:
        """Declare a name for an integer or a real."""
        self.require_new(name)
        if isinstance(kind, ast.IntType | ast.UintType):
            whole = whole_number(node, self.values)
            size = min(whole_number(kind.size, self.values), 4096) if kind.size else 64
            least = 0 if isinstance(kind, ast.UintType) else -(2 ** (size - 1))
            if not least <= whole < least + 2**size:
                raise InputError(f"{whole} does not fit the type {quoted(kind)}")
            self.values[name] = Value.of(whole)
        elif isinstance(kind, ast.FloatType):
            self.values[name] = value_of(node, self.values)._replace(whole=None)
        else:
            raise InputError(f"a value of the type {quoted(kind)} is not supported: use float")

    def wires(self, node: ast.QASMNode, kind: str) -> Operand:
        """The qubits or the bits that an operand names."""
        if (found := self.operand(node)).kind != kind:
            raise InputError(f"{quoted(node)} names {found.kind}s, where {kind}s are needed")
        return found

    def operand(self, node: ast.QASMNode) -> Operand:
        """What an operand names."""
        if isinstance(node, ast.Identifier) and node.name[0] == "$":
            count = require_qubit_count(int(node.name[1:20]) + 1, "the circuit")
            self.physical = max(self.physical, count)
            self._require_one_sort()
            return Operand("qubit", [count - 1], False)
        if isinstance(node, ast.Identifier) and node.name in self.operands:
            return self.operands[node.name]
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
        if not all(-size <= place < size for place in places):
            raise InputError(f"{quoted(node)} is out of range: the register has size {size}")
        return Operand(found.kind, [found.wires[place] for place in places], is_many)

    def _require_one_sort(self) -> None:
        if self.physical and self.registers["qubit"]:
            raise InputError("physical qubits, as $0, cannot be mixed with declared ones")
