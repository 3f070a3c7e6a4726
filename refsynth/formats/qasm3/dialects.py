"""What Amazon Braket and Stim write beyond the specification."""

import re

from refsynth.errors import InputError, shown
from refsynth.formats.source import Source, line_of
from refsynth.model.program import Operation

BRAKET_NAMES = {"i": "id", "si": "sdg", "ti": "tdg", "v": "sx", "vi": "sxdg", "phaseshift": "p"}
BRAKET_NAMES |= {"cnot": "cx", "ccnot": "ccx", "cv": "csx", "cphaseshift": "cp"}
BRAKET_GATES = {
    "cphaseshift00": "(t) a, b { x a; x b; cp(t) a, b; x a; x b; }",
    "cphaseshift01": "(t) a, b { x a; cp(t) a, b; x a; }",
    "cphaseshift10": "(t) a, b { x b; cp(t) a, b; x b; }",
    "zz": "(t) a, b { cx a, b; rz(t) b; cx a, b; }",
    "xx": "(t) a, b { cx a, b; rx(t) a; cx a, b; }",
    "yy": "(t) a, b { sdg b; cx a, b; ry(t) a; cx a, b; s b; }",
    "xy": "(t) a, b { sx a; sx b; cx a, b; rx(-t/2) a; rz(-t/2) b; cx a, b; sxdg a; sxdg b; }",
    "pswap": "(t) a, b { cx a, b; p(t) b; cx b, a; cx a, b; }",
    "iswap": " a, b { pswap(pi/2) a, b; }",
    "ecr": " a, b { s a; sx b; cx a, b; x a; gphase(-pi/4); }",
    "prx": "(t, f) a { rz(-f) a; rx(t) a; rz(f) a; }",
    "gpi": "(f) a { x a; rz(2*f) a; }",
    "gpi2": "(f) a { prx(pi/2, f) a; }",
    "ms": "(f, g, t) a, b { rz(-f) a; rz(-g) b; xx(t) a, b; rz(f) a; rz(g) b; }",
}
"""Braket's files include nothing, and take these for granted. Each has its exact phase."""

STIM_NAMES = {"X": "x", "Y": "y", "Z": "z"}
"""Stim writes its feedback with these gates, and calls the register `rec` `ms` in the test."""
STIM_PARITIES = {"dets": "DETECTOR", "obs": "OBSERVABLE_INCLUDE"}
"""The registers to which Stim assigns parities of results."""

_PRAGMA = re.compile(r"#pragma braket (?:(verbatim)\s+box\s*\{([^{}]*)\}|result\b.*)")
_LOOKED_BACK = 64
"""Among how many of the last operations the measurement of a flipped bit is looked for."""


def without_braket_pragmas(text: str, source: Source) -> str:
    """The text without the requests for results, and with each verbatim box opened."""
    told = set()

    def opened(match: re.Match[str]) -> str:
        if match[1] not in told:
            told.add(match[1])
            lost = "the gates are read, but not the box" if match[1] else "it is left out"
            place = line_of(text, match.start())
            source.warn(f"{shown(match[0].splitlines()[0])} cannot be kept: {lost}", place)
        return "\n" * text.count("\n", match.start(), max(match.start(2), 0)) + (match[2] or "")

    return _PRAGMA.sub(opened, text)


class Record:
    """The results of the measurements among `operations`, on which Stim's files compute."""

    def __init__(self, operations: list[Operation]) -> None:
        self.operations = operations
        self.places: dict[int, int] = {}
        self.count = self.scanned = 0

    def flip(self, bit: int) -> None:
        """Invert a result that nothing has used yet, by an X on either side of its measurement."""
        end = len(self.operations)
        for index in reversed(range(max(end - _LOOKED_BACK, self.scanned), end)):
            last = self.operations[index]
            if last.name == "measure" and last.bits == (bit,) and not last.condition:
                flip = Operation("x", last.qubits)
                self.operations[index : index + 1] = flip, last, flip
                return
            if bit in last.bits or (last.condition and bit in last.condition.bits):
                break
        raise InputError("flipping a bit is supported only right after its measurement")

    def annotate(self, register: str, index: int, bits: list[int]) -> None:
        """Add the detector, or the part of an observable, that is the parity of those results."""
        for operation in self.operations[self.scanned :]:
            if operation.name == "measure":
                self.places[operation.bits[0]], self.count = self.count, self.count + 1
        self.scanned = len(self.operations)
        if not all(bit in self.places for bit in bits):
            raise InputError(f"{register}[{index}] is a parity of bits that are not measured yet")
        targets = " ".join(f"rec[{self.places[bit] - self.count}]" for bit in bits)
        number = (str(index),) if register == "obs" else ()
        self.operations.append(
            Operation(STIM_PARITIES[register], (), number, tuple(bits), targets=targets)
        )
