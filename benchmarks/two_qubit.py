"""`optimize` for two-qubit depth and size, beside Qiskit and pytket."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import geometric_mean

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.quantum_info import random_statevector

import refsynth as rs
from benchmarks.common import FIRST_SEED, Run, corpus, main, ratio, timed
from benchmarks.inputs import random_program
from benchmarks.tables import publish
from refsynth.formats.circuit_file import parse_program
from refsynth.formats.source import Source
from refsynth.model import Effort
from refsynth.model.program import Program
from refsynth.model.program.timing import PROGRAM_METRICS, ProgramMetric

BASIS = ["cx", "rz", "sx", "x", "h"]
METRICS: tuple[ProgramMetric, ...] = ("two-qubit-depth", "size")
SIMULATED_UP_TO = 18


def counts(circuit: QuantumCircuit) -> tuple[int, int]:
    """The depth and the number of its two-qubit gates."""
    return circuit.depth(lambda gate: len(gate.qubits) == 2), circuit.num_nonlocal_gates()


def translated(circuit: QuantumCircuit, level: int) -> QuantumCircuit:
    """In `BASIS`, and the same on every input."""
    return transpile(
        circuit,
        basis_gates=BASIS,
        optimization_level=level,
        seed_transpiler=0,
        qubits_initially_zero=False,
    )


def pytket(name: str, text: str) -> tuple[tuple[int, int], float]:
    """What a pass reaches with its default options, and its time alone."""
    from pytket import OpType, passes
    from pytket.qasm import circuit_from_qasm_str

    circuit = circuit_from_qasm_str(text)
    passes.AutoRebase({OpType.CX, OpType.Rz, OpType.Rx, OpType.H, OpType.X}).apply(circuit)
    seconds = timed(partial(getattr(passes, name)().apply, circuit))[1]
    return (circuit.depth_2q(), circuit.n_2qb_gates()), seconds


def ours(program: Program, metric: ProgramMetric, effort: Effort) -> Callable[[], rs.Optimization]:
    """The run, to be timed. Its check is part of it."""
    return partial(rs.optimize, program, effort=effort, allow_permutation=True, metric=metric)


def confirmed(result: rs.Optimization, given: QuantumCircuit) -> tuple[int, int]:
    """Qiskit's counts of the result, once it has run both on a random state, if that fits."""
    made, n = QuantumCircuit.from_qasm_str(rs.format_circuit(result.circuit)), given.num_qubits
    if n <= SIMULATED_UP_TO:
        state = random_statevector(2**n, seed=FIRST_SEED)
        axes = [n - 1 - wire for wire in reversed(result.circuit.output_wires())]
        found = state.evolve(made).data.reshape([2] * n).transpose(axes).ravel()
        if abs(found.conj() @ state.evolve(given).data) < 1 - 1e-9:
            raise SystemExit("Qiskit finds that a result differs from its input")
    return counts(made)


def qasmbench(run: Run) -> None:
    """Each cell is two-qubit depth / two-qubit gates."""

    def rows() -> Iterator[list[object]]:
        shares: list[list[tuple[float, float]]] = []
        for metric in METRICS:
            ours(random_program(60), metric, "fast")()  # Imports come before the clock starts.
        for path in sorted((corpus() / "qasmbench").glob("*.qasm")):
            circuit = QuantumCircuit.from_qasm_file(str(path))
            circuit.remove_final_measurements()
            circuit.data = [
                gate for gate in circuit.data if gate.name not in ("barrier", "measure")
            ]
            text = qasm2.dumps(given := translated(circuit, 0))
            program = parse_program(Source(path.name, text.encode()))
            peephole, seconds = pytket("FullPeepholeOptimise", text)
            peers = [counts(translated(given, 3)), peephole, pytket("GreedyPauliSimp", text)[0]]
            cells = [counts(given), *peers]
            shares.append([])
            for index, metric in enumerate(METRICS):
                for effort in ("fast", "default"):
                    result, spent = timed(ours(program, metric, effort))
                    cells.append(confirmed(result, given))
                    least = min(peer[index] for peer in peers)
                    shares[-1].append((cells[-1][index] / least, spent / seconds))
            yield [path.stem, *(f"{depth} / {size}" for depth, size in cells)]
        columns, blank = [list(zip(*c, strict=True)) for c in zip(*shares, strict=True)], [""] * 4
        yield ["Metric over best peer's", *blank, *(f"{geometric_mean(c[0]):.3f}" for c in columns)]
        yield ["Time over Peephole's", *blank, *(ratio(geometric_mean(c[1]), 1) for c in columns)]
        yield ["Worst such time", *blank, *(ratio(max(c[1]), 1) for c in columns)]

    header = ["Circuit", "Input", "Qiskit", "Peephole", "Greedy"]
    header += ["Depth, fast", "Depth", "Size, fast", "Size"]
    publish("two-qubit", header, rows(), peers=["Qiskit", "pytket"], write=run.write)


def growth(run: Run) -> None:
    """Random Clifford+T circuits, ten times longer in each row."""

    def rows() -> Iterator[list[object]]:
        first: dict[ProgramMetric, float] = {}
        for metric in PROGRAM_METRICS:
            ours(random_program(60), metric, "fast")()
        for size in (1000, 10_000, 100_000)[: 2 + run.long]:
            program, cells = random_program(size), list[object]()
            for metric in PROGRAM_METRICS:
                result, seconds = timed(ours(program, metric, "fast"))
                left = {
                    "depth": result.depth / result.before.depth,
                    "two-qubit-depth": result.after.two_qubit_depth / result.before.two_qubit_depth,
                    "size": result.size / result.size_before,
                }
                each = seconds / size
                cells += [f"{left[metric]:.2f}", ratio(each, first.setdefault(metric, each))]
            yield [size, *cells]

    header = ["Gates", *(name for metric in PROGRAM_METRICS for name in (f"`{metric}`", "Time"))]
    publish("two-qubit-growth", header, rows(), write=run.write)


if __name__ == "__main__":
    main(__doc__, qasmbench, growth)
