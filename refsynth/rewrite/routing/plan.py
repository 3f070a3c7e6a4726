"""From operations to the two-qubit gates that the router sees, and from its plan to operations."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from refsynth.engine.scheduling import Runs
from refsynth.model import Pair
from refsynth.model.program import Operation
from refsynth.model.program.timing import gate_axes
from refsynth.rewrite.device_gates import needs_edges

SWAP = -1
USUAL_PRICE = 16


class Prices(NamedTuple):
    """What a CNOT costs on each edge, in either order, and a qubit on the wire where it ends.

    A CNOT on a usual edge costs `USUAL_PRICE`.
    """

    edges: Mapping[Pair, int]
    ends: Sequence[int]

    def induced(self, wires: Sequence[int]) -> "Prices":
        """Those of `wires` alone, with `wires[i]` renamed i."""
        name = {wire: index for index, wire in enumerate(wires)}
        inner = (edge for edge in self.edges if edge[0] in name and edge[1] in name)
        edges = {(name[a], name[b]): self.edges[a, b] for a, b in inner}
        return Prices(edges, [self.ends[wire] for wire in wires])


class Interaction(NamedTuple):
    """A two-qubit gate. The gates on a qubit fall into numbered runs, within which they commute."""

    qubits: Pair
    runs: Pair
    absorbs_swap: bool = True
    """Whether it is a CNOT up to one-qubit gates, so that a SWAP next to it adds only one more."""
    epoch: int = 0
    """It waits for every gate of an earlier epoch."""
    cnots: int = 1
    """More than one for a block of gates on the same two qubits. Three can do any block."""

    @property
    def swap_cnots(self) -> int:
        """What a SWAP that it absorbs adds."""
        return int(self.cnots < 3)


class Interactions(NamedTuple):
    """The two-qubit gates on `num_qubits` qubits, in an order in which they can run."""

    num_qubits: int
    gates: tuple[Interaction, ...]
    zero_before: frozenset[int] = frozenset()
    """The qubits that are zero until their first gate. A SWAP with a zero is two CNOTs."""
    zero_after: frozenset[int] = frozenset()

    def backwards(self) -> "Interactions":
        """Those of the inverse circuit."""
        gates = tuple(
            Interaction(qubits, (-first, -second), absorbs, -epoch, cnots)
            for qubits, (first, second), absorbs, epoch, cnots in reversed(self.gates)
        )
        return Interactions(self.num_qubits, gates, self.zero_after, self.zero_before)


class Plan(NamedTuple):
    """Qubit q starts on wire `starts[q]`. A step is two wires, and a gate's number or `SWAP`."""

    starts: tuple[int, ...]
    steps: tuple[tuple[int, int, int], ...]

    def ends(self) -> tuple[int, ...]:
        """The wire on which each qubit ends."""
        held = {wire: qubit for qubit, wire in enumerate(self.starts)}
        for a, b, gate in self.steps:
            if gate == SWAP:
                held[a], held[b] = held.get(b, -1), held.get(a, -1)
        return _wires_of(held, len(self.starts))

    def order(self) -> list[int]:
        """The gates in the order in which they run."""
        return [gate for _, _, gate in self.steps if gate != SWAP]

    def backwards(self) -> "Plan":
        """The plan for the inverse circuit."""
        last = len(self.order()) - 1
        steps = [(a, b, SWAP if k == SWAP else last - k) for a, b, k in reversed(self.steps)]
        return Plan(self.ends(), tuple(steps))

    def then(self, swaps: Iterable[Pair]) -> "Plan":
        """The plan with more SWAPs at its end."""
        return Plan(self.starts, (*self.steps, *((a, b, SWAP) for a, b in swaps)))

    def tidied(self, free_start: bool, free_end: bool) -> "Plan":
        """Without the SWAPs that undo each other, or that a free start or end can stand in for.

        A SWAP just before a gate on its own wires goes after it, where the two merge.
        """
        if free_end:
            mirrored = Plan(self.ends(), self.steps[::-1]).tidied(True, False)
            return Plan(mirrored.ends(), mirrored.steps[::-1]).tidied(free_start, False)
        held = {wire: qubit for qubit, wire in enumerate(self.starts)}
        steps: list[tuple[int, int, int] | None] = []
        on_wire: defaultdict[int, list[int]] = defaultdict(list)
        for a, b, gate in self.steps:
            on_a, on_b = on_wire[a], on_wire[b]
            if gate == SWAP and free_start and not on_a and not on_b:
                held[a], held[b] = held.get(b, -1), held.get(a, -1)
                continue
            added = [(a, b, gate)]
            follows_step = on_a and on_b and on_a[-1] == on_b[-1]
            if follows_step and steps[on_a[-1]] in ((a, b, SWAP), (b, a, SWAP)):
                steps[on_a.pop()] = steps[on_b.pop()] = None
                added = [] if gate == SWAP else [*added, (a, b, SWAP)]
            for step in added:
                on_a.append(len(steps))
                on_b.append(len(steps))
                steps.append(step)
        return Plan(_wires_of(held, len(self.starts)), tuple(filter(None, steps)))

    def cost(self, interactions: Interactions, prices: Prices | None = None) -> tuple[int, int]:
        """The depth, and the size or else the sum of the `prices`, before any polishing."""
        live = {wire for q, wire in enumerate(self.starts) if q not in interactions.zero_before}
        times: dict[int, int] = {}
        absorbing: dict[int, int] = {}
        size = sum(prices.ends[wire] for wire in self.ends()) if prices else 0
        for a, b, gate in self.steps:
            merges = (last := absorbing.pop(a, -1)) == absorbing.pop(b, -2)
            cnots = (0, 2, 3)[(a in live) + (b in live)]
            if gate != SWAP:
                live.update((a, b))
                cnots = interactions.gates[gate].cnots
                if interactions.gates[gate].absorbs_swap:
                    absorbing[a] = absorbing[b] = gate
            elif merges:
                cnots = interactions.gates[last].swap_cnots
            elif (a in live) != (b in live):
                live ^= {a, b}
            if cnots:
                times[a] = times[b] = max(times.get(a, 0), times.get(b, 0)) + cnots
                size += cnots * prices.edges[a, b] if prices else cnots
        return max(times.values(), default=0), size

    def applied(self, operations: Iterable[Operation], zeros: Collection[int]) -> list[Operation]:
        """`operations`, which are in the plan's order, on its wires and with its SWAPs as CNOTs.

        The qubits in `zeros`, and the wires that hold no qubit, start at zero.
        """
        writer, remaining = _Writer(self.starts, zeros), iter(operations)
        for a, b, gate in self.steps:
            if gate == SWAP:
                writer.swap(a, b)
                continue
            for operation in remaining:
                writer.add(operation)
                if needs_edges(operation):
                    break
        for operation in remaining:
            writer.add(operation)
        writer.release(sorted(writer.waiting))
        return [operation for step in writer.steps for operation in step]


