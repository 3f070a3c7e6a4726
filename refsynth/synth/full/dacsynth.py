"""DaCSynth, divide and conquer: de Brugière, Baboulin, Valiron, Martiel and Allouche (2021).

Section III. By Theorem 3.1, clearing the block A3 under an invertible A1 is zeroing B = A3 A1^-1
with row additions, column additions and flips of single entries. All three are CNOTs. Number the
wires of B's c columns 0 to c - 1, and the wire of its row i as c + i. Then

    CNOT(c + i, c + j) adds row i to row j,
    CNOT(i, j)         adds column j to column i,
    CNOT(j, c + i)     flips the entry (i, j).

There are three ways to zero B: `matchings.zero_by_flips` (Theorem 3.2), `tiles.zero_by_tiles`
(section III-A), and `zero_greedily` (section III-B).
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeAlias

import numpy as np

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Flags, Floats, as_floats, as_matrix, packed_rows
from refsynth.model import Circuit, Pair
from refsynth.model.gate import apply_cnots
from refsynth.synth.full.matchings import maximum_matching, zero_by_flips
from refsynth.synth.full.reduction import basis_and_others, circuit_of_reduction, renamed

Zeroing: TypeAlias = Callable[[BitMatrix], list[Pair]]
"""Gives CNOTs that zero a block, on wires numbered as above."""

_BARRED = np.float32(-(1 << 22))
_KEPT_UP_TO = 9
"""In entries. Most blocks of the recursion are so small, and there are few enough to keep all."""


def zero_greedily(block: BitMatrix) -> list[Pair]:
    """Fill each layer with the best row and column additions, then flip entries on idle wires.

    Flips alone finish the block from the layer at which that ends soonest. So the depth is never
    above that of `zero_by_flips`.
    """
    is_tiny = block.num_rows * block.num_columns <= _KEPT_UP_TO
    return list(_kept_zeroing(block)) if is_tiny else _greedy_zeroing(block)


def _greedy_zeroing(block: BitMatrix) -> list[Pair]:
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


_kept_zeroing = cache(_greedy_zeroing)


def _degree(entries: Floats) -> int:
    return int(max(entries.sum(0).max(initial=0), entries.sum(1).max(initial=0)))


def _add_lines(entries: Floats) -> tuple[list[Pair], Flags, Flags]:
    """Apply one layer of additions, best first. Also gives the rows and columns left idle.

    Adding line s to line t removes 2 G[t, s] - G[s, s] ones, where G is the Gram matrix of the
    lines. One product gives the gains of a whole layer, and each addition updates those of the
    crossing lines.
    """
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
        gains[1 - side].flat[:: len(new) + 1] = _BARRED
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


def synthesize_dacsynth(
    matrix: BitMatrix, allow_permutation: bool = False, zero_block: Zeroing = zero_greedily
) -> Circuit:
    """A circuit for `matrix`, of depth about 0.8n with the default way to zero a block.

    The depth is at most `recurrences.flip_bound(n)` with `zero_greedily` and `zero_by_flips`, and
    `recurrences.tile_bound(n)` with `zero_by_tiles`. Outputs in place cost at most 6 more layers.
    """
    matrix.require_invertible()
    gates, pattern = _reduce(matrix, zero_block)
    return circuit_of_reduction(gates, pattern, allow_permutation=allow_permutation)


def _reduce(matrix: BitMatrix, zero_block: Zeroing) -> tuple[list[Pair], list[int]]:
    """Row additions that leave a permutation matrix, and the column of each row's 1."""
    n = matrix.num_qubits
    if n < 2:
        return [], [0] * n
    rows, half = list(matrix.rows), (n + 1) // 2
    left, right = range(half), range(half, n)
    # Step 1: the rows on top are invertible on the left. No gate moves them there.
    top, bottom = basis_and_others(matrix.submatrix(range(n), left).rows, range(n))
    gates, pattern = [], [0] * n
    # Steps 2 and 3: zero the bottom left block, and then the top right one.
    for sources, targets, columns in ((top, bottom, left), (bottom, top, right)):
        block = block_to_zero(BitMatrix(rows), sources, targets, columns)
        additions = renamed(zero_block(block), sources + targets)
        apply_cnots(rows, additions)
        gates += additions
    # Step 4: the two diagonal blocks, side by side.
    for wires, columns in ((top, left), (bottom, right)):
        additions, places = _reduce(BitMatrix(rows).submatrix(wires, columns), zero_block)
        gates += renamed(additions, wires)
        for wire, place in zip(wires, places, strict=True):
            pattern[wire] = columns[place]
    return gates, pattern


def block_to_zero(
    matrix: BitMatrix, sources: Sequence[int], targets: Sequence[int], columns: Sequence[int]
) -> BitMatrix:
    """B = A3 A1^-1: on `columns`, the rows `targets` in the basis of the rows `sources`."""
    return matrix.submatrix(targets, columns) @ matrix.submatrix(sources, columns).inverse()
