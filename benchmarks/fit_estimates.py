"""Fit the networks that estimate how many gates an operator on 4 to 8 qubits needs, all-to-all.

    python -m benchmarks.fit_estimates --write

Each learns the number of gates of a random circuit from the features of its operator. No optimum
and no input of a measurement goes in. Another machine may round the training differently, and so
find other weights that are as good. It takes under a minute.
"""

import argparse
from itertools import product
from pathlib import Path

import numpy as np

import refsynth as rs
from refsynth.gf2.arrays import Floats, Indices, generator_for
from refsynth.search.size.estimates import (
    ONE,
    QUBITS,
    WEIGHTS_FILE,
    Features,
    Network,
    Weights,
    weight_names,
)
from refsynth.search.size.packed import Gates, Lines, Words, looked_up, packed

Generator = np.random.RandomState

SAMPLES, BATCH, STEPS, RATE = 400_000, 512, 3_000, 0.01
HIDDEN = 32, 16
SWAP_SHARE = 0.3
"""Of the gates, those that are merged with a SWAP if the outputs stay in place."""
COMMUTING_SHARE = 0.5
"""Gates that commute give one operator in several orders, so only this share of them is kept."""
REDRAWS, CHUNK, PARENTS = 6, 2048, 60
LONGEST = {4: (10, 8), 5: (14, 11), 6: (18, 14), 7: (24, 17), 8: (32, 21)}
"""The gates of the longest circuit for a Clifford, and for a matrix: more than most need."""


def walks(gates: Gates, in_place: bool, length: int, count: int, random: Generator) -> Words:
    """Entry [p, q, t, k] is the state of circuit k after t gates, few of which cancel."""
    n, every = gates.n, np.arange(count)
    states = np.repeat(packed(rs.Clifford.identity(n)), count, 2)
    partners, last = np.full((count, n), -1), random.randint(len(gates), size=count)
    may_swap, found = np.zeros(count, np.bool_), [states]
    for _ in range(length):
        drawn, again = np.zeros(count, np.intp), every
        for _ in range(REDRAWS):
            drawn[again] = new = random.randint(len(gates), size=len(again))
            a, b = gates.a[new], gates.b[new]
            repeats = (partners[again, a] == b) & (partners[again, b] == a)
            spare = _commute(gates, new, last[again]) & (random.rand(len(again)) > COMMUTING_SHARE)
            again = again[repeats | spare]
        swaps = may_swap & (random.rand(count) < SWAP_SHARE * in_place)
        last, may_swap = np.where(swaps, gates.swapping[last], drawn), ~swaps
        partners[every, gates.a[last]], partners[every, gates.b[last]] = (
            gates.b[last],
            gates.a[last],
        )
        found.append(states := gates.applied(states, last))
    return np.stack(found, 2)


def _commute(gates: Gates, one: Indices, other: Indices) -> np.ndarray:
    ends = (gates.a, gates.p), (gates.b, gates.q)
    clashes = [
        (u[one] == v[other]) & (p[one] != q[other]) for (u, p), (v, q) in product(ends, ends)
    ]
    return ~np.any(clashes, 0)


def _histograms(kinds: np.ndarray, bins: int) -> np.ndarray:
    """Entry [k, kind] counts that kind in `kinds[:, k]`."""
    count = kinds.shape[1]
    cells = (kinds + bins * np.arange(count)).ravel()
    return np.bincount(cells, minlength=bins * count).reshape(count, bins)


def inputs_of(features: Features, states: Words) -> np.ndarray:
    """For each state, how many wires it has of each kind, and its counts."""
    parts = []
    for start in range(0, states.shape[-1], CHUNK):
        wires, counts = features.of(Lines(states[..., start : start + CHUNK], features.n))
        parts.append(np.hstack([_histograms(wires, features.wire_kinds), counts]).astype(np.int16))
    return np.concatenate(parts)


