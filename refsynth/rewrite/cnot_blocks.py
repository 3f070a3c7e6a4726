"""Replacing the CNOT blocks of a circuit (de Brugière et al., 2021, VI), and Clifford blocks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from refsynth.engine.effort import BLOCK_DESCENTS
from refsynth.errors import NotConvergedError
from refsynth.gf2.arrays import generator_for
from refsynth.model import Circuit, Effort, Topology
from refsynth.model.program import Operation
from refsynth.model.program.lowering import clifford_gates
from refsynth.model.program.timing import two_qubit_size
from refsynth.rewrite.commutation import cancel_inverses
from refsynth.rewrite.device_gates import along_edges
from refsynth.rewrite.parities.parity_search import MOST_WIRES
from refsynth.rewrite.parities.two_sided import descend_from_both_ends
from refsynth.rewrite.replacement import (
    Draft,
    Opening,
    Rules,
    Synthesizer,
    cnot_blocks,
    cut,
    replace_pieces,
)
from refsynth.rewrite.rotations.strings import is_rotation, plain_parts
from refsynth.synth.full.permutation import restore_order


def replace_blocks(
    operations: Sequence[Operation],
    rules: Rules,
    topology: Topology,
    effort: Effort,
    seed: int,
    synthesize: Synthesizer,
    report: Callable[[float], None],
) -> Draft:
    """Replace each block by whichever of a synthesised circuit and a timed descent ends soonest.

    A block with over a third of the circuit's CNOTs gets the full `effort`; the others
    get the quick constructions, so that the time stays linear in the number of gates.
    """
    pieces = cnot_blocks(operations)
    total = sum(len(piece.operations) for piece in pieces if piece.is_open)
    random = generator_for(seed)
    known: dict[tuple[object, ...], Circuit] = {}

    def propose(opening: Opening) -> Iterator[Draft]:
        report(opening.number / len(pieces))
        n, size = len(opening.qubits), len(opening.operations)
        if size < 2 or (n > MOST_WIRES and size < n * n // 64):
            return
        block = Circuit(n, [operation[:2] for operation in opening.operations])
        device = topology.induced(opening.qubits) if rules.routed else Topology.full(n)
        arcs, device = device, device.two_way()
        matrix, level = block.matrix(), effort if 3 * size > total else "fast"
        key = (matrix, device, level, opening.may_permute)
        if key not in known and (16 * size >= n * n or level != "fast" or rules.routed):
            with suppress(NotConvergedError):
                known[key] = synthesize(matrix, device, level, opening.may_permute)
        circuits = [known[key]] if key in known else []
        if device.is_complete and n <= MOST_WIRES:
            found = descend_from_both_ends(
                matrix, opening.ready, opening.tails, BLOCK_DESCENTS[effort], random
            )
            circuits += found if opening.may_permute else map(restore_order, found)
        for cnots, outputs in map(Draft.of, circuits):
            yield Draft(
                cnots if arcs is device else cancel_inverses(along_edges(cnots, arcs)), outputs
            )

    return replace_pieces(pieces, rules, propose)


def replace_dense_blocks(
    operations: Sequence[Operation],
    rules: Rules,
    topology: Topology,
    effort: Effort,
    synthesize: Synthesizer,
) -> Draft:
    """Synthesise the CNOT blocks, then the Clifford ones, that are dense or most of the circuit.

    The full `effort` goes only to one that is most of it, and below "best" is not sparse.
    """
    total, known = two_qubit_size(operations), dict[tuple[object, ...], Circuit]()

    def propose(opening: Opening, linear: bool) -> Iterator[Draft]:
        n, size = len(opening.qubits), two_qubit_size(opening.operations)
        is_dense, is_most = size >= max(3 * n, n * n // 4), 2 * size > total
        if size < 2 or not (is_dense or is_most):
            return
        block = Circuit(n, [g for each in opening.operations for g in clifford_gates(each) or ()])
        if block.is_linear != linear:
            return
        arcs = topology.induced(opening.qubits) if rules.routed else Topology.full(n)
        level = effort if is_most and (size >= 3 * n or effort == "best") else "fast"
        if (key := (block, arcs, level, opening.may_permute)) not in known:
            with suppress(NotConvergedError):
                known[key] = synthesize(block, arcs.two_way(), level, opening.may_permute)
        if key in known:
            gates = along_edges([Operation(*gate) for gate in known[key].without_swaps()], arcs)
            yield Draft(gates, list(known[key].output_wires()))

    draft = replace_pieces(cnot_blocks(operations), rules, lambda opening: propose(opening, True))
    pieces = cut(draft.operations, _is_clifford)
    return draft.then(replace_pieces(pieces, rules, lambda opening: propose(opening, False)))


def _is_clifford(operation: Operation) -> bool:
    parts = plain_parts(operation)
    return (
        parts is not None and not any(map(is_rotation, parts)) and bool(clifford_gates(operation))
    )
