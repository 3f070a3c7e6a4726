"""The audit of what `transpile` made, with the layouts and the device that Qiskit's objects hold.

The circuits are read here as they stand, and not by the reader of the transpiler's stages, so that
a fault in that cannot hide itself.
"""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import math
from collections.abc import Iterator, Sequence

from refsynth.check import CheckError, Witness
from refsynth.check.matrices import CLIFFORDS
from refsynth.check.operations import EXPONENTIALS, GIVEN_MATRIX
from refsynth.driver.audit import Claims, reports
from refsynth.driver.audit.verdict import Condition as Term
from refsynth.driver.audit.verdict import Report, Terms, Verdict, verdict_of
from refsynth.errors import InputError, MissingExtraError, UndecidedError, shown
from refsynth.hints import Search
from refsynth.model.program import Condition, Operation, Program, Register

try:
    from qiskit.circuit import (
        Barrier,
        CircuitInstruction,
        ClassicalRegister,
        Clbit,
        Delay,
        IfElseOp,
        Measure,
        ParameterExpression,
        QuantumCircuit,
        Reset,
    )
    from qiskit.circuit.library import PauliEvolutionGate, PermutationGate, UnitaryGate
    from qiskit.providers import BackendV2
    from qiskit.quantum_info import Operator
    from qiskit.transpiler import CouplingMap, Target
    from qiskit.transpiler.passes import HighLevelSynthesis
except ImportError:
    raise MissingExtraError("Qiskit", "qiskit") from None

_WIDEST_MATRIX = 5


def audit(
    compiled: QuantumCircuit,
    original: QuantumCircuit,
    backend: BackendV2 | Target | CouplingMap | None = None,
    *,
    bits: bool = False,
    tolerance: float | None = None,
    timeout: float | None = None,
    max_depth: int | None = None,
    strict: bool = False,
    allow_permutation: bool = False,
    allow_simulation: bool = False,
    ancillas: int = 0,
) -> Verdict:
    """Whether `compiled` does what `original` does, and has only what `backend` supports.

    Qubits start and end where `compiled.layout` says. For a no, `witness.lines` are indices into
    `compiled.data`. The keywords are those of `refsynth.audit`.
    """
    for circuit in (compiled, original):
        if not isinstance(circuit, QuantumCircuit):
            raise InputError(f"this takes two QuantumCircuits, not {shown(type(circuit), 80)}")
    device = getattr(backend, "target", backend)
    if not isinstance(device, Target | CouplingMap | None):
        raise InputError(f"the device is a backend, Target or CouplingMap, not {shown(backend)}")
    starts, ends = _layouts(compiled, original)
    terms = Terms(
        strict=strict,
        allow_permutation=allow_permutation,
        ancillas=ancillas,
        tolerance=tolerance,
        allow_simulation=allow_simulation,
        input_layout=starts,
        output_permutation=ends,
        bits=bits,
        search=Search(timeout),
    )

    def checks() -> Iterator[Report]:
        if device is not None:
            _check_device(compiled, range(compiled.num_qubits), device)
            yield Report(["the device supports every instruction"], {})
        reader = _Reader()
        new, old = reader.program(compiled), reader.program(original)
        yield from reports(Claims(new, old, max_depth=max_depth), terms)
        text = "with each PauliEvolutionGate read as the product formula that is its definition"
        yield Report([], {}, [Term("evolution", text, None, False, {})] * reader.has_evolution)

    return verdict_of(checks(), terms)


def _layouts(
    compiled: QuantumCircuit, original: QuantumCircuit
) -> tuple[tuple[int, ...], tuple[int, ...]] | tuple[None, None]:
    """After a second `transpile`, the layout still starts from the very first circuit."""
    if (
        (layout := compiled.layout) is None
        or layout is original.layout
        or layout == original.layout
    ):
        return None, None
    starts, ends = layout.initial_index_layout(True), layout.final_index_layout(True)
    if original.layout is not None and len(starts) != original.num_qubits:
        pairs = [
            (layout.initial_index_layout(False), original.layout.initial_index_layout(False)),
            (layout.final_index_layout(False), original.layout.final_index_layout(False)),
        ]
        starts, ends = ([w for _, w in sorted(zip(old, new, strict=False))] for new, old in pairs)
    if len(starts) != original.num_qubits:
        raise InputError(
            f"the compiled circuit's layout has {len(starts)} qubits, but the original has"
            f" {original.num_qubits}"
        )
    return tuple(starts), tuple(ends)


def _check_device(
    circuit: QuantumCircuit, wires: Sequence[int], device: Target | CouplingMap
) -> None:
    place = dict(zip(circuit.qubits, wires, strict=True))
    arcs = set(device.get_edges()) if isinstance(device, CouplingMap) else set()
    for index, instruction in enumerate(circuit.data):
        name, qubits = instruction.name, tuple(place[qubit] for qubit in instruction.qubits)
        if instruction.is_directive():
            continue
        if isinstance(device, Target):
            is_flow = instruction.is_control_flow()
            is_allowed = device.instruction_supported(name, None if is_flow else qubits)
        else:
            is_joined = qubits in arcs or (name == "cz" and qubits[::-1] in arcs)
            is_allowed = max(qubits, default=0) < device.size() and (
                len(qubits) < 2 or is_joined or instruction.is_control_flow()
            )
        if not is_allowed:
            reason = f"{name} on qubits {list(qubits)} is not supported by the device"
            when = f"at instruction {index}"
            raise CheckError(Witness("connectivity", reason, step=index, when=when, lines=(index,)))
        for block in instruction.operation.blocks if instruction.is_control_flow() else ():
            _check_device(block, qubits, device)


