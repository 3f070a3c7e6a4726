"""The stage plugins through `transpile`, and `optimize`, with Qiskit's `Operator` as the judge."""

import itertools
import math
import random

import numpy as np
import pytest

pytest.importorskip("qiskit")

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, IfElseOp, Parameter
from qiskit.circuit.library import RZZGate, UnitaryGate, XGate, get_standard_gate_name_mapping
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler import CouplingMap, InstructionProperties

from refsynth.driver.mapper import LEVEL_WORK, MAPPING_WORK, Mapper
from refsynth.errors import InputError
from refsynth.interop.qiskit import optimize, stage_effort

STAGES = ("layout_method", "routing_method", "optimization_method")
ALL = dict.fromkeys(STAGES, "refsynth")
EDGES = [(0, 1), (2, 1), (3, 4), (5, 4), (0, 3), (4, 1), (2, 5)]
STANDARD = get_standard_gate_name_mapping()
NAMES = "h s t sx x y rz ry u p cx cx cx cz cp swap ecr rzz ccx iswap crx"


def backend(gate="cx", broken=(), edges=EDGES, **options):
    arcs = edges if gate == "ecr" else [*edges, *(edge[::-1] for edge in edges)]
    n, basis = max(map(max, edges)) + 1, [gate, "rz", "sx", "x"]
    device = GenericBackendV2(n, basis, coupling_map=[*map(list, arcs)], seed=1, **options)
    for arc in broken:
        device.target.update_instruction_properties(gate, arc, InstructionProperties(error=1.0))
    return device


def sample(n, length, seed, names=NAMES):
    draw = random.Random(seed)
    circuit = QuantumCircuit(n, global_phase=draw.random())
    for gate in (STANDARD[name] for name in draw.choices(names.split(), k=length)):
        angles = [draw.choice((draw.uniform(-9, 9), draw.randrange(-9, 9) * math.pi / 4))]
        angles += [draw.uniform(-9, 9) for _ in range(3)]
        made = gate.base_class(*angles[: len(gate.params)])
        circuit.append(made, draw.sample(range(n), gate.num_qubits))
    return circuit


def instructions(circuit, wires=None):
    place = dict(zip(circuit.qubits, wires or range(circuit.num_qubits), strict=True))
    for each in circuit.data:
        qubits = tuple(place[qubit] for qubit in each.qubits)
        if each.is_control_flow():
            for block in each.operation.blocks:
                yield from instructions(block, qubits)
        elif each.name != "barrier":
            yield each.name, qubits


def assert_on(device, circuit):
    for name, qubits in instructions(circuit):
        assert device.target.instruction_supported(name, qubits), (name, qubits)
        assert (getattr(device.target[name].get(qubits), "error", 0) or 0) < 1, (name, qubits)


def assert_same(result, given):
    """Equal matrices, so the global phase counts, and so does every state of the ancillas."""
    padded = QuantumCircuit(result.num_qubits).compose(given, range(given.num_qubits))
    assert np.allclose(Operator.from_circuit(result).data, Operator(padded).data, atol=1e-7)


def joint_depth(circuit):
    return circuit.depth(lambda each: len(each.qubits) == 2)


def with_blocks_run(circuit, taken):
    """The circuit without measurements, with one branch of each `if` and with the gate `box`."""
    flat = circuit.copy_empty_like()
    for each in circuit.data:
        if each.name == "if_else":
            for block in each.operation.blocks[taken : taken + 1]:
                place = dict(zip(block.qubits, each.qubits, strict=True))
                flat.global_phase += block.global_phase
                for inner in block.data:
                    flat.append(inner.operation, [place[qubit] for qubit in inner.qubits])
        elif each.name == "mystery":
            flat.append(UnitaryGate(random_unitary(1 << len(each.qubits), 5)), each.qubits)
        elif each.name == "measure":
            flat.rz(0.3 + circuit.find_bit(each.clbits[0]).index, each.qubits)
        else:
            flat.append(each)
    flat._layout = circuit.layout
    return flat


