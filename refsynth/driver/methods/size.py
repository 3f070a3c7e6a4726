"""Registry entries of our searches for the fewest gates."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain

from refsynth.driver.lower_bounds import known_bound
from refsynth.driver.methods.full import needs_all_to_all
from refsynth.driver.placement import circuit_by
from refsynth.driver.registry import Method, Source, best_of
from refsynth.engine.effort import (
    SIZE_SEARCH_UP_TO,
    SIZE_SEARCH_WORK,
    SIZE_SWEEPS_UP_TO,
    SIZE_SWEEPS_WORK,
)
from refsynth.engine.task import Outcome, Task
from refsynth.gf2 import BitMatrix
from refsynth.model import EFFORTS, Circuit
from refsynth.search.clifford.disentangling import synthesize_by_elimination
from refsynth.search.shortcuts import has_low_weight
from refsynth.synth.full.pmh import synthesize_pmh

_MOST_ALL_TO_ALL, _MOST_ON_DEVICE = 512, 256
"""In qubits. The arrays of the beams would be too large beyond."""
_FULL_WORK_FROM = 32
_STRUCTURE_HELPS_FROM = 8
"""In qubits. On fewer, the beam alone does as well on every circulant matrix."""


def size_search_races(task: Task) -> bool:
    """Whether the search for the fewest gates takes on the task, so that others need not."""
    if task.goal.metric != "size" or not task.topology.is_complete:
        return False
    dense, light = SIZE_SEARCH_UP_TO[task.effort][not isinstance(task.target, BitMatrix)]
    return task.n <= dense or (task.n <= light and has_low_weight(task.target))


def _starts(task: Task) -> Iterator[Circuit]:
    """A circuit that is quick to make, the one that came in, and one within the limit on depth."""
    target, given, limit = task.target, task.given, task.goal.max_depth
    if not isinstance(target, BitMatrix):
        yield synthesize_by_elimination(target, task.topology, tries=1)
        return
    yield synthesize_pmh(target)
    fits = given and given.is_linear and given.num_qubits == task.n and not given.input_layout
    if given and fits and (task.allow_permutation or not given.output_permutation):
        yield given.without_swaps()
    if limit is not None:
        for effort in EFFORTS[1:] if task.effort == "best" else (task.effort,):
            shallow = circuit_by("full-search", replace(task, effort=effort, options={}))
            yield shallow
            if shallow.depth <= limit:
                break


def _work(task: Task) -> int:
    return task.whole_option("work", SIZE_SEARCH_WORK[task.effort])


def _meets_bound(task: Task, circuit: Circuit) -> bool:
    return task.goal.of(circuit)[:2] <= (0, known_bound(task.problem))


def _until_bound(task: Task, circuits: Iterable[Circuit]) -> Iterator[Circuit]:
    for circuit in circuits:
        yield circuit
        if _meets_bound(task, circuit):
            break


def _has_structure(task: Task) -> bool:
    """Whether the descents may beat the beam for few qubits, which learned from random circuits."""
    from refsynth.search.size.symmetries import free_groups
    from refsynth.search.size.words import find_words

    if not isinstance(target := task.target, BitMatrix) or task.n < _STRUCTURE_HELPS_FROM:
        return False
    return bool(free_groups(target) or find_words(target))


def improved_if_small(task: Task, start: Circuit) -> Iterator[Circuit]:
    """`start`, and then ever better circuits from the beam for 4 to 8 qubits if it applies."""
    from refsynth.search.size.estimates import QUBITS
    from refsynth.search.size.few_qubits import few_qubit_circuits

    if task.n not in QUBITS:
        return iter([start])
    better = few_qubit_circuits(
        task.target, task.topology, start, task.goal, task.allow_permutation, _work(task), task.seed
    )
    return _until_bound(task, chain([start], better))


def _size_search(task: Task) -> Iterator[Circuit]:
    from refsynth.search.size.estimates import QUBITS

    work = _work(task)
    starts: list[Circuit] = []
    for start in _starts(task):
        starts.append(start)
        yield start
    if task.n in QUBITS:
        for circuit in improved_if_small(task, task.goal.best(starts)):
            yield circuit
        if _meets_bound(task, circuit) or not _has_structure(task):
            return
    from refsynth.rewrite.shrinking.portfolio import improved_circuits

    circuits = improved_circuits(
        task.target, starts, task.goal, task.allow_permutation, work, task.seed, task.observer
    )
    yield from _until_bound(task, circuits)


def _for_size(source: Source) -> Callable[[Task], Outcome]:
    """A search that puts the gates first, whatever the task's metric."""
    return lambda task: best_of(source)(replace(task, goal=task.goal._replace(metric="size")))


def _too_wide(task: Task, most: int) -> str | None:
    return f"takes at most {most} qubits" if task.n > most else None


def _size_sweeps(task: Task) -> Iterator[Circuit]:
    from refsynth.rewrite.shrinking.annealing import shrink
    from refsynth.search.size.sweeps import synthesize_by_sweeps

    usual = SIZE_SWEEPS_WORK[task.effort] * min(task.n, _FULL_WORK_FROM) ** 3 // _FULL_WORK_FROM**3
    work, device = task.whole_option("work", usual), task.topology
    circuit = synthesize_by_sweeps(
        task.target,
        device,
        task.allow_permutation,
        work * 2 // 3,
        task.seed,
        task.observer,
    )
    yield circuit
    shrunk = shrink(circuit, device, task.goal, work // 3, task.seed)
    yield from improved_if_small(task, shrunk)


def _sweeps_race(task: Task) -> bool:
    suits = task.goal.metric == "size" and not task.topology.is_complete
    return suits and task.n <= SIZE_SWEEPS_UP_TO[task.effort]


METHODS = (
    Method(
        name="size-search",
        summary="Fewest gates: beam search that thins out the operator, then a random walk",
        source="refsynth, after Webster, Koutsioumpas and Browne (2025)",
        topologies="all-to-all",
        guarantee_text="none",
        run=_for_size(_size_search),
        refusal=lambda task: needs_all_to_all(task) or _too_wide(task, _MOST_ALL_TO_ALL),
        races=size_search_races,
        targets=("linear", "clifford"),
        options=("work",),
        searches=True,
        reads=("effort", "allow_permutation", "goal", "given"),
    ),
    Method(
        name="size-sweeps",
        summary="Fewest gates on a device: elimination along trees that a beam chooses",
        source="refsynth",
        topologies="any connected graph",
        guarantee_text="none",
        run=_for_size(_size_sweeps),
        refusal=lambda task: _too_wide(task, _MOST_ON_DEVICE),
        races=_sweeps_race,
        targets=("linear", "clifford"),
        options=("work",),
        searches=True,
        reads=("effort", "allow_permutation", "goal"),
    ),
)
