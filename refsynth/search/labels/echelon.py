"""An operator in echelon form along an order of the wires: the state of the label search.

A sheet is an invertible matrix with one row for each coordinate of a wire. A Clifford is one sheet,
with the coordinates X and Z. A CNOT operator is two, the matrix and its inverse transpose, with one
coordinate each. Every column has a label, which is higher for earlier inputs. Adding columns into
those of lower labels, exactly one can be made to end on each coordinate. The operator is a layer of
one-qubit gates if and only if every label ends on the wire of its own input.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2.rows import invert_rows, transpose_rows

Moves: TypeAlias = NDArray[np.int16]
"""A row (a, b, kind) for each gate on the wires a < b. As a CNOT, kind 0 has the control a and
kind 1 the control b. Otherwise it is C(p, q) for kind 3 (p - 1) + q - 1."""


def moves_of(gates: Iterable[tuple[int, int, int]] = ()) -> Moves:
    """The gates as an array."""
    return np.array(list(gates), np.int16).reshape(-1, 3)


class Sheet(NamedTuple):
    """Entry (i, j) of the echelon form is the parity of `probes[i] & columns[j]`."""

    probes: list[int]
    """The rows of the matrix."""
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
        """Mend the form after `reader`, a sum of probes from `first` on, went into later ones.

        The columns that it reads are summed until only the one of the highest label is read. That
        one is put back from the top, and gives way to any higher label that it meets. `bits` masks
        what is below the label.
        """
        probes, columns = self
        loose = 0
        for j in range(first, last + 1):
            if ((column := columns[j]) & reader).bit_count() & 1:
                column, loose = (loose, column) if column > loose else (column, loose)
                columns[j] = column and column ^ loose & bits
        for j in range(last, first - 1, -1):
            if (loose & probes[j]).bit_count() & 1:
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
        return Echelon.of((invert_rows(sheet.probes) for sheet in self.sheets), self.goal)

    def labels(self) -> list[list[int]]:
        """For each sheet and coordinate, the label that ends there."""
        size = len(self.goal)
        return [[column >> size for column in sheet.columns] for sheet in self.sheets]

    def after(self, moves: Moves) -> Echelon:
        """The form after more gates."""
        sheets = tuple(Sheet(probes[:], columns[:]) for probes, columns in self.sheets)
        bits = (1 << len(self.goal)) - 1
        if len(sheets) == 2:
            for a, b, kind in moves.tolist():
                down, up = sheets[kind].probes, sheets[1 - kind].probes
                down[b] ^= down[a]
                up[a] ^= up[b]
                sheets[kind].restore(a, b, down[a], bits)
        else:
            probes = sheets[0].probes
            for a, b, kind in moves.tolist():
                p, q = kind // 3 + 1, kind % 3 + 1
                on_a = probes[2 * a] * (p >> 1) ^ probes[2 * a + 1] * (p & 1)
                on_b = probes[2 * b] * (q >> 1) ^ probes[2 * b + 1] * (q & 1)
                for k in (0, 1):
                    probes[2 * a + k] ^= on_b * (p >> k & 1)
                    probes[2 * b + k] ^= on_a * (q >> k & 1)
                sheets[0].restore(2 * a, 2 * b + 1, on_a, bits)
        return Echelon(sheets, self.goal)