def _wires_of(held: dict[int, int], n: int) -> tuple[int, ...]:
    wire_of = {qubit: wire for wire, qubit in held.items()}
    return tuple(wire_of[qubit] for qubit in range(n))


def elide_swaps(operations: Iterable[Operation], n: int) -> tuple[list[Operation], list[int]]:
    """The other operations on renamed qubits, and the qubit that is on each wire at the end."""
    qubit, kept = list(range(n)), []
    for operation in operations:
        wires = operation.qubits
        if operation.name == "swap" and operation.is_bare:
            qubit[wires[0]], qubit[wires[1]] = qubit[wires[1]], qubit[wires[0]]
        else:
            kept.append(operation.on(tuple([qubit[wire] for wire in wires])))
    return kept, qubit


class Dependencies:
    """The two-qubit `gates` of any operations, and what the other operations must wait for.

    Every fence (an operation that is no plain gate) ends an epoch, so those all keep their order.
    """

    def __init__(self, operations: Sequence[Operation]) -> None:
        self.gates: list[Interaction] = []
        self.joint: list[Operation] = []
        self.single: dict[int, list[tuple[int, Operation]]] = {}
        self.fences: list[tuple[int, list[int], Operation]] = []
        runs, epoch = Runs(), 0
        for operation in operations:
            axes, qubits = gate_axes(operation), operation.qubits
            letters = zip(qubits, axes or "-" * len(qubits), strict=True)
            own = [runs.enter(qubit, axis.strip("-") or None) for qubit, axis in letters]
            epoch += axes is None
            if needs_edges(operation):
                absorbs = axes is not None and operation.name in ("cx", "cz")
                pair = qubits[0], qubits[1]
                self.gates.append(Interaction(pair, (own[0], own[1]), absorbs, epoch))
                self.joint.append(operation)
            elif axes is None:
                self.fences.append((epoch, own, operation))
            else:
                self.single.setdefault(qubits[0], []).append((own[0], operation))
            epoch += axes is None

    def in_order(self, order: Sequence[int]) -> Iterator[Operation]:
        """All the operations, with the two-qubit gates in this order."""
        single, fences = {q: deque(own) for q, own in self.single.items()}, deque(self.fences)

        def up_to(runs: Sequence[int], operation: Operation) -> Iterator[Operation]:
            for qubit, run in zip(operation.qubits, runs, strict=True):
                queue = single.get(qubit)
                while queue and queue[0][0] < run:
                    yield queue.popleft()[1]
            yield operation

        for index in order:
            while fences and fences[0][0] < self.gates[index].epoch:
                yield from up_to(*fences.popleft()[1:])
            yield from up_to(self.gates[index].runs, self.joint[index])
        for _, runs, operation in fences:
            yield from up_to(runs, operation)
        yield from (operation for queue in single.values() for _, operation in queue)


