"""A line of blocks laid out on a device."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from refsynth.model import Topology
from refsynth.synth.blocks.local_graph import LocalGraph
from refsynth.synth.blocks.problems import Problem


class BlockLine(NamedTuple):
    """Wire i is qubit `order[i]` of the device, and the wires fall into blocks of `sizes`.

    Wires after the last block are left over, and are eliminated first, from the last one up. In a
    mixed layout (section 4.2), step 1 runs on the `coarse` blocks, which join the others in twos.
    """

    order: tuple[int, ...]
    sizes: tuple[int, ...]
    coarse: tuple[int, ...] = ()

    @staticmethod
    def of(blocks: Sequence[Sequence[int]], leftover: Sequence[int] = ()) -> "BlockLine":
        """The line of the given blocks of qubits."""
        order = (*(qubit for block in blocks for qubit in block), *leftover)
        return BlockLine(order, tuple(map(len, blocks)))

    @property
    def leftover(self) -> tuple[int, ...]:
        """The qubits that are in no block."""
        return self.order[sum(self.sizes) :]

    @property
    def reversal_problem(self) -> Problem:
        """What a box of step 2 solves. Among unequal blocks the labels interleave."""
        return 2 if len(set(self.sizes)) == 1 else 4

    def blocks(self, sizes: Sequence[int]) -> list[tuple[int, ...]]:
        """The qubits of each block, for `sizes` or `coarse`."""
        return [self.order[a:b] for a, b in pairwise(accumulate(sizes, initial=0))]

    def local_graphs(self, device: Topology, sizes: Sequence[int]) -> list[LocalGraph]:
        """The graph on each two neighbouring blocks."""
        return [LocalGraph.between(device, a, b) for a, b in pairwise(self.blocks(sizes))]

    def mixed(self) -> "BlockLine":
        """The same line, with step 1 on its blocks taken two at a time."""
        coarse = [sum(self.sizes[index : index + 2]) for index in range(0, len(self.sizes), 2)]
        return BlockLine(self.order, self.sizes, tuple(coarse))


def even_sizes(n: int, p: int) -> tuple[int, ...]:
    """n wires in blocks of p. A short block goes last: in the middle it would slow the sorting."""
    return tuple(min(p, n - start) for start in range(0, n, p))
