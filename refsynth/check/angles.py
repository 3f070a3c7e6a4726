"""The values of parameters, by Python's parser and in exact fractions.

A number stands for the nearest double, at any size. A name other than pi is a symbol. An angle with
symbols is a constant and exact multiples of terms; a term is a symbol, or a part that is not linear
and equals only what is built alike.
"""

import ast
import math
import re
import zlib
from collections.abc import Hashable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from refsynth.errors import InputError, UndecidedError, shown

LARGEST_EXPRESSION = 1e6
"""Beyond this, two ways to work out an expression in doubles differ by more than 1e-10."""

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_LITERAL, _WORD = re.compile(f"[-+]?{_NUMBER}"), re.compile(rf"{_NUMBER}|[^\W\d]\w*")
_FUNCTIONS = {"ln": "log", "Pow": "pow"} | {
    f: f for f in ("sin", "cos", "tan", "asin", "acos", "atan", "exp", "sqrt")
}
_Sum: TypeAlias = dict[Hashable, Fraction]
"""The constant is under None."""


class Angle(NamedTuple):
    """`terms` pairs each term with its multiple."""

    constant: float
    terms: frozenset[tuple[Hashable, Fraction]] = frozenset()

    def times(self, factor: float) -> "Angle":
        """The angle times a power of two, which is exact."""
        terms = frozenset((term, k * Fraction(factor)) for term, k in self.terms)
        return Angle(self.constant * factor, terms)


def reduced(angle: float) -> float:
    """The same angle from -pi to pi. The sine and cosine divide by the true pi, not a double."""
    return angle if abs(angle) <= math.pi else math.atan2(math.sin(angle), math.cos(angle))


@lru_cache(maxsize=1 << 16)
def angle_of(text: str, sampled: bool = False) -> Angle:
    """A parameter. If `sampled`, each symbol is a number from 0 to 1 that follows from its name."""
    if _LITERAL.fullmatch(text) and math.isfinite(value := float(text)):
        return Angle(value)
    quoted = _WORD.sub(lambda word: word[0] if word[0] in _FUNCTIONS else f"'{word[0]}'", text)
    try:
        total = _value(
            ast.parse(" ".join(quoted.replace("^", "**").split()), mode="eval").body, sampled
        )
        constant = float(total.pop(None, 0))
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(f"cannot read the parameter {shown(text)}") from None
    except (ArithmeticError, ValueError):
        if sampled:
            cause = f"the circuits may differ: {shown(text)} has no value for the samples"
            raise UndecidedError(cause) from None
        raise InputError(f"the parameter {shown(text)} has no finite value") from None
    if abs(constant) > LARGEST_EXPRESSION:
        raise InputError(
            f"the parameter {shown(text)} is above {LARGEST_EXPRESSION:.0e}, where its value"
            " depends on how it is rounded: write it as one number, or modulo 4 pi"
        )
    return Angle(constant, frozenset(total.items()))


def _value(node: ast.expr, sampled: bool) -> _Sum:
    later = []
    while isinstance(node, ast.BinOp):  # A long sum leans left: a loop keeps the stack short.
        later.append((type(node.op).__name__, node.right))
        node = node.left
    match node:
        case ast.Constant(str(word)):
            total = _leaf(word, sampled)
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            name = "Sub" if isinstance(sign, ast.USub) else "Add"
            total = _applied(name, {}, _value(operand, sampled))
        case ast.Call(ast.Name(name), [argument]):
            total = _applied(name, _value(argument, sampled))
        case _:
            raise SyntaxError
    for name, right in reversed(later):
        total = _applied(name, total, _value(right, sampled))
    return total


def _constant(value: float) -> _Sum:
    """A small number keeps its decimals, so that 0.1 a + 0.2 a is 0.3 a."""
    return {None: Fraction(repr(value) if abs(value) < 1e3 else value)} if value else {}


def _leaf(word: str, sampled: bool) -> _Sum:
    if word == "pi" or _LITERAL.fullmatch(word):
        return _constant(math.pi if word == "pi" else float(word))
    return _constant((zlib.crc32(word.encode()) + 0.5) / 2**32) if sampled else {word: Fraction(1)}


def _applied(name: str, *parts: _Sum) -> _Sum:
    left, right = parts[0], parts[-1]
    is_known = [part.keys() <= {None} for part in parts]
    if name in ("Add", "Sub"):
        sign = 1 if name == "Add" else -1
        total = left | {term: left.get(term, 0) + sign * k for term, k in right.items()}
    elif name == "Div" and is_known[1]:
        inverse = 1 / right.get(None, Fraction())
        total = {term: k * inverse for term, k in left.items()}
    elif name == "Mult" and any(is_known):
        number, other = (left, right) if is_known[0] else (right, left)
        total = {term: k * number.get(None, 0) for term, k in other.items()}
    elif name not in (*_FUNCTIONS, "Mult", "Div"):
        raise SyntaxError
    elif all(is_known):
        return _constant(getattr(math, _FUNCTIONS[name])(*(float(p.get(None, 0)) for p in parts)))
    else:
        total = {(name, *(frozenset(part.items()) for part in parts)): Fraction(1)}
    return {term: k for term, k in total.items() if k}
