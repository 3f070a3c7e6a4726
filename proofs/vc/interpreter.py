"""Runs the syntax tree of a shipped function along one path. It refuses any other syntax.

A loop of unknown length is cut at its invariant. A call of a function with a contract is replaced
by that contract, and any other function of refsynth is run in place.
"""

from __future__ import annotations

import ast
import builtins
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from types import FunctionType
from typing import Any, Protocol

import z3

from proofs.claim import NotModelledError
from proofs.loops import source_of
from proofs.vc import operations as ops
from proofs.vc.aggregates import BUILT_IN
from proofs.vc.path import EndOfPathError, Path
from proofs.vc.theory import GATES, INT, ROW, below, fresh
from proofs.vc.values import (
    GridRow,
    Members,
    Mutable,
    Record,
    Seq,
    Table,
    clock,
    described,
    either,
    has_sort,
    mapped,
    merged,
    number,
    sequence,
    snapshot,
)


class Rules(Protocol):
    """What the contract that is being proven adds to the meaning of the code."""

    path: Path
    barriers: list[int]
    """When each enclosing loop or comprehension began. Nothing older may change inside it."""

    def stand_in(self, function: Any) -> Callable[..., Any] | None:
        """What replaces a call of `function`. It takes the calling frame and the arguments."""

    def cut(self, frame: Frame, loop: ast.For | ast.While, over: Seq | None) -> None:
        """Run a loop by its invariant."""

    def set_field(self, owner: Any, name: str, value: Any) -> None:
        """Replace a field of an object, if the contract declares that."""

    def allow_write(self, value: Mutable) -> None:
        """Refuse a change to `value` that the contract or an enclosing loop has not declared."""


class JumpError(Exception):
    """`return`, `break` or `continue`."""

    def __init__(self, kind: type, value: Any = None) -> None:
        self.kind, self.value = kind, value


@cache
def _parsed(source: str) -> Any:
    return ast.parse(source).body[0]


def statements_of(function: Any) -> list[ast.stmt]:
    """Those of its body, at every level."""
    nodes = (node for line in _parsed(source_of(function)).body for node in ast.walk(line))
    return [node for node in nodes if isinstance(node, ast.stmt)]


