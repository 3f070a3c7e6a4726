"""The immutable bit matrix."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import index as as_int
from typing import TYPE_CHECKING

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.gf2.cells import pack_cells
from refsynth.gf2.rows import (
    combine,
    echelon_rows,
    invert_rows,
    rank_of,
    row_to_text,
    transpose_rows,
)

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, slots=True, init=False, repr=False)
class BitMatrix:
    """A matrix over GF(2). Bit j of `rows[i]` is the entry M[i][j], and the map is y = Mx."""

    rows: tuple[int, ...]
    num_columns: int

    def __init__(self, rows: Iterable[int], num_columns: int | None = None) -> None:
        """Wrap int rows. The matrix is square unless `num_columns` says otherwise."""
        try:
            packed = tuple(map(as_int, rows))
        except TypeError:
            raise InputError("BitMatrix takes int rows; for lists use from_rows") from None
        width = len(packed) if num_columns is None else num_columns
        if width < 0:
            raise InputError(f"a matrix cannot have {width} columns")
        for index, row in enumerate(packed):
            if row >> width:
                raise InputError(f"row {index} is {shown(row)}, which does not fit {width} columns")
        object.__setattr__(self, "rows", packed)
        object.__setattr__(self, "num_columns", width)

    @staticmethod
    def from_rows(rows: Iterable[Iterable[object]]) -> BitMatrix:
        """Read lists of bits, strings such as "101", or a numpy array of any numeric type."""
        return BitMatrix(*pack_cells(rows))

    @staticmethod
    def identity(n: int) -> BitMatrix:
        """The n x n identity."""
        return BitMatrix(1 << i for i in range(require_qubit_count(n, "the matrix")))

    @staticmethod
    def from_permutation(pattern: Sequence[int]) -> BitMatrix:
        """The matrix under which wire k receives input `pattern[k]`."""
        return BitMatrix(1 << source for source in require_permutation(pattern))

    @property
    def num_rows(self) -> int:
        """The number of rows."""
        return len(self.rows)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self.rows), self.num_columns

    @property
    def num_qubits(self) -> int:
        """The side of a square matrix. Any other shape is refused."""
        if len(self.rows) != self.num_columns:
            fits_tableau = self.num_columns == self.num_rows + 1 and self.num_columns % 2
            advice = "; if it is a tableau, pass it through Clifford.from_tableau"
            raise InputError(
                f"the matrix is not square: it has {self.num_rows} rows"
                f" and {self.num_columns} columns{advice if fits_tableau else ''}"
            )
        return self.num_columns

    def __getitem__(self, cell: tuple[int, int]) -> int:
        row, column = cell
        return self.rows[row] >> range(self.num_columns)[column] & 1

    def __matmul__(self, other: BitMatrix) -> BitMatrix:
        if self.num_columns != other.num_rows:
            raise InputError(f"cannot multiply shapes {self.shape} and {other.shape}")
        return BitMatrix([combine(row, other.rows) for row in self.rows], other.num_columns)

    def __xor__(self, other: BitMatrix) -> BitMatrix:
        if self.shape != other.shape:
            raise InputError(f"cannot add shapes {self.shape} and {other.shape}")
        sums = [a ^ b for a, b in zip(self.rows, other.rows, strict=True)]
        return BitMatrix(sums, self.num_columns)

    def transpose(self) -> BitMatrix:
        """The transpose."""
        return BitMatrix(transpose_rows(self.rows, self.num_columns), len(self.rows))

    def inverse(self) -> BitMatrix:
        """The inverse. A singular matrix raises, giving its rank and dependent rows."""
        return BitMatrix(invert_rows(self.rows), self.num_qubits)

    def rank(self) -> int:
        """The rank."""
        return rank_of(self.rows)

    def is_invertible(self) -> bool:
        """Whether the matrix is square and of full rank."""
        return self.num_rows == self.num_columns == self.rank()

    def require_invertible(self) -> None:
        """Raise an error that names the cause unless the matrix is invertible."""
        if require_qubit_count(self.num_qubits, "the matrix") != self.rank():
            invert_rows(self.rows)

    def row_echelon(self, *, reduced: bool = False) -> BitMatrix:
        """A row echelon form, zero rows last. The reduced one is unique."""
        rows = echelon_rows(self.rows, reduced=reduced)
        return BitMatrix(rows + [0] * (len(self.rows) - len(rows)), self.num_columns)

    def column_echelon(self, *, reduced: bool = False) -> BitMatrix:
        """A column echelon form, zero columns last. The reduced one is unique."""
        return self.transpose().row_echelon(reduced=reduced).transpose()

    def submatrix(self, rows: Sequence[int], columns: Sequence[int]) -> BitMatrix:
        """The given rows and columns, in the given order."""
        is_run = isinstance(columns, range) and columns.step == 1
        if is_run and columns and 0 <= columns[0] <= columns[-1] < self.num_columns:
            mask = (1 << len(columns)) - 1
            return BitMatrix([self.rows[row] >> columns[0] & mask for row in rows], len(columns))
        if 16 * len(columns) < self.num_columns:
            kept = (self.rows[row] for row in rows)
            cut = (sum((row >> c & 1) << k for k, c in enumerate(columns)) for row in kept)
            return BitMatrix(cut, len(columns))
        by_column = transpose_rows([self.rows[row] for row in rows], self.num_columns)
        return BitMatrix(transpose_rows([by_column[c] for c in columns], len(rows)), len(columns))

    def restricted(self, wires: Sequence[int]) -> BitMatrix:
        """The operator on `wires` alone, with wire `wires[i]` renamed i."""
        return self if list(wires) == list(range(self.num_qubits)) else self.submatrix(wires, wires)

    def padded(self, n: int) -> BitMatrix:
        """The operator on n wires that leaves the added wires as they are."""
        return BitMatrix([*self.rows, *(1 << i for i in range(self.num_qubits, n))])

    def as_permutation(self) -> tuple[int, ...] | None:
        """The pattern that `from_permutation` takes, or None if this is no permutation."""
        if sorted(self.rows) != [1 << i for i in range(self.num_columns)]:
            return None
        return tuple(row.bit_length() - 1 for row in self.rows)

    def to_strings(self) -> list[str]:
        """One string of digits for each row, column 0 first."""
        return [row_to_text(row, self.num_columns) for row in self.rows]

    def to_lists(self) -> list[list[int]]:
        """One list of 0s and 1s for each row."""
        return [list(map(int, text)) for text in self.to_strings()]

    def to_numpy(self) -> NDArray[np.uint8]:
        """A new array of 0s and 1s."""
        import numpy as np

        digits = np.frombuffer("".join(self.to_strings()).encode(), dtype=np.uint8)
        return (digits & np.uint8(1)).reshape(self.shape)

    def __array__(self, dtype: None = None, copy: bool | None = None) -> NDArray[np.uint8]:
        return self.to_numpy()

    def __str__(self) -> str:
        return "\n".join(self.to_strings())

    def __repr__(self) -> str:
        return f"BitMatrix.from_rows({self.to_strings()})"


def require_permutation(pattern: Sequence[int]) -> tuple[int, ...]:
    """`pattern` as a tuple, if it holds each of 0..n-1 once."""
    seen: set[int] = set()
    for place, value in enumerate(pattern):
        whole = hasattr(value, "__index__") and not isinstance(value, bool)
        if not whole or not 0 <= value < len(pattern) or value in seen:
            raise InputError(
                f"entry {place} is {shown(value)}, but a permutation holds"
                f" each of 0 to {len(pattern) - 1} once"
            )
        seen.add(value)
    return tuple(map(int, pattern))


def inverse_permutation(pattern: Sequence[int]) -> tuple[int, ...]:
    """The place of each value in `pattern`."""
    return tuple(sorted(range(len(pattern)), key=pattern.__getitem__))
