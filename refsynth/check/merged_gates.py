"""The audit of a circuit whose one-qubit gates were multiplied out, and moved through CZ gates.

Both circuits are read as one-qubit matrices between the same CZ gates and events. For each wire the
check carries the quotient Q, such that old = Q new so far. A CZ lets a diagonal Q pass, and one that
is X times a diagonal, which leaves a Z on the other wire. Anywhere else Q must be a mere phase.
"""

import cmath
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import TypeAlias

from refsynth.check.elementary import elementary
from refsynth.check.program_form import EXACT
from refsynth.check.witness import CheckError, Witness
from refsynth.model.program import Operation
from refsynth.model.program.angles import split_angle

_Matrix: TypeAlias = tuple[complex, complex, complex, complex]
"""Row by row."""

_IDENTITY, _Z, _ROOT = (1, 0, 0, 1), (1, 0, 0, -1), 0.5**0.5
_FIXED: dict[str, _Matrix] = {
    "h": (_ROOT, _ROOT, _ROOT, -_ROOT),
    "x": (0, 1, 1, 0),
    "s": (1, 0, 0, 1j),
}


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
            quotients[wire] = _times(_Z, quotients[wire])


def _stops(
    operations: Sequence[Operation],
) -> Iterator[tuple[Operation | None, dict[int, _Matrix]]]:
    """Each CZ, event or rotation by a symbol, and then the end, with the matrices before it."""
    waiting: dict[int, _Matrix] = {}
    steps = {op: list(elementary(op)) for op in dict.fromkeys(operations)}
    for step in (step for operation in operations for step in steps[operation]):
        name, qubits = step.name if step.is_bare else "", step.qubits
        if name in _FIXED or (name == "u1" and not step.symbols):
            angle = split_angle(step.parameters[0]).constant if name == "u1" else 0
            matrix = _FIXED.get(name, (1, 0, 0, cmath.rect(1, angle)))
            waiting[qubits[0]] = _times(matrix, waiting.get(qubits[0], _IDENTITY))
            continue
        before = {wire: waiting.pop(wire, _IDENTITY) for wire in qubits}
        if name == "cx":
            before[qubits[1]] = _times(_FIXED["h"], before[qubits[1]])
            waiting[qubits[1]], step = _FIXED["h"], Operation("cz", tuple(sorted(qubits)))
        yield step, before
    yield None, waiting


def _times(left: _Matrix, right: _Matrix) -> _Matrix:
    (a, b, c, d), (e, f, g, h) = left, right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
