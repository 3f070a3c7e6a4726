"""The check of fault tolerance, held against Stim's error models."""

from dataclasses import replace
from random import Random

import pytest
import stim

import refsynth as rs
from benchmarks.fault_judge import fewest_harmful, noisy
from benchmarks.faults import fewest_by_audit, less_one_verification, published
from refsynth.check import CheckError, faults
from refsynth.check.fault_effects import state_left_on
from refsynth.check.faults import NotTolerantError, check_circuit_distance
from refsynth.driver.faults import Claim
from refsynth.formats.circuit_file import parse_program
from refsynth.formats.source import Source
from refsynth.gf2.rows import echelon_rows
from refsynth.model.stabilizers import code_of_strings

GHZ = ["XXXX", "ZZII", "IZZI", "IIZZ"]
CHAIN = "H 0\nCX 0 1\nCX 1 2\nCX 2 3\n"
FIVE = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ", "-ZZZZZ"]
STEANE = ["XXIIXXI", "XIXIXIX", "IIIXXXX", "ZZIIZZI", "ZIZIZIZ", "IIIZZZZ", "ZZZIIII"]


def read(text, name="c.stim"):
    return parse_program(Source.from_text(str(text), name))


def check(text, state=GHZ, most=1, name="c.stim"):
    return Claim.of_state(code_of_strings(state), most).check(read(text, name))


def test_it_agrees_with_stim_on_the_published_circuits(corpus):
    for _, most, program, state in published():
        assert fewest_by_audit(program, state, most) is None
        variants = [program, *less_one_verification(program, len(state))][:8]
        answers = [fewest_by_audit(each, state, most) for each in variants]
        assert answers == [fewest_harmful(each, state, most) for each in variants]
        assert any(answers)


def test_it_agrees_with_stim_when_stabilizers_are_measured_at_random():
    random, answers = Random(1), set()
    cat = ["X" * 6, *("I" * k + "ZZ" + "I" * (4 - k) for k in range(5))]
    for state in (FIVE, STEANE, cat):
        n, start = len(state), rs.format_circuit(rs.prepare_state(state, effort="fast"), ".stim")
        for count in range(10):
            text = start
            for wire in range(n, n + count):
                row = random.choice(state)
                taps = [f"C{p} {wire} {q}" for q, p in enumerate(row.lstrip("-")) if p != "I"]
                random.shuffle(taps)
                text += "\n".join([f"RX {wire}", *taps, f"MX {'!' * (row[0] == '-')}{wire}\n"])
            answers.add(answer := fewest_by_audit(read(text), state, 2))
            assert answer == fewest_harmful(read(text), state, 2), text
    assert answers == {None, 1, 2}


@pytest.mark.parametrize(
    ("task", "d"),
    [
        ("repetition_code:memory", 4),
        ("surface_code:rotated_memory_x", 5),
        ("surface_code:unrotated_memory_z", 3),
        ("color_code:memory_xyz", 3),
        ("color_code:memory_xyz", 5),
    ],
)
def test_the_circuit_distance_is_stims(task, d):
    circuit = stim.Circuit.generated(task, distance=d, rounds=2)
    distance = len(
        noisy(circuit, 0.001).search_for_undetectable_logical_errors(
            dont_explore_detection_event_sets_with_size_above=4,
            dont_explore_edges_with_degree_above=4 + 4 * task.startswith("color"),
            dont_explore_edges_increasing_symptom_degree=not task.startswith("color"),
            canonicalize_circuit_errors=True,
        )
    )
    check_circuit_distance(read(circuit), (distance - 1) // 2)
    with pytest.raises(NotTolerantError) as caught:
        check_circuit_distance(read(circuit), (distance + 1) // 2)
    assert len(caught.value.faults) == distance


def test_the_faults_of_a_no_do_the_harm_in_stim():
    program = read(stim.Circuit.generated("color_code:memory_xyz", distance=5, rounds=2))
    with pytest.raises(NotTolerantError) as caught:
        check_circuit_distance(program, 2)
    operations = list(program.operations)
    for step, qubits, letters, _ in reversed(caught.value.faults):
        errors = zip(letters, qubits, strict=True)
        operations[step + 1 : step + 1] = [
            read(f"{p}_ERROR(1) {wire}").operations[0] for p, wire in errors if p != "I"
        ]
        if not letters:
            operations[step] = operations[step]._replace(parameters=("1",))
    struck = stim.Circuit(rs.format_circuit(replace(program, operations=operations), ".stim"))
    fired, flipped = struck.compile_detector_sampler().sample(1, separate_observables=True)
    assert flipped.any() and not fired.any()


def test_a_no_names_the_line():
    with pytest.raises(
        NotTolerantError, match=r"X error of weight over 1 .*X2.X3 after 'cx 2,3' on line 4"
    ):
        check(CHAIN)


@pytest.mark.parametrize(
    "ending",
    [
        "CX 0 4 3 4\nM 4",
        "CX 0 4 3 4\nMR(0.01) 4\nDEPOLARIZE1(0.1) 0 1",
        "RX 4\nCZ 4 0 4 3\nMX 4",
        "X 4\nCX 0 4 3 4\nM !4",
        "MZZ 0 3",
        "MPP Z0*Z3",
        "H 4\nM 4\nCX rec[-1] 4\nR 5\nCX 4 5 0 5 3 5\nM 5\nDETECTOR rec[-1]",
        "H 4\nCX 4 5 0 4 3 5\nM 4 5\nDETECTOR rec[-1] rec[-2]",
    ],
)
def test_ways_to_verify(ending):
    assert check(CHAIN + ending).checks == 1


@pytest.mark.parametrize(
    ("ending", "reason"),
    [
        ("CX 0 4 1 4\nM 4", "weight over 1"),
        ("CX 0 4 3 4", "weight over 1"),
        ("CX 0 4\nM 4", "'measure 4' on line 6 is random"),
        ("CX 0 4 3 4\nM !4", "gives 1"),
        ("CX 0 4 3 4\nM 4\nZ 0", r"\+XXXX has the wrong sign"),
        ("CX 0 4 3 4\nM 4\nR 0", "is random in the output"),
    ],
)
def test_ways_to_fail(ending, reason):
    with pytest.raises(CheckError, match=reason):
        check(CHAIN + ending)


def test_rotations_count_if_they_are_cliffords():
    text = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[1];\nry(-pi/2) q[0];\n'
    assert check(text, ["-X"], name="c.qasm").checks == 0
    with pytest.raises(rs.InputError, match="but not 't 0' on line 5"):
        check(text + "t q[0];\n", ["-X"], name="c.qasm")


def test_past_its_limit_it_is_undecided(monkeypatch):
    monkeypatch.setattr(faults, "MOST_STEPS", 100)
    circuit = stim.Circuit.generated("surface_code:rotated_memory_x", distance=5, rounds=2)
    with pytest.raises(rs.UndecidedError, match="limit of 100 sets"):
        check_circuit_distance(read(circuit), 2)


def test_the_state_that_a_circuit_leaves():
    found = state_left_on(read(CHAIN + "CX 0 4 3 4\nMR 4"), range(4))
    wanted = [row.bits for row in code_of_strings(GHZ).stabilizers]
    assert echelon_rows(found, reduced=True) == echelon_rows(wanted, reduced=True)
    assert len(state_left_on(read(CHAIN + "M 3"), range(3))) == 2
