"""Writing OpenQASM 3 in the gates of stdgates.inc and their modifiers."""

import re
from collections.abc import Mapping

from refsynth.formats.circuit_notes import (
    declarations_of,
    members_of,
    names_by_span,
    unwritable,
)
from refsynth.formats.qasm2 import QISKIT_ECR
from refsynth.formats.qasm2.writer import legal_names, named_registers
from refsynth.formats.qasm3 import DELAYS, RENAMED_INPUTS, RESERVED, STANDARD_GATES
from refsynth.formats.source import tell
from refsynth.model.program import Condition, Operation, Program
from refsynth.model.program.angles import FUNCTIONS, angle_value, evaluate, split_angle, symbols_in
from refsynth.model.program.gates import MAX_DEFINED_CONTROLS
from refsynth.model.program.lowering import defining_operations, in_qasm_terms, rewritten

_SPELLING = {name: name for name in (*STANDARD_GATES, "measure", "reset", "barrier", *DELAYS)}
_SPELLING |= {"u": "u3", "cu1": "cp", "cu3": "cu", "sxdg": "inv @ sx", "csx": "ctrl @ sx"}
_SPELLING |= {"ccz": "ctrl(2) @ z", "ecr": "ecr"}
_SPELLING |= {
    f"c{k}{g}": f"ctrl({k}) @ {g}" for k in range(3, MAX_DEFINED_CONTROLS + 1) for g in "xz"
}
_IDENTIFIER = re.compile(r"[^\W\d]\w*")
_FUNCTION_NAMES = {"ln": "log", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_MOST_NESTED = 16
"""Qiskit reads an `if` within an `if`, but no test of a slice. Longer runs of bits need one."""
_WORD = re.compile(r"(?<![\w.])[^\W\d]\w*")
_INTEGER = re.compile(r"(?<![\w.])(?<![0-9.][eE][-+])[0-9]+(?![\w.])")


def in_qasm3_terms(operation: Operation) -> list[Operation]:
    """The operation in those that OpenQASM 3 has words for, where it can be."""
    parts = []
    for part in in_qasm_terms(operation):
        steps = None if part.name in _SPELLING else defining_operations(part)
        marked = (step._replace(condition=part.condition) for step in steps or ())
        parts += [part] if steps is None else [op for s in marked for op in in_qasm3_terms(s)]
    return parts


def format_qasm3(program: Program) -> str:
    """The text of an OpenQASM 3 file."""
    program = rewritten(program, in_qasm3_terms)
    distinct, n = program.distinct_operations, program.num_qubits
    inputs = _input_types(program)
    taken = {*RESERVED, *STANDARD_GATES, "ecr", *FUNCTIONS, *_FUNCTION_NAMES.values()}
    called = dict(zip(inputs, legal_names(list(inputs), taken, _IDENTIFIER), strict=True))
    quantum, classical = named_registers(program, taken, _IDENTIFIER)
    qubits = [f"${wire}" for wire in range(n)] if program.is_physical else members_of(quantum)
    bits, spans = members_of(classical), names_by_span(classical)
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";']
    lines += [QISKIT_ECR] * any(operation.name == "ecr" for operation in distinct)
    lines += [f"input {kind} {called[name]};" for name, kind in inputs.items()]
    if renamed := ", ".join(f"{new} for {old}" for old, new in called.items() if new != old):
        lines.append(f"// {RENAMED_INPUTS}: {renamed}")
        tell("note", f"OpenQASM 3 has other uses for some names, so the inputs have {renamed}")
    names = _FUNCTION_NAMES | called
    if program.is_physical:
        lines.append(f"// physical_qubits: {n}")
    else:
        lines += [f"qubit[{size}] {name};" for name, size in quantum if size]
    lines += [f"bit[{size}] {name};" for name, size in classical if size]
    lines += declarations_of(program, "//")

    def under(condition: Condition, text: str) -> str:
        if condition.value >> len(condition.bits):
            return ""
        if len(condition.bits) > 1 and condition.bits in spans:
            return f"if ({spans[condition.bits]} == {condition.value}) {{ {text} }}"
        if len(condition.bits) > _MOST_NESTED:
            (first, start), (last, end) = (
                bits[k][:-1].split("[") for k in (condition.bits[0], condition.bits[-1])
            )
            if first == last:
                return f"if ({first}[{start}:{end}] == {condition.value}) {{ {text} }}"
        for place, bit in reversed(list(enumerate(condition.bits))):
            text = f"if ({'!' * (~condition.value >> place & 1)}{bits[bit]}) {{ {text} }}"
        return text

    def statement(operation: Operation) -> str:
        name, wires, parameters, written, condition, targets, _ = operation
        is_noisy = name in ("measure", "reset") and parameters
        is_odd_wait = name in DELAYS and (len(wires), len(parameters), *operation.symbols) != (1, 1)
        if targets or name not in _SPELLING or is_noisy or is_odd_wait:
            raise unwritable(operation, "OpenQASM 3")
        head = _SPELLING[name]
        angles = [*(_spelt(text, names) for text in parameters), *["0"] * (name == "cu3")]
        if name in DELAYS:
            head = f"delay[{split_angle(parameters[0]).constant!r}".removesuffix(".0")
            head += f"{DELAYS[name]}]"
        elif angles:
            head += f"({', '.join(angles)})"
        text = f"{head} {', '.join([qubits[wire] for wire in wires])};" if wires else ""
        text = f"{bits[written[0]]} = {text}" if written else text
        return under(condition, text) if condition and name != "barrier" else text

    statements = {operation: statement(operation) for operation in distinct}
    return "\n".join([*lines, *filter(None, map(statements.__getitem__, program.operations)), ""])


def _input_types(program: Program) -> dict[str, str]:
    """An `angle` wraps round, so one that is divided or scaled is declared as a real."""
    types = dict(program.input_types)
    for operation in program.distinct_operations:
        terms = [term for text in operation.parameters for term in split_angle(text).terms]
        is_whole = all(isinstance(term, str) and k.denominator == 1 for term, k in terms)
        for name in operation.symbols:
            if name not in types or (types[name].startswith("angle") and not is_whole):
                types[name] = "float[64]"
    return types


def _spelt(text: str, names: Mapping[str, str]) -> str:
    """A parameter in OpenQASM 3's grammar, where a quotient of integers would be an integer.

    Qiskit's importer knows no power and no function, so a constant with one becomes its value.
    """
    if not symbols_in(text) and ("^" in text or {*_WORD.findall(text)} - {"pi"}):
        return repr(angle_value(text))
    risky = []

    def is_integer(name: str, operands: list[bool]) -> bool:
        risky.append(all(operands) and name in "/^")
        return all(operands) and name in "+-*/^"

    evaluate(text, lambda leaf: leaf.lstrip("+-").isdigit(), is_integer)
    text = _INTEGER.sub(r"\g<0>.0", text) if any(risky) else text
    text = re.sub(r"(^|[-+*/^(])(?<![0-9.][eE][-+])(\s*\+)+", r"\1", text)
    return _WORD.sub(lambda word: names.get(word[0], word[0]), text).replace("^", "**")
