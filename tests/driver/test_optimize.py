"""`optimize`, judged by Qiskit and Stim, and the checker that stands behind it."""

import random
from dataclasses import replace

import numpy as np
import pytest
import stim
from qiskit import qasm2
from qiskit.quantum_info import Operator

from refsynth.check import CheckError
from refsynth.check.program_audit import check_equivalent, off_device
from refsynth.driver.optimize import optimize
from refsynth.driver.parallel import workers
from refsynth.errors import InputError, UndecidedError
from refsynth.formats.circuit_file import format_circuit, parse_program, read_program
from refsynth.formats.source import Source
from refsynth.model import Circuit, Topology
from refsynth.model.program import Operation, Program
from refsynth.model.program.gates import signature
from refsynth.rewrite.global_phase import keeps_phase_on_zeros
from refsynth.rewrite.parities import parity_search

CLIFFORD_T = ["t", "tdg", "h", "s", "z", "x"]
ANY = [*CLIFFORD_T, "y", "sx", "rz", "rx", "u3", "cz", "swap", "ccx", "crz", "rxx", "cswap", "id"]


def read(text):
    return parse_program(Source.from_text(text))


def random_program(seed, n, size, names, on_line=False):
    generator, operations = random.Random(seed), []
    for _ in range(size):
        name = "cx" if generator.random() < 0.65 else generator.choice(names)
        shape, first = signature(name), generator.randrange(n - 1)
        qubits = generator.sample([first, first + 1] if on_line else range(n), len(shape.axes))
        angles = tuple(generator.choice(["0.3", "pi/4", "-pi/2"]) for _ in range(shape.parameters))
        operations.append(Operation(name, tuple(qubits), angles))
    return Program(n, tuple(operations))


def matrix_of(program, zero_wires=()):
    """Qiskit's unitary, with the outputs put back, on the inputs that are allowed."""
    matrix, wires = Operator(qasm2.loads(format_circuit(program))).data, program.output_wires()
    states = range(len(matrix))
    rows = [sum((state >> k & 1) << wire for k, wire in enumerate(wires)) for state in states]
    return matrix[rows][:, [s for s in states if not any(s >> wire & 1 for wire in zero_wires)]]


def same_up_to_phase(first, second):
    return np.isclose(abs(np.vdot(first, second)), first.shape[1])


