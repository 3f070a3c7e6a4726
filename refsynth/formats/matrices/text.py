"""Matrices in text, as people save and paste them.

One reader serves all systems. It evens out their notation to bits, separators and brackets, and
keeps the line ends, so that a message can name the line. The rows then stand in LaTeX, in brackets
(literal.py) or on lines. Last it takes off what stands around them: titles, names of rows and
columns, and the size.
"""

import re

from refsynth.errors import MAX_QUBITS, counted, require_qubit_count
from refsynth.formats.matrices import (
    NUMBER,
    WORDS,
    Row,
    Table,
    cells_of,
    digits_of,
    is_bit,
    is_packed,
    require_few_rows,
    unevaluated,
    unpacked,
)
from refsynth.formats.matrices.literal import literal_rows
from refsynth.formats.source import Source, line_of
from refsynth.gf2.cells import MAX_SIDE
from refsynth.gf2.rows import row_from_text

_NAMED_ROW = re.compile(r"^[ \t]*\w[\w ]{0,30}[:=][ \t]*(?=[01][01 \t,]*$)", re.MULTILINE)

_COMMENT = re.compile(
    r"/\*(?:[^*]|\*(?!/))*+(?:\*/)?|\(\*(?:[^*]|\*(?!\)))*+(?:\*\))?"
    r"|(?://(?! *(?:Transpose|Inverse)\b|\w+Form=)|%|#(?!(?:N/A|[A-Z/0]+[!?])[,;\t])).*"
)
"""A spreadsheet's error value, such as #REF!, is a cell. Mathematica applies a function with //."""
_CHANGES = [
    (mark, re.compile(pattern, re.MULTILINE), replacement)
    for mark, pattern, replacement in (
        # Elements of GF(2) in GAP and PARI, and suffixes in C, R and Rust.
        ("Z(", r"0 ?\* ?Z\(2\)", "0"),
        ("Z(", r"Z\(2\)(?:\^[01])?", "1"),
        ("(", r"\b(?:Mod|(?:np|numpy)\.u?int[0-9]+)\(([01])(?:, ?2)?\)", r"\1"),
        ("u", r"\b([01]|0x[0-9a-fA-F]+)(?:u8|u?l{0,2})\b", r"\1"),
        ("L", r"\b([0-9]+|0x[0-9a-fA-F]+)U?L{1,2}\b", r"\1"),
        ("U", r"\b([01]|0x[0-9a-fA-F]+)U\b", r"\1"),
        # Prompts of notebooks, and the rules and walls of printed tables.
        ("]", r"^[ \t]*(?:In|Out) ?\[[0-9]+\](?://\w+)?[:=]*", ""),
        ("-", r"^[\[ \t|:+]*+-[-\] \t|:+]++$", ""),
        ("⎡", "[⎡⎢⎣⎤⎥⎦]", " "),
        ("│", "[│┌┐└┘─├┤┬┴┼]", " "),
        ("⋅", "⋅", "0"),
    )
]
_R_COLUMNS, _R_ROW = re.compile(r"\[, ?([0-9]+)\]"), re.compile(r"\[ *[0-9]+,\]")
_ENVIRONMENT = re.compile(r"\\begin\{(\w*matrix\*?|array|tabular)\}(?:\[\w*\])?(?:\{[^&\n]*?\}+)?")
_LATEX_NOISE = re.compile(
    r"\\(?:h(?:dash)?line|\w+rule|math\w+|text\w*|bf|bm|color\{\w*\}|[,;! ])|[{}$~]"
)


def parse_text_table(source: Source) -> Table:
    """The rows of bits in a text file. docs/reference/formats.md lists the forms."""
    text, declared = plain_notation(source), None
    latex = latex_rows(source, text)
    if latex is None and (literal := literal_rows(source, text)) is not None:
        rows = unpacked(source, literal)
    else:
        rows = _without_titles(source, _plain_rows(source, text) if latex is None else latex)
        # A first line that counts the others is a header, though it may look like a packed row.
        if rows[0].cells != [str(len(rows) - 1)]:
            rows = unpacked(source, rows)
        rows, declared = without_header(source, rows)
        rows = unpacked(source, rows) if declared else rows
    if len(rows) > MAX_SIDE:
        raise source.error(f"there are {len(rows)} rows, but the limit is {MAX_QUBITS:,} qubits")
    digits = [digits_of(source, row, index) for index, row in enumerate(rows)]
    widths = list(map(len, digits))
    usual = max(sorted(set(widths)), key=widths.count, default=0)
    width = declared or (len(rows) if len(rows) in widths else usual)
    for index, row in enumerate(rows):
        if widths[index] != width:
            entries = counted(widths[index], "entry", "entries")
            cause = f"row {index} has {entries}, but the matrix has {width} columns"
            raise source.error(cause, row.line)
    if width > MAX_SIDE:
        raise source.error(f"there are {width} columns, but the limit is {MAX_QUBITS:,} qubits")
    return Table(tuple(map(row_from_text, digits)), width, tuple(row.line for row in rows))


