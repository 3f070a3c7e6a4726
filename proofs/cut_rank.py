"""The cut-rank lemma: Kutin, Moulton and Smithline (2007), Lemma 5.2, for every n and every cut.

The bound is a function of four ranks. It is 0 for the identity, a gate on one side of the cut keeps
it, and a gate across raises it by one at most. `bounds/` and `check/` each have a copy.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import permutations, product
from types import SimpleNamespace
from typing import Any, TypeAlias
from unittest.mock import MagicMock

import z3

from proofs.claim import Claim, require
from proofs.loops import broken, with_names
from proofs.statements import i, j, n
from proofs.symbolic import Number, Row, decide, given, on_every_path, rows, term
from refsynth.bounds import cut_rank
from refsynth.check import bound_witness
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Target, Topology
from refsynth.model.problem import Problem
from refsynth.synth.clifford.runs import shortest_words

Ranks: TypeAlias = Sequence[z3.ArithRef]
"""Of the top left, top right, bottom left and bottom right blocks."""


def _in_bounds(ranks: Ranks) -> z3.ArithRef:
    shipped: Any = cut_rank._gates_across
    return term(shipped(Number(n), *map(Number, ranks)))


def _in_check(ranks: Ranks) -> z3.ArithRef:
    """A matrix of two rows stands for the four blocks, each known by its one bit."""
    busy = MagicMock(bit_count=lambda: Number(n))
    busy.__and__.side_effect = lambda side: side & 3
    target = MagicMock(BitMatrix)
    target.rows = [MagicMock(__and__=lambda _, side, r=r: 2 * r + side // 2) for r in (0, 1)]
    stand_ins = {"sum": lambda _: busy, "rank_of": lambda rows: Number(ranks[next(rows)])}
    shipped = with_names(bound_witness._gates_across, busy_wires=lambda _: (), **stand_ins)
    return term(shipped(SimpleNamespace(n=Number(n), target=target), 1))


def gate_adds_one_at_most(bound: Callable[[Ranks], z3.ArithRef]) -> None:
    """The k columns on the left are independent, and so are the others, whatever the ancillas."""
    k, old = z3.Int("k"), z3.Ints("top_left top_right low_left low_right")

    def step(changed: tuple[int, int]) -> z3.BoolRef:
        new = [z3.Int(f"new {b}") if b in changed else rank for b, rank in enumerate(old)]
        given(*(z3.And(x - y <= 1, y - x <= 1) for x, y in zip(old, new, strict=True)))
        for ranks in (old, new):
            given(ranks[0] + ranks[2] >= k, ranks[1] + ranks[3] >= n - k, *(r >= 0 for r in ranks))
        return bound(new) <= bound(old) + 1

    on_every_path(lambda: bound([k, term(0), term(0), n - k]) == 0)
    for half in ((0, 1), (2, 3)):
        on_every_path(partial(step, half))


def _both_copies() -> None:
    gate_adds_one_at_most(_in_bounds)
    gate_adds_one_at_most(_in_check)


def blocks_are_the_four() -> z3.BoolRef:
    """In both copies each rank is taken of one block, on the wires that are not idle: entry (i, j)
    is read for just that of its row and column. `_in_check` shows how check/ combines them."""
    matrix, side, busy = rows("matrix"), rows("side")[0], rows("busy")[0]
    target, blocks = MagicMock(BitMatrix, num_qubits=Number(n), rows=matrix), list[z3.BoolRef]()
    counted: Any = MagicMock(__and__=lambda _, other: busy & other, bit_count=lambda: 0)

    def members(mask: Row) -> Iterator[Number]:
        return iter([Number(i)] * decide(mask.bit(i)))

    def rank(block: Iterator[Row]) -> int:
        blocks.append(z3.Or(*(row.bit(j) for row in block)))
        return 0

    names = {"sum": lambda _: counted, "busy_wires": lambda _: (), "set_bits": members}
    with_names(cut_rank.crossing, **names, rank_of=rank)(target, side)
    problem = SimpleNamespace(n=Number(n), target=target)
    with_names(bound_witness._gates_across, **names, rank_of=rank)(problem, side)
    is_one = z3.And(busy.bit(i), busy.bit(j), matrix.at(i).bit(j))
    corners = product((True, False), repeat=2)
    four = [z3.And(is_one, side.bit(i) == top, side.bit(j) == left) for top, left in corners]
    wanted = [*four, *(four[k] for k in (1, 2, 0, 3))]
    return z3.And(*(read == stated for read, stated in zip(blocks, wanted, strict=True)))


def _fewest_crossings(size: int, upper: int) -> dict[tuple[int, ...], int]:
    """For every matrix, by a search in which gates on one side of the cut are free."""
    least: dict[tuple[int, ...], int] = {}
    queue = deque([(0, BitMatrix.identity(size).rows)])
    while queue:
        cost, rows = queue.popleft()
        if rows not in least:
            least[rows] = cost
            for c, t in permutations(range(size), 2):
                after = (*rows[:t], rows[t] ^ rows[c], *rows[t + 1 :])
                if (c < upper) == (t < upper):
                    queue.appendleft((cost, after))
                else:
                    queue.append((cost + 1, after))
    return least


def _agree_below(target: Target, upper: int, fewest: int) -> None:
    side, problem = (1 << upper) - 1, Problem(target, Topology.full(target.num_qubits))
    found = {
        cut_rank.crossings(target)[upper],
        cut_rank.crossing(target, side),
        bound_witness._gates_across(problem, side),
    }
    is_sound = len(found) == 1 and min(fewest, 1) <= min(found) <= fewest
    require(is_sound, f"{target!r} needs {fewest} gates across cut {upper}, not {found}")


def bounds_are_below_the_optimum(largest: int) -> None:
    """The three ways to find the ranks agree, and give 1 or more if a gate must cross."""
    for size, upper in product(range(2, largest + 1), range(1, largest)):
        for state, fewest in _fewest_crossings(size, upper).items() if upper < size else ():
            _agree_below(BitMatrix(state), upper, fewest)
    for word in shortest_words(2).values():
        circuit = Circuit(2, word)
        _agree_below(Clifford.from_circuit(circuit), 1, circuit.size)


_EXTRA_GATE = (cut_rank._gates_across, " and top_left + across + low_right == n", "")
_blocks = partial(on_every_path, blocks_are_the_four)


def _enumerated(largest: int, slow: bool = False) -> Claim:
    proof = partial(bounds_are_below_the_optimum, largest)
    name = f"The shipped ranks bound every matrix to n = {largest}, and every Clifford at n = 2"
    return Claim(name, "bounded", proof, broken(proof, *_EXTRA_GATE), slow)


CLAIMS = (
    Claim(
        "The cut-rank bound is 0 at the identity, and a gate across the cut adds at most 1",
        "all n",
        _both_copies,
        broken(_both_copies, *_EXTRA_GATE),
    ),
    Claim(
        "Its four ranks are those of the matrix's four blocks",
        "all n",
        _blocks,
        broken(_blocks, cut_rank.crossing, "columns in (side, rest)", "columns in (rest, side)"),
    ),
    _enumerated(3),
    _enumerated(4, slow=True),
)
