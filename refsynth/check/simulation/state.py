"""Running steps on a state, of which only the nonzero amplitudes are kept."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.check.simulation.steps import Matrix, OutOfReachError, Step, Work

Keys: TypeAlias = NDArray[Any]
"""Basis states, as int64 while they fit, and then as Python's integers."""
_MOST_AMPLITUDES, _MOST_CELLS = 1 << 20, 1 << 23
_OVERWRITING = ("measure", 1, 1), ("reset", 1, 0)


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
