"""What can be synthesised: an invertible matrix or a Clifford operator."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from refsynth.errors import InputError, way_out
from refsynth.gf2 import BitMatrix
from refsynth.gf2.masks import merge_overlapping
from refsynth.gf2.rows import set_bits
from refsynth.model.circuit import Circuit
from refsynth.model.clifford import Clifford

Target: TypeAlias = BitMatrix | Clifford

_DENSE_MATRIX, _DENSE_TABLEAU = 6, 7
"""The least share of ones, in sixteenths. A random target has 8; the margins are not fitted."""


def operator_of(circuit: Circuit) -> Target:
    """What a circuit computes, each output read from its declared wire: a matrix if it can be.

    That of a placed circuit is on its qubits alone.
    """
    if circuit.input_layout is not None:
        return _on_first_wires(operator_of(circuit.unplaced()), len(circuit.input_layout))
    if not circuit.is_linear:
        return Clifford.from_circuit(circuit)
    rows = circuit.matrix().rows
    return BitMatrix(rows[wire] for wire in circuit.output_wires())


def _on_first_wires(whole: Target, n: int) -> Target:
    """What `whole` does to its first n wires while the others are zero, which they must stay."""
    width = whole.num_qubits
    if isinstance(whole, BitMatrix):
        dirty = any(row & (1 << n) - 1 for row in whole.rows[n:])
    else:
        dirty = any(row & (1 << width + n) - 1 for row in whole.rows[width + n :])
        dirty |= whole.signs >> width + n > 0
    if dirty:
        raise InputError("the circuit is placed, but its other wires do not end at zero")
    return whole.restricted(range(n))


def as_target(value: Target | Circuit | Iterable[Iterable[object]]) -> Target:
    """A target as it is, the operator of a circuit, or the matrix with these rows of bits."""
    if isinstance(value, Circuit):
        return operator_of(value)
    if isinstance(value, BitMatrix | Clifford):
        return value
    if advice := way_out(value, "matrix", "clifford", "circuit"):
        raise InputError(f"a target is a matrix, a Clifford or a Circuit, not {advice}")
    return BitMatrix.from_rows(value)


def as_clifford(target: Target) -> Clifford:
    """Any target as a tableau."""
    return target if isinstance(target, Clifford) else Clifford.from_matrix(target)


def require_valid(target: Target) -> None:
    """Raise unless the matrix is invertible, or the tableau symplectic."""
    if isinstance(target, Clifford):
        target.require_symplectic()
    else:
        target.require_invertible()


def interaction_rows(target: Target) -> list[int]:
    """Bit j of entry i is set if information must pass between qubits i and j.

    The pair may be listed under only one of its two qubits.
    """
    if isinstance(target, BitMatrix):
        return list(target.rows)
    n, low = target.num_qubits, (1 << target.num_qubits) - 1
    supports = (target.rows[q] | target.rows[n + q] for q in range(n))
    return [(bits | bits >> n) & low for bits in supports]


def busy_wires(target: Target) -> list[int]:
    """The qubits on which the target is not the identity, in rising order."""
    n, changed = target.num_qubits, 0
    for index, row in enumerate(target.rows):
        if row != 1 << index:
            changed |= row | 1 << index
    changed |= target.signs if isinstance(target, Clifford) else 0
    return list(set_bits((changed | changed >> n) & (1 << n) - 1))


def independent_parts(target: Target) -> list[list[int]]:
    """The finest split of the qubits into sets that do not interact, each set in rising order."""
    return merge_overlapping(row | 1 << q for q, row in enumerate(interaction_rows(target)))


def is_dense(target: Target) -> bool:
    """Whether nearly half of the entries are ones, as at random: in a matrix and in its inverse."""

    def sixteenths(rows: Sequence[int]) -> int:
        return 16 * sum(map(int.bit_count, rows)) // max(len(rows), 1) ** 2

    if isinstance(target, BitMatrix):
        is_full = sixteenths(target.rows) >= _DENSE_MATRIX
        return is_full and sixteenths(target.inverse().rows) >= _DENSE_MATRIX
    return sixteenths(target.rows) >= _DENSE_TABLEAU


def is_sparse(target: Target) -> bool:
    """Whether under three quarters of the pairs of qubits interact. At random, 15 in 16 do."""
    return 4 * sum(map(int.bit_count, interaction_rows(target))) < 3 * target.num_qubits**2
