"""Gates in a row on the same two qubits, as one gate for the router.

A block needs at most three CNOTs (Vidal and Dawson, 2004), with a SWAP after it or without. So the
router sees further ahead, and knows which SWAPs are free. The blocks are written out as they are:
a later rewrite has to make the saving.
"""

from collections.abc import Collection, Iterable, Sequence

from refsynth.model.program import Operation
from refsynth.model.program.timing import gate_axes
from refsynth.rewrite.device_gates import needs_edges
from refsynth.rewrite.rotations.strings import PHASES, angle_text, plain_parts
from refsynth.rewrite.routing.plan import SWAP, Dependencies, Interaction, Plan

_MOST_CNOTS = 3


class Blocks:
    """The `gates` that the router sees. Unless it `joins` them, those are the circuit's own."""

    def __init__(self, dependencies: Dependencies, joins: bool) -> None:
        self.dependencies, self.joins = dependencies, joins
        self.members: list[list[int]] = []
        last: dict[int, int] = {}
        for number, gate in enumerate(gates := dependencies.gates):
            a, b = gate.qubits
            follows = joins and last.get(a, -1) == last.get(b, -2)
            if follows and gates[self.members[last[a]][0]].epoch == gate.epoch:
                self.members[last[a]].append(number)
            else:
                last[a] = last[b] = len(self.members)
                self.members.append([number])
        self.gates = list(map(self._joined, self.members)) if joins else gates

    def _joined(self, members: list[int]) -> Interaction:
        """On a qubit where its gates are in several runs, a block is a run of its own."""
        first, last = (self.dependencies.gates[members[end]] for end in (0, -1))
        ends = dict(zip(last.qubits, last.runs, strict=True))
        a, b = (2 * run + (run != ends[q]) for q, run in zip(first.qubits, first.runs, strict=True))
        gates = [self.dependencies.joint[member] for member in members]
        cnots = sum(needs_edges(part) for gate in gates for part in in_cnots(gate))
        absorbs = gate_axes(gates[-1]) is not None
        return Interaction(first.qubits, (a, b), absorbs, first.epoch, min(cnots, _MOST_CNOTS))

    def applied(self, plan: Plan, zeros: Collection[int]) -> list[Operation]:
        """As `Plan.applied`, for a plan of the blocks."""
        order = [member for block in plan.order() for member in self.members[block]]
        operations: Iterable[Operation] = self.dependencies.in_order(order)
        if not self.joins:
            return plan.applied(operations, zeros)
        steps = []
        for step in plan.steps:
            members = [] if step[2] == SWAP else self.members[step[2]]
            parts = (part for k in members for part in in_cnots(self.dependencies.joint[k]))
            steps += [step] * sum(map(needs_edges, parts)) if members else [step]
        operations = (part for operation in operations for part in in_cnots(operation))
        return Plan(plan.starts, tuple(steps)).applied(operations, zeros)


def has_blocks(operations: Sequence[Operation]) -> bool:
    """Whether blocks have 1.5 CNOTs or more on average, so that routing by them is worth a try."""
    gates = Blocks(Dependencies([op for op in operations if len(op.qubits) < 3]), True).gates
    return 2 * sum(gate.cnots for gate in gates) >= 3 * len(gates) > 0


def in_cnots(operation: Operation) -> Sequence[Operation]:
    """A gate on several qubits in CNOTs and one-qubit gates, unless it is a CZ or has no parts."""
    is_simple = len(operation.qubits) < 2 or operation.name == "cz"
    return (not is_simple and plain_parts(operation)) or [operation]


def with_zz_rotations(operations: Sequence[Operation]) -> list[Operation]:
    """With each Z rotation between two equal CNOTs as one `rzz`, which commutes with more."""
    result: list[Operation | None] = []
    on_wire: dict[int, list[int]] = {}
    for operation in operations:
        if operation.name == "cx" and operation.is_bare:
            control, target = (on_wire.get(qubit, []) for qubit in operation.qubits)
            if len(target) > 1 and target[-2:-1] == control[-1:]:
                first, middle = result[target[-2]], result[target[-1]]
                is_phase = middle is not None and middle.name in (*PHASES, "t", "tdg")
                if first == operation and middle is not None and is_phase and middle.is_bare:
                    result[target.pop()] = None
                    result[target[-1]] = Operation("rzz", operation.qubits, (angle_text(middle),))
                    continue
        for qubit in operation.qubits:
            on_wire.setdefault(qubit, []).append(len(result))
        result.append(operation)
    return [operation for operation in result if operation]


def as_if_joined(operations: Iterable[Operation]) -> list[Operation]:
    """Operations that cost about what these will once no block has over three CNOTs.

    They serve for ranking only: the further CNOTs of a block, and the gates before those, are left
    out.
    """
    result: list[Operation] = []
    blocks: dict[int, list[int]] = {}
    waiting: dict[int, list[Operation]] = {}
    for part in (part for operation in operations for part in in_cnots(operation)):
        qubits, is_gate = part.qubits, gate_axes(part) is not None
        if is_gate and len(qubits) == 1:
            waiting.setdefault(qubits[0], []).append(part)
            continue
        before = [each for qubit in qubits for each in waiting.pop(qubit, ())]
        block = blocks.get(qubits[0], []) if is_gate else []
        if not block or block is not blocks.get(qubits[1]):
            blocks.update(dict.fromkeys(qubits, block := []))
        if is_gate:
            block.append(len(result))
        if len(block) <= _MOST_CNOTS:
            result += [*before, part]
    return result + [each for gates in waiting.values() for each in gates]
