"""Writing a circuit in a machine's own gates, with few one-qubit pulses.

Each run of one-qubit gates is multiplied out, and written by its Euler angles. A Z rotation is free
on most machines (McKay et al., 2017), so a run costs 0, 1 or 2 pulses. What commutes with a
two-qubit gate is moved through it where that saves one.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement, product
from typing import NamedTuple, TypeAlias

from refsynth.errors import InputError, shown
from refsynth.model import Topology
from refsynth.model.program import Operation
from refsynth.model.program.angles import angle_value
from refsynth.model.program.gates import ANNOTATIONS, NOISE
from refsynth.model.program.lowering import in_qasm_terms
from refsynth.rewrite.rotations.strings import PHASES, angle_text, is_rotation, plain_parts

Turn: TypeAlias = tuple[complex, complex]
"""A one-qubit gate up to its phase: (a, b) is the matrix with the rows (a, -b*) and (b, a*)."""

_EXACT = 1e-12
_QUARTER = math.pi / 2
_JOINT, _WHOLE, _TILTS = ("cz", "ecr", "cx"), ("u", "u3"), ("rx", "ry", "sx", "h")
_EIGHTHS = {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7}
_KNOWN = (*_JOINT, *PHASES, *_WHOLE, *_TILTS, "x", *_EIGHTHS)
_UNUSED = ("id", "y", "sxdg", "u2", "swap", "rzz", "measure", "reset", "delay", "barrier")
"""A basis may name these too, as Qiskit's lists do."""


def _about_z(angle: float) -> Turn:
    return cmath.rect(1, -angle / 2), 0


def _about_x(angle: float) -> Turn:
    return math.cos(angle / 2), -1j * math.sin(angle / 2)


def _then(first: Turn, *later: Turn) -> Turn:
    a, b = first
    for c, d in later:
        a, b = c * a - d.conjugate() * b, d * a + c.conjugate() * b
    return a, b


def _inverse(turn: Turn) -> Turn:
    return turn[0].conjugate(), -turn[1]


_I, _X, _Z = _about_z(0), _about_x(math.pi), _about_z(math.pi)
_S, _SX = _about_z(_QUARTER), _about_x(_QUARTER)
_H = _then(_S, _SX, _S)
_CLIFFORDS = {"h": _H, "s": _S, "sx": _SX, "x": _X, "y": _then(_X, _Z), "z": _Z}
_CLIFFORDS |= {"sdg": _inverse(_S), "sxdg": _inverse(_SX)}
_AROUND_CZ = {
    "cz": ((_I, _I), (_I, _I)),
    "cx": ((_I, _I), (_H, _H)),
    "ecr": ((_S, _X), (_then(_SX, _H), _H)),
}
"""Each gate is a CZ with these before and after it, on its first and on its second qubit."""


class Basis(NamedTuple):
    """The names of the gates that may be written."""

    names: tuple[str, ...]

    @staticmethod
    def of(given: str | Sequence[str]) -> "Basis":
        """From names, or from one text such as "cz,rz,sx,x"."""
        listed = given.split(",") if isinstance(given, str) else given
        if not isinstance(listed, Sequence) or not all(isinstance(name, str) for name in listed):
            raise InputError(f"a basis is a list of the names of gates, not {shown(given)}")
        basis = Basis(tuple(name.strip().lower() for name in listed))
        for name in basis.names:
            if name not in _KNOWN and name not in _UNUSED:
                raise InputError(f"the basis has {shown(name)}, but it takes {', '.join(_KNOWN)}")
        needs = [_JOINT] if basis.first(_WHOLE) else [_JOINT, _TILTS, (*PHASES, "s", "t")]
        if missing := next((kinds for kinds in needs if not basis.first(kinds)), None):
            raise InputError(f"the basis {','.join(basis.names)} needs one of {', '.join(missing)}")
        return basis

    @lru_cache(maxsize=256)  # noqa: B019
    def first(self, choices: tuple[str, ...]) -> str:
        """The first of the choices that it has, or else the empty text."""
        return next((name for name in choices if name in self.names), "")


def lowered(operation: Operation) -> Sequence[Operation]:
    """An operation without a condition as CNOTs, one-qubit Cliffords, Z rotations and events."""
    parts = ((part, plain_parts(part)) for part in in_qasm_terms(operation))
    return [piece for part, pieces in parts for piece in ([part] if pieces is None else pieces)]


