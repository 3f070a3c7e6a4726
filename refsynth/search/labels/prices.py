"""What the label search pays for each label on the wrong side of a cut. Cut c follows wire c.

The `backlog` counts the labels that have yet to cross each cut. One that has d wires left to go,
with b labels waiting to cross with it, has the urgency d + 1 + `queue` b / (coordinates of a wire).
Taking it across is worth `base + u + steep u^4`, where u is its share of the greatest urgency,
times the weight of the cut. So the longest chain of work moves first.

Prices take only sums, products and quotients of floats, which every machine rounds alike.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.model import Pair
from refsynth.search.labels.echelon import Echelon, Integers

Counts: TypeAlias = NDArray[np.int16]
Floats: TypeAlias = NDArray[np.float32]

_HIGHEST_PRICE = 2**19
"""Prices are scaled to about this at most, so that their sums fit the keys of a sweep."""


class CostWeights(NamedTuple):
    """The free numbers in the prices.

    They were chosen by trial, and `benchmarks/fit_labels.py` looks for better ones.
    """

    queue: float = 2.4
    """The urgency of a label is the way that it has to go, plus this for each one behind it."""
    base: float = 0.04
    steep: float = 0.9
    """At a share u of the greatest urgency, a step is worth `base + u + steep u^4`."""
    cap: float = 1.5
    """The most that u can be, for a step that has been made and might be undone."""
    narrow: float = 0.2
    far: float = 0.5
    """A cut that k edges cross counts `1 / k + narrow / k^2`. A long edge is `far` of an edge."""
    beside_block: float = 1.3
    """The factor for a cut beside a block of several wires."""
    inner: float = 0
    """The factor for a cut inside a block, while labels still pass through the block."""
    idle: float = 0.25
    """What a free wire is worth, as a share of what the gates near it could gain."""


class Cuts(NamedTuple):
    """How well the edges serve the cuts: arrays with one entry for each."""

    near: NDArray[np.int64]
    """How many edges of span up to 3 cross it."""
    far: NDArray[np.int64]
    """How many longer ones do."""
    is_inner: NDArray[np.bool]
    """Whether a side of it falls apart, as when it parts a leaf from its only neighbour."""
    block: NDArray[np.int64]
    """How many cuts before it are not inner. The inner cuts of one block of wires share this."""


@lru_cache(maxsize=32)
def cuts_of(edges: tuple[Pair, ...], n: int) -> Cuts:
    """The cuts of n wires with the edges (a, b), each with a < b."""
    crossing = np.zeros((2, n - 1), np.int64)
    for a, b in edges:
        crossing[int(b - a > 3), a:b] += 1
    mirrored = [(n - 1 - b, n - 1 - a) for a, b in edges]
    is_inner = _falls_apart(edges, n) | _falls_apart(mirrored, n)[::-1]
    return Cuts(crossing[0], crossing[1], is_inner, np.cumsum(~is_inner) - ~is_inner)


def _falls_apart(edges: Sequence[Pair], n: int) -> NDArray[np.bool]:
    """For each cut, whether the wires above it are in several parts."""
    earlier = [0] * n
    for a, b in edges:
        earlier[b] |= 1 << a
    parts: list[int] = []
    apart = []
    for wire in range(n - 1):
        joined = sum(part for part in parts if part & earlier[wire]) | 1 << wire
        parts = [*(part for part in parts if not part & joined), joined]
        apart.append(len(parts) > 1)
    return np.array(apart, np.bool)


def backlog(operator: Echelon) -> Counts:
    """[cut, sheet, j]: how many labels above j + 1 have yet to come up across the cut.

    It is the rank by which a corner of the sheet exceeds that of the identity. A gate changes an
    entry by at most one, and only on the cuts between its wires.
    """
    n, per_wire = operator.num_wires, operator.per_wire
    labels = np.array(operator.labels(), np.int16).T[: (n - 1) * per_wire, :, None]
    crossed = (labels > np.arange(1, n, dtype=np.int16)).cumsum(axis=0, dtype=np.int16)
    waiting: Counts = per_wire * _geometry(n)[0] - crossed[per_wire - 1 :: per_wire]
    return waiting


@lru_cache(maxsize=4)
def _geometry(n: int) -> tuple[Counts, Counts]:
    """For each entry of a backlog: how many wires it awaits, and how far its last label must go."""
    cuts = np.arange(1, n, dtype=np.int16)
    way = np.asarray(abs(cuts[:, None] + cuts - n), np.int16)
    return np.minimum.outer(cuts, n - cuts)[:, None], way[:, None]


def remaining_work(waiting: Counts) -> int:
    """A fixed measure of a backlog, by which operators of equal depth are ranked."""
    cuts, sheets, _ = waiting.shape
    after = (_geometry(cuts + 1)[1] + 1) * (3 - sheets) + waiting
    return int((after.astype(np.int32) * waiting).sum(dtype=np.int64))


def urgency(waiting: Counts, queue: float) -> Floats:
    """For each entry of a backlog, an estimate of the steps that must follow its next one."""
    cuts, sheets, _ = waiting.shape
    urgent: Floats = waiting * np.float32(queue / (3 - sheets))
    urgent += _geometry(cuts + 1)[1] + 1
    return urgent


def open_cuts(waiting: Counts) -> NDArray[np.bool]:
    """For each cut, whether it has a backlog."""
    return np.asarray(waiting.any(axis=(1, 2)))


def cut_weights(cuts: Cuts, is_open: NDArray[np.bool], cost: CostWeights) -> Floats:
    """What each cut counts for. `is_open` tells those that have a backlog.

    Labels pass through a block in any order, so its inner cuts are free until it is cut off.
    """
    share = 1 / (cuts.near + cost.far * cuts.far)
    weights = share + cost.narrow * share * share
    beside = np.pad(cuts.is_inner, 1)
    weights[beside[2:] | beside[:-2]] *= cost.beside_block
    weights[in_passage(cuts, is_open)] *= cost.inner
    return np.asarray(weights, np.float32)


def in_passage(cuts: Cuts, is_open: NDArray[np.bool]) -> NDArray[np.bool]:
    """The inner cuts of the blocks that labels have yet to enter or leave."""
    borders = np.pad(is_open[~cuts.is_inner], 1)
    return np.asarray(cuts.is_inner & (borders[:-1] | borders[1:])[cuts.block])


def prices_of(waiting: Counts, weights: Floats, cost: CostWeights) -> Integers:
    """[cut, sheet, label]: the cost of that label below that cut, by the urgency of a backlog."""
    cuts, sheets, _ = waiting.shape
    urgent = urgency(waiting, cost.queue)
    urgent /= max(float((urgent * (waiting > 0)).max()), 1)
    np.minimum(urgent, cost.cap, out=urgent)
    worth = np.square(np.square(urgent))
    worth *= cost.steep
    worth += urgent + cost.base
    worth *= weights[:, None, None]
    worth *= _HIGHEST_PRICE / cuts / float(worth.max())
    prices = np.zeros((cuts + 1, sheets, cuts + 2), np.int32)
    np.cumsum(np.ceil(worth).astype(np.int32), axis=2, out=prices[:-1, :, 2:])
    return prices


def idle_values_of(operator: Echelon, prices: Integers, cost: CostWeights) -> Integers:
    """What it is worth to leave each wire free for a layer.

    A sweep pays this for a wire once it is used or passed. Without it the beam would fill with
    small gains that block larger ones just ahead.
    """
    n = operator.num_wires
    labels = np.array(operator.labels()).T.reshape(n, 2)
    cuts, sheets = np.arange(n - 1)[:, None], np.arange(2) % len(operator.sheets)
    gains = abs(prices[cuts, sheets, labels[:-1]] - prices[cuts, sheets, labels[1:]]).sum(axis=1)
    nearby = np.convolve(gains, np.ones(4, np.int64))[1 : n + 1]
    return (nearby * (cost.idle / 4)).astype(np.int64)
