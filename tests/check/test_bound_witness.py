"""The value that the check gives each kind of bound, and the witnesses that it refuses."""

from dataclasses import replace

import pytest

import refsynth as rs
from refsynth import BitMatrix, Circuit, Clifford, Topology
from refsynth.check import bound_witness
from refsynth.check.bound_witness import (
    light_cones,
    plain_bound,
    witnessed_bound,
    witnessed_code_bound,
)
from refsynth.model.problem import BoundWitness, CodeProblem, Problem
from tests.check.helpers import refusal

LINE = Topology.line(5)
FAR = Circuit.from_cnots(5, [(0, 4)]).matrix()
SWAP = BitMatrix.from_permutation([4, 1, 2, 3, 0])
HALF = Clifford.from_circuit(Circuit(5, [("cx", (0, 1)), ("cx", (0, 2)), ("cx", (3, 1))]))
APART = Topology.from_edges([(0, 1), (3, 4)])


def reversal(n):
    return BitMatrix.from_permutation(range(n)[::-1])


@pytest.mark.parametrize(
    ("problem", "witness", "value"),
    [
        (Problem(FAR, LINE), ("distance", (0, 4)), 4),
        (Problem(FAR, LINE), ("distance", (4, 0)), 4),
        (Problem(FAR, LINE), ("distance", (2, 2)), 0),
        (Problem(FAR, APART), ("distance", (0, 4)), 0),
        (Problem(SWAP, LINE), ("input cone", (0,)), 1),
        (Problem(SWAP, LINE), ("output cone", (2,)), 0),
        (Problem(SWAP, LINE, allow_permutation=True), ("input cone", (0,)), 0),
        (Problem(HALF, LINE), ("input cone", (0,)), 2),
        (Problem(HALF, LINE), ("input cone", (3,)), 1),
        (Problem(FAR, LINE, "size"), ("cuts", (), (1, 3, 7, 15)), 4),
        (Problem(SWAP, LINE, "size"), ("cuts", (), (1, 3)), 6),
        (Problem(SWAP, LINE), ("cuts", (1,), (1, 3)), 6),
        (Problem(SWAP, LINE), ("cuts", (1, 3), (1, 3, 7)), 5),
        (Problem(SWAP, LINE), ("cuts", (0,), (30,)), 3),
        (Problem(SWAP, LINE), ("cuts", (-1, 4, 5), (15,)), 1),
        (Problem(SWAP, APART), ("cuts", (), (3,)), 3),
        (Problem(Clifford.from_matrix(SWAP), LINE, "size"), ("cuts", (), (3,)), 2),
        (Problem(BitMatrix([3, 1, 4]), LINE, "size"), ("cuts", (), (1, 3)), 2),
    ],
)
def test_the_value_of_a_witness(problem, witness, value):
    assert witnessed_bound(problem, BoundWitness(*witness)) == value


def test_a_cone_is_followed_from_its_own_side():
    circuit = Circuit(3, [("cx", (0, 1)), ("cz", (1, 2)), ("h", (1,))])
    problem = Problem(Clifford.from_circuit(circuit), LINE)
    values = [
        witnessed_bound(problem, BoundWitness(f"{s} cone", (0,))) for s in ("input", "output")
    ]
    assert values == [2, 1]


@pytest.mark.parametrize(
    ("permuted", "witness", "reason"),
    [
        (True, ("distance", (0, 4)), "a bound by distance does not hold for permuted outputs"),
        (True, ("cuts", (0,), (1,)), "a bound by cuts does not hold for permuted outputs"),
        (False, ("distance", (0,)), "there is no bound by 'distance' on 1 wires"),
        (False, ("input cone", (0, 1)), "there is no bound by 'input cone' on 2 wires"),
        (False, ("x" * 99, (0,)), f"there is no bound by '{'x' * 40}' on 1 wires"),
        (False, ("input cone", (5,)), "it names a wire that is not the target's"),
        (False, ("input cone", (-1,)), "it names a wire that is not the target's"),
        (False, ("distance", (0, 3)), "input 0 does not affect output 3"),
        (False, ("distance", (1, 2)), "input 1 does not affect output 2"),
        (False, ("cuts", (0,), (32,)), "a cut names a wire that is not on the device"),
        (
            False,
            ("cuts", (0,), (3,)),
            "the edge 1-2 crosses a cut, but uses none of the named wires",
        ),
        (False, ("cuts", (1,), (3, 28)), "the edge 1-2 crosses 2 of the cuts"),
    ],
)
def test_a_witness_that_shows_nothing(permuted, witness, reason):
    problem = Problem(FAR, LINE, allow_permutation=permuted)
    assert refusal(witnessed_bound, problem, BoundWitness(*witness)).reason == reason


def test_every_edge_of_a_wire_is_looked_at():
    problem = Problem(FAR, Topology.from_edges([(0, 1), (0, 2), (0, 3), (0, 4)]))
    witness = BoundWitness("cuts", (0,), (2, 16, 16))
    assert refusal(witnessed_bound, problem, witness).reason == "the edge 0-4 crosses 2 of the cuts"
    reason = refusal(witnessed_bound, problem, BoundWitness("cuts", (2,), (4, 16))).reason
    assert reason.startswith("the edge 0-4 crosses a cut")


def test_light_cones_leave_out_the_idle_wires():
    assert light_cones(HALF) == {0: 0b0111, 1: 0b1011, 2: 0b0101, 3: 0b1010}
    assert light_cones(Clifford.from_circuit(Circuit(3, [("s", (1,))]))) == {1: 2}
    assert light_cones(Clifford.from_circuit(Circuit(3, [("sx", (2,))]))) == {2: 4}
    assert light_cones(reversal(2)) == {0: 2, 1: 1}


