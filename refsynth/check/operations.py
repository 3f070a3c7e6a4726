"""What any operation of a program is: Clifford gates, rotations about Pauli products, and events.

The gates that are no Cliffords are given here by their matrices, as products of exponentials.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple, TypeAlias

from refsynth.check.angles import Angle, angle_of
from refsynth.check.matrices import CLIFFORDS, LETTERS, PAULIS, clifford_matrix, overlap
from refsynth.model.program import Condition, Operation

NO_EFFECT = ("barrier", "QUBIT_COORDS", "SHIFT_COORDS")
ANNOTATIONS = ("DETECTOR", "OBSERVABLE_INCLUDE")
_NOISE = re.compile(
    "([XYZ]|II?)_ERROR|E|ELSE_CORRELATED_ERROR|DEPOLARIZE[12]|PAULI_CHANNEL_[12]"
    "|HERALDED_(ERASE|PAULI_CHANNEL_1)"
)
GIVEN_MATRIX = "unitary matrix"
"""A gate whose parameters are the real and imaginary parts of its entries. No file can name it."""
MOST_CONTROLS = 8
"""A gate with more is an event, of which only what it commutes with is known."""
_CONTROLLED = re.compile("c([3-9]|[1-9][0-9]{1,4})([xz])")

Factor: TypeAlias = tuple[str, float, int | None]
"""(W, c, k) is exp(i c t W), where W is a word of `LETTERS`, and t is parameter k or else pi."""

_HALF_RC3X: list[Factor] = [("II1X", -1 / 4, None), ("II11", 1, None)]
_EULER: list[Factor] = [("1", 1, 2), ("Y", -1 / 2, 0), ("1", 1, 1)]
_CONTROLLED_EULER: list[Factor] = [("1" + word, c, k) for word, c, k in _EULER]
EXPONENTIALS: dict[str, list[Factor]] = {
    "u0": [("I", 0, 0)],
    "t": [("1", 1 / 4, None)],
    "tdg": [("1", -1 / 4, None)],
    "u1": [("1", 1, 0)],
    "p": [("1", 1, 0)],
    "rx": [("X", -1 / 2, 0)],
    "ry": [("Y", -1 / 2, 0)],
    "rz": [("Z", -1 / 2, 0)],
    "u2": [("1", 1, 1), ("Y", -1 / 4, None), ("1", 1, 0)],
    "u3": _EULER,
    "u": _EULER,
    "ch": [("IY", 1 / 8, None), ("11", 1, None), ("IY", -1 / 8, None)],
    "csx": [("1m", 1 / 2, None)],
    "cu1": [("11", 1, 0)],
    "cp": [("11", 1, 0)],
    "crx": [("1X", -1 / 2, 0)],
    "cry": [("1Y", -1 / 2, 0)],
    "crz": [("1Z", -1 / 2, 0)],
    "cu3": _CONTROLLED_EULER,
    "cu": [("1I", 1, 3), *_CONTROLLED_EULER],
    "rxx": [("XX", -1 / 2, 0)],
    "rzz": [("ZZ", -1 / 2, 0)],
    "ccx": [("11m", 1, None)],
    "ccz": [("111", 1, None)],
    "cswap": [("1II", 1 / 4, None), *((f"1{p}{p}", -1 / 4, None) for p in "XYZ")],
    "rccx": [("1I1", 1, None), ("11X", 1 / 2, None)],
    "rc3x": [*_HALF_RC3X, ("11IZ", 1 / 2, None), *_HALF_RC3X],
    "c3sqrtx": [("111m", 1 / 2, None)],
}
"""The factors of each gate in time order, up to a global phase."""

_TO_Z = {"X": ("h", "h"), "Y": ("sx", "sxdg")}
"""A gate that takes the axis to Z, and its inverse."""


class Turn(NamedTuple):
    """exp(-i `angle` P / 2), where P has the Pauli matrices `letters` on `qubits`."""

    qubits: tuple[int, ...]
    letters: str
    angle: Angle


@cache
def is_remark(name: str) -> bool:
    """Whether it is one of Stim's noise channels or annotations, which are no work for a device."""
    return name in ANNOTATIONS or _NOISE.fullmatch(name) is not None


def is_clifford(operation: Operation) -> bool:
    """Whether it is one of the `CLIFFORDS`, and always applied."""
    name, is_plain = operation.name, operation.is_bare and not operation.parameters
    return (
        is_plain and name in CLIFFORDS and len(clifford_matrix(name)) == 1 << len(operation.qubits)
    )


@cache
def factors_of(name: str) -> list[Factor] | None:
    """The entry of `EXPONENTIALS`, or that of c3x, c3z, c4x, ..."""
    if match := _CONTROLLED.fullmatch(name):
        return [("1" * int(match[1]) + ("m" if match[2] == "x" else "1"), 1, None)]
    return EXPONENTIALS.get(name)


