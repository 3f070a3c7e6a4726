"""Bit matrices as numpy arrays. This is the one module of the package that imports numpy.

The searches multiply float32 arrays, for the speed of BLAS. Every entry and every partial sum is a
whole number below 2^24, so the products are exact and the same on every machine.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2.matrix import BitMatrix

Floats: TypeAlias = NDArray[np.float32]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]


def as_floats(matrix: BitMatrix) -> Floats:
    """The entries as 0.0 and 1.0."""
    return matrix.to_numpy().astype(np.float32)


def packed_rows(entries: Floats | Flags) -> list[int]:
    """The int rows of a two-dimensional array of zeros and ones."""
    packed = np.packbits(entries != 0, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def as_matrix(entries: Floats | Flags) -> BitMatrix:
    """The bit matrix of a two-dimensional array of zeros and ones."""
    return BitMatrix(packed_rows(entries), entries.shape[1])


def subset_sums(rows: Sequence[int]) -> Indices:
    """Entry v is the sum of the rows that the bits of v select."""
    sums = [0]
    for row in rows:
        sums += [earlier ^ row for earlier in sums]
    return np.array(sums)


def generator_for(seed: int) -> np.random.RandomState:
    """A generator whose stream numpy keeps frozen, for a seed of any size or sign."""
    return np.random.RandomState(seed % (1 << 32))


def best_disjoint_pairs(gains: Floats, least: int, idle: Flags) -> list[tuple[int, int]]:
    """Pairs (s, t) of `idle` lines by falling `gains[t, s]`, down to `least`. They become busy."""
    targets, sources = np.nonzero((gains >= least) & idle & idle[:, None])
    order = np.argsort(-gains[targets, sources], kind="stable")
    free, pairs = idle.tolist(), []
    for source, target in zip(sources[order].tolist(), targets[order].tolist(), strict=True):
        if free[source] and free[target] and source != target:
            free[source] = free[target] = False
            pairs.append((source, target))
    idle[:] = free
    return pairs
