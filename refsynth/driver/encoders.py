"""The race for a state or an encoder. Each connected part of the device has one of its own.

The result's `method` names the winner. "beam" and "greedy" take away the edges of the code's graph
state. "peeling" makes each sparse check by one fan-out, and "tree" copies a qubit along a tree.
"elimination" sweeps one stabilizer at a time onto one wire, and "path" does so until the search on
a line can take over. "routing" is a routed all-to-all circuit, and "graph state" the construction
of Maslov and Roetteler (2018). "input" is the given circuit, "auto" a circuit for the given
operator, and "exact" one from Z3, which runs at the best effort on up to 8 wires.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from refsynth.device.packing import has_room, packed_into_components
from refsynth.device.placement import largest_component
from refsynth.driver import code_sources
from refsynth.driver.arguments import best_answer
from refsynth.driver.lower_bounds import known_bound, known_code_bounds
from refsynth.engine.effort import SOLVER_CONFLICTS, SOLVER_UP_TO
from refsynth.engine.narrower import narrower_tasks
from refsynth.engine.race import Race
from refsynth.engine.task import Outcome, Task
from refsynth.errors import InputError
from refsynth.model.code import Code, Encoder
from refsynth.model.problem import CodeProblem
from refsynth.rewrite.pauli_frames import as_pauli_gates
from refsynth.search.codes.assembly import encoder_of
from refsynth.search.codes.fan_outs import grow_tree
from refsynth.search.codes.on_device import (
    construct_on_device,
    search_on_device,
    surroundings,
    unsigned_part,
)
from refsynth.search.codes.portfolio import search_all_to_all, work_for
from refsynth.search.codes.race import Entry, ReductionRace
from refsynth.search.codes.remainder import Reduction, renamed


def best_encoder(task: Task[Code]) -> Outcome[Encoder]:
    """The best encoder for the task or for any narrower one. Nothing is checked here."""
    outcome = best_answer(
        list(narrower_tasks(task)),
        _own_encoder,
        lambda encoder: task.goal.of(encoder.circuit),
        lambda each: known_bound(each.problem),
    )
    circuit = outcome.circuit.circuit
    if not task.place or circuit.input_layout is not None:
        return outcome
    gates = as_pauli_gates(reversed(circuit.gates))
    return outcome._replace(circuit=encoder_of(task.code, gates, task.topology, range(task.n)))


def guarantee(task: Task[Code]) -> int | None:
    """The depth that the constructions in the race promise."""
    try:
        promises = [code_sources.guarantee(part) for part, _, _ in _connected_tasks(task)]
    except InputError:
        return None
    return None if None in promises else max(filter(None, promises), default=0)


def _own_encoder(task: Task[Code]) -> Outcome[Encoder]:
    """The best of all that is tried for this one task."""
    gates: Reduction = []
    winners, layout = [], list(range(task.n))
    for part, qubits, wires in _connected_tasks(task):
        winners.append(best := _best_entry(part))
        gates += renamed(best.gates, wires)
        for qubit, wire in zip(qubits, best.layout, strict=False):
            layout[qubit] = wires[wire]

    def encoded(gates: Reduction, ends: Sequence[int] | None, method: str) -> Outcome[Encoder]:
        encoder = encoder_of(task.code, gates, task.topology, ends if task.place else None)
        return Outcome(encoder, method)

    proven = 0
    with Race[Outcome[Encoder]](lambda each: task.goal.of(each.circuit.circuit)) as race:
        race.offer(encoded(gates, layout, max(winners).method if winners else "identity"))
        for candidate in code_sources.from_given(task, gates):
            race.offer(encoded(*candidate))
        if task.effort == "best" and task.topology.num_qubits <= SOLVER_UP_TO["code"]:
            from refsynth.driver.solver import improve_encoder

            solved = improve_encoder(task, race.best.circuit, SOLVER_CONFLICTS)
            proven = solved.proven_bound
            race.offer(solved)
    return race.best._replace(proven_bound=proven)


def _connected_tasks(task: Task[Code]) -> Iterator[tuple[Task[Code], Sequence[int], Sequence[int]]]:
    """Tasks on connected devices, each with the qubits and the wires that its own stand for."""
    code, device, n = task.code, task.device, task.n
    if device.is_complete:
        shares = [(list(range(n)), list(range(n)))] if n else []
    elif task.place:
        packed = None if has_room(device, n) else packed_into_components(code.parts, device)
        shares = packed or [(list(range(n)), list(largest_component(device, n).wires))]
    else:
        regions = [surroundings(device, part, n) for part in device.components() if part[0] < n]
        home = {wire: index for index, wires in enumerate(regions) for wire in wires}
        for first, *others in code.parts:
            if (far := next((q for q in others if home[q] != home[first]), None)) is not None:
                raise InputError(f"qubits {first} and {far} must interact, but no path joins them")
        shares = [([wire for wire in wires if wire < n], wires) for wires in regions]
    for qubits, wires in shares:
        part = code if len(shares) == 1 else unsigned_part(code, qubits)
        yield replace(task, target=part, topology=device.induced(wires)), qubits, wires


def _best_entry(task: Task[Code]) -> Entry:
    """The winner on a connected device. The quick sources come first, in case one is optimal."""
    code, device, effort, place = task.code, task.device, task.effort, task.place
    bounds = known_code_bounds(CodeProblem(code, device, task.goal.metric, place))
    depth = max(bound.value for bound in bounds if bound.metric == "depth")
    least = task.goal.rank(depth, max(bound.value for bound in bounds))
    work = work_for(task.n + code.num_logical, effort, on_device=not device.is_complete)
    with ReductionRace(code, device.num_qubits, task.goal, task.seed, least, task.observer) as race:
        is_grown = grow_tree(race, device, place)
        promised = code_sources.guarantee(task)
        if not is_grown or (promised is not None and race.best.rank[1] > promised):
            code_sources.offer_graph_state(task, race)
        if device.is_complete:
            code_sources.offer_corrected(task, race, work // 4)
            search_all_to_all(race, effort, work)
        else:
            if not is_grown:
                construct_on_device(race, device, place, effort)
                code_sources.offer_operator(task, race)
            code_sources.offer_routed(task, race, work // 4)
            search_on_device(race, device, place, work // 2)
    return race.best
