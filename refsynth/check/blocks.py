"""The check of a circuit in which small blocks were replaced, one by one, at any width."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import TypeAlias

from refsynth.check.pairs import ORDER, BitOrder, aligned, tested_spans
from refsynth.check.program_audit import check_aligned
from refsynth.check.program_form import EXACT
from refsynth.check.witness import CheckError, Witness
from refsynth.errors import UndecidedError
from refsynth.model.program import Operation, Program

Replacement: TypeAlias = tuple[Sequence[Operation], Sequence[Operation]]
"""New operations, and the old ones that they stand for."""


def check_replacements(replacements: Sequence[Replacement], old: Sequence[Operation]) -> float:
    """The new sides in turn do what `old` does, up to a phase. Returns a bound on the distance.

    The old sides must be `old`, in an order that keeps that of each wire and bit. Each pair of
    sides is then multiplied out on its own wires, and the distances add up.
    """
    marks: dict[Hashable, int] = {}
    if _by_wire([op for _, block in replacements for op in block], marks) != _by_wire(old, marks):
        raise CheckError(Witness("function", "the blocks are not those of the circuit"))
    distance = sum(block_distance(*each) for each in replacements)
    if distance > EXACT:
        raise UndecidedError(f"the errors of the blocks add up to {distance:.2g}")
    return distance


def block_distance(new: Sequence[Operation], old: Sequence[Operation]) -> float:
    """A bound on the distance of two short runs of gates. Raises unless it is next to nothing."""
    if list(new) == list(old):
        return 0.0
    return _distance(tuple(new), tuple(old))


@lru_cache(maxsize=1 << 12)
def _distance(new: tuple[Operation, ...], old: tuple[Operation, ...]) -> float:
    wires = sorted({qubit for operation in (*new, *old) for qubit in operation.qubits})
    ours, theirs = (
        Program(len(wires), tuple(op.on(tuple(map(wires.index, op.qubits))) for op in side))
        for side in (new, old)
    )
    return check_aligned(aligned(ours, theirs)).distance


def _by_wire(operations: Sequence[Operation], marks: dict[Hashable, int]) -> dict[int, list[int]]:
    """The operations on each wire, marked by what they are and what they follow on their bits."""
    found, order = defaultdict(list), BitOrder(tested_spans(operations))
    for operation in operations:
        mark = marks.setdefault((operation, order.before(operation)), len(marks))
        order.add(operation, mark)
        for wire in operation.qubits or (ORDER,):
            found[wire].append(mark)
    return found
