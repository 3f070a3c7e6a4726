"""The optimum of every matrix on up to five wires, by breadth-first search from the identity.

It shares nothing with the formula or the solver, so each is a check on the other.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Pair, Topology
from refsynth.model.gate import apply_cnots
from refsynth.model.problem import Metric

MAX_ENUMERATED_WIRES = 5
_UNREACHED = 255
_CHUNK = 1 << 16


class OptimumTable:
    """The least depth, or size, of each matrix on a device: one byte for each of 2^(n^2)."""

    def __init__(self, device: Topology, metric: Metric = "depth") -> None:
        self.n = n = device.num_qubits
        if n > MAX_ENUMERATED_WIRES:
            raise InputError(f"enumeration reaches {MAX_ENUMERATED_WIRES} wires, not {n}")
        arcs = [(c, t) for c in range(n) for t in range(n) if device.allows(c, t)]
        self._steps = list(_layers(arcs))[1:] if metric == "depth" else [[arc] for arc in arcs]
        self._costs = np.full(1 << n * n, _UNREACHED, dtype=np.uint8)
        self._costs[self._code(BitMatrix.identity(n).rows)] = 0
        self.histogram: list[int] = []
        """Entry d is the number of matrices whose optimum is d."""
        while len(level := np.flatnonzero(self._costs == len(self.histogram))):
            self.histogram.append(len(level))
            for start in range(0, len(level), _CHUNK):
                self._visit_neighbours(level[start : start + _CHUNK].astype(np.int32))

    def _visit_neighbours(self, codes: NDArray[np.int32]) -> None:
        n = self.n
        rows = [codes >> wire * n & (1 << n) - 1 for wire in range(n)]
        for step in self._steps:
            moved = codes.copy()
            for control, target in step:
                moved ^= rows[control] << target * n
            self._costs[moved[self._costs.take(moved) == _UNREACHED]] = len(self.histogram)

    def _code(self, rows: Sequence[int]) -> int:
        return sum(row << wire * self.n for wire, row in enumerate(rows))

    def optimum(self, matrix: BitMatrix) -> int | None:
        """The least cost, or None if the device has no circuit for the matrix."""
        if matrix.num_qubits != self.n:
            raise InputError(f"the table is for {self.n} wires, not {matrix.num_qubits}")
        cost = int(self._costs[self._code(matrix.rows)])
        return None if cost == _UNREACHED else cost

    def matrices(self) -> Iterator[tuple[BitMatrix, int]]:
        """Every matrix that has a circuit, with its optimum."""
        n = self.n
        for code in map(int, np.flatnonzero(self._costs != _UNREACHED)):
            rows = (code >> wire * n & (1 << n) - 1 for wire in range(n))
            yield BitMatrix(rows), int(self._costs[code])

    def circuit(self, matrix: BitMatrix) -> Circuit:
        """An optimal circuit, found by walking back to the identity."""
        if (cost := self.optimum(matrix)) is None:
            raise InputError("the device has no circuit for this matrix")
        rows: list[int] = list(matrix.rows)
        gates: list[Pair] = []
        for left in reversed(range(cost)):
            for step in self._steps:
                earlier = rows.copy()
                apply_cnots(earlier, step)
                if self._costs[self._code(earlier)] == left:
                    rows, gates = earlier, step + gates
                    break
        return Circuit.from_cnots(self.n, gates)


def _layers(arcs: list[Pair]) -> Iterator[list[Pair]]:
    """Every set of arcs that share no wire, the empty one first."""
    yield []
    for index, arc in enumerate(arcs):
        apart = [other for other in arcs[index + 1 :] if not set(other) & set(arc)]
        yield from ([arc, *rest] for rest in _layers(apart))
