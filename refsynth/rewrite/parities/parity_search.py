"""Rebuilding all the CNOTs of a unitary segment, by a beam that meets each stage's needs soonest.

Every circuit of the beam goes greedily, layer by layer, as in de Brugière et al. (2021), section
IV, but it takes the CNOTs that can start first, leaves free the wires that a stage does not need,
and lets idle wires prepare for later stages. After each stage the most promising circuits go on.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from refsynth.device.distances import Ints
from refsynth.engine.beams import History, least_distinct
from refsynth.engine.race import checkpoint
from refsynth.gf2.arrays import Flags, Floats, generator_for
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model.gate import Pair
from refsynth.model.program.timing import Clock, Timings
from refsynth.rewrite.parities.partial_circuits import (
    LOG_UNIT,
    Beam,
    Windows,
    finish_by_elimination,
    heavy_matchings,
)
from refsynth.rewrite.parities.stages import (
    Stage,
    regroup_t_layers,
    replay_stages,
    split_into_stages,
)
from refsynth.rewrite.parities.two_sided import meet_from_both_ends
from refsynth.rewrite.replacement import Draft, Opening, renamed
from refsynth.synth.full.permutation import PERMUTATION_DEPTH, permute_full

MOST_WIRES = 160
"""A step of the search takes cubic time in the wires, so wider segments are left to the blocks."""
# No script fitted the numbers in this file. benchmarks/optimize.py measures their effect.
_CHILDREN = 8
"""How many circuits of the beam descend from each one that goes on."""
_NOW = 64
"""The urgency of what the present stage needs."""
_FORESIGHT, _GUIDANCE, _PATIENCE = (0, 2, 4, 8, 16), (32, 64, 64, 96), (0, 0, 1, 2)
"""Each circuit draws one of each: the urgency of the next stage, that of a guide, and how many
steps it will wait for a better CNOT."""
_FADING = np.array([64, 64, 38, 23, 14, 8, 5, 3, 2])
_OUTLOOK = np.array([0, 64, 51, 41, 33, 26, 21, 17, 13])
"""By stages ahead: the share of the foresight, in 64ths, and the weight in a circuit's score."""
_WORTHWHILE = 128
"""A CNOT that gains less is taken only if none gains more."""
_MOST_STALLS, _RETURNED = 8, 4
_NEVER = 1 << 22


class ParitySearch(NamedTuple):
    """`width` is the beam's on up to 32 wires. `backward` starts from the end of the circuit.
    Each T layer first trades gates with `partners` later ones."""

    width: int
    backward: bool = False
    partners: int = 0


