"""Registry entries of our searches for shallow CNOT circuits, and the label search's settings."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from refsynth.bounds import lower_bound
from refsynth.device.lineup import lineup_of
from refsynth.device.path import hamiltonian_path
from refsynth.driver.methods.devices import along_path, has_no_path, needs_path
from refsynth.driver.methods.full import needs_all_to_all, with_reordering
from refsynth.driver.methods.size import size_search_races
from refsynth.driver.parallel import in_task_order
from refsynth.driver.placement import circuit_by
from refsynth.driver.registry import Method, best_of
from refsynth.engine.effort import (
    FULL_SEARCH_UP_TO,
    FULL_SEARCH_WORK,
    LABEL_SEARCH_UP_TO,
    SQUEEZING_WORK,
)
from refsynth.engine.race import until_stopped
from refsynth.engine.task import Outcome, Task
from refsynth.errors import NotConvergedError
from refsynth.model import Circuit
from refsynth.model.goal import Goal
from refsynth.model.target import is_dense
from refsynth.synth.blocks.best_line import work_level
from refsynth.synth.blocks.steiner import completed, eliminate_down_to_path, left_on_line
from refsynth.synth.full.recurrences import flip_bound
from refsynth.synth.line.kms import synthesize_kms

_SMALL = 8
_TYPICAL_DOWN_TO_A_PATH = Fraction(46, 10)
"""Layers for each qubit: eliminating down to a path does no better (benchmarks/machines.py)."""
_PATHS_TRIED = (0, 3, 16)
"""For each `work_level`."""
_BEFORE_SQUEEZING = 200
"""The most work that `full-search` spends first, on a matrix with structure."""


def affords_labels(task: Task, is_clifford: bool = False) -> bool:
    """Whether the label search races at this size and effort."""
    return task.n <= LABEL_SEARCH_UP_TO[task.effort][is_clifford]


def leaves_no_doubt(task: Task, found: Circuit, per_qubit: Fraction) -> bool:
    """Whether a search along a plain path would be wasted after the label search.

    It would if that took a dense target, on the whole device, within `per_qubit` n layers.
    """
    n = task.n
    is_whole = len(lineup_of(task.topology).order) == n > _SMALL
    return is_whole and found.depth <= per_qubit * n and is_dense(task.target)


def by_labels(task: Task, name: str, population: int = 0) -> Circuit:
    """The circuit of the label search, whose progress is shown under `name`."""
    from refsynth.search.labels.search import along_lineup, search_labels

    search = partial(
        search_labels,
        schedule=task.effort,
        seed=task.seed,
        progress=partial(task.observer.progress, name) if task.observer else None,
        mapper=partial(in_task_order, executor=task.executor),
        population=population,
        # The passes may yet take off some layers.
        deepest=None if task.to_beat is None else task.to_beat * 5 // 4 + 2,
    )
    return along_lineup(task.target, task.topology, search)


def _line_search(task: Task) -> Outcome:
    found = [Outcome(along_path(task, lambda each: synthesize_kms(each.matrix)), "kms")]
    with suppress(NotConvergedError):
        until_stopped(lambda: found.insert(0, Outcome(by_labels(task, "line-search"))))
    return min(found, key=lambda outcome: outcome.circuit.depth)


def _down_to_path(task: Task, method: str) -> Circuit:
    """Eliminate the qubits off a long path, and finish with the named method for a line."""
    device, paths = task.topology, _PATHS_TRIED[work_level(task.n, task.effort)]
    line, done = eliminate_down_to_path(task.matrix, device, paths)
    path, rest = line.order[: len(line.sizes)], left_on_line(line, done)
    on_path = replace(task, target=rest, topology=device.induced(path))
    return completed(line, done, circuit_by(method, on_path))


def _steiner_search(task: Task) -> Iterator[Circuit]:
    if hamiltonian_path(task.topology) is not None:
        yield circuit_by("line-search", task)
        return
    with suppress(NotConvergedError):
        yield (found := by_labels(task, "steiner-search"))
        if leaves_no_doubt(task, found, _TYPICAL_DOWN_TO_A_PATH):
            return
    yield _down_to_path(task, "line-search")


def _full_search(task: Task) -> Iterator[Circuit]:
    """The searches for any matrix, and then those for one with structure."""
    from refsynth.rewrite.shrinking.portfolio import improved_circuits, is_worth_squeezing
    from refsynth.search.full.portfolio import improving_circuits

    matrix, permute, effort = task.matrix, task.allow_permutation, task.effort
    squeezes = SQUEEZING_WORK[effort] > 0 and is_worth_squeezing(matrix, effort == "best")
    usual = min(FULL_SEARCH_WORK[effort], _BEFORE_SQUEEZING if squeezes else 1 << 30)
    work = task.whole_option("work", usual, least=1)
    for best in improving_circuits(matrix, permute, work, task.seed, task.observer):
        yield best
    if squeezes and best.depth > (
        least := lower_bound(matrix, task.topology, allow_permutation=permute)
    ):
        for circuit in improved_circuits(
            matrix, [best], Goal(), permute, SQUEEZING_WORK[effort], task.seed, task.observer
        ):
            yield circuit
            if circuit.depth <= least:
                break


METHODS = (
    Method(
        name="full-search",
        summary="DaCSynth with a search in every step; local rewriting for a sparse matrix",
        source="refsynth",
        topologies="all-to-all",
        guarantee_text="2n + 2 ceil(log n) + 6",
        run=best_of(_full_search),
        guarantee=with_reordering(flip_bound),
        refusal=needs_all_to_all,
        races=lambda t: t.n <= FULL_SEARCH_UP_TO[t.effort] and not size_search_races(t),
        options=("work",),
        searches=True,
        reads=("effort", "allow_permutation"),
    ),
    Method(
        name="line-search",
        summary="Beam search that sorts two sets of labels at once; kms if that is shallower",
        source="refsynth",
        topologies="line, ladder, grid, or any graph with a Hamiltonian path",
        guarantee_text="5n",
        run=_line_search,
        guarantee=lambda task: 5 * task.n,
        refusal=needs_path,
        races=lambda t: t.n > 5 and affords_labels(t) and not t.topology.is_complete,
        searches=True,
        reads=("effort", "to_beat"),
    ),
    Method(
        name="steiner-search",
        summary="The search of line-search, along a long path and the qubits beside it",
        source="refsynth",
        topologies="any connected graph",
        guarantee_text="none",
        run=best_of(_steiner_search),
        races=lambda t: t.n > 8 and affords_labels(t) and has_no_path(t),
        searches=True,
        reads=("effort", "to_beat"),
    ),
)
