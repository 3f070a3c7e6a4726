"""Subroutines, which are written out where they are called, and what an assignment assigns."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from openqasm3 import ast

from refsynth.errors import InputError, counted, shown
from refsynth.formats.qasm3.scope import Operand, Scope
from refsynth.formats.qasm3.values import quoted, whole_number

_RESULT = "return"
"""The name of the bits that `return measure q` writes. No file can use it."""


def assigned(node: ast.QASMNode) -> tuple[ast.QASMNode | None, ast.QASMNode] | None:
    """Where a statement stores a value, if anywhere, and the value. None if it has none."""
    if isinstance(node, ast.QuantumMeasurementStatement):
        return node.target, node.measure
    if isinstance(node, ast.ClassicalAssignment) and node.op.name == "=":
        return node.lvalue, node.rvalue
    if isinstance(node, ast.ClassicalDeclaration) and node.init_expression is not None:
        return node.identifier, node.init_expression
    if isinstance(node, ast.ExpressionStatement) and isinstance(node.expression, ast.FunctionCall):
        return None, node.expression
    return None


def parity_terms(node: ast.QASMNode) -> tuple[list[ast.QASMNode], bool]:
    """The operands of a ^ b ^ ..., without the constants 0 and 1, and whether those add up to 1."""
    terms, is_inverted, waiting = [], False, [node]
    while waiting:
        if isinstance(term := waiting.pop(), ast.BinaryExpression) and term.op.name == "^":
            waiting += term.rhs, term.lhs
        elif isinstance(term, ast.IntegerLiteral) and term.value in (0, 1):
            is_inverted ^= bool(term.value)
        else:
            terms.append(term)
    return terms, is_inverted


class _Subroutine(NamedTuple):
    """`body` has no `return`, and writes the bits that it returns under the name `result`."""

    node: ast.SubroutineDefinition
    body: list[ast.QASMNode]
    result: str


class Subroutines:
    """Those that take qubits and constants, and return nothing or the bits that they measure."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.defined: dict[str, _Subroutine] = {}
        self.sizes: dict[tuple[object, ...], int] = {}

    def define(self, node: ast.SubroutineDefinition) -> None:
        """Add a subroutine."""
        if node.name.name in self.defined:
            raise InputError(f"the subroutine {shown(node.name.name)} is defined twice")
        body, result = list[ast.QASMNode](node.body), ""
        if body and isinstance(last := body[-1], ast.ReturnStatement):
            del body[-1]
            if isinstance(last.expression, ast.QuantumMeasurement):
                result = _RESULT
                body.append(
                    ast.QuantumMeasurementStatement(last.expression, ast.Identifier(result))
                )
            elif isinstance(last.expression, ast.Identifier):
                result = last.expression.name
        if bool(result) != (node.return_type is not None) or not isinstance(
            node.return_type, ast.BitType | None
        ):
            cause = "a subroutine can return only measured bits, in its last statement"
            raise InputError(f"{quoted(node)} is not supported: {cause}")
        body = [
            step
            for step in body
            if not isinstance(step, ast.ClassicalDeclaration)
            or (step.identifier.name, step.init_expression) != (result, None)
        ]
        self.defined[node.name.name] = _Subroutine(node, body, result)

    def size(
        self,
        call: ast.FunctionCall,
        scope: Scope,
        size_of: Callable[[Sequence[ast.QASMNode], Scope], int],
    ) -> int:
        """How many operations a call makes, given the size of statements in a scope."""
        subroutine, inner = self._bound(call, scope)
        numbers = (inner.values.get(each.name.name) for each in subroutine.node.arguments)
        key = (call.name.name, *(value and value.whole for value in numbers))
        if key not in self.sizes:
            self.sizes[key] = size_of(subroutine.body, inner)
        return self.sizes[key]

    def entered(
        self, call: ast.FunctionCall, bits: Operand | None, scope: Scope
    ) -> tuple[list[ast.QASMNode], Scope]:
        """The statements of a call whose result goes to `bits`, and the scope to read them in."""
        subroutine, inner = self._bound(call, scope)
        returned = inner.operands.get(subroutine.result)
        count = len(returned.wires) if returned else 0
        if count != (len(bits.wires) if bits else 0):
            raise InputError(f"{quoted(call)} returns {counted(count, 'bit')}: store just that")
        if returned and bits:
            inner.operands[subroutine.result] = returned._replace(wires=bits.wires)
        return subroutine.body, inner

    def _bound(self, call: ast.FunctionCall, scope: Scope) -> tuple[_Subroutine, Scope]:
        if (subroutine := self.defined.get(call.name.name)) is None:
            raise InputError(f"the subroutine {shown(call.name.name)} is not defined")
        node, inner = subroutine.node, self.scope.apart({}, {})
        if len(call.arguments) != len(node.arguments):
            raise InputError(
                f"{shown(node.name.name)} takes {counted(len(node.arguments), 'value')}"
            )

        def length(size: ast.Expression | None) -> int:
            return whole_number(size, self.scope.values) if size else 1

        for argument, given in zip(node.arguments, call.arguments, strict=True):
            name = argument.name.name
            if isinstance(argument, ast.ClassicalArgument):
                inner.values[name] = scope.constant(argument.type, given)
                continue
            wires = scope.wires(given, "qubit").wires
            if len(wires) != length(argument.size):
                raise InputError(f"{shown(name)} is {counted(length(argument.size), 'qubit')}")
            inner.operands[name] = Operand("qubit", wires, argument.size is not None)
        if isinstance(node.return_type, ast.BitType):
            size = node.return_type.size
            inner.operands[subroutine.result] = Operand("bit", range(length(size)), bool(size))
            inner.declared = (subroutine.result,)
        return subroutine, inner
