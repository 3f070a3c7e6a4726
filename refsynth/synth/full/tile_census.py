"""Table II of de Brugière et al. (2021): how many k x k tiles need each depth.

Tiles are counted up to the order of rows and of columns. The search goes breadth first from the
partial permutations, and shares only the list of layers with the solver in `tiles`.
"""

from functools import cache
from itertools import permutations
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.errors import InputError, shown
from refsynth.gf2.arrays import generator_for, subset_sums
from refsynth.synth.full.tiles import TILE_SIDE, all_layers, column_images

Tiles: TypeAlias = NDArray[np.uint8]
"""One tile to a row of the array, as its int rows."""
Keys: TypeAlias = NDArray[np.int64]


def tile_census(k: int) -> list[int]:
    """Entry d counts the classes of k x k tiles that reach a partial permutation in depth d."""
    return [len(classes) for classes in classes_by_depth(k)]


def classes_by_depth(k: int) -> list[Tiles]:
    """One tile of each class, by depth."""
    if not 1 <= k <= TILE_SIDE:
        raise InputError(f"a tile has a side of 1 to {TILE_SIDE}, not {shown(k)}")
    partial = np.array([[1 << i if i < rank else 0 for i in range(k)] for rank in range(k + 1)])
    levels = [np.unique(_canonical(partial.astype(np.uint8), k))]
    pending = np.setdiff1d(_all_classes(k), levels[0])
    while len(pending):
        if len(pending) <= len(levels[-1]):
            reached = _with_neighbour_in(pending, levels[-1], k)
        else:
            reached = np.intersect1d(pending, _neighbours(levels[-1], k))
        levels.append(reached)
        pending = np.setdiff1d(pending, reached)
    return [_unpacked(keys, k) for keys in levels]


def _all_classes(k: int) -> Keys:
    keys = np.zeros(1, dtype=np.int64)
    for _ in range(k):
        # Sorted rows put a zero row first, for as long as there is one.
        tiles = np.repeat(_unpacked(keys, k), 1 << k, axis=0)
        tiles[:, 0] = np.tile(np.arange(1 << k), len(keys))
        keys = np.unique(_canonical(tiles, k))
    return keys


def _neighbours(keys: Keys, k: int) -> Keys:
    """The classes one layer away. Row and column layers commute, so they are taken in turn."""
    for step in (_after_row_layer, _after_column_layer):
        tiles = _unpacked(keys, k)
        images = [step(tiles, layer, k) for layer in range(len(all_layers(k)))]
        keys = np.unique(_canonical(np.concatenate(images), k))
    return keys


def _with_neighbour_in(keys: Keys, level: Keys, k: int) -> Keys:
    """Those `keys` from which some layer leads into `level`. A mixed order finds one soonest."""
    left, count = keys, len(all_layers(k))
    for move in generator_for(0).permutation(count * count).tolist():
        if not len(left):
            break
        tiles = _after_row_layer(_unpacked(left, k), move // count, k)
        left = left[~np.isin(_canonical(_after_column_layer(tiles, move % count, k), k), level)]
    return np.setdiff1d(keys, left)


def _after_row_layer(tiles: Tiles, layer: int, k: int) -> Tiles:
    moved = tiles.copy()
    for source, target in all_layers(k)[layer]:
        moved[:, target] ^= moved[:, source]
    return moved


def _after_column_layer(tiles: Tiles, layer: int, k: int) -> Tiles:
    moved: Tiles = column_images(k)[layer].astype(np.uint8)[tiles]
    return moved


def _canonical(tiles: Tiles, k: int) -> Keys:
    """The least packing of the sorted rows, over the column orders that sort the column weights."""
    weights = np.array([(tiles >> column & 1).sum(1, dtype=np.uint8) for column in range(k)]).T
    order = np.argsort(weights, axis=1, kind="stable").astype(np.uint8)
    ordered = np.zeros_like(tiles)
    for place in range(k):
        ordered |= (tiles >> order[:, place, None] & 1) << place
    ties = (np.diff(np.sort(weights), axis=1) == 0) @ (1 << np.arange(k - 1))
    keys = np.zeros(len(tiles), dtype=np.int64)
    for pattern in np.unique(ties).tolist():
        group = ordered[ties == pattern]
        least = np.full(len(group), 1 << k * k)
        for table in _reorderings(k, pattern):
            least = np.minimum(least, np.sort(table[group]) @ (1 << k * np.arange(k)))
        keys[ties == pattern] = least
    return keys


@cache
def _reorderings(k: int, ties: int) -> list[Tiles]:
    """As tables on rows, the orders that move columns within runs. Bit j joins j and j + 1."""
    run = [(~ties & (1 << column) - 1).bit_count() for column in range(k)]
    orders = (order for order in permutations(range(k)) if [run[j] for j in order] == run)
    return [subset_sums([1 << j for j in order]).astype(np.uint8) for order in orders]


def _unpacked(keys: Keys, k: int) -> Tiles:
    return (keys[:, None] >> k * np.arange(k) & (1 << k) - 1).astype(np.uint8)
