"""The bookkeeping that the beam searches share."""

import numpy as np

from refsynth.engine.beams import (
    History,
    best_unseen,
    least_distinct,
    least_places,
    without_duplicates,
)
from refsynth.engine.race import Budget, Race


def test_ties_go_to_the_earlier_place() -> None:
    keys = np.array([5, -1, 5, 0, 5])
    assert least_places(keys, 3).tolist() == [0, 1, 3]
    assert least_places(keys, 9).tolist() == [0, 1, 2, 3, 4]


def test_duplicates_give_way_to_the_first() -> None:
    keys = np.array([7, 3, 7, 3, 1])
    assert least_distinct(keys).tolist() == [4, 1, 0]
    assert least_distinct(keys, 2).tolist() == [4, 1]
    assert without_duplicates(np.array([2, 3, 0, 4, 1]), keys).tolist() == [2, 3, 4]


def test_only_the_states_that_are_kept_count_as_seen() -> None:
    seen = {"a"}
    assert best_unseen(np.array([0, 2, 1, 3, 4]), "abbcd".__getitem__, seen, 2).tolist() == [2, 3]
    assert seen == {"a", "b", "c"}


def test_the_way_to_a_state_follows_its_parents() -> None:
    history: History[str] = History()
    assert (history.way_to(1), history.origin(1)) == ([], 1)
    history.record(np.array([2, 0]), "ab")
    history.record(np.array([1, 1, 0]), "cde")
    assert len(history) == 2
    assert [moves[k] for moves, k in history.way_to(2)] == ["a", "e"]
    assert [moves[k] for moves, k in history.way_to(1, steps=1)] == ["b"]
    assert [k.tolist() for _, k in history.ways_to(np.array([0, 2]))] == [[1, 0], [0, 2]]
    assert [history.origin(2), history.origin(1), history.origin(0, steps=1)] == [2, 0, 2]


def test_a_step_answers_a_time_out() -> None:
    history: History[None] = History()
    race: Race[int] = Race(lambda size: (size,))
    with Budget() as budget, race:
        race.offer(1)
        budget.deadline = 0
        for _ in range(3):
            history.record(np.array([0]), None)
    assert (len(history), budget.interrupted) == (1, True)
