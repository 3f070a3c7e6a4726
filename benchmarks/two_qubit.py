"""`optimize` for two-qubit depth and size, beside Qiskit and pytket, and how its time grows.

optimize.py puts the contests on QASMBench into the manual. This benchmark only prints.
"""

from collections.abc import Callable, Iterator
from functools import partial

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.quantum_info import random_statevector

import refsynth as rs
from benchmarks.common import FIRST_SEED, Contest, Run, corpus, main, note, ratio, timed
from benchmarks.inputs import random_program
from benchmarks.peer_depths import DEPTH_WEIGHTS, SIZE_WEIGHTS
from benchmarks.tables import show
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


def by_peers(given: QuantumCircuit) -> list[tuple[int, int]]:
    """Qiskit's level 3, pytket's `FullPeepholeOptimise` and `GreedyPauliSimp` at each weight."""
    from pytket import OpType, passes
    from pytket.qasm import circuit_from_qasm_str

    found, start = [counts(translated(given, 3))], circuit_from_qasm_str(qasm2.dumps(given))
    passes.AutoRebase({OpType.CX, OpType.Rz, OpType.Rx, OpType.H, OpType.X}).apply(start)
    greedy = (passes.GreedyPauliSimp(depth_weight=w) for w in (*SIZE_WEIGHTS, *DEPTH_WEIGHTS))
    for each in (passes.FullPeepholeOptimise(), *greedy):
        each.apply(circuit := start.copy())
        found.append((circuit.depth_2q(), circuit.n_2qb_gates()))
    return found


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


def qasmbench(effort: Effort) -> Iterator[list[Contest]]:
    """For each circuit, without its measurements and barriers, a contest in each of `METRICS`."""
    for metric in METRICS:
        ours(random_program(60), metric, "fast")()  # Imports come before the clock starts.
    for path in sorted((corpus() / "qasmbench").glob("*.qasm")):
        circuit = QuantumCircuit.from_qasm_file(str(path))
        circuit.remove_final_measurements()
        circuit.data = [gate for gate in circuit.data if gate.name not in ("barrier", "measure")]
        text = qasm2.dumps(given := translated(circuit, 0))
        program = parse_program(Source(path.name, text.encode()))
        (peers, their_seconds), contests = timed(partial(by_peers, given)), []
        for index, metric in enumerate(METRICS):
            result, seconds = timed(ours(program, metric, effort))
            cost, least = confirmed(result, given)[index], min(peer[index] for peer in peers)
            note(f"{path.stem}, {metric}: from {counts(given)[index]} to {cost}, and peers {least}")
            contests.append(Contest(cost, least, seconds, their_seconds))
        yield contests


def growth(run: Run) -> None:
    """Random Clifford+T circuits, ten times longer in each row, at fast effort.

    Each metric is a share of the input's. "Time" is that for a gate, over that in the first row.
    """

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
    show(header, rows())


if __name__ == "__main__":
    main(__doc__, growth)
