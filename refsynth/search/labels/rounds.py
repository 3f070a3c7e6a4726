"""One round of the label search: plan a few layers for each of some states, and keep the first."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from random import Random
from typing import NamedTuple

import numpy as np

from refsynth.engine.race import checkpoint
from refsynth.model import Pair
from refsynth.search.labels.echelon import Echelon, Integers, Moves, moves_of
from refsynth.search.labels.prices import (
    CostWeights,
    backlog,
    cut_weights,
    cuts_of,
    idle_values_of,
    in_passage,
    open_cuts,
    prices_of,
    remaining_work,
)
from refsynth.search.labels.settings import Settings
from refsynth.search.labels.sweep import Stretch, Sweep, longest_horizon

_FIRST_LAYER_WEIGHT, _FADE, _FADE_OF_LONG_PLANS, _LONG_PLAN = 32, 9, 5, 8
"""Earlier gains count for a little more, or a plan would put them off for ever. The weight of a
layer falls by the fade over the horizon. Chosen by trial."""


class State(NamedTuple):
    """What is left to reduce, and the gates so far, in runs that begin next to the target.

    If `turned`, the operator is the inverse, so that the `near` gates start the circuit.
    """

    operator: Echelon
    near: tuple[Moves, ...] = ()
    far: tuple[Moves, ...] = ()
    turned: bool = False

    def turn(self) -> State:
        """The same state, seen from the other end of the circuit."""
        return State(self.operator.inverse(), self.far, self.near, not self.turned)

    def then(self, moves: Moves, operator: Echelon) -> State:
        """The state after more gates, which leave `operator`."""
        return self._replace(operator=operator, near=(*self.near, moves))

    def gates(self) -> tuple[Moves, Moves]:
        """The gates on the outputs of the target, and those on its inputs."""
        outputs, inputs = (self.far, self.near) if self.turned else (self.near, self.far)
        return np.concatenate([moves_of(), *outputs]), np.concatenate([moves_of(), *inputs])


class Branch(NamedTuple):
    """One plan to make. The weight of each cut is lowered by a random share of up to `noise`."""

    operator: Echelon
    cost: CostWeights
    noise: float
    seed: int


class Batch(NamedTuple):
    """Branches that are swept together."""

    branches: Sequence[Branch]
    edges: tuple[Pair, ...]
    settings: Settings


class Child(NamedTuple):
    """The work left at the horizon, the gates kept, and the operator after them."""

    work: int
    moves: Moves
    operator: Echelon


def batches_of(
    branches: Sequence[Branch], edges: tuple[Pair, ...], settings: Settings
) -> list[Batch]:
    """The branches, in as few sweeps as is useful."""
    size = settings.batch_size(branches[0].operator.num_wires)
    return [Batch(branches[k : k + size], edges, settings) for k in range(0, len(branches), size)]


def advance(batch: Batch) -> list[Child]:
    """The child of each branch. A plan that ends the search is kept whole."""
    branches, edges, settings = batch
    generators = [Random(branch.seed) for branch in branches]
    kept, operators, tables, useful = [], [], [], []
    for branch, generator in zip(branches, generators, strict=True):
        checkpoint()
        kept.append([_random_inner_gates(branch, generator, edges)])
        operators.append(branch.operator.after(kept[-1][0]))
        table, own = _priced(branch._replace(operator=operators[-1]), generator, edges)
        tables.append(table)
        useful.append(own)
    prices, n = np.array(tables), operators[0].num_wires
    for _ in range(settings.repeats):
        stretches = [
            stretch
            for k, own in enumerate(useful)
            for stretch in _stretches(k, own, n, settings.segment, generators[k])
        ]
        horizon = longest_horizon(operators[0], stretches, settings.horizon)
        fade = _FADE if horizon < _LONG_PLAN else _FADE_OF_LONG_PLANS
        weights = [_FIRST_LAYER_WEIGHT - fade * t // horizon for t in range(horizon)]
        idle = [idle_values_of(operators[k], prices[k], b.cost) for k, b in enumerate(branches)]
        sweep = Sweep(operators, stretches, prices, np.array(idle), weights, settings.width)
        plans = sweep.best_plans()
        for k, layers in enumerate(plans):
            kept[k].append(np.concatenate(layers[: settings.commit]))
            operators[k] = operators[k].after(kept[k][-1])
    return [
        _child(operator, runs, layers[settings.commit :])
        for operator, runs, layers in zip(operators, kept, plans, strict=True)
    ]


def _child(operator: Echelon, kept: list[Moves], later: list[Moves]) -> Child:
    ahead = operator.after(np.concatenate(later)) if later else operator
    if work := remaining_work(backlog(ahead)):
        return Child(work, np.concatenate(kept), operator)
    return Child(0, np.concatenate(kept + later), ahead)


def _random_inner_gates(branch: Branch, generator: Random, edges: tuple[Pair, ...]) -> Moves:
    """At the most noise: random gates inside the blocks that a backlog is still waiting on."""
    if branch.noise < 1:
        return moves_of()
    cuts = cuts_of(edges, branch.operator.num_wires)
    waits = in_passage(cuts, open_cuts(backlog(branch.operator)))
    inner = [(a, b) for a, b in edges if waits[a:b].all()]
    kinds = 9 if branch.operator.per_wire == 2 else 2
    return moves_of((*e, generator.randrange(kinds)) for e in inner * 2 if generator.randrange(3))


def _priced(
    branch: Branch, generator: Random, edges: tuple[Pair, ...]
) -> tuple[Integers, tuple[Pair, ...]]:
    """The prices of a branch, and the edges near which there is something left to do."""
    n, waiting = branch.operator.num_wires, backlog(branch.operator)
    is_open = open_cuts(waiting)
    cuts = cuts_of(edges, n)
    weights = cut_weights(cuts, is_open, branch.cost)
    if branch.noise:
        kept = np.array([1 - branch.noise * generator.random() for _ in weights], np.float32)
        weights *= kept * kept
    before = [0, *np.cumsum(is_open).tolist()]
    useful = tuple((a, b) for a, b in edges if before[max(a - 2, 0)] < before[min(b + 2, n - 1)])
    return prices_of(waiting, weights, branch.cost), useful


def _stretches(
    operator: int, edges: tuple[Pair, ...], n: int, segment: int, generator: Random
) -> list[Stretch]:
    """The wires in stretches of length `segment`, whose borders move from sweep to sweep."""
    if not 0 < segment < n:
        return [Stretch(operator, 0, edges)]
    parts = _segments(edges, n, segment, 2 * generator.randrange(segment // 2))
    return [Stretch(operator, start, own) for start, own in parts or [(0, edges)]]


@lru_cache(maxsize=32)
def _segments(
    edges: tuple[Pair, ...], n: int, segment: int, shift: int
) -> list[tuple[int, tuple[Pair, ...]]]:
    among: dict[int, list[Pair]] = {}
    for a, b in edges:
        if (place := (a + shift) // segment) == (b + shift) // segment:
            start = min(max(place * segment - shift, 0), n - segment)
            among.setdefault(start, []).append((a - start, b - start))
    return [(start, tuple(own)) for start, own in among.items()]
