"""`prepare` with faults to tolerate: what the search starts from, and the program that it gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from refsynth.check.program_audit import check_program_connectivity
from refsynth.driver.encoders import best_encoder
from refsynth.driver.faults import Claim, require_faults
from refsynth.driver.placement import require_room
from refsynth.driver.result import CodeResult
from refsynth.engine.effort import (
    VERIFICATION_PATIENCE,
    VERIFICATION_STARTS,
    VERIFICATION_WORK,
    VERIFICATION_WORK_PER_GATE,
)
from refsynth.engine.narrower import narrower_tasks, race_tasks
from refsynth.engine.race import Budget, Race, until_stopped
from refsynth.engine.task import Outcome, Task
from refsynth.errors import InputError, NotConvergedError, UndecidedError, counted, option
from refsynth.gf2.rows import echelon_rows, lowest_bit, set_bits
from refsynth.model import Circuit, Topology
from refsynth.model.code import Code, Encoder
from refsynth.model.goal import Goal
from refsynth.model.pauli import Pauli
from refsynth.model.program import Operation, Program
from refsynth.model.program.timing import two_qubit_depth, two_qubit_size
from refsynth.rewrite.pauli_frames import as_pauli_gates
from refsynth.rewrite.routing.circuits import route
from refsynth.rewrite.routing.planner import Ends
from refsynth.search.codes.assembly import encoder_of
from refsynth.search.codes.verification import Search
from refsynth.search.codes.verified import Demand, Verified, X, Z
from refsynth.synth.clifford.pauli_gates import PauliGate

_FINALISTS = 24
"""Among so many circuits of the best cost, the least risky is taken."""
_SHARE_FOR_RISK = 4
"""Lowering the risk adds one part in so many to the work."""
_LESS_PATIENT_ON_DEVICE = 8
"""A device may hold no circuit at all, and its refusal should come soon."""
_METHOD = "verification"


@dataclass(frozen=True, eq=False)
class VerifiedResult(CodeResult):
    """What `prepare` returns with `faults`. The `encoder` has the gates alone, on fresh wires."""

    program: Program = field(kw_only=True, repr=False)
    """The gates, the measurements and a detector for each. A run is kept if all give 0."""
    faults: int = field(kw_only=True)

    @property
    def circuit(self) -> Program:  # type: ignore[override]
        """The `program`."""
        return self.program

    @property
    def depth(self) -> int:
        """The two-qubit depth."""
        return two_qubit_depth(self.program)

    @property
    def size(self) -> int:
        """The number of two-qubit gates."""
        return two_qubit_size(self.program)

    @property
    def measurements(self) -> int:
        """The number of verifying measurements."""
        return sum(operation.name == "measure" for operation in self.program)

    def to_json(self) -> dict[str, object]:
        """The figures of the result, without its circuit."""
        return super().to_json() | {"faults": self.faults, "measurements": self.measurements}


def verified_result(
    task: Task[Code], faults: int, timeout: float | None, has_any_ancillas: bool
) -> VerifiedResult:
    """The checked best. Unless it `has_any_ancillas`, the device's other wires are all there is."""
    require_room(task.n, task.topology)
    claim, demand = Claim.of_state(task.code, require_faults(faults)), Demand(task.code, faults)
    gates_of: dict[Program, Circuit] = {}

    def rank(program: Program) -> tuple[int, ...]:
        return task.goal.rank(two_qubit_depth(program), two_qubit_size(program))

    def solve(each: Task[Code]) -> Outcome[Program]:
        search = _search_for(each, demand, has_any_ancillas)
        circuit = _best_verified(each, search)
        gates = _gates(each.code, circuit, each.topology)
        program = _measured(task, gates, circuit, search.wires_of(circuit))
        gates_of[program] = gates
        return Outcome(program, _METHOD)

    with Budget(timeout) as budget:
        tasks = narrower_tasks(task.without("place") if task.device.is_complete else task)
        program = race_tasks(list(tasks), solve, rank, lambda _: 0).circuit
    gates, device = gates_of[program], task.topology
    claim.check(program)
    if not has_any_ancillas:
        check_program_connectivity(program, device)
    if rank(program)[0]:
        raise UndecidedError(
            f"no circuit of depth {task.goal.max_depth} or less was found that tolerates"
            f" {counted(faults, 'fault')}; the shallowest has depth {two_qubit_depth(program)}"
        )
    if task.device.is_complete:
        task = replace(task, topology=Topology.full(max(gates.num_qubits, device.num_qubits)))
    ending = budget.interrupted
    return VerifiedResult(Encoder(gates), _METHOD, task, 0, ending, program=program, faults=faults)


