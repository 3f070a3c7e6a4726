"""Choosing the SWAPs of a batch of routings, and the routings that are worth going on with.

In a step, each routing runs the gates that are ready and on neighbours, and makes the SWAPs that
bring the others nearest, each weighed by how little slack it has. For depth, a step is one layer.
A SWAP whose wires are still busy then counts for less, but can keep a lesser one off them.
"""

from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.random import RandomState

from refsynth.device.distances import Ints
from refsynth.gf2.arrays import Flags
from refsynth.rewrite.routing.batch import BLANK, GATE, Lookahead, RoutingBatch
from refsynth.rewrite.routing.plan import SWAP, USUAL_PRICE

ONE = 256
"""Shares and factors are whole numbers of this unit."""
_LEVELS = 8
_STEPS_BETWEEN_SELECTIONS = 4
_CERTAINTY = np.array([ONE, 150, 90, 50, 0])
"""By level: how much of a gate's present distance will still be there at its turn. Not fitted."""

Value = TypeVar("Value", int, Ints)


class CostWeights(NamedTuple, Generic[Value]):
    """How a routing values its SWAPs: one number of each kind, or one for each routing."""

    decay: Value
    """The weight of a gate falls by this for each run before it on the qubit that would move."""
    partner_decay: Value
    """And by this for each on the other qubit."""
    run_time: Value
    """In 16ths of a layer, the time that each of those runs is expected to take."""
    swap_time: Value
    """Likewise for each SWAP between the two qubits."""
    halving_slack: Value
    """The slack, in quarters of a layer, at which urgency has halved."""
    base_urgency: Value
    """The urgency that every gate has, whatever its slack."""
    gate_noise: Value
    """How much the weights of the gates differ by chance."""
    swap_noise: Value
    """How much the values of the SWAPs do."""
    merge_factor: Value
    """For a SWAP that merges with a gate."""
    zero_factor: Value
    """For a SWAP with a zero."""
    delay_penalty: Value
    """A SWAP's value is divided by 1 + this times the layers until its wires are free."""
    threshold: Value
    """The share of the best SWAP's value that others need in the same step."""
    destination: Value
    """The weight of a qubit's way to the wire on which it must end."""


class Settings(NamedTuple):
    """The weights, and how a batch judges which of its routings are worth going on with."""

    weights: CostWeights[int]
    layered: bool
    """Whether a step is one layer, so that no SWAP is chosen before its wires are free."""
    layer_cost: int
    """Of a layer on the three longest paths, where a SWAP to come costs 2 `ONE` / wires."""
    gate_cost: int
    """Of a gate spent, in the same unit."""


SETTINGS = {
    "depth": Settings(
        CostWeights(
            decay=100,
            partner_decay=170,
            run_time=56,
            swap_time=48,
            halving_slack=59,
            base_urgency=68,
            gate_noise=550,
            swap_noise=280,
            merge_factor=2200,
            zero_factor=340,
            delay_penalty=700,
            threshold=2,
            destination=20,
        ),
        layered=True,
        layer_cost=36,
        gate_cost=10,
    ),
    "balance": Settings(
        CostWeights(
            decay=120,
            partner_decay=140,
            run_time=56,
            swap_time=40,
            halving_slack=90,
            base_urgency=200,
            gate_noise=250,
            swap_noise=120,
            merge_factor=1200,
            zero_factor=380,
            delay_penalty=60,
            threshold=60,
            destination=20,
        ),
        layered=True,
        layer_cost=16,
        gate_cost=250,
    ),
    "size": Settings(
        CostWeights(
            decay=119,
            partner_decay=112,
            run_time=60,
            swap_time=34,
            halving_slack=130,
            base_urgency=410,
            gate_noise=400,
            swap_noise=55,
            merge_factor=870,
            zero_factor=380,
            delay_penalty=0,
            threshold=230,
            destination=45,
        ),
        layered=False,
        layer_cost=0,
        gate_cost=1000,
    ),
}
"""Rounded from fits on random circuits, such as benchmarks/fit_routing.py makes. The optimum is
flat in all but `destination` and `delay_penalty`."""


