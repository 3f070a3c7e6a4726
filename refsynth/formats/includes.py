"""The files that an OpenQASM file includes. They must lie in its folder or below."""

import os
import re
from dataclasses import replace

from refsynth.errors import InputError, shown
from refsynth.formats.source import Source
from refsynth.model.program.angles import MAX_NESTING

LIBRARIES = ("qelib1.inc", "stdgates.inc", "hqslib1.inc", "hqslib1_dev.inc")
"""These are known, and never looked for. The last two are Quantinuum's, which pytket writes."""

_INCLUDE = re.compile(r"""//.*|/\*(?s:.*?)(?:\*/|\Z)|\binclude\s*(["'])(.*?)\1""")


def with_includes(source: Source) -> Source:
    """The source with all that it includes, so that a worker on another machine can read it."""
    return source if source.included is not None else _gathered(source, source.folder, set(), 0)


def included(source: Source, name: str) -> Source:
    """The file that a source from `with_includes` includes under that name."""
    if not source.included or name not in source.included:
        raise InputError(f"cannot read the name of the included file {shown(name)}")
    return source.included[name]


def _gathered(source: Source, root: str | None, seen: set[str], depth: int) -> Source:
    text, found = source.text, dict[str, Source]()
    for match in _INCLUDE.finditer(
        text, 0, text.find("\n", text.rfind("include")) + 1 or len(text)
    ):
        if match[1] and match[2] not in LIBRARIES:
            try:
                path = _located(match[2], root, source.folder)
                if os.path.realpath(path) in seen:
                    raise InputError(f"{shown(match[2])} is included twice")
                if depth == MAX_NESTING:
                    raise InputError(f"includes nest deeper than the limit of {MAX_NESTING}")
            except InputError as error:
                raise source.error(str(error), source.line_at(match.start())) from None
            seen.add(os.path.realpath(path))
            found[match[2]] = _gathered(Source.read(path), root, seen, depth + 1)
    whole = replace(source, included=found)
    vars(whole)["text"] = text  # It need not be decoded again.
    return whole


def _located(name: str, root: str | None, folder: str | None) -> str:
    """A name counts from the circuit's folder, or else from that of the file that includes it."""
    if root is None:
        raise InputError(
            f"only a circuit in a file can include {shown(name)}: put its definitions in its place"
        )
    top = os.path.join(os.path.realpath(root), "")
    for start in (root, folder or root) if name.isprintable() else ():
        if not os.path.realpath(path := os.path.join(start, name)).startswith(top):
            continue
        if os.path.isfile(path):
            return path
    raise InputError(
        f"there is no file {shown(name)} in the circuit's folder or below it,"
        " and only those can be included"
    )
