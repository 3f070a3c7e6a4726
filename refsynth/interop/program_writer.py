"""A `Program` as a `QuantumCircuit`, which is read back before it is returned."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import math
import operator
import re
from collections.abc import Mapping
from copy import deepcopy
from functools import cache, partial, reduce
from typing import Any

from qiskit.circuit import (
    Barrier,
    CircuitInstruction,
    ClassicalRegister,
    Clbit,
    Delay,
    Gate,
    IfElseOp,
    Parameter,
    ParameterExpression,
    QuantumCircuit,
    QuantumRegister,
)
from qiskit.circuit.classical import expr
from qiskit.circuit.exceptions import CircuitError

from refsynth.errors import InputError, shown
from refsynth.formats.circuit_notes import names_by_span
from refsynth.formats.qasm2.writer import named_registers
from refsynth.formats.qasm3 import DELAYS
from refsynth.formats.read_back import require_same_program
from refsynth.interop import require_own
from refsynth.interop.program_reader import DECLARED, OUR_NAMES, STANDARD, Origin, program_of
from refsynth.interop.qiskit_objects import set_layout
from refsynth.model.circuit import then_the_rest
from refsynth.model.program import Condition, Operation, Program
from refsynth.model.program.angles import computed, evaluate, number
from refsynth.model.program.gates import signature
from refsynth.model.program.lowering import in_qasm_terms, rewritten

_THEIR_NAMES = {ours: theirs for theirs, ours in OUR_NAMES.items()}
_METHODS = {"ln": "log", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_OPERATORS["^"] = operator.pow


def program_to_qiskit(program: Program) -> QuantumCircuit:
    """The program as a `QuantumCircuit`, whose `layout` says where the qubits start and end.

    It is read back before it is returned. Stim's noise and annotations are refused.
    """
    require_own(program, Program)
    program = rewritten(program, lambda each: [] if each.name == "u0" else in_qasm_terms(each))
    quantum, classical = named_registers(program, set(), re.compile(".+"))
    registers = [ClassicalRegister(size, name) for name, size in classical]
    circuit = QuantumCircuit(*(QuantumRegister(size, name) for name, size in quantum), *registers)
    parameters: dict[str, Parameter] = {}
    if isinstance(origin := program.origin, Origin):
        circuit.name, circuit.global_phase = origin.frame.name, origin.frame.global_phase
        circuit.metadata = deepcopy(origin.frame.metadata)
        parameters |= origin.parameters
    for key in DECLARED:
        is_said = circuit.metadata.pop(key, None) or key == "zero_wires"
        if is_said and getattr(program, key):
            circuit.metadata[key] = list(getattr(program, key))
    named = {register.name: register for register in registers}
    spans = {span: named[name] for span, name in names_by_span(classical).items()}
    instruction = cache(partial(_instruction, circuit, parameters, spans))
    for operation in program.operations:
        for each in instruction(operation):
            circuit.append(each, copy=False)
    if program.input_layout or program.output_permutation:
        n, count = program.num_qubits, len(program.input_layout or circuit.qubits)
        starts = then_the_rest(program.input_layout, n)
        virtual = [*QuantumRegister(count, "q"), *QuantumRegister(n - count, "ancilla")]
        set_layout(circuit, virtual, starts, program.output_wires(), count)
    require_same_program(program, program_of(circuit, math.inf))
    return circuit


def _instruction(
    circuit: QuantumCircuit,
    parameters: dict[str, Parameter],
    registers: Mapping[range, ClassicalRegister],
    operation: Operation,
) -> list[CircuitInstruction]:
    """The instruction for an operation, or none if it can never happen."""
    condition = None if operation.name == "barrier" else operation.condition
    if condition and condition.value >> len(condition.bits):
        return []
    gate = _gate(operation, [_value(text, parameters) for text in operation.parameters])
    qubits = [circuit.qubits[qubit] for qubit in operation.qubits]
    plain = CircuitInstruction(gate, qubits, [circuit.clbits[bit] for bit in operation.bits])
    if not condition or not condition.bits:
        return [plain] if qubits else []
    bits = [circuit.clbits[bit] for bit in dict.fromkeys((*condition.bits, *operation.bits))]
    body = QuantumCircuit(qubits, bits)
    body.append(plain, copy=False)
    return [CircuitInstruction(IfElseOp(_test(condition, bits, registers), body), qubits, bits)]


def _test(
    condition: Condition, bits: list[Clbit], registers: Mapping[range, ClassicalRegister]
) -> Any:
    if len(condition.bits) == 1 or condition.bits in registers:
        return registers.get(condition.bits, bits[0]), condition.value
    tested = enumerate(bits[: len(condition.bits)])
    each = (
        expr.lift(bit) if condition.value >> k & 1 else expr.logic_not(bit) for k, bit in tested
    )
    return reduce(expr.logic_and, each)


def _gate(operation: Operation, values: list[Any]) -> Any:
    name, width = _THEIR_NAMES.get(operation.name, operation.name), len(operation.qubits)
    is_plain = not operation.targets and name.islower()
    try:
        if is_plain and name == "barrier":
            return Barrier(width)
        if is_plain and name in DELAYS and (width, len(values)) == (1, 1):
            is_whole = name == "delay" and values[0] == int(values[0])
            return Delay(int(values[0]) if is_whole else values[0], DELAYS[name])
        if is_plain and name in ("measure", "reset"):
            return STANDARD[name].base_class(*values) if not values else _refused(operation)
        if is_plain and signature(operation.name):
            known = STANDARD.get(name)
            return (
                known.base_class(*values)
                if known
                else STANDARD[name[-1]].control(width - 1, annotated=False)
            )
    except (CircuitError, TypeError):
        is_plain = False
    return Gate(name, width, values) if is_plain else _refused(operation)


def _refused(operation: Operation) -> None:
    raise InputError(f"a QuantumCircuit cannot express {shown(str(operation))}")


def _value(text: str, parameters: dict[str, Parameter]) -> Any:
    def leaf(token: str) -> Any:
        if (value := number(token)) is None and token not in parameters:
            parameters[token] = Parameter(token)
        return parameters[token] if value is None else value

    def apply(name: str, values: list[Any]) -> Any:
        if not any(isinstance(value, ParameterExpression) for value in values):
            return computed(name, values)
        if name in _OPERATORS:
            return _OPERATORS[name](*values)
        return (
            values[0] ** 0.5 if name == "sqrt" else getattr(values[0], _METHODS.get(name, name))()
        )

    return evaluate(text, leaf, apply)
