"""Fan-outs that begin a reduction: trees among twins, and the peeling of sparse checks.

Two wires are *twins* if a stabilizer acts on just those two, as in a GHZ state. One gate between
twins frees either, so a connected set of them needs a gate for each but one, as in a broadcast.

A systematic form hides sparse checks. Order them so that each has a qubit that no earlier one
touches. Then each is made by a fan-out from that qubit, with one gate fewer than its weight, and
disturbs no earlier check.
"""

from collections.abc import Sequence
from itertools import groupby, pairwise
from random import Random

from refsynth.device.regions import distances_from, mask_of
from refsynth.engine.race import checkpoint
from refsynth.gf2.masks import shells_within
from refsynth.gf2.matrix import inverse_permutation
from refsynth.gf2.rows import leading_pivots, lowest_bit, set_bits
from refsynth.model import Pair, Topology
from refsynth.model.circuit import then_the_rest
from refsynth.model.code import Code
from refsynth.model.pauli import support_of
from refsynth.search.codes.elimination import finished
from refsynth.search.codes.race import ReductionRace
from refsynth.search.codes.remainder import Reduction, Remainder
from refsynth.synth.clifford.pauli_gates import PauliGate, pauli_at
from refsynth.synth.full.matchings import maximum_matching

# No script fitted these numbers. benchmarks/codes.py measures their effect.
_LANDMARKS = 6
"""How many outlying wires judge which wires are central."""
_MORE_ROOTS, _HALF_THE_ROOTS_AT = 8, 64
"""A small tree tries that many roots beside the first, and one on that many qubits half of them."""
_HEAVIEST = 16
"""The weight of a check that still counts as sparse."""


def grow_tree(race: ReductionRace, device: Topology, place: bool) -> bool:
    """Offer growth along trees, if that alone makes the code. Returns whether it does."""
    n, masks = race.code.num_qubits, device.neighbour_masks
    layout: Sequence[int] = range(n)
    if place and not device.is_complete:
        # The wires that a broadcast reaches first, given out part by part.
        everything = (1 << device.num_qubits) - 1
        reached = centres(masks, everything)[:1]
        reached += [wire for calls in broadcast(masks, everything, reached[0]) for _, wire in calls]
        order = [qubit for part in race.code.parts for qubit in part]
        layout = [reached[turn] for turn in inverse_permutation(order)]
    start = race.start.on_wires(then_the_rest(layout, device.num_qubits))
    gates = collapse_twins(
        start, device, 1 + _MORE_ROOTS * _HALF_THE_ROOTS_AT // (n + _HALF_THE_ROOTS_AT)
    )
    if is_whole := len(start.after(gates).entangled()) == start.k:
        race.offer_reduction(finished(start, gates, device), "tree", layout)
    return is_whole


def collapse_twins(start: Remainder, device: Topology, roots: int) -> Reduction:
    """Gates that leave one wire of each connected set of twins. Each tries `roots` roots."""
    classes: dict[int, dict[int, int]] = {}
    for wire in start.entangled():
        for axis in (2, 1, 3):
            classes.setdefault(start.clashing(wire, axis), {})[wire] = axis
    gates: Reduction = []
    masks, used = device.neighbour_masks, 0
    for axes in sorted(classes.values(), key=len, reverse=True):
        left = mask_of(list(axes)) & ~used
        while left:
            piece = sum(shells_within(masks, left & -left, left))
            left ^= piece
            if piece.bit_count() > 1:
                used |= piece
                tries = (broadcast(masks, piece, root) for root in centres(masks, piece)[:roots])
                calls = [call for calls in min(tries, key=len) for call in calls]
                gates += [PauliGate(a, b, axes[a], 1 + (axes[b] == 1)) for a, b in reversed(calls)]
    return gates


def centres(masks: Sequence[int], region: int) -> list[int]:
    """The wires of a connected region, first those nearest to all of a few outlying ones."""
    within = [mask & region for mask in masks]
    wires, reach = list(set_bits(region)), [0] * len(masks)
    for _ in range(_LANDMARKS):
        *_, rim = shells_within(masks, 1 << wires[0], region)
        for wire, distance in enumerate(distances_from(within, 1 << lowest_bit(rim))):
            reach[wire] = max(reach[wire], distance)
        wires.sort(key=lambda wire: (reach[wire], -within[wire].bit_count()))
    return wires


def broadcast(masks: Sequence[int], region: int, root: int) -> list[list[Pair]]:
    """Rounds in which each wire that is reached calls one neighbour, until all are reached.

    Each round is a matching that serves first the wires with the longest broadcast behind them.
    """
    rounds, reached = [], 1 << root
    while reached != region:
        shells = list(shells_within(masks, reached, region))
        needs = dict.fromkeys(set_bits(shells[-1]), 0)
        for outer, inner in pairwise(reversed(shells[1:])):
            for wire in set_bits(inner):
                later = sorted((needs[w] for w in set_bits(masks[wire] & outer)), reverse=True)
                needs[wire] = max((need + turn for turn, need in enumerate(later, 1)), default=0)
        waiting = sorted(set_bits(shells[1]), key=needs.__getitem__, reverse=True)
        calls = maximum_matching([mask & reached for mask in masks], waiting)
        rounds.append([(caller, called) for called, caller in calls])
        reached |= mask_of([called for called, _ in calls])
    return rounds


