"""The gates in scope, and a call with its modifiers as our operations.

On the way each gate keeps its exact phase, which ctrl, inv and pow need.
"""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from openqasm3 import ast

from refsynth.errors import InputError, shown
from refsynth.formats.circuit_notes import Expansion
from refsynth.formats.qasm2.gates import GateScope, expand, require_operands
from refsynth.formats.qasm3 import STANDARD_GATES
from refsynth.formats.qasm3.scope import Value, quoted, value_of, whole_number
from refsynth.model.program import Operation, require_counts
from refsynth.model.program.angles import (
    MAX_NESTING,
    TOLERANCE,
    angle_value,
    substituted,
    symbols_in,
)
from refsynth.model.program.gates import MAX_DEFINED_CONTROLS, signature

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

_ALIASES = {"CX": "cx", "phase": "p", "cphase": "cp"}
_GLOBAL_PHASES = {"U": "a/2", "u3": "-(b+c)/2", "u2": "-(b+c)/2"}
"""The phase of each over p(b) ry(a) p(c), as the specification has it."""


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


def operations_of(piece: Piece) -> Iterator[Operation]:
    """The piece in standard gates, up to a global phase."""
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
        if controls and angles:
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


class _Custom(NamedTuple):
    node: ast.QuantumGateDefinition
    size: int
    nesting: int


