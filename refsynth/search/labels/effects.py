"""What a gate does to the labels between its wires, for many plans at once.

The arrays are those of `echelon.Sheet`, cut to the coordinates from one wire of the gate to the
other, with a last axis for the plans. A label sits above the lowest `top` bits of its column.

A gate adds a reading of its first wire into its second. So each cut between them trades at most one
label for another. The candidate to move down is the highest label above the cut that is read. The
candidate to move up is the lowest below it among the columns that sum to what is added. If that sum
is itself read, they trade; if not, they trade only when that makes things worse.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Words: TypeAlias = NDArray[np.signedinteger[Any]]

_ONE = np.uint8(1)


def _parity(words: Words) -> NDArray[np.uint8]:
    count = np.bitwise_count(words)
    count &= _ONE
    return count


def cnot_changes(columns: Words, probes: Words, top: int, prices: Words, cuts: Words) -> Words:
    """[sheet, plan]: the rise in cost if the first wire is added into the last in that sheet.

    The arrays are [wire, sheet, plan]. A label below cut k costs `prices[cuts[k] + label]`.
    """
    read, labels = _parity(columns & probes[0]), columns >> top
    if len(columns) == 2:
        down, up = prices.take(labels + cuts)
        down -= up
        adjacent: Words = np.maximum(down, down * read[1])
        return adjacent
    ends = np.empty((2, *labels[1:].shape), labels.dtype)
    down, up = ends
    np.multiply(labels[:-1], read[:-1], out=down)
    up[-1], total, odd = labels[-1], columns[-1], read[1:]
    for j in range(len(columns) - 2, 0, -1):
        term = _parity(total & probes[j])
        total = total ^ columns[j] * term
        up[j - 1] = up[j]
        np.minimum(up[j], labels[j], out=up[j - 1], where=term.view(np.bool))
        odd[j - 1] &= term
        odd[j - 1] ^= odd[j]
    for k in range(1, len(down)):
        np.maximum(down[k], down[k - 1], out=down[k])
    down, up = prices.take(ends + cuts)
    down -= up
    change: Words = np.add.reduce(np.maximum(down, down * odd))
    return change


def pauli_changes(columns: Words, probes: Words, top: int, prices: Words, cuts: Words) -> Words:
    """[kind, plan]: the rise in cost for each C(p, q). The arrays are [coordinate, plan]."""
    size, count = columns.shape
    labels = (columns >> top).astype(np.int16)[:, None]
    read = np.empty((size, 3, count), np.uint8)
    read[:, :2] = _parity(columns[:, None] & probes[1::-1])
    np.bitwise_xor(read[:, 0], read[:, 1], out=read[:, 2])

    terms = np.empty((size - 2, 3, count), np.uint8)
    terms[-2:, :2] = _UNIT
    terms[-2, 1] = _parity(columns[-1] & probes[-2])
    if size > 4:
        total = columns[-2] * terms[-2, :2]
        total[1] ^= columns[-1]
        for j in range(size - 3, 1, -1):
            terms[j - 2, :2] = term = _parity(total & probes[j])
            if j > 2:
                total ^= columns[j] * term
    np.bitwise_xor(terms[:, 0], terms[:, 1], out=terms[:, 2])

    ends = np.empty((2, size - 2, 3, count), np.int16)
    np.multiply(labels[:-2], read[:-2], out=ends[0])
    np.multiply(_ABOVE_ALL - labels[2:], terms, out=ends[1])
    down, up = best = np.maximum(ends[:, ::2], ends[:, 1::2])
    odd = read[2:, :, None] & terms[:, None]
    odd = odd[::2] ^ odd[1::2]
    for k in range(1, len(down)):
        np.maximum(down[k], down[k - 1], out=down[k])
        np.maximum(up[-1 - k], up[-k], out=up[-1 - k])
        odd[-1 - k] ^= odd[-k]
    np.subtract(_ABOVE_ALL, up, out=up)
    down, up = prices.take(best + cuts)
    traded = down[:, :, None] - up[:, None]
    np.maximum(traded, traded * odd, out=traded)
    change: Words = np.add.reduce(traded, dtype=traded.dtype) if size > 4 else traded
    return change.reshape(9, count)


_UNIT = np.eye(2, dtype=np.uint8)[:, :, None]
_ABOVE_ALL = np.int16(2**15 - 1)


def restore(columns: Words, probes: Words, reader: Words, top: int) -> None:
    """`Sheet.restore` on every plan. The place that falls vacant holds the label 0 meanwhile."""
    bits = columns.dtype.type((1 << top) - 1)
    read = _parity(columns & reader)
    highest = columns * read
    for j in range(1, len(columns)):
        np.maximum(highest[j], highest[j - 1], out=highest[j])
    # A column that is read adds the highest one before it, and keeps the lower of their labels.
    columns[1:] ^= (highest[:-1] ^ highest[1:] & ~bits) * read[1:]
    columns[0] ^= highest[0]
    loose = highest[-1]
    for j in range(len(columns) - 1, 0, -1):
        met, column = _parity(loose & probes[j]).astype(loose.dtype), columns[j]
        higher = np.maximum(column, loose * met)
        loose ^= (column ^ higher & ~bits) * met
        column[:] = higher
    np.maximum(columns[0], loose, out=columns[0])
