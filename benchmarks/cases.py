"""One seeded spread of the benchmarks' inputs, as named rows that any release can run.

A row calls one public entry point, and this module uses only the names in `refsynth.__all__`.
releases.py and ablation.py run the rows. `python -m benchmarks.cases` lists them.
"""

import argparse
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import refsynth as rs
from benchmarks.code_families import ghz, hamming, random_code, shor_plus, surface
from benchmarks.common import FIRST_SEED, corpus, timed
from benchmarks.inputs import (
    block_band,
    circuit_of_depth,
    local_circuit,
    random_program,
    sparse_circuit,
)

FREEDOMS = ("place", "allow_permutation", "ancillas", "one_qubit_gates")
"""The options that widen a task, so that it also races the narrower one."""
EFFORTS = ("fast", "default", "best")
QUICK = EFFORTS[:2]
KINDS = ("matrix", "clifford")
METRICS = ("depth", "size")


class Figures(NamedTuple):
    """What a row reached. Depth counts two-qubit gates, but all gates where `optimize` does."""

    depth: int
    gates: int
    seconds: float
    method: str = ""


class Case(NamedTuple):
    """One call. `subject` is a key of `SUBJECTS` and its arguments, as "sparse 32 8"."""

    family: str
    entry: str
    subject: str
    device: str
    """The name of a topology, or of a file in the corpus's devices/."""
    effort: str
    options: Mapping[str, Any]

    @property
    def name(self) -> str:
        """Unique among the rows."""
        options = (
            key if value is True else f"{key}={value}" for key, value in self.options.items()
        )
        return ", ".join([f"{self.entry} {self.subject}", self.device, self.effort, *options])

    @property
    def has_freedom(self) -> bool:
        """Whether one of `FREEDOMS` is given."""
        return any(self.options.get(name) for name in FREEDOMS)

    def cost(self, figures: Figures) -> int:
        """The figure that the row's metric puts first."""
        return figures.gates if self.options.get("metric") == "size" else figures.depth


def measure(case: Case) -> Figures:
    """Run the row. The processor time leaves out the making of its input."""
    kind, *words = case.subject.split()
    subject = SUBJECTS[kind](*(int(word) if word.isdigit() else word for word in words))
    if case.entry == "transpile":
        return _transpiled(subject, case)
    device = _machine(case.device) if case.device in MACHINES else case.device
    call = partial(getattr(rs, case.entry), subject, topology=device, effort=case.effort)
    result, seconds = timed(partial(call, **case.options))
    if case.entry == "optimize":
        counts_all = case.options.get("metric", "depth") == "depth"
        depth = result.depth if counts_all else result.after.two_qubit_depth
        return Figures(depth, result.size, seconds)
    circuit = result.circuit
    return Figures(circuit.depth, circuit.size, seconds, getattr(result, "method", ""))


# The inputs.

MACHINES = ("fez", "guadalupe", "jakarta", "nighthawk")
_BASIS = ["cx", "rz", "sx", "x", "h"]


def _machine(name: str) -> rs.Topology:
    return rs.read_topology(corpus() / "devices" / f"{name}.json").two_way()


def _sparse(n: int, size: int, clifford: bool = False) -> rs.Circuit:
    return sparse_circuit(n, size, FIRST_SEED + size / 1000, clifford)


def _permutation(n: int) -> rs.BitMatrix:
    return rs.BitMatrix(1 << wire for wire in Random(FIRST_SEED).sample(range(n), n))


def _layers(n: int, depth: int) -> rs.BitMatrix:
    return local_circuit(rs.Topology.full(n), depth, FIRST_SEED).matrix()


def _permuted_layers(n: int, depth: int) -> rs.BitMatrix:
    rows = list(_layers(n, depth).rows)
    Random(1).shuffle(rows)
    return rs.BitMatrix(rows)


