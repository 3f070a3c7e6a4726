"""Boxes for fully connected blocks of any size: de Brugière and Martiel (2023), section 4.3.

Once the upper block is invertible on some columns, the lower block is B times it there, and a CNOT
between the blocks flips one entry of B. The first construction clears B by matchings. The second
flips its heavy rows and columns first, so that half as many matchings are enough.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, TypeAlias

from refsynth.gf2 import BitMatrix
from refsynth.model import Pair
from refsynth.model.gate import apply_cnots, cnot_depth
from refsynth.synth.blocks.local_graph import Gates
from refsynth.synth.blocks.problems import Problem
from refsynth.synth.full.elimination import synthesize_kms_full
from refsynth.synth.full.maslov_zindorf import Flips, flip_heavy_lines
from refsynth.synth.full.matchings import matchings_of
from refsynth.synth.full.reduction import raise_rank

Construction: TypeAlias = Literal["matchings", "flips"]


def complete_box(
    problem: Problem, upper: int, rows: Sequence[int], construction: Construction
) -> Gates:
    """A box on all-to-all wires, of which the first `upper` are the upper block."""
    if problem == 3:
        return tuple(reversed(synthesize_kms_full(BitMatrix(rows)).cnots()))
    state, top, bottom = list(rows), range(upper), range(upper, len(rows))
    if problem == 2:
        gates = [*zip(top, bottom, strict=True), *zip(bottom, top, strict=True)]
    else:
        gates = raise_rank([row & (1 << upper) - 1 for row in rows], top, bottom)
    apply_cnots(state, gates)
    gates += _clear([row & (1 << upper) - 1 for row in state], top, bottom, construction)
    if problem == 4:
        state = list(rows)
        apply_cnots(state, gates)
        gates += _clear([row >> upper for row in state], bottom, top, construction)
    return tuple(gates)


def complete_box_depth(problem: Problem, p: int, construction: Construction) -> int:
    """Properties 1 and 3 for matchings, 2 and 4 for flips, and section 4.3.3."""
    clearing = p if construction == "matchings" else 2 + p // 2 + (p - 1).bit_length()
    return {1: 1 + clearing, 2: 2 + clearing, 3: 2 * p + 6, 4: 1 + 2 * clearing}[problem]


class CompleteBoxes:
    """The boxes of the given constructions that meet the better of their bounds.

    With both constructions, step 3 also tries the divide-and-conquer method that 4.3.3 mentions.
    """

    early_gates: Gates = ()

    def __init__(
        self, problem: Problem, upper: int, lower: int, constructions: Sequence[Construction]
    ) -> None:
        self.problem, self.upper, self.constructions = problem, upper, constructions
        self.worst_depth = min(
            complete_box_depth(problem, max(upper, lower), c) for c in constructions
        )

    def choices(self, rows: Sequence[int]) -> Iterable[Gates]:
        if self.problem == 3 and len(self.constructions) > 1:
            from refsynth.synth.full.dacsynth import synthesize_dacsynth

            halved = tuple(reversed(synthesize_dacsynth(BitMatrix(rows)).cnots()))
            boxes = [complete_box(3, self.upper, rows, "matchings"), halved]
        else:
            boxes = [complete_box(self.problem, self.upper, rows, c) for c in self.constructions]
        return [box for box in boxes if cnot_depth(box, len(rows)) <= self.worst_depth]


def _clear(
    rows: Sequence[int], controls: range, targets: range, construction: Construction
) -> list[Pair]:
    """Make the rows of `targets` zero by those of `controls`, which are invertible."""
    square = BitMatrix([rows[wire] for wire in controls])
    b = BitMatrix([rows[wire] for wire in targets], len(controls)) @ square.inverse()
    flips = flip_heavy_lines(b) if construction == "flips" else Flips(0, 0, b)
    gates = [(controls[j], targets[i]) for layer in matchings_of(flips.remainder) for i, j in layer]
    # What is left of B is two all-ones rectangles on disjoint wires. Each folds to one entry, and
    # need not be unfolded, since the blocks may end in any basis.
    for sinks, sources in flips.rectangles(targets, controls):
        gates += [*_halvings(sinks), *((c, t) for t, c in _halvings(sources))]
        gates.append((sources[0], sinks[0]))
    return gates


def _halvings(wires: Sequence[int]) -> Iterator[Pair]:
    """Pairs of a wire that stays and one that drops out, until only the first is left."""
    while len(wires) > 1:
        yield from zip(wires[::2], wires[1::2], strict=False)
        wires = wires[::2]
