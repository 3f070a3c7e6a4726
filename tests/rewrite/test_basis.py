"""Circuits in a machine's gates, their check, and routing by blocks. Qiskit is the judge."""

import random

import pytest
from qiskit import qasm2
from qiskit.quantum_info import Operator

import refsynth as rs
from refsynth.check.merged_gates import check_merged
from refsynth.driver.machine import written
from refsynth.engine.task import Task
from refsynth.model.goal import Goal
from refsynth.model.program import Condition, Operation, Program, Register
from refsynth.model.program.timing import two_qubit_size
from refsynth.rewrite.basis import Basis
from refsynth.rewrite.routing.blocks import as_if_joined, with_zz_rotations
from refsynth.rewrite.routing.programs import route_program

BASES = ["cz,rz,sx,x", "ecr,rz,sx,x", "cx,rz,sx", "cx,u3", "cz,rx,rz", "cz,ry,p", "ecr,h,rz"]
ANGLES = {"rz": 1, "rx": 1, "ry": 1, "u3": 3, "rzz": 1, "cp": 1}
WIDTHS = {"cx": 2, "cz": 2, "ecr": 2, "swap": 2, "rzz": 2, "cp": 2, "ccx": 3}
NAMES = [*ANGLES, *WIDTHS, "h", "x", "y", "s", "sx", "t", "tdg", "cx", "cx"]


def drawn(seed, names=NAMES, n=4, length=40):
    draw, operations = random.Random(seed), []
    for name in draw.choices(names, k=length):
        angles = tuple(repr(draw.uniform(-7, 7)) for _ in range(ANGLES.get(name, 0)))
        operations.append(Operation(name, (*draw.sample(range(n), WIDTHS.get(name, 1)),), angles))
    return Program(n, tuple(operations))


def in_gates(program, basis, device=None):
    device = device or rs.Topology.full(program.num_qubits)
    return written(Task(program, device, basis=Basis.of(basis).names), program)


def matrix(program):
    return Operator(qasm2.loads(rs.format_circuit(program)))


def pulses(program):
    return sum(operation.name in ("sx", "x") for operation in program)


@pytest.mark.parametrize("basis", BASES)
def test_the_operator_stays_and_only_the_basis_is_used(basis):
    one_way = rs.Topology.from_edges([(a, b) for a in range(4) for b in range(a)], directed=True)
    for seed, device in enumerate((None, one_way, one_way)):
        given = drawn(seed, NAMES if seed < 2 else ["cx", "cz", "h", "s", "x", "sx"])
        result = in_gates(given, basis, device)
        assert {operation.name for operation in result} <= set(basis.split(","))
        assert matrix(result).equiv(matrix(given))


def test_a_basis_without_free_angles_takes_what_it_can_write():
    given = drawn(1, ["h", "t", "tdg", "x", "cx", "ccx", "sx"])
    result = in_gates(given, "cx,h,s,t")
    assert {operation.name for operation in result} == {"cx", "h", "s", "t"}
    assert matrix(result).equiv(matrix(given))
    with pytest.raises(rs.InputError, match="cannot be written in cx,h,s"):
        in_gates(given, "cx,h,s")


def test_a_run_takes_two_pulses_at_most_and_flips_pass_a_cz():
    assert pulses(in_gates(drawn(0, ["rx", "ry", "h", "u3"], 1), "cz,rz,sx,x")) == 2
    flips = Program(2, (Operation("x", (0,)), Operation("cz", (0, 1)), Operation("x", (0,))))
    assert [str(operation) for operation in in_gates(flips, "cz,rz,sx,x")] == ["cz 0,1", "rz(pi) 1"]


def test_symbols_measurements_and_conditions_stay():
    operations = (
        Operation("rx", (0,), ("2*a",)),
        Operation("cx", (0, 1)),
        Operation("measure", (0,), bits=(0,)),
        Operation("h", (1,), condition=Condition(range(1), 1)),
    )
    result = in_gates(Program(2, operations, classical_registers=(Register("c", 1),)), BASES[0])
    assert Operation("rz", (0,), ("2*a",)) in result.operations
    assert [operation.name for operation in result if operation.condition] == ["rz", "sx", "rz"]


@pytest.mark.parametrize("basis", ["", "cz,rz", "rz,sx", "cz,rz,sx,frob", 3, ["cz", 1]])
def test_a_bad_basis_is_refused(basis):
    with pytest.raises(rs.InputError, match="basis"):
        Basis.of(basis)


@pytest.mark.parametrize("basis", BASES[:2])
def test_the_check_finds_every_dropped_or_changed_gate(basis):
    given = drawn(3, ["rz", "h", "x", "cx", "sx"], length=30)
    good = in_gates(given, basis).operations
    check_merged(good, given.operations)
    for place, gate in enumerate(good):
        changed = gate._replace(parameters=tuple(f"{text}+1e-6" for text in gate.parameters))
        for middle in [(), (changed,)][: 1 + len(gate.parameters)]:
            with pytest.raises(rs.CheckError):
                check_merged((*good[:place], *middle, *good[place + 1 :]), given.operations)


@pytest.mark.parametrize("seed", range(4))
def test_routing_by_blocks_keeps_the_operator(seed):
    given = drawn(seed, ["cx", "cx", "rz", "rz", "rzz", "cp", "cz", "h"], 4, 60)
    line, goal = rs.Topology.line(4), Goal("size")
    routed = route_program(given, line, False, False, "fast", seed, (), goal, by_blocks=True)
    assert all(line.allows(*op.qubits) for op in routed if len(op.qubits) == 2)
    assert matrix(routed).equiv(matrix(given))
    assert matrix(Program(4, (*with_zz_rotations(given.operations),))).equiv(matrix(given))


def test_a_swap_after_a_generic_block_is_free():
    def block(*pair):
        turns = [Operation("ry", (qubit,), ("0.3",)) for qubit in pair]
        return [Operation("cx", pair), *turns] * 3

    triangle = Program(3, (*block(0, 1), *block(1, 2), *block(0, 2)))
    line, goal = rs.Topology.line(3), Goal("size")
    routed = route_program(triangle, line, False, True, "fast", 0, (), goal, by_blocks=True)
    assert two_qubit_size(as_if_joined(routed)) == 9
