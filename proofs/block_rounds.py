"""The rounds of the block algorithm where blocks are unequal, and in a mixed layout, for every n.

`rounds_needed` sorts the reversed labels. They are the worst input: with the counts of sorting.py,
theirs are the least at the start, and a round keeps one input's counts below another's.
"""

from functools import partial
from itertools import combinations
from types import SimpleNamespace
from typing import Any

import z3

from proofs.claim import Claim, prove
from proofs.loops import Loop, Ranges, Run, broken, with_names
from proofs.sorting import b, count, is_compared, least, small, t
from proofs.statements import Index, i, j, n, w, within
from proofs.symbolic import Number, Row, Symbol, decide, given, numbers, on_every_path, rows, term
from refsynth.gf2 import upl
from refsynth.synth.blocks import algorithm_1
from refsynth.synth.blocks.algorithm_1 import rounds_needed
from refsynth.synth.blocks.block_line import BlockLine

start, worst = (z3.Function(name, z3.IntSort(), z3.IntSort()) for name in ("start", "worst"))
k, wires = z3.Ints("k wires")
_PAIR, _IS_UNSORTED = t % 2 + 2 * k, z3.Bool("unsorted")


class _Starts(Symbol):
    """Where each of n blocks starts, and where the last ends. A loop over a slice sees entry k."""

    def __getitem__(self, part: Any) -> Any:
        if part == -1:
            return Number(wires)
        index = term(part.start) + k * part.step
        return [Number(start(index))] * decide(z3.And(k >= 0, index <= n, part.stop is None))


class _Labels(Symbol):
    """Labels that note whether what is sorted in them is the pair of blocks k of round t."""

    def __init__(self) -> None:
        self.merges: list[z3.BoolRef] = []

    def __ne__(self, other: object) -> bool:
        return other != "the goal" or decide(_IS_UNSORTED)

    def __getitem__(self, part: slice) -> tuple[str, slice]:
        return "as it was", part

    def __setitem__(self, part: slice, value: tuple[str, slice]) -> None:
        ends = [(s.start.term, s.stop.term) for s in (part, value[1])]
        is_pair = (z3.And(x == start(_PAIR), y == start(_PAIR + 2)) for x, y in ends)
        self.merges.append(z3.And(value[0] == "sorted", *is_pair))


def reversed_labels_are_counted() -> z3.BoolRef:
    """It starts from the reversed labels, and counts rounds of merge-splits until they rise."""
    given(t >= 0)
    loop, labels = Loop(rounds_needed, 0), _Labels()
    sums = {"accumulate": lambda _, initial: None if initial else _Starts(), "sizes": (2, 1)}
    ran = loop.before(**sums, range=Run.upto, reversed=Run.backwards, list=lambda run: run)
    first, goal = ran["labels"], ran["goal"]
    facts = [first.at(i).term == wires - 1 - i, goal.at(i).term == i, term(ran["rounds"]) == 0]
    facts += [first.length == wires, goal.length == wires]
    names = {"labels": labels, "goal": "the goal", "sorted": lambda read: ("sorted", read[1])}
    ran = loop.step(**names, starts=_Starts(), rounds=Number(t))
    if ran["left"]:
        return z3.And(*facts, z3.Not(_IS_UNSORTED))
    facts += [*labels.merges, is_compared(_PAIR, t, term(0)) == bool(labels.merges)]
    return z3.And(*facts, _IS_UNSORTED, term(ran["rounds"]) == t + 1)


def reversed_labels_are_worst(lead: int) -> None:
    """For blocks of any sizes. The first two proofs are the inductions that bound any counts."""

    def fits_before(at: Index) -> z3.BoolRef:
        return z3.And(count(at) >= 0, count(at) <= start(at))

    def fits_after(at: Index) -> z3.BoolRef:
        return z3.And(count(at) <= small, small - count(at) <= wires - start(at))

    def after_round(counts: Any) -> Index:
        merged = least(counts(b - 1) + start(b) - start(b - 1), counts(b + 1))
        return z3.If(is_compared(b - 1, t, term(0)), merged, counts(b))

    gain = count(b + 1) - count(b)
    block = z3.And(gain >= 0, gain <= start(b + 1) - start(b))
    prove(fits_before(b + 1), block, fits_before(b))
    prove(fits_after(b), block, fits_after(b + 1))
    # The small ones of the reversed labels are on the last wires.
    at_first, fits = small - least(small, wires - start(b)), (fits_before(b), fits_after(b))
    prove(count(b) >= at_first + lead, *fits)
    ahead = [count(b + x) >= worst(b + x) for x in (-1, 0, 1)]
    prove(after_round(count) >= after_round(worst), *ahead)
    prove(count(b) == worst(b), *fits, *ahead, worst(b) == least(start(b), small))


