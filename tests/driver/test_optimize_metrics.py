"""`optimize` for two-qubit depth and size, judged by Qiskit and Stim."""

import json
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations

import pytest

import refsynth as rs
from refsynth.check.program_audit import check_equivalent
from refsynth.formats.circuit_file import format_circuit, parse_program
from refsynth.formats.source import Source
from refsynth.model import Observer
from refsynth.model.program import Condition, Operation, Program, Register
from refsynth.model.program.gates import signature
from refsynth.model.program.timing import two_qubit_depth, two_qubit_size

METRICS = ("two-qubit-depth", "size")
PLAIN = ["cx"] * 8 + ["h", "h", "t", "tdg", "s", "sdg", "sx", "x", "y", "rz", "rx"]
ALL = [*PLAIN, "cz", "cy", "swap", "ch", "ccx", "cswap", "crz", "cu1", "rzz", "rxx", "ry", "u3"]
ANGLES = ("0.3", "-0.3", "pi/4", "pi/2", "-pi", "1e-3", "1-pi/8", "3*pi/4")
ONE_WAY = rs.Topology.from_edges([(1, 0), (1, 2), (3, 2), (3, 4), (5, 3)], directed=True)


def random_program(seed, names=ALL, n=5, size=40, angles=ANGLES, dynamic=False):
    rng, operations = random.Random(seed), []
    for name in rng.choices(names, k=size):
        count, axes = signature(name)
        qubits = tuple(rng.sample(range(n), len(axes)))
        operations.append(Operation(name, qubits, tuple(rng.choices(angles, k=count))))
        if dynamic and rng.random() < 0.1:
            wire, test = (rng.randrange(n),), Condition(range(2), rng.randrange(4))
            fences = [Operation("measure", wire, (), (rng.randrange(2),)), Operation("reset", wire)]
            fences += [Operation("x", wire, condition=test), Operation("barrier", (0, 2))]
            operations.append(rng.choice(fences))
    outputs = rng.sample(range(n), n) if seed % 3 == 0 else None
    return Program(n, operations, outputs, classical_registers=(Register("c", 2),) * dynamic)


def gates(text):
    steps = [step.split() for step in text.split("; ")]
    operations = [
        Operation(name.split("(")[0], tuple(map(int, wires)), tuple(name[:-1].split("(", 1)[1:]))
        for name, *wires in steps
    ]
    return Program(1 + max(max(each.qubits) for each in operations), operations)


def measured(result):
    if result.metric == "size":
        return result.size_before, result.size
    return result.before.two_qubit_depth, result.after.two_qubit_depth


def final_state(program, state):
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import Statevector

    width, n = program.num_qubits, state.num_qubits
    circuit = QuantumCircuit(width)
    circuit.initialize(state, list(program.input_layout or range(n)))
    circuit.compose(QuantumCircuit.from_qasm_str(format_circuit(program)), inplace=True)
    axes = [width - 1 - wire for wire in reversed(program.output_wires())]
    return Statevector(circuit).data.reshape([2] * width).transpose(axes).ravel()[: 2**n]


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("permute", [False, True])
@pytest.mark.parametrize("device", [None, rs.Topology.line(5), ONE_WAY], ids=str)
def test_qiskit_confirms_the_result(metric, permute, device):
    info = pytest.importorskip("qiskit.quantum_info")
    seed = len(metric) + permute
    program, state = random_program(seed, size=14), info.random_statevector(32, seed=seed)
    place = device is ONE_WAY
    new = rs.optimize(program, device, "fast", 0, permute, metric=metric, route=True, place=place)
    overlap = final_state(new.circuit, state).conj() @ final_state(program, state)
    assert abs(overlap) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(6))
def test_the_metric_falls_and_the_written_file_is_proven_equal(seed):
    program = random_program(seed, PLAIN, size=45, dynamic=seed > 2)
    result = rs.optimize(program, None, "fast", seed, seed % 4 > 1, metric=METRICS[seed % 2])
    before, after = measured(result)
    assert after < before
    assert result.size == two_qubit_size(result.circuit)
    written = parse_program(Source("new.qasm", format_circuit(result.circuit).encode()))
    assert check_equivalent(written, program, simulate=False) == "normal form"


@pytest.mark.parametrize("metric", METRICS)
def test_a_gate_that_counts_as_one_is_not_traded_for_two(metric):
    program = gates("rzz(0.1) 0 1; h 1; cu1(0.2) 1 2; t 0; rxx(0.3) 0 2; t 1")
    assert measured(rs.optimize(program, metric=metric)) == (3, 3)


def test_toffoli_gates_are_written_out_and_merge_through_hadamards():
    result = rs.optimize(gates("ccx 0 1 2; cx 2 3; ccx 0 1 2"), metric="size")
    assert (result.size_before, result.before.t_count) == (13, 14)
    assert (result.size <= 8, result.after.t_count) == (True, 8)


