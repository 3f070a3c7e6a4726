"""How the label search spends a budget. Work is counted by a fixed model, never by a clock."""

from collections.abc import Iterator
from typing import NamedTuple

from refsynth.model import Effort, Pair
from refsynth.search.effort import LABEL_SEARCH_WORK
from refsynth.search.labels.echelon import Echelon
from refsynth.search.labels.prices import Taste, backlog, cuts_of, remaining_work, urgency
from refsynth.search.labels.sweep import MOST_PLANS, MOST_STRETCHES

_BATCH_PLANS = 4000
"""Branches share a sweep up to this many plans. Past that, sharing saves no time."""
_LONGEST_STRETCH = 512
_MOST_WORK = 300_000_000
_CROWDS = [(64, 4), (32, 4), *((p, 2) for p in (32, 24, 16, 12, 8, 6, 4, 3, 2))]
"""Populations and their branches."""
_ENDING = 28
_SHORT_SEARCH = 110
"""Up to this many layers, a population gains more than a wide beam does."""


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
    taste: Taste = Taste()

    def with_population(self, size: int) -> "Schedule":
        """The schedule that keeps this many states from round to round."""
        bulk, ending = (s._replace(population=size, branches=min(size, 4)) for s in self[:2])
        return self._replace(bulk=bulk, ending=ending)


class _Ladder(NamedTuple):
    """For one kind of operator and graph: settings from the weakest up, and one for populations."""

    rungs: dict[tuple[int, ...], int]
    """The first fields of `Settings`, and the layers that they take for 100 dense wires."""
    modest: Settings
    share: int = 100
    """Per cent of the work of the effort. With it, each takes about as long as its rivals."""
    taste: Taste = Taste()


_ON_A_TREE = Taste(floor=0.07, steep=0.3, narrow=0.1)
_CNOT_PATH = _Ladder(
    {
        (2, 2, 8): 410,
        (3, 3, 20): 380,
        (4, 4, 40): 365,
        (5, 4, 100): 350,
        (6, 4, 200): 338,
        (6, 3, 400): 330,
        (7, 3, 1000): 322,
        (8, 3, 3000): 315,
        (6, 2, 400, 8, 2): 310,
        (7, 2, 1000, 8, 2): 305,
    },
    Settings(6, 3, 250),
)
_CNOT_TREE = _Ladder(
    {
        (3, 3, 20): 450,
        (4, 4, 50): 415,
        (5, 4, 100): 395,
        (5, 3, 100): 380,
        (5, 3, 100, 2, 2): 355,
        (6, 3, 300, 4, 2): 340,
        (6, 2, 300, 8, 2): 332,
        (6, 2, 500, 16, 2): 325,
    },
    Settings(5, 3, 150),
    taste=_ON_A_TREE,
)
_CNOT_STRIP = _Ladder(
    {
        (2, 2, 16): 330,
        (3, 2, 50): 280,
        (4, 3, 120): 262,
        (4, 3, 300): 252,
        (4, 3, 600): 246,
        (4, 3, 400, 2, 2): 240,
        (4, 2, 600, 4, 2): 230,
        (4, 2, 1000, 12, 2): 220,
    },
    Settings(4, 2, 250),
    share=140,
)
_CLIFFORD_TREE = _Ladder(
    {
        (3, 3, 30): 345,
        (3, 3, 80): 320,
        (3, 2, 100): 305,
        (3, 2, 100, 2, 2): 290,
        (4, 2, 300, 6, 2): 270,
        (4, 2, 500, 16, 2): 262,
    },
    Settings(4, 2, 200),
    share=75,
    taste=_ON_A_TREE,
)
_CLIFFORD_STRIP = _Ladder(
    {
        (2, 2, 30): 255,
        (3, 3, 150): 240,
        (3, 2, 200): 228,
        (3, 2, 150, 2, 2): 223,
        (2, 1, 200, 4, 2): 214,
        (2, 1, 250, 8, 2): 209,
        (2, 1, 300, 32, 2): 205,
    },
    Settings(3, 2, 200),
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
        return Schedule(Settings(2, 2, 1), Settings(2, 2, 1))
    ladder = _ladder_for(operator, edges)
    allowed = allowed * ladder.share // 100
    # The most urgent entry of a dense operator's backlog is about 2n.
    extent = int((urgency(waiting, 4) * (waiting > 0)).max()) // 2 + 1
    layers = extent * max(ladder.rungs.values()) * 17 // 2000

    def crowd(layers: int, allowed: int) -> Settings | None:
        crowds = (ladder.modest._replace(population=p, branches=b) for p, b in _CROWDS)
        fitting = (each for each in crowds if work_of(each, operator, edges, layers) <= allowed)
        return next(fitting, None) if n <= _LONGEST_STRETCH else None

    if layers <= _SHORT_SEARCH and (settings := crowd(layers, allowed)):
        return Schedule(settings, settings, 0, ladder.taste)
    # All that fit tie on the first entry.
    share = allowed * 6 // 7
    options = [
        (max(work, share), depth, work, settings)
        for depth, settings in _options(ladder, n)
        for work in [work_of(settings, operator, edges, extent * depth // 100)]
    ]
    _, _, work, bulk = min(options)
    last = min(_ENDING, layers)
    ending = crowd(last, min(allowed - work, allowed // 3))
    if ending is None or ending.population < bulk.population:
        ending = bulk._replace(repeats=1)
    # Towards the end, the work left falls about as the cube of the layers left.
    return Schedule(bulk, ending, remaining_work(waiting) * last**3 // layers**3, ladder.taste)


def _ladder_for(operator: Echelon, edges: tuple[Pair, ...]) -> _Ladder:
    n = operator.num_wires
    has_blocks = 16 * int(cuts_of(edges, n).is_inner.sum()) > n
    if 8 * (len(edges) - n + 1) > n and not has_blocks:
        return _CLIFFORD_STRIP if operator.per_wire == 2 else _CNOT_STRIP
    if operator.per_wire == 2:
        return _CLIFFORD_TREE
    return _CNOT_TREE if has_blocks else _CNOT_PATH


def _options(ladder: _Ladder, n: int) -> Iterator[tuple[int, Settings]]:
    """Each rung in segments of several lengths, and the layers that it takes for 100 wires."""
    shortest = max(32, 2 * (n // (2 * MOST_STRETCHES - 4) + 1))
    for fields, depth in ladder.rungs.items():
        whole = Settings(*fields)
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
    spans, planned = sum(b - a for a, b in edges), settings.horizon * settings.repeats
    calls = 54 * len(edges) + 13 * spans
    if settings.segment:
        # Side by side, segments have every span at every place.
        calls = settings.segment * sum(54 + 13 * span for span in {b - a for a, b in edges})
    plans = (23 * len(edges) + 27 * spans) * settings.width // 1000
    sweeps = -(-count // settings.batch_size(n))
    work = sweeps * planned * calls + count * (planned * (plans + 2 * n) + n * n // 40 + 330)
    rounds = -(-layers // (settings.commit * settings.repeats))
    return rounds * work * (2 + operator.per_wire) // 3
