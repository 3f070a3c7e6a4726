"""The states of label_sorting.py, and what each gate gains on them. Ours, not the paper's.

A state is a tableau in echelon form along a line. The label of a row is the input qubit whose X or
Z it is the image of, after images with larger labels are multiplied in. That can be done so that
exactly two rows start on each wire. The operator is a layer of one-qubit gates if and only if every
row starts on the wire of its label.

Four rows start on two neighbouring wires. Taken by falling label, each gives 4 bits of a key: its
Pauli on the upper wire, then that on the lower. The first two rows that are independent on the
upper wire start there; adding them to the other two makes those start on the lower wire. The gain
of a gate is how much it lowers the labels on its upper wire.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import lowest_bit, transpose_rows
from refsynth.model import Clifford
from refsynth.synth.clifford.gates import columns_of
from refsynth.synth.clifford.pauli_gates import PAULI_PAIRS, conjugated

Ints: TypeAlias = NDArray[np.int64]

SPLITS = ((0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3))
"""The rows that start on the upper wire, from worst to best. The middle two count as ordered."""
_ON_UPPER = np.array([[row in split for split in SPLITS] for row in range(4)], np.int64)
_PAULIS = np.array(PAULI_PAIRS, np.uint8)


class PairTables(NamedTuple):
    """Tables by key and gate, and by the `upper` code that those give."""

    action: NDArray[np.uint8]
    """[4 bits, gate]: what the gate makes of one row's Paulis on the two wires."""
    upper: NDArray[np.uint8]
    """[key, gate]: the four Paulis on the upper wire after the gate."""
    split: NDArray[np.uint8]
    """[key, gate]: the entry of `SPLITS` after the gate."""
    next_split: NDArray[np.uint8]
    """[key, gate]: the best entry that one more gate on the same wires can reach."""
    source: NDArray[np.uint8]
    """[upper, place]: the row whose label goes to each of the four places."""
    sums: NDArray[np.uint8]
    """[upper, place, row]: whether the row is added into the one in that place."""


@cache
def pair_tables() -> PairTables:
    """The tables, built on first use."""
    split = np.zeros(256, np.uint8)
    source, sums = np.zeros((256, 4), np.uint8), np.zeros((256, 4, 4), np.uint8)
    for code in range(256):
        starting, cleared = _eliminate([code >> 2 * row & 3 for row in range(4)])
        if len(starting) == 2:
            split[code] = SPLITS.index(tuple(starting))
            source[code] = [*starting, *cleared]
            masks = [*(1 << row for row in starting), *cleared.values()]
            sums[code] = [[mask >> row & 1 for row in range(4)] for mask in masks]
    images = [[conjugated(v & 3, v >> 2, p, q) for p, q in PAULI_PAIRS] for v in range(16)]
    action = np.array([[a | b << 2 for a, b in row] for row in images], np.uint16)
    moved = np.zeros((1 << 16, len(PAULI_PAIRS)), np.uint16)
    upper = np.zeros(moved.shape, np.uint8)
    for row in range(4):
        paulis = action[np.arange(1 << 16) >> 4 * row & 15]
        moved |= paulis << 4 * row
        upper |= (paulis & 3).astype(np.uint8) << 2 * row
    next_split = split[upper].max(axis=1)[moved]
    return PairTables(action.astype(np.uint8), upper, split[upper], next_split, source, sums)


def _eliminate(paulis: list[int]) -> tuple[list[int], dict[int, int]]:
    """The rows that are independent of those before, and for each other the rows that sum to I."""
    span, starting, cleared = {0: 0}, [], {}
    for row, pauli in enumerate(paulis):
        if pauli in span:
            cleared[row] = span[pauli] | 1 << row
        else:
            starting.append(row)
            span |= {value ^ pauli: mask | 1 << row for value, mask in span.items()}
    return starting, cleared


class LabelledRows(NamedTuple):
    """A batch of states. Rows 2w and 2w + 1 start on wire w."""

    paulis: NDArray[np.uint8]
    """[state, row, wire]"""
    labels: Ints
    """[state, row]"""
    windows: Ints
    """[state, w, k]: the four rows that start on wires w and w + 1, by falling label."""
    keys: Ints
    """[state, w]: the key of those wires in the pair tables."""

    @staticmethod
    def of(target: Clifford, names: Sequence[int]) -> LabelledRows:
        """The batch that holds `target` alone, with the label `names[r]` for its row r."""
        n = target.num_qubits
        interleaved = [column for pair in zip(*columns_of(target), strict=True) for column in pair]
        images = transpose_rows(interleaved, 2 * n)
        rows, labels = [0] * (2 * n), [0] * (2 * n)
        for name, row in sorted(zip(names, images, strict=True), reverse=True):
            while rows[start := lowest_bit(row)]:
                row ^= rows[start]
            rows[start], labels[start] = row, name
        bits = BitMatrix(rows).to_numpy()[None]
        paulis = (bits[..., ::2] | bits[..., 1::2] << 1).astype(np.uint8)
        return _with_windows(paulis, np.array([labels], np.int64))

    def only(self, kept: Ints) -> LabelledRows:
        """The states with the given numbers."""
        return LabelledRows(
            self.paulis[kept], self.labels[kept], self.windows[kept], self.keys[kept]
        )

    def window_labels(self) -> Ints:
        """[state, w, k]: the labels of `windows`."""
        return self.labels[np.arange(len(self.labels))[:, None, None], self.windows]

    def after(self, parents: Ints, gates: Ints) -> LabelledRows:
        """State s is state `parents[s]` after gate `gates[s, w]` on each pair (w, w + 1)."""
        paulis, labels, tables = self.paulis[parents], self.labels[parents], pair_tables()
        p, q = _PAULIS[gates, 0][:, None], _PAULIS[gates, 1][:, None]
        reads = np.zeros((len(parents), 1, paulis.shape[2]), np.uint8)
        reads[..., :-1] = p
        reads[..., 1:] |= q
        fires = (paulis & reads >> 1 ^ paulis >> 1 & reads) & 1
        paulis[..., :-1] ^= fires[..., 1:] * p
        paulis[..., 1:] ^= fires[..., :-1] * q

        state, w = np.nonzero(gates)
        upper = tables.upper[self.keys[parents[state], w], gates[state, w]]
        old = state[:, None], self.windows[parents[state], w]
        new = state[:, None], 2 * w[:, None] + np.arange(4)
        terms = tables.sums[upper][..., None] * paulis[old][:, None]
        paulis[new] = terms[:, :, 0] ^ terms[:, :, 1] ^ terms[:, :, 2] ^ terms[:, :, 3]
        labels[new] = np.take_along_axis(labels[old], tables.source[upper], axis=1)
        return _with_windows(paulis, labels)