def light_checks(code: Code, forms: int, random: Random) -> list[int]:
    """Stabilizers that are no product of lighter ones, among those given and those of `forms`
    random systematic forms. Those that are heavy, or far heavier than most, are left out."""
    n, found = code.num_qubits, {row.bits for row in code.stabilizers}
    rows = [row.bits for row in code.generators]
    for _ in range(forms):
        checkpoint()
        random.shuffle(rows)
        for index in range(len(rows)):
            row = rows[index]
            pivot = 1 << random.choice(list(set_bits(row)))
            rows = [other ^ row if other & pivot else other for other in rows]
            rows[index] = row
        found.update(rows)

    def weight(row: int) -> int:
        return support_of(row, n).bit_count()

    basis: dict[int, int] = {}

    def reduced(row: int) -> int:
        while known := basis.get(row.bit_length()):
            row ^= known
        return row

    light: list[int] = []
    for _, equals in groupby(sorted(sorted(found), key=weight), weight):
        light += (fresh := [row for row in equals if reduced(row)])
        for row in filter(None, map(reduced, fresh)):
            basis[row.bit_length()] = row
        if len(basis) == len(rows):
            break
    generators = [row for row, p in zip(light, leading_pivots(light), strict=True) if p >= 0]
    weights = [weight(row) for row in generators if weight(row) > 1]
    most = min(2 * weights[len(weights) // 2], _HEAVIEST) if weights else 0
    return [row for row in light if 1 < weight(row) <= most]


def peel(checks: Sequence[int], n: int, random: Random) -> Reduction:
    """The fan-outs of a long sequence of checks that agree wherever they meet, last first.

    The next check is one that meets the others and adds the fewest qubits.
    """
    waiting = [(row, support_of(row, n)) for row in checks]
    random.shuffle(waiting)
    gates: Reduction = []
    covered = paulis = 0
    while waiting:
        checkpoint()
        _, index = min(
            ((support & ~covered).bit_count() * bool(covered) + n * (not support & covered), index)
            for index, (_, support) in enumerate(waiting)
        )
        row, support = waiting[index]
        pivot = random.choice(list(set_bits(support & ~covered)))
        gates += [_clearing(row, pivot, wire, n) for wire in set_bits(support ^ 1 << pivot)]
        covered, paulis = covered | support, paulis | row
        waiting = [p for p in waiting if p[1] & ~covered and _agrees(*p, paulis, covered, n)]
    return gates[::-1]


def peel_along_edges(checks: Sequence[int], device: Topology, random: Random) -> Reduction:
    """Fan-outs on a device, in rounds from the last. Each is a tree that branches only at qubits
    which no other check that is left touches. When there is none, a check is given up."""
    n, gates = device.num_qubits, list[PauliGate]()
    left = _family([row for row in checks if _is_connected(support_of(row, n), device)], n, random)
    while left:
        checkpoint()
        once = twice = 0
        for support in left.values():
            once, twice = once | support, twice | once & support
        trees = {row: _tree(support, support & ~twice, device) for row, support in left.items()}
        ready = [row for row, tree in trees.items() if tree]
        for row in ready or [max(left, key=lambda row: (left[row] & ~twice).bit_count())]:
            del left[row]
            gates += [_clearing(row, parent, child, n) for parent, child in reversed(trees[row])]
    return gates


def _family(checks: Sequence[int], n: int, random: Random) -> dict[int, int]:
    """Checks that agree wherever they meet, with their supports. They grow from a random one."""
    waiting, family = [(row, support_of(row, n)) for row in checks], {}
    random.shuffle(waiting)
    covered = paulis = 0
    while waiting:
        row, support = next((pair for pair in waiting if pair[1] & covered), waiting[0])
        family[row], covered, paulis = support, covered | support, paulis | row
        waiting = [p for p in waiting if p[0] != row and _agrees(*p, paulis, covered, n)]
    return family


def _tree(support: int, private: int, device: Topology) -> list[Pair]:
    """The (parent, child) pairs of a quick broadcast in which only private qubits call, if any."""
    masks = device.neighbour_masks
    for root in set_bits(private):
        calls, reached = list[Pair](), 1 << root
        while reached != support:
            before = reached
            for caller in set_bits(before & private):
                if waiting := masks[caller] & support & ~reached:
                    calls.append((caller, lowest_bit(waiting & private or waiting)))
                    reached |= 1 << calls[-1][1]
            if reached == before:
                break
        else:
            return calls
    return []


def _is_connected(support: int, device: Topology) -> bool:
    return sum(shells_within(device.neighbour_masks, support & -support, support)) == support


def _agrees(row: int, support: int, paulis: int, covered: int, n: int) -> bool:
    return not support_of(row ^ paulis, n) & support & covered


def _clearing(row: int, parent: int, child: int, n: int) -> PauliGate:
    """The gate that takes a check off `child`."""
    axis = 1 if pauli_at(row, parent, n) == 2 else 2
    return PauliGate(parent, child, axis, pauli_at(row, child, n))
