"""Plans for a circuit on a device: first layouts, then batches of routings until the work is spent.

The rounds go forwards and backwards in turn. Where the start is free, each begins from the layouts
in which the best plans so far end.
"""

from collections.abc import Collection, Sequence
from itertools import count
from typing import Literal, NamedTuple

import numpy as np
from numpy.random import RandomState

from refsynth.device.distances import Ints, annealed_layouts, distance_table, path_costs
from refsynth.device.lattice import embedding
from refsynth.device.placement import Region, compact_region, largest_component, snug_order
from refsynth.device.routes import token_swaps
from refsynth.engine.race import Race, Rank, checkpoint
from refsynth.gf2.arrays import generator_for
from refsynth.gf2.masks import merge_overlapping
from refsynth.gf2.matrix import inverse_permutation
from refsynth.gf2.rows import set_bits
from refsynth.model import Pair, Topology
from refsynth.model.circuit import then_the_rest
from refsynth.model.goal import Goal
from refsynth.rewrite.routing.batch import GateQueues, RoutingBatch
from refsynth.rewrite.routing.plan import USUAL_PRICE, Interactions, Plan, Prices
from refsynth.rewrite.routing.swap_search import ONE, SETTINGS, Settings, SwapSearch

# These numbers are not fitted. benchmarks/routing.py measures their effect.
_STEP_OVERHEAD = 1500
"""A step of a batch counts as this much work, and one more for each wire of each routing."""
_FULL_SIZE = 1500
"""Below this many wires times gates, a circuit gets only its share of the work."""
_FIRST_BATCH, _LEAST_BATCH, _LARGEST_BATCH = 8, 16, 256
_COMPILERS_BATCH = 48
"""It takes little longer than the least, since most of a step is the same for any batch."""
_PLANS_KEPT = 8
_ANNEALED_LAYOUTS, _MOST_SWEEPS = 8, 200
_WORK_OF_A_MOVE = 200
"""In annealing; and twice the wires."""
_EMBEDDING_STEPS = 3_000
_SHARE_IN_USE = 3
"""A circuit is laid along a path if at most 1 / so much of its qubits are in use at once."""


class Ends(NamedTuple):
    """A "fixed" input or output k is on wire k, and a "free" one wherever the router likes.

    With the end "start", output k is on the wire where input k began. A free start with a fixed
    end suits a state, whose qubits all begin alike.
    """

    start: Literal["fixed", "free"] = "fixed"
    end: Literal["fixed", "free", "start"] = "fixed"


def plans_between(
    circuit: Interactions,
    outputs: Sequence[int],
    device: Topology,
    ends: Ends,
    goal: Goal,
    work: int,
    seed: int,
    prices: Prices | None = None,
    rounds: int = 0,
) -> tuple[Region, list[Plan]]:
    """The part of the device to use, and a few plans on it, the best first.

    Output k is on qubit `outputs[k]`. There is always one round, however little the `work`. With
    `prices`, their sum stands for the size. A compiler asks for so many `rounds`, and the work then
    only pays for the first layouts. Its plans for depth are ranked by depth times size.
    """
    n, random = circuit.num_qubits, generator_for(seed)
    output_of = inverse_permutation(outputs)
    region = Region(device.induced(range(n)), range(n))
    if ends.start == "free" and (ends.end != "fixed" or len(region.topology.components()) > 1):
        region = largest_component(device, n)
    pairs = {gate.qubits for gate in circuit.gates}
    if "fixed" not in ends and not perfect_layout(pairs, n, region.topology):
        inner = compact_region(region.topology, 2 * n + 8)
        region = Region(inner.topology, [region.wires[wire] for wire in inner.wires])
    if not n or region.topology.num_qubits < 2:
        return region, [Plan(tuple(range(n)), ())]
    prices = prices and prices.induced(region.wires)
    if ends == ("free", "fixed"):
        starts = [region.wires.index(output) for output in output_of]
        planner = _Planner(circuit.backwards(), region.topology, starts, None, goal, random, prices)
        return region, [plan.backwards() for plan in planner.run(work)]
    fixed = range(n) if ends.start == "fixed" else None
    returns = None if ends.end == "free" else output_of
    planner = _Planner(circuit, region.topology, fixed, returns, goal, random, prices)
    return region, planner.run(work, rounds)


