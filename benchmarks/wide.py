"""What the command costs on wide inputs with little to do, beside starting it and reading them."""

import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import refsynth as rs
from benchmarks.common import Run, main, ratio, seeds
from benchmarks.tables import show

_READ = """
import sys, refsynth.cli.app, refsynth.driver.synthesize as door
from refsynth.formats.source import Source
from refsynth.formats.target_file import parse_subject
door.method_named("auto")
for name in sys.argv[1:]:
    parse_subject(Source.read(name))
"""


def _cost(arguments: list[str], folder: Path) -> tuple[float, int]:
    """The least processor time of three runs, and the peak memory in MB."""
    costs = []
    for _ in range(3):
        quiet = subprocess.DEVNULL
        child = subprocess.Popen(
            [sys.executable, *arguments], cwd=folder, stdout=quiet, stderr=quiet
        )
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            raise SystemExit(f"{' '.join(arguments)} failed")
        costs.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10))
    return min(costs)


def _write_inputs(folder: Path) -> None:
    rng = random.Random(seeds(1)[0])
    pairs = [rng.sample([a, a + 1], 2) for a in rng.choices(range(4999), k=2500)]
    with open(folder / "matrix.txt", "w") as file:
        for row in rs.Circuit(5000, [("cx", tuple(pair)) for pair in pairs]).matrix().rows:
            print(f"{row:05000b}"[::-1], file=file)
    two = rs.Circuit(16384, [("h", (0,)), ("cx", (0, 1))])
    (folder / "two.qasm").write_text(rs.format_circuit(two))
    (folder / "one.qasm").write_text(rs.format_circuit(rs.Circuit(16384, two.gates[1:])))
    (folder / "three.txt").write_text("100\n110\n011\n")
    (folder / "edges.txt").write_text("0 16383\n16383 1\n1 2\n")


def wide(run: Run) -> None:
    """Each command at effort fast."""
    cases = {
        "`synth`, one CNOT on 16,384 qubits": "synth one.qasm",
        "`synth`, H and CNOT on a line of 16,384": "synth two.qasm -t line",
        "`synth`, 3 qubits joined through wire 16,383": "synth three.txt -t edges.txt",
        "`synth`, the matrix of 2,500 CNOTs on a line of 5,000": "synth matrix.txt -t line",
        "`audit`, H and CNOT on 16,384 qubits": "audit two.qasm --target two.qasm",
    }

    def rows() -> Iterator[list[object]]:
        with tempfile.TemporaryDirectory() as name:
            _write_inputs(folder := Path(name))
            for label, line in cases.items():
                words = line.split() + ["--effort", "fast"] * line.startswith("synth")
                seconds, memory = _cost(["-m", "refsynth", *words], folder)
                yield [label, ratio(seconds, _cost(["-c", _READ, words[1]], folder)[0]), memory]

    show(["Case", "Time", "MB"], rows())


if __name__ == "__main__":
    main(__doc__, wide)
