"""A beam search that takes the edges of a graph away, one gate at a time, and what it works on.

After each gate come the moves that are free, for as long as they remove edges. A graph costs the
sum of a power of its degrees, less a share of what its next gates could save. Gates must end within
a number of layers, which rises once no gate helps any more, or after `gates_per_layer` gates.

The beam sees its graphs as a `Batch`. All entries are whole numbers below 2^24, so that float32 is
exact on every machine. A move is three numbers: its kind and its two vertices.
"""

from functools import cache
from math import isqrt, prod
from typing import NamedTuple, Protocol, Self

import numpy as np

from refsynth.device.distances import Ints
from refsynth.engine.beams import History, least_places, without_duplicates
from refsynth.engine.race import checkpoint
from refsynth.gf2.arrays import Flags, Floats

STAY, PIVOT, COMPLEMENT, FLIP, ADD, ADD_AND_FLIP = range(6)
"""The moves on vertices a and b. From FLIP on, each is a gate.

PIVOT is a Hadamard on both ends of an edge, and COMPLEMENT the local complementation at a. FLIP
toggles the edge between a and b. ADD toggles the edges from a to the other neighbours of b.
"""

UNIT = 64
"""About what one end of an edge costs."""
NOISE = 8
"""Ties are broken by random numbers below this."""
BARRED = np.float32(1 << 20)
"""What is added to the change in cost of a move that is not allowed."""
_PATIENCE = 8
"""The layers without progress after which the beam gives up. No script fitted it."""


class Batch(Protocol):
    """Graphs on the same vertices. `prices[d]` is the cost of a vertex of degree d."""

    cells: int
    """The work of one step for one graph."""
    finish: int
    """The sum of the degrees of a finished graph."""

    def only(self, kept: Ints) -> Self:
        """A copy of the graphs with these numbers."""

    def degrees(self) -> Ints:
        """[graph, vertex]"""

    def fingerprints(self, degrees: Ints, colours: Ints) -> Ints:
        """A number for each graph, the same for isomorphic ones with the same colours."""

    def gates(
        self, is_open: Flags, prices: Floats, random: np.random.RandomState
    ) -> tuple[Floats, Ints]:
        """For each graph, some good gates on open vertices: their changes in cost, and the moves.

        The first entries are, for each vertex, the best gate that adds to its neighbours.
        """

    def local_move(self, random: np.random.RandomState, *, blind: bool) -> tuple[Floats, Ints]:
        """For each graph the best move that needs no gate, or any, and the edges that it adds."""

    def apply(self, which: Ints, moves: Ints) -> None:
        """Make one move in each of these graphs."""


class BeamSettings(NamedTuple):
    """How a beam prices graphs, and how it fills layers."""

    twice_exponent: int
    """Twice the power of the degrees. A low power saves gates, and a high one layers."""
    lookahead: int = 0
    """The share of the next gates' savings that counts, in sixteenths."""
    gates_per_layer: int = 0
    """The most gates before another layer opens, or 0 for no limit."""
    children: int = 2
    """How many gates are tried for each graph that is kept."""
    distance_weight: int = 2
    """On a device, what each step of distance adds to an edge. 0 asks for strings.py instead."""


class Vertices(NamedTuple):
    """What the beam knows of the vertices."""

    is_wire: Flags
    colours: Ints
    """Vertices of one colour can stand in for one another."""
    times: Ints
    """When each wire is free."""


class Descent(NamedTuple):
    """The moves that lead from graph `start` of the first batch to the best graph reached."""

    start: int
    moves: list[list[int]]


