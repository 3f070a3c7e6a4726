"""The cut-rank lemma for Cliffords, for every n and every cut.

The bound is the rank of one block of the tableau: the images of the Paulis on one side, on the
wires of the other. A gate acts on the block's columns, which `conjugate_columns` holds as ints.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from types import SimpleNamespace
from typing import Any
from unittest.mock import MagicMock

import z3

from proofs.claim import Claim, prove
from proofs.elimination import ANY_SUM, PIVOTS
from proofs.links import Statement, in_words, joining
from proofs.loops import broken, with_names
from proofs.statements import Index, i, j, n, within
from proofs.symbolic import Number, Row, decide, on_every_path, rows
from proofs.vc.induction import induction
from proofs.vc.theory import INT, below, function
from refsynth.bounds import cut_rank
from refsynth.check import bound_witness
from refsynth.gf2.rows import rank_of
from refsynth.model import Clifford
from refsynth.model.gate import ONE_QUBIT_GATES, TWO_QUBIT_COST
from refsynth.model.pauli import conjugate_columns

a, b, q, end = z3.Ints("a b q gates_in_all")
_GATES = (*TWO_QUBIT_COST, *ONE_QUBIT_GATES)
_gain, _cost = (function(name, INT, INT) for name in ("gain of gate", "cost of gate"))
_kind, _rank, _paid = (function(name, INT, INT) for name in ("kind", "rank", "cost across"))
"""In any circuit, the place of gate t in `_GATES` if it crosses the cut and otherwise -1, and the
block's rank and the cost across the cut before that gate."""

ACTS = in_words("a gate replaces the columns of its wires by fixed sums of them")
GAIN = Statement(
    "those sums add no more to the span of a wire's columns than the gate costs",
    lambda kind: z3.Implies(below(len(_GATES), kind), _gain(kind) <= _cost(kind)),
)
BLOCK = in_words("the rank is taken of the tableau from one side of the cut to the other")


def _rank_follows(t: Index) -> z3.BoolRef:
    crosses = below(len(_GATES), _kind(t))
    rises = _rank(t + 1) <= _rank(t) + z3.If(crosses, _gain(_kind(t)), 0)
    pays = _paid(t + 1) == _paid(t) + z3.If(crosses, _cost(_kind(t)), 0)
    is_read = z3.Implies(z3.And(BLOCK.formula(), PIVOTS.formula(*ANY_SUM)), _returned == _rank(end))
    return z3.And(_rank(0) == 0, _paid(0) == 0, pays, z3.Implies(ACTS.formula(), rises), is_read)


_returned = z3.Int("returned_rank")
RANK = Statement(
    "that rank is 0 at the identity, and new columns raise it by no more than they add to the span",
    _rank_follows,
)
THEOREM = Statement(
    "no circuit for a Clifford has less cost across the cut than either copy returns",
    lambda: z3.Implies(end >= 0, _returned <= _paid(end)),
)


def _sums(name: str, count: int) -> list[int]:
    """What the gate makes of the x and z columns of its wires, each as a mask of those four."""
    xs, zs = [1, 4], [2, 8]
    conjugate_columns(xs, zs, [(name, tuple(range(count)))])
    return [xs[0], zs[0], xs[1], zs[1]]


def gate_acts_by_its_sums(name: str, count: int) -> z3.BoolRef:
    """On any wires of any tableau. No other column changes."""
    xs, zs = rows("x"), rows("z")
    old = [half.at(wire).bit(j) for wire in (a, b) for half in (xs, zs)]
    shipped: Any = conjugate_columns
    shipped(xs, zs, [(name, (Number(a), Number(b))[:count])])
    facts = []
    for (wire, half), mask in zip(product((a, b), (xs, zs)), _sums(name, count), strict=True):
        ones = z3.Sum(*(z3.If(bit, mask >> k & 1, 0) for k, bit in enumerate(old)))
        facts.append(half.at(wire).bit(j) == (ones % 2 == 1))
    for half, before in ((xs, rows("x")), (zs, rows("z"))):
        facts.append(z3.Or(q == a, q == b, half.at(q).bit(j) == before.at(q).bit(j)))
    return ACTS.conclusion(z3.And(*facts))


