"""Zeroing a large dense block in O(h / log h) layers, by sweeping small groups of columns.

Greedy additions cannot take a large random block far below a density of 0.4, and a flip then
clears a single 1. Here the columns form groups of k, and a row's k entries in a group are a chunk.
A flip is spent only on a chunk that holds one 1, so it clears k entries. When a column has no such
chunk left, an addition within the group gives it a new set of them. This is the row traversal of
Jiang et al. (2020), steered by the block in place of a fixed sequence and a layover.
"""

from collections.abc import Sequence

import numpy as np

from refsynth.engine.race import checkpoint
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Flags, Floats, Indices, as_floats, as_matrix, best_disjoint_pairs
from refsynth.model import Pair
from refsynth.synth.full.dacsynth import flip_matching, zero_greedily

_WORTHWHILE = 3
"""An addition takes two wires that could each have cleared a chunk, so it must clear three."""
_CHUNKS_LEFT_TO_GREEDY = 2
"""For each row. Chosen by trial."""


def zero_by_sweeping(block: BitMatrix, ready: Sequence[int]) -> list[Pair]:
    """Gates that zero `block`, planned for wires that are free from the times in `ready`."""
    height, width = block.shape
    sweep = _Sweep(as_floats(block), max(1, width // group_side(height)))
    first = next_look = max(min(ready), max(ready) - 3)
    for time in range(first, first + height + width):
        checkpoint()
        if np.count_nonzero(sweep.chunks()) < _CHUNKS_LEFT_TO_GREEDY * height:
            break
        idle = np.array(ready) <= time
        rows, columns = idle[width:], idle[:width]
        if time >= next_look and not sweep.add_lines(rows, columns) and time >= max(ready):
            next_look = time + width // 64
        sweep.turn_spent_columns(columns)
        sweep.flip(rows, columns)
    return sweep.gates + zero_greedily(as_matrix(sweep.entries))


def group_side(height: int) -> int:
    """The k for which a column has the least to do: its flips, and about 3 layers for each turn."""
    return min(range(1, 12), key=lambda k: (height - height / 2**k + 3 * (2**k - 1 - k)) / k)


class _Sweep:
    """Column j is bit j // `groups` of the chunks of group j % `groups`."""

    def __init__(self, entries: Floats, groups: int) -> None:
        self.entries, self.groups = entries, groups
        self.width = entries.shape[1]
        place, self.group = np.divmod(np.arange(self.width), groups)
        self.bit = 1 << place
        self.values = 2 * int(self.bit[-1])
        self.gates: list[Pair] = []

    def chunks(self) -> Indices:
        """The value of each row in each group."""
        chunks = np.zeros((len(self.entries), self.groups), dtype=np.float32)
        for start in range(0, self.width, self.groups):
            part = self.entries[:, start : start + self.groups]
            chunks[:, : part.shape[1]] += part * int(self.bit[start])
        return chunks.astype(np.intp)

    def demand(self, chunks: Indices) -> Indices:
        """Entry [g, v] counts the rows that have the nonzero value v in group g."""
        cells = chunks + np.arange(self.groups) * self.values
        counts = np.bincount(cells.ravel(), minlength=self.groups * self.values)
        counts[:: self.values] = 0
        return counts.reshape(self.groups, self.values)

    def add_lines(self, rows: Flags, columns: Flags) -> bool:
        """Make the additions that clear enough chunks by luck, and say if there were any."""
        before = len(self.gates)
        alone = (self.chunks()[:, self.group] & ~self.bit) == 0
        gains = (alone * (2 * self.entries - 1)).T @ self.entries
        gains[self.group[:, None] == self.group] = 0
        for source, target in best_disjoint_pairs(gains, _WORTHWHILE, columns):
            self.add_column(source, target)
        chunks = self.chunks()
        # Against a zero in the source row, nothing changes. Against any other value, a zero in
        # the target row is lost and an equal value is cleared.
        sources = np.eye(self.values, dtype=np.float32)
        targets = sources.copy()
        sources[0], targets[0] = 0, -1
        by_target, by_source = (
            code[chunks].reshape(len(chunks), -1) for code in (targets, sources)
        )
        for source, target in best_disjoint_pairs(by_target @ by_source.T, _WORTHWHILE, rows):
            self.entries[target] = self.entries[target] != self.entries[source]
            self.gates.append((self.width + source, self.width + target))
        return len(self.gates) > before

    def add_column(self, source: int, target: int) -> None:
        self.entries[:, target] = self.entries[:, target] != self.entries[:, source]
        self.gates.append((target, source))

    def turn_spent_columns(self, idle: Flags) -> None:
        """Add each column with no single 1 left to the one that brings it the most, soonest."""
        demand, bits = self.demand(self.chunks()), self.bit.tolist()
        for spent in np.flatnonzero((demand[self.group, self.bit] == 0) & idle).tolist():
            group, own = spent % self.groups, bits[spent]
            counts = demand[group].tolist()
            offers = [
                (value.bit_count(), -count - _WORTHWHILE * (not counts[bits[other]]), other)
                for value, count in enumerate(counts)
                if count and value & own
                for other in range(group, self.width, self.groups)
                if value & bits[other] and other != spent and idle[other]
            ]
            if offers and idle[spent]:
                other = min(offers)[2]
                idle[[spent, other]] = False
                self.add_column(spent, other)
                demand[group] = [
                    counts[v ^ bits[other] * bool(v & own)] for v in range(len(counts))
                ]

    def flip(self, rows: Flags, columns: Flags) -> None:
        """Clear chunks of one 1. Wires that are still idle then halve chunks of two."""
        chunks = self.chunks()
        ones, demand = np.bitwise_count(chunks), self.demand(chunks)
        turns = (demand > 0) & (np.bitwise_count(np.arange(self.values)) > 1)
        load = (demand.sum(1) + 2 * turns.sum(1)) * 64 // np.bincount(self.group)
        need = 4 * (ones > 0).sum(1) + (ones > 1).sum(1)
        for most in (1, 2):
            wanted = (self.entries != 0) & (ones[:, self.group] <= most)
            urgency = need, load[self.group]
            self.gates += flip_matching(self.entries, wanted, (rows, columns), urgency)