def bound_pays_for_any_rounds() -> z3.BoolRef:
    """Each round adds the worst box of the pairs that it joins."""
    depths = z3.Ints("even odd")
    boxes = [SimpleNamespace(worst_depth=Number(depth)) for depth in depths]

    def bound(rounds: Index) -> Index:
        counted = with_names(algorithm_1._network_depth, rounds_needed=lambda _: Number(rounds))
        return term(counted((), boxes))

    even, odd = (bound(2 * w + x + 1) - bound(2 * w + x) == depths[x] for x in (0, 1))
    return z3.And(bound(term(0)) == 0, even, odd)


def _ends_before(row: Row, column: Index) -> z3.BoolRef:
    return z3.ForAll([j], z3.Implies(j >= column, z3.Not(row.bit(j))))


def labels_stay_in_their_coarse_block() -> None:
    """In block-northwest form a row ends before column n - w, if its block starts on wire w. It
    still does as `upl` reduces it, so its label is w or more. By induction from the last block,
    those below hold just their own labels, and so this one does."""
    row, basis = rows("row")[0], rows("basis")

    def step() -> z3.BoolRef:
        ran = Loop(upl, 0, 0).step(n=Number(n), northwest=basis, row=row, used=0)
        return z3.And(term(ran["label"]) >= w, _ends_before(ran["row"], n - w))

    northwest = z3.ForAll([i, j], z3.Implies(i + j >= n, z3.Not(basis.at(i).bit(j))))
    is_empty = z3.ForAll([i, j], z3.Not(basis.at(i).bit(j)))
    only_column_0 = z3.And(n == 2, w == 1, z3.ForAll([j], row.bit(j) == (j == 0)), is_empty)
    on_every_path(step, _ends_before(row, n - w), northwest, within(w), first=only_column_0)
    for size in range(1, 9):
        labels = [z3.Int(f"label {x}") for x in range(size)]
        own = [z3.And(label >= 0, label < size) for label in labels]
        rising = [x < y for x, y in combinations(labels, 2)]
        prove(z3.And(*(label == x for x, label in enumerate(labels))), *own, *rising)


def round_0_sorts_the_coarse_blocks() -> z3.BoolRef:
    """They are the pairs of round 0, and a last block without a partner. The bound pays for that
    round, after which the labels rise."""
    sizes, ranges = numbers("size"), Ranges(w)
    line = SimpleNamespace(sizes=sizes, _replace=lambda coarse: coarse)
    (coarse,) = with_names(BlockLine.mixed, range=ranges, len=lambda _: Number(n))(line)
    is_first = ranges.spans[0].holds(w) == z3.And(within(w), w % 2 == 0)
    even, odd = (SimpleNamespace(worst_depth=Number(z3.Int(name))) for name in ("even", "odd"))
    steps = SimpleNamespace(coarse=[], clearing=[even, odd], reversal=[], finish=[])
    stand_ins = {"_steps": lambda *_: steps, "_network_depth": lambda *_: 0}
    mixed = BlockLine(tuple(range(6)), (2, 2, 2), (4, 2))
    paid = term(with_names(algorithm_1.depth_bound, **stand_ins)(None, mixed))
    is_pair = coarse.term == sizes.at(w).term + sizes.at(w + 1).term
    return z3.And(is_first, is_pair, paid == even.worst_depth.term)


_counted = partial(on_every_path, reversed_labels_are_counted)
_paid = partial(on_every_path, bound_pays_for_any_rounds)
_round_0 = partial(on_every_path, round_0_sorts_the_coarse_blocks)

CLAIMS = (
    Claim(
        "For unequal blocks, the rounds are counted by sorting the reversed labels",
        "all n",
        _counted,
        broken(_counted, rounds_needed, "rounds % 2 + 2", "rounds % 2 + 1"),
    ),
    Claim(
        "On blocks of any sizes, no labels take more rounds than the reversed ones",
        "all n",
        partial(reversed_labels_are_worst, 0),
        partial(reversed_labels_are_worst, 1),
    ),
    Claim(
        "The depth bound pays for each round that is counted",
        "all n",
        _paid,
        broken(_paid, algorithm_1._network_depth, "(rounds + 1) // 2", "rounds // 2"),
    ),
    Claim(
        "Mixed layouts: after the coarse step, upl gives each coarse block its own labels",
        "all n",
        labels_stay_in_their_coarse_block,
        broken(labels_stay_in_their_coarse_block, upl, "n - row.bit", "n - 1 - row.bit"),
    ),
    Claim(
        "Mixed layouts: round 0 sorts each coarse block, and the bound pays for it",
        "all n",
        _round_0,
        broken(_round_0, algorithm_1.depth_bound, "clearing[::2]", "clearing[1::2]"),
    ),
)
