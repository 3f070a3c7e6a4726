"""The cuts of an order of the wires, and how well the edges serve each. Cut c follows wire c."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from refsynth.model import Pair


class Cuts(NamedTuple):
    """Arrays with one entry for each cut."""

    near: NDArray[np.int64]
    """How many edges of span up to 3 cross it."""
    far: NDArray[np.int64]
    """How many longer ones do."""
    is_inner: NDArray[np.bool]
    """Whether a side of it falls apart, as when it parts a leaf from its only neighbour."""
    block: NDArray[np.int64]
    """How many cuts before it are not inner. The inner cuts of one block of wires share this."""


@lru_cache(maxsize=32)
def cuts_of(edges: tuple[Pair, ...], n: int) -> Cuts:
    """The cuts of n wires with the edges (a, b), each with a < b."""
    crossing = np.zeros((2, n - 1), np.int64)
    for a, b in edges:
        crossing[int(b - a > 3), a:b] += 1
    mirrored = [(n - 1 - b, n - 1 - a) for a, b in edges]
    is_inner = _falls_apart(edges, n) | _falls_apart(mirrored, n)[::-1]
    return Cuts(crossing[0], crossing[1], is_inner, np.cumsum(~is_inner) - ~is_inner)


def _falls_apart(edges: Sequence[Pair], n: int) -> NDArray[np.bool]:
    """For each cut, whether the wires above it are in several parts."""
    earlier = [0] * n
    for a, b in edges:
        earlier[b] |= 1 << a
    parts: list[int] = []
    apart = []
    for wire in range(n - 1):
        joined = sum(part for part in parts if part & earlier[wire]) | 1 << wire
        parts = [*(part for part in parts if not part & joined), joined]
        apart.append(len(parts) > 1)
    return np.array(apart, np.bool)
