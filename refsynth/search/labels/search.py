"""A search that sorts all the labels in one pass, where the sorting networks make two or three.

It plans a few layers ahead, keeps the first of them, and plans again. It has no guarantee.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from random import Random
from typing import TypeAlias

from refsynth.device.lineup import Lineup, lineup_of
from refsynth.engine.effort import LABEL_SEARCH_UP_TO
from refsynth.engine.race import checkpoint
from refsynth.errors import NotConvergedError
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Effort, Observer, Pair, Target, Topology
from refsynth.model.gate import cnot_depth
from refsynth.model.target import is_dense
from refsynth.search.clifford.disentangling import after_freeing
from refsynth.search.labels.echelon import circuit_of, echelon_of, moves_of
from refsynth.search.labels.prices import CostWeights, backlog, remaining_work
from refsynth.search.labels.rounds import Batch, Branch, Child, State, advance, batches_of
from refsynth.search.labels.settings import Schedule, Settings, budget, schedule_for
from refsynth.synth.blocks.layouts import with_leftover
from refsynth.synth.blocks.steiner import completed, eliminate_leftover, left_on_line

Mapper: TypeAlias = Callable[
    [Callable[[Batch], list[Child]], Iterable[Batch]], Iterable[list[Child]]
]

# These numbers were chosen by trial.
_NOISE = 0.15
_QUEUE_FACTORS = (0.4, 0.7, 1.5, 2.5)
"""From its third on, a state's branches have this noise, and `queue` times one of these."""
_INNER_WEIGHT_IF_SPARSE = 0.1
"""A dense operator finds gates that take labels through a block unaided. Others have to be led."""
_PATIENCE = 40
"""The rounds without progress after which the search gives up."""
_STALLED_HORIZON, _STALLED_WIDTH = 6, 200
"""The longest plan and the narrowest beam of a search that makes no progress."""


def along_lineup(
    target: Target, device: Topology, search: Callable[[Target, tuple[Pair, ...]], Circuit]
) -> Circuit:
    """A circuit for `target`, with `search` for an operator on the edges of the device's lineup.

    Any qubits that the lineup leaves out are eliminated first.
    """
    n, (order, edges) = target.num_qubits, lineup_of(device)
    if len(order) == n:
        return search(target.restricted(order), edges).on_wires(order, n)
    if not isinstance(target, BitMatrix):
        return after_freeing(target, device, order, lambda rest: search(rest, edges))
    line = with_leftover(device, [[qubit] for qubit in order])
    done = eliminate_leftover(target, device, line)
    return completed(line, done, search(left_on_line(line, done), edges))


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
            schedule = schedule._replace(cost=schedule.cost._replace(inner=_INNER_WEIGHT_IF_SPARSE))
    if population:
        schedule = schedule.with_population(population)
    states, generator = [State(start)], Random(seed)
    total = least = remaining_work(backlog(start))
    layers = stalled = 0
    while least:
        checkpoint()
        is_behind = (
            deepest is not None and layers > deepest and _depth_and_size(states[0])[0] > deepest
        )
        if is_behind or layers > 5 * n + _PATIENCE or stalled > _PATIENCE:
            raise NotConvergedError(f"the label search was not done after {layers} layers")
        usual = schedule.ending if least <= schedule.ends_at else schedule.bulk
        settings = _stronger(usual, stalled) if stalled > 1 else usual
        parents = [end for state in states for end in _ends(state, settings.branches)]
        branches = [
            _branch(state, schedule.cost, _noise(k % settings.branches, stalled, seed), generator)
            for k, state in enumerate(parents)
        ]
        answers = mapper(advance, batches_of(branches, edges, settings))
        children = zip((child for batch in answers for child in batch), parents, strict=True)
        ranked = sorted(children, key=lambda pair: pair[0].work)
        work = ranked[0][0].work
        after = [s.then(c.moves, c.operator) for c, s in ranked if c.work == 0 or work > 0]
        distinct = {(tuple(s.operator.sheets[0].rows), s.turned): s for s in after}
        states = list(distinct.values())[: usual.population] if work else after
        stalled, least = stalled + 1 if work >= least else 0, min(work, least)
        layers += usual.commit * usual.repeats
        if progress:
            progress(total - least, total)
    best = min(states, key=_depth_and_size) if len(states) > 1 else states[0]
    return circuit_of(target, *best.gates())


def _ends(state: State, count: int) -> list[State]:
    """The state as seen from the two ends of the circuit in turn."""
    both = (state, state.turn() if count > 1 else state)
    return [both[k % 2] for k in range(count)]


def _noise(number: int, stalled: int, seed: int) -> float:
    if stalled > 1:
        return min(stalled / 3, 1)
    return _NOISE if number > 1 else _NOISE / 8 * (seed != 0)


def _branch(state: State, cost: CostWeights, noise: float, generator: Random) -> Branch:
    if noise >= _NOISE:
        cost = cost._replace(queue=cost.queue * generator.choice(_QUEUE_FACTORS))
    return Branch(state.operator, cost, noise, generator.getrandbits(32))


def _stronger(settings: Settings, stalled: int) -> Settings:
    """Settings to leave a local minimum: both ends, other prices, and a longer plan kept whole."""
    horizon = min(max(settings.horizon, 2 + stalled), _STALLED_HORIZON)
    branches = max(settings.branches, 4 if settings.population == 1 else 2)
    width = max(settings.width, _STALLED_WIDTH)
    return Settings(horizon, horizon, width, settings.population, branches)


def _depth_and_size(state: State) -> tuple[int, int]:
    """The depth and the size of the gates so far."""
    on_outputs, on_inputs = state.gates()
    pairs = [(a, b) for a, b, _ in on_inputs.tolist() + on_outputs[::-1].tolist()]
    return cnot_depth(pairs, state.operator.num_wires), len(pairs)


# The released entry, for a matrix whose wires are already in order along a path.

Spans: TypeAlias = tuple[tuple[int, ...], ...]


def short_spans(topology: Topology, order: Sequence[int]) -> Spans:
    """For each place in `order`, how far ahead its near neighbours on the device are."""
    edges = Lineup.of(topology, order).edges
    return tuple(tuple(b - a for a, b in edges if a == w) for w in range(len(order)))


def is_affordable(matrix: BitMatrix, spans: Spans, effort: Effort) -> bool:
    """Whether `auto` runs the search on a matrix of this size."""
    return 1 < matrix.num_qubits == len(spans) <= LABEL_SEARCH_UP_TO[effort][0]


def search_line(
    matrix: BitMatrix,
    spans: Spans,
    effort: Effort = "default",
    seed: int = 0,
    observer: Observer | None = None,
    mapper: Mapper = map,
) -> Circuit:
    """A circuit whose gates join wires w and w + s for s in `spans[w]`."""
    edges = tuple((w, w + s) for w, reach in enumerate(spans) for s in reach)
    progress = partial(observer.progress, "line-search") if observer else None
    return search_labels(matrix, edges, effort, seed, progress, mapper)
