"""Python's operators and built-in functions on terms. What is not here is refused.

An operation that can raise gives a condition that it does not. So does a negative index.
"""

import ast
import operator
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import reduce
from typing import Any

import z3

from proofs.claim import NotModelledError
from proofs.vc import theory
from proofs.vc.path import Path
from proofs.vc.theory import BOOL, GATES, INT, ROW, Term, below, least, most
from proofs.vc.values import (
    GridRow,
    Members,
    Ops,
    Record,
    Seq,
    Table,
    described,
    either,
    gates,
    has_sort,
    named_gates,
    number,
    row,
    sequence,
    snapshot,
)

_PLAIN: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv, ast.Mod: operator.mod, ast.BitXor: operator.xor,
    ast.BitOr: operator.or_, ast.BitAnd: operator.and_, ast.LShift: operator.lshift,
    ast.RShift: operator.rshift, ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}  # fmt: skip
_BITWISE = {ast.BitXor: theory.xor, ast.BitOr: theory.union, ast.BitAnd: theory.meet}


def binary(path: Path, op: type, a: Any, b: Any) -> Any:
    """`a op b`, for an arithmetic or bitwise operator or an ordering."""
    if op not in _PLAIN:
        raise NotModelledError(f"the operator {op.__name__}")
    if isinstance(a, Seq | tuple):
        return _on_sequences(op, a, b)
    if op is ast.Mod and has_sort(a, ROW) and has_sort(b, ROW) and b.decl().eq(theory.unit):
        return theory.meet(a, theory.ones(b.arg(0)))
    if op in (ast.FloorDiv, ast.Mod):
        path.check(number(b) > 0, "the divisor is positive")
    if op in (ast.LShift, ast.RShift):
        path.check(number(b) >= 0, "the shift is not negative")
    if isinstance(a, int) and isinstance(b, int):
        return _PLAIN[op](a, b)
    if op is ast.BitAnd and _is_constant(b, 1):
        return z3.If(theory.bit(row(a), 0), 1, 0) if has_sort(a, ROW) else _parity(a)
    if op is ast.Sub and has_sort(a, ROW) and a.decl().eq(theory.unit) and _is_constant(b, 1):
        return theory.ones(a.arg(0))
    if op in _BITWISE:
        return _BITWISE[op](row(a), row(b))
    if op is ast.Mult and _is_constant(a, 2) and has_sort(b, ROW):
        return theory.shifted(b, 1)
    if op is ast.Add and has_sort(a, ROW):
        path.check(
            theory.every(lambda j: z3.Not(theory.bit(theory.meet(a, row(b)), j))), "no carry"
        )
        return theory.xor(a, row(b))
    if op is ast.LShift and _is_constant(a, 1):
        return theory.unit(number(b))
    if op in (ast.LShift, ast.RShift):
        return theory.shifted(row(a), number(b) if op is ast.LShift else 0 - number(b))
    return number(a) / number(b) if op is ast.FloorDiv else _PLAIN[op](number(a), number(b))


def _is_constant(value: Any, constant: int) -> bool:
    return isinstance(value, int) and value == constant


def _parity(value: Any) -> Term:
    """The last bit of a number, which for k // 2 is the high bit of k modulo 4."""
    whole = number(value)
    place = int(z3.is_idiv(whole) and whole.arg(1).eq(z3.IntVal(2)))
    return z3.If(
        z3.Extract(place, place, theory.modulo_4(whole.arg(0) if place else whole)) == 1, 1, 0
    )


def _on_sequences(op: type, a: Any, b: Any) -> Any:
    if op is ast.Add and type(a) is tuple and type(b) is tuple:
        return a + b
    if op is ast.Add and isinstance(a, Seq) and isinstance(b, Seq):
        return Seq(joined(read(_stored(a)), read(_stored(b))), "list")
    items = (a.items if isinstance(a, Seq) else None) or ()
    if op is ast.Mult and len(items) == 1 and isinstance(items[0], int):
        return Seq(Table(most(number(b), 0), lambda _: items[0]), "list")
    raise NotModelledError(f"{op.__name__} on {described(a)} and {described(b)}")


