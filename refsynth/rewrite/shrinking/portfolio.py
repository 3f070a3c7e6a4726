"""All-to-all: which descents run on an operator, and how the work is shared with the walk.

Narrow beams try many strategies, mostly by varying those that did best. The best are then followed
with wide beams. Every CNOT circuit starts a walk, whose first turn judges its strategy.
"""

from collections.abc import Generator, Iterator, Sequence
from inspect import GEN_CLOSED, getgeneratorstate
from typing import NamedTuple

from refsynth.errors import NotConvergedError
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import generator_for
from refsynth.model import Circuit, Observer, Target, Topology
from refsynth.model.circuit import shallowest
from refsynth.model.goal import Goal
from refsynth.rewrite.shrinking.annealing import WalkRace
from refsynth.search.in_place import in_place
from refsynth.search.shortcuts import has_low_weight
from refsynth.search.size.descent import STEP_WORK, Descent
from refsynth.search.size.strategies import LARGEST_STRUCTURED, Strategies, Strategy
from refsynth.search.size.symmetries import free_groups
from refsynth.search.size.words import find_words


class _Shares(NamedTuple):
    """Twentieths of the work."""

    narrow_beams: int
    wide_beams: int
    walks: int


# No script fitted the numbers in this file. benchmarks/size.py and ciphers.py measure their effect.
_SHARES = {
    "dense": _Shares(narrow_beams=1, wide_beams=11, walks=8),
    "short": _Shares(narrow_beams=9, wide_beams=3, walks=8),
    "long": _Shares(narrow_beams=6, wide_beams=4, walks=10),
    "clifford": _Shares(narrow_beams=3, wide_beams=17, walks=0),
}
_SMALL_QUBITS, _LONG_GATES = 20, 125
_GATES_FOR_FULL_WORK = 75
"""The work of a smaller circuit falls as the square of its gates."""
_MOST_TRIALS, _MOST_REPEATS, _MOST_WALKS = 100, 50, 16
_WORK_TO_PLACE = 200
"""For each gate of a circuit whose outputs are put in place."""
_FAILED = 1 << 60


def is_worth_squeezing(matrix: BitMatrix, even_if_only_light: bool) -> bool:
    """Whether these searches, with depth as the goal, are likely to beat those of search/full/."""
    if not 8 < matrix.num_qubits <= LARGEST_STRUCTURED:
        return False
    return bool(free_groups(matrix) or find_words(matrix)) or (
        even_if_only_light and has_low_weight(matrix)
    )


def improved_circuits(
    target: Target,
    starts: Sequence[Circuit],
    goal: Goal,
    allow_permutation: bool,
    work: int,
    seed: int = 0,
    observer: Observer | None = None,
) -> Iterator[Circuit]:
    """The best circuit so far, again and again, beginning with the best of `starts`.

    A unit of `work` is about a millisecond. The first descents are made whatever they cost.
    """
    search = _Search(target, goal.best(starts), goal, allow_permutation, seed)
    steps = search.steps(starts, 1000 * work, observer or Observer())
    while getgeneratorstate(steps) != GEN_CLOSED:
        # The race runs only between yields, since the caller has a race of its own.
        with search.race:
            next(steps, None)
        yield search.race.best


