"""The options that `oracle` and `vectors` share."""

import ast
import math
import operator
import os
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Annotated, Literal

import typer

from refsynth.errors import InputError, require_qubit_count, shown

KindOption = Annotated[
    Literal["linear", "permutation", "clifford", "hadamard-free"] | None,
    typer.Option(help="The inputs. Default: linear, or what the method makes."),
]
SizesOption = Annotated[
    str | None, typer.Option(metavar="LIST", help="Only these numbers of qubits, as 1-8,64.")
]
ExamplesOption = Annotated[
    int, typer.Option(min=0, max=1_000_000, help="Random inputs at each size.")
]
_OPERATIONS: dict[type, Callable[[Fraction, Fraction], Fraction]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def parse_sizes(text: str | None) -> list[int] | None:
    """The numbers in a list such as "1-8,64"."""
    if text is None:
        return None
    sizes: list[int] = []
    for piece in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,12})\s*(?:-\s*([0-9]{1,12})\s*)?", piece)
        if not match or int(match[1]) > int(match[2] or match[1]):
            raise InputError(f"--sizes takes numbers and ranges, as 1-8,64, not {shown(piece)}")
        sizes += range(int(match[1]), require_qubit_count(int(match[2] or match[1]), "a size") + 1)
    return sizes


def parse_depth_bound(text: str | None) -> Callable[[int], int] | None:
    """The function in a bound such as "40", "7n-4", "15n/4+7" or "2ceil(n/2)+3".

    It is worked out in fractions and rounded down, and is never below zero.
    """
    if text is None:
        return None
    formula = text.replace(" ", "").replace("\N{MINUS SIGN}", "-")
    formula = re.sub(r"(?<=[0-9n)])(?=[nc(])", "*", formula)

    def bound(n: int) -> int:
        try:
            if not re.fullmatch(r"([0-9.n()*/+-]|ceil){1,100}", formula):
                raise ValueError
            return max(math.floor(_value(ast.parse(formula, mode="eval").body, n)), 0)
        except ZeroDivisionError:
            raise InputError(f"--max-depth {shown(text)} divides by zero at n = {n}") from None
        except (SyntaxError, ValueError):
            forms = "40, 7n-4, 15n/4+7 or 2ceil(n/2)+3"
            raise InputError(
                f"--max-depth takes a bound such as {forms}, not {shown(text)}"
            ) from None

    bound(1)
    return bound


def _value(node: ast.expr, n: int) -> Fraction:
    match node:
        case ast.Constant(int() | float() as number):
            return Fraction(str(number))
        case ast.Name("n"):
            return Fraction(n)
        case ast.BinOp(left, operation, right) if type(operation) in _OPERATIONS:
            return _OPERATIONS[type(operation)](_value(left, n), _value(right, n))
        case ast.Call(ast.Name("ceil"), [argument]):
            return Fraction(math.ceil(_value(argument, n)))
    raise ValueError


def reply_destination(save: str | None) -> str | None:
    """The file for the reply under `--save`. A pipe or the like has no place beside it."""
    from refsynth.formats.json.oracle import reply_path

    if save is None or save == "-" or (os.path.exists(save) and not os.path.isfile(save)):
        return None
    return reply_path(save)
