"""The candidates for a code that come from other parts of refsynth.

An operator that makes a state also prepares it, so `auto` and the papers' graph states can compete.
On a device, so can all-to-all circuits once they are routed.

So a state that is given by an operator is no deeper than the circuit for that operator. The best
effort skips the operator's best search only if its default one is over twice as deep as the state.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from refsynth.check import CheckError, check_connectivity
from refsynth.device.path import hamiltonian_path
from refsynth.driver.lower_bounds import known_bound
from refsynth.driver.placement import applies, circuit_by
from refsynth.driver.registry import method_named
from refsynth.engine.effort import ROUTED_FORMS, ROUTING_WORK
from refsynth.engine.race import Rank
from refsynth.engine.task import Task
from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Circuit, Clifford, Effort, Topology
from refsynth.model.code import Code
from refsynth.model.goal import Goal
from refsynth.model.layers import graph_form
from refsynth.model.target import as_target
from refsynth.rewrite.pauli_frames import as_pauli_gates
from refsynth.rewrite.routing.circuits import route
from refsynth.rewrite.routing.planner import Ends
from refsynth.search.codes.assembly import encoder_of
from refsynth.search.codes.portfolio import all_to_all_race
from refsynth.search.codes.race import ReductionRace
from refsynth.search.codes.remainder import Reduction, depth_and_size, renamed
from refsynth.synth.clifford.cz_stage import cz_depth
from refsynth.synth.clifford.runs import simplify_runs
from refsynth.synth.clifford.searched_steps import SearchedSteps
from refsynth.synth.effort import LAYERS_WORK

Candidate: TypeAlias = tuple[Reduction, Sequence[int] | None, str]
"""A reduction on the device, the wires on which the qubits end, and the name of its method."""

_CORRECTED_FROM = 3
"""With fewer logical qubits, the searches do as well without an operator."""


_MOST_GATES_PER_QUBIT = 12
"""Denser circuits lose to the search along a path."""
_FULL_WORK_FROM = 80
"""A circuit with fewer gates gets less of the router's work."""


def from_given(task: Task[Code], best: Reduction) -> Iterator[Candidate]:
    """The circuit that a state came from, and `auto` on its operator."""
    n, given, device = task.n, task.given or task.given_operator, task.device
    if isinstance(given, Circuit):
        flat, ends = given.without_swaps(), given.output_wires()
        gates = as_pauli_gates(reversed(flat.gates))
        if device.is_complete and flat.num_qubits <= device.num_qubits:
            yield renamed(gates, inverse_permutation(ends)), range(n), "input"
        elif task.place or ends[:n] == tuple(range(n)):
            with suppress(CheckError):
                check_connectivity(flat, device)
                yield gates, ends[:n], "input"
    if given is not None:
        yield from _by_auto(task, given, task.goal.rank(*depth_and_size(best)))


def guarantee(task: Task[Code]) -> int | None:
    """The depth that `offer_graph_state` promises, if depth comes first."""
    return _graph_state_depth(task) if task.goal.metric == "depth" else None


