"""`optimize` with routing and placing, judged by Qiskit, and its promise on two-qubit depth."""

import random

import pytest

import refsynth as rs
from refsynth.check.program_audit import check_equivalent, check_program_connectivity
from refsynth.formats.circuit_file import format_circuit, parse_program
from refsynth.formats.source import Source
from refsynth.model import Observer
from refsynth.model.program import Condition, Operation, Program, Register

ONE_WAY = rs.Topology.from_edges([(1, 0), (1, 2), (3, 2), (3, 4), (5, 3), (5, 6)], directed=True)
DETOUR = rs.Topology.from_edges([(0, 1), (1, 6), (6, 2), (2, 3), (3, 5), (5, 4)])
GATES = [("h", 1), ("t", 1), ("sx", 1), ("cx", 2), ("cx", 2), ("cz", 2), ("swap", 2), ("ch", 2)]


def random_program(seed, n=5, size=25, dynamic=False):
    rng, operations = random.Random(seed), []
    for _ in range(size):
        name, arity = rng.choice([*GATES, ("ccx", 3), ("crz", 2)])
        angle = (f"0.{rng.randrange(1, 9)}",) * (name == "crz")
        operation = Operation(name, tuple(rng.sample(range(n), arity)), angle)
        if dynamic and rng.random() < 0.15:
            operation = operation._replace(condition=Condition(range(2), rng.randrange(4)))
        operations.append(operation)
        if dynamic and rng.random() < 0.25:
            wire = (rng.randrange(n),)
            fences = [Operation("measure", wire, (), (rng.randrange(2),)), Operation("reset", wire)]
            operations.append(rng.choice([*fences, Operation("barrier", (0, 2))]))
    outputs = rng.sample(range(n), n) if seed % 3 == 0 else None
    return Program(n, operations, outputs, classical_registers=(Register("c", 2),) * dynamic)


@pytest.mark.parametrize("device", [rs.Topology.line(5), ONE_WAY, DETOUR], ids=str)
@pytest.mark.parametrize("place", [False, True])
@pytest.mark.parametrize("permute", [False, True])
def test_qiskit_confirms_a_routed_circuit(device, place, permute):
    qiskit = pytest.importorskip("qiskit")
    from qiskit.quantum_info import Statevector, random_statevector

    def run(program, state):
        starts, width = program.input_layout or range(5), program.num_qubits
        circuit = qiskit.QuantumCircuit(width)
        circuit.initialize(state, list(starts))
        circuit.compose(qiskit.QuantumCircuit.from_qasm_str(format_circuit(program)), inplace=True)
        axes = [width - 1 - wire for wire in reversed(program.output_wires())]
        return Statevector(circuit).data.reshape([2] * width).transpose(axes).ravel()[:32]

    for seed in (3 * place + permute, 6):
        program, state = random_program(seed), random_statevector(32, seed=seed)
        new = rs.optimize(program, device, "fast", seed, permute, route=True, place=place).circuit
        assert abs(run(new, state).conj() @ run(program, state)) == pytest.approx(1)
        check_program_connectivity(new, device)
        assert (new.input_layout is not None) == place


@pytest.mark.parametrize("seed", range(8))
def test_measurements_resets_and_conditions_keep_their_meaning(seed):
    program = random_program(seed, dynamic=True)
    result = rs.optimize(program, ONE_WAY, "fast", 0, seed % 2, route=True, place=seed % 4 < 2)
    written = parse_program(Source("routed.qasm", format_circuit(result.circuit).encode()))
    check_equivalent(written, program)
    assert written.input_layout == result.input_layout


def test_a_placed_circuit_can_be_optimised_and_placed_again():
    program = random_program(1)
    placed = rs.optimize(program, "line", "fast", place=True).circuit
    wider = rs.optimize(placed, "grid:3x3", "fast", allow_permutation=True, place=True).circuit
    check_equivalent(rs.optimize(wider, "grid:3x3", "fast", 0, True).circuit, program)


def test_a_circuit_off_the_device_is_refused_with_the_way_out():
    with pytest.raises(rs.InputError, match="--route"):
        rs.optimize(random_program(1), "line")
    apart = rs.Topology.from_edges([(0, 1), (2, 3), (3, 4)])
    with pytest.raises(rs.InputError, match=r"no path joins qubits 0 and 2.*--place"):
        rs.optimize(random_program(1), apart, route=True)
    with pytest.raises(rs.InputError, match="has no definition in smaller gates"):
        rs.optimize(Program(3, [Operation("mine", (0, 1, 2))]), "line", route=True)


def test_blocks_are_rebuilt_along_one_way_edges():
    pairs = [(1, 0), (1, 2), (3, 2), (1, 2), (1, 0)]
    turn = [("h", (1,)), ("t", (1,))]
    program = Program(4, [Operation(*g) for g in [*turn, *(("cx", pair) for pair in pairs * 3)]])
    assert rs.optimize(program, ONE_WAY).after.cnots == 1


@pytest.mark.parametrize("seed", range(25))
def test_two_qubit_depth_never_rises(seed):
    result = rs.optimize(random_program(seed, 4, 12), effort="fast")
    assert result.after.two_qubit_depth <= result.before.two_qubit_depth


def test_ctrl_c_gives_the_best_so_far():
    class Impatient(Observer):
        def progress(self, label, done, total):
            if 2 * done > total:
                raise KeyboardInterrupt

    program = Program.from_circuit(rs.Circuit.from_cnots(3, [(0, 1), (1, 2), (1, 2)]))
    result = rs.optimize(program, observer=Impatient())
    assert result.interrupted
    assert result.after.cnots == 1


@pytest.mark.filterwarnings("ignore:the circuit has verifying measurements")
@pytest.mark.parametrize("freedom", ["place", "allow_permutation"])
def test_a_placed_circuit_that_measures_a_spare_wire_keeps_its_wires(freedom):
    given = rs.parse_program("# input_layout: [2, 1, 0, 4]\nCX 4 5 5 4 4 5 5 3\nM 5")
    result = rs.optimize(given, "grid:2x3", "fast", route=True, **{freedom: True})
    assert (result.input_layout, result.output_permutation) == ((2, 1, 0, 4), None)
