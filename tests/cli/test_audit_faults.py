"""`audit --faults`, and `rs.audit` with `faults`."""

from pathlib import Path

import pytest

import refsynth as rs

GHZ = "XXXX\nZZII\nIZZI\nIIZZ\n"
CHAIN = "H 0\nCX 0 1\nCX 1 2\nCX 2 3\n"
VERIFIED = CHAIN + "CX 0 4 3 4\nM 4\n"


@pytest.fixture
def audit(cli):
    def run(circuit, *flags, target=GHZ):
        Path("c.stim").write_text(circuit)
        Path("t.txt").write_text(target or "")
        return cli("audit", "c.stim", *(["--target", "t.txt"] if target else []), *flags)

    return run


def test_a_yes_says_what_it_assumed(audit):
    run = audit(VERIFIED, "--faults", "1", "--strict", "--json")
    assert (run.status, run.json["faults"], run.json["size"]) == (0, 1, 5)
    assert [each["kind"] for each in run.json["conditions"]] == ["faults"]


def test_a_no_lists_the_faults_by_line(audit):
    run = audit(CHAIN, "--faults", "1", "--json")
    assert run.status == 1 and run.json["witness"]["lines"] == [4]
    assert run.json["harmful_faults"] == [{"step": 3, "qubits": [2, 3], "letters": "XX", "line": 4}]


def test_a_gate_that_comes_twice_has_its_own_line(audit):
    run = audit(VERIFIED + "CX 1 2\nCX 1 2\n", "--faults", "1", "--json")
    assert run.status == 1 and run.json["witness"]["lines"] == [8]


def test_without_a_target_the_state_is_a_condition(audit):
    assert "whichever that is" in audit(VERIFIED, "--faults", "1", target=None).out
    assert audit(VERIFIED, "--faults", "1", "--strict", target=None).status == 1


def test_the_other_claims_are_checked_too(audit):
    assert audit(VERIFIED, "--faults", "1", "--topology", "line").status == 1
    assert audit(VERIFIED, "--faults", "1", "--topology", "ring").status == 0
    assert audit(VERIFIED, "--faults", "1", "--max-depth", "2").status == 1


def test_a_layout_says_where_the_state_is(audit):
    moved = "H 1\nCX 1 2 2 3 3 4 1 0 4 0\nM 0\n"
    assert audit(moved, "--faults", "1").status == 1
    assert audit(moved, "--faults", "1", "--layout", "1,2,3,4", "--strict").status == 0


def test_a_code_is_no_state(audit):
    run = audit(VERIFIED, "--faults", "1", target="XXXX\nZZZZ\n")
    assert run.status == 2 and "--state zero" in run.err


def test_the_circuit_distance(audit):
    code = "M 0 1 2\nDETECTOR rec[-1] rec[-2]\nDETECTOR rec[-2] rec[-3]\n"
    code += "OBSERVABLE_INCLUDE(0) rec[-1]\n"
    assert "at least 3" in audit(code, "--faults", "1", target=None).out
    assert "distance is 3" in audit(code, "--faults", "2", target=None).err


def test_a_result_brings_its_faults():
    result = rs.prepare(GHZ.split(), effort="fast", faults=1)
    assert rs.audit(result).fields["faults"] == 1
    assert rs.audit(rs.prepare(GHZ.split(), "line", "fast"), faults=1).answer == "no"
