"""The gates in scope in an OpenQASM 2 file: standard, opaque, and custom ones, which expand."""

import re
from functools import lru_cache
from typing import NamedTuple

from refsynth.errors import InputError, shown
from refsynth.formats.circuit_notes import ITEMS_PER_OPERATION
from refsynth.formats.qasm2 import (
    BUILT_IN,
    EXTENSIONS,
    GLOBAL_PHASE,
    KEYWORDS,
    OPAQUE_EXTENSIONS,
    QELIB1,
    QISKIT_ECR,
    standard_declaration,
    strictly_spelt,
)
from refsynth.model.program import Operation, require_counts
from refsynth.model.program.angles import MAX_NESTING, require_expression, substituted
from refsynth.model.program.gates import signature

NAME = "[A-Za-z_][A-Za-z0-9_]*"
_CALL = re.compile(rf"({NAME})\s*(?:\((.*)\))?(.*)", re.DOTALL)


class Call(NamedTuple):
    """A statement of the shape `name(parameters) operands`."""

    name: str
    parameters: tuple[str, ...]
    operands: tuple[str, ...]


def split_call(statement: str) -> Call:
    """The parts of a stripped statement. Parameters keep their text, on one line."""
    match = _CALL.fullmatch(statement)
    if not match:
        raise InputError(f"cannot read {shown(statement)}")
    parameters = tuple(strictly_spelt(" ".join(text.split())) for text in _items(match[2] or ""))
    return Call(match[1], parameters, _items(match[3]))


def _items(text: str) -> tuple[str, ...]:
    return tuple(map(str.strip, text.split(","))) if text.strip() else ()


def require_name(name: str) -> str:
    """Refuse text that cannot name a register, a gate or an argument."""
    if not re.fullmatch(NAME, name) or name in KEYWORDS:
        raise InputError(f"{shown(name)} cannot be used as a name")
    return name


class Declared(NamedTuple):
    """A gate. One with a `body` is a custom gate, whose expansion takes `size` steps."""

    name: str
    parameters: tuple[str, ...]
    num_qubits: int
    body: "tuple[tuple[Declared, Operation], ...] | None" = None
    size: int = 1
    nesting: int = 0


_BARRIER = Declared("barrier", (), 0)
_RESET = Declared("reset", (), 1)
"""The language has none within a gate, but Qiskit writes `initialize` so."""


@lru_cache(maxsize=256)
def _standard(name: str) -> Declared | None:
    if name in OPAQUE_EXTENSIONS:
        head = split_call(OPAQUE_EXTENSIONS[name])
        return Declared(name, head.parameters, len(head.operands))
    if name in EXTENSIONS:
        scope, (head_text, body) = GateScope(), EXTENSIONS[name]
        head = split_call(head_text)
        steps = [scope.body_step(head, split_call(text.strip())) for text in body.split(";")]
        scope.define(head, steps, "")
        return scope.declared[name]
    shape = signature(name)
    return shape and Declared(name, ("",) * shape.parameters, len(shape.axes))


