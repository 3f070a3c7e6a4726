"""Annealing a CNOT circuit by the walk, and sharing the work among several circuits.

Each circuit has an `Annealer`. They take turns in rounds, and the better half goes on to the next
round. Work is counted in units of about a microsecond.
"""

from collections.abc import Iterator
from random import Random

import numpy as np

from refsynth.engine.race import Race, checkpoint
from refsynth.errors import NotConvergedError
from refsynth.gf2.arrays import generator_for
from refsynth.model import Circuit, Topology
from refsynth.model.goal import Goal
from refsynth.rewrite.shrinking.walk import MOMENTS, Acceptance, Walk
from refsynth.search.in_place import in_place
from refsynth.search.size.descent import Descent
from refsynth.search.size.spaces import CostShape

# No script fitted the numbers in this file. benchmarks/size.py and ciphers.py measure their effect.
_FOR_DEPTH = Acceptance(gate=1, clash=3, chance=0.35)
"""Gates come and go freely, so that they can make way for one another."""
_FOR_DEPTH_AT_SAME_SIZE = Acceptance(gate=8, clash=1, chance=0.1)
"""Gates move, and hardly ever split."""
_FIRST_CHANCE, _FIRST_CHANCE_WITHIN_DEPTH = 0.012, 0.08
"""The chance of a split as a walk for few gates begins."""
_SWEEPS_TO_SETTLE = 12
_GATES_FOR_A_CLASH, _WIRES_FOR_A_CLASH = 3, 8
"""A clash counts as that many gates. A layer less leaves about one for that many wires."""
_LARGEST_FOR_WINDOWS, _LEAST_WORK_PER_GATE = 80, 2000
"""Larger circuits gain more from the walk alone, and so do shorter turns."""
_WINDOW_PERCENTS, _GATES_MORE = (40, 90), 2
"""The range of a window's share of the gates, and by how many it may grow."""
_BENDS, _INVERSES = (0, 2, 8, 64), (1, 4, 4, 12)
"""The shape of the cost for a window is drawn from these."""
_WORK_PER_GATE, _WORK_PER_GATE_AFTER_A_WINDOW = 400, 300


def shrink(circuit: Circuit, device: Topology, goal: Goal, work: int, seed: int = 0) -> Circuit:
    """An equal circuit on the same two-way device that is no worse by the goal.

    Only a CNOT circuit can change, and its outputs stay where they are. A unit of `work` is about a
    millisecond.
    """
    if not circuit.is_linear or circuit.size < 2 or work < 1:
        return circuit
    bare = Circuit.from_cnots(circuit.num_qubits, circuit.cnots())
    with WalkRace(device.induced(range(bare.num_qubits)), goal, False, seed) as race:
        race.add_walk(bare, 0)
        for _ in race.rounds(1000 * work, 1):
            pass
    best = race.best
    return Circuit(best.num_qubits, best.gates, circuit.output_permutation, circuit.input_layout)


