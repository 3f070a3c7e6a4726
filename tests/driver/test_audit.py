"""`rs.audit`, its twin for Qiskit, and verdicts that once were wrong."""

import math
from pathlib import Path

import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate, PermutationGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp, random_clifford
from qiskit.transpiler import CouplingMap

import refsynth as rs
from refsynth.check import check_equivalent
from refsynth.formats.circuit_file import parse_program
from refsynth.formats.source import Source
from refsynth.interop.qiskit import audit
from tests.check.helpers import program


def read(text):
    suffix = (
        "qasm"
        if "qreg" in text
        else "qasm3"
        if "qubit" in text
        else "qc"
        if ".v" in text
        else "stim"
    )
    return parse_program(Source.from_text(text, f"text.{suffix}"))


def kinds(verdict):
    return [condition.kind for condition in verdict.conditions]


def test_a_result_brings_its_target_device_and_freedoms():
    matrix = rs.random_invertible(4, 1)
    results = [
        rs.synthesize(matrix, "grid:2x3", effort="fast", place=True, allow_permutation=True),
        rs.prepare(["XX", "-ZZ"], effort="fast"),
        rs.encode(["ZZI", "IZZ"], effort="fast"),
        rs.optimize(program(3, "ccx 0 1 2; t 1"), "line", "fast", route=True),
        rs.solve_exactly(rs.random_invertible(3, 1), "line"),
    ]
    for result in results:
        verdict = rs.audit(result, strict=True)
        assert verdict and verdict.witness is None and "connectivity holds" in str(verdict)
    wrong = rs.audit(results[0], rs.random_invertible(4, 2))
    assert (bool(wrong), wrong.answer, wrong.witness.invariant) == (False, "no", "function")
    assert rs.audit(results[0].circuit, matrix, strict=True).witness.invariant == "--strict"


def test_targets_of_every_kind(tmp_path):
    bell = rs.Circuit(2, [("h", (0,)), ("cx", (0, 1))])
    (path := tmp_path / "bell.qasm").write_text(rs.format_circuit(bell))
    assert rs.audit(bell, ["XX", "ZZ"]) and not rs.audit(bell, ["XX", "-ZZ"])
    assert (
        rs.audit(path, bell)
        and rs.audit(bell, path)
        and rs.audit(bell, rs.Clifford.from_circuit(bell))
    )
    other = rs.Circuit(2, [("h", (1,)), ("cx", (1, 0))])
    assert rs.audit(other, bell, state="zero") and not rs.audit(other, bell)
    assert rs.audit(rs.Circuit.from_cnots(2, [(0, 1)]), ["10", "11"], "line", 1)
    assert rs.audit(bell, max_depth=0).witness.invariant == "depth"
    traced = rs.synthesize(matrix := rs.random_invertible(4, 1), "line", "kms", trace=True)
    assert rs.audit(traced.trace, matrix) and not rs.audit(traced.trace, rs.BitMatrix.identity(4))
    for arguments, keywords in (
        ((bell,), {}),
        ((3, bell), {}),
        ((bell, 3), {}),
        ((bell, bell), {"tolerance": -1}),
        ((bell, bell), {"bits": True}),
    ):
        with pytest.raises(rs.InputError):
            rs.audit(*arguments, **keywords)


def test_a_certificate_says_over_which_gates():
    cz = rs.Clifford.from_circuit(rs.Circuit(2, [("cz", (0, 1))]))
    for target, words in (
        (rs.random_invertible(3, 1), "CNOTs alone"),
        (cz, "free one-qubit Clifford"),
    ):
        assert words in str(
            rs.audit(rs.solve_exactly(target, "line", certify=True).certificate, target)
        )


def test_a_time_out_is_undecided(cli):
    Path("a.qasm").write_text("qreg q[1]; t q;")
    run = cli("audit", "a.qasm", "--target", "a.qasm", "--timeout", 0, "--json")
    assert (run.status, run.json["answer"]) == (3, "undecided") and "timed out" in run.err


@pytest.mark.parametrize(
    ("head", "gate", "fault", "tail"),
    [
        ("qreg q[4];", "cx q[{}],q[{}];\nh q[{}];", "cx q[1],q[0];", ""),
        ("qubit[4] q;", "cx q[{}],q[{}];\nh q[{}];", "cx q[1],q[0];", ""),
        ("", "CX {} {}\nH {}", "CX 1 0", ""),
        (".v 0 1 2 3\nBEGIN", "tof {} {}\nH {}", "tof 1 0", "END"),
    ],
)
def test_a_no_gives_the_line_of_this_very_gate_and_an_input(head, gate, fault, tail):
    head = 'include "stdgates.inc";' * ("qubit" in head) + head
    half = "\n".join(
        gate.format(*wires, wires[1])
        for wires in [(1, 0), (1, 2), (2, 3), (0, 3), (0, 2), (3, 1)] * 2
    )
    texts = ["\n".join([head, half, middle, half, tail]) for middle in (fault, "")]
    witness = rs.audit(*map(read, texts)).witness
    line = head.count("\n") + 26
    assert line in witness.lines and all(abs(each - line) < 9 for each in witness.lines)
    assert {0, 1} <= set(witness.wires)
    start = "".join(
        {"0": "", "1": f"X {k}\n", "+": f"H {k}\n"}[s] for k, s in enumerate(witness.inputs)
    )
    ends = [
        stim.Circuit(start + rs.format_circuit(read(text), ".stim")).to_tableau() for text in texts
    ]
    assert ends[0].to_stabilizers(canonicalize=True) != ends[1].to_stabilizers(canonicalize=True)


