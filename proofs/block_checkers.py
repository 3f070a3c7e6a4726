"""The checks of Invariants 3 and 4 are exact on a block at any place of any matrix.

In place of `leading_pivots` stands what elimination.py shows of it.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from itertools import combinations
from types import SimpleNamespace
from typing import Any, TypeAlias

import z3

from proofs.checkers import accepts
from proofs.claim import Claim
from proofs.elimination import PIVOTS
from proofs.links import in_words
from proofs.loops import broken, replacing
from proofs.statements import Index, Sum, SumStatement, invariant_3, invariant_4, j, w, within
from proofs.symbolic import Number, Row, assume, decide, given, numbers, on_every_path, rows, term
from refsynth.check import CheckError, Witness, block_invariants

Choice: TypeAlias = list[z3.BoolRef]
EXACT = in_words("the checks of Invariants 3 and 4 accept a block just if it has them")


def _choice(name: str, size: int) -> Choice:
    """Any one or more rows of a block."""
    chosen = [z3.Bool(f"{name} has row {k}") for k in range(size)]
    given(z3.Or(*chosen))
    return chosen


def _sum(block: Sequence[Row], chosen: Choice) -> Row:
    pairs = list(zip(block, chosen, strict=True))
    return Row(lambda column: reduce(z3.Xor, (z3.And(is_in, r.bit(column)) for r, is_in in pairs)))


class _FromTheBlock(dict[int, Any]):
    """Entries by their distance from wire w. To touch any other is an error."""

    def index(self, _: object) -> int:
        return 0

    def __getitem__(self, wire: Any) -> Any:
        return super().__getitem__((wire - Number(w)).__index__())


class _Numbers(list[Number]):
    """A list that answers `in` with one fork."""

    def __contains__(self, value: Any) -> bool:
        return decide(z3.Or(*(own.term == term(value) for own in self)))

    def index(self, *_: Any) -> int:
        """The checks ask this only to word a failure."""
        raise CheckError(Witness("", ""))


def _pivots(found: list[list[tuple[Choice, Index]]], given_rows: Iterable[Row]) -> _Numbers:
    """Each pivot is the last 1 of some sum, and the last 1 of any sum is a pivot. `found` gets
    those sums with their last ones; the first is the same arbitrary sum in every call."""
    block = list(given_rows)
    names = ["any sum", *(f"sum {k} of call {len(found)}" for k in range(len(block)))]
    ends = [(_choice(name, len(block)), z3.FreshInt()) for name in names]
    pivots = [last for _, last in ends[1:]]
    for chosen, last in ends:
        is_pivot = any(last is p for p in pivots) or z3.Or(*(last == p for p in pivots))
        for part in PIVOTS.premise(_sum(block, chosen), last, is_pivot).children():
            (given if z3.is_or(part) else assume)(part)  # Only a plain fact rules out forks.
    found.append(ends)
    return _Numbers(map(Number, pivots))


def _rising(labels: Iterable[Number]) -> _Numbers:
    """Stands in for `sorted`, and does not fork."""
    terms = [label.term for label in labels]
    for x, y in combinations(range(len(terms)), 2):
        terms[x], terms[y] = (
            z3.If(terms[x] < terms[y], terms[k], terms[x + y - k]) for k in (x, y)
        )
    return _Numbers(map(Number, terms))


class _Block(list[Number]):
    def __init__(self, size: int) -> None:
        super().__init__(Number(w + k) for k in range(size))
        self.start, self.stop = Number(w), Number(w + size)


def block_is_checked(size: int, statement: SumStatement, check: Callable[..., None]) -> None:
    """If it accepts, each sum has the pivot that the check found. If not, some sum has none."""
    block, labels = _Block(size), numbers("label")[0:size]
    columns = Row(within)
    block_rows: Any = [rows(f"row {k}")[0] & columns for k in range(size)]
    own = Row(lambda column: z3.Or(*(column == label.term for label in labels)))
    above: Any = rows("above")[0] & columns & ~own
    earlier = _FromTheBlock({0: above, size: above | own})
    state = SimpleNamespace(rows=_FromTheBlock(dict(enumerate(block_rows))), earlier=earlier)
    state.labels, state.blocks = _FromTheBlock(dict(enumerate(labels))), ()

    def owner(column: Index) -> Index:
        return z3.If(above.bit(column), -1, z3.If(own.bit(column), 0, 1))

    def holds(row: Row, pivot: Index) -> z3.BoolRef:
        return z3.ForAll([j], statement(Sum(row.bit, term(0), owner), pivot, j))

    def run() -> z3.BoolRef:
        given(*(within(label.term) for label in labels))
        found: list[list[tuple[Choice, Index]]] = []
        names = {"leading_pivots": partial(_pivots, found), "_blocks_on": lambda *_: [block]}
        with replacing(check, **names, sorted=_rising, listed=id, lowest_bit=id):
            is_accepted = accepts(partial(check, state, ()))
        if is_accepted:
            chosen, last = found[-1][0]
            return holds(_sum(block_rows, chosen), last)
        for chosen, last in found[-1][1:] if found else ():
            if not decide(own.bit(last)):
                return z3.Not(holds(_sum(block_rows, chosen), z3.FreshInt()))
        return z3.Not(z3.And(*(holds(row, z3.FreshInt()) for row in block_rows)))

    on_every_path(lambda: EXACT.conclusion(run()))


def blocks_are_checked(*sizes: int) -> None:
    for size in sizes:
        block_is_checked(size, invariant_4, block_invariants.invariant_4_on)
        block_is_checked(size, invariant_3, block_invariants.invariant_3_on)


def _claim(words: str, *sizes: int, slow: bool = False) -> Claim:
    proof = partial(blocks_are_checked, *sizes)
    control = broken(proof, block_invariants.invariant_4_on, "last not in own", "False")
    name = f"The checks of Invariants 3 and 4 are exact on any one block of {words}"
    return Claim(name, "all n", proof, control, slow)


CLAIMS = (_claim("up to 4", 2, 1, 3, 4), _claim("5 or 6", 5, 6, slow=True))