def joined(a: Seq, b: Seq) -> Any:
    """The content of one sequence after another."""
    if a.items is not None and b.items is not None:
        return a.items + b.items
    if a.items == () or b.items == ():
        return b.content if a.items == () else a.content
    if isinstance(a.content, Ops) or isinstance(b.content, Ops):
        return Ops(named_gates(b, named_gates(a)))
    if has_sort(a.content, GATES) or has_sort(b.content, GATES):
        return gates(b, gates(a))
    x, y = a.table, b.table
    return Table(x.length + y.length, lambda k: either(k < x.length, x.at(k), y.at(k - x.length)))


def equal(a: Any, b: Any) -> Term:
    """`a == b`."""
    if all(isinstance(value, int | str | None) for value in (a, b)):
        return a == b
    if type(a) is tuple and type(b) is tuple:
        return len(a) == len(b) and z3.And(True, *map(equal, a, b))
    if isinstance(a, Seq) and isinstance(b, Seq) and a.kind == b.kind == "fixed":
        x, y = a.table, b.table
        same = theory.every(lambda k: z3.Implies(below(x.length, k), equal(x.at(k), y.at(k))))
        return z3.And(x.length == y.length, same)
    if isinstance(a, Record) and isinstance(b, Record) and a.of is b.of:
        return z3.And(*(equal(getattr(a, name), getattr(b, name)) for name in _compared(a.of)))
    as_term = row if has_sort(a, ROW) or has_sort(b, ROW) else number
    return as_term(a) == as_term(b)


def _compared(of: Any) -> list[str]:
    """The fields on which `==` depends, if `dataclass` wrote it. That code comes from no file."""
    code = getattr(vars(of).get("__eq__"), "__code__", None)
    if not is_dataclass(of) or code is None or not code.co_filename.startswith("<"):
        raise NotModelledError(f"`==` on a {of.__name__}")
    return [each.name for each in fields(of) if each.compare]


def contains(holder: Any, item: Any) -> Term:
    """`item in holder`."""
    if isinstance(holder, Members):
        return holder.content(item)
    if (items := read(holder).items) is None:
        raise NotModelledError("a search in a list of unknown length")
    return z3.Or(False, *(equal(item, other) for other in items))


def truth(value: Any) -> Term:
    """`bool(value)`."""
    if isinstance(value, int | str | None) or type(value) is tuple:
        return bool(value)
    if isinstance(value, Seq) and value.kind != "iterator":
        return value.length > 0
    if isinstance(value, Record) and "is_given" in value.content:
        return value.is_given != 0
    if has_sort(value, BOOL):
        return value
    return value != theory.ZERO if has_sort(value, ROW) else number(value) != 0


def entry(path: Path, holder: Any, index: Any) -> Any:
    """`holder[index]`. The entries of a short list may differ in kind, so there the path forks."""
    holder = tuple(holder) if isinstance(holder, str) else holder
    items = _stored(holder).items
    if items is not None and isinstance(index, int):
        path.check(-len(items) <= index < len(items), "the index is in range")
        return items[index]
    table = _stored(holder).table
    index = table.length + index if isinstance(index, int) and index < 0 else number(index)
    path.check(below(table.length, index), "the index is in range")
    if items:
        return next((x for k, x in enumerate(items[:-1]) if path.decide(index == k)), items[-1])
    return GridRow(holder, index) if _stored(holder).kind == "grid" else table.at(index)


