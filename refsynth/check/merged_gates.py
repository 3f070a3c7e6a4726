"""The audit of a circuit whose one-qubit gates were multiplied out, and moved through CZ gates.

Both circuits are read as one-qubit matrices between the same CZ gates and events. For each wire the
check carries the quotient Q, such that old = Q new so far. A CZ lets a diagonal Q pass, and one
that is X times a diagonal, which leaves a Z on the other wire. Anywhere else Q must be a phase.
"""

import cmath
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from math import cos, pi, sin
from typing import TypeAlias

from refsynth.check.angles import angle_of
from refsynth.check.program_form import EXACT
from refsynth.check.witness import CheckError, Witness
from refsynth.model.program import Operation

_Matrix: TypeAlias = tuple[complex, complex, complex, complex]
"""Row by row."""

_IDENTITY, _ROOT = (1, 0, 0, 1), 0.5**0.5
_FIXED: dict[str, _Matrix] = {
    "x": (0, 1, 1, 0),
    "y": (0, -1j, 1j, 0),
    "z": (1, 0, 0, -1),
    "h": (_ROOT, _ROOT, _ROOT, -_ROOT),
    "s": (1, 0, 0, 1j),
    "sdg": (1, 0, 0, -1j),
    "t": (1, 0, 0, _ROOT + _ROOT * 1j),
    "tdg": (1, 0, 0, _ROOT - _ROOT * 1j),
    "sx": (_ROOT, -_ROOT * 1j, -_ROOT * 1j, _ROOT),
    "sxdg": (_ROOT, _ROOT * 1j, _ROOT * 1j, _ROOT),
}
_PHASES, _EULER = ("rz", "p", "u1"), ("u", "u3")
_AROUND_CZ: dict[str, list[tuple[_Matrix, _Matrix]]] = {
    "cz": [(_IDENTITY, _IDENTITY), (_IDENTITY, _IDENTITY)],
    "cx": [(_IDENTITY, _IDENTITY), (_FIXED["h"], _FIXED["h"])],
    "ecr": [(_FIXED["s"], _FIXED["x"]), ((_ROOT, _ROOT, _ROOT * 1j, -_ROOT * 1j), _FIXED["h"])],
}
"""For each qubit of the gate, the matrices before and after the CZ that it is."""


def check_merged(new: Sequence[Operation], old: Sequence[Operation]) -> None:
    """`new` does what `old` does, up to a global phase, by the argument above."""
    quotients: dict[int, _Matrix] = {}
    for ours, theirs in zip_longest(_stops(new), _stops(old)):
        if ours is None or theirs is None or ours[0] != theirs[0]:
            raise CheckError(Witness("function", "the two-qubit gates or the events differ"))
        stop, kicked = ours[0], []
        for wire in sorted({*ours[1], *theirs[1], *(quotients if stop is None else ())}):
            a, b, c, d = ours[1].get(wire, _IDENTITY)
            undone = a.conjugate(), c.conjugate(), b.conjugate(), d.conjugate()
            carried = _times(theirs[1].get(wire, _IDENTITY), quotients.get(wire, _IDENTITY))
            a, b, c, d = quotients[wire] = _times(carried, undone)
            is_cz = stop is not None and stop.name == "cz" and stop.is_bare
            if stop is not None and is_cz and abs(a) + abs(d) < EXACT:
                kicked.append(sum(stop.qubits) - wire)
            elif abs(b) + abs(c) + abs(a - d) * (not is_cz) >= EXACT:
                reason = f"the one-qubit gates on wire {wire} differ before {stop or 'the end'}"
                raise CheckError(Witness("function", reason, column=wire))
        for wire in kicked:
            quotients[wire] = _times(_FIXED["z"], quotients[wire])


def _stops(
    operations: Sequence[Operation],
) -> Iterator[tuple[Operation | None, dict[int, _Matrix]]]:
    """Each CZ, event or rotation by a symbol, and then the end, with the matrices before it."""
    waiting: dict[int, _Matrix] = {}
    matrices = {operation: _matrix_of(operation) for operation in set(operations)}
    for operation in operations:
        name, qubits, angles = operation[:3]
        if (matrix := matrices[operation]) is not None:
            waiting[qubits[0]] = _times(matrix, waiting.get(qubits[0], _IDENTITY))
            continue
        before = {wire: waiting.pop(wire, _IDENTITY) for wire in qubits}
        if operation.is_bare and name in _AROUND_CZ:
            for wire, (first, last) in zip(qubits, _AROUND_CZ[name], strict=True):
                before[wire], waiting[wire] = _times(first, before[wire]), last
            operation = Operation("cz", tuple(sorted(qubits)))
        elif operation.is_bare and (
            name in _PHASES or (name in _EULER and angles[:2] == ("0", "0"))
        ):
            operation = Operation("rz", qubits, angles[-1:])
        yield operation, before
    yield None, waiting


def _matrix_of(gate: Operation) -> _Matrix | None:
    """That of a one-qubit gate without symbols, up to a phase."""
    if not gate.is_bare or gate.symbols:
        return None
    angles = [angle_of(text).constant for text in gate.parameters]
    if gate.name in _PHASES:
        return _euler(0, 0, *angles)
    if gate.name in _EULER:
        return _euler(*angles)
    if gate.name in ("rx", "ry"):
        side = pi / 2 * (gate.name == "rx")
        return _euler(angles[0], -side, side)
    return _FIXED.get(gate.name)


def _euler(theta: float, phi: float, lam: float) -> _Matrix:
    c, s, left, right = cos(theta / 2), sin(theta / 2), cmath.rect(1, phi), cmath.rect(1, lam)
    return c, -s * right, s * left, c * left * right


def _times(left: _Matrix, right: _Matrix) -> _Matrix:
    (a, b, c, d), (e, f, g, h) = left, right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
