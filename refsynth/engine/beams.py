"""What the beam searches share: keeping the best distinct states, and reading back the way to one.

Each search has its own loop and its own packed states, and names a state by its place in the beam.
No choice here depends on how numpy sorts or partitions, so a search gives the same circuit on
every machine.
"""

from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from refsynth.engine.race import checkpoint

Moves = TypeVar("Moves")
Places = NDArray[np.intp]


def least_places(keys: NDArray[np.int64], count: int) -> Places:
    """The places of the `count` least keys, in order of place. Ties go to the earlier place."""
    if count >= len(keys):
        return np.arange(len(keys))
    distinct = (keys << len(keys).bit_length()) + np.arange(len(keys))
    return np.flatnonzero(distinct <= np.partition(distinct, count - 1)[count - 1])


def least_distinct(keys: NDArray[Any], count: int | None = None) -> Places:
    """The first place of each of the `count` least values, or of all values, the least first.

    With a cost in the high bits of a key and a hash of the state in the low bits, this ranks the
    states and drops the duplicates in one sort.
    """
    return np.unique(keys, return_index=True)[1][:count]


def without_duplicates(order: Places, fingerprints: NDArray[np.int64]) -> Places:
    """The states in `order`, less each whose fingerprint an earlier one of them has."""
    return order[np.sort(least_distinct(fingerprints[order]))]


def best_unseen(
    costs: NDArray[Any], fingerprint: Callable[[int], Hashable], seen: set[Any], count: int
) -> Places:
    """Up to `count` states whose fingerprints are not in `seen`, the cheapest first.

    Theirs are added to `seen`. Only as many fingerprints are worked out as it takes.
    """
    kept = []
    for state in np.argsort(costs, kind="stable").tolist():
        if (mark := fingerprint(state)) not in seen:
            seen.add(mark)
            kept.append(state)
            if len(kept) == count:
                break
    return np.array(kept, np.intp)


class History(Generic[Moves]):
    """For each step of a beam, the parent of every state and the moves that made them.

    The moves of a step may have any form. Mostly they are an array with one entry for each state,
    so that `[moves[k] for moves, k in history.way_to(state)]` are those that lead to `state`.
    """

    def __init__(self) -> None:
        self._steps: list[tuple[NDArray[np.integer], Moves]] = []

    def __len__(self) -> int:
        return len(self._steps)

    def record(self, parents: NDArray[np.integer], moves: Moves) -> None:
        """Add a step that made each state s from state `parents[s]`. It is a `checkpoint`."""
        self._steps.append((parents, moves))
        checkpoint()

    def way_to(self, state: int, steps: int | None = None) -> list[tuple[Moves, int]]:
        """For each step, its moves and the place of the ancestor of `state` that it made.

        `state` is a place in the beam as it was after that many `steps`, or else as it is.
        """
        return [(moves, int(k[0])) for moves, k in self.ways_to(np.array([state]), steps)]

    def ways_to(
        self, states: NDArray[np.integer], steps: int | None = None
    ) -> list[tuple[Moves, NDArray[np.integer]]]:
        """As `way_to`, for many states at once."""
        way = []
        for parents, moves in reversed(self._steps[:steps]):
            way.append((moves, states))
            states = parents[states]
        return way[::-1]

    def origin(self, state: int, steps: int | None = None) -> int:
        """The ancestor of `state` in the beam before the first step."""
        for parents, _ in reversed(self._steps[:steps]):
            state = int(parents[state])
        return state
