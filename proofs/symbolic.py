"""Running shipped code on symbols.

A `Number` is a Z3 integer, a `Row` an int of any length, and `Cells` a list of any length. Whenever
the code branches on a symbol, the run forks: `on_every_path` repeats it once for each answer.
Any other comparison, truth test, hash, length or iteration of a symbol is an error.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import z3

from proofs.claim import NotModelledError, RefutedError, prove
from proofs.queries import ask

_MOST_FORKS = 200


class _Path:
    """One run. It follows `script`, and beyond that takes the first answer that is possible."""

    current: _Path

    def __init__(self, script: list[bool], open_scripts: list[list[bool]]) -> None:
        self.script, self.open_scripts, self.asked = script, open_scripts, 0
        self.facts: list[z3.BoolRef] = []
        self.answers = z3.SimpleSolver()


def decide(question: z3.BoolRef) -> bool:
    """The answer on this path. An answer is left out only if the earlier ones exclude it."""
    path = _Path.current
    if z3.is_true(plain := z3.simplify(question)) or z3.is_false(plain):
        return z3.is_true(plain)
    if path.asked == _MOST_FORKS:
        raise RefutedError("the code does not stop")
    if path.asked == len(path.script):
        can_hold = ask(path.answers, "branch", plain) != z3.unsat
        if can_hold and ask(path.answers, "branch", z3.Not(plain)) != z3.unsat:
            path.open_scripts.append([*path.script, False])
        path.script.append(can_hold)
    answer = path.script[path.asked]
    path.asked += 1
    given(plain if answer else z3.Not(plain))
    return answer


def given(*facts: z3.BoolRef) -> None:
    """Premises without quantifiers, which also rule out forks."""
    _Path.current.facts += facts
    _Path.current.answers.add(*facts)


def assume(*facts: z3.BoolRef) -> None:
    """Premises that may have quantifiers. They rule out no fork."""
    _Path.current.facts += facts


def on_every_path(
    run: Callable[[], z3.BoolRef], *premises: z3.BoolRef, first: z3.BoolRef | None = None
) -> None:
    """Z3 proves what `run` returns, on each path through it. A path that raises must be impossible.

    `first` is a small case to try first, since there Z3 finds a counterexample if there is one.
    """
    scripts: list[list[bool]] = [[]]
    while scripts:
        path = _Path.current = _Path(scripts.pop(), scripts)
        try:
            conclusion = run()
        except (ArithmeticError, LookupError, ValueError):
            conclusion = z3.BoolVal(False)
        if first is not None:
            prove(conclusion, *premises, *path.facts, first)
        prove(conclusion, *premises, *path.facts)


def _refusal(what: str) -> Callable[..., Any]:
    def refuse(self: object, *_: object) -> Any:
        raise NotModelledError(f"{what} a symbolic {type(self).__name__}")

    return refuse


class Symbol:
    """What stands in for a value. Python would answer these for any object, by its identity."""

    __eq__ = __lt__ = __le__ = __gt__ = __ge__ = _refusal("a comparison of")
    __bool__, __hash__ = _refusal("the truth of"), _refusal("the hash of")
    __len__, __index__ = _refusal("the length of"), _refusal("an index that is")
    __iter__, __contains__ = _refusal("a loop over"), _refusal("a search in")


def _unless_symbolic(built_in: Callable[..., Any]) -> Callable[..., Any]:
    def guarded(value: object, *rest: object) -> Any:
        if isinstance(value, Symbol):
            raise NotModelledError(f"{built_in.__name__} of a symbolic {type(value).__name__}")
        return built_in(value, *rest)

    return guarded


GUARDS = {each.__name__: _unless_symbolic(each) for each in (isinstance, type, id, hasattr, repr)}
"""Built-in functions that would tell a symbol from its value without asking it."""


def term(value: Number | int) -> z3.ArithRef:
    """The Z3 term of a number, symbolic or not."""
    if not isinstance(value, Number | int):
        raise NotModelledError(f"a {type(value).__name__} as a number")
    return value.term if isinstance(value, Number) else z3.IntVal(int(value))


def _arithmetic(apply: Callable[[Any, Any], Any]) -> Callable[[Number, Number | int], Number]:
    return lambda self, other: Number(apply(self.term, term(other)))


def _comparison(apply: Callable[[Any, Any], Any]) -> Callable[[Number, Any], bool]:
    return lambda self, other: decide(apply(self.term, term(other)))


class Number(Symbol):
    """An integer. It may be divided only by a positive constant, where Z3 and Python agree."""

    def __init__(self, value: z3.ArithRef) -> None:
        self.term = value

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(lambda a, b: b - a)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __eq__(self, other: Any) -> bool:
        return decide(self.term == term(other))

    def __xor__(self, other: Number | int) -> int:
        return operator.index(self) ^ operator.index(other)

    __rxor__ = __xor__

    def __mod__(self, modulus: int) -> Number:
        return Number(self.term % _positive(modulus))

    def __floordiv__(self, divisor: int) -> Number:
        return Number(self.term / _positive(divisor))

    def __bool__(self) -> bool:
        return decide(self.term != 0)

    def __index__(self) -> int:
        if z3.is_int_value(plain := z3.simplify(self.term)):
            return plain.as_long()
        return next(value for value in range(_MOST_FORKS + 1) if self == value)

    __hash__ = Symbol.__hash__

    def __rlshift__(self, value: int) -> Row:
        return Row(lambda column: as_row(value).bit(column - self.term))


def _positive(value: int) -> int:
    if type(value) is not int or value < 1:
        raise NotModelledError("a division of a symbol by other than a positive constant")
    return value


def _bitwise(apply: Callable[[Any, Any], z3.BoolRef]) -> Callable[[Row, Row | int], Row]:
    def combined(self: Row, other: Row | int) -> Row:
        second = as_row(other)
        return Row(lambda j: apply(self.bit(j), second.bit(j)))

    return combined


class Row(Symbol):
    """A row of bits, as a function from the column."""

    def __init__(self, bit: Callable[[z3.ArithRef], z3.BoolRef]) -> None:
        self.bit = bit

    __xor__ = __rxor__ = _bitwise(z3.Xor)
    __or__ = __ror__ = _bitwise(z3.Or)

    def __and__(self, other: Row | int) -> Row | Number:
        if isinstance(other, int) and other == 1:
            return Number(z3.If(self.bit(z3.IntVal(0)), 1, 0))
        return _bitwise(z3.And)(self, other)

    def __rshift__(self, places: Number | int) -> Row:
        return Row(lambda column: z3.And(column >= 0, self.bit(column + term(places))))

    def __lshift__(self, places: Number | int) -> Row:
        return Row(lambda column: z3.And(column >= term(places), self.bit(column - term(places))))

    def __invert__(self) -> Row:
        return Row(lambda column: z3.Not(self.bit(column)))

    def bit_length(self) -> Number:
        length, column = z3.FreshInt(), z3.FreshInt()
        given(length >= 0, z3.Or(length == 0, self.bit(length - 1)))
        assume(z3.ForAll([column], z3.Implies(column >= length, z3.Not(self.bit(column)))))
        return Number(length)

    def __bool__(self) -> bool:
        return self.bit_length() > 0

    def __eq__(self, other: Any) -> bool:
        return not self ^ other

    __hash__ = Symbol.__hash__


def as_row(value: Row | int) -> Row:
    """A row, symbolic or not."""
    if isinstance(value, Row):
        return value
    if not isinstance(value, int) or value < 0:
        raise NotModelledError(f"this {type(value).__name__} as a row")
    return Row(lambda j: z3.Or(*(j == k for k in range(value.bit_length()) if value >> k & 1)))


class Cells(Symbol):
    """A list of numbers or of rows, as a function from the index. A slice has a fixed length."""

    def __init__(self, at: Callable[[z3.ArithRef], Any]) -> None:
        self.at = at

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[place] for place in _places(index)]
        return self.at(_place(index))

    def __setitem__(self, index: Any, value: Any) -> None:
        if isinstance(index, slice):
            for each, item in zip(_places(index), value, strict=True):
                self[each] = item
            return
        before, place = self.at, _place(index)
        self.at = lambda at: _either(at == place, value, before(at))


def _place(index: Number | int) -> z3.ArithRef:
    if isinstance(index, int) and index < 0:
        raise NotModelledError("an index from the end of a symbolic list")
    return term(index)


def _places(part: slice) -> list[Any]:
    if part.start is None or part.stop is None or part.step is not None:
        raise NotModelledError("a slice of a symbolic list with an open end or a step")
    return [part.start + k for k in range(part.stop - part.start)]


def _either(condition: z3.BoolRef, new: Any, old: Any) -> Any:
    if isinstance(old, Row):
        return Row(lambda j: z3.If(condition, as_row(new).bit(j), old.bit(j)))
    if isinstance(old, list):
        return [_either(condition, *pair) for pair in zip(new, old, strict=True)]
    return Number(z3.If(condition, term(new), term(old)))


def numbers(name: str) -> Cells:
    """Any list of numbers. Lists of one name start out equal."""
    value = z3.Function(name, z3.IntSort(), z3.IntSort())
    return Cells(lambda index: Number(value(index)))


def rows(name: str) -> Cells:
    """Any list of rows."""
    entry = z3.Function(name, z3.IntSort(), z3.IntSort(), z3.BoolSort())
    return Cells(lambda index: Row(lambda column: entry(index, column)))
