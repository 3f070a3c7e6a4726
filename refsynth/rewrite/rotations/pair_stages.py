"""Finding the pattern of a Fourier transform, or of a layer of ZZ rotations, in any gates.

A circuit is first read as rotations about one or two qubits, with its one-qubit Clifford gates and
its SWAPs moved to the end. A stage is then as many of those as fit this pattern: the qubits have an
order, and each has one axis in its pairs with earlier qubits, and one in those with later qubits.
A Fourier transform has Z and then X. A layer of ZZ rotations has Z throughout, in any order.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from itertools import islice
from typing import NamedTuple

from refsynth.gf2.rows import set_bits
from refsynth.model.program import Operation
from refsynth.rewrite.rotations.network import inverse_rotation
from refsynth.rewrite.rotations.strings import (
    Pullback,
    String,
    is_rotation,
    plain_parts,
    product,
)
from refsynth.rewrite.rotations.two_qubit_blocks import two_qubit_blocks

_LONGEST_RUN = 3
"""In CNOTs: a rotation about two qubits, merged with a SWAP."""


class Term(NamedTuple):
    """The `rotation`, which is written about Z, about the product of `paulis` on `qubits`."""

    qubits: tuple[int, ...]
    paulis: tuple[int, ...]
    rotation: Operation

    @property
    def is_clifford(self) -> bool:
        """Whether it stands for a lone CNOT."""
        return self.rotation.parameters in (("pi/2",), ("-pi/2",))


def as_terms(operations: Sequence[Operation], n: int) -> tuple[list[Term], Pullback]:
    """Gates with `plain_parts` as terms, and the one-qubit gates and SWAPs that follow them."""
    frame, terms = Pullback(n), []

    def add(axis: String, rotation: Operation) -> None:
        x, z, power = axis
        qubits = tuple(set_bits(x | z))
        paulis = tuple((x >> qubit & 1) + 2 * (z >> qubit & 1) for qubit in qubits)
        is_negative = power - (x & z).bit_count() & 2
        terms.append(Term(qubits, paulis, inverse_rotation(rotation) if is_negative else rotation))

    parts = [part for operation in operations for part in plain_parts(operation) or ()]
    for block in two_qubit_blocks(parts, lambda _: True):
        closed = 0
        for place, part in enumerate(block):
            a, b = part.qubits[0], part.qubits[-1]
            if a != b and place >= closed:
                closed = _end_of_run(block, place)
            if is_rotation(part):
                add(frame.zs[a], part)
            elif a == b or place < closed:
                frame.apply(*part[:2])
            else:
                add(product(frame.zs[a], frame.xs[b]), Operation("rz", (a,), ("-pi/2",)))
                frame.apply("s", (a,))
                frame.apply("sx", (b,))
    return terms, frame


def _end_of_run(block: Sequence[Operation], start: int) -> int:
    """The end of the shortest run from `start` whose Clifford gates entangle nothing, or 0."""
    frame, first, cnots = Pullback(2), block[start].qubits[0], 0
    for place, part in enumerate(islice(block, start, None), start):
        if not is_rotation(part):
            frame.apply(part.name, tuple([int(qubit != first) for qubit in part.qubits]))
        if len(part.qubits) == 2:
            (x, z, _), (u, v, _), cnots = frame.xs[0], frame.zs[0], cnots + 1
            if x | z | u | v != 3:
                return place + 1
            if cnots == _LONGEST_RUN:
                break
    return 0


class Stage:
    """The terms `before`, then the `pairs`, then the terms `after`.

    `axes[q]` are the one or two Paulis that qubit q has in turn. It is in `turning` if it has pairs
    with both, and it must then stand after `earlier[q]` and before its other partners.
    """

    def __init__(self) -> None:
        self.before: list[Term] = []
        self.pairs: list[Term] = []
        self.after: list[Term] = []
        self.axes: dict[int, list[int]] = {}
        self.turning: set[int] = set()
        self.earlier: defaultdict[int, set[int]] = defaultdict(set)
        self._partners: defaultdict[int, list[int]] = defaultdict(list)
        self._places: dict[int, int] = {}
        """One order that will do, as far as it is settled."""

    def take(self, term: Term) -> bool:
        """Add the term, if the pattern still holds with it."""
        axes = {}
        for qubit, pauli in zip(term.qubits, term.paulis, strict=True):
            own = self.axes.get(qubit, [])
            axes[qubit] = own if own[-1:] == [pauli] else [*own, pauli]
        late = [qubit for qubit, own in axes.items() if len(own) > 1]
        if len(late) > 1 or any(len(own) > 2 for own in axes.values()):
            return False
        if len(term.qubits) == 1:
            (self.after if late else self.before).append(term)
            self.axes.update(axes if term.qubits[0] in self.axes else {})
            return True
        a, b = term.qubits
        if not late:
            self._partners[a].append(b)
            self._partners[b].append(a)
        elif not self._put_before(late[0], a + b - late[0]):
            return False
        self.axes.update(axes)
        self.pairs.append(term)
        return True

    def _put_before(self, first: int, second: int) -> bool:
        places = self._places
        if first not in self.turning:
            if first in places or second in places or second in self._partners[first]:
                return False
            for qubit in (*self._partners[first], first):
                places.setdefault(qubit, len(places))
            self.earlier[first].update(self._partners[first])
            self.turning.add(first)
        elif places.get(second, len(places)) < places[first]:
            return False
        self.earlier[second].add(first)
        return True

    def order(self, priority: dict[int, int]) -> list[int]:
        """An order for the qubits that have pairs. Where there is a choice, the least is next."""
        sorter = TopologicalSorter({qubit: self.earlier[qubit] for qubit in self.axes})
        sorter.prepare()
        free: list[tuple[int, int]] = []
        order = []
        while sorter.is_active():
            for qubit in sorter.get_ready():
                heappush(free, (priority[qubit], qubit))
            order.append(heappop(free)[1])
            sorter.done(order[-1])
        return order


def stages_of(terms: Sequence[Term], n: int) -> Iterator[Stage]:
    """Each stage takes all that it can of the terms that are next on their qubits."""
    queues: list[deque[int]] = [deque() for _ in range(n)]
    for number, term in enumerate(terms):
        for qubit in term.qubits:
            queues[qubit].append(number)
    while heads := sorted({queue[0] for queue in queues if queue}):
        stage = Stage()
        while heads:
            term = terms[number := heappop(heads)]
            own = [queues[qubit] for qubit in term.qubits]
            if all(queue and queue[0] == number for queue in own) and stage.take(term):
                for queue in own:
                    queue.popleft()
                    if queue:
                        heappush(heads, queue[0])
        yield stage
