"""Parameters stay as they were written. This works out their values, by OpenQASM 2's grammar.

A name other than pi is a symbol, whose value comes when the circuit is run. An angle with symbols
is a constant and exact multiples of terms. A term is a symbol, or a part of the expression that is
not linear, such as a product of symbols. Terms are equal only if they are built alike, so equal
sums are equal for all values of the symbols.
"""

import math
import operator
import re
from collections.abc import Callable, Hashable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias, TypeVar

from refsynth.errors import InputError, shown

MAX_NESTING = 64
"""How deep brackets, gate definitions and REPEAT blocks may nest."""
TOLERANCE = 1e-10
"""Angles that differ by less are taken to be equal."""

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(rf"{NUMBER}|{_NAME.pattern}|\S")
_OPERAND = re.compile(f"[-+]?{NUMBER}|{_NAME.pattern}")
_ATOM = re.compile(f"{NUMBER}|{_NAME.pattern}")
_LARGE = 1e4
_LONGEST_SUBSTITUTION = 200
_LONGEST_WITH_SYMBOLS = 10_000
Value = TypeVar("Value")
FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "asin": math.asin,
    "acos": math.acos,
    "atan": math.atan,
    "exp": math.exp,
    "ln": math.log,
    "sqrt": math.sqrt,
}
_BINARY: dict[str, tuple[int, Callable[[float, float], float]]] = {
    "+": (1, operator.add),
    "-": (1, operator.sub),
    "*": (2, operator.mul),
    "/": (2, operator.truediv),
    "^": (3, math.pow),
}

_Sum: TypeAlias = dict[Hashable, Fraction]
"""The constant is under None, and no multiple is zero."""


@lru_cache(maxsize=1 << 16)
def symbols_in(text: str) -> tuple[str, ...]:
    """The symbols of an expression, in their order. Without any it has an `angle_value`."""
    names = dict.fromkeys(filter(_NAME.fullmatch, _TOKEN.findall(text)))
    return tuple(name for name in names if name != "pi" and name not in FUNCTIONS)


@lru_cache(maxsize=1 << 16)
def angle_value(text: str) -> float:
    """The finite value of an expression."""
    try:
        value = evaluate(text, number, computed)
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"the parameter {shown(text)} has no finite value")
    return value


def require_expression(text: str, names: tuple[str, ...]) -> None:
    """Refuse text that is no expression in the parameters `names`."""
    evaluate(text, lambda leaf: 1.0 if leaf in names else number(leaf), lambda *_: 1.0)


def substituted(text: str, values: Mapping[str, str]) -> str:
    """`text` with expressions put in for its names. One that grows long becomes its value."""
    if text in values:
        return values[text]

    def replace(match: re.Match[str]) -> str:
        value = values.get(match[0])
        return match[0] if value is None else value if _ATOM.fullmatch(value) else f"({value})"

    return shortened(_TOKEN.sub(replace, text))


def shortened(text: str) -> str:
    """The expression, or its value if it is long and has one."""
    if symbols_in(text):
        if len(text) > _LONGEST_WITH_SYMBOLS:
            raise InputError(f"a parameter grows past {_LONGEST_WITH_SYMBOLS:,} characters")
        return text
    value = angle_value(text)
    return text if len(text) <= _LONGEST_SUBSTITUTION and text.count("(") < 16 else str(value)


def within_two_turns(angle: float) -> float:
    """A large angle modulo 4 pi, which changes no gate. The double nearest to pi would not do."""
    if abs(angle) < _LARGE:
        return angle
    return 2 * math.atan2(math.sin(angle / 2), math.cos(angle / 2))


def eighth_turns(angle: float) -> int | None:
    """k from 0 to 7 if the angle is k pi / 4 modulo 2 pi, and otherwise None."""
    count = round(angle / (math.pi / 4)) if abs(angle) < 1e5 else 0
    return count % 8 if abs(angle - count * math.pi / 4) < TOLERANCE else None


def evaluate(
    text: str, leaf: Callable[[str], Value | None], apply: Callable[[str, list[Value]], Value]
) -> Value:
    """Fold an expression: `leaf` has the value of a number or a name, or None if there is none,
    and `apply` that of a function or an operator. A sign is a product with -1 or 1."""
    tokens = ["", *reversed(_TOKEN.findall(text))]

    def refuse(token: str) -> InputError:
        cause = f"{shown(token)} is not expected" if token else "it ends too early"
        return InputError(f"cannot read the parameter {shown(text)}: {cause}")

    def expect(wanted: str) -> None:
        if (token := tokens.pop()) != wanted:
            raise refuse(token)

    def operand(token: str) -> Value:
        if not _OPERAND.fullmatch(token) or (value := leaf(token)) is None:
            raise refuse(token)
        return value

    def expression(least: int, depth: int) -> Value:
        if depth > MAX_NESTING:
            raise InputError(f"a parameter nests deeper than the limit of {MAX_NESTING}")
        token = tokens.pop()
        if token in ("-", "+"):
            value = apply("*", [expression(3, depth + 1), operand(token + "1")])
        elif token == "(" or token in FUNCTIONS:
            if token != "(":
                expect("(")
            value = expression(1, depth + 1)
            expect(")")
            value = value if token == "(" else apply(token, [value])
        else:
            value = operand(token)
        while tokens[-1] in _BINARY and (strength := _BINARY[tokens[-1]][0]) >= least:
            value = apply(tokens.pop(), [value, expression(min(strength + 1, 3), depth + 1)])
        return value

    result = expression(1, 0)
    expect("")
    return result


def number(token: str) -> float | None:
    """The value of a leaf, or None for a symbol."""
    return math.pi if token == "pi" else None if _NAME.fullmatch(token) else float(token)


def computed(name: str, values: list[float]) -> float:
    """The value of a function or an operator."""
    return FUNCTIONS[name](*values) if name in FUNCTIONS else _BINARY[name][1](*values)


class Angle(NamedTuple):
    """`terms` pairs each term with its multiple. The term of a symbol is its name."""

    constant: float
    terms: frozenset[tuple[Hashable, Fraction]] = frozenset()


@lru_cache(maxsize=1 << 16)
def split_angle(text: str) -> Angle:
    """Any parameter, with symbols or without."""
    if not symbols_in(text):
        return Angle(within_two_turns(angle_value(text)))
    try:
        total = evaluate(text, _leaf, _combined)
        return Angle(float(total.pop(None, 0)), frozenset(total.items()))
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        raise InputError(f"the parameter {shown(text)} has no finite value") from None


def _constant(value: float) -> _Sum:
    return {None: Fraction(repr(value))} if value else {}


def _leaf(token: str) -> _Sum:
    return {token: Fraction(1)} if (value := number(token)) is None else _constant(value)


def _combined(name: str, parts: list[_Sum]) -> _Sum:
    first, last = parts[0], parts[-1]
    constants = [None if part.keys() - {None} else part.get(None, Fraction()) for part in parts]
    if name in ("+", "-"):
        sign, total = -1 if name == "-" else 1, dict(first)
        for term, multiple in last.items():
            total[term] = total.get(term, Fraction()) + sign * multiple
    elif name in ("*", "/") and (factor := constants[1]) is not None:
        factor = factor if name == "*" else 1 / factor
        total = {term: multiple * factor for term, multiple in first.items()}
    elif name == "*" and constants[0] is not None:
        return _combined(name, parts[::-1])
    elif None not in constants:
        return _constant(computed(name, [float(each or 0) for each in constants]))
    else:
        total = {(name, *(frozenset(part.items()) for part in parts)): Fraction(1)}
    return {term: multiple for term, multiple in total.items() if multiple}