def _search_for(task: Task[Code], demand: Demand, has_any_ancillas: bool) -> Search:
    if not task.device.is_complete:
        return Search(demand, task.goal, task.device, None, task.seed)
    spare = None if has_any_ancillas else task.topology.num_qubits - task.n
    return Search(demand, task.goal, None, spare, task.seed)


def _best_verified(task: Task[Code], search: Search) -> Verified:
    """The least risky of the cheapest circuits that the search finds for this one task."""
    demand, effort = search.demand, task.effort
    starts = list(_starts_on_device(task, demand) if search.device else _starts(task, demand))
    size = min((len(start.gates) for start in starts), default=0)
    most = max(demand.most_harmful.values())
    work = min(VERIFICATION_WORK[effort], VERIFICATION_WORK_PER_GATE[effort] * size * most**2)
    is_free = search.device is None and search.spare is None
    patience = VERIFICATION_PATIENCE[effort] // (1 if is_free else _LESS_PATIENT_ON_DEVICE)
    patience = work if search.spare == 0 else max(work, patience)
    fewest = min((search.rank(start) for start in starts), default=())
    with Race[Verified](search.rank, lambda best: search.rank(best) <= fewest, _FINALISTS) as race:
        for circuit in search.run(starts, work, patience, task.observer):
            race.offer(circuit)
    finalists = [each for each in race.leaders if search.rank(each) == search.rank(race.best)]
    if finalists and not search.rank(race.best)[0]:
        safest = finalists[:1]
        until_stopped(lambda: safest.extend(search.safer(finalists, work // _SHARE_FOR_RISK)))
        return safest[-1]
    wanted = f"tolerates {counted(demand.faults, 'fault')}"
    spare = task.topology.num_qubits - task.n
    if is_free:
        raise NotConvergedError(f"no preparation that {wanted} was found at this effort")
    if not spare:
        raise InputError(
            f"the topology ({task.topology}) cannot hold a preparation that {wanted}: the state"
            " takes all its wires, and none is left for the verifying measurements"
        )
    may_place = not task.place and search.device is not None
    advice = f"{option('place', 'True')}, more wires" if may_place else "more wires"
    raise NotConvergedError(
        f"no preparation that {wanted} was found that the topology ({task.topology}) can hold,"
        f" with its {counted(spare, 'spare wire')}: try {advice} or a higher effort"
    )


def _starts(task: Task[Code], demand: Demand) -> Iterator[Verified]:
    """The plain preparations on the task's device: a good one, and quick ones by other seeds."""
    plain = replace(task, goal=Goal(task.goal.metric), observer=None)
    tasks = [replace(plain, effort="default")] * (task.effort != "fast")
    for turn in range(VERIFICATION_STARTS[task.effort]):
        goal = Goal("depth" if turn % 2 else "size")
        tasks.append(replace(plain, effort="fast", seed=task.seed + turn, goal=goal))
    circuits = (best_encoder(each).circuit.circuit for each in tasks)
    found = [start for each in circuits for start in _as_start(demand, each, {})]
    yield from found
    if demand.is_css and not found and task.device.is_complete:
        rows = echelon_rows(
            (row.bits % (1 << task.n) for row in task.code.generators), reduced=True
        )
        gates = [PauliGate(lowest_bit(r), w, Z, X) for r in rows for w in set_bits(r & r - 1)]
        yield Verified(demand, gates, range(task.n), {})


def _starts_on_device(task: Task[Code], demand: Demand) -> Iterator[Verified]:
    """Also tolerant all-to-all circuits, routed. The search repairs what their routing spoils."""
    yield from _starts(task, demand)
    full, ends = Topology.full(task.n), Ends("free", "free" if task.place else "fixed")
    for turn in range(VERIFICATION_STARTS[task.effort]):
        free = replace(task, topology=full, effort="fast", seed=task.seed + turn, goal=Goal("size"))
        free = free.without("place", "observer")
        with suppress(InputError, NotConvergedError):
            circuit = _best_verified(free, _search_for(free, demand, has_any_ancillas=True))
            gates = _gates(task.code, circuit, full)
            require_room(gates.num_qubits, task.device)
            zeros = range(gates.num_qubits)
            routed = route(gates, task.device, ends, task.goal, "fast", free.seed, zero_wires=zeros)
            yield from _as_start(demand, routed, circuit.ancillas)


def _as_start(demand: Demand, circuit: Circuit, axes: Mapping[int, int]) -> Iterator[Verified]:
    """The circuit with all its other wires measured, if the search can take it.

    An output ends in the +1 state of Z unless it has other `axes`. A CSS state needs CNOTs alone.
    """
    gates = as_pauli_gates(reversed(circuit.without_swaps().gates))[::-1]
    ends, busy = circuit.output_wires(), {wire for gate in gates for wire in gate[:2]}
    others = {w: axes.get(k, Z) for k, w in enumerate(ends) if k >= demand.n and w in busy}
    start = Verified(demand, gates, ends[: demand.n], others)
    if start.is_valid and not (demand.is_css and any(g.p + g.q != X + Z for g in gates)):
        yield start


def _gates(state: Code, circuit: Verified, device: Topology) -> Circuit:
    """The gates with their signs. Each ancilla ends in the +1 state of its Pauli."""
    width = max(circuit.wires, default=-1) + 1
    rows = [row.on_wires(circuit.layout, width) for row in state.generators]
    for wire in sorted(set(range(width)) - set(circuit.layout)):
        rows.append(Pauli(1 << wire + width * (circuit.ancillas.get(wire, Z) == Z)))
    arcs = Topology.full(width) if width > device.num_qubits or device.kind == "full" else device
    return encoder_of(Code(width, tuple(rows)), list(reversed(circuit.gates)), arcs).circuit


def _measured(
    task: Task[Code], gates: Circuit, circuit: Verified, wires: Mapping[int, int]
) -> Program:
    """The gates with each ancilla on its wire, and measured before that is used again."""
    operations: list[Operation] = []
    own = {wire: [gate for gate in gates if wire in gate.qubits] for wire in wires}
    holder: dict[int, int] = {}
    bits = iter(range(len(wires)))

    def add(name: str, qubits: Sequence[int]) -> None:
        operations.append(Operation(name, tuple(wires.get(wire, wire) for wire in qubits)))

    def add_lone_gates(ancilla: int) -> None:
        while own[ancilla] and len(own[ancilla][0].qubits) == 1:
            add(*own[ancilla].pop(0))

    def measure(ancilla: int) -> None:
        add_lone_gates(ancilla)
        if circuit.ancillas[ancilla] == X:
            add("h", (ancilla,))
        bit = (next(bits),)
        operations.append(Operation("measure", (wires[ancilla],), bits=bit))
        operations.append(Operation("DETECTOR", (), bits=bit, targets="rec[-1]"))

    for name, qubits in gates:
        ancillas = [wire for wire in qubits if wire in wires]
        if len(qubits) == 1 and ancillas:
            continue
        for ancilla in ancillas:
            if (before := holder.get(wires[ancilla], ancilla)) != ancilla:
                measure(before)
                add("reset", (ancilla,))
            holder[wires[ancilla]] = ancilla
            add_lone_gates(ancilla)
            own[ancilla].pop(0)
        add(name, qubits)
    for wire in sorted(holder):
        measure(holder[wire])
    width = max([*circuit.layout, *wires.values()], default=-1) + 1
    if not task.place:
        return Program(width, tuple(operations))
    width = max(width, task.topology.num_qubits)
    return Program(width, tuple(operations), input_layout=tuple(circuit.layout))
