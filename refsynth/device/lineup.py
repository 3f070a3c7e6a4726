"""An order of a device's qubits in which many edges are short, as the label search wants it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from refsynth.device.path import long_path
from refsynth.device.spine import blocks_on_spine
from refsynth.device.zigzag import spiral_path, zigzag_path
from refsynth.model import Pair, Topology

LONGEST_SPAN = 5
_SPINES = 8
_LARGEST_BLOCK = 2
"""In a larger one, two labels can be further from trading places than the search looks ahead."""


class Lineup(NamedTuple):
    """Qubits in order, and the short edges (a, b) that join them, as places with a < b."""

    order: tuple[int, ...]
    edges: tuple[Pair, ...]

    @staticmethod
    def of(device: Topology, order: Sequence[int]) -> "Lineup":
        """The lineup of these qubits."""
        edges = (
            (a, b)
            for a, qubit in enumerate(order)
            for b, other in enumerate(order[a + 1 : a + 1 + LONGEST_SPAN], a + 1)
            if device.neighbour_masks[qubit] >> other & 1
        )
        return Lineup(tuple(order), tuple(edges))

    @property
    def is_path(self) -> bool:
        """Whether the edges only join each place to the next."""
        return all(b == a + 1 for a, b in self.edges)


@lru_cache(maxsize=32)
def lineup_of(device: Topology) -> Lineup:
    """The lineup of a connected device: a path through all of it, if there is one.

    If not, it is a long path with each other qubit just before its neighbour. That leaves out
    the qubits for which no neighbour has room. Heavy-hex lattices have none.
    """
    if (path := spiral_path(device) or zigzag_path(device)) is not None:
        return Lineup.of(device, path)
    spines = dict.fromkeys(long_path(device, seed) for seed in range(_SPINES))
    choices = [blocks_on_spine(device.neighbour_masks, spine, _LARGEST_BLOCK) for spine in spines]
    blocks = max(choices, key=lambda blocks: (sum(map(len, blocks)), len(blocks)))
    return Lineup.of(device, [qubit for block in blocks for qubit in reversed(block)])
