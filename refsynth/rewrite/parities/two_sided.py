"""Greedy descent on a matrix and its inverse, from both ends of a circuit at once.

This is the descent of de Brugière et al. (2021), section IV, with a clock on each wire at each end:
a CNOT may be taken only once both its wires are free. The cost adds the squared weights of rows and
columns to their H_sum, because the heaviest line decides the depth.
"""

from collections.abc import Sequence

import numpy as np

from refsynth.device.distances import Ints
from refsynth.engine.race import checkpoint
from refsynth.gf2 import BitMatrix
from refsynth.gf2.arrays import Flags, Floats, as_floats, packed_rows
from refsynth.gf2.rows import leading_pivots
from refsynth.model import Circuit
from refsynth.rewrite.parities.partial_circuits import Beam, heavy_matchings

# No script fitted these numbers. benchmarks/optimize.py measures their effect.
_LINEAR = 16
"""The cost of each one, beside the squares of the weights of all rows and columns."""
_MOST_KICKS = 12
"""How often a descent that is stuck may take a CNOT at a loss."""
_FEW_WIRES = 32


def descend_from_both_ends(
    matrix: BitMatrix,
    ready: Sequence[int],
    tails: Sequence[int],
    count: int,
    random: np.random.RandomState,
) -> list[Circuit]:
    """The circuits, with permuted outputs, of those of `count` descents that converge.

    Wire w is free from time `ready[w]`, and output k has `tails[k]` steps still to go.
    """
    n = matrix.num_qubits
    # Entry [b, 0, w, k] is wire w's coordinate in the parity of output k; [b, 1], in its direction.
    pair = np.stack([as_floats(matrix).T, as_floats(matrix.inverse())])
    state = np.repeat(pair[None], count, axis=0).copy()
    clocks = np.repeat(np.array([[ready, tails]], np.int64), count, axis=0)
    clocks -= np.sort(clocks, axis=2)[:, :, n // 4, None]
    horizon, kicks = np.full(count, clocks.min()), np.zeros(count, np.int64)
    noise = random.randint(64, 96, 4 * count * n * n + 64).astype(np.float32)
    alive, found = np.arange(count), []
    log: list[Ints] = [np.zeros((4, 0), np.int64)]
    for _ in range(16 * n + 32):
        checkpoint()
        ended = state[:, 0].sum(axis=(1, 2)) == n
        for b in np.nonzero(ended)[0]:
            found.append(_circuit(np.concatenate(log, axis=1), alive[b], state[b, 0].argmax(0)))
        going = ~ended & (kicks < _MOST_KICKS)
        if not going.all():
            state, clocks, horizon, kicks, alive = (
                each[going] for each in (state, clocks, horizon, kicks, alive)
            )
        if not len(alive):
            break
        views = (state, state[:, ::-1].transpose(0, 1, 3, 2))
        gains = np.stack([_gains(view) for view in views], axis=1)
        offset = random.randint(len(noise) - gains.size)
        gains *= noise[offset : offset + gains.size].reshape(gains.shape)
        for b in np.nonzero(gains.max(axis=(1, 2, 3)) <= 0)[0]:
            kicks[b] += 1
            jitter = gains[b] + random.randint(256, size=gains[b].shape)
            gains[b].flat[np.where(_overlapping(views, int(b)), jitter, -np.inf).argmax()] = 1
        times = clocks.astype(np.float32)
        starts = np.maximum(times[..., None], times[..., None, :])
        horizon = np.maximum(horizon, np.where(gains > 0, starts, np.inf).min(axis=(1, 2, 3)))
        gains *= starts <= horizon[:, None, None, None]
        best = gains.max(axis=(2, 3))
        ends = best.argmax(axis=1)
        values = gains[np.arange(len(alive)), ends]
        values *= 2 * values >= best.max(axis=1)[:, None, None]
        chosen, controls, targets = heavy_matchings(values)
        log.append(np.stack([alive[chosen], ends[chosen], controls, targets]))
        for end, view in enumerate(views):
            b, c, t = (each[ends[chosen] == end] for each in (chosen, controls, targets))
            view[b, 0, c] = view[b, 0, c] != view[b, 0, t]
            view[b, 1, t] = view[b, 1, t] != view[b, 1, c]
            clocks[b, end, c] = clocks[b, end, t] = (
                np.maximum(clocks[b, end, c], clocks[b, end, t]) + 1
            )
    return found


def _gains(state: Floats) -> Floats:
    """Entry [b, c, t]: how far the CNOT from c to t lowers the cost."""
    gram = state @ state.transpose(0, 1, 3, 2)
    rows, columns = gram.diagonal(axis1=2, axis2=3), state.sum(axis=2)
    joined = rows[..., None] + rows[..., None, :] - 2 * gram
    after = joined * (joined + _LINEAR)
    before = rows * (rows + _LINEAR)
    # A one that goes from a column of weight w saves 2w - 1 of its square; a new one adds 2w + 1.
    after -= (state * (4 * columns)[:, :, None]) @ state.transpose(0, 1, 3, 2)
    added = (state @ (2 * columns + 1)[..., None])[..., 0]
    gains: Floats = (before[:, 0] - added[:, 1])[:, :, None] + (before[:, 1] - added[:, 0])[:, None]
    gains -= after[:, 0] + after[:, 1]
    wires = np.arange(state.shape[2])
    gains[:, wires, wires] = 0
    return gains


def _overlapping(views: Sequence[Floats], b: int) -> Flags:
    """The pairs of wires, at each end, that have a parity in common."""
    grams = np.stack([view[b, 0] @ view[b, 0].T for view in views])
    return np.asarray((grams > 0) & ~np.eye(grams.shape[1], dtype=bool))


def _circuit(log: Ints, descent: int, outputs: Ints) -> Circuit:
    own = log[:, log[0] == descent]
    early, late = (own[2:, own[1] == end] for end in (0, 1))
    cnots = np.concatenate([early, outputs[late[:, ::-1]]], axis=1)
    return Circuit.from_cnots(len(outputs), cnots.T.tolist(), outputs.tolist())


def meet_from_both_ends(beam: Beam, copies: int, random: np.random.RandomState) -> None:
    """Give the parities that are due to circuits of the beam, which come in runs of `copies`.

    Wires that are not needed keep what they hold. On few wires only every second circuit is
    served, since there the search from one end, which looks ahead, does as well.
    """
    n, window = beam.n, beam.window
    vectors = beam.vectors()[0]
    phases, parities = len(window.is_open), window.parities.shape[1]
    due = [k for k in range(phases, parities) if window.is_due[k]]
    layers: dict[int, list[tuple[int, int, int]]] = {}
    served = copies if n > _FEW_WIRES else (copies + 1) // 2
    for first in range(0, len(vectors), copies):
        wanted = vectors[first][:, due + np.nonzero(window.is_open)[0].tolist()].T
        rows = packed_rows(wanted) + [1 << wire for wire in random.permutation(n).tolist()]
        pivots = leading_pivots(rows)
        matrix = BitMatrix(row for row, pivot in zip(rows, pivots, strict=True) if pivot >= 0)
        ready = beam.ready[first].tolist()
        tails = [int(k < len(due)) for k in range(n)]
        found = descend_from_both_ends(matrix, ready, tails, served, random)
        for copy, circuit in enumerate(found, first):
            times = [0] * n
            for control, target in circuit.cnots():
                time = times[control] = times[target] = max(times[control], times[target]) + 1
                layers.setdefault(time, []).append((copy, control, target))
    for time in sorted(layers):
        beam.apply(*np.array(layers[time]).T)
