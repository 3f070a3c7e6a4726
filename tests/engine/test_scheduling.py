from refsynth.engine.scheduling import Runs, cancel, first_fit, schedule
from refsynth.model.gate import cnot_depth


def test_cancellation_looks_through_commuting_gates_only():
    assert cancel([(0, 1), (0, 2), (3, 1), (0, 1)], 4) == [(0, 2), (3, 1)]
    assert cancel([(0, 1), (1, 2), (1, 2), (0, 1)], 3) == []
    assert len(cancel([(0, 1), (1, 2), (0, 1)], 3)) == 3


def test_scheduling_moves_a_gate_past_one_that_commutes():
    gates = [(2, 3), (3, 1), (0, 1)]
    assert (cnot_depth(gates, 4), cnot_depth(schedule(gates, 4), 4)) == (3, 2)


def test_pauli_gates_commute_where_their_paulis_agree():
    first, second = (0, 1, 2, 2), (1, 2, 2, 3)
    agreeing, clashing = (2, 3, 3, 1), (2, 3, 1, 1)
    assert first_fit([first, second, agreeing], 4) == [[first, agreeing], [second]]
    assert first_fit([first, second, clashing], 4) == [[first], [second], [clashing]]


def test_a_run_ends_where_the_axis_changes_or_there_is_none():
    runs = Runs()
    assert [runs.enter(0, axis) for axis in ("z", "z", "x", None, None, "x")] == [1, 1, 2, 3, 4, 5]
    assert runs.enter(1, "x") == 1
