"""Any invertible matrix on a line in depth 5n: Kutin, Moulton and Smithline (2007), section 7.

The matrix is reduced to the identity by row additions, and the circuit is those gates backwards.
Both stages sort labels with a network, and put a box of CNOTs where two labels change places.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

from refsynth.gf2 import BitMatrix, upl
from refsynth.model import Box, Circuit, Observer, Pair, Stage
from refsynth.model.gate import apply_cnots
from refsynth.synth.line.networks import Network, odd_even_network, require_sorting_network

BoxRule: TypeAlias = tuple[tuple[Pair, ...], tuple[Pair, ...]]
"""The gates of a box on its wires 0 (upper) and 1 (lower). Entry b applies when the upper row
has the bit b in the column of the lower row's label."""

CLEARING_BOX: BoxRule = (((1, 0), (0, 1)), ((0, 1),))
"""Section 7.2: put on the lower wire whichever of u and u + v lacks that column."""

REVERSAL_BOX: BoxRule = (((0, 1), (1, 0), (0, 1)), ((0, 1), (1, 0)))
"""Section 7.3: as the clearing box, but v must also arrive on the upper wire unchanged."""


def synthesize_kms(
    matrix: BitMatrix, network: Network | None = None, observer: Observer | None = None
) -> Circuit:
    """A circuit for `matrix` on a line, of depth at most 5 times that of the network.

    Theorem 7.1. The default is the odd-even network, which gives 5n.
    """
    n = matrix.num_qubits
    if network is None:
        network = odd_even_network(n)
    else:
        require_sorting_network(network, n)
    if observer:
        observer.start(matrix)
    clearing, northwest = clear_to_northwest(matrix, network, observer)
    reversal = reduce_northwest(northwest, network, observer)
    return Circuit.from_cnots(n, reversed(clearing + reversal))


def clear_to_northwest(
    matrix: BitMatrix, network: Network, observer: Observer | None = None
) -> tuple[list[Pair], BitMatrix]:
    """Gates that make `matrix` northwest triangular, 2 layers a round, and what they leave.

    Proposition 7.3. The rows are written in the basis that `upl` finds; each box keeps Invariant 1.
    """
    coordinates, labels, basis = upl(matrix)
    stage = Stage("clearing", coordinates.rows, labels, basis)
    gates, rows = _sort_labels(stage, CLEARING_BOX, network, observer)[0], list(matrix.rows)
    apply_cnots(rows, gates)
    return gates, BitMatrix(rows)


def reduce_northwest(
    northwest: BitMatrix, network: Network, observer: Observer | None = None
) -> list[Pair]:
    """Gates that take an invertible northwest triangular matrix to the identity, 3 layers a round.

    Proposition 7.4. Wire w starts with the label n - 1 - w; each box keeps Invariant 2.
    """
    stage = Stage("reversal", northwest.rows, tuple(reversed(range(northwest.num_qubits))))
    return _sort_labels(stage, REVERSAL_BOX, network, observer)[0]


def _sort_labels(
    stage: Stage, rule: BoxRule, network: Network, observer: Observer | None
) -> tuple[list[Pair], Sequence[int]]:
    rows, labels = list(stage.rows), list(stage.labels)
    boxes = _placed_boxes(rule, len(rows))
    gates: list[Pair] = []
    if observer:
        observer.begin(stage)
    for number, comparators in enumerate(network):
        for w in comparators:
            upper, lower = labels[w], labels[w + 1]
            if upper < lower:
                continue
            u, v = rows[w], rows[w + 1]
            box, first, second = boxes[w][u >> lower & 1]
            sums = (0, u, v, u ^ v)
            rows[w], rows[w + 1] = sums[first], sums[second]
            labels[w], labels[w + 1] = lower, upper
            gates += box
            if observer:
                observer.box(Box(number, (w, w + 1), box, (rows[w], rows[w + 1]), (lower, upper)))
    if observer:
        observer.end()
    return gates, rows


@lru_cache(maxsize=16)
def _placed_boxes(rule: BoxRule, n: int) -> list[list[tuple[tuple[Pair, ...], int, int]]]:
    """Each box on each pair of wires."""
    return [[_placed(box, w) for box in rule] for w in range(n - 1)]


def _placed(box: tuple[Pair, ...], w: int) -> tuple[tuple[Pair, ...], int, int]:
    """The box on wires w and w + 1, with the sums of u (1) and v (2) that it leaves on them."""
    outputs = [1, 2]
    apply_cnots(outputs, box)
    return tuple((w + c, w + t) for c, t in box), outputs[0], outputs[1]
