"""Where the phases go in a network of boxes: Maslov and Yang (2023), Algorithms 1 and 2.

Labels count from 0. Label i starts on wire n - 1 - i, and c_i is the parity that it starts with.
Each two labels i < j meet once, in box(i, j): a SWAP, or a SWAP+ that lacks the last CNOT.
In a schedule S, the exponent S[i][i] is applied to c_i, and S[i][j] = S[j][i] to the parity that
the first CNOT of box(i, j) makes.
"""

from collections.abc import Collection, Iterable
from typing import TypeAlias

from refsynth.model import Pair
from refsynth.model.phase_polynomial import PhasePolynomial

Schedule: TypeAlias = list[list[int]]
Packed: TypeAlias = tuple[int, int]
"""Exponents modulo 4, as the row of their low bits and the row of their high bits."""

SEVEN_TERM_RULE = {"ij": 1, "ik": 1, "jk": 1, "i": -1, "j": -1, "k": -1}
"""Equation (1): modulo 4, the parity of i, j and k is the sum of these smaller parities."""
PACKED_FROM = 24
"""The number of qubits from which `packed_schedule` is used. It changes only the time taken."""


def layer_order(n: int) -> list[int]:
    """The sequence P: the diagonals of the odd-even network from first to last, by their label."""
    return [*range(n - 2, -1, -2), *range((n - 1) % 2, n - 2, 2)]


def initial_schedule(phases: PhasePolynomial) -> Schedule:
    """Algorithm 1: the schedule when every box is a SWAP, by 2xy = x + y - (x xor y) modulo 4."""
    wires = range(phases.num_qubits)
    schedule = [[3 * (row >> j & 1) for j in wires] for row in phases.cz_rows]
    for i in wires:
        schedule[i][i] = (phases.exponents[i] + phases.cz_rows[i].bit_count()) % 4
    return schedule


def add_swap_plus(schedule: Schedule, i: int, j: int, earlier: Iterable[int]) -> None:
    """Update `schedule` in place as box(i, j) turns from a SWAP into a SWAP+ (Lemma 3).

    `earlier` holds each k whose box with j lies on an earlier diagonal. The exponent there was
    meant for what is now c_i + c_j + c_k, so the seven-term rule spreads it over six places.
    """
    on_ij, on_ik, on_jk, on_i, on_j, on_k = SEVEN_TERM_RULE.values()
    row_i, row_j = schedule[i], schedule[j]
    moved = 0
    for k in earlier:
        if exponent := row_j[k]:
            row_k = schedule[k]
            row_k[i] = row_i[k] = (row_i[k] + on_ik * exponent) % 4
            row_k[j] = row_j[k] = on_jk * exponent % 4
            row_k[k] = (row_k[k] + on_k * exponent) % 4
            moved += exponent
    # c_j and the parity inside the box have changed places, and so do their exponents.
    row_j[j], row_i[j] = (row_i[j] + on_j * moved) % 4, (row_j[j] + on_ij * moved) % 4
    row_j[i] = row_i[j]
    row_i[i] = (row_i[i] + on_i * moved) % 4


def phase_schedule(phases: PhasePolynomial, swap_plus: Collection[Pair]) -> Schedule:
    """Algorithm 2: the schedule for `phases` when the boxes (i, j) in `swap_plus` are SWAP+.

    The boxes are taken from the last diagonal to the first, in time O(n^3) all told. Bit k of
    `waiting` says that diagonal k is still to come; a box lies on that of its smaller label.
    """
    n = phases.num_qubits
    schedule, waiting = initial_schedule(phases), (1 << n) - 1
    for i in reversed(layer_order(n)):
        waiting ^= 1 << i
        for j in range(i + 1, n):
            if (i, j) in swap_plus:
                earlier = [k for k in range(n) if k != j and waiting >> min(j, k) & 1]
                add_swap_plus(schedule, i, j, earlier)
    return schedule


def packed_schedule(phases: PhasePolynomial, swap_plus: Collection[Pair]) -> Schedule:
    """What `phase_schedule` gives, in O(n^2) operations on rows.

    Off the diagonal, row k of the schedule is (`lows[k]`, `highs[k]`). Its entry on the diagonal is
    `own[k]` less entry k of `taken`. While the boxes of one diagonal i are turned, nothing reads
    column i, so that is stored at the end. Row j stays as it is: its factor in Equation (1) is 1.
    """
    n, start = phases.num_qubits, initial_schedule(phases)
    lows, highs = list(phases.cz_rows), list(phases.cz_rows)
    own, taken = [start[k][k] for k in range(n)], (0, 0)
    labels = waiting = (1 << n) - 1
    for i in reversed(layer_order(n)):
        waiting ^= 1 << i
        row = lows[i], highs[i]
        for j in range(i + 1, n):
            if (i, j) in swap_plus:
                earlier = waiting & (1 << j) - 1
                if waiting >> j & 1:
                    earlier |= labels >> j + 1 << j + 1
                spread = lows[j] & earlier, highs[j] & earlier
                moved = spread[0].bit_count() + 2 * spread[1].bit_count()
                inside, lost = _entry(row, j), _entry(taken, j)
                row = _replaced(_added(row, spread), j, (own[j] - lost + moved) % 4)
                own[i], own[j] = own[i] - moved, inside + lost - moved
                taken = _added(taken, spread)
        _store(lows, i, row[0])
        _store(highs, i, row[1])
    schedule = [[(lows[i] >> j & 1) + 2 * (highs[i] >> j & 1) for j in range(n)] for i in range(n)]
    for i in range(n):
        schedule[i][i] = (own[i] - _entry(taken, i)) % 4
    return schedule


def _entry(row: Packed, k: int) -> int:
    return (row[0] >> k & 1) + 2 * (row[1] >> k & 1)


def _added(a: Packed, b: Packed) -> Packed:
    return a[0] ^ b[0], a[1] ^ b[1] ^ a[0] & b[0]


def _replaced(row: Packed, k: int, exponent: int) -> Packed:
    low, high, place = row[0], row[1], 1 << k
    return low ^ low & place | (exponent & 1) << k, high ^ high & place | (exponent // 2 & 1) << k


def _store(rows: list[int], i: int, row: int) -> None:
    """Make `row` both row i and column i of a symmetric matrix."""
    change, column = rows[i] ^ row, 1 << i
    for k in range(len(rows)):
        if change >> k & 1:
            rows[k] ^= column
    rows[i] = row
