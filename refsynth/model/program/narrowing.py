"""Conditions on wide registers, on as few bits as tell them apart.

Schedules treat each tested bit as a wire, so m conditions on n bits would cost m n. But a run of
bits that nothing writes, and that each condition tests whole or not at all, only has to tell m
values apart, for which log m bits are enough. The depth and the order of operations stay the same.
"""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate, pairwise

from refsynth.model.program import Condition, Operation, Program

_WIDE = 32
"""A shorter run of bits is left as it is."""


class Narrowing:
    """`cuts` are the bits at which a run starts or stops."""

    def __init__(self, given: Program) -> None:
        self.given = given
        self.conditions = {op.condition for op in given.distinct_operations if op.condition}
        tested = (end for bits, _ in self.conditions for end in (bits.start, bits.stop))
        used = (
            {bit for op in given.distinct_operations for bit in op.bits} if self.conditions else ()
        )
        self.cuts = sorted({0, *tested, *used, *(bit + 1 for bit in used)})
        self._wide_conditions: dict[Condition, Condition] = {}
        self._wide_bits: dict[int, int] = {}

    def runs(self, bits: range) -> range:
        """The numbers of the runs that a condition's bits are made of."""
        return range(bisect_left(self.cuts, bits.start), bisect_left(self.cuts, bits.stop))

    def narrowed(self) -> Program:
        """The program on few bits. A run that is all zeros still is."""
        cuts, lengths = self.cuts, [stop - start for start, stop in pairwise(self.cuts)]
        codes = {run: {0: 0} for run, length in enumerate(lengths) if length >= _WIDE}
        if not codes:
            return self.given
        parts: dict[Condition, list[int]] = {}
        for condition in sorted(
            self.conditions, key=lambda c: (c.bits.start, c.bits.stop, c.value)
        ):
            parts[condition] = []
            for run in self.runs(condition.bits):
                part = condition.value >> cuts[run] - condition.bits.start & (1 << lengths[run]) - 1
                known = codes.get(run)
                parts[condition].append(known.setdefault(part, len(known)) if known else part)
        widths = (
            len(codes[run]).bit_length() if run in codes else n for run, n in enumerate(lengths)
        )
        places = [0, *accumulate(widths)]
        narrow = {}
        for condition, values in parts.items():
            runs = self.runs(condition.bits)
            values.append(condition.value >> len(condition.bits))  # A value that is out of range.
            value = sum(
                v << places[run] - places[runs.start] for run, v in enumerate(values, runs.start)
            )
            narrow[condition] = Condition(range(places[runs.start], places[runs.stop]), value)
        self._wide_conditions = {new: old for old, new in narrow.items()}
        self._wide_bits = dict(zip(places, cuts, strict=True))
        return _renamed(self.given, dict(zip(cuts, places, strict=True)), narrow)

    def widened(self, program: Program) -> Program:
        """A rewriting of the narrowed program, with the bits and conditions of the given one."""
        return (
            _renamed(program, self._wide_bits, self._wide_conditions)
            if self._wide_bits
            else program
        )


def _renamed(
    program: Program, bits: Mapping[int, int], conditions: Mapping[Condition, Condition]
) -> Program:
    def renamed(operation: Operation) -> Operation:
        condition = operation.condition and conditions[operation.condition]
        return operation._replace(bits=tuple(bits[b] for b in operation.bits), condition=condition)

    new = {operation: renamed(operation) for operation in program.distinct_operations}
    return replace(program, operations=tuple(map(new.__getitem__, program.operations)))