class Annealer:
    """One circuit on its way to fewer gates or layers. `circuit` is the best of the last turn."""

    def __init__(
        self, circuit: Circuit, device: Topology, may_permute: bool, random: Random
    ) -> None:
        self.circuit, self.device, self.may_permute = circuit, device, may_permute
        self.random, self.work = random, 0
        self.clashing: Walk | None = None
        """The walk towards fewer layers, while it still has clashes."""
        self.clashes = 0
        """The fewest that it had in its last turn."""

    def reduce_size(self, work: int, most_layers: int | None = None) -> None:
        """Look for fewer gates, within a depth that the circuit already has. The walk cools."""
        if self.circuit.size < 2:
            self.work += work
            return
        limited = most_layers is not None and most_layers < MOMENTS * self.circuit.depth
        layers = most_layers if most_layers and limited else self.circuit.depth
        walk = self._walk(self.circuit, layers)
        end, stuck = self.work + work, 0
        hottest = _FIRST_CHANCE_WITHIN_DEPTH if limited else _FIRST_CHANCE
        while self.work < end:
            chance = hottest * max(0, 8 * (end - self.work) - work) / (7 * work)
            acceptance = Acceptance(gate=1, clash=2 * limited, chance=chance)
            self._sweep(walk, _FOR_DEPTH if stuck > _SWEEPS_TO_SETTLE else acceptance)
            stuck = stuck + 1 if limited and walk.clashes() else 0
            if not stuck and walk.size < self.circuit.size + (self.work >= end):
                self.circuit = walk.circuit()

    def rewrite_windows(self, work: int) -> None:
        """Look for fewer gates, all-to-all, by rewritten windows with a short walk after each."""
        end, best = self.work + work, self.circuit
        generator = generator_for(int(self.random.random() * 2**32))
        try:
            while self.work < end:
                self.circuit, spent = _with_a_window_rewritten(best, self.may_permute, generator)
                self.work += spent
                self.reduce_size(_WORK_PER_GATE_AFTER_A_WINDOW * (best.size + 1))
                best = min(self.circuit, best, key=lambda circuit: circuit.size)
        finally:
            self.circuit = best

    def reduce_depth(self, work: int, layers: int, acceptance: Acceptance = _FOR_DEPTH) -> bool:
        """Look for a circuit of at most that many layers, and say if `circuit` is one."""
        end, self.clashes = self.work + work, 2 * self.circuit.size
        while self.circuit.depth > layers and self.work < end:
            walk = self.clashing
            if walk is None or walk.layers != layers:
                start = walk.circuit() if walk else self.circuit
                walk = self.clashing = self._walk(start, max(layers, -(-start.depth // MOMENTS)))
            self._sweep(walk, acceptance)
            if walk.layers == layers:
                self.clashes = min(self.clashes, walk.clashes())
                if not self.clashes:
                    self.circuit, self.clashing = walk.circuit(), None
        return self.circuit.depth <= layers

    def _walk(self, circuit: Circuit, layers: int) -> Walk:
        self.work += 4 * circuit.size
        return Walk(circuit, layers, self.device, self.may_permute, self.random)

    def _sweep(self, walk: Walk, acceptance: Acceptance) -> None:
        checkpoint()
        scanned = walk.size if self.device.is_complete else walk.size // 4
        work_of_a_step = 11 + 5 * acceptance.clash + scanned // 40
        self.work += walk.sweep(acceptance) * work_of_a_step + 3 * walk.n


class WalkRace(Race[Circuit]):
    """The best circuit so far by the goal, and the walks that may improve on it."""

    def __init__(self, device: Topology, goal: Goal, may_permute: bool, seed: int) -> None:
        super().__init__(goal.of)
        self.device, self.goal, self.may_permute = device, goal, may_permute
        self.random = Random(seed)
        self._scored: list[tuple[int, Annealer]] = []

    def add_walk(self, circuit: Circuit, work: int) -> int:
        """Give a CNOT circuit a first turn, and give its score. Less is better."""
        annealer = self._annealer(circuit)
        self._scored.append((self._take_turn(annealer, work), annealer))
        return self._scored[-1][0]

    def rounds(self, work: int, most_walks: int) -> Iterator[None]:
        """Share `work` among rounds, and end with a turn for the goal's second measure.

        It yields after each turn.
        """
        active = sorted(self._scored, key=lambda entry: entry[0])[:most_walks]
        for _ in range(rounds := len(active).bit_length()):
            for place, (_, annealer) in enumerate(active):
                turn = work * 9 // (10 * rounds * len(active))
                active[place] = self._take_turn(annealer, turn), annealer
                yield
            active = sorted(active, key=lambda entry: entry[0])[: len(active) // 2]
        self._break_ties(work // 10)
        yield

    def _annealer(self, circuit: Circuit) -> Annealer:
        self.offer(circuit)
        return Annealer(circuit, self.device, self.may_permute, self.random)

    def _take_turn(self, annealer: Annealer, work: int) -> int:
        end, limit = annealer.work + max(work, 1), self.goal.max_depth
        if self.goal.metric == "depth" or self.goal.of(self.best)[0]:
            while (layers := self.best.depth - 1) > 0:
                if not annealer.reduce_depth(end - annealer.work, layers):
                    break
                self.offer(annealer.circuit)
                if self.goal.metric == "size" and not self.goal.of(self.best)[0]:
                    return annealer.circuit.size
            missed = _WIRES_FOR_A_CLASH * annealer.clashes if annealer.work >= end else 0
            return (layers * self.best.num_qubits + missed << 20) + annealer.circuit.size
        if limit is not None and not annealer.reduce_depth(work, limit):
            walked = annealer.clashing or annealer.circuit
            return walked.size + _GATES_FOR_A_CLASH * annealer.clashes
        size = annealer.circuit.size
        suits = 8 < size <= _LARGEST_FOR_WINDOWS and work > _LEAST_WORK_PER_GATE * size
        try:
            if suits and limit is None and self.device.is_complete:
                annealer.rewrite_windows(work * 3 // 4)
            annealer.reduce_size(max(end - annealer.work, 1), limit)
        finally:
            # A time-out keeps what the turn has reached.
            self.offer(annealer.circuit)
        return annealer.circuit.size

    def _break_ties(self, work: int) -> None:
        annealer = self._annealer(self.best)
        if self.goal.metric == "depth":
            annealer.reduce_size(work, self.best.depth)
            self.offer(annealer.circuit)
            return
        while (depth := annealer.circuit.depth) > 1 and annealer.circuit.size <= self.best.size:
            layers = depth - 1 - depth // 32
            if not annealer.reduce_depth(work - annealer.work, layers, _FOR_DEPTH_AT_SAME_SIZE):
                break
            self.offer(annealer.circuit)


def _with_a_window_rewritten(
    circuit: Circuit, may_permute: bool, generator: np.random.RandomState
) -> tuple[Circuit, int]:
    """An equal circuit, all-to-all, with at most two gates more, and the work that it took.

    A descent makes a long stretch afresh, for changes too large for the walk.
    """
    n, gates = circuit.num_qubits, circuit.cnots()
    length = len(gates) * int(generator.randint(*_WINDOW_PERCENTS)) // 100
    first = min(max(int(generator.randint(-4, len(gates) - length + 5)), 0), len(gates) - length)
    before = Circuit.from_cnots(n, gates[:first])
    window = Circuit.from_cnots(n, gates[first : first + length])
    after = Circuit.from_cnots(n, gates[first + length :], circuit.output_permutation)
    bend, inverse = generator.randint(4, size=2)
    shape = CostShape(bend=_BENDS[bend], inverse=_INVERSES[inverse], diagonal=not may_permute)
    descent = Descent(_WORK_PER_GATE, 0, length + _GATES_MORE, generator)
    try:
        middle = descent.of_matrix(window.matrix(), shape, n)
    except NotConvergedError:
        return circuit, descent.work
    middle = middle if may_permute else in_place(middle)
    kept = middle.size <= length + _GATES_MORE
    return before.then(middle).then(after) if kept else circuit, descent.work
