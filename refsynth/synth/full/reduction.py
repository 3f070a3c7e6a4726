"""What the all-to-all methods share: each reduces a matrix by additions, which become its circuit.

Those that factor M = PLU only have to reduce a lower triangular matrix (`synthesize_by_factors`).
Those that divide and conquer first need wires whose rows are independent (`basis_and_others`).
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from refsynth.gf2 import BitMatrix, plu
from refsynth.gf2.rows import leading_pivots
from refsynth.model import Circuit, Pair
from refsynth.model.gate import apply_cnots
from refsynth.synth.full.permutation import restore_order

LowerReduction: TypeAlias = Callable[[BitMatrix], list[Pair]]
"""Gives row additions that take a unit lower triangular matrix to the identity."""

Rectangle: TypeAlias = Callable[[BitMatrix, Sequence[int], Sequence[int]], list[Pair]]
"""Given a matrix, targets and controls, adds control j to target i wherever entry (i, j) is 1."""


def circuit_of_reduction(
    row_additions: Sequence[Pair],
    pattern: Sequence[int],
    column_additions: Sequence[Pair] = (),
    *,
    allow_permutation: bool,
) -> Circuit:
    """The circuit of a matrix that the additions take to a permutation matrix.

    Each addition is (from, to), and row r ends with its 1 in column `pattern[r]`. The column
    additions open the circuit, and the row additions close it, backwards. The permutation between
    them is moved to the end, where it is either declared or done in 6 more layers.
    """
    gates = [(to, source) for source, to in column_additions]
    gates += renamed(reversed(row_additions), pattern)
    circuit = Circuit.from_cnots(len(pattern), gates, pattern)
    return circuit if allow_permutation else restore_order(circuit)


def renamed(gates: Iterable[Pair], wires: Sequence[int]) -> list[Pair]:
    """The gates with wire i renamed `wires[i]`."""
    return [(wires[control], wires[target]) for control, target in gates]


def transposed(gates: Sequence[Pair]) -> list[Pair]:
    """The gates of the transposed matrix: backwards, with controls and targets exchanged."""
    return [(target, control) for control, target in reversed(gates)]


def basis_and_others(rows: Sequence[int], wires: Sequence[int]) -> tuple[list[int], list[int]]:
    """The `wires` whose rows are independent of those before them, and the rest."""
    pivots = dict(zip(wires, leading_pivots(rows[wire] for wire in wires), strict=True))
    return [w for w in wires if pivots[w] >= 0], [w for w in wires if pivots[w] < 0]


def raise_rank(rows: list[int], block: Sequence[int], donors: Sequence[int]) -> list[Pair]:
    """One layer from `donors` that makes `block` invertible. It is applied to `rows`.

    De Brugière et al. (2021), Lemma 5.1.
    """
    independent, dependent = basis_and_others(rows, block)
    useful = basis_and_others(rows, [*independent, *donors])[0][len(independent) :]
    gates = list(zip(useful, dependent, strict=True))
    apply_cnots(rows, gates)
    return gates


def synthesize_by_factors(
    matrix: BitMatrix, reduce_lower: LowerReduction, allow_permutation: bool
) -> Circuit:
    """The circuits of U and of L, then P in depth 6 unless it may be declared."""
    permutation, lower, upper = plu(matrix)
    gates = transposed(reduce_lower(upper.transpose())[::-1]) + reduce_lower(lower)[::-1]
    circuit = Circuit.from_cnots(matrix.num_qubits, gates, permutation.as_permutation())
    return circuit if allow_permutation else restore_order(circuit)


def reduce_by_halving(lower: BitMatrix, rectangle: Rectangle, first: int = 0) -> list[Pair]:
    """Reduce both diagonal blocks side by side, then clear the block between them.

    Row i of `lower` is on wire `first` + i.
    """
    n = lower.num_qubits
    if n < 2:
        return []
    half = (n + 1) // 2
    top = BitMatrix(lower.rows[:half])
    bottom = BitMatrix(row >> half for row in lower.rows[half:])
    block = BitMatrix((row & (1 << half) - 1 for row in lower.rows[half:]), half)
    wires = range(first, first + n)
    return [
        *reduce_by_halving(top, rectangle, first),
        *reduce_by_halving(bottom, rectangle, first + half),
        *rectangle(bottom.inverse() @ block, wires[half:], wires[:half]),
    ]
