"""The ports in examples/ pass, and each fault planted in them is caught and shrunk."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from refsynth import BitMatrix, Clifford
from refsynth.testing import Contract, PortError, check_command
from refsynth.testing.search import complexity

EXAMPLES = Path(__file__).parents[2] / "examples"
KMS = Contract("kms", "line")
OPENING = 'printf("{\\"gates\\": [");'


def planted(name, old, new):
    text = (EXAMPLES / name).read_text()
    assert not old or text.count(old) == 1
    return text.replace(old, new) if old else text


@pytest.fixture
def c_port(tmp_path):
    if not shutil.which("cc"):
        pytest.skip("there is no C compiler")

    def build(old="", new="", flags=()):
        (tmp_path / "port.c").write_text(planted("kms_port.c", old, new))
        subprocess.run(["cc", *flags, "-o", "port", "port.c"], cwd=tmp_path, check=True)
        return [str(tmp_path / "port")]

    return build


def failure(command, contract, **options):
    with pytest.raises(PortError) as caught:
        check_command(command, contract, **options)
    return caught.value


def test_the_c_port_gives_the_very_gates_of_kms(c_port):
    port = c_port(flags=["-std=c99", "-Wall", "-Wextra", "-Werror"])
    contract = Contract("kms", "line", sizes=[*range(10), 64, 65, 129], gate_for_gate=True)
    assert check_command(port, contract, examples=3, aim=False).sizes == (*range(10), 64, 65, 129)


def padding(condition, first, second, count):
    """C code that appends `count` copies of one CNOT."""
    step = f"gates[gate_count++] = (Cnot){{{first}, {second}}};"
    return f"if ({condition}) for (int k = 0; k < {count}; k++) {step} {OPENING}"


# The fault, the text it replaces, its own text, the claim that fails, and the smallest input.
C_FAULTS = [
    ("transposed matrix", "flip(&matrix[i], j)", "flip(&matrix[j], i)", "function", "10/11 11/01"),
    ("a round too few", "round < n;", "round < n - 1;", "function", "100/010/001"),
    (
        "gates not reversed",
        "gates[g].control, gates[g].target, g ?",
        "gates[gate_count - 1 - g].control, gates[gate_count - 1 - g].target, g ?",
        "function",
        "11/10 01/11",
    ),
    (
        "control and target exchanged",
        "gates[g].control, gates[g].target, g ?",
        "gates[g].target, gates[g].control, g ?",
        "function",
        "10/11 11/01",
    ),
    ("wrong box", "{2, {{0, 1}, {1, 0}}}};", "{2, {{1, 0}, {0, 1}}}};", "function", "10/01"),
    ("off the graph", OPENING, padding("n > 2", 0, 2, 2), "connectivity", "100/010/001"),
    ("over the bound", OPENING, padding("n > 1", 0, 1, 8), "depth", "10/01"),
    ("past the last wire", OPENING, padding("n", "n - 1", "n", 2), "protocol", "1"),
    ("crash", "gate_count = 0;", "gate_count = 0; if (n == 3) abort();", "run", "100/010/001"),
]


@pytest.mark.parametrize("fault", C_FAULTS, ids=lambda fault: fault[0])
def test_a_fault_in_the_c_port_is_caught_at_its_smallest(c_port, fault):
    _, old, new, claim, smallest = fault
    error = failure(c_port(old, new), KMS)
    assert error.witness.invariant == claim
    assert "/".join(error.case.matrix.to_strings()) in smallest.split()


@pytest.mark.parametrize(
    ("old", "new", "sizes", "n"),
    [
        ("(uint64_t)1 << column % 64", "(uint32_t)((uint64_t)1 << column % 64)", None, 33),
        ("row->word[column / 64] ^=", "row->word[0] ^=", [8, 64, 65, 128], 65),
        ("labels[i] = label;", "labels[i] = label & 127;", [128, 129], 129),
    ],
    ids=["32-bit shift", "64-bit overflow", "7-bit label"],
)
def test_an_overflow_is_caught_at_the_edge_of_its_word(c_port, old, new, sizes, n):
    error = failure(c_port(old, new), Contract("kms", "line", sizes=sizes), examples=0, aim=False)
    assert (error.witness.invariant, error.case.target) == ("function", BitMatrix.identity(n))


def test_a_fault_that_needs_a_dense_row_is_shrunk_to_that_row(c_port):
    fault = "if (n > 20 && __builtin_popcountll(matrix[n - 1].word[0]) > 2) exit(9); reduce();"
    error = failure(c_port("reduce();", fault), Contract("kms", "line"), examples=0)
    assert (error.first_case.n, error.case.n) == (31, 21)
    assert sum(row.bit_count() for row in error.case.matrix.rows) == 21 + 2


def test_another_network_passes_until_it_is_compared_gate_for_gate(c_port):
    port = c_port("int w = round % 2;", "int w = 1 - round % 2;")
    assert check_command(port, Contract("kms", "line", sizes=range(7))).cases > 200
    error = failure(port, Contract("kms", "line", gate_for_gate=True))
    assert (error.witness.invariant, error.case.n) == ("gate for gate", 3)
    same = Contract("kms", "line", sizes=[5], gate_for_gate=True, options={"network": "even-odd"})
    assert check_command(port, same).sizes == (5,)


def test_state_kept_between_requests_is_named(c_port):
    error = failure(c_port("    gate_count = 0;\n", ""), KMS)
    assert not error.repeats
    assert "keeps state" in str(error)


@pytest.fixture
def clifford_port(tmp_path):
    def build(old="", new=""):
        (tmp_path / "port.py").write_text(planted("clifford_port.py", old, new))
        return [sys.executable, "-S", str(tmp_path / "port.py")]

    return build


def test_the_clifford_port_passes(clifford_port):
    assert check_command(clifford_port(), Contract(kind="clifford", sizes=range(7))).cases > 150


def test_a_lost_sign_is_shrunk_to_one_sign(clifford_port):
    port = clifford_port("return paulis + undone", "return undone")
    error = failure(port, Contract(kind="clifford"))
    assert error.witness.invariant == "function"
    assert complexity(error.case.clifford) == (1, 0, 1)


def test_a_wrong_sign_rule_is_shrunk_to_two_qubits(clifford_port):
    port = clifford_port(" & (row[t] ^ row[n + c] ^ 1)", "")
    error = failure(port, Contract(kind="clifford", sizes=[2, 3, 4, 5, 6]))
    assert error.case.n == 2
    assert error.witness.expected[1:] == error.witness.found[1:]


def test_a_dirty_ancilla_is_caught(clifford_port):
    port = clifford_port("return paulis", 'return [("cx", 0, n)] * (n > 1) + paulis')
    error = failure(port, Contract(kind="clifford", ancillas=1))
    assert error.case.target == Clifford.identity(2)
    assert error.witness.found == "+XIX"
