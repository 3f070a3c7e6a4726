"""The all-to-all searches for a code, and how the work is shared among them.

Quick searches come first. Then each choice of settings has a narrow beam, and the best a wide one.
The rest of the work goes to redoing the end of the best reduction from a random point.
"""

from itertools import cycle

import numpy as np

from refsynth.engine.effort import CODE_WORK, CODE_WORK_PER_PAIR, GREEDY_WORK, PEELINGS
from refsynth.engine.race import Rank, once
from refsynth.engine.scheduling import first_fit
from refsynth.gf2.arrays import generator_for
from refsynth.model import Effort, Topology
from refsynth.model.code import Code
from refsynth.model.goal import Goal
from refsynth.search.codes.beam import BeamSettings
from refsynth.search.codes.descent import (
    STEP_WORK,
    BeamRun,
    descend,
    least_beam_work,
    reduce_greedily,
)
from refsynth.search.codes.fan_outs import collapse_twins, light_checks, peel, peel_along_edges
from refsynth.search.codes.race import ReductionRace
from refsynth.search.codes.remainder import Reduction

# No script fitted the numbers in this file. benchmarks/codes.py measures their effect.
_FOR_SIZE = (
    BeamSettings(twice_exponent=1, lookahead=2, gates_per_layer=1),
    BeamSettings(twice_exponent=1, lookahead=0, gates_per_layer=1),
    BeamSettings(twice_exponent=2, lookahead=3, gates_per_layer=1),
    BeamSettings(twice_exponent=1, lookahead=4),
)
_FOR_DEPTH = (
    BeamSettings(twice_exponent=3, lookahead=4),
    BeamSettings(twice_exponent=2, lookahead=3),
    BeamSettings(twice_exponent=4, lookahead=3),
    BeamSettings(twice_exponent=3, lookahead=0),
)
_MORE_WORK_ON_A_DEVICE = 6
_ALL_NARROW_SHARE, _WIDE_SHARE, _DEEP_PREFIX_SHARE, _PREFIX_SHARE = 5, 6, 30, 60
"""The work is divided by these: for all narrow beams together, for each wide one, for each that
ends a circuit that is too deep, and for each that goes on from a random point."""
_PEELING_WORK = 80
"""For each pair of vertices, in the cells of a `Batch`."""


