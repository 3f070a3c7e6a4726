"""The .qc format of QCViewer, T-par and Feynman: what its gate words mean.

Wires before the last are controls. reader.py reads a file, and writer.py writes one. real.py reads
RevLib's format, from which this one comes.

A controlled `Rz` gives its phase to the state of all ones. A subcircuit may be called before it is
defined, and may use the circuit's own wires. `.il`, `.ol` and `.ov` are passed over. A circuit that
came as .qc keeps its wire names, and each gate stays one gate.
"""

import math
import re
from fractions import Fraction

from refsynth.errors import InputError, shown
from refsynth.model.program import Operation
from refsynth.model.program.angles import angle_value, eighth_turns, substituted

_PHASES = {
    spelling: gate
    for gate, spellings in {
        ("s", "pi/2"): "s p",
        ("sdg", "-pi/2"): "s* p* sd pd",
        ("t", "pi/4"): "t",
        ("tdg", "-pi/4"): "t* td",
    }.items()
    for spelling in spellings.split()
}
_X_WORDS = ("tof", "x", "not", "cnot", "cx", "ccx")
_Z_WORDS = ("z", "zd", "z*", "cz", "ccz")
_AROUND_X = {
    "y": (["sdg"], ["s"]),
    "h": (["s", "h", "t"], ["tdg", "h", "sdg"]),
}
"""The gates before and after an X that make it a Y or an H."""
_MOST_PHASE_CONTROLS = 64
_EIGHTH_TURNS = ("", "t", "s", "s t", "z", "z t", "sdg", "tdg")
_AROUND_Z = {"rz": "{}", "rx": "h {} h", "ry": "sdg h {} h s"}
_ANGLE_BITS = 48
"""Feynman's parser stops at a decimal. A multiple of pi / 2^48 is within 6e-15 of any angle."""


def qc_angle(text: str) -> str:
    """An angle in OpenQASM's grammar. Feynman writes 3*pi as 3pi."""
    text = re.sub(r"(?<=[0-9.])\s*(?=pi)", "*", text.strip())
    angle_value(text)
    return text


def qc_operations(word: str, angle: str | None, qubits: tuple[int, ...]) -> list[Operation]:
    """The operations that one gate stands for."""
    spelling, count = word.lower(), len(qubits)
    if angle is not None:
        return _rotation(word, qc_angle(angle), qubits)
    if spelling in ("swap", "f", "f2", "f3", f"f{count}"):
        if count < 2 or (spelling[1:].isdigit() and spelling != f"f{count}"):
            raise InputError(
                f"{shown(word)} takes two wires after its controls, not {count} in all"
            )
        if count < 4:
            return [Operation("c" * (count - 2) + "swap", qubits)]
        back = Operation("cx", (qubits[-1], qubits[-2]))
        return [back, _controlled("x", qubits), back]
    if spelling not in (*_X_WORDS, f"t{count}", *_Z_WORDS, *_AROUND_X, *_PHASES, "i"):
        raise InputError(f"unknown gate {shown(word)}: it is no standard gate and no subcircuit")
    if not count:
        raise InputError(f"{shown(word)} takes a wire, but has none")
    if spelling == "i":
        return [Operation("id", qubits[-1:])]
    if spelling in _PHASES:
        name, phase = _PHASES[spelling]
        return [Operation(name, qubits)] if count == 1 else _controlled_phase(phase, qubits)
    if spelling not in _AROUND_X:
        return [_controlled("z" if spelling in _Z_WORDS else "x", qubits)]
    if count < 3:
        return [_controlled(spelling, qubits)]
    before, after = ([Operation(g, qubits[-1:]) for g in side] for side in _AROUND_X[spelling])
    return [*before, _controlled("x", qubits), *after]


def _controlled(name: str, qubits: tuple[int, ...]) -> Operation:
    controls = len(qubits) - 1
    return Operation(("c" * controls if controls < 3 else f"c{controls}") + name, qubits)


def _rotation(word: str, angle: str, qubits: tuple[int, ...]) -> list[Operation]:
    """Feynman's Rz gives its phase to the state in which all its wires are 1."""
    name = word.lower()
    if name not in ("rx", "ry", "rz"):
        raise InputError(f"unknown gate {shown(word)}: only Rx, Ry and Rz take an angle")
    if len(qubits) == 1:
        return qc_rotation(Operation(name, qubits, (angle,)), keep=True)
    if name != "rz":
        raise InputError(f"{shown(word)} takes 1 wire, not {len(qubits)}")
    return _controlled_phase(angle, qubits) if qubits else []


def qc_rotation(operation: Operation, keep: bool) -> list[Operation]:
    """A rotation in T-par's gates if they are enough, and else by k pi / 2^n, as Feynman reads it.

    With `keep`, it stays one gate, and an angle that would have to be rounded stays as written.
    """
    name, qubits, (text,) = operation[:3]
    if (turns := eighth_turns(angle := angle_value(text))) is not None:
        names = _AROUND_Z[name].format(_EIGHTH_TURNS[turns]).split() if turns else []
        names = [name[1]] if turns == 4 else names
        if len(names) < 2 or not keep:
            return [Operation(each, qubits) for each in names]
    if re.fullmatch(r"-?([0-9]{1,15}\*)?pi/2\^[0-9]{1,2}", text):
        return [operation]
    reduced = math.atan2(math.sin(angle), math.cos(angle))
    share = Fraction(round(reduced / math.pi * (1 << _ANGLE_BITS)), 1 << _ANGLE_BITS)
    if keep and share.denominator >> _ANGLE_BITS // 2:
        return [operation]
    factor = {1: "", -1: "-"}.get(share.numerator, f"{share.numerator}*")
    return [Operation(name, qubits, (f"{factor}pi/2^{share.denominator.bit_length() - 1}",))]


def _controlled_phase(angle: str, qubits: tuple[int, ...]) -> list[Operation]:
    """The phase on |1...1>. Each round halves the angle and drops a wire (Barenco et al., 1995)."""
    if len(qubits) > _MOST_PHASE_CONTROLS + 1:
        raise InputError(f"a phase gate may have {_MOST_PHASE_CONTROLS} controls at most")
    operations = []
    while len(qubits) > 2:
        flip, angle = _controlled("x", qubits), substituted("a/2", {"a": angle})
        for half in (angle, substituted("-a", {"a": angle})):
            operations += [*_rotation("Rz", half, qubits[-1:]), flip]
        qubits = qubits[:-1]
    return [*operations, Operation("cu1", qubits, (angle,))]
