"""Codes that are built here from their definitions, for the benchmarks and the tests."""

import refsynth as rs


def ghz(n: int) -> rs.Code:
    """The GHZ state."""
    pairs = ["I" * q + "ZZ" + "I" * (n - q - 2) for q in range(n - 1)]
    return rs.code_of_strings(["X" * n, *pairs])


def hamming(r: int) -> rs.Code:
    """The quantum Hamming code on 2^r - 1 qubits. r = 3 is Steane's."""
    checks = [[column >> bit & 1 for column in range(1, 1 << r)] for bit in range(r)]
    return rs.code_of_checks(checks, checks)


def shor_plus(d: int = 3) -> rs.Code:
    """The state of Shor's code on d blocks of d qubits that joins the blocks."""
    n = d * d
    pairs = ["I" * q + "ZZ" + "I" * (n - q - 2) for q in range(n - 1) if (q + 1) % d]
    blocks = ["I" * q + "X" * 2 * d + "I" * (n - q - 2 * d) for q in range(0, n - d, d)]
    return rs.code_of_strings([*pairs, *blocks, ("Z" + "I" * (d - 1)) * d])


def surface(d: int) -> rs.Code:
    """The rotated surface code, numbered as a d x d grid."""
    checks: tuple[list[int], list[int]] = ([], [])
    for r in range(-1, d):
        for c in range(-1, d):
            face = [a * d + b for a in (r, r + 1) for b in (c, c + 1) if 0 <= a < d and 0 <= b < d]
            kind = (r + c) % 2
            if len(face) == 4 or (len(face) == 2 and (r in (-1, d - 1)) != kind):
                checks[kind].append(sum(1 << qubit for qubit in face))
    return rs.code_of_checks(*(rs.BitMatrix(rows, d * d) for rows in checks))


def bicycle(sides: tuple[int, int], a: list[tuple[int, int]], b: list[tuple[int, int]]) -> rs.Code:
    """The bivariate bicycle code of two polynomials, given by exponents (Bravyi et al., 2024)."""
    height, width = sides
    half = height * width

    def shifted(cell: int, terms: list[tuple[int, int]], sign: int) -> int:
        r, c = divmod(cell, width)
        return sum(1 << (r + sign * i) % height * width + (c + sign * j) % width for i, j in terms)

    xs = [shifted(cell, a, 1) | shifted(cell, b, 1) << half for cell in range(half)]
    zs = [shifted(cell, b, -1) | shifted(cell, a, -1) << half for cell in range(half)]
    return rs.code_of_checks(rs.BitMatrix(xs, 2 * half), rs.BitMatrix(zs, 2 * half))


def random_code(n: int, k: int, seed: int, *, with_logicals: bool = False) -> rs.Code:
    """A uniformly random [[n, k]] code, signs included."""
    image = rs.random_clifford(n, seed).image_text
    given = range(k * with_logicals)
    stabilizers = [image(n + q) for q in range(k, n)] or ["I" * n]
    return rs.code_of_strings(stabilizers, [image(q) for q in given], [image(n + q) for q in given])
