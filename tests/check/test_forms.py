"""What the normal forms show of two programs, without any simulation."""

import math

import pytest

from refsynth.check import program_form
from refsynth.check.pairs import Pair
from refsynth.check.program_form import FormVerdict, NormalForm, Pauli, compare_forms, fresh_tags
from tests.check.helpers import operations, pair

YY = "sx 0; sx 1; rzz(a) 0 1; sxdg 0; sxdg 1"
XXX = "cx 1 2; cx 1 3; rx(1) 1; cx 1 3; cx 1 2"
SWAP = "cx 0 1; cx 1 0; cx 0 1"


def form(text, n=2, **keywords):
    return NormalForm(operations(text), range(n), fresh_tags(), **keywords)


def test_products_of_paulis():
    x, z = Pauli(1, 0, 0, 5), Pauli(0, 1, 0, 6)
    assert (x.times(z), z.times(x), z.times(x, 3)) == ((1, 1, 0, 3), (1, 1, 2, 3), (1, 1, 1, 3))
    assert Pauli(0, 3, 1).times(Pauli(3, 0, 1)) == (3, 3, 2, 0)


def test_the_clifford_part_follows_each_output_back_to_the_inputs():
    found = form("cx 0 1; s 0; x 1; h 1")
    assert found.xs == {0: Pauli(3, 1, 3), 1: Pauli(0, 3, 2)}
    assert found.zs == {0: Pauli(0, 1), 1: Pauli(2, 0)}
    assert not (found.rotations or found.terms or found.events or found.neglected)


def test_tags_are_fresh_and_have_192_bits():
    tags = [fresh_tags()[0] for _ in range(64)]
    assert len(set(tags)) == 64 and max(tags).bit_length() == 192


@pytest.mark.parametrize(
    ("new", "old"),
    [
        ("t 0; t 0", "s 0"),
        ("tdg 0", "t 0; sdg 0"),
        ("rz(pi/2) 0; rz(5*pi) 1", "s 0; z 1"),
        ("rz(0.3) 0; cx 0 1; rz(2) 0", "cx 0 1; rz(2.3) 0"),
        ("x 0; rz(0.3) 0", "rz(-0.3) 0; x 0"),
        ("x 0; rz(2) 0; x 0; rz(2) 0", ""),
        ("ry(0.3) 0; x 0; ry(0.3) 0", "x 0"),
        ("cx 0 1; t 1; cx 0 1", "cx 1 0; t 0; cx 1 0"),
        ("t 0; tdg 0; rx(0.3) 0", "rx(0.3) 0"),
        ("rz(0.1) 0; rz(0.2) 0; rx(0.3) 0", "rz(0.3) 0; rx(0.3) 0"),
        ("rz(a) 0; rz(a+b) 0; rx(1) 0", "rz(b) 0; rz(2*a) 0; rx(1) 0"),
        ("x 0; rz(a) 0; x 0; rz(a) 0; rx(1) 0", "rx(1) 0"),
        ("ry(a) 0; x 0; ry(a) 0", "x 0"),
        (f"{YY}; x 0; {YY}", "x 0"),
        ("t 0; measure 0 -> 0", "measure 0 -> 0; t 0"),
        ("measure 0 -> 0; measure 1 -> 1", "measure 1 -> 1; measure 0 -> 0"),
        ("if 0:1=1 cz 0 1; t 0", "t 0; if 0:1=1 cz 1 0"),
        ("c9x 0 1 2 3 4 5 6 7 8 9; t 0; rx(1) 9", "t 0; rx(1) 9; c9x 0 1 2 3 4 5 6 7 8 9"),
    ],
)
def test_programs_with_the_same_form(new, old):
    verdict = compare_forms(pair(10, new, old), [9])
    assert verdict == FormVerdict(pytest.approx(0, abs=1e-14))


