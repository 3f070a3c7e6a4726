"""Tables of bits: what every reader of matrices returns, and how text splits into rows and cells.

text.py reads matrices as people save and paste them, with literal.py for those in brackets.
sparse.py reads Matrix Market and alist, and npy.py the files of numpy.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from refsynth.errors import MAX_QUBITS, require_qubit_count, shown
from refsynth.formats.source import Source
from refsynth.gf2 import BitMatrix
from refsynth.gf2.cells import MAX_SIDE

WORDS = {"true": "1", "false": "0", ".": "0"}
"""GAP prints a zero as a dot."""
NUMBER = re.compile(r"[+-]?[0-9]{1,20}([.,][0-9]{0,40})?([eE][+-]?[0-9]{1,3})?")
_DECIMAL = re.compile(r"[+-]?[01]([.,eE].*)?")
_PREFIXED = re.compile(r"0(?:[xX][0-9a-fA-F_]+|[bB][01_]+)")


class Table(NamedTuple):
    """Rows of bits. Bit j of `rows[i]` is the entry in row i and column j."""

    rows: tuple[int, ...]
    num_columns: int
    lines: tuple[int | None, ...]
    """The line on which each row starts, from 1; None where a row has no line of its own."""

    @staticmethod
    def of(matrix: BitMatrix) -> Table:
        """A table from a file that has no lines."""
        return Table(tuple(matrix.rows), matrix.shape[1], (None,) * len(matrix.rows))

    @property
    def matrix(self) -> BitMatrix:
        """The same entries as a matrix."""
        return BitMatrix(self.rows, self.num_columns)


class Row(NamedTuple):
    """The cells of one row, and the line on which it starts."""

    line: int
    cells: list[str]


def cells_of(text: str) -> list[str]:
    """Split on the one separator in use. Empty cells at the end are a spreadsheet's padding."""
    text = text.strip(" \n")
    separator = next((mark for mark in ";\t,&" if mark in text), None)
    if separator is None:  # A bar may part all cells, or only the blocks of a matrix.
        cells = text.replace("|", " ").split()
    else:
        cells = [cell.strip() for cell in text.split(separator)]
    if "'" in text or '"' in text:
        cells = [cell.strip("'\" ") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_bit(cell: str) -> bool:
    """Whether the cell spells 0 or 1."""
    return bit_of(cell) is not None


def bit_of(cell: str) -> str | None:
    """The digit that the cell spells, if it is a bit."""
    if cell in ("0", "1"):
        return cell
    if _DECIMAL.fullmatch(cell) and NUMBER.fullmatch(cell):
        return {0.0: "0", 1.0: "1"}.get(float(cell.replace(",", ".")))
    return WORDS.get(cell.lower())


def digits_of(source: Source, row: Row, index: int) -> str:
    """Row number `index` as a string of 0s and 1s. A single cell may hold a whole row."""
    cells = row.cells
    if set(cells) <= {"0", "1"}:
        return "".join(cells)
    if len(cells) == 1 and not _DECIMAL.fullmatch(cells[0]) and cells[0].lower() not in WORDS:
        if not cells[0].strip("01"):
            return cells[0]
        cells = list(cells[0])
    digits = list(map(bit_of, cells))
    if None in digits:
        column = digits.index(None)
        found = shown(cells[column]) if cells[column] else "empty"
        raise source.error(f"row {index}, column {column} is {found}, not 0 or 1", row.line)
    return "".join(filter(None, digits))


def is_packed(cell: str) -> bool:
    """Whether it is a hexadecimal or binary literal."""
    return bool(_PREFIXED.fullmatch(cell))


def unpacked(source: Source, rows: list[Row]) -> list[Row]:
    """Rows that are single integers, spelt out in the order that the file declares."""
    if not rows or (len(rows) > 1 and any(len(row.cells) != 1 for row in rows)):
        return rows
    cells = [Row(row.line, [cell]) for row in rows for cell in row.cells]
    texts = [row.cells[0] for row in cells]
    order = source.declared("column_0", "highest", "lowest")
    if all(map(is_packed, texts)):
        values = [
            int(text[2:].replace("_", "") or "0", 16 if text[1] in "xX" else 2) for text in texts
        ]
    elif all(re.fullmatch("[0-9]{1,4000}", text) for text in texts):
        # One stray digit among strings of bits is a typing error, and no decimal number.
        strays = sum(bool(text.strip("01")) for text in texts)
        if not order and (2 * strays < len(texts) or len(texts) < 2):
            return rows
        values = list(map(int, texts))
    elif len(rows) > 1 and all(re.fullmatch("[0-9a-fA-F]+", text) for text in texts):
        if 2 * sum(bool(text.strip("01")) for text in texts) <= len(texts):
            return rows
        raise source.error(
            "the rows look hexadecimal, and their order of bits is ambiguous: put 0x before each,"
            " and add the line '# column_0: highest' or '# column_0: lowest'",
            rows[0].line,
        )
    else:
        return rows
    if order is None:
        raise source.error(
            f"each row is one integer ({shown(texts[0], 20)}, in {_base(texts[0])}), whose order of"
            " bits is ambiguous: add the line '# column_0: highest' or '# column_0: lowest'",
            rows[0].line,
        )
    width = max(len(values), *map(int.bit_length, values))
    if width > MAX_SIDE:
        raise source.error(f"a row of {width} bits is past the limit of {MAX_SIDE:,}")
    if width == len(values):
        with source.blamed():
            require_qubit_count(width, "the matrix")
    step = 1 if order == "highest" else -1
    spelt = ([format(value, f"0{width}b")[::step]] for value in values)
    return [Row(row.line, bits) for row, bits in zip(cells, spelt, strict=True)]


def _base(text: str) -> str:
    return {"0x": "hexadecimal", "0b": "binary"}.get(text[:2].lower(), "decimal")


def require_few_rows(source: Source, rows: Iterable[object]) -> None:
    """Refuse, without going through them, far more rows than any table with its titles has."""
    if any(islice(rows, 2 * MAX_SIDE, None)):
        raise source.error(
            f"there are over {2 * MAX_SIDE:,} rows, but the limit is {MAX_QUBITS:,} qubits"
        )


def unevaluated(source: Source, operation: str, line: int) -> Exception:
    """The error for a matrix that stands in an expression which changes it."""
    cause = f"the matrix stands in an expression with '{operation}', and nothing is evaluated"
    return source.error(f"{cause}: print the result, and give that", line)
