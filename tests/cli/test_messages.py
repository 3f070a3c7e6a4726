"""What `audit` and `oracle` tell someone who is new to them."""

import os
import random
import re
from pathlib import Path

import pytest

import refsynth as rs
from refsynth.testing import Contract, PortError, check_port

ROOT = Path(__file__).parents[2]
CALIBRATION = ROOT / "tests/samples/calibration-v1.json"
NO_GATES = """while read -r request; do echo '{"gates": []}'; done"""
needs_shell = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")


def qasm(name, n, gates):
    """A file with gate k, such as "cx 0 1", on line k + 2."""
    lines = [re.sub(r" (\d+)", r" q[\1]", gate).replace("] q", "],q") + ";" for gate in gates]
    Path(name).write_text("\n".join([f"qreg q[{n}]; creg c[{n}];", *lines]))
    return name


@needs_shell
def test_the_oracle_advises_saving_only_a_request_that_is_nowhere_else(cli):
    advice, oracle = "--save FILE writes the whole request", ("oracle", "-c", NO_GATES)
    unsaved = cli(*oracle, "--sizes", 33)
    assert unsaved.status == 1 and advice in unsaved.err
    for flags in (["--sizes", 33, "--save", "bad.json"], ["--replay", "bad.json"]):
        run = cli(*oracle, *flags)
        assert run.status == 1 and "smallest failing input" in run.err and advice not in run.err


@needs_shell
def test_a_pass_gives_the_worst_figures_at_the_last_size(cli):
    assert "\nworst seen at n = 1: depth 0, 0 two-qubit gates\n" in (
        cli("oracle", "-c", NO_GATES, "--sizes", 1).out
    )


@pytest.mark.parametrize(
    ("sizes", "origin"),
    [([6], "simplified at the same size): n = 6"), ([6, 2], "shrunk from n = 6): n = 2")],
)
def test_an_input_is_said_to_shrink_only_if_it_lost_qubits(sizes, origin):
    has_failed = []

    def port(case):
        ones = sum(row.bit_count() for row in case.matrix.rows)
        has_failed.extend([True] * (ones > 15))
        return [] if has_failed else rs.synthesize(case.matrix, effort="fast")

    with pytest.raises(PortError) as caught:
        check_port(port, Contract(sizes=sizes), aim=False)
    assert caught.value.details()[0].endswith(f"cases passed, {origin}")


@pytest.mark.parametrize(
    ("gate", "flags"),
    [
        ("cx 0 2", ["-t", "line"]),
        ("crz(0.3) 0 2", ["-t", "line"]),
        ("ccx 0 1 2", ["-t", "line"]),
        ("cx 0 2", ["-t", "line", "--target", "new.qasm", "--state", "zero"]),
        ("rzz(pi/2) 0 2", ["-t", "line", "--target", "new.qasm", "--state", "zero"]),
        ("cx 0 2", ["--calibration", CALIBRATION]),
        ("ccx 0 1 2", ["--calibration", CALIBRATION]),
    ],
)
def test_a_gate_that_the_device_lacks_is_named_by_its_line(cli, gate, flags):
    path = qasm("new.qasm", 3, ["h 0", "barrier 0 1", "id 1", gate, "h 1", gate])
    run = cli("audit", path, *flags, "--json")
    assert run.status == 1 and run.json["message"].startswith("connectivity fails at line 5: ")
    assert run.json["witness"]["lines"] == [5]


def test_a_circuit_without_lines_names_the_gate_by_its_number():
    verdict = rs.audit(rs.Circuit(3, [("h", (0,)), ("cx", (0, 2))]), topology="line")
    assert str(verdict.witness).startswith("connectivity fails at gate 1: cx 0,2")


def test_a_stray_correlated_error_is_named_by_its_line(cli):
    Path("old.stim").write_text("E(0.1) X0\nELSE_CORRELATED_ERROR(0.1) X1\nH 2\n")
    Path("new.stim").write_text("E(0.1) X0\nH 2\nELSE_CORRELATED_ERROR(0.1) X1\n")
    run = cli("audit", "new.stim", "--target", "old.stim")
    assert run.status == 1 and "function fails at line 3: " in run.err


def routed(seed):
    """A source, and the same gates among SWAPs, with the wires of the outputs."""
    draw, wires, old, new = random.Random(seed), [0, 1, 2, 3], [], []
    for name in ["t", *draw.choices(["t", "h", "cx", "cx", "cz"], k=15)]:
        a, b = draw.sample(range(4), 2)
        if draw.random() < 0.2:
            new.append(f"swap {wires[a]} {wires[b]}")
            wires[a], wires[b] = wires[b], wires[a]
        qubits = (a, b)[: len(name)]
        old.append(" ".join([name, *map(str, qubits)]))
        new.append(" ".join([name, *(str(wires[q]) for q in qubits)]))
    return old, new, wires


@pytest.mark.parametrize("seed", range(12))
def test_one_wrong_gate_among_the_targets_own_is_named_alone(cli, seed):
    old, new, wires = routed(seed)
    k = random.Random(seed).choice([k for k, gate in enumerate(new) if gate.startswith("t ")])
    new[k] = new[k].replace("t", "tdg")
    files = qasm("new.qasm", 4, new), qasm("old.qasm", 4, old)
    witness = rs.audit(*files, output_permutation=wires).witness
    assert witness.lines == (k + 2,) and witness.wires == (int(new[k][-1]),)


def test_a_swap_that_is_allowed_is_not_blamed(cli):
    old = qasm("old.qasm", 3, ["h 0", "t 0", "cx 0 1", "cx 0 2"])
    new = qasm("new.qasm", 3, ["h 0", "tdg 0", "cx 0 1", "swap 0 1", "cx 1 2"])
    witness = rs.audit(new, old, allow_permutation=True).witness
    assert witness.lines == (3,) and witness.when == "with the outputs on wires [1, 0, 2]"
    assert {3, 5} <= set(rs.audit(new, old).witness.lines)


def test_a_wrong_gate_is_not_blamed_alone_if_another_is_missing(cli):
    old = qasm("old.qasm", 3, ["cx 0 1", "cx 1 2", "t 0", "h 2"])
    new = qasm("new.qasm", 3, ["cx 0 1", "cx 1 2", "tdg 0"])
    assert {4} < set(rs.audit(new, old).witness.lines)


def test_yeses_about_bits_and_faults_are_in_plain_words(cli):
    old = qasm("old.qasm", 1, ["h 0", "measure 0 -> c[0]"])
    same = rs.audit(qasm("new.qasm", 1, ["sx 0", "measure 0 -> c[0]"]), old, bits=True)
    assert same.claims[0] == "the measured bits have the same probabilities"
    other = rs.audit(qasm("new.qasm", 1, ["measure 0 -> c[0]"]), old, bits=True)
    assert re.search("has probability [01], not 0.5; to see it, start with all", str(other))
    Path("bell.stim").write_text("H 0\nCX 0 1\nCX 0 2\nCX 1 2\nM 2\n")
    assert rs.audit("bell.stim", ["XX", "ZZ"], faults=1).claims[1] == (
        "the circuit tolerates 1 fault: any s <= 1 faults are either detected (it has 1"
        " measurement), or leave an X error and a Z error each on at most s qubits, up to"
        " stabilizers"
    )


def test_the_help_texts_have_none_of_our_own_words():
    page = (ROOT / "docs/reference/command.md").read_text()
    words = r"\b(?:[Gg]rants?|odds|climb|Hold|aim at|there and back|off the device)\b"
    assert "--allow-simulation" in page and re.findall(words, page) == []
