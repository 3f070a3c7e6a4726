"""Fourier transforms, QAOA rounds and generic two-qubit blocks, in plain gates."""

import math
import random
from itertools import combinations

from refsynth import Operation, Program


def fourier(n: int, reach: int | None = None, swaps: bool = True, inverse: bool = False) -> Program:
    """With a `reach`, the approximate one: only qubits up to so far apart have a phase."""
    gates, sign = [], -1 if inverse else 1
    for k in range(n):
        gates.append(Operation("h", (k,)))
        for j in range(k + 1, min(k + 1 + (reach or n), n)):
            half, cnot = sign * math.pi / 2 ** (j - k + 1), Operation("cx", (j, k))
            gates += [_turn("u1", j, half), cnot, _turn("u1", k, -half), cnot, _turn("u1", k, half)]
    gates += [Operation("swap", (k, n - 1 - k)) for k in range(n // 2 * swaps)]
    return Program(n, tuple(gates[::sign]))


def qaoa(n: int, seed: int, rounds: int = 1, density: float = 1) -> Program:
    """On a random graph with that share of all edges."""
    rng, gates = random.Random(seed), [Operation("h", (k,)) for k in range(n)]
    edges = [edge for edge in combinations(range(n), 2) if rng.random() < density]
    rng.shuffle(edges)
    for _ in range(rounds):
        for edge in edges:
            cnot = Operation("cx", edge)
            gates += [cnot, _turn("rz", edge[1], rng.uniform(0.1, 1.4)), cnot]
        gates += [_turn("rx", k, rng.uniform(0.1, 1.4)) for k in range(n)]
    return Program(n, tuple(gates))


def brickwork(n: int, layers: int, cnots: int, seed: int) -> Program:
    """Layers of blocks on a line, each with so many CNOTs between random one-qubit gates."""
    rng, gates = random.Random(seed), []
    for k in (k for layer in range(layers) for k in range(layer % 2, n - 1, 2)):
        for _ in range(cnots):
            gates += [_turn("u3", q, *(rng.uniform(0, 3) for _ in range(3))) for q in (k, k + 1)]
            gates.append(Operation("cx", (k, k + 1)))
    return Program(n, tuple(gates))


def _turn(name: str, qubit: int, *angles: float) -> Operation:
    return Operation(name, (qubit,), tuple(map(repr, angles)))
