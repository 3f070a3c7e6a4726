"""The built-in functions that look at a whole list of unknown length: `any`, `max` and `set`.

Each gives an unknown value and an index that accounts for it. What it says of any other index, a
contract asks for in its hints, from `aggregates`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from z3 import And, If, Implies

from proofs.claim import NotModelledError
from proofs.vc import operations
from proofs.vc.lemmas import law
from proofs.vc.path import Path
from proofs.vc.theory import BOOL, INT, Term, below, fresh
from proofs.vc.values import number


class Aggregate(NamedTuple):
    """`at(k)` is what `value` says of entry k."""

    value: Term
    witness: Term
    at: Callable[[Term], Any]


class _Distinct(NamedTuple):
    """A set of which only this is known: whether it has no member, one, or more."""

    size: Term


def _noted(
    path: Path, value: Term, length: Term, witness: Term, at: Callable[[Term], Term]
) -> Term:
    path.aggregates.append(
        Aggregate(value, witness, law(lambda k: Implies(below(length, k), at(k))))
    )
    return value


def _any(path: Path, values: Any) -> Term:
    whole, found, k = operations.read(values), fresh("any", BOOL), fresh("witness", INT)
    path.assume(Implies(found, And(below(whole.length, k), operations.truth(whole[k]))))
    return _noted(
        path, found, whole.length, k, lambda i: Implies(operations.truth(whole[i]), found)
    )


def _max(path: Path, *values: Any, default: Any = None) -> Term:
    if default is None or len(values) != 1:
        if default is not None or len(values) < 2:
            raise NotModelledError("`max` of one list without a default, or of more with one,")
        return operations.BUILT_IN[max](path, *values)
    whole, found, k = operations.read(values[0]), fresh("max", INT), fresh("witness", INT)
    is_entry = And(below(whole.length, k), found == number(whole[k]))
    path.assume(If(whole.length > 0, is_entry, found == number(default)))
    return _noted(path, found, whole.length, k, lambda i: number(whole[i]) <= found)


def _set(path: Path, values: Any = None) -> Any:
    if values is None:
        return operations.BUILT_IN[set](path)
    whole, size, k = operations.read(values), fresh("distinct", INT), fresh("witness", INT)

    def differs(i: Term) -> Term:
        return number(whole[i]) != number(whole[0])

    path.assume(size >= 0, (size > 0) == (whole.length > 0))
    path.assume(Implies(size > 1, And(below(whole.length, k), differs(k))))
    return _Distinct(_noted(path, size, whole.length, k, lambda i: Implies(differs(i), size > 1)))


def _len(path: Path, value: Any) -> Term:
    return value.size if isinstance(value, _Distinct) else operations.BUILT_IN[len](path, value)


BUILT_IN: dict[Any, Callable[..., Any]] = {
    **operations.BUILT_IN,
    any: _any,
    max: _max,
    set: _set,
    len: _len,
}
