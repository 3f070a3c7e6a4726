"""Seeded inputs. They use only the names in `refsynth.__all__`, so any release can make them."""

from itertools import pairwise
from random import Random

import refsynth as rs
from benchmarks.common import FIRST_SEED


def sparse_circuit(n: int, size: int, seed: float, clifford: bool = False) -> rs.Circuit:
    """CNOTs on random pairs. For a Clifford, each follows random one-qubit gates on its qubits."""
    rng = Random(seed)
    gates: list[tuple[str, tuple[int, ...]]] = []
    for _ in range(size):
        pair = tuple(rng.sample(range(n), 2))
        for qubit in pair if clifford else ():
            gates += [(name, (qubit,)) for name in rng.choice(["", "h", "s", "hs", "sh", "hsh"])]
        gates.append(("cx", pair))
    return rs.Circuit(n, gates)


def circuit_of_depth(n: int, depth: int, seed: int) -> rs.Circuit:
    """CNOTs on random pairs, until one more would pass `depth` (de Brugière et al., 2021)."""
    generator, times, gates = Random(seed), [0] * n, []
    while True:
        a, b = generator.sample(range(n), 2)
        times[a] = times[b] = max(times[a], times[b]) + 1
        if times[a] > depth:
            return rs.Circuit.from_cnots(n, gates)
        gates.append((a, b))


def local_circuit(device: rs.Topology, layers: int, seed: int) -> rs.Circuit:
    """Layers of CNOTs on random edges of the device. On a line its matrix is a narrow band."""
    generator, gates = Random(seed), []
    for _ in range(layers):
        busy: set[int] = set()
        for edge in generator.sample(sorted(device.edges), len(device.edges)):
            if busy.isdisjoint(edge):
                busy.update(edge)
                gates.append(tuple(generator.sample(edge, 2)))
    return rs.Circuit.from_cnots(device.num_qubits, gates)


def block_band(n: int, size: int) -> rs.BitMatrix:
    """A dense band: the product of two block diagonal matrices, offset by half a block."""

    def diagonal(offset: int, seed: int) -> rs.BitMatrix:
        cuts = sorted({0, *range(offset, n, size), n})
        blocks = ((a, rs.random_invertible(z - a, seed + a)) for a, z in pairwise(cuts))
        return rs.BitMatrix(row << start for start, block in blocks for row in block.rows)

    return diagonal(0, FIRST_SEED) @ diagonal(size // 2, FIRST_SEED + 10_000)


def random_program(size: int, seed: int = FIRST_SEED) -> rs.Program:
    """Clifford+T on 12 qubits, with seven CNOTs in ten gates."""
    generator = Random(seed)
    names = generator.choices(["cx", "t", "h", "s"], [14, 3, 2, 1], k=size)
    gates = (rs.Operation(g, tuple(generator.sample(range(12), 1 + (g == "cx")))) for g in names)
    return rs.Program(12, tuple(gates))
