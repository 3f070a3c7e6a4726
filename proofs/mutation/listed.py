"""Mutants from a file: a JSON list of objects with the strings `file`, `old`, `new` and `note`.

`file` is a path such as refsynth/synth/line/kms.py, in which the text `old` occurs once. To put
`new` in its place must change one function or method, and nothing else.
"""

import ast
import inspect
import json
import re
from collections.abc import Iterator
from functools import reduce
from importlib import import_module
from pathlib import Path
from typing import Any

import refsynth
from proofs.mutation.mutants import Mutant

_FIELDS = ("file", "old", "new", "note")
_ROOT = Path(refsynth.__file__).parents[1]


def listed_mutants(file: Path) -> list[Mutant]:
    """The mutants that the file lists. A fault in it ends the run, and is named."""
    try:
        entries = json.loads(file.read_bytes())
    except OSError as error:
        raise SystemExit(f"{file} cannot be read: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise SystemExit(f"{file} is not JSON: {error}") from None
    if not isinstance(entries, list) or not entries:
        raise SystemExit(f"{file} must hold a list of one or more mutants")
    mutants = []
    for number, entry in enumerate(entries, 1):
        try:
            mutants.append(_mutant(entry))
        except (ValueError, SyntaxError) as error:
            raise SystemExit(f"{file}, mutant {number}: {error}") from None
    return mutants


def _mutant(entry: Any) -> Mutant:
    if not isinstance(entry, dict) or not all(isinstance(entry.get(k), str) for k in _FIELDS):
        raise ValueError(f"it must be an object with the strings {', '.join(_FIELDS)}")
    name, old, new, note = (entry[field] for field in _FIELDS)
    if not re.fullmatch(r"refsynth(/\w+)+\.py", name) or not (_ROOT / name).is_file():
        raise ValueError(f"{name!r} is no Python file of refsynth")
    text = (_ROOT / name).read_text()
    if text.count(old) != 1:
        raise ValueError(f"its old text occurs {text.count(old)} times in {name}, not once")
    before, after = (list(_parts(ast.parse(each))) for each in (text, text.replace(old, new)))
    changed = [
        (names, first, second)
        for (names, first), (_, second) in zip(before, after, strict=False)
        if ast.dump(first) != ast.dump(second)
    ]
    if len(before) != len(after) or len(changed) != 1 or not changed[0][0]:
        raise ValueError("it must change one function, and nothing else")
    ((names, first, second),) = changed
    module = import_module(name.removesuffix(".py").replace("/", "."))
    member: Any = reduce(getattr, names, module)
    function = inspect.unwrap(getattr(member, "fget", getattr(member, "func", member)))
    line = _first_change(first, second).lineno
    return Mutant(function, (module.__name__, line), note, ast.unparse(second))


def _parts(holder: Any, *names: str) -> Iterator[tuple[tuple[str, ...], ast.stmt]]:
    """The statements of a module and of its classes. A function comes with the names to it."""
    for node in holder.body:
        if isinstance(node, ast.ClassDef):
            yield from _parts(node, *names, node.name)
        else:
            yield (*names, node.name) if isinstance(node, ast.FunctionDef) else (), node


def _first_change(old: Any, new: Any) -> Any:
    """The first statement that differs. For a change to the header, that is the first of all."""
    pairs = zip(getattr(old, "body", ()), getattr(new, "body", ()), strict=False)
    for first, second in pairs:
        if ast.dump(first) != ast.dump(second):
            return _first_change(first, second)
    return old.body[0] if isinstance(old, ast.FunctionDef) else old
