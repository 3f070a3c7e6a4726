"""How far tableaux are from one-qubit gates, and what every two-qubit gate would change in that.

A tableau is an n x n array of blocks. Block [i, j] is a 4-bit code: the Paulis on wire j in the
images of X_i and of Z_i. The cost is a concave function of the weight of an image, summed
over all one-qubit Paulis under the operator and under its inverse. All values are whole numbers;
they are held in floats only so that the matrix products are quick.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.gf2 import BitMatrix
from refsynth.model import Clifford
from refsynth.synth.clifford.pauli_gates import PAULI_PAIRS, anticommute, conjugated

Blocks: TypeAlias = NDArray[np.uint8]
Floats: TypeAlias = NDArray[np.float64]

UNIT = 1024
"""The cost of an image of weight 1."""

_IMAGES = np.array([[c & 3, c >> 2, c & 3 ^ c >> 2] for c in range(16)], np.uint8)
_ADJUGATE = np.array([c & 6 | c >> 3 | (c & 1) << 3 for c in range(16)], np.uint8)
_RANKS = np.maximum(np.count_nonzero(_IMAGES, axis=1) - 1, 0).astype(np.uint8)
_IS = (_IMAGES[..., None] == np.arange(4)).astype(np.float64)
_GROWS = _IS[..., :1] - _IS[..., 1:]
_FIRES = np.array([[anticommute(v, q) for q in (1, 2, 3)] for v in range(4)], np.float64)[_IMAGES]
_AFTER = np.array(
    [
        conjugated(own & 3, other & 3, p, q)[0] | conjugated(own >> 2, other >> 2, p, q)[0] << 2
        for p, q in PAULI_PAIRS
        for own in range(16)
        for other in range(16)
    ],
    np.uint8,
).reshape(-1, 16, 16)


def _root(weights: Floats) -> Floats:
    """A square root is rounded alike on every machine."""
    return np.asarray(np.floor(UNIT * np.sqrt(weights)))


def blocks_of(target: Clifford) -> Blocks:
    """A batch that holds `target` alone."""
    n, bits = target.num_qubits, BitMatrix(target.rows).to_numpy()[None]
    paulis = bits[..., :n] | bits[..., n:] << 1
    return (paulis[:, :n] | paulis[:, n:] << 2).astype(np.uint8)


def shape_of(blocks: Blocks) -> bytes:
    """The ranks of the blocks of one tableau, which one-qubit gates do not change."""
    return bytes(_RANKS[blocks].tobytes())


def inverses(blocks: Blocks) -> Blocks:
    """The inverse of each tableau."""
    return _ADJUGATE[blocks].transpose(0, 2, 1)


def after_layer(blocks: Blocks, partners: NDArray[np.int64], gates: NDArray[np.int64]) -> Blocks:
    """Each tableau after a layer, in which wire j has `gates[s, j]` with `partners[s, j]`."""
    return _AFTER[gates[:, None], blocks, np.take_along_axis(blocks, partners[:, None], axis=2)]


class BlockCost:
    """The cost in which a Pauli of block [i, j] weighs `prices[i, j]`, a symmetric table."""

    def __init__(self, prices: NDArray[np.int64]) -> None:
        self.prices = prices.astype(np.float64)

    def __call__(self, blocks: Blocks) -> Floats:
        """The cost of each tableau."""
        forwards, backwards = self._weights(blocks), self._weights(inverses(blocks))
        return np.asarray((_root(forwards) + _root(backwards)).sum(axis=(1, 2)))

    def _weights(self, blocks: Blocks) -> Floats:
        present = np.take(1 - _IS[..., 0], blocks, axis=0)
        return np.asarray((self.prices[:, None] @ present)[:, :, 0])

    def gains(self, blocks: Blocks) -> Floats:
        """[s, j, k, gate - 1]: about how much the gate on the outputs j and k lowers the cost.

        The part of the inverse is exact. That of the operator itself is to first order.
        """
        count, n, _ = blocks.shape
        weights, by_wire = self._weights(blocks), blocks.transpose(0, 2, 1)
        slopes = (_root(weights + 1) - _root(weights))[:, None, :, :, None]
        grows = np.take(_GROWS, by_wire, axis=0) * slopes * self.prices[:, :, None, None]
        grows, fires = (
            array.reshape(count, n, 3 * n, 3).transpose(0, 1, 3, 2).reshape(count, 3 * n, 3 * n)
            for array in (grows, np.take(_FIRES, by_wire, axis=0))
        )
        change = (grows @ fires.transpose(0, 2, 1)).reshape(count, n, 3, n, 3)

        # The gate C(p, q) multiplies the preimage of q into those of the two Paulis other than p.
        undone = inverses(blocks)
        hot = np.take(_IS, undone, axis=0).transpose(0, 1, 3, 2, 4)
        priced = (hot * self.prices[:, None, :, None]).reshape(count, 3 * n, 4 * n)
        agree = priced @ hot.reshape(count, 3 * n, 4 * n).transpose(0, 2, 1)
        products = self.prices.sum(axis=1)[:, None, None, None] - agree.reshape(change.shape)
        rise = _root(products) - _root(self._weights(undone))[..., None, None]
        change += rise.sum(axis=2, keepdims=True) - rise
        total = change.transpose(0, 1, 3, 2, 4) + change.transpose(0, 3, 1, 4, 2)
        return np.asarray(-total.reshape(count, n, n, 9))
