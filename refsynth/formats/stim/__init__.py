"""Stim's instructions (Gidney, 2021), and the operations that one line of them stands for.

circuits.py reads and writes whole files.
"""

import math
import re
from typing import NamedTuple

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.model.program import Operation
from refsynth.model.program.angles import NUMBER
from refsynth.model.program.gates import STIM_GATES

COMMON_NAMES = {name.upper(): name for name in ("x", "y", "z", "h", "s", "cx", "cy", "cz", "swap")}
COMMON_NAMES |= {"I": "id", "S_DAG": "sdg", "SQRT_X": "sx", "SQRT_X_DAG": "sxdg"}
COMMON_NAMES |= {"M": "measure", "R": "reset", "TICK": "barrier"}
"""Instructions that OpenQASM has too. A program holds them under OpenQASM's names."""

ALIASES = {"CNOT": "CX", "ZCX": "CX", "ZCY": "CY", "ZCZ": "CZ", "SWAPCZ": "CZSWAP", "H_XZ": "H"}
ALIASES |= {"SQRT_Z": "S", "SQRT_Z_DAG": "S_DAG", "MZ": "M", "MRZ": "MR", "RZ": "R"}
ALIASES |= {"CORRELATED_ERROR": "E"}
_REVERSED = {"XCZ": "CX", "YCZ": "CY"}

_NONE, _OPTIONAL, _ONE, _ANY = range(1), range(2), range(1, 2), range(256)
_QUBIT, _RECORD, _PAULI = "[0-9]{1,9}", r"rec\[-[0-9]{1,9}\]", "!?[XYZxyz][0-9]{1,9}"

LINE = re.compile(
    r"([A-Za-z][A-Za-z0-9_]*)(\[[^\]]*\])?(?:\(([^)#]*)\))?((?:\s|$|(?=#))[^#]*)(#.*)?"
)
_NUMBER = re.compile(f"[-+]?{NUMBER}")
_MOST_PROBABILITY = 1 + 1e-7
"""Stim allows this much for rounding."""

_STIM_NAMES = {name: spelling for spelling, name in COMMON_NAMES.items()}


class Shape(NamedTuple):
    """How targets group ("1", "2", "product", or else the whole line), how many arguments there
    may be, and whether each group adds a result to the measurement record."""

    grouping: str
    arguments: range
    records: bool = False


SHAPES = {name: Shape("2" if "1" in steps else "1", _NONE) for name, steps in STIM_GATES.items()}
SHAPES |= {
    name: shape
    for names, shape in (
        ("I X Y Z H S S_DAG SQRT_X SQRT_X_DAG R RX RY", Shape("1", _NONE)),
        ("CX CY CZ XCZ YCZ SWAP", Shape("2", _NONE)),
        ("M MX MY MR MRX MRY", Shape("1", _OPTIONAL, True)),
        ("MXX MYY MZZ", Shape("2", _OPTIONAL, True)),
        ("MPP", Shape("product", _OPTIONAL, True)),
        ("SPP SPP_DAG", Shape("product", _NONE)),
        ("X_ERROR Y_ERROR Z_ERROR DEPOLARIZE1", Shape("1", _ONE)),
        ("DEPOLARIZE2", Shape("2", _ONE)),
        ("I_ERROR", Shape("1", _ANY)),
        ("II_ERROR", Shape("2", _ANY)),
        ("PAULI_CHANNEL_1", Shape("1", range(3, 4))),
        ("PAULI_CHANNEL_2", Shape("2", range(15, 16))),
        ("HERALDED_ERASE", Shape("1", _ONE, True)),
        ("HERALDED_PAULI_CHANNEL_1", Shape("1", range(4, 5), True)),
        ("E ELSE_CORRELATED_ERROR", Shape(rf"{_PAULI}|\*", _ONE)),
        ("DETECTOR", Shape(_RECORD, _ANY)),
        ("OBSERVABLE_INCLUDE", Shape(f"{_RECORD}|{_PAULI}", _ONE)),
        ("QUBIT_COORDS", Shape(_QUBIT, _ANY)),
        ("MPAD", Shape("[01]", _OPTIONAL, True)),
        ("SHIFT_COORDS", Shape("", _ANY)),
        ("TICK", Shape("", _NONE)),
    )
    for name in names.split()
}


