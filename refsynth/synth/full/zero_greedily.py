"""Zeroing a block greedily: de Brugière et al. (2021), section III-B.

Adding line s to line t removes 2 G[t, s] - G[s, s] ones, where G is the Gram matrix of the lines.
One product gives the gains of a whole layer, and each addition updates those of the crossing lines.
"""

import numpy as np

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Flags, Floats, as_floats, as_matrix, packed_rows
from refsynth.model import Pair
from refsynth.synth.full.matchings import maximum_matching
from refsynth.synth.full.zero_by_flips import zero_by_flips

_BARRED = np.float32(-(1 << 22))


def zero_greedily(block: BitMatrix) -> list[Pair]:
    """Fill each layer with the best row and column additions, then flip entries on idle wires.

    Flips alone finish the block from the layer at which that ends soonest. So the depth is never
    above that of `zero_by_flips`.
    """
    entries = as_floats(block)
    layers: list[list[Pair]] = []
    best_depth, best_cut, rest = _degree(entries), 0, entries.copy()
    while len(layers) + 1 < best_depth:
        additions, idle_rows, idle_columns = _add_lines(entries)
        weights = entries.sum(1), entries.sum(0)
        layers.append(
            additions + flip_matching(entries, entries, (idle_rows, idle_columns), weights)
        )
        if (depth := len(layers) + _degree(entries)) <= best_depth:
            best_depth, best_cut, rest = depth, len(layers), entries.copy()
    return [gate for layer in layers[:best_cut] for gate in layer] + zero_by_flips(as_matrix(rest))


def _degree(entries: Floats) -> int:
    return int(max(entries.sum(0).max(initial=0), entries.sum(1).max(initial=0)))


def _add_lines(entries: Floats) -> tuple[list[Pair], Flags, Flags]:
    """Apply one layer of additions, best first. Also gives the rows and columns left idle."""
    width = entries.shape[1]
    lines = (entries, entries.T)
    gains = [_gains(side) for side in lines]
    idle = [np.ones(len(side), dtype=np.bool_) for side in lines]
    gates: list[Pair] = []
    while True:
        best = [int(table.argmax()) for table in gains]
        side = int(gains[1].flat[best[1]] > gains[0].flat[best[0]])
        if gains[side].flat[best[side]] <= 0:
            return gates, idle[0], idle[1]
        target, source = divmod(best[side], len(lines[side]))
        old = lines[side][target].copy()
        new = lines[side][target] = np.abs(old - lines[side][source])
        gains[1 - side] += np.array([2 * new - 1, 1 - 2 * old]).T @ np.array([new, old])
        np.fill_diagonal(gains[1 - side], _BARRED)
        for line in (source, target):
            gains[side][line] = gains[side][:, line] = _BARRED
            idle[side][line] = False
        gates.append((target, source) if side else (width + source, width + target))


def _gains(lines: Floats) -> Floats:
    gains: Floats = (2 * lines - 1) @ lines.T
    np.fill_diagonal(gains, _BARRED)
    return gains


def flip_matching(
    entries: Floats,
    wanted: Floats | Flags,
    idle: tuple[Flags, Flags],
    urgency: tuple[Floats, Floats],
) -> list[Pair]:
    """Clear a largest matching of `wanted` ones between idle rows and columns, the urgent first.

    Those rows and columns become busy.
    """
    rows, columns = (
        np.flatnonzero(free)[np.argsort(-need[free], kind="stable")].tolist()
        for free, need in zip(idle, urgency, strict=True)
    )
    gates = []
    for i, j in maximum_matching(packed_rows(wanted[rows][:, columns]), range(len(rows))):
        entries[rows[i], columns[j]] = 0
        idle[0][rows[i]] = idle[1][columns[j]] = False
        gates.append((columns[j], entries.shape[1] + rows[i]))
    return gates
