"""Codes and states from files.

A file may list stabilizers, as Pauli strings or as the rows of a symplectic matrix. It may hold an
operator or a circuit, which stands for the state that it makes from all zeros, or a graph. Or two
files hold the check matrices of a CSS code.
"""

import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from refsynth.errors import InputError, counted
from refsynth.formats.circuit_file import clifford_circuit, is_circuit, parse_program
from refsynth.formats.matrices import Table
from refsynth.formats.matrices.npy import is_numpy_file
from refsynth.formats.pauli_text import (
    is_clifford_text,
    is_pauli_text,
    numbers_its_qubits,
    parse_clifford_text,
    parse_pauli_lines,
)
from refsynth.formats.source import FileError, Source, notices_to
from refsynth.formats.table_file import parse_table
from refsynth.formats.target_file import parse_subject
from refsynth.formats.topology_file import parse_edges
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import transpose_rows
from refsynth.model import Circuit, Clifford
from refsynth.model.code import Code
from refsynth.model.pauli import Pauli, clashes, support_of
from refsynth.model.program import Operation, Program
from refsynth.model.stabilizers import Named, named_string, state_made_by, valid_code, valid_state
from refsynth.model.target import as_clifford

_FOR_A_STATE = "; list the logical operators after them, or for a CSS code give --state zero"
_FOR_A_GRAPH = "if it is the adjacency matrix of a graph state, give --state graph"
_AFTER_RESET = {"reset": (), "RX": ("h",), "RY": ("h", "s")}


class CodeFiles(NamedTuple):
    """The files that state a code. A table's rows are strings of Xs in `x_checks` and `logical_x`,
    and of Zs in the other two."""

    stabilizers: Source | None = None
    x_checks: Source | None = None
    z_checks: Source | None = None
    logical_x: Source | None = None
    logical_z: Source | None = None


def parse_code(files: CodeFiles) -> Code:
    """The code in the files. Checks may be redundant."""
    if (files.logical_x is None) != (files.logical_z is None):
        raise InputError("give both --logical-x and --logical-z, or neither")
    stabilizers, xs, zs = _named(files)
    return valid_code(stabilizers, xs, zs)


def parse_state(files: CodeFiles) -> Code:
    """The one state that the stabilizers fix."""
    return valid_state(_named(files)[0], _FOR_A_STATE)


def parse_maker(source: Source) -> Circuit | Clifford:
    """A circuit or an operator, which stands for the state that it makes from all zeros."""
    if _is_operator(source):
        return parse_clifford_text(source)
    if is_circuit(source):
        return clifford_circuit(without_first_resets(parse_program(source))[0], source)
    try:
        subject = parse_subject(source)
    except FileError as error:
        if "is not square" in str(error):
            raise FileError(f"{error}; if it lists checks, give it with --hx or --hz") from None
        if "is singular" in str(error):
            raise FileError(f"{error}; {_FOR_A_GRAPH}") from None
        raise
    if isinstance(subject, BitMatrix):
        source.note(f"a matrix is a CNOT circuit, which leaves all zeros alone; {_FOR_A_GRAPH}")
    return subject if isinstance(subject, Circuit) else as_clifford(subject)


def without_first_resets(program: Program) -> tuple[Program, set[int]]:
    """A reset before a wire's first gate only says how it starts. Also returns those wires."""
    operations: list[Operation] = []
    touched, reset = set[int](), set(program.zero_wires)
    for operation in program:
        wires = operation.qubits
        is_first = touched.isdisjoint(wires) and not operation.condition
        if operation.name in _AFTER_RESET and is_first:
            operations += [Operation(name, wires) for name in _AFTER_RESET[operation.name]]
            reset.update(wires)
        else:
            operations.append(operation)
        touched.update(() if operation.name in ("barrier", "QUBIT_COORDS", "reset") else wires)
    return replace(program, operations=tuple(operations)), reset


def parse_graph_state(source: Source) -> Code:
    """The state of a graph, given as its adjacency matrix or in any form of a device.

    Each qubit has the stabilizer with X on itself and Z on its neighbours.
    """
    table = _table_if_any(source)
    if table is None or len(table.rows) != table.num_columns:
        rows = parse_edges(source).neighbour_masks
    else:
        rows = parse_table(source).rows
        for qubit, (row, column) in enumerate(
            zip(rows, transpose_rows(rows, len(rows)), strict=True)
        ):
            if row != column or row >> qubit & 1:
                cause = "an adjacency matrix is symmetric, with zeros on its diagonal"
                raise source.error(f"{cause}, but row {qubit} is not so", table.lines[qubit])
    n = len(rows)
    return Code(n, tuple(Pauli(1 << qubit | row << n) for qubit, row in enumerate(rows)))


def lists_paulis(source: Source) -> bool:
    """Whether the file lists stabilizers, as strings or as bits, and so is no operator."""
    try:
        if is_pauli_text(source):
            return not _is_operator(source)
        return not is_circuit(source) and _is_symplectic(source)
    except FileError:
        return False


