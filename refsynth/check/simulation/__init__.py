"""Bounds on the distance of two programs by floating-point matrices, where their forms differ.

The distance is the most by which their final state vectors differ, over all inputs, for the best
global phase. With measurements each result has a phase of its own, and what a reset discards may be
in any basis. No probability of any later experiment differs by more than the distance.

windows.py takes from both programs what they have in common, so that little is left for state.py to
run. measured.py deals with the measurements at their end.
"""

import math
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from refsynth.check.pairs import Pair
from refsynth.check.program_form import EXACT, ROUNDED
from refsynth.check.simulation.blocks import TIGHT
from refsynth.check.simulation.measured import followed, without_last_diagonals
from refsynth.check.simulation.state import MOST_FREE_WIRES, Kind, kinds_for, run_both
from refsynth.check.simulation.steps import OutOfReachError, Step, Work
from refsynth.check.simulation.windows import FRONT, NEW, OLD, Remainder, Window

Finder: TypeAlias = Callable[[Remainder, Collection[int], float], Sequence[Window]]
"""Windows for a remainder, given old wires that the front must leave alone, and a tolerance."""
_PROBING = 1 << 22
"""The work for a pair that is too wide to run in full, and may or may not have sparse states."""
_SMALL = 9
_MOST_CELLS = 1 << 20
_SURELY_FAR = 1e-2


class Distance(NamedTuple):
    """It is at least `least` and at most `most`. `obstacle` says why no more is known.

    The gates before the final measurements are at least `unmeasured` apart, where it could not be
    told whether those hide it. `rest` is what did not cancel.
    """

    least: float = 0.0
    most: float = math.inf
    obstacle: str = ""
    unmeasured: float = 0.0
    rest: Remainder | None = None

    def within(self, other: "Distance") -> "Distance":
        """What follows from both."""
        least, most = max(self.least, other.least), min(self.most, other.most)
        unmeasured = max(self.unmeasured, other.unmeasured)
        return Distance(least, most, other.obstacle or self.obstacle, unmeasured, self.rest)

    def widened(self, error: float) -> "Distance":
        """The bounds for a pair whose distance is within `error` of this one."""
        return self._replace(least=self.least - error, most=self.most + error)

    def settles(self, limit: float) -> bool:
        """Whether it is known on which side of `limit` the distance is."""
        return not self.least <= limit < self.most


def distance_of(
    pair: Pair[Step], zeros: Collection[int], limit: float, work: Work, find: Finder | None = None
) -> Distance:
    """Narrow the distance down, until it is known on which side of `limit` it is."""
    try:
        whole, windows, rest = _smallest(pair, limit, find)
    except OutOfReachError as obstacle:
        return Distance(obstacle=str(obstacle))
    found = _of_remainder(rest, zeros, limit, work)._replace(rest=rest)
    if found.settles(limit) or find is None:
        return found
    # Windows that took gates off zero wires, or that only nearly cancel, cannot show a difference.
    if _disturbed(rest, zeros):
        windows = find(whole.copy(), zeros, limit)
    try:
        careful = whole.without(windows, TIGHT)
    except OutOfReachError:
        return found
    if careful.gone == rest.gone:
        return found
    work = work if len(pair.match) <= MOST_FREE_WIRES else work.share(_PROBING)
    return found.within(_of_remainder(careful, zeros, limit, work))


def _smallest(
    pair: Pair[Step], limit: float, find: Finder | None
) -> tuple[Remainder, Sequence[Window], Remainder]:
    """The pair in blocks, the windows that were found, and what they leave."""
    attempts = []
    for variant in without_last_diagonals(pair):
        whole = Remainder(variant)
        windows = find(whole.copy(), (), limit) if find else ()
        rest = whole.without(windows, math.inf)
        size = sum(len(rest.left(side)) for side in (NEW, OLD))
        attempts.append((size, whole, windows, rest))
        if size <= _SMALL:
            break
    return min(attempts, key=lambda attempt: attempt[0])[1:]


def _disturbed(rest: Remainder, zeros: Collection[int]) -> set[int]:
    """The zero wires that are no longer known to be zero where the remainder starts."""
    blocks = rest.sides[OLD].blocks
    return {w for number in rest.gone[FRONT] for w in blocks[number].step.qubits if w in zeros}


def _of_remainder(rest: Remainder, zeros: Collection[int], limit: float, work: Work) -> Distance:
    """A yes for the remainder is one for the whole. So is a no, unless measurements follow."""
    disturbed = _disturbed(rest, zeros)
    zeros, pair = set(zeros) - disturbed, _with_spare_wires_matched(rest, zeros)
    parts, limit = pair.parts(), limit + rest.error
    bounds = _of_parts(parts, zeros, limit, work, is_hidden=bool(rest.measurements))
    found = _together(bounds)
    if rest.measurements and found.most > limit:
        found = _once_measured(rest, parts, bounds, zeros, limit, work)
    if disturbed:
        found = found._replace(least=0.0, unmeasured=0.0)
    return found.widened(rest.error)._replace(unmeasured=found.unmeasured - rest.error)


