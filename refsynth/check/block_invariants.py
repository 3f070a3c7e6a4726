"""Invariants 3 and 4 of de Brugière and Martiel (2023), section 3.1, and the forms they lead to.

`blocks` is the size of every block, the last of which may be short, or a list of the sizes. Inside
a trace the sizes may add up to less than n: the wires after the last block are finished.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from refsynth.check.invariants import LabelledRows, check_identity, labelled
from refsynth.check.witness import CheckError, Witness, wrong_cell
from refsynth.errors import InputError, listed, shown
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import leading_pivots, lowest_bit, set_bits
from refsynth.model import Pair


def check_invariant_3(
    matrix: BitMatrix, labels: Sequence[int], blocks: int | Sequence[int]
) -> None:
    """Each block is invertible on its own labels, and 0 on those of the blocks above it."""
    n = matrix.num_qubits
    invariant_3_on(labelled(matrix.rows, labels, _sizes(blocks, n)), range(n))


def check_invariant_4(
    matrix: BitMatrix, labels: Sequence[int], blocks: int | Sequence[int]
) -> None:
    """Invariant 3 holds, and no block has a 1 in a column beyond its own labels.

    Where the labels of two blocks interleave, this reads: in every sum of a block's rows, the last
    1 is in the column of one of its labels.
    """
    n = matrix.num_qubits
    invariant_4_on(labelled(matrix.rows, labels, _sizes(blocks, n)), range(n))


def check_block_northwest(matrix: BitMatrix, blocks: int | Sequence[int]) -> None:
    """The blocks on the anti-diagonal are invertible, and all below them is zero."""
    northwest_goal(matrix, _sizes(blocks, matrix.num_qubits))


def check_block_diagonal(matrix: BitMatrix, blocks: int | Sequence[int]) -> None:
    """The blocks on the diagonal are invertible, and all else is zero."""
    diagonal_goal(matrix, _sizes(blocks, matrix.num_qubits))


def invariant_3_on(state: LabelledRows, wires: Sequence[int], name: str = "invariant 3") -> None:
    """Invariant 3 for the blocks that hold `wires`."""
    for block in _blocks_on(state.blocks, wires):
        above = state.earlier[block.start]
        for wire in block:
            if forbidden := state.rows[wire] & above:
                column = lowest_bit(forbidden)
                why = f"the label of row {state.labels.index(column)}, in a block above"
                raise wrong_cell(name, wire, column, 1, why)
        _invertible(name, state.rows, block, state.earlier[block.stop] ^ above)


def invariant_4_on(state: LabelledRows, wires: Sequence[int]) -> None:
    """Invariant 4 for the blocks that hold `wires`."""
    invariant_3_on(state, wires, "invariant 4")
    for block in _blocks_on(state.blocks, wires):
        rows, own = [state.rows[w] for w in block], sorted(state.labels[w] for w in block)
        for wire, last in zip(block, leading_pivots(rows), strict=True):
            if last > own[-1]:
                why = f"beyond its block's labels {listed(own)}"
                raise wrong_cell("invariant 4", wire, last, 1, why)
            if last not in own:
                reason = (
                    f"row {wire}, reduced by the rows above it in its block, has its last 1 in"
                    f" column {last}, which is none of the block's labels {listed(own)}"
                )
                raise CheckError(Witness("invariant 4", reason, wire, last, 0, 1))


def diagonal_on(state: LabelledRows, wires: Sequence[int]) -> None:
    """Block-diagonal form for the blocks that hold `wires`."""
    for block in _blocks_on(state.blocks, wires):
        own = (1 << block.stop) - (1 << block.start)
        _confined("block-diagonal form", state.rows, block, own, "outside its diagonal block")
        _invertible("block-diagonal form", state.rows, block, own)


def northwest_goal(matrix: BitMatrix, blocks: tuple[int, ...]) -> None:
    """Block-northwest form on the wires that `blocks` cover."""
    name, end = "block-northwest form", sum(blocks)
    for block in _blocks_on(blocks, range(end)):
        allowed = (1 << end - block.start) - 1
        _confined(name, matrix.rows, block, allowed, "below the anti-diagonal blocks")
        _invertible(name, matrix.rows, block, allowed ^ (1 << end - block.stop) - 1)
    finished_goal(matrix, blocks)


def diagonal_goal(matrix: BitMatrix, blocks: tuple[int, ...]) -> None:
    """Block-diagonal form on the wires that `blocks` cover."""
    diagonal_on(LabelledRows(list(matrix.rows), [], [], blocks), range(sum(blocks)))
    finished_goal(matrix, blocks)


def finished_goal(matrix: BitMatrix, blocks: tuple[int, ...]) -> None:
    """Each wire after the last block has the row and the column of the identity."""
    end = sum(blocks)
    for wire, row in enumerate(matrix.rows):
        if wrong := row >> end << end if wire < end else row ^ 1 << wire:
            column = lowest_bit(wrong)
            why = f"but wire {max(wire, column)} is in no block, so it must be finished"
            raise wrong_cell("elimination", wire, column, row >> column & 1, why)


def require_whole_blocks(blocks: tuple[int, ...], wires: Sequence[int], count: int) -> None:
    """`wires` are those of `count` neighbouring blocks."""
    touched = list(_blocks_on(blocks, wires))
    if len(touched) != count or [wire for block in touched for wire in block] != list(wires):
        what = "one whole block" if count == 1 else "two neighbouring blocks"
        raise CheckError(Witness("replay", f"a box of this stage has the wires of {what}"))


def _blocks_on(blocks: tuple[int, ...], wires: Sequence[int]) -> Iterator[range]:
    first, last = min(wires, default=0), max(wires, default=-1)
    bounds = pairwise(accumulate(blocks, initial=0))
    return (range(start, stop) for start, stop in bounds if start <= last and stop > first)


def _confined(name: str, rows: Sequence[int], block: range, allowed: int, why: str) -> None:
    for wire in block:
        if outside := rows[wire] & ~allowed:
            raise wrong_cell(name, wire, lowest_bit(outside), 1, why)


def _invertible(name: str, rows: Sequence[int], block: range, columns: int) -> None:
    pivots = leading_pivots(rows[wire] & columns for wire in block)
    if -1 in pivots:
        wire, rank = block[pivots.index(-1)], len(block) - pivots.count(-1)
        reason = (
            f"rows {block[0]} to {block[-1]} have rank {rank} on the columns"
            f" {listed(list(set_bits(columns)))}: there, row {wire} is a sum of those above it"
        )
        free = next(column for column in set_bits(columns) if column not in pivots)
        raise CheckError(Witness(name, reason, wire, free, f"rank {len(block)}", f"rank {rank}"))


def _sizes(blocks: int | Sequence[int], n: int) -> tuple[int, ...]:
    sizes = list(blocks) if isinstance(blocks, Iterable) else [blocks]
    if any(isinstance(s, bool) or not hasattr(s, "__index__") or s < 1 for s in sizes):
        raise InputError(f"a block has a whole number of wires, 1 or more, not {shown(blocks)}")
    if not isinstance(blocks, Iterable):
        return tuple(min(int(sizes[0]), n - start) for start in range(0, n, sizes[0]))
    if sum(sizes) != n:
        raise InputError(f"the blocks hold {sum(sizes)} wires, but the matrix has {n} rows")
    return tuple(map(int, sizes))


def check_box(
    problem: int,
    upper: int,
    edges: Collection[Pair],
    rows: Sequence[int],
    gates: Sequence[Pair],
    max_depth: int,
) -> None:
    """`gates` lie on `edges`, take at most `max_depth` layers, and bring `rows` to the goal.

    Section 3.1.4. The first `upper` rows are the upper block. Problem 1 makes the other rows zero,
    Problem 3 makes the identity, and Problems 2 and 4 make the matrix block diagonal.
    """
    for step, (control, target) in enumerate(gates):
        if (control, target) not in edges and (target, control) not in edges:
            reason = f"cx {control},{target} is not on the local graph"
            raise CheckError(Witness("connectivity", reason, step=step))
    state, times = list(rows), [0] * len(rows)
    for control, target in gates:
        state[target] ^= state[control]
        times[control] = times[target] = max(times[control], times[target]) + 1
    if (depth := max(times, default=0)) > max_depth:
        reason = f"the box has depth {depth}, not at most {max_depth}"
        raise CheckError(Witness("depth", reason, expected=max_depth, found=depth))
    if problem == 3:
        check_identity(BitMatrix(state))
    elif problem != 1:
        check_block_diagonal(BitMatrix(state), (upper, len(state) - upper))
    elif left := [wire for wire in range(upper, len(state)) if state[wire]]:
        raise wrong_cell("problem 1", left[0], lowest_bit(state[left[0]]), 1, "in the lower block")
