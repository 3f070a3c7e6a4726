"""The entrants for a code that come from operators: an operator that makes a state also does."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from refsynth.bounds import best_bound
from refsynth.bounds.codes import best_code_bound
from refsynth.check import CheckError, check_connectivity
from refsynth.device.path import hamiltonian_path
from refsynth.driver.codes.request import CodeRequest
from refsynth.driver.method import Request
from refsynth.driver.placement import applies, run_method
from refsynth.driver.registry import method_named
from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Circuit, Clifford, Effort, Topology
from refsynth.model.code import Code
from refsynth.model.layers import graph_form
from refsynth.model.target import as_target
from refsynth.rewrite.pauli_frames import as_pauli_gates
from refsynth.search.clifford.workshop import Workshop
from refsynth.search.codes.assembly import encoder_of
from refsynth.search.codes.portfolio import all_to_all_race
from refsynth.search.codes.race import ReductionRace
from refsynth.search.codes.remainder import Reduction, depth_and_size, renamed
from refsynth.search.effort import LAYERS_WORK
from refsynth.synth.clifford.cz_full import cz_depth
from refsynth.synth.clifford.runs import simplify_runs

Candidate: TypeAlias = tuple[Reduction, Sequence[int] | None, str]
"""A reduction on the device, the wires on which the qubits end, and the name of its method."""

_CORRECTED_FROM = 3
"""With fewer logical qubits, the searches do as well without an operator."""


def from_given(request: CodeRequest, best: Reduction) -> Iterator[Candidate]:
    """The circuit that a state came from, and `auto` on its operator."""
    n, given, device = request.code.num_qubits, request.given, request.device
    if isinstance(given, Circuit):
        flat, ends = given.without_swaps(), given.output_wires()
        gates = as_pauli_gates(reversed(flat.gates))
        if device.is_complete and flat.num_qubits <= device.num_qubits:
            yield renamed(gates, inverse_permutation(ends)), range(n), "input"
        elif request.problem.place or ends[:n] == tuple(range(n)):
            with suppress(CheckError):
                check_connectivity(flat, device)
                yield gates, ends[:n], "input"
    if given is not None:
        yield from _by_auto(request, given, request.goal.rank(*depth_and_size(best)))


def guarantee(task: CodeRequest) -> int | None:
    """The depth that `offer_graph_state` promises, if depth comes first."""
    return _graph_state_depth(task) if task.goal.metric == "depth" else None


def offer_graph_state(task: CodeRequest, table: ReductionRace) -> None:
    """A graph state between Hadamards (Maslov and Roetteler, 2018), where that has a guarantee."""
    if _graph_state_depth(task) is not None:
        n = task.code.num_qubits
        tries = min(1 + LAYERS_WORK[task.effort] // (n + 1), 16)
        own = task.device.induced(range(n))
        shop = Workshop(own, partial(_cnots, own), tries=tries, seed=task.seed)
        gates = shop.graph_state(graph_form([row.bits for row in task.code.generators]))
        table.offer_reduction(as_pauli_gates(reversed(simplify_runs(gates))), "graph state")


def _graph_state_depth(task: CodeRequest) -> int | None:
    n = task.code.num_qubits
    own = task.device.induced(range(n))
    if task.code.num_logical or len(own.components()) > 1:
        return None
    if own.is_complete:
        return cz_depth(n)
    return None if hamiltonian_path(own) is None else 2 * n - 2


def offer_corrected(task: CodeRequest, table: ReductionRace, work: int) -> None:
    """All-to-all, for given logical operators: any encoder, after an operator on its inputs."""
    code = task.code
    if len(code.logical_x) < _CORRECTED_FROM:
        return
    free = all_to_all_race(
        table, Code(code.num_qubits, code.stabilizers), task.goal, task.effort, work
    )
    table.spent += free.spent
    rest = table.start.after(free.best.gates)
    inputs = rest.entangled()
    correction = _undoing(task, rest.logical_operator(), Topology.full(len(inputs)), task.effort)
    table.offer_reduction(free.best.gates + renamed(correction, inputs), "auto")


def offer_operator(task: CodeRequest, table: ReductionRace) -> None:
    """On a device, for many given logical operators: `auto` on a whole operator that encodes."""
    code, n = task.code, task.code.num_qubits
    layout = table.best.layout
    wires = sorted({*layout[:n], *(wire for gate in table.best.gates for wire in gate[:2])})
    region = task.device.induced(wires)
    if 4 * len(code.logical_x) < n or len(region.components()) > 1:
        return
    local = {wire: index for index, wire in enumerate(wires)}
    placed = code.on_wires([local[wire] for wire in layout[:n]], len(wires))
    gates = [gate._replace(a=local[gate.a], b=local[gate.b]) for gate in table.best.gates]
    operator = Clifford.from_circuit(encoder_of(placed, gates, region).circuit)
    table.offer_reduction(
        renamed(_undoing(task, operator, region, task.effort), wires), "auto", layout
    )


def _undoing(task: CodeRequest, operator: Clifford, device: Topology, effort: Effort) -> Reduction:
    """A reduction of an operator whose inputs may come in any order."""
    request = Request(operator.inverse(), device, effort, task.seed, 0, True, goal=task.goal)
    circuit = _auto(request).without_swaps()
    return as_pauli_gates(circuit.gates)


def _by_auto(
    request: CodeRequest, given: Circuit | Clifford, best: tuple[int, int, int]
) -> Iterator[Candidate]:
    """What `synthesize` makes of the operator, unless a lower bound shows that it cannot win.

    The best effort is spent only if the default comes within a factor of two.
    """
    try:
        target = as_target(given)
    except InputError:
        return
    circuit = given if isinstance(given, Circuit) else None
    task = Request(target, request.device, request.effort, request.seed, given=circuit)
    task = replace(task, goal=request.goal, observer=request.observer, place=request.problem.place)
    least = max(best_bound(task.problem).value, best_code_bound(request.problem).value)
    if best[:2] <= (0, least) or not applies(method_named("auto"), task):
        return
    for each in [replace(task, effort="default")] * (task.effort == "best") + [task]:
        found = _auto(each).without_swaps()
        yield as_pauli_gates(reversed(found.gates)), found.output_wires()[: task.n], "auto"
        if not best[0] and task.goal.of(found)[1] > 2 * best[1]:
            return


def _cnots(device: Topology, matrix: BitMatrix) -> Circuit:
    return _auto(Request(matrix, device, "fast"))


def _auto(request: Request) -> Circuit:
    outcome = run_method(method_named("auto"), request)
    if outcome.interrupted:
        raise KeyboardInterrupt
    return outcome.circuit
