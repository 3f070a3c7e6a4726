"""Any Hadamard-free operator on a line in depth 5n: Maslov and Yang (2023), Theorem 1.

The CNOTs are those of Kutin, Moulton and Smithline. Their second network always holds a CZ basis,
so phase gates inside it give any -P-CZ- stage at no cost in depth.
"""

from collections.abc import Collection

from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Observer, Pair
from refsynth.model.hadamard_free import HadamardFree
from refsynth.model.observer import Phases, Segment
from refsynth.synth.clifford.gates import Op, cnot_ops, phase_ops
from refsynth.synth.clifford.phase_schedule import (
    PACKED_FROM,
    Schedule,
    layer_order,
    packed_schedule,
    phase_schedule,
)
from refsynth.synth.line.kms import REVERSAL_BOX, clear_to_northwest, reduce_northwest
from refsynth.synth.line.networks import odd_even_network


def synthesize_hadamard_free_line(
    operator: HadamardFree, observer: Observer | None = None
) -> Circuit:
    """A circuit for `operator` on a line, of depth at most 5n. No sign needs mending afterwards."""
    clearing, reversal = reduce_with_phases(operator, 0, observer)
    gates, count = (clearing + reversal)[::-1], len(clearing) + len(reversal)
    for wire in range(operator.num_qubits):
        if operator.flips >> wire & 1:
            gates.append(("x", (wire,)))
    circuit = Circuit(operator.num_qubits, gates)
    if observer:
        networks, flips = circuit.gates[:count], circuit.gates[count:]
        observer.wrote([Segment("networks", networks), Segment("signs", flips)])
    return circuit


def reduce_with_phases(
    operator: HadamardFree, clearing_parity: int, observer: Observer | None = None
) -> tuple[list[Op], list[Op]]:
    """The two networks for `operator`; the first starts on the pairs w = `clearing_parity`.

    They reduce its matrix to the identity. Read backwards, they apply its phases and then it.
    """
    n = operator.num_qubits
    if observer:
        observer.start(operator.matrix)
    network = odd_even_network(n, clearing_parity)
    clearing, northwest = clear_to_northwest(operator.matrix, network, observer)
    swap_plus = swap_plus_boxes(northwest)
    schedule = (phase_schedule if n < PACKED_FROM else packed_schedule)(operator.phases, swap_plus)
    if observer:
        reduce_northwest(northwest, odd_even_network(n), observer)  # It reports the same boxes.
        observer.phased(Phases(operator.phases, tuple(tuple(row) for row in schedule)))
    return cnot_ops(clearing), phased_network(swap_plus, schedule)


def swap_plus_boxes(northwest: BitMatrix) -> set[Pair]:
    """The boxes (i, j) of the second network that are SWAP+, found one diagonal at a time.

    Such a box adds the row of label i to that of label j, which had a 1 in column i.
    """
    n, rows = northwest.num_qubits, list(reversed(northwest.rows))
    swap_plus = set()
    for i in layer_order(n):
        for j in range(i + 1, n):
            if rows[j] >> i & 1:
                rows[j] ^= rows[i]
                swap_plus.add((i, j))
    return swap_plus


def phased_box(w: int, is_swap_plus: bool, exponent: int) -> list[Op]:
    """A box on the wires w and w + 1, with S to the power `exponent` after its first CNOT."""
    first, *rest = [("cx", (w + c, w + t)) for c, t in REVERSAL_BOX[is_swap_plus]]
    return [first, *phase_ops(exponent, w + 1), *rest]


def phased_network(swap_plus: Collection[Pair], schedule: Schedule) -> list[Op]:
    """The second network with its phase gates, for any choice of the boxes that are SWAP+."""
    n = len(schedule)
    boxes = [[[phased_box(w, p, e) for e in range(4)] for p in (False, True)] for w in range(n)]
    gates: list[Op] = []
    for label in range(n):
        gates += phase_ops(schedule[label][label], n - 1 - label)
    labels = list(reversed(range(n)))
    for comparators in odd_even_network(n):
        for w in comparators:
            j, i = labels[w], labels[w + 1]
            labels[w], labels[w + 1] = i, j
            gates += boxes[w][(i, j) in swap_plus][schedule[i][j]]
    return gates
