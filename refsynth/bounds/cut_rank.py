"""The bounds of Kutin, Moulton and Smithline (2007): Lemma 5.2 on cuts, Theorem 5.3 on reversal.

The lemma counts the gates that must cross a cut. Its argument follows the ranks of four blocks, in
the columns of the target's inputs alone. So it holds on any graph, with any ancillas and borrowed
wires, but not for permuted outputs.
"""

from collections.abc import Sequence
from itertools import accumulate

from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import leading_pivots, rank_of, set_bits
from refsynth.model import Clifford, Target, Topology
from refsynth.model.problem import Bound, Problem
from refsynth.model.target import busy_wires


def crossings(target: Target, order: Sequence[int] | None = None) -> list[int]:
    """Entry j bounds the gates between the first j wires of `order` and the others.

    Split the matrix after j rows and columns. A gate across the cut changes the rank of one
    off-diagonal block by at most one. The first such gate cannot lower the rank of a diagonal
    block, which costs one gate more when both diagonal ranks are as low as they can be.
    In a tableau, any two-qubit gate changes the rank of the top right block by at most one.
    """
    wires = range(target.num_qubits) if order is None else order
    busy = set(busy_wires(target))
    if 2 * len(busy) < len(wires):
        # An idle wire adds one to the rank of a diagonal block, and changes nothing else.
        counts = crossings(target.restricted([wire for wire in wires if wire in busy]))
        return [counts[k] for k in accumulate((wire in busy for wire in wires), initial=0)]
    if isinstance(target, Clifford):
        paired = [row for wire in wires for row in (wire, target.num_qubits + wire)]
        return _top_right_ranks(BitMatrix(target.rows).restricted(paired))[::2]
    n = len(wires)
    matrix, mirrored = target.restricted(wires), target.restricted(wires[::-1])
    top_left, top_right = _top_left_ranks(matrix), _top_right_ranks(matrix)
    bottom_right, bottom_left = _top_left_ranks(mirrored)[::-1], _top_right_ranks(mirrored)[::-1]
    blocks = zip(top_left, top_right, bottom_left, bottom_right, strict=True)
    return [_gates_across(n, *ranks) for ranks in blocks]


def crossing(target: Target, side: int) -> int:
    """The same bound for one cut, between the wires in the mask `side` and the others."""
    n = target.num_qubits
    busy = sum(1 << wire for wire in busy_wires(target))
    side, rest = busy & side, busy & ~side
    if isinstance(target, Clifford):
        return rank_of(target.rows[r] & (rest | rest << n) for r in set_bits(side | side << n))
    top, bottom = ([target.rows[r] for r in set_bits(half)] for half in (side, rest))
    blocks = ([row & columns for row in rows] for rows in (top, bottom) for columns in (side, rest))
    return _gates_across(busy.bit_count(), *map(rank_of, blocks))


def _gates_across(n: int, top_left: int, top_right: int, low_left: int, low_right: int) -> int:
    across = top_right + low_left
    return across + (across > 0 and top_left + across + low_right == n)


def _top_left_ranks(matrix: BitMatrix) -> list[int]:
    """For every j, the rank of the first j rows on the first j columns."""
    steps = [0] * (matrix.num_rows + 1)
    for row, pivot in enumerate(leading_pivots(matrix.rows, lowest=True)):
        steps[max(row, pivot) + 1] += 1
    return list(accumulate(steps))


def _top_right_ranks(matrix: BitMatrix) -> list[int]:
    """For every j, the rank of the first j rows on the columns from j on."""
    steps = [0] * (matrix.num_rows + 1)
    for row, pivot in enumerate(leading_pivots(matrix.rows)):
        if pivot > row:
            steps[row + 1] += 1
            steps[pivot + 1] -= 1
    return list(accumulate(steps))


def reversal_bounds(problem: Problem) -> list[Bound]:
    """Depth 2n + 1 and size floor(n^2 / 2) + n: for the reversal, and so for the worst matrix.

    The proof moves a layer from the end of the circuit to its start, which needs the line to hold
    the target's wires and no others.
    """
    n, target = problem.n, problem.target
    if not isinstance(target, BitMatrix) or problem.allow_permutation or n < 3:
        return []
    if problem.width != n or problem.topology.neighbour_masks != Topology.line(n).neighbour_masks:
        return []
    is_reversal = all(row == 1 << n - 1 - wire for wire, row in enumerate(target.rows))
    source = "(Kutin, Moulton and Smithline 2007, Theorem 5.3)"
    depth = Bound("reversal", "depth", 2 * n + 1, "this", f"reversal needs 2n + 1 layers {source}")
    reason = f"reversal needs floor(n^2 / 2) + n gates {source}"
    size = Bound("reversal", "size", n * n // 2 + n, "this", reason)
    return [bound if is_reversal else bound._replace(scope="worst") for bound in (depth, size)]
