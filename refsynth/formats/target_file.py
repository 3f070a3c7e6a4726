"""Whatever names an operator: a matrix, a tableau or a circuit, told apart by its contents."""

import json
import math
import os
import re
from typing import NamedTuple

from refsynth.errors import InputError, counted
from refsynth.formats.circuit_file import CIRCUIT_SUFFIXES, is_circuit, parse_circuit
from refsynth.formats.matrices.npy import format_npy, is_numpy_file
from refsynth.formats.pauli_text import is_clifford_text, parse_clifford_text
from refsynth.formats.read_back import read_back, require_same
from refsynth.formats.source import Source
from refsynth.formats.table_file import parse_named_table, parse_table
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Target
from refsynth.model.target import operator_of, require_valid


class LoadedTarget(NamedTuple):
    """A valid operator, and the circuit that it came from if the file held one."""

    target: Target
    circuit: Circuit | None = None


def read_target(path: str | os.PathLike[str]) -> LoadedTarget:
    """The matrix or Clifford in a file ("-" is standard input), as the field `target` of a pair."""
    return parse_target(Source.read(path))


def parse_target(source: Source) -> LoadedTarget:
    """The operator in `source`. It must be invertible, or symplectic."""
    subject = parse_subject(source)
    if not isinstance(subject, Circuit):
        return LoadedTarget(subject)
    with source.blamed():
        return LoadedTarget(operator_of(subject), subject)


def parse_subject(source: Source) -> Target | Circuit:
    """As `parse_target`, but a circuit stays one: its operator may be far larger than its file."""
    with source.blamed():
        if is_circuit(source):
            return parse_circuit(source)
        if not is_numpy_file(source) and is_clifford_text(source):
            return parse_clifford_text(source)
        target = _from_table(source)
        require_valid(target)
    return target


def format_target(target: Target, suffix: str = "") -> str | bytes:
    """A file for `target`: .npy, .json, or else rows of bits (JSON for a tableau)."""
    if suffix in CIRCUIT_SUFFIXES and suffix != ".json":
        raise InputError(f"{suffix} is for circuits: write an operator as .txt, .json or .npy")
    key, table = (
        ("matrix", target) if isinstance(target, BitMatrix) else ("tableau", target.to_tableau())
    )
    content: str | bytes = f"{table}\n"
    if suffix == ".npy":
        content = format_npy(table)
    elif suffix == ".json" or key == "tableau" or not table.rows:
        fields = {"format": "refsynth-target", "version": 1, key: table.to_strings()}
        content = json.dumps(fields, indent=1) + "\n"
    require_same(f"the {key}", tuple(table.rows), read_back(content, suffix, parse_table).rows)
    return content


def _from_table(source: Source) -> Target:
    table, held = parse_named_table(source)
    matrix, height, width = table.matrix, len(table.rows), table.num_columns
    fits_tableau = height % 2 == 0 and width == height + 1
    if held == "tableau" or (fits_tableau and held in ("array", "data")):
        return Clifford.from_tableau(matrix)
    if held != "text" or height == width:
        return matrix
    cause = f"the matrix is not square: it has {counted(height, 'row')} and {width} columns"
    if height == 1 and math.isqrt(width) ** 2 == width:
        cause += "; if this is a flat list, put each row in brackets or on a line of its own"
    if not fits_tableau:
        raise source.error(cause)
    # A matrix that has lost its last row has a tableau's shape, and with two rows often is one.
    named = re.search("clifford|tableau|true|false", source.text, re.IGNORECASE)
    if height == 2 and not named:
        raise source.error(f"{cause}; if it is a tableau, add the line '# tableau'")
    try:
        clifford = Clifford.from_tableau(matrix)
    except InputError as error:
        raise source.error(f"{cause}. That is the shape of a tableau, but {error}") from None
    if not named:
        source.warn(
            f"{height} rows of {width} bits were read as a Clifford tableau. If it is a matrix, it"
            " has lost a row; if not, the line '# tableau' says so"
        )
    return clifford
