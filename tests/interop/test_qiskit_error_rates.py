"""The estimate against Qiskit's `Target`, and the stages with its error rates."""

import math

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.random import random_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Statevector
from qiskit.transpiler import CouplingMap, InstructionProperties, PassManager
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay

import refsynth as rs
from refsynth.interop.qiskit import estimate, optimize

STAGES = dict.fromkeys(("layout_method", "routing_method", "optimization_method"), "refsynth")


def backend(joint="cz", edges=None):
    edges = edges or CouplingMap.from_grid(2, 3, bidirectional=joint != "ecr")
    return GenericBackendV2(6, [joint, "rz", "sx", "x"], coupling_map=edges, seed=3)


def wires(circuit, instruction):
    return tuple(circuit.find_bit(qubit).index for qubit in instruction.qubits)


@pytest.mark.parametrize("joint", ["cz", "cx", "ecr"])
def test_the_estimate_is_what_the_target_and_qiskits_schedule_give(joint):
    target = backend(joint).target
    given = random_circuit(5, 6, max_operands=2, measure=True, seed=1)
    circuit = transpile(given, target=target, seed_transpiler=0)
    padded = PassManager([ALAPScheduleAnalysis(target=target), PadDelay(target=target)]).run(
        circuit
    )
    kept, idle, begun = 1.0, 0.0, set()
    for each in padded.data:
        qubits = wires(padded, each)
        if each.name == "delay" and qubits[0] in begun:
            own = target.qubit_properties[qubits[0]]
            idle += each.operation.duration * target.dt * (1 / own.t1 + 2 / own.t2) / 6
        elif each.name not in ("delay", "barrier"):
            kept *= 1 - target[each.name][qubits].error
            begun.update(qubits)
    found = estimate(circuit, target)
    assert found.operation_errors == pytest.approx(-math.log(kept), rel=1e-8)
    # A calibration gives X the duration of SX, and this backend does not quite.
    assert found.idle_errors == pytest.approx(idle, rel=0.02)


def test_a_backend_serves_as_topology_or_as_calibration():
    options = {"effort": "fast", "metric": "error", "place": True}
    first = rs.synthesize(rs.random_invertible(3, 1), backend(), **options)
    second = rs.synthesize(rs.random_invertible(3, 1), calibration=backend().target, **options)
    assert (first.circuit, first.success) == (second.circuit, second.success)
    assert 0 < first.success < 1


@pytest.mark.parametrize("compiler", ["transpile", "optimize"])
def test_the_stages_keep_off_poor_couplers_and_readouts(compiler):
    target = backend(edges=CouplingMap.from_line(6)).target
    for arc in ((1, 2), (2, 1)):
        target.update_instruction_properties("cz", arc, InstructionProperties(1e-7, 0.3))
    target.update_instruction_properties("measure", (5,), InstructionProperties(1e-6, 0.4))
    given = QuantumCircuit(3)
    for pair in ((0, 1), (1, 2), (0, 2)):
        given.rzz(0.3 + pair[1], *pair)
        given.rx(0.5, pair)
    given.measure_all()
    if compiler == "transpile":
        result = transpile(given, target=target, optimization_level=1, **STAGES)
    else:
        result = optimize(given, target, "fast", metric="error", place=True)
    assert set(result.layout.initial_index_layout(filter_ancillas=True)) == {2, 3, 4}
    reads = {each.clbits[0]: wires(result, each)[0] for each in result.data if each.clbits}
    state = Statevector(result.remove_final_measurements(inplace=False))
    wanted = Statevector(given.remove_final_measurements(inplace=False)).probabilities()
    assert state.probabilities([reads[bit] for bit in given.clbits]) == pytest.approx(wanted)


def test_the_stages_see_a_target_that_has_changed():
    target, given = backend(edges=CouplingMap.from_line(6)).target, QuantumCircuit(2)
    given.cx(0, 1)

    def used():
        result = transpile(given, target=target, optimization_level=1, **STAGES)
        return tuple(sorted(result.layout.initial_index_layout(filter_ancillas=True)))

    first = used()
    for arc in (first, first[::-1]):
        target.update_instruction_properties("cz", arc, InstructionProperties(1e-7, 0.3))
    assert used() != first