def _plain_rows(source: Source, text: str) -> list[Row]:
    require_few_rows(source, re.finditer(r"[^\s,;].*", text))
    # Short packed rows make a square matrix, whose size is known before any is read.
    packed = re.findall(r"^0[xb]\w{1,99}$", text, re.MULTILINE)
    with source.blamed():
        require_qubit_count(len(packed), "the matrix")
    if ":" in text or "=" in text:
        bare, count = _NAMED_ROW.subn("", text)
        text = bare if count > 1 and not re.search(r"^[01 \t,]*[01]\s*$", text, re.M) else text
    numbered = [(i, line) for i, line in enumerate(text.split("\n"), 1) if line.strip()]
    if len(numbered) == 1 and re.fullmatch(r"[01\s,/;]*", numbered[0][1]):
        numbered = [(numbered[0][0], row) for row in re.split("[/;]", numbered[0][1])]
    rows = [Row(number, cells) for number, line in numbered if (cells := cells_of(line))]
    margin = min((next(i for i, c in enumerate(row.cells) if c) for row in rows), default=0)
    rows = [Row(number, cells[margin:]) for number, cells in rows]
    # One quoted or padded cell may hold a whole spaced row.
    return [Row(n, cells_of(cells[0]) if len(cells) == 1 else cells) for n, cells in rows]


def _without_titles(source: Source, rows: list[Row]) -> list[Row]:
    """The rows from the first that holds bits, without their labels or what pandas adds below."""
    if rows and re.fullmatch(r"\[[0-9]+ rows x [0-9]+ columns\]", " ".join(rows[-1].cells)):
        rows = rows[:-1]
    titles = next((index for index, row in enumerate(rows) if not is_title(row.cells)), None)
    if titles is None:
        raise source.error("there is no row of bits in this file")
    return without_labels(rows[titles - 1].cells if titles else [], rows[titles:])


def plain_notation(source: Source) -> str:
    """The text without comments, and with 0 and 1 for each other way to write them."""
    text = source.text.replace("\xa0", " ").replace("\u200b", "")
    if not re.search(r"[^01\s,]", text):
        return text
    text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    if re.search(r"<table\b", text):
        raise source.error("this is a table in HTML: save it as CSV")
    for mark, pattern, replacement in _CHANGES:
        if mark in text:
            text = pattern.sub(replacement, text)
    if _R_COLUMNS.search(text):
        if _R_COLUMNS.findall(text).count("1") > 1 or len(re.findall(r"\[ *1,\]", text)) > 1:
            raise source.error("R has printed this matrix in several parts: save it with write.csv")
        text = _R_ROW.sub("", _R_COLUMNS.sub("", text))
    if cut := re.search(r"(?:[01.e][ ,&\t]+|^[ \t\[]*)(\.\.\.|[…⋮⋯]|\\[cvld]?dots)", text, re.M):
        line = line_of(text, cut.start(1))
        if re.search("[01]", text.split("\n")[line - 1]) or "[" in text[: cut.start(1)]:
            raise source.error(
                f"printing has cut entries out with '{cut[1]}': save the matrix to a file instead,"
                " as numpy.save and to_csv do",
                line,
            )
    return text


def latex_rows(source: Source, text: str) -> list[Row] | None:
    """The rows of a LaTeX matrix, array or table, if there is one."""
    opened = list(_ENVIRONMENT.finditer(text)) if "\\" in text else []
    if not opened:
        if "\\\\" not in text or not re.search(r"[01]\s*&\s*[01]", text):
            return None
        start, stop = 0, len(text)
    else:
        start, stop = opened[0].end(), text.find(f"\\end{{{opened[0][1]}}}")
        line = line_of(text, opened[-1].start())
        if len(opened) > 1 or stop < start:
            raise source.error(
                "the file must hold one matrix, between a \\begin and its \\end", line
            )
        if re.match(r"\\end\{[^}]*\}\s*(\\right\s*\S+?\s*)?\^", text[stop:]):
            raise unevaluated(source, "^", line_of(text, stop))
    rows, line = [], line_of(text, start)
    for piece in re.split(r"\\\\(?:\[[^\]\n]*\])?|\\cr\b", text[start:stop]):
        body = _LATEX_NOISE.sub(" ", piece).replace("\\cdot", "0")
        if cells := cells_of(" ".join(body.split())):
            rows.append(Row(line + body.count("\n", 0, len(body) - len(body.lstrip())), cells))
        line += piece.count("\n")
    return rows


