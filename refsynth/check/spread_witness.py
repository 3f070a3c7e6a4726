"""How far and how widely a circuit must spread its inputs: the sums behind the bounds' witnesses.

Nothing is taken on trust but where to look. bound_witness.py says which apply to a problem.
"""

from collections.abc import Collection, Sequence
from itertools import combinations_with_replacement
from math import comb

from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import echelon_rows, rank_of, set_bits
from refsynth.model import Topology
from refsynth.model.code import Code
from refsynth.model.pauli import commuting_with, support_of
from refsynth.model.problem import MOST_LIGHT_PAIRS


def depth_by_ones(matrix: BitMatrix, columns: Collection[int]) -> int:
    """Put a real 1 on each of the `columns`, and let each CNOT add without reducing modulo 2.

    Each output then ends at or above its count of ones there. A layer multiplies the sum of the
    squares by at most g^2, for the golden ratio g. A ratio r above 1 passes g^(2d) just if r + 1/r
    passes g^(2d) + g^(-2d), and those are the whole numbers 2, 3, 7, 18...
    """
    mask = sum(1 << column for column in set(columns))
    start, end = mask.bit_count(), sum((row & mask).bit_count() ** 2 for row in matrix.rows)
    depth, lucas, following = 0, 2, 3
    while end > start and start * start + end * end > lucas * start * end:
        depth, lucas, following = depth + 1, following, 3 * following - lucas
    return depth


def depth_to_grow(
    device: Topology, size: int, starts: Collection[int], cones: int = 1, ends: int = -1
) -> int:
    """A depth below which fewer than `cones` of the `starts` meet `size` wires of the mask `ends`.

    A wire joins a light cone by a gate with one that is in it, and each has one gate in a layer.
    So the layers of the gates that led to a wire tell it from all others, and one that is more
    than r edges away takes more than r of the layers.
    """
    if device.is_complete:
        return (size - 1).bit_length()
    if cones == 1 and len(starts) > 1 and max(map(int.bit_count, device.neighbour_masks)) <= 2:
        # The cone is a path. It has two wires after one layer, and then grows at its two ends.
        return (size + 1) // 2 * (size > 1)
    balls = [1 << wire for wire in range(device.num_qubits)]
    counts: dict[int, list[int]] = {wire: [] for wire in starts}

    def suffices(within: list[int]) -> bool:
        depth, further = len(within) - 1, 0
        for radius in range(depth, -1, -1):
            if further >= size or within[radius] + further < size:
                break
            further += comb(depth, radius)
        return further >= size

    for depth in range(device.num_qubits):
        for wire, within in counts.items():
            within.append((balls[wire] & ends).bit_count())
        if sum(map(suffices, counts.values())) >= cones:
            return depth
        before = balls.copy()
        for a, b in device.edges:
            balls[a] |= before[b]
            balls[b] |= before[a]
    return device.num_qubits


def spread_groups(code: Code) -> list[list[int]]:
    """The stabilizers, and all that commutes with them. Each group has generators that are images
    of one-qubit Paulis: of Z on the wires at zero, and for the second of X and Z on the inputs."""
    rows = [row.bits for row in code.stabilizers]
    return [rows, commuting_with(rows, code.num_qubits)] if code.num_logical else [rows]


def meet_one_generator(code: Code, paulis: Sequence[int]) -> bool:
    """Whether the Paulis are on disjoint qubits, and some generator must anticommute with all."""
    n, supports = code.num_qubits, [support_of(pauli, code.num_qubits) for pauli in paulis]
    if any(pauli >> 2 * n for pauli in paulis):
        return False
    if sum(supports).bit_count() != sum(map(int.bit_count, supports)):
        return False
    for rows in spread_groups(code):
        signs = {
            tuple(((row >> n & pauli) ^ (pauli >> n & row)).bit_count() % 2 for row in rows)
            for pauli in paulis
        }
        if len(signs) == 1 and any(signs.pop()):
            return True
    return False


def outgrows_four_qubits(rows: Sequence[int], n: int) -> bool:
    """Whether the elements on up to four qubits are shown to generate less than the rows do.

    Each is the product of two Paulis on up to two qubits that lie in the same coset of the group.
    If the group splits into Xs and Zs, either part of an element is one, and is no heavier.
    """
    basis = echelon_rows(rows, reduced=True)
    pivots = {row & -row: row for row in basis}
    xs, zs = [1 << q for q in range(n)], [1 << n + q for q in range(n)]
    is_split = all(row >> n == 0 or row % (1 << n) == 0 for row in basis)
    alphabets = [xs, zs] if is_split else [xs + zs + [x | x << n for x in xs]]
    if sum(len(letters) ** 2 for letters in alphabets) > 2 * MOST_LIGHT_PAIRS:
        return False
    light = set()
    for letters in alphabets:
        cosets = {0: 0}
        for letter in letters:
            cosets[letter] = letter
            for bit in set_bits(letter):
                cosets[letter] ^= pivots.get(1 << bit, 0)
        members: dict[int, int] = {}
        for a, b in combinations_with_replacement(cosets, 2):
            light.add(members.setdefault(cosets[a] ^ cosets[b], a ^ b) ^ a ^ b)
    return rank_of(light) < len(basis)
