"""Operations as matrices, and the limit on work."""

import cmath
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.check.elementary import GATES, elementary
from refsynth.check.pairs import Pair
from refsynth.model.program import Condition, Operation
from refsynth.model.program.angles import sample_value
from refsynth.model.program.gates import ANNOTATIONS

Matrix: TypeAlias = NDArray[np.complex128]
_WIDEST_GATE = 5
_MOST_WORK = 1 << 28
_FIXED: dict[str, Matrix] = {
    "cx": np.eye(4, dtype=complex)[[0, 1, 3, 2]],
    "h": np.array([[1, 1], [1, -1]], complex) / 2**0.5,
    "x": np.array([[0, 1], [1, 0]], complex),
    "s": np.diag([1, 1j]),
}


class OutOfReachError(Exception):
    """The work or the state grows too large, or the effect of an operation is unknown."""


class Work:
    """What a comparison may still spend. The unit is one gate on one amplitude."""

    def __init__(self) -> None:
        self.left = _MOST_WORK

    def spend(self, amount: int) -> None:
        """Raise if that is more than is left."""
        self.left -= amount
        if self.left < 0:
            raise OutOfReachError("the limit on work is reached")


class Step(NamedTuple):
    """A gate with its `matrix`, whose highest bit is the first qubit; or else the event `name`."""

    qubits: tuple[int, ...]
    matrix: Matrix | None = None
    name: str = ""
    bits: tuple[int, ...] = ()
    condition: Condition | None = None

    @property
    def gate(self) -> Matrix | None:
        """The matrix, if it is always applied."""
        return None if self.condition else self.matrix


def applied(matrix: Matrix, tensor: Matrix, axes: Sequence[int]) -> Matrix:
    """`tensor`, which has two entries along each axis, with `matrix` applied to some of them."""
    order = [*axes, *(axis for axis in range(tensor.ndim) if axis not in axes)]
    product = matrix @ tensor.transpose(order).reshape(len(matrix), -1)
    return product.reshape(tensor.shape).transpose(sorted(range(len(order)), key=order.__getitem__))


def in_steps(pair: Pair[Operation]) -> Pair[Step]:
    """Both programs as steps, without the statements about results on which they agree.

    Symbols get sample values. These can show that the programs differ, but not that they are equal.
    """
    sides = pair.new, pair.old
    notes = [[op for op in side if op.name in ANNOTATIONS and not op.qubits] for side in sides]
    steps = {op: list(_steps(op)) for op in {*pair.new, *pair.old}}
    written = [
        [bit for op in side for step in steps[op] if step.name == "measure" for bit in step.bits]
        for side in sides
    ]
    if notes[0] == notes[1] and all(len(set(bits)) == len(bits) for bits in written):
        steps.update({note: [] for note in notes[0]})
    new, old = ([step for op in side for step in steps[op]] for side in sides)
    return Pair(new, old, pair.match)


def _steps(operation: Operation) -> Iterator[Step]:
    qubits, condition = operation.qubits, operation.condition
    plain = operation._replace(condition=None)
    if 0 < len(qubits) <= _WIDEST_GATE:
        matrix = _matrix(plain.on(tuple(range(len(qubits)))))
        if matrix is not None:
            yield Step(qubits, matrix, condition=condition)
            return
    for part in elementary(plain):
        is_gate = part.name in GATES and not (part.bits or part.targets)
        matrix = _elementary_matrix(part) if is_gate else None
        name = part.label if part.parameters else part.name
        yield Step(part.qubits, matrix, name, part.bits, part.condition or condition)


@lru_cache(maxsize=4096)
def _matrix(operation: Operation) -> Matrix | None:
    size = 1 << len(operation.qubits)
    tensor = np.eye(size, dtype=complex).reshape((2, 2) * len(operation.qubits))
    for part in elementary(operation):
        if part.name not in GATES or not part.is_bare:
            return None
        tensor = applied(_elementary_matrix(part), tensor, part.qubits)
    return tensor.reshape(size, size)


def _elementary_matrix(gate: Operation) -> Matrix:
    if gate.name == "u1":
        return np.array([[1, 0], [0, cmath.exp(1j * sample_value(gate.parameters[0]))]])
    return _FIXED[gate.name]
