"""Writing OpenQASM 2 that any loader reads: a gate beyond the original qelib1.inc is declared."""

import re
from collections.abc import Sequence
from itertools import zip_longest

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
from refsynth.model.program.angles import FUNCTIONS, angle_value
from refsynth.model.program.gates import signature
from refsynth.model.program.lowering import in_qasm_terms, rewritten

_IDENTIFIER = re.compile("[a-z][A-Za-z0-9_]*")


def format_qasm(program: Program) -> str:
    """The text of an OpenQASM 2 file."""
    program = rewritten(program, in_qasm_terms)
    distinct = program.distinct_operations
    gates = _gate_declarations(distinct)
    quantum, classical = named_registers(program, {*KEYWORDS, *FUNCTIONS, *QELIB1, *gates})
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', *gates.values()]
    lines += [f"qreg {name}[{size}];" for name, size in quantum]
    lines += [f"creg {name}[{size}];" for name, size in classical]
    lines += declarations_of(program, "//")
    qubits, bits, tested = members_of(quantum), members_of(classical), names_by_span(classical)

    def statement(operation: Operation) -> str:
        if not operation.qubits:  # A TICK of a Stim circuit without qubits.
            return ""
        values = tuple(map(_in_the_grammar, operation.parameters))
        label = Operation(operation.name, (), values).label
        text = f"{label} {','.join([qubits[qubit] for qubit in operation.qubits])}"
        if operation.bits:
            text += f" -> {bits[operation.bits[0]]}"
        if operation.condition is None or operation.name == "barrier":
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
        is_named = _IDENTIFIER.fullmatch(name) and (built_in or name not in KEYWORDS)
        if operation.targets or not is_named or (built_in and parameters):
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


def _in_the_grammar(text: str) -> str:
    """The parameter, or its value if it has a function that only OpenQASM 3 has."""
    return strictly_spelt(repr(angle_value(text)) if re.search("a(sin|cos|tan)", text) else text)


def named_registers(
    program: Program, taken: set[str], identifier: re.Pattern[str] = _IDENTIFIER
) -> tuple[list[Register], list[Register]]:
    """Registers for all the qubits, and for all the bits that are written or tested."""
    stops = [op.condition.bits.stop for op in program.distinct_operations if op.condition]
    stops += [bit + 1 for op in program.distinct_operations for bit in op.bits]
    own = [*program.quantum_registers, *program.classical_registers]
    split = len(program.quantum_registers)
    prefixes = ["q"] * split + ["c"] * (len(own) - split)
    names = legal_names([name for name, _ in own], taken, identifier, prefixes)
    named = [Register(name, size) for name, (_, size) in zip(names, own, strict=True)]
    sides = named[:split], named[split:]
    for side, needed, name in zip(sides, (program.num_qubits, max([0, *stops])), "qc", strict=True):
        if (missing := needed - sum(size for _, size in side)) > 0:
            side.append(Register(legal_names([name], taken, identifier)[0], missing))
    return sides


def legal_names(
    names: Sequence[str], taken: set[str], identifier: re.Pattern[str], prefixes: Sequence[str] = ()
) -> list[str]:
    """Distinct names, which are then `taken`. Each that the language allows stays as it is."""
    kept = {name for name in names if identifier.fullmatch(name)} - taken
    taken |= kept
    legal = []
    for name, prefix in zip_longest(names, prefixes, fillvalue="p"):
        if name in kept:
            kept.remove(name)
        else:
            if not identifier.fullmatch(name):
                name = f"{prefix}_{re.sub('[^A-Za-z0-9_]', '_', name)}"
            while name in taken:
                name += "_"
            taken.add(name)
        legal.append(name)
    return legal
