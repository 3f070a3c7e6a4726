"""A matrix in brackets, as any programming language writes one. Nothing is evaluated.

The rows are the innermost brackets that hold bits. What stands around them matters only for the
shape of a flat list, and where it would change the matrix.
"""

import math
import re
from itertools import pairwise

from refsynth.errors import counted
from refsynth.formats.matrices import (
    Row,
    cells_of,
    is_bit,
    is_packed,
    require_few_rows,
    unevaluated,
)
from refsynth.formats.source import Source, line_of

_CONTEXT = 1000
"""How far before the first row we look for what is done to the matrix."""
_SAMPLED = 400
"""How many characters of a bracket show whether it holds bits."""
_INNERMOST = re.compile(r"[\[{(]([^\[\]{}()]*)[\]})]")
_BETWEEN_ROWS = re.compile(r"[\s,;]*|\)?\s*,\s*[\w.]+!?\(?")
"""Separators, and the name of a function around each row, as in c(1, 0), c(1, 1)."""
_SIZES = re.compile(r"(?<=\w)(?:\[\w*\])+(?=\s*=)")
"""Those of a declaration in C, which may look like bits."""
_CHANGED_BY = re.compile(
    r"\b(t|transposed?(?:mat)?|inv|inverse|solve|cbind|hcat|column_\w+)(?:[(\[]|\s*@)", re.I
)
_CHANGED_AFTER = re.compile(
    r"(?:[\s)\]}]|,[^()\n]*(?=\)))*(\.[TIH]\b|\.?'|\^|\*\*|\.(?:transpose|inv)\w*|//\s*\w+)"
)
_SPARSE = re.compile(r"\b(Sparse(?:Array|Matrix)|sparse|[cl][soi][rcol]_(?:matrix|array))[(\[]")
_PRINTED_SPARSE = re.compile(r"^[ \t]*\([0-9]+, ?[0-9]+\)\s+(?:->\s+)?(?:1|True)\b", re.MULTILINE)
_BY_COLUMNS = re.compile(r"(?:matrix|structure|array)\(\s*(?:data\s*=\s*)?c$|(?<!\.)\breshape\($")
"""R, MATLAB, Julia and Fortran fill a matrix column by column."""


def literal_rows(source: Source, text: str) -> list[Row] | None:
    """The rows of the matrix in brackets, or None if the bits of the file stand outside any."""
    if not re.search(r"[\[{(]", text):
        return None
    if sparse := _SPARSE.search(text) or _PRINTED_SPARSE.search(text):
        cause = "this is a sparse matrix as a list of entries: write it out in full"
        raise source.error(f"{cause}, or as Matrix Market", line_of(text, sparse.end()))
    if keyed := re.search(r"\{[^{}:]+:\s*\{[^{}:]+:", text):
        cause = "a dictionary of dictionaries leaves open which are the rows: give a list of rows"
        raise source.error(cause, line_of(text, keyed.start()))
    require_few_rows(source, _INNERMOST.finditer(text))
    text = _SIZES.sub(lambda match: re.sub(r"[\[\]]", " ", match[0]), text)
    runs = [run for run in _runs(text) if any(_holds_bits(leaf[1]) for leaf in run)]
    if not runs:
        return None
    run = max(runs, key=lambda leaves: leaves[-1].end() - leaves[0].start())
    start, stop = run[0].start(), run[-1].end()
    before, after = text[:start], text[stop:]
    bare = re.findall(r"^[01 \t,;]*[01][01 \t,;]*$", f"{before}x\nx{after}", re.MULTILINE)
    if len(re.findall("[01]", "".join(bare))) > max(sum(map(text[start:stop].count, "01")), 1):
        return None
    if any(text.count(a) != text.count(b) for a, b in ("[]", "{}")):
        raise source.error("the brackets do not pair up", line_of(text, start))
    alike = (other for other in runs if other[1:] or other[0][0][0] == run[0][0][0])
    if others := [other for other in alike if other is not run and len(_cells(other[0][1])) > 1]:
        cause = "the brackets must hold one matrix: a list of rows and nothing else"
        raise source.error(cause, line_of(text, max(others[0][0].start(), start)))
    statement = re.split(r";|(?<=[^\s(\[{,=])[ \t]*\n", before[-_CONTEXT:])[-1].rstrip()
    if changed := _CHANGED_BY.search(statement) or _CHANGED_AFTER.match(after):
        raise unevaluated(source, changed[1], line_of(text, start))
    if re.search(r"[\[{][^\[\]{}]*[01]\s*,\s*$", statement) or re.match(
        r"(\s*,\s*[01])+\s*[\]}]", after
    ):
        raise source.error("an entry stands outside the brackets of its row", line_of(text, start))
    line = line_of(text, start)
    if len(run) == 1 and not re.search(r"[\[{]$", statement.removesuffix("Partition[")):
        return _one_list(source, run[0][1], line, statement, re.split(r";|\n\s*\n", after)[0])
    rows = []
    for leaf in run:
        line, start = line + text.count("\n", start, leaf.start()), leaf.start()
        rows.append(Row(line, _cells(leaf[1])))
    return rows