def in_basis(operations: Sequence[Operation], basis: Basis, device: Topology) -> list[Operation]:
    """`lowered` operations in the basis, and along the device's one-way edges.

    The two-qubit gates, the rotations by symbols and the events keep their order.
    """
    joint, (kept, runs) = basis.first(_JOINT), _runs_between(operations, basis, device)
    result: list[Operation] = []
    for operation in kept:
        if operation.name == joint and operation.is_bare:
            _move_through(joint, [runs[qubit] for qubit in operation.qubits])
        for qubit in operation.qubits:
            result += _written(runs[qubit].pop(), qubit, basis)
        result += _kept(operation, basis)
    for qubit in sorted(runs):
        result += _written(runs[qubit].pop(), qubit, basis)
    return result


def pulses_of(operations: Sequence[Operation], basis: Basis, device: Topology) -> list[Operation]:
    """About what `in_basis` would ask of a machine, for ranking only: an SX for each pulse."""
    parts = {operation: lowered(operation) for operation in dict.fromkeys(operations)}
    kept, runs = _runs_between([part for op in operations for part in parts[op]], basis, device)
    pulse = {qubit: [Operation("sx", (qubit,))] for qubit in runs}
    result: list[Operation] = []
    for operation in kept:
        for qubit in operation.qubits:
            result += pulse[qubit] * _pulses(runs[qubit].pop())
        result.append(operation)
    return result + [op for qubit, run in runs.items() for op in pulse[qubit] * _pulses(run.pop())]


def _runs_between(
    operations: Sequence[Operation], basis: Basis, device: Topology
) -> tuple[list[Operation], dict[int, list[Turn]]]:
    """The operations that stay, and for each qubit the turns around those, the last first."""
    joint, has_any_angle = basis.first(_JOINT), bool(basis.first((*PHASES, *_WHOLE)))
    turns = {op: _turn_of(op.on(()), has_any_angle) for op in dict.fromkeys(operations)}
    runs: dict[int, list[Turn]] = {}
    kept: list[Operation] = []
    for operation in operations:
        name, qubits = operation.name, operation.qubits
        if (turn := turns[operation]) is not None:
            run = runs.setdefault(qubits[0], [_I])
            run[-1] = _then(run[-1], turn)
            continue
        own = [runs.setdefault(qubit, [_I]) for qubit in qubits]
        if name == "cx" and operation.is_bare:
            own[1][-1] = _then(own[1][-1], _H)
            way = -1 if device.allows(*qubits[::-1]) and not device.allows(*qubits) else 1
            for run, (before, after) in zip(own[::way], _AROUND_CZ[joint], strict=True):
                run[-1:] = _then(run[-1], _inverse(before)), _inverse(after)
            own[1][-1] = _then(own[1][-1], _H)
            kept.append(Operation(joint, qubits[::way]))
        else:
            kept.append(operation)
            for run in own:
                run.append(_I)
    for run in runs.values():
        run.reverse()
    return kept, runs


@lru_cache(maxsize=1 << 14)
def _turn_of(gate: Operation, has_any_angle: bool) -> Turn | None:
    """None for what is not merged: anything but a one-qubit gate, or a rotation that must stay."""
    if not gate.is_bare or gate.symbols:
        return None
    if has_any_angle and gate.name in (*PHASES, "t", "tdg"):
        return _about_z(angle_value(angle_text(gate)))
    return _CLIFFORDS.get(gate.name)


def _kept(operation: Operation, basis: Basis) -> list[Operation]:
    qubits = operation.qubits
    if plain_parts(operation) and len(qubits) == 1 and is_rotation(operation):
        if not operation.symbols:
            return _phase(angle_value(angle_text(operation)), qubits, basis)
        if not (gate := basis.first((*PHASES, *_WHOLE))):
            raise _no_gate_for(operation, basis)
        return [Operation(gate, qubits, ("0", "0") * (gate in _WHOLE) + operation.parameters)]
    return [operation]


def require_gates(operations: Sequence[Operation], basis: Basis) -> None:
    """Refuse what `in_basis` had to leave as it was, such as a gate without a definition."""
    allowed = {*basis.names, "measure", "reset", "barrier", *NOISE, *ANNOTATIONS}
    if stray := next((op for op in operations if op.name not in allowed), None):
        raise _no_gate_for(stray, basis)


def _no_gate_for(operation: Operation, basis: Basis) -> InputError:
    return InputError(f"{shown(str(operation))} cannot be written in {','.join(basis.names)}")


