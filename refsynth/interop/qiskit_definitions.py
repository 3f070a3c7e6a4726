"""A gate's `definition`, only where it is exact.

Qiskit defines an evolution by a product formula, and rounds a matrix to a cheaper one nearby.

So an evolution is opened only if its terms commute. A gate with a matrix, on up to six qubits, is
opened only if its definition is within 1e-9 of that.
"""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

from collections.abc import Callable

import numpy as np
from qiskit.circuit import AnnotatedOperation, CircuitInstruction, Gate, Instruction, QuantumCircuit
from qiskit.circuit.library import HamiltonianGate, PauliEvolutionGate, UnitaryGate
from qiskit.quantum_info import Operator
from qiskit.quantum_info.operators.symplectic.sparse_pauli_op import SparsePauliOp
from qiskit.synthesis import MatrixExponential, SuzukiTrotter, TwoQubitWeylDecomposition

from refsynth.errors import InputError, shown

_EXACT = 1e-9
"""How far an entry of a definition's matrix may be from the gate's own."""
_MOST_COMPARED = 6
"""On more qubits no matrices are compared, and a gate that is given by its matrix stays closed."""


def exact_definition(instruction: CircuitInstruction) -> QuantumCircuit | None:
    """A circuit with the instruction's operator, phase included, if there is one."""
    gate = instruction.operation
    if _is_trotterised(gate):
        return None
    is_wide = gate.num_qubits > _MOST_COMPARED
    if is_wide and isinstance(gate, UnitaryGate | HamiltonianGate):
        return None
    definition: QuantumCircuit | None = getattr(gate, "definition", None)
    is_settled = is_wide or instruction.is_standard_gate() or instruction.is_parameterized()
    if definition is None or is_settled or not hasattr(gate, "__array__"):
        return definition
    matrix = gate.to_matrix()
    if not _has_matrix(definition, matrix) and gate.num_qubits == 2:
        definition = TwoQubitWeylDecomposition(matrix, fidelity=None).circuit(simplify=False)
    return definition if _has_matrix(definition, matrix) else None


def _has_matrix(circuit: QuantumCircuit, matrix: object) -> bool:
    return bool(np.abs(Operator(circuit).data - matrix).max() < _EXACT)


def _is_trotterised(gate: object) -> bool:
    """Whether it is, or modifies, an evolution for which Qiskit's formula is not exact."""
    if base := getattr(gate, "base_op", None) or getattr(gate, "base_gate", None):
        return _is_trotterised(base)
    if not isinstance(gate, PauliEvolutionGate) or isinstance(gate.synthesis, MatrixExponential):
        return False
    parts = gate.operator if isinstance(gate.operator, list) else [gate.operator]
    sums = [
        part if isinstance(part, SparsePauliOp) else SparsePauliOp.from_sparse_observable(part)
        for part in parts
    ]
    strings = SparsePauliOp.sum(sums).paulis
    commute = len(strings.commutes_with_all(strings)) == len(strings)
    return not (commute and isinstance(gate.synthesis, SuzukiTrotter))


def is_approximated(gate: object) -> bool:
    """Whether Qiskit would write it in other gates that may be only near to it."""
    while isinstance(gate, AnnotatedOperation):
        gate = gate.base_op
    return _is_trotterised(gate) or isinstance(gate, UnitaryGate | HamiltonianGate)


def inexact(instruction: CircuitInstruction) -> InputError:
    """The error for a gate that would have to be opened, and has no exact definition."""
    return InputError(
        f"{shown(instruction.name)} has no exact definition in smaller gates: if Qiskit's"
        " approximation will do, call decompose() on the circuit first"
    )


def opened(circuit: QuantumCircuit, opens: Callable[[CircuitInstruction], bool]) -> QuantumCircuit:
    """The circuit with nothing left that Qiskit would approximate where it `opens` a gate."""
    result = circuit.copy_empty_like()
    for each in circuit.data:
        gate = None if each.is_standard_gate() else each.operation
        if each.is_control_flow() and gate is not None:
            blocks = [opened(block, opens) for block in gate.blocks]
            result.append(each.replace(operation=gate.replace_blocks(blocks)), copy=False)
            continue
        is_composite = type(gate) in (Gate, Instruction) and each.operation.definition is not None
        if not (is_composite or is_approximated(gate)) or not opens(each):
            result.append(each, copy=False)
        elif (definition := exact_definition(each)) is None:
            raise inexact(each)
        else:
            result.compose(opened(definition, opens), each.qubits, each.clbits, inplace=True)
    return result
