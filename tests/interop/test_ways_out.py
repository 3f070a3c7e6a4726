"""A refusal names the way out, and that way works."""

import json
import pkgutil
import re
from functools import partial

import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.circuit.library import LinearFunction, PermutationGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Clifford
from qiskit.transpiler import CouplingMap

import refsynth as rs
from refsynth.interop import qiskit as to_qiskit
from refsynth.interop import stim as to_stim
from refsynth.testing import Contract

CNOT = rs.Circuit.from_cnots(2, [(0, 1)])
MATRIX = CNOT.matrix()
QISKIT_CNOT = to_qiskit.circuit_to_qiskit(CNOT)
CIRCUITS = [QISKIT_CNOT, stim.Circuit("CX 0 1")]
CLIFFORDS = [Clifford(QISKIT_CNOT), stim.Tableau.from_named_gate("CX")]
MATRICES = [LinearFunction(QISKIT_CNOT), PermutationGate([1, 0])]
FIVE_QUBIT = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]


def refusal(call, *arguments, **keywords):
    with pytest.raises(rs.InputError) as caught:
        call(*arguments, **keywords)
    return str(caught.value)


def named_converter(message):
    return pkgutil.resolve_name(re.search(r"with (refsynth\.interop\.\S+)$", message)[1])


@pytest.mark.parametrize(
    ("call", "foreign"),
    [
        (partial(rs.synthesize, effort="fast"), CIRCUITS + CLIFFORDS + MATRICES),
        (partial(rs.solve_exactly, effort="fast"), CLIFFORDS),
        (partial(rs.prepare, effort="fast"), CIRCUITS + CLIFFORDS),
        (partial(rs.audit, CNOT), CIRCUITS + CLIFFORDS + MATRICES),
        (partial(rs.audit, target=MATRIX), CIRCUITS),
        (partial(rs.audit_circuit, CNOT), CIRCUITS + CLIFFORDS),
        (rs.audit_circuit, CIRCUITS),
        (partial(rs.lower_bound, topology=rs.Topology.line(2)), CLIFFORDS + MATRICES),
        (partial(rs.optimize, effort="fast"), CIRCUITS),
        (rs.draw_text, CIRCUITS),
        (rs.format_circuit, CIRCUITS),
    ],
)
def test_an_object_of_qiskit_or_stim_is_taken_after_the_converter_that_is_named(call, foreign):
    for value in foreign:
        call(named_converter(refusal(call, value))(value))


@pytest.mark.parametrize(
    "call",
    [
        partial(rs.synthesize, MATRIX),
        partial(rs.solve_exactly, MATRIX),
        partial(rs.prepare, ["XX", "ZZ"]),
        partial(rs.optimize, CNOT),
        partial(rs.audit, CNOT, None),
        partial(rs.audit_circuit, CNOT, None),
        partial(rs.lower_bound, MATRIX),
        partial(Contract, None),
    ],
)
def test_edges_and_coupling_maps_are_told_how_to_become_a_topology(call):
    assert refusal(call, [(0, 1)]).endswith("Topology.from_edges")
    edges = CouplingMap([(0, 1)])
    call(named_converter(refusal(call, edges))(edges))


def test_a_backend_is_told_its_converter_where_it_is_not_taken():
    backend = GenericBackendV2(2, seed=0)
    convert = named_converter(refusal(rs.audit, CNOT, None, backend))
    assert rs.audit(CNOT, None, convert(backend.coupling_map))


def test_only_a_table_of_a_tableaus_shape_is_sent_to_from_tableau():
    assert refusal(rs.synthesize, CLIFFORDS[0].tableau).endswith("Clifford.from_tableau")
    assert "tableau" not in refusal(rs.synthesize, ["1000", "0100", "0010"])


def test_a_result_or_a_loaded_target_is_told_which_field_to_pass(tmp_path):
    result = rs.synthesize(MATRIX)
    for call in (
        to_qiskit.circuit_to_qiskit,
        to_qiskit.program_to_qiskit,
        to_stim.circuit_to_stim,
        rs.format_circuit,
        rs.synthesize,
    ):
        assert refusal(call, result).endswith("Result: pass its .circuit")
    (tmp_path / "m.txt").write_text("10\n11\n")
    loaded = rs.read_target(tmp_path / "m.txt")
    assert refusal(rs.synthesize, loaded).endswith("pass its .target")
    assert loaded.target == MATRIX


@pytest.mark.parametrize("module", [to_qiskit, to_stim])
def test_every_converter_refuses_an_object_of_another_class(module):
    converters = [name for name in module.__all__ if re.search("_(to|from)_", name)]
    assert len(converters) >= 4
    for name in converters:
        for wrong in (None, [[1]], rs.code_of_strings(["Z"])):
            assert refusal(getattr(module, name), wrong)


def test_a_circuit_and_a_program_are_sent_to_each_others_converter():
    program = to_qiskit.program_from_qiskit(QuantumCircuit(1))
    assert "program_to_qiskit" in refusal(to_qiskit.circuit_to_qiskit, program)
    assert "circuit_to_qiskit" in refusal(to_qiskit.program_to_qiskit, CNOT)


def test_a_message_that_names_a_flag_names_the_keyword_too():
    assert "calibration=" in refusal(rs.synthesize, MATRIX, "line", metric="error")
    assert "route=True" in refusal(rs.optimize, rs.Circuit.from_cnots(3, [(0, 2)]), "line")
    assert "bits=True" in refusal(rs.audit, CNOT, MATRIX, bits=True)
    assert "bits=True" in refusal(rs.audit, CNOT, CNOT, bits=True)
    assert "logical_x and logical_z" in refusal(rs.code_of_strings(FIVE_QUBIT).logical_state)
    assert "logical_state()" in refusal(rs.prepare, FIVE_QUBIT)


@pytest.mark.parametrize("reply", [{"gates": [["cx", 1, 0]]}, {"error": "no"}])
def test_a_reply_without_a_trace_is_said_to_have_none(cli, tmp_path, reply):
    (tmp_path / "bad.reply.json").write_text(json.dumps(reply))
    for words in (["draw"], ["draw", "--trace"], ["audit", "--trace"]):
        run = cli(*words, "bad.reply.json")
        assert run.status == 2 and "bad.reply.json: this reply has no trace" in run.err
    assert "has no trace" in refusal(rs.read_trace, tmp_path / "bad.reply.json")


def test_draw_tells_a_circuit_and_a_request_from_a_reply(cli, tmp_path):
    (tmp_path / "circuit.json").write_text(rs.format_circuit(CNOT, ".json"))
    assert cli("draw", "circuit.json").status == 0
    (tmp_path / "bad.json").write_text('{"kind": "linear", "edges": [], "matrix": ["1"]}')
    assert "draw its reply, bad.reply.json" in cli("draw", "bad.json").err
