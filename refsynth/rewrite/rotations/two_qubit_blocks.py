"""Each run of gates on two qubits with its least number of CNOTs, which is at most three.

In the magic basis, one-qubit gates on both sides are real orthogonal matrices. So the eigenvalues
of U^T U say which exp(i(a XX + b YY + c ZZ)) a block is, up to such gates, and its eigenvectors say
which gates (Kraus and Cirac, 2001). The circuits are those of Vatan and Williams (2004), and they
are the shortest by Shende, Bullock and Markov (2004).
"""

import cmath
import math
from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from itertools import combinations, permutations
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from refsynth.model.program import Operation
from refsynth.model.program.angles import angle_value
from refsynth.model.program.lowering import defining_operations

Matrix: TypeAlias = NDArray[np.complex128]

_TINY = 1e-13
"""Angles and entries below this are rounding errors."""
_MOST_SWEEPS = 30
_MAGIC = np.array([[1, 1j, 0, 0], [0, 0, 1j, 1], [0, 0, 1j, -1], [1, -1j, 0, 0]]) / math.sqrt(2)


def two_qubit_blocks(
    operations: Sequence[Operation], belongs: Callable[[Operation], bool]
) -> list[list[Operation]]:
    """The circuit as longest runs on two qubits that open with a gate on both.

    Every other operation, and each that does not belong, is a block of its own.
    """
    blocks: list[list[Operation]] = []
    growing: dict[int, list[Operation] | None] = {}
    for operation in operations:
        qubits = operation.qubits
        joins = len(qubits) in (1, 2) and belongs(operation)
        block = growing.get(qubits[0]) if joins else None
        if block is None or block is not growing.get(qubits[-1]):
            blocks.append(block := [])
            growing.update(dict.fromkeys(qubits, block if joins and len(qubits) == 2 else None))
        block.append(operation)
    return blocks


def with_fewest_cnots(
    block: Sequence[Operation], fewer_than: int, names: Collection[str]
) -> list[Operation] | None:
    """Gates on qubits 0 and 1 that equal the block up to a phase, if they have so few CNOTs.

    The block's gates must have definitions and no symbols. One-qubit gates keep to `names`.
    """
    vectors, values, target = _spectrum(_matrix_of(block))
    core = _core(values)
    if sum(len(gate.qubits) == 2 for gate in core) >= fewer_than:
        return None
    own_vectors, own_values, own = _spectrum(_matrix_of(core))
    # The fourth root of a determinant leaves the sign of the eigenvalues open.
    ways = ((sign, list(order)) for sign in (1, -1) for order in permutations(range(4)))
    _, order = min(
        ways, key=lambda way: np.abs(way[0] * own_values[way[1]] - values).sum().round(13)
    )
    first = own_vectors[:, order] @ vectors.T
    if np.linalg.det(first).real < 0:
        first = own_vectors[:, order] * [-1, 1, 1, 1] @ vectors.T
    last = target @ first.T @ own.conj().T
    before, after = (_factors(_MAGIC @ each @ _MAGIC.conj().T) for each in (first, last))
    pending, gates = list(before), []
    for gate in core:
        if len(gate.qubits) == 1:
            pending[gate.qubits[0]] = _one_qubit_matrix(gate) @ pending[gate.qubits[0]]
        else:
            gates += [*_euler(pending[0], 0, names), *_euler(pending[1], 1, names), gate]
            pending = [np.eye(2, dtype=complex)] * 2
    return gates + [g for k in (0, 1) for g in _euler(after[k] @ pending[k], k, names)]


def phase_over(new: Sequence[Operation], old: Sequence[Operation]) -> float:
    """t such that the block `old` is e^(it) `new`, with Qiskit's matrices for the gates."""
    return cmath.phase(np.vdot(_matrix_of(new), _matrix_of(old)))


@lru_cache(maxsize=1 << 12)
def _one_qubit_matrix(gate: Operation) -> Matrix:
    if gate.name == "u3":
        theta, phi, lam = map(angle_value, gate.parameters)
        cos, sin = math.cos(theta / 2), math.sin(theta / 2)
        left, right = cmath.exp(1j * phi), cmath.exp(1j * lam)
        return np.array([[cos, -right * sin], [left * sin, left * right * cos]])
    matrix = np.eye(2, dtype=complex)
    for part in defining_operations(gate) or ():
        matrix = _one_qubit_matrix(part) @ matrix
    return matrix * (cmath.exp(-0.5j * angle_value(gate.parameters[0])) if gate.name == "rz" else 1)