def part(path: Path, holder: Any, start: Any, stop: Any, step: Any) -> Any:
    """`holder[start:stop:step]`."""
    whole = read(_stored(holder))
    if whole.items is not None and all(isinstance(x, int | None) for x in (start, stop, step)):
        items = whole.items[start:stop:step]
        return items if type(holder) is tuple else Seq(items, "list")
    if start is None and stop is None and isinstance(step, int) and step == -1:
        return Seq(_reversed(path, whole).content, "list")
    table = whole.table

    def end(value: Any, default: Term) -> Term:
        if value is None:
            return number(default)
        value = number(value)
        if path.follows(z3.And(value >= 0, value <= table.length), on_numbers=True):
            return value
        return z3.If(value < 0, most(value + table.length, 0), least(value, table.length))

    first, last = end(start, 0), end(stop, table.length)
    if has_sort(whole.content, GATES) and start is None and step is None:
        return Seq(theory.first_gates(whole.content, last), "list")
    if isinstance(whole.content, Ops):
        whole_term = whole.content.term
        cut = theory.gates_between(whole_term, first, last)
        cut = cut if step is None else theory.fresh("some_gates", GATES)
        is_all = z3.And(first == 0, last == table.length, step is None)
        return Seq(Ops(z3.If(is_all, whole_term, cut)), "list")
    if step is not None and not (isinstance(step, int) and step > 0):
        raise NotModelledError("a slice with such a step")
    places = _range(path, first, last, step or 1).table
    return Seq(Table(places.length, lambda k: table.at(places.at(k))), "list")


def _stored(value: Any) -> Seq:
    if (whole := sequence(value)).kind == "iterator":
        raise NotModelledError("an iterator as a list")
    return whole


def read(value: Any) -> Seq:
    """The entries that a loop over `value` sees. That uses up an iterator, and fixes a grid."""
    whole = sequence(value)
    if whole.kind == "iterator":
        if whole.content is None:
            raise NotModelledError("a second pass over an iterator")
        content, whole.content = whole.content, None
        return Seq(content)
    if whole.kind == "grid":
        whole.kind = "fixed"
    return Seq(whole.content)


def filtered(path: Path, whole: Table, is_kept: Callable[[Term], Term]) -> Table:
    """The entries at the indices that are kept. `path.places` learns where each of them goes."""
    length = theory.fresh("length", INT)
    source, place = (theory.fresh(name, INT, INT) for name in ("source", "place"))

    def comes_from(m: Term) -> tuple[Term, Term]:
        was_there = z3.And(below(whole.length, source(m)), is_kept(source(m)))
        return z3.Implies(below(length, m), was_there), source(m)

    def goes_to(k: Term) -> tuple[Term, Term]:
        arrives = z3.And(below(length, place(k)), source(place(k)) == k)
        return z3.Implies(z3.And(below(whole.length, k), is_kept(k)), arrives), place(k)

    def rises(m: Term, k: Term) -> tuple[Term, ...]:
        in_order = z3.Implies(z3.And(below(length, m, k), m < k), source(m) < source(k))
        return in_order, source(m), source(k)

    path.assume(length >= 0, theory.every(comes_from), theory.every(goes_to), theory.every(rises))
    path.places.append(place)
    return Table(length, lambda m: whole.at(source(m)))


def iterator(content: Any, *sources: Any) -> Seq:
    made = Seq(content, "iterator")
    made.sources = [each for s in sources if isinstance(s, Seq) for each in (s, *s.sources)]
    return made


def _range(path: Path, *ends: Any) -> Seq:
    start, stop, step = (0, *ends, 1) if len(ends) == 1 else (*ends, 1)[:3]
    if not isinstance(step, int) or not step:
        first, last, size = number(start), number(stop), theory.fresh("length", INT)
        path.check(number(step) > 0, "a step that is not a constant is positive")
        is_least = z3.Or(size == 0, first + step * (size - 1) < last)
        path.assume(size >= 0, first + step * size >= last, is_least)
        return Seq(Table(size, lambda k: first + step * k))
    if isinstance(start, int) and isinstance(stop, int) and len(range(start, stop, step)) <= 8:
        return Seq(tuple(range(start, stop, step)))
    start, stop = number(start), number(stop)
    way = stop - start if step > 0 else start - stop
    length = way if abs(step) == 1 else (way + abs(step) - 1) / abs(step)
    return Seq(Table(most(length, 0), lambda k: z3.simplify(start + step * k)))