@pytest.mark.parametrize("permute", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_the_unitary_stays_with_its_global_phase_and_nothing_rises(seed, permute):
    program = random_program(seed, 3 + seed % 3, 50, ANY if seed % 2 else CLIFFORD_T)
    result = optimize(program, effort="default" if seed < 4 else "fast", allow_permutation=permute)
    assert np.allclose(matrix_of(result.circuit), matrix_of(program))
    assert permute or result.output_permutation is None
    new, old = (qasm2.loads(format_circuit(each)) for each in (result.circuit, program))
    for counted in (lambda _: True, lambda gate: gate.name in ("t", "tdg")):
        assert seed % 2 or new.depth(counted) <= old.depth(counted)
    assert new.depth() <= old.depth()


@pytest.mark.parametrize("seed", range(8))
def test_zero_wires_keep_the_function_on_zero_inputs(seed):
    names = ["t", "tdg", "s", "x", "cz"] + ["h"] * (seed % 2)
    program = replace(random_program(seed, 6, 40, names), zero_wires=(1, 3, 4, 5))
    result = optimize(program, effort="fast", allow_permutation=seed > 3, use_zero_wires=True)
    assert np.allclose(*(matrix_of(p, program.zero_wires) for p in (result.circuit, program)))
    assert np.allclose(matrix_of(optimize(program, effort="fast").circuit), matrix_of(program))


def test_elimination_alone_meets_every_stage(monkeypatch):
    monkeypatch.setattr(parity_search, "_meet_stage", lambda beam, *_: beam.size < 0)
    for seed in range(4):
        program = random_program(seed, 4, 60, ANY[:-1])
        rebuilt = optimize(program, effort="fast", allow_permutation=True).circuit
        assert np.allclose(matrix_of(rebuilt), matrix_of(program))


@pytest.mark.parametrize("seed", range(4))
def test_a_routed_circuit_stays_routed(seed):
    program = random_program(seed, 4, 60, ["t", "h", "swap", "cz"], on_line=True)
    result = optimize(program, "line", "fast", allow_permutation=seed > 1)
    assert all(max(op.qubits) - min(op.qubits) <= 1 for op in result.circuit)
    assert np.allclose(matrix_of(result.circuit), matrix_of(program))
    assert result.depth < result.before.depth


def test_one_way_edges_are_kept_and_an_unrouted_circuit_is_refused():
    device = Topology.from_edges([(1, 0), (1, 2)], directed=True)
    program = read("qreg q[3]; cx q[1],q[0]; cx q[1],q[2]; t q[1]; cx q[1],q[0];")
    assert off_device(optimize(program, device).circuit, device) is None
    with pytest.raises(InputError, match="line 2 is not allowed"):
        optimize(read("qreg q[3];\ncx q[0],q[1];"), device)


@pytest.mark.parametrize(
    "fence", ["barrier q;", "measure q[1]->c[0];", "reset q[1];", "if(c==1) cx q[1],q[0];"]
)
def test_nothing_crosses_a_fence(fence):
    program = read(f"qreg q[2]; creg c[1]; cx q[1],q[0]; {fence} cx q[1],q[0];")
    assert optimize(program, allow_permutation=True).circuit == program


def test_measurements_and_conditions_follow_their_qubits():
    text = "qreg q[2]; creg c[1]; swap q[0],q[1]; measure q[0]->c[0]; if(c==1) x q[1];"
    result = optimize(read(text), allow_permutation=True)
    assert [op[:2] for op in result.circuit] == [("measure", (1,)), ("x", (0,))]
    assert result.output_permutation == (1, 0)
    assert optimize(read(text)).circuit == read(text)


def test_easy_circuits():
    assert optimize(Circuit(0)).depth == 0
    assert optimize(Circuit.from_cnots(4, [(3, 2), (1, 0), (2, 1)]), "line").depth == 2
    assert len(optimize(Circuit.from_cnots(2, [(0, 1), (1, 0)])).circuit) == 2
    assert optimize(Circuit.from_cnots(2, [(0, 1), (1, 0)]), allow_permutation=True).depth == 1


def test_workers_do_not_change_the_circuit():
    program = random_program(1, 5, 60, CLIFFORD_T)
    with workers(2) as executor:
        assert optimize(program, executor=executor).circuit == optimize(program).circuit


def test_stim_finds_the_same_flows_and_detectors():
    theirs = stim.Circuit.generated("color_code:memory_xyz", distance=3, rounds=2)
    text = "\n".join(line for line in str(theirs.flattened()).split("\n") if line != "TICK")
    ours = stim.Circuit(format_circuit(optimize(read(text)).circuit, ".stim"))
    assert ours.has_all_flows(theirs.flow_generators())
    assert not ours.compile_detector_sampler().sample(20).any()


@pytest.mark.parametrize("seed", range(40))
def test_the_checker_agrees_with_qiskit_on_a_changed_circuit(seed):
    generator, zeros = random.Random(seed), (0, 3)[: seed % 3]
    old = random_program(seed, 4, 14, ANY)
    operations = list(old.operations)
    index = generator.randrange(len(operations) - 1)
    first, second = operations[index : index + 2]
    changes = [[second, first], [second, first], [second], [first.on(first.qubits[::-1]), second]]
    operations[index : index + 2] = changes[seed % 4]
    new = Program(4, tuple(operations))
    if same_up_to_phase(matrix_of(new, zeros), matrix_of(old, zeros)):
        assert check_equivalent(new, old, zeros)
    else:
        with pytest.raises(CheckError):
            check_equivalent(new, old, zeros)


@pytest.mark.parametrize(
    ("first", "second", "equal"),
    [
        ("t q[0]; t q[0];", "s q[0];", True),
        ("x q[0]; t q[0]; x q[0];", "tdg q[0];", True),
        ("ccx q[0],q[1],q[2];", "h q[2]; ccz q[2],q[0],q[1]; h q[2];", True),
        ("t q[0]; h q[0]; t q[0];", "h q[0]; t q[0]; h q[0]; t q[0]; h q[0];", False),
        ("y q[0]; cx q[0],q[1];", "cx q[0],q[1];", False),
        ("measure q[0]->c[0];", "measure q[0]->c[1];", False),
        ("measure q[0]->c[0]; if(c==1) x q[1];", "if(c==1) x q[1]; measure q[0]->c[0];", False),
        ("h q[0]; measure q[0]->c[0];", "measure q[0]->c[0]; h q[0];", False),
        ("measure q[0]->c[0]; z q[1];", "measure q[0]->c[0];", False),
        ("opaque g a; g q[0]; t q[0];", "opaque g a; t q[0]; g q[0];", None),
    ],
)
def test_verdicts_on_forty_qubits(first, second, equal):
    new, old = (read(f"qreg q[40]; creg c[2]; {text}") for text in (first, second))
    if equal:
        assert check_equivalent(new, old) == "normal form"
    else:
        with pytest.raises(UndecidedError if equal is None else CheckError):
            check_equivalent(new, old)


@pytest.mark.parametrize(
    ("name", "published"),
    [("tpar/gf2_4_mult", 61), ("tpar/rc_adder_6", 95), ("tpar-ancillas/gf2_4_mult", 46)],
)
def test_published_depths(corpus, name, published):
    program = read_program(corpus / f"{name}.qc")
    zeros = "ancillas" in name
    assert optimize(program, allow_permutation=True, use_zero_wires=zeros).depth <= published


@pytest.mark.parametrize("seed", range(4))
def test_the_phase_of_a_state_from_zeros_is_told_exactly(seed):
    old = random_program(seed, 3, 25, ["h", "s", "sdg", "x", "z", "cz", "swap"])
    for turns in range(4):
        extra = [Operation(name, (0,)) for name in ("x", *["s"] * turns, "x")]
        new = replace(old, operations=(*extra, *old.operations))
        assert keeps_phase_on_zeros(new.operations, old.operations, 3) == (turns == 0)
    other = replace(old, operations=(Operation("cz", (0, 1)), Operation("z", (2,)), *old))
    assert np.allclose(matrix_of(other, (0, 1, 2)), matrix_of(old, (0, 1, 2)))
    assert keeps_phase_on_zeros(other.operations, old.operations, 3)