def _between_hadamards(n: int) -> rs.Clifford:
    """A dense CNOT circuit with Hadamards on every other wire before it, and every third after."""
    before, after = ([("h", (wire,)) for wire in range(0, n, step)] for step in (2, 3))
    return rs.Clifford.from_circuit(rs.Circuit(n, [*before, *_sparse(n, n * n).gates, *after]))


def _strings(code: str, file: str) -> list[str]:
    return (corpus() / "codes" / f"{code}.{file}.txt").read_text().split()


def _in_qiskit(name: str) -> Any:
    """A circuit of QASMBench without its measurements, in the gates of `_BASIS`."""
    from qiskit import QuantumCircuit, transpile

    circuit = QuantumCircuit.from_qasm_file(str(corpus() / "qasmbench" / f"{name}.qasm"))
    circuit.remove_final_measurements()
    circuit.data = [each for each in circuit.data if each.name not in ("barrier", "measure")]
    return transpile(circuit, basis_gates=_BASIS, optimization_level=0)


def _qasmbench(name: str) -> rs.Program:
    from qiskit import qasm2

    with TemporaryDirectory() as folder:
        (path := Path(folder) / f"{name}.qasm").write_text(qasm2.dumps(_in_qiskit(name)))
        return rs.read_program(path)


SUBJECTS: Mapping[str, Callable[..., Any]] = {
    "matrix": lambda n, turn=0: rs.random_invertible(n, FIRST_SEED + turn),
    "clifford": lambda n, turn=0: rs.random_clifford(n, FIRST_SEED + turn),
    "hadamard-free": lambda n: rs.random_hadamard_free(n, FIRST_SEED).to_clifford(),
    "between-hadamards": _between_hadamards,
    "cnot-circuit": _sparse,
    "clifford-circuit": partial(_sparse, clifford=True),
    "sparse-matrix": lambda n, size: _sparse(n, size).matrix(),
    "sparse-clifford": lambda n, size: rs.Clifford.from_circuit(_sparse(n, size, clifford=True)),
    "shallow": lambda n, depth: circuit_of_depth(n, depth, FIRST_SEED).matrix(),
    "band": lambda n, layers: local_circuit(rs.Topology.line(n), layers, FIRST_SEED).matrix(),
    "block-band": block_band,
    "layers": _layers,
    "permuted-layers": _permuted_layers,
    "permutation": _permutation,
    "cipher": lambda name: rs.read_target(next(corpus().glob(f"*ciphers/{name}.txt"))).target,
    "zero": lambda code: _strings(code, "zero_state"),
    "code": lambda code: _strings(code, "stabilizers"),
    "logicals": lambda n, k: random_code(n, k, FIRST_SEED, with_logicals=True),
    "state": lambda n: random_code(n, 0, FIRST_SEED),
    "ghz": ghz,
    "surface": lambda distance: surface(distance).logical_state(),
    "hamming": lambda r: hamming(r).logical_state(),
    "shor": shor_plus,
    "tpar": lambda name: rs.read_program(corpus() / "tpar" / f"{name}.qc"),
    "tpar-ancillas": lambda name: rs.read_program(corpus() / "tpar-ancillas" / f"{name}.qc"),
    "random": random_program,
    "qasmbench": _qasmbench,
    "qiskit": _in_qiskit,
}


def _transpiled(circuit: Any, case: Case) -> Figures:
    """Qiskit's level 3 with refsynth's three stages. The row's effort is only a label."""
    from qiskit import transpile
    from qiskit.transpiler import CouplingMap

    devices = {
        "heavy-hex:5": CouplingMap.from_heavy_hex(5),
        "grid:6x6": CouplingMap.from_grid(6, 6),
    }
    stages = dict.fromkeys(("layout_method", "routing_method", "optimization_method"), "refsynth")
    call = partial(transpile, circuit, basis_gates=_BASIS, coupling_map=devices[case.device])
    result, seconds = timed(
        partial(
            call, optimization_level=3, seed_transpiler=0, qubits_initially_zero=False, **stages
        )
    )
    depth = result.depth(lambda gate: len(gate.qubits) == 2)
    return Figures(depth, result.num_nonlocal_gates(), seconds)


