"""Short ways to write programs, and to catch a witness."""

import re

import pytest

from refsynth.check import CheckError
from refsynth.check.pairs import Pair
from refsynth.model.program import Condition, Operation, Program

_STATEMENT = re.compile(r"(?:if (\d+):(\d+)=(\d+) )?(\w+)(?:\((.*)\))?([ \d]*)(?:-> (\d+))?")


def operations(text):
    """As in "rz(0.3) 0; measure 0 -> 1; if 1:3=2 x 0", whose condition is on the bits 1 and 2."""
    found = []
    for statement in filter(None, map(str.strip, text.split(";"))):
        start, stop, value, name, angles, qubits, bit = _STATEMENT.fullmatch(statement).groups()
        condition = value and Condition(range(int(start), int(stop)), int(value))
        angles, bits = tuple(angles.split(",")) if angles else (), (int(bit),) if bit else ()
        found.append(Operation(name, tuple(map(int, qubits.split())), angles, bits, condition))
    return found


def program(n, text="", **fields):
    return Program(n, tuple(operations(text)), **fields)


def pair(n, new, old=""):
    return Pair(operations(new), operations(old), {wire: wire for wire in range(n)})


def refusal(check, *arguments, **keywords):
    with pytest.raises(CheckError) as caught:
        check(*arguments, **keywords)
    return caught.value.witness
