"""The value of an expression: an integer, or a parameter as model/program/angles.py reads it."""

import math
import operator
from collections.abc import Callable, Mapping
from typing import NamedTuple

from openqasm3 import ast, dumps

from refsynth.errors import InputError, shown
from refsynth.model.program.angles import angle_value, shortened, symbols_in

SUM, PRODUCT, POWER, ATOM = range(4)

_KEPT = {"sin": "sin", "cos": "cos", "tan": "tan", "exp": "exp", "log": "ln", "sqrt": "sqrt"}
_INVERSES = {prefix + name: f"a{name}" for prefix in ("a", "arc") for name in ("sin", "cos", "tan")}
_WORKED_OUT: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, own) for name, own in _INVERSES.items()},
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

    @staticmethod
    def spelt(text: str, strength: int = ATOM) -> "Value":
        """An expression, or its value if it is long. A sign is as loose as a sum."""
        if (short := shortened(text)) != text:
            strength = ATOM
        return Value(short, SUM if short[0] == "-" else strength)

    def within(self, strength: int) -> str:
        """The text as an operand of that strength."""
        return self.text if self.strength >= strength else f"({self.text})"


CONSTANTS = dict.fromkeys(("pi", "π"), Value("pi"))
CONSTANTS |= dict.fromkeys(("tau", "τ"), Value("2*pi", PRODUCT))
CONSTANTS |= dict.fromkeys(("euler", "ℇ"), Value("exp(1)"))


def quoted(node: ast.QASMNode) -> str:
    """The start of a node's text, for a message."""
    return shown(dumps(node).strip().split("\n")[0].rstrip(" {;"))


def value_of(node: ast.QASMNode, names: Mapping[str, Value], is_whole: bool = False) -> Value:
    """The value of an expression in which `names` may stand.

    A quotient of integers drops its remainder only if `is_whole`, where nothing else can be meant.
    """
    if isinstance(node, ast.IntegerLiteral | ast.FloatLiteral):
        return Value.of(node.value)
    if isinstance(node, ast.BooleanLiteral | ast.BitstringLiteral):
        return Value.of(int(node.value))
    if isinstance(node, ast.Identifier):
        if node.name not in names:
            raise InputError(f"{shown(node.name)} is not declared as a constant or an input")
        return names[node.name]
    if isinstance(node, ast.UnaryExpression) and node.op.name == "-":
        inner = value_of(node.expression, names, is_whole)
        if inner.whole is not None:
            return Value.of(-inner.whole)
        return Value(f"-{inner.within(PRODUCT)}", SUM)
    if isinstance(node, ast.BinaryExpression) and node.op.name in (*_OPERATORS, "%"):
        left, right = (value_of(side, names, is_whole) for side in (node.lhs, node.rhs))
        return _binary(node, left, right, is_whole)
    if isinstance(node, ast.Cast) and isinstance(node.type, ast.FloatType):
        return value_of(node.argument, names)._replace(whole=None)
    if isinstance(node, ast.FunctionCall) and len(node.arguments) == 1:
        name, text = node.name.name, value_of(node.arguments[0], names).text
        if name in _KEPT:
            return Value.spelt(f"{_KEPT[name]}({text})")
        if symbols_in(text) and (name in _INVERSES or name == "abs"):
            return Value.spelt(
                f"sqrt(({text})^2)" if name == "abs" else f"{_INVERSES[name]}({text})"
            )
        if name in _WORKED_OUT and not symbols_in(text):
            try:
                return Value.of(_WORKED_OUT[name](angle_value(text)))
            except ValueError:
                raise InputError(f"{quoted(node)} has no finite value") from None
    raise InputError(f"the expression {quoted(node)} is not supported")


def whole_number(node: ast.QASMNode, names: Mapping[str, Value]) -> int:
    """The value of an expression that must be an integer."""
    if (whole := value_of(node, names, True).whole) is None:
        raise InputError(f"{quoted(node)} is no constant integer")
    return whole


def _binary(node: ast.BinaryExpression, left: Value, right: Value, is_whole: bool) -> Value:
    name, a, b = node.op.name, left.whole, right.whole
    if a is not None and b is not None:
        if name in _ON_INTEGERS:
            return Value.of(_ON_INTEGERS[name](a, b))
        if name == "**" and 0 <= b <= 4096 // max(a.bit_length() - 1, 1):
            return Value.of(a**b)
        if name == "%" and a >= 0 < b:
            return Value.of(a % b)
        if name == "/" and b and a % b and not (is_whole and a > 0 < b):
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
    return Value.spelt(f"{first}{sign}{right.within(strength + 1)}", strength)
