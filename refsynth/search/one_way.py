"""Some circuit on any device, one-way edges included, or the reason why there is none.

On a directed graph a matrix has a circuit exactly if a path leads from j to i for each entry
M[i][j] that is 1: those matrices form a group, and Gauss-Jordan elimination stays inside it.
"""

from itertools import pairwise

from refsynth.device.routes import shortest_paths
from refsynth.engine.race import checkpoint
from refsynth.errors import InputError, UndecidedError
from refsynth.gf2 import BitMatrix
from refsynth.gf2.matrix import inverse_permutation
from refsynth.gf2.rows import lowest_bit
from refsynth.model import Circuit, Pair, Topology
from refsynth.synth.full.matchings import maximum_matching

MAX_GATES = 4_000_000


def eliminate_along_arcs(matrix: BitMatrix, device: Topology, allow_permutation: bool) -> Circuit:
    """A circuit of O(n^3) gates that may borrow any wire. It makes no attempt to be small."""
    n = matrix.num_qubits
    parents = [shortest_paths(device, source) for source in range(n)]
    feeders = [sum((wire in parents[j]) << j for j in range(n)) for wire in range(n)]
    places = _places(matrix, feeders) if allow_permutation else list(range(n))
    rows = [matrix.rows[output] for output in inverse_permutation(places)]
    for wire, row in enumerate(rows):
        if stranded := row & ~feeders[wire]:
            raise InputError(
                f"output {wire} depends on input {lowest_bit(stranded)},"
                " but no path of allowed CNOTs leads there"
            )
    gates: list[Pair] = []

    def add(source: int, wire: int) -> None:
        rows[wire] ^= rows[source]
        path = [wire]
        while path[0] != source:
            path.insert(0, parents[source][path[0]])
        gates.extend(_add_path_sum(path) + _add_path_sum(path[1:]))
        if len(gates) > MAX_GATES:
            raise UndecidedError(f"the only circuit at hand has over {MAX_GATES:,} gates")

    for column in range(n):
        checkpoint()
        holders = [wire for wire in range(n) if rows[wire] >> column & 1]
        if column not in holders:
            add(next(w for w in holders if w > column and feeders[column] >> w & 1), column)
        for wire in holders:
            if wire != column:
                add(column, wire)
    return Circuit.from_cnots(device.num_qubits, reversed(gates), places)


def _add_path_sum(path: list[int]) -> list[Pair]:
    """Add the sum of all the other wires of a path into its last, and leave those as they were."""
    cascade = list(pairwise(path))
    return cascade + cascade[-2::-1]


def _places(matrix: BitMatrix, feeders: list[int]) -> list[int]:
    """A wire for each output, which all of its inputs can reach."""
    n = matrix.num_qubits
    if not any(row & ~feeders[wire] for wire, row in enumerate(matrix.rows)):
        return list(range(n))
    fits = [sum((not row & ~feeders[w]) << w for w in range(n)) for row in matrix.rows]
    matching = sorted(maximum_matching(fits, range(n)))
    if len(matching) < n:
        raise InputError("in no order of the outputs do allowed CNOTs lead from all their inputs")
    return [wire for _, wire in matching]