def _pulses(turn: Turn) -> int:
    """None for a Z rotation, one if it takes the pole to the equator or to the other pole."""
    a, b = abs(turn[0]), abs(turn[1])
    return 0 if b < _EXACT else 1 if a < _EXACT or abs(a - b) < _EXACT else 2


def _move_through(joint: str, runs: list[list[Turn]]) -> None:
    """Move a part of each last run through the gate, into the run after it, if that saves pulses.

    A Z rotation passes a CZ, and an X passes it and leaves a Z on the other qubit.
    """
    sides = _AROUND_CZ[joint]
    for own, other in ((0, 1), (1, 0)):
        (before, after), run, partner = sides[own], runs[own], runs[other]
        if not _pulses(run[-1]):
            continue
        angles = [0.0]
        if _pulses(before):
            # Rotations that take the image of the pole to where the gate's own pulse takes it.
            (a, b), (c, d) = _then(run[-1], before), before
            gap = cmath.phase(b / a * c / d) if min(abs(a), abs(b)) > _EXACT else 0.0
            angles += [gap + quarters * _QUARTER for quarters in range(4)]
        kicked = _then(_inverse(sides[other][1]), _Z, sides[other][1], partner[-2])
        options = []
        for flips, angle in product((False, True), angles):
            moved = _then(_X, _about_z(angle)) if flips else _about_z(angle)
            now = _then(run[-1], before, _inverse(moved), _inverse(before))
            later = _then(_inverse(after), moved, after, run[-2])
            beside = kicked if flips else partner[-2]
            total = _pulses(now) + _pulses(later) + _pulses(beside)
            options.append(((total, _pulses(now)), now, later, beside))
        _, run[-1], run[-2], partner[-2] = min(options, key=lambda option: option[0])


def _written(turn: Turn, qubit: int, basis: Basis) -> Iterator[Operation]:
    """The turn is rz(first), then ry(tilt), then rz(last)."""
    (a, b), qubits, pulses = turn, (qubit,), _pulses(turn)
    tilt, is_flip = 2 * math.atan2(abs(b), abs(a)), abs(a) < _EXACT
    total, gap = -2 * cmath.phase(a), 2 * cmath.phase(b)
    first, last = (total - gap) / 2, (total + gap) / 2
    if not pulses:
        yield from _phase(total, qubits, basis)
        return
    if is_flip:
        first, last = _QUARTER, gap + _QUARTER
    gate = "x" if is_flip and "x" in basis.names else basis.first((*_WHOLE, *_TILTS))
    if pulses == 1 and not is_flip and gate in ("rx", "ry"):
        gate = basis.first(("sx", gate))
    if gate in _WHOLE:
        yield Operation(gate, qubits, tuple(map(_text, (tilt, last, first))))
        return
    if gate == "ry":
        phases = [first, last]
    elif gate in ("x", "rx") or (pulses == 1 and not is_flip):
        phases = [first - _QUARTER, last + _QUARTER]
    else:
        phases = [first, tilt + math.pi, last + math.pi]
    for index, phase in enumerate(phases):
        if index:
            yield Operation(gate, qubits, (_text(tilt),) * (gate in ("rx", "ry")))
        # SX is H with an inverse S on either side.
        beside = (index > 0) + (index < len(phases) - 1)
        yield from _phase(phase - _QUARTER * beside * (gate == "h"), qubits, basis)


def _phase(angle: float, qubits: tuple[int, ...], basis: Basis) -> list[Operation]:
    if (text := _text(angle)) == "0":
        return []
    if gate := basis.first((*PHASES, *_WHOLE)):
        return [Operation(gate, qubits, ("0", "0") * (gate in _WHOLE) + (text,))]
    names = [name for name in _EIGHTHS if name in basis.names]
    for count in range(1, 8):
        for word in combinations_with_replacement(names, count):
            if _text(sum(map(_EIGHTHS.__getitem__, word)) * math.pi / 4) == text:
                return [Operation(name, qubits) for name in word]
    raise _no_gate_for(Operation("rz", qubits, (text,)), basis)


def _text(angle: float) -> str:
    """An angle up to whole turns. A multiple of pi / 4 is written as one."""
    angle = math.remainder(angle, math.tau)
    if abs(angle - (eighths := round(angle / (math.pi / 4))) * math.pi / 4) < _EXACT:
        return ("0", "pi/4", "pi/2", "3*pi/4", "pi", "-3*pi/4", "-pi/2", "-pi/4")[eighths % 8]
    return f"{angle:.15g}"
