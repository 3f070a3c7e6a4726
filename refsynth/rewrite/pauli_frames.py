"""A Clifford circuit with its one-qubit gates moved to the end.

What is left are the gates C(p, q) of synth/clifford/pauli_gates.py. Two of them commute if they
have the same Pauli on each wire that they share, which shows more freedom than the gates' names do.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from refsynth.model import Clifford
from refsynth.synth.clifford.gates import Op, preceded_by_inverse
from refsynth.synth.clifford.pauli_gates import PauliGate, local_layer, pauli_gate_ops

Frame: TypeAlias = tuple[int, ...]
"""What a one-qubit Clifford makes of I, X, Z and Y, up to signs."""

PLAIN: Frame = (0, 1, 2, 3)
_FRAMES = {"h": (0, 2, 1, 3), "s": (0, 3, 2, 1), "sx": (0, 1, 3, 2)}
_FRAMES |= {"sdg": _FRAMES["s"], "sxdg": _FRAMES["sx"]}
_TARGET_PAULI = {"cx": 1, "cz": 2, "cy": 3}


def frame_after(frame: Frame, name: str) -> Frame:
    """The frame after a one-qubit Clifford gate."""
    return tuple([frame[pauli] for pauli in _FRAMES.get(name, PLAIN)])


def as_pauli_gates(gates: Iterable[Op]) -> list[PauliGate]:
    """The two-qubit gates of a circuit without SWAPs, as they are before all its other gates."""
    frames: dict[int, Frame] = {}
    found = []
    for name, qubits in gates:
        first = frames.get(qubits[0], PLAIN)
        if name in _FRAMES:
            frames[qubits[0]] = frame_after(first, name)
        elif len(qubits) == 2:
            second = frames.get(qubits[1], PLAIN)
            found.append(PauliGate(qubits[0], qubits[1], first[2], second[_TARGET_PAULI[name]]))
    return found


def from_pauli_gates(gates: Sequence[PauliGate], operator: Clifford) -> list[Op]:
    """A CNOT for each of `gates`, with one-qubit gates that make it `operator` up to signs."""
    ops = pauli_gate_ops(gates)
    return [*ops, *local_layer(preceded_by_inverse(operator, ops))[0]]
