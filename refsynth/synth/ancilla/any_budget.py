"""Theorem 1.1 of Jiang et al. (2020) for every number of ancillas, zero included.

Tables of parities need n ancillas for the result, and a share of n more to pay off. With fewer the
paper uses none, and gets its order, n / log n, from Theorem 3.1. That construction has large
constants, so it runs only where its guarantee is the lower one.
"""

from collections.abc import Iterator
from itertools import count, takewhile
from math import inf
from typing import Literal, TypeAlias

from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit
from refsynth.synth.ancilla.trade_off import ancilla_bound, plan_for, synthesize_with_ancillas
from refsynth.synth.full.jiang import jiang_bound, synthesize_jiang
from refsynth.synth.full.permutation import PERMUTATION_DEPTH

Construction: TypeAlias = Literal["ancilla", "jiang", "maslov-zindorf"]

_STEPS_TO_DOUBLE = 4
"""How many budgets are tried from n to 2n, from 2n to 4n, and so on."""


def any_budget_bound(n: int, ancillas: int) -> int:
    """O(max(log n, n^2 / ((n + m) log(n + m)))), with m ancillas."""
    return min(ancilla_bound(n, ancillas), jiang_bound(n) + PERMUTATION_DEPTH)


def construction_for(n: int, ancillas: int) -> Construction:
    """The method that meets `any_budget_bound`."""
    if any_budget_bound(n, ancillas) < ancilla_bound(n, ancillas):
        return "jiang"
    return "maslov-zindorf" if ancillas < n else "ancilla"


def synthesize_any_budget(
    matrix: BitMatrix, ancillas: int, allow_permutation: bool = False
) -> Circuit:
    """A circuit by that method, whose ancillas start and end at zero."""
    if construction_for(matrix.num_qubits, ancillas) == "jiang":
        return synthesize_jiang(matrix, allow_permutation)
    return synthesize_with_ancillas(matrix, ancillas, allow_permutation)


def budgets_that_differ(n: int, ancillas: int) -> list[int]:
    """The counts of ancillas, rising from 0 to at most `ancillas`, at which the plan improves.

    One circuit can be deeper than another that had fewer ancillas. But this list only grows at its
    end as `ancillas` does, so the best circuit over it never gets worse. To keep it short, only
    n times 1, 1.25, 1.5, 1.75, 2, 2.5, 3... are tried, and one is listed if it lowers the planned
    depth in the worst case or on a typical matrix. For 16 qubits that gives 0, 16, 32 and 40.
    """
    budgets, least = [0], (inf, inf)
    for budget in takewhile(lambda budget: 0 < budget <= ancillas, _tried_budgets(n)):
        worst, typical = plan_for(n, budget).depth, plan_for(n, budget, typical=True).depth
        if worst < least[0] or typical < least[1]:
            budgets.append(budget)
            least = min(worst, least[0]), min(typical, least[1])
    return budgets


def _tried_budgets(n: int) -> Iterator[int]:
    for doublings in count():
        start = n << doublings
        yield from (start + start * step // _STEPS_TO_DOUBLE for step in range(_STEPS_TO_DOUBLE))
