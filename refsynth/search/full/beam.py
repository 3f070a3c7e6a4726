"""A beam search that builds a circuit layer by layer, and each layer gate by gate.

At every step each state offers all gates on its idle wires, or none, and the `width` cheapest
offers go on. So a state with a worse layer survives long enough to show a better next one. It
solves two problems: a whole matrix, and a block of DaCSynth.
"""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from refsynth.engine.beams import History, least_distinct
from refsynth.gf2.arrays import Flags, Floats, Indices, generator_for
from refsynth.model import Pair
from refsynth.synth.full.greedy import (
    Cost,
    add_rows,
    line_addition_changes,
    price_list,
    row_addition_changes,
)

BARRED = np.float32(1 << 21)
"""Added to the cost of a gate that cannot be used. Every real cost is below half of it."""

# These numbers were chosen by trial.
_PATIENCE = 3
"""The layers without a lower cost after which the search gives up."""
_MATRIX_PRICE, _DIAGONAL_REWARD, _BLOCK_PRICE = 256, 480, 8
"""The scale of a matrix's prices, what a 1 on its diagonal earns, and the scale for a block."""
_CODES = generator_for(0).randint(1, 1 << 13, size=(2, 512)).astype(np.float32)


class Problem(Protocol):
    """What is searched. Its methods take a stack of states, one for each entry of the beam."""

    @property
    def two_sided(self) -> bool:
        """Whether a layer may also act on the transposed state."""

    def costs(self, states: Floats) -> Floats:
        """Whole numbers that are least on a solved state."""

    def changes(self, states: Floats) -> Floats:
        """Entry [k, t, s] is what CNOT(s, t) adds to the cost of state k."""

    def apply(self, states: Floats, which: Indices, controls: Indices, targets: Indices) -> None:
        """Do one CNOT on each of the states `which`, in place."""

    def solved(self, states: Floats) -> Flags:
        """Which states are at the goal."""

    def fingerprints(self, states: Floats) -> NDArray[np.int64]:
        """Numbers that are equal for states that are equally hard."""


class Solution(NamedTuple):
    """The gates on the state, those on its transpose, and the state that they leave."""

    gates: list[Pair]
    transposed_gates: list[Pair]
    state: Floats


def beam_search(
    problem: Problem,
    start: Floats,
    ready: Sequence[int],
    deadline: int,
    width: int,
    generator: np.random.RandomState,
) -> Solution | None:
    """Gates that solve `start` by the time `deadline`, if wire w is free from time `ready[w]`.

    Gives None if the time runs out, or if the cost stops falling.
    """
    beam = _Beam(problem, start, width, generator)
    lowest, stalled, latest = np.inf, 0, max(ready)
    # Layers in which few wires are free would cost time and do little.
    time = max(min(ready), latest - 2)
    while not (solved := problem.solved(beam.states)).any():
        if time >= deadline or stalled > _PATIENCE:
            return None
        beam.add_layer(np.array(ready) > time, problem.two_sided and time >= latest)
        cost = float(problem.costs(beam.states).min())
        lowest, stalled = min(lowest, cost), 0 if cost < lowest else stalled + 1
        time += 1
    return beam.solution(int(np.where(solved, beam.last_layer, len(ready)).argmin()))


