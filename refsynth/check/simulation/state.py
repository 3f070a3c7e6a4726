"""Running steps on a state, of which only the nonzero amplitudes are kept.

The states on which a pair of programs starts are drawn afresh each time, so none can be aimed at.
"""

import secrets
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.check.pairs import Pair
from refsynth.check.simulation.steps import Matrix, OutOfReachError, Step, Work

Keys: TypeAlias = NDArray[Any]
"""Basis states, as int64 while they fit, and then as Python's integers."""
_MOST_AMPLITUDES, _MOST_CELLS = 1 << 20, 1 << 23
_OVERWRITING = ("measure", 1, 1), ("reset", 1, 0)

Kind: TypeAlias = Literal["every", "random", "probe"]
"""Every basis state, each marked by a copy of itself; a random state; or one that is random on a
few wires and a basis state on the others, which is cheap, but can only show a difference."""

MOST_FREE_WIRES = 18
_FEW, _MOST_FOR_EVERY, _PROBED = 5, 9, 7


class State:
    """A basis state is a number: the wires at `places`, the `bits` at theirs, from `low` on, and
    above those whatever was lost to a reset or an overwritten bit.

    A measurement copies its wire to its bit. That is right because basis states that differ in a
    bit never interfere again. Amplitudes below `cut` are dropped, and `error` adds them up.
    """

    def __init__(
        self,
        start: tuple[Keys, Matrix],
        places: Mapping[int, int],
        bits: Sequence[int],
        low: int,
        cut: float,
        work: Work,
    ) -> None:
        self.places, self.bits = places, {bit: low + k for k, bit in enumerate(bits)}
        self.low, self.top, self.cut, self.work = low, low + len(bits), cut, work
        self.keys: Keys = start[0].astype(np.int64 if self.top < 40 else object)
        self.values, self.error = start[1], 0.0

    def ones(self, place: int) -> NDArray[np.bool_]:
        """Which basis states have a 1 there."""
        return np.asarray(self.keys >> place & 1, dtype=bool)

    def run(self, steps: Iterable[Step]) -> "State":
        """Apply `steps`. Bits start at zero."""
        for step in steps:
            self.work.spend(500 + len(self.keys) * (10 if self.keys.dtype == object else 1))
            active = self._meeting(step)
            if step.matrix is not None:
                self._gate(step.matrix, [self.places[wire] for wire in step.qubits], active)
            elif (step.name, len(step.qubits), len(step.bits)) in _OVERWRITING:
                self._overwrite(step, active)
            else:
                raise OutOfReachError(f"the effect of {step.name} is not known")
        return self

    def _meeting(self, step: Step) -> NDArray[np.bool_]:
        if step.condition is None:
            return np.ones(len(self.keys), bool)
        tested, value = step.condition
        known = {place: bit - tested.start for bit, place in self.bits.items() if bit in tested}
        wanted = sum((value >> digit & 1) << place for place, digit in known.items())
        is_possible = wanted.bit_count() == value.bit_count()
        is_met = self.keys & sum(1 << place for place in known) == wanted
        return np.asarray(is_met & is_possible, dtype=bool)

    def _gate(self, matrix: Matrix, places: Sequence[int], active: NDArray[np.bool_]) -> None:
        keys, values = self.keys[active], self.values[active]
        spread, columns = np.zeros(1, keys.dtype), np.zeros(len(keys), np.int64)
        for place in places:
            spread = np.stack([spread, spread | 1 << place], axis=1).ravel()
            columns = 2 * columns + (keys >> place & 1).astype(np.int64)
        keys, large = keys & ~spread[-1], abs(matrix) > self.cut
        if large.sum() == len(matrix):
            rows = large.argmax(axis=0)[columns]
            keys, values = keys | spread[rows], values * matrix[rows, columns]
            self.error += float(np.linalg.norm(matrix[~large]))
        else:
            others, groups = np.unique(keys, return_inverse=True)
            table = self._zeros(len(others), len(matrix))
            table[groups, columns] = values
            (groups, rows), values = self._large(table @ matrix.T)
            keys = others[groups] | spread[rows]
        self.keys = np.concatenate([keys, self.keys[~active]])
        self.values = np.concatenate([values, self.values[~active]])

    def _overwrite(self, step: Step, active: NDArray[np.bool_]) -> None:
        """What a measurement's bit or a reset's wire held is lost, and so told apart for ever."""
        wire = self.places[step.qubits[0]]
        place = self.bits[step.bits[0]] if step.bits else wire
        lost = self.ones(place) & (active | bool(step.bits))
        changed = active & (self.ones(place) ^ (self.ones(wire) & bool(step.bits)))
        self.keys = self.keys.copy()
        self.keys[changed] ^= 1 << place
        if lost.any():
            self.keys[lost] |= 1 << int(self.keys.max() >> self.top).bit_length() + self.top
            # Only the mixture matters, so its singular vectors can stand for all that was lost.
            (table,), names = self.tables()
            self.work.spend(table.size * min(table.shape[1:]) // 8 + 50 * len(table))
            vectors, weights, _ = np.linalg.svd(table, full_matrices=False)
            (results, rows, columns), self.values = self._large(vectors * weights[:, None, :])
            self.keys = names[results, rows] | columns.astype(names.dtype) << self.top

    def tables(self, *others: "State") -> tuple[Matrix, Keys]:
        """The amplitudes by state, value of the bits, value of the wires, and what was lost. The
        second array has the basis state for each value of the bits and the wires."""
        states = (self, *others)
        keys = np.concatenate([state.keys for state in states])
        owners = np.repeat(np.arange(len(states)), [len(state.keys) for state in states])
        seen = keys & (1 << self.top) - 1
        results = np.unique(seen >> self.low, return_inverse=True)[1]
        rows = _ranks(results, seen)
        columns = _ranks(results * len(states) + owners, keys >> self.top)
        table = self._zeros(*(int(each.max()) + 1 for each in (owners, results, rows, columns)))
        table[owners, results, rows, columns] = np.concatenate([state.values for state in states])
        names = np.zeros(table.shape[1:3], keys.dtype)
        names[results, rows] = seen
        return table, names

    def _zeros(self, *shape: int) -> Matrix:
        if (size := int(np.prod(shape))) > _MOST_CELLS:
            raise OutOfReachError("the state grows too large")
        self.work.spend(size)
        return np.zeros(shape, complex)

    def _large(self, table: Matrix) -> tuple[tuple[NDArray[np.intp], ...], Matrix]:
        large = abs(table) > self.cut
        if large.sum() > _MOST_AMPLITUDES:
            raise OutOfReachError("the state grows too large")
        self.error += float(np.linalg.norm(table[~large]))
        return np.nonzero(large), table[large]


def _ranks(groups: NDArray[np.intp], keys: Keys) -> NDArray[np.intp]:
    """For each entry, how many smaller keys its group has."""
    distinct, numbers = np.unique(keys, return_inverse=True)
    pairs, where = np.unique(groups * len(distinct) + numbers, return_inverse=True)
    homes = pairs // len(distinct)
    return (np.arange(len(pairs)) - np.searchsorted(homes, homes))[where]


def kinds_for(pair: Pair[Step], zeros: Collection[int]) -> Iterator[Kind]:
    """The inputs that are worth trying, in order."""
    free = sum(wire not in zeros for wire in pair.match)
    if free <= _FEW:
        yield "every"
    for _ in range((free > _MOST_FOR_EVERY) + 3 * (free > MOST_FREE_WIRES)):
        yield "probe"
    if free <= MOST_FREE_WIRES:
        yield "random"
    if _FEW < free <= _MOST_FOR_EVERY:
        yield "every"


def run_both(pair: Pair[Step], zeros: Collection[int], kind: Kind, work: Work) -> list[State]:
    """The final states of `new` and `old`, with the outputs that should agree at the same place."""
    generator, n = np.random.default_rng(secrets.randbits(128)), len(pair.match)
    widest = sorted(pair.new, key=lambda step: -len(step.qubits))
    wires = dict.fromkeys([*(wire for step in widest for wire in step.qubits), *pair.match])
    free = [wire for wire in wires if wire not in zeros]
    spread = free[:_PROBED] if kind == "probe" else free
    ones = [wire for wire in free[len(spread) :] if generator.integers(2)]
    values = np.ones(1 << len(spread), complex)
    if kind != "every":
        values = generator.normal(size=2 * len(values)).view(complex)
        values /= np.linalg.norm(values)
    marks = range(n, n + len(spread) * (kind == "every"))
    bits = sorted({bit for step in (*pair.new, *pair.old) for bit in step.bits})
    states = []
    for steps, ends in ((pair.new, pair.match.values()), (pair.old, pair.match.keys())):
        places = {wire: place for place, wire in enumerate(ends)}
        keys: Keys = _all_values([places[wire] for wire in spread], n) | _all_values(marks, n)
        keys |= sum(1 << places[wire] for wire in ones)
        cut = 1e-9 if kind == "probe" else 1e-14
        states.append(State((keys, values), places, bits, marks.stop, cut, work).run(steps))
    return states


def _all_values(places: Sequence[int], n: int) -> Keys:
    keys = np.zeros(1, np.int64 if n < 40 else object)
    for place in places:
        keys = np.concatenate([keys, keys | 1 << place])
    return keys
