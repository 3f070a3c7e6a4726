"""What the normal forms of two programs show."""

import math
from collections.abc import Collection, Iterable
from typing import NamedTuple

from refsynth.check.pairs import Pair
from refsynth.check.program_form import NEGLIGIBLE, NormalForm, Pauli, fresh_tags
from refsynth.gf2.rows import echelon_rows, lowest_bit, set_bits
from refsynth.model.program import Operation

EXACT = 1e-9
"""Programs that are no further apart count as equal."""
ROUNDED = 1e-4
"""Without a tolerance, programs that may be this near are not called different: files round their
angles, and compilers drop rotations of this size."""


class FormVerdict(NamedTuple):
    """The programs are at most `distance` apart, if need be for zero inputs (`uses_zeros`).

    If the Clifford parts differ, `output` is a Pauli operator and a wire of the target on which
    they do. That `refutes` the claim if nothing else could make up for it.
    """

    distance: float
    uses_zeros: bool = False
    unmatched: int = 0
    output: tuple[str, int] | None = None
    refutes: bool = False


def compare_forms(
    pair: Pair[Operation], zeros: Collection[int], slack: float = NEGLIGIBLE
) -> FormVerdict:
    """Compare on all inputs, and failing that on those that are zero on `zeros`."""
    wires, tags = list(pair.match), fresh_tags()
    mask = sum(1 << place for place, wire in enumerate(wires) if wire in zeros)
    found, wanted = (NormalForm(side, wires, tags, None, slack) for side in (pair.new, pair.old))
    verdict = _compared(pair, found, wanted)
    if verdict.distance <= EXACT or not mask:
        return verdict
    lasting = _even_parities(mask, found.moved | wanted.moved)
    if lasting:
        found, wanted = (NormalForm(s, wires, tags, lasting, slack) for s in (pair.new, pair.old))
        narrowed = _compared(pair, found, wanted)._replace(uses_zeros=True)
        if narrowed.distance < verdict.distance or verdict.distance == math.inf:
            verdict = narrowed
    return verdict._replace(refutes=verdict.refutes and len(lasting) == mask.bit_count())


def _even_parities(mask: int, directions: Iterable[int]) -> dict[int, int]:
    """A basis of the parities within `mask` that are even on each direction."""
    rows = echelon_rows((direction & mask for direction in directions), reduced=True)
    basis = {free: 1 << free for free in set_bits(mask & ~sum(row & -row for row in rows))}
    for row in rows:
        for free in set_bits(row & row - 1):
            basis[free] |= 1 << lowest_bit(row)
    return basis


def _compared(pair: Pair[Operation], found: NormalForm, wanted: NormalForm) -> FormVerdict:
    """Changing an angle by t moves an operator by at most t / 2."""
    unmatched = (found.events - wanted.events).total() + (wanted.events - found.events).total()
    unmatched += len(found.terms.items() ^ wanted.terms.items())
    if unmatched := unmatched + len(found.rotations.keys() ^ wanted.rotations.keys()):
        return FormVerdict(math.inf, unmatched=unmatched)
    changes = (abs(angle - wanted.rotations[key]) for key, angle in found.rotations.items())
    distance = (sum(changes) + found.neglected + wanted.neglected) / 2
    if (output := _first_wrong_output(pair, found, wanted)) is None:
        return FormVerdict(distance)
    return FormVerdict(math.inf, output=output, refutes=not found.events and distance < 0.1)


def _first_wrong_output(
    pair: Pair[Operation], found: NormalForm, wanted: NormalForm
) -> tuple[str, int] | None:
    """Compare the two Clifford parts on every product of outputs that keeps the zeros at zero."""
    touching: dict[int, int] = {}
    for number, parity in enumerate(wanted.zeros.values()):
        for place in set_bits(parity):
            touching[place] = touching.get(place, 0) | 1 << number
    pivots: dict[int, tuple[int, Pauli, Pauli]] = {}
    for letter, new, old in (("X", found.xs, wanted.xs), ("Z", found.zs, wanted.zs)):
        for wire, end in pair.match.items():
            ours, theirs, broken = new[end], old[wire], 0
            for place in set_bits(theirs.x) if touching else ():
                broken ^= touching.get(place, 0)
            while broken.bit_length() in pivots:
                other, left, right = pivots[broken.bit_length()]
                broken, ours, theirs = broken ^ other, ours.times(left), theirs.times(right)
            if broken:
                pivots[broken.bit_length()] = broken, ours, theirs
            elif found.reduced(ours)[:3] != wanted.reduced(theirs)[:3]:
                return letter, wire
    return None
