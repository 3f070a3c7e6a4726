"""Stim's measurement of a Pauli product, as gates around the measurement of one qubit."""

import re

from refsynth.model.program import Operation

_TO_Z = {"X": ("h", "h"), "Y": ("sx", "sxdg")}
"""The gate that turns each axis to Z, and the gate that turns it back."""


def on_one_qubit(operation: Operation) -> list[Operation] | None:
    """The parity is gathered on the first qubit, measured there, and spread again.

    None for anything but MPP, MXX, MYY or MZZ, and for one with noise, which belongs to the whole.
    """
    name, qubits, noise, bits, _, targets, _ = operation
    if name not in ("MPP", "MXX", "MYY", "MZZ") or noise:
        return None
    axes = re.findall("[XYZ]", targets if name == "MPP" else name)
    turns = [(_TO_Z[axis], qubit) for axis, qubit in zip(axes, qubits, strict=True) if axis != "Z"]
    before, after = ([Operation(names[k], (qubit,)) for names, qubit in turns] for k in (0, 1))
    gather = [Operation("cx", (qubit, qubits[0])) for qubit in qubits[1:]]
    gather += [Operation("x", qubits[:1])] * (targets.count("!") % 2)
    return [*before, *gather, Operation("measure", qubits[:1], (), bits), *gather[::-1], *after]