@pytest.mark.parametrize(
    ("new", "old", "answer"),
    [
        (".v a b\n.i a\n.c 1\nBEGIN\ntof b a\nEND", ".v a b\n.i a\nBEGIN\ntof b a\nEND", "no"),
        (".v a b\n.i a\nBEGIN\ntof b a\nEND", ".v a b\n.i a\n.c 1\nBEGIN\ntof b a\nEND", "no"),
        (".v a b\n.i a\n.c 1\nBEGIN\ntof b a\nEND", ".v a\nBEGIN\nEND", "no"),
        (".v a b\n.i a\n.c 1\nBEGIN\ntof b a\nEND", ".v a\nBEGIN\nX a\nEND", "yes"),
        ("qreg q[1]; rz(1e16) q;", f"qreg q[1]; rz({math.remainder(1e16, math.tau)}) q;", "no"),
        ("qreg q[1]; rz(1e16) q;", "qreg q[1]; rz(2.2474252491623665) q;", "yes"),
        ("M 0\nCZ rec[-1] 1", "CZ 0 1\nM 0", "yes"),
        ("M 0\nCY rec[-1] 1", "CY 0 1\nM 0", "yes"),
        ("M 0\nCY rec[-1] 1", "CZ 0 1\nM 0", "no"),
        (
            "qreg q[3];\n// output_permutation: [0,2,1]\nswap q[1],q[2]; y q[0];",
            "qreg q[1]; y q;",
            "yes",
        ),
    ],
)
def test_verdicts(new, old, answer):
    assert rs.audit(read(new), read(old)).answer == answer


@pytest.mark.parametrize("angle", [9e-11, 9e-13])
def test_rounding_adds_up_on_every_path(angle):
    new = program(1, f"rz({angle}) 0;" * 5000)
    for target in (program(1), rs.BitMatrix.identity(1)):
        assert rs.audit(new, target, tolerance=1e-9).answer == "no"
        assert rs.audit(new, target, tolerance=1e-6).fields["distance"] == pytest.approx(
            2500 * angle, rel=0.01
        )


def test_a_tolerance_means_the_same_for_every_kind_of_target():
    rounded, clifford = program(1, "h 0; rz(1.5708) 0"), rs.Circuit(1, [("h", (0,)), ("s", (0,))])
    for target in (clifford, rs.Clifford.from_circuit(clifford), ["Y"]):
        assert kinds(rs.audit(rounded, target, tolerance=1e-5))[-1] == "tolerance"
    for target in (program(1), rs.BitMatrix.identity(1)):
        answers = [rs.audit(program(1, "s 0"), target, tolerance=t).answer for t in (0.75, 0.77)]
        assert answers == ["no", "yes"]


def test_large_angles_are_reduced_exactly_or_refused():
    merged = rs.optimize(program(1, "rz(1e16) 0; rz(1e16) 0"), effort="fast", metric="size").circuit
    assert rs.audit(merged, program(1, f"rz({2 * 2.2474252491623665}) 0"))
    with pytest.raises(rs.InputError, match="write it as one number"):
        rs.audit(program(1, "rz(1e16*pi) 0"), program(1))


def test_a_chain_of_errors_stays_whole():
    chain = "E(0.1) X0\nELSE_CORRELATED_ERROR(0.2) X1\n"
    given = read(f"H 2\nCX 1 2\nS 1\n{chain}M 0 1 2\nDETECTOR rec[-2]")
    assert chain in rs.format_circuit(rs.optimize(given, effort="fast").circuit, ".stim")
    with pytest.raises(rs.CheckError, match="does not directly follow another correlated error"):
        check_equivalent(read(chain.replace("\n", "\nH 2\n", 1)), read(f"H 2\n{chain}"))


@pytest.mark.parametrize(
    "text", ["ISWAP 1 0", "CY 1 0", "SWAP 0 1", "qreg q[2]; creg c[1]; if(c==1) ch q[1],q[0];"]
)
def test_optimize_and_audit_have_one_rule_for_one_way_edges(text):
    device = rs.Topology.from_edges([(0, 1)], directed=True)
    assert rs.audit(rs.optimize(read(text), device, "fast", route=True))


def test_a_routed_gate_under_a_condition_is_confirmed():
    assert rs.audit(
        rs.optimize(program(3, "measure 0 -> 0; if 0:1=1 cswap 0 1 2"), "line", "fast", route=True)
    )


def test_two_qubit_gates_of_any_kind_are_counted():
    assert rs.audit(program(2, "cz 0 1; t 1; cz 0 1"), max_depth=2).fields["size"] == 2


