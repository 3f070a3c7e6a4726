"""DaCSynth with a search in every step, and with the outputs kept in place if they must be.

Each block is zeroed in several ways, and the one that ends soonest is kept. Every search knows when
each wire becomes free, so one step starts while the last gates of the one before are running. The
recursion stops at matrices that the beam solves whole.

To keep outputs in place, the halves are chosen so that the block on the diagonal is invertible as
it stands. Then no permutation ever arises, and only the small matrices at the end pay for it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import isqrt

import numpy as np

from refsynth.engine.race import checkpoint
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import as_floats
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Circuit, Pair
from refsynth.model.gate import apply_cnots, finish_times
from refsynth.search.full.beam import BlockProblem, MatrixProblem, beam_search
from refsynth.search.full.column_sweep import zero_by_sweeping
from refsynth.synth.full.dacsynth import block_to_zero, synthesize_dacsynth, zero_greedily
from refsynth.synth.full.greedy import state_of
from refsynth.synth.full.reduction import (
    basis_and_others,
    circuit_of_reduction,
    raise_rank,
    renamed,
)

# These numbers were chosen by trial.
LARGEST_WHOLE = {False: 19, True: 14}
"""Above this many wires, with outputs permuted or in place, halving beats the beam."""
_LARGEST_BEAM_BLOCK, _LEAST_SWEPT_BLOCK = 96, 64
_LARGEST_FOR_BOTH = 256
"""A block on more wires is only swept if it is dense, and otherwise only zeroed greedily."""
_PARTITION_TRIES, _MOST_SWEEPS = 24, 24
_WHOLE_BEAM_SCALE, _BLOCK_BEAM_SCALE, _SWEEPS_SCALE = 300_000, 3_000_000, 1_500_000
"""What a unit of work buys of each search. See `Division._width`."""


@dataclass(frozen=True)
class Division:
    """One run on a matrix of `n` wires. A unit of `work` is about 10 ms for each level."""

    n: int
    in_place: bool
    work: int
    generator: np.random.RandomState
    advance: Callable[[int], None] = lambda _: None
    """Hears the number of wires in each piece that is finished."""

    def circuit(self, matrix: BitMatrix) -> Circuit:
        """The circuit, by halving at least once."""
        gates, pattern = self._halve(matrix, [0] * self.n)
        return circuit_of_reduction(gates, pattern, allow_permutation=True)

    def whole(self, matrix: BitMatrix, ready: Sequence[int], deadline: int) -> Circuit | None:
        """The circuit of the beam alone, if it meets the deadline. It ends on the `ready` side."""
        size = matrix.num_qubits
        problem = MatrixProblem(size, self.in_place)
        width = self._width(_WHOLE_BEAM_SCALE, size, 16 * self.work)
        found = beam_search(problem, state_of(matrix), ready, deadline, width, self.generator)
        if found is None:
            return None
        rows, columns, state = found
        return circuit_of_reduction(
            rows, state[0].argmax(1).tolist(), columns, allow_permutation=True
        )

    def _width(self, scale: int, size: int, most: int) -> int:
        """A beam costs width * size^4, and a level has n / size. Past n = 64 the work grows."""
        wires = min(self.n, isqrt(64 * self.n))
        return max(1, min(scale * self.work // (wires * size**3), most, 2 << size))

    def _reduce(self, matrix: BitMatrix, ready: list[int]) -> tuple[list[Pair], Sequence[int]]:
        """Row additions that leave a permutation matrix, and the column of each row's 1."""
        size = matrix.num_qubits
        if size > LARGEST_WHOLE[self.in_place]:
            return self._halve(matrix, ready)
        circuit = synthesize_dacsynth(matrix, not self.in_place)
        deadline = max(finish_times(_as_reduction(circuit), ready))
        if circuit.gates and (found := self.whole(matrix, ready, deadline)) is not None:
            circuit = found
        self.advance(size)
        return _as_reduction(circuit), circuit.output_wires()

    def _halve(self, matrix: BitMatrix, ready: list[int]) -> tuple[list[Pair], Sequence[int]]:
        size, rows = matrix.num_qubits, list(matrix.rows)
        top, left, gates = self._partition(matrix)
        bottom, right = (sorted(set(range(size)) - set(part)) for part in (top, left))
        apply_cnots(rows, gates)
        ready = finish_times(gates, ready)
        for sources, targets, columns in ((top, bottom, left), (bottom, top, right)):
            checkpoint()
            block = block_to_zero(BitMatrix(rows), sources, targets, columns)
            wires = sources + targets
            additions = renamed(self._zero(block, [ready[wire] for wire in wires]), wires)
            apply_cnots(rows, additions)
            ready = finish_times(additions, ready)
            gates += additions
        pattern = [0] * size
        for wires, columns in ((top, left), (bottom, right)):
            part = BitMatrix(rows).submatrix(wires, columns)
            additions, places = self._reduce(part, [ready[wire] for wire in wires])
            gates += renamed(additions, wires)
            for wire, place in zip(wires, places, strict=True):
                pattern[wire] = columns[place]
        return gates, pattern

    def _partition(self, matrix: BitMatrix) -> tuple[list[int], list[int], list[Pair]]:
        """Half the rows, half the columns, and gates after which they meet in an invertible block.

        The first half of the columns is tried first, since structure tends to follow their order.
        """
        size = matrix.num_qubits
        wires, half = list(range(size)), (size + 1) // 2
        for _ in range(_PARTITION_TRIES):
            left = sorted(wires[:half])
            part = list(matrix.submatrix(range(size), left).rows)
            top = sorted(basis_and_others(part, left + wires[half:])[0])
            if top == left or not self.in_place:
                return top, left, []
            others, wires = wires[half:], self.generator.permutation(size).tolist()
        return left, left, raise_rank(part, left, others)

    def _zero(self, block: BitMatrix, ready: list[int]) -> list[Pair]:
        """Of the ways that suit the block's size, the one that ends soonest."""

        def finish(gates: list[Pair]) -> tuple[int, int]:
            times = finish_times(gates, ready)
            return max(times), sum(times)

        size, (height, width) = len(ready), block.shape
        dense = 4 * sum(map(int.bit_count, block.rows)) > height * width
        found = [] if dense and size > _LARGEST_FOR_BOTH else [zero_greedily(block)]
        if size >= _LEAST_SWEPT_BLOCK and (dense or size <= _LARGEST_FOR_BOTH):
            for _ in range(
                self._width(_SWEEPS_SCALE, size, min(1 + self.work // 16, _MOST_SWEEPS))
            ):
                order = self.generator.permutation(width).tolist()
                wires = [*order, *range(width, size)]
                shuffled = block.submatrix(range(height), order)
                found.append(renamed(zero_by_sweeping(shuffled, [ready[w] for w in wires]), wires))
        if size <= _LARGEST_BEAM_BLOCK and any(block.rows):
            problem, deadline = BlockProblem(height, width), min(map(finish, found))[0]
            beam = self._width(_BLOCK_BEAM_SCALE, size, 2 * self.work)
            solution = beam_search(problem, as_floats(block), ready, deadline, beam, self.generator)
            found += [solution.gates] if solution else []
        return min(found, key=finish)


def _as_reduction(circuit: Circuit) -> list[Pair]:
    """The row additions from which `circuit_of_reduction` would make this circuit."""
    return renamed(reversed(circuit.cnots()), inverse_permutation(circuit.output_wires()))
