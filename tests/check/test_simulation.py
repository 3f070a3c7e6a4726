"""Steps as matrices, and the sparse state that runs them."""

import numpy as np
import pytest

from refsynth.check.pairs import Pair
from refsynth.check.simulation import state
from refsynth.check.simulation.state import State, kinds_for, run_both
from refsynth.check.simulation.steps import OutOfReachError, Step, Work, applied, in_steps
from refsynth.model.program import Condition, Operation
from tests.check.helpers import pair

H = np.array([[1, 1], [1, -1]]) / 2**0.5


def steps_of(text):
    return in_steps(pair(0, text)).new


def spent(work):
    return Work().left - work.left


def run(text, n=2, bits=(), cut=1e-14, work=None, start=((0,), (1,))):
    start = np.array(start[0]), np.array(start[1], complex)
    begun = State(start, {wire: wire for wire in range(n)}, bits, n, cut, work or Work())
    return begun.run(steps_of(text))


def amplitudes(found):
    return dict(zip(map(int, found.keys), found.values, strict=True))


def odds(found):
    """The probability of each value of the wires and the bits."""
    total = {}
    for key, value in amplitudes(found).items():
        total[key % (1 << found.top)] = total.get(key % (1 << found.top), 0) + abs(value) ** 2
    return total


def test_work_may_be_spent_to_the_last_unit():
    work = Work()
    work.spend(work.left)
    with pytest.raises(OutOfReachError, match="limit on work"):
        work.spend(1)


def test_a_matrix_is_applied_to_the_axes_in_their_order():
    tensor, matrix = np.arange(16.0).reshape(2, 2, 2, 2), np.arange(16.0).reshape(4, 4) ** 2
    wanted = np.einsum("DBdb,abcd->aBcD", matrix.reshape(2, 2, 2, 2), tensor)
    assert np.allclose(applied(matrix, tensor, [3, 1]), wanted)


def test_a_gate_of_up_to_five_qubits_is_one_step():
    phase, toffoli, wide = steps_of("u1(0.3) 4; ccx 2 0 1; c4z 0 1 2 3 4")
    wanted = (
        np.diag([1, np.exp(0.3j)]),
        np.eye(8)[[0, 1, 2, 3, 4, 5, 7, 6]],
        np.diag([1] * 31 + [-1]),
    )
    for step, matrix in zip((phase, toffoli, wide), wanted, strict=True):
        assert np.allclose(step.gate / step.gate[0, 0], matrix)
    assert phase.qubits == (4,)


def test_a_wider_gate_is_small_ones_under_its_condition():
    found = steps_of("if 0:1=1 c5x 0 1 2 3 4 5")
    assert all(s.matrix is not None and len(s.qubits) <= 2 for s in found)
    assert all(s.gate is None and s.condition == Condition(range(1), 1) for s in found)


def test_events_have_a_name_and_no_matrix():
    assert steps_of("measure 0 -> 1; opaque(2) 0; barrier") == [
        Step((0,), None, "measure", (1,), origin=0),
        Step((0,), None, "opaque(2)", origin=1),
    ]
    sweep = Operation("cx", (0,), targets="sweep[0] {0}")
    assert in_steps(Pair([sweep], [], {})).new == [Step((0,), None, "cx", origin=0)]
    (feedback,) = steps_of("cx 0 -> 2")
    assert feedback.condition == Condition(range(2, 3), 1) and feedback.matrix[0, 1] == 1


@pytest.mark.parametrize(
    ("new", "old", "kept"),
    [
        ("measure 0 -> 0; DETECTOR -> 0", "measure 1 -> 0; DETECTOR -> 0", False),
        ("measure 0 -> 0; DETECTOR -> 0", "measure 0 -> 0; DETECTOR -> 1", True),
        ("measure 0 -> 0; DETECTOR -> 0", "measure 0 -> 0; DETECTOR -> 0; measure 0 -> 0", True),
        ("DETECTOR 0", "DETECTOR 0", True),
        ("MPAD -> 0", "MPAD -> 0", True),
    ],
)
def test_statements_about_results_are_left_out_only_if_they_agree(new, old, kept):
    assert (in_steps(pair(2, new, old)).new[-1].name != "measure") == kept


def test_gates_act_on_the_amplitudes():
    found = run("x 2; ry(1) 0; cx 0 1; t 1; cx 2 0", 3)
    wanted = {5: np.cos(0.5) * 1j**-0.25, 6: np.sin(0.5) * 1j**0.25}
    assert amplitudes(found) == pytest.approx(wanted) and found.error < 1e-14
    assert amplitudes(run("h 0; h 1; h 0; h 1")) == pytest.approx({0: 1})


