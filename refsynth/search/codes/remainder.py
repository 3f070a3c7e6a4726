"""What is left of a code after some gates that undo its encoder, and passes on those gates.

Every search here returns a *reduction*: gates, from the output inwards, after which each wire is
either in a state of its own or holds one logical qubit. One-qubit gates, signs and the input wires
are worked out afterwards, in assembly.py.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import TypeAlias

from refsynth.engine.scheduling import first_fit
from refsynth.gf2.matrix import inverse_permutation
from refsynth.gf2.rows import transpose_rows
from refsynth.model import Clifford
from refsynth.model.code import Code
from refsynth.model.gate import cnot_depth
from refsynth.synth.clifford.pauli_gates import PauliGate

Reduction: TypeAlias = list[PauliGate]


@dataclass(frozen=True)
class Remainder:
    """Strings by columns, without signs: `rank` stabilizers, then X and Z of each logical qubit."""

    xs: list[int]
    zs: list[int]
    rank: int
    logicals_are_free: bool

    @staticmethod
    def of(code: Code) -> Remainder:
        """All of a code."""
        n, rows = code.num_qubits, [row.bits for row in code.generators]
        logicals = [bits for pair in code.logical_pairs for bits in pair]
        columns = transpose_rows(rows + logicals, 2 * n)
        return Remainder(columns[:n], columns[n:], len(rows), not code.logical_x)

    @property
    def n(self) -> int:
        """The number of wires."""
        return len(self.xs)

    @property
    def k(self) -> int:
        """The number of logical qubits."""
        return self.n - self.rank

    def rows(self) -> list[int]:
        """The strings."""
        return transpose_rows(self.xs + self.zs, self.n + self.k)

    def on_wires(self, layout: Sequence[int]) -> Remainder:
        """A copy with wire k on wire `layout[k]`."""
        held = inverse_permutation(layout)
        return replace(self, xs=[self.xs[k] for k in held], zs=[self.zs[k] for k in held])

    def after(self, gates: Iterable[PauliGate]) -> Remainder:
        """A copy with the gates applied."""
        copy = replace(self, xs=list(self.xs), zs=list(self.zs))
        for gate in gates:
            copy.apply(gate)
        return copy

    def apply(self, gate: PauliGate) -> None:
        """Apply one gate in place."""
        a, b, p, q = gate
        xs, zs = self.xs, self.zs
        at_a, at_b = self.clashing(a, p), self.clashing(b, q)
        xs[a], zs[a] = xs[a] ^ at_b * (p & 1), zs[a] ^ at_b * (p >> 1)
        xs[b], zs[b] = xs[b] ^ at_a * (q & 1), zs[b] ^ at_a * (q >> 1)

    def clashing(self, wire: int, pauli: int) -> int:
        """The mask of the strings that anticommute with `pauli` on `wire`."""
        return self.xs[wire] * (pauli >> 1) ^ self.zs[wire] * (pauli & 1)

    def pauli(self, strings: int, wire: int) -> int:
        """What the product of the strings in a mask has on `wire`."""
        x, z = self.xs[wire] & strings, self.zs[wire] & strings
        return x.bit_count() % 2 + z.bit_count() % 2 * 2

    def axis(self, wire: int) -> int:
        """The Pauli that fixes `wire`, if that is in a state of its own, and otherwise 0."""
        x, z = self.xs[wire], self.zs[wire]
        return 2 if not x else 1 if not z else 3 if x == z else 0

    def entangled(self) -> list[int]:
        """The wires that are in no state of their own."""
        return [wire for wire in range(self.n) if not self.axis(wire)]

    def logical_operator(self) -> Clifford:
        """What is left on the entangled wires once no stabilizer acts on them."""
        wires = self.entangled()
        columns = [half[wire] >> self.rank for half in (self.xs, self.zs) for wire in wires]
        rows = transpose_rows(columns, 2 * self.k)
        return Clifford((*rows[::2], *rows[1::2]))


def renamed(gates: Iterable[PauliGate], wires: Sequence[int]) -> Reduction:
    """The gates with wire i renamed `wires[i]`."""
    return [PauliGate(wires[a], wires[b], p, q) for a, b, p, q in gates]


def depth_and_size(gates: Reduction) -> tuple[int, int]:
    """The two-qubit depth, and the number of gates."""
    pairs = [(a, b) for a, b, _, _ in gates]
    return cnot_depth(pairs, max(map(max, pairs), default=0) + 1), len(pairs)


def pruned(start: Remainder, gates: Reduction) -> Reduction:
    """The reduction without the gates that do nothing to what the encoder holds at that time."""
    rest, kept = start.after(gates), []
    for gate in reversed(gates):
        a, b, p, q = gate
        if rest.clashing(a, p) and rest.clashing(b, q):
            rest.apply(gate)
            kept.append(gate)
    kept.reverse()
    if start.logicals_are_free and start.k > 1:
        # A gate between two inputs that have had no other only changes the logical operators.
        inputs, needed = set(start.after(kept).entangled()), []
        for gate in reversed(kept):
            if not inputs.issuperset(gate[:2]):
                inputs.difference_update(gate[:2])
                needed.append(gate)
        return needed[::-1]
    return kept


def scheduled(gates: Reduction, n: int, rounds: int, random: Random) -> Reduction:
    """The gates, on n wires, in an order that is no deeper.

    Each gate in turn takes the first layer that it can. Doing so from either end, with the layers
    shuffled, never adds a layer and often saves one.
    """
    best, depth = gates, depth_and_size(gates)[0]
    for _ in range(rounds):
        for _ in range(2):
            layers = first_fit(gates, n)
            for layer in layers:
                random.shuffle(layer)
            gates = [gate for layer in reversed(layers) for gate in layer]
        if len(layers) < depth:
            best, depth = gates, len(layers)
    return best
