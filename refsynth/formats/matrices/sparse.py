"""The two formats for sparse matrices.

Matrix Market (Boisvert, Pozo and Remington, 1996) lists coordinates or an array. MacKay's alist
gives the places of the ones in each column and in each row.
"""

import re
from collections.abc import Iterator

from refsynth.errors import MAX_QUBITS, InputError, counted, shown
from refsynth.formats.matrices import Table, bit_of
from refsynth.formats.source import Source
from refsynth.gf2.cells import MAX_SIDE
from refsynth.gf2.rows import transpose_rows

_OPENING = re.compile(r"\s*%+\s*MatrixMarket", re.IGNORECASE)
_BANNER = re.compile(
    r"\s+matrix\s+(coordinate|array)\s+(pattern|(?:unsigned-)?integer|real|double)\s+"
    r"(general|symmetric|hermitian)\b",
    re.IGNORECASE,
)


def is_matrix_market(source: Source) -> bool:
    """Whether the file opens with the format's banner."""
    return bool(_OPENING.match(source.text))


def parse_matrix_market(source: Source) -> Table:
    """The matrix. An entry that is given twice is refused, since tools differ on what it means."""
    opening = _OPENING.match(source.text)
    if not opening or not (banner := _BANNER.match(source.text, opening.end())):
        cause = "the banner must name a general or symmetric matrix of integers, reals or a pattern"
        raise source.error(cause, 1)
    layout, field, symmetry = banner[0].lower().split()[1:]
    lines = _lines(source)
    number, words = next(lines, (0, []))
    if not words:
        raise source.error("the line with the size of the matrix is missing")
    mirrored, listed = symmetry != "general", layout == "coordinate"
    try:
        height, width, *stated = _wholes(words, 2 + listed)
        if max(height, width) > MAX_SIDE:
            raise InputError(f"it is {height} x {width}, but the limit is {MAX_QUBITS:,} qubits")
        if mirrored and height != width:
            raise InputError(f"a symmetric matrix cannot be {height} x {width}")
        count = stated[0] if listed else height * (width + 1) // 2 if mirrored else height * width
        if count != len(entries := list(lines)):
            raise InputError(f"this line announces {count} entries, but {len(entries)} follow")
        rows, given, places = [0] * height, [0] * height, _by_columns(height, width, mirrored)
        for number, words in entries:  # noqa: B007
            row, column = (k - 1 for k in _wholes(words[:2], 2)) if listed else next(places)
            if not (0 <= row < height and 0 <= column < width):
                raise InputError(
                    f"the place is outside the matrix, which counts from 1 1 to {height} {width}"
                )
            value = " ".join(words[2 * listed :]) or "1" * (field == "pattern")
            if (bit := bit_of(value)) is None:
                raise InputError(f"the entry is {shown(value) if value else 'missing'}, not 0 or 1")
            if given[row] >> column & 1:
                raise InputError("this entry is given twice")
            for i, j in ((row, column), (column, row))[: 1 + mirrored]:
                given[i] |= 1 << j
                rows[i] |= int(bit) << j
    except InputError as error:
        raise source.error(str(error), number) from None
    return Table(tuple(rows), width, (None,) * height)


def _lines(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Each line that is more than a comment, with its words."""
    for number, line in enumerate(re.finditer("^.*", source.text, re.MULTILINE), 1):
        if words := re.split("[%#]", line[0])[0].split():
            yield number, words


def _wholes(words: list[str], count: int) -> list[int]:
    if len(words) != count or not all(re.fullmatch("[0-9]{1,12}", word) for word in words):
        raise InputError(f"{count} whole numbers belong here, not {shown(' '.join(words))}")
    return list(map(int, words))


def _by_columns(height: int, width: int, lower_half: bool) -> Iterator[tuple[int, int]]:
    for column in range(width):
        for row in range(column * lower_half, height):
            yield row, column


def is_alist(source: Source) -> bool:
    """Whether it is named so, or opens with two sizes, two weights and two lists of those sizes."""
    if source.suffix == ".alist":
        return True
    lines = re.findall(r"^[ \t]*[^#%\s].*", source.text[: 1 << 20], re.MULTILINE)[:5]
    head = [line.split() for line in lines]
    if len(head) < 5 or len(head[0]) != 2 or len(head[1]) != 2:
        return False
    return head[0] == [str(len(head[2])), str(len(head[3]))] and "".join(head[2]).isdigit()


def parse_alist(source: Source) -> Table:
    """The matrix. Zeros only pad the lists.

    MacKay gives the columns first, and the `ldpc` package the rows. Unless the file declares its
    order, the longer side is taken for the columns, since a code has fewer checks than bits.
    """
    numbers = _numbers(source)

    def take(what: str, least: int = 0) -> tuple[int, int]:
        for value, line in numbers:
            if value >= least:
                return value, line
        raise source.error(f"the alist ends before {what}")

    width, height = take("its size")[0], take("its size")[0]
    declared = source.declared("alist", "columns first", "rows first")
    is_rows_first = declared == "rows first" if declared else width < height
    if max(width, height) > MAX_SIDE:
        raise source.error(f"it is {height} x {width}, but the limit is {MAX_QUBITS:,} qubits")
    weights = [take("all its weights")[0] for _ in range(2 + width + height)][2:]
    nouns = ("row", "column") if is_rows_first else ("column", "row")
    lists: list[int] = []
    lines: list[int | None] = []
    for index, weight in enumerate(weights):
        name, size = (
            (f"{nouns[0]} {index + 1}", height)
            if index < width
            else (f"{nouns[1]} {index - width + 1}", width)
        )
        bits, first = 0, None
        for _ in range(weight):
            place, line = take(f"the list of {name}", least=1)
            if place > size or bits >> place - 1 & 1:
                cause = f"{name} lists {place}, which is repeated or outside 1 to {size}"
                raise source.error(cause, line)
            bits, first = bits | 1 << place - 1, first or line
        lists.append(bits)
        lines.append(first)
    if extra := next((line for value, line in numbers if value), None):
        raise source.error("there are more entries than the weights announce", extra)
    rows = lists[width:]
    for index, (row, again) in enumerate(
        zip(rows, transpose_rows(lists[:width], height), strict=True)
    ):
        if row != again:
            cause = (
                f"the list of {nouns[1]} {index + 1} does not agree with those of the {nouns[0]}s"
            )
            raise source.error(cause, lines[width + index])
    table = Table(tuple(rows), width, tuple(lines[width:]))
    if is_rows_first:
        table = Table(tuple(lists[:width]), height, tuple(lines[:width]))
    if not declared and rows != lists[:width]:
        shape, tools = (len(table.rows), table.num_columns), {"row": "ldpc", "column": "MacKay"}
        (source.note if width > height else source.warn)(
            f"this was read as {counted(shape[0], 'row')} of {shape[1]} bits, {nouns[0]}s first as"
            f" {tools[nouns[0]]} writes it; for {counted(shape[1], 'row')} of {shape[0]}, add the"
            f" line '# alist: {nouns[1]}s first'"
        )
    return table


def _numbers(source: Source) -> Iterator[tuple[int, int]]:
    for number, words in _lines(source):
        for word in words:
            if not re.fullmatch("[0-9]{1,12}", word):
                raise source.error(f"an alist holds whole numbers, not {shown(word)}", number)
            yield int(word), number
