"""The label search for a matrix whose wires are already in order along a path."""

from collections.abc import Sequence
from functools import partial
from typing import TypeAlias

from refsynth.device.lineup import Lineup
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Effort, Observer, Topology
from refsynth.search.effort import LABEL_SEARCH_UP_TO
from refsynth.search.labels.search import Mapper, search_labels

Spans: TypeAlias = tuple[tuple[int, ...], ...]


def short_spans(topology: Topology, order: Sequence[int]) -> Spans:
    """For each place in `order`, how far ahead its near neighbours on the device are."""
    edges = Lineup.of(topology, order).edges
    return tuple(tuple(b - a for a, b in edges if a == w) for w in range(len(order)))


def is_affordable(matrix: BitMatrix, spans: Spans, effort: Effort) -> bool:
    """Whether `auto` runs the search on a matrix of this size."""
    return 1 < matrix.num_qubits == len(spans) <= LABEL_SEARCH_UP_TO[effort][0]


def search_line(
    matrix: BitMatrix,
    spans: Spans,
    effort: Effort = "default",
    seed: int = 0,
    observer: Observer | None = None,
    mapper: Mapper = map,
) -> Circuit:
    """A circuit whose gates join wires w and w + s for s in `spans[w]`."""
    edges = tuple((w, w + s) for w, reach in enumerate(spans) for s in reach)
    progress = partial(observer.progress, "line-search") if observer else None
    return search_labels(matrix, edges, effort, seed, progress, mapper)
