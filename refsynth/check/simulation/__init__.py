"""Bounds on the distance of two programs by floating-point matrices, where their forms differ.

The distance is the most by which their final state vectors differ, over all inputs, for the best
global phase. With measurements each result has a phase of its own, and what a reset discards may be
in any basis. No probability of any later experiment differs by more than the distance.

peeling.py takes from both programs what they have in common, so that little is left for state.py to
run.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from refsynth.check.pairs import Pair
from refsynth.check.program_form import EXACT, ROUNDED
from refsynth.check.simulation.peeling import TIGHT, peeled
from refsynth.check.simulation.state import MOST_FREE_WIRES, Kind, kinds_for, run_both
from refsynth.check.simulation.steps import OutOfReachError, Step, Work

LOOSE = 1e-3
"""What one step of peeling may neglect, if an exact one leaves too much."""
_SMALL = 9
_MOST_CELLS = 1 << 20
_SURELY_FAR = 1e-2


class Distance(NamedTuple):
    """It is at least `least` and at most `most`. `obstacle` says why no more is known."""

    least: float = 0.0
    most: float = math.inf
    obstacle: str = ""

    def within(self, other: "Distance") -> "Distance":
        """What follows from both."""
        least, most = max(self.least, other.least), min(self.most, other.most)
        return Distance(least, most, other.obstacle or self.obstacle)


def distance_of(pair: Pair[Step], zeros: Collection[int], limit: float, work: Work) -> Distance:
    """Narrow the distance down, until it is known on which side of `limit` it is."""
    found, rests = Distance(), []
    try:
        for slack in (TIGHT, max(LOOSE, min(limit, 0.1))):
            rest, error, _ = peeled(pair, zeros, slack, work)
            rests.append((rest.parts(), error))
            if is_small := all(len(part.match) <= _SMALL for part in rests[-1][0]):
                break
    except OutOfReachError as obstacle:
        found, is_small = Distance(obstacle=str(obstacle)), False
    for parts, error in rests[-1:] * (is_small and len(rests) > 1) + rests[:1]:
        least, most, cause = 0.0, error, ""
        for part in parts:
            each = _by_running(part, zeros, limit + error, work)
            least, most = max(least, each.least - error), most + each.most
            cause = each.obstacle or cause
            if least > max(limit, _SURELY_FAR):
                return Distance(least)
        found = found.within(Distance(least, most, cause))
        if not found.least <= limit < found.most:
            break
    return found


def _by_running(pair: Pair[Step], zeros: Collection[int], limit: float, work: Work) -> Distance:
    free = sum(wire not in zeros for wire in pair.match)
    cause = f"{free} wires are left to simulate, and the limit is {MOST_FREE_WIRES}"
    found = Distance(obstacle=cause * (free > MOST_FREE_WIRES))
    for kind in kinds_for(pair, zeros):
        try:
            found = found.within(_on_input(pair, zeros, kind, work))
        except OutOfReachError as obstacle:
            found = found._replace(obstacle=str(obstacle))
            if kind != "every":
                break
        if (
            found.most < math.inf
            or found.least > (_SURELY_FAR if free <= _SMALL else ROUNDED) + limit
        ):
            break
    return found


def _on_input(pair: Pair[Step], zeros: Collection[int], kind: Kind, work: Work) -> Distance:
    """Turn what `old` has lost to fit `new` best (the Procrustes problem), and subtract."""
    new, old = run_both(pair, zeros, kind, work)
    (ours, theirs), names = new.tables(old)
    work.spend(ours.size * ours.shape[2] // 8 + ours.shape[2] ** 3 * len(ours) // 8)
    overlap = theirs.conj().swapaxes(1, 2) @ ours
    if ours.shape[2] == 1:
        change = ours - theirs * np.exp(1j * np.angle(overlap))
    else:
        left, _, right = np.linalg.svd(overlap)
        change = ours - theirs @ (left @ right)
    norm, error, n = float(np.linalg.norm(change)), new.error + old.error, len(pair.match)
    if kind != "every":
        # A random state meets every input, so no difference can hide from it.
        is_equal = kind == "random" and norm + error < EXACT / 10
        return Distance(norm - error, norm + error if is_equal else math.inf)
    count, most = 1 << new.low - n, norm
    outputs, rows = np.unique(names & ~(count - 1 << n), return_inverse=True)
    if norm > EXACT / 1000 and len(outputs) * count * change.shape[2] <= _MOST_CELLS:
        table = np.zeros((len(outputs), count, change.shape[2]), complex)
        inputs = (names >> n & count - 1).astype(np.int64)
        np.add.at(table, (rows.reshape(names.shape), inputs), change)
        most = float(np.linalg.norm(table.swapaxes(0, 1).reshape(count, -1), 2))
    return Distance(norm / count**0.5 - error, most + error)
