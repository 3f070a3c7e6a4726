"""The step of an induction is the body of a shipped loop, cut from its source and run once.

So no proof restates a step, and the algorithms pay nothing for being proven. A negative control is
the same proof after `broken` has edited that source.
"""

import ast
import inspect
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from types import CodeType, FunctionType
from typing import Any, NamedTuple
from unittest.mock import patch

import z3

from proofs.claim import NotModelledError
from proofs.symbolic import GUARDS, Number, Symbol, term

Function = Callable[..., object]
_edited: dict[Function, str] = {}


def source_of(function: Function) -> str:
    """The text of a function as it now runs."""
    function = inspect.unwrap(function)
    return _edited.get(function) or _shipped_source(function)


@cache
def _shipped_source(function: Function) -> str:
    return textwrap.dedent(inspect.getsource(function))


@contextmanager
def rewritten(function: Function, source: str) -> Iterator[None]:
    """Let a function run `source`, for all its callers."""
    plain = inspect.unwrap(function)
    source_of(plain)
    code, before = plain.__code__, _edited.get(plain, "")
    constants = compile(
        f"from __future__ import annotations\n{source}", code.co_filename, "exec"
    ).co_consts
    new = next(c for c in constants if isinstance(c, CodeType) and c.co_name == code.co_name)
    header: Any = ast.parse(source).body[0]
    old_defaults, defaults = plain.__defaults__, map(ast.unparse, header.args.defaults)
    plain.__defaults__ = tuple(eval(text, plain.__globals__) for text in defaults) or None
    plain.__code__, _edited[plain] = new, source
    try:
        yield
    finally:
        plain.__code__, _edited[plain], plain.__defaults__ = code, before, old_defaults


def broken(proof: Callable[[], object], function: Function, old: str, new: str) -> Function:
    """A negative control: `proof`, with the text `old` in a shipped function replaced."""

    def control() -> None:
        if old not in (source := source_of(function)):
            raise LookupError(f"{function.__name__} has no {old!r} for the control to change")
        with rewritten(function, source.replace(old, new)):
            proof()

    return control


def with_names(function: Function, **names: object) -> Callable[..., Any]:
    """The shipped function, with some of the global or built-in names that it uses replaced."""
    plain = inspect.unwrap(function)
    return FunctionType(
        plain.__code__, plain.__globals__ | GUARDS | names, None, plain.__defaults__
    )


def replacing(function: Function, **names: object) -> Any:
    """A context in which these names are replaced for the function's whole module."""
    return patch.dict(inspect.unwrap(function).__globals__, names)


class Loop:
    """A loop of a shipped function: `Loop(f, 1, 0)` is the first loop inside its second.

    Each method runs a part of the text on a dictionary of variables, and returns them changed.
    What a generator yields is left in `yielded`.
    """

    def __init__(self, function: Function, *place: int) -> None:
        self._function = inspect.unwrap(function)
        self._parts = _parts(source_of(function), self._function.__code__, place)

    def before(self, /, **variables: Any) -> dict[str, Any]:
        """What stands before the loop, at its own level."""
        return self._run(0, variables)

    def step(self, /, **variables: Any) -> dict[str, Any]:
        """One pass, with the test of a `while`. `left` then says whether the loop has ended."""
        return self._run(1, variables)

    def after(self, /, **variables: Any) -> dict[str, Any]:
        """What stands after the loop, at its own level."""
        return self._run(2, variables)

    def ends(self, /, **variables: Any) -> tuple[Any, Any]:
        """What a `for` runs over, and what the function's last line returns."""
        names = self._function.__globals__ | GUARDS | variables
        tree: Any = ast.parse(source_of(self._function)).body[0]
        loops = [node for node in ast.walk(tree) if isinstance(node, ast.For | ast.While)]
        exits = [node for node in ast.walk(tree) if isinstance(node, ast.Return)]
        if len(loops) != 1 or exits != tree.body[-1:] or loops[0].orelse:
            raise NotModelledError("a function with more than one loop or `return`")
        parts = (loops[0].iter, tree.body[-1].value)  # type: ignore[union-attr]
        over, result = (eval(ast.unparse(part), names) for part in parts)
        return over, result

    def _run(self, part: int, variables: dict[str, Any]) -> dict[str, Any]:
        names: dict[str, Any] = self._function.__globals__ | GUARDS | variables
        exec(self._parts[part], names)
        return names


@cache
def _parts(source: str, code: CodeType, place: tuple[int, ...]) -> list[CodeType]:
    loop: Any = ast.parse(source.replace(" yield ", " yielded = ")).body[0]
    for number in place:
        level = [line for line in loop.body if not _returns(line)]
        loop = [line for line in level if isinstance(line, ast.For | ast.While)][number]
    once: Any = ast.parse("left = True\nfor _ in [0]:\n if not 1: break\nelse:\n left = False").body
    if isinstance(loop, ast.While):
        once[1].body[0].test.operand = loop.test
    once[1].body += loop.body
    parts = (level[: level.index(loop)], once, level[level.index(loop) + 1 :])
    compiled = (compile(ast.Module(part, []), code.co_filename, "exec") for part in parts)
    return [part.replace(co_name=code.co_name) for part in compiled]


def _returns(line: ast.stmt) -> bool:
    """Such a line, or an `if` that is only that, is left to the claims on the whole function."""
    first = line.body[0] if isinstance(line, ast.If) and not line.orelse else line
    return isinstance(first, ast.Return)


class Span(NamedTuple):
    """A `range` with symbols at its ends."""

    start: Any
    stop: Any
    step: int

    def holds(self, value: z3.ArithRef) -> z3.BoolRef:
        """Whether `value` is in the range."""
        way, length = self.way_to(value), self.way_to(term(self.stop))
        return z3.And(way >= 0, way < length, way % abs(self.step) == 0, self.step != 0)

    def way_to(self, value: z3.ArithRef) -> z3.ArithRef:
        """How far `value` lies from the start, in the direction of the steps."""
        return (value - term(self.start)) * (1 if self.step > 0 else -1)


class Ranges:
    """Stands in for `range`. It notes each span, and a loop over one sees just `element`."""

    def __init__(self, element: z3.ArithRef) -> None:
        self.element = Number(element)
        self.spans: list[Span] = []

    def __call__(self, *ends: Any) -> list[Number]:
        start, stop, step = (0, *ends, 1) if len(ends) == 1 else (*ends, 1)[:3]
        self.spans.append(Span(start, stop, step))
        return [self.element]


class Run(Symbol):
    """A list of numbers whose length is a symbol too."""

    def __init__(self, at: Callable[[z3.ArithRef], Number], length: z3.ArithRef) -> None:
        self.at, self.length = at, length

    @staticmethod
    def upto(stop: Number) -> "Run":
        """Stands in for `range`."""
        return Run(Number, stop.term)

    def backwards(self) -> "Run":
        """Stands in for `reversed`."""
        return Run(lambda index: self.at(self.length - 1 - index), self.length)
