"""Undoing a compiler's local changes, so that the normal form sees through a circuit again.

An optimiser moves the target's rotations anywhere, which the normal form follows. A compiler then
works out new angles for each run of gates, which windows follow. After both, neither does alone.
So each block of the circuit is written anew: as those of the target's rotations that are due on
its wires, a Clifford gate, and one-qubit gates that are left for the next block.
"""

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from functools import cache
from itertools import product

import numpy as np

from refsynth.check.matrices import PAULIS, tensor
from refsynth.check.operations import gathered
from refsynth.check.pairs import Pair
from refsynth.check.program_form import NormalForm, Pauli, fresh_tags
from refsynth.check.simulation.blocks import IDENTITY, TIGHT, Fused, as_product, kron
from refsynth.check.simulation.steps import Matrix, Step, applied, matrix_of
from refsynth.model.program import Operation

_MOST_TRIED = 400
"""The sets of rotations that are tried for one block. It is not fitted."""


def retraced(
    pair: Pair[Operation], steps: Sequence[Step], slack: float, poll: Callable[[], None]
) -> list[Operation] | None:
    """A circuit with the blocks of `pair.new`, whose `steps` are given, and the rotations of
    `pair.old`. Rotations of `slack` or less are left out."""
    tracer, fused = _Tracer(pair, slack), Fused(steps, pair.match, renames=False)
    last = [Step((wire,), gate) for wire, gate in fused.last.items()]
    for step in (*(block.step for block in fused.blocks), *last):
        poll()
        if (gate := step.gate) is not None:
            if len(step.qubits) > 2 or not tracer.write_block(step.qubits, gate):
                return None
        elif pair.new[step.origin].name == step.name and all(
            tracer.write_block((wire,), IDENTITY) for wire in step.qubits
        ):
            tracer.write([pair.new[step.origin]])
        else:
            return None
    return tracer.operations


class _Tracer:
    def __init__(self, pair: Pair[Operation], slack: float) -> None:
        wires, self.tags, self.slack = list(pair.match), fresh_tags(), max(20 * slack, TIGHT)
        old = NormalForm(pair.old, wires, self.tags, None, slack)
        self.wanted, self.form = old.rotations, NormalForm((), wires, self.tags, None, slack)
        self.form.bit_order.cuts = old.bit_order.cuts
        self.carried = dict.fromkeys(wires, IDENTITY)
        self.operations: list[Operation] = []

    def write(self, operations: Sequence[Operation]) -> None:
        self.operations += operations
        self.form.extend(operations)

    def write_block(self, wires: Sequence[int], gate: Matrix) -> bool:
        """With the fewest rotations that will do. A block on one wire may leave nothing over."""
        start = gate @ kron([self.carried[wire] for wire in wires])
        axes = {word: self._axis(wires, word) for word in _paulis(len(wires))}
        queue = deque([(start, axes, list[tuple[str, float]](), frozenset[Hashable]())])
        seen = set[frozenset[Hashable]]()
        while queue and len(seen) < _MOST_TRIED:
            rest, axes, turns, keys = queue.popleft()
            if found := _as_clifford(rest, self.slack):
                for word, angle in turns:
                    self.write(_rotation(wires, word, angle))
                self.write([op.on(tuple(wires[q] for q in op.qubits)) for op in found[0]])
                self.carried.update(zip(wires, found[1], strict=True))
                return True
            for word, (x, z, power, history) in axes.items():
                key = x, z, history
                is_due = key in self.wanted and key not in self.form.rotations and key not in keys
                if is_due and (more := keys | {key}) not in seen:
                    seen.add(more)
                    angle = self.wanted[key] * (1 - (power - (x & z).bit_count()) % 4)
                    undone = (
                        np.cos(angle / 2) * rest
                        + 1j * np.sin(angle / 2) * rest @ _paulis(len(wires))[word]
                    )
                    queue.append((undone, self._past(axes, key), [*turns, (word, angle)], more))
        return False

    def _axis(self, wires: Sequence[int], word: str) -> Pauli:
        own = [(wire, letter) for wire, letter in zip(wires, word, strict=True) if letter != "I"]
        return self.form.axis(own)

    def _past(self, axes: dict[str, Pauli], key: tuple[int, int, int]) -> dict[str, Pauli]:
        """The axes after a rotation, which is in the history of those that anticommute with it."""
        tag = Pauli(0, 0, 0, self.tags[key])
        return {
            word: axis.times(tag) if (axis.x & key[1] ^ axis.z & key[0]).bit_count() % 2 else axis
            for word, axis in axes.items()
        }


def _rotation(wires: Sequence[int], word: str, angle: float) -> list[Operation]:
    qubits = [wire for wire, letter in zip(wires, word, strict=True) if letter != "I"]
    before, after = gathered(qubits, word.replace("I", ""))
    return [*before, Operation("rz", (qubits[0],), (repr(float(angle)),)), *after]


@cache
def _paulis(count: int) -> dict[str, Matrix]:
    words = list(map("".join, product(PAULIS, repeat=count)))[1:]
    return {word: np.array(tensor(word), complex) for word in words}


@cache
def _cliffords(count: int) -> tuple[list[list[Operation]], Matrix]:
    """The 24 on one qubit, or the 20 on two up to one-qubit gates after them; and the inverses."""
    cycles = "id", "C_XYZ", "C_ZYX"
    if count == 1:
        pairs = product(("id", "x", "y", "z"), (*cycles, "h", "s", "sx"))
        words = [[Operation(name, (0,)) for name in names] for names in pairs]
    else:
        cx = Operation("cx", (0, 1))
        words = [
            [],
            *([Operation(a, (0,)), Operation(b, (1,)), cx] for a, b in product(cycles, cycles)),
        ]
        words += [[*word, Operation("swap", (0, 1))] for word in words]
    matrices = []
    for word in words:
        matrix = np.eye(1 << count, dtype=complex).reshape([2] * count + [-1])
        for gate in word:
            matrix = applied(np.asarray(matrix_of(gate)), matrix, gate.qubits)
        matrices.append(matrix.reshape(1 << count, -1).conj().T)
    return words, np.stack(matrices)


def _as_clifford(matrix: Matrix, slack: float) -> tuple[list[Operation], list[Matrix]] | None:
    """Clifford gates, and the one-qubit gates that have to follow them."""
    words, inverses = _cliffords(len(matrix) // 2)
    rests = matrix @ inverses
    if len(matrix) == 2:
        gaps = abs(rests[:, 1, 0]) + abs(rests[:, 0, 0] - rests[:, 1, 1]) / 2
        return (words[int(gaps.argmin())], [IDENTITY]) if gaps.min() <= slack else None
    # Regrouped by wire, a tensor product has rank one, which makes this sum the greatest.
    regrouped = rests.reshape(-1, 2, 2, 2, 2).transpose(0, 1, 3, 2, 4).reshape(-1, 4, 4)
    purities = (abs(regrouped @ regrouped.conj().swapaxes(1, 2)) ** 2).sum(axis=(1, 2))
    best = int(purities.argmax())
    found = as_product(rests[best], slack) if purities[best] > 15 else None
    return (words[best], found.gates) if found else None
