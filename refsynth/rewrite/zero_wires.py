"""Using wires that start at zero: de Brugière et al. (2021), sections V and VI.

Some sums of those wires stay zero for the whole circuit. A block of CNOTs then has only to take
one table of parities, modulo those sums, to another, and many operators do that.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import generator_for
from refsynth.gf2.rows import lowest_bit, rank_of, set_bits
from refsynth.model import Circuit
from refsynth.model.circuit import shallowest
from refsynth.model.gate import apply_cnots
from refsynth.model.program import Operation, Program
from refsynth.model.program.timing import gate_axes
from refsynth.rewrite.parities.parity_search import MOST_WIRES
from refsynth.rewrite.parities.two_sided import descend_from_both_ends
from refsynth.rewrite.replacement import Draft, Opening, Rules, cnot_blocks, replace_pieces
from refsynth.synth.ancilla.encoded import encoded_by_blocks, encoded_direct
from refsynth.synth.full.dacsynth import synthesize_dacsynth
from refsynth.synth.full.permutation import restore_order


def starting_table(operations: Sequence[Operation], n: int, zero_wires: Sequence[int]) -> list[int]:
    """Each wire's parity, modulo the sums of `zero_wires` that no operation disturbs."""
    directions, disturbed = [1 << wire for wire in range(n)], []
    for operation in operations:
        name, qubits = operation.name, operation.qubits
        if name == "cx" and operation.is_bare:
            directions[qubits[0]] ^= directions[qubits[1]]
        elif name not in ("barrier", "measure") and operation != Operation("x", qubits):
            axes = gate_axes(operation) or "-" * len(qubits)
            disturbed += [
                directions[q] for q, axis in zip(qubits, axes, strict=True) if axis != "z"
            ]
    table = [1 << wire for wire in range(n)]
    for parity in lasting_zeros(zero_wires, disturbed):
        table[lowest_bit(parity)] ^= parity
    return table


def undisturbed(program: Program, zero_wires: Sequence[int]) -> tuple[int, ...]:
    """Those of the zero wires whose zero lasts by itself to the end."""
    table = starting_table(program.operations, program.num_qubits, zero_wires) if zero_wires else []
    return tuple(wire for wire in zero_wires if not table[wire])


def _follow(operation: Operation, table: list[int], negated: int) -> None:
    """Update the table, in which the bit `negated` marks a wire that X gates have flipped."""
    if operation.name == "cx" and operation.is_bare:
        table[operation.qubits[1]] ^= table[operation.qubits[0]]
    elif operation.name == "x" and operation.is_bare:
        table[operation.qubits[0]] ^= negated


def drop_idle_cnots(operations: Sequence[Operation], table: Sequence[int]) -> list[Operation]:
    """The operations without the CNOTs whose control is zero."""
    rows, kept = list(table), []
    for operation in operations:
        if operation.name != "cx" or not operation.is_bare or rows[operation.qubits[0]]:
            kept.append(operation)
            _follow(operation, rows, 1 << len(rows))
    return kept


def rebuild_with_zeros(
    operations: Sequence[Operation], table: Sequence[int], rules: Rules, descents: int, seed: int
) -> Draft:
    """Race the encoded-ancilla methods on each CNOT block, for all-to-all connectivity."""
    pieces, rows, n = cnot_blocks(operations), list(table), len(table)
    random = generator_for(seed)
    starts = []
    for piece in pieces:
        starts.append({q: rows[q] for op in piece.operations if piece.is_open for q in op.qubits})
        for operation in piece.operations:
            _follow(operation, rows, 1 << n)

    def square(matrix: BitMatrix) -> Circuit:
        level = [0] * matrix.num_qubits
        found = []
        if 1 < len(level) <= 2 * MOST_WIRES:
            found = descend_from_both_ends(matrix, level, level, descents, random)
        circuit = shallowest(found) if found else synthesize_dacsynth(matrix, True)
        return circuit if rules.allow_permutation else restore_order(circuit)

    def propose(opening: Opening) -> Iterator[Draft]:
        before = [starts[opening.number][qubit] for qubit in opening.qubits]
        after = list(before)
        for operation in opening.operations:
            _follow(operation, after, 1 << n)
        start, goal = (BitMatrix([row % (1 << n) for row in t], n) for t in (before, after))
        p, rank = len(before), rank_of(start.rows)
        if len(opening.operations) < 3 and before != after:
            return
        methods = [encoded_direct] * (p <= MOST_WIRES or p < 2 * rank)
        for method in chain(methods, [encoded_by_blocks] * (p >= 2 * rank)):
            circuit = method(start, goal, square)
            draft, reached = Draft.of(circuit), list(before)
            apply_cnots(reached, circuit.cnots())
            flips = [w for w, row in zip(draft.outputs, after, strict=True) if reached[w] != row]
            yield Draft(draft.operations + [Operation("x", (w,)) for w in flips], draft.outputs)

    return replace_pieces(pieces, rules, propose)


def lasting_zeros(zero_wires: Sequence[int], directions: Iterable[int]) -> list[int]:
    """A basis of the sums of `zero_wires` that are even on each of the `directions`.

    The lowest one of each basis vector is in no other.
    """
    mask = sum(1 << wire for wire in zero_wires)
    equations: dict[int, int] = {}
    for direction in directions:
        row = direction & mask
        while row.bit_length() - 1 in equations:
            row ^= equations[row.bit_length() - 1]
        if row:
            equations[row.bit_length() - 1] = row
    basis = []
    for wire in set_bits(mask & ~sum(1 << pivot for pivot in equations)):
        parity = 1 << wire
        for pivot in sorted(equations):
            parity |= ((parity & equations[pivot]).bit_count() & 1) << pivot
        basis.append(parity)
    return basis