def test_a_cz_basis_is_found_among_other_gates_or_the_part_to_give_is_named():
    for n in (3, 6, 9):
        target = rs.random_hadamard_free(n, n).to_clifford()
        assert rs.audit(rs.synthesize(target, "line", "maslov-yang").circuit, cz_basis=True)
    merged = rs.synthesize(rs.random_clifford(9, 9), "line", "maslov-yang", trace=True)
    assert "the reversal stage" in rs.audit(merged.circuit, cz_basis=True).witness.reason
    assert "CZ basis" in str(rs.audit(merged.trace))
    assert not rs.audit(
        rs.Circuit(3, [("cx", (0, 1)), ("h", (1,)), ("cx", (1, 2)), ("cx", (0, 2))]), cz_basis=True
    )


WIDE = ";".join(f"ry(0.{k + 11}) {k}; cx {k} {k + 1}" for k in range(29))
READ_OUT = ";".join(f"measure {k} -> {k}" for k in range(30))


@pytest.mark.parametrize(
    ("new", "old", "answer"),
    [
        ((2, "h 0; measure 0 -> 0"), (2, "h 0; h 1; measure 0 -> 0"), "yes"),
        (
            (1, "h 0; measure 0 -> 0; reset 0; x 0; measure 0 -> 1"),
            (2, "h 0; x 1; measure 0 -> 0; measure 1 -> 1"),
            "yes",
        ),
        (
            (1, "h 0; measure 0 -> 0; x 0; measure 0 -> 1"),
            (2, "h 0; x 1; measure 0 -> 0; measure 1 -> 1"),
            "no",
        ),
        ((1, "h 0; measure 0 -> 0"), (3, "h 1; cx 1 2; measure 2 -> 0"), "yes"),
        (
            (2, "h 0; h 1; measure 0 -> 0; measure 1 -> 1"),
            (2, "h 0; cx 0 1; measure 0 -> 0; measure 1 -> 1"),
            "no",
        ),
        (
            (2, "h 0; measure 0 -> 0; if 0:1=1 x 1; measure 1 -> 1"),
            (2, "h 0; cx 0 1; measure 0 -> 0; measure 1 -> 1"),
            "yes",
        ),
        (
            (30, f"{WIDE}; {READ_OUT}"),
            (30, f"{WIDE}; {WIDE.replace('ry', 'rz').replace('cx', 'cz')}; {READ_OUT}"),
            "yes",
        ),
        (
            (30, f"{WIDE}; measure 3 -> 4; measure 28 -> 0"),
            (31, f"{WIDE}; h 29; swap 3 30; measure 30 -> 4; measure 28 -> 0"),
            "yes",
        ),
    ],
)
def test_a_verdict_on_the_bits_alone(new, old, answer):
    verdict = rs.audit(program(*new), program(*old), bits=True, strict=True)
    assert verdict.answer == answer and (kinds(verdict)[:1] == ["bits"]) == (answer == "yes")


BACKEND = GenericBackendV2(
    7,
    ["rz", "sx", "x", "ecr"],
    coupling_map=CouplingMap.from_line(7, False),
    control_flow=True,
    seed=1,
)


def test_qiskits_objects_say_where_the_qubits_are():
    source = QuantumCircuit(4, 2)
    source.append(random_clifford(3, seed=1), [3, 0, 1])
    source.append(PermutationGate([1, 2, 0]), [0, 1, 2])
    source.rzx(0.3, 0, 3)
    source.measure(0, 1)
    with source.if_test((source.clbits[1], 1)):
        source.x(2)
    compiled = transpile(source, BACKEND, seed_transpiler=1)
    assert audit(compiled, source, BACKEND, strict=True, allow_simulation=True)
    assert audit(source, source, BACKEND).witness.invariant == "connectivity"
    assert audit(compiled, compiled) and audit(
        transpile(compiled, BACKEND, seed_transpiler=2), compiled
    )
    source.x(3)
    assert audit(compiled, source).answer == "no"
    with pytest.raises(rs.InputError, match="layout has 4 qubits"):
        audit(compiled, QuantumCircuit(3))


def test_parameters_evolutions_and_loops_from_qiskit():
    source, angle = QuantumCircuit(3), Parameter("θ")
    source.rzz(2 * angle + 1, 0, 2)
    assert audit(transpile(source, BACKEND, optimization_level=1, seed_transpiler=1), source)
    source = QuantumCircuit(2)
    source.append(PauliEvolutionGate(SparsePauliOp(["XI", "ZZ"]), 0.3), [0, 1])
    assert "evolution" in kinds(audit(transpile(source, BACKEND, seed_transpiler=1), source))
    with source.for_loop(range(2)):
        source.x(0)
    assert audit(source, source).answer == "undecided"


@pytest.mark.parametrize("angle", ["nan", "inf"])
def test_an_angle_that_is_no_number_is_refused(angle):
    from qiskit import QuantumCircuit

    from refsynth.interop.qiskit import audit

    circuit = QuantumCircuit(1)
    circuit.rz(float(angle), 0)
    with pytest.raises(rs.InputError, match="finite"):
        audit(circuit, circuit)
