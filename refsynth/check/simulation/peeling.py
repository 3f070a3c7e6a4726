"""Making a pair of programs smaller without changing how far apart they are.

Both may lose the same gates at the start. So gates are taken from either, in any order, and the
quotient of what was taken is kept, in small factors. If the programs differ only by routing and by
local changes, it stays small, and little but the measurements is left. Burgholzer and Wille (2021)
alternate between two circuits in this way, on decision diagrams.
"""

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from refsynth.check.pairs import Pair
from refsynth.check.simulation.steps import Matrix, Step, Work, applied

IN, OUT = 0, 1
TIGHT = 1e-11
"""A slack for the errors of floating point alone."""
_NOISE = 1e-13

_WIDEST_FACTOR = 6


@dataclass(eq=False)
class Cluster:
    """One factor. The axes of `tensor` are its wires going out, and then those coming in."""

    wires: tuple[list[int], list[int]]
    tensor: Matrix

    def step(self) -> Step:
        """The factor as a gate that leaves its outputs on the wires that come in."""
        size = 1 << len(self.wires[IN])
        return Step(tuple(self.wires[IN]), self.tensor.reshape(size, size))


class Clusters:
    """At first the identity. `error` adds up what splitting has changed, in the operator norm."""

    def __init__(self, wires: Iterable[int], work: Work) -> None:
        self.work, self.error = work, 0.0
        self.owners: tuple[dict[int, Cluster], dict[int, Cluster]] = {}, {}
        for wire in wires:
            self.put([wire], [wire], np.eye(2, dtype=complex))

    def put(self, ins: list[int], outs: list[int], tensor: Matrix) -> Cluster:
        """Make `tensor` the factor on these wires."""
        cluster = Cluster((ins, outs), tensor.reshape((2, 2) * len(ins)))
        for side in (IN, OUT):
            self.owners[side].update(dict.fromkeys(cluster.wires[side], cluster))
        return cluster

    def on(self, side: int, wires: Iterable[int]) -> list[Cluster]:
        """The factors that have any of `wires`."""
        return list(dict.fromkeys(self.owners[side][wire] for wire in wires))

    def multiply(self, side: int, matrix: Matrix, wires: Sequence[int]) -> Cluster:
        """Put a gate after the operator (OUT), or its inverse before it (IN)."""
        cluster, *others = self.on(side, wires)
        for other in others:
            ins, outs = (cluster.wires[each] + other.wires[each] for each in (IN, OUT))
            a, b = 1 << len(cluster.wires[IN]), 1 << len(other.wires[IN])
            product = cluster.tensor.reshape(a, 1, a, 1) * other.tensor.reshape(1, b, 1, b)
            cluster = self.put(ins, outs, product)
        first = len(cluster.wires[IN]) if side == IN else 0
        axes = [first + cluster.wires[side].index(wire) for wire in wires]
        cluster.tensor = applied(matrix.conj() if side == IN else matrix, cluster.tensor, axes)
        self.work.spend(200 + cluster.tensor.size)
        return cluster

    def split(self, side: int, wires: Iterable[int], slack: float = TIGHT) -> None:
        """Give each of `wires` a factor of its own, if that is a change by `slack` or less."""
        for wire in wires:
            cluster = self.owners[side][wire]
            count, own = len(cluster.wires[IN]), cluster.wires[side].index(wire)
            for other in range(count if count > 1 else 0):
                i, o = (own, other) if side == IN else (other, own)
                if self._split_off(cluster, i, o, slack):
                    break

    def _split_off(self, cluster: Cluster, i: int, o: int, slack: float) -> bool:
        """Try the factor from the i-th wire coming in to the o-th going out."""
        (ins, outs), count = cluster.wires, len(cluster.wires[IN])
        self.work.spend(200 + cluster.tensor.size)
        order = [o, count + i, *(axis for axis in range(2 * count) if axis not in (o, count + i))]
        table, size = cluster.tensor.transpose(order).reshape(4, -1), 1 << count - 1
        single = table[:, abs(table).argmax() % size**2]
        single = single * (2 / np.vdot(single, single).real) ** 0.5
        rest = single.conj() @ table / 2
        error = float(np.linalg.norm(table - single[:, None] * rest))
        if error > 2 * size * slack:
            return False
        if error > _NOISE:
            single = _nearest_unitary(table @ rest.conj(), 2)
            rest = _nearest_unitary(single.conj() @ table, size)
            change = (table - single[:, None] * rest).reshape(2, 2, size, size).swapaxes(1, 2)
            if (error := float(np.linalg.norm(change.reshape(2 * size, -1), 2))) > slack:
                return False
        self.error += error
        self.put([ins[i]], [outs[o]], single)
        self.put(ins[:i] + ins[i + 1 :], outs[:o] + outs[o + 1 :], rest)
        return True


def _nearest_unitary(entries: Matrix, size: int) -> Matrix:
    left, _, right = np.linalg.svd(entries.reshape(size, size))
    return np.asarray(left @ right).ravel()


