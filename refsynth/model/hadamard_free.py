"""Hadamard-free Clifford operators, in the layers -P-CZ-CNOT- (Maslov and Roetteler, 2018)."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

from refsynth.errors import InputError, shown
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.gf2.rows import combine, transpose_rows
from refsynth.gf2.sampling import as_generator
from refsynth.model.clifford import Clifford
from refsynth.model.phase_polynomial import PhasePolynomial


@dataclass(frozen=True, slots=True)
class HadamardFree:
    """A Clifford operator that needs no Hadamard gate: |x> -> i^q(x) |Mx + b>.

    It applies the `phases` q, then the `matrix` M, and then X on the wires in the mask b, `flips`.
    """

    phases: PhasePolynomial
    matrix: BitMatrix
    flips: int = 0

    def __post_init__(self) -> None:
        n = self.matrix.num_qubits
        if self.phases.num_qubits != n:
            raise InputError(f"the phases are on {self.phases.num_qubits} qubits, not on {n}")
        if self.flips >> n:
            raise InputError(f"the mask of flips, {shown(self.flips)}, does not fit {n} qubits")

    @staticmethod
    def from_clifford(clifford: Clifford) -> HadamardFree:
        """The layers of an operator for which `is_hadamard_free` holds."""
        n = clifford.num_qubits
        for row in range(n, 2 * n):
            if clifford.rows[row] % (1 << n):
                raise InputError(
                    f"the operator is not Hadamard-free: {clifford.generator_name(row)}"
                    f" goes to {shown(clifford.image_text(row))}"
                )
        x_parts = [row % (1 << n) for row in clifford.rows[:n]]
        matrix = BitMatrix(transpose_rows(x_parts, n))
        symmetric = BitMatrix(row >> n for row in clifford.rows[:n]) @ matrix
        unsigned = PhasePolynomial.from_symmetric(symmetric)
        flips = combine(clifford.signs >> n, x_parts)
        wrong = HadamardFree(unsigned, matrix, flips).to_clifford().signs ^ clifford.signs
        exponents = (power + 2 * (wrong >> q & 1) for q, power in enumerate(unsigned.exponents))
        return HadamardFree(PhasePolynomial(tuple(exponents), unsigned.cz_rows), matrix, flips)

    @property
    def num_qubits(self) -> int:
        """The number of qubits."""
        return self.matrix.num_qubits

    def to_clifford(self) -> Clifford:
        """The tableau of the operator."""
        n = self.num_qubits
        plain = self.phases.to_clifford().then(Clifford.from_matrix(self.matrix))
        flipped = (((row >> n & self.flips).bit_count() & 1) for row in plain.rows)
        return Clifford(plain.rows, plain.signs ^ sum(bit << r for r, bit in enumerate(flipped)))


def is_hadamard_free(clifford: Clifford) -> bool:
    """Whether the operator sends basis states to basis states: every Z goes to a string of Zs."""
    n = clifford.num_qubits
    return not any(row % (1 << n) for row in clifford.rows[n:])


def random_hadamard_free(n: int, seed: int | Random = 0) -> HadamardFree:
    """A uniform sample of the Hadamard-free operators on n qubits."""
    generator = as_generator(seed)
    matrix = random_invertible(n, generator)
    lower = BitMatrix(generator.getrandbits(qubit) for qubit in range(n))
    exponents = tuple(generator.getrandbits(2) for _ in range(n))
    phases = PhasePolynomial(exponents, (lower ^ lower.transpose()).rows)
    return HadamardFree(phases, matrix, generator.getrandbits(n))