class _Search:
    def __init__(
        self, target: Target, first: Circuit, goal: Goal, allow_permutation: bool, seed: int
    ) -> None:
        self.target, self.goal, self.generator = target, goal, generator_for(seed)
        paced = goal.metric == "depth" or goal.max_depth is not None
        self.space = Strategies(target, not allow_permutation, paced, self.generator)
        device = Topology.full(target.num_qubits)
        self.race = WalkRace(device, goal, allow_permutation, seed)
        self.tried: list[tuple[int, Strategy]] = []
        self.work, self.fewest = 0, first.size

    def steps(
        self, starts: Sequence[Circuit], work: int, observer: Observer
    ) -> Generator[None, None, None]:
        self.race.offer(self.goal.best(starts))
        yield
        space, linear = self.space, isinstance(self.target, BitMatrix)
        hopeful = space.has_structure or space.n <= _SMALL_QUBITS or has_low_weight(self.target)
        sparse = self._try(space.for_sparse, 0, 0) if hopeful else _FAILED
        yield
        dense = self._try(space.for_dense, 0, 0) if sparse > 2 * space.n else _FAILED
        yield
        work = work * min(self.fewest, _GATES_FOR_FULL_WORK) ** 2 // _GATES_FOR_FULL_WORK**2
        is_large = space.n > _SMALL_QUBITS
        plain = is_large and dense <= sparse and not (space.has_structure or space.paced)
        kind = "dense" if plain else "short" if self.fewest < _LONG_GATES else "long"
        shares = _SHARES[kind if linear else "clifford"]
        narrow, wide, walks = (work * share // 20 for share in shares)
        trial = max(narrow // _MOST_TRIALS, 3 * STEP_WORK * self.fewest)
        for start in starts if linear else ():
            if 2 * start.size <= 3 * self.fewest or (space.paced and start is shallowest(starts)):
                self.race.add_walk(start, min(trial, walks // 4))
        strategies = self._strategies(narrow)
        while self.work + trial <= narrow and (strategy := next(strategies, None)):
            observer.progress("scouting", self.work, narrow)
            self._try(strategy, trial // 2, trial // 2 * linear)
            yield
        leaders = self._leaders()[: 1 if plain else 3]
        for done, strategy in enumerate(leaders):
            observer.progress("wide beams", done, len(leaders))
            if wide // len(leaders) > STEP_WORK * self.fewest:
                self._try(strategy, wide // len(leaders), min(trial // 2, walks // 8))
                yield
        observer.progress("wide beams", len(leaders), len(leaders))
        if linear:
            most = 1 if plain else max(1, min(walks // (4 * trial), _MOST_WALKS))
            yield from self.race.rounds(walks, most)

    def _leaders(self) -> list[Strategy]:
        return [strategy for _, strategy in sorted(self.tried, key=lambda entry: entry[0])]

    def _strategies(self, narrow: int) -> Iterator[Strategy]:
        """Those to try, each once. Early on most are new, and later most are near a leader."""
        yield from (openings := self.space.openings())
        known, repeats = {strategy.key() for strategy in openings}, 0
        while repeats < _MOST_REPEATS:
            leaders = self._leaders()[:5] or [self.space.for_dense]
            afresh = self.generator.randint(4) < (2 if 2 * self.work < narrow else 1)
            strategy = self.space.varied(leaders[self.generator.randint(len(leaders))], afresh)
            repeats = repeats + 1 if strategy.key() in known else 0
            if not repeats:
                known.add(strategy.key())
                yield strategy

    def _try(self, strategy: Strategy, work: int, turn: int) -> int:
        """Follow a strategy, and give the size of its circuit."""
        most = 8 + self.fewest * (3 if self.space.paced or self.space.has_structure else 2) // 2
        most = max(most, self.race.best.size + 8)
        descent = Descent(work // max(self.fewest, 1), strategy.density, most, self.generator)
        try:
            circuit = self.space.follow(strategy, descent)
        except NotConvergedError:
            return _FAILED
        finally:
            self.work += descent.work
        if self.space.in_place and circuit.output_permutation:
            circuit, self.work = in_place(circuit), self.work + _WORK_TO_PLACE * circuit.size
        self.fewest, self.work = min(self.fewest, circuit.size), self.work + turn
        self.race.offer(circuit)
        if isinstance(self.target, BitMatrix):
            score = self.race.add_walk(circuit, turn)
        else:
            excess, size, _ = self.goal.of(circuit)
            score = size + excess * self.space.n
        self.tried.append((score, strategy))
        return circuit.size