def is_title(cells: list[str]) -> bool:
    """Words or column names, rather than a row of bits with a typing error in it."""
    tokens = " ".join(cells).split()
    if set(tokens) <= {"0", "1"}:
        return not tokens
    words = [t for t in tokens if not (NUMBER.fullmatch(t) or t.lower() in WORDS or is_packed(t))]
    if len(words) == len(tokens) > 1 and all(word[0].isalpha() for word in words):
        return True
    text = "".join(tokens)
    mostly_bits = 2 * (text.count("0") + text.count("1")) > len(text)
    return len(words) > sum(map(is_bit, tokens)) and not mostly_bits


def without_labels(heading: list[str], rows: list[Row]) -> list[Row]:
    """Drop the names or numbers of columns and rows. `heading` is the last title, if any."""
    first, rest = rows[0].cells, rows[1:]
    numbers = first if NUMBER.fullmatch(first[0]) else first[1:]
    if rest and len(rest[0].cells) == 1 and is_title(rest[0].cells):
        rest = rest[1:]  # pandas prints the name of its index on a line of its own.
    if rest and len(numbers) > 1 and _counts(numbers):
        widths = {len(row.cells) for row in rest}
        indexed = widths == {len(numbers) + 1} and (
            len(numbers) > 2 or not first[0] or _counts([row.cells[0] for row in rest])
        )
        if indexed:
            return [Row(line, cells[1:]) for line, cells in rest]
        if len(numbers) > 2 and len(numbers) in widths:
            return rest
    names = [row.cells[0] for row in rows]
    if len(set(names)) < len(rows) or any(len(row.cells) < 2 for row in rows):
        return rows
    # pandas leaves the corner of its heading empty, and R leaves it out.
    has_corner = bool(heading) and not heading[0] and len(heading) == len(first)
    lacks_corner = len(heading) == len(first) - 1 > 1 and not all(map(is_bit, names))
    worded = len(rows) > 1 and not any(is_bit(name) or NUMBER.fullmatch(name) for name in names)
    if has_corner or lacks_corner or worded or (len(rows) > 2 and _counts(names)):
        return [Row(line, cells[1:]) for line, cells in rows]
    return rows


def _counts(cells: list[str]) -> bool:
    """Whether the cells count up from 0 or from 1."""
    return cells[0] in ("0", "1") and all(c == str(i) for i, c in enumerate(cells, int(cells[0])))


def without_header(source: Source, rows: list[Row]) -> tuple[list[Row], int | None]:
    """Drop a header "count / rows columns", "rows columns" or "n", and give its width."""
    first, second = _numbers(rows[:1]), _numbers(rows[1:2])
    follow = len(rows) - 1
    if len(first) == 1 and len(second) == 2 and follow > 1 and first != [follow]:
        if first != [1]:
            cause = f"the header counts {first[0]} matrices: give one matrix in each file"
            raise source.error(cause, rows[0].line)
        header, body, (height, width) = rows[1], rows[2:], second
    elif len(first) in (1, 2) and first[0] > 1 and (first[0] == first[-1] or first[0] == follow):
        header, body, height, width = rows[0], rows[1:], first[0], first[-1]
        # "10" and "11 11" are sizes only where they count the rows that follow.
        if not str(height).strip("01") and height != follow:
            return rows, None
    else:
        return rows, None
    with source.blamed(header.line):
        require_qubit_count(max(height, width), "the matrix")
    if height != len(body):
        cause = f"this line declares {height} rows, but {len(body)} follow"
        raise source.error(cause, header.line)
    return body, width


def _numbers(rows: list[Row]) -> list[int]:
    cells = [cell for row in rows for cell in row.cells]
    whole = all(re.fullmatch("0|[1-9][0-9]{0,8}", cell) for cell in cells)
    return [int(cell) for cell in cells] if whole else []
