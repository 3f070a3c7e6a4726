"""When two programs are called equal, different or undecided, and what a device allows."""

import math

import pytest

from refsynth import CheckError, InputError, Topology, UndecidedError
from refsynth.check import check_equivalent, check_program_connectivity, program_audit, simulation
from refsynth.check.pairs import aligned
from refsynth.check.program_audit import NearlyEqualError, check_aligned, is_allowed
from refsynth.check.program_form import EXACT, ROUNDED, FormVerdict
from refsynth.check.simulation import Distance
from tests.check.helpers import operations, program, refusal


def audit(new, old, zeros=(), **keywords):
    return check_aligned(aligned(program(3, new), program(3, old), zeros), **keywords)


def test_a_yes_says_what_it_rests_on():
    assert audit("t 0; t 0", "s 0", [0]) == (0, (), False)
    assert audit("t 0; h 1; reset 2", "h 1; reset 2", [0, 1, 2]) == (0, (0,), False)
    assert audit("t 0; reset 0; h 1", "reset 0; h 1", [1])[1:] == ((), True)
    assert audit("rx(1) 0; t 0; reset 0", "reset 0", [0])[1:] == ((0,), True)
    assert check_equivalent(program(1, "z 0"), program(1, "s 0; s 0")) == "normal form"
    assert check_equivalent(program(1, "x 0; reset 0"), program(1, "reset 0")) == "simulation"


def test_a_no_names_the_output_or_how_far_a_state_ends():
    old = program(3, "swap 0 2", output_permutation=(2, 1, 0))
    witness = refusal(check_equivalent, program(3, "x 0"), old, simulate=False)
    assert witness[:3] == ("function", "the circuits differ on the Pauli Z of output qubit 0", 0)
    witness = refusal(audit, "t 0; t 0; t 1", "s 0")
    assert float(witness.found) == pytest.approx(2 * math.sin(math.pi / 16), abs=1e-3)
    assert witness.reason.endswith("paired up, as happens after a wrong or missing gate")
    assert refusal(audit, "rz(0.3) 0", "rz(0.4) 0").reason.endswith("angles of rotations differ")
    assert "a test input gives states" in refusal(audit, "rz(a) 0", "rz(b) 0").reason
    assert (
        "Z of output qubit 0" in refusal(audit, "rz(1.570796) 0; x 0", "s 0", simulate=False).reason
    )


@pytest.mark.parametrize(
    ("new", "old", "simulate", "doubt"),
    [
        ("h 0; t 1", "h 0", False, "paired up, as happens after a wrong or missing gate"),
        ("opaque 0; h 1", "h 1", True, "or missing gate; the effect of opaque is not known"),
        (
            "rz(a) 0; reset 0",
            "reset 0",
            True,
            "; sample values of the parameters show no difference",
        ),
    ],
)
def test_what_is_undecided_says_why(new, old, simulate, doubt):
    with pytest.raises(UndecidedError, match="may differ") as caught:
        audit(new, old, simulate=simulate)
    assert str(caught.value).endswith(doubt)


@pytest.mark.parametrize("tolerance", [-1e-9, math.inf, math.nan])
def test_a_tolerance_is_a_number(tolerance):
    assert audit("", "", tolerance=0).distance == 0
    with pytest.raises(InputError, match="0 or more"):
        audit("", "", tolerance=tolerance)


@pytest.mark.parametrize(
    ("angle", "tolerance", "verdict"),
    [
        (9e-6, None, NearlyEqualError),
        (9.9e-6, None, NearlyEqualError),
        (2.7e-4, None, NearlyEqualError),
        (2.8e-4, None, UndecidedError),
        (0.0019, 0.001, None),
        (0.0021, 0.001, UndecidedError),
        (0.009, 0.2, None),
        (0.011, 0.2, UndecidedError),
    ],
)
def test_how_near_a_quarter_turn_an_angle_is_taken_for_rounded(angle, tolerance, verdict):
    try:
        found = audit(f"rz(pi/2+{angle}) 0", "s 0", simulate=False, tolerance=tolerance)
    except UndecidedError as error:
        assert type(error) is verdict
    else:
        assert verdict is None and found.distance == pytest.approx(angle / 2)


def test_a_wide_tolerance_leaves_a_wrong_output_to_the_simulation():
    assert refusal(audit, "s 0", "", tolerance=0.49).row == 0
    assert refusal(audit, "s 0", "", tolerance=0.5).found == "0.765"
    assert audit("s 0", "", tolerance=0.8).distance == pytest.approx(2 * math.sin(math.pi / 8))