def trained(inputs: np.ndarray, lengths: Floats, random: Generator) -> tuple[list[Floats], float]:
    """The weights and biases in units of 1 / `ONE`, by Adam, and the mean squared error."""
    sample = inputs[: SAMPLES // 8]
    mean, spread = sample.mean(0, dtype=np.float32), sample.std(0, dtype=np.float32) + 0.7
    starts = (
        0.15 * random.randn(len(mean), HIDDEN[0]),
        np.zeros(HIDDEN[0]),
        random.randn(*HIDDEN) / HIDDEN[0] ** 0.5,
        np.full(HIDDEN[1], 0.5),
        0.5 * np.abs(random.randn(HIDDEN[1])),
    )
    weights = [start.astype(np.float32) for start in starts]
    moments, errors = [(0 * w, 0 * w) for w in weights], []
    for step in range(STEPS):
        start = step * BATCH % (len(inputs) - BATCH)
        given = (inputs[start : start + BATCH] - mean) / spread
        first = np.maximum(given @ weights[0] + weights[1], 0)
        second = np.maximum(first @ weights[2] + weights[3], 0)
        error = second @ weights[4] - lengths[start : start + BATCH]
        at_second = error[:, None] * weights[4] * (second > 0)
        at_first = at_second @ weights[2].T * (first > 0)
        slopes = given.T @ at_first, at_first.sum(0), first.T @ at_second, at_second.sum(0)
        rate = RATE * min(1, 2 - 2 * step / STEPS)
        for weight, (pace, power), slope in zip(
            weights, moments, (*slopes, error @ second), strict=True
        ):
            pace += 0.1 * (slope - pace)
            power += 0.01 * (slope * slope - power)
            weight -= rate * pace / (np.sqrt(power / (1 - 0.99 ** (step + 1))) + 1e-3)
        errors.append(float((error * error).mean()))
    first = np.round(ONE * weights[0] / spread[:, None])
    rest = [ONE * weights[1] - mean @ first, *(ONE * weight for weight in weights[2:])]
    return [first, *rest], float(np.mean(errors[-STEPS // 10 :]))


def line_prices(network: Network, parents: Words) -> Floats:
    """The prices that best tell, by least squares, how the network ranks a state's children."""
    features, gates, count = network.features, network.prices.gates, parents.shape[-1]
    moves = np.tile(np.arange(len(gates)), count)
    lines = Lines(gates.applied(np.repeat(parents, len(gates), 2), moves), gates.n)
    kinds = looked_up(features.line_kind, lines.supports).reshape(-1, len(moves))
    table = np.column_stack([_histograms(kinds, features.line_kinds), network(lines)])
    table = table.reshape(count, len(gates), -1)
    table = (table - table.mean(1, keepdims=True)).reshape(len(moves), -1)
    given, wanted = table[:, :-1], table[:, -1]
    return np.linalg.solve(given.T @ given + np.eye(features.line_kinds), given.T @ wanted)


def _whole(*arrays: np.ndarray) -> Weights:
    if max(np.abs(array).max() for array in arrays) >= np.iinfo(np.int16).max:
        raise SystemExit("a weight does not fit into 16 bits")
    return Weights(*(array.round().astype(np.int16) for array in arrays))


def fit(n: int, only_cnots: bool, in_place: bool) -> tuple[Weights, float]:
    """One network, and its mean squared error in gates."""
    random, features = generator_for(0), Features(n, in_place)
    gates = Gates(n, rs.Topology.full(n).edges, only_cnots)
    length = LONGEST[n][only_cnots]
    states = walks(gates, in_place, length, SAMPLES // length, random)
    lengths = np.repeat(np.arange(length + 1, dtype=np.float32), states.shape[-1])
    order = random.permutation(len(lengths))
    inputs = inputs_of(features, states.reshape(2, 2, -1)[..., order])
    (first, *rest), error = trained(inputs, lengths[order], random)
    arrays = *np.split(first, [features.wire_kinds]), *rest
    network = Network(gates, features, _whole(*arrays, np.zeros(features.line_kinds)))
    halfway = states[:, :, length // 4 : length // 2 + 1, :PARENTS].reshape(2, 2, -1)
    return _whole(*arrays, line_prices(network, halfway)), error


def main() -> None:
    """Print the error of each network, and store them if asked to."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="replace the shipped weights")
    write, stored = parser.parse_args().write, {}
    for case in product(QUBITS, (False, True), (True, False)):
        weights, error = fit(*case)
        stored.update(zip(names := weight_names(*case), weights, strict=True))
        print(f"{names[0].rpartition('-')[0]}: off by {error**0.5:.2f} gates", flush=True)
    if write:
        np.savez_compressed(Path(str(WEIGHTS_FILE)), **stored)


if __name__ == "__main__":
    main()
