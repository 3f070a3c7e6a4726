"""Seeded inputs of one size: all of them while they are few, else special and random ones.

Also inputs for any method that are aimed at the edges of machine words, and the steps of a climb.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise, permutations, product
from random import Random
from typing import Literal, TypeAlias

from refsynth.gf2 import BitMatrix, random_invertible, random_permutation, random_unit_triangular
from refsynth.model import Circuit, Clifford, Target, Topology
from refsynth.model.clifford import random_clifford
from refsynth.model.hadamard_free import HadamardFree, is_hadamard_free, random_hadamard_free
from refsynth.model.target import as_clifford

Kind: TypeAlias = Literal["linear", "permutation", "clifford", "hadamard-free"]
KINDS: tuple[Kind, ...] = ("linear", "permutation", "clifford", "hadamard-free")

_UNIFORM: dict[Kind, Callable[[int, Random], Target]] = {
    "linear": random_invertible,
    "permutation": random_permutation,
    "clifford": random_clifford,
    "hadamard-free": lambda n, generator: random_hadamard_free(n, generator).to_clifford(),
}
_GATES: dict[Kind, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "linear": ((), ("cx",)),
    "permutation": ((), ("swap",)),
    "clifford": (("x", "z", "s", "h"), ("cx", "cz")),
    "hadamard-free": (("x", "z", "s"), ("cx", "cz")),
}
_WORD_BITS = (32, 64, 128)


def in_kind(target: Target, kind: Kind) -> Target | None:
    """The operator as a port of this kind receives it, or None if it is not of the kind."""
    if kind in ("clifford", "hadamard-free"):
        clifford = as_clifford(target)
        return clifford if kind == "clifford" or is_hadamard_free(clifford) else None
    matrix = target.as_matrix() if isinstance(target, Clifford) else target
    if matrix is None or (kind == "permutation" and matrix.as_permutation() is None):
        return None
    return matrix


def random_target(kind: Kind, device: Topology, generator: Random) -> Target:
    """A uniform operator on the device, or a deep random circuit's if the device is in parts."""
    n = device.num_qubits
    if len(device.components()) <= 1:
        return _UNIFORM[kind](n, generator)
    return in_kind(_random_walk(kind, device, 4 * n * n, generator), kind) or BitMatrix.identity(n)


def sample_targets(kind: Kind, device: Topology, count: int, generator: Random) -> list[Target]:
    """Distinct operators on the qubits of `device`, easy ones first, `count` of them uniform."""
    n = device.num_qubits
    targets = [*_every_small_one(kind, n), *_special_matrices(n, generator)]
    if n:
        singles, doubles = _GATES[kind]
        gates = [(name, (q,)) for name in singles for q in (0, n - 1)]
        targets += [Clifford.from_circuit(Circuit(n, [gate])) for gate in gates]
        for name in singles:
            targets.append(Clifford.from_circuit(Circuit(n, [(name, (q,)) for q in range(n)])))
        if "cz" in doubles:
            every_cz = [("cz", (a, b)) for b in range(n) for a in range(b)]
            targets.append(Clifford.from_circuit(Circuit(n, every_cz)))
    targets += [_random_walk(kind, device, length, generator) for length in (2, n, 3 * n)]
    targets += [random_target(kind, device, generator) for _ in range(count)]
    fitted = (in_kind(target, kind) for target in targets)
    return list(dict.fromkeys(target for target in fitted if target is not None))


def varied_targets(kind: Kind, device: Topology, generator: Random) -> Iterator[Target]:
    """Without end: uniform operators, between those of random circuits of any length."""
    n = device.num_qubits
    while True:
        yield random_target(kind, device, generator)
        walk = _random_walk(kind, device, generator.randint(1, 2 * n * n), generator)
        yield in_kind(walk, kind) or BitMatrix.identity(n)