# The rows.


def _rows(
    family: str,
    entry: str,
    subject: str,
    device: str,
    efforts: tuple[str, ...] = QUICK,
    **options: Any,
) -> Iterator[Case]:
    """One for each effort. Options at their default stay out of the name."""
    given = {key: value for key, value in options.items() if value not in (False, "depth")}
    return (Case(family, entry, subject, device, effort, given) for effort in efforts)


def _dense() -> Iterator[Case]:
    row = partial(_rows, "dense", "synthesize")
    small = ((6, "line"), (8, "ladder:2"), (12, "grid:3x4"), (16, "line"), (19, "heavy-hex:3"))
    for kind, (n, device) in product(KINDS, (*small, (32, "ladder:2"), (64, "grid:8x8"))):
        yield from row(f"{kind} {n}", device)
    for kind in KINDS:
        yield from row(f"{kind} 57", "heavy-hex:5")
        yield from row(f"{kind} 64", "line")
        yield from row(f"{kind} 16", "grid:4x4", allow_permutation=True)
        yield from row(f"{kind} 10", "heavy-hex:3", place=True)
    yield from row("matrix 12", "line", one_qubit_gates=True)
    yield from row("hadamard-free 24", "line")
    yield from row("between-hadamards 16", "line")
    yield from row("matrix 12", "line", ("best",))
    yield from row("clifford 9", "grid:3x3", ("best",))


def _all_to_all() -> Iterator[Case]:
    row = partial(_rows, "all-to-all", "synthesize")
    for kind, n in product(KINDS, (6, 16, 64)):
        yield from row(f"{kind} {n}", "full")
    for subject in ("matrix 12", "matrix 32", "clifford 24", "shallow 60 10", "shallow 60 20"):
        yield from row(subject, "full", allow_permutation=True)
    for subject in ("shallow 24 6", "sparse-clifford 24 40", "between-hadamards 24"):
        yield from row(subject, "full")
    yield from row("matrix 64", "full", ancillas=256)
    yield from row("clifford 32", "full", ancillas=128)
    yield from row("matrix 8", "full", one_qubit_gates=True)
    yield from row("matrix 10", "full", ("best",))


def _size() -> Iterator[Case]:
    row = partial(_rows, "size", "synthesize", metric="size")
    devices = ((10, "full"), (32, "full"), (8, "line"), (12, "grid:3x4"), (19, "heavy-hex:3"))
    for kind, (n, device) in product(KINDS, devices):
        yield from row(f"{kind} {n}", device)
    yield from row("matrix 32", "line")
    yield from row("clifford 36", "grid:6x6", allow_permutation=True)
    yield from row("matrix 16", "full", allow_permutation=True)
    yield from row("matrix 16", "full", max_depth=20)
    yield from row("matrix 6", "full", ("best",))


def _sparse_rows() -> Iterator[Case]:
    row = partial(_rows, "sparse", "synthesize")
    free = partial(row, allow_permutation=True)
    yield from row("cnot-circuit 32 8", "line")
    yield from row("cnot-circuit 36 36", "grid:6x6", metric="size")
    yield from row("clifford-circuit 19 19", "heavy-hex:3")
    yield from row("sparse-matrix 16 16", "ladder:2")
    yield from row("sparse-clifford 16 12", "grid:4x4")
    yield from row("sparse-clifford 12 12", "line", metric="size")
    yield from row("band 64 4", "line")
    yield from row("permutation 36", "grid:6x6")
    yield from free("cnot-circuit 36 108", "grid:6x6")
    yield from free("sparse-matrix 32 32", "line")
    yield from free("cnot-circuit 57 57", "heavy-hex:5", place=True)
    yield from free("clifford-circuit 36 36", "grid:6x6", place=True)
    yield from row("cnot-circuit 14 10", "heavy-hex:3", place=True, metric="size")
    yield from row("cnot-circuit 14 6", "heavy-hex:3", ancillas=2)
    yield from row("cnot-circuit 12 12", "grid:3x4", ("best",), place=True)


