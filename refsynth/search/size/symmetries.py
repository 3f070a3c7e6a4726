"""Permutations of the outputs and of the inputs that together leave a matrix as it is.

Circulant and Hadamard matrices have them, in whatever order their wires come. They are found as for
any graph: colour the lines by what they cross, single one out, and colour again. A search uses
them to fold the matrix, or to make symmetric moves.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

import numpy as np

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Floats, Indices
from refsynth.model import Circuit, Pair
from refsynth.search.size.spaces import Bytes, CostShape, Ints, MatrixSpace, Moves

_MOST_ELEMENTS, _MOST_SYMMETRIES = 4, 15
"""The largest group, and how many symmetries are looked for. Chosen by trial on ciphers."""
_ROUNDS, _GUESSES = 4, 2
"""The rounds of colouring after each line is singled out, and the images tried for that line."""


def free_groups(matrix: BitMatrix) -> list[Indices]:
    """Small groups of symmetries, in which only the identity fixes a line.

    Entry [g, 0, i] is where element g takes row i, and [g, 1, j] where it takes column j.
    """
    n, identity = matrix.num_qubits, np.arange(2 * matrix.num_qubits)
    found = list(islice(_symmetries(matrix), _MOST_SYMMETRIES))
    groups: dict[frozenset[bytes], Indices] = {}
    for generators in (*combinations(found, 1), *combinations(found, 2)):
        elements = [identity]
        for element in elements:
            products = (generator[element] for generator in generators)
            elements += [p for p in products if not any((p == e).all() for e in elements)]
            if len(elements) > _MOST_ELEMENTS:
                break
        else:
            if (np.array(elements[1:]) != identity).all():
                group = np.array(elements).reshape(-1, 2, n) % n
                groups.setdefault(frozenset(e.tobytes() for e in elements), group)
    return list(groups.values())


def folded(matrix: BitMatrix, involution: Indices) -> tuple[Circuit, BitMatrix, Circuit]:
    """A layer, a simpler matrix and a layer, which in turn make `matrix`.

    With its lines in pairs the matrix is [[A, B], [B, A]]. Adding the first of each pair to the
    second, before and after, leaves [[A + B, B], [0, A + B]].
    """
    after, before = (
        Circuit.from_cnots(len(image), [(a, b) for a, b in enumerate(image) if a < b])
        for image in involution.tolist()
    )
    return before, after.matrix() @ matrix @ before.matrix(), after


def _symmetries(matrix: BitMatrix) -> Iterator[Indices]:
    """One for each row that row 0 is found to map to. The columns are lines n to 2n - 1."""
    bits = matrix.to_numpy().astype(np.int64)
    graph = np.block([[0 * bits, bits], [bits.T, 0 * bits]])
    colours = _refined(graph, np.repeat(np.arange(1, 3), len(bits)))
    for image in np.flatnonzero(colours == colours[:1])[1:].tolist():
        symmetry = _matching(
            graph, _singled_out(graph, colours, 0), colours, image, [4 * len(bits)]
        )
        if symmetry is not None:
            yield symmetry


def _matching(graph: Ints, left: Ints, right: Ints, image: int, tries: list[int]) -> Indices | None:
    """A symmetry that takes the colours `left` to `right` with `image` singled out."""
    right, tries[0] = _singled_out(graph, right, image), tries[0] - 1
    values, counts = np.unique(left, return_counts=True)
    if tries[0] < 0 or (np.sort(left) != np.sort(right)).any():
        return None
    if counts.max() == 1:
        symmetry: Indices = right.argsort()[left.argsort().argsort()]
        return symmetry if (graph[np.ix_(symmetry, symmetry)] == graph).all() else None
    line = int(np.isin(left, values[counts > 1]).argmax())
    images = sorted(np.flatnonzero(right == left[line]).tolist(), key=lambda other: other == line)
    left = _singled_out(graph, left, line)
    found = (_matching(graph, left, right, other, tries) for other in images[:_GUESSES])
    return next((symmetry for symmetry in found if symmetry is not None), None)


def _singled_out(graph: Ints, colours: Ints, line: int) -> Ints:
    return _refined(graph, colours + (np.arange(len(colours)) == line))


def _refined(graph: Ints, colours: Ints) -> Ints:
    for _ in range(_ROUNDS):
        mixed = (colours ^ colours >> 29) * 0x2545F4914F6CDD1D
        colours = 3 * mixed + graph @ (mixed ^ mixed >> 32)
    return colours


class OrbitSpace(MatrixSpace):
    """A move is a CNOT with all its images under `group`, which is one of `free_groups`.

    The search is then as short as for a matrix of a half or a quarter of the wires. The gates of a
    move share no wire, so they are one layer, and the least wire of each orbit keeps its time.
    """

    def __init__(self, group: Indices, shape: CostShape) -> None:
        order, _, n = group.shape
        super().__init__(n, shape)
        least, (sides, targets, sources) = group.min(0), np.indices((2, n, n))
        chosen = (least[sides, targets] == targets) & (least[sides, sources] != targets)
        sides, targets, sources = sides[chosen], targets[chosen], sources[chosen]
        self.singles = (sides * n + group[:, sides, targets]) * n + group[:, sides, sources]
        """Entry [g, m] is the image under element g of move m, as a move of `MatrixSpace`."""
        ones = np.ones_like(sides)
        first, second = (sides * n + least[sides, wire] for wire in (targets, sources))
        self.moves = Moves(order * ones, ones, first, second, n)

    def additions(self, moves: Sequence[int]) -> tuple[list[Pair], list[Pair]]:
        return super().additions(self.singles[:, moves].T.ravel().tolist())

    def changes(self, states: Bytes) -> Floats:
        """The images of a gate are taken not to affect one another."""
        changes: Floats = super().changes(states).take(self.singles[0], 1)
        return changes * np.float32(len(self.singles))

    def apply(self, states: Bytes, moves: Indices) -> None:
        for singles in self.singles:
            super().apply(states, singles[moves])
