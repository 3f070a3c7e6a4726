"""Tests of classical bits, as the conditions that a `Program` can hold.

A test is a list of cases that exclude one another, and a case gives some bits their values. An
operation under a test is repeated for each case. So c < 3, on two bits, is c[1] = 0 or c = 2.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from refsynth.errors import InputError
from refsynth.gf2.rows import combine, set_bits
from refsynth.model.program import Condition, Operation

MOST_CASES = 64
RELATIONS = ("==", "!=", "<=", ">=", "<", ">")


class Case(NamedTuple):
    """For each bit k of `mask`, classical bit `low` + k is bit k of `value`."""

    low: int = 0
    mask: int = 0
    value: int = 0

    def tests(self, bit: int) -> bool:
        """Whether it gives that bit a value."""
        return bit >= self.low and bool(self.mask >> bit - self.low & 1)


Cases: TypeAlias = Sequence[Case]
ALWAYS: Cases = (Case(),)


def compared(bits: Sequence[int], relation: str, value: int, is_signed: bool = False) -> Cases:
    """When the number that `bits` spell, the lowest first, stands in that relation to `value`."""
    count = 1 << len(bits)
    sign = count // 2 * is_signed  # With its top bit flipped, a signed number sorts as unsigned.
    value += sign + (relation in ("<=", ">"))
    if relation in ("==", "!="):
        equal = [_spelling(bits, value ^ sign)] if 0 <= value < count else []
        return equal if relation == "==" else negated(equal)
    is_below = relation in ("<", "<=")
    if not 0 < value < count:
        return ALWAYS if (value > 0) == is_below else []
    # Each case agrees with the bound above some bit, and differs from it there.
    bound, places = (value, value) if is_below else (value - 1, count - value)
    _require_few(places.bit_count())
    return [_spelling(bits[k:], (bound ^ sign) >> k ^ 1) for k in set_bits(places)]


def _spelling(bits: Sequence[int], value: int) -> Case:
    if isinstance(bits, range) and bits.step == 1:
        return Case(bits.start, (1 << len(bits)) - 1, value)
    if len(set(bits)) < len(bits):
        raise InputError("this test names a bit twice")
    low = min(bits, default=0)
    units = [1 << bit - low for bit in bits]
    return Case(low, sum(units), combine(value, units))


def both(first: Cases, second: Cases) -> Cases:
    """When both hold."""
    cases = []
    for pair in product(first, second):
        low = min((case.low for case in pair if case.mask), default=0)
        a, b = (
            Case(low, case.mask << case.low - low, case.value << case.low - low)
            if case.mask
            else case
            for case in pair
        )
        if not (a.value ^ b.value) & a.mask & b.mask:
            cases.append(Case(low, a.mask | b.mask, a.value | b.value))
    _require_few(len(cases))
    return cases


def negated(cases: Cases) -> Cases:
    """When none holds."""
    rest = ALWAYS
    for low, mask, value in cases:
        _require_few(mask.bit_count())
        first_misses = [
            Case(low, mask % (2 << k), value % (2 << k) ^ 1 << k) for k in set_bits(mask)
        ]
        rest = both(rest, first_misses)
    return rest


def joined(first: Cases, operator: str, second: Cases) -> Cases:
    """Two tests joined by &, |, ^, == or !=."""
    if operator == "&":
        return both(first, second)
    if operator == "|":
        return [*first, *both(negated(first), second)]
    same, other = (second, negated(second)) if operator == "==" else (negated(second), second)
    return [*both(first, same), *both(negated(first), other)]


def as_conditions(cases: Cases) -> list[Condition | None]:
    """A `Condition` tests a run of bits, so any gap in a case is filled in every way."""
    conditions: list[Condition | None] = []
    for low, mask, value in cases:
        bits = range(low, low + mask.bit_length())
        _require_few(len(conditions) + 2 ** min(len(bits) - mask.bit_count(), MOST_CASES))
        gaps = [1 << k for k in set_bits((1 << len(bits)) - 1 ^ mask)]
        for filling in range(1 << len(gaps)):
            conditions.append(Condition(bits, value | combine(filling, gaps)) if bits else None)
    return conditions


def _require_few(count: int) -> None:
    if count > MOST_CASES:
        raise InputError(f"this test is not supported: it falls into over {MOST_CASES} cases")


class Branches:
    """Collects `operations`, each under the tests of the branches that it stands in."""

    def __init__(self) -> None:
        self.operations: list[Operation] = []
        self.cases, self.conditions = ALWAYS, as_conditions(ALWAYS)
        self._tested: Cases = []
        self._overwritten = False

    def branch(
        self, test: Cases, then: Callable[[], object], otherwise: Callable[[], object] | None = None
    ) -> None:
        """Call `then` to add what runs if the test passes, and `otherwise` for the rest."""
        outer = self.cases, self.conditions, self._tested
        self._tested = [*self._tested, *test]
        for body, passes in ((then, True), (otherwise, False)):
            if body is not None:
                self.cases = both(outer[0], test if passes else negated(test))
                self.conditions = as_conditions(self.cases)
                body()
        self.cases, self.conditions, self._tested = outer
        self._overwritten &= bool(self._tested)

    def add(self, operations: Iterable[Operation]) -> None:
        """Append operations. A test is made once, so none may follow a change to its bits."""
        if self.conditions == [None]:
            self.operations += operations
            return
        for operation in operations:
            for condition in [None] if operation.name == "barrier" else self.conditions:
                if condition and self._overwritten:
                    raise InputError(
                        "an if that goes on after writing a bit that it tests is not supported"
                    )
                self._overwritten |= any(
                    (condition and bit in condition.bits) or case.tests(bit)
                    for bit in operation.bits
                    for case in self._tested
                )
                self.operations.append(operation._replace(condition=condition))