class Frame:
    """One call of a function, with its local variables in `names`."""

    def __init__(self, rules: Rules, function: Any, names: Mapping[str, Any]) -> None:
        self.rules, self.path, self.names = rules, rules.path, dict(names)
        self.function, self.tree = inspect.unwrap(function), _parsed(source_of(function))
        for decorator in self.tree.decorator_list:
            if not ast.unparse(decorator).startswith(("lru_cache", "property", "staticmethod")):
                raise NotModelledError(f"the decorator {ast.unparse(decorator)}")

    def result(self) -> Any:
        """Run the whole function."""
        try:
            self.block(self.tree.body)
        except JumpError as jump:
            return jump.value
        return None

    def block(self, statements: Iterable[ast.stmt]) -> None:
        for statement in statements:
            line = self.function.__code__.co_firstlineno + statement.lineno - 1
            self.path.place = f"{self.function.__name__}, line {line}"
            self.path.statements.add((self.function, statement.lineno))
            self._statement(statement)

    def pass_through(self, loop: ast.For | ast.While) -> bool:
        """Run the body of a loop once. False after a `break`."""
        try:
            self.block(loop.body)
        except JumpError as jump:
            if jump.kind is ast.Return:
                raise
            return jump.kind is ast.Continue
        return True

    def holds(self, test: ast.expr) -> bool:
        return self.path.decide(ops.truth(self.value(test)))

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Expr(value):
                self.value(value)
            case ast.Assign(targets, value):
                result = self.value(value)
                for target in targets:
                    self.assign(target, result)
            case ast.AnnAssign(target, _, ast.expr() as value):
                self.assign(target, self.value(value))
            case ast.AugAssign(target, op, value):
                self._update(target, type(op), value)
            case ast.If(test, body, orelse):
                self.block(body if self.holds(test) else orelse)
            case ast.For(orelse=[]):
                self._for(node)
            case ast.While(orelse=[]):
                self.rules.cut(self, node, None)
            case ast.Return(value):
                raise JumpError(ast.Return, value and self.value(value))
            case ast.Break() | ast.Continue():
                raise JumpError(type(node))
            case ast.Raise():
                self.path.check(False, "nothing is raised")
                raise EndOfPathError
            case ast.Pass():
                pass
            case _:
                raise NotModelledError(f"the statement {type(node).__name__}")

    def _for(self, loop: ast.For) -> None:
        source = sequence(self.value(loop.iter))
        over = ops.read(source)
        over.sources = [source, *source.sources]
        if over.items is None:
            return self.rules.cut(self, loop, over)
        contents = [getattr(each, "content", None) for each in over.sources]
        for item in over.items:
            self.assign(loop.target, item)
            if not self.pass_through(loop):
                break
            for each, content in zip(over.sources, contents, strict=True):
                if getattr(each, "content", None) is not content:
                    raise NotModelledError("a loop that changes what it runs over")

    def _update(self, target: ast.expr, op: type, change: ast.expr) -> None:
        if any(isinstance(node, ast.Call | ast.NamedExpr) for node in ast.walk(target)):
            raise NotModelledError("an update of a place that a call gives")
        old, value = self.value(target), self.value(change)
        if isinstance(old, Seq) and op is ast.Add:
            self._write(old, ops.joined(old, ops.read(value)))
        elif isinstance(old, Mutable):
            raise NotModelledError(f"{op.__name__} in place on {described(old)}")
        else:
            self.assign(target, ops.binary(self.path, op, old, value))

    def assign(self, target: ast.expr, value: Any) -> None:
        if isinstance(value, Seq) and value.kind == "iterator":
            raise NotModelledError("an iterator that is kept for later")
        match target:
            case ast.Name(name):
                self.names[name] = value
            case ast.Tuple(parts):
                if (items := sequence(value).items) is None:
                    raise NotModelledError("unpacking a list of unknown length")
                stars = [k for k, part in enumerate(parts) if isinstance(part, ast.Starred)]
                if stars == [len(parts) - 1] and len(items) >= stars[0]:
                    items = (*items[: stars[0]], Seq(items[stars[0] :], "list"))
                self.path.check(len(items) == len(parts), "there are as many values as names")
                for part, item in zip(parts, items, strict=False):
                    self.assign(part.value if isinstance(part, ast.Starred) else part, item)
            case ast.Subscript(holder, index) if not isinstance(index, ast.Slice):
                self._store(holder, self.value(index), value)
            case ast.Subscript(holder, ast.Slice(ast.expr() as start, ast.expr() as stop, None)):
                whole, ends = sequence(self.value(holder)), (self.value(start), self.value(stop))
                new = ops.read(value).table
                self._write(whole, ops.spliced(self.path, whole.table, *ends, new))
            case ast.Attribute(owner, name):
                self.rules.set_field(self.value(owner), name, value)
            case _:
                raise NotModelledError(f"an assignment to {ast.unparse(target)}")

    def _store(self, place: ast.expr, index: Any, value: Any) -> None:
        holder = sequence(self.value(place))
        table, value = holder.table, _kept(value)
        self.path.check(below(table.length, number(index)), "the index is in range")
        if holder.items is not None and isinstance(index, int):
            content: Any = (*holder.items[:index], value, *holder.items[index + 1 :])
        else:
            at = number(index)
            content = Table(table.length, lambda k: either(at == k, value, table.at(k)))
        self._write(holder, content)

    def _write(self, holder: Mutable, content: Any) -> None:
        if holder.kind != "list":
            raise NotModelledError("a change to a value that is shared or immutable")
        self.rules.allow_write(holder)
        holder.content = content

    def value(self, node: ast.expr) -> Any:
        """The value of an expression."""
        match node:
            case ast.Constant(int() | str() | None as constant):
                return constant
            case ast.Name(name):
                return self._named(name)
            case ast.NamedExpr(target, value):
                self.assign(target, result := self.value(value))
                return result
            case ast.Tuple(parts):
                whole = self._display(parts)
                return whole if whole.items is None else whole.items
            case ast.List(parts):
                return Seq(_all_kept(self._display(parts).content), "list")
            case ast.BinOp(a, ast.MatMult(), b):
                return self.call(self._attribute(self.value(a), "__matmul__"), self.value(b))
            case ast.BinOp(a, op, b):
                return ops.binary(self.path, type(op), self.value(a), self.value(b))
            case ast.UnaryOp(ast.Not(), operand):
                return not self.holds(operand)
            case ast.UnaryOp(ast.USub(), operand):
                return ops.binary(self.path, ast.Sub, 0, self.value(operand))
            case ast.BoolOp(op, parts):
                for part in parts[:-1]:
                    result = self.value(part)
                    if self.path.decide(ops.truth(result)) == isinstance(op, ast.Or):
                        return result
                return self.value(parts[-1])
            case ast.Compare(left, operators, rights):
                a = self.value(left)
                for sign, right in zip(operators, rights, strict=True):
                    answer = self._compare(type(sign), a, a := self.value(right))
                    if right is not rights[-1] and not self.path.decide(answer):
                        return False
                return answer
            case ast.IfExp(test, body, orelse):
                return self.value(body if self.holds(test) else orelse)
            case ast.Subscript(holder, ast.Slice(start, stop, step)):
                whole, ends = self.value(holder), [x and self.value(x) for x in (start, stop, step)]
                return ops.part(self.path, whole, *ends)
            case ast.Subscript(holder, index):
                if isinstance(whole := self.value(holder), Record) and whole.of is dict:
                    return self.call(dict.__getitem__, whole, self.value(index))
                return ops.entry(self.path, whole, self.value(index))
            case ast.Attribute(owner, name):
                return self._attribute(self.value(owner), name)
            case ast.Call(function, arguments, keywords) if all(word.arg for word in keywords):
                called, given = self.value(function), self._display(arguments).items
                if given is None:
                    raise NotModelledError("a call with an unknown number of arguments")
                named = {str(word.arg): self.value(word.value) for word in keywords}
                return self.call(called, *given, **named)
            case ast.ListComp(element, [loop]):
                content = self._comprehension(element, loop)
                is_grid = _is_new_list(element) and isinstance(content, Table)
                return Seq(content, "grid" if is_grid else "list")
            case ast.GeneratorExp(element, [loop]):
                return ops.iterator(self._comprehension(element, loop), *self.names.values())
        raise NotModelledError(f"the expression {ast.unparse(node)}")

    def _named(self, name: str) -> Any:
        if name in self.names:
            return self.names[name]
        if name in self.function.__code__.co_varnames + self.function.__code__.co_cellvars:
            raise NotModelledError(f"{name}, which is unset or which a loop has not declared,")
        scope = vars(builtins) | self.function.__globals__
        if name not in scope:
            raise NotModelledError(f"the unknown name {name}")
        return scope[name]

    def _display(self, parts: Sequence[ast.expr]) -> Seq:
        whole = Seq(())
        for part in parts:
            if isinstance(part, ast.Starred):
                more = ops.read(self.value(part.value))
                if more.items is not None or not self.path.follows(
                    more.length == 0, on_numbers=True
                ):
                    whole = Seq(ops.joined(whole, more))
            else:
                whole = Seq(ops.joined(whole, Seq((self.value(part),))))
        return whole

    def _compare(self, sign: type, a: Any, b: Any) -> Any:
        if sign in (ast.Is, ast.IsNot) and b is None:
            if isinstance(a, Record) and "is_given" in a.content:
                raise NotModelledError("`is None` on an observer")
            return (a is None) == (sign is ast.Is)
        if sign in (ast.Eq, ast.In):
            return ops.equal(a, b) if sign is ast.Eq else ops.contains(b, a)
        if sign in (ast.NotEq, ast.NotIn):
            return z3.Not(self._compare(ast.Eq if sign is ast.NotEq else ast.In, a, b))
        return ops.binary(self.path, sign, a, b)

    def _comprehension(self, element: ast.expr, loop: ast.comprehension) -> Any:
        """The element is worked out once, for an unknown index. It may change nothing."""
        over, outer = ops.read(self.value(loop.iter)), self.names
        if any(isinstance(x, ast.NamedExpr) for y in (element, *loop.ifs) for x in ast.walk(y)):
            raise NotModelledError("an assignment in a comprehension")

        def entries(item: Any) -> tuple[Any, ...]:
            self.names = dict(outer)
            try:
                self.assign(loop.target, item)
                return (_kept(self.value(element)),) if all(map(self.holds, loop.ifs)) else ()
            finally:
                self.names = outer

        if over.items is not None:
            return tuple(entry for item in over.items for entry in entries(item))
        index, start = fresh("index", INT), next(clock)
        self.rules.barriers.append(start)
        cases = self.path.cases(index, below(over.length, index), lambda: entries(over[index]))
        self.rules.barriers.pop()
        kept = [(condition, found[0]) for condition, found in cases if found]
        if not kept:
            return ()

        def at(value: Any, k: Any) -> Any:
            return mapped(value, lambda term: z3.substitute(term, (index, number(k))))

        whole = Table(over.length, partial(at, merged(kept)))
        if len(kept) == len(cases):
            is_pair = type(kept[0][1]) is tuple and all(has_sort(x, INT) for x in kept[0][1])
            are_gates = is_pair and len(kept[0][1]) == 2 and has_sort(over.content, GATES)
            return ops.as_pairs(self.path, whole) if are_gates else whole
        return ops.filtered(self.path, whole, partial(at, z3.Or(*(each for each, _ in kept))))

    def _attribute(self, owner: Any, name: str) -> Any:
        if isinstance(owner, Record) and name in owner.content:
            return owner.content[name]
        if isinstance(owner, Record) and hasattr(owner.of, name):
            if isinstance(member := getattr(owner.of, name), property):
                return self.call(member.fget, owner)
            return _Method(self.call, member, owner)
        if has_sort(owner, ROW) and name in ops.ROW_METHODS:
            return _Method(ops.ROW_METHODS[name], owner)
        if isinstance(owner, Seq) and name == "append":
            return _Method(lambda x: self._write(owner, ops.joined(owner, Seq((_kept(x),)))))
        if isinstance(owner, Members) and name == "add":
            return _Method(self._add, owner)
        if isinstance(owner, dict) and name == "values":
            return _Method(lambda: tuple(owner.values()))
        if isinstance(owner, type) and hasattr(owner, name):
            return getattr(owner, name)
        raise NotModelledError(f"the attribute {name} of {described(owner)}")

    def _add(self, members: Members, new: Any) -> None:
        held = members.content
        self._write(members, lambda item: z3.Or(ops.equal(item, new), held(item)))

    def call(self, function: Any, /, *arguments: Any, **named: Any) -> Any:
        if isinstance(function, _Method):
            return function(*arguments, **named)
        if not callable(function) or z3.is_expr(function):
            raise NotModelledError(f"a call of {described(function)}")
        if stand_in := self.rules.stand_in(function):
            return stand_in(self, *arguments, **named)
        if function in BUILT_IN:
            bound_arguments(BUILT_IN[function], self.path, *arguments, **named)
            return BUILT_IN[function](self.path, *arguments, **named)
        plain = inspect.unwrap(function)
        if isinstance(function, type) and hasattr(function, "_fields"):
            return Record(function, **bound_arguments(function, *arguments, **named))
        if _is_plain_class(function):
            made = Record(function)
            made.kind = "object"
            self.call(vars(function)["__init__"], made, *arguments, **named)
            return made
        if not isinstance(plain, FunctionType) or plain.__closure__:
            raise NotModelledError(f"the function {getattr(function, '__name__', function)}")
        place, names = self.path.place, bound_arguments(function, *arguments, **named)
        result = Frame(self.rules, function, names).result()
        self.path.place = place
        return result if plain is function else snapshot(result)


