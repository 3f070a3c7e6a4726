"""A refusal says which claim fails, where, and what was expected and found there."""

import pickle
from dataclasses import replace

import pytest

import refsynth as rs
from refsynth import BitMatrix, Circuit, Clifford, InputError, Topology, audit_circuit, check
from refsynth.check import Witness, cz_basis, tableau
from refsynth.check.block_invariants import check_box, diagonal_on, finished_goal
from refsynth.check.encoder import check_encoder, likely_inputs
from refsynth.check.invariants import labelled
from refsynth.check.lrat import check_lrat
from refsynth.check.program_audit import NearlyEqualError
from tests.check.helpers import refusal

CNOT = BitMatrix.from_rows(["10", "11"])


def cell(witness):
    return witness.invariant, witness.row, witness.column, witness.expected, witness.found


def test_an_error_keeps_its_witness_between_processes():
    error = rs.CheckError(Witness("depth", "too deep", when="at the end"))
    assert str(pickle.loads(pickle.dumps(error))) == "depth fails at the end: too deep"
    assert str(Witness("depth", "too deep")) == "depth fails: too deep"
    assert pickle.loads(pickle.dumps(NearlyEqualError(least=0.01, most=0.02))).most == 0.02


@pytest.mark.parametrize(
    ("checker", "rows", "more", "wanted", "words"),
    [
        (check.check_invariant_1, "10 00", [[0, 1]], ("invariant 1", 1, 1, 1, 0), "own label"),
        (check.check_invariant_1, "01 11", [[1, 0]], ("invariant 1", 1, 1, 0, 1), "of row 0"),
        (check.check_invariant_2, "11 01", [[0, 1]], ("invariant 2", 0, 1, 0, 1), "beyond"),
        (check.check_invariant_3, "01 11", [[1, 0], 1], ("invariant 3", 1, 1, 0, 1), "above"),
        (check.check_invariant_4, "11 01", [[0, 1], 1], ("invariant 4", 0, 1, 0, 1), "beyond"),
        (
            *(check.check_invariant_4, "001 111 010", [[0, 2, 1], [2, 1]]),
            *(("invariant 4", 1, 1, 0, 1), "none of the block's labels 0, 2"),
        ),
        (
            *(check.check_block_diagonal, "10 11", [1]),
            *(("block-diagonal form", 1, 0, 0, 1), "outside"),
        ),
        (
            *(check.check_block_diagonal, "1000 0010 0010 0010", [[1, 3]]),
            *(("block-diagonal form", 2, 1, "rank 3", "rank 1"), "rows 1 to 3 have rank 1"),
        ),
        (
            *(check.check_block_northwest, "01 11", [1]),
            *(("block-northwest form", 1, 1, 0, 1), "below"),
        ),
        (
            *(check.check_block_northwest, "10 10", [1]),
            *(("block-northwest form", 0, 1, "rank 1", "rank 0"), "on the columns 1:"),
        ),
        (check.check_block_diagonal, "11 01", [1], ("block-diagonal form", 0, 1, 0, 1), "outside"),
        (finished_goal, "101 010 001", [(2,)], ("elimination", 0, 2, 0, 1), "wire 2 is in no"),
        (finished_goal, "100 010 011", [(2,)], ("elimination", 2, 1, 0, 1), "wire 2 is in no"),
        (finished_goal, "110 010 000", [(2,)], ("elimination", 2, 2, 1, 0), "wire 2 is in no"),
    ],
)
def test_the_wrong_cell_of_a_form(checker, rows, more, wanted, words):
    witness = refusal(checker, BitMatrix.from_rows(rows.split()), *more)
    assert cell(witness) == wanted and words in witness.reason


