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

SEVEN_TERM_RULE = {"ij": 1, "ik": 1, "jk": 1, "i": -1, "j": -1, "k": -1}
"""Equation (1): modulo 4, the parity of i, j and k is the sum of these smaller parities."""
PACKED_FROM = 100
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

    The boxes are taken from the last diagonal to the first, in time O(n^3) all told.
    """
    n = phases.num_qubits
    schedule, order = initial_schedule(phases), layer_order(n)
    while order:
        i = order.pop()
        for j in range(i + 1, n):
            if (i, j) in swap_plus:
                earlier = [k for k in order if k < j]
                if j in order:
                    earlier += range(j + 1, n)
                add_swap_plus(schedule, i, j, earlier)
    return schedule


def packed_schedule(phases: PhasePolynomial, swap_plus: Collection[Pair]) -> Schedule:
    """What `phase_schedule` gives, in O(n^2) operations on rows.

    A row is an integer with a byte for each exponent. While the boxes of one diagonal i are turned,
    nothing reads column i of the other rows, so that is copied from row i at the end. Row j stays
    as it is, since its factor in the seven-term rule is 1.
    """
    n, start = phases.num_qubits, initial_schedule(phases)
    on_ij, on_ik, _, on_i, on_j, on_k = (factor % 4 for factor in SEVEN_TERM_RULE.values())
    table, order = bytearray(exponent for row in start for exponent in row), layer_order(n)
    ones = int.from_bytes(bytes([1] * n), "little")
    threes, waiting = 3 * ones, sum(3 << 8 * k for k in order)
    diagonal = int.from_bytes(table[:: n + 1], "little")
    for i in reversed(order):
        waiting ^= 3 << 8 * i
        row_i = int.from_bytes(table[n * i : n * i + n], "little")
        for j in (j for j in range(i + 1, n) if (i, j) in swap_plus):
            place = 8 * j
            earlier = waiting & (1 << place) - 1
            if waiting >> place & 1:
                earlier |= threes >> place + 8 << place + 8
            spread = int.from_bytes(table[n * j : n * j + n], "little") & earlier
            moved = spread.bit_count() + (spread & ~ones).bit_count()
            inside, own = row_i >> place & 3, diagonal >> place & 3
            row_i += on_ik * spread + (own + on_ij * moved + 3 * inside & 3) * (1 << place)
            diagonal += on_k * spread + (inside + on_j * moved + 3 * own & 3) * (1 << place)
            row_i, diagonal = row_i & threes, diagonal + ((on_i * moved & 3) << 8 * i) & threes
        table[n * i : n * i + n] = table[i::n] = row_i.to_bytes(n, "little")
    table[:: n + 1] = diagonal.to_bytes(n, "little")
    return [list(table[n * i : n * i + n]) for i in range(n)]
