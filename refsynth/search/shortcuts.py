"""Easy structure in a target: independent parts, low weight, and matrices with a direct circuit."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise
from operator import or_

from refsynth.device.path import hamiltonian_path
from refsynth.device.routes import joined_region, shortest_route
from refsynth.gf2 import BitMatrix
from refsynth.gf2.masks import merge_overlapping
from refsynth.gf2.matrix import inverse_permutation
from refsynth.gf2.rows import combine, echelon_rows, lowest_bit, set_bits
from refsynth.model import Circuit, Pair, Target, Topology
from refsynth.model.gate import apply_cnots
from refsynth.model.target import busy_wires, independent_parts, is_sparse
from refsynth.search.permutations import routed_permutations
from refsynth.synth.full.permutation import permute_full
from refsynth.synth.full.trees import synthesize_if_forest
from refsynth.synth.line.fixed import add_across, permute, reverse, rotate, swap_across
from refsynth.synth.line.kms import synthesize_kms

# These numbers were chosen by trial.
_FEW = 32
"""The most CNOTs that are done one by one, each across the wires between."""
_LOW_TWELFTHS = 5
"""A matrix has low weight if fewer of its entries than this are ones. At random it is 6."""
_LARGEST_SHARE = 0.75
"""Of the qubits in one part. Cutting a few out of a grid would cost the rest its shape."""


def shortcuts(
    matrix: BitMatrix, device: Topology, allow_permutation: bool
) -> Iterator[tuple[str, Circuit]]:
    """A name and a circuit for each kind of structure that the matrix has."""
    n, pattern = matrix.num_qubits, matrix.as_permutation()
    if pattern is not None and allow_permutation:
        yield "permutation", Circuit(n, (), pattern)
        return
    changed = [wire for wire, row in enumerate(matrix.rows) if row != 1 << wire]
    if (few := _few_cnots(matrix, changed)) is not None:
        routes = [shortest_route(device, control, target) for control, target in few]
        gates = [(way[c], way[t]) for way in routes for c, t in add_across(len(way)).cnots()]
        yield "long-range-cnot", Circuit.from_cnots(n, gates)
    if pattern is not None and len(changed) == 2:
        route = shortest_route(device, changed[0], changed[1])
        yield "permutation", swap_across(len(route)).on_wires(route, n)
    if device.is_complete:
        if pattern is not None:
            yield "permutation", permute_full(pattern)
        if (tree := synthesize_if_forest(matrix)) is not None:
            yield "tree", tree
    elif pattern is not None and device.kind != "line":
        yield from (("permutation", c) for c in routed_permutations(pattern, device))
    if (path := hamiltonian_path(device)) is not None:
        for name, circuit in _on_a_line(matrix.restricted(path)):
            yield name, circuit.on_wires(path, n)


def _few_cnots(matrix: BitMatrix, changed: Sequence[int]) -> list[Pair] | None:
    """The circuit that elimination gives on an all-to-all device, if it is short."""
    if len(changed) > _FEW:
        return None
    rows, gates = list(matrix.rows), []
    touched = reduce(or_, (rows[wire] for wire in changed), 0)
    # Columns whose own rows are as in the identity go first, which leaves an invertible square.
    for column in sorted(set_bits(touched), key=lambda column: column in changed):
        holders = [wire for wire in changed if rows[wire] >> column & 1 and wire != column]
        steps = [(column, wire) for wire in holders]
        if not rows[column] >> column & 1:
            steps.insert(0, (holders[-1], column))
        apply_cnots(rows, steps)
        gates += steps
        if len(gates) > _FEW:
            return None
    return gates[::-1]


def _on_a_line(matrix: BitMatrix) -> Iterator[tuple[str, Circuit]]:
    n, pattern = matrix.num_qubits, matrix.as_permutation()
    if pattern is not None:
        yield "permutation", permute(pattern)
    if pattern == tuple(reversed(range(n))):
        yield "permutation", reverse(n)
    if pattern == (*range(1, n), 0):
        yield "permutation", rotate(n)
    if pattern == (n - 1, *range(n - 1)):
        yield "permutation", rotate(n).inverse()
    if (band := synthesize_band(matrix)) is not None:
        yield "band", band


def outputs_near_their_inputs(matrix: BitMatrix) -> tuple[int, ...]:
    """An order of the rows of a matrix on a path, by the middle of each one's support."""
    middles = [lowest_bit(row) + row.bit_length() for row in matrix.rows]
    return inverse_permutation(middles)


def half_width(matrix: BitMatrix) -> int:
    """How far from the diagonal the ones of an invertible matrix reach."""
    reaches = (max(i - lowest_bit(r), r.bit_length() - 1 - i) for i, r in enumerate(matrix.rows))
    return max(reaches, default=0)


def synthesize_band(matrix: BitMatrix) -> Circuit | None:
    """A circuit on a line in depth 20b, or None if that does not beat the 5n of `kms`.

    If the bands of a matrix and of its inverse have half-width b, it is a product of two block
    diagonal matrices whose blocks are offset (Strang, 2010).
    """
    n = matrix.num_qubits
    if 4 * half_width(matrix) >= n:
        return None
    inverse = matrix.inverse()
    b = max(half_width(matrix), half_width(inverse), 1)
    if 4 * b >= n:
        return None
    rows, cuts = list(matrix.rows), range(b, n, 2 * b)
    parting: list[Pair] = []
    for cut in cuts:
        # The parts of these rows on either side of the cut are sums of these rows alone.
        start, near, left = cut - b, rows[cut - b : cut + b], (1 << cut) - 1
        parted = [
            r
            for side in (left, ~left)
            for r in echelon_rows((x & side for x in near), reduced=True)
        ]
        window = BitMatrix(combine(row, inverse.rows) >> start for row in parted)
        parting += _shifted(window, start)
    apply_cnots(rows, parting)
    blocks = pairwise([0, *cuts, n])
    inside = [g for a, z in blocks for g in _shifted(BitMatrix(r >> a for r in rows[a:z]), a)]
    return Circuit.from_cnots(n, inside + parting[::-1])


def _shifted(block: BitMatrix, start: int) -> list[Pair]:
    return [(start + c, start + t) for c, t in synthesize_kms(block).cnots()]


def connected_parts(target: Target, device: Topology) -> list[list[int]]:
    """Sets of qubits that do not interact, each grown until it is connected on the device."""
    parts = independent_parts(target)
    if device.is_complete or len(parts) == 1:
        return parts
    regions = merge_overlapping(joined_region(device, part) for part in parts)
    largest = max(map(len, regions), default=0)
    if device.kind != "line" and largest > _LARGEST_SHARE * target.num_qubits:
        return [list(range(target.num_qubits))]
    return regions


def busy_regions(target: Target, device: Topology) -> list[list[int]]:
    """As `connected_parts`, without the wires that have nothing to do and are on nobody's way."""
    busy = busy_wires(target)
    parts = [[busy[qubit] for qubit in part] for part in independent_parts(target.restricted(busy))]
    if device.is_complete:
        return parts
    return merge_overlapping(joined_region(device, part) for part in parts)


def has_low_weight(target: Target) -> bool:
    """Whether the operator or its inverse is clearly sparser than a random one."""
    if not isinstance(target, BitMatrix):
        return is_sparse(target)
    ones = min(sum(map(int.bit_count, side.rows)) for side in (target, target.inverse()))
    return 12 * ones < _LOW_TWELFTHS * target.num_qubits**2
