"""Bounds for the worst and the typical target, by counting in exact integers.

There are too few shallow circuits to go round (Jiang et al. 2020, Theorem 1.3), and too few
matrices have blocks of low rank (Kutin, Moulton and Smithline 2007, Theorem 7.8).
"""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from math import comb, factorial, perm, prod

from refsynth.bounds.cuts import families_of_sweep, sweeps
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import set_bits
from refsynth.model import Topology
from refsynth.model.problem import (
    METRICS,
    TYPICAL_EXCEPTIONS,
    AnyProblem,
    Bound,
    CodeProblem,
    Problem,
)

_EXACT_ORDERS_UP_TO = 128
_MOST_STATES = 1 << 21
"""Limits on the time that a count takes. They are not fitted, and any values keep it a bound."""
_CLIFFORD_GATES_PER_EDGE = 9
"""Up to later one-qubit gates, a two-qubit gate is a choice of X, Y or Z at each end."""


def general_linear_order(n: int) -> int:
    """|GL(n, 2)|: each row lies outside the span of those before it."""
    return _ordered_bases(n, n)


def symplectic_order(n: int) -> int:
    """|Sp(2n, 2)|: the number of tableaux without signs."""
    return prod((1 << 2 * i) - 1 for i in range(1, n + 1)) << n * n


def gaussian_binomial(n: int, k: int) -> int:
    """The number of subspaces of dimension k in GF(2)^n."""
    return _ordered_bases(n, k) // _ordered_bases(k, k)


def _ordered_bases(n: int, k: int) -> int:
    return prod((1 << n) - (1 << i) for i in range(k))


def count_layers(device: Topology, clifford: bool = False) -> int:
    """The number of layers, the empty one included; on a large dense graph, a bound from above."""
    most = _CLIFFORD_GATES_PER_EDGE if clifford else 2
    fewer, complete = 0, 1
    for others in range(device.num_qubits):
        fewer, complete = complete, complete + most * others * fewer
    if device.is_complete:
        return complete
    # Decide the wires in order. A state is the set of later wires that are already in a gate.
    states, work, product = Counter({0: 1}), 0, 1
    for wire, near in enumerate(device.neighbour_masks):
        ways = {
            step: most if clifford else _directions(device, wire, wire + step)
            for step in set_bits(near >> wire)
        }
        product *= 1 + sum(ways.values())
        work += len(states) * (1 + len(ways))
        if work > _MOST_STATES:
            continue
        earlier, states = states, Counter()
        for taken, number in earlier.items():
            states[taken >> 1] += number
            for step, gates in ways.items():
                if not taken & (1 | 1 << step):
                    states[(taken | 1 << step) >> 1] += number * gates
    return states[0] if work <= _MOST_STATES else min(product, complete)


def _directions(device: Topology, a: int, b: int) -> int:
    return device.allows(a, b) + device.allows(b, a)


def counting_bounds(problem: AnyProblem) -> Iterator[Bound]:
    """With c choices for each step, d steps give at most c^d targets."""
    device, n, rank = problem.topology, problem.n, None
    if isinstance(problem, CodeProblem):
        rank = len(problem.target.generators)
    elif problem.placed_on:
        device = problem.placed_on
    clifford = not isinstance(problem.target, BitMatrix)
    gates = sum(map(int.bit_count, device.target_masks))
    if clifford:
        gates = sum(map(int.bit_count, device.neighbour_masks)) // 2 * _CLIFFORD_GATES_PER_EDGE
    if not gates:
        return
    free = _layouts(problem) * (6**n if clifford else 1)
    for metric, choices in zip(METRICS, (count_layers(device, clifford), gates + 1), strict=True):
        step = "layer" if metric == "depth" else "gate"
        ways = f"{choices:,}" if choices < 10**9 else f"under 2^{choices.bit_length()}"
        reason = f"with {ways} choices for each {step}, fewer {step}s reach"
        worst = _steps_to_reach(n, clifford, choices, free, rank)
        typical = _steps_to_reach(n, clifford, choices, free * TYPICAL_EXCEPTIONS, rank)
        yield Bound("counting", metric, worst, "worst", f"{reason} only some of the targets")
        yield Bound("counting", metric, typical, "typical", f"{reason} under 1 target in 1,000")


def _layouts(problem: AnyProblem) -> int:
    """The ways to choose the wires of the inputs and of the outputs."""
    n, width = problem.n, problem.width
    if isinstance(problem, CodeProblem):
        return comb(width, problem.target.num_logical) * (perm(width, n) if problem.place else 1)
    if problem.placed_on:
        return perm(width, n) * (perm(width, n) if problem.allow_permutation else 1)
    return factorial(n) if problem.allow_permutation else 1


def _steps_to_reach(
    n: int, clifford: bool, choices: int, factor: int, rank: int | None = None
) -> int:
    """The least d for which `factor` * `choices`^d reaches the group's order, or a little less.

    With a `rank` it must reach the number of codes with so many generators instead. Only those
    whose echelon form has the commonest shape are counted.
    """
    order_bits = 2 * n * n + n - 1 if clifford else n * n - 2
    if rank is not None:
        order_bits = rank * (2 * n - rank) - rank * (rank - 1) // 2
    scale = max(1, 4096 // choices.bit_length())
    steps = max(0, (order_bits - factor.bit_length()) * scale // (choices**scale).bit_length())
    if n <= _EXACT_ORDERS_UP_TO:
        order = symplectic_order(n) if clifford else general_linear_order(n)
        order = order if rank is None else 1 << order_bits
        reached = factor * choices**steps
        while reached < order:
            reached, steps = reached * choices, steps + 1
    return steps


def typical_cut_bounds(problem: Problem) -> Iterator[Bound]:
    """The cut bounds of a matrix all of whose blocks have the rank that nearly all matrices do."""
    n, own = problem.n, (1 << problem.n) - 1
    if problem.allow_permutation or not isinstance(problem.target, BitMatrix):
        return
    families = []
    for levels in sweeps(problem.topology):
        odds = TYPICAL_EXCEPTIONS * 2 * len(levels)
        ends = [0, *accumulate((level & own).bit_count() for level in levels)]
        if ends[-1] == n:
            counts = [2 * _typical_rank(n, min(end, n - end), odds) for end in ends]
            families += list(families_of_sweep(levels, counts))
    reason = "the blocks beside the cuts have nearly full rank in all but 1 matrix in 1,000"
    for metric in METRICS if families else ():
        yield Bound("cut rank", metric, max(f.bound(metric) for f in families), "typical", reason)


def _typical_rank(n: int, k: int, odds: int) -> int:
    """A rank that a k x (n - k) block of an invertible matrix misses once in `odds` at most.

    It loses rank t only if the span of its k rows holds a subspace of dimension t that lies on
    the other k columns. The expected number of those is [k, t]^2 / [n, t].
    """
    lost = 1
    while lost <= k and gaussian_binomial(k, lost) ** 2 * odds > gaussian_binomial(n, lost):
        lost += 1
    return k - lost + 1