def work_for(vertices: int, effort: Effort, *, on_device: bool) -> int:
    """What an effort buys for a graph of this size. On a device, small ones are hard too."""
    each, most = CODE_WORK_PER_PAIR[effort], CODE_WORK[effort]
    pairs = vertices * min(vertices, vertices**2 // 8 + 1)
    return min(each * pairs * (_MORE_WORK_ON_A_DEVICE if on_device else 1), most)


def search_all_to_all(race: ReductionRace, effort: Effort, work: int) -> None:
    """Offer reductions to `race` until `work` is spent."""
    random = generator_for(race.seed)
    _offer_quick(race, effort, random)
    least = least_beam_work(len(race.best.gates), race.start.n + race.start.k)
    if 0 < least <= work:
        _offer_beams(race, _beam_settings(race)[: max(work // (2 * least), 1)], work, random)


def all_to_all_race(
    served: ReductionRace, code: Code, goal: Goal, effort: Effort, work: int
) -> ReductionRace:
    """A finished all-to-all race, for a search in the race `served` to build on.

    The races for one code at other efforts, or with other freedoms, share it.
    """
    seed, observer = served.seed, served.observer

    def run() -> ReductionRace:
        with ReductionRace(code, code.num_qubits, goal, seed, observer=observer) as race:
            search_all_to_all(race, effort, work)
        return race

    return once((all_to_all_race, code, goal, seed, effort, work), run)


def _offer_quick(race: ReductionRace, effort: Effort, random: np.random.RandomState) -> None:
    start, full = race.start, Topology.full(race.start.n)
    size = start.n + start.k
    steps = GREEDY_WORK[effort] // (size**2 * (2 + size // 256) + STEP_WORK)
    twice_exponent = 1 if race.goal == ("size", None) else 3

    def greedily(prefix: Reduction, method: str) -> None:
        race.offer_reduction(
            prefix + reduce_greedily(start.after(prefix), twice_exponent, steps, random), method
        )

    if twins := collapse_twins(start, full, 1):
        greedily(twins, "tree")
    if steps > 3 or not race.leaders:
        greedily([], "greedy")
    tries = min(PEELINGS[effort], 1 + GREEDY_WORK[effort] // (_PEELING_WORK * size**2 + 1))
    pools = [light_checks(race.code, forms, race.random) for forms in (0, 4 * tries)]
    peelings = [peel(pool, start.n, race.random) for pool in pools * tries if pool]
    peelings += [peel_along_edges(pools[0], full, race.random) for _ in range(2 * tries)]

    def promise(gates: Reduction) -> tuple[int, ...]:
        return len(start.after(gates).entangled()), len(gates), len(first_fit(gates, start.n))

    # The furthest of each kind, such as those of Xs and those of Zs, and a few others.
    peelings = sorted(filter(None, peelings), key=promise)
    kinds = {gates[0].p: gates for gates in reversed(peelings)}
    for prefix in [*kinds.values(), *peelings[1 : tries // 2]]:
        greedily(prefix, "peeling")


def _offer_beams(
    race: ReductionRace, choices: list[BeamSettings], work: int, random: np.random.RandomState
) -> None:
    def run(settings: BeamSettings, share: int, prefix: Reduction) -> Rank:
        left = len(race.start.after(prefix).entangled())
        to_go = max(len(race.best.gates) - len(prefix), left)
        found, spent = descend(race.start, BeamRun(settings, work // share, to_go, prefix), random)
        race.spent += spent
        return min(race.offer_reduction(gates, "beam") for gates in found)

    metric, limit = race.goal
    if metric == "size" and limit is not None and race.smallest:
        # A circuit that is too deep may begin well, and full layers may then end it in time.
        layers = first_fit(race.smallest, race.start.n)
        for kept in range(limit - 3, limit // 3, -2)[: 3 * (len(layers) > limit)]:
            run(
                _FOR_DEPTH[1],
                _DEEP_PREFIX_SHARE,
                [gate for layer in layers[:kept] for gate in layer],
            )
    ranks: dict[BeamSettings, Rank] = dict.fromkeys(choices, (race.best.rank[0] + 2, 0, 0))
    for turn, settings in enumerate(choices):
        ranks[settings] = run(settings, _ALL_NARROW_SHARE * len(choices), [])
        if not (is_hopeful := min(ranks.values())[:2] <= _nearly(race.best.rank)) and turn:
            break
    choices.sort(key=ranks.__getitem__)
    for settings in choices[: 2 * is_hopeful]:
        if race.has_work(work) and race.spent < work // 2:
            run(settings, _WIDE_SHARE, [])
    for settings in cycle([choices[0], *choices]):
        if not race.has_work(work):
            return
        gates = race.best.gates
        if limit is not None and race.smallest not in (None, gates) and race.random.randrange(2):
            gates, settings = race.smallest or gates, _FOR_SIZE[-1]
        run(settings, _PREFIX_SHARE, race.random_prefix(gates))


def _beam_settings(race: ReductionRace) -> list[BeamSettings]:
    """Within a limit on depth, layers that are only as full as they must be."""
    metric, limit = race.goal
    if metric == "depth" or limit is None:
        return list(_FOR_DEPTH if metric == "depth" else _FOR_SIZE)
    pace = len(race.best.gates) // max(limit, 1) + 1
    paced = [_FOR_SIZE[0]._replace(gates_per_layer=each) for each in (pace // 2 + 1, pace)]
    paced.append(_FOR_SIZE[2]._replace(gates_per_layer=pace * 3 // 2))
    full_layers = [_FOR_DEPTH[1], _FOR_DEPTH[0], _FOR_DEPTH[2]]
    if race.best.rank[0]:
        return [*full_layers, _FOR_SIZE[-1], paced[-1]]
    return [full_layers[0], paced[0], _FOR_SIZE[-1], _FOR_SIZE[0], *paced[1:]]


def _nearly(rank: Rank) -> tuple[int, int]:
    """The worst rank from which a wider beam might still win."""
    return rank[0] + (rank[0] > 0), rank[1] + 1 + rank[1] // 12
