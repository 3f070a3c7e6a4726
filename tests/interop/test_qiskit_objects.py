"""A `QuantumCircuit` that refsynth returns is right as that object: operator, layout and device."""

import math

import numpy as np
import pytest

pytest.importorskip("qiskit")

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import BreakLoopOp, ForLoopOp, Gate, IfElseOp, Measure, Parameter
from qiskit.circuit.classical import expr
from qiskit.circuit.library import (
    PauliEvolutionGate,
    PermutationGate,
    RXXGate,
    get_standard_gate_name_mapping,
)
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector, random_unitary
from qiskit.transpiler import CouplingMap, InstructionProperties, Target, TranspilerError
from qiskit.transpiler.passes import Optimize1qGatesDecomposition

import refsynth as rs
from refsynth.interop.qiskit import (
    circuit_from_qiskit,
    optimize,
    program_from_qiskit,
    program_to_qiskit,
)

ALL = dict.fromkeys(("layout_method", "routing_method", "optimization_method"), "refsynth")


def line(n, *extras):
    target = Target.from_configuration(["cx", "u"], n, CouplingMap.from_line(n))
    for extra in extras:
        target.add_instruction(*extra[:-1], name=extra[-1])
    return target


def instructions(circuit, wires=None):
    place = dict(zip(circuit.qubits, wires or range(circuit.num_qubits), strict=True))
    for each in circuit.data:
        qubits = tuple(place[qubit] for qubit in each.qubits)
        for block in getattr(each.operation, "blocks", ()):
            yield from instructions(block, qubits)
        if each.name != "barrier" and not each.is_control_flow():
            yield each.name, qubits


def source():
    circuit = QuantumCircuit(3, global_phase=0.4, name="mine", metadata={"run": 7})
    circuit.ry(0.3, 0)
    circuit.cx([0, 2, 1], [2, 1, 0])
    circuit.t(1)
    return circuit


def test_every_standard_gate_returns_with_its_phase():
    circuit = QuantumCircuit(5, global_phase=1, name="all", metadata={"k": [1]})
    for k, gate in enumerate(get_standard_gate_name_mapping().values()):
        if isinstance(gate, Gate):
            angles = [0.3 + j + k for j in range(len(gate.params))]
            circuit.append(gate.base_class(*angles), [(k + j) % 5 for j in range(gate.num_qubits)])
    circuit.mcx([4, 0, 1, 3], 2)
    circuit.mcx([0, 1, 3], 2, ctrl_state=5)
    circuit.append(PermutationGate([2, 0, 1]), [1, 3, 4])
    circuit.unitary(random_unitary(8, seed=1), [0, 2, 1])
    back = program_to_qiskit(program_from_qiskit(circuit))
    assert (Operator(back), back.name, back.metadata) == (Operator(circuit), "all", {"k": [1]})


def test_layouts_and_parameters_return():
    given, angle = source(), Parameter("a")
    given.rx(2 * angle, 2)
    compiled = transpile(given, target=line(4), initial_layout=[3, 0, 1], seed_transpiler=1)
    program = program_from_qiskit(compiled)
    assert program.input_layout == (3, 0, 1)
    back = program_to_qiskit(program)
    assert back.layout.final_index_layout() == compiled.layout.final_index_layout()
    assert Operator(back.assign_parameters({angle: 1})) == Operator(compiled.assign_parameters([1]))
    permuted = rs.parse_program("# output_permutation: [1, 2, 0]\nH 0\nCX 0 2")
    assert program_to_qiskit(permuted).layout.final_index_layout() == [1, 2, 0]


def test_control_flow_becomes_conditions():
    circuit = QuantumCircuit(2, 3)
    bits = circuit.cregs[0]
    with circuit.for_loop([1, 3]) as k:
        circuit.rz(k, 0)
    with circuit.if_test(expr.logic_and(expr.less(bits, 4), expr.bit_xor(bits[0], bits[1]))):
        circuit.x(1)
    with circuit.switch(bits[2]) as case:
        with case(True):
            circuit.y(0)
        with case(case.DEFAULT):
            circuit.z(0)
    text = """OPENQASM 3; qubit[2] q; bit[3] c; rz(1) q[0]; rz(3) q[0];
        if (c == 1) x q[1]; if (c == 2) x q[1]; if (c[2]) y q[0]; else z q[0];"""
    assert program_from_qiskit(circuit) == rs.parse_program(text)
    partial = rs.parse_program("OPENQASM 3; qubit q; bit[3] c; if (c[1:2] == 2) c[0] = measure q;")
    assert program_from_qiskit(program_to_qiskit(partial)) == partial
    with circuit.while_loop((0, 1)):
        circuit.measure(0, 0)
    with pytest.raises(rs.InputError, match="instruction 3, 'while_loop'"):
        program_from_qiskit(circuit)


@pytest.mark.parametrize(("width", "option"), [(4, "place"), (5, "place"), (5, "route"), (4, "")])
def test_a_layout_leads_back_to_the_source(width, option):
    given = source()
    compiled = transpile(given, target=line(4), initial_layout=[3, 0, 1], optimization_level=0)
    out = optimize(compiled, line(width), "fast", **{option or "allow_permutation": True})
    padded = QuantumCircuit(width).compose(given, range(3))
    assert Operator.from_circuit(out) == Operator(padded)
    assert (out.name, out.metadata, len(out.layout.final_index_layout())) == ("mine", {"run": 7}, 3)


