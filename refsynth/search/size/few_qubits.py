"""4 to 8 qubits on any connected device: a beam over operators up to one-qubit gates.

A move is a gate on the inputs or the outputs, or a gate merged with a SWAP, which costs two. States
compete with those that have spent as many gates. Quick prices of all moves choose a few for each
state, and estimates.py then ranks the distinct results.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from refsynth.engine.beams import least_distinct, least_places
from refsynth.engine.race import checkpoint
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Flags, Floats, Indices, generator_for
from refsynth.model import Circuit, Target, Topology
from refsynth.model.circuit import shallowest
from refsynth.model.goal import Goal
from refsynth.model.target import as_clifford
from refsynth.search.in_place import in_place
from refsynth.search.size.estimates import GATE, estimate_for
from refsynth.search.size.packed import Lines, Words, inverses, looked_up, packed
from refsynth.search.size.spaces import BARRED, Ints
from refsynth.search.size.sweeps import circuit_of_gates
from refsynth.synth.clifford.pauli_gates import PauliGate

# Chosen by trial on random operators and random circuits.
_OFFERS = {1: 10, 2: 4}
"""For each place in the beam, the moves of one and of two gates that are made."""
_IDLE_PRICE, _LIMITED_IDLE_PRICE = GATE // 128, GATE // 3
"""Of a layer in which a wire waits: to break ties, and where depth matters."""
_NARROWEST, _WIDEST = 8, 1 << 15
_LAST_GATES, _NARROWING = 5, 3
"""The estimates are sure near the end, so each of the last levels is this many times narrower."""
_REMEMBERED_LEVELS, _MOST_ENDINGS = 2, 4
_LEVEL_WORK, _STATE_WORK, _EDGE_WORK = 400, 4, 2
"""About the microseconds for a level, for a state, and for a state and three edges."""
_GATES_FOR_FULL_WORK = 75
_DEVICE_SHARE, _DEPTH_SHARE = 2, 4
"""The work is divided by these on a device, and for depth, where other searches run too."""
_STATES_IN_A_CHUNK = 256
_MOST_LAYERS = 60
"""So that the times of two sides add up within a signed byte."""


class _Level(NamedTuple):
    """States along the last axis. One that is `turned` is the inverse of what the moves left."""

    states: Words
    times: NDArray[np.int8]
    """[side, wire, k]: the layers that the gates on its inputs and on its outputs take."""
    turned: Indices
    parents: Indices
    moves: Indices
    """The number of a gate, plus the number of all gates if it is merged with a SWAP."""

    def chosen(self, which: Indices) -> "_Level":
        states, times, turned, parents, moves = self
        return _Level(
            states.take(which, -1),
            times.take(which, -1),
            turned[which],
            parents[which],
            moves[which],
        )


def few_qubit_circuits(
    target: Target,
    device: Topology,
    start: Circuit,
    goal: Goal,
    allow_permutation: bool,
    work: int,
    seed: int = 0,
) -> Iterator[Circuit]:
    """Circuits for a target on 4 to 8 qubits, each better than `start` and than the one before.

    `work` is as for the other searches for few gates: about the milliseconds for a circuit of 75
    gates, and less for a shorter one. All-to-all, a narrow beam runs whatever it costs.
    """
    n, best, generator = target.num_qubits, start, generator_for(seed)
    typical = n * n // 3  # About the gates of a random Clifford, all-to-all.
    search = partial(FewQubitBeam, target, device, allow_permutation, generator)
    per_state = _STATE_WORK + _EDGE_WORK * len(device.edges) // 3
    share = _DEPTH_SHARE if goal.metric == "depth" else 1 if device.is_complete else _DEVICE_SHARE

    def width() -> int:
        """What the work pays for."""
        paid = 1000 * work * min(best.size, typical) ** 2 // _GATES_FOR_FULL_WORK**2 // share
        wide_levels = max(best.size + 1 - _LAST_GATES, 1)
        return min((paid - _LEVEL_WORK * best.size) // (per_state * wide_levels), _WIDEST)

    def beams() -> Iterator[Iterator[Circuit]]:
        """Each takes its limits from the best circuit at the time when it starts."""
        if goal.metric == "depth":
            for fewer in (0, 1):
                if width() > _NARROWEST:
                    most = best.depth - fewer
                    yield search(most).circuits(width(), most * (n // 2), until_shallowest=True)
            return
        if device.is_complete:
            yield search().circuits(_NARROWEST, best.size)
            if best.size > typical + n // 2 and not allow_permutation:
                # The beam went astray. The estimates for permuted outputs are surer.
                permuted = FewQubitBeam(target, device, True, generator)
                yield map(in_place, permuted.circuits(max(width() // 4, _NARROWEST), best.size))
        if width() > _NARROWEST:
            yield search().circuits(width(), best.size)
        if (layers := goal.max_depth) is not None and (device.is_complete or width() > _NARROWEST):
            most = layers * (n // 2) if best.depth > layers else best.size
            yield search(layers).circuits(width(), most)

    for circuit in chain.from_iterable(beams()):
        if goal.of(circuit) < goal.of(best):
            yield (best := circuit)


class FewQubitBeam:
    """One search. With a limit of `most_layers`, a state also pays for wires that wait."""

    def __init__(
        self,
        target: Target,
        device: Topology,
        allow_permutation: bool,
        generator: np.random.RandomState,
        most_layers: int | None = None,
    ) -> None:
        self.target, self.n, self.in_place = target, target.num_qubits, not allow_permutation
        self.estimate = estimate_for(device, isinstance(target, BitMatrix), self.in_place)
        self.gates, limited = self.estimate.prices.gates, most_layers is not None
        self.most_layers = _MOST_LAYERS if most_layers is None else min(most_layers, _MOST_LAYERS)
        self.idle_price = _LIMITED_IDLE_PRICE if limited else _IDLE_PRICE
        # Until the end, it is not known on which wires the gates on permuted outputs will be.
        self.sides = 2 if self.in_place or (device.is_complete and not limited) else 1
        self.costs = (1,) if allow_permutation and device.is_complete else (1, 2)
        self.codes = generator.randint(1 << 40, size=(self.n, 1 << self.n), dtype=np.int64)
        _keep_freed_memory()

    def circuits(
        self, width: int, most_gates: int, until_shallowest: bool = False
    ) -> Iterator[Circuit]:
        """The first circuit found, and if asked then ever shallower ones."""
        zero, times = np.zeros(1, np.intp), np.zeros((2, self.n, 1), np.int8)
        waiting: dict[int, list[_Level]] = defaultdict(list)
        waiting[0].append(_Level(packed(as_clifford(self.target)), times, zero, zero, zero))
        history = np.zeros((3, 0), np.intp)
        seen: deque[Ints] = deque([np.zeros(0, np.int64)], _REMEMBERED_LEVELS)

        def width_at(spent: int) -> int:
            late = max(spent + _LAST_GATES + 1 - most_gates, 0)
            return max(width // int(_NARROWING**late), _NARROWEST)

        while waiting:
            parts = zip(*waiting.pop(spent := min(waiting)), strict=True)
            level = _Level(*(np.concatenate(arrays, -1) for arrays in parts))
            level, values, prints = self._best(level, np.concatenate(seen), width_at(spent))
            first = history.shape[1]
            history = np.hstack([history, [level.parents, level.moves, level.turned]])
            seen.append(prints)
            if solved := self._endings(level):
                yield (found := shallowest(self._circuit(history, first, level, k) for k in solved))
                if not until_shallowest:
                    return
                self.most_layers = found.depth - 1
            if spent == most_gates or not len(values):
                continue
            for cost, offers in self._offers(level, values).items():
                if spent + cost <= most_gates:
                    made = self._children(
                        level, offers, _OFFERS[cost] * width_at(spent + cost), cost
                    )
                    waiting[spent + cost].append(made._replace(parents=first + made.parents))

    def _chunks(self, states: Words, size: int) -> Iterator[tuple[slice, Lines]]:
        for start in range(0, states.shape[-1], size):
            checkpoint()
            part = slice(start, start + size)
            yield part, Lines(states[..., part], self.n)

    def _best(self, level: _Level, seen: Ints, width: int) -> tuple[_Level, Ints, Ints]:
        """The best states whose fingerprints are new, with their values and those fingerprints."""
        prints = np.empty(len(level.moves), np.int64)
        for part, lines in self._chunks(level.states, 8 * _STATES_IN_A_CHUNK):
            wires = looked_up(self.codes, lines.supports).sum(0)
            prints[part] = (wires * (wires >> 20)).reshape(2 * self.n, -1).sum(0) >> 16
        layers = level.times.sum((0, 1), dtype=np.int64)
        # The state whose wires wait least is the first of its fingerprint, but for one seen before.
        keys = np.concatenate([seen << 12, (prints << 12) + layers + 1])
        order = least_distinct(keys)
        order = order[np.diff(keys[order] >> 12, prepend=1 << 62) != 0] - len(seen)
        new = order[order >= 0]
        states, values = level.states.take(new, -1), self.idle_price * layers[new]
        for part, lines in self._chunks(states, 4 * _STATES_IN_A_CHUNK):
            values[part] += self.estimate(lines)
        kept = least_places(np.where(self._is_solved(states), -GATE, values), width)
        return level.chosen(new[kept]), values[kept], prints[new[kept]]

    def _is_solved(self, states: Words) -> Flags:
        """Which are one-qubit gates, and a permutation if that is allowed."""
        reach = np.bitwise_or.reduce(states, (0, 1))
        diagonal = sum(1 << 9 * wire for wire in range(self.n))
        solved: Flags = reach == diagonal if self.in_place else np.bitwise_count(reach) == self.n
        return solved

    def _endings(self, level: _Level) -> list[int]:
        """A few of the solved states, the shallowest first."""
        solved = np.flatnonzero(self._is_solved(level.states))
        depths = level.times[..., solved].sum(0).max(0, initial=0)
        order = depths.argsort(kind="stable")
        return list(solved[order[depths[order] <= self.most_layers]][:_MOST_ENDINGS])

    def _offers(self, level: _Level, values: Ints) -> dict[int, Floats]:
        """For moves of each cost, [kind, edge, side, k]: about the value after the move."""
        gates, base = self.gates, (values - values.min()).astype(np.float32)
        shape = len(gates.kinds), len(gates.first), self.sides, len(values)
        offers = {cost: np.empty(shape, np.float32) for cost in self.costs}
        for part, lines in self._chunks(level.states, _STATES_IN_A_CHUNK):
            of_gates, of_swaps = self.estimate.prices.changes(lines, self.sides)
            times = level.times[..., part].swapaxes(0, 1)
            on_a, on_b = times[gates.first], times[gates.second]
            starts = np.maximum(on_a, on_b)
            depths = (starts + starts[:, ::-1])[:, : self.sides]
            idle = np.abs(on_a - on_b)[:, : self.sides] * np.float32(self.idle_price)
            for cost in self.costs:
                extra = base[part] + idle + BARRED * (depths > self.most_layers - cost)
                extra += (cost - 1) * of_swaps.reshape(extra.shape)
                offers[cost][..., part] = of_gates.reshape(-1, *extra.shape) + extra
        return offers

    def _children(self, level: _Level, offers: Floats, quota: int, cost: int) -> _Level:
        """The states after the `quota` best offers. Their parents are places in `level`."""
        flat, gates = offers.ravel(), self.gates
        worst = np.partition(flat, quota)[quota] if quota < len(flat) else BARRED
        cells = np.flatnonzero(flat <= min(worst, BARRED / 2))
        cells = cells[least_places(flat[cells].astype(np.int64), quota)]
        moves, places = np.divmod(cells, self.sides * len(level.moves))
        turns, parents = np.divmod(places, len(level.moves))
        states = np.concatenate([level.states, inverses(level.states)], -1).take(places, -1)
        times = np.concatenate([level.times, level.times[::-1]], -1).take(places, -1)
        if cost == 2:
            states = gates.applied(states, gates.swapping[moves])
        a, b, k = gates.a[moves], gates.b[moves], np.arange(len(moves))
        times[0, a, k] = times[0, b, k] = np.maximum(times[0, a, k], times[0, b, k]) + cost
        turned, made = level.turned[parents] ^ turns, moves + (cost - 1) * len(gates)
        return _Level(gates.applied(states, moves), times, turned, parents, made)

    def _circuit(self, history: Indices, first: int, level: _Level, k: int) -> Circuit:
        """The circuit of state k of the level, whose places in the history start at `first`."""
        place = first + k
        sides: tuple[list[PauliGate], list[PauliGate]] = [], []
        while place:
            place, move, side = history[:, place].tolist()
            merged, gate = divmod(move, len(self.gates))
            sides[side].append(self.gates.listed[gate])
            if merged:
                sides[side].append(self.gates.listed[self.gates.swapping[gate]])
        # Carry the gates on the outputs through what is left, which maps Paulis to single Paulis.
        x, z = Lines(level.states[..., k : k + 1], self.n).masks[..., 1 - level.turned[k]]
        wires = [int(mask).bit_length() - 1 for mask in x[0] | z[0]]
        paulis = ((z > 0) + 2 * (x > 0)).tolist()
        last = [
            PauliGate(wires[a], wires[b], paulis[p - 1][a], paulis[q - 1][b])
            for a, b, p, q in sides[1]
        ]
        return circuit_of_gates(self.target, sides[0][::-1] + last)


@cache
def _keep_freed_memory() -> None:
    """Free one large block, which is never touched.

    glibc then keeps freed arrays of up to that size for the next ones. Otherwise it hands them back
    to the system after every chunk, and the page faults take as long as the search.
    """
    np.empty(1 << 24, np.uint8)