def _cells(body: str) -> list[str]:
    return cells_of(" ".join(body.split()))


def _runs(text: str) -> list[list[re.Match[str]]]:
    """The innermost brackets, in runs of one kind with only separators between."""
    runs: list[list[re.Match[str]]] = []
    for leaf in _INNERMOST.finditer(text):
        last = runs[-1][-1] if runs else None
        if (
            last
            and last[0][0] == leaf[0][0]
            and _BETWEEN_ROWS.fullmatch(text, last.end(), leaf.start())
        ):
            runs[-1].append(leaf)
        else:
            runs.append([leaf])
    return runs


def _holds_bits(body: str) -> bool:
    """Whether it is a row, or several, rather than a size such as (10, 10) or a field."""
    cells = re.findall(r"[^\s,;|]+", body[:_SAMPLED])
    words = sum(is_bit(c.strip("'\"")) or bool(re.fullmatch("['\"][01]+['\"]?", c)) for c in cells)
    if len(cells) == 1 or body[:1] == "0":
        words += sum(not cell.strip("01") and len(cell) > 1 for cell in cells)
    integers = len(cells) > 2 and all(map(str.isdigit, cells))
    return 2 * words >= len(cells) > 0 or integers or any(map(is_packed, cells))


def _one_list(source: Source, body: str, line: int, before: str, after: str) -> list[Row]:
    """A flat list with its shape beside it, or rows that semicolons, lines or quotes set apart."""
    quoted = "'" in body or '"' in body
    flat = [] if quoted or ";" in body else re.findall(r"[^\s,|]+", body)
    is_flat = bool(flat) and 2 * sum(map(is_bit, flat)) > len(flat)
    height = _height(source, len(flat), f"{before} {after}", line) if is_flat else None
    if height is not None:
        by_rows = re.search(r"byrow\s*=\s*T", after) or not _BY_COLUMNS.search(before)
        width = len(flat) // height
        if by_rows and not re.search(r"order\s*=\s*['\"]F", after):
            return [Row(line, flat[i * width : (i + 1) * width]) for i in range(height)]
        return [Row(line, flat[i::height]) for i in range(height)]
    if flat and all(map(is_packed, flat)):
        return [Row(line, flat)]
    rows = []
    for number, content in enumerate(body.split("\n"), line):
        pieces = re.split("[;,]" if quoted else ";", content)
        rows += [Row(number, _cells(piece)) for piece in pieces if piece.strip()]
    return rows


def _height(source: Source, count: int, around: str, line: int) -> int | None:
    """The number of rows that the numbers around a flat list give it."""
    around = re.sub(
        r"\b(GF|FiniteField|GaloisField|Integers|Zmod)\(2\)|(?:order|Modulus)\s*(=|->)\s*2",
        "",
        around,
    )
    sizes = [int(size) for size in re.findall(r"(?<![\w.])[0-9]{1,9}(?![\w.])", around)]
    side = math.isqrt(count)
    if side * side == count and (side in sizes or count in sizes):
        is_only_shape = not any(a * b == count and a != b for a, b in pairwise(sizes))
        if is_only_shape:
            return side
    for pattern, is_height in ((r"nrows?\s*=\s*([0-9]+)", True), (r"ncols?\s*=\s*([0-9]+)", False)):
        if (
            (named := re.search(pattern, around))
            and (size := int(named[1][:9]))
            and not count % size
        ):
            return size if is_height else count // size
    for height, width in pairwise(sizes):
        if height * width == count:
            return height
    if sizes and count not in sizes and re.search(r"\w\s*\(", around):
        shape = " by ".join(map(str, sizes[-2:]))
        cause = f"the flat list has {counted(count, 'entry', 'entries')}, and the shape {shape}"
        raise source.error(f"{cause} does not settle its rows: put each row in brackets", line)
    return None