@pytest.mark.parametrize(
    ("problem", "rows", "gates", "wanted"),
    [
        (1, [1, 2, 3, 2], [(0, 2), (1, 2), (1, 3)], ("problem 1", 2, 0, 0, 1)),
        (2, [3, 2, 5, 12], [(0, 2), (1, 2)], ("block-diagonal form", 2, 0, 0, 1)),
        (3, [3, 2, 4, 8], [(1, 0)], ("identity", 0, 1, 0, 1)),
        (4, [3, 2, 5, 12], [(0, 2), (1, 2)], ("block-diagonal form", 2, 0, 0, 1)),
    ],
)
def test_each_problem_of_a_box_has_its_goal(problem, rows, gates, wanted):
    edges = Topology.full(4).edges
    check_box(problem, 2, edges, rows, gates, 3)
    assert cell(refusal(check_box, problem, 2, edges, rows, [], 3)) == wanted


def test_the_audit_names_the_cell_or_the_generator():
    assert cell(refusal(audit_circuit, Circuit(2), CNOT)) == ("function", 1, 0, 1, 0)
    wrong = refusal(audit_circuit, Circuit.from_cnots(2, [(1, 0)]), CNOT)
    assert cell(wrong) == ("function", 0, 1, 0, 1)
    dirty = Circuit.from_cnots(4, [(0, 1), (1, 3)])
    assert cell(refusal(audit_circuit, dirty, CNOT)) == ("clean ancillas", 3, 0, 0, 1)
    assert refusal(audit_circuit, dirty, CNOT, ancillas=1).invariant == "function"


@pytest.mark.parametrize("wire", [1, 2, 3])
def test_a_z_on_each_clean_ancilla_is_ignored_and_on_no_other_wire(wire):
    circuit, target = Circuit(4, [("cz", (0, wire))]), Clifford.identity(1)
    audit_circuit(circuit, target, ancillas=wire)
    assert refusal(audit_circuit, circuit, target, ancillas=wire - 1).row == 0
    refusal(audit_circuit, Circuit(4, [("cz", (0, 1))]), Clifford.identity(2))


def test_a_layout_is_followed_and_its_other_wires_are_zero():
    placed = Circuit(3, [("cx", (2, 0)), ("cx", (1, 0))], None, [2, 0])
    audit_circuit(placed, CNOT, ancillas=0)
    assert cell(refusal(audit_circuit, placed, BitMatrix.identity(3)))[3:] == (3, 2)
    refusal(audit_circuit, Circuit(3, [("cx", (0, 1))], None, [2, 0]), CNOT)


def test_a_device_may_be_named():
    circuit = Circuit.from_cnots(3, [(0, 2)])
    audit_circuit(circuit, None, "full")
    assert refusal(audit_circuit, circuit, None, "line").step == 0
    with pytest.raises(InputError, match=f"'{'x' * 196}... is none of"):
        audit_circuit(circuit, None, "x" * 300)
    for wrong, kinds in (((circuit, None, 3), "Circuit and int"), (([], None, "line"), "list and")):
        with pytest.raises(InputError, match=f"a Circuit and a Topology, not {kinds}"):
            audit_circuit(*wrong)


def test_which_gates_a_device_allows():
    line, one_way = Topology.line(2), Topology.from_edges([(0, 1)], directed=True)
    audit_circuit(Circuit(3, [("h", (1,)), ("swap", (0, 1))]), None, line)
    assert refusal(audit_circuit, Circuit(3, [("h", (2,))]), None, line).found == "h 2"
    refusal(audit_circuit, Circuit(2, [("swap", (0, 1))]), None, one_way)
    refusal(audit_circuit, Circuit(3, [("cz", (0, 2))]), None, Topology.line(3))


@pytest.mark.parametrize(
    ("width", "busy", "followed"), [(257, 2, 2), (260, 129, 129), (260, 130, 260)]
)
def test_a_mostly_idle_circuit_is_followed_on_its_busy_wires(monkeypatch, width, busy, followed):
    sizes, transposed = [], tableau.transpose_rows
    circuit = Circuit(width, [("cy", (width - 1, wire)) for wire in range(1, busy)])
    monkeypatch.setattr(tableau, "transpose_rows", lambda r, n: sizes.append(n) or transposed(r, n))
    check.check_function(circuit, Clifford.from_circuit(circuit))
    assert sizes == [2 * followed]
    assert refusal(check.check_function, circuit, BitMatrix.identity(width)).row == 1


