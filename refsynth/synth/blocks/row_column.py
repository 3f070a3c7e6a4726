"""Finishing one qubit at a time along Steiner trees, with the trees chosen for depth.

This is the row-and-column elimination of Wu et al. (2019, arXiv:1910.14478). A qubit whose removal
leaves the rest connected has its column cleared along one tree, and then its row along another.

The choice of the trees is ours. Each is grown from the leaves in one sweep, in which every 1 moves
to whichever neighbour can take it first. All sweeps run the same way, so each follows right behind
the last, and on a graph of small degree a qubit costs a few layers, not the height of its trees.
"""

from collections.abc import Sequence

from refsynth.device.steiner_trees import sweep_to_root
from refsynth.gf2 import BitMatrix
from refsynth.model import Box, Observer, Pair, Stage


class Elimination:
    """A matrix on a graph, given by `masks` of neighbours, and the gates that reduced it so far.

    A row addition on M is the opposite one on the inverse transpose of M, so clearing a row of M is
    clearing a column of that `dual`.
    """

    def __init__(self, matrix: BitMatrix, masks: Sequence[int]) -> None:
        self.rows, self.dual = list(matrix.rows), list(matrix.inverse().transpose().rows)
        self.masks = masks
        self.left = (1 << len(masks)) - 1
        self.gates: list[Pair] = []
        self.times = [0] * len(masks)

    def finish(self, qubit: int) -> None:
        """Give `qubit` the row and the column of the identity, and leave it alone from now on."""
        self._sweep(qubit, self.rows, self.dual, False)
        # The root's entry of the dual is now 1, so the second sweep keeps the column clear.
        self._sweep(qubit, self.dual, self.rows, True)
        self.left ^= 1 << qubit

    def _sweep(self, root: int, rows: list[int], other: list[int], flip: bool) -> None:
        """Clear column `root` of `rows`."""
        times = self.times
        ones = sum((row >> root & 1) << wire for wire, row in enumerate(rows))
        for _, source, sink, _ in sweep_to_root(self.masks, self.left, root, ones, times):
            rows[sink] ^= rows[source]
            other[source] ^= other[sink]
            times[source] = times[sink] = max(times[source], times[sink]) + 1
            self.gates.append((sink, source) if flip else (source, sink))


def eliminate_last_wires(
    matrix: BitMatrix, masks: Sequence[int], sizes: tuple[int, ...], observer: Observer | None
) -> Elimination:
    """Finish the wires after the blocks of `sizes`, last first. The wires before each of them must
    form a connected graph."""
    work = Elimination(matrix, masks)
    if observer:
        observer.begin(Stage("elimination", matrix.rows, blocks=sizes))
    for number, wire in enumerate(reversed(range(sum(sizes), len(masks)))):
        done = len(work.gates)
        work.finish(wire)
        if observer and (gates := tuple(work.gates[done:])):
            wires = tuple(sorted({end for gate in gates for end in gate}))
            observer.box(Box(number, wires, gates, tuple(work.rows[w] for w in wires)))
    if observer:
        observer.end()
    return work
