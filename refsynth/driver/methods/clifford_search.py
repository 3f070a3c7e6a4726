"""Registry entries of our searches for shallow Clifford circuits."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from refsynth.device.lineup import lineup_of
from refsynth.device.path import hamiltonian_path
from refsynth.driver.methods.clifford import maslov_yang_depth
from refsynth.driver.methods.devices import needs_path
from refsynth.driver.methods.matrix_search import affords_labels, by_labels, leaves_no_doubt
from refsynth.driver.methods.size import improved_if_small, size_search_races
from refsynth.driver.placement import circuit_by
from refsynth.driver.registry import Method, best_of
from refsynth.engine.effort import (
    CLIFFORD_LINE_WORK,
    CLIFFORD_WEIGHT_UP_TO,
    CLIFFORD_WEIGHT_WORK,
)
from refsynth.engine.task import Task
from refsynth.errors import InputError, NotConvergedError, shown
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.circuit import shallowest
from refsynth.model.target import is_sparse
from refsynth.search.clifford.disentangling import synthesize_on_long_path
from refsynth.synth.clifford.local_frame import find_linear_frame, in_linear_frame

_TYPICAL_ON_A_PATH = Fraction(37, 10)
"""Layers for each qubit: the search along a plain path does no better (benchmarks/clifford.py)."""


def _beam(task: Task, usual: int) -> int:
    """The limit keeps the arrays of a search within about a gigabyte."""
    if "beam" not in task.options:
        return usual
    beam, most = task.whole_option("beam", usual, least=1), max(2**20 // (task.n + 8) ** 2, 1)
    if beam > max(usual, most):
        raise InputError(f"beam must be at most {max(usual, most)} here, not {shown(beam)}")
    return beam


def _search_on_line(task: Task, target: Clifford) -> Circuit:
    from refsynth.search.clifford.line_search import search_clifford_line

    n = target.num_qubits
    usual = max(1, min(CLIFFORD_LINE_WORK[task.effort] // max(n, 16) ** 2, 50 * n))
    beam = _beam(task, usual)
    networks = circuit_by("maslov-yang", replace(task, target=target, topology=Topology.line(n)))
    try:
        return shallowest([search_clifford_line(target, beam, task.seed, task.observer), networks])
    except NotConvergedError:
        return networks


def _on_a_path(task: Task) -> Circuit:
    target, device = task.clifford, task.topology
    if (path := hamiltonian_path(device)) is None:
        return synthesize_on_long_path(target, device, partial(_search_on_line, task), task.seed)
    return _search_on_line(task, target.restricted(path)).on_wires(path, task.n)


def _line_search(task: Task) -> Circuit:
    """The search for a plain path is the quicker on one, and the surer on a sparse operator."""
    lineup = lineup_of(task.topology)
    is_whole_strip = len(lineup.edges) == len(task.topology.edges) and not needs_path(task)
    if lineup.is_path or (is_sparse(task.clifford) and not is_whole_strip):
        return _on_a_path(task)
    try:
        found = by_labels(task, "clifford-line-search", _beam(task, 0))
    except NotConvergedError:
        return _on_a_path(task)
    # A dense operator is promised 5n layers at the least, so this also keeps the guarantee.
    if leaves_no_doubt(task, found, _TYPICAL_ON_A_PATH):
        return found
    return shallowest([found, _on_a_path(task)])


def _line_search_depth(task: Task) -> int | None:
    if needs_path(task):
        return None
    return maslov_yang_depth(replace(task, allow_permutation=False))


def _greedy(task: Task) -> Iterator[Circuit]:
    from refsynth.search.clifford.weight_search import search_clifford_greedily

    n, work = max(task.n, 1), CLIFFORD_WEIGHT_WORK[task.effort]
    # A sparse operator needs few layers, so it can afford more states in each.
    price = 2 * n**2 if is_sparse(task.clifford) else n**3
    beam = _beam(task, max(2, work // max(price, 500 + 25 * n)))
    layers = task.whole_option("max_layers", min(8 * n, 12 + 50 * work // n**3))
    found = search_clifford_greedily(
        task.clifford, task.topology, beam, layers, task.seed, task.allow_permutation
    )
    # On a device, the beam for few qubits seldom finds a shallower circuit than the other searches.
    helps = task.topology.is_complete and not task.options
    yield from improved_if_small(task, found) if helps else [found]


def _is_left_to_size_search(task: Task) -> bool:
    return task.goal.max_depth is None and size_search_races(task)


def _greedy_races(task: Task) -> bool:
    if _is_left_to_size_search(task):
        return False
    dense, sparse = CLIFFORD_WEIGHT_UP_TO[task.effort]
    if dense and task.n <= (dense if task.topology.is_complete else dense // 2 + 1):
        return True
    return 0 < task.n <= sparse and is_sparse(task.clifford)


def _needs_linear_core(task: Task) -> str | None:
    if find_linear_frame(task.clifford) is None:
        return "needs a CNOT circuit between two layers of one-qubit gates"
    return None


def _linear_core(task: Task) -> Circuit:
    if (framed := find_linear_frame(task.clifford)) is None:
        raise NotConvergedError("the operator has no linear core")
    core = replace(task, target=framed.core.matrix)
    return in_linear_frame(circuit_by("auto", core), framed, task.clifford)


METHODS = (
    Method(
        name="clifford-linear",
        summary="Finds a linear map between one-qubit gates, and gives it to auto",
        source="refsynth",
        topologies="any",
        guarantee_text="none",
        run=_linear_core,
        refusal=_needs_linear_core,
        targets=("clifford",),
        searches=True,
        reads=("effort", "allow_permutation", "goal"),
    ),
    Method(
        name="clifford-greedy",
        summary="Beam search on the weight of the tableau; elimination ends it if it stalls",
        source="refsynth, after Webster, Koutsioumpas and Browne (2025)",
        topologies="any",
        guarantee_text="none",
        run=best_of(_greedy),
        races=_greedy_races,
        targets=("clifford",),
        options=("beam", "max_layers"),
        searches=True,
        reads=("effort", "allow_permutation"),
    ),
    Method(
        name="clifford-line-search",
        summary="Beam search that sorts the labels of a tableau; maslov-yang if that is shallower",
        source="refsynth",
        topologies="any",
        guarantee_text="with a Hamiltonian path: 7n - 6; Hadamard-free 5n",
        run=_line_search,
        guarantee=_line_search_depth,
        races=lambda t: (
            t.n > 2
            and affords_labels(t, is_clifford=True)
            and (t.n <= 6 or not t.topology.is_complete)
            and not _is_left_to_size_search(t)
        ),
        targets=("clifford",),
        options=("beam",),
        searches=True,
        reads=("effort", "to_beat"),
    ),
)
