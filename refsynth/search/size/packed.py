"""Operators on up to 8 qubits in four machine words, and what one gate does to them.

Word [p, q] of a state is an 8 x 8 table of bits. Bit j of its byte i says whether the image of
Pauli p + 1 on input i anticommutes with Pauli q + 1 on output j. The last axis of an array runs
over the states. A *line* is the image of one of the three Paulis of an input, and its *support* is
the mask of the outputs on which it acts. One-qubit gates only reorder the supports of a wire.

Gates always go on the inputs. Those on the outputs are gates on the inputs of the inverse.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2.arrays import Floats, Indices
from refsynth.model import Clifford, Pair
from refsynth.search.size.spaces import Bytes, Ints
from refsynth.search.size.sweeps import CNOTS
from refsynth.synth.clifford.pauli_gates import PAULI_PAIRS, PauliGate

Words: TypeAlias = NDArray[np.uint64]
Entry = TypeVar("Entry", bound=np.generic)

_TRANSPOSITION = ((7, 0x00AA00AA00AA00AA), (14, 0x0000CCCC0000CCCC), (28, 0x00000000F0F0F0F0))
"""The shift and the mask that exchange blocks of 1, 2 and 4 bits across the diagonal."""


def packed(target: Clifford) -> Words:
    """An array that holds the state of `target` alone."""
    n = target.num_qubits
    words = [
        int.from_bytes(bytes(row >> shift & (1 << n) - 1 for row in rows), "little")
        for rows in (target.rows[:n], target.rows[n:])
        for shift in (n, 0)
    ]
    return np.array(words, np.uint64).reshape(2, 2, 1)


def inverses(states: Words) -> Words:
    """The inverse of each operator."""
    words = states.swapaxes(0, 1).copy()
    for shift, mask in _TRANSPOSITION:
        moved = (words ^ words >> shift) & mask
        words ^= moved ^ moved << shift
    return words


def looked_up(table: NDArray[Entry], supports: Bytes) -> NDArray[Entry]:
    """Entry [..., i, k] is `table[i, supports[..., i, k]]`."""
    starts = table.shape[1] * np.arange(len(table), dtype=np.uint16)[:, None]
    entries = table.reshape(-1, *table.shape[2:])
    found: NDArray[Entry] = entries.take(supports + starts, 0, mode="clip")
    return found


class Lines:
    """Those of `count` states. Along the last axis of each array, their inverses follow them."""

    def __init__(self, states: Words, n: int) -> None:
        self.count = states.shape[-1]
        self.words = np.concatenate([states, inverses(states)], 2)
        rows = np.ascontiguousarray(self.words, "<u8").view(np.uint8).reshape(2, 2, -1, 8)
        self.masks = np.empty((2, 3, n, 2 * self.count), np.uint8)
        """[q, p, i, k]: the outputs whose Pauli q + 1 anticommutes with line p + 1 of input i."""
        self.masks[:, :2] = rows[..., :n].transpose(1, 0, 3, 2)
        self.masks[:, 2] = self.masks[:, 0] ^ self.masks[:, 1]
        self.supports: Bytes = self.masks[0] | self.masks[1]

    def products(self, first: Indices, second: Indices, count: int | None = None) -> Bytes:
        """[p, q, e, k]: the support of line p + 1 of `first[e]` times line q + 1 of `second[e]`."""
        masks = self.masks[..., :count]
        products = masks.take(first, 2)[:, :, None] ^ masks.take(second, 2)[:, None]
        supports: Bytes = products[0] | products[1]
        return supports


class Gates:
    """Every gate C(p, q) on the `edges`, or only the CNOTs. The edge changes fastest."""

    def __init__(self, n: int, edges: Sequence[Pair], only_cnots: bool) -> None:
        self.n, self.kinds = n, CNOTS if only_cnots else PAULI_PAIRS[1:]
        self.first, self.second = np.array(edges, np.intp).T
        self.listed = [PauliGate(a, b, p, q) for p, q in self.kinds for a, b in edges]
        self.a, self.b, self.p, self.q = np.array(self.listed, np.intp).T
        others = [(q, p) if p != q else (p % 3 + 1,) * 2 for p, q in self.kinds]
        starts = len(edges) * np.array([self.kinds.index(other) for other in others])
        self.swapping: Indices = (starts[:, None] + np.arange(len(edges))).ravel()
        """Gate `swapping[g]` and then g are g and a SWAP, up to one-qubit gates."""
        self._shifts = 8 * np.array([self.a, self.b], np.uint64)
        parts = [[self.p & 1, self.p >> 1], [self.q & 1, self.q >> 1]]
        self._parts = 255 * np.array(parts, np.uint64)

    def __len__(self) -> int:
        return len(self.listed)

    def applied(self, states: Words, gates: Indices) -> Words:
        """State k after gate `gates[k]`.

        C(p, q) multiplies line q of its second wire into the lines of its first other than p, and
        the other way round.
        """
        shifts = self._shifts.take(gates, 1)[:, None, None]
        parts = self._parts.take(gates, 2)[:, :, None]
        chosen = states >> shifts & parts
        lines = chosen[:, 0] ^ chosen[:, 1]
        added = (lines[::-1, None] & parts[:, ::-1]) << shifts
        after: Words = states ^ added[0] ^ added[1]
        return after


class Changes(NamedTuple):
    """Entry [kind, edge, k] for each gate, and [edge, k] for each SWAP."""

    of_gates: Floats
    of_swaps: Floats


class LinePrices:
    """A line of wire i with support s costs `own[i, s]`, and one of the inverse `crossing[i, s]`.

    The prices are whole numbers, held in floats so that the matrix products are quick.
    """

    def __init__(self, gates: Gates, own: Ints, crossing: Ints) -> None:
        self.gates, n = gates, gates.n
        self.own, others = own.astype(np.float32), crossing.astype(np.float32)
        masks, a, b = np.arange(1 << n)[:, None], gates.first, gates.second
        self._bits = (masks >> np.arange(n) & 1).astype(np.float32)
        self._toggles = others[:, masks ^ np.tile(1 << np.arange(n), 3)] - others[:, :, None]
        swapped = masks ^ ((masks >> a ^ masks >> b) & 1) * (1 << a | 1 << b)
        self._swaps = others[:, swapped] - others[:, :, None]
        u, v = (gates.p - 1) * n + gates.a, (gates.q - 1) * n + gates.b
        self._cells = 3 * n * u + v, 3 * n * v + u
        self._kinds = [3 * (p - 1) + q - 1 for p, q in gates.kinds]

    def changes(self, lines: Lines, sides: int) -> Changes:
        """What each move adds to the prices of the states, and with 2 `sides` of their inverses."""
        count, a, b = sides * lines.count, self.gates.first, self.gates.second
        supports, products = lines.supports[..., :count], lines.products(a, b, count)
        before, at_a, at_b = looked_up(self.own, supports), self.own[a], self.own[b]
        on_a = looked_up(at_a, products) - before[:, None, a]
        on_b = looked_up(at_b, products) - before[:, b]
        gates = on_a.sum(0) - on_a + on_b.sum(1, keepdims=True) - on_b
        swaps = looked_up(at_a, supports[:, b]) + looked_up(at_b, supports[:, a])
        swaps -= before[:, a] + before[:, b]

        # A crossing line gains or loses wire a if it commutes with p there, and not with q on b.
        x, z = np.roll(lines.masks, lines.count, -1)[..., :count]
        fires = self._bits.take(np.stack([x, z, x ^ z]).transpose(3, 1, 2, 0), 0, mode="clip")
        fires = fires.reshape(count, 3 * self.gates.n, -1)
        stakes = looked_up(self._toggles, (x | z).transpose(2, 0, 1)[..., None])
        halves = ((stakes.reshape(fires.shape) * (1 - fires)).mT @ fires).reshape(count, -1).T
        crossing = (halves[self._cells[0]] + halves[self._cells[1]]).reshape(-1, len(a), count)
        return Changes(
            gates.reshape(9, -1, count)[self._kinds] + crossing,
            swaps.sum(0) + looked_up(self._swaps, x | z).sum((0, 1)).T,
        )
