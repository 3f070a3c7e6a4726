"""Search spaces that free a few qubits of a large dense operator, by gates on its outputs.

On such an operator no gate lowers the whole weight by much. Here only the inputs that spread least
count, each half as much as the one before. A gate then works on the first, and is chosen for what
it does to the next ones, which are light by the time their turn comes. This is the descent on
sorted weights of Webster, Koutsioumpas and Browne (2025), with a sum that a beam can compare.
"""

import numpy as np

from refsynth.gf2.arrays import Flags, Floats, Indices
from refsynth.search.size.spaces import (
    BARRED,
    Bytes,
    CliffordSpace,
    CostShape,
    Ints,
    MatrixSpace,
    Moves,
    fingerprints,
)

FREED = 8
"""A state is solved when this many inputs each end on one wire. Chosen by trial."""
_SLOPES = 1 << np.arange(FREED + 8)[::-1]


def _measure(weights: Indices) -> tuple[Ints, Ints, Flags]:
    """`weights` is 0 for an input that is free."""
    lightest = np.sort(weights, 1)[:, : len(_SLOPES)]
    costs, lines = lightest @ _SLOPES[: weights.shape[1]], weights[:, None]
    return costs, fingerprints(lines, lines[:, :, :0]) + costs, lightest[:, :FREED].max(1) == 0


def _lightest(states: Bytes, weights: Indices) -> Floats:
    """Entry [k, r] holds the columns of the input of rank r. The inputs are the last axis."""
    ranked = np.argsort(weights, 1, kind="stable")[:, : len(_SLOPES)]
    return states[np.arange(len(states))[:, None], ..., ranked].astype(np.float32)


def _on_outputs(moves: Moves) -> Moves:
    half = len(moves.gates) // 2
    gates, layers, first, second = (array[:half] for array in moves[:4])
    return Moves(gates, layers, first, second, moves.wires)


class MatrixElimination(MatrixSpace):
    """An input weighs the ones of its column, in the matrix and in the inverse transpose."""

    def __init__(self, n: int) -> None:
        super().__init__(n, CostShape())
        self.moves, self.work = _on_outputs(self.moves), 10 + n * n // 100

    def weights(self, states: Bytes) -> Indices:
        """How far each input is from being free."""
        return np.asarray(states.sum((1, 2), dtype=np.uint16), np.intp) - 2

    def restricted(self, state: Bytes, inputs: Indices) -> tuple[Bytes, Indices]:
        """The state on these inputs and the outputs that they reach, and those outputs."""
        outputs = np.flatnonzero(state[0][:, inputs].any(1))
        return state[:, outputs[:, None], inputs], outputs

    def measure(self, states: Bytes) -> tuple[Ints, Ints, Flags]:
        return _measure(self.weights(states))

    def changes(self, states: Bytes) -> Floats:
        columns = _lightest(states, self.weights(states))
        stakes = (1 - 2 * columns) * _SLOPES[: self.n, None, None].astype(np.float32)
        by_target = np.concatenate([stakes[:, :, 0], columns[:, :, 1]], axis=1)
        by_source = np.concatenate([columns[:, :, 0], stakes[:, :, 1]], axis=1)
        changes: Floats = (by_target.mT @ by_source).reshape(len(states), -1)
        changes[:, :: self.n + 1] = BARRED
        return changes


class CliffordElimination(CliffordSpace):
    """An input weighs the wires of the images of its three Paulis."""

    def __init__(self, n: int) -> None:
        super().__init__(n, CostShape())
        self.moves, self.work = _on_outputs(self.moves), 20 + n * n // 14

    def weights(self, states: Bytes) -> Indices:
        """How far each input is from being free."""
        ones = states.reshape(len(states), -1, self.n).sum(1, dtype=np.uint16)
        return np.asarray(ones, np.intp) // 2 - 3

    def restricted(self, state: Bytes, inputs: Indices) -> tuple[Bytes, Indices]:
        """The state on these inputs and the outputs that they reach, and those outputs."""
        part = state.reshape(3, self.n, 3, self.n)[..., inputs]
        outputs = np.flatnonzero(part.any((0, 2, 3)))
        return part[:, outputs].reshape(3 * len(inputs), 3 * len(inputs)), outputs

    def measure(self, states: Bytes) -> tuple[Ints, Ints, Flags]:
        return _measure(self.weights(states))

    def changes(self, states: Bytes) -> Floats:
        count, n = len(states), self.n
        by_input = states.reshape(count, 3 * n, 3, n)
        columns = _lightest(by_input, self.weights(states)).mT.reshape(count, -1, 3, n)
        present = np.maximum(columns[:, :, :1], columns[:, :, 1:2])
        slopes = np.repeat(_SLOPES[:n], 3).astype(np.float32)
        stakes = (columns + (1 - 2 * present)) * slopes[:, None, None]
        own, other = (array.reshape(count, -1, 3 * n) for array in (stakes, columns))
        both = np.concatenate([own, other], axis=1).mT @ np.concatenate([other, own], axis=1)
        changes: Floats = both.reshape(count, -1).take(self.cells, 1)
        return changes
