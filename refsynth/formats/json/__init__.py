"""JSON read into checked types. Errors name the field; `Source.blamed` adds the file.

Each other file here is one of refsynth's own versioned formats.
"""

import json
from collections import Counter

from refsynth.errors import InputError, shown
from refsynth.formats.source import Source
from refsynth.gf2 import BitMatrix


def load_json(source: Source) -> object:
    """The JSON value in a file."""
    text = source.text
    try:
        value: object = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON at column {error.colno}: {error.msg}"
        raise source.error(cause, error.lineno) from None
    except InputError as error:
        raise source.error(str(error)) from None
    except (RecursionError, ValueError):
        raise source.error("the JSON is nested too deeply or has too long a number") from None
    return value


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        ((name, _),) = Counter(name for name, _ in pairs).most_common(1)
        raise InputError(f"the key {shown(name)} is given twice")
    return fields


def require_format(fields: dict[str, object], name: str, newest: int) -> int:
    """The version of a stored file, if it is of the named format and not from a later release."""
    if fields.get("format", name) != name:
        raise InputError(f"the format is {shown(fields['format'])}, not {name!r}")
    version = as_whole(fields.get("version"), "version")
    if not 1 <= version <= newest:
        raise InputError(f"this release reads {name} up to version {newest}, not {shown(version)}")
    return version


def as_object(value: object, place: str) -> dict[str, object]:
    """A JSON object."""
    if not isinstance(value, dict):
        raise _mismatch(value, place, "an object")
    return value


def as_list(value: object, place: str) -> list[object]:
    """A JSON array."""
    if not isinstance(value, list):
        raise _mismatch(value, place, "a list")
    return value


def as_text(value: object, place: str) -> str:
    """A JSON string."""
    if not isinstance(value, str):
        raise _mismatch(value, place, "a string")
    return value


def as_whole(value: object, place: str) -> int:
    """A whole number, 0 or more."""
    if type(value) is not int or value < 0:
        raise _mismatch(value, place, "a whole number, 0 or more")
    return value


def as_wholes(value: object, place: str) -> tuple[int, ...]:
    """A list of whole numbers."""
    return tuple(as_whole(item, f"{place}[{i}]") for i, item in enumerate(as_list(value, place)))


def as_matrix(value: object, place: str) -> BitMatrix:
    """A list of rows, each a string of digits or a list of bits."""
    rows = as_list(value, place)
    try:
        return BitMatrix.from_rows(
            row if isinstance(row, str) else as_list(row, f"row {i}") for i, row in enumerate(rows)
        )
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _mismatch(value: object, place: str, wanted: str) -> InputError:
    found = "is missing" if value is None else f"is {shown(value)}"
    return InputError(f"{place} {found}, but it must be {wanted}")
