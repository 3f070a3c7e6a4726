"""The race among the reductions of one code, and the work that its searches have spent."""

from collections.abc import Sequence
from itertools import count
from random import Random
from typing import NamedTuple

from refsynth.engine.race import Race, Rank, checkpoint
from refsynth.engine.scheduling import first_fit
from refsynth.model import Observer
from refsynth.model.circuit import then_the_rest
from refsynth.model.code import Code
from refsynth.model.goal import Goal
from refsynth.search.codes.remainder import Reduction, Remainder, depth_and_size, pruned, scheduled

# No script fitted these numbers. benchmarks/codes.py measures their effect.
_KEPT = 6
_GATE_WORK = 120
"""What one gate costs in a round of scheduling, in the cells of a `Batch`."""
_MOST_ROUNDS, _MOST_GATE_VISITS = 12, 20_000
"""Limits on the scheduling of a reduction that might become the best."""


class Entry(NamedTuple):
    """A reduction of the code whose qubit k is on wire `layout[k]`, and what found it."""

    rank: Rank
    method: str
    gates: Reduction
    layout: tuple[int, ...]


class ReductionRace(Race[Entry]):
    """The best reductions of a code on `width` wires. BeamRun the searches within `with race:`.

    Of equals the later is ahead, so that a search from the best reduction drifts among them.
    The race ends at `lower_bound`, which is a rank by the goal.
    """

    def __init__(
        self,
        code: Code,
        width: int,
        goal: Goal,
        seed: int,
        lower_bound: Rank = (),
        observer: Observer | None = None,
    ) -> None:
        offers = count()
        super().__init__(
            rank=lambda entry: (*entry.rank, -next(offers)),
            is_optimal=lambda entry: entry.rank <= lower_bound,
            keep=_KEPT,
        )
        self.code, self.goal, self.seed = code, goal, seed
        self.start = Remainder.of(code.on_wires(range(code.num_qubits), width))
        self.observer, self.random = observer, Random(seed)
        self.smallest: Reduction | None = None
        """The reduction with the fewest gates, however deep."""
        self.spent = self.improved = 0
        """The work so far, and what it was when the best rank was first reached."""

    def offer_reduction(
        self, gates: Reduction, method: str, layout: Sequence[int] | None = None
    ) -> Rank:
        """Prune and schedule a reduction, keep it if it is among the best, and give its rank."""
        n, is_first = self.start.n, not self.leaders
        wires = then_the_rest(layout, n)
        gates = scheduled(pruned(self.start.on_wires(wires), gates), n, 1, self.random)
        depth, size = depth_and_size(gates)
        rounds, hoped_depth = 0, depth - 1 - depth // 8
        if is_first or self.goal.rank(hoped_depth, size) < self.best.rank:
            rounds = min(_MOST_ROUNDS, _MOST_GATE_VISITS // (size + 1))
            gates = scheduled(gates, n, rounds, self.random)
        self.spent += (rounds + 2) * size * _GATE_WORK
        rank = self.goal.rank(*depth_and_size(gates))
        if is_first or rank < self.best.rank:
            self.improved = self.spent
        elif rank == self.best.rank:
            method = self.best.method
        if self.smallest is None or len(gates) <= len(self.smallest):
            self.smallest = gates
        self.offer(Entry(rank, method, gates, wires))
        return rank

    def has_work(self, limit: int) -> bool:
        """Whether less than `limit` is spent. The observer hears how much."""
        checkpoint()
        if self.observer:
            self.observer.progress("searching", min(self.spent, limit), limit)
        return self.spent < limit

    def is_near(self, rank: Rank) -> bool:
        """Whether more work on a search that has reached `rank` might beat the best.

        Its metric may be 3/2 of the best's and 1 more, and its excess more by half the limit.
        """
        excess, first, _ = self.best.rank
        return 2 * (rank[0] - excess) <= (self.goal.max_depth or 0) and 2 * rank[1] <= 3 * first + 2

    def random_prefix(self, gates: Reduction) -> Reduction:
        """A random part of a reduction from which a search can go on."""
        random = self.random
        if self.goal.metric == "depth" or self.goal.max_depth is not None:
            layers = first_fit(gates, self.start.n)
            limit = min(len(layers), self.goal.max_depth or len(layers))
            kept = random.randint(1, max(limit - 2, 1))
            return [gate for layer in layers[:kept] for gate in layer]
        # A gate that is left out takes along every later one that does not commute with it.
        cut, one_in = random.randint(len(gates) // 8, len(gates) * 7 // 8), len(gates) // 4 + 2
        late: dict[int, int] = {}
        early = []
        for index, gate in enumerate(gates):
            ends = ((gate.a, gate.p), (gate.b, gate.q))
            is_free = all(late.get(wire, axis) == axis for wire, axis in ends)
            if is_free and (random.randrange(one_in) if index < cut else not random.randrange(3)):
                early.append(gate)
            else:
                late.update((w, axis if late.get(w, axis) == axis else 0) for w, axis in ends)
        return early
