"""The row-traversal lemma: Jiang et al. (2020), Lemma 3.5."""

from collections.abc import Callable
from functools import partial

from proofs.claim import Claim, require
from refsynth.gf2 import BitMatrix
from refsynth.synth.full.jiang import Square, row_traversal


def traverses(sequence_for: Callable[[int], list[Square]]) -> None:
    for k in range(1, 10):
        sequence = [BitMatrix.from_rows(square) for square in sequence_for(k)]
        require(all(matrix.is_invertible() for matrix in sequence), f"a singular matrix at k = {k}")
        for row in range(k):
            values = {matrix.rows[row] for matrix in sequence}
            require(values == set(range(1, 1 << k)), f"row {row} misses a vector at k = {k}")
        require(sequence[-1] == BitMatrix.identity(k), f"it does not end at I for k = {k}")
        require(len(sequence) <= 3 * 2 ** (k - 1) - k + 1, f"it is too long at k = {k}")


CLAIMS = (
    Claim(
        "In the row-traversal sequence each row takes each nonzero value",
        "bounded",
        partial(traverses, row_traversal),
        partial(traverses, lambda k: row_traversal(k)[:-2] + row_traversal(k)[-1:]),
    ),
)
