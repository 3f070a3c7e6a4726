"""Any `QuantumCircuit` as a `Program`.

The program's `origin` keeps what it has no field for: the circuit's name, metadata, global phase
and `Parameter` objects.
"""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from qiskit.circuit import (
    Barrier,
    CircuitInstruction,
    ClassicalRegister,
    Clbit,
    ControlledGate,
    Delay,
    ForLoopOp,
    Gate,
    IfElseOp,
    Measure,
    Parameter,
    ParameterExpression,
    QuantumCircuit,
    Reset,
    SwitchCaseOp,
)
from qiskit.circuit.classical import expr
from qiskit.circuit.controlflow import CASE_DEFAULT
from qiskit.circuit.library import PermutationGate, get_standard_gate_name_mapping
from qiskit.quantum_info.operators.symplectic.clifford import Clifford as QiskitClifford
from qiskit.synthesis import synth_permutation_basic

from refsynth.errors import InputError, shown
from refsynth.formats.circuit_notes import Expansion, total_size
from refsynth.formats.conditions import ALWAYS, Branches, Cases, compared, joined, negated
from refsynth.formats.qasm2.writer import legal_names
from refsynth.formats.qasm3 import DELAYS
from refsynth.interop.qiskit_definitions import exact_definition, inexact, is_approximated
from refsynth.interop.qiskit_objects import require_type
from refsynth.model.program import Operation, Program, Register
from refsynth.model.program.angles import FUNCTIONS, split_angle
from refsynth.model.program.gates import MAX_DEFINED_CONTROLS, signature

STANDARD = get_standard_gate_name_mapping()
OUR_NAMES = {"c3sx": "c3sqrtx", "rcccx": "rc3x"}
_DELAY_NAMES = {unit: name for name, unit in DELAYS.items()}
DECLARED = ("input_layout", "output_permutation", "zero_wires")
_SYMBOL = re.compile(r"[^\W\d]\w*")
_RELATIONS = {"EQUAL": "==", "NOT_EQUAL": "!=", "LESS": "<", "LESS_EQUAL": "<="}
_RELATIONS |= {"GREATER": ">", "GREATER_EQUAL": ">="}
_MIRRORED = str.maketrans("<>", "><")
_LOGIC = {"LOGIC_AND": "&", "BIT_AND": "&", "LOGIC_OR": "|", "BIT_OR": "|", "BIT_XOR": "^"}


class Origin(NamedTuple):
    """The circuit without its instructions, and the `Parameter` of each symbol."""

    frame: QuantumCircuit
    parameters: Mapping[str, Parameter]


def program_from_qiskit(circuit: QuantumCircuit) -> Program:
    """The circuit with its measurements, conditions, delays and Parameters, and with its layout.

    Loops over a range are unrolled, and composite gates are expanded by their definitions, where
    those are exact. What a `Program` cannot hold is refused with its index.
    """
    require_type(circuit, QuantumCircuit)
    return program_of(circuit, MAX_DEFINED_CONTROLS)


def program_of(circuit: QuantumCircuit, most_controls: float) -> Program:
    """As `program_from_qiskit`. An X or a Z with more controls goes by its definition."""
    reader, n = _Reader(circuit, most_controls), circuit.num_qubits
    Expansion().add(_unrolled_size(circuit) - len(circuit.data))
    wires = {bit: k for bits in (circuit.qubits, circuit.clbits) for k, bit in enumerate(bits)}
    for index, instruction in enumerate(circuit.data):
        try:
            reader.read(instruction, wires)
        except InputError as error:
            raise InputError(f"instruction {index}, {shown(instruction.name)}: {error}") from None
    starts, ends, zeros = map((circuit.metadata or {}).get, DECLARED)
    if circuit.layout is not None:
        starts = circuit.layout.initial_index_layout(filter_ancillas=True)
        ends = circuit.layout.final_index_layout()
        starts = None if starts == list(range(n)) else starts
    frame = circuit.copy_empty_like()
    frame.global_phase += reader.phase
    return Program(
        n,
        tuple(reader.branches.operations),
        ends,
        zeros or (),
        _registers(circuit.qregs, circuit.qubits, "q"),
        _registers(circuit.cregs, circuit.clbits, "c"),
        input_layout=starts,
        input_types=dict.fromkeys(reader.symbols.values(), "float[64]"),
        origin=Origin(frame, {name: parameter for parameter, name in reader.symbols.items()}),
    )


