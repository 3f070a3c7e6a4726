"""Phase polynomials modulo 4: the diagonal Clifford operators |x> -> i^q(x) |x>."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from operator import index as as_int

from refsynth.errors import InputError, require_qubit_count, shown
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import set_bits, transpose_rows
from refsynth.model.circuit import Circuit
from refsynth.model.clifford import Clifford
from refsynth.model.gate import Gate, Pair, validated_gate

PHASE_GATES = ("", "s", "z", "sdg")
"""The gate that multiplies |1> by i^k, for k = 1, 2, 3."""


@dataclass(frozen=True, slots=True)
class PhasePolynomial:
    """q(x) = sum of `exponents[i]` x_i, plus 2 x_i x_j for each CZ, modulo 4: a -P-CZ- stage.

    Bit j of `cz_rows[i]` is set if a CZ joins i and j. The form is unique, so equal operators
    compare equal. The constructor trusts its arguments; the static methods validate.
    """

    exponents: tuple[int, ...]
    cz_rows: tuple[int, ...]

    def __post_init__(self) -> None:
        if type(self.exponents) is not tuple or type(self.cz_rows) is not tuple:
            object.__setattr__(self, "exponents", tuple(map(as_int, self.exponents)))
            object.__setattr__(self, "cz_rows", tuple(map(as_int, self.cz_rows)))

    @staticmethod
    def from_gates(exponents: Iterable[int], czs: Iterable[Pair] = ()) -> PhasePolynomial:
        """S to the power `exponents[i]` on each qubit i, and a CZ on each pair."""
        powers = tuple(exponents)
        for qubit, power in enumerate(powers):
            if not hasattr(power, "__index__"):
                raise InputError(f"exponent {qubit} must be a whole number, not {shown(power)}")
        rows = [0] * require_qubit_count(len(powers), "the phase polynomial")
        for pair in czs:
            a, b = validated_gate("cz", tuple(pair), len(rows)).qubits
            rows[a] ^= 1 << b
            rows[b] ^= 1 << a
        return PhasePolynomial(tuple(int(power) % 4 for power in powers), tuple(rows))

    @staticmethod
    def from_terms(n: int, terms: Iterable[tuple[int, int]]) -> PhasePolynomial:
        """The sum of (parity, exponent) terms. A parity is a mask of the qubits that it adds.

        As a number modulo 4, a parity is the sum of its bits plus twice the sum of their pairs.
        """
        exponents, rows = [0] * require_qubit_count(n, "the phase polynomial"), [0] * n
        for parity, exponent in terms:
            if parity >> n:
                raise InputError(f"the parity {shown(parity)} does not fit {n} qubits")
            for qubit in set_bits(parity):
                exponents[qubit] = (exponents[qubit] + exponent) % 4
                rows[qubit] ^= (parity ^ 1 << qubit) * (exponent & 1)
        return PhasePolynomial(tuple(exponents), tuple(rows))

    @staticmethod
    def from_symmetric(matrix: BitMatrix) -> PhasePolynomial:
        """An S for each 1 on the diagonal, and a CZ for each 1 above it."""
        if list(matrix.rows) != transpose_rows(matrix.rows, matrix.num_qubits):
            raise InputError("the matrix of a -P-CZ- stage must be symmetric")
        exponents = tuple(row >> qubit & 1 for qubit, row in enumerate(matrix.rows))
        return PhasePolynomial(exponents, tuple(r & ~(1 << q) for q, r in enumerate(matrix.rows)))

    @property
    def num_qubits(self) -> int:
        """The number of qubits."""
        return len(self.exponents)

    def __call__(self, bits: int) -> int:
        """q(x), where bit i of `bits` is x_i."""
        values = (self.exponents[q] + (self.cz_rows[q] & bits).bit_count() for q in set_bits(bits))
        return sum(values) % 4

    def czs(self) -> list[Pair]:
        """Each CZ once, lower qubit first."""
        return [(a, b) for a, row in enumerate(self.cz_rows) for b in set_bits(row >> a << a)]

    def symmetric(self) -> BitMatrix:
        """The CZs off the diagonal and the odd exponents on it: the operator up to Z gates."""
        return BitMatrix(row | (self.exponents[q] & 1) << q for q, row in enumerate(self.cz_rows))

    def phase_gates(self) -> list[Gate]:
        """The -P- layer."""
        return [Gate(PHASE_GATES[power], (q,)) for q, power in enumerate(self.exponents) if power]

    def to_circuit(self) -> Circuit:
        """The phase gates and CZs as they stand, with no regard to depth or connectivity."""
        return Circuit(self.num_qubits, [*self.phase_gates(), *(("cz", p) for p in self.czs())])

    def to_clifford(self) -> Clifford:
        """The tableau of the operator."""
        n = self.num_qubits
        x_images = (1 << q | row << n for q, row in enumerate(self.symmetric().rows))
        signs = sum((power >> 1) << q for q, power in enumerate(self.exponents))
        return Clifford((*x_images, *(1 << n + q for q in range(n))), signs)
