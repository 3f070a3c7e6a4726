"""Seeded circuits through every pair of formats and Qiskit's objects, judged by Qiskit or Stim."""

import itertools
import random

import numpy as np
import pytest
import stim
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3
from qiskit.circuit import Parameter, ParameterVector
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

import refsynth as rs
from refsynth.interop.qiskit import program_from_qiskit, program_to_qiskit

pytestmark = pytest.mark.filterwarnings("ignore::refsynth.InputWarning")

STANDARD = get_standard_gate_name_mapping()
CLIFFORD = "h s sdg x y z sx sxdg cx cy cz swap iswap ecr dcx"
UNITARY = CLIFFORD + " t rz rx u u2 p cp cu cu3 crx ch csx rzz ryy ccx ccz cswap rccx"
ORDER = (".stim", ".json", ".qc", ".qasm", ".qasm3", "qiskit")
NAMES = ("x", "x_", "Big", "gate", "pi", "a b", "θ", "q", "c", "q_Big", "sin", "delay", "_", "cx")
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2, 3))]


def sample(draw, gates, is_dynamic):
    names = draw.sample(NAMES, 4)
    bits = [ClassicalRegister(k, name) for k, name in zip((1, 2), names[2:], strict=True)]
    qubits = QuantumRegister(1, names[0]), QuantumRegister(2, names[1])
    circuit = QuantumCircuit(*qubits, *bits * is_dynamic)
    for step in range(12):
        gate = STANDARD[draw.choice(gates.split())]
        angles = [draw.choice((1e-7, 1, 3)) * draw.uniform(-3, 3) for _ in gate.params]
        call = gate.base_class(*angles), draw.sample(range(3), gate.num_qubits)
        if not is_dynamic or step % 4 == 0:
            circuit.append(*call)
        elif step % 4 == 1:
            circuit.measure(draw.randrange(3), draw.randrange(3))
        elif step % 4 == 2:
            tested = draw.choice([(bits[1], draw.randrange(4)), (draw.choice(circuit.clbits), 0)])
            with circuit.if_test(tested) as otherwise:
                circuit.append(*call)
            with otherwise:
                circuit.h(0)
        else:
            length, unit = draw.choice([(2.5e-7, "s"), (160, "dt"), (1e-5, "ms"), (35.5, "ns")])
            circuit.delay(length, draw.randrange(3), unit)
    return circuit


def through(program, way):
    if way == "qiskit":
        return program_from_qiskit(program_to_qiskit(program))
    return rs.parse_program(rs.format_circuit(program, way))


def loaded(program, way):
    """By Qiskit's own loaders. It has none for the other formats, which go on through OpenQASM."""
    if way == "qiskit":
        return program_to_qiskit(program)
    if way not in (".qasm", ".qasm3"):
        program, way = through(program, way), ".qasm"
    text = rs.format_circuit(program, way)
    return qasm3.loads(text) if text.startswith("OPENQASM 3") else qasm2.loads(text, strict=True)


def branch(circuit, results, state, qubits, bits):
    """Follow the circuit in the run whose measurements give `results`."""
    for each in circuit.data:
        wires = [qubits[circuit.find_bit(qubit).index] for qubit in each.qubits]
        places = [bits[circuit.find_bit(bit).index] for bit in each.clbits]
        gate = each.operation
        if each.name == "if_else":
            tested, value = gate.condition
            tested = tested if isinstance(tested, ClassicalRegister) else [tested]
            held = [state["bits"][bits[circuit.find_bit(bit).index]] for bit in tested]
            block = gate.params[sum(bit << k for k, bit in enumerate(held)) != value]
            if block is not None:
                branch(block, results, state, wires, places)
        elif each.name.startswith("delay"):
            unit = getattr(gate, "unit", None) or each.name[6:] or "dt"
            state["delays"].append((wires[0], float(gate.params[0]), unit))
        else:
            if each.name == "measure":
                state["bits"][places[0]] = result = next(results)
                gate = Operator(np.diag([1 - result, result]))
            state["operator"] = state["operator"].compose(gate, wires)
    return state