def gate_adds_its_cost_at_most() -> None:
    """The new columns of a wire span the old ones at most, and as many more as the gate costs.
    Beyond the cut a gate adds nothing to the span, and before it it touches no column."""
    table = []
    for kind, name in enumerate(_GATES):
        count = 2 if name in TWO_QUBIT_COST else 1
        sums = _sums(name, count)
        gain = max(rank_of([1, 2, *sums[:2]]), rank_of([4, 8, *sums[2:]])) - 2
        table += [_gain(kind) == gain, _cost(kind) == TWO_QUBIT_COST.get(name, 0)]
        on_every_path(partial(gate_acts_by_its_sums, name, count), a != b)
    prove(GAIN.conclusion(), *table)


def so_much_crosses() -> None:
    holds = induction(
        lambda t: _rank(t) <= _paid(t),
        lambda earlier, t: [earlier(t - 1), RANK(t - 1), GAIN(_kind(t - 1)), ACTS()],
    )
    THEOREM.follows_from(holds(end), RANK(end), BLOCK(), PIVOTS(*ANY_SUM))


def _in_bounds(target: Any, side: Row, **names: Any) -> Any:
    return with_names(cut_rank.crossing, **names)(target, side)


def _in_check(target: Any, side: Row, **names: Any) -> Any:
    problem = SimpleNamespace(n=Number(n), target=target)
    return with_names(bound_witness._gates_across, **names)(problem, side)


def bound_is_that_rank(bound: Callable[..., Any]) -> None:
    """Entry (i, j) of the tableau is in the block just if it leads from one side to the other,
    between wires that are not idle. So the identity has the rank 0."""
    tableau, side, busy = rows("tableau"), rows("side")[0], rows("busy")[0]
    target = MagicMock(Clifford, num_qubits=Number(n), rows=tableau)

    def members(mask: Row) -> Iterator[Number]:
        return iter([Number(i)] * decide(mask.bit(i)))

    def wire(index: Index) -> Index:
        return z3.If(index < n, index, index - n)

    def run() -> z3.BoolRef:
        names = {"sum": lambda _: busy, "busy_wires": lambda _: (), "set_bits": members}
        block = bound(target, side, rank_of=list, **names)
        is_read = z3.Or(*(row.bit(j) for row in block))
        crosses = z3.And(side.bit(wire(i)), z3.Not(side.bit(wire(j))))
        is_wanted = z3.And(crosses, busy.bit(wire(i)), busy.bit(wire(j)), tableau.at(i).bit(j))
        return BLOCK.conclusion(is_read == is_wanted)

    on_wires = z3.ForAll([q], z3.Implies(busy.bit(q), within(q)))
    on_every_path(run, on_wires, *(z3.And(x >= 0, x < 2 * n) for x in (i, j)))


def _both_copies() -> None:
    bound_is_that_rank(_in_bounds)
    bound_is_that_rank(_in_check)


CLAIMS = (
    Claim(
        "Cliffords: a gate across a cut adds at most its cost to the rank, and others nothing",
        "all n",
        gate_adds_its_cost_at_most,
        broken(
            gate_adds_its_cost_at_most, conjugate_columns, "zs[b] ^= x\n", "zs[b], xs[b] = x, z\n"
        ),
    ),
    Claim(
        "Cliffords: the bound is the rank of the tableau from one side of the cut to the other",
        "all n",
        _both_copies,
        broken(_both_copies, cut_rank.crossing, "rest | rest << n", "rest | side << n"),
    ),
    joining("Cliffords: by induction, a circuit has so much cost across the cut", so_much_crosses),
)