def _large() -> Iterator[Case]:
    row = partial(_rows, "large", "synthesize")
    yield from row("matrix 156", "fez")
    yield from row("clifford 120", "nighthawk")
    yield from row("matrix 256", "full")
    yield from row("clifford 128", "full")
    yield from row("matrix 128", "full", metric="size")
    yield from row("band 400 6", "line")
    yield from row("shallow 300 6", "full")
    yield from row("matrix 1000", "line")
    yield from row("clifford 400", "line", ("fast",))
    yield from row("matrix 400", "grid:20x20", ("fast",))
    yield from row("matrix 1024", "full", ("fast",))
    yield from row("matrix 256", "full", ("fast",), ancillas=1024)


def _ciphers() -> Iterator[Case]:
    row = partial(_rows, "ciphers", "synthesize", device="full", allow_permutation=True)
    for name, metric in product(("AES", "Joltik", "Fox_Mu4"), METRICS):
        yield from row(f"cipher {name}", metric=metric)
    yield from row("cipher Khazad", metric="size")
    yield from row("cipher MIDORI", allow_permutation=False)
    yield from row("cipher SmallScale_AES", metric="size", allow_permutation=False)


def _codes() -> Iterator[Case]:
    prepare, encode = (partial(_rows, "codes", entry) for entry in ("prepare", "encode"))
    for metric in METRICS:
        for code in ("8_3_3", "23_1_7", "72_12_6"):
            yield from prepare(f"zero {code}", "full", metric=metric)
        yield from encode("code 15_3_5", "full", metric=metric)
        yield from prepare("shor", "guadalupe", metric=metric, place=True)
    yield from prepare("zero 144_12_12", "full")
    yield from prepare("zero 30_6_5", "full", metric="size", max_depth=8)
    yield from prepare("ghz 64", "grid:8x8")
    yield from prepare("surface 7", "grid:7x7")
    yield from prepare("hamming 4", "heavy-hex:5", place=True)
    yield from prepare("state 16", "grid:4x4")
    yield from prepare("state 57", "heavy-hex:5")
    yield from prepare("state 32", "line")
    yield from prepare("state 48", "full")
    yield from encode("logicals 12 6", "full")
    yield from encode("logicals 12 6", "line")
    yield from prepare("zero 15_7_3", "full", ("best",))


def _programs() -> Iterator[Case]:
    row = partial(_rows, "programs", "optimize")
    for name in ("mod5_4", "hwb6", "gf2_6_mult"):
        yield from row(f"tpar {name}", "full")
    for name in ("adder_8", "gf2_8_mult"):
        yield from row(f"tpar {name}", "full", allow_permutation=True)
    for name in ("gf2_4_mult", "gf2_7_mult"):
        yield from row(f"tpar-ancillas {name}", "full", allow_permutation=True, use_zero_wires=True)
    yield from row("random 300", "full")
    yield from row("random 3000", "full", ("fast",), metric="size")
    for name, metric in product(("adder_n10", "qpe_n9"), ("two-qubit-depth", "size")):
        yield from row(f"qasmbench {name}", "full", metric=metric)
    yield from row("qasmbench bigadder_n18", "full", metric="size", allow_permutation=True)
    yield from row("qasmbench qaoa_n6", "line", metric="two-qubit-depth", route=True)
    yield from row("qasmbench qec9xz_n17", "heavy-hex:3", metric="size", place=True)
    yield from row("tpar tof_4", "line", route=True)
    yield from row("tpar mod5_4", "full", ("best",))
    yield from row("tpar tof_3", "full", ("best",), metric="size")


