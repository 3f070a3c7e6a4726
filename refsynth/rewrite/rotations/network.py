"""A circuit without its one-qubit Clifford gates, its signs and its angles.

What is left are the gates C(p, q) of search/clifford/pauli_gates.py, and the places of the
rotations among them. This is all that the searches see.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from refsynth.engine.scheduling import cancel, schedule
from refsynth.rewrite.pauli_frames import PLAIN, Frame

Step: TypeAlias = tuple[int, int, int, int]
"""(a, b, p, q) is the gate C(p, q). (a, ~r, p, 0) is rotation number r, about p on wire a."""


class Renaming(NamedTuple):
    """Pauli p on wire w is now called `frames[w][p]` on wire `wires[w]`."""

    wires: Sequence[int]
    frames: Sequence[Frame]

    @staticmethod
    def none(n: int) -> "Renaming":
        """The renaming that changes nothing."""
        return Renaming(range(n), [PLAIN] * n)

    def of(self, steps: Iterable[Step]) -> list[Step]:
        """The steps under their new names."""
        wires, frames = self
        return [
            (wires[a], wires[b], frames[a][p], frames[b][q])
            if q
            else (wires[a], b, frames[a][p], 0)
            for a, b, p, q in steps
        ]

    def inverse(self) -> "Renaming":
        """The renaming that undoes this one."""
        back = sorted(range(len(self.wires)), key=self.wires.__getitem__)
        return Renaming(back, [tuple(map(self.frames[wire].index, PLAIN)) for wire in back])


class Network(NamedTuple):
    """Steps after which output k is on wire `outputs[k]`."""

    steps: list[Step]
    outputs: list[int]


def gate_count(steps: Iterable[Step]) -> int:
    """The number of two-qubit gates."""
    return sum(step[3] > 0 for step in steps)


def timed(steps: Iterable[Step], ready: Sequence[int]) -> tuple[list[int], list[int]]:
    """When each step ends, and when each wire is free, if wire w is first free at `ready[w]`."""
    free, ends = list(ready), []
    for a, b, _, q in steps:
        if q:
            free[a] = free[b] = max(free[a], free[b]) + 1
        ends.append(free[a])
    return ends, free


def rescheduled(steps: Sequence[Step], n: int) -> list[Step]:
    """The steps without gates that cancel, and with each gate as early as commutation allows."""
    paulis: list[list[int]] = [[0] for _ in range(n)]
    waiting: list[deque[tuple[int, Step]]] = [deque() for _ in range(n)]

    def run_of(wire: int, pauli: int) -> int:
        if paulis[wire][-1] != pauli:
            paulis[wire].append(pauli)
        return len(paulis[wire]) - 1

    gates = []
    for a, b, p, q in steps:
        if q:
            gates.append((a, b, run_of(a, p), run_of(b, q)))
        else:
            waiting[a].append((run_of(a, p), (a, b, p, q)))
    result = []
    for a, b, first, second in schedule(cancel(gates, n), n):
        for queue, run in ((waiting[a], first), (waiting[b], second)):
            while queue and queue[0][0] < run:
                result.append(queue.popleft()[1])
        result.append((a, b, paulis[a][first], paulis[b][second]))
    return result + [step for queue in waiting for _, step in queue]
