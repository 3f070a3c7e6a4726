"""From an operator to a circuit, by beams on one landscape after another."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from refsynth.errors import NotConvergedError
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Pair
from refsynth.model.schedule import apply_cnots
from refsynth.search.clifford.pauli_gates import PauliGate, circuit_from_reduction
from refsynth.search.size.beam import Beam, Pace, Way
from refsynth.search.size.elimination import BitStaircase, PauliStaircase
from refsynth.search.size.spaces import UNIT, BitLandscape, Bytes, Landscape, PauliLandscape, Taste
from refsynth.search.size.symmetries import OrbitLandscape
from refsynth.search.size.words import WordLandscape
from refsynth.synth.full.arrays import Indices
from refsynth.synth.full.reduction import circuit_of_reduction, renamed

Staircase = TypeVar("Staircase", BitStaircase, PauliStaircase)

_PATIENCE = 8
STEP_WORK = 330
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

    def of_matrix(self, matrix: BitMatrix, taste: Taste, core: int) -> Circuit:
        """Staircases free qubits until at most `core` are left. Then gates go on both sides."""
        rows: list[Pair] = []
        state = BitLandscape.start(matrix)
        outputs = inputs = list(range(matrix.num_qubits))
        while len(inputs) > core:
            stairs = BitStaircase(len(inputs))
            way = self._way(stairs, state, 32 * UNIT)
            rows += renamed(stairs.additions(way.moves)[0], outputs)
            state, outputs, inputs = _rest(stairs, way.state, outputs, inputs)
        landscape = BitLandscape(len(inputs), taste)
        more, columns = landscape.additions(self._way(landscape, state).moves)
        return _circuit(matrix, rows + renamed(more, outputs), renamed(columns, inputs))

    def of_clifford(self, target: Clifford, taste: Taste, core: int) -> Circuit:
        """As `of_matrix`."""
        gates: list[PauliGate] = []
        state = PauliLandscape.start(target)
        outputs = inputs = list(range(target.num_qubits))
        while len(inputs) > core:
            stairs = PauliStaircase(len(inputs))
            way = self._way(stairs, state, 64 * UNIT)
            gates += _moved(stairs.gates(way.moves)[0], outputs)
            state, outputs, inputs = _rest(stairs, way.state, outputs, inputs)
        landscape = PauliLandscape(len(inputs), taste)
        more, first = landscape.gates(self._way(landscape, state).moves)
        return circuit_from_reduction(target, gates + _moved(more, outputs), _moved(first, inputs))

    def by_orbits(self, matrix: BitMatrix, taste: Taste, group: Indices) -> Circuit:
        """Symmetric moves for as long as they help, and then single gates."""
        orbits, single = OrbitLandscape(group, taste), BitLandscape(matrix.num_qubits, taste)
        way = self._way(orbits, orbits.start(matrix), 4 * UNIT * len(group), partly=True)
        rows, columns = orbits.additions(way.moves)
        more_rows, more_columns = single.additions(self._way(single, way.state).moves)
        return _circuit(matrix, rows + more_rows, columns + more_columns)

    def by_words(self, matrix: BitMatrix, taste: Taste, landscape: WordLandscape) -> Circuit:
        """Moves on words for as long as they help, and then single gates."""
        way = self._way(landscape, landscape.start(matrix), partly=True)
        (after, before), wires = landscape.circuits(way.moves), range(matrix.num_qubits)
        left, right = (c.matrix().submatrix(c.output_wires(), wires) for c in (after, before))
        middle = self.of_matrix(left @ matrix @ right, taste, matrix.num_qubits)
        return before.inverse().then(middle).then(after.inverse())

    def _way(
        self, landscape: Landscape, start: Bytes, fine: int = 4 * UNIT, partly: bool = False
    ) -> Way:
        if landscape.n < 2:
            return Way([], 0, start, True)
        if partly and not len(landscape.moves.gates):
            # All wires are in one orbit, so no symmetric move exists.
            return Way([], 0, start, False)
        longest = int(landscape.moves.gates.max(initial=1))
        pace = Pace(32, self.density * landscape.n, fine) if self.density else None
        price = landscape.work * (5 if pace else 4) // 4
        afforded = self.work_per_gate * int(landscape.moves.gates.min(initial=longest)) // price
        width = max(1, min(afforded, _MOST_BYTES // start.size))
        beam = Beam(landscape, width, self.generator, pace)
        way = beam.way(start, self.gates_left, max(_PATIENCE, 4 * longest))
        self.work += STEP_WORK * len(beam.classes) * beam.steps + price * beam.states
        if not (way.solved or partly):
            raise NotConvergedError("the descent stalled")
        self.gates_left -= way.gates
        return way


def _rest(
    stairs: Staircase, state: Bytes, outputs: Sequence[int], inputs: Sequence[int]
) -> tuple[Bytes, list[int], list[int]]:
    """The state without the qubits that are free, and the wires of the others."""
    kept_inputs = np.flatnonzero(stairs.weights(state[None])[0])
    state, kept_outputs = stairs.restricted(state, kept_inputs)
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
