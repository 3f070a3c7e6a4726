"""Codes and states as other tools save them, with Stim and Qiskit as the judges."""

import numpy as np
import pytest
import stim
from qiskit.quantum_info import StabilizerState, random_clifford
from scipy import sparse

from refsynth import InputError
from refsynth.formats.source import Source, notices_to
from refsynth.formats.table_file import parse_table

CLIFFORD = random_clifford(4, seed=3)
STATE = [stim.PauliString(s[0] + s[:0:-1]) for s in CLIFFORD.to_labels(mode="S")]
CHECKS = np.array([[1, 1, 0, 1, 0], [0, 1, 1, 0, 1]])


def canonical(stabilizers):
    return stim.Tableau.from_stabilizers(stabilizers).to_stabilizers(canonicalize=True)


def prepared(cli, text, *options, command="prepare"):
    run = cli(command, "-", "--effort", "fast", "-o", "s.stim", *options, stdin=text)
    assert run.status == 0, run.err
    return stim.Circuit.from_file("s.stim").to_tableau().to_stabilizers(canonicalize=True), run.err


def indexed(joint, base=0, shape="{}{}"):
    for string in STATE:
        factors = [shape.format("_XYZ"[p], k + base) for k, p in enumerate(string) if p]
        yield str(string)[0] + joint.join(factors)


def rows(bits, bar):
    return "\n".join(bar.join(" ".join(map(str, h)) for h in (r[:4], r[4:8], r[8:])) for r in bits)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (str(CLIFFORD.to_labels(mode="S")), "qubit 0 last"),
        (str(CLIFFORD.to_labels()), "qubit 0 last"),
        (str(CLIFFORD), ""),
        (str(StabilizerState(CLIFFORD)), ""),
        (str(CLIFFORD.stab), "x bits, then its z bits, then a sign"),
        (rows(CLIFFORD.stab.astype(int), " | "), "then a sign"),
        ("# table: symplectic\n" + rows(CLIFFORD.stab.astype(int), " "), ""),
        (str(list(indexed(""))), ""),
        ("\n".join(indexed(" ")), ""),
        (", ".join(indexed("*", shape="{}_{{{}}}")), ""),
        ("# first_qubit: 1\n" + "\n".join(indexed("*", 1)), ""),
        (str(stim.Tableau.from_stabilizers(STATE).to_circuit("graph_state")), ""),
    ],
)
@pytest.mark.parametrize("command", ["prepare", "encode"])
def test_every_form_gives_the_same_state(cli, text, notice, command):
    state, said = prepared(cli, text, command=command)
    assert state == canonical(STATE)
    assert notice in said
    assert bool(notice) == ("note:" in said)


def test_a_symplectic_code_with_its_logical_operators(cli, tmp_path):
    files = {"s": "1111 0000\n0000 1111".replace("", " "), "x": "11000000\n10100000"}
    files |= {"z": "Z0*Z2\nZ0*Z1", "strings": "XXXX\nZZZZ", "xs": "XXII\nXIXI", "zs": "ZIZI\nZZII"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    run = cli("encode", "s", "--logical-x", "x", "--logical-z", "z", "-o", "e.qasm")
    assert "x bits, then its z bits" in run.err
    logicals = "--logical-x", "xs", "--logical-z", "zs"
    assert cli("audit", "e.qasm", "--target", "strings", *logicals).status == 0


def test_doubtful_codes_are_not_guessed(cli):
    steane = "0001111\n0110011\n1010101"
    for command in ("prepare", "encode"):
        run = cli(command, "-", stdin=steane)
        assert (run.status, "--hx" in run.err) == (2, True)
    assert "row 1, column 2" in cli("encode", "-", stdin="1,1,0,0\n0,0,n/a,1").err
    assert "count from 1" in cli("encode", "-", stdin="X1*X2\nZ1*Z2").err
    assert "twice" in cli("encode", "-", stdin="X0*Z0").err


def test_a_graph_state_is_asked_for(cli):
    pairs = "0010\n0001\n1000\n0100"
    assert "--state graph" in prepared(cli, pairs)[1]
    assert "--state graph" in cli("prepare", "-", stdin="010\n101\n010").err
    wanted = canonical([*map(stim.PauliString, ("XIZI", "IXIZ", "ZIXI", "IZIX"))])
    for text in (pairs, "0 2\n1 3"):
        assert prepared(cli, text, "--state", "graph")[0] == wanted
    assert "symmetric" in cli("prepare", "-", "--state", "graph", stdin="011\n001\n000").err


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.csc_array, sparse.coo_array])
def test_scipys_sparse_files(tmp_path, kind):
    def read(matrix):
        sparse.save_npz(tmp_path / "h.npz", matrix)
        return parse_table(Source.read(tmp_path / "h.npz")).matrix.to_numpy()

    for dtype in (bool, np.uint8, float):
        assert (read(kind(CHECKS.astype(dtype))) == CHECKS).all()
    with pytest.raises(InputError, match="row 0, column 0 is 2"):
        read(kind(2 * CHECKS))
    with pytest.raises(InputError, match="limit"):
        read(kind((2, 10**6)))


def test_an_alist_says_which_order_was_taken():
    def read(first, declared=""):
        lists = [np.flatnonzero(line) + 1 for side in (first, first.T) for line in side]
        weights = [first.sum(1), first.sum(0)]
        lines = [first.shape, [*map(max, weights)], *weights, *lists]
        text = declared + "\n".join(" ".join(map(str, line)) for line in lines)
        with notices_to((heard := []).append):
            return parse_table(Source.from_text(text)).matrix.to_numpy().tolist(), "".join(heard)

    for first, order in ((CHECKS, "rows first as ldpc"), (CHECKS.T, "columns first as MacKay")):
        found, heard = read(first)
        assert found == CHECKS.tolist()
        assert f"2 rows of 5 bits, {order}" in heard
    assert read(CHECKS, "# alist: columns first\n") == (CHECKS.T.tolist(), "")
