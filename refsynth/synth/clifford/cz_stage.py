"""A -P-CZ- stage followed by whatever linear map comes cheapest, on any connected device.

CNOTs leave |+...+> as it is, so such gates, inverted, prepare a graph state. And before a CNOT
stage, the linear map only changes the matrix that is left to do.

On an all-to-all device the depth is n/2 + O(log^2 n): Maslov and Zindorf (2022). The wires are
halved. The CZs between the halves are a rectangle, of depth n/4 + O(log n), and then both halves go
on side by side.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from refsynth.device.path import hamiltonian_path
from refsynth.gf2 import BitMatrix
from refsynth.gf2.rows import set_bits
from refsynth.model import Circuit, Pair, Topology
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.synth.clifford.cz_line import phased_reversal_rounds
from refsynth.synth.clifford.gates import Op, layer_of, on_wires, phase_ops
from refsynth.synth.full.maslov_zindorf import cz_rectangle
from refsynth.synth.full.recurrences import halving_depth, rectangle_depth


def cz_stages(
    phases: PhasePolynomial, device: Topology, cnots: Callable[[BitMatrix], Circuit]
) -> Iterator[list[Op]]:
    """Gate lists that each apply `phases`, up to signs, and then the map of their own CNOTs."""
    czs = phases.czs()
    if all(device.allows(a, b) for a, b in czs):
        yield [*phases.phase_gates(), *scheduled_czs(czs, [0] * phases.num_qubits)]
    if not czs:
        return
    if device.is_complete:
        yield list(synthesize_cz_full(phases).gates)
        return
    if path := hamiltonian_path(device):
        along = PhasePolynomial.from_symmetric(phases.symmetric().restricted(path))
        gates = [gate for gates in phased_reversal_rounds(along, 0)[2:] for gate in gates]
        yield on_wires(reversed(gates), path)
    if device.kind != "line":
        yield by_triangular_cnots(phases, cnots)


def by_triangular_cnots(phases: PhasePolynomial, cnots: Callable[[BitMatrix], Circuit]) -> list[Op]:
    """Phases, a triangular CNOT circuit R, and S on every wire.

    With its diagonal free, any symmetric matrix is R^T R for a unit upper triangular R.
    """
    n, rows = phases.num_qubits, list(phases.cz_rows)
    for k in range(n):
        rows[k] = (rows[k] >> k | 1) << k
        for later in set_bits(rows[k] ^ 1 << k):
            rows[later] ^= rows[k]
    reached = PhasePolynomial.from_terms(n, ((row, 1) for row in rows)).exponents
    first = [g for q in range(n) for g in phase_ops(phases.exponents[q] - reached[q], q)]
    return [*first, *cnots(BitMatrix(rows)).without_swaps().gates, *layer_of("s", range(n))]


def cz_depth(n: int) -> int:
    """The guarantee of `synthesize_cz_full`: at most n/2 + L^2, where L = ceil(log n)."""
    return halving_depth(n, lambda size: rectangle_depth((size + 1) // 2))


def synthesize_cz_full(phases: PhasePolynomial) -> Circuit:
    """A circuit of CZs, CNOTs and phase gates for `phases`, of depth at most `cz_depth(n)`."""
    n = phases.num_qubits
    return Circuit(n, [*phases.phase_gates(), *_by_halving(phases.cz_rows, range(n))])


def _by_halving(rows: Sequence[int], wires: range) -> list[Op]:
    if len(wires) < 2:
        return []
    left, right = wires[: len(wires) // 2], wires[len(wires) // 2 :]
    block = BitMatrix(((rows[wire] >> right[0]) % (1 << len(right)) for wire in left), len(right))
    return [*cz_rectangle(block, left, right), *_by_halving(rows, left), *_by_halving(rows, right)]


def scheduled_czs(pairs: Iterable[Pair], ready: Sequence[int]) -> list[Op]:
    """Distinct CZs in a shallow order, on wires that are free from the times in `ready`.

    Each layer is a matching that serves first the wires with the most CZs still to do.
    """
    rows = [0] * len(ready)
    for a, b in pairs:
        rows[a] |= 1 << b
        rows[b] |= 1 << a
    gates: list[Op] = []
    time = min(ready, default=0)
    while any(rows):
        degrees = [row.bit_count() for row in rows]
        waiting = [wire for wire, row in enumerate(rows) if row and ready[wire] <= time]
        free = sum(1 << wire for wire in waiting)
        for a in sorted(waiting, key=degrees.__getitem__, reverse=True):
            if free >> a & 1 and rows[a] & free:
                b = max(set_bits(rows[a] & free), key=degrees.__getitem__)
                rows[a] ^= 1 << b
                rows[b] ^= 1 << a
                free ^= 1 << a | 1 << b
                gates.append(("cz", (a, b)))
        time += 1
    return gates
