"""Every way to make one small change to a function."""

import ast
import inspect
import pkgutil
from collections.abc import Iterator
from importlib import import_module
from types import FunctionType
from typing import Any, NamedTuple, TypeAlias

from proofs.loops import source_of

Place: TypeAlias = tuple[str, int]
"""A module, and the first line of a statement in it."""

PROBE = "_reached"
_OTHER: dict[type[ast.AST], type[ast.AST]] = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Add, ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv, ast.BitXor: ast.BitAnd, ast.BitOr: ast.BitAnd, ast.BitAnd: ast.BitOr,
    ast.LShift: ast.RShift, ast.RShift: ast.LShift, ast.And: ast.Or, ast.Or: ast.And,
    ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.In: ast.NotIn, ast.NotIn: ast.In,
    ast.Is: ast.IsNot, ast.IsNot: ast.Is,
}  # fmt: skip


class Mutant(NamedTuple):
    """`source` is the function with one change, which is in the statement at `place`."""

    function: Any
    place: Place
    change: str
    source: str

    def __str__(self) -> str:
        return f"{self.place[0]}:{self.place[1]} {self.function.__name__}: {self.change}"

    @property
    def line(self) -> str:
        """The line as the change leaves it, which tells apart two numbers in one statement."""
        true = ast.unparse(ast.parse(source_of(self.function))).splitlines()
        lines = zip(true, self.source.splitlines(), strict=False)
        return next((new for old, new in lines if new != old), "").strip()


def functions_in(package: str) -> Iterator[FunctionType]:
    """The functions and methods that are written in the modules of a package."""
    names = [package]
    names += [m.name for m in pkgutil.walk_packages(import_module(package).__path__, f"{package}.")]
    for module in map(import_module, names):
        members = list(vars(module).values())
        members += [m for owner in members if inspect.isclass(owner) for m in vars(owner).values()]
        plain = (inspect.unwrap(getattr(m, "fget", m)) for m in members if not inspect.isclass(m))
        for function in dict.fromkeys(f for f in plain if isinstance(f, FunctionType)):
            if function.__code__.co_filename == module.__file__ and not function.__closure__:
                yield function


def mutants_of(function: FunctionType) -> Iterator[Mutant]:
    """Operators, whole numbers and conditions are changed, and statements are dropped. The text of
    messages, annotations and reports to an observer are left alone."""
    tree: Any = ast.parse(source_of(function)).body[0]
    starts = [node.lineno for node in ast.walk(tree) if isinstance(node, ast.stmt)]
    for holder, place, node in list(_spots(vars(tree), "body")):
        for new in _changes(node):
            holder[place] = new
            change = " -> ".join(ast.unparse(each).split("\n")[0][:70] for each in (node, new))
            source = ast.unparse(ast.fix_missing_locations(tree))
            yield Mutant(
                function,
                _place(function, max(k for k in starts if k <= node.lineno)),
                change,
                source,
            )
            holder[place] = node


def _place(function: FunctionType, line: int) -> Place:
    return function.__module__, function.__code__.co_firstlineno + line - 1


def probed(function: FunctionType, places: set[Place]) -> str:
    """The source with a call of `PROBE` before each of these statements, and inside a `while`."""
    tree: Any = ast.parse(source_of(function)).body[0]
    for holder, index, node in reversed(list(_spots(vars(tree), "body"))):
        if isinstance(node, ast.stmt) and (place := _place(function, node.lineno)) in places:
            probe = ast.parse(f"{PROBE}({place})").body[0]
            holder.insert(index, probe)
            if isinstance(node, ast.While):
                node.body.insert(0, probe)
    return ast.unparse(tree)


def _spots(holder: Any, place: Any) -> Iterator[tuple[Any, Any, Any]]:
    """Each node at or below `holder[place]`, with the list or the fields that hold it."""
    node = holder[place]
    is_report = isinstance(node, ast.If) and ast.unparse(node.test).endswith("observer")
    if isinstance(node, list):
        for index in range(len(node)):
            yield from _spots(node, index)
    elif isinstance(node, ast.AST) and not isinstance(node, ast.JoinedStr) and not is_report:
        yield holder, place, node
        for field in node._fields:
            if field not in ("annotation", "returns"):
                yield from _spots(vars(node), field)


def _changes(node: Any) -> Iterator[ast.AST]:
    def but(**fields: object) -> ast.AST:
        changed: ast.AST = type(node)(**vars(node) | fields)
        return changed

    if isinstance(node, ast.BinOp | ast.AugAssign | ast.BoolOp) and type(node.op) in _OTHER:
        yield but(op=_OTHER[type(node.op)]())
    if isinstance(node, ast.Compare):
        yield but(ops=[_OTHER[type(node.ops[0])](), *node.ops[1:]])
    if isinstance(node, ast.Constant) and isinstance(node.value, int):
        yield but(value=not node.value if isinstance(node.value, bool) else node.value + 1)
    if isinstance(node, ast.UnaryOp):
        yield node.operand
    if isinstance(node, ast.If | ast.IfExp):
        yield but(test=ast.UnaryOp(ast.Not(), node.test))
    is_call = isinstance(node, ast.Expr) and not isinstance(node.value, ast.Constant)
    is_store = isinstance(node, ast.Assign) and "[" in ast.unparse(node.targets[0])
    if (
        is_call
        or is_store
        or isinstance(node, ast.Raise | ast.AugAssign | ast.Continue | ast.Break)
    ):
        yield ast.Pass()