def _matrix_of(gates: Sequence[Operation]) -> Matrix:
    """Qubit 0 is the higher bit."""
    matrix = np.eye(4, dtype=complex)
    for gate in gates:
        if gate.name == "cx":
            matrix = matrix[[0, 3, 2, 1] if gate.qubits[0] else [0, 1, 3, 2]]
        elif len(gate.qubits) == 2:
            matrix = _matrix_of(defining_operations(gate) or ()) @ matrix
        else:
            shape = (2, 2, 4) if gate.qubits[0] else (2, 8)
            matrix = (_one_qubit_matrix(gate) @ matrix.reshape(shape)).reshape(4, 4)
    return matrix


def _spectrum(unitary: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """Real eigenvectors and the eigenvalues of U^T U, and U: in the magic basis, with det U = 1.

    Jacobi's rotations diagonalise the real and the imaginary part at once (Cardoso and Souloumiac,
    1996). Unlike a library's solver they choose alike everywhere among equal eigenvalues.
    """
    magic = _MAGIC.conj().T @ unitary @ _MAGIC / complex(np.linalg.det(unitary)) ** 0.25
    square, vectors = magic.T @ magic, np.eye(4, dtype=complex)
    for _ in range(_MOST_SWEEPS):
        if np.abs(np.triu(square, 1)).max() < _TINY / 10:
            break
        for i, j in combinations(range(4), 2):
            gap, off = square[i, i] - square[j, j], 2 * square[i, j]
            if abs(off) > _TINY / 10:
                angle = math.atan2(2 * (gap * off.conjugate()).real, abs(gap) ** 2 - abs(off) ** 2)
                cos, sin, turn = math.cos(angle / 4), math.sin(angle / 4), np.eye(4)
                turn[i, i], turn[i, j], turn[j, i], turn[j, j] = cos, -sin, sin, cos
                square, vectors = turn.T @ square @ turn, vectors @ turn
    return vectors, square.diagonal(), magic


def _core(values: Matrix) -> list[Operation]:
    """The shortest circuit with these eigenvalues, up to their sign."""
    p, q, r = (cmath.phase(value) for value in values[:3])
    # These are 2a, 2b and 2c, in some order. Half a turn more or less is a Pauli gate.
    sums = (math.remainder((u + v) / 2, math.pi) for u, v in ((p, q), (p, r), (q, r)))
    a, b, c = sorted(sums, key=abs, reverse=True)
    down, up = Operation("cx", (0, 1)), Operation("cx", (1, 0))

    def turn(name: str, qubit: int, angle: float) -> Operation:
        return Operation(name, (qubit,), (repr(angle),))

    if abs(a) < _TINY:
        return []
    if abs(b) < _TINY and abs(abs(a) - math.pi / 2) < _TINY:
        return [down]
    if abs(c) < _TINY:
        return [down, turn("rx", 0, a), turn("rz", 1, b), down]
    a, b, c = (math.pi / 2 - angle for angle in (a, b, -c))
    return [up, turn("rz", 0, a), turn("ry", 1, b), down, turn("ry", 1, c), up]


def _factors(product: Matrix) -> tuple[Matrix, Matrix]:
    """A and B, up to factors, from their Kronecker product."""
    table = product.reshape(2, 2, 2, 2)
    i, j, k, m = np.unravel_index(np.abs(table).round(6).argmax(), table.shape)
    return table[:, j, :, m], table[i, :, k, :]


def _euler(matrix: Matrix, qubit: int, names: Collection[str]) -> list[Operation]:
    """A multiple of a unitary as one gate u3 or u if `names` has it, and else as rotations."""
    (u, _), (v, _) = matrix / cmath.sqrt(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0])
    theta = 2 * math.atan2(abs(v), abs(u))
    # Where an entry vanishes its phase is free, and is chosen to save a rotation.
    top, bottom = -cmath.phase(u), cmath.phase(v)
    top, bottom = bottom if abs(u) < _TINY else top, top if abs(v) < _TINY else bottom
    phi, lam = top + bottom, top - bottom

    def turn(name: str, angle: float) -> list[Operation]:
        angle = math.remainder(angle, math.tau)
        return [Operation(name, (qubit,), (repr(angle),))] * (abs(angle) > _TINY)

    gates = turn("rz", lam) + turn("ry", theta) + turn("rz", phi)
    if gates and (whole := sorted({"u3", "u"}.intersection(names))):
        return [Operation(whole[-1], (qubit,), (repr(theta), repr(phi), repr(lam)))]
    if theta > _TINY and "sx" in names and "ry" not in names:
        sx = [Operation("sx", (qubit,))]
        return turn("rz", lam) + sx + turn("rz", theta + math.pi) + sx + turn("rz", phi + math.pi)
    return gates
