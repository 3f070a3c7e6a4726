"""Readers and writers: how soon a file past a limit is refused, and how time grows with a file.

Each file past a limit has a twin of the same form and about the same length, which asks for little
and is read. Both run in a new process whose memory is capped. For ten times the statements, linear
growth is 10x, and a fixed cost makes it less.
"""

import gc
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median

import refsynth as rs
from benchmarks.common import Run, main, ratio
from benchmarks.tables import show
from refsynth.model.program import angles

V2, V3 = 'OPENQASM 2.0; include "qelib1.inc";\n', 'OPENQASM 3.0; include "stdgates.inc";\n'
WIDTH = 100

_READ = """
import resource, sys, time, warnings
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
warnings.simplefilter("ignore")
import refsynth as rs
from refsynth.formats.source import Source
from refsynth.formats.table_file import parse_table
try:
    (rs.parse_program if sys.argv[2] == "circuit" else parse_table)(Source.read(sys.argv[1]))
    outcome = "read"
except rs.InputError as error:
    outcome = "refused" if "limit" in str(error) else "wrong"
print(outcome, time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def _doubling(top: int) -> str:
    steps = "".join(f"gate g{k + 1} a {{ g{k} a; g{k} a; }}\n" for k in range(20))
    calls = "".join(f"g{top} q[{k}];\n" for k in range(8))
    return f"qreg q[8]; gate g0 a {{ h a; }}\n{steps}{calls}"


def _past_and_within() -> Iterator[tuple[str, str, str, str]]:
    """A file past a limit, and one of its form and about its length that asks for little."""
    circuits: dict[str, tuple[Callable[[int], str], int]] = {
        "Three nested loops": (
            lambda k: f"{V3}qubit q;" + "".join(f"for int {v} in [1:{k}] " for v in "abc") + "x q;",
            2000,
        ),
        "A loop whose range grows": (
            lambda k: f"{V3}qubit q; for int a in [1:{k}] for int b in [1:a] x q;",
            100_000,
        ),
        "Ten loops, each within the limit": (
            lambda k: f"{V3}qubit q;" + f"for int a in [1:{k}] x q;" * 10,
            999_999,
        ),
        "A power under controls": (
            lambda k: f"{V3}qubit[4] q; ctrl(3) @ pow({k}) @ t q[0], q[1], q[2], q[3];",
            3_000_000,
        ),
        "Gates that double, OpenQASM 3": (lambda k: V3 + _doubling(k), 19),
        "Gates that double, OpenQASM 2": (lambda k: V2 + _doubling(k), 19),
        "Broadcasts": (
            lambda k: f"{V2}qreg q[{k}];" + "".join(f"rz({j}) q;" for j in range(400)),
            16_000,
        ),
        "Brackets": (
            lambda k: f"{V3}qubit q; rz({'(' * k}1{')' * k}) q;" + " " * (200_000 - 2 * k),
            100_000,
        ),
        "Powers in .qc": (lambda k: ".v a\nBEGIN\n" + f"T^{k} a\n" * 10 + "END", 999_999),
        "REPEAT of gates": (lambda k: f"REPEAT {k} {{\nREPEAT {k} {{\nH 0\n}}\n}}", 1_000_000),
        "REPEAT of measurements": (lambda k: f"REPEAT {k} {{\nM 0\n}}", 2_000_000),
    }
    for name, (text, count) in circuits.items():
        yield name, "circuit", text(count), text(2)
    packed = "# column_0: lowest\n"
    yield "20,000 packed rows", "table", packed + "0x1\n" * 20_000, packed + f"0x{1:0200}\n" * 400
    row = "0 " * 999 + "1\n"
    yield "A million rows", "table", "1\n" * 1_000_000, row * 1000
    yield "The same in JSON", "table", str([[1]] * 1_000_000), str([[0] * 1300] * 1300)


def _in_a_process(kind: str, text: str, wanted: str) -> tuple[float, int]:
    """Processor seconds from the start of Python, and the peak in MB, with memory capped."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "input")).write_text(text)
        command = [sys.executable, "-c", _READ, str(path), kind]
        outcome, seconds, peak = subprocess.check_output(command, text=True).split()
    if outcome != wanted:
        raise SystemExit(f"{text[:80]!r} was not {wanted}")
    return float(seconds), int(peak) // 1000


def refusals(run: Run) -> None:
    """The time to refuse a file, over the time to read its harmless twin."""

    def rows() -> Iterator[tuple[object, ...]]:
        for name, kind, past, within in _past_and_within():
            seconds, peak = _in_a_process(kind, past, "refused")
            yield name, ratio(seconds, _in_a_process(kind, within, "read")[0]), peak

    show(("File", "Time to refuse", "Peak MB"), rows())


