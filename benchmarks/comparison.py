"""`auto` beside its peers on uniformly random targets: the rows of depth.py and clifford.py."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from statistics import fmean
from typing import NamedTuple

import refsynth as rs
from benchmarks.common import ratio, seeds, timed
from benchmarks.peer_depths import PEERS, Target
from refsynth.model import Effort

HEADER = ("Device", "n", "Qiskit", "Next peer", "Default", "Best", "Bound", "Typical", "Time")


class Case(NamedTuple):
    """One row. Outputs may be permuted only all-to-all."""

    name: str
    device: rs.Topology
    peers: Sequence[str] = ()
    """Those beside Qiskit."""
    best: bool = False
    """Whether the short run includes best effort."""


class Measured(NamedTuple):
    """The mean depth and the total seconds of each peer and effort, and the lower bounds."""

    case: Case
    depths: dict[str, float]
    seconds: dict[str, float]
    bound: float
    typical: int

    def cells(self) -> list[object]:
        depths, case = self.depths, self.case
        other = min(case.peers, key=depths.__getitem__, default=None)
        strongest = min(["Qiskit", *case.peers], key=depths.__getitem__)
        return [
            case.name,
            case.device.num_qubits,
            f"{depths['Qiskit']:.1f}",
            f"{depths[other]:.1f} ({other})" if other else "",
            f"{depths['default']:.1f}",
            f"{depths['best']:.1f}" if "best" in depths else "",
            f"{self.bound:.0f}",
            self.typical,
            ratio(self.seconds["default"], self.seconds[strongest]),
        ]


def measure(case: Case, targets: Sequence[Target]) -> Measured:
    """Every entrant gets the same targets. `synthesize` checks each circuit of ours."""
    device, bounds, typical = case.device, [], []

    def ours(effort: Effort, target: Target, _device: rs.Topology) -> int:
        result = rs.synthesize(target, device, effort=effort, allow_permutation=device.is_complete)
        bounds.append(result.lower_bound)
        typical.append(result.typical_bound or 0)
        return result.depth

    entrants = {name: PEERS[name] for name in ("Qiskit", *case.peers)}
    entrants |= {effort: partial(ours, effort) for effort in ("default", "best")[: 1 + case.best]}
    depths, seconds = {}, {}
    for name, entrant in entrants.items():
        runs = [timed(partial(entrant, target, device)) for target in targets]
        depths[name], seconds[name] = fmean(d for d, _ in runs), sum(s for _, s in runs)
    return Measured(case, depths, seconds, fmean(bounds), max(typical))


def measure_all(
    cases: Sequence[Case], sample: Callable[[int, int], Target], long: bool
) -> Iterator[Measured]:
    """Three targets a case, and two above 32 qubits. A long run takes ten, at both efforts."""
    for device in (rs.Topology.line(9), rs.Topology.full(9)):
        # Imports are paid for before the clock starts.
        peers = {p for c in cases if c.device.is_complete == device.is_complete for p in c.peers}
        measure(Case("", device, sorted(peers)), [sample(9, 0)])
    for case in cases:
        n = case.device.num_qubits
        targets = [sample(n, seed) for seed in seeds(10 if long else 3 if n <= 32 else 2)]
        yield measure(case._replace(best=case.best or long), targets)


def packages(cases: Iterable[Case]) -> list[str]:
    """Those whose versions the caption gives."""
    return ["Qiskit", *dict.fromkeys(peer for case in cases for peer in case.peers)]
