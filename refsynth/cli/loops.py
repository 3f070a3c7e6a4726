"""Stim circuits whose REPEAT blocks are too long to unroll: `optimize` works on each body once."""

from dataclasses import replace
from itertools import pairwise

from refsynth.check import CheckError, Witness
from refsynth.check.program_audit import check_equivalent
from refsynth.formats.circuit_file import circuit_format, parse_program
from refsynth.formats.source import Source
from refsynth.formats.stim.circuits import is_loop_end, parse_stim, unrolling_adds
from refsynth.model.program import Program

MOST_UNROLLED = 100_000
"""How many gates unrolling may add for `optimize`, which then already takes minutes."""
KEPT_ABOVE = 10_000
"""From here on, the loops are kept wherever the format and the options allow it."""
LOOPS_NOTE = "the REPEAT blocks are kept: the figures count each body once, between two barriers"


def has_long_loops(source: Source, most: int = MOST_UNROLLED) -> bool:
    """Whether it is a Stim file to which unrolling would add more than `most` gates."""
    return circuit_format(source) == ".stim" and unrolling_adds(source) > most


def program_for(source: Source, suffix: str, has_freedoms: bool) -> tuple[Program, bool]:
    """The circuit to be written with `suffix`, and whether its loops are kept."""
    may_keep = suffix == ".stim" and not has_freedoms
    if not has_long_loops(source, KEPT_ABOVE if may_keep else MOST_UNROLLED):
        return parse_program(source), False
    cause = f"unrolling REPEAT would add over {MOST_UNROLLED:,} gates, so the loops are kept"
    if suffix != ".stim":
        raise source.error(
            f"{cause}, which only Stim can express: give -o FILE.stim or --format stim"
        )
    if has_freedoms:
        raise source.error(
            f"{cause}, and each round must do just what it did: give no option that moves qubits,"
            " relies on zeros or counts faults"
        )
    with source.blamed():
        return parse_stim(source, keep_loops=True), True


def check_loops(new: Program, old: Program) -> None:
    """The loops are the same, and so is what each stretch between their ends does.

    Equality of the whole with each body once would not show that two rounds are equal.
    """
    ends = [[k for k, op in enumerate(each.operations) if is_loop_end(op)] for each in (new, old)]
    if [new.operations[k].targets for k in ends[0]] != [old.operations[k].targets for k in ends[1]]:
        raise CheckError(Witness("function", "the REPEAT blocks have changed"))
    for ours, theirs in zip(_stretches(new, ends[0]), _stretches(old, ends[1]), strict=True):
        check_equivalent(ours, theirs, simulate=False)


def _stretches(program: Program, ends: list[int]) -> list[Program]:
    bare = replace(program, output_permutation=None, input_layout=None)
    cuts = pairwise([-1, *ends, len(program)])
    return [replace(bare, operations=program.operations[a + 1 : b]) for a, b in cuts]
