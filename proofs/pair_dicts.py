"""A dict from pairs of numbers to numbers, for the contracts of functions that keep one."""

from collections.abc import Callable
from typing import Any

from z3 import And, BoolVal, If

from proofs.claim import NotModelledError
from proofs.vc.contract import Assumed
from proofs.vc.interpreter import Frame
from proofs.vc.theory import BOOL, INT, Term, function
from proofs.vc.values import (
    PAIR,
    Record,
    Shape,
    number,
    snapshot,
)

_HAS, _AT = "has the key", "value at"
"""The fields of a dict, under names that no code can use."""


def _dict(has: Callable[..., Term], at: Callable[..., Term]) -> Record:
    made = Record(dict, **{_HAS: has, _AT: at})
    made.kind = "list"
    return made


def _as_dict(value: Any) -> Any:
    if not isinstance(value, Record) or value.of is not dict:
        raise NotModelledError("another value in place of a dict")
    return snapshot(value)


def _change(frame: Frame, table: Record, key: Any, is_kept: bool, value: Term) -> None:
    (has, at), (x, y) = table.content.values(), PAIR.cast(key)
    if table.kind != "list":
        raise NotModelledError("a change to a dict that is shared")
    frame.rules.allow_write(table)
    table.content = {
        _HAS: lambda a, b: If(And(a == x, b == y), is_kept, has(a, b)),
        _AT: (lambda a, b: If(And(a == x, b == y), value, at(a, b))) if is_kept else at,
    }


def _pop(frame: Frame, table: Record, key: Any, default: Any) -> Term:
    has, at = (field(*PAIR.cast(key)) for field in table.content.values())
    _change(frame, table, key, False, 0)
    return If(has, at, number(default))


def _get(frame: Frame, table: Record, key: Any) -> Term:
    has, at = (field(*PAIR.cast(key)) for field in table.content.values())
    frame.path.check(has, "the key is in the dict")
    return at


_WORDS = "a dict holds what is stored in it, until that is popped"
DICTS = (
    Assumed((dict,), lambda _: _dict(lambda *_: BoolVal(False), lambda *_: number(0)), _WORDS),
    Assumed((dict.__setitem__,), lambda f, d, k, v: _change(f, d, k, True, number(v)), _WORDS),
    Assumed((dict.__getitem__,), _get, _WORDS),
    Assumed((dict.pop,), _pop, _WORDS),
)
PAIR_DICT = Shape(
    lambda name: _dict(*(function(f"{name}.{s}", INT, INT, s) for s in (BOOL, INT))), _as_dict
)
"""Its `content` is two functions of a key: whether it is there, and its value."""
