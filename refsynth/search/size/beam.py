"""A beam search in which states compete with those that have spent as many gates.

What is searched is a `SearchSpace`. Its moves may cost several gates each, so the offers of a state
wait in a bucket for each number of gates until the search gets there. A state's parent may thus
be several levels back, so states are numbered through all the levels.
"""

from collections import defaultdict, deque
from typing import NamedTuple

import numpy as np

from refsynth.engine.beams import least_distinct
from refsynth.engine.race import checkpoint
from refsynth.gf2.arrays import Flags, Floats, Indices
from refsynth.search.size.spaces import BARRED, Bytes, Ints, SearchSpace

_CELLS_IN_A_CHUNK = 1 << 16
_KEY_BITS = 32
_REMEMBERED_LEVELS = 4
"""A state is dropped if one of this many levels before held it. Chosen by trial."""


class DepthPenalty(NamedTuple):
    """A state pays `cost` for each layer beyond `layers` for every `gates` that it has spent."""

    layers: int
    gates: int
    cost: int

    def due(self, spent: Indices | int) -> Indices | int:
        """The layers that cost nothing."""
        return 1 + spent * self.layers // self.gates


class Way(NamedTuple):
    """The moves to a state, and the gates that they spend."""

    moves: list[int]
    gates: int
    state: Bytes
    solved: bool


class _Level(NamedTuple):
    """States, with the sum of their moves' keys, their wires' times and their places in history."""

    states: Bytes
    keys: Ints
    times: Indices
    places: Indices

    def chosen(self, which: Indices | slice) -> "_Level":
        return _Level(self.states[which], self.keys[which], self.times[which], self.places[which])