@pytest.mark.parametrize(
    ("new", "old", "unmatched"),
    [
        ("t 0", "", 1),
        ("rz(pi/3) 0", "s 0", 1),
        ("t 0", "t 1", 2),
        ("t 0; rx(1) 0", "rx(1) 0; t 0", 4),
        ("rz(a) 0", "rz(2*a) 0", 2),
        ("rz(a) 0; t 1", "", 2),
        ("rz(a) 0; rx(b) 0", "rx(b) 0; rz(a) 0", 4),
        ("ry(a) 0", "ry(-a) 0", 2),
        ("measure 0 -> 0", "measure 0 -> 1", 2),
        ("x 0; measure 0 -> 0; x 0", "measure 0 -> 0", 2),
        ("measure 0 -> 0; rx(1) 0", "rx(1) 0; measure 0 -> 0", 4),
        ("measure 0 -> 0; measure 1 -> 0", "measure 1 -> 0; measure 0 -> 0", 4),
        ("measure 0 -> 0; if 0:1=1 x 1", "if 0:1=1 x 1; measure 0 -> 0", 4),
        ("t 0; reset 0", "reset 0; t 0", 4),
        ("t 0; if 0:1=1 x 0", "if 0:1=1 x 0; t 0", 4),
        ("opaque 0 1", "opaque 1 0", 2),
        ("opaque(0.3) 0", "opaque(0.300000000001) 0", 2),
        ("c9z 0 1 2 3 4 5 6 7 8 9; " * 2, "", 2),
        (
            "c9z 0 1 2 3 4 5 6 7 8 9; " * 2 + "rx(1) 0",
            "rx(1) 0;" + "c9z 0 1 2 3 4 5 6 7 8 9; " * 2,
            6,
        ),
    ],
)
def test_programs_with_gates_that_have_no_match(new, old, unmatched):
    assert compare_forms(pair(10, new, old), ()) == FormVerdict(math.inf, unmatched=unmatched)


@pytest.mark.parametrize(
    ("new", "old", "output", "refutes"),
    [
        ("z 1", "", ("X", 1), True),
        ("x 0", "", ("Z", 0), True),
        ("rz(0.2) 0; x 1", "rz(0.39) 0", ("Z", 1), True),
        ("rz(0.2) 0; x 1", "rz(0.4) 0", ("Z", 1), False),
        ("measure 0 -> 0; z 0", "measure 0 -> 0", ("X", 0), False),
    ],
)
def test_a_wrong_output_refutes_unless_something_could_make_up_for_it(new, old, output, refutes):
    verdict = compare_forms(pair(2, new, old), ())
    assert verdict == FormVerdict(math.inf, output=output, refutes=refutes)


def test_outputs_are_compared_where_the_claim_puts_them():
    assert compare_forms(Pair(operations(SWAP), [], {0: 1, 1: 0}), ()) == FormVerdict(0)


def test_the_distance_is_half_of_all_changes_to_angles():
    new, old = "rz(0.3) 0; rx(0.5) 0; rz(0.004) 1", "rz(0.32) 0; rx(0.4) 0; rx(-0.002) 1"
    assert compare_forms(pair(2, new, old), (), 0.005).distance == pytest.approx(0.126 / 2)
    assert compare_forms(pair(2, new, old), (), 0.003).unmatched == 1


@pytest.mark.parametrize(
    ("text", "neglected", "rotations"),
    [
        ("rz(1e-13) 0", 1e-13, []),
        ("rz(1e-11) 0", 1e-11, []),
        ("rz(0.125) 0", 0.125, []),
        ("rz(pi/2-0.1) 0", 0.1, []),
        ("rz(0.2) 0", 0, [0.2]),
        ("rz(-0.2) 0", 0, [math.pi / 2 - 0.2]),
        ("rz(0.2) 0; rz(-0.3) 0", 0.1, []),
    ],
)
def test_what_the_slack_leaves_out_is_added_up(text, neglected, rotations):
    found = form(text, slack=0.125)
    assert found.neglected == pytest.approx(neglected, rel=1e-6, abs=0)
    assert list(found.rotations.values()) == pytest.approx(rotations)