def _with_windows(paulis: NDArray[np.uint8], labels: Ints) -> LabelledRows:
    count, _, n = paulis.shape
    state, w = np.arange(count)[:, None, None], np.arange(n - 1)[:, None]
    windows = 2 * w + np.argsort(-labels[:, 2 * w + np.arange(4)], axis=2, kind="stable")
    digits = paulis[state, windows, w] | paulis[state, windows, w + 1] << 2
    return LabelledRows(paulis, labels, windows, digits @ (1 << 4 * np.arange(4)))


def pair_gains(states: LabelledRows) -> tuple[Ints, Ints]:
    """[state, w, gate]: the gain of the gate on (w, w + 1), and that of the best one after it."""
    tables, sums = pair_tables(), states.window_labels() @ _ON_UPPER
    now = np.take_along_axis(sums, tables.split[states.keys], axis=2)
    soon = np.take_along_axis(sums, tables.next_split[states.keys], axis=2)
    return now[..., :1] - now, now - soon


def crossing_gains(states: LabelledRows) -> Ints:
    """[state, v, a, b]: the best gain on (v, v + 1) after gate a above it and gate b below it."""
    tables, (count, _, n) = pair_tables(), states.paulis.shape
    state, w = np.arange(count)[:, None, None], np.arange(n - 1)[:, None]
    # Each row of a window on the wires w to w + 3, in 8 bits; then after each gate on (w, w + 1).
    near = np.zeros(states.windows.shape, np.uint8)
    for step in range(4):
        near |= states.paulis[state, states.windows, np.minimum(w + step, n - 1)] << 2 * step
    moved = (tables.action[near & 15] | (near & 240)[..., None]).transpose(0, 1, 3, 2)
    upper = tables.upper[states.keys]
    terms = tables.sums[upper] * moved[..., None, :]
    rows = terms[..., 0] ^ terms[..., 1] ^ terms[..., 2] ^ terms[..., 3]
    labels = states.window_labels().astype(np.int16)[
        state[..., None], w[..., None], tables.source[upper]
    ]

    above, below = _on_wires(rows[..., :2], rows[..., 2:] >> 2)
    high, low = _on_wires(labels[..., :2], labels[..., 2:])
    first, second = high[..., None, 0], high[..., None, 1]
    third, fourth = low[..., None, :, 0], low[..., None, :, 1]
    # The gate b changes the Pauli that a row from above has on wire v + 1.
    seen = (above & 3)[..., None] | (tables.action[above >> 2 & 15] & 3) << 2
    order = (
        (third > first).astype(np.uint8)
        + (third > second)
        + 3 * ((fourth > first).astype(np.uint8) + (fourth > second))
    )
    from_below = (below[..., 0] & 3 | (below[..., 1] & 3) << 2)[..., None, :]
    code = (order << 4 | from_below).astype(np.uint16) << 8 | seen[..., 0, :] | seen[..., 1, :] << 4
    moves = np.take(_best_moves(), code)
    gains = (moves & 1) * first + (moves >> 1 & 1) * second - (moves >> 2 & 1) * third
    return np.asarray(gains - (moves >> 3) * fourth, np.int64)


def _on_wires(
    upper: NDArray[np.integer], lower: NDArray[np.integer]
) -> tuple[NDArray[np.integer], NDArray[np.integer]]:
    """From what each gate leaves on its own two wires: what is on v, and on v + 1, for each v."""
    top, bottom = (
        np.broadcast_to(end[:, :, :1], end.shape) for end in (upper[:, :1], lower[:, -1:])
    )
    return np.concatenate([top, lower[:, :-1]], 1), np.concatenate([upper[:, 1:], bottom], 1)


@cache
def _best_moves() -> NDArray[np.uint8]:
    """By the order and Paulis of two rows on v and two on v + 1: which the best gate moves."""
    moves, code = np.zeros((9, 4096), np.uint8), np.arange(4096)
    digits = [code & 15, code >> 4 & 15, (code >> 8 & 3) << 2, code >> 10 << 2]
    for uppers in combinations(range(4), 2):
        places = [*uppers, *(place for place in range(4) if place not in uppers)]
        keys = sum(digit << 4 * place for digit, place in zip(digits, places, strict=True))
        ends_upper = _ON_UPPER[places][:, pair_tables().next_split[keys, 0]]
        passed = [sum(place < upper for upper in uppers) for place in places[2:]]
        moves[passed[0] + 3 * passed[1]] = (1 << np.arange(4)) @ ends_upper ^ 3
    return moves.reshape(-1)
