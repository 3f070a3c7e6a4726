"""The entrants for a code on a device that are all-to-all circuits, routed."""

from dataclasses import replace

from refsynth.driver.codes.request import CodeRequest
from refsynth.engine.race import Rank
from refsynth.model import Topology
from refsynth.model.goal import Goal
from refsynth.rewrite.pauli_frames import as_pauli_gates
from refsynth.rewrite.routing.circuits import route
from refsynth.rewrite.routing.ends import Ends
from refsynth.search.codes.assembly import encoder_of
from refsynth.search.codes.portfolio import all_to_all_race
from refsynth.search.codes.race import ReductionRace
from refsynth.search.codes.remainder import Reduction
from refsynth.search.effort import ROUTED_FORMS, ROUTING_WORK

_MOST_GATES_PER_QUBIT = 12
"""Denser circuits lose to the search along a path."""
_FULL_WORK_FROM = 80
"""A circuit with fewer gates gets less of the router's work."""


def offer_routed(task: CodeRequest, table: ReductionRace, work: int) -> None:
    """Route a quick circuit. If that comes near the best, also a few good ones of each metric."""
    code, forms = task.code, ROUTED_FORMS[task.effort]
    quick = all_to_all_race(table, code, Goal("size"), "fast", 0)
    size = len(quick.best.gates)
    if size > _MOST_GATES_PER_QUBIT * code.num_qubits:
        return
    rank = _offer(replace(task, effort="fast"), table, quick.best.gates, 0)
    if not forms or not table.is_near((rank[0] * 2 // 3, rank[1] * 2 // 3, 0)):
        return
    share = ROUTING_WORK[task.effort] * min(size, _FULL_WORK_FROM) // (2 * forms * _FULL_WORK_FROM)
    for goal in (Goal("size"), Goal("depth")):
        anywhere = all_to_all_race(table, code, goal, task.effort, work // 2)
        for turn, entry in enumerate(anywhere.leaders[:forms]):
            _offer(replace(task, seed=task.seed + turn), table, entry.gates, share)


def _offer(task: CodeRequest, table: ReductionRace, gates: Reduction, work: int) -> Rank:
    """The start is free, since wires at zero are alike and the inputs may be anywhere."""
    n = task.code.num_qubits
    circuit, inputs, _, _ = encoder_of(task.code, gates, Topology.full(n))
    ends = Ends("free", "free" if task.problem.place else "fixed")
    zeros = set(range(n)) - set(inputs)
    options = task.goal, task.effort, task.seed
    routed = route(circuit, task.device, ends, *options, zero_wires=zeros, work=work)
    found = as_pauli_gates(reversed(routed.without_swaps().gates))
    return table.offer_reduction(found, "routing", routed.output_wires()[:n])