class Beam:
    """One search. `steps` counts its work."""

    def __init__(
        self, vertices: Vertices, settings: BeamSettings, width: int, random: np.random.RandomState
    ) -> None:
        self.vertices, self.settings, self.width, self.random = vertices, settings, width, random
        self.steps = 0
        self._history: History[Ints] = History()

    def run(self, starts: Batch, largest_degree: int, most: int = 4) -> list[Descent]:
        """Up to `most` ways to a finished graph, or else one to the cheapest that it reached."""
        vertices, size = self.vertices, len(self.vertices.is_wire)
        self._prices = degree_prices(self.settings.twice_exponent, largest_degree)
        parents = np.arange(max(self.settings.children * self.width, len(starts.degrees())))
        parents %= len(starts.degrees())
        batch = starts.only(parents)
        log = self._scatter(batch, len(parents))
        times, gates = np.tile(vertices.times, (len(parents), 1)), np.zeros(len(parents), np.int64)
        limit, filled = int(vertices.times.max()), 0
        seen: list[Ints] = []
        lowest: list[tuple[int, int]] = []
        while True:
            self.steps += 1
            if not filled or filled == self.settings.gates_per_layer:
                limit, filled = limit + 1, 0
            degrees, is_open = batch.degrees(), vertices.is_wire & (times < limit)
            ties = 4 * size * gates + (times * times).sum(axis=1) // limit
            done = np.flatnonzero(degrees.sum(axis=1) == batch.finish)
            if len(done):
                self._history.record(parents, log)
                best = done[np.argsort(ties[done], kind="stable")[:most]]
                return [self._way(state, len(self._history)) for state in best.tolist()]
            marks = batch.fingerprints(degrees, 2 * vertices.colours + is_open)
            kept, costs = self._choose(batch, degrees, marks, ties, [] if filled else seen)
            batch, times, gates, is_open = batch.only(kept), times[kept], gates[kept], is_open[kept]
            self._history.record(parents[kept], log[kept])
            if not filled:
                seen = [*seen[-_PATIENCE:], marks[kept]]
                plain = int(self._prices[degrees[kept[0]]].astype(np.int64).sum())
                lowest.append(min([(plain, len(self._history)), *lowest[-1:]]))
                if lowest[-1] in lowest[:-_PATIENCE]:
                    return [self._way(0, lowest[-1][1])]
            parents, moves = self._children(batch, is_open, costs, may_stay=filled > 0)
            real = np.flatnonzero(moves[:, 0] >= FLIP)
            if not len(parents):
                return [self._way(0, lowest[-1][1])]
            filled = filled + 1 if len(real) else 0
            batch, times, gates = batch.only(parents), times[parents], gates[parents]
            batch.apply(real, moves[real])
            a, b = moves[real, 1], moves[real, 2]
            times[real, a] = times[real, b] = np.maximum(times[real, a], times[real, b]) + 1
            gates[real] += 1
            log = np.stack([moves, *self._settle(batch, len(parents))], axis=1).astype(np.int16)

    def _choose(
        self, batch: Batch, degrees: Ints, marks: Ints, ties: Ints, seen: list[Ints]
    ) -> tuple[Ints, Ints]:
        """The best distinct graphs, best first, and their costs."""
        kept = without_duplicates(np.argsort(ties, kind="stable"), marks)
        if seen and len(fresh := kept[~np.isin(marks[kept], np.concatenate(seen))]):
            kept = fresh
        costs = self._prices[degrees[kept]].astype(np.int64).sum(axis=1)
        if self.settings.lookahead and len(kept) > 1:
            wires = np.tile(self.vertices.is_wire, (len(kept), 1))
            changes = batch.only(kept).gates(wires, self._prices, self.random)[0]
            savings = np.minimum(changes[:, : wires.shape[1]] + 2 * UNIT, 0).astype(np.int64)
            costs += savings.sum(axis=1) * self.settings.lookahead // 16
        best = np.argsort(costs, kind="stable")[: self.width]
        return kept[best], costs[best]

    def _children(
        self, batch: Batch, is_open: Flags, costs: Ints, *, may_stay: bool
    ) -> tuple[Ints, Ints]:
        """The parents and the moves of the next step. Only a layer's first gate may go uphill."""
        changes, moves = batch.gates(is_open, self._prices, self.random)
        changes += noise(self.random, *changes.shape)
        if may_stay:
            changes[changes >= 0] = BARRED
            stuck = changes.min(axis=1) >= 0
            changes[stuck, 0], moves[stuck, 0] = 0, STAY
        allowed = np.flatnonzero(changes < BARRED / 2)
        parents = allowed // changes.shape[1]
        if len(allowed) > self.settings.children * self.width:
            keys = changes.ravel()[allowed].astype(np.int64) + costs[parents]
            best = least_places(keys, self.settings.children * self.width)
            allowed, parents = allowed[best], parents[best]
        return parents, moves.reshape(-1, 3)[allowed]

    def _scatter(self, batch: Batch, count: int) -> Ints:
        """Other forms of the same graphs, each with few edges. Returns [graph, round, move]."""
        log = []
        for turn in range(2 * isqrt(len(self.vertices.is_wire)) + 4):
            checkpoint()
            change, moves = batch.local_move(self.random, blind=True)
            moves[(change > 0) | (np.arange(count) % 8 * 4 <= turn)] = STAY
            batch.apply(np.arange(count), moves)
            log.append(moves)
        for _ in range(6):
            log += self._settle(batch, count)
        self.steps += len(log) // 4
        return np.stack(log, axis=1).astype(np.int16)

    def _settle(self, batch: Batch, count: int) -> list[Ints]:
        """Free moves while they remove edges. The first may also leave their number as it is."""
        log: list[Ints] = []
        active = np.arange(count)
        while len(active):
            some = batch.only(active) if log else batch
            change, moves = some.local_move(self.random, blind=False)
            going = change < (0 if log else 1)
            active = active[going]
            batch.apply(active, moves[going])
            log.append(np.full((count, 3), STAY))
            log[-1][active] = moves[going]
        return log

    def _way(self, state: int, steps: int) -> Descent:
        moves = np.concatenate([log[k] for log, k in self._history.way_to(state, steps)])
        return Descent(self._history.origin(state, steps), moves[moves[:, 0] != STAY].tolist())


