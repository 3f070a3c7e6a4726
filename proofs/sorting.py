"""Odd-even transposition sorts m blocks of p labels in m rounds, for every m and p.

A line is the case p = 1. Call a label small if it is below some threshold, and let `count(b)` be
the number of small labels in the first b blocks. A comparator across boundary b changes only that
count, to the lesser of count(b - 1) + p and count(b + 1). Fix a boundary `goal` and the count that
it has when sorted. The invariant says how near to that each other boundary must be by round t.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TypeAlias

import z3

from proofs.claim import Claim, prove, require
from proofs.loops import Ranges, Span, broken, with_names
from proofs.statements import Index, i, n, w
from proofs.symbolic import Number, on_every_path, term
from refsynth.synth.line.networks import Network, bubble_network, odd_even_network

Counts: TypeAlias = Callable[[Index], Index]
p, t, first, goal, left, right, small, b = z3.Ints("p t first goal left right small b")
count, times_p = (z3.Function(name, z3.IntSort(), z3.IntSort()) for name in ("count", "times p"))


def is_compared(wire: Index, number: Index, parity: Index) -> z3.BoolRef:
    """Whether a round joins blocks `wire` and `wire` + 1, out of n."""
    return z3.And(wire >= 0, wire + 1 < n, (wire + number + parity) % 2 == 0)


def shipped_round(size: Number, number: Index, parity: Number | int) -> tuple[Span, Span]:
    """The rounds of the shipped network, and the comparators of one of them."""
    ranges = Ranges(number)
    network = with_names(odd_even_network, range=ranges)(size, parity)
    require(len(network) == 1 and len(ranges.spans) == 2, "the network is not a list of ranges")
    return ranges.spans[0], ranges.spans[1]


def network_is_odd_even() -> None:
    def run() -> z3.BoolRef:
        rounds, wires = shipped_round(Number(n), t, Number(first))
        return z3.And(
            rounds.holds(t) == z3.And(t >= 0, t < n),
            wires.holds(w) == is_compared(w, t, first),
            z3.Not(z3.And(wires.holds(w), wires.holds(w + 1))),
        )

    on_every_path(run)


def _multiples(*values: Index) -> z3.BoolRef:
    """All that the proofs need of products, which keeps them in linear arithmetic."""
    return z3.And(p >= 1, times_p(0) == 0, *(times_p(x + 1) == times_p(x) + p for x in values))


def least(x: Index, y: Index) -> Index:
    return z3.If(x < y, x, y)


def _steps(counts: Counts, at: Index) -> z3.BoolRef:
    """A block has from 0 to p small labels."""
    gain = counts(at + 1) - counts(at)
    return z3.Implies(z3.And(at >= 0, at < n), z3.And(gain >= 0, gain <= p))


def _is_possible(counts: Counts, at: Index) -> z3.BoolRef:
    before, after = counts(at), small - counts(at)
    fits = z3.And(before >= 0, before <= times_p(at), after >= 0, after <= times_p(n - at))
    return z3.Implies(z3.And(at >= 0, at <= n), fits)


def _invariant(counts: Counts, rounds: Index, lefts: Index, rights: Index) -> z3.BoolRef:
    """On a path back in time from `goal`, each step to the left may cost p and no more."""
    at = goal - lefts + rights
    idle = (at + rounds + first) % 2
    is_on_path = z3.And(lefts >= 0, lefts <= goal, rights >= 0, rights <= n - goal)
    is_due = z3.And(is_on_path, lefts + rights + rounds - idle >= n - 1)
    return z3.Implies(is_due, counts(at) >= least(times_p(goal), small) - times_p(lefts))


def _after_round(at: Index) -> Index:
    merged = least(count(at - 1) + p, count(at + 1))
    return z3.If(is_compared(at - 1, t, first), merged, count(at))


def counts_are_possible(room: int) -> None:
    """For any labels, by induction up from the first block and down from the last."""
    before, after = count(b), small - count(b)
    block = (b >= 0, b < n, _steps(count, b), _multiples(b, n - b - 1))
    up = z3.And(count(b + 1) >= 0, count(b + 1) <= times_p(b + 1) - room)
    prove(up, *block, before >= 0, before <= times_p(b))
    later = small - count(b + 1)
    prove(
        z3.And(after >= 0, after <= times_p(n - b)), *block, later >= 0, later <= times_p(n - b - 1)
    )


def rounds_sort(rounds_dropped: int) -> None:
    """The base, the step and the end. Counts stay possible, being those of real labels."""
    at, zero = goal - left + right, z3.IntVal(0)
    possible = (_is_possible(count, at), _multiples(left))
    prove(_invariant(count, zero, left, right), *possible)
    nearby = [_invariant(count, t, left + x, right + y) for x, y in ((0, 0), (1, 0), (0, 1))]
    blocks = (_steps(count, at - 1), _steps(count, at))
    prove(_invariant(_after_round, t + 1, left, right), *possible, *nearby, *blocks)
    end = (_invariant(count, n - rounds_dropped, zero, zero), goal >= 0, goal <= n, _multiples())
    prove(count(goal) == least(times_p(goal), small), *end, _is_possible(count, goal))


def full_counts_are_order(gap: int) -> None:
    """No small label follows a large one, at any threshold. So the labels rise, and by induction
    from either end, n rising labels from 0 to n - 1 are each in their own place."""
    full = [count(b + k) == least(times_p(b + k), small) for k in range(3)]
    prove(
        z3.Or(count(b + 1) - count(b) == p, count(b + 2) == count(b + 1)),
        *full,
        _multiples(b, b + 1),
    )
    label = z3.Function("label", z3.IntSort(), z3.IntSort())
    rising = label(i) + gap <= label(i + 1)
    prove(label(i + 1) >= i + 1, rising, label(i) >= i)
    prove(label(i) <= i, rising, label(i + 1) <= i + 1)


def merging_moves_the_counts(most: int, keeps_larger: bool) -> None:
    """Sorted labels, cut after the first `upper`, leave there as many small ones as fit."""
    for size in range(2, 2 * most + 1):
        labels = [z3.Int(f"label {k}") for k in range(size)]
        rising = [x < y for x, y in pairwise(labels[::-1] if keeps_larger else labels)]
        ones = [z3.If(label < small, 1, 0) for label in labels]
        for upper in range(1, size):
            prove(z3.Sum(*ones[:upper]) == least(term(upper), z3.Sum(*ones)), *rising)


def sorts(largest: int, network: Callable[[int], Network]) -> None:
    """By the 0-1 principle (Knuth, 5.3.4), inputs of bits are enough."""
    for size in range(2, largest + 1):
        bits = [z3.Bool(f"bit {wire}") for wire in range(size)]
        for comparators in network(size):
            for k in comparators:
                bits[k : k + 2] = z3.And(bits[k], bits[k + 1]), z3.Or(bits[k], bits[k + 1])
        prove(z3.And(*(z3.Implies(x, y) for x, y in pairwise(bits))))


NETWORK = Claim(
    "The shipped network has n rounds of disjoint pairs, odd and even in turn",
    "all n",
    network_is_odd_even,
    broken(network_is_odd_even, odd_even_network, "in range(n)", "in range(n - 1)"),
)
SORTING = (
    Claim(
        "Sorting: the small labels before a boundary fit the blocks on both sides",
        "all n",
        partial(counts_are_possible, 0),
        partial(counts_are_possible, 1),
    ),
    Claim(
        "Sorting: a merge-split of up to 8 labels moves up as many small ones as fit",
        "all n",
        partial(merging_moves_the_counts, 4, False),
        partial(merging_moves_the_counts, 4, True),
    ),
    Claim(
        "Sorting, induction: m rounds on m equal blocks bring every count to its sorted value",
        "all n",
        partial(rounds_sort, 0),
        partial(rounds_sort, 1),
    ),
    Claim(
        "Sorting, end: with those counts each label is in its own place",
        "all n",
        partial(full_counts_are_order, 1),
        partial(full_counts_are_order, 0),
    ),
)
CLAIMS = (
    NETWORK,
    *SORTING,
    Claim(
        "The bubble network sorts, to n = 16",
        "bounded",
        partial(sorts, 16, bubble_network),
        partial(sorts, 16, lambda size: bubble_network(size)[1:]),
    ),
)
