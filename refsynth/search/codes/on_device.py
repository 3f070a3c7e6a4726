"""The searches for a code on a connected device, and the regions and layouts that they run on."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count

import numpy as np

from refsynth.device.distances import Ints, annealed_layouts, distance_table
from refsynth.device.placement import dense_regions
from refsynth.device.regions import distances_from, mask_of
from refsynth.engine.effort import PATH_SEARCHES
from refsynth.engine.race import Rank, checkpoint, once
from refsynth.errors import NotConvergedError
from refsynth.gf2.arrays import generator_for
from refsynth.gf2.masks import shells_within
from refsynth.gf2.rows import lowest_bit, set_bits
from refsynth.model import Effort, Topology
from refsynth.model.circuit import then_the_rest
from refsynth.model.code import Code
from refsynth.model.pauli import Pauli, exchanged, support_of
from refsynth.search.codes.beam import BeamSettings
from refsynth.search.codes.descent import BeamRun, descend_on_device, least_beam_work
from refsynth.search.codes.elimination import finished, reduce_along_path
from refsynth.search.codes.fan_outs import centres, collapse_twins, light_checks, peel_along_edges
from refsynth.search.codes.portfolio import all_to_all_race
from refsynth.search.codes.race import ReductionRace
from refsynth.search.codes.remainder import Reduction, Remainder, renamed
from refsynth.search.codes.strings import MOST_WIRES

# No script fitted the numbers in this file. benchmarks/codes.py measures their effect.
_ELIMINATED_UP_TO = 64
"""Past this many entangled wires, elimination is a last resort."""
_SPARE_WIRES, _TABLED_WIRES = 3, 16
"""A beam gets spare wires, but one on strings only up to a region of that many."""
_FROM_START_SHARE, _PREFIX_SHARE = 10, 40
"""The work is divided by these, for a beam from the start and for one from a random point."""
_TURNS_ON_THE_BEST = 8
"""After these, a beam goes on from any of the best three reductions."""
_LEAST_LAYOUTS, _MOST_LAYOUTS, _WORK_FOR_A_LAYOUT = 8, 4096, 200_000
_ANNEALINGS, _ANNEALING_MOVES = 4, 2000
_WIDEST_PATH_BEAM = 10
"""For each qubit."""
_BY_GRAPH = (
    BeamSettings(twice_exponent=2, lookahead=2),
    BeamSettings(twice_exponent=3, lookahead=2, distance_weight=1),
    BeamSettings(twice_exponent=1, lookahead=2),
    BeamSettings(twice_exponent=2, distance_weight=3),
)
_BY_STRINGS = (
    BeamSettings(twice_exponent=2, children=6, distance_weight=0),
    BeamSettings(twice_exponent=2, children=3, distance_weight=0),
    BeamSettings(twice_exponent=1, children=8, distance_weight=0),
    BeamSettings(twice_exponent=2, children=10, distance_weight=0),
    _BY_GRAPH[0],
)


class _Region:
    """Some connected wires of the device, numbered from 0, and the code on them."""

    def __init__(self, race: ReductionRace, device: Topology, wires: Sequence[int]) -> None:
        self.race, self.wires, self.device = race, wires, device.induced(wires)
        self.local = {wire: index for index, wire in enumerate(wires)}
        self.start = Remainder.of(race.code.on_wires(range(race.code.num_qubits), len(wires)))

    def layout(self, ends: Sequence[int]) -> tuple[int, ...]:
        """Where all the wires of `start` go, if the code's qubits are on these of the device."""
        n = self.race.code.num_qubits
        return then_the_rest([self.local[wire] for wire in ends[:n]], len(self.wires))

    def offer(self, gates: Reduction, method: str, layout: Sequence[int]) -> Rank:
        ends = [self.wires[wire] for wire in layout]
        return self.race.offer_reduction(renamed(gates, self.wires), method, ends)


