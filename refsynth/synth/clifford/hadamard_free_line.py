"""Any Hadamard-free operator on a line in depth 5n: Maslov and Yang (2023), Theorem 1.

The CNOTs are those of Kutin, Moulton and Smithline. Their second network always holds a CZ basis,
so phase gates inside it give any -P-CZ- stage at no cost in depth.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from refsynth.gf2.rows import set_bits
from refsynth.model import Circuit, Observer, Pair
from refsynth.model.hadamard_free import HadamardFree
from refsynth.model.observer import Phases, Segment
from refsynth.synth.clifford.gates import Op, cnot_ops, layer_of, phase_ops
from refsynth.synth.clifford.phase_schedule import (
    PACKED_FROM,
    Schedule,
    packed_schedule,
    phase_schedule,
)
from refsynth.synth.line.kms import REVERSAL_BOX, clear_to_northwest, reduce_northwest
from refsynth.synth.line.networks import odd_even_network


class PhasedReduction(NamedTuple):
    """Gates that reduce a matrix to the identity. Read backwards, they apply phases and then it."""

    clearing: list[Op]
    between: list[Op]
    """The phase gates between the two networks."""
    rounds: list[list[Op]]
    """The boxes of the second network, round by round, with their phase gates."""

    def gates(self) -> list[Op]:
        """All the gates, in the reducing direction."""
        return [*self.clearing, *self.between, *(gate for boxes in self.rounds for gate in boxes)]


def synthesize_hadamard_free_line(
    operator: HadamardFree, observer: Observer | None = None
) -> Circuit:
    """A circuit for `operator` on a line, of depth at most 5n. No sign needs mending afterwards."""
    gates = reduce_with_phases(operator, 0, observer).gates()
    circuit = Circuit(operator.num_qubits, gates[::-1] + layer_of("x", set_bits(operator.flips)))
    if observer:
        network, flips = circuit.gates[: len(gates)], circuit.gates[len(gates) :]
        observer.wrote([Segment("networks", network), Segment("signs", flips)])
    return circuit


def reduce_with_phases(
    operator: HadamardFree, clearing_parity: int, observer: Observer | None = None
) -> PhasedReduction:
    """The two networks for `operator`; the first starts on the pairs w = `clearing_parity`."""
    n = operator.num_qubits
    if observer:
        observer.start(operator.matrix)
    network = odd_even_network(n, clearing_parity)
    clearing, northwest = clear_to_northwest(operator.matrix, network, observer)
    swap_plus = _swap_plus_boxes(n, reduce_northwest(northwest, odd_even_network(n), observer))
    schedule = (phase_schedule if n < PACKED_FROM else packed_schedule)(operator.phases, swap_plus)
    if observer:
        observer.phased(Phases(operator.phases, tuple(map(tuple, schedule))))
    between = [gate for i in range(n) for gate in phase_ops(schedule[i][i], n - 1 - i)]
    return PhasedReduction(cnot_ops(clearing), between, phased_rounds(swap_plus, schedule))


def boxes_of_network(n: int) -> Iterator[tuple[int, int, Pair]]:
    """Each box of the second network in time order: its round, upper wire and labels i < j."""
    labels = list(reversed(range(n)))
    for number, comparators in enumerate(odd_even_network(n)):
        for w in comparators:
            labels[w], labels[w + 1] = labels[w + 1], labels[w]
            yield number, w, (labels[w], labels[w + 1])


def phased_box(w: int, is_swap_plus: bool, exponent: int) -> list[Op]:
    """A box on the wires w and w + 1, with S to the power `exponent` after its first CNOT."""
    first, *rest = [("cx", (w + c, w + t)) for c, t in REVERSAL_BOX[is_swap_plus]]
    return [first, *phase_ops(exponent, w + 1), *rest]


def phased_rounds(swap_plus: Collection[Pair], schedule: Schedule) -> list[list[Op]]:
    """The rounds of the second network, for any choice of the boxes that are SWAP+."""
    n = len(schedule)
    boxes = [[[phased_box(w, p, e) for e in range(4)] for p in (False, True)] for w in range(n)]
    rounds: list[list[Op]] = [[] for _ in range(n)]
    for number, w, (i, j) in boxes_of_network(n):
        rounds[number] += boxes[w][(i, j) in swap_plus][schedule[i][j]]
    return rounds


def _swap_plus_boxes(n: int, cnots: Sequence[Pair]) -> set[Pair]:
    """Read the kind of each box from the gates. No box is followed by one on the same wires."""
    swap_plus, position = set(), 0
    for _, w, labels in boxes_of_network(n):
        position += 2
        if position < len(cnots) and cnots[position] == (w, w + 1):
            position += 1
        else:
            swap_plus.add(labels)
    return swap_plus
