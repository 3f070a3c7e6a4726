"""Merging rotations about the same axis, wherever they stand (Zhang and Chen, 2019)."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from refsynth.model.program import Operation
from refsynth.model.program.angles import split_angle, symbols_in
from refsynth.rewrite.replacement import cut, renamed
from refsynth.rewrite.rotations.strings import (
    ATOM,
    PHASES,
    Pullback,
    angle_text,
    is_plain,
    is_rotation,
    negated,
    plain_parts,
)

_REACH = 2048
"""How many rotations one may pass. This keeps the time linear."""
_LONGEST = 200
"""An angle with symbols stops growing at this many characters."""


class _Earlier(NamedTuple):
    """The rotation `number`, which is part `place` of that `gate`, about `sign` times its axis."""

    number: int
    gate: int
    place: int
    sign: int
    text: str


def with_merged_rotations(operations: Sequence[Operation]) -> list[Operation]:
    """Any circuit, `merged` between its fences."""
    result = []
    for part, is_open in cut(operations, is_plain):
        qubits = sorted({qubit for operation in part for qubit in operation.qubits})
        if is_open:
            local = renamed(part, {qubit: name for name, qubit in enumerate(qubits)})
            result += renamed(merged(local, len(qubits)), qubits)
        else:
            result += part
    return result


def merged(operations: Sequence[Operation], n: int) -> list[Operation]:
    """The gates, each of which must have `plain_parts`, with fewer rotations.

    A rotation joins the next about its axis if it commutes with all between. Gates on two
    qubits, and others that lose or gain no rotation, stay as they were written.
    """
    frame = Pullback(n)
    parts: list[list[Sequence[Operation]]] = []
    changed: set[int] = set()
    live: dict[int, tuple[int, int]] = {}
    latest: dict[tuple[int, int], _Earlier] = {}
    count = 0
    for index, operation in enumerate(operations):
        own: list[Sequence[Operation]] = []
        parts.append(own)
        for part in plain_parts(operation) or ():
            own.append([part])
            if not is_rotation(part):
                frame.apply(*part[:2])
                continue
            x, z, power = frame.zs[part.qubits[0]]
            sign = 1 - (power - (x & z).bit_count() & 2)
            text, twin = angle_text(part), latest.pop((x, z), None)
            is_alone = len(operation.qubits) == 1
            if twin and is_alone and len(twin.text) < _LONGEST and _passes(live, twin.number, x, z):
                del live[twin.number]
                parts[twin.gate][twin.place] = ()
                changed |= {twin.gate, index}
                text = _sum(text, twin.text if twin.sign == sign else negated(twin.text))
                name = part.name if part.name in PHASES else "rz"
                own[-1] = gates = plain_parts(Operation(name, part.qubits, (text,))) or ()
                if not any(map(is_rotation, gates)):
                    for gate in gates:
                        frame.apply(*gate[:2])
                    continue
            count += 1
            live[count] = x, z
            if is_alone:
                latest[x, z] = _Earlier(count, index, len(own) - 1, sign, text)
    return [
        gate
        for index, operation in enumerate(operations)
        for part in (parts[index] if index in changed else [[operation]])
        for gate in part
    ]


def _passes(live: dict[int, tuple[int, int]], twin: int, x: int, z: int) -> bool:
    for number, (u, v) in islice(reversed(live.items()), _REACH):
        if number == twin or ((x & v) ^ (z & u)).bit_count() & 1:
            return number == twin
    return False


def _sum(first: str, second: str) -> str:
    """A simple multiple of pi is written as one."""
    if symbols_in(first) or symbols_in(second):
        text = (
            first + f"+{second}".replace("+-", "-")
            if ATOM.fullmatch(second)
            else f"{first}+({second})"
        )
        angle, terms = split_angle(text)
        if terms:
            return text
    else:
        angle = sum(
            math.remainder(split_angle(each).constant, math.tau) for each in (first, second)
        )
    angle = math.remainder(angle, math.tau)
    turns = Fraction(angle / math.pi).limit_denominator(1 << 12)
    if not turns or abs(turns * math.pi - angle) > 1e-15:
        return repr(angle)
    count = {1: "", -1: "-"}.get(turns.numerator, f"{turns.numerator}*")
    return f"{count}pi/{turns.denominator}"
