"""How heavy the lightest generators of a code are.

A circuit takes Z on each wire at zero to generators of the stabilizers. With X and Z on its inputs
they generate the normalizer, which is all that commutes with the stabilizers. Each of these
generators lies in the light cone of one wire. A Pauli is its x bits, then its z bits.

Listing all products of the stabilizers reaches 16 generators, of each type in a CSS code. Finding
the elements on up to four qubits reaches 241 qubits, or 512 in a CSS code. The search for Paulis on
disjoint qubits is greedy, and works at any size.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, starmap
from math import comb
from operator import xor

from refsynth.gf2.masks import shells_within
from refsynth.gf2.rows import lowest_bit, rank_of, set_bits, transpose_rows
from refsynth.model.code import Code
from refsynth.model.pauli import exchanged, support_of
from refsynth.model.problem import LIGHT_WEIGHT, MOST_LIGHT_PAIRS, BoundWitness

_FEW_SHELLS = 3
_MOST_SWEEPS = 6
"""Limits on time. Surface codes with their qubits in a random order have needed so many sweeps."""


def heavy_generators(code: Code, known: int) -> Iterator[tuple[int, BoundWitness]]:
    """Weights that every set of generators reaches, unless they cannot pass the one `known`."""
    n, stabilizers = code.num_qubits, [row.bits for row in code.stabilizers]
    normalizer = stabilizers + [bits for pair in code.logical_pairs for bits in pair]
    groups = [(stabilizers, normalizer)] + [(normalizer, stabilizers)] * bool(code.num_logical)
    for group, commutant in groups:
        basis = lightest_basis(group, n)
        if heaviest_of(basis, n) <= known:
            continue
        paulis = _disjoint_paulis(basis, n)
        if len(paulis) <= LIGHT_WEIGHT < heaviest_of(basis, n):
            light = _light_elements(commutant, n)
            if (lighter := lightest_basis([*basis, *(light or ())], n)) != basis:
                paulis = max(paulis, _disjoint_paulis(lighter, n), key=len)
            if light is not None and heaviest_of(lighter, n) > LIGHT_WEIGHT:
                yield LIGHT_WEIGHT + 1, BoundWitness("light")
        known = max(known, len(paulis))
        yield len(paulis), BoundWitness("disjoint", (), tuple(paulis))


def heaviest_of(basis: Sequence[int], n: int) -> int:
    """The weight of the last of a basis that is in order of weight."""
    return support_of(basis[-1], n).bit_count() if basis else 0


def lightest_basis(rows: Sequence[int], n: int, rank: int | None = None) -> list[int]:
    """The lightest of the rows that generate them all, the heaviest last. A `rank` saves time."""
    qubits, basis = (1 << n) - 1, []
    pivots: dict[int, int] = {}
    for row in sorted(rows, key=lambda row: ((row | row >> n) & qubits).bit_count()):
        left = row
        while left.bit_length() in pivots:
            left ^= pivots[left.bit_length()]
        if left:
            pivots[left.bit_length()] = left
            basis.append(row)
            if len(basis) == rank:
                break
    return basis


def _syndromes(rows: Sequence[int], n: int) -> list[int]:
    """For X on each qubit, and then for Z, the mask of the rows that anticommute with it."""
    return transpose_rows([exchanged(row, n) for row in rows], 2 * n)


def _light_elements(commutant: Sequence[int], n: int) -> list[int] | None:
    """Generators of the Paulis on up to 4 qubits that commute with the rows; None if too costly.

    Each is a product of two halves on up to 2 qubits with the same syndrome. If the rows split into
    Xs and Zs, so does such a Pauli, and the two types are searched apart.
    """
    columns = _syndromes(commutant, n)
    xs, zs = ([(columns[bit], 1 << bit) for bit in range(at, at + n)] for at in (0, n))
    types = [xs, zs]
    if rank_of(columns[:n]) + rank_of(columns[n:]) > rank_of(columns):
        types = [xs + zs + [(a ^ b, x | z) for (a, x), (b, z) in zip(xs, zs, strict=True)]]
    if sum(len(singles) ** 2 for singles in types) > 2 * MOST_LIGHT_PAIRS:
        return None
    found = set()
    for singles in types:
        pauli_of = {0: 0}
        for syndrome, pauli in singles:
            found.add(pauli_of.setdefault(syndrome, pauli) ^ pauli)
        # Most dense codes have none. Then only XY, XZ and YZ on one qubit repeat a syndrome.
        distinct = len(set(starmap(xor, combinations(pauli_of, 2))))
        if distinct == comb(len(singles) + 1, 2) - 3 * n * (len(types) == 1):
            continue
        first: dict[int, int] = {}
        for (a, left), (b, right) in combinations(pauli_of.items(), 2):
            if (other := first.setdefault(a ^ b, half := left ^ right)) != half:
                found.add(other ^ half)
    return sorted(found - {0})


def _disjoint_paulis(basis: Sequence[int], n: int) -> list[int]:
    """Paulis on disjoint qubits, each of which anticommutes with the last of the basis alone.

    In any set of generators one anticommutes with them all, and so has a qubit of each. For a
    surface code of distance d they are d parallel logical operators. Each sweep packs them as
    near as it can to the last one of the sweep before, where the lighter rows say what is near.
    """
    columns, near = _syndromes(basis, n), [0] * n
    for row in basis[:-1]:
        for qubit in set_bits(support := support_of(row, n)):
            near[qubit] |= support
    best: list[int] = []
    start = 1 << lowest_bit(support_of(basis[-1], n))
    for _ in range(_MOST_SWEEPS):
        shells = list(shells_within(near, start, -1))
        order = [q for shell in (*shells, (1 << n) - 1 - sum(shells)) for q in set_bits(shell)]
        found = []
        while pauli := _with_syndrome(1 << len(basis) - 1, columns, order):
            found.append(pauli)
            start = support_of(pauli, n)
            order = [qubit for qubit in order if not start >> qubit & 1]
        best = max(best, found, key=len)
        # The order hardly matters if all qubits are near, and the last row limits the count.
        if len(shells) <= _FEW_SHELLS or len(best) == heaviest_of(basis, n):
            break
    return best


def _with_syndrome(wanted: int, columns: Sequence[int], qubits: Sequence[int]) -> int:
    """A Pauli with that syndrome on the shortest prefix of the qubits that has one, or else 0."""
    width = len(columns)
    # The syndrome of each row stands above the Pauli that has it.
    pivots: dict[int, int] = {}

    def reduced(row: int) -> int:
        while (pivot := pivots.get(row.bit_length())) is not None:
            row ^= pivot
        return row

    left = wanted << width
    for qubit in qubits:
        for bit in (qubit, width // 2 + qubit):
            if (row := reduced(columns[bit] << width | 1 << bit)) >> width:
                pivots[row.bit_length()] = row
        if not (left := reduced(left)) >> width:
            return left
    return 0
