"""The beam for a window of a few wires, where tables hold what each gate does to each string.

It weighs the rows as beam.py does, and adds one gate in a step. A string is one number, and a step
is a few look-ups, so it takes about a third of the time.
"""

from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from refsynth.engine.beams import History
from refsynth.gf2.arrays import Floats, Indices
from refsynth.model import Pair, Topology
from refsynth.rewrite.rotations.beam import (
    FULL,
    WAYS,
    BeamSettings,
    Found,
    discounts_of,
    urgencies_of,
)
from refsynth.rewrite.rotations.form import Form
from refsynth.rewrite.rotations.moves import UNIT, gates_for_sets
from refsynth.rewrite.rotations.network import Step

_MOST_WIRES, _MOST_ENTRIES, _MOST_ROWS = 6, 4**6 * 6, 64
"""Wires, strings times edges, and rotations, in a window that `fits_tables`."""
_POWER, _NOISE, _CHILDREN = 0.8, 128, 2
"""As in `BeamSettings`; an output's power is 1. The noise is in the unit of `gate_penalty`."""
_STEP_WORK = 18_000
"""What a step costs whatever its size, in entries of the arrays."""


def fits_tables(form: Form, device: Topology) -> bool:
    """Whether the window is small enough."""
    return (
        form.count <= _MOST_ROWS
        and 4**form.n * len(device.edges) <= _MOST_ENTRIES
        and form.n <= _MOST_WIRES
    )


class _Tables(NamedTuple):
    """For a graph of n wires. String x + 2^n z has a cost of each kind, at 4^n times the kind.

    Kind 0 is that of a rotation, 1 of an output that may end anywhere, and 2 + w of that of wire w.
    """

    gates: list[Step]
    images: Indices
    """[gate, string]"""
    supports: Indices
    costs: Floats
    changes: NDArray[np.int16]
    """[kind and string, gate]"""


@lru_cache(maxsize=32)
def _tables_of(edges: tuple[Pair, ...], n: int) -> _Tables:
    strings, sets = np.arange(4**n), np.arange(1 << n)
    gates = [(a, b, p, q) for a, b in edges for p in (1, 2, 3) for q in (1, 2, 3)]

    def flips(source: int, p: int, target: int, q: int) -> Indices:
        """A string that anticommutes with p on the source gains q on the target."""
        own = (strings >> source & 1) + 2 * (strings >> n + source & 1)
        return np.asarray(((own != 0) & (own != p)) * ((q & 1) + (q >> 1 << n) << target))

    images = np.array([strings ^ flips(a, p, b, q) ^ flips(b, q, a, p) for a, b, p, q in gates])
    supports, needed = (
        (strings | strings >> n) % (1 << n),
        gates_for_sets(Topology.from_edges(edges, n)),
    )
    homeward = [needed[sets | 1 << wire] + (~sets >> wire & 1) for wire in range(n)]
    by_set = np.rint(UNIT * np.array([needed**_POWER, needed, *homeward])).astype(np.int16)
    costs = by_set[:, supports]
    changes = by_set[:, supports[images.T]] - costs[:, :, None]
    flat = costs.ravel().astype(np.float32)
    return _Tables(gates, images, supports, flat, changes.reshape(len(flat), -1))


@lru_cache(maxsize=1 << 12)
def _standard_form(edges: tuple[Pair, ...], n: int) -> tuple[tuple[Pair, ...], tuple[int, ...]]:
    """Edges that all graphs of this shape share, and the name that each wire has there."""
    degrees = [sum(wire in edge for edge in edges) for wire in range(n)]
    ordered = sorted(degrees)
    return min(
        (tuple(sorted((min(new[a], new[b]), max(new[a], new[b])) for a, b in edges)), new)
        for new in permutations(range(n))
        if [ordered[name] for name in new] == degrees
    )


