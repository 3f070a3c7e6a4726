"""What a Clifford circuit does, from its list of gates and the matrices of matrices.py alone."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from refsynth.check.matrices import pauli_images
from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import combine, set_bits, transpose_rows
from refsynth.model import Circuit, Clifford, Gate


class Listing(NamedTuple):
    """What several checks need of one circuit, read once from its list of gates."""

    circuit: Circuit
    distinct: set[Gate]
    pairs: list[tuple[int, ...]]
    """The wires of each two-qubit gate, three times for a SWAP."""


def listing_of(circuit: Circuit) -> Listing:
    """The listing. It relies on nothing that the circuit has worked out about itself."""
    gates, distinct = circuit.gates, set(circuit.gates)
    if any(name == "swap" for name, _ in distinct):
        wires = [each for name, own in gates for each in [own] * (3 if name == "swap" else 1)]
    else:
        wires = list(map(itemgetter(1), gates))
    if any(len(own) != 2 for _, own in distinct):
        wires = [own for own in wires if len(own) == 2]
    return Listing(circuit, distinct, wires)


class _Rule(NamedTuple):
    """A gate on the bits x, z of its first qubit and x, z of its second, numbered 0 to 3.

    For each pair (k, j) of `additions`, bit k gains what bit j was. The sign changes by the sum of
    the `products` of bits, each given as its first factor and the others.
    """

    additions: list[tuple[int, int]]
    products: list[tuple[int, list[int]]]


@cache
def _rule(name: str, backwards: bool = False) -> _Rule:
    images = pauli_images(name, backwards)
    bits, numbers = range(len(images).bit_length() - 1), range(len(images))
    additions = [(k, j) for j in bits for k in set_bits(images[1 << j][0] ^ 1 << j)]
    # The algebraic normal form: a product occurs if the sign is odd over all its subsets.
    odd = (m for m in numbers if sum(images[k][1] for k in numbers if k & m == k) % 2)
    return _Rule(additions, [(first, others) for first, *others in map(set_bits, odd)])


def conjugate(
    columns: list[list[int]], gates: Iterable[tuple[str, tuple[int, ...]]], backwards: bool = False
) -> int:
    """Take Pauli strings through `gates`, or their inverses, and return the mask of changed signs.

    Bit r of the two numbers in `columns[w]` are the x and z bits of string r on wire w.
    """
    signs = 0
    for gate in gates:
        (additions, products), qubits = _rule(gate[0], backwards), gate[1]
        a, b = qubits[0], qubits[-1]
        before = columns[a] + columns[b]
        for first, others in products:
            term = before[first]
            for k in others:
                term &= before[k]
            signs ^= term
        after = before.copy()
        for k, j in additions:
            after[k] ^= before[j]
        columns[b] = after[2:]
        columns[a] = after[:2]
    return signs


def listed_first(wires: Sequence[int] | None, width: int) -> tuple[int, ...]:
    """`wires`, and then all the others in rising order."""
    return tuple(dict.fromkeys([*(wires or ()), *range(width)]))


def ends_of(circuit: Circuit) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The wire on which each qubit starts, and on which it ends. The idle wires follow."""
    layout, width = circuit.input_layout, circuit.num_qubits
    return listed_first(layout, width), listed_first(circuit.output_permutation or layout, width)


def matrix_rows(listing: Listing) -> list[int] | None:
    """Row k is the parity of the inputs that is output k. None unless all are CNOTs or SWAPs."""
    circuit, names = listing.circuit, {name for name, _ in listing.distinct}
    if not names <= {"cx", "swap"}:
        return None
    # These gates act on the values of wires as they do on the x bits of a string.
    rules = {n: [(k // 2, j // 2) for k, j in _rule(n).additions if k % 2 == 0] for n in names}
    (starts, ends), rows = ends_of(circuit), [0] * circuit.num_qubits
    for qubit, wire in enumerate(starts):
        rows[wire] = 1 << qubit
    if rules == {"cx": [(1, 0)]}:
        # The loop below, written out for this one rule.
        for first, second in listing.pairs:
            rows[second] ^= rows[first]
        return [rows[wire] for wire in ends]
    for name, wires in circuit.gates:
        before = rows[wires[0]], rows[wires[1]]
        for k, j in rules[name]:
            rows[wires[k]] ^= before[j]
    return [rows[wire] for wire in ends]


def tableau_rows(listing: Listing) -> tuple[Iterator[int], int]:
    """The rows and the signs, as in `Clifford`. Idle wires, if they are most, are not followed."""
    circuit = listing.circuit
    (starts, ends), width = ends_of(circuit), circuit.num_qubits
    used = {wire for _, wires in listing.distinct for wire in wires}
    busy = [k for k, wire in enumerate(starts) if wire in used or wire != ends[k]]
    busy = busy if 2 * len(busy) < width else list(range(width))
    count, columns = len(busy), [[0, 0]] * width
    for place, qubit in enumerate(busy):
        columns[starts[qubit]] = [1 << place, 1 << count + place]
    signs = conjugate(columns, circuit.gates)
    rows = transpose_rows([columns[ends[k]][half] for half in (0, 1) for k in busy], 2 * count)
    if count == width:
        return iter(rows), signs
    numbers = [half + qubit for half in (0, width) for qubit in busy]
    units = [1 << number for number in numbers]
    found = {number: combine(row, units) for number, row in zip(numbers, rows, strict=True)}
    return (found.get(number) or 1 << number for number in range(2 * width)), combine(signs, units)


def widened(bits: int, n: int, width: int) -> int:
    """A string on n qubits as one on `width`, or its part on the first `width`."""
    low = (1 << min(n, width)) - 1
    return bits & low | (bits >> n & low) << width


def operator_of(circuit: Circuit) -> BitMatrix | Clifford:
    """What a circuit computes, as a matrix if it can. That of a placed one is on its qubits."""
    width, listing = circuit.num_qubits, listing_of(circuit)
    n = width if circuit.input_layout is None else len(circuit.input_layout)
    dirty = InputError("the circuit is placed, but its other wires do not end at zero")
    if (rows := matrix_rows(listing)) is not None:
        if any(row % (1 << n) for row in rows[n:]):
            raise dirty
        return BitMatrix(rows if n == width else [row % (1 << n) for row in rows[:n]])
    images, signs = tableau_rows(listing)
    rows = list(images)
    if signs >> width + n or any(row % (1 << width + n) for row in rows[width + n :]):
        raise dirty
    kept = rows if n == width else [widened(r, width, n) for r in rows[:n] + rows[width:][:n]]
    return Clifford(tuple(kept), widened(signs, width, n))


def string_text(bits: int, negative: int, n: int) -> str:
    """A signed Pauli string for a message, qubit 0 leftmost."""
    letters = ("IXZY"[(bits >> k & 1) + 2 * (bits >> n + k & 1)] for k in range(n))
    return "+-"[negative] + "".join(letters)
