"""Arrays saved by `numpy.save` or `savez`, and sparse matrices saved by SciPy's `save_npz`.

A header is checked before its data is read, and nothing is unpickled.
"""

from __future__ import annotations

import io
import math
import re
from tokenize import TokenError
from typing import IO, TYPE_CHECKING, Any

from refsynth.errors import MAX_QUBITS, shown
from refsynth.formats.source import MAX_FILE_BYTES, FileError, Source
from refsynth.gf2 import BitMatrix
from refsynth.gf2.cells import MAX_SIDE

if TYPE_CHECKING:
    from zipfile import ZipFile

    from numpy.typing import NDArray

NPY_MAGIC = b"\x93NUMPY"


def is_numpy_file(source: Source) -> bool:
    """Whether it is a .npy file, or a zip archive whose first member is one."""
    return bool(re.match(re.escape(NPY_MAGIC) + rb"|PK\x03\x04.{26}[^\0]*\.npy", source.data, re.S))


def parse_npy(source: Source) -> BitMatrix:
    """The table of bits in a .npy file, or in a .npz file of one array or one sparse matrix."""
    import zipfile
    import zlib

    if source.data.startswith(NPY_MAGIC):
        return _dense(source, io.BytesIO(source.data))
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            names = [name.removesuffix(".npy") for name in archive.namelist()]
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                raise source.error("the array is larger than the limit of 1 GiB")
            if len(names) == 1:
                return _dense(source, archive.open(archive.infolist()[0]))
            if {"format", "shape", "data"} <= set(names):
                return _sparse(source, archive)
    except FileError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, KeyError):
        raise source.error("this .npz file is damaged") from None
    raise source.error(f"this .npz file holds {shown(names, 80)}: write one array with numpy.save")


def _dense(source: Source, stream: IO[bytes]) -> BitMatrix:
    with source.blamed():
        return BitMatrix.from_rows(_array(source, stream, is_matrix=True))


def _array(source: Source, stream: IO[bytes], is_matrix: bool = False) -> NDArray[Any]:
    import numpy as np
    from numpy.lib import format as npy

    try:
        old = npy.read_magic(stream) == (1, 0)
        header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
        shape, fortran_order, dtype = header(stream)
    except (ValueError, TypeError, SyntaxError, TokenError, RecursionError):
        raise source.error("the header of this .npy file is damaged") from None
    if dtype.hasobject:
        raise source.error("the array holds pickled objects, which are never loaded: save integers")
    if is_matrix and (dtype.kind not in "biuf" or len(shape) != 2 or min(shape) < 0):
        raise source.error(f"a matrix is a 2-dimensional array of numbers, not {shape} of {dtype}")
    if is_matrix:
        _require_side(source, shape)
    body, needed = stream.read(), math.prod(shape) * dtype.itemsize
    if len(body) != needed:
        raise source.error(f"shape {shape} needs {needed} bytes of data, but there are {len(body)}")
    return np.frombuffer(body, dtype).reshape(shape, order="F" if fortran_order else "C")


def _require_side(source: Source, shape: tuple[int, ...]) -> None:
    if max(shape) > MAX_SIDE:
        raise source.error(f"the array has shape {shape}, but the limit is {MAX_QUBITS:,} qubits")


def _sparse(source: Source, archive: ZipFile) -> BitMatrix:
    """The matrix in compressed rows or columns, or as coordinates. ValueError means damage."""
    import numpy as np

    def member(name: str, kinds: str = "iu") -> NDArray[Any]:
        array = _array(source, archive.open(f"{name}.npy"))
        if array.dtype.kind not in kinds:
            raise ValueError(name)
        return array.ravel()

    height, width = map(int, member("shape"))
    _require_side(source, (height, width))
    (layout,) = member("format", "SU").astype(str).tolist()
    if layout in ("csr", "csc"):
        stops, inner = member("indptr").astype(np.int64), member("indices")
        counts = stops[1:] - stops[:-1]
        if counts.min(initial=0) < 0 or counts.sum() != len(inner):
            raise ValueError("indptr")
        places = [np.repeat(np.arange(len(counts)), counts), inner][:: 1 if layout == "csr" else -1]
    elif layout == "coo":
        has_both = "coords.npy" in archive.namelist()
        places = [*member("coords").reshape(2, -1)] if has_both else [member("row"), member("col")]
    else:
        raise source.error(f"SciPy's layout {shown(layout)} is not read: save matrix.tocsr()")
    rows = [0] * height
    for row, column, value in zip(
        *(a.tolist() for a in (*places, member("data", "biuf"))), strict=True
    ):
        if not (0 <= row < height and 0 <= column < width):
            raise ValueError("indices")
        if value not in (0, 1) or (value and rows[row] >> column & 1):
            found = "given twice" if value == 1 else f"{shown(value)}, not 0 or 1"
            raise source.error(f"row {row}, column {column} is {found}")
        rows[row] |= int(value) << column
    return BitMatrix(rows, width)


def format_npy(table: BitMatrix) -> bytes:
    """The contents of a .npy file."""
    import numpy as np

    stream = io.BytesIO()
    np.save(stream, table.to_numpy())
    return stream.getvalue()