def cnots(n, *pairs):
    return Circuit.from_cnots(n, pairs).matrix()


FAN = cnots(5, (0, 1), (0, 2), (0, 3), (0, 4))
DENSE = cnots(3, (0, 1), (1, 2), (2, 0))


@pytest.mark.parametrize(
    ("problem", "value"),
    [
        (Problem(reversal(2), Topology.line(2)), 0),
        (Problem(reversal(4), LINE), 0),
        (Problem(reversal(5), Topology.ring(5)), 0),
        (Problem(reversal(5), LINE, allow_permutation=True), 0),
        (Problem(Clifford.from_matrix(reversal(5)), LINE), 0),
        (Problem(SWAP, LINE), 0),
        (Problem(FAN, LINE), 0),
        (Problem(FAN, LINE, allow_permutation=True), 0),
        (Problem(SWAP, LINE, "size"), 2),
        (Problem(SWAP, LINE, "size", allow_permutation=True), 0),
        (Problem(DENSE, Topology.full(3), "size"), 3),
        (Problem(cnots(4, (0, 1), (2, 3), (1, 2)), Topology.full(4), "size"), 3),
        (Problem(HALF, Topology.full(5), "size"), 3),
        (Problem(HALF, Topology.full(5), "size", allow_permutation=True), 3),
        (Problem(Clifford.from_matrix(BitMatrix.from_permutation([1, 2, 0])), LINE, "size"), 2),
        (Problem(Clifford.from_matrix(reversal(4)), LINE, "size"), 2),
        (Problem(Clifford.from_matrix(reversal(4)), LINE, "size", allow_permutation=True), 0),
    ],
)
def test_the_bounds_that_need_no_witness(problem, value):
    assert plain_bound(problem) == value


@pytest.mark.parametrize(
    ("problem", "wire", "value"),
    [
        (Problem(FAN, LINE, allow_permutation=True), 0, 4),
        (Problem(cnots(4, (1, 0), (1, 2), (1, 3)), Topology.line(4), "depth", 0, True), 1, 2),
        (Problem(cnots(2, (0, 1)), Topology.from_edges([(0, 2), (2, 1)]), "depth", 0, True), 0, 2),
        (Problem(FAN, LINE).placed(), 0, 3),
    ],
)
def test_the_room_that_an_input_needs(problem, wire, value):
    assert witnessed_bound(problem, BoundWitness("input growth", (wire,))) == value


GHZ = rs.code_of_strings(["XXXXX", "ZZIII", "IZZII", "IIZZI", "IIIZZ"])
PERFECT = rs.code_of_strings(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"])
PARITY = rs.code_of_strings(["XXXXX"])


@pytest.mark.parametrize(
    ("code", "witness", "value"),
    [
        (GHZ, ("weight",), 3),
        (PERFECT, ("weight",), 2),
        (rs.code_of_strings(["ZII", "IXI", "IIY"]), ("weight",), 0),
        (rs.code_of_strings(["III"], ["XXX", "IXI", "IIX"], ["ZII", "ZZI", "ZIZ"]), ("weight",), 1),
        (GHZ, ("twins", (0, 1)), 1),
        (GHZ, ("twins", (0, 1, 2, 3, 3)), 2),
        (GHZ, ("twins", (0, 1, 2, 3, 4)), 3),
        (GHZ, ("distance", (0, 1)), 1),
        (GHZ, ("distance", (0, 3)), 2),
        (GHZ, ("distance", (4, 0)), 3),
        (rs.code_of_strings(["YIIIY"]), ("distance", (0, 4)), 3),
        (PERFECT, ("cuts", (1,), (3,)), 2),
        (PERFECT, ("cuts", (2,), (7,)), 2),
        (PERFECT, ("cuts", (0,), (0,)), 0),
        (PARITY, ("cuts", (1,), (3,)), 0),
    ],
)
def test_the_value_of_a_witness_for_a_code(code, witness, value):
    assert witnessed_code_bound(CodeProblem(code, LINE), BoundWitness(*witness)) == value


@pytest.mark.parametrize(
    "witness",
    [("twins", (0, 0)), ("twins", (4, 5)), ("twins", (-1, 0)), ("x" * 99, (0, 1)), ("twins", ())],
)
def test_wires_that_give_a_code_no_bound(witness):
    reason = refusal(witnessed_code_bound, CodeProblem(GHZ, LINE), BoundWitness(*witness)).reason
    assert reason == f"the wires do not give a bound by '{witness[0][:40]}'"


def test_a_code_on_other_devices():
    problem = CodeProblem(GHZ, APART)
    assert witnessed_code_bound(problem, BoundWitness("distance", (0, 4))) == 0
    assert witnessed_code_bound(replace(problem, place=True), BoundWitness("twins", (0, 4))) == 1


@pytest.mark.parametrize(
    ("code", "most", "value"), [(PERFECT, 4, 2), (PERFECT, 3, 1), (GHZ, 1, 3), (GHZ, 0, 1)]
)
def test_weights_are_listed_up_to_a_limit_and_xs_apart_from_zs(monkeypatch, code, most, value):
    monkeypatch.setattr(bound_witness, "_MOST_LISTED", most)
    assert witnessed_code_bound(CodeProblem(code, LINE), BoundWitness("weight")) == value
