"""Python values that hold terms, and the shapes from which unknown ones are made.

A number, a truth value or a row is a plain Z3 term, or a Python int. A tuple of fixed length is a
tuple. Every other sequence is a `Seq`, a set is a `Members`, and an object is a `Record`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import z3

from proofs.claim import NotModelledError
from proofs.vc import theory
from proofs.vc.theory import BOOL, GATES, INT, ROW, Term, fresh

clock = count()
"""Orders the making of mutable values and the heads of loops."""


class Table(NamedTuple):
    """The entries of a sequence whose length may be a term."""

    length: Term
    at: Callable[[Term], Any]


ENDLESS = z3.Int("endless")
"""The length of a sequence that a loop can leave only by `break`."""


class Ops(NamedTuple):
    """A list of gates that have names, such as ("cx", (0, 1)). It cannot be indexed."""

    term: Term


class Mutable:
    """A value that code may change in place. A loop has to declare each one that it changes."""

    def __init__(self, content: Any, kind: str) -> None:
        self.content, self.kind, self.born = content, kind, next(clock)


class Seq(Mutable):
    """`content` is a tuple of entries, a `Table`, `Ops`, or a term for (control, target) pairs.

    `kind` is "list" if it may be changed, "grid" if its entries are lists of its own that may be,
    "iterator" if it may be read once, and otherwise "fixed".
    """

    def __init__(self, content: Any, kind: str = "fixed") -> None:
        super().__init__(content, kind)
        self.sources: Sequence[Any] = ()
        """The sequences that an iterator reads as it goes."""

    @property
    def items(self) -> tuple[Any, ...] | None:
        """The entries, if their number is known."""
        return self.content if type(self.content) is tuple else None

    @property
    def table(self) -> Table:
        """The entries as they are now."""
        content = self.content
        if isinstance(content, Table):
            return content
        if type(content) is tuple:
            return Table(len(content), lambda k: _chosen(content, k))
        if isinstance(content, Ops):
            return Table(theory.size(content.term), _no_entry)
        pair = (theory.control, theory.target)
        return Table(theory.size(content), lambda k: tuple(end(content, k) for end in pair))

    @property
    def length(self) -> Term:
        return self.table.length

    def __getitem__(self, index: Term) -> Any:
        return self.table.at(index)


class GridRow(Seq):
    """One list of a grid. Reads and writes go to the grid, so all names for it agree."""

    def __init__(self, grid: Seq, index: Term) -> None:
        self.grid, self.index, self.sources = grid, index, [grid]

    @property
    def kind(self) -> str:  # type: ignore[override]
        return "list" if self.grid.kind == "grid" else "fixed"

    @property
    def born(self) -> int:  # type: ignore[override]
        return self.grid.born

    @property
    def content(self) -> Any:
        return self.grid[self.index].content

    @content.setter
    def content(self, new: Any) -> None:
        old = self.grid.table
        self.grid.content = old._replace(at=lambda k: either(self.index == k, Seq(new), old.at(k)))


class Members(Mutable):
    """A set. `content` says whether a value is in it."""


class Record(Mutable):
    """An object of the class `of`, with the fields in `content`."""

    def __init__(self, of: type, /, **fields: Any) -> None:
        super().__init__(fields, "fixed")
        self.of = of

    def __getattr__(self, name: str) -> Any:
        if name not in self.content:
            raise NotModelledError(f"the attribute {name} of a {self.of.__name__}")
        return self.content[name]


def _no_entry(_: Term) -> Any:
    raise NotModelledError("an entry of a list of named gates")


def _chosen(items: tuple[Any, ...], index: Term) -> Any:
    if isinstance(index, int) and 0 <= index < len(items):
        return items[index]
    cases = [(number(index) == k, item) for k, item in enumerate(items)]
    return merged(cases) if items else 0  # The code reads no entry without a check.


def has_sort(value: Any, sort: Any) -> bool:
    return z3.is_expr(value) and bool(value.sort().eq(sort))


def number(value: Any) -> Term:
    """The term for an int or a bool."""
    if isinstance(value, int):
        return z3.IntVal(int(value))
    if has_sort(value, BOOL):
        return z3.If(value, 1, 0)
    if not has_sort(value, INT):
        raise NotModelledError(f"{described(value)} as a number")
    return value


def row(value: Any) -> Term:
    """The term for a row."""
    if z3.is_expr(value) and z3.is_int_value(value):
        value = value.as_long()
    if isinstance(value, int) and value >= 0:
        units = [theory.unit(k) for k in range(value.bit_length()) if value >> k & 1]
        return reduce(theory.xor, units) if units else theory.ZERO
    if has_sort(value, INT) and z3.is_app_of(value, z3.Z3_OP_ITE):
        return z3.If(value.arg(0), row(value.arg(1)), row(value.arg(2)))
    if not has_sort(value, ROW):
        raise NotModelledError(f"{described(value)} as a row")
    return value


def gates(value: Any, before: Term | None = None) -> Term:
    """The term for a sequence of (control, target) pairs, after the gates `before`."""
    content = value.content if isinstance(value, Seq) else value
    if has_sort(content, GATES):
        return content if before is None else theory.then(before, content)
    if type(content) is not tuple or not all(type(g) is tuple and len(g) == 2 for g in content):
        raise NotModelledError(f"{described(value)} as gates")
    singles = (theory.cnot(number(c), number(t)) for c, t in content)
    return reduce(theory.then, singles, theory.EMPTY if before is None else before)


def named_gates(value: Any, before: Term | None = None) -> Term:
    """As `gates`, for CNOTs, phase gates and X gates under their names."""
    content = sequence(value).content
    if type(content) is tuple:
        singles = map(_named_gate, content)
        return reduce(theory.then, singles, theory.EMPTY if before is None else before)
    whole = content.term if isinstance(content, Ops) else _named_cnots(sequence(value).table)
    return whole if before is None else theory.then(before, whole)


def _named_gate(gate: Any) -> Term:
    match gate:
        case ("cx", (control, target)):
            return theory.cnot(number(control), number(target))
        case ("s" | "z" | "sdg" as name, (wire,)):
            return theory.phase_gate({"s": 1, "z": 2, "sdg": 3}[name], number(wire))
        case ("x", (wire,)):
            return theory.flip(number(wire))
        case ("h" | "y" as name, (wire,)):
            return (theory.hadamard if name == "h" else theory.y_gate)(number(wire))
    raise NotModelledError("this gate")


def _named_cnots(table: Table) -> Term:
    """The list of pairs whose entries these are, each under the name "cx"."""
    length, k = number(table.length), fresh("index", INT)
    if length.decl().eq(theory.size):
        pairs = length.arg(0)
        if _named_gate(table.at(k)).eq(theory.cnot(*Seq(pairs)[k])):
            return pairs
    raise NotModelledError("this list as gates")


def described(value: Any) -> str:
    return f"a symbolic {value.sort()}" if z3.is_expr(value) else f"a {type(value).__name__}"


def either(condition: Term, a: Any, b: Any) -> Any:
    """`a` if the condition holds, and otherwise `b`."""
    if a is b or (type(a) is type(b) and isinstance(a, int | str) and a == b):
        return a
    if type(a) is tuple and type(b) is tuple and len(a) == len(b):
        return tuple(either(condition, x, y) for x, y in zip(a, b, strict=True))
    if isinstance(a, Seq) and isinstance(b, Seq):
        if isinstance(a.content, Ops) or isinstance(b.content, Ops):
            return Seq(Ops(z3.If(condition, named_gates(a), named_gates(b))))
        if has_sort(a.content, GATES) or has_sort(b.content, GATES):
            return Seq(z3.If(condition, gates(a), gates(b)))
        if a.items is not None and b.items is not None and len(a.items) == len(b.items):
            return Seq(either(condition, a.items, b.items))
        x, y = a.table, b.table
        length = either(condition, x.length, y.length)
        if a.items == () or b.items == ():
            return Seq(Table(length, y.at if a.items == () else x.at))
        return Seq(Table(length, lambda k: either(condition, x.at(k), y.at(k))))
    if has_sort(a, BOOL) and has_sort(b, BOOL):
        return z3.If(condition, a, b)
    as_term = row if has_sort(a, ROW) or has_sort(b, ROW) else number
    return z3.If(condition, as_term(a), as_term(b))


def merged(cases: Sequence[tuple[Term, Any]]) -> Any:
    """The value of the first case whose condition holds, or else of the last."""
    return reduce(
        lambda rest, case: either(case[0], case[1], rest), reversed(cases[:-1]), cases[-1][1]
    )


def mapped(value: Any, change: Callable[[Term], Term]) -> Any:
    """A copy that no later write reaches, with `change` applied to each term."""
    if z3.is_expr(value):
        return change(value)
    if isinstance(value, Ops):
        return Ops(change(value.term))
    if isinstance(value, Table):
        return Table(mapped(value.length, change), lambda k: mapped(value.at(k), change))
    if type(value) is tuple:
        return tuple(mapped(item, change) for item in value)
    if isinstance(value, Seq):
        return Seq(mapped(value.content, change))
    if isinstance(value, Members):
        holds = value.content
        return Members(lambda item: change(holds(item)), "fixed")
    if isinstance(value, Record):
        return Record(value.of, **{k: mapped(v, change) for k, v in value.content.items()})
    return value


def snapshot(value: Any) -> Any:
    """The value as it is now."""
    return mapped(value, lambda term: term)


class Shape(NamedTuple):
    """`make(name, *indices)` gives an unknown value for those indices of the lists around it.

    `cast` turns a value of the code into one of this shape, or refuses it.
    """

    make: Callable[..., Any]
    cast: Callable[[Any], Any]


def _symbol(sort: Any) -> Callable[..., Term]:
    def make(name: str, *indices: Term) -> Term:
        symbol = theory.function(name, *[INT] * len(indices), sort)
        return symbol(*indices) if indices else symbol

    return make


def unknown(shape: Shape, name: str) -> Any:
    """Any value of the shape."""
    return shape.make(str(fresh(name, INT)))


def list_of(entry: Shape, kind: str = "list") -> Shape:
    """Lists of any length. A negative length is read as it stands, so contracts state lengths."""

    def make(name: str, *outer: Term) -> Seq:
        length = _symbol(INT)(f"{name}.length", *outer)
        return Seq(Table(length, lambda k: entry.make(f"{name}.at", *outer, k)), kind)

    def cast(value: Any) -> Seq:
        table = sequence(value).table
        return Seq(Table(number(table.length), lambda k: entry.cast(table.at(k))))

    return Shape(make, cast)


def tuple_of(*parts: Shape) -> Shape:
    def cast(value: Any) -> tuple[Any, ...]:
        if type(value) is not tuple or len(value) != len(parts):
            raise NotModelledError(f"{described(value)} as a tuple of {len(parts)}")
        return tuple(part.cast(item) for part, item in zip(parts, value, strict=True))

    return Shape(
        lambda name, *at: tuple(part.make(f"{name}.{k}", *at) for k, part in enumerate(parts)), cast
    )


def record_of(of: type, **fields: Shape) -> Shape:
    def cast(value: Any) -> Record:
        if not isinstance(value, Record) or value.of is not of:
            raise NotModelledError(f"{described(value)} as a {of.__name__}")
        return Record(of, **{k: shape.cast(getattr(value, k)) for k, shape in fields.items()})

    return Shape(
        lambda name, *at: Record(of, **{k: s.make(f"{name}.{k}", *at) for k, s in fields.items()}),
        cast,
    )


def exactly(constant: Any) -> Shape:
    """The one value, which holds no term."""

    def cast(value: Any) -> Any:
        if value is not constant:
            raise NotModelledError(f"{described(value)} in place of {constant}")
        return value

    return Shape(lambda *_: constant, cast)


def sequence(value: Any) -> Seq:
    """A tuple, a range or a sequence as a `Seq`."""
    if isinstance(value, Seq):
        return value
    if isinstance(value, Record) and issubclass(value.of, tuple):
        return Seq(tuple(value.content.values()))
    if type(value) not in (tuple, range):
        raise NotModelledError(f"{described(value)} as a sequence")
    return Seq(tuple(value))


def _pairs(name: str) -> Members:
    holds = theory.function(name, INT, INT, BOOL)
    return Members(lambda pair: holds(*PAIR.cast(pair)), "list")


def _as_set(value: Any) -> Any:
    if not isinstance(value, Members):
        raise NotModelledError(f"{described(value)} as a set")
    return snapshot(value)


Clauses: TypeAlias = dict[str, Term]
"""Formulas that must all hold, each under the words with which a failure is reported."""

NUMBER, BITS = Shape(_symbol(INT), number), Shape(_symbol(ROW), row)
PAIR, PAIRS = tuple_of(NUMBER, NUMBER), Shape(_pairs, _as_set)
NUMBERS, ROWS = list_of(NUMBER), list_of(BITS)
GRID = list_of(list_of(NUMBER, "fixed"), "grid")
CNOTS = Shape(
    lambda name: Seq(theory.cnots_of(_symbol(GATES)(name)), "list"), lambda value: Seq(gates(value))
)
NAMED_GATES = Shape(
    lambda name: Seq(Ops(_symbol(GATES)(name)), "list"), lambda value: Seq(Ops(named_gates(value)))
)
