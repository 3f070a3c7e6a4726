"""Any code on any device, by sweeping one stabilizer at a time onto one wire along a Steiner tree.

That always ends, so it finishes what the other searches leave. It also frees the wires that lie off
a long path, so that the search on a line can reduce the rest.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from refsynth.device.path import hamiltonian_path, long_path
from refsynth.device.regions import mask_of
from refsynth.device.steiner_trees import sweep_to_root
from refsynth.engine.race import checkpoint
from refsynth.errors import NotConvergedError
from refsynth.gf2.masks import shells_within
from refsynth.gf2.rows import leading_pivots, lowest_bit, set_bits, transpose_rows
from refsynth.model import Clifford, Topology
from refsynth.search.clifford.line_search import sort_labels
from refsynth.search.codes.remainder import Reduction, Remainder, depth_and_size, renamed
from refsynth.synth.clifford.pauli_gates import PauliGate

_PATHS = 4
"""How many long paths are compared where none goes through the whole device."""


def finished(start: Remainder, gates: Reduction, device: Topology, corner: int = 0) -> Reduction:
    """`gates`, and then what completes them to a reduction, working away from the wire `corner`."""
    work = Sweeper(start, gates, device)
    order = [wire for shell in device.shells(1 << corner) for wire in set_bits(shell)]
    order += sorted(set(range(start.n)) - set(order))
    stabilizers = (1 << start.rank) - 1
    while len(live := [wire for wire in order if not work.axes[wire]]) > start.k:
        rest = work.rest
        near = next(wire for wire in live if (rest.xs[wire] | rest.zs[wire]) & stabilizers)
        work.sweep(*work.nearest_stabilizer(near))
    if not start.logicals_are_free:
        for row in range(start.rank, start.n + start.k, 2):
            work.settle_input(1 << row, 2 << row)
    return work.gates


class Sweeper:
    """A remainder in which the strings are cleared off every wire that is in a state of its own."""

    def __init__(self, start: Remainder, gates: Sequence[PauliGate], device: Topology) -> None:
        self.rest, self.gates = start.after(()), list[PauliGate]()
        self.masks, self.region = device.neighbour_masks, (1 << start.n) - 1
        self.times, self.axes = [0] * start.n, [0] * start.n
        self._inputs: set[int] = set()
        for gate in gates:
            self._apply(gate)
        for wire in range(start.n):
            self._note_if_free(wire)

    def release(self, wire: int) -> None:
        """Free `wire`, and use it no more. The other wires of the region must stay connected."""
        if not self.axes[wire]:
            spare = next((w for w in set_bits(self.masks[wire] & self.region) if self.axes[w]), -1)
            if spare >= 0:
                self._move(wire, spare)
            else:
                self.sweep(self.nearest_stabilizer(wire)[0], wire)
        self.region ^= 1 << wire

    def nearest_stabilizer(self, centre: int) -> tuple[int, int]:
        """The stabilizer in the least ball round `centre`, as a mask, and its wire nearest that."""
        rest, stabilizers = self.rest, (1 << self.rest.rank) - 1
        ball = shells_within(self.masks, 1 << centre, self.region)
        wires = [wire for shell in ball for wire in set_bits(shell) if not self.axes[wire]]
        columns = [c & stabilizers for w in reversed(wires) for c in (rest.xs[w], rest.zs[w])]
        basis: dict[int, int] = {}
        for column in columns:
            while known := basis.get(column & -column):
                column ^= known
            if column:
                basis[column & -column] = column
        if not basis:
            raise NotConvergedError("no stabilizer is left to free a wire")
        # The product that is odd on the column that came last, and even on all before it.
        last, product = next(reversed(basis)), 0
        for pivot in sorted(basis, reverse=True):
            product ^= pivot * ((product & basis[pivot]).bit_count() + (pivot == last) & 1)
        return product, next(wire for wire in wires if rest.pauli(product, wire))

    def settle_input(self, x: int, z: int) -> None:
        """Bring the two operators of a logical qubit onto one wire."""
        root = lowest_bit(self._support(x))
        self.sweep(x, root)
        self.sweep(z, root, keep=self.rest.pauli(x, root))
        self._inputs.add(root)

    def sweep(self, strings: int, root: int, keep: int = 0) -> None:
        """Make a product of strings act on `root` alone. The Pauli `keep` there is not spread."""
        checkpoint()
        if (support := self._support(strings)) == 1 << root:
            return
        rest = self.rest
        for step in sweep_to_root(self.masks, self.region, root, support, self.times):
            child, parent = step.sink, step.source
            if step.fills or not (here := rest.pauli(strings, child)):
                continue
            if self.axes[parent]:
                self._move(child, parent)
            elif parent in self._inputs:
                for axes in ((2, 1), (1, 2), (2, 1)):
                    self._apply(PauliGate(child, parent, *axes))
                self._inputs ^= {child, parent}
            else:
                if not rest.pauli(strings, parent):
                    self._apply(PauliGate(child, parent, here % 3 + 1, 1))
                axis = keep if keep and parent == root else self._best_axis(strings, child, parent)
                self._apply(PauliGate(child, parent, here, axis))
                self._note_if_free(child)
        self._note_if_free(root)

    def _best_axis(self, strings: int, child: int, parent: int) -> int:
        """Of the two gates that clear `child`, the one that leaves fewer Paulis on the pair."""
        rest = self.rest
        pair = replace(
            rest, xs=[rest.xs[child], rest.xs[parent]], zs=[rest.zs[child], rest.zs[parent]]
        )

        def weight(axis: int) -> int:
            after = pair.after([PauliGate(0, 1, rest.pauli(strings, child), axis)])
            return sum((x | z).bit_count() for x, z in zip(after.xs, after.zs, strict=True))

        return min((axis for axis in (1, 2, 3) if axis != rest.pauli(strings, parent)), key=weight)

    def _move(self, wire: int, spare: int) -> None:
        """A SWAP with a wire in a known state takes two gates."""
        fixed = self.axes[spare]
        self._apply(PauliGate(wire, spare, 2, 1 if fixed == 2 else 2))
        self._apply(PauliGate(wire, spare, 1, fixed))
        self.rest.xs[wire] = self.rest.zs[wire] = 0
        self.axes[wire], self.axes[spare] = 2, 0

    def _support(self, strings: int) -> int:
        return mask_of([wire for wire in range(self.rest.n) if self.rest.pauli(strings, wire)])

    def _note_if_free(self, wire: int) -> None:
        if not self.axes[wire] and (axis := self.rest.axis(wire)):
            self.axes[wire], self.rest.xs[wire], self.rest.zs[wire] = axis, 0, 0

    def _apply(self, gate: PauliGate) -> None:
        self.rest.apply(gate)
        self.times[gate.a] = self.times[gate.b] = max(self.times[gate.a], self.times[gate.b]) + 1
        self.gates.append(gate)


def reduce_along_path(start: Remainder, device: Topology, beam: int, seed: int) -> Reduction:
    """A reduction on a connected device. The seed also picks the end and the labels."""
    whole = hamiltonian_path(device)
    paths = [whole] if whole else [long_path(device, _PATHS * seed + t) for t in range(_PATHS)]
    path, gates = min(
        ((path, _free_the_others(start, device, path)) for path in dict.fromkeys(paths)),
        key=lambda pair: depth_and_size(pair[1])[0] + len(pair[0]),
    )
    path = path[::-1] if seed % 2 else path
    rest = start.after(gates)
    rows, names = _labelled(rest, path, sorts_logicals=seed % 4 in (0, 3))
    on_line = sort_labels(Clifford(tuple(rows)), names, 4 * len(path) + 8, beam, seed)
    return finished(start, gates + renamed(on_line, path), device)


def _free_the_others(start: Remainder, device: Topology, path: tuple[int, ...]) -> Reduction:
    """The furthest from the path go first. Wires that lie apart go side by side."""
    work, place = Sweeper(start, (), device), {wire: k for k, wire in enumerate(path)}
    shells = device.shells(mask_of(path))
    for inner, outer in pairwise(shells):
        for wire in set_bits(outer):
            place[wire] = min(place[w] for w in set_bits(device.neighbour_masks[wire] & inner))
    for shell in reversed(shells[1:]):
        for wire in sorted(set_bits(shell), key=place.__getitem__):
            work.release(wire)
    return work.gates


def _labelled(
    rest: Remainder, path: tuple[int, ...], *, sorts_logicals: bool
) -> tuple[list[int], list[int]]:
    """A tableau for the wires of the path, and a label for each row.

    A row may be multiplied by those with higher labels, so the stabilizers have the highest, and
    the rows that only complete the tableau have 0. Logical operators with one label end on any
    wires, but mixed; with one for each qubit, they end apart on the first wires of the path.
    """
    n, k = len(path), rest.k
    columns = [half[wire] for half in (rest.xs, rest.zs) for wire in path]
    rows = transpose_rows(columns, rest.n + k) + [1 << bit for bit in range(2 * n)]
    rows = [row for row, pivot in zip(rows, leading_pivots(rows), strict=True) if pivot >= 0]
    stabilizers, logicals, others = rows[: n - k], rows[n - k : n + k], rows[n + k :]
    labels = list(range(1, k + 1)) if sorts_logicals and not rest.logicals_are_free else [1] * k
    top = 2 * max(labels) if labels else 1
    names = [*labels, *[0] * (n - k), *labels, *[top] * (n - k)]
    return [*logicals[::2], *others, *logicals[1::2], *stabilizers], names
