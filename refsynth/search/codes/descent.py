"""A code as a graph state, and the descents that take its edges away: by the beam, or greedily.

Each logical qubit is paired with a *reference* vertex after the wires, which makes the code a
state. The graph of a finished reduction has one edge for each reference, and no other. No gate may
touch a reference, but if the logical operators are free, so are all moves between two references.
"""

from collections.abc import Sequence
from copy import deepcopy
from typing import NamedTuple

import numpy as np

from refsynth.device.distances import distance_table
from refsynth.engine.race import checkpoint
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import as_floats
from refsynth.gf2.masks import merge_overlapping, shells_within
from refsynth.gf2.matrix import inverse_permutation
from refsynth.gf2.rows import set_bits
from refsynth.model import Topology
from refsynth.model.gate import finish_times
from refsynth.model.layers import graph_form
from refsynth.search.codes.beam import (
    ADD,
    ADD_AND_FLIP,
    COMPLEMENT,
    FLIP,
    PIVOT,
    STAY,
    Batch,
    Beam,
    BeamSettings,
    Descent,
    Vertices,
    degree_prices,
    least_in_rows,
)
from refsynth.search.codes.elimination import finished
from refsynth.search.codes.graph_batches import Bipartite, General
from refsynth.search.codes.remainder import Reduction, Remainder, renamed
from refsynth.search.codes.strings import AXES, Strings
from refsynth.synth.clifford.cz_stage import scheduled_czs
from refsynth.synth.clifford.pauli_gates import PauliGate

STEP_WORK = 40_000
"""What a step of the beam costs whatever its width, in the cells of a `Batch`."""
_MOST_CELLS = 6_000_000
"""This keeps the arrays of a beam within a few hundred megabytes."""
_ROUNDS_IN_A_LAYER, _FIRST_PIVOTS = 3, 8
"""For the greedy descent. No script fitted these; benchmarks/codes.py measures their effect."""


class Graph:
    """The edges as masks, and the gates that the moves so far stand for."""

    def __init__(self, rest: Remainder) -> None:
        self.n, self.k = rest.n, rest.k
        n, size = rest.n, rest.n + rest.k
        rows = [row % (1 << n) | row >> n << size for row in rest.rows()]
        for index in range(2 * rest.k):
            rows[rest.rank + index] |= 1 << n + index // 2 + index % 2 * size
        phases, hadamards = graph_form(rows)
        self.rows = list(phases.cz_rows)
        # The Paulis of the code that are the graph's X and Z on each vertex.
        self._x, self._z = [3 if power % 2 else 1 for power in phases.exponents], [2] * size
        for vertex in hadamards:
            self._x[vertex], self._z[vertex] = (0, 2, 1, 3)[self._x[vertex]], 1
        self.gates: Reduction = []

    @property
    def num_edges(self) -> int:
        """The number of edges."""
        return sum(map(int.bit_count, self.rows)) // 2

    @property
    def is_finished(self) -> bool:
        """Whether the gates are a reduction."""
        return self.num_edges == self.k

    def parts(self) -> list[list[int]]:
        """The connected sets of vertices that hold two wires or more."""
        parts = merge_overlapping(row | 1 << vertex for vertex, row in enumerate(self.rows) if row)
        return [part for part in parts if part[1] < self.n]

    def sides(self, part: list[int]) -> tuple[list[int], list[int]] | None:
        """The two sides of a connected part, if it is bipartite, as that of a CSS code is."""
        shells = list(shells_within(self.rows, 1 << part[0], -1))
        if any(self.rows[vertex] & shell for shell in shells for vertex in set_bits(shell)):
            return None
        return list(set_bits(sum(shells[::2]))), list(set_bits(sum(shells[1::2])))

    def move(self, kind: int, a: int, b: int) -> None:
        """Make one of the moves of beam.py."""
        rows, x, z = self.rows, self._x, self._z
        if kind == PIVOT:
            self._toggle(rows[a] | 1 << a, rows[b] | 1 << b)
            x[a], z[a], x[b], z[b] = z[a], x[a], z[b], x[b]
        elif kind == COMPLEMENT:
            z[a] ^= x[a]
            for vertex in set_bits(rows[a]):
                rows[vertex] ^= rows[a] ^ 1 << vertex
                x[vertex] ^= z[vertex]
        elif kind != STAY:
            adds, flips = kind != FLIP, kind != ADD
            if a < self.n:
                self.gates.append(PauliGate(a, b, z[a], x[b] * adds ^ z[b] * flips))
            self._toggle(1 << a, rows[b] * adds ^ flips << b)
            x[a] ^= z[a] * (adds and flips)

    def _toggle(self, some: int, others: int) -> None:
        for first, second in ((some, others), (others, some)):
            for vertex in set_bits(first):
                self.rows[vertex] ^= second


