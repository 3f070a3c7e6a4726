"""Arrays saved by `numpy.save` or `savez`. The header is checked, and nothing is unpickled."""

import io
import re
from tokenize import TokenError

from refsynth.errors import MAX_QUBITS, shown
from refsynth.formats.source import MAX_FILE_BYTES, Source
from refsynth.gf2 import BitMatrix
from refsynth.gf2.cells import MAX_SIDE

NPY_MAGIC = b"\x93NUMPY"


def is_numpy_file(source: Source) -> bool:
    """Whether it is a .npy file, or a zip archive whose first member is one."""
    return bool(re.match(re.escape(NPY_MAGIC) + rb"|PK\x03\x04.{26}[^\0]*\.npy", source.data, re.S))


def parse_npy(source: Source) -> BitMatrix:
    """The table of bits in a .npy file, or in a .npz file of one array."""
    import numpy as np
    from numpy.lib import format as npy

    stream = io.BytesIO(source.data if source.data.startswith(NPY_MAGIC) else _only_member(source))
    try:
        old = npy.read_magic(stream) == (1, 0)
        header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
        shape, fortran_order, dtype = header(stream)
    except (ValueError, TypeError, SyntaxError, TokenError, RecursionError):
        raise source.error("the header of this .npy file is damaged") from None
    if dtype.hasobject:
        raise source.error("the array holds pickled objects, which are never loaded: save integers")
    if dtype.kind not in "biuf" or len(shape) != 2 or min(shape) < 0:
        raise source.error(f"a matrix is a 2-dimensional array of numbers, not {shape} of {dtype}")
    if max(shape) > MAX_SIDE:
        raise source.error(f"the array has shape {shape}, but the limit is {MAX_QUBITS:,} qubits")
    body, needed = stream.read(), shape[0] * shape[1] * dtype.itemsize
    if len(body) != needed:
        raise source.error(f"shape {shape} needs {needed} bytes of data, but there are {len(body)}")
    with source.blamed():
        cells = np.frombuffer(body, dtype).reshape(shape, order="F" if fortran_order else "C")
        return BitMatrix.from_rows(cells)


def _only_member(source: Source) -> bytes:
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            members = archive.infolist()
            if len(members) == 1 and members[0].file_size <= MAX_FILE_BYTES:
                with archive.open(members[0]) as member:
                    return member.read(members[0].file_size)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise source.error("this .npz file is damaged") from None
    names = [member.filename.removesuffix(".npy") for member in members]
    if len(names) == 1:
        raise source.error("the array is larger than the limit of 1 GiB")
    if {"format", "shape", "data"} <= set(names):
        raise source.error("this is a sparse matrix of SciPy: write it with scipy.io.mmwrite")
    raise source.error(f"this .npz file holds {shown(names, 80)}: write one array with numpy.save")


def format_npy(table: BitMatrix) -> bytes:
    """The contents of a .npy file."""
    import numpy as np

    stream = io.BytesIO()
    np.save(stream, table.to_numpy())
    return stream.getvalue()