@pytest.mark.parametrize("n", [30, 38, 39, 40, 62, 70])
def test_a_state_may_have_any_number_of_wires(n):
    found = run(f"h 0; cx 0 {n - 1}; measure 0 -> 5; reset 0", n, [5])
    assert odds(found) == pytest.approx({0: 0.5, 3 << n - 1: 0.5})


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("h 0; measure 0 -> 3; h 0", dict.fromkeys([0, 1, 4, 5], 0.25)),
        ("h 0; measure 0 -> 3; measure 1 -> 3; h 0", {0: 0.5, 1: 0.5}),
        ("x 0; measure 0 -> 3; measure 0 -> 3", {5: 1}),
        ("h 0; reset 0; h 0", {0: 0.5, 1: 0.5}),
        ("h 0; cx 0 1; reset 0; h 1", {0: 0.5, 2: 0.5}),
        ("h 0; h 1; reset 0; h 1", {0: 1}),
        ("h 0; cx 0 1; reset 0; h 1; cx 1 0; reset 0; h 1", {0: 0.5, 2: 0.5}),
        ("ry(1) 0; cx 0 1; reset 0; h 0; reset 0", {0: np.cos(0.5) ** 2, 2: np.sin(0.5) ** 2}),
        ("h 0; measure 0 -> 4; if 3:5=2 x 1", {0: 0.5, 11: 0.5}),
        ("h 0; measure 0 -> 4; if 4:6=0 x 1", {2: 0.5, 9: 0.5}),
        ("x 0; measure 0 -> 4; if 4:6=3 x 1; if 3:5=3 x 1", {9: 1}),
        ("h 0; measure 0 -> 3; if 3:4=1 h 1", {0: 0.5, 5: 0.25, 7: 0.25}),
        ("h 1; if 3:4=1 reset 1; h 1", {0: 1}),
        ("x 0; if 3:4=1 measure 0 -> 4", {1: 1}),
        ("x 1; h 0; measure 0 -> 3; if 3:4=0 measure 1 -> 3; h 0", {6: 0.5, 7: 0.5}),
    ],
)
def test_measurements_resets_and_conditions(text, wanted):
    """The bits 3 and 4 have the places 2 and 3."""
    assert odds(run(text, bits=[3, 4])) == pytest.approx(wanted)


@pytest.mark.parametrize("text", ["opaque 0", "measure 0", "reset 0 -> 0"])
def test_an_unknown_event_is_out_of_reach(text):
    (operation,) = pair(1, text).new
    with pytest.raises(OutOfReachError, match=f"effect of {operation.name} is not known"):
        run("").run([Step((0,), None, operation.name, operation.bits)])


def test_what_is_dropped_is_added_to_the_error():
    turned = run("ry(0.002) 0; ry(0.002) 0", cut=0.01)
    assert list(turned.keys) == [0] and turned.error == pytest.approx(0.002 * 2**0.5, rel=1e-4)
    cancelled = run("ry(1) 0; ry(-0.998) 0; ry(1) 0; ry(-0.996) 0", cut=0.01)
    assert list(cancelled.keys) == [0] and cancelled.error == pytest.approx(0.003, rel=1e-4)
    assert sorted(run("x 0; h 1", cut=0).keys) == [1, 3]


@pytest.mark.parametrize("limit", ["_MOST_AMPLITUDES", "_MOST_CELLS"])
def test_a_state_that_grows_too_large_is_out_of_reach(monkeypatch, limit):
    monkeypatch.setattr(state, limit, 4)
    assert len(run("h 0; h 1", 3).keys) == 4
    with pytest.raises(OutOfReachError, match="grows too large"):
        run("h 0; h 1; h 2", 3)


def test_the_work_of_a_run_is_counted_in_amplitudes_and_cells():
    """So an audit gives up at the same point on any machine."""
    for n, weight in ((39, 1), (40, 10)):
        run("h 0; x 0; x 1", n, work=(work := Work()))
        assert spent(work) == 3 * 500 + (1 + 2 + 2) * weight + 2
    mixed = "h 0; h 1; h 2; h 3; measure 3 -> 0"
    before, after = Work(), Work()
    run(mixed, 4, [0], work=before)
    run(mixed + "; reset 0", 4, [0], work=after)
    assert spent(after) - spent(before) == 500 + 16 + 16 + 16 * 2 // 8 + 50 * 2


