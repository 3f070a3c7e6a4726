"""An order of a device's qubits in which many edges are short, as the label search wants it.

Where it can be, that is a zigzag: a Hamiltonian path that keeps many other edges short.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from refsynth.device.chain import blocks_on_spine
from refsynth.device.lattice import lattices_in
from refsynth.device.path import hamiltonian_path, long_path
from refsynth.gf2.rows import lowest_bit
from refsynth.model import Pair, Topology

# No script fitted these numbers.
LONGEST_SPAN = 5
"""The most places that an edge may span, to count as short."""
_SPINES = 8
"""The long paths that are compared, where none goes through every qubit."""
_LARGEST_BLOCK = 2
"""In a larger one, two labels can be further from trading places than the search looks ahead."""
_LOOK_AHEAD = 8
"""How far along its guide a zigzag may go beyond the first qubit that it has not visited."""
_BEAM = 150
_NARROWNESS = (8, 1, 0, 0, 0, 0)
"""The cost of a place on the path, by the number of short extra edges that pass it."""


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


class _Walk(NamedTuple):
    """A path so far, on qubits renamed by their rank in a guide."""

    cost: int
    left: int
    passing: tuple[int, int]
    """The extra edges that pass the last step but one, and the last."""
    path: tuple[int, ...]


@lru_cache(maxsize=32)
def zigzag_path(topology: Topology) -> tuple[int, ...] | None:
    """The path that is least often without an extra edge beside it, of those that were tried."""
    n, plain = topology.num_qubits, hamiltonian_path(topology)
    if plain is None or topology.kind in ("line", "full", "blocks") or len(topology.edges) < n:
        return plain
    guides = [list(plain)]
    for lattice, image in lattices_in(topology):
        guides += map(_snake_of_strips, _rows_and_columns(image, lattice.width))
    return _best_along(topology, guides) or plain


@lru_cache(maxsize=32)
def spiral_path(topology: Topology) -> tuple[int, ...] | None:
    """On a grid of five lines or more each way, a zigzag along a spiral that is two lines wide.

    Its corners lose fewer short edges than the half turns of a snake, and the half turn that it
    does have comes near its end, where few labels pass.
    """
    n, guides = topology.num_qubits, list[list[int]]()
    if len(topology.edges) < 3 * n // 2 or topology.kind in ("full", "blocks"):
        return None
    for lattice, image in lattices_in(topology):
        width = lattice.width
        if lattice.kind in ("ladder", "grid") and n % width == 0 and 5 <= width <= n // 5:
            guides += map(_spiral_of_strips, _rows_and_columns(image, width))
    return _best_along(topology, guides)


def _rows_and_columns(image: Sequence[int], width: int) -> tuple[list[Sequence[int]], ...]:
    rows = [image[start : start + width] for start in range(0, len(image), width)]
    return rows, [image[column::width] for column in range(width)]


def _best_along(topology: Topology, guides: Sequence[Sequence[int]]) -> tuple[int, ...] | None:
    found = [best for guide in guides if (best := _follow(topology, guide))]
    return min(found)[1] if found else None


def _spiral_of_strips(lines: Sequence[Sequence[int]]) -> list[int]:
    """The first two lines, rung by rung, and then the rest after a quarter turn."""
    order: list[int] = []
    while lines:
        order += [qubit for rung in zip(*lines[:2], strict=True) for qubit in rung]
        lines = list(zip(*lines[2:], strict=True))[::-1]
    return order


def _snake_of_strips(lines: Sequence[Sequence[int]]) -> list[int]:
    """Two lines at a time, rung by rung, in alternating directions."""
    order: list[int] = []
    for top in range(0, len(lines), 2):
        rungs = list(zip_longest(*lines[top : top + 2]))
        order += [q for rung in (rungs[::-1] if top % 4 else rungs) for q in rung if q is not None]
    return order


def _follow(topology: Topology, guide: Sequence[int]) -> tuple[int, tuple[int, ...]] | None:
    """A beam search among the paths that stay close to the order of `guide`."""
    device = topology.induced(guide)
    neighbours = [device.neighbours(qubit) for qubit in range(len(guide))]
    everything = (1 << len(guide)) - 1
    walks = [_Walk(0, everything ^ 1 << q, (0, 0), (q,)) for q in range(min(4, len(guide)))]
    for step in range(1, len(guide)):
        longer: dict[tuple[object, ...], _Walk] = {}
        for cost, left, (before, last), path in walks:
            first_left = lowest_bit(left)
            for qubit in neighbours[path[-1]]:
                if left >> qubit & 1 and qubit < first_left + _LOOK_AHEAD:
                    two, three = (step >= s and path[-s] in neighbours[qubit] for s in (2, 3))
                    walk = _Walk(
                        cost + _NARROWNESS[before + three],
                        left ^ 1 << qubit,
                        (last + two + three, two + three),
                        (*path, qubit),
                    )
                    key = (walk.left, walk.passing, walk.path[-3:])
                    longer[key] = min(walk, longer.get(key, walk))
        walks = sorted(longer.values(), key=lambda w: (-lowest_bit(w.left), w))[:_BEAM]
    return (walks[0].cost, tuple(guide[rank] for rank in walks[0].path)) if walks else None