def test_rotations_with_symbols_merge_and_cancel():
    program = gates("cx 0 1; rz(a) 1; cx 0 1; rz(b) 0; cx 1 0; rz(-a) 0; cx 1 0; rz(b-1) 0")
    (left,) = rs.optimize(program, metric="size").circuit
    assert (left.qubits, left.parameters) == ((0,), ("b-1+b",))
    mixed = random_program(1, PLAIN, angles=("a", "-a", "b-a", "2*a+pi/2", "a*b", "-a*b"))
    assert rs.optimize(mixed, effort="fast", metric="size").size < two_qubit_size(mixed)


def test_commuting_rotations_are_done_side_by_side():
    pairs = combinations(range(6), 2)
    program = gates("; ".join(f"cx {a} {b}; rz(0.{a + 1}) {b}; cx {a} {b}" for a, b in pairs))
    assert two_qubit_depth(program) == 18
    assert rs.optimize(program, effort="fast", metric="two-qubit-depth").after.two_qubit_depth <= 10


def test_windows_are_rebuilt_on_the_device():
    ladder = "cx 0 1; cx 1 2; rz(0.{}) 2; cx 1 2; cx 0 1"
    program = gates(f"{ladder.format(1)}; h 0; h 1; {ladder.format(2)}; h 0; h 1")
    assert rs.optimize(program, "line", "fast").after.cnots == 8
    assert rs.optimize(program, "line", "fast", metric="size").size <= 6


def test_a_circuit_of_cz_gates_gets_cz_gates():
    program = random_program(2, ["cz", "cz", "sx", "rz"], size=60)
    result = rs.optimize(program, effort="fast", metric="size")
    assert result.size < result.size_before
    assert {each.name for each in result.circuit if len(each.qubits) > 1} == {"cz"}


@pytest.mark.parametrize("metric", ("depth", *METRICS))
@pytest.mark.parametrize("options", [{}, {"topology": "line", "place": True}], ids=str)
def test_stim_finds_the_same_detector_error_model(metric, options):
    stim = pytest.importorskip("stim")
    noise = {"before_round_data_depolarization": 0.01, "before_measure_flip_probability": 0.02}
    given = stim.Circuit.generated("color_code:memory_xyz", distance=3, rounds=2, **noise)
    given = stim.Circuit(str(given.flattened()).replace("TICK", ""))
    program = parse_program(Source("code.stim", str(given).encode()))
    result = rs.optimize(program, effort="fast", allow_permutation=True, metric=metric, **options)
    made = stim.Circuit(format_circuit(result.circuit, ".stim"))
    assert made.detector_error_model().approx_equals(given.detector_error_model(), atol=1e-12)
    assert result.circuit.operations != program.operations
    if metric == "two-qubit-depth" and not options:
        assert result.after.two_qubit_depth < result.before.two_qubit_depth


@pytest.mark.parametrize("metric", ("depth", "size"))
def test_a_route_relies_only_on_zeros_that_last(metric):
    given = gates("cx 1 0; cx 0 3; t 3; cx 3 0; h 1; t 1; cx 1 3; h 2; t 2; cx 2 0; cx 4 0")
    program = replace(given, zero_wires=(1, 2, 4))
    result = rs.optimize(program, "line", "fast", 0, False, True, route=True, metric=metric)
    assert result.circuit.zero_wires == (1, 2, 4)
    check_equivalent(result.circuit, program, (4,), simulate=False)


def test_an_executor_changes_nothing():
    program, options = random_program(4, size=12), {"route": True, "metric": "size"}
    with ThreadPoolExecutor(2) as executor:
        shared = rs.optimize(program, "line", "fast", executor=executor, **options)
    assert shared.circuit == rs.optimize(program, "line", "fast", **options).circuit


def test_ctrl_c_keeps_what_the_search_has_found():
    class Impatient(Observer):
        def progress(self, label, done, total):
            if 2 * done > total:
                raise KeyboardInterrupt

    program = random_program(1, PLAIN, size=80)
    result = rs.optimize(program, None, "fast", metric="size", observer=Impatient())
    assert result.interrupted
    assert result.size < result.size_before - 4


def test_the_command_reports_the_metric(cli):
    text = format_circuit(gates("cx 0 1; t 1; cx 0 1; cx 1 0; tdg 0; cx 1 0"))
    run = cli("optimize", "-", "--metric", "size", "--json", stdin=text)
    fields = json.loads(run.out)
    assert (fields["metric"], fields["size_before"], fields["size"]) == ("size", 4, 0)
    assert "two-qubit gates" in run.err
    with pytest.raises(rs.InputError, match="depth, two-qubit-depth, size"):
        rs.optimize(gates("h 0"), metric="cnots")