def _registers(registers: Sequence[Any], bits: Sequence[object], name: str) -> tuple[Register, ...]:
    """The circuit's own, if they list its bits in their order, and else one for all."""
    if [bit for register in registers for bit in register] == list(bits):
        return tuple(Register(register.name, register.size) for register in registers)
    return (Register(name, len(bits)),)


def _unrolled_size(circuit: QuantumCircuit) -> int:
    def size(instruction: CircuitInstruction) -> int:
        if not instruction.is_control_flow():
            return 1
        flow = instruction.operation
        rounds = len(flow.params[0]) if isinstance(flow, ForLoopOp) else 1
        return rounds * max(total_size(map(_unrolled_size, flow.blocks)), 1)

    return sum(map(size, circuit.data))


class _Reader:
    """`wires` numbers the qubits and the bits of the block in hand. `phase` is what definitions
    have added to the circuit's own."""

    def __init__(self, circuit: QuantumCircuit, most_controls: float) -> None:
        self.branches, self.most_controls = Branches(), most_controls
        self.phase: float | ParameterExpression = 0.0
        names = [re.sub(r"(.*)\[([0-9]+)\]$", r"_\1_\2_", p.name) for p in circuit.parameters]
        symbols = legal_names(names, {"pi", *FUNCTIONS}, _SYMBOL)
        self.symbols = dict(zip(circuit.parameters, symbols, strict=True))

    def read(self, instruction: CircuitInstruction, wires: Mapping[object, int]) -> None:
        name, qubits = instruction.name, tuple(wires[qubit] for qubit in instruction.qubits)
        if instruction.is_standard_gate() and signature(name := OUR_NAMES.get(name, name)):
            self._add(name, qubits, instruction.params)
            return
        gate, bits = instruction.operation, tuple(wires[bit] for bit in instruction.clbits)
        block = partial(self._block, places=(*qubits, *bits))
        if isinstance(gate, Measure | Reset | Barrier):
            kind = "measure" if isinstance(gate, Measure) else name
            self.branches.add([Operation(kind, qubits, (), bits)])
        elif isinstance(gate, Delay) and gate.unit in (*_DELAY_NAMES, "ps"):
            length = gate.duration / 1000 if gate.unit == "ps" else gate.duration
            self._add(_DELAY_NAMES.get(gate.unit, "delay_ns"), qubits, [length])
        elif isinstance(gate, IfElseOp):
            self.branches.branch(
                _cases(gate.condition, wires), *(partial(block, b) for b in gate.blocks)
            )
        elif isinstance(gate, SwitchCaseOp):
            self._switch(_bits(gate.target, wires), list(gate.cases_specifier()), block)
        elif isinstance(gate, ForLoopOp):
            numbers, counter, body = gate.params
            for value in numbers:
                counts = counter is not None and counter in body.parameters
                block(body.assign_parameters({counter: value}) if counts else body)
        elif controlled := self._controlled_name(gate):
            self._add(controlled, qubits, ())
        elif isinstance(gate, QiskitClifford):
            block(gate.to_circuit())
        elif isinstance(gate, PermutationGate):
            block(synth_permutation_basic(gate.pattern))
        elif (definition := exact_definition(instruction)) is not None:
            block(definition)
        elif is_approximated(gate):
            raise inexact(instruction)
        elif isinstance(gate, Gate) and not signature(name) and name.islower():
            self._add(name, qubits, gate.params)
        else:
            raise InputError("a Program cannot hold this: it is no gate, and has no definition")

    def _block(self, block: QuantumCircuit, places: Sequence[int]) -> None:
        if self.branches.cases == ALWAYS:  # Under a condition, no phase can be observed.
            self.phase += block.global_phase
        wires = dict(zip((*block.qubits, *block.clbits), places, strict=True))
        for instruction in block.data:
            self.read(instruction, wires)

    def _switch(self, bits: list[int], cases: list[Any], block: Any) -> None:
        (values, body), *rest = cases
        test = [
            case
            for value in values
            if value is not CASE_DEFAULT
            for case in compared(bits, "==", int(value))
        ]
        otherwise = partial(self._switch, bits, rest, block) if rest else None
        is_default = any(value is CASE_DEFAULT for value in values)
        self.branches.branch(ALWAYS if is_default else test, partial(block, body), otherwise)

    def _controlled_name(self, gate: object) -> str | None:
        """Our name for an X or a Z with three controls or more."""
        if not isinstance(gate, ControlledGate) or gate.base_gate not in (
            STANDARD["x"],
            STANDARD["z"],
        ):
            return None
        count = gate.num_ctrl_qubits
        is_plain = gate.num_qubits == count + 1 and gate.ctrl_state == (1 << count) - 1
        return (
            f"c{count}{gate.base_gate.name}"
            if is_plain and 2 < count <= self.most_controls
            else None
        )

    def _add(self, name: str, qubits: tuple[int, ...], values: Sequence[object]) -> None:
        self.branches.add([Operation(name, qubits, tuple(map(self._text, values)))])

    def _text(self, value: Any) -> str:
        if not isinstance(value, ParameterExpression) or not value.parameters:
            try:
                text = repr(float(value)).removesuffix(".0")
            except (TypeError, ValueError):
                raise InputError(f"the parameter {shown(value)} is no real number") from None
        else:
            # Names may hold any character, so each is put in only after the text is made.
            own = sorted(value.parameters, key=lambda parameter: parameter.name)
            marked = value.subs(
                {each: Parameter(f"mark{id(self)}_{k}") for k, each in enumerate(own)}
            )
            text = re.sub(r"\barc(?=sin|cos|tan)", "a", str(marked)).replace("log(", "ln(")
            text = re.sub(
                r"mark\d+_(\d+)", lambda m: self.symbols[own[int(m[1])]], text.replace("**", "^")
            )
        split_angle(text)
        return text


