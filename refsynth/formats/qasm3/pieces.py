"""Gates with their exact phase, which ctrl, inv and pow need, and those gates as our operations."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from refsynth.errors import InputError, shown
from refsynth.model.program import Operation
from refsynth.model.program.angles import TOLERANCE, angle_value, substituted
from refsynth.model.program.gates import MAX_DEFINED_CONTROLS

_PHASES = {"z": "pi", "s": "pi/2", "sdg": "-pi/2", "t": "pi/4", "tdg": "-pi/4"}
_INVERSES = {a: b for g in ("s", "t", "sx") for a, b in ((g, g + "dg"), (g + "dg", g))}
ROTATIONS = ("gphase", "p", "u1", "rx", "ry", "rz")
_AS_TURNED = {
    "x": ("h", "z", "h"),
    "sx": ("h", "s", "h"),
    "sxdg": ("h", "sdg", "h"),
    "rx": ("h", "rz", "h"),
    "y": ("sdg", "x", "s"),
    "h": ("ry -pi/4", "z", "ry pi/4"),
}
"""A gate as another in a turned frame: what goes before, that gate, and what goes after."""


class Piece(NamedTuple):
    """A gate that acts if each qubit of `controls` has the value paired with it.

    Its name is gphase, swap, a gate on one qubit, or u3, which is p(phi) ry(theta) p(lambda).
    """

    name: str
    qubits: tuple[int, ...]
    parameters: tuple[str, ...] = ()
    controls: tuple[tuple[int, bool], ...] = ()


def scaled(factor: str, text: str) -> str:
    """A multiple of a parameter."""
    return substituted("-a" if factor == "-1" else "k*a", {"k": factor, "a": text})


def inverse(pieces: Sequence[Piece]) -> list[Piece]:
    """The inverse gate."""
    result = []
    for name, qubits, parameters, controls in reversed(pieces):
        angles = tuple(scaled("-1", text) for text in (*parameters[:1], *parameters[:0:-1]))
        result.append(Piece(_INVERSES.get(name, name), qubits, angles, controls))
    return result


def root(pieces: Sequence[Piece], exponent: float) -> list[Piece]:
    """Any real power of a SWAP or of a gate on one qubit, with or without controls.

    Each eigenvalue e^(it), with t above -pi and at most pi, becomes e^(it `exponent`).
    """
    if not pieces:
        return []
    controls, targets = pieces[0].controls, {q for piece in pieces for q in piece.qubits}
    if len(pieces) == 1 and pieces[0].name == "swap":
        a, b = pieces[0].qubits
        flip, inner = (
            Piece("x", (a,), (), ((b, True),)),
            Piece("x", (b,), (), (*controls, (a, True))),
        )
        return [flip, *root([inner], exponent), flip]
    symbolic = any(Operation(*piece[:3]).symbols for piece in pieces)
    if len(targets) > 1 or symbolic or any(piece.controls != controls for piece in pieces):
        raise InputError(
            "a power that is no integer is supported only for swap and for gates on one qubit,"
            " controlled or not, without inputs"
        )
    import numpy as np

    matrix = np.eye(2, dtype=complex)
    for piece in pieces:
        matrix = np.array(_matrix(piece)) @ matrix
    # The eigenvectors of a unitary are those of its traceless part, which is Hermitian times i.
    special = matrix / np.sqrt(np.linalg.det(matrix))
    vectors = np.linalg.eigh((special - special.conj().T) / 2j)[1]
    turns = np.angle(np.diag(vectors.conj().T @ matrix @ vectors))
    turns[turns < TOLERANCE - math.pi] = math.pi
    power = vectors * np.exp(1j * exponent * turns) @ vectors.conj().T
    (a, b), (c, d) = power.tolist()
    phase = cmath.phase(a) if abs(a) > 1e-14 else 0.0
    phi = cmath.phase(c) - phase if abs(c) > 1e-14 else 0.0
    lam = cmath.phase(d) - phase - phi if abs(a) > abs(c) else cmath.phase(-b) - phase
    angles = (2 * math.atan2(abs(c), abs(a)), phi, lam) if abs(c) > 1e-14 else (lam,)
    gate = Piece("u3" if angles[1:] else "p", tuple(targets), tuple(map(repr, angles)), controls)
    return [gate] * len(targets) + [Piece("gphase", (), (repr(phase),), controls)] * bool(phase)


def operations_of(pieces: Sequence[Piece]) -> Iterator[Operation]:
    """The pieces in standard gates, up to a global phase."""
    lowered = {piece: list(_lowered(piece)) for piece in dict.fromkeys(pieces)}
    return chain.from_iterable(map(lowered.__getitem__, pieces))


def _lowered(piece: Piece) -> Iterator[Operation]:
    wires = tuple(qubit for qubit, _ in piece.controls)
    flips = [Operation("x", (qubit,)) for qubit, is_one in piece.controls if not is_one]
    yield from (*flips, *_controlled(piece.name, piece.qubits, piece.parameters, wires), *flips)


def _controlled(
    name: str, qubits: tuple[int, ...], angles: tuple[str, ...], controls: tuple[int, ...]
) -> Iterator[Operation]:
    count, wires = len(controls), (*controls, *qubits)
    if count > MAX_DEFINED_CONTROLS:
        raise InputError(
            f"{shown(name)} has more controls than the limit of {MAX_DEFINED_CONTROLS}"
        )
    if name == "gphase" or (name == "id" and controls):
        if controls and angles and angles != ("0",):
            yield from _controlled("p", controls[-1:], angles, controls[:-1])
    elif not controls or (count == 1 and name not in (*_PHASES, "sxdg")):
        yield Operation("c" * count + name, wires, angles)
    elif name in ("x", "z"):
        yield Operation(("c" * count if count < 3 else f"c{count}") + name, wires)
    elif name in _PHASES:
        yield from _controlled("p", qubits, (_PHASES[name],), controls)
    elif name in _AS_TURNED:
        (before, *first), (inner,), (after, *last) = map(str.split, _AS_TURNED[name])
        yield Operation(before, qubits, tuple(first))
        yield from _controlled(inner, qubits, angles, controls)
        yield Operation(after, qubits, tuple(last))
    elif name == "swap":
        flip = Operation("cx", qubits[::-1])
        yield from (flip, *_controlled("x", qubits[1:], (), wires[:-1]), flip)
    elif name == "u3":
        for axis, index in (("p", 2), ("ry", 0), ("p", 1)):
            yield from _controlled(axis, qubits, angles[index : index + 1], controls)
    elif name in ("p", "u1"):
        yield from _controlled("rz", qubits, angles, controls)
        yield from _controlled("gphase", (), (scaled("0.5", angles[0]),), controls)
    else:
        for half in ("0.5", "-0.5"):
            yield Operation(name, qubits, (scaled(half, angles[0]),))
            yield from _controlled("x", qubits, (), controls)


def _matrix(piece: Piece) -> list[list[complex]]:
    name, angles = piece.name, [*map(angle_value, piece.parameters)]
    if name in ("sx", "sxdg"):
        root = (1 + 1j) / 2 if name == "sx" else (1 - 1j) / 2
        return [[root, 1 - root], [1 - root, root]]
    first, pi = angles[0] if angles else angle_value(_PHASES.get(name, "0")), math.pi
    theta, phi, lam, phase = {
        "x": (pi, 0, pi, 0),
        "y": (pi, pi / 2, pi / 2, 0),
        "h": (pi / 2, 0, pi, 0),
        "rx": (first, -pi / 2, pi / 2, 0),
        "ry": (first, 0, 0, 0),
        "rz": (0, 0, first, -first / 2),
        "gphase": (0, 0, 0, first),
        "u3": (*angles, 0),
    }.get(name, (0, 0, first, 0))
    cos, sin = math.cos(theta / 2), math.sin(theta / 2)
    rows = ((cos, 0), (-sin, lam)), ((sin, phi), (cos, phi + lam))
    return [[cmath.rect(size, turn + phase) for size, turn in row] for row in rows]
