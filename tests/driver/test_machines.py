"""The entry points and the command, with a calibration."""

import json
import random
import subprocess
import sys
from collections import Counter
from itertools import pairwise, permutations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from qiskit import qasm2
from qiskit.quantum_info import Clifford, Statevector

import refsynth as rs
from refsynth.device.relocation import best_wires
from refsynth.model.calibration import Usage
from refsynth.model.program import Operation

SAMPLE = str(Path(__file__).parents[1] / "samples" / "calibration-v1.json")


def grid(seed=0, joint="cz", dead_qubit=8):
    """3x3, with the coupler 0-1 and one qubit dead, and the coupler 3-4 poor."""
    draw = random.Random(seed)
    qubits = [(draw.uniform(1e-4, 1e-3), draw.uniform(0.005, 0.05), 3e-8, 1e-6, 2e-4, 1e-4)] * 9
    qubits[dead_qubit] = (1, 0.01)
    errors = {edge: draw.uniform(0.002, 0.01) for edge in rs.Topology.grid(3, 3).edges}
    errors |= {(0, 1): 1, (3, 4): 0.2}
    couplers = [(*edge, error, 1e-7) for edge, error in errors.items()]
    return rs.Calibration(qubits, couplers, (joint, "rz", "sx", "x"))


def pairs(circuit):
    return {tuple(sorted(step.qubits)) for step in circuit if len(step.qubits) == 2}


def ghz(n, *more):
    chain = [Operation("cx", pair) for pair in pairwise(range(n))]
    return rs.Program(n, (Operation("h", (0,)), *chain, *more), zero_wires=tuple(range(n)))


def rotations():
    steps = [Operation("rzz", pair, ("0.4",)) for pair in ((0, 2), (1, 3), (0, 3), (1, 2), (0, 1))]
    reads = [Operation("measure", (qubit,), bits=(qubit,)) for qubit in range(4)]
    return rs.Program(4, (*(Operation("h", (qubit,)) for qubit in range(4)), *steps, *reads))


ENTRIES = {
    "synth": lambda **options: rs.synthesize(rs.random_invertible(5, 1), **options),
    "prepare": lambda **options: rs.prepare(rs.random_clifford(5, 2), **options),
    "encode": lambda **options: rs.encode(["XXXXI", "ZZZZI", "IIIIZ"], **options),
    "optimize": lambda **options: rs.optimize(rotations(), route=True, **options),
}


@pytest.mark.parametrize("joint", ["cz", "ecr"])
@pytest.mark.parametrize("entry", ENTRIES)
def test_error_and_freedom_never_lower_the_success_and_nothing_dead_is_used(entry, joint):
    options = {"calibration": grid(1, joint), "effort": "fast", "basis": "machine"}
    fixed = ENTRIES[entry](metric="error", **options)
    placed = ENTRIES[entry](metric="error", place=True, **options)
    shallow = ENTRIES[entry](metric="two-qubit-depth", place=True, **options)
    assert 1 > placed.success >= max(fixed.success, shallow.success) > 0
    assert (placed.metric, placed.optimal) == ("error", False)
    assert placed.to_json()["success"] == rs.estimate(placed.written, grid(1, joint)).success
    assert (3, 4) not in pairs(placed.written)
    for result in (fixed, placed, shallow):
        assert pairs(result.written) <= set(grid(1).topology.edges)
        assert {step.name for step in result.written} <= {joint, "rz", "sx", "x", "measure"}


@pytest.mark.slow
@pytest.mark.parametrize("entry", ENTRIES)
def test_more_effort_never_lowers_the_success(entry):
    options = {"calibration": grid(2), "metric": "error", "place": True}
    assert ENTRIES[entry](**options).success >= ENTRIES[entry](effort="fast", **options).success


@pytest.mark.parametrize("entry", ENTRIES)
def test_a_time_out_gives_a_placed_circuit(entry):
    result = ENTRIES[entry](calibration=grid(), metric="error", place=True, timeout=1e-9)
    assert result.interrupted
    assert result.success > 0
    assert result.input_layout is not None


def test_the_written_circuit_is_the_operator():
    result = rs.synthesize(rs.random_clifford(4, 0), "line", effort="fast", basis="ecr,rz,sx,x")
    loaded = (qasm2.loads(rs.format_circuit(each)) for each in (result.written, result.circuit))
    assert Clifford(next(loaded)) == Clifford(next(loaded))
    assert result.success is None


