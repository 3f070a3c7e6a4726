"""Hypothesis strategies for the inputs of synthesis.

Each is built from factors that are valid whatever is drawn, so nothing is filtered out, and each
shrinks towards the identity on few qubits. `n` is a size, or a strategy of sizes.
"""

from __future__ import annotations

from random import Random
from typing import Literal, NamedTuple, TypeAlias

from refsynth.errors import InputError, MissingExtraError, require_qubit_count, shown
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import set_bits
from refsynth.model import Circuit, Clifford, Gate, Topology
from refsynth.model.gate import ONE_QUBIT_GATES, TWO_QUBIT_COST
from refsynth.model.hadamard_free import HadamardFree
from refsynth.model.phase_polynomial import PhasePolynomial

try:
    from hypothesis import strategies as st
except ImportError:
    raise MissingExtraError("Hypothesis", "testing") from None

__all__ = [
    "BoxInstance",
    "box_instances",
    "circuits",
    "cliffords",
    "hadamard_free_operators",
    "invertible_matrices",
    "northwest_matrices",
    "permutation_matrices",
    "shallow_matrices",
    "sizes",
    "topologies",
    "triangular_matrices",
]

Size: TypeAlias = int | st.SearchStrategy[int] | None

_SEEDS = st.integers(0, 2**32 - 1)
_WORD_EDGES = (15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129)


def sizes(least: int = 0, most: int = 129) -> st.SearchStrategy[int]:
    """Numbers of qubits: small ones, and those around 16, 32, 64 and 128."""
    if not 0 <= least <= most:
        raise InputError(f"there is no size from {least} to {most}")
    edges = (n for n in _WORD_EDGES if least <= n <= most)
    return st.sampled_from(sorted({*range(least, min(least + 12, most) + 1), *edges, most}))


def _size(draw: st.DrawFn, n: Size) -> int:
    chosen = sizes() if n is None else n
    drawn = draw(chosen) if isinstance(chosen, st.SearchStrategy) else chosen
    return require_qubit_count(drawn, "the strategy")


def _bits(draw: st.DrawFn, count: int) -> int:
    """Bytes, since large drawn integers are seldom dense in their high bits."""
    length = (count + 7) // 8
    return int.from_bytes(draw(st.binary(min_size=length, max_size=length))) % (1 << count)


def _lower(draw: st.DrawFn, n: int) -> BitMatrix:
    """Seeded noise in a window, which shrinks to one cell, and some single cells.

    A draw for each row would take minutes to shrink at n = 128, and overrun Hypothesis's buffer.
    """
    seed, rows, columns = draw(_SEEDS), _window(draw, n), _window(draw, n)
    noise, mask = Random(seed), (1 << columns.stop) - (1 << columns.start)
    cells = [(noise.getrandbits(n) if seed else -1) & mask * (row in rows) for row in range(n)]
    for pair in _pairs(draw, n):
        cells[max(pair)] ^= 1 << min(pair)
    return BitMatrix([1 << row | bits % (1 << row) for row, bits in enumerate(cells)])


def _window(draw: st.DrawFn, n: int) -> range:
    """A range of 0..n-1: often all of it, and empty when shrunk."""
    stop = min(draw(st.integers(0, 4 * n)), n)
    return range(max(stop - draw(st.integers(0, 4 * n)), 0), stop)


def _pairs(draw: st.DrawFn, n: int) -> list[tuple[int, int]]:
    wires = st.integers(0, max(n - 1, 0))
    return draw(st.lists(st.tuples(wires, wires), max_size=n))


@st.composite
def triangular_matrices(draw: st.DrawFn, n: Size = None, *, upper: bool = False) -> BitMatrix:
    """Invertible lower, or upper, triangular matrices."""
    lower = _lower(draw, _size(draw, n))
    return lower.transpose() if upper else lower


@st.composite
def northwest_matrices(draw: st.DrawFn, n: Size = None) -> BitMatrix:
    """Invertible matrices that are zero below the anti-diagonal. They shrink to the reversal."""
    return BitMatrix(reversed(_lower(draw, _size(draw, n)).rows))


@st.composite
def permutation_matrices(draw: st.DrawFn, n: Size = None) -> BitMatrix:
    """Permutation matrices."""
    size = _size(draw, n)
    noise, wires = Random(draw(_SEEDS)), _window(draw, size)
    swaps = [(noise.randint(wires.start, wire), wire) for wire in wires] + _pairs(draw, size)
    pattern = list(range(size))
    for a, b in swaps:
        pattern[a], pattern[b] = pattern[b], pattern[a]
    return BitMatrix.from_permutation(pattern)


@st.composite
def invertible_matrices(draw: st.DrawFn, n: Size = None) -> BitMatrix:
    """All of GL(n, 2), as a product PLU."""
    size = _size(draw, n)
    lower, upper = _lower(draw, size), _lower(draw, size).transpose()
    return draw(permutation_matrices(size)) @ lower @ upper


