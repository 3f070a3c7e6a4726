"""The state of the label search, an operator in echelon form, and what a gate does to it.

A sheet is an invertible matrix with one row for each coordinate of a wire. A Clifford is one sheet,
with the coordinates X and Z. A CNOT operator is two, the matrix and its inverse transpose, with one
coordinate each. Every column has a label, which is higher for earlier inputs. Adding columns into
those of lower labels, exactly one can be made to end on each coordinate. The operator is a layer of
one-qubit gates if and only if every label ends on the wire of its own input.

A gate adds a reading of its first wire into its second. So each cut between them trades at most one
label for another. The candidate to move down is the highest label above the cut that is read. The
candidate to move up is the lowest below it among the columns that sum to what is added. If that sum
is itself read, they trade; if not, they trade only when that makes things worse.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import invert_rows, transpose_rows
from refsynth.model import Circuit, Target
from refsynth.synth.clifford.pauli_gates import PAULI_PAIRS, PauliGate, circuit_from_reduction

Moves: TypeAlias = NDArray[np.int16]
"""A row (a, b, kind) for each gate on the wires a < b. As a CNOT, kind 0 has the control a and
kind 1 the control b. Otherwise it is C(p, q) for kind 3 (p - 1) + q - 1."""
Integers: TypeAlias = NDArray[np.signedinteger[Any]]

_ONE = np.uint8(1)
_UNIT = np.eye(2, dtype=np.uint8)[:, :, None]
_ABOVE_ALL = np.int16(2**15 - 1)


def moves_of(gates: Iterable[tuple[int, int, int]] = ()) -> Moves:
    """The gates as an array."""
    return np.array(list(gates), np.int16).reshape(-1, 3)


class Sheet(NamedTuple):
    """Entry (i, j) of the echelon form is the parity of `rows[i] & columns[j]`."""

    rows: list[int]
    columns: list[int]
    """For each coordinate, the inputs whose sum ends there, and above those bits its label."""

    @staticmethod
    def of(rows: Sequence[int], labels: Sequence[int]) -> Sheet:
        """The echelon form of a matrix whose column j has the label `labels[j]`, at least 1."""
        size = len(rows)
        images, reduced = transpose_rows(rows, size), [0] * size
        columns = [0] * size
        for j in sorted(range(size), key=lambda j: -labels[j]):
            both = images[j] << size | 1 << j
            while earlier := reduced[end := both.bit_length() - 1 - size]:
                both ^= earlier
            reduced[end], columns[end] = both, labels[j] << size | both & (1 << size) - 1
        return Sheet(list(rows), columns)

    def restore(self, first: int, last: int, reader: int, bits: int) -> None:
        """Mend the form after `reader`, a sum of rows from `first` on, went into later ones.

        The columns that it reads are summed until only the one of the highest label is read. That
        one is put back from the top, and gives way to any higher label that it meets. `bits` masks
        what is below the label.
        """
        rows, columns = self
        loose = 0
        for j in range(first, last + 1):
            if ((column := columns[j]) & reader).bit_count() & 1:
                column, loose = (loose, column) if column > loose else (column, loose)
                columns[j] = column and column ^ loose & bits
        for j in range(last, first - 1, -1):
            if (loose & rows[j]).bit_count() & 1:
                if loose > columns[j]:
                    loose, columns[j] = columns[j], loose
                    if not loose:
                        return
                loose ^= columns[j] & bits


class Echelon(NamedTuple):
    """The sheets of an operator. `goal[i]` is the label of input i, and so its place at the end."""

    sheets: tuple[Sheet, ...]
    goal: tuple[int, ...]

    @staticmethod
    def of(matrices: Iterable[Sequence[int]], goal: Sequence[int]) -> Echelon:
        """The form of these sheets."""
        return Echelon(tuple(Sheet.of(rows, goal) for rows in matrices), tuple(goal))

    @property
    def per_wire(self) -> int:
        """How many coordinates a wire has in each sheet."""
        return 3 - len(self.sheets)

    @property
    def num_wires(self) -> int:
        """The number of qubits."""
        return len(self.goal) // self.per_wire

    def inverse(self) -> Echelon:
        """The form of the inverse, whose gates go to the other end of the circuit."""
        return Echelon.of((invert_rows(sheet.rows) for sheet in self.sheets), self.goal)

    def labels(self) -> list[list[int]]:
        """For each sheet and coordinate, the label that ends there."""
        size = len(self.goal)
        return [[column >> size for column in sheet.columns] for sheet in self.sheets]

    def after(self, moves: Moves) -> Echelon:
        """The form after more gates."""
        sheets = tuple(Sheet(rows[:], columns[:]) for rows, columns in self.sheets)
        bits = (1 << len(self.goal)) - 1
        if len(sheets) == 2:
            for a, b, kind in moves.tolist():
                down, up = sheets[kind].rows, sheets[1 - kind].rows
                down[b] ^= down[a]
                up[a] ^= up[b]
                sheets[kind].restore(a, b, down[a], bits)
        else:
            rows = sheets[0].rows
            for a, b, kind in moves.tolist():
                p, q = kind // 3 + 1, kind % 3 + 1
                on_a = rows[2 * a] * (p >> 1) ^ rows[2 * a + 1] * (p & 1)
                on_b = rows[2 * b] * (q >> 1) ^ rows[2 * b + 1] * (q & 1)
                for k in (0, 1):
                    rows[2 * a + k] ^= on_b * (p >> k & 1)
                    rows[2 * b + k] ^= on_a * (q >> k & 1)
                sheets[0].restore(2 * a, 2 * b + 1, on_a, bits)
        return Echelon(sheets, self.goal)


def echelon_of(target: Target) -> Echelon:
    """The echelon form along the wires 0, 1, 2 and so on."""
    n = target.num_qubits
    if isinstance(target, BitMatrix):
        return Echelon.of([target.rows, target.inverse().transpose().rows], range(n, 0, -1))
    paired = [wire + half for wire in range(n) for half in (0, n)]
    columns = transpose_rows([target.rows[k] for k in paired], 2 * n)
    return Echelon.of([[columns[k] for k in paired]], [n - k % n for k in paired])


def circuit_of(target: Target, on_outputs: Moves, on_inputs: Moves) -> Circuit:
    """The circuit, from gates that sort the labels. Each list begins next to the target."""
    if isinstance(target, BitMatrix):
        a, b, kind = np.concatenate([on_inputs, on_outputs[::-1]]).T
        pairs = zip(np.where(kind, b, a).tolist(), np.where(kind, a, b).tolist(), strict=True)
        return Circuit.from_cnots(target.num_qubits, pairs)
    after, before = (
        [PauliGate(a, b, *PAULI_PAIRS[kind + 1]) for a, b, kind in moves.tolist()]
        for moves in (on_outputs, on_inputs)
    )
    return circuit_from_reduction(target, after, before)


# The same for many plans at once. The arrays are those of a `Sheet`, cut to the coordinates from
# one wire of the gate to the other, with a last axis for the plans. A label sits above the lowest
# `top` bits of its column.


def _parity(words: Integers) -> NDArray[np.uint8]:
    count = np.bitwise_count(words)
    count &= _ONE
    return count


def cnot_changes(
    columns: Integers, rows: Integers, top: int, prices: Integers, cuts: Integers
) -> Integers:
    """[sheet, plan]: the rise in cost if the first wire is added into the last in that sheet.

    The arrays are [wire, sheet, plan]. A label below cut k costs `prices[cuts[k] + label]`.
    """
    read, labels = _parity(columns & rows[0]), columns >> top
    if len(columns) == 2:
        down, up = prices.take(labels + cuts)
        down -= up
        adjacent: Integers = np.maximum(down, down * read[1])
        return adjacent
    ends = np.empty((2, *labels[1:].shape), labels.dtype)
    down, up = ends
    np.multiply(labels[:-1], read[:-1], out=down)
    up[-1], total, odd = labels[-1], columns[-1], read[1:]
    for j in range(len(columns) - 2, 0, -1):
        term = _parity(total & rows[j])
        total = total ^ columns[j] * term
        up[j - 1] = up[j]
        np.minimum(up[j], labels[j], out=up[j - 1], where=term.view(np.bool))
        odd[j - 1] &= term
        odd[j - 1] ^= odd[j]
    for k in range(1, len(down)):
        np.maximum(down[k], down[k - 1], out=down[k])
    down, up = prices.take(ends + cuts)
    down -= up
    change: Integers = np.add.reduce(np.maximum(down, down * odd))
    return change


def pauli_changes(
    columns: Integers, rows: Integers, top: int, prices: Integers, cuts: Integers
) -> Integers:
    """[kind, plan]: the rise in cost for each C(p, q). The arrays are [coordinate, plan]."""
    size, count = columns.shape
    labels = (columns >> top).astype(np.int16)[:, None]
    read = np.empty((size, 3, count), np.uint8)
    read[:, :2] = _parity(columns[:, None] & rows[1::-1])
    np.bitwise_xor(read[:, 0], read[:, 1], out=read[:, 2])

    terms = np.empty((size - 2, 3, count), np.uint8)
    terms[-2:, :2] = _UNIT
    terms[-2, 1] = _parity(columns[-1] & rows[-2])
    if size > 4:
        total = columns[-2] * terms[-2, :2]
        total[1] ^= columns[-1]
        for j in range(size - 3, 1, -1):
            terms[j - 2, :2] = term = _parity(total & rows[j])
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
    change: Integers = np.add.reduce(traded, dtype=traded.dtype) if size > 4 else traded
    return change.reshape(9, count)


def restore(columns: Integers, rows: Integers, reader: Integers, top: int) -> None:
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
        met, column = _parity(loose & rows[j]).astype(loose.dtype), columns[j]
        higher = np.maximum(column, loose * met)
        loose ^= (column ^ higher & ~bits) * met
        column[:] = higher
    np.maximum(columns[0], loose, out=columns[0])