class Beam:
    """One search of `width` states. `steps` counts its levels, and `states` all that they held."""

    def __init__(
        self,
        space: SearchSpace,
        width: int,
        generator: np.random.RandomState,
        penalty: DepthPenalty | None = None,
    ) -> None:
        self.space, self.width, self.penalty = space, width, penalty
        self.steps = self.states = 0
        self.moves = moves = space.moves
        self.move_keys = generator.randint(1 << _KEY_BITS, size=len(moves.gates), dtype=np.int64)
        prices = np.unique(moves.gates).tolist()
        self.classes = {
            price: np.flatnonzero(moves.gates == price) if len(prices) > 1 else slice(None)
            for price in prices
        }
        self.waiting: dict[int, list[tuple[_Level, Indices, Indices, Ints]]] = defaultdict(list)
        self.parents: list[Indices] = []
        self.last_moves: list[Indices] = []

    def way(self, start: Bytes, most_gates: int, patience: int) -> Way:
        """The first way to a solved state, or else the way to the cheapest state.

        The search ends once `patience` gates have not lowered the cost.
        """
        moves = zero = np.zeros(1, np.intp)
        level = _Level(start[None].copy(), zero, np.zeros((1, 2 * self.moves.wires), np.intp), zero)
        seen: deque[Ints] = deque([np.zeros(0, np.int64)], _REMEMBERED_LEVELS)
        lowest, place, since, state = 1 << 62, 0, 0, start
        for spent in range(most_gates + 1):
            checkpoint()
            if spent - since > patience:
                break
            if spent in self.waiting:
                level, moves = self._children(spent)
            if (spent and moves is zero) or not len(moves):
                continue
            costs, prints, solved = self._measured(level.states)
            order = np.argsort(costs + self._penalties(level.times, spent), kind="stable")
            known = np.concatenate(seen)
            firsts = least_distinct(np.concatenate([known, prints[order]]))
            order = order[np.sort(firsts[firsts >= len(known)])[: self.width] - len(known)]
            last, moves = moves[order], zero
            if not len(order):
                continue
            seen.append(prints[order])
            level, costs, solved = level.chosen(order), costs[order], solved[order]
            self.parents.append(level.places)
            self.last_moves.append(last)
            level = level._replace(places=np.arange(self.states, self.states + len(order)))
            self.steps, self.states = self.steps + 1, self.states + len(order)
            if solved[k := int(solved.argmax())]:
                return Way(self._moves_to(level.places[k]), spent, level.states[k], True)
            if costs[0] < lowest:
                lowest, place, since = int(costs[0]), int(level.places[0]), spent
                state = level.states[0].copy()
            self._offer(level, costs, spent)
        return Way(self._moves_to(place), since, state, False)

    def _measured(self, states: Bytes) -> tuple[Ints, Ints, Flags]:
        step = max(1, 2 * _CELLS_IN_A_CHUNK // states[0].size)
        parts = [self.space.measure(states[k : k + step]) for k in range(0, len(states), step)]
        costs, prints, solved = map(np.concatenate, zip(*parts, strict=True))
        return costs, prints, solved

    def _penalties(self, times: Indices, spent: int) -> Ints | int:
        if self.penalty is None:
            return 0
        depths = times.reshape(len(times), 2, -1).max(2).sum(1)
        penalties: Ints = self.penalty.cost * np.maximum(depths - self.penalty.due(spent), 0)
        return penalties

    def _offer(self, level: _Level, costs: Ints, spent: int) -> None:
        """Queue the best offers of each price. A running threshold spares sorting the others."""
        step, quota = max(1, _CELLS_IN_A_CHUNK // len(self.move_keys)), 3 * self.width
        base = int((costs + self._penalties(level.times, spent)).min())
        thresholds = dict.fromkeys(self.classes, BARRED / 2)
        found: dict[int, list[tuple[Indices, Floats]]] = {price: [] for price in self.classes}
        for first in range(0, len(costs), step):
            checkpoint()
            part = level.chosen(slice(first, first + step))
            offers = self.space.changes(part.states)
            offers += (costs[first : first + step, None] - base).astype(np.float32)
            if self.penalty:
                offers += self._penalties_after(self.penalty, part.times, spent)
            for price, columns in self.classes.items():
                flat, kept = offers[:, columns].ravel(), found[price]
                if not kept and len(flat) > quota:
                    least = flat[: len(flat) & -16].reshape(16, -1).min(0)
                    sample = least if len(least) > 2 * quota else flat
                    thresholds[price] = min(np.partition(sample, quota)[quota], thresholds[price])
                near = np.flatnonzero(flat <= thresholds[price])
                kept.append((near + first * (len(flat) // len(offers)), flat[near]))
                if len(kept) % 4 == 0:
                    values = np.concatenate([value for _, value in kept])
                    if len(values) > quota:
                        thresholds[price] = np.partition(values, quota)[quota]
        for price, columns in self.classes.items():
            numbers = np.arange(len(self.move_keys))[columns]
            cells, values = map(np.concatenate, zip(*found[price], strict=True))
            parents, moves = np.divmod(cells, len(numbers))
            offer = level, parents, numbers[moves], values.astype(np.int64) + base
            self.waiting[spent + price].append(offer)

    def _penalties_after(self, penalty: DepthPenalty, times: Indices, spent: int) -> Floats:
        sides = times.reshape(len(times), 2, -1).astype(np.float32)
        latest = sides.max(2, keepdims=True)
        late = (sides + latest[:, ::-1]).reshape(len(times), -1)
        over: Floats = np.maximum(late.take(self.moves.first, 1), late.take(self.moves.second, 1))
        over += self.moves.layers.astype(np.float32)
        np.maximum(over, latest.sum(1), out=over)
        over -= np.asarray(penalty.due(spent + self.moves.gates), np.float32)
        return np.maximum(over, 0, out=over) * np.float32(penalty.cost)

    def _children(self, spent: int) -> tuple[_Level, Indices]:
        """The states of the best offers, with their parents' places, and the moves to them.

        Offers that make the same moves in another order have the same key, and count once.
        """
        offers = self.waiting.pop(spent)
        keys = [(level.keys[p] + self.move_keys[m]) % (1 << _KEY_BITS) for level, p, m, _ in offers]
        values = np.concatenate([offer[3] for offer in offers])
        ranks = (values - values.min(initial=1 << 62) << _KEY_BITS) + np.concatenate(keys)
        wanted = np.zeros(len(ranks), np.bool_)
        wanted[least_distinct(ranks, 2 * self.width)] = True
        parts, made, first = [], [], 0
        for (level, parents, moves, _), key in zip(offers, keys, strict=True):
            which = np.flatnonzero(wanted[first : (first := first + len(key))])
            which = which[np.argsort(key[which], kind="stable")]
            parts.append(level.chosen(parents[which])._replace(keys=key[which]))
            made.append(moves[which])
        several = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        level, moves = parts[0] if len(parts) == 1 else _Level(*several), np.concatenate(made)
        self.space.apply(level.states, moves)
        k, a, b = np.arange(len(moves)), self.moves.first[moves], self.moves.second[moves]
        ends = np.maximum(level.times[k, a], level.times[k, b]) + self.moves.layers[moves]
        level.times[k, a] = level.times[k, b] = ends
        return level, moves

    def _moves_to(self, place: int) -> list[int]:
        if not self.parents:
            return []
        parents, last_moves = np.concatenate(self.parents), np.concatenate(self.last_moves)
        moves = []
        while place:
            moves.append(int(last_moves[place]))
            place = parents[place]
        return moves[::-1]