class Gates:
    """A file's own definition outranks a standard gate. `doubts` collects the gates whose phase
    has come to matter, and is not the same in every tool."""

    def __init__(self, constants: Mapping[str, Value], expansion: Expansion) -> None:
        self.constants, self.expansion = constants, expansion
        self.custom: dict[str, _Custom] = {}
        self.used: set[str] = set()
        self.doubts: list[str] = []

    def define(self, node: ast.QuantumGateDefinition) -> None:
        """Add a gate, whose body may call only those before it."""
        name, arguments = node.name.name, [each.name for each in (*node.arguments, *node.qubits)]
        size = nesting = 1
        for step in node.body:
            if not isinstance(step, ast.QuantumGate | ast.QuantumPhase | ast.QuantumBarrier):
                raise InputError(f"{quoted(step)} cannot stand in the gate {shown(name)}")
            if stray := [qubit for qubit in step.qubits if qubit not in node.qubits]:
                raise InputError(f"{quoted(stray[0])} is no qubit of the gate {shown(name)}")
            called = step.name.name if isinstance(step, ast.QuantumGate) else "gphase"
            self.used.add(called)
            inner = self.custom.get(called, _Custom(node, 1, 0))
            size, nesting = size + inner.size, max(nesting, inner.nesting + 1)
        if name in self.custom or name in self.used or name == "U":
            raise InputError(f"the gate {shown(name)} is defined twice, or after its first use")
        if len(set(arguments)) < len(arguments):
            raise InputError(f"the gate {shown(name)} needs distinct argument names")
        if nesting > MAX_NESTING:
            raise InputError(f"gate definitions nest deeper than the limit of {MAX_NESTING}")
        self.custom[name] = _Custom(node, size, nesting)

    def size(self, node: ast.QuantumGate | ast.QuantumPhase) -> int:
        """How many steps a call takes to expand, apart from its powers."""
        custom = self.custom.get(node.name.name) if isinstance(node, ast.QuantumGate) else None
        return custom.size if custom else 1

    def call(
        self,
        node: ast.QuantumGate | ast.QuantumPhase,
        qubits: tuple[int, ...],
        names: Mapping[str, Value],
        is_exact: bool = False,
    ) -> list[Piece]:
        """The pieces of one call. Unless `is_exact`, their global phase may be any."""
        is_gate = isinstance(node, ast.QuantumGate)
        name = node.name.name if isinstance(node, ast.QuantumGate) else "gphase"
        if len(set(qubits)) < len(qubits):
            raise InputError(f"{shown(name)} uses a qubit twice")
        if is_gate and getattr(node, "duration", None):
            raise InputError(f"{quoted(node)} is not supported: a gate cannot have a duration")
        controls: list[tuple[int, bool]] = []
        for modifier in node.modifiers:
            if (kind := modifier.modifier.name) in ("ctrl", "negctrl"):
                count = whole_number(modifier.argument, names) if modifier.argument else 1
                if not 0 < count <= len(qubits):
                    raise InputError(f"{shown(name)} cannot have {count} controls on these qubits")
                controls += [(qubit, kind == "ctrl") for qubit in qubits[:count]]
                qubits = qubits[count:]
        given = node.arguments if isinstance(node, ast.QuantumGate) else [node.argument]
        values = [value_of(each, names)._replace(whole=None) for each in given]
        pieces = self._pieces(name, qubits, values, is_exact or bool(node.modifiers))
        for modifier in reversed(node.modifiers):
            if modifier.modifier.name == "inv":
                pieces = inverse(pieces)
            elif modifier.modifier.name == "pow" and modifier.argument:
                pieces = self._power(pieces, value_of(modifier.argument, names).text)
        if controls:
            pieces = [each._replace(controls=(*controls, *each.controls)) for each in pieces]
        return pieces

    def _power(self, pieces: list[Piece], text: str) -> list[Piece]:
        if symbols_in(text):
            raise InputError(f"the power {shown(text)} is not supported: it depends on an input")
        if not (exponent := angle_value(text)).is_integer():
            return root(pieces, exponent)
        if len(pieces) == 1 and pieces[0].name in ROTATIONS:
            return [pieces[0]._replace(parameters=(scaled(text, pieces[0].parameters[0]),))]
        self.expansion.add(len(pieces) * abs(int(exponent)))
        return pieces and (pieces if exponent > 0 else inverse(pieces)) * abs(int(exponent))

    def _pieces(
        self, name: str, qubits: tuple[int, ...], values: Sequence[Value], is_exact: bool
    ) -> list[Piece]:
        self.used.add(name)
        texts = tuple(value.text for value in values)
        call = Operation(name, qubits, texts)
        if name in self.custom:
            return self._expanded(self.custom[name].node, call, values, is_exact)
        if name == "gphase":
            return [Piece(name, (), texts)]
        if name not in STANDARD_GATES and name not in ("U", "sxdg"):
            # Tools use the gates of OpenQASM 2 undeclared, whose phases are not settled.
            require_operands(gate := GateScope().find(name), call)
            if is_exact:
                raise InputError(f"the gate {shown(name)} needs a definition to take a modifier")
            expand(gate, qubits, texts, made := list[Operation]())
            return [Piece(each.name, each.qubits, each.parameters) for each in made]
        plain = _ALIASES.get(name, name)
        if shape := signature("u3" if name == "U" else plain):
            require_counts(call, shape.parameters, len(shape.axes))
        if name in _GLOBAL_PHASES:
            self.doubts += [name] * is_exact
            angles = ("pi/2", *texts)[-3:]
            phase = substituted(_GLOBAL_PHASES[name], dict(zip("abc", angles, strict=True)))
            return [Piece("u3", qubits, angles), *[Piece("gphase", (), (phase,))] * is_exact]
        count = len(plain) - len(plain := plain.lstrip("c"))
        controls = tuple((qubit, True) for qubit in qubits[:count])
        if plain == "u":
            return [
                Piece("u3", qubits[1:], texts[:3], controls),
                Piece("gphase", (), texts[3:], controls),
            ]
        return [Piece(plain, qubits[count:], texts, controls)]

    def _expanded(
        self, node: ast.QuantumGateDefinition, call: Operation, values: Sequence[Value], exact: bool
    ) -> list[Piece]:
        require_counts(call, len(node.arguments), len(node.qubits))
        names = {
            **self.constants,
            **{a.name: v for a, v in zip(node.arguments, values, strict=True)},
        }
        pieces = []
        for step in node.body:
            if isinstance(step, ast.QuantumGate | ast.QuantumPhase | ast.QuantumBarrier):
                qubits = tuple(call.qubits[node.qubits.index(each)] for each in step.qubits)  # type: ignore[arg-type]
                if not isinstance(step, ast.QuantumBarrier):
                    pieces += self.call(step, qubits, names, exact)
                elif not exact:
                    pieces.append(Piece("barrier", tuple(dict.fromkeys(qubits or call.qubits))))
        return pieces
