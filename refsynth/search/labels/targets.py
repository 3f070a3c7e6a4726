"""From a matrix or a Clifford to the state of the label search, and from its gates to a circuit."""

import numpy as np

from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import transpose_rows
from refsynth.model import Circuit, Target
from refsynth.search.clifford.pauli_gates import PAULI_PAIRS, PauliGate, circuit_from_reduction
from refsynth.search.labels.echelon import Echelon, Moves


def echelon_of(target: Target) -> Echelon:
    """The echelon form along the wires 0, 1, 2 and so on."""
    n = target.num_qubits
    if isinstance(target, BitMatrix):
        return Echelon.of([target.rows, target.inverse().transpose().rows], range(n, 0, -1))
    paired = [wire + half for wire in range(n) for half in (0, n)]
    columns = transpose_rows([target.rows[k] for k in paired], 2 * n)
    return Echelon.of([[columns[k] for k in paired]], [n - k % n for k in paired])


def circuit_of(target: Target, on_outputs: Moves, on_inputs: Moves) -> Circuit:
    """The circuit, from gates that sort the labels. Each list begins next to the target."""
    if isinstance(target, BitMatrix):
        a, b, kind = np.concatenate([on_inputs, on_outputs[::-1]]).T
        pairs = zip(np.where(kind, b, a).tolist(), np.where(kind, a, b).tolist(), strict=True)
        return Circuit.from_cnots(target.num_qubits, pairs)
    after, before = (
        [PauliGate(a, b, *PAULI_PAIRS[kind + 1]) for a, b, kind in moves.tolist()]
        for moves in (on_outputs, on_inputs)
    )
    return circuit_from_reduction(target, after, before)