def _is_plain_class(value: Any) -> bool:
    """Its objects have just the fields that `__init__` sets."""
    if type(value) is not type or value.__bases__ != (object,):
        return False
    special = {name for name, member in vars(value).items() if callable(member) and "__" in name}
    return special == {"__init__"}


class _Method(partial[Any]):
    """A method with its object."""


def _kept(value: Any) -> Any:
    """A value as a list holds it. It may not change after that: the list would not see."""
    for part in value if type(value) is tuple else (value,):
        if isinstance(part, GridRow) or (isinstance(part, Seq) and part.kind == "iterator"):
            raise NotModelledError("an iterator or a row of a grid that is kept in a list")
        if isinstance(part, Mutable):
            part.kind = "fixed"
    return snapshot(value)


def _is_new_list(node: ast.expr) -> bool:
    is_repeat = isinstance(node, ast.BinOp) and isinstance(node.left, ast.List)
    return is_repeat or isinstance(node, ast.ListComp)


def _all_kept(content: Any) -> Any:
    return tuple(map(_kept, content)) if type(content) is tuple else content


def bound_arguments(function: Any, /, *arguments: Any, **named: Any) -> dict[str, Any]:
    """The value of each parameter in a call."""
    try:
        bound = inspect.signature(function).bind(*arguments, **named)
    except TypeError as error:
        raise NotModelledError(f"a call of {function.__name__} that has {error}") from None
    bound.apply_defaults()
    return dict(bound.arguments)
