"""The matrices of the Clifford gates, and what follows from them for Pauli operators.

No rule for a gate is written down anywhere in check/: each is worked out from this table, which
nothing that makes a circuit reads.
"""

import re
from functools import cache, reduce
from itertools import product
from typing import TypeAlias

Table: TypeAlias = list[list[complex]]
"""A matrix. The first qubit of a gate is the highest bit of a row's number."""

LETTERS: dict[str, Table] = {
    "I": [[1, 0], [0, 1]],
    "X": [[0, 1], [1, 0]],
    "Y": [[0, -1j], [1j, 0]],
    "Z": [[1, 0], [0, -1]],
    "0": [[1, 0], [0, 0]],
    "1": [[0, 0], [0, 1]],
    "p": [[0.5, 0.5], [0.5, 0.5]],
    "m": [[0.5, -0.5], [-0.5, 0.5]],
    "r": [[0.5, -0.5j], [0.5j, 0.5]],
    "l": [[0.5, 0.5j], [-0.5j, 0.5]],
}
"""The Pauli matrices, and the projectors on the +1 and -1 eigenstates of Z, of X and of Y."""

CLIFFORDS = {
    "id": "I",
    "x": "X",
    "y": "Y",
    "z": "Z",
    "h": "X Z",
    "s": "0 i1",
    "sdg": "0 -i1",
    "sx": "p im",
    "sxdg": "p -im",
    "cx": "0I 1X",
    "cy": "0I 1Y",
    "cz": "0I 1Z",
    "swap": "II XX YY ZZ",
    "ecr": "XI -YX",
    "C_XYZ": "I -iX -iY -iZ",
    "C_ZYX": "I iX iY iZ",
    "C_NXYZ": "I -iX iY iZ",
    "C_XNYZ": "I iX -iY iZ",
    "C_XYNZ": "I iX iY -iZ",
    "C_NZYX": "I -iX -iY iZ",
    "C_ZNYX": "I -iX iY -iZ",
    "C_ZYNX": "I iX -iY -iZ",
    "H_XY": "X Y",
    "H_YZ": "Y Z",
    "H_NXY": "X -Y",
    "H_NXZ": "X -Z",
    "H_NYZ": "Y -Z",
    "SQRT_Y": "r il",
    "SQRT_Y_DAG": "r -il",
    "II": "II",
    "XCX": "pI mX",
    "XCY": "pI mY",
    "YCX": "rI lX",
    "YCY": "rI lY",
    "CXSWAP": "0I 1X; II XX YY ZZ",
    "SWAPCX": "II XX YY ZZ; 0I 1X",
    "CZSWAP": "0I 1Z; II XX YY ZZ",
    "ISWAP": "II ZZ iXX iYY",
    "ISWAP_DAG": "II ZZ -iXX -iYY",
    "SQRT_XX": "II -iXX",
    "SQRT_XX_DAG": "II iXX",
    "SQRT_YY": "II -iYY",
    "SQRT_YY_DAG": "II iYY",
    "SQRT_ZZ": "II -iZZ",
    "SQRT_ZZ_DAG": "II iZZ",
}
"""Each gate, up to a factor, as a sum of tensor products of `LETTERS`; ";" means "and then"."""

PAULIS = "IXZY"
"""The number of a Pauli matrix is its x bit plus twice its z bit."""


def tensor(word: str) -> Table:
    """The tensor product of some `LETTERS`."""
    table: Table = [[1]]
    for letter in word:
        table = [[a * b for a in up for b in low] for up in table for low in LETTERS[letter]]
    return table


def overlap(first: Table, second: Table) -> complex:
    """The trace of `first`^dagger `second` over the size: the share of a Pauli product in a sum."""
    pairs = (pair for rows in zip(first, second, strict=True) for pair in zip(*rows, strict=True))
    return sum(a.conjugate() * b for a, b in pairs) / len(first)


def _then(first: Table, later: Table) -> Table:
    places = range(len(first))
    return [[sum(row[k] * first[k][j] for k in places) for j in places] for row in later]


def _sum(text: str) -> Table:
    terms = [
        ((-1 if minus else 1) * (1j if i else 1), tensor(word))
        for minus, i, word in re.findall(r"(-?)(i?)(\w+)", text)
    ]
    places = range(len(terms[0][1]))
    return [[sum(c * table[i][j] for c, table in terms) for j in places] for i in places]


@cache
def clifford_matrix(name: str) -> Table:
    """The unitary matrix of one of the `CLIFFORDS`."""
    table = reduce(_then, map(_sum, CLIFFORDS[name].split(";")))
    length = abs(overlap(table, table)) ** 0.5
    return [[entry / length for entry in row] for row in table]


@cache
def pauli_images(name: str, backwards: bool = False) -> list[tuple[int, bool]]:
    """For each Pauli product P, which one U P U^-1 is, and whether with a minus sign.

    Digit k, in base 4, of a product's number is that of its matrix on the gate's qubit k.
    `backwards` gives U^-1 P U.
    """
    gate = clifford_matrix(name)
    inverse = [[row[j].conjugate() for row in gate] for j in range(len(gate))]
    first, last = (gate, inverse) if backwards else (inverse, gate)
    words = product(PAULIS, repeat=len(gate).bit_length() - 1)
    paulis = [tensor("".join(reversed(word))) for word in words]
    images = []
    for pauli in paulis:
        moved = _then(_then(first, pauli), last)
        shares = [overlap(other, moved).real for other in paulis]
        (number,) = (k for k, share in enumerate(shares) if abs(share) > 1e-9)
        images.append((number, shares[number] < 0))
    return images
