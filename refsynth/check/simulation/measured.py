"""What the measurements at the end of two programs hide, and what they do not.

They hide a diagonal gate on the measured wires. So where the programs differ by a small operator in
the middle, that is carried forward through the gates that both share, to see what it has become.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

import numpy as np

from refsynth.check.pairs import Pair
from refsynth.check.simulation.blocks import IDENTITY, kron
from refsynth.check.simulation.steps import ZERO, Matrix, Step, Work, applied
from refsynth.check.simulation.windows import final_measurements

MOST_FOLLOWED = 7
"""The wires over which a difference may spread."""
_NOISE = 1e-11


def without_last_diagonals(pair: Pair[Step]) -> Iterator[Pair[Step]]:
    """The pair, and equal ones that lack diagonal gates which only final measurements follow.

    First the old program loses one layer of them, as it would in Qiskit, and then both lose all.
    """
    yield pair
    once = _stripped(pair.old, repeat=False)
    if len(once) < len(pair.old):
        yield Pair(pair.new, once, pair.match)
    new, old = (_stripped(side, repeat=True) for side in (pair.new, pair.old))
    if len(old) < len(once):
        yield Pair(new, old, pair.match)


def _stripped(steps: Sequence[Step], repeat: bool) -> list[Step]:
    finals = {id(step) for step in final_measurements(steps).values()}
    kept: list[Step] = []
    measured: set[int] = set()
    for step in reversed(steps):
        gate = step.gate if measured.issuperset(step.qubits) else None
        is_hidden = gate is not None and abs(gate - np.diag(gate.diagonal())).max() < ZERO
        if not is_hidden:
            kept.append(step)
        if id(step) in finals:
            measured.update(step.qubits)
        elif not (is_hidden and repeat):
            measured.difference_update(step.qubits)
    return kept[::-1]


def followed(
    parts: Sequence[Pair[Step]], suffix: Sequence[Step], measurements: Sequence[Step], work: Work
) -> tuple[Pair[Step], float, bool] | None:
    """A small pair for `parts` followed by `suffix` and `measurements`, its error, and whether the
    difference was followed to the end. If not, its distance is only a lower bound.

    None if the parts are too wide, or are more than gates.
    """
    wires = [wire for part in parts for wire in part.match]
    gates = (step.gate for part in parts for step in (*part.new, *part.old))
    if len(wires) > MOST_FOLLOWED or any(gate is None for gate in gates):
        return None
    difference = _Operator(wires, kron([np.ones((1, 1), complex), *map(_quotient, parts)]))
    difference.trim(list(wires))
    measured = {step.qubits[0]: step for step in measurements}
    blocked: set[int] = set()
    for step in _before_classical_end(suffix, measured):
        qubits, gate = step.qubits, step.gate
        added = [wire for wire in qubits if wire not in difference.wires]
        if len(added) == len(qubits) and blocked.isdisjoint(qubits):
            continue
        is_wide = len(difference.wires) + len(added) > MOST_FOLLOWED
        if gate is None or is_wide or not blocked.isdisjoint(qubits):
            blocked.update(qubits)
        else:
            work.spend(1000 + 4 ** (len(difference.wires) + len(added)))
            difference.conjugate(gate, qubits, added)
    # Whatever the remaining gates do, discarding their wires can only bring the programs nearer.
    wires = difference.wires
    tail = [Step((wire,), name="reset") for wire in wires if wire in blocked]
    tail += [measured[wire] for wire in wires if wire in measured and wire not in blocked]
    new = [Step(tuple(wires), difference.matrix), *tail] if wires else []
    return (
        Pair(new, tail, {wire: wire for wire in wires}),
        difference.error,
        blocked.isdisjoint(wires),
    )


def _quotient(part: Pair[Step]) -> Matrix:
    """The operator that, after the old gates, gives what the new ones do."""
    wires, sides = list(part.match), []
    size = 1 << len(wires)
    for steps in (part.new, part.old):
        tensor = np.eye(size, dtype=complex).reshape([2] * len(wires) + [size])
        for step in steps:
            if step.matrix is not None:
                tensor = applied(step.matrix, tensor, [wires.index(wire) for wire in step.qubits])
        sides.append(tensor)
    new = sides[0].transpose([*(wires.index(part.match[wire]) for wire in wires), -1])
    return new.reshape(size, size) @ sides[1].reshape(size, size).conj().T


def _before_classical_end(steps: Sequence[Step], measured: Collection[int]) -> list[Step]:
    """Gates that only permute the values of measured wires might as well follow the measurements.

    The steps of an operation count only together, so one that began earlier is kept.
    """
    classical = set(measured)
    kept: list[Step] = []
    for _, group in groupby(reversed(steps), lambda step: step.origin):
        own = list(group)
        wires = {wire for step in own for wire in step.qubits}
        if not (len(own) == own[0].classical_steps and classical >= wires):
            classical -= wires
            kept += own
    return kept[::-1]


class _Operator:
    """A matrix on as few `wires` as it needs. `error` adds up what trimming has changed."""

    def __init__(self, wires: Sequence[int], matrix: Matrix) -> None:
        self.wires, self.matrix, self.error = list(wires), matrix, 0.0

    def conjugate(self, gate: Matrix, qubits: Sequence[int], added: Sequence[int]) -> None:
        """Carry the operator past a gate, which brings the wires `added`."""
        self.wires += added
        matrix, count = kron([self.matrix, *[IDENTITY] * len(added)]), len(self.wires)
        axes = [self.wires.index(wire) for wire in qubits]
        tensor = applied(gate, matrix.reshape((2, 2) * count), axes)
        tensor = applied(gate.conj(), tensor, [count + axis for axis in axes])
        self.matrix = tensor.reshape(matrix.shape)
        self.trim(qubits if len(qubits) > 1 else ())

    def trim(self, wires: Sequence[int]) -> None:
        """Leave out each of `wires` on which the operator is the identity."""
        for wire in wires:
            place, size = self.wires.index(wire), len(self.matrix) // 2
            high, low = 1 << place, size >> place
            corners = self.matrix.reshape(high, 2, low, high, 2, low).transpose(1, 4, 0, 2, 3, 5)
            (a, b), (c, d) = corners.reshape(2, 2, size, size)
            if (error := float(np.linalg.norm([b, c, a - d]))) < _NOISE * size:
                self.matrix, self.error = a, self.error + error
                self.wires.remove(wire)
