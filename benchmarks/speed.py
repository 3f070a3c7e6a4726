"""Processor time of the constructions and of small operators, beside Qiskit in the same run.

Every time of ours includes the check. Each sample has a seed of its own, and no answer is kept.
"""

import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import mean, median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from qiskit import QuantumCircuit, synthesis

import refsynth as rs
from benchmarks.common import FIRST_SEED, Run, main, ratio, seeds
from benchmarks.tables import publish
from refsynth.interop.qiskit import circuit_from_qiskit, clifford_from_qiskit, clifford_to_qiskit
from refsynth.interop.qiskit_plugins import CliffordPlugin

_MATRIX = f"import refsynth as rs; m = rs.random_invertible(256, {FIRST_SEED})"
_OURS = f"{_MATRIX}; rs.synthesize(m, 'line', 'kms')"
_THEIRS = (
    f"{_MATRIX}; from qiskit.synthesis import synth_cnot_depth_line_kms as kms;"
    "kms(m.to_numpy().astype(bool))"
)
_FIRST_CALL = """
import time, numpy, refsynth as rs
target = rs.{maker}({n}, {seed})
start = time.process_time()
rs.synthesize(target, {device!r})
print(time.process_time() - start)
"""
_BATCHES = 5


class Peer(NamedTuple):
    """A function of Qiskit's, and the kind of operator that it takes."""

    run: Callable[[Any], QuantumCircuit]
    is_clifford: bool = False

    def inputs(self, n: int, count: int) -> list[Any]:
        """Random operators as Qiskit takes them: its own Cliffords, or numpy arrays."""
        if self.is_clifford:
            return [clifford_to_qiskit(rs.random_clifford(n, seed)) for seed in seeds(count)]
        return [rs.random_invertible(n, seed).to_numpy().astype(bool) for seed in seeds(count)]

    def ours(self, device: str, method: str, operator: Any) -> rs.Circuit:
        """Our circuit, from the same object."""
        target = clifford_from_qiskit(operator) if self.is_clifford else operator
        return rs.synthesize(target, device, method).circuit

    def __str__(self) -> str:
        return f"`{self.run.__name__}`"


KMS, PMH = Peer(synthesis.synth_cnot_depth_line_kms), Peer(synthesis.synth_cnot_count_full_pmh)
LNN = Peer(synthesis.synth_clifford_depth_lnn, is_clifford=True)
BM = Peer(synthesis.synth_clifford_bm, is_clifford=True)


class Timing(NamedTuple):
    """The seconds for one input, in each batch."""

    ours: Sequence[float]
    theirs: Sequence[float]

    def ratio_text(self) -> str:
        """The median of our time over theirs, with the least and the most."""
        each = sorted(a / b for a, b in zip(self.ours, self.theirs, strict=True))
        return f"{ratio(median(each), 1)} ({ratio(each[0], 1)} to {ratio(each[-1], 1)})"


def side_by_side(ours: Callable[[Any], object], peer: Peer, inputs: Sequence[Any]) -> Timing:
    """Both by turns, on the same batches. The first input only warms them up."""
    seconds: tuple[list[float], list[float]] = [], []
    for work in (ours, peer.run):
        work(inputs[0])
    for batch in (inputs[1 + k :: _BATCHES] for k in range(_BATCHES)):
        for work, own in zip((ours, peer.run), seconds, strict=True):
            start = time.process_time()
            for operator in batch:
                work(operator)
            own.append((time.process_time() - start) / len(batch))
    return Timing(*seconds)


def process_seconds(*arguments: str) -> float:
    """The least processor time of three runs of Python with these arguments."""
    seconds = []
    for _ in range(3):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        seconds.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return min(seconds)


def peak_kilobytes(script: str) -> int:
    """The peak memory of a process that runs the script, on Linux."""
    report = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    return int(subprocess.check_output([sys.executable, "-c", f"{script}; {report}"]))