def test_a_long_list_of_missing_czs_is_cut_short(monkeypatch):
    monkeypatch.setattr(cz_basis, "_MOST_NAMED", 3)
    monkeypatch.setattr(cz_basis, "MAX_CZ_BASIS_QUBITS", 4)
    assert refusal(check.check_cz_basis, Circuit(3)).reason.endswith("CZ(0,2), CZ(1,2)")
    assert refusal(check.check_cz_basis, Circuit(4)).reason.endswith("CZ(0,3) and 3 more")


def test_an_encoder_or_a_state_of_the_wrong_shape():
    code, state = rs.code_of_strings(["ZZ"]), rs.code_of_strings(["ZZ", "XX"])
    placed = Circuit(3, [("cx", (0, 1))], None, [0, 1, 2])
    assert cell(refusal(check_encoder, placed, code, [0])) == ("encoder", None, None, 2, 3)
    assert str(refusal(check.check_state, Circuit(2), state)) == (
        "state fails: +XX does not stabilize the state that the circuit prepares"
    )
    check.check_state(Circuit(3, [("h", (2,)), ("cx", (2, 0))], None, [2, 0]), state)
    stray = Circuit(5, [("cx", (0, 1)), ("x", (3,))])
    assert refusal(check_encoder, stray, code, [0]).column == 3
    given = rs.code_of_strings(["ZZ"], ["XX"], ["ZI"])
    twice = replace(given, logical_z=given.logical_z * 2)
    assert refusal(check_encoder, Circuit(2), twice, [0]).found == 2


def test_the_inputs_of_an_encoder_are_the_wires_without_a_stabilizer():
    copy, code = Circuit.from_cnots(3, [(2, 0)]), rs.code_of_strings(["ZIZ"])
    assert likely_inputs(copy, code) == (1, 2)
    ordered = rs.code_of_strings(["ZIZ"], ["XIX", "IXI"], ["ZII", "IZI"])
    assert likely_inputs(copy, ordered) == (2, 1)
    assert likely_inputs(Circuit(2), code) == ()
    assert likely_inputs(Circuit(2), rs.code_of_strings(["XI"])) == (1,)
    assert cell(refusal(likely_inputs, Circuit(3), code)) == ("encoder", None, None, 2, 1)


def test_only_the_blocks_of_the_given_wires_are_looked_at():
    state = labelled([3, 2], [0, 1], (1, 1))
    diagonal_on(state, [])
    diagonal_on(state, [1])
    assert refusal(diagonal_on, state, [0]).row == 0


def test_progress_counts_the_first_line_of_a_proof_as_one():
    seen = []
    check_lrat([(1,), (-1,)], "3 0 1 2 0", lambda *step: seen.append(step))
    assert seen == [(1, 1)]


@pytest.mark.parametrize(
    ("fields", "ending"),
    [
        ({}, ""),
        ({"wires": (3,)}, "; the difference is on wire 3"),
        ({"wires": (3,), "operations": (7,)}, "; the difference is on wire 3, at operation 7"),
        (
            {"wires": (3, 5), "operations": (7,), "lines": (9,)},
            "; the difference is on wires 3, 5, at line 9",
        ),
        ({"wires": (3,), "lines": (9, 12)}, "; the difference is on wire 3, in lines 9 to 12"),
        (
            {"wires": (3,), "operations": (1, 4, 6)},
            "; the difference is on wire 3, in operations 1 to 6",
        ),
        ({"inputs": "00"}, "; to see it, start with all qubits in |0>"),
        (
            {"inputs": "10+"},
            "; to see it, start with qubit 0 in |1>, qubit 2 in |+> and any others in |0>",
        ),
    ],
)
def test_a_witness_says_where_two_circuits_differ(fields, ending):
    assert str(Witness("function", "why", **fields)) == f"function fails: why{ending}"