@pytest.mark.parametrize(
    ("forms", "runs", "tolerance", "verdict"),
    [
        ([0.0625, 0.1875], [], 0.25, (0.25, False)),
        ([0.125, 0.25, 0], [Distance(0, 0.125)], 0.25, (0.25, True)),
        ([0.1875, 0.25], [Distance(0, 0.1875), Distance(0, 0.0625)], 0.25, (0.25, True)),
        ([0.1875, 0.125], [Distance(0, 0.1875)], 0.25, UndecidedError),
        ([1], [Distance(0.25, 0.5)], 0.25, NearlyEqualError),
        ([1], [Distance(0.26, 0.5)], 0.25, CheckError),
        ([1], [Distance(ROUNDED, 0.5)], None, NearlyEqualError),
        ([1], [Distance(2 * ROUNDED, 0.5)], None, CheckError),
        ([1], [Distance(2 * EXACT, 0.5)], 0, CheckError),
        ([1], [Distance(EXACT, 0.1)], None, UndecidedError),
        ([1], [Distance(0, 0.09)], None, NearlyEqualError),
    ],
)
def test_the_bounds_of_the_parts_add_up_to_the_verdict(
    monkeypatch, forms, runs, tolerance, verdict
):
    """Only a part that has more than its share of the tolerance is run."""
    left, answers = list(runs), (FormVerdict(bound) for bound in forms)
    monkeypatch.setattr(program_audit, "_by_form", lambda *_: next(answers))
    monkeypatch.setattr(simulation, "distance_of", lambda *_: left.pop(0))
    try:
        found = audit("".join(f"h {wire};" for wire in range(len(forms))), "", tolerance=tolerance)
        assert (found.distance, found.by_simulation) == verdict
    except (CheckError, UndecidedError) as error:
        assert type(error) is verdict
    assert not left


@pytest.mark.parametrize(
    ("least", "most", "words"),
    [
        (EXACT, 0.01, "at most 0.01"),
        (0.01, math.inf, "at least 0.01"),
        (1, 1.01, "at least 1 and at most 1"),
        (0.02, 0.0201, "0.02"),
    ],
)
def test_how_a_small_distance_is_told(least, most, words):
    wanted = f"the circuits are {words} apart; --tolerance sets what counts as equal"
    assert str(NearlyEqualError(least, most)) == wanted


DEVICE = Topology.from_edges([(0, 1), (1, 2), (2, 1)], directed=True)


def test_what_a_device_with_a_one_way_edge_allows():
    allowed = "h 2; cx 0 1; cz 1 0; swap 1 2; opaque 1 0; barrier 0 7; E(0.1) 0 2; DETECTOR 5; MPAD"
    for operation in operations(allowed):
        assert is_allowed(operation, DEVICE), operation
    for operation in operations("h 3; cx 1 0; cz 0 2; swap 0 1; opaque 0 2; ccx 0 1 2"):
        assert not is_allowed(operation, DEVICE), operation
    assert is_allowed(*operations("MPAD"), Topology.line(0))


def test_the_first_gate_off_the_device_is_named():
    check_program_connectivity(program(3, "cx 0 1"), DEVICE)
    witness = refusal(check_program_connectivity, program(3, "h 0; h 0; cx 1 0; cz 0 2"), DEVICE)
    assert witness.step == 2 and witness.reason.startswith("cx 1,0 is not allowed")


def test_a_run_that_shows_no_more_than_the_form_adds_no_condition(monkeypatch):
    monkeypatch.setattr(program_audit, "_by_form", lambda *_: FormVerdict(0.1875))
    runs = [Distance(0, 0.1875), Distance(0, 0.0625)]
    monkeypatch.setattr(simulation, "distance_of", lambda *_: runs.pop(0))
    assert audit("h 0; h 1", "", [0, 1], tolerance=0.25) == (0.25, (1,), True)


WRONG, UNMATCHED = FormVerdict(math.inf, refutes=True), FormVerdict(math.inf, unmatched=1)


@pytest.mark.parametrize(
    ("verdicts", "chosen"),
    [
        ([FormVerdict(0.25)], 0),
        ([WRONG], 0),
        ([UNMATCHED, WRONG], 1),
        ([UNMATCHED, FormVerdict(0.5)], 1),
        ([FormVerdict(0.5), FormVerdict(0.5, uses_zeros=True)], 0),
    ],
)
def test_angles_are_taken_for_rounded_only_if_that_shows_more(monkeypatch, verdicts, chosen):
    left = list(verdicts)
    monkeypatch.setattr(program_audit, "compare_forms", lambda *_: left.pop(0))
    assert (
        program_audit._by_form(None, (), 0.25, program_audit.Hints()) == verdicts[chosen]
        and not left
    )


@pytest.mark.parametrize("text", ["measure 0 {} -> 0", "reset 0 {}"])
def test_a_measurement_or_reset_of_two_wires_is_an_unknown_event(text):
    """No file gives one, but a program can be built with it."""
    assert audit(text.format(1), text.format(1)).distance == 0
    with pytest.raises(UndecidedError, match="is not known"):
        audit(text.format(1), text.format(2))