class GateScope:
    """A file's own declaration of a name outranks the standard gate."""

    def __init__(self) -> None:
        self.declared: dict[str, Declared] = {}
        self.has_library = False
        self._used: set[str] = set()

    def find(self, name: str, num_qubits: int = 0) -> Declared:
        """The gate that a statement with so many operands names."""
        gate = self.declared.get(name) or _standard(BUILT_IN.get(name, name))
        if gate is None and name == GLOBAL_PHASE:
            gate = Declared(name, ("",), num_qubits, ())
        if gate is None:
            raise InputError(f"the gate {shown(name)} is not declared")
        self._used.add(name)
        return gate

    def declare_opaque(self, head: Call) -> None:
        """An opaque gate is kept as it is, unless it has the name and shape of a standard one.

        That is how a device's native gates are declared.
        """
        self._require_new(head)
        gate = Declared(head.name, head.parameters, len(head.operands))
        if signature(head.name) or not head.name[0].islower():
            known = _standard(head.name)
            if known is None:
                raise InputError(f"the opaque gate {shown(head.name)} must start in lower case")
            call = Operation(head.name, tuple(range(gate.num_qubits)), head.parameters)
            require_operands(gate := known, call)
        self.declared[head.name] = gate

    def define(self, head: Call, body: list[tuple[Declared, Operation]], text: str) -> None:
        """Add a custom gate. Our own declaration of a standard gate is that gate."""
        self._require_new(head)
        ours = standard_declaration(head.name)
        if ours and text.split() in (ours.split(), QISKIT_ECR.split()):
            self.declared[head.name] = self.find(head.name)
            return
        nesting = 1 + max((gate.nesting for gate, _ in body), default=0)
        if nesting > MAX_NESTING:
            raise InputError(f"gate definitions nest deeper than the limit of {MAX_NESTING}")
        lengths = (sum(map(len, step.parameters)) // ITEMS_PER_OPERATION for _, step in body)
        size = 1 + sum(gate.size for gate, _ in body) + sum(lengths)
        self.declared[head.name] = Declared(
            head.name, head.parameters, len(head.operands), tuple(body), size, nesting
        )

    def body_step(self, head: Call, call: Call) -> tuple[Declared, Operation]:
        """One statement of the definition that begins with `head`."""
        if call.name in KEYWORDS - {"barrier", "reset", *BUILT_IN} or call.name == head.name:
            raise InputError(f"{shown(call.name)} cannot stand in the gate {shown(head.name)}")
        for operand in call.operands:
            if operand not in head.operands:
                raise InputError(f"{shown(operand)} is no qubit of the gate {shown(head.name)}")
        qubits = tuple(map(head.operands.index, call.operands))
        if call.name == "barrier":
            return _BARRIER, Operation(
                "barrier", tuple(dict.fromkeys(qubits or range(len(head.operands))))
            )
        gate = _RESET if call.name == "reset" else self.find(call.name, len(qubits))
        require_operands(gate, Operation(call.name, qubits, call.parameters))
        return gate, Operation(call.name, qubits, _used_parameters(gate, call, head.parameters))

    def _require_new(self, head: Call) -> None:
        name, arguments = require_name(head.name), (*head.parameters, *head.operands)
        if name in self.declared or (self.has_library and name in QELIB1):
            raise InputError(f"the gate {shown(name)} is already declared")
        if name in self._used:
            raise InputError(f"the gate {shown(name)} is declared after its first use")
        if len(set(map(require_name, arguments))) != len(arguments) or not head.operands:
            raise InputError(f"the gate {shown(name)} needs a qubit, and distinct argument names")


def _used_parameters(gate: Declared, call: Call, names: tuple[str, ...]) -> tuple[str, ...]:
    """The call's parameters, with 0 for each that a custom gate ignores.

    Qiskit gives `initialize` its complex amplitudes, which are no expressions of the language.
    """
    texts = (text for _, step in gate.body or () for text in step.parameters)
    used = set(re.findall(NAME, " ".join(texts))) if call.parameters else set()
    parameters = tuple(
        text if gate.body is None or name in used else "0"
        for name, text in zip(gate.parameters, call.parameters, strict=True)
    )
    for text in parameters:
        require_expression(text, names)
    return parameters


def require_operands(gate: Declared, call: Operation) -> None:
    """Refuse a call with too many or too few arguments, or with one qubit twice."""
    require_counts(call, len(gate.parameters), gate.num_qubits)
    if len(set(call.qubits)) != len(call.qubits):
        raise InputError(f"{shown(call.name)} uses a qubit twice")


def expand(
    gate: Declared, qubits: tuple[int, ...], parameters: tuple[str, ...], into: list[Operation]
) -> None:
    """Append the operations of one call."""
    if gate.body is None:
        into.append(Operation(gate.name, qubits, parameters))
        return
    values = dict(zip(gate.parameters, parameters, strict=True))
    for inner, step in gate.body:
        arguments = tuple(substituted(text, values) for text in step.parameters)
        expand(inner, tuple(qubits[qubit] for qubit in step.qubits), arguments, into)
