"""Any Clifford on any connected device, by freeing one qubit at a time along a Steiner tree.

The images of X and of Z on the qubit are swept onto it, and the qubit leaves the graph. With m
qubits left, a sweep takes at most 2(m - 1) gates, so there are at most 2n(n - 1) in all. This is
the disentangling of van den Berg (2021), on a tree as in Winderl et al. (2023).

It may also stop early, so that a search can finish on the qubits that are left.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

from refsynth.device.path import long_path
from refsynth.device.regions import mask_of
from refsynth.device.steiner_trees import sweep_to_root
from refsynth.engine.race import Race, checkpoint
from refsynth.gf2.rows import lowest_bit, set_bits
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.gate import cnot_depth
from refsynth.synth.clifford.gates import columns_of, followed_by, inverted, pairs_of, signed
from refsynth.synth.clifford.pauli_gates import PauliGate, circuit_from_reduction, pauli_gate_ops
from refsynth.synth.clifford.runs import simplify_runs

_PATHS = 8
"""The long paths that are compared."""
_LAYERS_FOR_A_QUBIT_ON_THE_PATH = 2
"""The depth that a search on a line is expected to need. No script fitted these two."""


def elimination_size(n: int) -> int:
    """The most two-qubit gates that the elimination uses."""
    return 2 * n * (n - 1)


def synthesize_by_elimination(target: Clifford, topology: Topology, tries: int = 2) -> Circuit:
    """The shallowest circuit over `tries` choices of the qubit that is freed last."""
    n = target.num_qubits
    by_reach = sorted(range(n), key=lambda qubit: len(topology.shells(1 << qubit)))
    lasts = dict.fromkeys(
        by_reach[t * (n - 1) // max(tries - 1, 1)] for t in range(tries * (n > 0))
    )
    if not lasts:
        return circuit_from_reduction(target, [])
    return Race[Circuit](lambda circuit: (circuit.depth, circuit.size)).run(
        circuit_from_reduction(target, free_qubits(target, topology, 1 << last)) for last in lasts
    )


def free_qubits(target: Clifford, topology: Topology, kept: int) -> list[PauliGate]:
    """Gates after which only the qubits in the mask `kept`, a connected set, interact.

    A qubit leaves once no other depends on it for its way to `kept`. The order is that of a walk
    round the tree of those ways, so that one sweep can follow close behind the last.
    """
    n = target.num_qubits
    work = _Sweeper(target, topology)
    children: list[list[int]] = [[] for _ in range(n)]
    shells = topology.shells(kept)
    for inner, outer in pairwise(shells):
        for qubit in set_bits(outer):
            children[lowest_bit(topology.neighbour_masks[qubit] & inner)].append(qubit)
    walk, stack = [], list(set_bits(kept))
    while stack:
        walk.append(stack.pop())
        stack += children[walk[-1]]
    for qubit in reversed(walk):
        if not kept >> qubit & 1:
            checkpoint()
            work.free(qubit)
    return work.gates


class _Sweeper:
    """The tableau by columns, the qubits that are left, and when each wire is next free."""

    def __init__(self, target: Clifford, topology: Topology) -> None:
        self.n, self.masks = target.num_qubits, topology.neighbour_masks
        self.xs, self.zs = columns_of(target)
        self.left, self.times = (1 << self.n) - 1, [0] * self.n
        self.gates: list[PauliGate] = []

    def free(self, root: int) -> None:
        """Sweep both images of `root` onto it. The second sweep leaves the first image alone."""
        first, second = sorted((root, self.n + root), key=lambda r: self._support(r).bit_count())
        for row, other in ((first, second), (second, first)):
            if (support := self._support(row)) & ~(1 << root):
                for step in sweep_to_root(self.masks, self.left, root, support, self.times):
                    if not step.fills:
                        self._clear(step.sink, step.source, row, other)
        self.left ^= 1 << root

    def _pauli(self, row: int, wire: int) -> int:
        return self.xs[wire] >> row & 1 | (self.zs[wire] >> row & 1) << 1

    def _support(self, row: int) -> int:
        return sum(1 << wire for wire in set_bits(self.left) if self._pauli(row, wire))

    def _clear(self, child: int, parent: int, row: int, other: int) -> None:
        """Remove the Pauli of `row` from `child`, and that of `other` too if one gate does both."""
        on_child = self._pauli(row, child)
        if not self._pauli(row, parent):
            self._apply(PauliGate(child, parent, on_child % 3 + 1, self._pauli(other, parent) or 1))
        on_parent, beside = self._pauli(row, parent), self._pauli(other, parent)
        choices: Sequence[int] = [pauli for pauli in (1, 2, 3) if pauli != on_parent]
        if beside in choices and self._pauli(other, child) == on_child:
            choices = [on_parent ^ beside]
        self._apply(PauliGate(child, parent, on_child, beside if beside in choices else choices[0]))

    def _apply(self, gate: PauliGate) -> None:
        a, b, p, q = gate
        xs, zs = self.xs, self.zs
        fires_a, fires_b = xs[a] * (p >> 1) ^ zs[a] * (p & 1), xs[b] * (q >> 1) ^ zs[b] * (q & 1)
        xs[a], zs[a] = xs[a] ^ fires_b * (p & 1), zs[a] ^ fires_b * (p >> 1)
        xs[b], zs[b] = xs[b] ^ fires_a * (q & 1), zs[b] ^ fires_a * (q >> 1)
        self.times[a] = self.times[b] = max(self.times[a], self.times[b]) + 1
        self.gates.append(gate)


def synthesize_on_long_path(
    target: Clifford, topology: Topology, on_line: Callable[[Clifford], Circuit], seed: int = 0
) -> Circuit:
    """A circuit for `target` on a connected device, with `on_line` for the qubits of a path."""

    def forecast(path: Sequence[int]) -> int:
        pairs = pairs_of(pauli_gate_ops(free_qubits(target, topology, mask_of(path))))
        return cnot_depth(pairs, target.num_qubits) + _LAYERS_FOR_A_QUBIT_ON_THE_PATH * len(path)

    paths = dict.fromkeys(long_path(topology, seed + turn) for turn in range(_PATHS))
    return after_freeing(target, topology, min(paths, key=forecast), on_line)


def after_freeing(
    target: Clifford, topology: Topology, kept: Sequence[int], search: Callable[[Clifford], Circuit]
) -> Circuit:
    """A circuit for `target`, with `search` for what is left on the connected qubits `kept`."""
    n = target.num_qubits
    freeing = pauli_gate_ops(free_qubits(target, topology, mask_of(kept)))
    rest = followed_by(target, freeing)
    gates = list(search(rest.restricted(kept)).on_wires(kept, n).gates)
    for qubit in sorted(set(range(n)) - set(kept)):
        gates += circuit_from_reduction(rest.restricted([qubit]), []).on_wires([qubit], n).gates
    return signed(simplify_runs([*gates, *inverted(freeing)]), target)