def _varied(weights: CostWeights[int], count: int, random: RandomState) -> CostWeights[Ints]:
    """The weights of `count` routings, each number within a third of the given one."""
    spread = random.randint(2 * ONE // 3, 4 * ONE // 3, size=(len(weights), count))
    varied = CostWeights(*(np.array(weights)[:, None] * spread // ONE))
    for shares in (varied.decay, varied.partner_decay, varied.threshold):
        np.minimum(shares, ONE, out=shares)
    return varied


class SwapSearch:
    """`usual_cost` is the CNOTs that a gate is expected to cost, in units of `ONE`. With 0, every
    routing goes on to its own end."""

    def __init__(
        self,
        batch: RoutingBatch,
        settings: Settings,
        free_start: bool,
        usual_cost: int,
        random: RandomState,
    ) -> None:
        self.batch, self.settings, self.random = batch, settings, random
        self.free_start, self.usual_cost = free_start, usual_cost
        self.weights = weights = _varied(settings.weights, batch.count, random)
        tables, one = batch.tables, np.full(batch.count, ONE)
        self.noise = random.randint(ONE, size=1 << (tables.ends.size * batch.count).bit_length())
        self.noise_offsets: Ints = random.randint(len(self.noise), size=(batch.count,))
        decays = np.full((_LEVELS, 2, batch.count), ONE)
        for level in range(1, _LEVELS):
            decays[level] = decays[level - 1] * np.array(weights[:2]) // ONE
        by_kind = np.array([0 * one, one, weights.destination])
        self.by_entry = by_kind[:, None, None] * decays[:, None, 0] * decays[:, 1]
        """[kind, level, partner's level, routing]"""
        self.by_cost = np.array([8 * one, weights.merge_factor, weights.zero_factor, one])
        self.edge_prices = batch.prices[tuple(tables.ends)][:, None]
        self.stall_limit = 8 + 3 * int(tables.gaps.max())
        gaps = tables.gaps[tuple(batch.starts[batch.queues.pairs.T])]
        self.usual_gap = ONE * int(gaps.sum()) // max(gaps.size, 1)

    def run(self) -> None:
        """Run all gates, and take the qubits as near their destinations as single SWAPs can."""
        batch, weights = self.batch, self.weights
        while True:
            view = batch.lookahead()
            wait = (view.level + view.partner_level) * weights.run_time
            wait += view.gap * weights.swap_time
            finish = view.start + batch.queues.tail.take(view.entry) + (wait >> 4)
            if self.usual_cost and (len(batch.history) + 1) % _STEPS_BETWEEN_SELECTIONS == 0:
                parents = self._select(view, finish)
                view = Lookahead(*(each.take(parents, axis=2) for each in view))
                finish = finish.take(parents, axis=2)
            gates, busy = batch.ready_gates(view)
            swaps, stuck = self._swaps(view, self._entry_weights(view, finish), busy)
            batch.stalled[stuck] += self.stall_limit
            batch.advance(gates, swaps)
            if stuck.all() and batch.done.min() == len(batch.queues.pairs) and not gates.size:
                return

    def _entry_weights(self, view: Lookahead, finish: Ints) -> Ints:
        """`finish` is when the circuit would end, if only this entry and its sequel mattered."""
        batch, halving = self.batch, self.weights.halving_slack
        kind, gate = batch.queues.kind.take(view.entry), batch.queues.gate.take(view.entry)
        slack = finish.max(axis=0).max(axis=0) - finish
        urgency = (ONE * halving / (halving + 4 * slack)).astype(np.int64)
        urgency += self.weights.base_urgency
        noise = self.noise.take(gate + self.noise_offsets & len(self.noise) - 1)
        own, other = (np.minimum(level, _LEVELS - 1) for level in (view.level, view.partner_level))
        row = (kind * _LEVELS + own) * _LEVELS + other
        found: Ints = batch.at(self.by_entry, row) * (ONE * ONE + noise * self.weights.gate_noise)
        found >>= 24
        found *= urgency * urgency
        found >>= 18
        plain = (batch.stalled >= self.stall_limit) | (batch.done == len(batch.queues.pairs))
        if plain.any():
            # Fixed weights cannot go round in circles: the oldest gate alone, or the destinations.
            oldest = (gate == gate.min(axis=(0, 1))) & (kind != BLANK)
            return np.where(plain, ONE * oldest, found)
        return found

    def _swaps(self, view: Lookahead, entry_weights: Ints, busy: Flags) -> tuple[Ints, Flags]:
        """The SWAPs to make, and the routings in which none would gain anything."""
        batch, weights, tables = self.batch, self.weights, self.batch.tables
        ends, edges = tables.ends, tables.ends.shape[1]
        goals = view.goal.take(ends, axis=1)
        goals += 2 * batch.wires * np.arange(ends.size).reshape(2, -1, 1)
        gain = np.einsum("sier,sier->er", tables.gains.take(goals), entry_weights.take(ends, 1))
        cost, useful = batch.swap_costs(self.free_start), gain > 0
        offset = self.random.randint(len(self.noise) - gain.size)
        noise = self.noise[offset : offset + gain.size].reshape(gain.shape) * weights.swap_noise
        value = gain * batch.at(self.by_cost, cost) * (ONE + noise // ONE) >> 4
        value = value * USUAL_PRICE // self.edge_prices
        chosen = useful & ~np.logical_or(*busy.take(ends, axis=0))
        if self.settings.layered:
            delay = np.maximum(np.maximum(*batch.time.take(ends, axis=0)) - len(batch.history), 0)
            value //= ONE + delay * weights.delay_penalty
            chosen &= delay == 0
        value = ((value + 1) * edges + np.arange(edges)[:, None]) * useful
        best = value.take(tables.edges_at, axis=0).max(axis=0)
        chosen &= value == np.maximum(*best.take(ends, axis=0))
        chosen &= value >= best.max(axis=0) // ONE * weights.threshold
        places = np.flatnonzero(chosen)
        edge, routing = np.divmod(places, batch.count)
        swaps = np.array([routing, *ends.take(edge, axis=1), 0 * edge + SWAP, cost.take(places)])
        agreeing = self._agreeing(view, entry_weights, best, swaps[1:3], routing)
        return swaps.compress(agreeing, axis=1), ~useful.any(axis=0)

    def _agreeing(
        self, view: Lookahead, entry_weights: Ints, value: Ints, ends: Ints, routing: Ints
    ) -> Flags:
        """Qubits that head for each other can pass each other by. The lesser SWAP then waits."""
        wires, count, gaps = self.batch.wires, self.batch.count, self.batch.tables.gaps
        cells, moved = ends * count + routing, np.repeat(np.arange(2 * wires), count)
        moved[cells] = ends[::-1]
        goal = view.goal.reshape(-1, wires * count).take(cells, axis=1)
        goal_cells, here = goal * count + routing, 2 * wires * ends
        new_goal, there = moved.take(goal_cells), here[::-1]
        loss = gaps.take(there + new_goal) - gaps.take(there + goal)
        loss -= gaps.take(here + new_goal) - gaps.take(here + goal)
        loss *= value.take(goal_cells, mode="wrap") > value.take(cells)
        loss *= entry_weights.reshape(-1, wires * count).take(cells, axis=1)
        agreeing: Flags = loss.sum(axis=(0, 1)) <= 0
        return agreeing

    def _select(self, view: Lookahead, finish: Ints) -> Ints:
        """Put copies of the most promising third in place of the least promising."""
        batch, settings, kind = self.batch, self.settings, self.batch.queues.kind.take(view.entry)
        certainty = _CERTAINTY.take(view.level + view.partner_level, mode="clip") * (kind != BLANK)
        excess = ONE * view.gap - self.usual_gap * (kind == GATE)
        if settings.layered:
            gate_worth = 4 * (self.usual_gap + ONE)
        else:
            gate_worth = settings.gate_cost * self.usual_cost // ONE
        estimate = 2 * (excess * certainty).sum(axis=(0, 1)) // ONE - gate_worth * batch.done
        paths = np.maximum((finish * (kind != BLANK)).max(axis=0), batch.time[: batch.wires])
        estimate += settings.layer_cost * batch.wires * np.sort(paths, 0)[-3:].sum(axis=0) // 3
        estimate += settings.gate_cost * batch.size // USUAL_PRICE
        order = np.argsort(estimate, kind="stable")
        parents, third = batch.column.copy(), (batch.count + 1) // 3
        parents[order[batch.count - third :]] = order[:third]
        fresh = self.random.randint(len(self.noise), size=batch.count)
        self.noise_offsets = np.where(parents == batch.column, self.noise_offsets, fresh)
        batch.keep(parents)
        return parents