def layered_targets(n: int, generator: Random) -> list[Clifford]:
    """Cliffords that uniform ones almost never are, and that methods treat apart.

    They are phases alone, phases with a reversal, a Hadamard-free operator, and two of those
    around Hadamards on half of the qubits.
    """
    first, last = (random_hadamard_free(n, generator) for _ in range(2))
    matrices = BitMatrix.identity(n), BitMatrix.from_permutation(range(n - 1, -1, -1)), first.matrix
    free = [HadamardFree(first.phases, each, first.flips).to_clifford() for each in matrices]
    hadamards = Circuit(n, [("h", (qubit,)) for qubit in generator.sample(range(n), n // 2)])
    return [*free, free[-1].then(Clifford.from_circuit(hadamards)).then(last.to_clifford())]


def word_edge_targets(kind: Kind, n: int, generator: Random) -> list[Target]:
    """Operators with structure on both sides of bit 32, 64 and 128, where n allows it.

    An edge qubit is one whose column, whose label as a pivot, or whose z bit in a tableau, is the
    last of a word or the first of the next. The operators have single bits, pivots and labels on
    those qubits alone, or whole words that are zero beside dense ones.
    """
    bits = [bit for edge in _WORD_BITS for bit in (edge - 1, edge)]
    columns = [*bits, *(n - 1 - bit for bit in bits), *(bit - n for bit in bits if _GATES[kind][0])]
    if not (edges := sorted({column for column in columns if 0 <= column < n})):
        return []
    wires, dense = sorted({0, *edges, n - 1}), _UNIFORM[kind]
    ladder = Circuit.from_cnots(n, pairwise(wires)).matrix()
    single = Circuit.from_cnots(n, reversed([*pairwise(wires)])).matrix()
    cut = max((edge for edge in _WORD_BITS if edge < n), default=n // 2)
    places = wires, range(cut), range(n - cut, n)
    few, low, high = (as_clifford(dense(len(p), generator)).on_wires(p, n) for p in places)
    reversal = Clifford.from_matrix(BitMatrix.from_permutation(range(n - 1, -1, -1)))
    targets: list[Target] = [single, ladder.transpose(), few, few.then(reversal)]
    targets += [low, high.then(reversal)]
    return [target for each in targets if (target := in_kind(each, kind)) is not None]


def nearby_target(kind: Kind, target: Target, generator: Random) -> Target:
    """The operator with one more gate before it or after it, or a matrix with one bit flipped."""
    n, (singles, doubles) = target.num_qubits, _GATES[kind]
    a, b = generator.sample(range(n), 2)
    name, side = generator.choice([*singles[2:], *doubles]), generator.randrange(3)
    gate = Circuit(n, [(name, (a, b) if name in doubles else (a,))])
    if isinstance(target, Clifford):
        step = Clifford.from_circuit(gate)
        return target.then(step) if side else step.then(target)
    flipped = BitMatrix(row ^ (index == a) << b for index, row in enumerate(target.rows))
    if side == 2 and kind == "linear" and flipped.is_invertible():
        return flipped
    return gate.matrix() @ target if side == 1 else target @ gate.matrix()


def _every_small_one(kind: Kind, n: int) -> Iterator[Target]:
    yield BitMatrix.identity(n)
    if kind == "permutation" and n <= 4:
        yield from map(BitMatrix.from_permutation, permutations(range(n)))
    if kind == "linear" and n <= 3:
        matrices = map(BitMatrix, permutations(range(1, 1 << n), n))
        yield from (matrix for matrix in matrices if matrix.is_invertible())
    if n == 1:
        for signs, images in product(range(4), permutations((1, 2, 3), 2)):
            yield Clifford(images, signs)


def _special_matrices(n: int, generator: Random) -> list[BitMatrix]:
    """The worst cases of sorting networks, and matrices that touch the highest bit alone."""
    if n < 2:
        return []
    lower = random_unit_triangular(n, generator)
    far_cnot = Circuit.from_cnots(n, [(0, n - 1)]).matrix()
    return [
        far_cnot,
        far_cnot.transpose(),
        BitMatrix.from_permutation(range(n - 1, -1, -1)),
        BitMatrix.from_permutation([*range(1, n), 0]),
        random_permutation(n, generator),
        BitMatrix((1 << n - row) - 1 for row in range(n)),
        lower,
        BitMatrix(reversed(lower.rows)),
    ]


def _random_walk(kind: Kind, device: Topology, length: int, generator: Random) -> Clifford:
    singles, doubles = _GATES[kind]
    gates: list[tuple[str, tuple[int, ...]]] = []
    for _ in range(length if device.num_qubits else 0):
        qubit, name = generator.randrange(device.num_qubits), generator.choice(singles + doubles)
        if name in singles:
            gates.append((name, (qubit,)))
        elif neighbours := device.neighbours(qubit):
            gates.append((name, (qubit, generator.choice(neighbours))))
    return Clifford.from_circuit(Circuit(device.num_qubits, gates))
