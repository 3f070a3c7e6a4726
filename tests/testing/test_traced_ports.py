"""The oracle under --trace: Clifford ports, layouts of blocks, and the reply that it keeps."""

import json
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import refsynth as rs
from refsynth.model import Box, Stage
from refsynth.model.trace import trace_of_layers
from refsynth.testing import Contract, PortError, check_port, make_vectors

PORT = """
import json, sys
import refsynth as rs
from refsynth.formats.oracle_json import case_from_json
from refsynth.formats.trace_json import trace_to_json
for line in sys.stdin:
    result = rs.synthesize(*case_from_json(json.loads(line)), "maslov-yang", trace=True)
    trace = trace_to_json(result.trace)
    if "phases" in trace and len(trace["qubits"]) == int(sys.argv[1]):
        trace["stages"][1]["boxes"][1]["labels"].reverse()
    gates = [[name, *qubits] for name, qubits in result.circuit]
    print(json.dumps({"gates": gates, "trace": trace}), flush=True)
"""


def test_a_clifford_port_is_traced_and_its_failing_reply_is_kept(cli):
    Path("port.py").write_text(PORT)
    flags = ["-m", "maslov-yang", "-t", "line", "--trace", "--sizes", "0,2,3", "--examples", 2]
    flags.append("--no-aim")
    assert cli("oracle", "-c", f"{sys.executable} port.py 9", *flags).status == 0
    run = cli("oracle", "-c", f"{sys.executable} port.py 3", *flags, "--save", "bad.json", "--json")
    assert run.status == 1 and "after box 1 (wires 1, 2) of reversal" in run.json["message"]
    assert json.loads(Path("bad.reply.json").read_text()) == json.loads(run.json["reply"])
    for name in ("bad.json", "bad.reply.json"):
        assert cli("audit", "--trace", name, "--json").json["message"] == run.json["message"]
    assert cli("draw", "bad.reply.json").status == 0


def test_a_right_reply_passes_and_one_without_a_trace_says_so(cli):
    cli("vectors", "-m", "maslov-yang", "--sizes", 4, "-o", "v.json")
    vector = json.loads(Path("v.json").read_text())["vectors"][-1]
    Path("a.json").write_text(json.dumps(vector["request"]))
    Path("a.reply.json").write_text(json.dumps(vector["reply"]))
    assert "the phase schedule, the CZ basis" in cli("audit", "--trace", "a.json").out
    vector["reply"]["gates"].pop()
    assert cli("audit", "--trace", "-", stdin=json.dumps(vector["reply"])).status == 1
    run = cli("audit", "--trace", "-", stdin='{"gates": []}')
    assert run.status == 2 and "has no trace" in run.err


def test_vectors_of_any_clifford_method_have_traces():
    vectors = make_vectors(Contract("clifford-elimination", sizes=[3])).vectors
    assert rs.Clifford.from_circuit(vectors[-1].trace.written()) == vectors[-1].case.target


def test_a_port_of_maslov_yang_cannot_leave_out_its_phases():
    def port(case):
        return trace_of_layers(rs.synthesize(*case, "maslov-yang").circuit)

    assert check_port(port, Contract(None, "line", "clifford", sizes=[3], trace=True)).cases
    with pytest.raises(PortError, match=r"but the method has|no segment cz-basis"):
        check_port(port, Contract("maslov-yang", "line", sizes=[3], trace=True))


@pytest.mark.parametrize("effort", ["fast", "default", "best"])
@pytest.mark.parametrize(("topology", "sizes"), [("ladder:2", [5, 7, 8]), ("grid:3x3", None)])
def test_blocks_keeps_its_own_contract_at_every_effort(effort, topology, sizes):
    def port(case):
        return rs.synthesize(*case, "blocks", effort, trace=True)

    contract = Contract("blocks", topology, sizes=sizes, trace=True, gate_for_gate=True)
    assert check_port(port, contract, examples=2, aim=False).cases > 5


@pytest.mark.parametrize(("name", "blocks"), [("elimination", ()), ("block-finish", (8,))])
def test_a_port_of_blocks_cannot_dodge_the_invariants(name, blocks):
    def port(case):
        trace = rs.synthesize(*case, "blocks", trace=True).trace
        gates = tuple(gate for _, boxes in trace.stages for box in boxes for gate in box.gates)
        wires = tuple(range(case.n))
        box = Box(0, wires, gates, rs.BitMatrix.identity(case.n).rows, wires)
        return replace(
            trace, stages=((Stage(name, trace.matrix.rows, wires, None, blocks), (box,)),)
        )

    with pytest.raises(PortError, match="the method's blocks have at most"):
        check_port(port, Contract("blocks", "ladder:2", sizes=[8], trace=True))