def _is_operator(source: Source) -> bool:
    """The images of an operator anticommute in pairs, as no stabilizers do."""
    with suppress(InputError), notices_to(lambda _: None):
        return (
            not is_numpy_file(source)
            and is_clifford_text(source)
            and bool(parse_clifford_text(source).rows)
        )
    return False


def _table_if_any(source: Source) -> Table | None:
    with suppress(InputError), notices_to(lambda _: None):
        return parse_table(source)
    return None


def _is_symplectic(source: Source) -> bool:
    """Whether it is a table of x bits, z bits and perhaps signs, with one stabilizer a row.

    Unless it is declared so, its rows must commute. Redundant rows, and signs, also need a bar
    between the halves or numpy's True and False: else the Steane code's checks would pass.
    """
    text = "" if is_numpy_file(source) else source.text
    if text and source.declared("table", "symplectic"):
        return True
    if (table := _table_if_any(source)) is None or not table.rows:
        return False
    n, has_signs = divmod(table.num_columns, 2)
    is_marked = bool(re.search(r"[01] *\| *[01]|\b(True|False)\b", text))
    if len(table.rows) >= 2 * n or ((has_signs or len(table.rows) > n) and not is_marked):
        return False
    rows = [row % (1 << 2 * n) for row in table.rows]
    return not any(clashes(rows, rows, n))


def _named(files: CodeFiles) -> list[list[Named]]:
    """The stabilizers, the logical Xs and the logical Zs.

    Strings that number their qubits are made as long as the longest string of any file.
    """
    listed = [
        _stabilizers(files.stabilizers),
        _rows(files.x_checks, "X"),
        _rows(files.z_checks, "Z"),
    ]
    n = max((row.width for part in listed for row in part), default=0)
    listed += [_rows(files.logical_x, "X", n), _rows(files.logical_z, "Z", n)]
    n = max((row.width for part in listed for row in part), default=0)
    own, xs, zs, *logicals = [
        [
            row._replace(pauli=row.pauli.on_wires(range(row.width), n), width=n)
            if row.is_indexed
            else row
            for row in part
        ]
        for part in listed
    ]
    is_from_one = bool(own) and all(
        r.is_indexed and not support_of(r.pauli.bits, n) & 1 for r in own
    )
    if (
        is_from_one
        and files.stabilizers
        and not files.stabilizers.declared("first_qubit", "0", "1")
    ):
        files.stabilizers.warn(
            "no string has qubit 0, so the file seems to count from 1, but qubits are numbered"
            " from 0: add the line '# first_qubit: 1', or '# first_qubit: 0' if 0 is unused"
        )
    return [own + xs + zs, *logicals]


def _stabilizers(source: Source | None) -> list[Named]:
    if source is None:
        return []
    if _is_operator(source) or (not is_pauli_text(source) and is_circuit(source)):
        with source.blamed():
            state = state_made_by(parse_maker(source))
        rows = enumerate(state.stabilizers, 1)
        return [Named(row, state.num_qubits, "stabilizer", k, source.name) for k, row in rows]
    if not is_pauli_text(source) and _is_symplectic(source):
        return _rows(source, None)
    text = "0" if is_numpy_file(source) else source.text
    if not is_pauli_text(source) and sum(map(text.count, "01")) > sum(map(text.count, "IXYZ")):
        parse_table(source)  # A fault in the table is the first thing to name.
        raise source.error(
            "this is a table, not Pauli strings: give checks with --hx and --hz, or if its rows are"
            " x bits and then z bits, add the line '# table: symplectic'"
        )
    return _strings(source)


def _strings(source: Source) -> list[Named]:
    lines, is_indexed = parse_pauli_lines(source), numbers_its_qubits(source)
    by_line = len({each.line for each in lines}) == len(lines)
    return [
        named_string(text, *(("line", line) if by_line else ("string", k)), source.name)._replace(
            is_indexed=is_indexed
        )
        for k, (text, line) in enumerate(lines, 1)
    ]


def _rows(source: Source | None, letter: str | None, num_qubits: int = 0) -> list[Named]:
    """A table's rows are strings of `letter`. Without one, or if they have two bits for each of
    `num_qubits`, they are symplectic."""
    if source is None:
        return []
    if is_pauli_text(source):
        return _strings(source)
    table = parse_table(source)
    n, by_line = table.num_columns, len(set(table.lines) - {None}) == len(table.rows)
    if letter is None or (num_qubits > 1 and n // 2 == num_qubits):
        letter, n = "X", n // 2
        if is_numpy_file(source) or not source.declared("table", "symplectic"):
            sign = ", then a sign" * (table.num_columns % 2)
            source.note(
                f"each row was read as a Pauli string on {counted(n, 'qubit')}: its x bits, then"
                f" its z bits{sign}. The checks of a CSS code are given with --hx and --hz"
            )
    named = []
    for number, (row, line) in enumerate(zip(table.rows, table.lines, strict=True), 1):
        place = ("line", line) if by_line and line else ("row", number)
        pauli = Pauli(row % (1 << 2 * n) << n * (letter == "Z"), bool(row >> 2 * n))
        named.append(Named(pauli, n, *place, source.name))
    return named
