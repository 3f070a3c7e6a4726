"""The problems that a box solves, and how their instances are numbered.

An instance is a list of int rows, one for each wire of the local graph. With blocks of p and q
wires, columns 0 to p - 1 are the low bits.

1. Clear: p columns of rank p. Make the lower block zero.
2. Exchange: [[A1, A3], [A2, 0]] with p = q. Make it block diagonal.
3. Finish: an invertible matrix on one block. Make it the identity.
4. Separate: any invertible matrix. Make it block diagonal. The paper needs no such box, but step 2
   does when the blocks differ in size, for then their labels interleave.

A problem does not change under column operations (section 4), so a tall matrix stands for its
column space. The spaces are numbered in the lexicographic order of their reduced column-echelon
forms, and the number of a matrix is found by counting, with no list of them.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Literal, TypeAlias

from refsynth.gf2.rows import rank_of
from refsynth.synth.blocks.local_graph import LocalGraph

Problem: TypeAlias = Literal[1, 2, 3, 4]


def instance_count(problem: Problem, graph: LocalGraph) -> int:
    """How many numbers the instances have. In Problems 3 and 4, singular matrices have one too."""
    spaces = subspace_count(graph.wires, graph.upper)
    return spaces if problem == 1 else spaces**2 if problem == 4 else 1 << graph.upper**2


def instance_number(problem: Problem, graph: LocalGraph, rows: Sequence[int]) -> int:
    """The number of an instance. Instances with the same number have the same solutions."""
    p, low = graph.upper, (1 << graph.upper) - 1
    if problem == 1:
        return subspace_number(rows, p)
    if problem == 2:
        span = [0]
        for row in rows[p:]:
            span += [vector ^ row for vector in span]
        return packed([span.index(row & low) for row in rows[:p]], p)
    if problem == 3:
        return packed(rows, p)
    first = subspace_number([row & low for row in rows], p)
    second = subspace_number([row >> p for row in rows], graph.lower)
    return first * subspace_count(graph.wires, p) + second


def instance_rows(problem: Problem, graph: LocalGraph, number: int) -> list[int]:
    """An instance with the given number. For Problem 2 it is [[A, I], [I, 0]]."""
    p, wires = graph.upper, graph.wires
    if problem == 1:
        return subspace_rows(number, wires, p)
    if problem == 2:
        top = [row | 1 << p + index for index, row in enumerate(unpacked(number, p, p))]
        return top + [1 << index for index in range(p)]
    if problem == 3:
        return unpacked(number, p, p)
    first, second = divmod(number, subspace_count(wires, p))
    sides = subspace_rows(first, wires, p), subspace_rows(second, wires, graph.lower)
    return [left | right << p for left, right in zip(*sides, strict=True)]


def is_instance(problem: Problem, graph: LocalGraph, rows: Sequence[int]) -> bool:
    """Whether `rows` have the shape and the rank that the problem asks for."""
    p = graph.upper
    columns = p if problem == 1 else graph.wires
    if len(rows) != graph.wires or any(row >> columns for row in rows):
        return False
    return rank_of(rows) == columns and not (problem == 2 and any(r >> p for r in rows[p:]))


@cache
def completions(wires: int, dimension: int) -> tuple[tuple[int, ...], ...]:
    """Entry [i][k] counts the ways to end an echelon form whose first i rows have rank k."""
    counts = [(0,) * dimension + (1, 0)]
    for _ in range(wires):
        after = counts[0]
        counts.insert(0, (*((after[k] << k) + after[k + 1] for k in range(dimension + 1)), 0))
    return tuple(counts)


def subspace_count(wires: int, dimension: int) -> int:
    """The Gaussian binomial coefficient: 200,787 for 8 wires and dimension 4."""
    return completions(wires, dimension)[0][0]


def subspace_number(rows: Sequence[int], dimension: int) -> int:
    """The number of the column space of `rows`, which must have rank `dimension`.

    The space of the lowest wires has number 0.
    """
    span, rank, number = [0], 0, 0
    for row, after in zip(rows, completions(len(rows), dimension)[1:], strict=True):
        if row in span:
            number += span.index(row) * after[rank]
        else:
            number += after[rank] << rank
            span += [vector ^ row for vector in span]
            rank += 1
    return number


def subspace_rows(number: int, wires: int, dimension: int) -> list[int]:
    """The reduced column-echelon form that has the given number."""
    rows, rank = [], 0
    for after in completions(wires, dimension)[1:]:
        row = min(number // after[rank], 1 << rank) if after[rank] else 1 << rank
        number -= row * after[rank]
        rank += row >> rank
        rows.append(row)
    return rows


def packed(rows: Iterable[int], width: int) -> int:
    """The rows of `width` bits in one number, row 0 lowest."""
    return sum(row << width * index for index, row in enumerate(rows))


def unpacked(number: int, count: int, width: int) -> list[int]:
    """The `count` rows that `packed` made into `number`."""
    return [number >> width * index & (1 << width) - 1 for index in range(count)]
