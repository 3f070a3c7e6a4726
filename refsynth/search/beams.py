"""The beam bookkeeping is in engine/beams.py, where `History.way_to` does the job of `lineage`."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from refsynth.engine.beams import least_places as least_places  # moved


def lineage(parents: Sequence[NDArray[np.integer]], state: int) -> list[int]:
    """The ancestor of `state` after each step, where `parents[t][s]` is the state that step t made
    state s from. The last entry is `state` itself."""
    ancestors = []
    for step in reversed(parents):
        ancestors.append(state)
        state = int(step[state])
    return ancestors[::-1]