def assert_same(found, given):
    for results in itertools.product((0, 1), repeat=given.count_ops().get("measure", 0)):
        new, old = (
            branch(
                c,
                iter(results),
                {"operator": Operator(np.eye(8)), "bits": [0] * 3, "delays": []},
                range(3),
                range(3),
            )
            for c in (found, given)
        )
        assert (new["bits"], new["delays"]) == (old["bits"], old["delays"])
        a, b = new["operator"].data, old["operator"].data
        overlap = np.vdot(a, b)
        assert np.allclose(
            a * (overlap / abs(overlap) if abs(overlap) > 1e-20 else 1), b, atol=1e-9
        )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("first", "second"), list(itertools.product(ORDER, repeat=2)))
def test_every_pair_of_formats(first, second, seed):
    level = min(ORDER.index(first), ORDER.index(second))
    draw = random.Random(f"{first}{second}{seed}")
    given = sample(draw, CLIFFORD if level < 2 else UNITARY, level > 2)
    program = through(program_from_qiskit(given), first)
    assert_same(loaded(program, second), given)
    if second == ".stim":
        tableau = stim.Circuit(rs.format_circuit(program, second)).to_tableau()
        assert Operator(tableau.to_unitary_matrix(endian="little")).equiv(given, atol=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_stims_noise_tags_and_annotations(seed):
    draw, lines = random.Random(seed), ["M 0 1 2 3"]
    for name, data in stim.gate_data().items():
        tag = draw.choice(["", "[a b]", "[{0}#\\C]", "[é]"])
        a, b = draw.sample(range(4), 2)
        count = 0 if not data.is_noisy_gate else max(data.num_parens_arguments_range[:2])
        odds = f"({', '.join(f'{draw.random() / 20:.3}' for _ in range(count))})" * bool(count)
        if data.is_single_qubit_gate or data.is_two_qubit_gate:
            lines.append(f"{name}{tag}{odds} {'!' * (name[0] == 'M')}{a} {b}")
        elif data.takes_pauli_targets and name[:2] in ("MP", "SP"):
            lines.append(f"{name}{tag}{odds} !X{a}*Y{b}")
        lines.append(
            draw.choice([f"DETECTOR{tag}(1, 2.5) rec[-2]", f"TICK{tag}", f"CY rec[-1] {a}"])
        )
    lines = [line for line in lines if not line.startswith(("XCZ", "YCZ", "QUBIT_COORDS"))]
    lines += [
        "E[e](0.125) X0 Z3",
        "ELSE_CORRELATED_ERROR(0.25) Y1",
        "OBSERVABLE_INCLUDE(2) rec[-1]",
    ]
    text = "\n".join(["QUBIT_COORDS[c](1, 2) 0", *lines])
    program = through(rs.parse_program(text), ".stim")
    assert stim.Circuit(rs.format_circuit(program, ".stim")) == stim.Circuit(text)
    for way in ORDER[1:]:
        with pytest.raises(rs.InputError, match=r"cannot express|no unitary"):
            through(program, way)


@pytest.mark.parametrize("way", [".qasm3", "qiskit"])
def test_parameters_with_awkward_names(way):
    names = ("t", "t_", "pi", "a b", "sin", "input")
    (a, b, c, d, e, f), vector = map(Parameter, names), ParameterVector("θ", 2)
    given = QuantumCircuit(2)
    given.u(a * b - 1 / c, -(d**2), e.sin() / 3, 0)
    given.rzz(f + vector[1] * 1e-7, 0, 1)
    given.cp((vector[0] / 2).arccos(), 1, 0)
    program = program_from_qiskit(given)
    symbols = dict(zip(program.input_types, given.parameters, strict=True))
    found = program_to_qiskit(through(program, way))
    values = {parameter: 0.1 + k / 9 for k, parameter in enumerate(given.parameters)}
    bound = found.assign_parameters(
        {p: values[symbols.get(p.name, p)] for p in found.parameters} if way != "qiskit" else values
    )
    assert Operator(bound).equiv(given.assign_parameters(values))
