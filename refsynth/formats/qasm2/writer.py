"""Writing OpenQASM 2 that any loader reads: a gate beyond the original qelib1.inc is declared."""

import re
from collections.abc import Sequence

from refsynth.formats.circuit_notes import (
    declarations_of,
    members_of,
    names_by_span,
    unwritable,
)
from refsynth.formats.qasm2 import (
    KEYWORDS,
    QELIB1,
    declared_head,
    standard_declaration,
    strictly_spelt,
)
from refsynth.model.program import Operation, Program, Register
from refsynth.model.program.angles import angle_value
from refsynth.model.program.gates import signature
from refsynth.model.program.lowering import in_qasm_terms, rewritten

_IDENTIFIER = re.compile("[a-z][A-Za-z0-9_]*")


def format_qasm(program: Program) -> str:
    """The text of an OpenQASM 2 file."""
    program = rewritten(program, in_qasm_terms)
    distinct = program.distinct_operations
    gates = _gate_declarations(distinct)
    taken = {*KEYWORDS, *QELIB1, *gates}
    bit_count = max((bit + 1 for operation in distinct for bit in operation.bits), default=0)
    quantum = named_registers(program.quantum_registers, program.num_qubits, "q", taken)
    classical = named_registers(program.classical_registers, bit_count, "c", taken)
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', *gates.values()]
    lines += [f"qreg {name}[{size}];" for name, size in quantum]
    lines += [f"creg {name}[{size}];" for name, size in classical]
    lines += declarations_of(program, "//")
    qubits, bits, tested = members_of(quantum), members_of(classical), names_by_span(classical)

    def statement(operation: Operation) -> str:
        if not operation.qubits:  # A TICK of a Stim circuit without qubits.
            return ""
        label = strictly_spelt(operation.label)
        text = f"{label} {','.join([qubits[qubit] for qubit in operation.qubits])}"
        if operation.bits:
            text += f" -> {bits[operation.bits[0]]}"
        if operation.condition is None:
            return text + ";"
        if operation.condition.bits not in tested:
            raise unwritable(operation, "OpenQASM 2")
        return f"if({tested[operation.condition.bits]}=={operation.condition.value}) {text};"

    statements = {operation: statement(operation) for operation in distinct}
    return "\n".join([*lines, *map(statements.__getitem__, program.operations), ""])


def _gate_declarations(operations: Sequence[Operation]) -> dict[str, str]:
    declared: dict[str, str] = {}
    for operation in operations:
        name, qubits, parameters = operation[:3]
        built_in = name in ("measure", "reset", "barrier")
        if operation.targets or not _IDENTIFIER.fullmatch(name) or (built_in and parameters):
            raise unwritable(operation, "OpenQASM 2")
        for text in parameters:
            angle_value(text)
        if built_in or name in QELIB1 or name in declared:
            continue
        opaque = f"opaque {declared_head(name, len(parameters), len(qubits))};"
        statement = standard_declaration(name) if signature(name) else opaque
        if statement is None:
            raise unwritable(operation, "OpenQASM 2")
        declared[name] = statement
    return declared


def named_registers(
    registers: Sequence[Register],
    needed: int,
    default: str,
    taken: set[str],
    identifier: re.Pattern[str] = _IDENTIFIER,
) -> list[Register]:
    """Registers for at least `needed` wires, under their own names where the language allows."""
    missing = needed - sum(size for _, size in registers)
    named = []
    for name, size in [*registers, *[Register(default, missing)] * (missing > 0)]:
        if not identifier.fullmatch(name):
            name = f"{default}_{re.sub('[^A-Za-z0-9_]', '_', name)}"
        while name in taken:
            name += "_"
        taken.add(name)
        named.append(Register(name, size))
    return named