def _with_spare_wires_matched(rest: Remainder, zeros: Collection[int]) -> Pair[Step]:
    """The outputs that the old program leaves at zero are all alike, so any may stand for any."""
    pair = rest.pair()
    used = {wire for step in (*rest.sides[OLD].steps, *rest.measurements) for wire in step.qubits}
    spare = [wire for wire in pair.match if wire in zeros and wire not in used]
    ends = {pair.match[wire] for wire in spare}
    others = iter(sorted(ends.difference(spare)))
    match = {wire: wire if wire in ends else next(others) for wire in spare}
    return Pair(pair.new, pair.old, {**pair.match, **match})


def _of_parts(
    parts: Sequence[Pair[Step]], zeros: Collection[int], limit: float, work: Work, is_hidden: bool
) -> list[Distance]:
    """Unless a difference may be hidden later, the first that is clear ends the work."""
    bounds: list[Distance] = []
    for part in parts:
        is_wide = sum(wire not in zeros for wire in part.match) > MOST_FREE_WIRES
        share = work.share(_PROBING) if is_wide and is_hidden else work
        bounds.append(_by_running(part, zeros, limit, share))
        if bounds[-1].least > max(limit, _SURELY_FAR) and not is_hidden:
            return [Distance(bounds[-1].least)]
    return bounds


def _together(bounds: Sequence[Distance]) -> Distance:
    """Of independent parts, the whole is as far apart as any, and no further than all."""
    obstacle = next((each.obstacle for each in reversed(bounds) if each.obstacle), "")
    least = max((each.least for each in bounds), default=0.0)
    return Distance(least, sum(each.most for each in bounds), obstacle)


def _once_measured(
    rest: Remainder,
    parts: Sequence[Pair[Step]],
    bounds: Sequence[Distance],
    zeros: Collection[int],
    limit: float,
    work: Work,
) -> Distance:
    """Follow the difference to the final measurements, and failing that run all that is left."""
    suffix, before = rest.suffix(), _together(bounds)
    # A zero wire on which the old program acts is not zero where the difference is followed from.
    idle = set(zeros).difference(*(step.qubits for step in rest.sides[OLD].steps))

    def follow(some: Sequence[Pair[Step]]) -> tuple[Distance, bool]:
        if (outcome := followed(some, suffix, rest.measurements, work)) is None:
            return Distance(), False
        last, error, is_whole = outcome
        found = _together(_of_parts(last.parts(), idle, limit + error, work, False)).widened(error)
        return found._replace(most=found.most if is_whole else math.inf), not is_whole

    found, spreads = Distance(most=before.most), False
    try:
        near, differing = 0.0, []
        for part, bound in zip(parts, bounds, strict=True):
            own = (Distance(), False) if bound.most <= TIGHT else follow([part])
            if (most := min(bound.most, own[0].most)) <= limit:
                near += most
            else:
                differing.append((part, own))
        joint, spreads = (
            differing[0][1] if len(differing) == 1 else follow([p for p, _ in differing])
        )
        if len(idle) < len(zeros):
            joint = joint._replace(least=0.0)
        found = found.within(joint.widened(near))
    except OutOfReachError as obstacle:
        found = found._replace(obstacle=str(obstacle))
    if found.settles(limit):
        return found
    pair, tail = rest.pair(), [*suffix, *rest.measurements]
    moved = [step.on(tuple(pair.match[wire] for wire in step.qubits)) for step in tail]
    whole = Pair([*pair.new, *moved], [*pair.old, *tail], pair.match)
    found = found.within(_together(_of_parts(whole.parts(), zeros, limit, work, True)))
    return found._replace(unmeasured=before.least * spreads)


def _by_running(pair: Pair[Step], zeros: Collection[int], limit: float, work: Work) -> Distance:
    if (found := _on_one_wire(pair)) is not None:
        return found
    free = sum(wire not in zeros for wire in pair.match)
    cause = f"{free} wires are left to simulate, and the limit is {MOST_FREE_WIRES}"
    found = Distance(obstacle=cause * (free > MOST_FREE_WIRES))
    for kind in kinds_for(pair, zeros):
        try:
            found = found.within(distance_on(pair, zeros, kind, work))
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


def _on_one_wire(pair: Pair[Step]) -> Distance | None:
    """A short cut for gates that come to nothing, which is most of what windows leave."""
    gates = [step.gate for step in pair.new if step.gate is not None]
    if len(pair.match) != 1 or pair.old or len(gates) != len(pair.new) or len(gates) != 2:
        return None
    (a, _), (c, d) = (gates[1] @ gates[0]).tolist()
    most = abs(c) + abs(a - d) / 2
    return Distance(most=most) if most < TIGHT else None


def distance_on(pair: Pair[Step], zeros: Collection[int], kind: Kind, work: Work) -> Distance:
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