def offer_graph_state(task: Task[Code], race: ReductionRace) -> None:
    """A graph state between Hadamards (Maslov and Roetteler, 2018), where that has a guarantee."""
    if _graph_state_depth(task) is not None:
        n = task.n
        tries = min(1 + LAYERS_WORK[task.effort] // (n + 1), 16)
        own = task.device.induced(range(n))
        steps = SearchedSteps(own, partial(_cnots, own), tries=tries, seed=task.seed)
        gates = steps.graph_state(graph_form([row.bits for row in task.code.generators]))
        race.offer_reduction(as_pauli_gates(reversed(simplify_runs(gates))), "graph state")


def _graph_state_depth(task: Task[Code]) -> int | None:
    n = task.n
    own = task.device.induced(range(n))
    if task.code.num_logical or len(own.components()) > 1:
        return None
    if own.is_complete:
        return cz_depth(n)
    return None if hamiltonian_path(own) is None else 2 * n - 2


def offer_corrected(task: Task[Code], race: ReductionRace, work: int) -> None:
    """All-to-all, for given logical operators: any encoder, after an operator on its inputs."""
    code = task.code
    if len(code.logical_x) < _CORRECTED_FROM:
        return
    free = all_to_all_race(
        race, Code(code.num_qubits, code.stabilizers), task.goal, task.effort, work
    )
    race.spent += free.spent
    rest = race.start.after(free.best.gates)
    inputs = rest.entangled()
    correction = _undoing(task, rest.logical_operator(), Topology.full(len(inputs)), task.effort)
    race.offer_reduction(free.best.gates + renamed(correction, inputs), "auto")


def offer_operator(task: Task[Code], race: ReductionRace) -> None:
    """On a device, for many given logical operators: `auto` on a whole operator that encodes."""
    code, n = task.code, task.n
    layout = race.best.layout
    wires = sorted({*layout[:n], *(wire for gate in race.best.gates for wire in gate[:2])})
    region = task.device.induced(wires)
    if 4 * len(code.logical_x) < n or len(region.components()) > 1:
        return
    local = {wire: index for index, wire in enumerate(wires)}
    placed = code.on_wires([local[wire] for wire in layout[:n]], len(wires))
    gates = [gate._replace(a=local[gate.a], b=local[gate.b]) for gate in race.best.gates]
    operator = Clifford.from_circuit(encoder_of(placed, gates, region).circuit)
    race.offer_reduction(
        renamed(_undoing(task, operator, region, task.effort), wires), "auto", layout
    )


def _undoing(task: Task[Code], operator: Clifford, device: Topology, effort: Effort) -> Reduction:
    """A reduction of an operator whose inputs may come in any order."""
    inverse = Task(operator.inverse(), device, effort, task.seed, 0, True, goal=task.goal)
    return as_pauli_gates(circuit_by("auto", inverse).without_swaps().gates)


def _by_auto(
    task: Task[Code], given: Circuit | Clifford, best: tuple[int, int, int]
) -> Iterator[Candidate]:
    """What `synthesize` makes of the operator, unless a lower bound shows that it cannot win.

    The best effort is spent only if the default comes within a factor of two.
    """
    try:
        target = as_target(given)
    except InputError:
        return
    circuit = given if isinstance(given, Circuit) else None
    whole = Task(target, task.device, task.effort, task.seed, given=circuit)
    whole = replace(whole, goal=task.goal, observer=task.observer, place=task.place)
    least = max(known_bound(whole.problem), known_bound(task.problem))
    if best[:2] <= (0, least) or not applies(method_named("auto"), whole):
        return
    for each in [replace(whole, effort="default")] * (task.effort == "best") + [whole]:
        found = circuit_by("auto", each).without_swaps()
        yield as_pauli_gates(reversed(found.gates)), found.output_wires()[: task.n], "auto"
        if not best[0] and task.goal.of(found)[1] > 2 * best[1]:
            return


def _cnots(device: Topology, matrix: BitMatrix) -> Circuit:
    return circuit_by("auto", Task(matrix, device, "fast"))


def offer_routed(task: Task[Code], race: ReductionRace, work: int) -> None:
    """Route a quick circuit. If that comes near the best, also a few good ones of each metric."""
    code, forms = task.code, ROUTED_FORMS[task.effort]
    quick = all_to_all_race(race, code, Goal("size"), "fast", 0)
    size = len(quick.best.gates)
    if size > _MOST_GATES_PER_QUBIT * code.num_qubits:
        return
    rank = _offer(replace(task, effort="fast"), race, quick.best.gates, 0)
    if not forms or not race.is_near((rank[0] * 2 // 3, rank[1] * 2 // 3, 0)):
        return
    share = ROUTING_WORK[task.effort] * min(size, _FULL_WORK_FROM) // (2 * forms * _FULL_WORK_FROM)
    for goal in (Goal("size"), Goal("depth")):
        anywhere = all_to_all_race(race, code, goal, task.effort, work // 2)
        for turn, entry in enumerate(anywhere.leaders[:forms]):
            _offer(replace(task, seed=task.seed + turn), race, entry.gates, share)


def _offer(task: Task[Code], race: ReductionRace, gates: Reduction, work: int) -> Rank:
    """The start is free, since wires at zero are alike and the inputs may be anywhere."""
    n = task.n
    circuit, inputs, _, _ = encoder_of(task.code, gates, Topology.full(n))
    ends = Ends("free", "free" if task.place else "fixed")
    zeros = set(range(n)) - set(inputs)
    options = task.goal, task.effort, task.seed
    routed = route(circuit, task.device, ends, *options, zero_wires=zeros, work=work)
    found = as_pauli_gates(reversed(routed.without_swaps().gates))
    return race.offer_reduction(found, "routing", routed.output_wires()[:n])
