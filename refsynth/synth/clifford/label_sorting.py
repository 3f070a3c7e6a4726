"""A beam search for shallow Clifford circuits on a line. Ours, and without a guarantee.

The sorting networks pass over the line three times. But a Clifford has just one set of labels, two
on each wire (see `labelled_rows`), and a gate can trade labels across its cut. So one pass would
do, were it not that at times no gate makes the wanted trade. The excess of a cut is the sum of the
labels above it, less what that sum is at the goal. The search lowers the total excess.

`clifford-layers` prepares its graph state this way, so the search is frozen, with the numbers of
release 0.1.0.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from refsynth.errors import NotConvergedError
from refsynth.gf2.arrays import generator_for
from refsynth.model import Clifford
from refsynth.model.layers import graph_form
from refsynth.synth.clifford.gates import Op, followed_by, inverted, layer_of
from refsynth.synth.clifford.labelled_rows import Ints, LabelledRows, crossing_gains, pair_gains
from refsynth.synth.clifford.pauli_gates import PAULI_PAIRS, PauliGate, pauli_gate_ops

_NOW, _LATER = 16, 10
"""The worth of a gain in the next layer, and of one in the layer after it."""
_NOISE = np.array([1, 3, 6, 9])
"""The children of a state: each adds up to this many sixteenths of what is at stake on a pair."""
_WIDTH_IF_STUCK = 8
"""The most states to which a narrower beam grows while the excess does not fall."""
_NOISE_CYCLE = 8
"""The noise rises with each such layer, and starts again after this many."""
_NEVER = -(1 << 50)


def search_state_line(target: Clifford, beam: int = 1, seed: int = 0) -> list[Op]:
    """Gates on a line that make the same state of |0...0> as `target`, up to signs.

    With the label 1 for the stabilizers and 0 for the other rows, the excess of a cut is its
    entanglement entropy.
    """
    n = target.num_qubits
    undoing = pauli_gate_ops(sort_labels(target, [0] * n + [1] * n, 2 * n, beam, seed))
    phases, hadamards = graph_form(followed_by(target, undoing).rows[n:])
    product = [*layer_of("h", range(n)), *phases.phase_gates(), *layer_of("h", hadamards)]
    return product + inverted(undoing)


def sort_labels(
    target: Clifford,
    names: Sequence[int],
    most_layers: int,
    beam: int,
    seed: int,
    report: Callable[[int, int], None] | None = None,
) -> list[PauliGate]:
    """Gates after which wire w has the labels `names[w]` and `names[n + w]` of its own two rows.

    Before each layer, `report` hears how much excess is gone, and of how much.
    """
    n = target.num_qubits
    if n < 2:
        return []
    random = generator_for(seed)
    goal = np.cumsum(np.add(names[:n], names[n:]))[:-1]
    states = LabelledRows.of(target, names)
    history: list[tuple[Ints, Ints]] = []
    lowest: list[int] = []
    for _ in range(most_layers + 1):
        excess = states.labels.cumsum(axis=1)[:, 1:-1:2] - goal
        totals = excess.sum(axis=1)
        lowest.append(min([int(totals.min()), *lowest[-1:]]))
        if report:
            report(lowest[0] - lowest[-1], lowest[0])
        if lowest[-1] == 0:
            return _gates_to(int(totals.argmin()), history)
        # A search that is stuck gets more states and more noise.
        stuck = lowest.count(lowest[-1]) - 1
        width = max(beam, min(2 * stuck, _WIDTH_IF_STUCK))
        kept = _most_promising(states, totals)[:width]
        levels = _NOISE[: len(_NOISE) if width > 1 else 1] + stuck % _NOISE_CYCLE
        gates = _next_layers(states.only(kept), excess[kept] > 0, levels, random)
        parents = np.repeat(kept, len(levels))
        history.append((parents, gates.astype(np.uint8)))
        states = states.after(parents, gates)
    raise NotConvergedError(f"the search on a line found no circuit of depth {most_layers}")


def _most_promising(states: LabelledRows, totals: Ints) -> Ints:
    """The states by their excess less what one layer can gain, and without likely duplicates."""
    now, again = pair_gains(states)
    outlook = _NOW * totals - heaviest_matching((_NOW * now + _LATER * again).max(axis=2))
    return np.unique(4096 * outlook + states.keys.sum(axis=1) % 4096, return_index=True)[1]


def _next_layers(
    states: LabelledRows, is_open: NDArray[np.bool], levels: Ints, random: np.random.RandomState
) -> Ints:
    """For each state and each level of noise, a layer of gates on the cuts that are still open."""
    now, again, crossing = (
        np.repeat(array, len(levels), axis=0)
        for array in (*pair_gains(states), crossing_gains(states))
    )
    stakes = ((now + again).max(axis=2) + 2) * np.resize(levels, len(now))[:, None]
    noise = random.randint(256, size=now.shape, dtype=np.uint8) * stakes[..., None]
    first = 256 * _NOW * now + noise
    first[~np.repeat(is_open, len(levels), axis=0)] = -(1 << 40)
    return best_first_layer(first, 256 * _LATER * again, 256 * _LATER * crossing)


def _gates_to(state: int, history: list[tuple[Ints, Ints]]) -> list[PauliGate]:
    backwards: list[PauliGate] = []
    for parents, gates in reversed(history):
        layer = enumerate(gates[state].tolist())
        backwards += [PauliGate(w, w + 1, *PAULI_PAIRS[gate]) for w, gate in layer if gate]
        state = int(parents[state])
    return backwards[::-1]


def heaviest_matching(weights: Ints) -> Ints:
    """For each state, the weight of the best single layer, given `weights[state, w]`."""
    before = best = np.zeros(len(weights), np.int64)
    for weight in weights.T:
        before, best = best, np.maximum(best, before + weight)
    return best


def best_first_layer(first: Ints, again: Ints, crossing: Ints) -> Ints:
    """[state, w]: the gate on each pair in the first of the two layers that gain most.

    By dynamic programming. The first layer tiles the line with gates and idle wires. A gate of the
    second layer either joins two neighbouring tiles, or repeats the pair of one.

    `first[state, w, gate]` is the gain in the first layer, `again` that of a second gate on the
    same pair, and `crossing[state, v, a, b]` that of a second gate between the gates a and b.
    """
    count, pairs, kinds = first.shape
    n = pairs + 1
    # The first k wires gain `closed[k]` at most. They gain `ending[k, :, a]` if their last tile is
    # gate a, or an idle wire for a = 0, and their last wire is free in the second layer.
    closed, ending = np.zeros((n + 2, count), np.int64), np.full((n + 2, count, kinds), _NEVER)
    joined = np.full((n, count, kinds), _NEVER)
    doubled = (first + again)[..., 1:].max(axis=2)
    for k in range(n):
        if k:
            (ending[k, :, :, None] + crossing[:, k - 1]).max(axis=1, out=joined[k])
        ending[k + 1, :, 0] = closed[k]
        np.maximum(closed[k + 1], np.maximum(closed[k], joined[k, :, 0]), out=closed[k + 1])
        if k < pairs:
            ending[k + 2, :, 1:] = (
                np.maximum(joined[k, :, 1:], closed[k, :, None]) + first[:, k, 1:]
            )
            np.maximum(ending[k + 2].max(axis=1), closed[k] + doubled[:, k], out=closed[k + 2])

    gates = np.zeros((count, pairs), np.int64)
    best_single, best_double = ending.argmax(axis=2), (first + again)[..., 1:].argmax(axis=2) + 1
    for s in range(count):
        k, tile = n, -1
        while k > 0:
            if tile < 0 and closed[k, s] == closed[k - 1, s]:
                k -= 1
            elif tile < 0 and closed[k, s] == joined[k - 1, s, 0]:
                k -= 1
                tile = int((ending[k, s] + crossing[s, k - 1, :, 0]).argmax())
            elif tile < 0 and closed[k, s] == closed[k - 2, s] + doubled[s, k - 2]:
                k -= 2
                gates[s, k] = best_double[s, k]
            elif tile < 0:
                tile = best_single[k, s]
            elif tile == 0:
                k, tile = k - 1, -1
            else:
                k -= 2
                gates[s, k] = tile
                is_joined = joined[k, s, tile] > closed[k, s]
                tile = (
                    int((ending[k, s] + crossing[s, k - 1, :, tile]).argmax()) if is_joined else -1
                )
    return gates
