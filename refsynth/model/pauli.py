"""Signed Pauli strings on int rows, laid out as the rows of a tableau, and how gates act on them.

The rules are those of Aaronson and Gottesman (2004), applied to a whole column at a time.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from refsynth.errors import InputError, shown
from refsynth.gf2.rows import combine, echelon_rows, row_from_text, set_bits, transpose_rows

_X_BITS, _Z_BITS = str.maketrans("I_XZY", "00101"), str.maketrans("I_XZY", "00011")


class Pauli(NamedTuple):
    """On n qubits, bits 0..n-1 are the x bits and bits n..2n-1 the z bits."""

    bits: int
    negative: bool = False

    @staticmethod
    def from_text(text: str) -> "Pauli":
        """The string of an optional sign and the letters I X Y Z or _, which must be valid."""
        letters = text.lstrip("+-")
        bits = row_from_text(letters.translate(_X_BITS) + letters.translate(_Z_BITS))
        return Pauli(bits, text.startswith("-"))

    def text(self, n: int) -> str:
        """The sign and the letters, qubit 0 leftmost."""
        letters = ("IXZY"[(self.bits >> q & 1) + 2 * (self.bits >> n + q & 1)] for q in range(n))
        return "+-"[self.negative] + "".join(letters)

    def times(self, other: "Pauli", n: int) -> "Pauli":
        """The product with a string that commutes with this one."""
        a, b, c = self.bits, other.bits, self.bits ^ other.bits
        ys = (a & a >> n).bit_count() + (b & b >> n).bit_count() - (c & c >> n).bit_count()
        flipped = (ys // 2 + (a >> n & b).bit_count()) % 2 == 1
        return Pauli(c, self.negative ^ other.negative ^ flipped)

    def on_wires(self, wires: Sequence[int], width: int) -> "Pauli":
        """The string on `width` wires, with qubit k on `wires[k]`."""
        n = len(wires)
        bits = sum(1 << wires[bit % n] + bit // n * width for bit in set_bits(self.bits))
        return Pauli(bits, self.negative)


def support_of(bits: int, n: int) -> int:
    """The mask of the qubits on which a string is not the identity."""
    return (bits | bits >> n) & (1 << n) - 1


def exchanged(bits: int, n: int) -> int:
    """The string with its x and z bits exchanged. Its overlap with another is odd if they clash."""
    return bits >> n | (bits & (1 << n) - 1) << n


def clashes(rows: Sequence[int], others: Sequence[int], n: int) -> list[int]:
    """For each of `rows`, the mask of the `others` with which it anticommutes."""
    columns = transpose_rows(others, 2 * n)
    return [combine(exchanged(row, n), columns) for row in rows]


def commuting_with(rows: Sequence[int], n: int) -> list[int]:
    """A basis of the strings that commute with all `rows`. Where it can, each is of Xs or of Zs."""
    reduced = echelon_rows((exchanged(row, n) for row in rows), reduced=True)
    pivots = [row & -row for row in reduced]
    taken, columns = sum(pivots), transpose_rows(reduced, 2 * n)
    return [1 << j | combine(columns[j], pivots) for j in range(2 * n) if not taken >> j & 1]


def conjugate_columns(
    xs: list[int], zs: list[int], gates: Iterable[tuple[str, tuple[int, ...]]]
) -> int:
    """Conjugate Pauli strings by `gates`, in place, and return the mask of those that change sign.

    Bit r of `xs[q]` and of `zs[q]` are the x and z bits of string r on qubit q.
    """
    signs = 0
    for name, qubits in gates:
        a, b = qubits[0], qubits[-1]
        x, z = xs[a], zs[a]
        if name == "cx":
            signs ^= x & zs[b] & ~(xs[b] ^ z)
            xs[b] ^= x
            zs[a] ^= zs[b]
        elif name == "h":
            signs ^= x & z
            xs[a], zs[a] = z, x
        elif name in ("s", "sdg"):
            signs ^= x & (z if name == "s" else ~z)
            zs[a] ^= x
        elif name == "z":
            signs ^= x
        elif name == "x":
            signs ^= z
        elif name == "y":
            signs ^= x ^ z
        elif name == "cz":
            signs ^= x & xs[b] & (z ^ zs[b])
            zs[a] ^= xs[b]
            zs[b] ^= x
        elif name in ("sx", "sxdg"):
            signs ^= z & (~x if name == "sx" else x)
            xs[a] ^= z
        elif name == "cy":
            signs ^= conjugate_columns(xs, zs, [("sdg", (b,)), ("cx", qubits), ("s", (b,))])
        elif name == "swap":
            xs[a], zs[a], xs[b], zs[b] = xs[b], zs[b], x, z
        else:
            raise InputError(f"unknown gate {shown(name)}")
    return signs
