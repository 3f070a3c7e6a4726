"""The two formats for sparse matrices.

Matrix Market (Boisvert, Pozo and Remington, 1996) lists coordinates or an array. MacKay's alist
gives the places of the ones in each column and in each row.
"""

import re
from collections.abc import Iterator

from refsynth.errors import MAX_QUBITS, InputError, shown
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
    lines = [
        (number, words)
        for number, line in enumerate(source.text.split("\n"), 1)
        if (words := re.split("[%#]", line)[0].split())
    ]
    if not lines:
        raise source.error("the line with the size of the matrix is missing")
    (number, words), entries = lines[0], lines[1:]
    mirrored, listed = symmetry != "general", layout == "coordinate"
    try:
        height, width, *stated = _wholes(words, 2 + listed)
        if max(height, width) > MAX_SIDE:
            raise InputError(f"it is {height} x {width}, but the limit is {MAX_QUBITS:,} qubits")
        if mirrored and height != width:
            raise InputError(f"a symmetric matrix cannot be {height} x {width}")
        count = stated[0] if listed else height * (width + 1) // 2 if mirrored else height * width
        if count != len(entries):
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
    """The matrix. The first line gives the columns and then the rows; zeros only pad the lists."""
    numbers = _numbers(source)

    def take(what: str, least: int = 0) -> tuple[int, int]:
        for value, line in numbers:
            if value >= least:
                return value, line
        raise source.error(f"the alist ends before {what}")

    width, height = take("its size")[0], take("its size")[0]
    if max(width, height) > MAX_SIDE:
        raise source.error(f"it is {height} x {width}, but the limit is {MAX_QUBITS:,} qubits")
    weights = [take("all its weights")[0] for _ in range(2 + width + height)][2:]
    lists: list[int] = []
    lines: list[int | None] = []
    for index, weight in enumerate(weights):
        name, size = (
            (f"column {index + 1}", height)
            if index < width
            else (f"row {index - width + 1}", width)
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
            cause = f"the list of row {index + 1} does not agree with those of the columns"
            raise source.error(cause, lines[width + index])
    return Table(tuple(rows), width, tuple(lines[width:]))


def _numbers(source: Source) -> Iterator[tuple[int, int]]:
    for number, line in enumerate(source.text.split("\n"), 1):
        for word in re.split("[#%]", line)[0].split():
            if not re.fullmatch("[0-9]{1,12}", word):
                raise source.error(f"an alist holds whole numbers, not {shown(word)}", number)
            yield int(word), number