def _cases(test: Any, wires: Mapping[object, int]) -> Cases:
    """When the condition of an `if` holds."""
    if isinstance(test, tuple):
        return compared(_bits(test[0], wires), "==", int(test[1]))
    if isinstance(test, expr.Value):
        return ALWAYS if test.value else []
    if isinstance(test, expr.Cast) and test.type.kind.__name__ == "Bool":
        return _cases(test.operand, wires)
    if isinstance(test, expr.Unary) and _is_bool(test):
        return negated(_cases(test.operand, wires))
    if not isinstance(test, expr.Binary):
        return compared(_bits(test, wires), "!=", 0)
    name, left, right = test.op.name, test.left, test.right
    if _is_bool(left) and (sign := _LOGIC.get(name, _RELATIONS.get(name))):
        return joined(_cases(left, wires), sign, _cases(right, wires))
    if name in _RELATIONS and isinstance(right, expr.Value):
        return compared(_bits(left, wires), _RELATIONS[name], right.value)
    if name in _RELATIONS and isinstance(left, expr.Value):
        return compared(_bits(right, wires), _RELATIONS[name].translate(_MIRRORED), left.value)
    raise InputError("this test is not supported: compare bits and registers with constants")


def _is_bool(test: Any) -> bool:
    return bool(test.type.kind.__name__ == "Bool")


def _bits(operand: Any, wires: Mapping[object, int]) -> list[int]:
    if isinstance(operand, expr.Var):
        return _bits(operand.var, wires)
    if isinstance(operand, expr.Index) and isinstance(operand.index, expr.Value):
        return [_bits(operand.target, wires)[operand.index.value]]
    if isinstance(operand, Clbit | ClassicalRegister):
        return [wires[bit] for bit in ([operand] if isinstance(operand, Clbit) else operand)]
    raise InputError("this test is not supported: it may read only bits and registers")
