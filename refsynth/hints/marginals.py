"""Telling outputs apart by the state that each is in alone, which no permutation changes."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from refsynth.check.pairs import Pair
from refsynth.check.simulation.state import State, kinds_for, run_both
from refsynth.check.simulation.steps import OutOfReachError, Step, Work
from refsynth.check.simulation.windows import FRONT, NEW, OLD, Remainder
from refsynth.hints.windows import WindowSearch

_AXIS = np.array([0.5377, 0.6113, 0.5806])
"""A direction on the Bloch sphere, of length 1 or less, that no common state is symmetric about."""


class Tie(NamedTuple):
    """Outputs of either program that look alike. Their order `matters` unless all are constant."""

    old: list[int]
    new: list[int]
    matters: bool


def cancelled_in_front(
    pair: Pair[Step], fixed: Collection[int], tolerance: float | None, poll: Callable[[], None]
) -> tuple[Pair[Step], list[dict[int, int]], float]:
    """What the windows at the front leave, which without a `tolerance` must be exact, and their
    error. Each wire is matched to itself; two maps give its last wire in `new` and in `old`."""
    rest = Remainder(pair, keeps_measurements=True)
    WindowSearch(rest, fixed, tolerance or 0, poll, [FRONT]).run(is_exact=tolerance is None)
    front, (new, old) = rest.frames[FRONT], rest.sides
    name = front.sources
    ours = [Step((wire,), gate) for wire, gate in front.gates.items()]
    ours += [block.step.on(tuple(name[w] for w in block.step.qubits)) for block in rest.left(NEW)]
    ours += [Step((name[wire],), gate) for wire, gate in new.last.items() if new.waiting[wire]]
    theirs = [block.step for block in rest.left(OLD)]
    theirs += [Step((wire,), gate) for wire, gate in old.last.items() if old.waiting[wire]]
    same = {wire: wire for wire in pair.match}
    return Pair(ours, theirs, same), [{name[n]: w for w, n in new.names.items()}, same], rest.error


def equal_outputs(
    pair: Pair[Step], zeros: Collection[int], margin: float, work: Work
) -> list[Tie] | None:
    """The outputs in groups that agree on a test state, or None if the programs differ by more
    than `margin` wherever the outputs are taken to be."""
    parts = pair.parts()
    plans = [[kind for kind in kinds_for(part, zeros) if kind != "every"] for part in parts]
    ties: list[Tie] = []
    for attempt in range(max(map(len, plans), default=0)):
        kinds = [plan[min(attempt, len(plan) - 1)] for plan in plans]
        values: tuple[dict[int, float], dict[int, float]] = {}, {}
        error, obstacle = margin, None
        for part, kind in zip(parts, kinds, strict=True):
            try:
                new, old = run_both(part, zeros, kind, work)
            except OutOfReachError as caught:
                obstacle = caught
                continue
            error += new.error + old.error
            if _results_differ(new, old) > error:
                return None
            for side, state in zip(values, (new, old), strict=True):
                side.update({wire: _value(state, place) for wire, place in state.places.items()})
        if obstacle:
            raise obstacle
        ours, theirs = (sorted(side, key=side.__getitem__) for side in values)
        ties, last = [], -np.inf
        for a, b in zip(ours, theirs, strict=True):
            if abs(values[0][a] - values[1][b]) > 2 * error:
                return None
            if values[1][b] - last > 4 * error:
                is_constant = "probe" not in kinds and abs(abs(values[1][b]) - _AXIS[2]) < 1e-12
                ties.append(Tie([], [], not is_constant))
            ties[-1].old.append(b)
            ties[-1].new.append(a)
            last = values[1][b]
    return ties


def _results_differ(new: State, old: State) -> float:
    """The total variation distance of the measured bits."""
    results = np.concatenate([(s.keys & (1 << s.top) - 1) >> s.low for s in (new, old)])
    weights = np.concatenate([abs(new.values) ** 2, -(abs(old.values) ** 2)])
    return float(abs(np.bincount(np.unique(results, return_inverse=True)[1], weights)).sum() / 2)


def _value(state: State, place: int) -> float:
    """The expectation of one wire along `_AXIS`."""
    ones = state.ones(place)
    low, high = state.values[~ones], state.values[ones]
    partners = state.keys[~ones], state.keys[ones] ^ 1 << place
    _, i, j = np.intersect1d(*partners, assume_unique=True, return_indices=True)
    coherence = 2 * np.vdot(low[i], high[j])
    bloch = coherence.real, coherence.imag, (np.vdot(low, low) - np.vdot(high, high)).real
    return float(_AXIS @ bloch)