class BeamRun(NamedTuple):
    """One use of the beam. It goes on from `prefix`, and is as wide as `work` pays for."""

    settings: BeamSettings
    work: int
    steps: int
    """About how many gates there are to go."""
    prefix: Reduction


def descend(
    start: Remainder, run: BeamRun, random: np.random.RandomState
) -> tuple[list[Reduction], int]:
    """A few all-to-all reductions, and the work that they took. Each part has its own beam."""
    first = Graph(start.after(run.prefix))
    edges, graphs, spent = as_floats(BitMatrix(first.rows)), [first], STEP_WORK
    parts = first.parts()
    for part in parts:
        sides = first.sides(part)
        part = sides[0] + sides[1] if sides else part
        references = np.flatnonzero(np.array(part) >= start.n)
        k, free = len(references), references[: len(references) * start.logicals_are_free]
        batch: Batch
        if sides:
            batch = Bipartite.of(edges[np.ix_(*sides)], k, free)
        else:
            lengths = 1 - np.eye(len(part), dtype=np.float32)
            batch = General.of(edges[np.ix_(part, part)][None], lengths, k, free)
        vertices = _vertices(start, run.prefix, part, on_device=False)
        beam = Beam(vertices, run.settings, _width(run, batch), random)
        ways = beam.run(batch, len(part), most=4 if len(parts) == 1 else 1)
        spent += beam.steps * (STEP_WORK + beam.width * batch.cells)
        graphs += [deepcopy(first) for _ in ways[1:]]
        for graph, way in zip(graphs, ways, strict=True):
            for kind, a, b in way.moves:
                graph.move(kind, part[a], part[b])
    full = Topology.full(start.n)
    found = [(graph, run.prefix + graph.gates) for graph in graphs]
    return [gates if g.is_finished else finished(start, gates, full) for g, gates in found], spent


def descend_on_device(
    start: Remainder,
    device: Topology,
    layouts: Sequence[Sequence[int]],
    run: BeamRun,
    random: np.random.RandomState,
) -> tuple[Reduction, Sequence[int], int]:
    """A reduction on a connected device, the layout that it starts from, and the work.

    Each layout puts wire k of `start` on the device's wire `layout[k]`. With a prefix, there must
    be only one.
    """
    n, size = start.n, start.n + start.k
    rest = start.after(renamed(run.prefix, inverse_permutation(layouts[0])))

    def search(batch: Batch, vertices: int, largest_degree: int) -> tuple[Descent, int]:
        known = _vertices(start, run.prefix, range(vertices), on_device=True)
        beam = Beam(known, run.settings, _width(run, batch), random)
        (way,) = beam.run(batch, largest_degree, most=1)
        return way, (beam.steps + 1) * (STEP_WORK + beam.width * batch.cells)

    if run.settings.distance_weight:
        graph = Graph(rest)
        holders = np.array([[*inverse_permutation(layout), *range(n, size)] for layout in layouts])
        edges = as_floats(BitMatrix(graph.rows))[holders[:, :, None], holders[:, None, :]]
        lengths = 1 - np.eye(size, dtype=np.float32)
        lengths[:n, :n] *= run.settings.distance_weight * (distance_table(device) - 1) + 1
        free = np.arange(n, size if start.logicals_are_free else n)
        graphs = General.of(edges, lengths, start.k, free)
        way, work = search(graphs, size, int(lengths.sum(axis=1).max()))
        held = holders[way.start].tolist()
        for kind, a, b in way.moves:
            graph.move(kind, held[a], held[b])
        gates = renamed(graph.gates, layouts[way.start])
    else:
        rows = rest.rows()[: start.rank if start.logicals_are_free else size]
        bits, wires = BitMatrix(rows, 2 * n).to_numpy().astype(np.int64), np.array(layouts)
        strings = Strings.of((1 << np.hstack([wires, wires + n])) @ bits.T, start.rank, device)
        way, work = search(strings, n, n)
        moves = (move for move in way.moves if move[0] >= FLIP)
        gates = [PauliGate(a, b, *AXES[kind - FLIP].tolist()) for kind, a, b in moves]
    layout = layouts[way.start]
    return finished(start.on_wires(layout), run.prefix + gates, device), layout, work


