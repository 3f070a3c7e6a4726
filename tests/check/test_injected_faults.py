"""No single fault in a gate rule can both make a wrong circuit and pass it."""

import sys
from collections import Counter
from pathlib import Path

import pytest

import refsynth as rs
from benchmarks import injected_faults as injection
from refsynth.check import check_encoder
from refsynth.check.program_audit import check_equivalent
from refsynth.model import clifford, pauli
from tests.check.helpers import program


def test_with_the_signs_of_s_and_its_inverse_exchanged_no_wrong_clifford_passes(monkeypatch):
    right = pauli.conjugate_columns

    def wrong(xs, zs, gates):
        return right(xs, zs, [({"s": "sdg", "sdg": "s"}.get(name, name), q) for name, q in gates])

    for module in list(sys.modules.values()):
        if vars(module).get("conjugate_columns") is right and module is not pauli:
            monkeypatch.setattr(module, "conjugate_columns", wrong)
    assert clifford.conjugate_columns is wrong
    for seed in range(10):
        with pytest.raises(rs.CheckError):
            rs.synthesize(rs.random_clifford(5, seed), "line", "maslov-yang")


def test_a_wrong_definition_in_the_model_changes_no_verdict():
    fault = next(f for f in injection.faults() if f.key == "cswap" and "cz 2 1" in f.text)
    right, wrong = (program(3, f"{gate} 2 1; ccx 0 1 2; cx 2 1") for gate in ("cx", "cz"))
    with injection.injected(fault):
        verdicts = [rs.audit(each, program(3, "cswap 0 1 2")).answer for each in (right, wrong)]
    assert verdicts == ["yes", "no"]


def test_the_checks_run_none_of_the_models_rules():
    circuit = rs.Circuit(3, [("h", (0,)), ("cy", (0, 2)), ("sx", (1,)), ("swap", (1, 2))])
    target, state = (
        rs.Clifford.from_circuit(circuit),
        rs.Code.state_of(rs.Clifford.from_circuit(circuit)),
    )
    programs = program(3, "ccx 0 1 2; rz(pi/8) 0; reset 0"), program(3, "ccx 1 0 2; reset 0")
    codes = set()
    sys.setprofile(lambda frame, *_: codes.add(frame.f_code))
    try:
        rs.audit_circuit(circuit, target, max_depth=4)
        check_encoder(circuit, state)
        check_equivalent(*programs)
    finally:
        sys.setprofile(None)
    ran = {c.co_name for c in codes if "model" in Path(c.co_filename).parts and c.co_name[0] != "<"}
    assert ran - {"distinct_wires"} <= {"num_qubits", "distinct_operations", "is_bare", "on"}


@pytest.mark.slow
def test_no_fault_in_any_rule_or_table_returns_a_wrong_circuit():
    outcomes = {fault.text: injection.outcome(fault) for fault in injection.faults()}
    assert [text for text, outcome in outcomes.items() if outcome == "wrong"] == []
    assert Counter(outcomes.values())["caught"] > 100


@pytest.mark.slow
def test_without_the_check_such_a_fault_does_return_one(monkeypatch):
    monkeypatch.setattr("refsynth.driver.optimize.check_equivalent", lambda *_, **__: None)
    fault = next(f for f in injection.faults() if f.key == "cswap" and "cz 2 1" in f.text)
    assert injection.outcome(fault) == "wrong"