@cache
def _pauli_terms(word: str) -> list[tuple[tuple[int, ...], str, float]]:
    """The word as a sum of Pauli products, without the identity: places, letters and share."""
    shares = [
        [(p, share) for p in PAULIS if (share := overlap(LETTERS[p], LETTERS[letter]).real)]
        for letter in word
    ]
    terms = []
    for term in product(*shares):
        places = tuple(k for k, (letter, _) in enumerate(term) if letter != "I")
        letters = "".join(term[k][0] for k in places)
        terms += [(places, letters, math.prod(share for _, share in term))] * bool(places)
    return terms


def pieces(operation: Operation, sampled: bool = False) -> Iterator[Operation | Turn]:
    """The operation as `CLIFFORDS`, turns and events, up to a global phase.

    An event is a measurement of one qubit, a reset, anything under a condition, or anything else.
    """
    operation = operation._replace(tag="") if operation.tag else operation
    name, qubits, parameters, bits, condition, targets, _ = operation
    factors = factors_of(name) if operation.is_bare else None
    if name in NO_EFFECT:
        return
    if condition and name == "cx" and len(qubits) == 2:
        turn = Operation("h", qubits[1:])
        yield from (turn, operation._replace(name="cz"), turn)
    elif condition:
        yield operation
    elif name in ("cx", "cy", "cz") and len(qubits) == len(bits) == 1:
        yield Operation(name[1], qubits, condition=Condition(range(bits[0], bits[0] + 1), 1))
    elif factors and len(qubits) <= MOST_CONTROLS + 1:
        for word, factor, k in factors:
            angle = Angle(math.pi) if k is None else angle_of(parameters[k], sampled)
            for places, letters, share in _pauli_terms(word):
                wires = tuple([qubits[place] for place in places])
                yield Turn(wires, letters, angle.times(-2 * factor * share))
    elif name in ("SPP", "SPP_DAG"):
        sign = (-1) ** (targets.count("!") + (name == "SPP_DAG"))
        yield Turn(qubits, "".join(re.findall("[XYZ]", targets)), Angle(sign * math.pi / 2))
    else:
        yield from [operation] if parameters else _collapsing(operation)


def _collapsing(operation: Operation) -> list[Operation]:
    """Stim's measurements and resets about any axis, by those about Z. Others stay as they are."""
    name, qubits, _, bits, _, targets, _ = operation
    name = {"measure": "M", "reset": "R"}.get(name, name)
    match = re.fullmatch("(M?)(R?)([XY]?)|M(XX|YY|ZZ|PP)", name)
    if not match or name in ("", "X", "Y"):
        return [operation]
    letters = (
        "".join(re.findall("[XYZ]", targets)) if name == "MPP" else match[4] or match[3] or "Z"
    )
    if len(letters) != len(qubits):
        return [operation]
    before, after = gathered(qubits, letters)
    flip = [Operation("x", qubits[:1])] * (targets.count("!") % 2)
    measuring = [*before, *flip, Operation("measure", qubits[:1], (), bits)] * (name[0] == "M")
    return [*measuring, *([Operation("reset", qubits)] if match[2] else flip), *after]


def gathered(qubits: Sequence[int], letters: str) -> tuple[list[Operation], list[Operation]]:
    """Gates that take a Pauli product to Z on its first qubit, and gates that undo them."""
    turned = [(_TO_Z[p], (qubit,)) for p, qubit in zip(letters, qubits, strict=True) if p != "Z"]
    ladder = [Operation("cx", (qubit, qubits[0])) for qubit in qubits[1:]]
    before, after = ([Operation(names[k], wire) for names, wire in turned] for k in (0, 1))
    return before + ladder, ladder + after


def has_symbols(operations: Iterable[Operation]) -> bool:
    """Whether any parameter depends on a symbol."""
    return any(angle_of(text).terms for operation in operations for text in operation.parameters)


def commuting_axes(event: Operation) -> str:
    """For each qubit of an event, "z" or "x" if it commutes with that Pauli matrix, or else "-"."""
    name, count = event.name, len(event.qubits)
    if (name, count) in (("cz", 2), ("measure", 1)):
        return "z" * count
    if event.is_bare and (match := _CONTROLLED.fullmatch(name)):
        return "z" * (count - 1) + match[2]
    return "-" * count


def has_direction(name: str) -> bool:
    """Whether it is a gate of OpenQASM's that is neither diagonal nor alike on all its qubits."""
    if factors := factors_of(name):
        words = [word for word, _, _ in factors]
        return any(len(set(w)) > 1 for w in words) and any(w.strip("I1Z") for w in words)
    return name in ("cx", "cy", "ecr")