def _kinds(n: int) -> Iterator[tuple[str, str, str]]:
    """For each kind of statement, a format and a file with n of them. Few statements repeat."""

    def each(statement: str) -> str:
        pairs = ((k % WIDTH, (k % WIDTH + 1 + k // WIDTH % (WIDTH - 1)) % WIDTH) for k in range(n))
        return "".join(statement.format(k=k, a=a, b=b) + "\n" for k, (a, b) in enumerate(pairs))

    shared = {
        "gates": "cx q[{a}], q[{b}];",
        "angles": "rz(0.{k}1 * pi) q[{a}];",
        "measurements": "measure q[{a}] -> c[{k}];",
        "tests of a register of n bits": "if (c == {k}) x q[{a}];",
        "tests of a bit": "if (c[{k}] == 1) x q[{a}];",
        "barriers": "barrier q[{a}], q[{b}];",
        "registers": "creg r{k}[1];",
    }
    for name, statement in shared.items():
        yield name, ".qasm", f"{V2}qreg q[{WIDTH}]; creg c[{n}];\n{each(statement)}"
    definitions = "gate g{k} a {{ h a; }} g{k} q[{a}];"
    yield "definitions", ".qasm", f"{V2}qreg q[{WIDTH}];\n{each(definitions)}"
    for name, statement in {
        **shared,
        "definitions": definitions,
        "delays": "delay[{k}.5e-09s] q[{a}];",
        "inputs": "input float p{k}; rz(p{k}) q[{a}];",
        "modifiers": "ctrl @ inv @ rx({k}) q[{a}], q[{b}];",
        "loops": "for int i in [{k}:{k} + 1] rz(i) q[{a}];",
    }.items():
        yield name, ".qasm3", f"{V3}qreg q[{WIDTH}]; creg c[{n}];\n{each(statement)}"
    wires = " ".join(f"w{k}" for k in range(WIDTH))
    yield "gates", ".qc", f".v {wires}\nBEGIN\n{each('tof w{a} w{b}')}END"
    yield "gates", ".real", f".variables {wires}\n.begin\n{each('t2 w{a} w{b}')}.end"
    yield "gates", ".stim", each("CX {a} {b}")
    yield "noise and tags", ".stim", each("DEPOLARIZE2[t{k}](0.0{k}) {a} {b}")
    yield "detectors", ".stim", each("M {a}\nDETECTOR({k}) rec[-1]\nTICK")
    yield "gates", ".json", rs.format_circuit(rs.parse_program(each("CX {a} {b}")), ".json")


def _seconds(work: Callable[[], object], times: int) -> float:
    """The mean over `times` runs, none of which finds the angles of another in the caches."""
    gc.collect()
    start = time.process_time()
    for _ in range(times):
        for cached in (angles.angle_value, angles.split_angle, angles.symbols_in):
            cached.cache_clear()
        work()
    return (time.process_time() - start) / times


def _growth(works: list[Callable[[], object]]) -> tuple[float, float]:
    """The larger work's time over the smaller's, and its time: the median of several turns."""
    turns = [(_seconds(works[0], 4), _seconds(works[1], 1))]
    more = 0 if turns[0][1] > 1 else 2 if turns[0][1] > 0.1 else 8  # Short times are noisy.
    turns += [(_seconds(works[0], 4), _seconds(works[1], 1)) for _ in range(more)]
    return median(large / small for small, large in turns), median(large for _, large in turns)


def scaling(run: Run) -> None:
    """The time at ten times the statements. Writing includes reading the text back."""
    n = 5000 if run.long else 300
    warnings.simplefilter("ignore", rs.InputWarning)

    def rows() -> Iterator[tuple[object, ...]]:
        for (name, suffix, small), (*_, large) in zip(_kinds(n), _kinds(10 * n), strict=True):
            written = ".qc" if suffix == ".real" else suffix
            programs = [rs.parse_program(text) for text in (small, large)]
            reading = _growth([lambda t=text: rs.parse_program(t) for text in (small, large)])
            writing = _growth(
                [lambda p=p, s=written: rs.format_circuit(replace(p), s) for p in programs]
            )
            growth = (f"{each[0]:.1f}x" for each in (reading, writing))
            yield f"`{suffix}`", name, *growth, ratio(writing[1], reading[1])

    header = ("Format", "Statements", "Reading", "Writing", "Writing / reading")
    show(header, rows())


if __name__ == "__main__":
    main(__doc__, refusals, scaling)