class _Planner:
    """Qubit q starts on wire `starts[q]`, and ends on the wire where qubit `returns[q]` started.

    None leaves the start, or the end, to the router. The device is connected.
    """

    def __init__(
        self,
        circuit: Interactions,
        device: Topology,
        starts: Sequence[int] | None,
        returns: Sequence[int] | None,
        goal: Goal,
        random: RandomState,
        prices: Prices | None = None,
    ) -> None:
        self.circuit, self.device, self.starts, self.returns = circuit, device, starts, returns
        self.goal, self.random, self.prices = goal, random, prices
        self.price_table = np.full((device.num_qubits,) * 2, USUAL_PRICE)
        for edge, price in prices.edges.items() if prices else ():
            self.price_table[edge] = price
        self.is_free = starts is None and returns is None
        # Of equal plans the later is ahead, so that the layouts keep changing.
        lateness = count(0, -1)
        self.race: Race[tuple[Rank, Plan]] = Race(
            lambda entry: (*entry[0], next(lateness)), keep=_PLANS_KEPT
        )
        self.least_size, self.by_product = 0, False
        self.queues: dict[bool, GateQueues] = {}

    def run(self, work: int, rounds: int = 0) -> list[Plan]:
        # Freeing one large block makes glibc keep a batch's many small ones, which saves a quarter.
        np.empty(1 << 21)
        wires, gates, free = self.device.num_qubits, len(self.circuit.gates), self.starts is None
        work = work * min(wires * (gates + wires // 8), _FULL_SIZE) // _FULL_SIZE
        layouts = self._first_layouts(work // 4) if free else self._layouts(_FIRST_BATCH, False)
        is_limited = self.goal.metric == "size" and self.goal.max_depth is not None
        names = ["size", "depth", "balance"] if is_limited else [self.goal.metric]
        if rounds and self.goal.metric == "depth":
            names, self.by_product = ["size", "balance", "depth"], True
        least = _COMPILERS_BATCH if rounds else _LEAST_BATCH
        left, backwards = work - free * work // 4, False
        with self.race:
            for turn in count():
                steps = self._round(layouts, backwards, SETTINGS[names[turn % len(names)]])
                left -= steps * (_STEP_OVERHEAD + wires * len(layouts))
                # A free start gains from many rounds, and a fixed one from large batches.
                share = min(left, work // (16 if free else 2)) // steps - _STEP_OVERHEAD
                size = min(max(share // wires, least), _LARGEST_BATCH)
                has_no_swap = len(self.race.best[1].steps) == gates
                is_spent = left < steps * (_STEP_OVERHEAD + wires * size) // 2
                if has_no_swap or (turn + 1 == rounds if rounds else is_spent):
                    break
                backwards = not backwards and (free or self.returns is not None)
                layouts = self._layouts(size, backwards)
        return [plan for _, plan in self.race.leaders]

    def _rank(self, depth: int, size: int) -> Rank:
        if self.by_product:
            return depth * size, depth
        return self.goal.rank(depth, size)

    def _first_layouts(self, work: int) -> list[Sequence[int]]:
        """Layouts that keep partners close. In half of them the early gates count for more.

        Those crowd round a qubit that meets many others in turn. It does better to walk past them,
        so such a circuit is also laid along a path.
        """
        n, wires = self.circuit.num_qubits, self.device.num_qubits
        if perfect := perfect_layout({gate.qubits for gate in self.circuit.gates}, n, self.device):
            return [perfect]
        distance = distance_table(self.device)
        # For depth, one long way is worse than two short ones.
        lengths = path_costs(self.device, self.prices.edges) if self.prices else distance
        costs = lengths * (6 + distance * (self.goal.metric == "depth"))
        sweeps = min(max(work // (2 * n * (_WORK_OF_A_MOVE + 2 * wires)), 2), _MOST_SWEEPS)
        layouts: list[Sequence[int]] = []
        for fading in (0, 1):
            checkpoint()
            weights, levels = np.zeros((wires, wires), np.int64), [0] * n
            for a, b in (gate.qubits for gate in self.circuit.gates):
                levels[a] = levels[b] = level = max(levels[a], levels[b]) + 1
                weights[a, b] = weights[b, a] = weights[a, b] + 4096 // (4 + fading * level * level)
            found = annealed_layouts(
                weights, costs, _ANNEALED_LAYOUTS, sweeps, self.random, checkpoint
            )
            layouts += found[:n].T.tolist()
        if order := _order_of_use(self.circuit):
            path = snug_order(self.device)
            layouts += [[path[place] for place in inverse_permutation(order)]] * _FIRST_BATCH
        return layouts

    def _layouts(self, size: int, backwards: bool) -> list[Sequence[int]]:
        """Where the next round starts. If that is free: where good plans do, or nearly."""
        starts, returns = self.starts, self.returns
        if starts is not None:
            return [[starts[q] for q in returns] if backwards and returns else starts] * size
        known = [plan.ends() if backwards else plan.starts for _, plan in self.race.leaders]
        layouts: list[Sequence[int]] = []
        for turn, draws in enumerate(self.random.randint(1 << 20, size=(size, 4)).tolist()):
            layout = known[min(draw % len(known) for draw in draws[:2])]
            if turn % 2:
                a = b = layout[draws[2] % len(layout)]
                for digit in (draws[3] >> 4, draws[3] >> 12)[: 1 + draws[3] % 2]:
                    b = (near := self.device.neighbours(b))[digit % len(near)]
                layout = tuple(map({a: b, b: a}.get, layout, layout))
            layouts.append(layout)
        return layouts

    def _round(self, layouts: Sequence[Sequence[int]], backwards: bool, settings: Settings) -> int:
        """Route one batch, and offer its best plans. Returns the number of its steps."""
        circuit, device, returns = self.circuit, self.device, self.returns
        n, wires = circuit.num_qubits, device.num_qubits
        if backwards not in self.queues:
            own = circuit.backwards() if backwards else circuit
            self.queues[backwards] = GateQueues(own, wires, returns is not None)
        queues, order = self.queues[backwards], np.array(then_the_rest(returns, wires))
        starts = np.array([then_the_rest(layout, wires) for layout in layouts]).T.copy()
        destinations = starts[np.argsort(order) if backwards else order]
        queues.set_tails(self._durations(queues, starts))
        batch = RoutingBatch(device, queues, starts, destinations, self.price_table)
        usual_cost = ONE * self.least_size // max(len(circuit.gates), 1)
        SwapSearch(batch, settings, self.is_free, usual_cost, self.random).run()
        short = batch.tables.gaps[batch.place[:n], batch.place[wires : wires + n]] * bool(returns)
        depths = batch.time.max(axis=0) + 4 * short.max(axis=0)
        sizes = batch.size + 4 * USUAL_PRICE * short.sum(axis=0)
        if self.prices:
            sizes += np.array(self.prices.ends)[starts[:n] if backwards else batch.place[:n]].sum(0)
        else:
            sizes //= USUAL_PRICE
        ranks = list(map(self._rank, depths.tolist(), sizes.tolist()))
        for routing in sorted(range(batch.count), key=ranks.__getitem__)[:_PLANS_KEPT]:
            if len(kept := self.race.leaders) < _PLANS_KEPT or ranks[routing] <= kept[-1][0]:
                plan = batch.plan(routing, n)
                if short[:, routing].any():
                    wanted = (batch.place[wires : wires + n, routing] - wires).tolist()
                    moves = dict(zip(plan.ends(), wanted, strict=True))
                    plan = plan.then(token_swaps(device, moves))
                self._offer(plan.backwards() if backwards else plan)
        return len(batch.history)

    def _durations(self, queues: GateQueues, starts: Ints) -> list[int]:
        """The layers that each gate may take, between what its own distance and the mean say."""
        size = starts.shape[1]
        gaps = distance_table(self.device)[tuple(starts[queues.pairs.T])].sum(axis=1) - size
        mean = gaps.sum() // max(len(gaps), 1)
        durations: list[int] = (queues.cnots + 3 * (gaps + mean + 2 * size) // (4 * size)).tolist()
        return durations

    def _offer(self, plan: Plan) -> None:
        plan = plan.tidied(self.is_free, self.returns is None)
        depth, size = plan.cost(self.circuit)
        self.least_size = min(self.least_size or size, size)
        if self.prices:
            depth, size = plan.cost(self.circuit, self.prices)
        rank, known = self._rank(depth, size), self.race.leaders
        if self.starts or (rank, plan.starts) not in [(r, other.starts) for r, other in known]:
            self.race.offer((rank, plan))


def _order_of_use(circuit: Interactions) -> list[int] | None:
    """The qubits by when they are first needed, if only a few are in use at any time."""
    n, pairs = circuit.num_qubits, [gate.qubits for gate in circuit.gates]
    lasts, to_go = [0] * n, [0] * n
    for levels, gates in ((lasts, pairs), (to_go, pairs[::-1])):
        for a, b in gates:
            levels[a] = levels[b] = max(levels[a], levels[b]) + 1
    # A qubit is in use from the latest layer for its first gate to the earliest for its last.
    firsts = [max(lasts) + 1 - layers for layers in to_go]
    spans = list(zip(firsts, lasts, strict=True))
    in_use = max(sum(first <= layer <= last for first, last in spans) for layer in set(firsts))
    is_narrow = _SHARE_IN_USE * in_use <= sum(map(bool, lasts))
    return sorted(range(n), key=spans.__getitem__) if is_narrow else None


def perfect_layout(pairs: Collection[Pair], n: int, device: Topology) -> list[int] | None:
    """A layout in which all `pairs` of n qubits are neighbours, if one is found."""
    masks = [0] * n
    for a, b in pairs:
        masks[a], masks[b] = masks[a] | 1 << b, masks[b] | 1 << a
    degrees = [sorted(map(int.bit_count, each))[::-1] for each in (masks, device.neighbour_masks)]
    if any(needed > there for needed, there in zip(*degrees, strict=False)):
        return None
    parts = merge_overlapping(mask | 1 << qubit for qubit, mask in enumerate(masks))
    for sign in (-1, 1):
        order = [
            qubit
            for part in sorted(parts, key=len, reverse=True)
            for qubit in sorted(part, key=lambda qubit: sign * masks[qubit].bit_count())
        ]
        name = inverse_permutation(order)
        pattern = [sum(1 << name[other] for other in set_bits(masks[qubit])) for qubit in order]
        if image := embedding(pattern, device.neighbour_masks, _EMBEDDING_STEPS + 8 * len(order)):
            return [image[place] for place in name]
    return None
