"""Add, swap, rotate, reverse and permute n wires: Kutin, Moulton and Smithline (2007), 2 to 6.

The order of the gates gives the paper's depths under earliest placement, with no commutation.
"""

from collections.abc import Iterable, Sequence

from refsynth.errors import InputError, require_qubit_count
from refsynth.gf2.matrix import inverse_permutation, require_permutation
from refsynth.model import Circuit, Pair
from refsynth.synth.line.networks import Network, odd_even_network, require_sorting_network


def down(places: Iterable[int]) -> list[Pair]:
    """The cascade that adds wire i into wire i + 1, for each i in turn."""
    return [(i, i + 1) for i in places]


def up(places: Iterable[int]) -> list[Pair]:
    """The cascade that adds wire i + 1 into wire i, for each i in turn."""
    return [(i + 1, i) for i in places]


def carry(places: Sequence[int]) -> list[Pair]:
    """Figure 4: move a value across the given edges, so that no other wire depends on it."""
    return up(places) + down(places) + up(places)


def add_across(n: int) -> Circuit:
    """Add wire 0 into wire n - 1. Theorem 2.1: size 4n - 7, depth 2 ceil(n/2) + 3."""
    middle, top, bottom = _halves(n, "add")
    approach = up(top) + down(top) + up(bottom) + down(bottom)
    return Circuit.from_cnots(n, [*approach, (middle, middle + 1), *reversed(approach)])


def swap_across(n: int) -> Circuit:
    """Exchange wires 0 and n - 1. Theorem 3.1: size 6n - 9, depth 2 ceil(n/2) + 7."""
    middle, top, bottom = _halves(n, "swap")
    a, b = carry(top), carry(bottom)
    # The outer gates of the central swap commute with the last gate of each cascade.
    approach = [*a[:-1], *b[:-1], (middle, middle + 1), *a[-1:], *b[-1:]]
    return Circuit.from_cnots(n, [*approach, (middle + 1, middle), *reversed(approach)])


def rotation_cascade(low: int, high: int) -> list[Pair]:
    """R(low, high) of Lemma 4.2: a rotation of those wires, in depth 2 (high - low) + 3."""
    edges = range(low, high)
    return down(edges) + up(edges) + down(edges) + down(reversed(edges[:-1]))


def rotate(n: int) -> Circuit:
    """Wire i receives input i + 1, cyclically. Theorem 4.1: size 4n - 6, depth n + 5."""
    if require_qubit_count(n, "the rotation") <= 2:
        return Circuit.from_cnots(n, rotation_cascade(0, n - 1))
    middle = (n - 1) // 2
    first = rotation_cascade(0, middle)
    # The paper's "upside-down" is this mirror image, not an exchange of controls and targets.
    mirror = middle + n - 1
    second = [(mirror - c, mirror - t) for c, t in reversed(rotation_cascade(middle, n - 1))]
    # The last gate of one half on the middle wire commutes with the first of the other.
    last = max(i for i, gate in enumerate(first) if middle in gate)
    early = min(i for i, gate in enumerate(second) if middle in gate) + 1
    return Circuit.from_cnots(n, first[:last] + second[:early] + first[last:] + second[early:])


def reversal_round(n: int, number: int, parity: int = 0) -> list[Pair]:
    """A round of Figure 8: each wire w = `parity` + `number` (mod 2) goes into its neighbours."""
    edges = [*range(parity % 2, n - 1, 2), *range((parity + 1) % 2, n - 1, 2)]
    return [(e, e + 1) if (e + parity + number) % 2 == 0 else (e + 1, e) for e in edges]


def reverse(n: int, parity: int = 0) -> Circuit:
    """Wire i receives input n - 1 - i. Theorem 5.1: size n^2 - 1, depth 2n + 2."""
    rounds = range(require_qubit_count(n, "the reversal") + 1)
    return Circuit.from_cnots(n, (gate for t in rounds for gate in reversal_round(n, t, parity)))


def permute(pattern: Sequence[int], network: Network | None = None) -> Circuit:
    """Wire k receives input `pattern[k]`, by a SWAP for each inversion. Theorem 6.1: depth 3n."""
    labels = list(inverse_permutation(require_permutation(pattern)))
    if network is None:
        network = odd_even_network(len(labels))
    else:
        require_sorting_network(network, len(labels))
    gates: list[Pair] = []
    for comparators in network:
        for w in comparators:
            if labels[w] > labels[w + 1]:
                labels[w], labels[w + 1] = labels[w + 1], labels[w]
                gates += [(w, w + 1), (w + 1, w), (w, w + 1)]
    return Circuit.from_cnots(len(labels), gates)


def _halves(n: int, operation: str) -> tuple[int, range, range]:
    """The upper of the two central wires, and the edges that lead to them from either end."""
    if require_qubit_count(n, "the line") < 2:
        raise InputError(f"to {operation} across a line it needs 2 wires or more, not {n}")
    middle = (n - 1) // 2
    return middle, range(middle), range(n - 2, middle, -1)
