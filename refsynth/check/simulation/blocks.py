"""Runs of gates multiplied out into blocks, and the test whether a matrix entangles nothing."""

import cmath
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from refsynth.check.simulation.steps import Matrix, Step

TIGHT = 1e-10
"""An error that floating point alone can cause, here or in a compiler."""
_NOISE, _PER_STEP = 1e-12, 2e-16
"""An error that is not worth narrowing down, and an allowance for rounding in each product."""
IDENTITY = np.eye(2, dtype=complex)


def kron(factors: Sequence[Matrix]) -> Matrix:
    """The tensor product. numpy's own is slow on small matrices."""
    product = factors[0]
    for factor in factors[1:]:
        size = len(product) * len(factor)
        product = (product[:, None, :, None] * factor[None, :, None, :]).reshape(size, size)
    return product


class Product(NamedTuple):
    """Wire k passes through `gates[k]` and leaves as wire `order[k]`. A matrix is within `error`
    of that, in the operator norm and up to a phase."""

    gates: list[Matrix]
    order: list[int]
    error: float


def as_product(matrix: Matrix, slack: float) -> Product | None:
    """The matrix as one-qubit gates and a permutation, if it is found within `slack` of such."""
    size = len(matrix)
    bits = [size >> k for k in range(1, size.bit_length())]
    row, column = divmod(int(abs(matrix).argmax()), size)
    gates, order, entry = [], [], matrix.item
    for i in bits:
        # Around the largest entry, only the slice from a wire to its own output is invertible.
        slices = [
            [entry(r, c) for r in (row & ~o, row | o) for c in (column & ~i, column | i)]
            for o in bits
        ]
        sizes = [abs(a * d - b * c) for a, b, c, d in slices]
        order.append(sizes.index(max(sizes)))
        gates.append(_unitary(*slices[order[-1]]))
    if len(set(order)) < len(bits):
        return None
    if order != sorted(order):
        matrix = matrix.reshape([2] * len(bits) + [size]).transpose([*order, -1]).reshape(size, -1)
    error = float(np.linalg.norm(_difference(matrix, gates)))
    if _NOISE < error < 4 * size * slack:
        near = matrix @ kron(gates).conj().T
        for k, bit in enumerate(bits):
            shaped = near.reshape(1 << k, 2, bit, 1 << k, 2, bit)
            gates[k] = _unitary(*np.einsum("aibajb->ij", shaped).ravel().tolist()) @ gates[k]
        error = float(np.linalg.norm(_difference(matrix, gates), 2))
    return Product(gates, order, error) if error <= slack else None


def _unitary(a: complex, b: complex, c: complex, d: complex) -> Matrix:
    """A unitary matrix, whatever the entries are; a multiple of them, if they are nearly one."""
    root = cmath.sqrt(a * d - b * c) or 1
    p, q = a / root + (d / root).conjugate(), c / root - (b / root).conjugate()
    if not (length := math.hypot(abs(p), abs(q))):
        return IDENTITY
    p, q = p / length, q / length
    return np.array([[p, -q.conjugate()], [q, p.conjugate()]])


def _difference(matrix: Matrix, gates: Sequence[Matrix]) -> Matrix:
    product = kron(gates)
    return matrix - product * cmath.exp(1j * cmath.phase(np.vdot(product, matrix)))


@dataclass(eq=False, slots=True)
class Block:
    """A run of gates multiplied out, or one event. It is made of the steps `own`, and on each wire
    of the steps `leads` that came since the last block there."""

    step: Step
    own: list[int]
    leads: list[list[int]]
    is_open: bool = True
    is_gone: bool = False


class Fused:
    """A program as `blocks`, and then a gate on each wire, in `last`.

    If it `renames`, a block that is only a SWAP or one-qubit gates is left out. A wire then keeps
    the name with which it started, and `names` has that of each wire at the end.
    """

    def __init__(self, steps: Sequence[Step], wires: Collection[int], renames: bool) -> None:
        self.steps, self.renames, self.error = steps, renames, _PER_STEP * len(steps)
        self.names = {wire: wire for wire in wires}
        self.last = dict.fromkeys(wires, IDENTITY)
        self.waiting: dict[int, list[int]] = {wire: [] for wire in wires}
        self._places = dict(self.names)
        self._stacks: dict[int, list[Block]] = {wire: [] for wire in wires}
        self.blocks: list[Block] = []
        for index, step in enumerate(steps):
            if len(step.qubits) == 1 and (gate := step.gate) is not None:
                wire = self.names[step.qubits[0]]
                self.last[wire] = gate @ self.last[wire]
                self.waiting[wire].append(index)
            else:
                self._add(index, step)
        for wire in wires:
            self._close(wire)
        self.blocks = [block for block in self.blocks if not block.is_gone]

    def _add(self, index: int, step: Step) -> None:
        if (gate := step.gate) is None or (top := self._top(step.qubits)) is None:
            for qubit in step.qubits:
                self._close(self.names[qubit])
            top = None if gate is None else self._top(step.qubits)
        wires = tuple([self.names[qubit] for qubit in step.qubits])
        before, leads = [self.last[w] for w in wires], [self.waiting[w] for w in wires]
        for wire in wires:
            self.last[wire], self.waiting[wire] = IDENTITY, []
        if gate is None:
            for wire, matrix, lead in zip(wires, before, leads, strict=True):
                if lead:
                    self._push(Block(Step((wire,), matrix), [], [lead], is_open=False))
            self._push(Block(step._replace(qubits=wires), [index], [[] for _ in wires], False))
        elif top is None or (so_far := top.step.matrix) is None:
            self._push(Block(Step(wires, gate @ kron(before)), [index], leads, len(wires) == 2))
        else:
            gate = gate @ kron(before)
            if wires != top.step.qubits:
                gate = gate.reshape(2, 2, 2, 2).transpose(1, 0, 3, 2).reshape(4, 4)
            top.step, top.is_open = Step(top.step.qubits, gate @ so_far), True
            top.own += [*leads[0], *leads[1], index]

    def _top(self, qubits: Sequence[int]) -> Block | None:
        """The last block on two wires, if it is a gate on just these."""
        stacks = [self._stacks[self.names[qubit]] for qubit in qubits]
        if len(stacks) != 2 or not all(stacks) or (top := stacks[0][-1]) is not stacks[1][-1]:
            return None
        return top if len(top.step.qubits) == 2 and top.step.gate is not None else None

    def _push(self, block: Block) -> None:
        self.blocks.append(block)
        for wire in block.step.qubits:
            self._stacks[wire].append(block)

    def _close(self, wire: int) -> None:
        stack = self._stacks[wire]
        if not (self.renames and stack and (block := stack[-1]).is_open):
            return
        block.is_open, wires, matrix = False, block.step.qubits, block.step.matrix
        if matrix is None or (product := as_product(matrix, TIGHT)) is None:
            return
        block.is_gone, self.error = True, self.error + product.error
        after = [(self.last[w], self.waiting[w], self._places[w]) for w in wires]
        for k, each in enumerate(wires):
            gate, waiting, place = after[product.order[k]]
            self._stacks[each].pop()
            self.last[each] = gate @ product.gates[k]
            self.waiting[each] = block.leads[k] + block.own + waiting
            self._places[each], self.names[place] = place, each
