"""Every entry of the tables of gates, against matrices that Qiskit and Stim define.

`optimize` and the writers follow the tables of model/, and the checks those of check/.
A gate that is added to a table fails here until it has a reference.
"""

import re
from itertools import product

import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.circuit import library
from qiskit.quantum_info import Operator, Pauli

from refsynth.check import operations as checked
from refsynth.check.simulation.steps import _steps
from refsynth.formats.circuit_file import parse_program
from refsynth.formats.qc.writer import in_qc_gates
from refsynth.formats.source import Source
from refsynth.formats.stim import ALIASES, SHAPES
from refsynth.model.program import Operation, Program, gates
from refsynth.model.program.angles import angle_value
from refsynth.model.program.gates import ANNOTATIONS, NOISE
from refsynth.model.program.lowering import (
    clifford_gates,
    defining_operations,
    elementary,
    in_qasm_terms,
)

REFERENCES = {
    name: gate.base_class for name, gate in library.get_standard_gate_name_mapping().items()
}
REFERENCES |= {"rc3x": library.RC3XGate, "c3sqrtx": library.C3SXGate}
REFERENCES |= {"u0": lambda _: library.IGate()}
CONTROLLED = [f"c{k}{axis}" for k in range(3, gates.MAX_DEFINED_CONTROLS + 1) for axis in "xz"]
NAMES = sorted(
    {
        *gates._SIGNATURES,
        *gates._DEFINITIONS,
        *gates.STIM_GATES,
        *checked.CLIFFORDS,
        *checked.EXPONENTIALS,
    }
)
QUARTERS = ("0", "pi/2", "pi", "-pi/2", "3*pi", "2*pi")


def reference(operation):
    name = operation.name
    if name in gates.STIM_GATES:
        matrix = stim.Tableau.from_named_gate(name).to_unitary_matrix(endian="little")
        return library.UnitaryGate(matrix.astype(complex), check_input=False)
    if match := re.fullmatch("c([0-9]+)([xz])", name):
        matrix, ones = np.eye(2 << int(match[1]), dtype=complex), (1 << int(match[1])) - 1
        matrix[ones :: ones + 1, ones :: ones + 1] = Pauli(match[2].upper()).to_matrix()
        return library.UnitaryGate(matrix)
    return REFERENCES[name](*map(angle_value, operation.parameters))


def matrix_of(operations, n):
    circuit = QuantumCircuit(n)
    for operation in operations:
        circuit.append(reference(Operation(*operation)), list(operation[1]))
    return Operator(circuit)


def instances(name):
    """The gate at angles that are nothing special, and at every mix of special ones."""
    shape = gates.signature(name)
    count, n = (
        (shape.parameters, len(shape.axes))
        if shape
        else (0, reference(Operation(name, ())).num_qubits)
    )
    generic = [tuple(map(str, row)) for row in np.random.default_rng(0).uniform(-7, 7, (3, count))]
    special = product(QUARTERS[: 6 if count < 3 else 4 if count < 4 else 2], repeat=count)
    return [Operation(name, tuple(range(n)), each) for each in dict.fromkeys([*generic, *special])]


def in_qc_terms(operation):
    return in_qc_gates(Program(len(operation.qubits), [operation])).operations


@pytest.mark.parametrize(
    "name",
    [*NAMES, *CONTROLLED[:4], *(pytest.param(c, marks=pytest.mark.slow) for c in CONTROLLED[4:])],
)
def test_every_way_of_writing_a_gate_has_its_matrix(name):
    for operation in instances(name):
        n = len(operation.qubits)
        wanted = matrix_of([operation], n)
        for rule in (elementary, defining_operations, clifford_gates, in_qasm_terms, in_qc_terms):
            is_known = gates.signature(name) or name in gates.STIM_GATES
            if is_known and (parts := rule(operation)) is not None:
                assert matrix_of(parts, n).equiv(wanted, atol=1e-6 if name.isupper() else 1e-12)
        own = QuantumCircuit(n)
        for step in _steps(operation):
            own.unitary(step.matrix, step.qubits[::-1])
        assert Operator(own).equiv(wanted, atol=1e-6 if name.isupper() else 1e-12)
        for wire, axis in enumerate(gates.signature(name).axes if gates.signature(name) else ""):
            pauli = matrix_of([(axis, (wire,))] * (axis != "-"), n)
            assert pauli @ wanted == wanted @ pauli


def as_stim(operations):
    """The checker's pieces as Stim has them. Only feedback is under a condition."""
    if turn := next((op for op in operations if isinstance(op, checked.Turn)), None):
        product = "*".join(map("{}{}".format, turn.letters, turn.qubits))
        return stim.Circuit(f"SPP{'_DAG' * (turn.angle.constant < 0)} {product}")
    names = {"measure": "M", "reset": "R", "sx": "SQRT_X", "sxdg": "SQRT_X_DAG"}
    names |= {"sdg": "S_DAG", "id": "I"}
    lines = (
        (f"C{op.name} rec[-1] " if op.condition else f"{names.get(op.label, op.name)} ")
        + " ".join(map(str, op.qubits))
        for op in operations
    )
    return stim.Circuit("\n".join(lines))


COLLAPSING = [
    f"{name} {targets}"
    for name, shape in SHAPES.items()
    if (shape.records or name[0] == "R" or name[:3] == "SPP") and name not in {*NOISE, "MPAD"}
    for targets in {"1": ["0", "!0"], "2": ["0 1", "!1 0", "!0 !1"]}.get(
        shape.grouping, ["X0*Y1*Z2", "!Y2*X0", "Z1"]
    )
    if name[0] != "R" or "!" not in targets
]
FEEDBACK = [f"M 0\n{line}" for line in ("CX rec[-1] 1", "CY rec[-1] 1", "CZ 1 rec[-1]")]
OTHER_NAMES = [
    f"{name} 0 1"
    for name in (*SHAPES, *ALIASES)
    if stim.gate_data(name).is_unitary and not stim.gate_data(name).takes_pauli_targets
]


@pytest.mark.parametrize("text", [*COLLAPSING, *FEEDBACK, *OTHER_NAMES])
def test_stims_instructions_keep_their_flows(text):
    program = parse_program(Source.from_text(text, "text.stim"))
    ours = as_stim([part for operation in program for part in checked.pieces(operation)])
    ours, theirs = (each + stim.Circuit("I 2") for each in (ours, stim.Circuit(text)))
    assert ours.has_all_flows(theirs.flow_generators())
    assert theirs.has_all_flows(ours.flow_generators())


def test_noise_and_annotations_are_those_of_stim():
    known = stim.gate_data()
    measures = re.compile("M[RXYZP]*")
    assert {n for n, g in known.items() if g.is_noisy_gate and not measures.fullmatch(n)} == NOISE
    assert {name for name in known if checked.is_remark(name)} == NOISE | ANNOTATIONS
    looks_up = {n for n, g in known.items() if g.takes_measurement_record_targets}
    assert {name for name in looks_up if not known[name].is_unitary} == ANNOTATIONS
