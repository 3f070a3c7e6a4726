"""Writes a comprehension as the loops that Python runs for it, so that it can have invariants.

The list or dict is built in the variable `collected`. For example,

    return [gate for gates in rounds for gate in gates if gate]

becomes

    collected = []
    for gates in rounds:
        for gate in gates:
            if gate:
                collected.append(gate)
    return collected
"""

import ast
from copy import deepcopy
from typing import Any

from proofs.claim import NotModelledError

_NAME = "collected"
_COMPREHENSIONS = (ast.ListComp, ast.DictComp, ast.SetComp, ast.GeneratorExp)


def unrolled(function: ast.FunctionDef) -> ast.FunctionDef:
    """The function with its last dict comprehension, or else its last list one, as loops."""
    tree = deepcopy(function)
    found = [node for node in ast.walk(tree) if isinstance(node, ast.ListComp | ast.DictComp)]
    if not found:
        raise NotModelledError("a function without the comprehension that its contract expects")
    last = max(found, key=lambda x: (isinstance(x, ast.DictComp), x.end_lineno, x.end_col_offset))
    if _free_names(tree) & {_NAME, *_targets(last)}:
        raise NotModelledError("a comprehension whose variables have other uses")
    for block in [getattr(node, "body", None) for node in ast.walk(tree)]:
        for place, statement in enumerate(block if isinstance(block, list) else ()):
            if _replaced(statement, last):
                if place:
                    _as_list(block[place - 1], last, tree)  # type: ignore[index]
                block[place:place] = _loops(last)  # type: ignore[index]
                return tree
    raise NotModelledError("a comprehension inside a larger expression")


def _targets(comprehension: Any) -> set[str]:
    parts = (node for loop in comprehension.generators for node in ast.walk(loop.target))
    return {node.id for node in parts if isinstance(node, ast.Name)}


def _free_names(node: ast.AST) -> set[str]:
    """All names but those that a comprehension binds for itself."""
    if isinstance(node, ast.Name | ast.arg):
        return {node.id if isinstance(node, ast.Name) else node.arg}
    names = {name for child in ast.iter_child_nodes(node) for name in _free_names(child)}
    if isinstance(node, _COMPREHENSIONS):
        return names - _targets(node) | _free_names(node.generators[0].iter)
    return names


def _replaced(statement: ast.stmt, comprehension: ast.expr) -> bool:
    """Put the variable in its place, if the statement only reads names and fields before it."""
    if not isinstance(statement, ast.Assign | ast.Return):
        return False
    value, name = statement.value, ast.Name(_NAME, ast.Load())
    if value is comprehension:
        statement.value = name
    elif isinstance(value, ast.Call) and value.args[-1:] == [comprehension]:
        earlier = (node for part in (value.func, *value.args[:-1]) for node in ast.walk(part))
        if not all(isinstance(node, ast.Name | ast.Attribute | ast.Load) for node in earlier):
            return False
        value.args[-1] = name
    else:
        return False
    return True


def _as_list(statement: ast.stmt, reader: Any, tree: ast.AST) -> None:
    """A generator of plain arithmetic, which only the next line reads, gives what a list would."""
    match statement:
        case ast.Assign([ast.Name(name)], ast.GeneratorExp(element, [loop])):

            def uses(node: ast.AST) -> int:
                return sum(isinstance(x, ast.Name) and x.id == name for x in ast.walk(node))

            parts = (node for part in (element, *loop.ifs) for node in ast.walk(part))
            is_plain = not any(
                isinstance(x, ast.Call | ast.Subscript | ast.Attribute) for x in parts
            )
            if is_plain and uses(tree) == uses(reader) == uses(reader.generators[0].iter) == 1:
                statement.value = ast.ListComp(element, [loop])


def _loops(comprehension: Any) -> list[ast.stmt]:
    loops = [*comprehension.generators]
    text = ast.unparse
    if isinstance(comprehension, ast.DictComp):
        start = "dict()"
        step = f"{_NAME}.__setitem__({text(comprehension.key)}, {text(comprehension.value)})"
    elif text(comprehension.elt) == text(loops[-1].target) and not loops[-1].ifs:
        start, step = "[]", f"{_NAME} += {text(loops.pop().iter)}"
    else:
        start, step = "[]", f"{_NAME}.append({text(comprehension.elt)})"
    heads = [
        head
        for loop in loops
        for head in (
            f"for {text(loop.target)} in {text(loop.iter)}:",
            *(f"if {text(test)}:" for test in loop.ifs),
        )
    ]
    lines = [" " * depth + line for depth, line in enumerate([*heads, step])]
    made = ast.parse("\n".join([f"{_NAME} = {start}", *lines]))
    for node in ast.walk(made):
        if isinstance(node, ast.NamedExpr):
            raise NotModelledError("an assignment in a comprehension")
        ast.copy_location(node, comprehension)
    return made.body