@pytest.mark.parametrize(
    ("new", "old", "zeros"),
    [
        ("cx 1 0", "", [1]),
        ("t 1; rz(a) 1; rx(1) 0", "rx(1) 0", [1]),
        ("cx 1 0; t 0; rz(a) 0; measure 0 -> 0", "t 0; rz(a) 0; measure 0 -> 0", [1]),
        ("cz 0 2; cx 1 2; s 1", "", [1, 2]),
        ("cx 0 1; t 1; cx 0 1", "t 0", [1]),
        ("h 1; cx 1 0; cx 2 1", "h 1; cx 1 0", [2]),
        ("cx 1 2; cx 1 3; cx 2 0; cx 0 3", "cx 0 3; cx 2 1", [1, 2, 3]),
        ("rxx(1) 1 2; cx 1 2; cx 2 0; cx 1 2", "rxx(1) 1 2", [1, 2]),
        ("rxx(1) 1 2; rxx(1) 2 3; cx 1 0; cx 2 0; cx 3 0", "rxx(1) 1 2; rxx(1) 2 3", [1, 2, 3]),
    ],
)
def test_programs_that_agree_only_on_zeros(new, old, zeros):
    claim = pair(4, new, old)
    assert compare_forms(claim, zeros) == FormVerdict(0, uses_zeros=True)
    assert compare_forms(claim, zeros[1:]).distance == math.inf


@pytest.mark.parametrize(
    ("new", "old", "refutes"),
    [
        ("x 1", "", True),
        ("cx 0 1", "", True),
        ("cx 1 0; z 0", "", True),
        ("rx(1) 1; cx 1 0", "rx(1) 1", False),
        ("rx(a) 1; cx 1 0", "rx(a) 1", False),
        ("h 1; measure 1 -> 0; h 1; cx 1 0", "h 1; measure 1 -> 0; h 1", False),
        ("rx(1) 1; cx 2 0; cx 1 0", "rx(1) 1", False),
    ],
)
def test_a_wire_that_may_have_left_zero_is_not_assumed_to_be_zero(new, old, refutes):
    verdict = compare_forms(pair(3, new, old), [1, 2])
    assert (verdict.distance, verdict.refutes) == (math.inf, refutes)


def test_zeros_are_used_only_if_they_bring_the_programs_nearer(monkeypatch):
    claim = pair(2, "rz(0.5) 0; rz(0.5) 1", "rz(0.25) 0; rz(0.375) 1")
    assert compare_forms(claim, [1]) == FormVerdict(0.125, uses_zeros=True)
    worse = pair(2, "rz(1) 0; rzz(1) 0 1", "rz(1) 0; rzz(0.5) 0 1")
    assert compare_forms(worse, [1]) == FormVerdict(0.25)
    monkeypatch.setattr(program_form, "EXACT", 0.1875)
    assert compare_forms(claim, [1]) == FormVerdict(0.1875)


def test_an_angle_is_filed_under_the_operator_with_a_plus_sign():
    found = form("ry(0.3) 0; ry(2*a) 1; reset 0")
    assert list(found.rotations.values()) == pytest.approx([0.3])
    assert list(found.terms.values()) == [2] and found.events.total() == 1


@pytest.mark.parametrize(
    ("new", "old", "zeros"),
    [
        ("rx(1) 1; t 1; rx(-1) 1", "", [1]),
        ("z 0; cx 0 1", "cx 0 1", [1]),
        *((f"{XXX}; z {wire}", XXX, [1, 2, 3]) for wire in (1, 2, 3)),
    ],
)
def test_zeros_hide_no_difference_that_can_be_seen(new, old, zeros):
    for claim in (pair(4, new, old), pair(4, old, new)):
        assert compare_forms(claim, zeros).distance == math.inf


def test_the_angles_of_events_are_matched_when_rounded_and_their_difference_counts():
    verdict = compare_forms(pair(1, "if 0:1=1 rz(0.3) 0", "if 0:1=1 rz(0.3000000000001) 0"), ())
    assert verdict.distance == pytest.approx(1e-13, rel=0.01, abs=0)


def test_zeros_that_do_not_help_are_no_condition_but_decide_what_is_wrong():
    assert compare_forms(pair(2, "rz(0.5) 0", "rz(0.25) 0"), [1]) == FormVerdict(0.125)
    assert compare_forms(pair(3, "cx 1 0; z 2"), [1]).output == ("X", 2)


def test_an_angle_at_the_limit_is_counted_and_ends_a_zero():
    below, at, above = (form(f"rx({angle}) 0", slack=1e-6) for angle in (9e-13, 1e-12, 2e-12))
    assert (below.neglected, at.neglected, above.neglected) == pytest.approx(
        (9e-13, 1e-12, 2e-12), abs=0
    )
    assert (below.moved, at.moved, at.rotations) == (set(), {1}, {})
