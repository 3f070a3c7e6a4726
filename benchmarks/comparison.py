"""The depth of `auto` on uniformly random targets, beside its peers: one row of a table."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from statistics import fmean
from typing import NamedTuple

import refsynth as rs
from benchmarks.common import SAMPLES_AT_BEST, Run, Runs, durations, note, runs, spread, strongest
from benchmarks.peer_depths import PEERS, Target
from refsynth.model import Effort
from refsynth.model.problem import Metric

KINDS = {"Matrix": rs.random_invertible, "Clifford": rs.random_clifford}
HEADER = ("Target, device, qubits", "Peer", "Construction", "Default", "Best", "Bound", "Seconds")


class Case(NamedTuple):
    """One row."""

    kind: str
    name: str
    device: rs.Topology
    best: bool = True
    """Whether the short run includes best effort."""

    @property
    def label(self) -> str:
        return f"{self.kind}, {self.name}, {self.device.num_qubits}"

    def targets(self, run: Run) -> list[Target]:
        return [KINDS[self.kind](self.device.num_qubits, seed) for seed in run.seeds()]


def peer_names(case: Case, metric: Metric, long: bool) -> list[str]:
    """Those that take the case, and that a short run can afford. PyZX is never the shallowest."""
    n, is_complete = case.device.num_qubits, case.device.is_complete
    is_square = case.device.kind == "grid" and case.device.width**2 == n
    suits_pyzx = case.kind == "Matrix" and (is_complete or is_square or case.device.kind == "line")
    takes = {
        "Qiskit": True,
        "PyZX": suits_pyzx and (long or metric == "size") and n <= 64,
        "pytket": is_complete,
        "CliffordOpt": is_complete and n <= 16,
    }
    return [name for name in PEERS if takes[name]]


@cache
def _load(peer: str) -> None:
    """Imports are paid for before the clock starts."""
    PEERS[peer](rs.random_invertible(3, 0), rs.Topology.full(3))


def by_peers(case: Case, metric: Metric, run: Run) -> Iterator[Runs]:
    """Each gets the same targets."""
    for name in peer_names(case, metric, run.long):
        _load(name)
        yield runs(name, lambda t, p=PEERS[name]: p(t, case.device, metric), case.targets(run))


class Measured(NamedTuple):
    """`bound` is the mean of the higher of `lower_bound` and `typical_bound`."""

    case: Case
    peers: Sequence[Runs]
    constructions: Sequence[Runs]
    default: Runs
    best: Runs | None
    bound: float

    def cells(self) -> list[object]:
        """Those under `HEADER`."""
        others = [strongest(self.peers), strongest(self.constructions)]
        ours = [self.default, *[self.best] * bool(self.best)]
        depths = [spread(self.default.costs), spread(self.best.costs) if self.best else ""]
        seconds = durations(*(each.seconds for each in (*others, *ours)))
        return [self.case.label, *others, *depths, f"{self.bound:.0f}", seconds]


def measure(case: Case, run: Run) -> Measured:
    """Outputs may be permuted only all-to-all. `synthesize` checks each circuit of ours."""
    device, targets, bounds = case.device, case.targets(run), []
    solve = partial(rs.synthesize, topology=device, allow_permutation=device.is_complete)

    def by_auto(effort: Effort, target: Target) -> int:
        result = solve(target, effort=effort)
        bounds.append(max(result.lower_bound, result.typical_bound or 0))
        return result.depth

    def constructions() -> Iterator[Runs]:
        kind = "linear" if case.kind == "Matrix" else "clifford"
        for name, method in rs.methods().items():
            if kind in method.targets and not method.searches and name != "auto":
                with suppress(rs.InputError):  # The method does not take this device.
                    yield runs(f"`{name}`", lambda t, m=name: solve(t, method=m).depth, targets)

    note(case.label)
    peers, built = list(by_peers(case, "depth", run)), list(constructions())
    default = runs("default", partial(by_auto, "default"), targets)
    bound, some = fmean(bounds), targets if run.long else targets[:SAMPLES_AT_BEST]
    best = runs("best", partial(by_auto, "best"), some) if case.best or run.long else None
    return Measured(case, peers, built, default, best, bound)
