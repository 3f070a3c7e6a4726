"""What `auto` adds for a request on a few wires: the other metric's answer, and borrowed wires.

The steps of a larger request do not come through here, since there may be thousands of them.
"""

from collections.abc import Iterator
from functools import partial

from refsynth.device.path import hamiltonian_path
from refsynth.driver.auto.tables import borrowing_from_tables, is_tabulated, tabulated_part
from refsynth.driver.lower_bounds import known_bound
from refsynth.driver.placement import run_method
from refsynth.driver.registry import Method
from refsynth.engine.effort import SIZE_SEARCH_WORK
from refsynth.engine.race import Race, once
from refsynth.engine.task import Outcome, Task, changed
from refsynth.model import EFFORTS, Circuit, Clifford, Target
from refsynth.model.goal import Goal
from refsynth.model.problem import METRICS
from refsynth.model.topology import along_arcs

_FEW_WIRES = 8
"""Up to here the searches for few gates often find the shallowest circuit, and the other way."""
_BEAM_ON_A_PATH = 6
"""On more wires with a path through them, it takes a wide beam to beat the searches for depth."""


def run_request(method: Method, task: Task) -> Outcome:
    """`run_method`, for a task that a caller asked for, or a narrower one."""
    if method.name != "auto":
        return run_method(method, task)
    if wires := tabulated_part(task):
        return borrowing_from_tables(task, wires)
    if task.effort == "fast" or not _is_small_but_searched(task):
        return run_method(method, task)
    own = run_method(method, task := changed(task, is_small_request=True))
    if task.goal == Goal("size") and task.effort != "best" and task.topology.is_complete:
        # Here it takes the solver for a shallow circuit to be the smallest.
        return own
    least = max(own.proven_bound, known_bound(task.problem))
    race: Race[Outcome] = Race(
        lambda outcome: task.goal.of(outcome.circuit),
        lambda outcome: task.goal.of(outcome.circuit)[:2] <= (0, least),
    )
    with race:
        race.offer(own)
        for outcome in _for_both_metrics(method, task):
            race.offer(outcome)
    return own._replace(circuit=race.best.circuit, method=race.best.method)


def _is_small_but_searched(task: Task) -> bool:
    device, used = task.topology, task.n + task.ancillas
    if used > _FEW_WIRES or is_tabulated(task):
        return False
    own = device.induced(range(min(used, device.num_qubits)))
    if is_tabulated(changed(task, topology=own)):
        return False
    # Qubits that their own wires do not join borrow the whole device.
    return task.place or device.num_qubits <= _FEW_WIRES or len(own.components()) == 1


def _for_both_metrics(method: Method, task: Task) -> Iterator[Outcome]:
    """The same candidates under either metric, so that neither can lose to the other."""
    limit, found = task.goal.max_depth, []
    beam = "size-search" if task.topology.is_complete else "size-sweeps"
    for effort in EFFORTS[: EFFORTS.index(task.effort) + 1]:
        lesser = changed(task, effort=effort, is_small_request=effort != "fast")
        for metric in METRICS:
            found.append(run_method(method, changed(lesser, goal=Goal(metric, limit))))
            yield found[-1]
        if effort != "fast":
            shallow = changed(lesser, goal=Goal("depth", limit))
            start = shallow.goal.best(outcome.circuit for outcome in found)
            yield Outcome(
                once((_shallower, shallow.key), partial(_shallower, start, shallow)), beam
            )


def _shallower(start: Circuit, task: Task) -> Circuit:
    """`start`, or what the beam for few qubits finds in fewer layers on the same wires."""
    from refsynth.rewrite.passes.polish import polish
    from refsynth.search.size.estimates import QUBITS
    from refsynth.search.size.few_qubits import few_qubit_circuits

    wires = start.busy_wires()
    device = task.device.induced(wires)
    if len(wires) not in QUBITS or len(device.components()) > 1:
        return start
    if task.effort != "best" and len(wires) > _BEAM_ON_A_PATH and hamiltonian_path(device):
        return start
    width, ends = start.num_qubits, start.output_wires()[: task.n]
    bare = Circuit(width, start.gates).restricted(wires)
    target: Target = bare.matrix() if bare.is_linear else Clifford.from_circuit(bare)
    permute = task.allow_permutation and set(wires) <= set(ends)
    work = SIZE_SEARCH_WORK[task.effort]
    found = list(few_qubit_circuits(target, device, bare, task.goal, permute, work, task.seed))
    if not found:
        return start
    best = task.goal.best([found[-1], polish(found[-1], device, task.effort, task.goal)])
    moved = {wire: wires[end] for wire, end in zip(wires, best.output_wires(), strict=True)}
    gates = best.on_wires(wires, width, keep_outputs=False).gates
    circuit = Circuit(width, gates, [moved.get(end, end) for end in ends], start.input_layout)
    return along_arcs(circuit, task.topology)
