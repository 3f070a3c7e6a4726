"""From an operator to a circuit, by beams on one search space after another."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from refsynth.errors import NotConvergedError
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Indices
from refsynth.model import Circuit, Clifford, Pair
from refsynth.model.gate import apply_cnots
from refsynth.search.size.beam import Beam, DepthPenalty, Way
from refsynth.search.size.elimination import CliffordElimination, MatrixElimination
from refsynth.search.size.spaces import (
    UNIT,
    Bytes,
    CliffordSpace,
    CostShape,
    MatrixSpace,
    SearchSpace,
)
from refsynth.search.size.symmetries import OrbitSpace
from refsynth.search.size.words import WordSpace
from refsynth.synth.clifford.pauli_gates import PauliGate, circuit_from_reduction
from refsynth.synth.full.reduction import circuit_of_reduction, renamed

Elimination = TypeVar("Elimination", MatrixElimination, CliffordElimination)

# These numbers were chosen by trial.
_PATIENCE = 8
"""The gates without a lower cost after which a descent has stalled."""
_LAYER_COST, _MATRIX_LAYER_COST, _CLIFFORD_LAYER_COST = 4 * UNIT, 32 * UNIT, 64 * UNIT
"""What a state pays for each layer too many: usually, and while qubits are eliminated."""
STEP_WORK = 330
"""Of a level of the beam, whatever its width."""
_MOST_BYTES = 1 << 25
"""Of the states of one level."""


class Descent:
    """One attempt, which raises `NotConvergedError` if it stalls or needs over `most_gates`.

    With a `density`, it tries to fill that many sixteenths of each layer. Its beams are as wide as
    `work_per_gate` pays for. A unit of work is about a microsecond.
    """

    def __init__(
        self, work_per_gate: int, density: int, most_gates: int, generator: np.random.RandomState
    ) -> None:
        self.work_per_gate, self.density, self.gates_left = work_per_gate, density, most_gates
        self.generator, self.work = generator, 0

    def of_matrix(self, matrix: BitMatrix, shape: CostShape, core: int) -> Circuit:
        """Elimination frees qubits until at most `core` are left. Then gates go on both sides."""
        rows: list[Pair] = []
        state = MatrixSpace.start(matrix)
        outputs = inputs = list(range(matrix.num_qubits))
        while len(inputs) > core:
            elimination = MatrixElimination(len(inputs))
            way = self._way(elimination, state, _MATRIX_LAYER_COST)
            rows += renamed(elimination.additions(way.moves)[0], outputs)
            state, outputs, inputs = _rest(elimination, way.state, outputs, inputs)
        space = MatrixSpace(len(inputs), shape)
        more, columns = space.additions(self._way(space, state).moves)
        return _circuit(matrix, rows + renamed(more, outputs), renamed(columns, inputs))

    def of_clifford(self, target: Clifford, shape: CostShape, core: int) -> Circuit:
        """As `of_matrix`."""
        gates: list[PauliGate] = []
        state = CliffordSpace.start(target)
        outputs = inputs = list(range(target.num_qubits))
        while len(inputs) > core:
            elimination = CliffordElimination(len(inputs))
            way = self._way(elimination, state, _CLIFFORD_LAYER_COST)
            gates += _moved(elimination.gates(way.moves)[0], outputs)
            state, outputs, inputs = _rest(elimination, way.state, outputs, inputs)
        space = CliffordSpace(len(inputs), shape)
        more, first = space.gates(self._way(space, state).moves)
        return circuit_from_reduction(target, gates + _moved(more, outputs), _moved(first, inputs))

    def by_orbits(self, matrix: BitMatrix, shape: CostShape, group: Indices) -> Circuit:
        """Symmetric moves for as long as they help, and then single gates."""
        orbits, single = OrbitSpace(group, shape), MatrixSpace(matrix.num_qubits, shape)
        way = self._way(orbits, orbits.start(matrix), _LAYER_COST * len(group), partly=True)
        rows, columns = orbits.additions(way.moves)
        more_rows, more_columns = single.additions(self._way(single, way.state).moves)
        return _circuit(matrix, rows + more_rows, columns + more_columns)

    def by_words(self, matrix: BitMatrix, shape: CostShape, space: WordSpace) -> Circuit:
        """Moves on words for as long as they help, and then single gates."""
        way = self._way(space, space.start(matrix), partly=True)
        (after, before), wires = space.circuits(way.moves), range(matrix.num_qubits)
        left, right = (c.matrix().submatrix(c.output_wires(), wires) for c in (after, before))
        middle = self.of_matrix(left @ matrix @ right, shape, matrix.num_qubits)
        return before.inverse().then(middle).then(after.inverse())

    def _way(
        self, space: SearchSpace, start: Bytes, layer_cost: int = _LAYER_COST, partly: bool = False
    ) -> Way:
        if space.n < 2:
            return Way([], 0, start, True)
        if partly and not len(space.moves.gates):
            # All wires are in one orbit, so no symmetric move exists.
            return Way([], 0, start, False)
        longest = int(space.moves.gates.max(initial=1))
        penalty = None
        if self.density:
            # A full layer has n / 2 gates, so 32 layers at this density have density * n.
            penalty = DepthPenalty(layers=32, gates=self.density * space.n, cost=layer_cost)
        price = space.work * (5 if penalty else 4) // 4
        afforded = self.work_per_gate * int(space.moves.gates.min(initial=longest)) // price
        width = max(1, min(afforded, _MOST_BYTES // start.size))
        beam = Beam(space, width, self.generator, penalty)
        way = beam.way(start, self.gates_left, max(_PATIENCE, 4 * longest))
        self.work += STEP_WORK * len(beam.classes) * beam.steps + price * beam.states
        if not (way.solved or partly):
            raise NotConvergedError("the descent stalled")
        self.gates_left -= way.gates
        return way


def _rest(
    elimination: Elimination, state: Bytes, outputs: Sequence[int], inputs: Sequence[int]
) -> tuple[Bytes, list[int], list[int]]:
    """The state without the qubits that are free, and the wires of the others."""
    kept_inputs = np.flatnonzero(elimination.weights(state[None])[0])
    state, kept_outputs = elimination.restricted(state, kept_inputs)
    return (
        state,
        [outputs[k] for k in kept_outputs.tolist()],
        [inputs[k] for k in kept_inputs.tolist()],
    )


def _moved(gates: Sequence[PauliGate], wires: Sequence[int]) -> list[PauliGate]:
    return [PauliGate(wires[a], wires[b], p, q) for a, b, p, q in gates]


def _circuit(matrix: BitMatrix, rows: list[Pair], columns: list[Pair]) -> Circuit:
    """The circuit, given additions that leave a permutation."""
    lines = list(matrix.transpose().rows)
    apply_cnots(lines, columns)
    lines = list(BitMatrix(lines).transpose().rows)
    apply_cnots(lines, rows)
    pattern = [line.bit_length() - 1 for line in lines]
    return circuit_of_reduction(rows, pattern, columns, allow_permutation=True)
