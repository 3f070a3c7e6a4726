"""Three orders in which to clear the entries of a triangular factor, one CNOT for each."""

from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Pair
from refsynth.synth.full.reduction import synthesize_by_factors


def synthesize_gauss(matrix: BitMatrix, allow_permutation: bool = False) -> Circuit:
    """Gaussian elimination, in depth at most 4n: 2n - 3 for each factor and 6 for the pivots."""
    return synthesize_by_factors(matrix, clear_by_columns, allow_permutation)


def synthesize_jiang_simple(matrix: BitMatrix, allow_permutation: bool = False) -> Circuit:
    """Depth at most 3(n + 1): Jiang et al. (2020), Proposition A.1."""
    return synthesize_by_factors(matrix, clear_by_diagonals, allow_permutation)


def synthesize_kms_full(matrix: BitMatrix, allow_permutation: bool = False) -> Circuit:
    """Depth at most 2n + 6: de Brugière et al. (2021), Appendix A, after Kutin et al. (2007)."""
    return synthesize_by_factors(matrix, clear_by_network, allow_permutation)


def clear_by_columns(lower: BitMatrix) -> list[Pair]:
    """Column by column. The gate from c to r can run in layer c + r, so the depth is 2n - 3."""
    n = lower.num_qubits
    return [(c, r) for c in range(n) for r in range(c + 1, n) if lower.rows[r] >> c & 1]


def clear_by_diagonals(lower: BitMatrix) -> list[Pair]:
    """Sub-diagonal by sub-diagonal, in depth 3(n - 1)/2. Algorithm 2 of Jiang et al.

    The gates from i to i + k go into two layers, by the parity of i // k.
    """
    rows, gates = list(lower.rows), []
    for k in range(1, len(rows)):
        ones = [i for i in range(len(rows) - k) if rows[i + k] >> i & 1]
        for i in sorted(ones, key=lambda i: i // k % 2):
            rows[i + k] ^= rows[i]
            gates.append((i, i + k))
    return gates


def clear_by_network(lower: BitMatrix) -> list[Pair]:
    """Pair by pair as the wires meet in an odd-even reversal, in depth n. Algorithm 1.

    The printed algorithm reads the original matrix. It has to read the rows as they are by then.
    """
    n = lower.num_qubits
    rows, order, gates = list(lower.rows), list(range(n)), []
    for number in range(n):
        left, right = slice(number % 2, n - 1, 2), slice(number % 2 + 1, n, 2)
        for control, target in zip(order[left], order[right], strict=True):
            if rows[target] >> control & 1:
                rows[target] ^= rows[control]
                gates.append((control, target))
        order[left], order[right] = order[right], order[left]
    return gates
