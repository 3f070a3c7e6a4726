"""Few gates for a dense operator on any device: elimination along trees that a beam chooses.

Qubits leave the graph one by one. The two strings of a qubit are swept onto it in turn, from the
farthest wire inwards, and each wire hands its Pauli to a neighbour that comes later. Which
neighbour, and by which gates, is free. The beam spends that freedom on making the next strings
cheap to sweep, as elimination.py does all-to-all.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from refsynth.engine.beams import History, least_places
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Floats, Indices, generator_for
from refsynth.gf2.masks import shells_within
from refsynth.gf2.rows import set_bits
from refsynth.model import Circuit, Clifford, Observer, Pair, Target, Topology
from refsynth.model.target import as_clifford
from refsynth.search.size.spaces import Bytes
from refsynth.synth.clifford.pauli_gates import (
    PAULI_PAIRS,
    PauliGate,
    circuit_from_reduction,
    conjugated,
)

_SHARES = np.array([16, 7, 3], np.float32)
"""What a gate counts for this string and the next ones, in sixteenths. Chosen by trial."""
_MOST_BYTES = 1 << 26
CNOTS = ((2, 1), (1, 2))
"""As (p, q): from the first wire to the second, and back."""


def synthesize_by_sweeps(
    target: Target,
    device: Topology,
    allow_permutation: bool,
    work: int,
    seed: int = 0,
    observer: Observer | None = None,
) -> Circuit:
    """A circuit on a connected device. That of a matrix has only CNOTs.

    A unit of `work` is about a millisecond, beyond what the narrowest beam takes.
    """
    n, linear = target.num_qubits, isinstance(target, BitMatrix)
    if not n:
        return Circuit(0)
    # About the microseconds that each state of the beam takes.
    price = n * n * ((3 if linear else 6) + n // 12 + n * n // 2000)
    width = max(2, min(1000 * work // price, _MOST_BYTES // (12 * n * n)))
    masks, region = device.neighbour_masks, (1 << n) - 1
    last = max(range(n), key=lambda qubit: len(device.shells(1 << qubit)))
    roots = _inwards(masks, last, region)
    # Gates after the inverse are gates before the target, so they stay on their edges.
    beam = _Sweeps(as_clifford(target).inverse_up_to_signs(), roots, linear, width, seed)
    for done, root in enumerate(roots[:-1]):
        if observer:
            observer.progress("sweeps", done, n - 1)
        beam.free(_inwards(masks, root, region), masks, allow_permutation)
        region ^= 1 << root
    if observer:
        observer.progress("sweeps", n - 1, n - 1)
    return circuit_of_gates(target, beam.gates())


def circuit_of_gates(target: Target, gates: list[PauliGate]) -> Circuit:
    """The circuit with these two-qubit gates. Its outputs are where they leave them."""
    n = target.num_qubits
    if not isinstance(target, BitMatrix):
        return circuit_from_reduction(target, (), gates)
    cnots = [(a, b) if (p, q) == CNOTS[0] else (b, a) for a, b, p, q in gates]
    wire_of = {row: wire for wire, row in enumerate(Circuit.from_cnots(n, cnots).matrix().rows)}
    return Circuit.from_cnots(n, cnots, [wire_of[row] for row in target.rows])


def _inwards(masks: tuple[int, ...], root: int, region: int) -> list[int]:
    """The wires of the region, the farthest from `root` first."""
    shells = shells_within(masks, 1 << root, region)
    return [wire for shell in shells for wire in set_bits(shell)][::-1]


class _Sweeps:
    """Entry [k, w, s] of `strings` is the Pauli on wire w of the s-th string left in state k."""

    def __init__(
        self, operator: Clifford, qubits: list[int], linear: bool, width: int, seed: int
    ) -> None:
        n, bits = operator.num_qubits, BitMatrix(operator.rows).to_numpy()
        order = [row for qubit in qubits for row in (qubit, n + qubit)]
        self.strings: Bytes = (bits[:, :n] | bits[:, n:] << 1)[order].T[None].astype(np.uint8)
        self.boxes, self.width, self.generator = boxes(linear), width, generator_for(seed)
        self.sizes = np.zeros(1, np.intp)
        self.history: History[tuple[int, NDArray[np.int32]]] = History()

    def free(self, order: list[int], masks: tuple[int, ...], any_qubit: bool) -> None:
        """Sweep the strings of the next qubit, or of the cheapest, onto the end of `order`."""
        later = np.zeros((len(masks), len(masks)), np.float32)
        for place, wire in enumerate(order):
            later[[other for other in order[place:] if masks[wire] >> other & 1], wire] = 1
        if any_qubit:
            costs = _sweep_costs(self.strings.mT, later).reshape(len(self.strings), -1, 2).sum(2)
            qubits = costs.argsort(axis=1, kind="stable")
            columns = (2 * qubits[:, :, None] + np.arange(2)).reshape(len(qubits), 1, -1)
            self.strings = np.take_along_axis(self.strings, columns, axis=2)
        for string in range(2):
            for wire in order[:-1]:
                self._clear(wire, later, string)
        self.strings = self.strings[:, :, 2:]

    def _clear(self, wire: int, later: Floats, string: int) -> None:
        """Take `string` off the wire, and keep off it the string before."""
        neighbours, after = np.flatnonzero(later[:, wire]), self.boxes.after
        shares = _SHARES[: self.strings.shape[2] - string]
        front = self.strings[:, :, : string + len(shares)]
        pairs = 4 * front[:, wire, None] + front[:, neighbours]
        usable = ~after[0].T[pairs[:, :, : string + 1]].any(2)
        usable[:, 1:, 0] = False
        states, places, chosen = np.nonzero(usable)
        others, k = neighbours[places], np.arange(len(states))
        ahead = front.mT[states, string:]
        new = after[:, chosen[:, None], pairs[states, places, string:]]
        ahead[k, :, wire], ahead[k, :, others] = new
        sizes = self.sizes[states] + self.boxes.sizes[chosen]
        costs = 16 * sizes + (_sweep_costs(ahead, later) @ shares).astype(np.int64)
        keys = 16 * costs + self.generator.randint(16, size=len(costs))
        kept = least_places(keys, self.width)
        states, others, chosen, k = states[kept], others[kept], chosen[kept], k[: len(kept)]
        self.strings, self.sizes = self.strings[states], sizes[kept]
        both = 4 * self.strings[:, wire] + self.strings[k, others]
        self.strings[:, wire], self.strings[k, others] = after[:, chosen[:, None], both]
        self.history.record(states.astype(np.int32), (wire, np.array([others, chosen], np.int32)))

    def gates(self) -> list[PauliGate]:
        """Those of the state that has the fewest."""
        return [
            PauliGate(wire, int(others[k]), *gate)
            for (wire, (others, chosen)), k in self.history.way_to(int(self.sizes.argmin()))
            for gate in self.boxes.words[chosen[k]]
        ]


def _sweep_costs(strings: Bytes, later: Floats) -> Floats:
    """About the gates for each string: one for each Pauli, and two to fill a later neighbour."""
    present = (strings != 0).reshape(-1, len(later)).astype(np.float32)
    lone = np.maximum(present - present @ later, 0)
    costs: Floats = (present + 2 * lone) @ later.any(0).astype(np.float32)
    return costs.reshape(strings.shape[:2])


class Boxes(NamedTuple):
    """What gates on two wires can do to a Pauli string, each thing by its fewest gates.

    Box b is the gates C(p, q) of `words[b]`, and the first is empty. It takes the Paulis u and v on
    its wires to `after[0, b, 4u + v]` and `after[1, b, 4u + v]`.
    """

    words: list[tuple[Pair, ...]]
    sizes: Indices
    after: Bytes


@cache
def boxes(only_cnots: bool) -> Boxes:
    """The 6 circuits of CNOTs, or the 20 Cliffords up to one-qubit gates at their end."""
    words: dict[tuple[bool, ...], tuple[tuple[Pair, ...], list[Pair]]] = {}
    queue: list[tuple[tuple[Pair, ...], list[Pair]]] = [((), [divmod(k, 4) for k in range(16)])]
    for word, images in queue:
        if (cleared := tuple(not first for first, _ in images)) not in words:
            words[cleared] = word, images
            for gate in CNOTS if only_cnots else PAULI_PAIRS[1:]:
                queue.append(((*word, gate), [conjugated(*pair, *gate) for pair in images]))
    gates = [word for word, _ in words.values()]
    after = np.array([images for _, images in words.values()], np.uint8).transpose(2, 0, 1)
    return Boxes(gates, np.array(list(map(len, gates))), np.ascontiguousarray(after))