def _construction_rows(long: bool) -> Iterator[list[object]]:
    jobs = [("kms", "line", n, KMS) for n in (16, 64, 256, 512)[: 3 + long]]
    jobs += [("maslov-yang", "line", 64, LNN), ("blocks", "ladder:2", 64, KMS)]
    jobs += [(method, "full", 64, PMH) for method in ("pmh", "dacsynth", "jiang")]
    for method, device, n, peer in jobs:
        count = _BATCHES * (4 if n <= 64 else 1)
        timing = side_by_side(partial(peer.ours, device, method), peer, peer.inputs(n, count + 1))
        milliseconds = f"{median(timing.ours) * 1e3:.1f}"
        yield [f"`{method}`, {device}, n = {n}", peer, count, milliseconds, timing.ratio_text()]
    if sys.platform == "linux":
        memory = ratio(*map(peak_kilobytes, (_OURS, _THEIRS)))
        yield ["Peak memory of `kms`, n = 256", KMS, 1, "", memory]
    starts = process_seconds("-m", "refsynth", "--help"), process_seconds("-c", "import qiskit")
    yield ["`refsynth --help`", "`import qiskit`", 3, f"{starts[0] * 1e3:.0f}", ratio(*starts)]


def constructions(run: Run) -> None:
    """Below 1x, refsynth needs less. Qiskit has no `blocks`, `dacsynth` or `jiang`."""
    header = ["Job", "Qiskit's", "Samples", "Our ms", "Ours / Qiskit's (range)"]
    publish("speed", header, _construction_rows(run.long), peers=["Qiskit"], write=run.write)


def _first_call(peer: Peer, n: int, device: str, bytecode: str) -> str:
    """In a new process that has numpy: our imports, the table, and the first circuit.

    The first run compiles the modules into the folder `bytecode`, as an installation would.
    """
    maker = "random_clifford" if peer.is_clifford else "random_invertible"
    script = _FIRST_CALL.format(maker=maker, n=n, seed=FIRST_SEED, device=device)
    env = os.environ | {"PYTHONPYCACHEPREFIX": bytecode, "PYTHONDONTWRITEBYTECODE": ""}
    runs = (subprocess.check_output([sys.executable, "-c", script], env=env) for _ in range(3))
    return f"{min(map(float, runs)) * 1e3:.0f}"


def _small_rows(count: int, bytecode: str) -> Iterator[list[object]]:
    plugin = CliffordPlugin().run
    jobs = [(BM, n, "full", by_plugin) for n in (2, 3) for by_plugin in (False, True)]
    jobs += [(PMH, 3, "full", False), (PMH, 4, "full", False), (KMS, 4, "line", False)]
    for peer, n, device, by_plugin in jobs:
        inputs, ours = peer.inputs(n, count + 1), partial(peer.ours, device, "auto")
        timing = side_by_side(plugin if by_plugin else ours, peer, inputs)
        own = (circuit_from_qiskit(plugin(x)) if by_plugin else ours(x) for x in inputs[1:])
        theirs = (circuit_from_qiskit(peer.run(x)) for x in inputs[1:])
        kind = "Clifford" if peer.is_clifford else "Matrix"
        yield [
            f"{kind}, n = {n}, {'the plugin' if by_plugin else device}",
            peer,
            count,
            " / ".join(f"{mean(c.size for c in circuits):.2f}" for circuits in (own, theirs)),
            f"{median(timing.ours) * 1e6:.0f}",
            timing.ratio_text(),
            "" if by_plugin else _first_call(peer, n, device, bytecode),
        ]


def small(run: Run) -> None:
    """With the default options, from Qiskit's objects. The plugin also makes Qiskit's circuit."""
    header = ["Operator", "Qiskit's", "Samples", "Two-qubit gates, ours / Qiskit's", "Our µs"]
    header += ["Time, ours / Qiskit's (range)", "First call, ms"]
    with TemporaryDirectory() as bytecode:
        rows = _small_rows(10_000 if run.long else 2_000, bytecode)
        publish("small-speed", header, rows, peers=["Qiskit"], write=run.write)


if __name__ == "__main__":
    main(__doc__, constructions, small)
