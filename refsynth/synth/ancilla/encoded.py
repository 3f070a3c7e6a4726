"""From one table of parities to another: de Brugière et al. (2021), section V.

A p x n table gives the parity of n variables that each of p wires holds. The wires beyond the
table's rank are encoded ancillas. Many operators B satisfy B @ start = goal, and each method here
picks one and hands its square parts to `square`. If `square` permutes outputs, so does the result.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import leading_pivots, rank_of
from refsynth.model import Circuit
from refsynth.model.circuit import shallowest
from refsynth.synth.full.dacsynth import synthesize_dacsynth
from refsynth.synth.full.reduction import basis_and_others, raise_rank, renamed

Square: TypeAlias = Callable[[BitMatrix], Circuit]


def synthesize_encoded(
    start: BitMatrix, goal: BitMatrix, square: Square = synthesize_dacsynth
) -> Circuit:
    """CNOTs that take p wires from the parities `start` to the parities `goal`.

    The shallower of the block method and the direct one. The rows of the two tables must span the
    same space, which may have any dimension.
    """
    return shallowest(method(start, goal, square) for method in (encoded_direct, encoded_by_blocks))


def encoded_direct(
    start: BitMatrix, goal: BitMatrix, square: Square = synthesize_dacsynth
) -> Circuit:
    """The direct method: one operator on all p wires."""
    return square(transition_operator(start, goal))


def transition_operator(start: BitMatrix, goal: BitMatrix) -> BitMatrix:
    """An invertible B with B @ `start` = `goal`, which is the identity if the two are equal."""
    return _operator(*_in_coordinates(start, goal))


def encoded_by_blocks(
    start: BitMatrix, goal: BitMatrix, square: Square = synthesize_dacsynth
) -> Circuit:
    """The block method: operators on fewer than 2n wires, side by side, for a table of rank n.

    The depth is at most that of the deepest of those, plus 2 ceil(log(p // n)) + 1.
    """
    before, after, rank = _in_coordinates(start, goal)
    p = len(before)
    if not rank:
        return Circuit(p)
    basis, others = basis_and_others(before, range(p))
    blocks = [basis, *(others[i : i + rank] for i in range(0, len(others) - rank + 1, rank))]
    spread, gather = [], raise_rank(after, basis, others)
    # The number of invertible blocks doubles with each layer.
    for index, block in enumerate(blocks[1:], start=1):
        donors = blocks[index - (1 << index.bit_length() - 1)]
        spread += raise_rank(before, block, donors)
        gather += raise_rank(after, block, donors)
    blocks[0] = basis + others[(len(blocks) - 1) * rank :]
    outputs = list(range(p))
    for block in blocks:
        part = square(_operator([before[w] for w in block], [after[w] for w in block], rank))
        spread += renamed(part.cnots(), block)
        for output, wire in enumerate(part.output_wires()):
            outputs[block[output]] = block[wire]
    return Circuit.from_cnots(p, spread + renamed(reversed(gather), outputs), outputs)


def _in_coordinates(start: BitMatrix, goal: BitMatrix) -> tuple[list[int], list[int], int]:
    """Both tables on a largest set of independent columns, and the number of those."""
    if start.shape != goal.shape:
        raise InputError(f"the tables have the shapes {start.shape} and {goal.shape}")
    columns = sorted(pivot for pivot in leading_pivots(start.rows) if pivot >= 0)
    joint = rank_of(start.rows + goal.rows)
    if not len(columns) == goal.rank() == joint:
        raise InputError(
            f"no CNOT circuit joins the tables: their rows have the ranks {len(columns)}"
            f" and {goal.rank()}, and {joint} together"
        )
    before, after = (table.submatrix(range(table.num_rows), columns) for table in (start, goal))
    return list(before.rows), list(after.rows), len(columns)


def _operator(before: Sequence[int], after: Sequence[int], rank: int) -> BitMatrix:
    """Complete both tables to invertible matrices, with a new variable on each dependent wire.

    Wires that do not change come first, so that they tend to be in both bases and take no gate.
    """
    wires = sorted(range(len(before)), key=lambda wire: before[wire] != after[wire])
    basis, spare_before = basis_and_others(before, wires)
    spare_after = basis_and_others(after, basis + spare_before)[1]
    shared = set(spare_before) & set(spare_after)
    squares = []
    for table, spare in ((before, spare_before), (after, spare_after)):
        rows = list(table)
        for index, wire in enumerate(sorted(spare, key=lambda w: (w not in shared, w))):
            rows[wire] |= 1 << rank + index
        squares.append(BitMatrix(rows))
    return squares[1] @ squares[0].inverse()