class _Beam:
    """The states, and for each step the parent and the move of every state that it made.

    A move is target * wires + control. 0 is no move, and -1 transposes the state.
    """

    def __init__(
        self, problem: Problem, start: Floats, width: int, generator: np.random.RandomState
    ) -> None:
        self.problem, self.width, self.generator = problem, width, generator
        self.states = start[None].copy()
        self.history: History[Indices] = History()
        self.wires = 0
        self.last_layer = np.zeros(1, dtype=np.intp)

    def add_layer(self, taken: Flags, two_sided: bool) -> None:
        self.wires = wires = len(taken)
        self._drop_duplicates(two_sided)
        costs = self.problem.costs(self.states)
        busy = np.tile(taken * BARRED, (len(costs), 1))
        # A state's key sums the keys of its gates, so the order within a layer does not count.
        keys, move_keys = (self._keys(count) for count in (len(costs), wires * wires))
        move_keys[0] = 0
        self.last_layer = np.zeros(len(costs), dtype=np.intp)
        for _ in range(wires // 2):
            offers = self.problem.changes(self.states)
            offers += busy[:, :, None]
            offers += (busy + costs[:, None])[:, None, :]
            offers = offers.reshape(len(costs), -1)
            offers[:, :: wires + 1] = BARRED
            offers[:, 0] = costs
            parents, moves = self._cheapest(offers, keys, move_keys)
            if not len(which := np.flatnonzero(moves)):
                break
            self.history.record(parents, moves)
            self.states, busy, costs = self.states[parents], busy[parents], offers[parents, moves]
            keys = keys[parents] + move_keys[moves]
            self.last_layer = self.last_layer[parents] + (moves > 0)
            targets, controls = np.divmod(moves[which], wires)
            self.problem.apply(self.states, which, controls, targets)
            busy[which, controls] = busy[which, targets] = BARRED

    def _keys(self, count: int) -> NDArray[np.int64]:
        return self.generator.randint(1 << 50, size=count, dtype=np.int64)

    def _drop_duplicates(self, two_sided: bool) -> None:
        parents = least_distinct(self.problem.fingerprints(self.states))
        moves = np.zeros_like(parents)
        self.states = self.states[parents]
        if two_sided:
            self.states = np.concatenate([self.states, self.states.mT])
            parents, moves = np.tile(parents, 2), np.concatenate([moves, moves - 1])
        self.history.record(parents, moves)

    def _cheapest(
        self, offers: Floats, keys: NDArray[np.int64], move_keys: NDArray[np.int64]
    ) -> tuple[Indices, Indices]:
        """The `width` cheapest distinct offers. The random keys break ties."""
        flat = offers.ravel()
        # The least of each group bounds the cut from above, for a fraction of the sorting.
        least = flat.reshape(self.wires, -1).min(0) if len(offers) == self.width > 3 else flat
        rank = min(3 * self.width, len(least) - 1)
        near = np.flatnonzero(flat <= min(np.partition(least, rank)[rank], BARRED / 2))
        parents, moves = np.divmod(near, offers.shape[1])
        scrambled = (keys[parents] + move_keys[moves]) % (1 << 40)
        order = (flat[near].astype(np.int64) << 40) + scrambled
        chosen = least_distinct(order, self.width)
        return parents[chosen], moves[chosen]

    def solution(self, index: int) -> Solution:
        sides: tuple[list[Pair], list[Pair]] = [], []
        side, state = 0, self.states[index]
        for moves, k in self.history.way_to(index):
            if (move := int(moves[k])) > 0:
                sides[side].append((move % self.wires, move // self.wires))
            side ^= move < 0
        return Solution(*sides, state.mT if side else state)


class MatrixProblem:
    """Take a matrix to a permutation, or `in_place` to the identity. See `costs` for the state.

    A line costs the square root of its weight, so that lines which are nearly done come first.
    """

    two_sided = True

    def __init__(self, n: int, in_place: bool) -> None:
        self.n = n
        self.prices = prices = price_list(sqrt, n, _MATRIX_PRICE)
        self.cost = Cost(prices, prices, prices, prices, diagonal=_DIAGONAL_REWARD * in_place)

    def costs(self, states: Floats) -> Floats:
        lines = _priced(states[:, 0], self.prices) + _priced(states[:, 1], self.prices)
        costs: Floats = lines - self.cost.diagonal * states.diagonal(0, 2, 3).sum((1, 2))
        return costs

    def changes(self, states: Floats) -> Floats:
        return row_addition_changes(states, self.cost)

    def apply(self, states: Floats, which: Indices, controls: Indices, targets: Indices) -> None:
        add_rows(states, which, controls, targets)

    def solved(self, states: Floats) -> Flags:
        solved: Flags = states[:, 0].sum((1, 2)) == self.n
        if self.cost.diagonal:
            solved &= states[:, 0].diagonal(0, 1, 2).all(1)
        return solved

    def fingerprints(self, states: Floats) -> NDArray[np.int64]:
        marked = states[:, 0] + 2 * np.eye(self.n, dtype=np.float32)
        return _fingerprints(marked if self.cost.diagonal else states[:, 0])


class BlockProblem:
    """Zero a block, with its wires numbered as in `dacsynth`.

    A line costs its weight to the power 3/2, because the fullest line decides when flips can end.
    """

    two_sided = False

    def __init__(self, height: int, width: int) -> None:
        self.width = width
        self.prices = price_list(lambda w: w * sqrt(w), max(height, width), _BLOCK_PRICE)

    def costs(self, states: Floats) -> Floats:
        return _priced(states, self.prices)

    def changes(self, states: Floats) -> Floats:
        count, height, width = states.shape
        changes = np.full((count, width + height, width + height), BARRED)
        changes[:, width:, width:] = line_addition_changes(states, self.prices, self.prices)
        changes[:, :width, :width] = line_addition_changes(states.mT, self.prices, self.prices).mT
        saving = np.diff(self.prices, prepend=self.prices[:1])
        by_row, by_column = (saving[states.sum(axis).astype(np.intp)] for axis in (2, 1))
        changes[:, width:, :width] -= states * (BARRED + by_row[:, :, None] + by_column[:, None])
        return changes

    def apply(self, states: Floats, which: Indices, controls: Indices, targets: Indices) -> None:
        on_rows, on_columns = controls >= self.width, targets < self.width
        k, s, t = which[on_rows], controls[on_rows] - self.width, targets[on_rows] - self.width
        states[k, t] = states[k, t] != states[k, s]
        k, t, s = which[on_columns], controls[on_columns], targets[on_columns]
        states[k, :, t] = states[k, :, t] != states[k, :, s]
        flips = ~(on_rows | on_columns)
        states[which[flips], targets[flips] - self.width, controls[flips]] = 0

    def solved(self, states: Floats) -> Flags:
        solved: Flags = states.sum((1, 2)) == 0
        return solved

    def fingerprints(self, states: Floats) -> NDArray[np.int64]:
        return _fingerprints(states)


def _priced(matrices: Floats, prices: Floats) -> Floats:
    rows, columns = (prices[matrices.sum(axis).astype(np.intp)].sum(1) for axis in (2, 1))
    total: Floats = rows + columns
    return total


def _fingerprints(matrices: Floats) -> NDArray[np.int64]:
    """A hash of the weights of the lines that cross each line. It ignores their order."""
    total = np.zeros(len(matrices), dtype=np.int64)
    for codes, lines in zip(_CODES, (matrices, matrices.mT), strict=True):
        crossing = codes[lines.sum(1).astype(np.intp)]
        total += ((lines @ crossing[:, :, None]).astype(np.int64) ** 2).sum((1, 2))
    return total
