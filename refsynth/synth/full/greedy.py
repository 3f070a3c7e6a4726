"""Greedy descent on the whole matrix: de Brugière et al. (2021), section IV.

It is the best of the paper's methods on small or simple matrices, and has no guarantee. On dense
ones of more than about 40 qubits it ends in a local minimum, and raises `NotConvergedError`.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from refsynth.errors import InputError, NotConvergedError, shown
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import generator_for
from refsynth.model import Circuit, Pair
from refsynth.model.circuit import shallowest
from refsynth.synth.full.costs import Cost, add_rows, named_cost, row_addition_changes, state_of
from refsynth.synth.full.lu import lu_factors, sparse_lu_factors
from refsynth.synth.full.permutation import restore_order
from refsynth.synth.full.reduction import circuit_of_reduction

COST_NAMES = ("H_sum", "H_prod", "h_prod", "h_sum")
VARIANTS = ("direct", "lu", "sparse-lu")
_CELLS_IN_A_BATCH = 1 << 15


def synthesize_greedy(
    matrix: BitMatrix,
    allow_permutation: bool = False,
    *,
    costs: Sequence[str] = ("H_sum", "H_prod"),
    variant: str = "direct",
    restarts: int = 8,
    seed: int = 0,
    max_resets: int | None = None,
) -> Circuit:
    """The shallowest circuit of `restarts` descents with each of the `costs`.

    The variants "lu" and "sparse-lu" descend on two triangular factors. A descent gives up after
    `max_resets` rounds (by default n + 8). If all give up, this raises `NotConvergedError`.
    """
    if variant not in VARIANTS:
        raise InputError(f"variant must be one of {', '.join(VARIANTS)}, not {shown(variant)}")
    matrix.require_invertible()
    factor = {"lu": lu_factors, "sparse-lu": sparse_lu_factors}.get(variant)
    circuit = Circuit(matrix.num_qubits)
    for part in reversed(factor(matrix)) if factor else [matrix]:
        found = [
            circuit.then(candidate)
            for cost in costs
            for candidate in greedy_circuits(part, cost, restarts, seed, max_resets)
        ]
        if not found:
            raise NotConvergedError(
                f"greedy did not converge on this matrix of {matrix.num_qubits} qubits:"
                " try more restarts, or the method dacsynth"
            )
        circuit = shallowest(found)
    return circuit if allow_permutation else shallowest(map(restore_order, found))


def greedy_circuits(
    matrix: BitMatrix, cost: str, restarts: int, seed: int = 0, max_resets: int | None = None
) -> Iterator[Circuit]:
    """The circuit, with permuted outputs, of each descent that converges."""
    if cost not in COST_NAMES:
        raise InputError(f"cost must be one of {', '.join(COST_NAMES)}, not {shown(cost)}")
    if (pattern := matrix.as_permutation()) is not None:
        return iter([Circuit(len(pattern), (), pattern)])
    n = matrix.num_qubits
    limit = n + 8 if max_resets is None else max_resets
    return descents(matrix, named_cost(cost, n), restarts, limit, generator_for(seed))


def descents(
    matrix: BitMatrix, cost: Cost, restarts: int, max_resets: int, generator: np.random.RandomState
) -> Iterator[Circuit]:
    """As `greedy_circuits`, for any cost and at least one qubit."""
    batch = max(1, _CELLS_IN_A_BATCH // matrix.num_qubits**2)
    for done in range(0, restarts, batch):
        yield from _descend(matrix, cost, min(batch, restarts - done), max_resets, generator)


def _descend(
    matrix: BitMatrix, cost: Cost, count: int, max_resets: int, generator: np.random.RandomState
) -> Iterator[Circuit]:
    """Run `count` descents in step. Each takes its best addition on idle lines, or resets."""
    n = matrix.num_qubits
    states = np.repeat(state_of(matrix)[None], count, axis=0)
    # Changes in cost are whole numbers, so these fractions only break ties. Infinity bars a gate.
    ties = np.empty((count, 2, n, n))
    resets, stuck = np.full(count, -1), np.ones(count, dtype=np.bool_)
    additions: list[tuple[list[Pair], list[Pair]]] = [([], []) for _ in range(count)]
    while additions:
        if stuck.any():
            ties[stuck] = generator.randint(1024, size=(stuck.sum(), 2, n, n)) / 1024
            ties[:, :, range(n), range(n)] = np.inf
            resets += stuck
        changes = ties.copy()
        changes[:, 0] += row_addition_changes(states, cost)
        changes[:, 1] += row_addition_changes(states.mT, cost.transposed())
        scores = changes.reshape(len(states), -1)
        sides, targets, sources = np.unravel_index(scores.argmin(1), (2, n, n))
        fresh, stuck = stuck, scores.min(1) >= 0
        for side, view in enumerate((states, states.mT)):
            which = np.flatnonzero(~stuck & (sides == side))
            add_rows(view, which, sources[which], targets[which])
            for k, source, target in zip(which, sources[which], targets[which], strict=True):
                additions[k][side].append((int(source), int(target)))
                for line in (source, target):
                    ties[k, side, line] = ties[k, side, :, line] = np.inf
        if (ended := stuck & (fresh | (resets >= max_resets))).any():
            for k in np.flatnonzero(ended & (states[:, 0].sum((1, 2)) == n)):
                (rows, columns), pattern = additions[k], states[k, 0].argmax(1).tolist()
                yield circuit_of_reduction(rows, pattern, columns, allow_permutation=True)
            additions = [additions[k] for k in np.flatnonzero(~ended)]
            states, ties, resets, stuck = (a[~ended] for a in (states, ties, resets, stuck))