def line_operations(
    word: str, tag: str, arguments: str | None, rest: str
) -> tuple[list[Operation], int]:
    """The operations of one instruction, and how many qubits a circuit needs to hold it."""
    name = ALIASES.get(word.upper(), word.upper())
    if name not in SHAPES:
        raise InputError(f"unknown Stim instruction {shown(word)}")
    shape = SHAPES[name]
    # As in Stim, an argument that is left empty is 0.
    parameters = () if arguments is None else tuple(a.strip() or "0" for a in arguments.split(","))
    numeric = all(_NUMBER.fullmatch(text) and math.isfinite(float(text)) for text in parameters)
    if len(parameters) not in shape.arguments or not numeric:
        raise InputError(f"{name} cannot take the arguments {shown(arguments)}")
    counts = name.endswith("COORDS") or name in ("DETECTOR", "OBSERVABLE_INCLUDE")
    if not counts and not all(0 <= float(text) <= 1 for text in parameters):
        raise InputError(f"the arguments of {name} are probabilities, not {shown(arguments)}")
    if not counts and sum(map(float, parameters)) > _MOST_PROBABILITY:
        raise InputError(f"the probabilities of {name} exclude one another, but add up to over 1")
    if name == "OBSERVABLE_INCLUDE" and not (
        0 <= float(parameters[0]) == int(float(parameters[0]))
    ):
        raise InputError(f"an observable has a whole number, 0 or more, not {shown(arguments)}")
    model = Operation(COMMON_NAMES.get(name, name), (), parameters, tag=tag)
    words = rest.replace("*", " * ").split()
    if shape.grouping == "product":
        products = " ".join(words).replace(" * ", "*").split()
        made = [operation for text in products for operation in _product(model, text)]
    elif shape.grouping in ("1", "2"):
        size = int(shape.grouping)
        if len(words) % size:
            raise InputError(f"{name} acts on pairs, but it has {len(words)} targets")
        made = [_group(model, name, words[i : i + size]) for i in range(0, len(words), size)]
    else:
        _require_targets(name, words, shape.grouping)
        if name in ("MPAD", "QUBIT_COORDS"):
            made = [model._replace(targets=text) for text in words]
        else:
            made = [_spelt(model, words)]
    named = [] if name == "MPAD" else re.findall(r"(?<![-\[0-9])[0-9]+", rest)
    return made, require_qubit_count(max(map(int, named), default=-1) + 1, "the circuit")


def _require_targets(name: str, words: list[str], pattern: str) -> None:
    for word in words:
        if not re.fullmatch(pattern, word):
            raise InputError(f"{name} cannot take the target {shown(word)}")


def _spelt(model: Operation, words: list[str]) -> Operation:
    """The operation on `words`, with a placeholder where each names a qubit."""
    places: dict[int, int] = {}

    def placeholder(match: re.Match[str]) -> str:
        return f"{match[1].upper()}{{{places.setdefault(int(match[2]), len(places))}}}"

    text = " ".join(re.sub("^(!?[XYZxyz]?)([0-9]+)", placeholder, word) for word in words)
    return model._replace(qubits=tuple(places), targets=text)


def _group(model: Operation, name: str, words: list[str]) -> Operation:
    if name in _REVERSED:
        name, words = _REVERSED[name], words[::-1]
        model = model._replace(name=COMMON_NAMES[name])
    if all(word.isascii() and word.isdigit() and len(word) < 10 for word in words):
        operation = model.on(tuple(map(int, words)))
    else:
        pattern = f"!?{_QUBIT}" if SHAPES[name].records else _QUBIT
        classical = {"CX": 1, "CY": 1, "CZ": 2}.get(name, 0)
        _require_targets(name, words[:classical], rf"{_QUBIT}|{_RECORD}|sweep\[{_QUBIT}\]")
        _require_targets(name, words[classical:], pattern)
        if words[1:] == words[:1]:
            raise InputError(f"{name} uses {shown(words[0])} twice")
        if any(int(word[6:-1]) >> 24 for word in words if word.startswith("sweep")):
            raise InputError("Stim numbers its sweep bits below 2^24")
        operation = _spelt(model, words)
    if len(set(operation.qubits)) != sum(not word.endswith("]") for word in words):
        raise InputError(f"{name} uses qubit {operation.qubits[0]} twice")
    return operation


def _product(model: Operation, text: str) -> list[Operation]:
    """A Pauli product, multiplied out so that it names each qubit once."""
    _require_targets(model.name, text.split("*"), _PAULI)
    axes: dict[int, int] = {}
    quarter_turns = 2 * text.count("!")
    for letter, digits in re.findall("([XYZ])([0-9]+)", text.upper()):
        old, new = axes.get(int(digits), 0), " XYZ".index(letter)
        if old and old != new:
            quarter_turns += 1 if (new - old) % 3 == 1 else 3
        axes[int(digits)] = old ^ new
    if quarter_turns % 2:
        raise InputError(f"the product {shown(text)} is not Hermitian")
    negative, qubits = quarter_turns % 4 // 2, tuple(q for q, axis in axes.items() if axis)
    if not qubits:
        return [model._replace(name="MPAD", targets=str(negative))] * (model.name == "MPP")
    factors = "*".join(f"{' XYZ'[axes[qubit]]}{{{i}}}" for i, qubit in enumerate(qubits))
    return [model._replace(qubits=qubits, targets="!" * negative + factors)]


def stim_name(operation: Operation) -> str | None:
    """The instruction that the operation is, if Stim has one."""
    return operation.name if operation.name in SHAPES else _STIM_NAMES.get(operation.name)


def records_result(operation: Operation) -> bool:
    """Whether the operation adds a result to the measurement record."""
    name = stim_name(operation)
    return name is not None and SHAPES[name].records
