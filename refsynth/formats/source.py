"""The one place that reads and writes files.

A `Source` decodes a file's text, and names the file in errors and notices. A notice is what a
reader tells the user without refusing the file: a choice that it made, or a doubt. A file is
written whole, or not at all.
"""

from __future__ import annotations

import codecs
import os
import re
import stat
import sys
import warnings
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from typing import BinaryIO

from refsynth.errors import InputError, InputWarning, shown

MAX_FILE_BYTES = 1 << 30

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)

_SAVE_AS_CSV = "save the sheet as CSV"
_FROM_MATLAB = "export it with writematrix(M, 'm.csv'), or csvwrite in Octave"
_BINARY_KINDS = (
    (rb"PK\x03\x04.*(?:xl/|opendocument\.spreadsheet)", "a spreadsheet", _SAVE_AS_CSV),
    (rb"\xd0\xcf\x11\xe0", "an Office file", _SAVE_AS_CSV),
    (rb"\x93NUMPY|PK\x03\x04.*\.npy", "a numpy file", "write it as text with numpy.savetxt"),
    (rb"PK\x03\x04", "a zip archive", "unpack it"),
    (rb"MATLAB [57]\.[03] MAT-file|Octave-1-[LB]", "a MATLAB or Octave file", _FROM_MATLAB),
    (rb"\x89HDF", "an HDF5 file", "load the array and write it with numpy.save"),
    (rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd", "a compressed file", "unpack it"),
    (rb"\x80[\x02-\x05][^\0]", "a pickle, which is never loaded", "write its contents as text"),
    (rb"PAR1\x15|ARROW1", "a Parquet or Arrow file", "write it with to_csv"),
    (rb"QISKIT[\x01-\x1f]", "Qiskit's QPY", "write the circuit with qiskit.qasm2.dump"),
    (rb"%PDF-", "a PDF", "copy the text out of it"),
)
_SNIFFED = 1 << 16

_LISTENER: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
_INPUTS: ContextVar[set[tuple[int, int]] | None] = ContextVar("inputs", default=None)


class FileError(InputError):
    """Bad input whose message already names its file."""


@dataclass(frozen=True)
class Source:
    """The contents of a file, with the name to use in messages.

    A file on disk has a `folder`, from which includes.py gathers the files that are `included`.
    """

    name: str
    data: bytes
    folder: str | None = field(default=None, compare=False)
    included: Mapping[str, Source] | None = field(default=None, compare=False)

    @staticmethod
    def read(path: str | os.PathLike[str]) -> Source:
        """Read a file, or standard input for "-"."""
        name = os.fspath(path)
        try:
            if name == "-":
                return Source._from_stream("standard input", sys.stdin.buffer)
            with open(name, "rb") as stream:
                return Source._from_stream(name, stream, os.path.dirname(name) or os.curdir)
        except OSError as error:
            raise FileError(f"{name}: cannot read it: {error.strerror}") from None

    @staticmethod
    def _from_stream(name: str, stream: BinaryIO, folder: str | None = None) -> Source:
        chunks: list[bytes] = []
        size, inputs = 0, _INPUTS.get()
        with suppress(OSError):  # A stream in memory has no status.
            if not stat.S_ISREG((status := os.fstat(stream.fileno())).st_mode):
                folder = None
            elif inputs is not None:
                inputs.add((status.st_dev, status.st_ino))
            size = status.st_size
        while size <= MAX_FILE_BYTES and (chunk := stream.read(1 << 20)):
            chunks.append(chunk)
            size = max(size, (len(chunks) - 1 << 20) + len(chunk))
        if size > MAX_FILE_BYTES:
            raise FileError(f"{name}: the file is larger than the limit of 1 GiB")
        return Source(name, b"".join(chunks), folder)

    @staticmethod
    def from_text(text: str, name: str = "<text>") -> Source:
        """A source from a string."""
        return Source(name, text.encode(errors="replace"))

    @property
    def suffix(self) -> str:
        """The extension of the name in lower case, with its dot."""
        return os.path.splitext(self.name)[1].lower()

    @cached_property
    def text(self) -> str:
        """The decoded text, with every line end as a newline and without a Markdown fence.

        Bytes that are no UTF-8 are read as Latin-1: in our formats, only comments and names can
        hold them.
        """
        data = self.data
        if cause := _binary_cause(data):
            raise self.error(cause)
        encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
        if encoding is None and len(data) > 1 and (data[0] == 0) != (data[1] == 0):
            encoding = "utf-16-le" if data[0] else "utf-16-be"
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError as error:
            if encoding:
                raise self.error(f"byte {error.start} is not valid {encoding}") from None
            text = data.decode("latin-1")
        if "\0" in text.rstrip("\0"):
            raise self.error("this is a binary file, not text")
        text = re.sub("\r+\n?", "\n", text.rstrip("\0\x1a").replace("\ufeff", ""))
        fenced = re.fullmatch(r"(\s*)```[\w+-]* *(\n.*\n)```\s*", text, re.DOTALL)
        return fenced[1] + fenced[2] if fenced else text

    def error(self, cause: str, line: int | None = None) -> FileError:
        """An error that names this file, and a line counted from 1."""
        return FileError(self._placed(cause, line))

    def note(self, choice: str, line: int | None = None) -> None:
        """Tell the user how this file was read, where its form leaves a choice."""
        tell("note", self._placed(choice, line))

    def warn(self, doubt: str, line: int | None = None) -> None:
        """Tell the user that this file may not mean what it was taken for."""
        tell("warning", self._placed(doubt, line))

    def _placed(self, text: str, line: int | None) -> str:
        return f"{self.name}{'' if line is None else f', line {line}'}: {text}"

    def declared(self, key: str, *choices: str) -> str | None:
        """The value of a comment `# key: value`, with which a file settles such a choice."""
        pattern = rf"^[ \t]*(?:#|//|%)[ \t]*{key}[ \t]*:(.*)"
        if key not in self.text or not (match := re.search(pattern, self.text, re.MULTILINE)):
            return None
        if (value := match[1].strip(' \t,;"').lower()) not in choices:
            cause = f"{key} is {' or '.join(choices)}, not {shown(value)}"
            raise self.error(cause, self.line_at(match.start()))
        return value

    def line_at(self, position: int) -> int:
        """The line of a position in `text`."""
        return line_of(self.text, position)

    @contextmanager
    def blamed(self, line: int | None = None, place: str = "") -> Iterator[None]:
        """Give this file's name, and a place in it, to any input error that has none."""
        try:
            yield
        except FileError:
            raise
        except InputError as error:
            raise self.error(f"{place}: {error}" if place else str(error), line) from None


def line_of(text: str, position: int) -> int:
    """The line of a position, counted from 1."""
    return text.count("\n", 0, position) + 1


def _binary_cause(data: bytes) -> str | None:
    """Why these bytes are not read as text, if they open as a known binary format does."""
    for mark, kind, advice in _BINARY_KINDS:
        if re.match(mark, data[:_SNIFFED], re.DOTALL):
            return f"this is {kind}: {advice}"
    return None


def tell(kind: str, text: str) -> None:
    """Give a "note" or a "warning" to the listener, or else issue it as an `InputWarning`."""
    if (listener := _LISTENER.get()) is None:
        warnings.warn(text, InputWarning, stacklevel=3)
    else:
        listener(f"{kind}: {text}")


@contextmanager
def notices_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Give each notice of this thread to `listener` once, however often its file is read."""
    heard: set[str] = set()

    def once(line: str) -> None:
        if line not in heard:
            heard.add(line)
            listener(line)

    token = _LISTENER.set(once)
    try:
        yield
    finally:
        _LISTENER.reset(token)


@contextmanager
def inputs_remembered() -> Iterator[None]:
    """Remember each file that this thread reads, for `require_no_input`."""
    token = _INPUTS.set(set())
    try:
        yield
    finally:
        _INPUTS.reset(token)


def require_no_input(path: str, others: Container[tuple[int, int] | None] = ()) -> None:
    """Refuse a destination that has been read, or whose `file_identity` is among `others`."""
    identity = file_identity(path)
    if identity and (identity in (_INPUTS.get() or ()) or identity in others):
        raise FileError(f"{path}: writing it would overwrite an input")


def file_identity(path: str) -> tuple[int, int] | None:
    """The device and the number of a regular file, which its links and other spellings share."""
    if not os.path.isfile(path):
        return None
    status = os.stat(path)
    return status.st_dev, status.st_ino


def names_directory(path: str) -> bool:
    """Whether `path` is a directory, or ends in a separator and so can name nothing else."""
    return path.endswith((os.sep, "/")) or os.path.isdir(path)


def make_directory(path: str) -> None:
    """Make a directory and those above it, where they are missing."""
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise FileError(f"{path}: cannot make this directory: {error.strerror}") from None


def require_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a destination that cannot be written, before any long work is done for it."""
    name, real = os.fspath(path), os.path.realpath(path)
    folder = os.path.dirname(real)
    if names_directory(name) or os.path.isdir(real):
        raise FileError(f"{name}: cannot write it: it is a directory; name a file")
    if not os.path.isdir(folder):
        raise FileError(f"{name}: cannot write it: its directory does not exist")
    if not os.access(name if os.path.exists(name) else folder, os.W_OK):
        raise FileError(f"{name}: cannot write it: permission denied")


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write beside the destination and rename, so that a failure leaves the old file as it was."""
    require_writable(path)
    data = content.encode() if isinstance(content, str) else content
    real = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(real), f".refsynth-{os.urandom(8).hex()}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:
                device.write(data)
            return
        with open(temporary, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if os.path.exists(real):
            os.chmod(temporary, stat.S_IMODE(os.stat(real).st_mode))
        os.replace(temporary, real)
    except OSError as error:
        raise FileError(f"{os.fspath(path)}: cannot write it: {error.strerror}") from None
    finally:
        with suppress(OSError):
            os.unlink(temporary)