def rebuilt_segments(
    opening: Opening, search: ParitySearch, seed: int, report: Callable[[float], None]
) -> Iterator[Draft]:
    """Circuits that equal the segment. `report` hears what share of the work is done."""
    n, operations = len(opening.qubits), opening.operations
    if n > MOST_WIRES or sum(operation.name == "cx" for operation in operations) < 2:
        return
    stages = split_into_stages(operations[::-1] if search.backward else operations, n)
    if search.partners:
        stages = regroup_t_layers(stages, n, search.partners)
    width = max(search.width * 32**2 // max(n, 32) ** 2, min(search.width, 4))
    ready = opening.tails if search.backward else opening.ready
    give_up_at = max(ready) + Clock(Timings()).run(operations).depth + PERMUTATION_DEPTH
    for cnots in _search_parities(stages, ready, give_up_at, width, seed, report):
        rebuilt, outputs = replay_stages(stages, cnots, n)
        if not opening.may_permute:
            rebuilt += Draft.of(permute_full(outputs)).operations
            outputs = list(range(n))
        if search.backward:
            outputs = list(inverse_permutation(outputs))
            rebuilt = renamed(rebuilt[::-1], outputs)
        yield Draft(rebuilt, outputs)


def _search_parities(
    stages: Sequence[Stage],
    ready: Sequence[int],
    give_up_at: int,
    width: int,
    seed: int,
    report: Callable[[float], None] = lambda _: None,
) -> list[list[list[Pair]]]:
    """The best few circuits found, each as the CNOTs before every stage. Outputs are permuted.

    `ready` gives the time at which each wire becomes free, and `width` is the size of the beam.
    The search ends with nothing once all its circuits run past the time `give_up_at`.
    """
    random = generator_for(seed)
    beam, windows = Beam(list(ready)), Windows(stages, len(ready))
    noise = random.randint(0, 32, 2 * width * beam.n**2 + 1024).astype(np.float32) + 64
    history: History[list[Ints]] = History()
    for index, stage in enumerate(stages):
        beam.look(windows.at(index), len(stages[index - 1].phases) if index else 0)
        vectors, weights = beam.vectors()
        parents = np.arange(len(beam.ready))
        solved = _has_met(beam, weights)
        if not solved.all():
            copies = max(width // len(parents), 1)
            parents = np.repeat(parents, copies)
            beam.select(parents)
            if _is_crowded(stage, beam.n):
                meet_from_both_ends(beam, copies, random)
            solved = _meet_stage(beam, random, noise)
            if not solved.any():
                cost = beam.logarithm[beam.vectors()[1]] @ beam.window.is_due
                solved[cost.argmin()] = True
                finish_by_elimination(beam, int(cost.argmin()), stage)
            vectors, weights = beam.vectors()
        _spend_time(beam, vectors)
        chosen = _most_promising(beam, vectors, weights, solved, max(width // _CHILDREN, 1))
        log = np.concatenate([np.zeros((3, 0), np.int64), *map(np.stack, beam.log)], axis=1)
        history.record(parents[chosen], [log[1:, log[0] == b] for b in chosen])
        beam.select(chosen)
        if beam.ready.max(axis=1).min() > give_up_at:
            return []
        report((index + 1) / len(stages))
    ways = map(history.way_to, range(min(len(beam.ready), _RETURNED)))
    return [[list(zip(*cnots[k].tolist(), strict=True)) for cnots, k in way] for way in ways]


def _is_crowded(stage: Stage, n: int) -> bool:
    """Whether the stage needs a parity on most wires, and no direction that does not follow."""
    axes = [leg.axis for leg in stage.legs]
    return n >= 12 and 2 * len(axes) > n and (set(axes) == {"z"} or axes == ["-"] * n)


def _has_met(beam: Beam, weights: Ints) -> Flags:
    return np.asarray(((weights <= 1) | ~beam.window.is_due).all(axis=1))


def _meet_stage(beam: Beam, random: np.random.RandomState, noise: Floats) -> Flags:
    """Add layers until half the circuits that had not met the stage have, and say which have."""
    window, n, count = beam.window, beam.n, len(beam.ready)
    foresight = random.choice(_FORESIGHT, count)
    guidance = np.where(window.is_guide, random.choice(_GUIDANCE, (count, 1)), _NOW)
    patience = random.choice(_PATIENCE, count)
    stalls, deadline = np.zeros(count, np.int64), 4 * n + 24
    vectors, weights = beam.vectors()
    solved = _has_met(beam, weights)
    enough = max((count + solved.sum()) // 2, 1) if 2 * solved.sum() <= count else 0
    for layer in itertools.count():
        checkpoint()
        if solved.sum() >= enough:
            deadline = min(deadline, layer + 1)
        busy = np.nonzero(~solved & (stalls < _MOST_STALLS))[0]
        if layer >= deadline or not len(busy):
            break
        later = (foresight[busy] >> 2 * stalls[busy])[:, None] * _FADING[window.ahead] // 64
        urgency = np.where(window.ahead == 0, _NOW, later) * guidance[busy] // _NOW
        gains = beam.gains(vectors[busy], weights[busy], urgency.astype(np.float32))
        gains[:, np.arange(n), np.arange(n)] = -_NEVER
        # A circuit that stalls first looks less far ahead, and then takes a CNOT at a loss.
        stalled = gains.max(axis=(1, 2)) <= 0
        stalls[busy[stalled]] += 1
        for b in np.nonzero(stalled & (stalls[busy] > 2))[0]:
            due = vectors[busy[b]] @ (window.is_due & (weights[busy[b]] > 1)) > 0
            near = np.where(due[:, None] & due, gains[b], -_NEVER) + random.randint(0, 256, (n, n))
            gains[b].flat[near.argmax()] = _WORTHWHILE
        gains *= _can_start(gains, beam.ready[busy], patience[busy])
        offset = random.randint(len(noise) - gains.size)
        gains *= noise[offset : offset + gains.size].reshape(gains.shape)
        circuits, controls, targets = heavy_matchings(gains)
        beam.apply(busy[circuits], controls, targets)
        vectors, weights = beam.vectors()
        solved = _has_met(beam, weights)
    return solved


def _can_start(gains: Floats, ready: Ints, patience: Ints) -> Flags:
    """The worthwhile CNOTs that can start within `patience` steps of the first such."""
    worthwhile = gains >= np.clip(gains.max(axis=(1, 2), keepdims=True), 1, _WORTHWHILE)
    times = (ready - ready.min()).astype(np.float32)
    starts = np.maximum(times[:, :, None], times[:, None, :])
    first = np.where(worthwhile, starts, np.inf).min(axis=(1, 2))
    return np.asarray(worthwhile & (starts <= (first + patience)[:, None, None]))


def _spend_time(beam: Beam, vectors: Floats) -> None:
    """The stage's own gates take one step on their wires."""
    is_gate = beam.window.is_due.astype(np.float32)
    beam.ready += vectors @ is_gate > 0


def _most_promising(beam: Beam, vectors: Floats, weights: Ints, solved: Flags, most: int) -> Ints:
    """The circuits, all of different score, that look set to meet the later stages soonest."""
    window = beam.window
    ready = beam.ready - beam.ready.min()
    free = (vectors * ready[:, :, None].astype(np.float32)).max(axis=1).astype(np.int64)
    outlook = _OUTLOOK[window.ahead] * ~window.is_guide
    timed = outlook * (np.arange(len(outlook)) >= len(window.is_open))
    # Mostly when the later gates can start, at 3/4 of a step for each doubling of a weight; then
    # when the last wire and the mean wire are free, and the number of CNOTs.
    starts = 256 * (free @ timed) + 192 * (beam.logarithm[weights] @ outlook) // LOG_UNIT
    score = 16 * starts // max(int(timed.sum()), 1) + 1024 * ready.max(axis=1)
    score += (256 * ready.sum(axis=1) + 1024 * beam.size) // beam.n
    candidates = np.nonzero(solved)[0]
    return candidates[least_distinct(score[candidates], most)]
