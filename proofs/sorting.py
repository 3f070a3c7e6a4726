"""The shipped sorting networks of a line: the rounds of the odd-even one, and that bubble sorts."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import z3

from proofs.claim import Claim, prove, require
from proofs.loops import Ranges, Span, broken, with_names
from proofs.statements import Index, n, w
from proofs.symbolic import Number, on_every_path
from refsynth.synth.line.networks import Network, bubble_network, odd_even_network

t, first = z3.Ints("t first")


def is_compared(wire: Index, number: Index, parity: Index) -> z3.BoolRef:
    """Whether a round joins wires `wire` and `wire` + 1, out of n."""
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
CLAIMS = (
    NETWORK,
    Claim(
        "The bubble network sorts, to n = 16",
        "bounded",
        partial(sorts, 16, bubble_network),
        partial(sorts, 16, lambda size: bubble_network(size)[1:]),
    ),
)
