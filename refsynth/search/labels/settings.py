"""How the label search spends a budget. Work is counted by a fixed model, never by a clock.

The presets and the other numbers here were chosen by trial; no script fits them.
"""

from collections.abc import Iterator
from typing import NamedTuple

from refsynth.engine.effort import LABEL_SEARCH_WORK
from refsynth.model import Effort, Pair
from refsynth.search.labels.echelon import Echelon
from refsynth.search.labels.prices import CostWeights, backlog, cuts_of, remaining_work, urgency
from refsynth.search.labels.sweep import MOST_PLANS, MOST_STRETCHES

_BATCH_PLANS = 4000
"""Branches share a sweep up to this many plans. Past that, sharing saves no time."""
_LONGEST_STRETCH = 512
"""More wires than this are always planned in segments."""
_MOST_WORK = 300_000_000
_BULK_SEVENTHS = 6
"""The share of the work that all but the last layers may have."""
_USUAL_PERCENT = 85
"""The layers that a search is expected to take, as a share of those of its weakest preset."""
_POPULATIONS = [(64, 4), (32, 4), *((p, 2) for p in (32, 24, 16, 12, 8, 6, 4, 3, 2))]
"""Populations and their branches."""
_ENDING_LAYERS = 28
"""How many of the last layers get settings of their own."""
_SHORT_SEARCH = 110
"""Up to this many layers, a population gains more than a wide beam does."""
_CALL_WORK, _CALL_WORK_PER_SPAN = 54, 13
"""Of one decision on an edge, whatever the width of the beam."""
_PLAN_WORK, _PLAN_WORK_PER_SPAN = 23, 27
"""Of one decision on an edge, for each thousand plans."""
_PRICING_WORK, _PRICES_PER_UNIT = 330, 40
"""Of setting the n^2 prices of a branch."""


