"""What each effort buys in the papers' methods. The choice of these values is ours.

Each table gives its value at fast, default and best. The circuits of release 0.1.0 are frozen with
these values, so they may not change.
"""

from collections.abc import Mapping
from typing import TypeVar

from refsynth.model import Effort

Value = TypeVar("Value")


def by_effort(*, fast: Value, default: Value, best: Value) -> Mapping[Effort, Value]:
    """A table with a value for each effort."""
    return {"fast": fast, "default": default, "best": best}


GREEDY_RESTARTS = by_effort(fast=8, default=48, best=400)
"""For each cost, up to 16 qubits. Above that they fall as 1 / n^2, to no fewer than 2."""
MORE_LAYOUTS_UP_TO = by_effort(fast=(0, 0), default=(130, 0), best=(400, 130))
"""The sizes up to which `blocks` and `steiner` try several layouts, and many."""
EARLY_GATES_UP_TO = by_effort(fast=0, default=260, best=1100)
"""The size up to which `blocks` and `steiner` put early gates before their boxes."""
CZ_COMPLETION_UP_TO = by_effort(fast=48, default=96, best=192)
"""The size up to which `clifford-layers` completes the CZ basis of its CNOT stage."""
LAYERS_GREEDY_RESTARTS = by_effort(fast=0, default=2, best=24)
"""For the CNOT stage of a small Clifford."""
LAYERS_WORK = by_effort(fast=0, default=64, best=1024)
"""Over n + 1: the tries of each random step of `clifford-layers`, and the beam of its state."""
