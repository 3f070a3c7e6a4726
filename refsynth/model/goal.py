"""What makes one circuit better than another, and how hard a search tries."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

from refsynth.model.circuit import Circuit
from refsynth.model.problem import Metric

Effort: TypeAlias = Literal["fast", "default", "best"]
EFFORTS: tuple[Effort, ...] = ("fast", "default", "best")
"""Effort is counted in work, never in seconds."""
AnyMetric: TypeAlias = Literal["depth", "two-qubit-depth", "size", "error"]
"""What the entry points take. "error" needs a calibration, and puts the highest success first."""


class Goal(NamedTuple):
    """The `metric` comes first and the other breaks ties, among circuits within `max_depth`."""

    metric: Metric = "depth"
    max_depth: int | None = None

    def rank(self, depth: int, size: int) -> tuple[int, int, int]:
        """Less is better. The first entry is the number of layers over the limit."""
        excess = 0 if self.max_depth is None else max(depth - self.max_depth, 0)
        return (excess, depth, size) if self.metric == "depth" else (excess, size, depth)

    def of(self, circuit: Circuit) -> tuple[int, int, int]:
        """The rank of a circuit."""
        return self.rank(circuit.depth, circuit.size)

    def best(self, circuits: Iterable[Circuit]) -> Circuit:
        """The first circuit of least rank."""
        return min(circuits, key=self.of)
