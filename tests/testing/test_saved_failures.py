"""A saved failure serves `oracle --replay`, `audit` and `synth`. A program is a callable."""

import json
import os
import shlex
import sys
from pathlib import Path

import pytest
from hypothesis import given

import refsynth as rs
from refsynth.testing import Contract, PortError, RunningPort, check_port, read_vectors, strategies

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
ROOT = Path(__file__).parents[2]
PAPER = ["-m", "blocks", "--option", "layout=paper", "--option", "breadth=0"]


def replying(reply):
    return f"while read -r request; do echo {shlex.quote(json.dumps(reply))}; done"


@pytest.fixture
def saved(cli):
    flags = ["-t", "ladder:2", "--sizes", 6, "--gate-for-gate", "--max-depth", "15n/4+7"]
    assert cli("oracle", "-c", replying({"gates": []}), *PAPER, *flags, "--save", "bad.json").status
    return json.loads(Path("bad.json").read_text())


def test_the_request_keeps_its_contract_as_in_the_stored_sample(saved):
    assert saved == json.loads((ROOT / "tests/samples/request-v1.json").read_text())
    assert saved["contract"]["max_depth"] == 29


def test_a_replay_fails_until_the_port_is_mended(cli, saved):
    run = cli("oracle", "-c", replying({"gates": []}), "--replay", "bad.json")
    assert (run.status, "gate for gate" in run.err) == (1, True)
    gates = cli("synth", "bad.json", *PAPER, "--json").json["circuit"]["gates"]
    run = cli("oracle", "-c", replying({"gates": gates}), "--replay", "bad.json")
    assert (run.status, "depth (at most 27 at n = 6), the gates of blocks" in run.out) == (0, True)
    Path("bad.reply.json").write_text(json.dumps({"gates": gates}))
    assert "keeps its contract" in cli("audit", "bad.json").out
    assert cli("audit", "bad.json", "--max-depth", 2).status == 1
    assert cli("oracle", "-c", "true", "--replay", "bad.json", "-m", "kms").status == 2


@pytest.mark.parametrize(
    "files", ["bad.json", "bad.reply.json", "--trace bad.json", "bad.reply.json --target bad.json"]
)
def test_audit_judges_the_reply_without_a_trace(cli, saved, files):
    run = cli("audit", *files.split(), "--json")
    assert (run.status, run.json["witness"]["invariant"]) == (1, "gate for gate")


def test_audit_repeats_the_verdict_on_a_crash(cli):
    cli("oracle", "-c", "exit 3", "--save", "bad.json")
    run = cli("audit", "bad.json")
    assert (run.status, "status 3" in run.err) == (1, True)


def test_synth_takes_the_edges_of_a_request_unless_it_is_given_a_device(cli):
    request = {"kind": "linear", "n": 3, "matrix": ["100", "110", "001"], "edges": [[0, 2], [1, 2]]}
    Path("r.json").write_text(json.dumps(request))
    assert cli("synth", "r.json", "--json").json["size"] == 4
    assert cli("synth", "r.json", "-t", "full", "--json").json["size"] == 1
    Path("r.json").write_text(json.dumps(request), encoding="utf-16")
    assert cli("synth", "r.json", "--json").json["size"] == 4
    Path("r.json").write_text(json.dumps(request | {"kind": "Linear"}))
    assert "kind is 'Linear'" in cli("synth", "r.json").err


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "up to version 1"),
        ({"topology": "ladder:3"}, "not those of"),
        ({"gate_for_gate": 1}, "true or false"),
        ({"options": {"breadth": None}}, "options.breadth"),
        ({"method": "nope"}, "unknown method"),
    ],
)
def test_a_damaged_contract_is_refused(cli, change, cause):
    request = json.loads((ROOT / "tests/samples/request-v1.json").read_text())
    request["contract"] |= change
    Path("bad.json").write_text(json.dumps(request))
    run = cli("oracle", "-c", "true", "--replay", "bad.json")
    assert (run.status, cause in run.err, "bad.json" in run.err) == (2, True, True)


def test_vectors_keep_their_options(cli):
    cli("vectors", *PAPER, "-t", "ladder:2", "--sizes", "3-4", "-o", "v.json")
    vectors = read_vectors("v.json")
    assert vectors.options == {"layout": "paper", "breadth": 0} and len(vectors) == 5
    assert {vector.case.n for vector in vectors.vectors} == {4}


def test_a_running_port_works_under_hypothesis_and_is_ended():
    command = [sys.executable, "-S", str(ROOT / "examples/clifford_port.py")]
    with RunningPort(command, Contract(kind="clifford")) as port:
        processes = set()

        @given(strategies.cliffords(strategies.sizes(0, 4)))
        def holds(clifford):
            assert rs.Clifford.from_circuit(port(clifford)) == clifford
            processes.add(port.process)

        holds()
        with pytest.raises(PortError, match="connectivity"):
            port(rs.BitMatrix.from_permutation([2, 1, 0]), "line")
    assert [process.status for process in processes] == [0]


def test_a_running_port_starts_again_after_a_crash():
    script = (
        """while read -r r; do case $r in *'"n": 2'*) exit 3;; esac; echo '{"gates": []}'; done"""
    )
    with RunningPort(script) as port:
        with pytest.raises(PortError, match="status 3"):
            port(rs.BitMatrix.identity(2))
        assert port(rs.BitMatrix.identity(3)) == rs.Circuit(3)
        with pytest.raises(rs.InputError, match="its own contract"):
            check_port(port, Contract(trace=True))
        with pytest.raises(rs.InputError, match="for linear inputs"):
            port(rs.random_clifford(2, 1))


def test_traces_and_certificates_are_read_by_name(tmp_path):
    samples = ROOT / "tests/samples"
    assert rs.replay_trace(rs.read_trace(samples / "trace-v1.json")) > 0
    fields = json.loads((path := samples / "certificate-lrat-v2.json").read_text())
    certificate = rs.read_certificate(path)
    assert certificate.problem.cost(certificate.circuit) == fields["optimum"]
    (tmp_path / "c.json").write_text(json.dumps(fields | {"optimum": 99}))
    with pytest.raises(rs.InputError, match="given as 99"):
        rs.read_certificate(tmp_path / "c.json")


@pytest.mark.parametrize("field", [{"max_depth": 20}, {"max_depth": "5n"}, {"sizes": 4}])
def test_a_contract_names_a_field_of_the_wrong_type(field):
    with pytest.raises(rs.InputError, match=next(iter(field))):
        Contract("kms", "line", **field)
