"""General circuits, as files hold them: any gates, measurements, resets and conditions.

gates.py names the standard gates, angles.py evaluates their parameters, lowering.py writes them in
simpler ones, and timing.py measures a program. folding.py finds the Clifford circuit of a program
whose rotations cancel.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model.circuit import Circuit, declared_ends, then_the_rest
from refsynth.model.program.angles import symbols_in
from refsynth.model.program.gates import signature
from refsynth.notebook import Pictured


class Register(NamedTuple):
    """A named run of qubits or bits. Registers are numbered through in the order declared."""

    name: str
    size: int


class Condition(NamedTuple):
    """The operation happens if `bits`, the lowest first, spell `value`."""

    bits: range
    value: int


class Operation(NamedTuple):
    """One instruction: OpenQASM's in lower case, and those that only Stim has under Stim's names.

    `parameters` are kept as written. `bits` are the classical bits that it writes or looks up.
    `targets` spells Stim's operands where they are more than qubits, as "X{0}*!Z{1}" or
    "rec[-1] {0}", and `tag` is Stim's bracketed tag.
    """

    name: str
    qubits: tuple[int, ...]
    parameters: tuple[str, ...] = ()
    bits: tuple[int, ...] = ()
    condition: Condition | None = None
    targets: str = ""
    tag: str = ""

    @property
    def is_bare(self) -> bool:
        """Whether it is a name, qubits and parameters, and nothing more."""
        return not (self.bits or self.condition or self.targets or self.tag)

    @property
    def symbols(self) -> tuple[str, ...]:
        """The symbols in its parameters."""
        return tuple(name for text in self.parameters for name in symbols_in(text))

    def on(self, qubits: tuple[int, ...]) -> Operation:
        """The same operation on other qubits."""
        return Operation(self.name, qubits, *self[2:])

    @property
    def label(self) -> str:
        """The name with its parameters."""
        return f"{self.name}({','.join(self.parameters)})" if self.parameters else self.name

    def __str__(self) -> str:
        operands = self.targets.format(*self.qubits) or ",".join(map(str, self.qubits))
        return f"{'conditional ' * bool(self.condition)}{self.label} {operands}".rstrip()


@dataclass(frozen=True, repr=False)
class Program(Pictured):
    """A circuit of any gates: `operations` in time order on wires 0 to `num_qubits` - 1.

    If `output_permutation` is not None, output k ends on wire `output_permutation[k]`. `zero_wires`
    are known to start at zero. The fields from there to `first_lines` only record how a file spelt
    it.
    """

    num_qubits: int
    operations: tuple[Operation, ...] = ()
    output_permutation: tuple[int, ...] | None = None
    zero_wires: tuple[int, ...] = ()
    quantum_registers: tuple[Register, ...] = field(default=(), compare=False)
    classical_registers: tuple[Register, ...] = field(default=(), compare=False)
    wire_names: tuple[str, ...] = field(default=(), compare=False)
    origin: object = field(default=None, compare=False, kw_only=True)
    """What another library's circuit had besides, for the way back. Only interop/ looks into it."""
    kept_wires: tuple[int, ...] | None = field(default=None, compare=False)
    """The wires of a .qc file's `.o` line."""
    one_wires: tuple[int, ...] = field(default=(), compare=False)
    """The wires that a .qc file's `.c` line starts at one."""
    first_lines: Mapping[Operation, int] = field(default_factory=dict, compare=False)
    input_layout: tuple[int, ...] | None = None
    """As for a `Circuit`: where each qubit starts, with all other wires at zero."""
    input_types: Mapping[str, str] = field(default_factory=dict, compare=False)
    """The symbols that an OpenQASM 3 file declares, each with its type."""
    is_physical: bool = field(default=False, compare=False)
    """Whether an OpenQASM 3 file named the wires of a device, as $0."""
    lines: Sequence[int] = field(default=(), compare=False)
    """The line of each operation in its file. Ask `line_of`, which knows if they still apply."""

    def __post_init__(self) -> None:
        n = require_qubit_count(self.num_qubits, "the circuit")
        ends, starts = declared_ends(n, self.output_permutation, self.input_layout)
        object.__setattr__(self, "output_permutation", ends)
        object.__setattr__(self, "input_layout", starts)
        object.__setattr__(self, "operations", tuple(self.operations))
        object.__setattr__(self, "zero_wires", tuple(sorted(set(self.zero_wires))))
        _require_wires("the list of zero wires", self.zero_wires, n)
        try:
            distinct = self.distinct_operations
        except TypeError:
            raise InputError('an operation holds tuples, as Operation("cx", (0, 1))') from None
        for operation in distinct:
            _require_wires(operation.name, operation.qubits, n)
            if not operation.targets and (expected := signature(operation.name)):
                require_counts(operation, expected.parameters, len(expected.axes))

    @staticmethod
    def from_circuit(circuit: Circuit) -> Program:
        """The program of a CNOT or Clifford circuit."""
        shared = {gate: Operation(*gate) for gate in circuit.distinct_gates}
        operations = tuple(map(shared.__getitem__, circuit.gates))
        return Program(
            circuit.num_qubits,
            operations,
            circuit.output_permutation,
            input_layout=circuit.input_layout,
        )

    @cached_property
    def distinct_operations(self) -> tuple[Operation, ...]:
        """Each operation once, in the order of first use."""
        return tuple(dict.fromkeys(self.operations))

    def line_of(self, index: int) -> int | None:
        """The line of the file that gave the operation number `index`, if it is known."""
        if self.first_lines and len(self.lines) == len(self.operations):
            return self.lines[index]
        return self.first_lines.get(self.operations[index])

    def output_wires(self) -> tuple[int, ...]:
        """The wire that holds each output, for all `num_qubits` wires."""
        return then_the_rest(self.output_permutation or self.input_layout, self.num_qubits)

    def unplaced(self) -> Program:
        """The program with its wires renamed so that qubit k starts on wire k, and no layout.

        The wires that held no qubit come last, and are among its `zero_wires`.
        """
        if self.input_layout is None:
            return self
        n = self.num_qubits
        name = inverse_permutation(then_the_rest(self.input_layout, n))
        moved = {op: op.on(tuple(name[q] for q in op.qubits)) for op in self.distinct_operations}
        return Program(
            n,
            tuple(map(moved.__getitem__, self.operations)),
            tuple(name[wire] for wire in self.output_wires()),
            (*(name[wire] for wire in self.zero_wires), *range(len(self.input_layout), n)),
            classical_registers=self.classical_registers,
            input_types=self.input_types,
            first_lines={moved[op]: k for op, k in self.first_lines.items() if op in moved},
        )

    def __len__(self) -> int:
        return len(self.operations)

    def __iter__(self) -> Iterator[Operation]:
        return iter(self.operations)

    def __repr__(self) -> str:
        return f"<Program on {self.num_qubits} qubits: {len(self)} operations>"


def require_counts(operation: Operation, parameters: int, qubits: int) -> None:
    """Refuse an operation with the wrong number of parameters or qubits."""
    for noun, wanted, given in (
        ("parameter", parameters, len(operation.parameters)),
        ("qubit", qubits, len(operation.qubits)),
    ):
        if wanted != given:
            plural = "s" * (wanted != 1)
            raise InputError(f"{shown(operation.name)} takes {wanted} {noun}{plural}, not {given}")


def _require_wires(what: str, wires: tuple[int, ...], n: int) -> None:
    for wire in wires:
        if type(wire) is not int or not 0 <= wire < n:
            raise InputError(f"{what} names qubit {shown(wire)}, but the circuit has {n} qubits")
    if len(set(wires)) != len(wires):
        raise InputError(f"{what} uses a qubit twice")