def _stages() -> Iterator[Case]:
    row = partial(_rows, "stages", "transpile", efforts=("default",))
    yield from row("qiskit adder_n10", "heavy-hex:5")
    yield from row("qiskit bv_n19", "heavy-hex:5")
    yield from row("qiskit qpe_n9", "grid:6x6")


def _exact() -> Iterator[Case]:
    row = partial(_rows, "exact", "solve_exactly", efforts=("default",))
    yield from row("matrix 5", "line")
    yield from row("matrix 5", "full")
    yield from row("matrix 4", "line", metric="size")
    yield from row("matrix 6", "line")
    yield from row("matrix 6", "full")
    yield from row("clifford 3", "line")
    yield from row("matrix 5", "full", allow_permutation=True)


def _special() -> Iterator[Case]:
    """Rows that one part of a search is kept for. Each gets worse without the part named."""
    fast, default = (partial(_rows, "special", efforts=(effort,)) for effort in QUICK)
    free = {"allow_permutation": True}
    yield from fast("synthesize", "block-band 200 4", "line")  # the band
    yield from fast("synthesize", "matrix 8", "line")  # the small search's cost by labels
    yield from default("synthesize", "matrix 12", "line", **free)  # outputs moved near inputs
    yield from default("synthesize", "permutation 57", "heavy-hex:5")  # elimination to a path
    yield from default("synthesize", "layers 200 3", "full")  # descent by whole layers
    yield from default("synthesize", "layers 32 6", "full", **free)  # rewritten windows
    yield from default("synthesize", "permuted-layers 32 5", "full")  # the permutation folded in
    yield from default("synthesize", "matrix 9", "full", metric="size")  # stretches afresh
    yield from default("synthesize", "matrix 12", "full", metric="size")  # varied costs
    yield from default("synthesize", "cipher SmallScale_AES", "full", **free)  # orbits
    yield from default("synthesize", "sparse-clifford 19 30", "heavy-hex:3")  # the long path
    yield from default("synthesize", "clifford 10", "full", **free)  # outputs in any order
    yield from fast("prepare", "shor 8", "full")  # collapsing twins, in gates
    yield from fast("prepare", "surface 7", "full", metric="size")  # peeling along edges
    yield from fast("prepare", "surface 5", "grid:5x5", metric="size")  # peeling on a device
    yield from fast("prepare", "ghz 40", "fez", place=True)  # growth along trees
    yield from fast("prepare", "state 16", "grid:4x4", metric="size")  # device elimination
    yield from default("prepare", "state 8", "line", metric="size")  # beams on strings
    yield from default("prepare", "zero 12_2_4", "grid:4x4", place=True)  # varied layouts
    yield from fast("encode", "logicals 24 18", "full")  # an operator before any encoder
    yield from fast("optimize", "tpar gf2_10_mult", "full", **free)  # elimination at a stall


def cases() -> list[Case]:
    """Every row, family by family."""
    families = (_dense, _all_to_all, _size, _sparse_rows, _large)
    families += (_ciphers, _codes, _programs, _stages, _exact, _special)
    return [case for family in families for case in family()]


def add_selection(parser: argparse.ArgumentParser) -> None:
    """The flags that `selected` reads."""
    families = list(dict.fromkeys(case.family for case in cases()))
    parser.add_argument("--family", nargs="+", choices=families, default=families)
    parser.add_argument("--effort", nargs="+", choices=EFFORTS, default=EFFORTS)
    parser.add_argument("--match", default="", metavar="TEXT", help="a part of a row's name")


def selected(options: argparse.Namespace) -> list[Case]:
    """The rows that the flags choose."""
    rows = [
        case
        for case in cases()
        if case.family in options.family
        and case.effort in options.effort
        and options.match in case.name
    ]
    if not rows:
        raise SystemExit("no row matches; python -m benchmarks.cases lists them")
    return rows


if __name__ == "__main__":
    for each in cases():
        print(f"{each.family:12}{each.name}")
