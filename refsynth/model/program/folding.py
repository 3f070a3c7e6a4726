"""Programs that are Clifford operators although their gates are not, as transpilers leave them.

Each rotation is carried forward through the Clifford gates as a rotation about a Pauli string
(Zhang and Chen, 2019). At each one-qubit gate, those that have come to lie on its qubit alone are
multiplied into it, and the Clifford part of the product is written out. None may be left over.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, product
from typing import NamedTuple, TypeAlias

from refsynth.errors import InputError, shown
from refsynth.gf2.rows import lowest_bit, set_bits
from refsynth.model.circuit import Circuit
from refsynth.model.gate import Gate
from refsynth.model.pauli import conjugate_columns
from refsynth.model.program import Operation, Program
from refsynth.model.program.angles import TOLERANCE, angle_value
from refsynth.model.program.lowering import clifford_gates, defining_operations

MOST_ROTATIONS = 256
"""How many may wait on one qubit. This keeps the time linear on a circuit that is no Clifford."""
_ROUNDING = 5e-3
"""An angle this near to a Clifford's is probably that one, printed with too few digits."""

X, Y, Z = range(3)
Frame: TypeAlias = list[list[float]]
"""A 3 x 3 matrix whose columns are the images of the three axes."""


class NotCliffordError(InputError):
    """`operation` keeps a program from being a Clifford operator; it may be only `gap` from one."""

    def __init__(self, operation: Operation, gap: float = math.inf) -> None:
        super().__init__(operation, gap)
        self.operation, self.gap, self.is_rounded = operation, gap, gap < _ROUNDING

    def __str__(self) -> str:
        cause = f"{shown(str(self.operation))} is no unitary Clifford gate"
        return cause + self.is_rounded * (
            f": it is {self.gap:.1e} from one, so the angles look rounded. They must hold to"
            f" {TOLERANCE:.0e}: write them with pi, as pi/2, or with 12 decimals or more"
        )


class Turn(NamedTuple):
    """exp(-i `angle` P / 2), where P is the Pauli operator of `axis`."""

    axis: int
    angle: float


_QUARTER = math.pi / 2
_NAMED = {"x": Turn(X, math.pi), "y": Turn(Y, math.pi), "z": Turn(Z, math.pi)}
_NAMED |= {"s": Turn(Z, _QUARTER), "sdg": Turn(Z, -_QUARTER)}
_NAMED |= {"sx": Turn(X, _QUARTER), "sxdg": Turn(X, -_QUARTER)}
_HADAMARD = (Turn(Z, math.pi), Turn(Y, _QUARTER))


class _Local(NamedTuple):
    """A one-qubit gate that is no Clifford, as turns of the Bloch sphere."""

    qubit: int
    turns: tuple[Turn, ...]


_Step: TypeAlias = Gate | _Local


def as_clifford_circuit(program: Program) -> Circuit:
    """The program in Clifford gates, up to a global phase. Two-qubit gates keep their places."""
    steps = {op: list(_steps(op, op)) for op in program.distinct_operations}
    if any(isinstance(step, _Local) for own in steps.values() for step in own):
        folder = _Folder(program.num_qubits)
        gates = [g for op in program.operations for s in steps[op] for g in folder.take(s, op)]
        folder.require_none_left()
    else:
        plain = {op: [s for s in own if isinstance(s, Gate)] for op, own in steps.items()}
        gates = list(chain.from_iterable(map(plain.__getitem__, program.operations)))
    return Circuit(program.num_qubits, gates, program.output_permutation, program.input_layout)


def _steps(operation: Operation, origin: Operation) -> Iterator[_Step]:
    if (gates := clifford_gates(operation)) is not None:
        yield from gates
    elif operation.symbols:
        raise NotCliffordError(origin)
    elif operation.is_bare and operation.name == "u3":
        theta, phi, lam = map(angle_value, operation.parameters)
        yield _Local(operation.qubits[0], (Turn(Z, lam), Turn(Y, theta), Turn(Z, phi)))
    elif operation.is_bare and (parts := defining_operations(operation)) is not None:
        for part in parts:
            yield from _steps(part, origin)
    else:
        raise NotCliffordError(origin)


class _Waiting(NamedTuple):
    """A rotation. `since` and `origin` tell of the first gate that has a share in it."""

    time: int
    angle: float
    since: int
    origin: Operation


