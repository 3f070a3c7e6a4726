"""Proven optima: the time beside qiskit-sat-synthesis, and the gap of `auto`.

The peer runs as its Qiskit plugin does: upwards from depth 0, with its search space restricted.
Each tool runs in a process of its own, which is stopped when it has used up the limit.
"""

import multiprocessing
import resource
import sys
from collections.abc import Callable
from importlib import import_module
from multiprocessing.connection import Connection
from statistics import median
from types import ModuleType

from benchmarks.common import SAMPLES, Run, durations, main, note, seeds, spread, timed
from benchmarks.tables import publish
from refsynth import synthesize
from refsynth.driver.exact import solve_exactly
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.gf2.matrix import inverse_permutation
from refsynth.model import Topology

Solver = Callable[[BitMatrix, Topology], int]

DEVICES = (Topology.line(6), Topology.full(7))
LIMIT = 10
"""Processor seconds for one run."""


def ours(matrix: BitMatrix, device: Topology) -> int:
    result = solve_exactly(matrix, device)
    if not result.optimal:
        raise RuntimeError(result.stopped)
    return result.cost


def _supply_what_the_peer_imports() -> None:
    """Version 0.0.2 imports a private helper that later releases of Qiskit have removed."""
    name = "qiskit.synthesis.permutation.permutation_utils"
    try:
        import_module(name)
    except ImportError:
        sys.modules[name] = ModuleType(name)
        vars(sys.modules[name])["_inverse_pattern"] = lambda p: list(inverse_permutation(p))


def peer(matrix: BitMatrix, device: Topology) -> int:
    from qiskit_sat_synthesis.synthesize_linear import synthesize_linear_depth

    arcs = [arc for a, b in device.edges for arc in ((a, b), (b, a))]
    result = synthesize_linear_depth(
        matrix.to_numpy(), coupling_map=arcs, restrict_search_space=True, verbosity=0
    )
    return int(result.min_solution_depth)


def _work(solver: Solver, matrix: BitMatrix, device: Topology, limit: int, out: Connection) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
    out.send(timed(lambda: solver(matrix, device)))


def measure(
    solver: Solver, matrix: BitMatrix, device: Topology, limit: int
) -> tuple[int | None, float]:
    """The optimum and the processor time, or None and the limit."""
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(solver, matrix, device, limit, writer))
    process.start()
    process.join()
    if reader.poll():
        answer: tuple[int, float] = reader.recv()
        return answer
    if process.exitcode == 1:
        raise SystemExit("a solver failed")
    return None, limit


def optima(run: Run) -> None:
    """The median time to a proven optimal depth, heuristics included, and the depth of `auto`."""
    samples, limit = (15, 120) if run.long else (SAMPLES, LIMIT)
    _supply_what_the_peer_imports()
    # This also loads each library before the clock starts.
    first = {solver(random_invertible(3, 1), Topology.line(3)) for solver in (ours, peer)}
    if len(first) > 1:
        raise SystemExit(f"the two tools disagree on a small optimum: {first}")

    def row(device: Topology) -> list[object]:
        matrices = [random_invertible(device.num_qubits, seed) for seed in seeds(samples)]
        runs = [[measure(solver, m, device, limit) for m in matrices] for solver in (ours, peer)]
        if any(a and b and a != b for (a, _), (b, _) in zip(*runs, strict=True)):
            raise SystemExit(f"the two tools disagree on an optimum: {runs}")
        note(device, "ours and the peer's, as optimum and seconds:", *runs)
        medians = (median(seconds for _, seconds in tool) for tool in runs)
        times = ", ".join(f"over {limit}" if each >= limit else durations(each) for each in medians)
        solved = (sum(depth is not None for depth, _ in tool) for tool in runs)
        proven = {m: depth for m, (depth, _) in zip(matrices, runs[0], strict=True) if depth}
        depths = [*proven.values()], [synthesize(matrix, device).depth for matrix in proven]
        cells = (spread(each) if each else "" for each in depths)
        return [f"`{device}`", device.num_qubits, *solved, times, *cells]

    header = ["Device", "n", "Solved", "By the peer", "Median seconds", "Optimum", "`auto`"]
    publish(
        "exact",
        header,
        map(row, DEVICES),
        peers=["qiskit-sat-synthesis", "z3-solver"],
        samples=f"{samples} inputs, {limit} seconds for each",
        write=run.write,
    )


if __name__ == "__main__":
    main(__doc__, optima)
