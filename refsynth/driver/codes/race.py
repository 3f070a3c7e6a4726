"""The race for a code: each connected part of the device has a race of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from refsynth.bounds.codes import code_bounds
from refsynth.check import audit_circuit
from refsynth.check.encoder import check_encoder
from refsynth.device.placement import largest_component
from refsynth.driver.codes import operators
from refsynth.driver.codes.request import CodeRequest
from refsynth.driver.codes.result import CodeResult
from refsynth.driver.codes.routed import offer_routed
from refsynth.engine.race import Race
from refsynth.errors import InputError
from refsynth.model.code import Encoder
from refsynth.model.problem import CodeProblem
from refsynth.model.stabilizers import code_of_strings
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

_SOLVER_UP_TO = 8
_SOLVER_CONFLICTS = 100_000


def race(request: CodeRequest) -> CodeResult:
    """The best checked circuit of all that is tried. After Ctrl-C, the best until then."""
    code, problem, goal = request.code, request.problem, request.goal
    gates: Reduction = []
    winners, promises, layout, interrupted = [], [], None, False
    for task, wires in _tasks(request):
        best, stopped = _best_entry(replace(task, effort="fast") if interrupted else task)
        interrupted |= stopped
        gates += renamed(best.gates, wires)
        layout = [wires[wire] for wire in best.layout[: code.num_qubits]]
        winners.append(best)
        promises.append(operators.guarantee(task))
    field: list[operators.Candidate] = [
        (gates, layout, max(winners).method if winners else "identity")
    ]
    try:
        for candidate in () if interrupted else operators.from_given(request, gates):
            field.append(candidate)
    except KeyboardInterrupt:
        interrupted = True
    encoder, method = min(
        (
            (encoder_of(code, gates, problem.topology, ends if problem.place else None), name)
            for gates, ends, name in field
        ),
        key=lambda pair: goal.of(pair[0].circuit),
    )
    promised = None if None in promises else max(filter(None, promises), default=0)
    result = CodeResult(encoder, method, request, interrupted=interrupted)
    if request.effort == "best" and problem.width <= _SOLVER_UP_TO and not interrupted:
        from refsynth.driver.codes.solver import improved

        result = improved(result, _SOLVER_CONFLICTS)
    _check(request, result.encoder, promised)
    return result


def _check(request: CodeRequest, encoder: Encoder, guarantee: int | None) -> None:
    """The logical operators are checked as they are reported."""
    code = request.code
    if encoder.input_wires and not code.logical_x:
        code = code_of_strings(code.texts(code.stabilizers), encoder.logical_x, encoder.logical_z)
    check_encoder(encoder.circuit, code, encoder.input_wires)
    audit_circuit(encoder.circuit, None, request.problem.topology, guarantee)


def _tasks(request: CodeRequest) -> Iterator[tuple[CodeRequest, Sequence[int]]]:
    """Requests on connected devices, each with the wires that its own stand for."""
    code, device, n = request.code, request.device, request.code.num_qubits
    if device.is_complete:
        regions = [list(range(n))] if n else []
    elif request.problem.place:
        regions = [list(largest_component(device, n).wires)]
    else:
        regions = [surroundings(device, part, n) for part in device.components() if part[0] < n]
        home = {wire: index for index, wires in enumerate(regions) for wire in wires}
        for first, *others in code.parts:
            if (far := next((q for q in others if home[q] != home[first]), None)) is not None:
                raise InputError(f"qubits {first} and {far} must interact, but no path joins them")
    for wires in regions:
        part = code if len(regions) == 1 else unsigned_part(code, [w for w in wires if w < n])
        problem = CodeProblem(
            part, device.induced(wires), request.goal.metric, request.problem.place
        )
        yield replace(request, problem=problem), wires


def _best_entry(task: CodeRequest) -> tuple[Entry, bool]:
    """The winner on a connected device, and whether Ctrl-C was pressed."""
    code, device = task.code, task.device
    bounds = code_bounds(task.problem)
    depth = max(bound.value for bound in bounds if bound.metric == "depth")
    least = task.goal.rank(depth, max(bound.value for bound in bounds))
    quick, table = (
        ReductionRace(code, device.num_qubits, task.goal, task.seed, least, task.observer)
        for _ in range(2)
    )
    try:
        # The first circuit at a higher effort can take seconds. A time-out need not wait for it.
        with Race[Entry](lambda entry: entry.rank) as early:
            if task.effort != "fast":
                with quick:
                    _run_entrants(replace(task, effort="fast"), quick)
                early.offer(quick.best)
            with table:
                _run_entrants(task, table)
    except KeyboardInterrupt:
        if not (found := table.leaders + quick.leaders):
            raise
        return min(found, key=lambda entry: entry.rank), True
    return (table if table.leaders else quick).best, False


def _run_entrants(task: CodeRequest, table: ReductionRace) -> None:
    """The quick ones come first, so that the race can stop as soon as one meets the bounds."""
    code, device, effort, place = task.code, task.device, task.effort, task.problem.place
    work = work_for(code.num_qubits + code.num_logical, effort, on_device=not device.is_complete)
    is_grown = grow_tree(table, device, place)
    promised = operators.guarantee(task)
    if not is_grown or (promised is not None and table.best.rank[1] > promised):
        operators.offer_graph_state(task, table)
    if device.is_complete:
        operators.offer_corrected(task, table, work // 4)
        search_all_to_all(table, effort, work)
        return
    if not is_grown:
        construct_on_device(table, device, place, effort)
        operators.offer_operator(task, table)
    offer_routed(task, table, work // 4)
    search_on_device(table, device, place, work // 2)
