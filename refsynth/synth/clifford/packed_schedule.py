"""The schedule of phase_schedule.py in O(n^2) operations on rows, where that takes O(n^3) steps.

A row is an integer with a byte for each exponent. While the boxes of one diagonal i are turned,
nothing reads column i of the other rows, so that is copied from row i at the end. Row j
stays as it is, since its factor in the seven-term rule is 1.
"""

from collections.abc import Collection

from refsynth.model import Pair
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford.phase_schedule import (
    SEVEN_TERM_RULE,
    Schedule,
    initial_schedule,
    layer_order,
)

PACKED_FROM = 100
"""The number of qubits from which this is used."""


def packed_schedule(phases: PhasePolynomial, swap_plus: Collection[Pair]) -> Schedule:
    """What `phase_schedule` gives."""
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