def _reversed(_: Path, value: Any) -> Seq:
    whole = _stored(value)
    read(whole)
    if whole.items is not None:
        return iterator(whole.items[::-1], whole)
    if isinstance(whole.content, Ops):
        return iterator(Ops(theory.backwards(whole.content.term)), whole)
    if has_sort(whole.content, GATES):
        return iterator(theory.backwards(whole.content), whole)
    table = whole.table
    return iterator(Table(table.length, lambda k: table.at(table.length - 1 - k)), whole)


def _enumerate(_: Path, value: Any) -> Seq:
    if (whole := read(value)).items is not None:
        return iterator(tuple(enumerate(whole.items)), value)
    return iterator(Table(whole.length, lambda k: (k, whole[k])), value)


def _zip(path: Path, *values: Any, strict: bool) -> Seq:
    tables = [read(value).table for value in values]
    length = reduce(least, (number(table.length) for table in tables))
    if strict:
        path.check(z3.And(*(length == table.length for table in tables)), "the lengths are equal")
    return iterator(Table(length, lambda k: tuple(table.at(k) for table in tables)), *values)


def _sorted(path: Path, value: Any) -> Seq:
    """As many entries of the list, in rising order. No contract needs more."""
    whole = read(value).table
    source = path.new_function("source")

    def at(m: Term) -> Term:
        return number(whole.at(source(m)))

    def is_there(k: Term) -> tuple[Term, Term]:
        return z3.Implies(below(whole.length, k), below(whole.length, source(k))), source(k)

    def rises(k: Term, m: Term) -> tuple[Term, ...]:
        are_entries = z3.And(below(whole.length, k, m), k <= m)
        return z3.Implies(are_entries, at(k) <= at(m)), source(k), source(m)

    for statement in (is_there, rises):
        path.define(statement)
    return Seq(Table(whole.length, at), "list")


def spliced(path: Path, whole: Table, start: Any, stop: Any, new: Table) -> Table:
    """The entries after `whole[start:stop] = new`, which must keep the length."""
    start, stop = number(start), number(stop)
    fits = z3.And(start >= 0, start <= stop, stop <= whole.length, new.length == stop - start)
    path.check(fits, "the slice is in range and keeps its length")

    def at(k: Term) -> Any:
        return either(z3.And(start <= k, k < stop), new.at(k - start), whole.at(k))

    return Table(whole.length, at)


def as_pairs(path: Path, table: Table) -> Term:
    """A new term for the gates that have these (control, target) pairs."""
    made = theory.cnots_of(theory.fresh("pairs", GATES))

    def entries(k: Term) -> Term:
        return z3.Implies(below(table.length, k), equal(Seq(made)[k], table.at(k)))

    path.assume(theory.size(made) == table.length)
    path.assume(
        *(theory.every(_triggered(entries, end, made)) for end in (theory.control, theory.target))
    )
    return made


def _triggered(statement: Callable[[Term], Term], end: Any, made: Term) -> Callable[[Term], Any]:
    return lambda k: (statement(k), end(made, k))


def _tuple(_: Path, value: Any) -> Any:
    whole = read(value)
    return snapshot(whole) if whole.items is None else whole.items


def _extreme(pick: Callable[[Term, Term], Term]) -> Callable[..., Term]:
    return lambda _, a, b, *more: reduce(pick, map(number, (a, b, *more)))


BUILT_IN: dict[Any, Callable[..., Any]] = {
    range: _range,
    reversed: _reversed,
    enumerate: _enumerate,
    zip: _zip,
    sorted: _sorted,
    tuple: _tuple,
    list: lambda _, value: Seq(read(value).content, "list"),
    set: lambda _: Members(lambda _: z3.BoolVal(False), "list"),
    len: lambda _, value: _stored(value).length,
    min: _extreme(least),
    max: _extreme(most),
}
ROW_METHODS = {"bit_length": theory.bit_length, "bit_count": theory.bit_count}
