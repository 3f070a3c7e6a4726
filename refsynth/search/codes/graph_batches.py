"""The batches of graphs that the beam works on: any graphs, and the bipartite ones of CSS codes.

With the X generators of a CSS code in systematic form [I | A], its graph is A. A gate adds a row to
a row or a column to a column, or clears an entry, and all of these are CNOTs. A pivot changes the
form.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from refsynth.device.distances import Ints
from refsynth.gf2.arrays import Flags, Floats
from refsynth.search.codes.beam import (
    ADD,
    ADD_AND_FLIP,
    BARRED,
    COMPLEMENT,
    FLIP,
    PIVOT,
    least_in_rows,
    mixed,
    noise,
)

_SALTS = np.random.RandomState(0).randint(1, 2048, 1 << 12).astype(np.float32)
_CELLS_OF_A_GRAPH = 300
"""The work of a step that does not grow with the graph."""


@dataclass
class General:
    """A `Batch` on any device. An edge is longer the further apart its ends are, and a degree is
    the sum of the lengths of a vertex's edges."""

    edges: Floats
    """[graph, vertex, vertex]"""
    lengths: Floats
    """[vertex, vertex]: 0 on the diagonal, and 1 where a gate is allowed."""
    cells: int
    finish: int
    free: Ints
    """The references between which gates cost nothing."""

    @staticmethod
    def of(edges: Floats, lengths: Floats, references: int, free: Ints) -> General:
        """The graphs in `edges`."""
        return General(edges, lengths, 3 * lengths.size + _CELLS_OF_A_GRAPH, 2 * references, free)

    def only(self, kept: Ints) -> General:
        return replace(self, edges=self.edges[kept])

    def degrees(self) -> Ints:
        sums: Floats = np.einsum("gab,ab->ga", self.edges, self.lengths)
        return sums.astype(np.int64)

    def fingerprints(self, degrees: Ints, colours: Ints) -> Ints:
        own = salts(degrees, colours)
        marks: Ints = mixed((self.edges @ own[:, :, None])[:, :, 0] + 7 * own).sum(axis=1)
        return marks

    def gates(
        self, is_open: Flags, prices: Floats, random: np.random.RandomState
    ) -> tuple[Floats, Ints]:
        edges, lengths, (count, size, _) = self.edges, self.lengths, self.edges.shape
        degrees = self.degrees()
        now = prices[degrees]
        rises, falls = prices[degrees + 1] - now, prices[degrees - 1] - now
        held, shut = edges * lengths, BARRED * ~is_open
        barred = shut[:, None, :] + (noise(random, size, size) + BARRED * (lengths != 1))
        # [graph, a, c]: the change at c when its edge to a is toggled.
        at_far_end = held * (falls - rises)[:, None, :] + lengths * rises[:, None, :]
        # Where a and b are joined, the gate that adds b to a takes that edge away as well.
        left = (lengths - 2 * held) @ edges - held + degrees[:, :, None].astype(np.float32)
        adding = at_far_end @ edges + edges * at_far_end + prices.take(left.astype(np.intp))
        adding += barred + BARRED * (degrees == 0)[:, None, :]
        flipping = at_far_end + at_far_end.transpose(0, 2, 1) + barred
        if lengths.max() > 1:
            # A flip to a lone vertex b, and then a pivot, moves the edges of a to b.
            moved = edges @ lengths - degrees[:, :, None].astype(np.float32)
            flipping += (degrees == 0)[:, None, :] * np.minimum(moved, 0) * 2 * rises[:, :, None]
            flipping += BARRED * (degrees == 0)[:, :, None]
        else:
            flipping += BARRED * (1 - edges)
        (by_adding, sources), (by_flipping, others) = map(least_in_rows, (adding, flipping))
        joined = np.take_along_axis(edges, sources[:, :, None], axis=2)[:, :, 0] > 0
        moves = np.full((count, 2 * size, 3), FLIP)
        moves[:, :size, 0] = np.where(joined, ADD_AND_FLIP, ADD)
        moves[:, :, 1] = np.tile(np.arange(size), 2)
        moves[:, :, 2] = np.hstack([sources, others])
        return np.hstack([by_adding - now + shut, by_flipping + shut]), moves

    def local_changes(self, random: np.random.RandomState) -> Floats:
        """[graph, a, b]: 16 times the length that a pivot adds, or on the diagonal a complement."""
        edges, lengths, size = self.edges, self.lengths, self.edges.shape[1]
        diagonal, closed = np.arange(size), edges + np.eye(size, dtype=np.float32)
        table = closed @ (lengths - 2 * lengths * edges) @ closed + 2 * lengths
        inside = table[:, diagonal, diagonal] / 2 + self.degrees()
        # That is exact for a pivot on an edge in no triangle. Others are three complements.
        triangles = edges @ edges
        table += (triangles >= edges) * (BARRED / 16 - table)
        table[:, diagonal, diagonal] = np.where(triangles[:, diagonal, diagonal] > 1, inside, 1)
        changes: Floats = 16 * table + noise(random, size, size, below=16)
        return changes

    def local_move(self, random: np.random.RandomState, *, blind: bool) -> tuple[Floats, Ints]:
        edges, (count, size, _) = self.edges, self.edges.shape
        if blind:
            table = -edges * (1 + noise(random, count, size, size, below=1024))
            complements = -edges.max(axis=2) * noise(random, count, size, below=1280)
            table[:, np.arange(size), np.arange(size)] = complements
        else:
            table = self.local_changes(random)
        least, place = least_in_rows(table.reshape(count, -1))
        a, b = np.divmod(place, size)
        moves = np.stack([np.where(a == b, COMPLEMENT, PIVOT), a, b], axis=1)
        if blind:
            return BARRED * (least >= 0), moves
        if len(self.free) < 2:
            return least // 16, moves
        return or_free_gate(least // 16, moves, edges[:, self.free], self.free)

    def apply(self, which: Ints, moves: Ints) -> None:
        edges, (kinds, a, b) = self.edges, moves.T
        if (gates := kinds >= FLIP).any():
            graph, kind, taker, giver = which[gates], kinds[gates], a[gates], b[gates]
            every = np.arange(len(graph))
            toggled = edges[graph, giver] * (kind != FLIP)[:, None]
            toggled[every, giver], toggled[every, taker] = kind != ADD, 0
            edges[graph, taker] = edges[graph, :, taker] = edges[graph, taker] != toggled
        if (local := (kinds == PIVOT) | (kinds == COMPLEMENT)).any():
            graph, pivots, a, b = which[local], kinds[local] == PIVOT, a[local], b[local]
            every, diagonal = np.arange(len(graph)), np.arange(edges.shape[1])
            some, others = edges[graph, a] > 0, edges[graph, b] > 0
            some[every, a] = others[every, b] = pivots
            between = some[:, :, None] & others[:, None, :]
            between ^= between.transpose(0, 2, 1) & pivots[:, None, None]
            between[:, diagonal, diagonal] = False
            edges[graph] = edges[graph] != between


@dataclass
class Bipartite:
    """A `Batch` of bipartite graphs, on an all-to-all device."""

    entries: Floats
    """[graph, row, column]"""
    vertices: Ints
    """[graph, line]: the vertex of each row, and then of each column."""
    cells: int
    finish: int
    free: Ints
    """The references between which gates cost nothing."""

    @staticmethod
    def of(entries: Floats, references: int, free: Ints) -> Bipartite:
        """One graph, whose rows are its first vertices."""
        size = sum(entries.shape)
        cells = size * (size + 2 * len(free)) + _CELLS_OF_A_GRAPH
        return Bipartite(entries[None], np.arange(size)[None], cells, 2 * references, free)

    def only(self, kept: Ints) -> Bipartite:
        return replace(self, entries=self.entries[kept], vertices=self.vertices[kept])

    def degrees(self) -> Ints:
        degrees = np.empty_like(self.vertices)
        np.put_along_axis(degrees, self.vertices, np.hstack(self._line_sums()), axis=1)
        return degrees

    def fingerprints(self, degrees: Ints, colours: Ints) -> Ints:
        entries, height = self.entries, self.entries.shape[1]
        own = np.take_along_axis(salts(degrees, colours), self.vertices, axis=1)
        sums = (entries @ own[:, height:, None])[:, :, 0], (own[:, None, :height] @ entries)[:, 0]
        marks: Ints = mixed(np.hstack(sums) + 7 * own).sum(axis=1)
        return marks

    def gates(
        self, is_open: Flags, prices: Floats, random: np.random.RandomState
    ) -> tuple[Floats, Ints]:
        count, height, width = self.entries.shape
        tables = self.entries, np.ascontiguousarray(self.entries.transpose(0, 2, 1))
        sums = self._line_sums()
        degrees = [lines.astype(np.intp) for lines in sums]
        rises, falls = ([prices[d + step] - prices[d] for d in degrees] for step in (1, -1))
        graph = np.arange(count)[:, None]
        closed = BARRED * ~is_open[graph, self.vertices]
        shut = closed[:, :height], closed[:, height:]
        changes, sources = [], []
        for side, other in ((0, 1), (1, 0)):
            lines, across, size = tables[side], tables[other], sums[side].shape[1]
            # [graph, a, b]: the degree of a after b is added to it, and then the change in cost.
            left = (-2 * lines) @ across
            left += sums[side][:, :, None]
            left += sums[side][:, None, :]
            table = (lines * (falls[other] - rises[other])[:, None, :]) @ across
            table += prices.take(left.astype(np.intp))
            added = (lines @ rises[other][:, :, None])[:, :, 0]
            table += (added + shut[side] + BARRED * (sums[side] == 0))[:, None, :]
            table += noise(random, size, size) + BARRED * np.eye(size, dtype=np.float32)
            least, source = least_in_rows(table)
            changes.append(least - prices[degrees[side]] + shut[side])
            sources.append(source + side * height)
        table = (falls[1] + shut[1] + BARRED)[:, None, :] - BARRED * self.entries
        least, column = least_in_rows(table + noise(random, height, width))
        moves = np.full((count, 2 * height + width, 3), ADD)
        moves[:, -height:, 0] = FLIP
        moves[:, :, 1] = np.hstack([self.vertices, self.vertices[:, :height]])
        moves[:, :, 2] = self.vertices[graph, np.hstack([*sources, column + height])]
        return np.hstack([*changes, least + falls[0] + shut[0]]), moves

    def local_move(self, random: np.random.RandomState, *, blind: bool) -> tuple[Floats, Ints]:
        entries, (count, height, width) = self.entries, self.entries.shape
        if blind:
            table = -entries * (1 + noise(random, count, height, width, below=1024))
        else:
            # A pivot toggles the entries between the rest of its row and the rest of its column.
            rows, columns = self._line_sums()
            table = (entries @ entries.transpose(0, 2, 1) * -32) @ entries
            table += (16 * rows + 16)[:, :, None] * (columns + 1)[:, None, :]
            table += noise(random, height, width, below=16) - (32 + BARRED)
            table *= entries
        least, place = least_in_rows(table.reshape(count, -1))
        row, column = np.divmod(place, width)
        every = np.arange(count)
        ends = self.vertices[every, row], self.vertices[every, height + column]
        change = np.where(least < 0, 0 if blind else (least + BARRED) // 16, BARRED)
        found = change.astype(np.float32), np.stack([np.full(count, PIVOT), *ends], axis=1)
        if blind or len(self.free) < 2:
            return found
        return or_free_gate(*found, self._neighbours(self.free), self.free)

    def apply(self, which: Ints, moves: Ints) -> None:
        entries, vertices, height = self.entries, self.vertices, self.entries.shape[1]
        a, b = ((vertices[which] == moves[:, end, None]).argmax(axis=1) for end in (1, 2))
        adds = moves[:, 0] == ADD
        for table, offset, chosen in (
            (entries, 0, adds & (a < height)),
            (entries.transpose(0, 2, 1), height, adds & (a >= height)),
        ):
            if chosen.any():
                graph, taker, giver = which[chosen], a[chosen] - offset, b[chosen] - offset
                table[graph, taker] = table[graph, taker] != table[graph, giver]
        if (flips := moves[:, 0] == FLIP).any():
            entries[which[flips], np.minimum(a, b)[flips], np.maximum(a, b)[flips] - height] = 0
        if (pivots := moves[:, 0] == PIVOT).any():
            graph, a, b = which[pivots], a[pivots], b[pivots]
            column, row = entries[graph, :, b - height], entries[graph, a]
            column[np.arange(len(a)), a] = row[np.arange(len(a)), b - height] = 0
            entries[graph] = entries[graph] != column[:, :, None] * row[:, None, :]
            vertices[graph, a], vertices[graph, b] = vertices[graph, b], vertices[graph, a]

    def _neighbours(self, vertices: Ints) -> Floats:
        """[graph, one of `vertices`, vertex]"""
        count, height, width = self.entries.shape
        places, graph = self.vertices.argsort(axis=1), np.arange(count)[:, None]
        own = places[:, vertices]
        is_row = (own < height)[:, :, None]
        as_row = self.entries[graph, own % height] * is_row
        as_column = self.entries[graph, :, (own - height) % width] * ~is_row
        by_line = np.concatenate([as_column, as_row], axis=2)
        neighbours: Floats = by_line[graph, :, places].transpose(0, 2, 1)
        return neighbours

    def _line_sums(self) -> tuple[Floats, Floats]:
        _, height, width = self.entries.shape
        return self.entries @ np.ones(width, np.float32), np.ones(height, np.float32) @ self.entries


def or_free_gate(
    change: Floats, moves: Ints, lines: Floats, references: Ints
) -> tuple[Floats, Ints]:
    """For each graph the given move, or a gate between references if that removes more edges.

    `lines[graph, r]` are the neighbours of `references[r]`, by vertex.
    """
    count, k, _ = lines.shape
    joined, overlaps = lines[:, :, references], lines @ lines.transpose(0, 2, 1)
    degrees = overlaps[:, np.arange(k), np.arange(k)]
    adding = degrees[:, None, :] - 2 * (overlaps + joined) + BARRED * np.eye(k, dtype=np.float32)
    least, place = least_in_rows(np.minimum(adding, -joined).reshape(count, -1))
    a, b = np.divmod(place, k)
    is_joined = joined[np.arange(count), a, b] > 0
    kinds = np.where(is_joined, np.where(least < -1, ADD_AND_FLIP, FLIP), ADD)
    better = least < np.minimum(change, 0)
    gates = np.stack([kinds, references[a], references[b]], axis=1)
    return np.where(better, least, change), np.where(better[:, None], gates, moves)


def salts(degrees: Ints, colours: Ints) -> Floats:
    """A small random number for each kind of vertex."""
    return _SALTS[(degrees + 67 * colours) % len(_SALTS)]