def test_an_evolution_is_opened_only_if_its_terms_commute():
    def evolution(*terms):
        inner = QuantumCircuit(3)
        inner.append(PauliEvolutionGate(SparsePauliOp(terms), math.pi / 4), range(3))
        circuit = QuantumCircuit(3)
        circuit.append(inner.to_gate(), range(3))
        return circuit

    commuting, clashing = evolution("ZIZ", "XYX"), evolution("ZIZ", "IYX")
    wanted = math.sqrt(0.5) * (np.eye(8) - 1j * SparsePauliOp("ZIZ").to_matrix())
    wanted = wanted @ (math.sqrt(0.5) * (np.eye(8) - 1j * SparsePauliOp("XYX").to_matrix()))
    assert Operator.from_circuit(optimize(commuting, line(3), "fast", route=True)) == Operator(
        wanted
    )
    for way in (
        circuit_from_qiskit,
        program_from_qiskit,
        lambda c: optimize(c, "line", route=True),
    ):
        with pytest.raises(rs.InputError):
            way(clashing)
    assert optimize(clashing, effort="fast") == clashing


@pytest.mark.parametrize("device", [None, line(2)], ids=["any gates", "a target"])
def test_a_matrix_near_a_simpler_one_is_not_rounded(device):
    circuit = QuantumCircuit(2)
    circuit.cz([0, 0], [1, 1])
    circuit.unitary(RXXGate(3e-5).to_matrix(), [1, 0])
    out = optimize(circuit, device, "fast")
    assert np.abs(Operator(out).data - Operator(circuit).data).max() < 1e-9


@pytest.mark.parametrize("gate", ["cx", "cy", "cz", "rzx"])
def test_nothing_comes_back_against_a_one_way_edge(gate):
    circuit = QuantumCircuit(2, 1)
    getattr(circuit, gate)(*[0.3] * (gate == "rzx"), 0, 1)
    assert Operator(optimize(circuit, CouplingMap([(1, 0)]), "fast")) == Operator(circuit)
    with circuit.if_test((0, 0)):
        circuit.cx(0, 1)
    out = optimize(circuit, CouplingMap([(1, 0)]), "fast")
    assert {qubits for _, qubits in instructions(out) if len(qubits) == 2} == {(1, 0)}


def test_a_wrong_translation_is_caught(monkeypatch):
    def run(self, dag):
        dag.remove_op_node(next(node for node in dag.op_nodes() if node.name == "u"))
        return dag

    monkeypatch.setattr(Optimize1qGatesDecomposition, "run", run)
    with pytest.raises(rs.CheckError):
        optimize(source(), line(3), "fast", route=True)


def test_a_basis_that_cannot_express_our_gates():
    circuit = QuantumCircuit(3)
    circuit.ccx(2, 0, 1)
    circuit.cx(1, 2)
    out = transpile(circuit, basis_gates=["cx", "ccx"], optimization_method="refsynth")
    assert Operator.from_circuit(out) == Operator(circuit)


def test_blocks_stay_on_working_edges():
    edges = CouplingMap([(0, 1), (1, 2), (2, 0), (0, 3), (3, 4)])
    edges.make_symmetric()
    target = Target.from_configuration(["cx", "u", "measure"], 5, edges)
    target.add_instruction(IfElseOp, name="if_else")
    for arc in (broken := {(1, 2), (2, 1)}):
        target.update_instruction_properties("cx", arc, InstructionProperties(error=1.0))
    circuit = QuantumCircuit(5, 1)
    circuit.cx(1, 2)
    circuit.measure(2, 0)
    with circuit.if_test((0, 1)):
        circuit.cx([0, 0, 0, 3], [1, 2, 3, 4])
    options = {"initial_layout": range(5), "optimization_level": 1}
    out = transpile(circuit, target=target, optimization_method="refsynth", **options)
    pairs = {qubits for _, qubits in instructions(out) if len(qubits) == 2}
    assert pairs <= set(edges.get_edges()) - broken


@pytest.mark.parametrize("layout", [None, [0, 1, 2]])
def test_measurements_are_on_wires_with_a_readout(layout):
    target = line(4, (Measure(), {(2,): None, (3,): None}, "measure"))
    given = source()
    odds = Statevector(given).probabilities([0, 1])
    given.add_bits(QuantumCircuit(0, 2).clbits)
    given.measure([0, 1], [0, 1])
    out = transpile(given, target=target, initial_layout=layout, optimization_level=1, **ALL)
    assert all(target.instruction_supported(*each) for each in instructions(out))
    read = {e.clbits[0]: out.find_bit(e.qubits[0]).index for e in out.data if e.name == "measure"}
    state = Statevector(out.remove_final_measurements(inplace=False))
    assert np.allclose(state.probabilities([read[bit] for bit in out.clbits]), odds)
    given.x(0)
    given.measure(range(3), [0, 1, 1])
    out = optimize(given, target, "fast", route=True)
    assert all(target.instruction_supported(*each) for each in instructions(out))


def test_what_cannot_be_brought_onto_the_device_is_refused():
    target = line(4, (wide := Gate("wide", 3, []), {(0, 1, 2): None}, "wide"))
    circuit = QuantumCircuit(4)
    circuit.append(wide, [3, 1, 0])
    with pytest.raises(TranspilerError, match="no 'wide' on qubits"):
        transpile(circuit, target=target, initial_layout=range(4), optimization_level=1, **ALL)
    with pytest.raises(rs.InputError, match="does not fit the device"):
        optimize(circuit, target, "fast")
    flows = (IfElseOp, "if_else"), (ForLoopOp, "for_loop"), (BreakLoopOp, "break_loop")
    circuit = QuantumCircuit(3, 1)
    with circuit.for_loop(range(3)):
        circuit.cx(2, 0)
        with circuit.if_test((0, 0)):
            circuit.break_loop()
        circuit.cx(1, 0)
    with pytest.raises(TranspilerError, match="break_loop"):
        transpile(circuit, target=line(3, *flows), initial_layout=range(3), **ALL)