class _Reader:
    """Both circuits share one, so that a `Parameter` is the same symbol in each."""

    def __init__(self) -> None:
        self.has_evolution = False
        self.symbols: dict[object, str] = {}

    def program(self, circuit: QuantumCircuit) -> Program:
        """The line of each operation is the place of its instruction."""
        names: dict[object, int] = {bit: k for k, bit in enumerate(circuit.qubits)}
        names.update({bit: k for k, bit in enumerate(circuit.clbits)})
        made = [(op, k) for k, each in enumerate(circuit.data) for op in self._read(each, names)]
        is_whole = [bit for register in circuit.cregs for bit in register] == circuit.clbits
        return Program(
            circuit.num_qubits,
            tuple(operation for operation, _ in made),
            classical_registers=tuple(Register(r.name, r.size) for r in circuit.cregs if is_whole),
            first_lines=dict(reversed(made)),
            lines=[line for _, line in made],
        )

    def _read(self, instruction: CircuitInstruction, names: dict[object, int]) -> list[Operation]:
        name, qubits = instruction.name, tuple([names[qubit] for qubit in instruction.qubits])
        if instruction.is_standard_gate() and (name in CLIFFORDS or name in EXPONENTIALS):
            return [Operation(name, qubits, tuple(map(self._text, instruction.params)))]
        gate, bits = instruction.operation, tuple(names[bit] for bit in instruction.clbits)
        if isinstance(gate, Barrier | Delay) or name == "global_phase":
            return []
        if isinstance(gate, Measure | Reset):
            return [Operation("measure" if bits else "reset", qubits, (), bits)]
        if isinstance(gate, UnitaryGate) and len(qubits) <= _WIDEST_MATRIX:
            entries = Operator(gate).data.astype(complex).ravel().view(float).tolist()
            return [Operation(GIVEN_MATRIX, qubits[::-1], tuple(map(repr, entries)))]
        if isinstance(gate, IfElseOp):
            return self._branches(gate, (*qubits, *bits), names)
        self.has_evolution |= isinstance(gate, PauliEvolutionGate)
        return self._inside(_definition(instruction), (*qubits, *bits))

    def _inside(self, block: QuantumCircuit, wires: Sequence[int]) -> list[Operation]:
        names: dict[object, int] = dict(zip((*block.qubits, *block.clbits), wires, strict=True))
        return [operation for each in block.data for operation in self._read(each, names)]

    def _branches(
        self, gate: IfElseOp, wires: Sequence[int], names: dict[object, int]
    ) -> list[Operation]:
        """A test of one bit or one register, whose branches leave those bits alone."""
        tested, value = gate.condition if isinstance(gate.condition, tuple) else (None, 0)
        own = [tested] if isinstance(tested, Clbit) else tested
        bits = [names[bit] for bit in own] if isinstance(own, list | ClassicalRegister) else []
        span, operations = range(min(bits, default=0), max(bits, default=0) + 1), []
        for block, wanted in zip(gate.blocks, (int(value), 1 - int(value)), strict=False):
            body = self._inside(block, wires)
            is_plain = not any(op.condition or set(op.bits).intersection(span) for op in body)
            if bits != list(span) or not is_plain or (len(gate.blocks) > 1 and len(bits) > 1):
                raise UndecidedError("an if_else is beyond the tests of a bit or of a register")
            operations += [op._replace(condition=Condition(span, wanted)) for op in body]
        return operations

    def _text(self, angle: float | ParameterExpression) -> str:
        """A linear expression by its slopes. Any other is a symbol of its own."""
        if not isinstance(angle, ParameterExpression) or not angle.parameters:
            if not math.isfinite(value := float(angle)):
                raise InputError(f"an angle must be a finite number, not {value}")
            return repr(value)
        slopes = {symbol: angle.gradient(symbol) for symbol in sorted(angle.parameters, key=str)}
        if any(getattr(slope, "parameters", None) for slope in slopes.values()):
            raise UndecidedError(
                f"the angle {shown(str(angle))} is not linear: bind its parameters"
            )
        terms = [
            f"({float(k)!r})*{self.symbols.setdefault(p, f'a{len(self.symbols)}')}"
            for p, k in slopes.items()
        ]
        return "+".join([*terms, f"({float(angle.bind(dict.fromkeys(slopes, 0)))!r})"])


def _definition(instruction: CircuitInstruction) -> QuantumCircuit:
    """What Qiskit says that an instruction is made of."""
    gate = instruction.operation
    definition: QuantumCircuit | None = getattr(gate, "definition", None)
    if definition is None and not (instruction.clbits or instruction.is_control_flow()):
        alone = QuantumCircuit(len(instruction.qubits))
        alone.append(gate, alone.qubits)
        if isinstance(gate, PermutationGate) or not hasattr(gate, "definition"):
            definition = HighLevelSynthesis(qubits_initially_zero=False)(alone)
            definition = None if definition == alone else definition
    if definition is None:
        raise UndecidedError(f"the effect of {shown(instruction.name)} is not known")
    return definition
