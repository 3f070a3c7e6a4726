"""The loop of the block algorithm, run on symbols: any round, at any two neighbouring blocks."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import pairwise
from types import SimpleNamespace
from typing import Any

import z3

from proofs.claim import Claim, require
from proofs.loops import Loop, Ranges, broken, with_names
from proofs.sorting import is_compared, t
from proofs.statements import any_state, i, j, n, w
from proofs.symbolic import Cells, Number, Symbol, given, numbers, on_every_path, rows, term
from refsynth.gf2 import BitMatrix
from refsynth.model.gate import apply_cnots
from refsynth.synth.blocks.algorithm_1 import BlockReduction, _network_depth, rounds_needed

start = z3.Int("start")


class Neighbours(Symbol):
    """Entries w and w + 1 of a list. To touch any other is an error."""

    def __init__(self, *entries: Any) -> None:
        self.entries = dict(enumerate(entries))

    def __getitem__(self, index: Number) -> Any:
        return self.entries[(index - Number(w)).__index__()]

    def __setitem__(self, index: Number, value: Any) -> None:
        self.entries[(index - Number(w)).__index__()] = value


def _work(choose: Callable[..., Any]) -> Any:
    work: Any = BlockReduction(BitMatrix([]), choose, None)
    work.times = numbers("ready")
    return work


def _rising(labels: list[Number]) -> z3.BoolRef:
    return z3.And(*(x.term < y.term for x, y in pairwise(labels)))


@cache
def _entry(wire: int, column: Any) -> z3.ArithRef:
    return z3.If(any_state().entry(start + wire, column), 1, 0)


def _is_instance(instance: list[Number], columns: list[Number], wires: int) -> z3.BoolRef:
    """Bit k of each row of the instance is that row's entry in column `columns[k]`."""
    errors = [
        term(bits) - z3.Sum(*(_entry(wire, c.term) * 2**k for k, c in enumerate(columns)))
        for wire, bits in zip(range(wires), instance, strict=True)
    ]
    return z3.And(*(z3.simplify(error, som=True) == 0 for error in errors))


def step_merges_and_poses(p: int, q: int, both_halves: bool) -> z3.BoolRef:
    upper, lower = numbers("upper")[0:p], numbers("lower")[0:q]
    given(_rising(upper), _rising(lower), *(x.term != y.term for x in upper for y in lower), t >= 0)
    held, ranges, posed = Neighbours(upper, lower), Ranges(w), []

    def choose(solver: str, instance: list[Number], _: object) -> tuple[()]:
        posed.append((solver, instance))
        return ()

    ran = Loop(BlockReduction._sort_labels, 0).step(
        self=_work(choose),
        number=Number(t),
        rows=rows("entry"),
        held=held,
        sizes=Neighbours(p, q),
        starts=Neighbours(Number(start), Number(start + p)),
        boxes=Neighbours("this pair's", "the next pair's"),
        both_halves=both_halves,
        range=ranges,
        len=lambda _: Number(n - 1),
    )
    top, bottom = held.entries[0], held.entries[1]
    is_shared = sorted(map(id, top + bottom)) == sorted(map(id, upper + lower)) and len(top) == p
    facts = [ranges.spans[0].holds(i) == is_compared(i, t, term(0)), _rising(top + bottom)]
    if not posed:
        # The loop ends once a round after the first finds every pair in order: then all are.
        return z3.And(*facts, top is upper, bottom is lower, (t > 0) == ran["left"])
    ((solver, instance),) = posed
    facts.append(_is_instance(instance, top + bottom if both_halves else top, p + q))
    if p == q:
        # Blocks that each hold an aligned run of labels change places whole, as Problem 2 needs.
        runs = [z3.And(b[0].term % p == 0, b[-1].term == b[0].term + p - 1) for b in (upper, lower)]
        facts.append(z3.Implies(z3.And(*runs), top[0] is lower[0] and top[-1] is lower[-1]))
    return z3.And(*facts, is_shared, solver == "this pair's", not ran["left"])


def steps_merge_and_pose(sizes: Iterable[tuple[int, int]]) -> None:
    for p, q in sizes:
        for both_halves in (False, True):
            on_every_path(partial(step_merges_and_poses, p, q, both_halves))


def boxes_are_applied() -> None:
    """A gate of a box, on any of its wires, is applied to the rows and recorded, both shifted."""

    def run() -> z3.BoolRef:
        box = ((Number(z3.Int("control")), Number(z3.Int("target"))),)
        given(*(z3.And(wire.term >= 0, wire.term < 4) for wire in box[0]))
        work, state, replayed = _work(lambda *_: box), rows("entry"), rows("entry")
        work.times, labels = Cells(lambda _: Number(term(0))), numbers("label")[0:4]
        work._apply_box(state, 0, Number(start), labels, labels, None)
        shipped: Any = apply_cnots
        shipped(replayed, work.gates)
        (recorded,) = work.gates
        shifted = (term(x) == start + y.term for x, y in zip(recorded, box[0], strict=True))
        return z3.And(*shifted, state.at(i).bit(j) == replayed.at(i).bit(j))

    on_every_path(run)


def bound_pays_for_every_round() -> None:
    """For m equal blocks it counts m rounds, each at the worst box of the pairs that it joins."""
    even, odd = z3.Ints("even odd")

    def bound(blocks: z3.ArithRef) -> z3.ArithRef:
        def length(items: object) -> Any:
            return 1 if isinstance(items, set) else Number(blocks)

        boxes = [SimpleNamespace(worst_depth=Number(depth)) for depth in (even, odd)]
        rounds = with_names(rounds_needed, len=length)
        return term(with_names(_network_depth, rounds_needed=rounds)((2, 2), boxes))

    def run() -> z3.BoolRef:
        given(w >= 1)
        steps = (
            bound(2 * w + 1) - bound(2 * w) == even,
            bound(2 * w + 2) - bound(2 * w + 1) == odd,
        )
        return z3.And(bound(term(2)) == even + odd, *steps)

    on_every_path(run)
    require(rounds_needed([2]) == 0, "one block takes a round")


def _merging(words: str, sizes: list[tuple[int, int]]) -> Claim:
    proof = partial(steps_merge_and_pose, sizes)
    wrong_columns = ("else held[index]", "else held[index + 1]")
    name = f"A step on {words} merge-splits the labels, and poses its box on them"
    return Claim(name, "all n", proof, broken(proof, BlockReduction._sort_labels, *wrong_columns))


CLAIMS = (
    _merging("blocks of 2", [(2, 2)]),
    _merging("blocks of 3", [(3, 3)]),
    _merging("blocks of 4", [(4, 4)])._replace(slow=True),
    _merging("a block and a short last one", [(2, 1), (3, 1), (3, 2)]),
    _merging("a block of 4 and a short one", [(4, 1), (4, 2), (4, 3)])._replace(slow=True),
    Claim(
        "The gates of a box are applied and recorded on its own wires",
        "all n",
        boxes_are_applied,
        broken(boxes_are_applied, BlockReduction._apply_box, "^= rows[control]", "= rows[control]"),
    ),
    Claim(
        "The depth bound pays for m rounds on m equal blocks",
        "all n",
        bound_pays_for_every_round,
        broken(bound_pays_for_every_round, _network_depth, "(rounds + 1) // 2", "rounds // 2"),
    ),
)
