"""`prepare` and `optimize` with faults to tolerate. Stim judges the circuits."""

import warnings
from pathlib import Path

import pytest
import stim

import refsynth as rs
from benchmarks.fault_judge import fewest_harmful, in_stim, noisy
from benchmarks.faults import published
from refsynth.formats.circuit_file import parse_program
from refsynth.formats.source import Source
from refsynth.model.code import Code
from refsynth.model.goal import Goal
from refsynth.model.program.timing import two_qubit_size
from refsynth.model.stabilizers import code_of_strings
from refsynth.search.codes.verification import Search
from refsynth.search.codes.verified import Demand, Verified, X, Z
from refsynth.synth.clifford.pauli_gates import PauliGate

FIVE = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ", "-ZZZZZ"]
STEANE = ["XXIIXXI", "-XIXIXIX", "IIIXXXX", "ZZIIZZI", "ZIZIZIZ", "-IIIZZZZ", "ZZZIIII"]
LATE_CHECK = "H 0\nCX 0 1 0 2 0 3 0 4 0 5\nCX 1 6 0 6\nM 6\n"


def cat(n):
    return ["X" * n, *("I" * k + "ZZ" + "I" * (n - 2 - k) for k in range(n - 1))]


def read(text, name="c.stim"):
    return parse_program(Source.from_text(str(text), name))


def prepared(state, faults, topology=None, **options):
    result = rs.prepare(state, topology, "fast", faults=faults, **options)
    assert fewest_harmful(result.circuit, state, faults) is None
    circuit = in_stim(result.circuit)
    assert circuit.num_detectors == circuit.num_measurements == result.measurements
    return result


@pytest.mark.parametrize(("state", "faults", "size"), [(STEANE, 1, 11), (cat(4), 1, 5)])
def test_the_known_fewest_gates(state, faults, size):
    assert prepared(state, faults, metric="size").size == size


@pytest.mark.parametrize(("state", "faults"), [(FIVE, 1), (cat(8), 2), (cat(9), 3)])
def test_other_states_and_more_faults(state, faults):
    assert prepared(state, faults).measurements >= faults


def test_faults_past_the_heaviest_error_change_nothing():
    assert rs.prepare(STEANE, None, "fast", faults=40).circuit == prepared(STEANE, 3).circuit


@pytest.mark.parametrize("seed", range(3))
def test_random_states(seed):
    state = Code.state_of(rs.random_clifford(5 + seed, seed=seed))
    assert prepared(state.texts(state.stabilizers), 1, seed=seed).measurements


@pytest.mark.parametrize("state", [["-Y"], ["XX", "ZZ"], cat(3)])
def test_a_state_that_needs_no_verification_gets_none(state):
    assert prepared(state, 2, "line").measurements == 0


@pytest.mark.slow
def test_the_published_counts(corpus):
    for _, faults, program, state in published():
        result = rs.prepare(state, metric="size", faults=faults)
        assert result.size <= two_qubit_size(program)
        assert fewest_harmful(result.circuit, state, faults) is None


def test_a_spare_wire_is_used_again():
    result = prepared(cat(8), 2, rs.Topology.full(9))
    assert result.circuit.num_qubits == 9 and result.measurements > 1


def test_on_a_grid():
    result, grid = prepared(STEANE, 1, "grid:3x4", place=True), rs.Topology.grid(3, 4)
    assert all(grid.allows(*op.qubits) for op in result.circuit if len(op.qubits) == 2)


def test_a_device_without_room_says_so():
    with pytest.raises(rs.InputError, match="none is left for the verifying measurements"):
        rs.prepare(cat(6), "line", "fast", faults=1)


def test_a_limit_on_depth_counts_the_verification():
    with pytest.raises(rs.UndecidedError, match="depth 2 or less"):
        rs.prepare(cat(4), None, "fast", max_depth=2, faults=1)


def test_a_time_out_gives_a_tolerant_circuit():
    assert prepared(STEANE, 1, timeout=0).interrupted


@pytest.mark.parametrize("faults", [-1, 1.5, True, "1"])
def test_bad_numbers_of_faults(faults):
    with pytest.raises(rs.InputError, match="faults must be a whole number"):
        rs.prepare(cat(4), faults=faults)
    with pytest.raises(rs.InputError, match="faults must be a whole number"):
        rs.optimize(read(LATE_CHECK), faults=faults)


