"""Writing the .qc format, in the gates that T-par reads wherever they are enough.

Those are H, X, Y, P, T, their inverses, `tof` on two wires and `Z` on one or three. Beyond them
Feynman reads `tof` on any number of wires, and rotations by k pi / 2^n.
"""

import re
from functools import partial

from refsynth.formats.circuit_notes import declarations, unwritable
from refsynth.formats.qc import qc_rotation
from refsynth.model.program import Operation, Program
from refsynth.model.program.lowering import (
    clifford_gates,
    defining_operations,
    in_qasm_terms,
    rewritten,
)

_SPELLING = {"h": "H", "x": "X", "y": "Y", "s": "P", "sdg": "P*", "t": "T", "tdg": "T*"}
_SPELLING |= {"rx": "Rx", "ry": "Ry", "rz": "Rz"}
_CONTROLLED = re.compile("(?:c{0,2}|c[0-9]+)([xz])")
_KEPT = {"ch": "H", "cy": "Y", "cu1": "Rz"}
"""Controlled gates in the grammar, which T-par and Feynman do not look into."""


def in_qc_gates(program: Program) -> Program:
    """The program in gates that a .qc file has, up to a global phase.

    One that came from such a file is spared the changes that would make one gate several.
    """
    return rewritten(program, partial(_lowered, keep=bool(program.wire_names)))


def _lowered(operation: Operation, keep: bool) -> list[Operation]:
    parts = in_qasm_terms(operation)
    if parts == [operation]:
        if not operation.is_bare or (simpler := _simpler(operation, keep)) is None:
            raise unwritable(operation, "a .qc file")
        parts = simpler
    if parts == [operation]:
        return parts
    return [simple for part in parts for simple in _lowered(part, keep)]


def _simpler(operation: Operation, keep: bool) -> list[Operation] | None:
    """One step towards the gates of the format, or the operation itself if it is one of them."""
    name, qubits, parameters = operation[:3]
    if name in ("rx", "ry", "rz"):
        return qc_rotation(operation, keep)
    if match := _CONTROLLED.fullmatch(name):
        # T-par has no Toffoli gate but its Z form, and neither tool has every controlled Z.
        wanted = "z" if len(qubits) == 3 else "x"
        if keep or len(qubits) == 1 or match[1] == wanted:
            return [operation]
        hadamard = Operation("h", qubits[-1:])
        return [hadamard, Operation(name[:-1] + wanted, qubits), hadamard]
    if name in _SPELLING or (name in _KEPT and keep):
        return [operation]
    if name == "barrier":
        return None
    if parameters and (gates := clifford_gates(operation)) is not None:
        return [Operation(*gate) for gate in gates]
    if name == "u1":
        return [Operation("rz", qubits, parameters)]
    if name == "u3":
        order = (("rz", 2), ("ry", 0), ("rz", 1))
        return [Operation(axis, qubits, (parameters[index],)) for axis, index in order]
    return defining_operations(operation)


def format_qc(program: Program) -> str:
    """The text of a .qc file."""
    program = in_qc_gates(program)
    wires, names = range(program.num_qubits), program.wire_names
    plain = all(name.isprintable() and re.fullmatch(r"[^\s,;#(][^\s,;#]*", name) for name in names)
    if not plain or not len(set(names)) == len(names) == len(wires):
        names = tuple(f"q{wire}" for wire in wires)
    starts = dict.fromkeys(program.zero_wires, "0") | dict.fromkeys(program.one_wires, "1")
    kept = wires if program.kept_wires is None else program.kept_wires
    lines = declarations(
        "#", input_layout=program.input_layout, output_permutation=program.output_permutation
    )
    for key, listed in ((".v", wires), (".i", [w for w in wires if w not in starts]), (".o", kept)):
        lines.append(" ".join([key, *(names[wire] for wire in listed)]))
    if program.one_wires:
        lines.append(" ".join([".c", *(starts[wire] for wire in sorted(starts))]))

    def statement(operation: Operation) -> str:
        word = (_SPELLING | _KEPT).get(operation.name) or (
            "tof" if operation.name[-1] == "x" else "Z"
        )
        for text in operation.parameters:
            word += "(" + re.sub(r"(?<=[0-9])\*(?=pi)", "", text) + ")"
        return " ".join([word, *(names[qubit] for qubit in operation.qubits)])

    statements = {operation: statement(operation) for operation in program.distinct_operations}
    body = map(statements.__getitem__, program.operations)
    return "\n".join([*lines, "", "BEGIN", *body, "END", ""])