def construct_on_device(race: ReductionRace, device: Topology, place: bool, effort: Effort) -> None:
    """Offer the search along a path, sparse checks peeled along edges, and elimination."""
    n, random = race.code.num_qubits, race.random
    tries, work, most = PATH_SEARCHES[effort]
    pools = [light_checks(race.code, forms, random) for forms in (0, 4 * tries)]
    for wires, ends in first_layouts(race, device, place, pools[0] or pools[1]):
        region = _Region(race, device, wires)
        layout = region.layout(ends)
        start = region.start.on_wires(layout)
        for turn in range(min(tries, max(most // len(wires), not race.leaders))):
            with suppress(NotConvergedError):
                beam = min(max(work // len(wires) ** 2, 1), _WIDEST_PATH_BEAM * n)
                gates = reduce_along_path(start, region.device, beam, tries * race.seed + turn)
                region.offer(gates, "path", layout)
        placed = [[Pauli(row).on_wires(layout[:n], len(wires)).bits for row in p] for p in pools]
        peelings = [peel_along_edges(pool, region.device, random) for pool in placed * 2 * tries]
        prefixes = {
            "peeling": [gates for gates in peelings if 2 * len(gates) >= n],
            "elimination": [collapse_twins(start, region.device, 1)] * (2 * tries - 1),
        }
        corners = centres(region.device.neighbour_masks, (1 << len(wires)) - 1)[::-1]
        for method, each in prefixes.items():
            for gates, corner in zip(each, corners, strict=False):
                left = len(start.after(gates).entangled())
                if left <= _ELIMINATED_UP_TO * tries or not race.leaders:
                    region.offer(finished(start, gates, region.device, corner), method, layout)


def search_on_device(race: ReductionRace, device: Topology, place: bool, work: int) -> None:
    """Offer beams around the best reduction so far: from the start, and from a point within it.

    They end early once they have brought nothing for half the work.
    """
    n, random, begun = race.code.num_qubits, generator_for(race.seed), race.spent
    is_worth_starting = True
    for turn in count():
        best = race.random.choice(race.leaders[:3]) if turn >= _TURNS_ON_THE_BEST else race.best
        used = joined(device, [*best.layout[:n], *(w for gate in best.gates for w in gate[:2])])
        spare = _SPARE_WIRES + place * n // 2
        is_small = len(used) <= MOST_WIRES and race.code.num_logical < n
        if is_small:
            spare = min(spare, max(_TABLED_WIRES - len(used), 0))
        region = _Region(race, device, widened(device, used, spare))
        least = least_beam_work(len(best.gates), len(region.wires) + region.start.k)
        idle = race.spent - max(race.improved, begun)
        if not race.has_work(begun + work - least // 2) or 2 * idle > work:
            return
        choices = _beam_settings(race, is_small)
        layouts, prefix = [region.layout(best.layout)], []
        if not (afresh := is_worth_starting and (turn < 3 or turn % 3 == 0)):
            prefix = [
                gate._replace(a=region.local[gate.a], b=region.local[gate.b])
                for gate in race.random_prefix(best.gates)
            ]
        elif place:
            most = min(_LEAST_LAYOUTS + work // _WORK_FOR_A_LAYOUT, _MOST_LAYOUTS)
            layouts = variations(layouts[0], n, region.device, most, random)
        share = work // (_FROM_START_SHARE if afresh else _PREFIX_SHARE)
        run = BeamRun(choices[turn % len(choices)], share, len(best.gates) - len(prefix), prefix)
        gates, layout, spent = descend_on_device(region.start, region.device, layouts, run, random)
        race.spent += spent
        rank = region.offer(gates, "beam", layout)
        is_worth_starting &= not afresh or is_small or race.is_near(rank)


def _beam_settings(race: ReductionRace, is_small: bool) -> list[BeamSettings]:
    """Strings where the device is small enough, and now and then the graph. Full layers often
    stall, so a search for depth takes turns with one for size."""
    paces = (1, 2) if race.goal == ("size", None) else (0, 1)
    shapes = _BY_STRINGS if is_small else _BY_GRAPH
    return [settings._replace(gates_per_layer=pace) for settings in shapes for pace in paces]


def first_layouts(
    race: ReductionRace, device: Topology, place: bool, checks: Sequence[int]
) -> Iterator[tuple[Sequence[int], Sequence[int]]]:
    """Regions, and the wires of the code's qubits in each.

    Qubits are kept close if a light check, or a gate of a quick all-to-all circuit, joins them.
    """
    n = race.code.num_qubits
    if not place:
        yield joined(device, range(n)), range(n)
        return
    anywhere = all_to_all_race(race, race.code, race.goal, "fast", 0)
    weights = np.zeros((n, n), np.int64)
    for a, b, _, _ in anywhere.best.gates:
        weights[(a, b), (b, a)] += 1
    for row in checks:
        qubits = list(set_bits(support_of(row, n)))
        weights[np.ix_(qubits, qubits)] += 1 - np.eye(len(qubits), dtype=np.int64)
    for region in dense_regions(device, n):
        anneal = partial(_annealed_layout, weights, region.topology, race.seed)
        best = once((_annealed_layout, weights.tobytes(), region.topology, race.seed), anneal)
        yield region.wires, [region.wires[wire] for wire in best]


def _annealed_layout(weights: Ints, device: Topology, seed: int) -> Sequence[int]:
    """Wires for the qubits with a low sum of weight times distance."""
    n, costs = len(weights), distance_table(device)
    sweeps = 2 + _ANNEALING_MOVES // n
    layouts = annealed_layouts(
        weights, costs, _ANNEALINGS, sweeps, generator_for(seed), checkpoint
    ).T
    return min(
        [range(n), *layouts], key=lambda wires: int((weights * costs[np.ix_(wires, wires)]).sum())
    )


def variations(
    layout: Sequence[int], n: int, device: Topology, most: int, random: np.random.RandomState
) -> list[tuple[int, ...]]:
    """The layout, and others in which a few qubits have changed places."""
    found = [tuple(layout)]
    for draws in random.randint(1 << 20, size=(most, 4)).tolist():
        base = found[draws[0] % len(found) * (draws[1] % 2)]
        a = base[draws[2] % n]
        others = device.neighbours(a) if draws[1] & 2 else base[:n]
        b = others[draws[3] % len(others)]
        found.append(tuple({a: b, b: a}.get(wire, wire) for wire in base))
    return list(dict.fromkeys(found))


def joined(device: Topology, wires: Iterable[int]) -> list[int]:
    """Some wires of one connected part, with the wires on short paths that join them."""
    masks, wanted = device.neighbour_masks, mask_of(list(set(wires)))
    while (piece := sum(shells_within(masks, wanted & -wanted, wanted))) != wanted:
        shells = device.shells(piece)
        steps = next(k for k, shell in enumerate(shells) if k and shell & wanted)
        wire = lowest_bit(shells[steps] & wanted)
        for shell in reversed(shells[1:steps]):
            wire = lowest_bit(masks[wire] & shell)
            wanted |= 1 << wire
    return list(set_bits(wanted))


def widened(device: Topology, wires: Sequence[int], spare: int) -> list[int]:
    """Connected wires and up to `spare` more: the nearest, and of those the best joined to them."""
    masks, core = device.neighbour_masks, mask_of(wires)
    distance = distances_from(masks, core)
    others = [wire for wire, steps in enumerate(distance) if steps]
    others.sort(key=lambda wire: (distance[wire], -(masks[wire] & core).bit_count()))
    return sorted([*wires, *others[:spare]])


def surroundings(device: Topology, component: Sequence[int], n: int) -> list[int]:
    """The wires of a connected part that are worth using for the qubits below n in it."""
    own = [wire for wire in component if wire < n]
    return widened(device, joined(device, own), len(own) + 4)


def unsigned_part(code: Code, qubits: Sequence[int]) -> Code:
    """The code on qubits that need no gate to any other, up to signs."""
    n, size = code.num_qubits, len(qubits)
    places = [*qubits, *(n + qubit for qubit in qubits)]

    def cut(rows: Iterable[Pauli]) -> list[Pauli]:
        return [Pauli(sum((r.bits >> p & 1) << k for k, p in enumerate(places))) for r in rows]

    pairs = zip(cut(code.logical_x), cut(code.logical_z), strict=True)
    here = [(x, z) for x, z in pairs if (x.bits & exchanged(z.bits, size)).bit_count() % 2]
    stabilizers = tuple(row for row in cut(code.stabilizers) if row.bits)
    return Code(size, stabilizers, tuple(x for x, _ in here), tuple(z for _, z in here))