@st.composite
def topologies(draw: st.DrawFn, n: Size = None) -> Topology:
    """Connected devices of every kind. A graph is a tree with some more edges."""
    size = _size(draw, n)
    kind = draw(st.sampled_from(("line", "full", "ladder", "grid", "blocks", "graph")))
    if kind == "ladder":
        return Topology.ladder(size, draw(st.integers(2, 4)), draw(st.booleans()))
    if kind == "blocks":
        return Topology.blocks(size, draw(st.integers(1, 8)))
    if kind == "grid" and size:
        rows = draw(st.sampled_from([rows for rows in range(1, size + 1) if size % rows == 0]))
        return Topology.grid(rows, size // rows, draw(st.booleans()))
    if kind == "graph" and size > 1:
        tree = [(q - draw(st.integers(1, q)), q) for q in range(1, size)]
        more = draw(st.lists(_gates(Topology.full(size), ["cx"]), max_size=size))
        return Topology.from_edges([*tree, *(gate.qubits for gate in more)], size)
    return Topology.full(size) if kind == "full" else Topology.line(size)


@st.composite
def _gates(draw: st.DrawFn, device: Topology, names: list[str]) -> Gate:
    name = draw(st.sampled_from(names))
    if name in ONE_QUBIT_GATES:
        return Gate(name, (draw(st.integers(0, device.num_qubits - 1)),))
    control = draw(st.sampled_from([q for q, mask in enumerate(device.target_masks) if mask]))
    target = draw(st.sampled_from(list(set_bits(device.target_masks[control]))))
    one_way_swap = name == "swap" and not device.allows(target, control)
    return Gate("cx" if one_way_swap else name, (control, target))


def _device(draw: st.DrawFn, on: Topology | Size) -> Topology:
    return on if isinstance(on, Topology) else Topology.full(_size(draw, on))


@st.composite
def circuits(
    draw: st.DrawFn, on: Topology | Size = None, *, clifford: bool = False, max_gates: int = 60
) -> Circuit:
    """CNOT or Clifford circuits on a device, or all-to-all on a number of qubits."""
    device = _device(draw, on)
    names = [*TWO_QUBIT_COST] if clifford else ["cx"]
    names = names * any(device.target_masks) + [*ONE_QUBIT_GATES] * clifford
    if not names or not device.num_qubits:
        return Circuit(device.num_qubits)
    least = draw(st.integers(0, max_gates))
    gates = draw(st.lists(_gates(device, names), min_size=least // 2, max_size=max_gates))
    return Circuit(device.num_qubits, gates)


@st.composite
def shallow_matrices(draw: st.DrawFn, on: Topology | Size = None, *, depth: int = 3) -> BitMatrix:
    """Matrices that have a circuit of at most `depth` layers on the device."""
    device = _device(draw, on)
    layers = draw(circuits(device, max_gates=depth * device.num_qubits)).layers()[:depth]
    return Circuit(device.num_qubits, [gate for layer in layers for gate in layer]).matrix()


def _phases(draw: st.DrawFn, n: int) -> PhasePolynomial:
    lower, odd, doubled = _lower(draw, n), _bits(draw, n), _bits(draw, n)
    exponents = tuple((odd >> q & 1) + 2 * (doubled >> q & 1) for q in range(n))
    return PhasePolynomial(exponents, (lower ^ lower.transpose()).rows)


@st.composite
def hadamard_free_operators(draw: st.DrawFn, n: Size = None) -> HadamardFree:
    """Operators in the layers -P-CZ-CNOT-X-. `to_clifford` gives the tableau of one."""
    size = _size(draw, n)
    return HadamardFree(_phases(draw, size), draw(invertible_matrices(size)), _bits(draw, size))


@st.composite
def cliffords(draw: st.DrawFn, n: Size = None) -> Clifford:
    """The whole Clifford group, signs included, by its Bruhat decomposition.

    That is two triangular Hadamard-free operators around Hadamards and a permutation.
    """
    size = _size(draw, n)
    first, last = (HadamardFree(_phases(draw, size), _lower(draw, size)) for _ in range(2))
    hadamards = Circuit(size, [("h", (qubit,)) for qubit in set_bits(_bits(draw, size))])
    moves = Clifford.from_matrix(draw(permutation_matrices(size)))
    middle = Clifford.from_circuit(hadamards).then(moves)
    product = first.to_clifford().then(middle).then(last.to_clifford())
    return Clifford(product.rows, _bits(draw, 2 * size))


class BoxInstance(NamedTuple):
    """An input of Problem 1, 2 or 3 of de Brugière and Martiel (2023), for blocks of p wires.

    Each problem asks for a few CNOTs that simplify a small `matrix`. In Problem 1 that is 2p x p
    and of full rank, and its lower block must become zero. In Problem 2 it is [[B1, B3], [B2, 0]]
    with B2 and B3 invertible, and must become block diagonal. In Problem 3 it is p x p and
    invertible, and must become the identity.
    """

    problem: Literal[1, 2, 3]
    p: int
    matrix: BitMatrix


@st.composite
def box_instances(
    draw: st.DrawFn, problem: Literal[1, 2, 3] | None = None, p: Size = None
) -> BoxInstance:
    """Inputs of the boxes of the block algorithm. By default p is 1 to 4."""
    problems: tuple[Literal[1, 2, 3], ...] = (1, 2, 3)
    if problem is not None and problem not in problems:
        raise InputError(f"the problem must be 1, 2 or 3, not {shown(problem)}")
    chosen = problem or draw(st.sampled_from(problems))
    size = _size(draw, st.integers(1, 4) if p is None else p)
    if chosen == 1:
        matrix = draw(invertible_matrices(2 * size)).submatrix(range(2 * size), range(size))
    elif chosen == 2:
        upper = [_bits(draw, size) | row << size for row in draw(invertible_matrices(size)).rows]
        matrix = BitMatrix([*upper, *draw(invertible_matrices(size)).rows])
    else:
        matrix = draw(invertible_matrices(size))
    return BoxInstance(chosen, size, matrix)