class Settings(NamedTuple):
    """Each round plans `horizon` layers with a beam of `width`, and keeps the first `commit`.

    Each of `population` states is planned from `branches` times: from the same end of the circuit,
    then from the other, then with other prices. With a `segment`, stretches of that many wires are
    planned side by side, which is quicker and a little worse. A round makes `repeats` plans in
    succession at the same prices.
    """

    horizon: int
    commit: int
    width: int
    population: int = 1
    branches: int = 1
    segment: int = 0
    repeats: int = 1

    def stretches(self, n: int) -> int:
        """The most stretches that n wires make."""
        return n // self.segment + 2 if 0 < self.segment < n else 1

    def batch_size(self, n: int) -> int:
        """How many branches share a sweep."""
        return max(1, min(_BATCH_PLANS // self.width, MOST_STRETCHES) // self.stretches(n))


class Schedule(NamedTuple):
    """The settings of one search: `ending` takes over once the work left is down to `ends_at`."""

    bulk: Settings
    ending: Settings
    ends_at: int = 0
    cost: CostWeights = CostWeights()

    def with_population(self, size: int) -> "Schedule":
        """The schedule that keeps this many states from round to round."""
        bulk, ending = (s._replace(population=size, branches=min(size, 4)) for s in self[:2])
        return self._replace(bulk=bulk, ending=ending)


class _Presets(NamedTuple):
    """For one kind of operator and graph: settings from the weakest up, and one for populations."""

    depths: dict[Settings, int]
    """Settings, and the layers that they take for 100 dense wires."""
    for_populations: Settings
    share: int = 100
    """Per cent of the work of the effort. With it, each takes about as long as its rivals."""
    cost: CostWeights = CostWeights()


_ON_A_TREE = CostWeights(base=0.07, steep=0.3, narrow=0.1)
_CNOT_PATH = _Presets(
    depths={
        Settings(horizon=2, commit=2, width=8): 410,
        Settings(horizon=3, commit=3, width=20): 380,
        Settings(horizon=4, commit=4, width=40): 365,
        Settings(horizon=5, commit=4, width=100): 350,
        Settings(horizon=6, commit=4, width=200): 338,
        Settings(horizon=6, commit=3, width=400): 330,
        Settings(horizon=7, commit=3, width=1000): 322,
        Settings(horizon=8, commit=3, width=3000): 315,
        Settings(horizon=6, commit=2, width=400, population=8, branches=2): 310,
        Settings(horizon=7, commit=2, width=1000, population=8, branches=2): 305,
    },
    for_populations=Settings(horizon=6, commit=3, width=250),
)
_CNOT_TREE = _Presets(
    depths={
        Settings(horizon=3, commit=3, width=20): 450,
        Settings(horizon=4, commit=4, width=50): 415,
        Settings(horizon=5, commit=4, width=100): 395,
        Settings(horizon=5, commit=3, width=100): 380,
        Settings(horizon=5, commit=3, width=100, population=2, branches=2): 355,
        Settings(horizon=6, commit=3, width=300, population=4, branches=2): 340,
        Settings(horizon=6, commit=2, width=300, population=8, branches=2): 332,
        Settings(horizon=6, commit=2, width=500, population=16, branches=2): 325,
    },
    for_populations=Settings(horizon=5, commit=3, width=150),
    cost=_ON_A_TREE,
)
_CNOT_STRIP = _Presets(
    depths={
        Settings(horizon=2, commit=2, width=16): 330,
        Settings(horizon=3, commit=2, width=50): 280,
        Settings(horizon=4, commit=3, width=120): 262,
        Settings(horizon=4, commit=3, width=300): 252,
        Settings(horizon=4, commit=3, width=600): 246,
        Settings(horizon=4, commit=3, width=400, population=2, branches=2): 240,
        Settings(horizon=4, commit=2, width=600, population=4, branches=2): 230,
        Settings(horizon=4, commit=2, width=1000, population=12, branches=2): 220,
    },
    for_populations=Settings(horizon=4, commit=2, width=250),
    share=140,
)
_CLIFFORD_TREE = _Presets(
    depths={
        Settings(horizon=3, commit=3, width=30): 345,
        Settings(horizon=3, commit=3, width=80): 320,
        Settings(horizon=3, commit=2, width=100): 305,
        Settings(horizon=3, commit=2, width=100, population=2, branches=2): 290,
        Settings(horizon=4, commit=2, width=300, population=6, branches=2): 270,
        Settings(horizon=4, commit=2, width=500, population=16, branches=2): 262,
    },
    for_populations=Settings(horizon=4, commit=2, width=200),
    share=75,
    cost=_ON_A_TREE,
)
_CLIFFORD_STRIP = _Presets(
    depths={
        Settings(horizon=2, commit=2, width=30): 255,
        Settings(horizon=3, commit=3, width=150): 240,
        Settings(horizon=3, commit=2, width=200): 228,
        Settings(horizon=3, commit=2, width=150, population=2, branches=2): 223,
        Settings(horizon=2, commit=1, width=200, population=4, branches=2): 214,
        Settings(horizon=2, commit=1, width=250, population=8, branches=2): 209,
        Settings(horizon=2, commit=1, width=300, population=32, branches=2): 205,
    },
    for_populations=Settings(horizon=3, commit=2, width=200),
    share=120,
)


def budget(n: int, effort: Effort) -> int:
    """The work allowed. It grows as n^2 up to the size of today's devices, and slowly past that."""
    growth = min(max(n * n // 64, n), 300 + 2 * n // 3)
    return min(LABEL_SEARCH_WORK[effort] * growth // 64, _MOST_WORK)


def schedule_for(operator: Echelon, edges: tuple[Pair, ...], allowed: int) -> Schedule:
    """The strongest schedule within the work `allowed`, or the weakest if none fits.

    The last layers are the least full and gain most from a population, so they get their own share.
    """
    n, waiting = operator.num_wires, backlog(operator)
    if not waiting.any():
        least = Settings(horizon=2, commit=2, width=1)
        return Schedule(least, least)
    presets = _presets_for(operator, edges)
    allowed = allowed * presets.share // 100
    # The most urgent entry of a dense operator's backlog is about 2n.
    extent = int((urgency(waiting, 4) * (waiting > 0)).max()) // 2 + 1
    layers = extent * max(presets.depths.values()) * _USUAL_PERCENT // 100**2

    def with_population(layers: int, allowed: int) -> Settings | None:
        sizes = (
            presets.for_populations._replace(population=p, branches=b) for p, b in _POPULATIONS
        )
        fitting = (each for each in sizes if work_of(each, operator, edges, layers) <= allowed)
        return next(fitting, None) if n <= _LONGEST_STRETCH else None

    if layers <= _SHORT_SEARCH and (settings := with_population(layers, allowed)):
        return Schedule(settings, settings, 0, presets.cost)
    # All that fit tie on the first entry.
    share = allowed * _BULK_SEVENTHS // 7
    options = [
        (max(work, share), depth, work, settings)
        for depth, settings in _options(presets, n)
        for work in [work_of(settings, operator, edges, extent * depth // 100)]
    ]
    _, _, work, bulk = min(options)
    last = min(_ENDING_LAYERS, layers)
    ending = with_population(last, min(allowed - work, allowed // 3))
    if ending is None or ending.population < bulk.population:
        ending = bulk._replace(repeats=1)
    # Towards the end, the work left falls about as the cube of the layers left.
    return Schedule(bulk, ending, remaining_work(waiting) * last**3 // layers**3, presets.cost)


def _presets_for(operator: Echelon, edges: tuple[Pair, ...]) -> _Presets:
    n = operator.num_wires
    has_blocks = 16 * int(cuts_of(edges, n).is_inner.sum()) > n
    if 8 * (len(edges) - n + 1) > n and not has_blocks:
        return _CLIFFORD_STRIP if operator.per_wire == 2 else _CNOT_STRIP
    if operator.per_wire == 2:
        return _CLIFFORD_TREE
    return _CNOT_TREE if has_blocks else _CNOT_PATH


def _options(presets: _Presets, n: int) -> Iterator[tuple[int, Settings]]:
    """Each preset in segments of several lengths, and the layers that it takes for 100 wires."""
    shortest = max(32, 2 * (n // (2 * MOST_STRETCHES - 4) + 1))
    for whole, depth in presets.depths.items():
        if n <= _LONGEST_STRETCH:
            yield depth, whole
        # A population fills its sweeps without them.
        for segment in (shortest << k for k in range(4) if whole.population == 1):
            split = whole._replace(segment=segment, repeats=max(n // (33 * whole.commit), 1))
            if 2 * segment <= n and split.width * split.stretches(n) <= MOST_PLANS:
                yield depth + 3 * depth // segment, split


def work_of(settings: Settings, operator: Echelon, edges: tuple[Pair, ...], layers: int) -> int:
    """The work of this many layers, in units of about a microsecond."""
    n, count = operator.num_wires, settings.population * settings.branches
    spans, planned = [b - a for a, b in edges], settings.horizon * settings.repeats
    calls = _CALL_WORK * len(spans) + _CALL_WORK_PER_SPAN * sum(spans)
    if settings.segment:
        # Side by side, segments have every span at every place.
        calls = settings.segment * sum(_CALL_WORK + _CALL_WORK_PER_SPAN * s for s in set(spans))
    plans = (_PLAN_WORK * len(spans) + _PLAN_WORK_PER_SPAN * sum(spans)) * settings.width // 1000
    pricing = _PRICING_WORK + n * n // _PRICES_PER_UNIT
    sweeps = -(-count // settings.batch_size(n))
    work = sweeps * planned * calls + count * (planned * (plans + 2 * n) + pricing)
    rounds = -(-layers // (settings.commit * settings.repeats))
    return rounds * work * (2 + operator.per_wire) // 3
