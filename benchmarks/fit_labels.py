"""Fit the `CostWeights` of the label search for one kind of operator and device, and test them.

    python -m benchmarks.fit_labels clifford grid:8x8 --generations 12

An evolution strategy on the logarithms, with mirrored pairs that share an input. Its inputs have
seeds that no measurement uses. A fit goes into `search/labels/prices.py` only if it also wins on
the held-out inputs by more than their scatter.
"""

import argparse
from collections.abc import Callable, Iterator
from itertools import count
from statistics import mean, stdev

import numpy as np

import refsynth as rs
from refsynth.device.lineup import lineup_of
from refsynth.errors import NotConvergedError
from refsynth.formats.topology_file import parse_topology
from refsynth.search.labels.echelon import echelon_of
from refsynth.search.labels.prices import CostWeights
from refsynth.search.labels.search import search_labels
from refsynth.search.labels.settings import budget, schedule_for

FIRST_SEED = 500_000
_FITTED = [name for name, value in CostWeights()._asdict().items() if value]
_SPREAD, _RATE = 0.45, 0.1
"""The size of a mutation, and the move for a gain of one per cent."""

Trial = Callable[[CostWeights | None, int], int]


def trial_on(kind: str, device: rs.Topology) -> Trial:
    """The depth at default effort for some weights, or the shipped ones, on a seed's input."""
    order, edges = lineup_of(device)
    draw = rs.random_clifford if kind == "clifford" else rs.random_invertible

    def depth(weights: CostWeights | None, seed: int) -> int:
        target = draw(len(order), seed)
        start = echelon_of(target)
        usual = schedule_for(start, edges, budget(len(order), "default"))
        try:
            return search_labels(target, edges, usual._replace(cost=weights or usual.cost)).depth
        except NotConvergedError:
            return 7 * len(order)

    return depth


def _weights(logarithms: np.ndarray) -> CostWeights:
    return CostWeights(**dict(zip(_FITTED, np.exp(logarithms).round(3).tolist(), strict=True)))


def fit(depth: Trial, pairs: int, seeds: Iterator[int]) -> Iterator[CostWeights]:
    """The weights after each generation."""
    random, centre = (
        np.random.RandomState(0),
        np.log([getattr(CostWeights(), name) for name in _FITTED]),
    )
    while True:
        slope = np.zeros(len(centre))
        for step, seed in zip(random.randn(pairs, len(centre)), seeds, strict=False):
            up, down = (depth(_weights(centre + s * _SPREAD * step), seed) for s in (1, -1))
            slope += step * np.clip(100 * (down - up) / (down + up), -3, 3)
        centre += _RATE * slope / pairs
        yield _weights(centre)


def main() -> None:
    """Print each generation, and then the fit beside the shipped weights on other inputs."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=("cnot", "clifford"))
    parser.add_argument("device", help="such as line, grid:8x8 or heavy-hex:5")
    for name, usual in (("qubits", 64), ("generations", 10), ("pairs", 5), ("held-out", 10)):
        parser.add_argument(f"--{name}", type=int, default=usual)
    asked = parser.parse_args()
    depth, seeds = (
        trial_on(asked.kind, parse_topology(asked.device, asked.qubits)),
        count(FIRST_SEED),
    )
    weights = CostWeights()
    for _, weights in zip(range(asked.generations), fit(depth, asked.pairs, seeds), strict=False):
        print(weights, flush=True)
    others = [next(seeds) for _ in range(asked.held_out)]
    gains = [depth(None, seed) - depth(weights, seed) for seed in others]
    print(f"layers gained: {mean(gains):.1f} ± {stdev(gains) / len(gains) ** 0.5:.1f}")


if __name__ == "__main__":
    main()
