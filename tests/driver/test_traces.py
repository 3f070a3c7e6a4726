"""Every method's trace covers the circuit that it wrote, and passes its own audit."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import refsynth as rs
from refsynth.driver.arguments import make_task
from refsynth.driver.placement import applies
from refsynth.driver.tracing import Watch
from refsynth.formats.json.trace import format_trace, trace_from_json, trace_to_json
from refsynth.formats.target_file import format_target
from refsynth.model.hadamard_free import random_hadamard_free
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford import phase_schedule
from refsynth.testing import strategies
from refsynth.testing.compare import check_trace


def require_whole(trace, circuit, target):
    stored = trace_from_json(json.loads(format_trace(trace)))
    assert stored == trace
    check_trace(stored, circuit)
    written = stored.written()
    assert (written.num_qubits, written.output_wires()) == (
        circuit.num_qubits,
        circuit.output_wires(),
    )
    rs.audit_circuit(written, target)


@pytest.mark.parametrize("name", rs.methods())
@settings(max_examples=8)
@given(data=st.data())
def test_the_trace_of_every_method_is_the_whole_circuit(name, data):
    method = rs.methods()[name]
    n = data.draw(st.integers(0, 3 if name == "exact" else 7))
    kinds = {
        "linear": strategies.invertible_matrices(n),
        "clifford": strategies.cliffords(n)
        | strategies.hadamard_free_operators(n).map(lambda operator: operator.to_clifford()),
    }
    target = data.draw(st.one_of([kinds[kind] for kind in method.targets]))
    ancillas = 3 * n * (name == "ancilla")
    devices = ["full", "line", "ladder:2", rs.Topology.line(n + ancillas + 1)]
    fitting = [d for d in devices if applies(method, make_task(target, d, "fast", 0, ancillas))]
    assume(fitting)
    device, permute = data.draw(st.sampled_from(fitting)), data.draw(st.booleans())
    result = rs.synthesize(target, device, name, "fast", 0, ancillas, permute, True, trace=True)
    require_whole(result.trace, result.circuit, target)


@pytest.mark.parametrize("n", [*range(2, 12), 16, 21])
def test_maslov_yang_keeps_its_boxes_and_phases_in_each_construction(n):
    boxes = n * (n - 1) // 2
    for target in (rs.random_clifford(n, n), random_hadamard_free(n, n + 1).to_clifford()):
        result = rs.synthesize(target, "line", "maslov-yang", audit=True, trace=True)
        require_whole(result.trace, result.circuit, target)
        if n > 2:
            assert result.trace.phases and len(result.trace.stages[1][1]) == boxes
            assert {("the phase schedule", boxes), ("the CZ basis", boxes)} < {*result.invariants}
    phases = PhasePolynomial.from_gates([1] * n, [(0, n - 1)]).to_clifford()
    result = rs.synthesize(phases, "line", "maslov-yang", allow_permutation=True, trace=True)
    require_whole(result.trace, result.circuit, phases)
    assert result.trace.segments[-1].name == "cz-basis" and result.trace.output_permutation


def test_an_audited_synthesis_checks_the_schedule_that_it_names(monkeypatch):
    monkeypatch.setitem(phase_schedule.SEVEN_TERM_RULE, "k", 0)
    with pytest.raises(rs.CheckError, match="phase schedule fails"):
        rs.synthesize(rs.random_clifford(9, 1), "line", "maslov-yang", audit=True)


def bump(row, index):
    row[index] = (row[index] + 1) % 4


def segment(trace, name):
    return next(each for each in trace["segments"] if each["name"] == name)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda t: bump(t["phases"]["schedule"][1], 3), "phase schedule fails"),
        (lambda t: bump(t["phases"]["exponents"], 2), "power of S on qubit 2"),
        (lambda t: segment(t, "tail")["gates"].pop(), r"in segment 5 \(tail\)"),
        (lambda t: segment(t, "seam")["unmerged"].append(["h", 0]), "unmerged ones differ"),
        (lambda t: segment(t, "clearing")["gates"].extend([["h", 0]] * 2), "do not start with"),
        (lambda t: segment(t, "clearing").update(name="signs"), "only Pauli"),
        (lambda t: segment(t, "signs").update(name="cz-basis"), "CZ basis fails"),
        (lambda t: t.pop("phases"), "with their phases"),
        (lambda t: t["stages"][1]["boxes"][3]["labels"].reverse(), "box 3 .* of reversal"),
    ],
)
def test_a_fault_in_a_clifford_trace_is_named(damage, cause):
    trace = rs.synthesize(rs.random_clifford(9, 1), "line", "maslov-yang", trace=True).trace
    fields = trace_to_json(trace)
    damage(fields)
    with pytest.raises(rs.CheckError, match=cause):
        rs.replay_trace(trace_from_json(fields))


@pytest.mark.parametrize("method", ["kms", "maslov-yang", "line-search"])
def test_the_trace_of_a_placed_circuit_passes_its_audit(cli, method):
    target = rs.random_clifford(4, 1) if method == "maslov-yang" else rs.random_invertible(4, 1)
    watch, layout = Watch(True, True, method), [5, 4, 3, 2]
    own = rs.synthesize(target, "line", method, observer=watch.listener(None)).circuit
    placed = rs.Circuit(8, own.on_wires(layout, 8).gates, None, layout)
    require_whole(trace := watch.trace_of(placed), placed, target)
    assert bool(watch.invariants_of(placed)) == (method != "line-search")
    Path("t.json").write_text(format_trace(trace))
    Path("target.json").write_text(format_target(target, ".json"))
    audit = ["audit", "--trace", "t.json", "--target", "target.json", "-t", "line", "--strict"]
    assert (cli(*audit).status, cli(*audit, "--place").status) == (1, 0)
    Path("t.json").write_text(format_trace(replace(trace, input_layout=(2, 3, 4, 5))))
    assert cli(*audit, "--place").status == 1


def test_a_result_names_the_invariants_of_its_own_circuit():
    matrix = rs.random_invertible(8, 1)
    result = rs.synthesize(matrix, "line", "kms", audit=True, trace=True)
    clearing = len(result.trace.stages[0][1])
    assert result.invariants == (("invariant 1", clearing), ("invariant 2", 28))
    assert result.to_json()["invariants"][1] == {"name": "invariant 2", "boxes": 28}
    assert "invariant 2 over 28 boxes" in result.checks_text()
    searched = rs.synthesize(matrix, "line", effort="fast", audit=True)
    assert searched.invariants == () and "audited" not in searched.checks_text()
    assert rs.synthesize(matrix, "line", "kms").to_json()["invariants"] is None
    apart = rs.Topology.from_edges([(0, 1), (1, 2), (3, 4)])
    both = rs.synthesize(rs.BitMatrix.from_permutation([2, 1, 0, 4, 3]), apart, "kms", audit=True)
    assert both.invariants == (("invariant 2", 3 + 1),)


def test_a_trace_still_unpacks_as_three_fields():
    matrix, stages, qubits = rs.synthesize(["10", "11"], "line", "kms", trace=True).trace
    assert rs.replay_trace(rs.Trace(matrix, stages, qubits)) == 2
