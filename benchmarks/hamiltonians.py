"""Hamiltonians that need no data: molecules with made-up symmetries, under Jordan and Wigner."""

import random
from itertools import combinations, product

from refsynth.model.hamiltonian import Hamiltonian


def molecule(orbitals: int, seed: int, symmetries: int = 2) -> Hamiltonian:
    """The strings of a molecule on 2 x `orbitals` qubits, with random coefficients.

    Each orbital has one of `symmetries` (a power of two) labels, which an excitation must keep.
    """
    rng, n = random.Random(seed), 2 * orbitals
    labels = [rng.randrange(symmetries) for _ in range(orbitals)]
    kinds = [2 * labels[qubit // 2] + qubit % 2 for qubit in range(n)]

    def string(ends: tuple[int, ...], letters: str, flipped: tuple[int, ...] = ()) -> str:
        word = ["IZ"[(sum(end < q for end in ends) + (q in flipped)) % 2] for q in range(n)]
        for end, letter in zip(ends, letters, strict=True):
            word[end] = letter
        return "".join(word)

    strings = [string((), "", zs) for size in (1, 2) for zs in combinations(range(n), size)]
    for (p, q), letters in product(combinations(range(n), 2), ("XX", "YY")):
        if kinds[p] == kinds[q]:
            strings += [string((p, q), letters, (r,)) for r in range(n) if r != q]
    for p, q, r, s in combinations(range(n), 4):
        if not kinds[p] ^ kinds[q] ^ kinds[r] ^ kinds[s]:
            words = ("XXYY", "XYYX", "YXXY", "YYXX")
            strings += [string((p, q, r, s), letters) for letters in words]
    return Hamiltonian((rng.uniform(-1, 1), letters) for letters in strings)
