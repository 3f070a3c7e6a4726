"""Any Clifford on a line in depth 7n - 6: Maslov and Yang (2023), Lemma 4, and one more merge.

The circuit is a Hadamard-free head (5n) and a tail that prepares a graph state (2n - 2). Merging
the junction of the two saves 2 layers, which gives the paper's 7n - 4. Merging the seam between
the head's two networks saves 2 more. The method `maslov-yang` is `synthesize_on_line`, which
takes a shallower construction if the target has no Hadamards.
"""

from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Gate, Observer
from refsynth.model.hadamard_free import HadamardFree, is_hadamard_free
from refsynth.model.layers import graph_form
from refsynth.model.observer import Segment
from refsynth.synth.clifford.cz_line import (
    graph_state_on_line,
    is_reversal,
    synthesize_reversal_with_cz,
)
from refsynth.synth.clifford.gates import Op, followed_by, inverted, layer_of, phase_ops, signed
from refsynth.synth.clifford.hadamard_free_line import (
    phased_box,
    reduce_with_phases,
    synthesize_hadamard_free_line,
)
from refsynth.synth.clifford.runs import merge_pair_runs
from refsynth.synth.line.fixed import reversal_round


def clifford_line_depth(n: int) -> int:
    """The guarantee: n - 1 clearing rounds, seam, n - 2 box rounds, junction, rest of the tail."""
    return 2 * (n - 1) + 3 + 3 * (n - 2) + 2 + (2 * n - 3) if n > 1 else 0


def last_round_parity(n: int) -> int:
    """The last round of boxes acts on the pairs (w, w + 1) with w of this parity."""
    return (n - 1) % 2


def junction_block(is_swap_plus: bool, exponent: int, upper: int, lower: int) -> list[Op]:
    """What meets on a pair of wires (0, 1) at the junction. It never needs more than 2 CNOTs.

    That is the last box, the Hadamards, the tail's first phases, and the tail's first CNOT.
    """
    box = phased_box(0, is_swap_plus, exponent)
    phases = phase_ops(upper, 0) + phase_ops(lower, 1)
    return [*box, *layer_of("h", (0, 1)), *phases, ("cx", reversal_round(2, 2)[0])]


def synthesize_clifford_line(target: Clifford, observer: Observer | None = None) -> Circuit:
    """A circuit for `target` on a line, signs included, of depth at most 7n - 6 for n >= 2."""
    n, parity = target.num_qubits, last_round_parity(target.num_qubits)
    tail = graph_state_on_line(graph_form(target.rows[n:]), parity)
    # Up to signs, the gates that reduce the inverse of the head are a circuit for the head, and
    # that circuit ends with boxes. With this parity its two networks meet on the same pairs.
    head = followed_by(target, inverted(tail))
    inverse_head = HadamardFree.from_clifford(head.inverse_up_to_signs())
    clearing, reversal = reduce_with_phases(inverse_head, parity, observer)
    # Each window holds a whole round from either side, with the one-qubit gates between them.
    head_gates = _merged_around(clearing + reversal, len(clearing), 3 * n)
    gates = _merged_around(head_gates + tail, len(head_gates), 3 * n)
    circuit = signed(gates, target)
    if observer:
        plain = Circuit(n, clearing + reversal + tail).gates
        observer.wrote(_segments(circuit, len(gates), plain, len(clearing), len(tail)))
    return circuit


def _merged_around(gates: list[Op], place: int, reach: int) -> list[Op]:
    start, stop = max(place - reach, 0), place + reach
    return gates[:start] + merge_pair_runs(gates[start:stop]) + gates[stop:]


def _segments(
    circuit: Circuit, count: int, plain: tuple[Gate, ...], clearing: int, tail: int
) -> list[Segment]:
    """The circuit cut at the edges of the two windows. Its last `count` gates stand for `plain`."""
    reach, signs = 3 * circuit.num_qubits, len(circuit) - count
    gates, start, left = circuit.gates[signs:], max(clearing - reach, 0), max(tail - reach, 0)
    boxes = plain[clearing + reach : max(len(plain) - tail - reach, 0)]
    if boxes:
        seam = plain[start : clearing + reach]
        merged = len(merge_pair_runs(seam))
        middle = [
            Segment("seam", gates[start : start + merged], seam),
            Segment("reversal", boxes),
            Segment(
                "junction",
                gates[start + merged + len(boxes) : count - left],
                plain[len(plain) - tail - reach : len(plain) - left],
            ),
        ]
    else:
        start = next((k for k in range(start) if gates[k] != plain[k]), start)
        middle = [
            Segment("junction", gates[start : count - left], plain[start : len(plain) - left])
        ]
    first = [Segment("signs", circuit.gates[:signs]), Segment("clearing", gates[:start])]
    return [*first, *middle, Segment("tail", gates[count - left :])]


def synthesize_on_line(
    target: Clifford,
    allow_permutation: bool = False,
    observer: Observer | None = None,
) -> Circuit:
    """A circuit of depth at most `depth_on_line`."""
    n = target.num_qubits
    if _fits_reversal(target, allow_permutation):
        backwards = range(n - 1, -1, -1)
        operator = HadamardFree.from_clifford(target)
        mirrored = HadamardFree.from_clifford(operator.phases.to_clifford().restricted(backwards))
        gates = synthesize_reversal_with_cz(mirrored.phases).gates
        circuit = signed(gates, target, None if is_reversal(operator.matrix) else backwards)
        if observer:
            signs = circuit.gates[: len(circuit) - len(gates)]
            observer.start(BitMatrix.identity(n))
            observer.wrote([Segment("signs", signs), Segment("cz-basis", gates)])
        return circuit
    if is_hadamard_free(target):
        return synthesize_hadamard_free_line(HadamardFree.from_clifford(target), observer)
    return synthesize_clifford_line(target, observer)


def depth_on_line(target: Clifford, allow_permutation: bool = False) -> int:
    """2n + 2 for phases with a reversal, 5n without Hadamards, and otherwise 7n - 6."""
    n = target.num_qubits
    if _fits_reversal(target, allow_permutation):
        return 2 * n + 2
    return 5 * n if is_hadamard_free(target) else clifford_line_depth(n)


def _fits_reversal(target: Clifford, allow_permutation: bool) -> bool:
    """Whether the target is phases and a reversal, or phases whose outputs may reverse."""
    if not is_hadamard_free(target):
        return False
    n = target.num_qubits
    z_images = BitMatrix(row >> n for row in target.rows[n:])
    return is_reversal(z_images) or (allow_permutation and z_images == BitMatrix.identity(n))
