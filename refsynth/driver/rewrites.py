"""The order in which `optimize` runs its rewrites, with `auto` to synthesise their blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from refsynth.driver.networks import network_drafts
from refsynth.driver.parallel import in_task_order
from refsynth.driver.placement import circuit_by
from refsynth.engine.effort import WORK_PER_GATE
from refsynth.engine.race import Race, Rank, once
from refsynth.engine.task import Task
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Effort, Topology
from refsynth.model.goal import Goal
from refsynth.model.program import Operation, Program
from refsynth.model.program.timing import Metrics
from refsynth.model.target import as_target
from refsynth.rewrite.attempts import Attempt, attempts_at, draft_cost, run_attempt, scheduled
from refsynth.rewrite.cnot_blocks import replace_blocks, replace_dense_blocks
from refsynth.rewrite.replacement import Draft, Rules, Synthesizer
from refsynth.rewrite.rotations.merging import with_merged_rotations
from refsynth.rewrite.rotations.resynthesis import resynthesised
from refsynth.rewrite.rotations.strings import is_rotation, plain_parts

if TYPE_CHECKING:
    from concurrent.futures import Executor

_PROGRESS_STEPS = 1000
_RESYNTHESIS_WEIGHT = 4
"""For the progress bar: the search on rotations takes about so many times as long as the rest."""


def best_draft(task: Task[Program], zero_wires: tuple[int, ...]) -> Draft | None:
    """The best draft of a program that is on the device, or None if none beats the program."""
    program, n, metric = task.target, task.n, task.program_metric
    before, cost = Metrics.of(program), draft_cost(program, metric)
    rules = Rules(n, before.t_depth, task.allow_permutation, not task.topology.is_complete)
    rules = rules._replace(metric=metric)
    if metric != "size":
        rules = rules._replace(most_two_qubit_depth=before.two_qubit_depth)
    unchanged = Draft(list(program.operations), list(range(n)))
    with Race(cost) as race:
        race.offer(unchanged)
        for draft in network_drafts(task):
            race.offer(draft)
        attempts = list(attempts_at(program, rules, task.effort, task.seed, zero_wires))
        for draft in _drafts(attempts, rules, task, cost):
            race.offer(draft)
    return None if race.best is unchanged else race.best


def _drafts(
    attempts: Sequence[Attempt],
    rules: Rules,
    task: Task[Program],
    cost: Callable[[Draft], Rank],
) -> Iterator[Draft]:
    """Those of the attempts, and then what the later rewrites make of the best of them."""
    device, effort, seed = task.topology, task.effort, task.seed
    count, executor = len(attempts), task.executor
    later = 1 if rules.metric == "depth" else _RESYNTHESIS_WEIGHT * count

    def reporter(done: int, weight: int = 1) -> Callable[[float], None]:
        def report(share: float) -> None:
            if task.observer:
                steps = int((done + share * weight) * _PROGRESS_STEPS)
                task.observer.progress("optimize", steps, (count + later) * _PROGRESS_STEPS)

        return report

    drafts = (
        in_task_order(run_attempt, attempts, executor)
        if executor
        else (run_attempt(attempt, reporter(done)) for done, attempt in enumerate(attempts))
    )
    tried = []
    for done, draft in enumerate(drafts):
        yield draft
        reporter(done)(1)
        tried.append(draft)
    draft, last = min(tried, key=lambda each: cost(each)[1:]), reporter(count, later)
    if rules.metric == "depth":
        raced = race_on_blocks(draft.operations, rules, device, effort, seed, executor, last)
        yield scheduled(draft.then(raced), rules, effort)
    else:
        synthesize = _by_auto(seed, rules.goal, executor)
        merged = with_merged_rotations(draft.operations)
        draft = draft.then(replace_dense_blocks(merged, rules, device, effort, synthesize))
        yield draft
        work = WORK_PER_GATE[effort]
        found = resynthesised(draft.operations, rules, device, work, seed, synthesize, last)
        yield from map(draft.then, found)
    last(1)


def thinned(
    operations: Sequence[Operation], rules: Rules, graph: Topology, task: Task[Program], share: int
) -> Draft:
    """`searched`, with 1 / `share` of the effort's work."""
    return searched(operations, rules, graph, task, WORK_PER_GATE[task.effort] // share)


def searched(
    operations: Sequence[Operation], rules: Rules, graph: Topology, task: Task[Program], work: int
) -> Draft:
    """After the search on rotations, on the graph, with so much `work` for each gate."""
    rules, seed = rules._replace(routed=not graph.is_complete), task.seed

    def search() -> Draft:
        merged, synthesize = with_merged_rotations(operations), _by_auto(seed, rules.goal, None)
        (draft,) = resynthesised(merged, rules, graph, work, seed, synthesize, lambda _: None)
        return draft

    return once((searched, tuple(operations), rules, graph, work, seed), search)


def has_dense_stretch(operations: Sequence[Operation]) -> bool:
    """Whether enough two-qubit gates follow without a rotation to be worth a synthesis."""
    longest = stretch = 0
    for operation in operations:
        parts = plain_parts(operation) or ()
        stretch = 0 if any(map(is_rotation, parts)) else stretch + (len(operation.qubits) > 1)
        longest = max(longest, stretch)
    n = len({qubit for op in set(operations) if len(op.qubits) > 1 for qubit in op.qubits})
    return longest >= 3 * n > 0


def with_dense_blocks_rebuilt(
    operations: Sequence[Operation], rules: Rules, graph: Topology, task: Task[Program]
) -> Draft:
    """`replace_dense_blocks`, with `auto` to synthesise them."""
    synthesize = _by_auto(task.seed, rules.goal, None)
    return replace_dense_blocks(operations, rules, graph, task.effort, synthesize)


def race_on_blocks(
    operations: Sequence[Operation],
    rules: Rules,
    topology: Topology,
    effort: Effort,
    seed: int,
    executor: Executor | None,
    report: Callable[[float], None],
) -> Draft:
    """`replace_blocks`, with `auto` to synthesise them."""
    synthesize = _by_auto(seed, Goal(), executor)
    return replace_blocks(operations, rules, topology, effort, seed, synthesize, report)


def _by_auto(seed: int, goal: Goal, executor: Executor | None) -> Synthesizer:
    """The race of the methods. A circuit that is given as the target is one of the entrants."""

    def synthesize(
        block: BitMatrix | Circuit, device: Topology, effort: Effort, permute: bool
    ) -> Circuit:
        given = block if isinstance(block, Circuit) else None
        task = Task(as_target(block), device, effort, seed, 0, permute, given=given, goal=goal)
        return circuit_by("auto", replace(task, executor=executor))

    return synthesize
