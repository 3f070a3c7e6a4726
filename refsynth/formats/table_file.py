"""Any rectangular table of bits: an operator's matrix, a tableau, or a code's parity checks."""

import re

from refsynth.formats.json import as_matrix, as_object, load_json, require_format
from refsynth.formats.matrices import Table, require_few_rows
from refsynth.formats.matrices.npy import is_numpy_file, parse_npy
from refsynth.formats.matrices.sparse import (
    is_alist,
    is_matrix_market,
    parse_alist,
    parse_matrix_market,
)
from refsynth.formats.matrices.text import parse_text_table
from refsynth.formats.source import FileError, Source

_KEYS = ("matrix", "rows", "tableau", "data")
"""The last is that of pandas, with orient="split"."""


def parse_table(source: Source) -> Table:
    """The table in `source`, in any form that docs/reference/formats.md lists."""
    return parse_named_table(source)[0]


def parse_named_table(source: Source) -> tuple[Table, str]:
    """The table, and how it is held: under which key of JSON, as an "array", or as "text"."""
    with source.blamed():
        if is_numpy_file(source):
            return Table.of(parse_npy(source)), "array"
        if is_matrix_market(source):
            return parse_matrix_market(source), "array"
        if is_alist(source):
            return parse_alist(source), "array"
        return _from_json(source) or (parse_text_table(source), "text")


def _from_json(source: Source) -> tuple[Table, str] | None:
    """None if the file is no JSON. Other languages open their literals in the same way."""
    if not re.match(r'\s*(\[|\{\s*(\}|"[^"]*"\s*:))', source.text):
        return None
    require_few_rows(source, re.finditer(r'\[|"[01]+"', source.text))
    try:
        value = load_json(source)
    except FileError:
        if source.text.lstrip()[0] == "{":
            raise
        return None
    if isinstance(value, list):
        if value and not isinstance(value[0], list | str | dict):
            return None
        if not any(isinstance(row, dict) for row in value):
            rows = Table.of(as_matrix(value, "the list"))
            return rows, "array"
    fields = {"": value[0]} if isinstance(value, list) else as_object(value, "the file")
    if "format" in fields or "version" in fields:
        require_format({"version": 1, **fields}, "refsynth-target", 1)
    keys = [key for key in _KEYS if isinstance(fields.get(key), list)]
    if fields and all(isinstance(each, dict) for each in fields.values()):
        raise source.error(
            "the rows or columns are JSON objects, as pandas writes them, which leaves open which"
            " they are: use to_json(orient='values') or to_csv"
        )
    if len(keys) != 1:
        raise source.error('the object needs exactly one list "matrix", "tableau" or "gates"')
    return Table.of(as_matrix(fields[keys[0]], keys[0])), keys[0]