def peeled(
    pair: Pair[Step], zeros: Collection[int], slack: float, work: Work
) -> tuple[Pair[Step], float, tuple[dict[int, int], dict[int, int]]]:
    """The pair that is left, by how much its distance may differ from that of `pair`, and the
    name that each output wire of `new` and of `old` has in it.

    The target keeps all that it does to `zeros`, so they are still zero where the rest starts.
    A factor that would have to grow is first split, if that changes it by `slack` or less.
    """
    new, moved, error = _fused(pair.new, pair.match, work)
    quotient = Clusters(pair.match, work)
    old, new = _take_gates(quotient, (pair.old, new), zeros, slack)
    factors = sorted(quotient.on(IN, pair.match), key=lambda cluster: -len(cluster.wires[IN]))
    names = {o: i for cluster in factors for i, o in zip(*cluster.wires, strict=True)}
    new = [step._replace(qubits=tuple(names[q] for q in step.qubits)) for step in new]
    new, new_ends, new_error = _fused([*(f.step() for f in factors), *new], names, work)
    old, old_ends, old_error = _fused(old, names, work)
    new_ends = {wire: new_ends[names[name]] for wire, name in moved.items()}
    rest = Pair(new, old, {old_ends[wire]: new_ends[end] for wire, end in pair.match.items()})
    return rest, error + quotient.error + new_error + old_error, (new_ends, old_ends)


def _take_gates(
    quotient: Clusters,
    sides: tuple[Sequence[Step], Sequence[Step]],
    zeros: Collection[int],
    slack: float,
) -> list[list[Step]]:
    """Always take a gate that leaves its factor smallest. Returns the steps that stay."""
    queues: list[dict[int, deque[int]]] = [{w: deque() for w in quotient.owners[IN]} for _ in sides]
    for side, steps in enumerate(sides):
        for index, step in enumerate(steps):
            for wire in step.qubits:
                queues[side][wire].append(index)
    ready: list[tuple[int, int, int]] = []
    taken: set[tuple[int, int]] = set()

    def width(side: int, index: int) -> int:
        return sum(len(c.wires[IN]) for c in quotient.on(side, sides[side][index].qubits))

    def offer(wires: Sequence[Iterable[int]]) -> None:
        for side, queue in enumerate(queues):
            for index in {queue[wire][0] for wire in wires[side] if queue[wire]}:
                step = sides[side][index]
                is_free = side == OUT or not any(wire in zeros for wire in step.qubits)
                is_next = all(queue[wire][0] == index for wire in step.qubits)
                if is_free and is_next and step.gate is not None:
                    heappush(ready, (width(side, index), side, index))

    offer(quotient.owners)
    while ready:
        size, side, index = heappop(ready)
        qubits, gate = sides[side][index].qubits, sides[side][index].gate
        if (side, index) in taken or size != width(side, index) or gate is None:
            continue
        factors = quotient.on(side, qubits)
        for factor in factors if slack > TIGHT and size > 2 and len(factors) > 1 else ():
            quotient.split(side, factor.wires[side], slack)
            if quotient.owners[side][factor.wires[side][0]] is not factor:
                offer(factor.wires)
        if size == width(side, index) <= _WIDEST_FACTOR:
            taken.add((side, index))
            for wire in qubits:
                queues[side][wire].popleft()
            touched = quotient.multiply(side, gate, qubits).wires
            quotient.split(side, qubits if len(qubits) > 1 else ())
            offer(touched)
    return [[s for i, s in enumerate(sides[side]) if (side, i) not in taken] for side in (IN, OUT)]


def _fused(
    steps: Sequence[Step], wires: Collection[int], work: Work
) -> tuple[list[Step], dict[int, int], float]:
    """The steps with runs of gates multiplied out, and with SWAPs left out by renaming wires.

    Also gives the new name of each wire at the end, and the error.
    """
    waiting, fused = Clusters(wires, work), []
    busy: set[int] = set()

    def flush(qubits: Iterable[int], least: int) -> None:
        """Write down what waits on `qubits`, unless it is on fewer wires than `least`."""
        for cluster in waiting.on(OUT, qubits):
            waiting.split(OUT, cluster.wires[OUT])
        for cluster in waiting.on(OUT, qubits):
            if len(cluster.wires[IN]) >= least and not busy.isdisjoint(cluster.wires[OUT]):
                fused.append(cluster.step())
                busy.difference_update(cluster.wires[OUT])
                for i, o in zip(*cluster.wires, strict=True):
                    waiting.put([i], [o], np.eye(2, dtype=complex))

    for step in steps:
        if (gate := step.gate) is None:
            flush(step.qubits, 1)
            names = (waiting.owners[OUT][wire].wires[IN][0] for wire in step.qubits)
            fused.append(step._replace(qubits=tuple(names)))
            continue
        if len(waiting.on(OUT, step.qubits)) > 1:
            flush(step.qubits, 2)
        busy.update(waiting.multiply(OUT, gate, step.qubits).wires[OUT])
    flush(wires, 1)
    return fused, {wire: waiting.owners[OUT][wire].wires[IN][0] for wire in wires}, waiting.error
