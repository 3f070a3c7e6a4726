"""A search that sorts all the labels in one pass, where the sorting networks make two or three.

It plans a few layers ahead, keeps the first of them, and plans again. It has no guarantee.
"""

from collections.abc import Callable, Iterable
from random import Random
from typing import TypeAlias

from refsynth.errors import NotConvergedError
from refsynth.model import Circuit, Effort, Pair, Target
from refsynth.model.schedule import cnot_depth
from refsynth.model.target import is_dense
from refsynth.search.labels.echelon import moves_of
from refsynth.search.labels.prices import Taste, backlog, remaining_work
from refsynth.search.labels.rounds import Batch, Branch, Child, State, advance, batches_of
from refsynth.search.labels.settings import Schedule, Settings, budget, schedule_for
from refsynth.search.labels.targets import circuit_of, echelon_of

Mapper: TypeAlias = Callable[
    [Callable[[Batch], list[Child]], Iterable[Batch]], Iterable[list[Child]]
]

_NOISE = 0.15
_QUEUE_FACTORS = (0.4, 0.7, 1.5, 2.5)
_LEAD = 0.1
"""A dense operator finds gates that take labels through a block unaided. Others have to be led."""
_PATIENCE = 40
"""The rounds without progress after which the search gives up."""


def search_labels(
    target: Target,
    edges: tuple[Pair, ...],
    schedule: Schedule | Effort,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
    mapper: Mapper = map,
    population: int = 0,
    deepest: int | None = None,
) -> Circuit:
    """A circuit for `target` on the edges (a, b), each with a < b, which must join all its wires.

    An effort stands for the schedule that it affords. A `population` replaces the schedule's own.
    Raises `NotConvergedError` if it stalls, or passes 5n layers or the depth `deepest`.
    """
    n = target.num_qubits
    if n < 2:
        return circuit_of(target, moves_of(), moves_of())
    start = echelon_of(target)
    if not isinstance(schedule, Schedule):
        schedule = schedule_for(start, edges, budget(n, schedule))
        if not is_dense(target):
            schedule = schedule._replace(taste=schedule.taste._replace(inner=_LEAD))
    if population:
        schedule = schedule.with_population(population)
    states, generator = [State(start)], Random(seed)
    total = least = remaining_work(backlog(start))
    layers = stalled = 0
    while least:
        is_behind = deepest is not None and layers > deepest and _figures(states[0])[0] > deepest
        if is_behind or layers > 5 * n + _PATIENCE or stalled > _PATIENCE:
            raise NotConvergedError(f"the label search was not done after {layers} layers")
        usual = schedule.ending if least <= schedule.ends_at else schedule.bulk
        settings = _stronger(usual, stalled) if stalled > 1 else usual
        parents = [end for state in states for end in _ends(state, settings.branches)]
        branches = [
            _branch(state, schedule.taste, _noise(k % settings.branches, stalled, seed), generator)
            for k, state in enumerate(parents)
        ]
        answers = mapper(advance, batches_of(branches, edges, settings))
        children = zip((child for batch in answers for child in batch), parents, strict=True)
        ranked = sorted(children, key=lambda pair: pair[0].work)
        work = ranked[0][0].work
        after = [s.then(c.moves, c.operator) for c, s in ranked if c.work == 0 or work > 0]
        distinct = {(tuple(s.operator.sheets[0].probes), s.turned): s for s in after}
        states = list(distinct.values())[: usual.population] if work else after
        stalled, least = stalled + 1 if work >= least else 0, min(work, least)
        layers += usual.commit * usual.repeats
        if progress:
            progress(total - least, total)
    best = min(states, key=_figures) if len(states) > 1 else states[0]
    return circuit_of(target, *best.gates())


def _ends(state: State, count: int) -> list[State]:
    """The state as seen from the two ends of the circuit in turn."""
    both = (state, state.turn() if count > 1 else state)
    return [both[k % 2] for k in range(count)]


def _noise(number: int, stalled: int, seed: int) -> float:
    if stalled > 1:
        return min(stalled / 3, 1)
    return _NOISE if number > 1 else _NOISE / 8 * (seed != 0)


def _branch(state: State, taste: Taste, noise: float, generator: Random) -> Branch:
    if noise >= _NOISE:
        taste = taste._replace(queue=taste.queue * generator.choice(_QUEUE_FACTORS))
    return Branch(state.operator, taste, noise, generator.getrandbits(32))


def _stronger(settings: Settings, stalled: int) -> Settings:
    """Settings to leave a local minimum: both ends, other prices, and a longer plan kept whole."""
    horizon = min(max(settings.horizon, 2 + stalled), 6)
    branches = max(settings.branches, 4 if settings.population == 1 else 2)
    return Settings(horizon, horizon, max(settings.width, 200), settings.population, branches)


def _figures(state: State) -> tuple[int, int]:
    """The depth and the size of the gates so far."""
    on_outputs, on_inputs = state.gates()
    pairs = [(a, b) for a, b, _ in on_inputs.tolist() + on_outputs[::-1].tolist()]
    return cnot_depth(pairs, state.operator.num_wires), len(pairs)
