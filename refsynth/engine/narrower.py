"""More freedom or more effort is never worse: a task races the answers to all narrower tasks.

Each narrower task is solved on its own, just as it would be if it were asked. The tasks narrower
than a narrower task are narrower too. So a task sees every candidate that a narrower one sees,
whatever the searches do. One is left out only if a lower bound shows that it cannot win.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product

from refsynth.engine.race import Race, Rank
from refsynth.engine.task import Made, Outcome, Subject, Task, changed
from refsynth.errors import InputError, NotConvergedError
from refsynth.model import EFFORTS
from refsynth.model.goal import Goal
from refsynth.model.problem import METRICS

FREEDOMS = ("place", "allow_permutation", "one_qubit_gates", "use_zero_wires")
"""The fields of a task that grant something. So does `ancillas`, which is a number."""


def narrower_tasks(
    task: Task[Subject], ancilla_budgets: Sequence[int] = (0,)
) -> Iterator[Task[Subject]]:
    """The task with each lesser effort and each subset of its freedoms, the widest first.

    Only the rising `ancilla_budgets` are tried, so those for a smaller budget must be among them.
    """
    efforts = EFFORTS[: EFFORTS.index(task.effort) + 1]
    granted = [name for name in FREEDOMS if getattr(task, name)]
    subsets = [each for count in range(len(granted) + 1) for each in combinations(granted, count)]
    for effort, ancillas, dropped in product(efforts[::-1], ancilla_budgets[::-1], subsets):
        device = task.topology
        if task.topology_grows:
            device = device.induced(range(task.n + ancillas))
        narrower = changed(task, effort=effort, ancillas=ancillas, topology=device)
        yield narrower.without(*dropped)


def race_tasks(
    tasks: Sequence[Task[Subject]],
    solve: Callable[[Task[Subject]], Outcome[Made]],
    rank: Callable[[Made], Rank],
    lower_bound: Callable[[Task[Subject]], int],
) -> Outcome[Made]:
    """The best answer to any of `tasks`, with what was proven of the first, which is the widest.

    A rank starts with the layers over the limit on depth, and then has the cost in the metric.
    The lesser efforts run first, so that a time-out finds their answers done. The widest task wins
    a tie. If no task has an answer, this raises the error of the widest.
    """
    race: Race[tuple[int, Outcome[Made]]] = Race(lambda entry: (*rank(entry[1].circuit), entry[0]))
    errors: dict[int, Exception] = {}
    proven, interrupted = 0, False
    with race:
        for position, task in sorted(enumerate(tasks), key=lambda e: EFFORTS.index(e[1].effort)):
            # The widest always runs: it may tie in the metric, and be better in the other measure.
            best = rank(race.best[1].circuit) if position and race.leaders else None
            if best and not best[0] and best[1] <= max(proven, lower_bound(task)):
                continue
            try:
                outcome = _within_limit(task, solve, rank)
            except (InputError, NotConvergedError) as error:
                errors[position] = error
                continue
            if changed(task, effort=tasks[0].effort) == tasks[0]:
                proven, interrupted = max(proven, outcome.proven_bound), outcome.interrupted
            race.offer((position, outcome))
            if interrupted:
                break
    if not race.leaders:
        raise errors[min(errors)]
    return race.best[1]._replace(proven_bound=proven, interrupted=interrupted)


def _within_limit(
    task: Task[Subject],
    solve: Callable[[Task[Subject]], Outcome[Made]],
    rank: Callable[[Made], Rank],
) -> Outcome[Made]:
    """The task's answer. If that is over the limit on depth, every other goal gets a try."""
    own = solve(task)
    if not rank(own.circuit)[0]:
        return own
    limits = (task.goal.max_depth, None)
    others = [Goal(metric, limit) for metric, limit in product(METRICS, limits)]
    race: Race[Outcome[Made]] = Race(lambda each: rank(each.circuit))
    with race:
        race.offer(own)
        for goal in others:
            if goal != task.goal and rank(race.best.circuit)[0]:
                race.offer(solve(changed(task, goal=goal)))
    return own._replace(circuit=race.best.circuit, method=race.best.method)