class _Folder:
    """The waiting rotations. Bit r of `xs[q]`, `zs[q]` and `signs` spells string number r."""

    def __init__(self, n: int) -> None:
        self.xs, self.zs, self.signs = [0] * n, [0] * n, 0
        self.waiting: dict[int, _Waiting] = {}
        self.touched: set[int] = set()
        self.in_use = self.time = 0

    def take(self, step: _Step, origin: Operation) -> list[Gate]:
        """The Clifford gates to write for one step."""
        if isinstance(step, Gate):
            return self._conjugated([step])
        qubit, first = step.qubit, (self.time + 1, origin)
        turns = list(step.turns)
        for number, axis in self._within_reach(qubit):
            rotation, bit = self.waiting.pop(number), 1 << number
            turns.insert(0, Turn(axis, -rotation.angle if self.signs & bit else rotation.angle))
            first = min(first, (rotation.since, rotation.origin), key=lambda pair: pair[0])
            self.xs[qubit] &= ~bit
            self.zs[qubit] &= ~bit
            self.signs &= ~bit
            self.in_use ^= bit
        word, left = split_turns(turns)
        gates = self._conjugated([Gate(name, (qubit,)) for name in word])
        for axis, angle in left:
            number, self.time = lowest_bit(~self.in_use), self.time + 1
            self.waiting[number] = _Waiting(self.time, angle, *first)
            self.xs[qubit] |= (axis != Z) << number
            self.zs[qubit] |= (axis != X) << number
            self.in_use |= 1 << number
            self.touched.add(qubit)
        if (self.xs[qubit] | self.zs[qubit]).bit_count() > MOST_ROTATIONS:
            self.require_none_left()
        return gates

    def require_none_left(self) -> None:
        """Blame the first gate that is far from a Clifford, or else the first that is rounded."""
        gaps = {r: abs(math.remainder(r.angle, math.pi / 2)) for r in self.waiting.values()}
        if gaps:
            blamed = min(gaps, key=lambda r: (gaps[r] < _ROUNDING, r.since, -gaps[r]))
            raise NotCliffordError(blamed.origin, gaps[blamed])

    def _conjugated(self, gates: list[Gate]) -> list[Gate]:
        for gate in gates if self.waiting else ():
            self.signs ^= conjugate_columns(self.xs, self.zs, [gate])
            self.touched.update(gate.qubits)
        return gates

    def _within_reach(self, qubit: int) -> list[tuple[int, int]]:
        """Last first, each rotation on `qubit` alone that can pass all that stay, and its axis."""
        xs, zs = self.xs, self.zs
        if not (alone := (here := xs[qubit] | zs[qubit])):
            return []
        self.touched = {other for other in self.touched if xs[other] or zs[other]}
        for other in self.touched - {qubit}:
            alone &= ~(xs[other] | zs[other])
        reached, passable = [], {X, Y, Z}
        for number in sorted(set_bits(here if alone else 0), key=lambda r: -self.waiting[r].time):
            axis = (Y if zs[qubit] >> number & 1 else X) if xs[qubit] >> number & 1 else Z
            if alone >> number & 1 and axis in passable:
                reached.append((number, axis))
            else:
                passable &= {axis}
        return reached


def split_turns(turns: Iterable[Turn]) -> tuple[tuple[str, ...], list[Turn]]:
    """Clifford gates, and then the fewest rotations, that together do what `turns` do.

    Each step takes off the last rotation, as the one that leaves the most zeros in the matrix. A
    Clifford has six, one rotation leaves four, and two leave one.
    """
    frame, left = _frame_of(turns), list[Turn]()
    while _zeros(frame) < 6 and len(left) < 3:
        choices = [
            Turn(axis, math.atan2(frame[(axis + 2) % 3][column], frame[(axis + 1) % 3][column]))
            for axis, column in product((Z, X, Y), range(3))
        ]
        undone = [_turned(frame, Turn(axis, -angle)) for axis, angle in choices]
        best = max(range(len(choices)), key=lambda index: _zeros(undone[index]))
        frame = undone[best]
        left.append(choices[best])
    return _clifford_words()[_rounded(frame)], left[::-1]


def _turned(frame: Frame, turn: Turn) -> Frame:
    first, second = (turn.axis + 1) % 3, (turn.axis + 2) % 3
    cos, sin = math.cos(turn.angle), math.sin(turn.angle)
    pairs, result = list(zip(frame[first], frame[second], strict=True)), list(frame)
    result[first] = [cos * a - sin * b for a, b in pairs]
    result[second] = [sin * a + cos * b for a, b in pairs]
    return result


def _frame_of(turns: Iterable[Turn]) -> Frame:
    frame = [[float(row == column) for column in range(3)] for row in range(3)]
    for turn in turns:
        frame = _turned(frame, turn)
    return frame


def _zeros(frame: Frame) -> int:
    return sum(abs(entry) < TOLERANCE for row in frame for entry in row)


def _rounded(frame: Frame) -> tuple[int, ...]:
    return tuple(round(entry) for row in frame for entry in row)


@cache
def _clifford_words() -> dict[tuple[int, ...], tuple[str, ...]]:
    """A shortest word for each of the 24 Cliffords."""
    words: dict[tuple[int, ...], tuple[str, ...]] = {}
    for length in range(4):
        for word in product(("h", *_NAMED), repeat=length):
            turns = (t for name in word for t in (_HADAMARD if name == "h" else [_NAMED[name]]))
            words.setdefault(_rounded(_frame_of(turns)), word)
    return words