def test_the_risk_falls_at_no_cost():
    demand = Demand(code_of_strings(cat(8)), 1)
    pairs = [*((0, k) for k in range(1, 8)), (1, 8), (0, 8)]
    start = Verified(demand, [PauliGate(a, b, Z, X) for a, b in pairs], range(8), {8: Z})
    *_, safest = Search(demand, Goal("size"), None, None, 0).safer([start], 50_000)
    assert start.is_tolerant and safest.is_tolerant and len(safest.gates) == len(pairs)
    assert safest.risk() < start.risk()


def test_optimize_warns_where_it_loses_the_tolerance():
    assert fewest_harmful(read(LATE_CHECK), cat(6), 1) is None
    with pytest.warns(rs.InputWarning, match="verifying measurements.*only the noiseless function"):
        lost = rs.optimize(read(LATE_CHECK), effort="fast").circuit
    assert fewest_harmful(lost, cat(6), 1) == 1
    kept = rs.optimize(read(LATE_CHECK), effort="fast", faults=1).circuit
    assert fewest_harmful(kept, cat(6), 1) is None


@pytest.mark.parametrize(
    ("ending", "sign"),
    [
        ("M 0 1\nDETECTOR rec[-1] rec[-2]", "detectors"),
        ("DEPOLARIZE1(0.1) 0", "noise"),
        ("M(0.1) 0", "noise"),
        ("CX 0 2 1 2\nM 2 0 1", "verifying measurements"),
        ("M 0 1", None),
        ("M 0", None),
        ("", None),
    ],
)
def test_what_draws_the_warning(ending, sign):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rs.optimize(read("H 0\nCX 0 1 0 1 0 1\n" + ending), effort="fast")
    assert [str(each.message).split(",")[0] for each in caught] == [
        f"the circuit has {sign}"
    ] * bool(sign)


def test_no_warning_if_nothing_changes():
    program = read("H 0\nCX 0 1\nM 0 1\nDETECTOR rec[-1] rec[-2]")
    with warnings.catch_warnings(record=True, action="always") as heard:
        result = rs.optimize(program, effort="fast")
    assert result.circuit == program and heard == []


def test_optimize_takes_the_rewrites_that_keep_the_tolerance():
    padded = read(LATE_CHECK.replace("H 0", "H 0\nCX 0 3 0 3 0 4 0 4"))
    result = rs.optimize(padded, effort="fast", metric="size", faults=1)
    assert result.size == 7 and fewest_harmful(result.circuit, cat(6), 1) is None


def test_optimize_keeps_the_circuit_distance():
    circuit = stim.Circuit.generated("surface_code:rotated_memory_x", distance=3, rounds=2)
    program = read(str(circuit).replace("TICK", ""))
    result = rs.optimize(program, effort="fast", metric="size", faults=1)
    assert len(noisy(in_stim(result.circuit), 0.001).shortest_graphlike_error()) == 3


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("H 0\nCX 0 1 1 2 2 3", "does not tolerate 1 fault: .* on line 2"),
        ("H 0\nCX 0 1\nM 0 1", "leaves no qubit unmeasured"),
        ("H 0\nCX 0 1\nM 0", "no fixed stabilizer state"),
    ],
)
def test_optimize_refuses_what_is_not_tolerant(text, reason):
    with pytest.raises(rs.InputError, match=reason):
        rs.optimize(read(text), faults=1)


def test_the_commands(cli):
    Path("cat.txt").write_text("\n".join(cat(4)))
    flags = "--faults", "1", "--effort", "fast"
    run = cli("prepare", "cat.txt", *flags, "--json")
    assert stim.Circuit(run.json["circuit"]).num_detectors == run.json["measurements"] == 1
    assert cli("prepare", "cat.txt", *flags, "-o", "cat.qasm").status == 0
    assert fewest_harmful(rs.read_program("cat.qasm"), cat(4), 1) is None
    assert "cannot hold verifying" in cli("prepare", "cat.txt", *flags, "-o", "cat.json").err
    Path("late.stim").write_text(LATE_CHECK)
    assert "warning: the circuit has verifying" in cli("optimize", "late.stim").err
    run = cli("optimize", "late.stim", *flags)
    assert "still tolerates 1 fault" in run.err and "warning" not in run.err
