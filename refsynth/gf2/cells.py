"""Turning lists, strings and numpy arrays of bits into int rows, naming any cell that is no bit."""

import sys
from collections.abc import Iterable, Mapping, Set
from numbers import Number
from typing import Any

from refsynth.errors import MAX_QUBITS, InputError, counted, refused, shown
from refsynth.gf2.rows import row_from_text

MAX_SIDE = 2 * MAX_QUBITS + 1
"""The longest side of any table of bits: that of the largest tableau."""


def pack_cells(table: Iterable[Iterable[object]]) -> tuple[list[int], int]:
    """The int rows of a table of bits, and its number of columns."""
    shape: tuple[int, ...] = getattr(table, "shape", ())
    if hasattr(table, "shape") and len(shape) != 2 and shape != (0,):
        raise InputError(f"a matrix has 2 dimensions, but this array has {len(shape)}")
    if max(shape, default=0) > MAX_SIDE:
        raise InputError(f"the array has shape {shape}, but the limit is {MAX_QUBITS:,} qubits")
    if isinstance(table, str) or not _is_sequence(table):
        raise InputError(f"a matrix is a list of rows, not {refused(table, 'matrix')}")
    if hasattr(table, "getA"):  # A row of a numpy.matrix is again a matrix.
        table = table.getA()
    if (packed := _packed_array(table)) is not None:
        return packed, shape[1]
    rows: list[int] = []
    width = shape[1] if len(shape) == 2 else 0
    for index, cells in enumerate(table):
        digits = _digits(cells, index)
        if rows and len(digits) != width:
            entries = counted(len(digits), "entry", "entries")
            raise InputError(f"row {index} has {entries}, but the matrix has {width} columns")
        width = len(digits)
        if max(index + 1, width) > MAX_SIDE:
            raise InputError(f"the matrix is larger than the limit of {MAX_QUBITS:,} qubits")
        rows.append(row_from_text(digits))
    return rows, width


def _packed_array(table: object) -> list[int] | None:
    """The rows of a plain numpy array of bits, all at once. None leaves it to go cell by cell."""
    np = sys.modules.get("numpy")  # Whoever has an array has loaded it.
    if np is None or type(table) is not np.ndarray:
        return None
    array: Any = table
    if array.ndim != 2 or not array.size or array.dtype.kind not in "biuf":
        return None
    ones = array == 1 if array.dtype.kind != "b" else array
    if ones is not array and not (ones | (array == 0)).all():
        return None
    data, step = np.packbits(ones, axis=1, bitorder="little").tobytes(), -(-array.shape[1] // 8)
    return [int.from_bytes(data[k : k + step], "little") for k in range(0, len(data), step)]


def _is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, Mapping | Set | bytes)


def _digits(cells: Iterable[object], row: int) -> str:
    if hasattr(cells, "tolist"):
        cells = cells.tolist()
    if not _is_sequence(cells):
        raise InputError(f"row {row} is {shown(cells)}, not a list of bits")
    if isinstance(cells, str) and not cells.strip("01"):
        return cells
    digits = []
    for column, cell in enumerate(cells):
        value = cell if type(cell) is int or not hasattr(cell, "tolist") else cell.tolist()
        if not (isinstance(value, int | str | Number) and value in (0, 1, "0", "1")):
            raise InputError(f"row {row}, column {column} is {shown(value)}, not 0 or 1")
        digits.append("1" if value in (1, "1") else "0")
    return "".join(digits)
