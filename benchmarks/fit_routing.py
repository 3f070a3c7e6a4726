"""Fit the numbers of `SETTINGS` in rewrite/routing/swap_search.py, and print them.

Each step routes a fresh random circuit with all numbers nudged one way and the other, and moves
them towards the better side (Spall, 1992). No device here but heavy-hex is one that is measured.
"""

import argparse
import math
import random

import refsynth as rs
from benchmarks.routing import sparse_circuit
from refsynth.model.goal import Goal
from refsynth.rewrite.routing.circuits import route
from refsynth.rewrite.routing.planner import Ends
from refsynth.rewrite.routing.swap_search import SETTINGS, CostWeights, Settings

DEVICES = [
    rs.Topology.grid(5, 5),
    rs.Topology.grid(5, 8),
    rs.Topology.heavy_hex(5),
    rs.Topology.line(20),
    rs.Topology.ladder(24),
]
NUDGE = 0.35


def fit(metric: str, steps: int, seed: int) -> Settings:
    """The mean of the last third of the steps."""
    rng, start = random.Random(seed), SETTINGS[metric]
    logs = [math.log(value + 1) for value in (*start.weights, start.layer_cost, start.gate_cost)]
    trail = []

    def settings(point: list[float]) -> Settings:
        *weights, layer_cost, gate_cost = (max(round(math.exp(x) - 1), 0) for x in point)
        return Settings(CostWeights(*weights), start.layered, layer_cost, gate_cost)

    for step in range(steps):
        device = DEVICES[step % len(DEVICES)]
        n, ends = device.num_qubits, Ends("fixed", rng.choice(["free", "fixed"]))
        circuit = sparse_circuit(n, rng.choice([n // 2, n, 2 * n]), rng.random())
        nudges, costs = [rng.choice([-NUDGE, NUDGE]) for _ in logs], []
        for sign in (1, -1):
            nudged = [x + sign * nudge for x, nudge in zip(logs, nudges, strict=True)]
            SETTINGS[metric] = settings(nudged)
            routed = route(circuit, device, ends, Goal(metric), "fast", step, work=400_000)
            costs.append(routed.size if metric == "size" else routed.depth + routed.size / 4 / n)
        slope = math.log(costs[0] / costs[1])
        logs = [x - slope * nudge for x, nudge in zip(logs, nudges, strict=True)]
        trail.append(logs)
    last = trail[2 * steps // 3 :]
    return settings([sum(column) / len(last) for column in zip(*last, strict=True)])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("metric", choices=["depth", "size"])
    parser.add_argument("--steps", type=int, default=1500)
    parser.add_argument("--seed", type=int, default=0)
    print(fit(**vars(parser.parse_args())))
