"""O(n^2 / log n) CNOTs: Patel, Markov and Hayes (2008). It aims at size, not at depth."""

from refsynth.errors import InputError, shown
from refsynth.gf2 import BitMatrix, plu
from refsynth.model import Circuit, Pair
from refsynth.synth.full.reduction import circuit_of_reduction


def default_section_size(n: int) -> int:
    """The paper's choice: half of log n, rounded."""
    return max(1, n.bit_length() // 2)


def pmh_size_bound(n: int, section_size: int) -> int:
    """A number of gates, and so a depth, that `synthesize_pmh` never exceeds.

    In each of two passes, a section costs a gate for each row, and a column costs one for its
    pivot and one for each distinct pattern in its section.
    """
    width = min(section_size, max(n, 1))
    return 2 * (-(-n // width) * n + n * min(n, 1 << width))


def synthesize_pmh(
    matrix: BitMatrix, section_size: int | None = None, allow_permutation: bool = False
) -> Circuit:
    """Clear the lower triangle by rows and the upper one by columns, a section at a time.

    With `allow_permutation`, the rows are first put in an order that needs no gate for a pivot.
    """
    matrix.require_invertible()
    n = matrix.num_qubits
    width = default_section_size(n) if section_size is None else section_size
    if width < 1:
        raise InputError(f"section_size must be 1 or more, not {shown(width)}")
    order = plu(matrix).permutation if allow_permutation else BitMatrix.identity(n)
    by_rows, upper = _clear_lower_triangle(order.transpose() @ matrix, width)
    by_columns, _ = _clear_lower_triangle(upper.transpose(), width)
    circuit = circuit_of_reduction(by_rows, range(n), by_columns, allow_permutation=False)
    return Circuit(n, circuit.gates, order.as_permutation()) if allow_permutation else circuit


def _clear_lower_triangle(matrix: BitMatrix, width: int) -> tuple[list[Pair], BitMatrix]:
    """Lwr_CNOT_Synth of the paper: the row additions, and the upper triangle that they leave."""
    rows, n = list(matrix.rows), matrix.num_qubits
    gates: list[Pair] = []

    def add(source: int, target: int) -> None:
        rows[target] ^= rows[source]
        gates.append((source, target))

    for start in range(0, n, width):
        stop = min(start + width, n)
        first_with: dict[int, int] = {}
        for row in range(start, n):
            pattern = rows[row] & (1 << stop) - 1
            if pattern and first_with.setdefault(pattern, row) != row:
                add(first_with[pattern], row)
        for column in range(start, stop):
            for row in range(column + 1, n):
                if rows[row] >> column & 1:
                    if not rows[column] >> column & 1:
                        add(row, column)
                    add(column, row)
    return gates, BitMatrix(rows)
