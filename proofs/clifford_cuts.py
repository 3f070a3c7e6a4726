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

from proofs.claim import Claim, require
from proofs.loops import broken, with_names
from proofs.statements import Index, i, j, n, within
from proofs.symbolic import Number, Row, decide, on_every_path, rows
from refsynth.bounds import cut_rank
from refsynth.check import bound_witness
from refsynth.gf2.rows import rank_of
from refsynth.model import Clifford
from refsynth.model.gate import ONE_QUBIT_GATES, TWO_QUBIT_COST
from refsynth.model.pauli import conjugate_columns

a, b, q = z3.Ints("a b q")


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
    return z3.And(*facts)


def gate_adds_its_cost_at_most() -> None:
    """The new columns of a wire span the old ones at most, and as many more as the gate costs.
    Beyond the cut a gate adds nothing to the span, and before it it touches no column."""
    for name in (*TWO_QUBIT_COST, *ONE_QUBIT_GATES):
        count = 2 if name in TWO_QUBIT_COST else 1
        sums = _sums(name, count)
        for own, new in (([1, 2], sums[:2]), ([4, 8], sums[2:])):
            gain = rank_of([*own, *new]) - 2
            require(gain <= TWO_QUBIT_COST.get(name, 0), f"{name} adds {gain} to the rank")
        on_every_path(partial(gate_acts_by_its_sums, name, count), a != b)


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
        return is_read == is_wanted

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
)
