"""The race, the budget, and the race of narrower tasks, on candidates that are plain numbers."""

import time
from dataclasses import replace

import pytest

from refsynth import BitMatrix, InputError, NotConvergedError, Topology
from refsynth.engine.narrower import narrower_tasks, race_tasks
from refsynth.engine.race import Budget, Race, checkpoint, once, until_stopped
from refsynth.engine.task import Outcome, Task
from refsynth.model.goal import Goal

TASK = Task(BitMatrix.identity(2), Topology.line(2))


def by_value(value):
    return (int(value),)


def interrupted_after(*values):
    yield from values
    raise KeyboardInterrupt


def test_the_earlier_of_equals_is_ahead():
    race = Race(by_value, keep=3)
    assert race.run([5, 2.5, 2.1, 9, 3]) == 2.5
    assert race.leaders == [2.5, 2.1, 3]


def test_nothing_is_made_after_an_optimal_candidate():
    assert Race(by_value, lambda value: value <= 2).run(interrupted_after(5, 2)) == 2


def test_a_race_without_candidates_says_so():
    with pytest.raises(NotConvergedError):
        Race(by_value).run([])


def test_ctrl_c_ends_every_race_at_its_best():
    def outer():
        yield 7
        yield Race(by_value).run(interrupted_after(6, 4))
        yield 0

    with Budget() as budget:
        assert Race(by_value).run(outer()) == 4
    assert budget.stopped == "Ctrl-C was pressed"


@pytest.mark.parametrize(("values", "answers"), [((), True), ((1,), False)])
def test_ctrl_c_is_passed_on_without_an_answer_or_if_asked(values, answers):
    with pytest.raises(KeyboardInterrupt), Budget(answers_ctrl_c=answers):
        Race(by_value).run(interrupted_after(*values))


def test_a_time_out_waits_for_the_first_candidate():
    def slow():
        checkpoint()
        yield from (3, 1)

    with Budget(0) as budget:
        assert Race(by_value).run(slow()) == 3
    assert budget.stopped == "the time ran out"


def test_an_inner_budget_ends_with_the_outer_one():
    steps = []
    with Budget(0), Budget(1000) as inner:
        until_stopped(lambda: steps.append(1))
    assert inner.interrupted and inner.deadline <= time.monotonic() and not steps


def test_work_is_shared_within_one_budget_only():
    calls = []
    for _ in range(2):
        with Budget():
            once("key", lambda: calls.append(1))
            once("key", lambda: calls.append(2))
    assert calls == [1, 1]


def test_what_is_narrower_than_a_narrower_task_is_narrower():
    wide = replace(TASK, effort="best", place=True, allow_permutation=True, ancillas=2)
    tasks = list(narrower_tasks(wide, [0, 2]))
    assert tasks[0] == wide and len({task.key for task in tasks}) == 3 * 4 * 2
    for task in tasks:
        assert all(each in tasks for each in narrower_tasks(task, sorted({0, task.ancillas})))


def solve_by(costs, ran):
    def solve(task):
        ran.append(name := (task.effort, task.place))
        if costs[name] is None:
            raise InputError(f"refused {name}")
        return Outcome(costs[name], str(name), proven_bound=3 * (not task.place))

    return solve


@pytest.mark.parametrize(("bound", "best", "runs"), [(0, 4, 4), (5, 5, 2)])
def test_a_narrower_task_runs_unless_its_bound_rules_it_out(bound, best, runs):
    costs = {("fast", True): 5, ("fast", False): 4, ("default", True): 9, ("default", False): 6}
    tasks, ran = list(narrower_tasks(replace(TASK, place=True))), []
    outcome = race_tasks(tasks, solve_by(costs, ran), lambda cost: (0, cost), lambda _: bound)
    assert (outcome.circuit, len(ran)) == (best, runs)
    assert outcome.proven_bound == 0, "what is proven on fixed wires does not bind a placed circuit"


def test_a_refusal_stands_only_if_every_task_refuses():
    tasks = list(narrower_tasks(replace(TASK, place=True, effort="fast")))
    arguments = lambda cost: (0, cost), lambda _: 0
    costs = {("fast", True): None, ("fast", False): 4}
    assert race_tasks(tasks, solve_by(costs, []), *arguments).circuit == 4
    with pytest.raises(InputError, match="True"):
        race_tasks(tasks, solve_by(dict.fromkeys(costs), []), *arguments)


def test_a_limit_on_depth_is_tried_under_every_goal():
    goal = Goal("size", 6)
    figures = {goal: (7, 10), Goal("size"): (9, 8), Goal("depth", 6): (7, 12), Goal(): (6, 14)}
    outcome = race_tasks(
        [replace(TASK, goal=goal)],
        lambda task: Outcome(figures[task.goal]),
        lambda pair: goal.rank(*pair),
        lambda _: 0,
    )
    assert outcome.circuit == (6, 14)
