"""Clifford operators at the command line."""

import json

import pytest
import stim
from qiskit import qasm2
from qiskit.quantum_info import Clifford

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\ncreg c[3];\n'


@pytest.mark.parametrize(("kind", "bound"), [("clifford", 29), ("hadamard-free", 25)])
@pytest.mark.parametrize(("table", "circuit"), [("t.json", "c.qasm"), ("t.npy", "c.stim")])
def test_from_a_random_tableau_to_an_audited_file(cli, kind, bound, table, circuit):
    assert cli("random", 5, "--kind", kind, "-o", table).status == 0
    run = cli("synth", table, "-t", "line", "-m", "maslov-yang", "--audit", "--json", "-o", circuit)
    assert run.json["guaranteed_depth"] == bound
    assert cli("audit", circuit, "--target", table, "-t", "line", "--max-depth", bound).status == 0


def test_stim_with_repeat(cli, tmp_path):
    text = "REPEAT 5 {\n SQRT_XX 0 1\n C_XYZ 1\n ISWAP 1 2\n YCX 2 0\n}\n"
    (tmp_path / "in.stim").write_text(text)
    assert cli("synth", "in.stim", "-t", "line", "-o", "out.stim").status == 0
    written = stim.Circuit((tmp_path / "out.stim").read_text())
    assert written.to_tableau() == stim.Circuit(text).to_tableau()


@pytest.mark.parametrize("command", ["synth", "prepare"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "h q[0];\nt q[1];\n", "line 6"),
        (HEADER + "measure q[0] -> c[0];\n", "line 5"),
        ("H 0\nCX 0 1\nM 1\n", "line 3"),
        (json.dumps({"tableau": ["100", "100"]}), "rows 0 and 1"),
    ],
)
def test_what_is_no_clifford_is_refused(cli, command, text, message):
    run = cli(command, "-", stdin=text)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_the_audit_of_a_cz_basis(cli):
    whole = cli("audit", "-", "--cz-basis", "--json", stdin="CX 0 1 1 2 0 2")
    assert (whole.status, whole.json["cz_dimension"]) == (0, 3)
    partial = cli("audit", "-", "--cz-basis", stdin="CX 0 1 0 2")
    assert partial.status == 1
    assert "2 of 3 dimensions; missing: CZ(1,2)" in partial.err
    assert cli("audit", "-", "--cz-basis", stdin="H 0\nCX 0 1").status == 0
    assert cli("audit", "-", "--cz-basis", stdin="M 0\nCX 0 1").status == 2


def test_prepare(cli):
    run = cli("prepare", "-", "-t", "line", "--json", stdin="H 0\nCX 0 1 0 2 0 3")
    assert (run.status, run.json["num_qubits"]) == (0, 4)
    assert run.json["depth"] <= 3


@pytest.mark.parametrize("topology", ["line", "full"])
def test_the_corpus(cli, corpus, tmp_path, topology):
    path = corpus / "qasm" / "clifford_20_12345.qasm"
    run = cli("synth", path, "-t", topology, "--effort", "fast")
    given = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    assert Clifford(qasm2.loads(run.out)) == Clifford(given)
    for name in ("steane__zero_non_ft_opt", "rotated_surface_d5__zero_non_ft_heuristic"):
        path = corpus / "stim" / f"{name}.stim"
        run = cli("synth", path, "-t", topology, "--effort", "fast", "--json", "-o", "out.stim")
        written = stim.Circuit((tmp_path / "out.stim").read_text())
        assert written.to_tableau() == stim.Circuit(path.read_text()).to_tableau()
        assert topology == "line" or run.json["depth"] <= 4