@pytest.mark.parametrize("gate", ["cx", "cz", "ecr"])
@pytest.mark.parametrize("stages", [STAGES, *itertools.combinations(STAGES, 1), STAGES[1:]])
def test_the_stages_together_and_alone(gate, stages):
    seed = len(gate) + len("".join(stages))
    device, given = backend(gate), sample(5, 14, seed)
    level = seed % 2
    chosen = dict.fromkeys(stages, "refsynth")
    result = transpile(given, device, optimization_level=level, seed_transpiler=1, **chosen)
    assert_on(device, result)
    assert_same(result, given)


@pytest.mark.parametrize("seed", range(6))
def test_optimize_keeps_the_global_phase(seed):
    given = sample(4, 30, seed, "h s sdg sx sxdg x y z cx cx cx cz t tdg" if seed % 2 else NAMES)
    result = optimize(given, effort="fast", allow_permutation=seed % 3 == 0)
    assert_same(result, given)
    assert seed % 3 == 0 or result.layout is None


def test_every_standard_gate_is_read_with_its_phase():
    given = QuantumCircuit(4)
    for gate in STANDARD.values():
        if isinstance(gate, Gate):
            given.append(
                gate.base_class(*[0.4, 1.1, 2.3, 7.0][: len(gate.params)]), range(gate.num_qubits)
            )
    for _ in range(4):
        given.cx(0, 1)
    result = optimize(given, effort="fast", metric="size")
    assert "c3sx" not in result.count_ops()
    assert_same(result, given)


@pytest.mark.parametrize("gate", ["cx", "cz", "ecr"])
@pytest.mark.parametrize("stages", [STAGES, STAGES[1:2], STAGES[2:]])
def test_broken_edges_are_avoided(gate, stages):
    broken = [(4, 1)] if gate == "ecr" else [(4, 1), (1, 4), (1, 0), (3, 4)]
    device, given = backend(gate, broken), sample(6, 16, 3, "h t cx cx cz")
    given.cx(4, 1)
    chosen = dict.fromkeys(stages, "refsynth")
    result = transpile(given, device, optimization_level=1, seed_transpiler=1, **chosen)
    assert_on(device, result)
    assert_same(result, given)


def test_a_qubit_that_is_cut_off_is_not_chosen_and_is_reached_with_a_warning():
    device, given = backend("ecr", [(0, 1), (0, 3)]), sample(5, 12, 2, "h cx cx")
    assert_on(device, transpile(given, device, optimization_level=1, **ALL))
    with pytest.warns(UserWarning, match="broken"):
        result = transpile(given, device, initial_layout=range(5), optimization_level=1, **ALL)
    assert_same(result, given)


@pytest.mark.parametrize("level", [2, pytest.param(3, marks=pytest.mark.slow)])
def test_the_levels_that_elide_swaps_and_collect_unitaries(level):
    device, given = backend("cz"), sample(4, 3, level, "swap iswap cp")
    given.swap(0, 3)
    given.unitary(random_unitary(4, 1), [0, 2])
    given.cx(1, 3)
    result = transpile(given, device, optimization_level=level, **ALL)
    assert_on(device, result)
    assert_same(result, given)


