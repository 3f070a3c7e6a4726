"""The order in which a sweep along the wires decides the gates of a few layers.

An edge is decided for a layer as soon as the edges that touch it are decided for the layer before.
On a path that gives (0, 1) and (1, 2) in layer 0, then (0, 1) in layer 1, (2, 3) in layer 0, (1, 2)
in layer 1, and so on. So only a window of a few wires is in play, and a plan holds those alone.
"""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from refsynth.model import Pair


class Step(NamedTuple):
    """One decision: a gate on the wires a < b in this layer, or none."""

    layer: int
    a: int
    b: int
    bits: int
    """The two bits that say whether the layer already uses a and b."""
    closed: tuple[tuple[int, int], ...]
    """Those of a and b that have no further edge to decide in this layer, each with its bit."""
    first: int
    last: int
    """The wires of the window."""
    is_read: bool
    """Whether a later decision depends on what this gate does."""


class DecisionOrder(NamedTuple):
    """All decisions, and what a plan needs to follow them."""

    steps: tuple[Step, ...]
    slots: int
    """The most wires in the window."""
    memory: int
    """The most wires whose starting values can have reached those."""
    flags: int
    """How many bits say what is in use."""


@lru_cache(maxsize=32)
def decision_order(edges: tuple[Pair, ...], horizon: int) -> DecisionOrder:
    """The decisions for `horizon` layers on the edges (a, b), each with a < b."""
    order = _in_order(edges, horizon)
    final = {(t, wire): k for k, (_, t, b, a) in enumerate(order) for wire in (a, b)}
    firsts = [a for *_, a in order]
    for k in reversed(range(len(order) - 1)):
        firsts[k] = min(firsts[k], firsts[k + 1])
    # [t][w]: the first wire whose starting value can be on wire w after t layers.
    sources = [list(range(order[-1][0] + 1))]
    for _ in range(horizon):
        sources.append(after := sources[-1][:])
        for a, b in edges:
            after[a], after[b] = min(after[a], sources[-2][b]), min(after[b], sources[-2][a])
    source = sources[0][:]
    held: dict[tuple[int, int], int] = {}
    steps, memory, used = [], 0, 0
    for k, (last, layer, b, a) in enumerate(order):
        for wire in (a, b):
            if (layer, wire) not in held:
                taken = sum(held.values())
                held[layer, wire] = ~taken & taken + 1
        bits = held[layer, a] | held[layer, b]
        closed = tuple((w, held.pop((layer, w))) for w in (a, b) if final[layer, w] == k)
        source[a], source[b] = sources[layer + 1][a], sources[layer + 1][b]
        memory, used = max(memory, last + 1 - min(source[firsts[k] : last + 1])), used | bits
        # Gates of one layer affect one another only if they cross the same cut on different wires.
        is_read = layer < horizon - 1 or any(
            t == layer and c < b and a < d and c != a and d != b
            for *_, t, d, c in order[k + 1 : bisect_right(firsts, b)]
        )
        steps.append(Step(layer, a, b, bits, closed, firsts[k], last, is_read))
    slots = max(step.last + 1 - step.first for step in steps)
    return DecisionOrder(tuple(steps), slots, memory, used.bit_length())


def _in_order(edges: Sequence[Pair], horizon: int) -> list[tuple[int, int, int, int]]:
    """(the last wire that the sweep must have reached, layer, b, a) for each decision, sorted."""
    reached = list(range(max(b for _, b in edges) + 1))
    order = []
    for layer in range(horizon):
        before = reached[:]
        for a, b in edges:
            last = max(before[a], before[b])
            reached[a], reached[b] = max(reached[a], last), max(reached[b], last)
            order.append((last, layer, b, a))
    return sorted(order)