def test_tables_align_the_states_by_bits_and_wires():
    first = run("ry(1) 0; measure 0 -> 0; x 1", bits=[0])
    (ours, theirs), names = first.tables(run("x 0; x 1", bits=[0]))
    assert names.tolist() == [[2, 3], [7, 0]]
    assert np.allclose(abs(ours[..., 0]), [[np.cos(0.5), 0], [np.sin(0.5), 0]])
    assert np.allclose(theirs, [[[0], [1]], [[0], [0]]])


@pytest.mark.parametrize(
    ("free", "kinds"),
    [
        (5, "every random"),
        (6, "random every"),
        (9, "random every"),
        (10, "probe random"),
        (18, "probe random"),
        (19, "probe probe probe probe"),
    ],
)
def test_the_inputs_that_are_tried(free, kinds):
    assert list(kinds_for(pair(free + 2, ""), [0, 3])) == kinds.split()


def test_every_input_is_marked_by_a_copy_and_ends_at_its_output():
    claim = Pair(steps_of("cx 2 0; swap 0 1"), steps_of("cx 2 0"), {0: 1, 1: 0, 2: 2})
    for found in run_both(claim, [1], "every", Work()):
        assert found.low == 5 and {key >> 3 for key in amplitudes(found)} == {0, 1, 2, 3}
    new, old = run_both(Pair([], [], {0: 0, 1: 1, 2: 2}), [1], "every", Work())
    assert amplitudes(new) == amplitudes(old) == {0: 1, 0b01001: 1, 0b10100: 1, 0b11101: 1}


def test_a_random_state_is_fresh_and_meets_every_input():
    new, old = run_both(pair(9, ""), [1], "random", Work())
    assert amplitudes(new) == amplitudes(old) and np.linalg.norm(new.values) == pytest.approx(1)
    assert sorted(new.keys) == [key for key in range(512) if not key & 2]
    assert amplitudes(run_both(pair(9, ""), [1], "random", Work())[0]) != amplitudes(new)
    assert (new.low, new.cut) == (9, 1e-14)


def test_a_probe_is_random_on_the_widest_gates_and_a_fresh_basis_state_elsewhere(monkeypatch):
    monkeypatch.setattr(state, "_PROBED", 2)
    claim, rests = in_steps(pair(2002, "z 0; cz 2000 2001", "z 0; cz 2000 2001")), []
    for _ in range(2):
        new, old = run_both(claim, [1], "probe", Work())
        assert amplitudes(new) == amplitudes(old) and new.cut == 1e-9
        assert sorted(key >> 2000 for key in new.keys) == [0, 1, 2, 3]
        (rest,) = {key % (1 << 2000) for key in new.keys}
        assert not rest & 2 and 820 < rest.bit_count() < 1180
        rests.append(rest)
    assert rests[0] != rests[1]


def test_a_gate_that_permutes_basis_states_needs_no_table():
    cycle, found = np.eye(4)[[3, 0, 1, 2]] * [1, 1j, -1, -1j], run("x 1", cut=0)
    found.run([Step((0, 1), cycle)])
    assert amplitudes(found) == {1: 1j} and spent(found.work) == 2 * 501


def test_amplitudes_that_are_zero_are_never_kept():
    controlled = np.block([[np.eye(2), np.zeros((2, 2))], [np.zeros((2, 2)), H]])
    assert amplitudes(run("", cut=0).run([Step((0, 1), controlled)])) == {0: 1}


def test_a_table_has_only_the_columns_that_one_state_and_result_need():
    text = "h 0; measure 0 -> 0; h 0; cx 0 1; reset 0"
    assert run(text, bits=[0]).tables(run(text, bits=[0]))[0].shape == (2, 2, 2, 2)
    text = "h 0; cx 0 1; reset 0; measure 1 -> 0"
    assert run(text, bits=[0]).tables(run(text, bits=[0]))[0].shape == (2, 2, 1, 1)


def test_the_work_of_a_reset_grows_with_the_shorter_side_of_its_table():
    """Two wires in a mixed state, of which one is reset: 2 rows and 4 columns."""
    mixed = run("h 0; h 1; cx 0 2; cx 1 3; reset 2; reset 3", 4)
    mixed.work = Work()
    assert spent(mixed.run(steps_of("reset 0")).work) == 500 + 4 + 8 + 8 * 2 // 8 + 50