def noise(random: np.random.RandomState, *shape: int, below: int = NOISE) -> Floats:
    """Random whole numbers, not to be changed. A stretch of a fixed stock is far quicker to get."""
    count, stock = prod(shape), _stock(below)
    if count > len(stock) // 2:
        return random.randint(below, size=shape, dtype=np.int32).astype(np.float32)
    start = random.randint(len(stock) // 2)
    return stock[start : start + count].reshape(shape)


@cache
def _stock(below: int) -> Floats:
    stock = np.random.RandomState(below).randint(below, size=1 << 17, dtype=np.int32)
    floats = stock.astype(np.float32)
    floats.flags.writeable = False
    return floats


def least_in_rows(table: Floats) -> tuple[Floats, Ints]:
    """The least entry along the last axis, and its first place."""
    places = table.argmin(axis=-1)
    flat = table.reshape(-1, table.shape[-1])
    return flat[np.arange(len(flat)), places.ravel()].reshape(places.shape), places


def mixed(values: Ints | Floats) -> Ints:
    """A hash of each entry."""
    spread = values.astype(np.int64) * 0x1E3779B97F4A7C15
    return (spread ^ spread >> 29) * 0x1E3779B97F4A7C15


def degree_prices(twice_exponent: int, largest_degree: int) -> Floats:
    """Powers of each degree, scaled so that the step from 3 to 4 is a unit; straight if steep."""
    powers = [isqrt(degree**twice_exponent << 32) for degree in range(2 * largest_degree + 6)]
    scaled = np.array([UNIT * power // (powers[4] - powers[3]) for power in powers])
    steps = np.diff(scaled, prepend=0).clip(None, int(BARRED) // 8 // len(powers) + UNIT)
    steps[1:] = np.maximum(steps[1:], 2 * NOISE)
    return steps.cumsum().astype(np.float32)
