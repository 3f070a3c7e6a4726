"""Clifford operators as tableaux on int rows, signs included, and seeded random ones."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import index as as_int
from random import Random
from typing import TYPE_CHECKING

from refsynth.errors import InputError, require_qubit_count
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import combine, lowest_bit, set_bits, transpose_rows
from refsynth.gf2.sampling import as_generator
from refsynth.model.circuit import Circuit
from refsynth.model.pauli import Pauli, conjugate_columns, exchanged

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, slots=True)
class Clifford:
    """A Clifford operator U up to a phase, as the images U P U^-1 of X_0..X_n-1, Z_0..Z_n-1.

    Bits 0..n-1 of a row are the x bits of that image, and bits n..2n-1 its z bits. Bit r of
    `signs` is set if image r is negative. The constructor trusts its arguments; `from_tableau`
    validates.
    """

    rows: tuple[int, ...]
    signs: int = 0

    def __post_init__(self) -> None:
        if type(self.rows) is not tuple:
            try:
                object.__setattr__(self, "rows", tuple(map(as_int, self.rows)))
                object.__setattr__(self, "signs", as_int(self.signs))
            except TypeError:
                raise InputError(
                    "Clifford takes int rows and signs; for lists of bits use from_tableau"
                ) from None

    @staticmethod
    def from_tableau(tableau: Iterable[Iterable[object]] | BitMatrix) -> Clifford:
        """Read a 2n x (2n+1) table of bits: x bits, z bits and a sign in each row."""
        table = tableau if isinstance(tableau, BitMatrix) else BitMatrix.from_rows(tableau)
        height, width = table.shape
        if height % 2 or (width != height + 1 and table.shape != (0, 0)):
            raise InputError(f"a tableau is 2n x (2n+1), but this one is {height} x {width}")
        clifford = Clifford(
            tuple(row & ((1 << height) - 1) for row in table.rows),
            sum((row >> height) << index for index, row in enumerate(table.rows)),
        )
        clifford.require_symplectic()
        return clifford

    @staticmethod
    def identity(n: int) -> Clifford:
        """The identity on n qubits."""
        return Clifford(tuple(1 << i for i in range(2 * require_qubit_count(n, "the tableau"))))

    @staticmethod
    def from_matrix(matrix: BitMatrix) -> Clifford:
        """The operator |x> -> |Mx>."""
        z_images = (row << matrix.num_qubits for row in matrix.inverse().rows)
        return Clifford((*matrix.transpose().rows, *z_images))

    @staticmethod
    def from_circuit(circuit: Circuit) -> Clifford:
        """The operator of a circuit, with each output read from the wire declared for it."""
        circuit, n = circuit.unplaced(), circuit.num_qubits
        if 2 * len(busy := circuit.busy_wires()) < n:
            return Clifford.from_circuit(circuit.restricted(busy)).on_wires(busy, n)
        xs, zs = [1 << q for q in range(n)], [1 << n + q for q in range(n)]
        signs = conjugate_columns(xs, zs, circuit.gates)
        columns = [half[wire] for half in (xs, zs) for wire in circuit.output_wires()]
        return Clifford(tuple(transpose_rows(columns, 2 * n)), signs)

    @property
    def num_qubits(self) -> int:
        """The number of qubits."""
        return len(self.rows) // 2

    def require_symplectic(self) -> None:
        """Raise, naming a pair of rows, unless the images commute as the generators do."""
        n = require_qubit_count(self.num_qubits, "the tableau")
        if len(self.rows) % 2 or any(value >> 2 * n for value in (*self.rows, self.signs)):
            raise InputError("a tableau has 2n rows of 2n bits, and 2n signs")
        columns = transpose_rows(self.rows, 2 * n)
        duals = columns[n:] + columns[:n]
        for index, row in enumerate(self.rows):
            partner = (index + n) % (2 * n)
            if wrong := combine(row, duals) ^ 1 << partner:
                other = lowest_bit(wrong)
                raise InputError(
                    f"the tableau is not symplectic: rows {index} and {other} (the images of"
                    f" {self.generator_name(index)} and {self.generator_name(other)})"
                    f" must {'anticommute' if other == partner else 'commute'}"
                )

    def generator_name(self, row: int) -> str:
        """The generator whose image is in `row`, such as "X0" or "Z3"."""
        return f"{'XZ'[row // self.num_qubits]}{row % self.num_qubits}"

    def image_text(self, row: int) -> str:
        """The image in `row` as a signed Pauli string, qubit 0 leftmost."""
        return Pauli(self.rows[row], bool(self.signs >> row & 1)).text(self.num_qubits)

    def then(self, later: Clifford) -> Clifford:
        """This operator followed by `later`."""
        n = self.num_qubits
        if later.num_qubits != n:
            raise InputError(f"cannot compose Cliffords on {n} and {later.num_qubits} qubits")
        # A Pauli is i^k X^x Z^z. A positive Hermitian one has k = its number of Ys.
        powers = [
            (row & row >> n).bit_count() + 2 * (later.signs >> index & 1)
            for index, row in enumerate(later.rows)
        ]
        rows, signs = [], self.signs
        for index, row in enumerate(self.rows):
            image, power = 0, (row & row >> n).bit_count()
            for generator in set_bits(row):
                factor = later.rows[generator]
                power += powers[generator] + 2 * (image >> n & factor).bit_count()
                image ^= factor
            rows.append(image)
            signs ^= ((power - (image & image >> n).bit_count()) >> 1 & 1) << index
        return Clifford(tuple(rows), signs)

    def inverse(self) -> Clifford:
        """The inverse operator."""
        unsigned = self.inverse_up_to_signs()
        return Clifford(unsigned.rows, unsigned.then(self).signs)

    def inverse_up_to_signs(self) -> Clifford:
        """The inverse with every sign positive, which needs only a transposition."""
        n = self.num_qubits
        columns = transpose_rows(self.rows[n:] + self.rows[:n], 2 * n)
        return Clifford(tuple(columns[n:] + columns[:n]))

    def as_matrix(self) -> BitMatrix | None:
        """The matrix M if this operator is exactly |x> -> |Mx>, and otherwise None."""
        n, low = self.num_qubits, (1 << self.num_qubits) - 1
        mixes = any(row >> n for row in self.rows[:n]) or any(row & low for row in self.rows[n:])
        return None if mixes or self.signs else BitMatrix(self.rows[:n]).transpose()

    def restricted(self, wires: Sequence[int]) -> Clifford:
        """The operator on `wires`, which must not interact with the rest; `wires[i]` becomes i."""
        kept = [*wires, *(self.num_qubits + wire for wire in wires)]
        signs = sum((self.signs >> row & 1) << index for index, row in enumerate(kept))
        return Clifford(BitMatrix(self.rows).restricted(kept).rows, signs)

    def on_wires(self, wires: Sequence[int], n: int) -> Clifford:
        """The operator on n qubits that acts on `wires`, with qubit i renamed `wires[i]`."""
        rows = list(Clifford.identity(n).rows)
        places = [*wires, *(n + wire for wire in wires)]
        units = [rows[place] for place in places]
        for place, row in zip(places, self.rows, strict=True):
            rows[place] = combine(row, units)
        return Clifford(tuple(rows), combine(self.signs, units))

    def padded(self, n: int) -> Clifford:
        """The operator on n qubits that leaves the added qubits as they are."""
        return self if n == self.num_qubits else self.on_wires(range(self.num_qubits), n)

    def to_tableau(self) -> BitMatrix:
        """The 2n x (2n+1) table that `from_tableau` reads."""
        side = len(self.rows)
        rows = (row | (self.signs >> index & 1) << side for index, row in enumerate(self.rows))
        return BitMatrix(rows, side + 1)

    def to_numpy(self) -> NDArray[np.uint8]:
        """The tableau as a new array of 0s and 1s."""
        return self.to_tableau().to_numpy()

    def __str__(self) -> str:
        rows = range(len(self.rows))
        return "\n".join(f"{self.generator_name(r)} -> {self.image_text(r)}" for r in rows)


def random_clifford(n: int, seed: int | Random = 0) -> Clifford:
    """A uniform sample of the Clifford group on n qubits, signs included.

    The images of X and Z on each qubit are a uniform anticommuting pair among the Pauli strings
    that commute with all earlier images (Koenig and Smolin, 2014). The same seed gives the same
    operator on every machine.
    """
    n = require_qubit_count(n, "the tableau")
    generator = as_generator(seed)
    free = [1 << bit for bit in range(2 * n)]
    x_images: list[int] = []
    z_images: list[int] = []
    while len(x_images) < n:
        x, z = (combine(generator.getrandbits(2 * n), free) for _ in range(2))
        x_dual, z_dual = exchanged(x, n), exchanged(z, n)
        if (x_dual & z).bit_count() & 1:
            x_images.append(x)
            z_images.append(z)
            free = [
                row ^ x * ((row & z_dual).bit_count() & 1) ^ z * ((row & x_dual).bit_count() & 1)
                for row in free
            ]
    return Clifford((*x_images, *z_images), generator.getrandbits(2 * n))
