"""The test of an `if`, as cases of formats/conditions.py."""

from collections.abc import Sequence

from openqasm3 import ast

from refsynth.errors import InputError
from refsynth.formats.conditions import ALWAYS, RELATIONS, Cases, compared, joined, negated
from refsynth.formats.qasm3.scope import Scope
from refsynth.formats.qasm3.values import quoted, whole_number

_MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<="}


def cases_of(node: ast.Expression, scope: Scope) -> Cases:
    """When the test passes: bits and registers compared with constants, and logic on those."""
    if _is_constant(node, scope):
        return ALWAYS if whole_number(node, scope.values) else []
    if number := _number(node, scope):
        return compared(number[0], "!=", 0)
    if isinstance(node, ast.Cast) and isinstance(node.type, ast.BoolType):
        return cases_of(node.argument, scope)
    if isinstance(node, ast.UnaryExpression) and node.op.name in ("!", "~"):
        return negated((cases_of if node.op.name == "!" else _of_bit)(node.expression, scope))
    if not isinstance(node, ast.BinaryExpression):
        raise _unsupported(node)
    name, left, right = node.op.name, node.lhs, node.rhs
    if name in ("&&", "||"):
        return joined(cases_of(left, scope), name[0], cases_of(right, scope))
    if name in RELATIONS and _is_constant(left, scope):
        name, left, right = _MIRRORED.get(name, name), right, left
    if name in RELATIONS and _is_constant(right, scope):
        value = whole_number(right, scope.values)
        if _is_constant(left, scope):
            return compared((), name, value - whole_number(left, scope.values))
        if number := _number(left, scope):
            return compared(number[0], name, value, number[1])
    if name not in ("&", "|", "^", "==", "!="):
        raise _unsupported(node)
    return joined(_of_bit(left, scope), name, _of_bit(right, scope))


def _of_bit(node: ast.Expression, scope: Scope) -> Cases:
    """When an operand of a bitwise operator is 1. It must be a single bit."""
    if _is_constant(node, scope):
        is_bit = whole_number(node, scope.values) in (0, 1)
    else:
        is_bit = (number := _number(node, scope)) is None or (len(number[0]), number[1]) == (
            1,
            False,
        )
    if not is_bit:
        raise _unsupported(node)
    return cases_of(node, scope)


def _is_constant(node: ast.Expression, scope: Scope) -> bool:
    if isinstance(node, ast.BinaryExpression) and node.op.name in ("+", "-", "*", "/", "%", "**"):
        return _is_constant(node.lhs, scope)
    if isinstance(node, ast.UnaryExpression):
        return node.op.name == "-"
    if isinstance(node, ast.Identifier):
        return node.name in scope.values
    return isinstance(node, ast.IntegerLiteral | ast.BooleanLiteral | ast.BitstringLiteral)


def _number(node: ast.Expression, scope: Scope) -> tuple[Sequence[int], bool] | None:
    """The bits that the node reads as a number, and whether the last is its sign."""
    if isinstance(node, ast.Identifier | ast.IndexExpression):
        return scope.wires(node, "bit").wires, False
    if not isinstance(node, ast.Cast) or not isinstance(node.type, ast.IntType | ast.UintType):
        return None
    bits = scope.wires(node.argument, "bit").wires
    size = whole_number(node.type.size, scope.values) if node.type.size else len(bits) + 1
    if size < len(bits):
        raise InputError(f"{quoted(node)} casts {len(bits)} bits to fewer")
    return bits, isinstance(node.type, ast.IntType) and size == len(bits)


def _unsupported(node: ast.Expression) -> InputError:
    return InputError(
        f"{quoted(node)} is not supported in a test: compare bits and registers with constants,"
        " and use &, |, ^ and ~ on single bits"
    )