def table_search(
    form: Form,
    device: Topology,
    permute: bool,
    settings: BeamSettings,
    random: np.random.RandomState,
    width: int,
    most_steps: int,
) -> Found:
    """As `Beam.run`, for a window that `fits_tables`."""
    n, count = form.n, form.count
    edges, names = _standard_form(device.edges, n)
    tables, wires = _tables_of(edges, n), sorted(range(n), key=names.__getitem__)
    bits = 1 << np.array(names)
    strings = (bits @ (form.paulis & 1) + (bits << n) @ (form.paulis >> 1))[None]
    kinds = [0] * count + [1 if permute else 2 + name for name in names for _ in "xz"]
    offsets, chains = np.array(kinds) << 2 * n, np.eye(len(kinds), dtype=np.float32)
    chains[:count, :count] += form.before
    is_output, weigh = offsets > 0, _Weights(form, settings)
    tags, gates = random.randint(1 << 40, size=len(kinds), dtype=np.int64), len(tables.gates)
    noise = random.randint(_NOISE, size=gates).astype(np.float32)
    places = np.arange(width * gates)
    shift = len(places).bit_length()
    history: History[Indices] = History()
    seen: set[int] = set()
    costs, work = tables.costs.take(strings + offsets), 0
    strings *= is_output | (costs @ chains > 0)
    for _ in range(most_steps + 1):
        weights = weigh(strings[0])
        totals = costs @ weights
        if not totals.all():
            ways = (history.way_to(state) for state in np.flatnonzero(totals == 0)[:WAYS])
            found = [[tables.gates[moves[k]] for moves, k in way] for way in ways]
            return Found(
                [[(wires[a], wires[b], p, q) for a, b, p, q in way] for way in found], True, work
            )
        if len(history) == most_steps:
            break
        changes = tables.changes.take(strings + offsets, axis=0)
        values = weights @ changes.astype(np.float32)
        values += totals[:, None] + noise
        keys = (values.astype(np.int64).ravel() << shift) + places[: values.size]
        if len(keys) > (most := _CHILDREN * width):
            keys = np.partition(keys, most)[:most]
        keys.sort()
        chosen = keys & (1 << shift) - 1
        parents, moves = np.divmod(chosen, gates)
        strings = tables.images.take(strings.take(parents, axis=0) + (moves << 2 * n)[:, None])
        costs = tables.costs.take(strings + offsets)
        strings *= is_output | (costs @ chains > 0)
        marks = (tables.supports.take(strings) @ tags).tolist()
        firsts = dict(zip(marks[::-1], range(len(marks) - 1, -1, -1), strict=True))
        if not (fresh := sorted(map(firsts.__getitem__, firsts.keys() - seen))[:width]):
            break
        seen.update(map(marks.__getitem__, fresh))
        kept = np.array(fresh)
        strings, costs = strings.take(kept, axis=0), costs.take(kept, axis=0)
        history.record(parents.take(kept), moves.take(kept))
        work += _STEP_WORK + changes.size // 3
    return Found([], False, work)


class _Weights:
    """Those of the rows, by which rotations the best state has still to do."""

    def __init__(self, form: Form, settings: BeamSettings) -> None:
        self.count, self.settings = form.count, settings
        self.before = form.before.astype(np.float32)
        self.tails, self.known = form.tails, dict[bytes, Floats]()
        self.discounts = discounts_of(settings.near, settings.reach, settings.decay)
        self.urgencies = urgencies_of(settings.urgency)

    def __call__(self, strings: Indices) -> Floats:
        count, tails = self.count, self.tails
        undone = strings[:count] > 0
        if (key := undone.tobytes()) not in self.known:
            is_early = any(key)
            longest = (tails[:count][undone] if is_early else tails[count:]).max()
            weights = self.urgencies.take(longest - tails, mode="clip")
            weights[:count] *= self.discounts.take((undone @ self.before).astype(np.intp))
            weights[count:] *= self.settings.outputs if is_early else FULL
            self.known[key] = np.ceil(weights).astype(np.float32)
        return self.known[key]