class _Writer:
    """Puts operations on the wires that hold their qubits.

    One-qubit gates wait as long as they can, so that a qubit stays zero, and a CNOT stays next to
    the SWAP that follows it.
    """

    def __init__(self, starts: Sequence[int], zeros: Collection[int]) -> None:
        self.wire = list(starts)
        self.qubit = {wire: qubit for qubit, wire in enumerate(starts)}
        self.live = {wire for qubit, wire in enumerate(starts) if qubit not in zeros}
        self.waiting: dict[int, list[Operation]] = {}
        self.steps: list[Sequence[Operation]] = []
        self.last: dict[int, list[Operation]] = {}

    def add(self, operation: Operation) -> None:
        if len(operation.qubits) == 1 and gate_axes(operation) is not None:
            self.waiting.setdefault(operation.qubits[0], []).append(operation)
        else:
            self.release(operation.qubits)
            self._write(operation)

    def release(self, qubits: Iterable[int]) -> None:
        for qubit in qubits:
            for operation in self.waiting.pop(qubit, ()):
                self._write(operation)

    def _write(self, operation: Operation) -> None:
        wires = tuple([self.wire[qubit] for qubit in operation.qubits])
        self.steps.append(step := [operation.on(wires)])
        for wire in wires:
            self.last[wire] = step
        self.live.update(wires)

    def swap(self, a: int, b: int) -> None:
        step = self.last.pop(a, [])
        if step is self.last.pop(b, None) and step[0].is_bare and step[0].name in ("cx", "cz"):
            (control, target), is_cz = step[0].qubits, step[0].name == "cz"
            step[:] = _swap_cnots(target, control)[:2]
            if is_cz:
                qubit = self.qubit[target]
                self.waiting.setdefault(qubit, []).insert(0, Operation("h", (qubit,)))
                step.insert(0, Operation("h", (target,)))
        elif a in self.live and b in self.live:
            self.steps.append(_swap_cnots(a, b))
        elif a in self.live or b in self.live:
            self.steps.append((_swap_cnots(a, b) if a in self.live else _swap_cnots(b, a))[:2])
            self.live ^= {a, b}
        for wire, moved in ((b, self.qubit.pop(a, None)), (a, self.qubit.pop(b, None))):
            if moved is not None:
                self.qubit[wire], self.wire[moved] = moved, wire


@lru_cache(maxsize=1 << 13)
def _swap_cnots(a: int, b: int) -> tuple[Operation, ...]:
    return tuple(Operation("cx", pair) for pair in ((a, b), (b, a), (a, b)))
