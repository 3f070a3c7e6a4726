"""The cut-rank lemma: Kutin, Moulton and Smithline (2007), Lemma 5.2, for every n and every cut.

The bound is a function of four ranks. It is 0 for the identity, a gate on one side of the cut keeps
it, and a gate across raises it by one at most. `bounds/` and `check/` each have a copy.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations, product
from operator import eq
from types import SimpleNamespace
from typing import Any, TypeAlias
from unittest.mock import MagicMock

import z3

from proofs.claim import Claim, require
from proofs.elimination import ANY_SUM, PIVOTS
from proofs.links import Statement, joining
from proofs.loops import broken, with_names
from proofs.statements import i, j, n
from proofs.symbolic import Number, Row, assume, decide, on_every_path, rows, term
from proofs.vc.induction import induction
from proofs.vc.theory import BOOL, INT, Term, function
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


k, copy, end = z3.Ints("k copy gates_in_all")
_bound = function("bound", *[INT] * 6)
"""What copy 0, in bounds/, or any other copy, in check/, makes of four ranks."""
_rank, _crossed = function("rank", INT, INT, INT), function("gates across", INT, INT)
"""After t gates of any circuit, the rank of a block, and how many of the gates cross the cut."""
_is_read = function("is read", INT, INT, INT, BOOL)
_returned = function("returned", INT, INT)


def _are_possible(ranks: Ranks) -> Term:
    """The k columns on the left are independent, and so are the others, whatever the ancillas."""
    return z3.And(ranks[0] + ranks[2] >= k, ranks[1] + ranks[3] >= n - k, *(r >= 0 for r in ranks))


def _is_gate_across(old: Ranks, new: Ranks) -> Term:
    """It changes one row, and so the two ranks of its half by one at most."""
    near = (z3.And(x - y <= 1, y - x <= 1) for x, y in zip(old, new, strict=True))
    stays = (z3.And(old[b] == new[b], old[b + 1] == new[b + 1]) for b in (0, 2))
    return z3.And(*near, z3.Or(*stays), _are_possible(old), _are_possible(new))


def _ranks_after(t: Term) -> Ranks:
    return [_rank(t, block) for block in range(4)]


def _ranks_follow(t: Term) -> Term:
    old, new = _ranks_after(t), _ranks_after(t + 1)
    starts = (x == y for x, y in zip(_ranks_after(0), (k, 0, 0, n - k), strict=True))
    stays = z3.And(_crossed(t + 1) == _crossed(t), *map(eq, old, new))
    crosses = z3.And(_crossed(t + 1) == _crossed(t) + 1, _is_gate_across(old, new))
    return z3.And(*starts, _crossed(0) == 0, z3.Implies(t >= 0, z3.Or(stays, crosses)))


def _blocks_are_read(i: Term, j: Term) -> Term:
    """bounds/ takes its ranks in the order of `Ranks`, and check/ those off the diagonal first."""
    side, busy = rows("side")[0], rows("busy")[0]
    is_one = z3.And(busy.bit(i), busy.bit(j), rows("matrix").at(i).bit(j))
    corners = product((True, False), repeat=2)
    four = [z3.And(is_one, side.bit(i) == top, side.bit(j) == left) for top, left in corners]
    wanted = [*four, *(four[b] for b in (1, 2, 0, 3))]
    return z3.And(*(_is_read(call, i, j) == stated for call, stated in enumerate(wanted)))


START = Statement("the bound is 0 at the identity", lambda copy: _bound(copy, k, 0, 0, n - k) == 0)
STEP = Statement(
    "if the two ranks of one half change by 1 at most, the bound rises by 1 at most",
    lambda copy, old, new: z3.Implies(
        _is_gate_across(old, new), _bound(copy, *new) <= _bound(copy, *old) + 1
    ),
)
BLOCKS = Statement("the four ranks are taken of the matrix's four blocks", _blocks_are_read)
RANKS = Statement(
    "a gate on one side of the cut keeps the four ranks, one across changes those of one half by 1"
    " at most, and the columns stay independent",
    _ranks_follow,
)
TAKEN = Statement(
    "a rank is the number of pivots, an idle wire has no 1 across the cut, and `crossings` sweeps"
    " the cuts for all sizes as it does for those that are run",
    lambda copy: z3.Implies(
        z3.And(BLOCKS.formula(i, j), PIVOTS.formula(*ANY_SUM)),
        _returned(copy) == _bound(copy, *_ranks_after(end)),
    ),
)
THEOREM = Statement(
    "no circuit for a matrix has fewer gates across the cut than either copy returns",
    lambda copy: z3.Implies(end >= 0, _returned(copy) <= _crossed(end)),
)


def _define_bound(*cases: Ranks) -> None:
    shipped = _in_bounds if decide(copy == 0) else _in_check
    assume(*(_bound(copy, *ranks) == shipped(ranks) for ranks in cases))


def gate_adds_one_at_most() -> None:
    old, new = ([z3.Int(f"{age} {block}") for block in range(4)] for age in ("old", "new"))

    def start() -> Term:
        _define_bound([k, term(0), term(0), n - k])
        return START.conclusion()

    def step() -> Term:
        if decide(_is_gate_across(old, new)):
            _define_bound(old, new)
        return STEP.conclusion(copy, old, new)

    on_every_path(start)
    on_every_path(step)


def so_many_gates_cross() -> None:
    holds = induction(
        lambda t: _bound(copy, *_ranks_after(t)) <= _crossed(t),
        lambda earlier, t: [
            *(earlier(t - 1), RANKS(t - 1), START(copy)),
            STEP(copy, _ranks_after(t - 1), _ranks_after(t)),
        ],
    )
    THEOREM.follows_from(holds(end), BLOCKS(i, j), PIVOTS(*ANY_SUM), TAKEN(copy))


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
    assume(*(_is_read(call, i, j) == read for call, read in enumerate(blocks)))
    return z3.And(len(blocks) == 8, BLOCKS.conclusion())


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
        gate_adds_one_at_most,
        broken(gate_adds_one_at_most, *_EXTRA_GATE),
    ),
    Claim(
        "Its four ranks are those of the matrix's four blocks",
        "all n",
        _blocks,
        broken(_blocks, cut_rank.crossing, "columns in (side, rest)", "columns in (rest, side)"),
    ),
    joining("By induction, a circuit for the matrix has so many gates across", so_many_gates_cross),
    _enumerated(3),
    _enumerated(4, slow=True),
)