@pytest.mark.parametrize("level", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_parameters_stay_unbound(level):
    a, b, c = map(Parameter, "abc")
    given = sample(4, 8, 1)
    given.global_phase = a / 3
    for k in range(4):
        given.rzz(a * (k + 1), k, (k + 2) % 4)
        given.u(b, a * b, 0.3, k)
        given.cp(b.sin(), k, (k + 1) % 4)
    for _ in range(2):
        given.rz(c, 0)
        given.y(0)
    result = transpile(given, backend("ecr"), optimization_level=level, **ALL)
    assert list(result.parameters) == [a, b, c]
    assert_same(*(each.assign_parameters([0.7, -8.1, 2.2]) for each in (result, given)))


def test_an_initial_layout_stands_and_measurements_come_last():
    given, device = sample(4, 14, 8), backend()
    measured = given.measure_all(inplace=False)
    result = transpile(measured, device, initial_layout=[5, 0, 2, 3], optimization_level=1, **ALL)
    assert result.layout.initial_index_layout(filter_ancillas=True) == [5, 0, 2, 3]
    last = {result.find_bit(e.clbits[0]).index: e.qubits[0] for e in result.data[-4:]}
    assert [result.find_bit(last[k]).index for k in range(4)] == result.layout.final_index_layout()
    assert_same(result.remove_final_measurements(inplace=False), given)


@pytest.mark.parametrize("stages", [STAGES, *itertools.combinations(STAGES, 1)])
def test_control_flow_and_unknown_instructions_are_left_alone(stages):
    device = backend("cz", control_flow=True)
    device.target.add_instruction(Gate("mystery", 2, []), dict.fromkeys(device.target["cz"]))
    given = QuantumCircuit(5, 2).compose(sample(5, 8, 1))
    given.measure(0, 1)
    given.append(Gate("mystery", 2, []), [4, 0])
    given.barrier(1, 2)
    with given.if_test((given.clbits[1], 1)) as otherwise:
        given.cx(0, 2)
        given.cx(2, 4)
        given.cx(4, 0)
    with otherwise:
        given.h(3)
    given.compose(sample(5, 8, 2), inplace=True)
    given.append(IfElseOp((given.clbits[1], 0), sample(2, 3, 1, "cx t")), [1, 3])
    given.measure(2, 0)
    chosen = dict.fromkeys(stages, "refsynth")
    result = transpile(given, device, optimization_level=1, seed_transpiler=2, **chosen)
    assert_on(device, result)
    assert (result.count_ops()["mystery"], result.count_ops()["if_else"]) == (1, 2)
    order = [e.name for e in result.data if e.name == "if_else" or result.clbits[1] in e.clbits]
    assert order == ["measure", "if_else", "if_else"]
    for taken in (0, 1):
        assert_same(with_blocks_run(result, taken), with_blocks_run(given, taken))


def test_labels_variables_and_metadata_stay():
    given = QuantumCircuit(3, 1, name="mine", metadata={"run": 4})
    given.append(XGate(label="noisy"), [0])
    given.measure(0, 0)
    flag = given.add_var("flag", given.clbits[0])
    given.measure(1, 0)
    for _ in range(3):
        given.cx(1, 2)
    with given.if_test(flag):
        given.x(2)
    result = optimize(given, effort="fast")
    assert (result.name, result.metadata) == ("mine", {"run": 4})
    assert [e.name for e in result.data] == ["x", "measure", "store", "measure", "cx", "if_else"]
    assert result.data[0].label == "noisy"


def test_a_native_gate_is_not_traded_for_two():
    device, given = backend("cz"), QuantumCircuit(4)
    device.target.add_instruction(RZZGate(Parameter("t")), dict.fromkeys(device.target["cz"]))
    for k in range(4):
        given.rzz(0.1 + k, k, (k + 1) % 4)
    result = transpile(given, device, optimization_level=1, **ALL)
    assert result.count_ops() == {"rzz": 4}


def test_a_gate_of_the_device_is_kept_and_those_of_the_library_are_opened():
    body = QuantumCircuit(2, name="tuned")
    body.cx(0, 1)
    device, given = backend(), QuantumCircuit(4)
    device.target.add_instruction(tuned := body.to_gate(), dict.fromkeys(device.target["cx"]))
    for _ in range(2):
        given.append(tuned, [0, 1])
    assert transpile(given, device, optimization_level=1, **ALL).count_ops() == {"tuned": 2}
    for _ in range(2):
        given.mcx([0, 1], 3, ctrl_state=1)
    result = optimize(given, effort="fast")
    assert joint_depth(result) == 0
    assert_same(result, given)


def test_a_device_in_two_parts():
    device, given = backend(edges=[(0, 1), (1, 2), (3, 4), (4, 5)]), QuantumCircuit(6)
    for qubits in ([0, 2, 4], [1, 3, 5]):
        given.ccx(*qubits)
    result = transpile(given, device, optimization_level=1, **ALL)
    assert_on(device, result)
    assert_same(result, given)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_circuits_without_two_qubit_gates(n):
    given = QuantumCircuit(n, global_phase=1)
    for qubit in range(n):
        given.h(qubit)
    assert_same(transpile(given, backend(), **ALL), given)


def test_without_a_backend():
    given = sample(4, 25, 4, "cx cx h t")
    for device in ({}, {"basis_gates": ["cx", "u"]}, {"coupling_map": CouplingMap.from_line(5)}):
        assert_same(transpile(given, optimization_level=1, **device, **ALL), given)


@pytest.mark.slow
def test_the_stages_beat_level_3_and_repeat():
    device = backend("cz", edges=[e for e in CouplingMap.from_grid(3, 4) if e[0] < e[1]])
    given = sample(8, 30, 6, "cx cx cx h t")
    ours, again = (transpile(given, device, optimization_level=1, **ALL) for _ in range(2))
    theirs = transpile(given, device, optimization_level=3, seed_transpiler=1)
    assert ours == again
    assert joint_depth(ours) < joint_depth(theirs)


@pytest.mark.parametrize("device", [backend("ecr", [(4, 1)]), "line", CouplingMap.from_ring(6)])
@pytest.mark.parametrize("option", ["route", "place"])
def test_optimize_routes_and_places(device, option):
    given = sample(5, 12, 9)
    with pytest.raises(InputError, match="no working edge joins"):
        optimize(given, device)
    result = optimize(given, device, "fast", **{option: True})
    assert_same(result, given)
    if not isinstance(device, str | CouplingMap):
        assert_on(device, result)
    again = optimize(result, device, "fast", allow_permutation=True)
    assert joint_depth(again) <= joint_depth(result)
    assert_same(again, given)


def ripple_carries(bits):
    circuit = QuantumCircuit(2 * bits + 1)
    for low in range(0, 2 * bits, 2):
        circuit.cx(low + 2, low + 1)
        circuit.cx(low + 2, low)
        circuit.ccx(low, low + 1, low + 2)
    return circuit


@pytest.mark.parametrize("level", [1, 2, 3])
def test_each_level_is_right_and_well_ahead_of_qiskit(level):
    given = ripple_carries(3)
    options = {"coupling_map": CouplingMap.from_line(7), "basis_gates": ["cz", "rz", "sx", "x"]}
    ours = transpile(given, optimization_level=level, **options, **ALL)
    theirs = transpile(given, optimization_level=3, seed_transpiler=0, **options)
    assert_same(ours, given)
    assert joint_depth(ours) <= 0.7 * joint_depth(theirs)


def test_an_effort_replaces_the_work_of_the_level_within_its_block(monkeypatch):
    works, start = [], Mapper.__init__

    def spy(self, task, work, *rest):
        works.append(work)
        start(self, task, work, *rest)

    monkeypatch.setattr(Mapper, "__init__", spy)
    given, device = sample(3, 3, 1, "cx"), backend()
    with stage_effort("default"):
        assert_same(transpile(given, device, optimization_level=1, **ALL), given)
    transpile(given, device, optimization_level=1, **ALL)
    assert works == [MAPPING_WORK["default"], LEVEL_WORK[1]]
    with pytest.raises(InputError, match="effort"), stage_effort("most"):
        pass


def test_optimize_refuses_bad_arguments():
    given = sample(7, 3, 1)
    for arguments in ({"metric": "t"}, {"effort": "most"}, {"topology": backend()}):
        with pytest.raises(InputError):
            optimize(given, **arguments)
    with pytest.raises(InputError, match="QuantumCircuit"):
        optimize("h 0")