def test_a_papers_method_is_moved_whole_with_its_trace():
    options = {"method": "kms", "place": True, "audit": True, "trace": True}
    result = rs.synthesize(rs.random_invertible(4, 3), calibration=grid(), **options)
    assert (3, 4) not in pairs(result.circuit)
    assert result.invariants
    assert result.trace.stages


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"metric": "error"}, "needs a calibration"),
        ({"basis": "machine"}, "needs a calibration"),
        ({"calibration": 3}, "a calibration is"),
        ({"calibration": grid(), "topology": "full"}, "no such coupler"),
        ({"calibration": grid(), "topology": "grid:4x4"}, "the calibration has 9"),
        ({"calibration": grid(dead_qubit=0)}, "qubit 0, which is dead"),
    ],
)
def test_what_cannot_be_done_is_refused(options, message):
    with pytest.raises(rs.InputError, match=message):
        rs.optimize(rs.Program(4, (Operation("h", (0,)),)), **options)


@pytest.mark.parametrize("shape", [[(0, 1), (1, 2), (1, 3)], [(0, 1), (1, 2), (2, 3), (3, 0)]])
def test_relocation_finds_the_best_of_all_places(shape):
    machine = grid(5)
    usage = Usage(
        Counter(), Counter(dict(zip(shape, (5, 1, 3, 2), strict=False))), dict.fromkeys(range(4), 0)
    )

    def cost(names):
        gates = usage.two_qubit.items()
        return sum(k * machine.edge_costs.get((names[a], names[b]), 1e30) for (a, b), k in gates)

    found = best_wires(usage, machine, machine.topology, 50)
    assert min(map(cost, found)) == min(map(cost, permutations(range(9), 4)))


@pytest.mark.parametrize(
    ("topology", "place"), [(None, False), ("line", False), ("grid:4x4", True)]
)
def test_a_ghz_circuit_from_zeros_is_as_shallow_as_prepare_makes_it(topology, place):
    state = rs.Circuit(12, [step[:2] for step in ghz(12)])
    least = rs.prepare(state, topology, "fast", place=place).depth
    result = rs.optimize(ghz(12), topology, "fast", use_zero_wires=True, place=place)
    assert result.two_qubit_depth <= least < 11
    assert result.method == "prepare" or topology is None


def test_the_rest_of_the_circuit_follows_its_rebuilt_state():
    given = ghz(6, Operation("t", (1,)), Operation("cx", (1, 2)), Operation("ry", (5,), ("0.3",)))
    result = rs.optimize(given, "line", "fast", use_zero_wires=True, metric="two-qubit-depth")
    assert result.two_qubit_depth <= 4
    states = [Statevector(qasm2.loads(rs.format_circuit(p))) for p in (given, result.circuit)]
    assert states[0].equiv(states[1])


def test_the_command_writes_audits_and_draws(tmp_path):
    def run(*words, status=0):
        command = [sys.executable, "-m", "refsynth", *words, "--calibration", SAMPLE]
        done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
        assert done.returncode == status, done.stderr
        return done.stdout

    (tmp_path / "code.txt").write_text("ZZI\nIZZ\n")
    flags = "--metric", "error", "--basis", "cz,rz,sx,x", "--place", "--effort", "fast", "--json"
    made = json.loads(run("encode", "code.txt", *flags, "-o", "out.qasm"))
    assert "cx q" not in (tmp_path / "out.qasm").read_text()
    audited = json.loads(run("audit", "out.qasm", "--target", "code.txt", "--json"))
    assert audited["success"] == made["success"] < 1
    (tmp_path / "dead.stim").write_text("CZ 0 2\n")
    run("audit", "dead.stim", status=1)
    assert "2: dead" in run("draw", "out.qasm")


def test_the_picture_marks_what_is_in_use():
    def count(circuit, tag):
        shapes = ElementTree.fromstring(rs.draw_machine(grid(), circuit))
        return sum(shape.tag.endswith(tag) for shape in shapes)

    circuit = rs.Circuit(9, [("cz", (4, 5))], input_layout=(4, 5, 2))
    assert count(circuit, "circle") - count(None, "circle") == 3
    assert (count(None, "line"), count(circuit, "line")) == (12, 13)


def test_a_cz_is_written_along_a_one_way_coupler():
    device = rs.Topology.from_edges([(0, 1)], directed=True)
    for gate in (0, 1), (1, 0):
        result = rs.synthesize(rs.Circuit.from_cnots(2, [gate]), device, basis="cz,rz,sx")
        assert [op.qubits for op in result.written if op.name == "cz"] == [(0, 1)]
