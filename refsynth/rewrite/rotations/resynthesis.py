"""A whole circuit, piece by piece, each with its share of the work."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from refsynth.model import Circuit, Topology
from refsynth.model.program import Operation
from refsynth.model.program.measures import two_qubit_size
from refsynth.rewrite.commutation import cancel_inverses
from refsynth.rewrite.pauli_frames import as_pauli_gates
from refsynth.rewrite.replacement import (
    Draft,
    Opening,
    Rules,
    Synthesizer,
    bounded,
    cut,
    replace_pieces,
)
from refsynth.rewrite.rotations.improving import Improver
from refsynth.rewrite.rotations.merging import merged
from refsynth.rewrite.rotations.network import Step
from refsynth.rewrite.rotations.spelling import Spelling
from refsynth.rewrite.rotations.standing import Standing
from refsynth.rewrite.rotations.strings import is_plain, plain_parts
from refsynth.search.clifford.pauli_gates import PauliGate, pauli_gate_ops
from refsynth.synth.full.arrays import generator_for

_FULL_WORK_UP_TO, _LEAST_SHARE = 1500, 24
"""More gates than this share the work of so many, until each gets only this fraction."""
_MOST_WIRES, _MOST_GATES = 64, 600
"""In a piece. This keeps the time linear."""


def resynthesised(
    operations: Sequence[Operation],
    rules: Rules,
    topology: Topology,
    work_per_gate: int,
    seed: int,
    synthesize: Synthesizer,
    report: Callable[[float], None],
) -> Iterator[Draft]:
    """One draft that is no worse. After Ctrl-C it is the best so far, and the interrupt follows."""
    pieces = bounded(cut(operations, is_plain), _MOST_WIRES, _MOST_GATES)
    total = max(two_qubit_size(operations), 1)
    rate = max(work_per_gate * min(total, _FULL_WORK_UP_TO) // total, work_per_gate // _LEAST_SHARE)
    names, random = {operation.name for operation in operations}, generator_for(seed)
    done, interrupted = 0, False

    def finish(device: Topology, permute: bool, steps: list[Step]) -> list[Step]:
        given = Circuit(device.num_qubits, pauli_gate_ops(PauliGate(*step) for step in steps))
        return list(as_pauli_gates(synthesize(given, device, "fast", permute).without_swaps()))

    def propose(opening: Opening) -> Iterator[Draft]:
        nonlocal done, interrupted
        n, size, improver = len(opening.qubits), two_qubit_size(opening.operations), None
        if interrupted or size < 2:
            return
        try:
            arcs = topology.induced(opening.qubits) if rules.routed else Topology.full(n)
            device, permute = arcs.two_way(), opening.may_permute
            parts = [part for each in opening.operations for part in plain_parts(each) or ()]
            spelling = Spelling(merged(parts, n), n)
            standing = Standing(device, rules.goal.metric, permute, opening.ready, opening.tails)
            improver = Improver(
                spelling.network, standing, partial(finish, device, permute), random
            )
            improver.run(rate * size, lambda share: report((done + share * size) / total))
        except KeyboardInterrupt:
            interrupted = True
        done += size
        if improver:
            written = spelling.written(improver.best, arcs, names)
            yield Draft(cancel_inverses(written), improver.best.outputs)

    yield replace_pieces(pieces, rules, propose)
    if interrupted:
        raise KeyboardInterrupt
