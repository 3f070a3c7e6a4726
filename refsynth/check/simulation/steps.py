"""Operations as matrices, and the limit on work."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.check.matrices import clifford_matrix, tensor
from refsynth.check.operations import ANNOTATIONS, GIVEN_MATRIX, Turn, gathered, is_clifford, pieces
from refsynth.check.pairs import Pair
from refsynth.errors import UndecidedError
from refsynth.model.program import Condition, Operation

Matrix: TypeAlias = NDArray[np.complex128]
_WIDEST_GATE = 5
_MOST_WORK = 1 << 28
ZERO = 1e-14
"""An entry of a gate's matrix that is this small is taken for rounding."""


class OutOfReachError(Exception):
    """The work or the state grows too large, or the effect of an operation is unknown."""


class Work:
    """What a comparison may still spend. The unit is one gate on one amplitude.

    `poll` is called now and then, and raises if the time is up.
    """

    def __init__(self, poll: Callable[[], None] = lambda: None, amount: int = _MOST_WORK) -> None:
        self.poll, self.left = poll, amount

    def share(self, amount: int) -> "Work":
        """A smaller limit for one attempt, which is paid for at once."""
        self.left -= (amount := max(min(amount, self.left), 0))
        return Work(self.poll, amount)

    def spend(self, amount: int) -> None:
        """Raise if that is more than is left."""
        self.poll()
        self.left -= amount
        if self.left < 0:
            raise OutOfReachError("the limit on work is reached")


class Step(NamedTuple):
    """A gate with its `matrix`, whose highest bit is the first qubit; or else the event `name`.

    It is part of the operation number `origin`, and if that takes basis states to basis states,
    with any phases, `classical_steps` says how many steps it has.
    """

    qubits: tuple[int, ...]
    matrix: Matrix | None = None
    name: str = ""
    bits: tuple[int, ...] = ()
    condition: Condition | None = None
    origin: int = -1
    classical_steps: int = 0

    def on(self, qubits: tuple[int, ...]) -> "Step":
        """The same step on other wires."""
        return Step(qubits, *self[1:])

    @property
    def gate(self) -> Matrix | None:
        """The matrix, if it is always applied."""
        return None if self.condition else self.matrix


def applied(matrix: Matrix, tensor: Matrix, axes: Sequence[int]) -> Matrix:
    """`tensor`, which has two entries along each axis, with `matrix` applied to some of them."""
    order = [*axes, *(axis for axis in range(tensor.ndim) if axis not in axes)]
    product = matrix @ tensor.transpose(order).reshape(len(matrix), -1)
    return product.reshape(tensor.shape).transpose(sorted(range(len(order)), key=order.__getitem__))


def in_steps(
    pair: Pair[Operation], parts_of: Callable[[Operation], Sequence[Operation]] = lambda op: [op]
) -> Pair[Step]:
    """Both programs as steps, without the statements about results on which they agree.

    `parts_of` may write a gate in smaller ones that have been shown to equal it. Symbols get sample
    values. These can show that the programs differ, but not that they are equal.
    """
    sides = pair.new, pair.old
    notes = [[op for op in side if op.name in ANNOTATIONS and not op.qubits] for side in sides]
    steps: dict[Operation, list[Step]] = {}
    for op in {*pair.new, *pair.old}:
        steps[op] = [step for part in parts_of(op) for step in _steps(part)]
    classical = {op: len(steps[op]) for op in set(pair.old) if _is_classical(op)}
    written = [
        [bit for op in side for step in steps[op] if step.name == "measure" for bit in step.bits]
        for side in (sides if notes[0] else ())
    ]
    if notes[0] == notes[1] and all(len(set(bits)) == len(bits) for bits in written):
        steps.update({note: [] for note in notes[0]})
    new, old = (
        [Step(*s[:5], k, marked.get(op, 0)) for k, op in enumerate(side) for s in steps[op]]
        for side, marked in ((pair.new, {}), (pair.old, classical))
    )
    return Pair(new, old, pair.match)


def _is_classical(operation: Operation) -> bool:
    matrix = matrix_of(operation)
    return matrix is not None and int((abs(matrix) > ZERO).sum()) == len(matrix)


def _steps(operation: Operation) -> Iterator[Step]:
    condition, plain = operation.condition, operation
    if condition:
        plain = operation._replace(condition=None)
    if (matrix := matrix_of(plain)) is not None:
        yield Step(plain.qubits, matrix, condition=condition)
        return
    for piece in pieces(plain, sampled=True):
        if isinstance(piece, Turn):
            before, after = gathered(piece.qubits, piece.letters)
            turn = Step(piece.qubits[:1], _rotation("Z", piece.angle.constant), condition=condition)
            yield from (Step(g.qubits, matrix_of(g), condition=condition) for g in before)
            yield turn
            yield from (Step(g.qubits, matrix_of(g), condition=condition) for g in after)
        else:
            matrix = matrix_of(piece._replace(condition=None))
            name = piece.label if piece.parameters else piece.name
            yield Step(piece.qubits, matrix, name, piece.bits, piece.condition or condition)


def matrix_of(operation: Operation) -> Matrix | None:
    """The matrix of a gate on a few qubits, up to a phase. None for any other operation."""
    name, qubits, parameters, bits, condition, targets, _ = operation
    if bits or condition or not 0 < len(qubits) <= _WIDEST_GATE:
        return None
    return _matrix(Operation(name, tuple(range(len(qubits))), parameters, targets=targets))


@lru_cache(maxsize=1 << 14)
def _matrix(operation: Operation) -> Matrix | None:
    count = len(operation.qubits)
    if operation.name == GIVEN_MATRIX:
        return _given(operation.parameters, 1 << count)
    product = np.eye(1 << count, dtype=complex).reshape((2, 2) * count)
    for piece in pieces(operation, sampled=True):
        if isinstance(piece, Turn):
            gate = _rotation(piece.letters, piece.angle.constant)
        elif is_clifford(piece):
            gate = np.array(clifford_matrix(piece.name), complex)
        else:
            return None
        product = gate @ product if count == 1 else applied(gate, product, piece.qubits)
    return product.reshape(1 << count, -1)


def _given(parameters: Sequence[str], size: int) -> Matrix:
    matrix = np.array(list(map(float, parameters))).view(complex).reshape(size, size)
    if not np.linalg.norm(matrix.conj().T @ matrix - np.eye(size)) < 1e-11:
        raise UndecidedError("the matrix of a gate is not unitary to 11 decimals")
    return matrix


@cache
def _pauli(letters: str) -> Matrix:
    return np.array(tensor(letters), complex)


def _rotation(letters: str, angle: float) -> Matrix:
    identity = _pauli("I" * len(letters))
    return math.cos(angle / 2) * identity - 1j * math.sin(angle / 2) * _pauli(letters)
