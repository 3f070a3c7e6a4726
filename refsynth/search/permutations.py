"""Permutations by SWAPs on devices that are wider than a line."""

from collections.abc import Iterator, Sequence

from refsynth.device.lattice import lattices_in
from refsynth.device.routes import token_swaps
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Circuit, Pair, Topology
from refsynth.synth.full.matchings import colour_edges
from refsynth.synth.line.fixed import permute

_TOKEN_SWAPPING_QUBITS = 512
"""The size up to which token swapping is tried. It limits the time; no script fitted it."""


def routed_permutations(pattern: Sequence[int], device: Topology) -> Iterator[Circuit]:
    """Circuits under which wire k receives input `pattern[k]`, on a connected device."""
    n = len(pattern)
    for lattice, image in lattices_in(device):
        width = lattice.width
        if 1 < width < n and n % width == 0:
            yield route_on_grid(
                pattern, [image[start : start + width] for start in range(0, n, width)]
            )
            yield route_on_grid(pattern, [image[column::width] for column in range(width)])
    if n <= _TOKEN_SWAPPING_QUBITS:
        swaps = token_swaps(device, dict(enumerate(inverse_permutation(pattern))))
        yield Circuit(n, [("swap", pair) for pair in swaps]).without_swaps()


def route_on_grid(pattern: Sequence[int], rows: Sequence[Sequence[int]]) -> Circuit:
    """Within rows, within columns, within rows: Alon, Chung and Graham (1994).

    The depth is at most 3 (R + 2C) on R rows of C qubits.
    """
    row_of = {qubit: index for index, row in enumerate(rows) for qubit in row}
    goal = inverse_permutation(pattern)
    qubits_by_move: dict[Pair, list[int]] = {}
    for qubit in (qubit for row in rows for qubit in row):
        qubits_by_move.setdefault((row_of[qubit], row_of[goal[qubit]]), []).append(qubit)
    # Each matching of start rows to end rows can share one column.
    moves = [move for move, qubits in qubits_by_move.items() for _ in qubits]
    lined_up, crossed = [0] * len(pattern), [0] * len(pattern)
    for column, matching in enumerate(colour_edges(moves)):
        for start, end in matching:
            qubit = qubits_by_move[start, end].pop(0)
            lined_up[rows[start][column]] = crossed[rows[end][column]] = qubit
    columns = list(zip(*rows, strict=True))
    held: Sequence[int] = range(len(pattern))
    gates: list[Pair] = []
    for lines, wanted in ((rows, lined_up), (columns, crossed), (rows, pattern)):
        for line in lines:
            place = {held[qubit]: index for index, qubit in enumerate(line)}
            swaps = permute([place[wanted[qubit]] for qubit in line])
            gates += [(line[control], line[target]) for control, target in swaps.cnots()]
        held = wanted
    return Circuit.from_cnots(len(pattern), gates)