def least_beam_work(gates: int, vertices: int) -> int:
    """About what a beam of width 1 spends on that many gates."""
    return gates * (STEP_WORK + 3 * vertices**2)


def _width(run: BeamRun, batch: Batch) -> int:
    """A beam is never so narrow that most of its work is that of the steps themselves."""
    cells = min(max(run.work // (run.steps + 8) - STEP_WORK, 3 * STEP_WORK // 2), _MOST_CELLS)
    return max(cells // batch.cells, 1)


def _vertices(
    start: Remainder, prefix: Reduction, part: Sequence[int], *, on_device: bool
) -> Vertices:
    times = finish_times(((a, b) for a, b, _, _ in prefix), [0] * (start.n + start.k))
    numbers = np.array(part)
    is_wire = numbers < start.n
    colours = np.where(is_wire, on_device * (numbers + 1) + 1, 0)
    return Vertices(is_wire, colours, np.array(times)[numbers])


def reduce_greedily(
    start: Remainder, twice_exponent: int, steps: int, random: np.random.RandomState
) -> Reduction:
    """An all-to-all reduction of a large code: no beam, and many moves to each table of gains.

    The edges that are left after `steps` tables go one by one.
    """
    graph = Graph(start)
    size = len(graph.rows)
    lengths, prices = 1 - np.eye(size, dtype=np.float32), degree_prices(twice_exponent, size)

    def batch() -> General:
        checkpoint()
        return General.of(as_floats(BitMatrix(graph.rows))[None], lengths, start.k, np.arange(0))

    for _ in range(min(_FIRST_PIVOTS, steps)):
        if not _pivot(graph, batch(), random):
            break
    for _ in range(steps // (_ROUNDS_IN_A_LAYER + 1)):
        is_open, before = np.arange(size) < start.n, len(graph.gates)
        for _ in range(_ROUNDS_IN_A_LAYER):
            changes, moves = (table[0] for table in batch().gates(is_open[None], prices, random))
            for kind, a, b in moves[np.argsort(changes, kind="stable")[: (changes < 0).sum()]]:
                if is_open[a] and is_open[b] and _gate(graph, kind != FLIP, int(a), int(b)):
                    is_open[a] = is_open[b] = False
        if not _pivot(graph, batch(), random) and len(graph.gates) == before:
            break
    left = [(a, b) for a in range(start.n) for b in set_bits(graph.rows[a] % (1 << a))]
    for _, (a, b) in scheduled_czs(left, [0] * start.n):
        graph.move(FLIP, a, b)
    return finished(start, graph.gates, Topology.full(start.n))


def _gate(graph: Graph, adds: bool, a: int, b: int) -> bool:
    """Make a gate if, after those before it, it still removes edges."""
    rows = graph.rows
    joined = rows[a] >> b & 1
    saved = rows[a].bit_count() - ((rows[a] ^ rows[b]) & ~(1 << a | 1 << b)).bit_count()
    if adds and saved > joined:
        graph.move(ADD_AND_FLIP if joined else ADD, a, b)
    elif joined:
        graph.move(FLIP, a, b)
    return bool(joined or (adds and saved > 0))


def _pivot(graph: Graph, batch: General, random: np.random.RandomState) -> bool:
    """Try the best free move at each vertex. Returns whether any removed edges."""
    changes, partners = least_in_rows(batch.local_changes(random)[0])
    first = edges = graph.num_edges
    for a in np.argsort(changes, kind="stable")[: (changes < 0).sum()].tolist():
        b = int(partners[a])
        if a == b or graph.rows[a] >> b & 1:
            graph.move(kind := COMPLEMENT if a == b else PIVOT, a, b)
            if graph.num_edges >= edges:
                graph.move(kind, a, b)
            edges = graph.num_edges
    return edges < first
