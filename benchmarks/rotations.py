"""Fourier transforms, QAOA, blocks and Hamiltonians, beside Qiskit, pytket and Symphony."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import csv
import random
from collections.abc import Iterator
from functools import partial
from itertools import combinations, product

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info.operators.symplectic.sparse_pauli_op import SparsePauliOp
from qiskit.synthesis import synth_qft_line
from qiskit.synthesis.evolution.pauli_network import synth_pauli_network_rustiq
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes.routing.commuting_2q_gate_routing import (
    Commuting2qGateRouter,
    FindCommutingPauliEvolutions,
    SwapStrategy,
)

import refsynth as rs
from benchmarks.common import (
    CONTEST_COLUMNS,
    FIRST_SEED,
    Contest,
    Run,
    contest_cells,
    corpus,
    durations,
    main,
    note,
    ratio,
    timed,
)
from benchmarks.dense_circuits import brickwork, fourier, qaoa
from benchmarks.hamiltonians import molecule
from benchmarks.peer_depths import DEPTH_WEIGHTS, SIZE_WEIGHTS, Cost, cost_of, level_3, near_path
from benchmarks.tables import publish, show
from benchmarks.two_qubit import METRICS
from refsynth.formats.topology_file import parse_topology


def _swap_network(n: int) -> QuantumCircuit:
    """Qiskit's own routing of an all-pairs QAOA round on a line. The angles do not change it."""
    terms = [("ZZ", pair, 0.3) for pair in combinations(range(n), 2)]
    circuit = QuantumCircuit(n)
    circuit.append(PauliEvolutionGate(SparsePauliOp.from_sparse_list(terms, n)), range(n))
    colours = {(k, k + 1): (k + 1) % 2 for k in range(n - 1)}
    router = Commuting2qGateRouter(SwapStrategy.from_line(list(range(n))), colours)
    routed = PassManager([FindCommutingPauliEvolutions(), router]).run(circuit)
    # Level 3 would take out SWAP gates, and route the circuit again.
    return transpile(routed, basis_gates=["cx", "u"], optimization_level=0)


def _by_qiskit(program: rs.Program, for_line: QuantumCircuit | None, device: rs.Topology) -> Cost:
    """The least depth and the fewest gates, each of any try."""
    costs = level_3(QuantumCircuit.from_qasm_str(rs.format_circuit(program)), device)
    if for_line is not None:
        costs += level_3(for_line, device, near_path(device)[: for_line.num_qubits])
    return Cost(*map(min, zip(*costs, strict=True)))


def networks(run: Run) -> None:
    """At fast effort, or in a long run at default. Each metric has its own run."""
    cases = [
        ("QFT", fourier(13), synth_qft_line(13), "line", False),
        ("QFT without SWAPs", fourier(13, swaps=False), synth_qft_line(13), "line", False),
        ("QFT", fourier(10), synth_qft_line(10), "grid:3x4", True),
        ("QAOA", qaoa(11, FIRST_SEED), _swap_network(11), "line", True),
    ]
    cases += run.long * [
        ("Inverse QFT", fourier(13, inverse=True), synth_qft_line(13).inverse(), "line", False),
        ("Approximate QFT, reach 3", fourier(13, reach=3, swaps=False), None, "line", False),
        ("QFT", fourier(10), synth_qft_line(10), "ladder:2", True),
        ("8 random blocks of 5 CNOTs", brickwork(5, 4, 5, FIRST_SEED), None, "line", False),
    ]

    def rows() -> Iterator[list[object]]:
        for name, program, for_line, topology, is_free in cases:
            device = parse_topology(topology, program.num_qubits)
            theirs, their_seconds = timed(partial(_by_qiskit, program, for_line, device))
            work = partial(rs.optimize, program, device, "default" if run.long else "fast", 0)
            (shallow, first), (small, second) = (
                timed(partial(work, is_free, route=True, place=is_free, metric=m)) for m in METRICS
            )
            ours = (Cost(each.two_qubit_depth, each.size) for each in (shallow, small))
            where = f"{topology}, {'free' if is_free else 'fixed'}"
            seconds = durations(their_seconds, first, second)
            yield [f"{name}, {program.num_qubits}", where, theirs, *ours, seconds]

    header = ["Circuit, qubits", "Device, wires", "Qiskit", "For depth", "For size", "Seconds"]
    publish("networks", header, rows(), peers=["Qiskit"], write=run.write)


def _rustiq(hamiltonian: rs.Hamiltonian) -> Iterator[Cost]:
    """For depth and for size, with the final Clifford undone gate by gate or synthesised afresh.

    Its third way, `resynth_clifford_method=2`, leaves that Clifford out in Qiskit 2.6.
    """
    terms = SparsePauliOp.from_list([(s[::-1], c) for c, s in hamiltonian.terms]).to_sparse_list()
    network = [(letters, qubits, value.real) for letters, qubits, value in terms]
    build = partial(synth_pauli_network_rustiq, preserve_order=False, upto_phase=True)
    for for_size, method in product((False, True), (0, 1)):
        options = {"optimize_count": for_size, "resynth_clifford_method": method}
        yield cost_of(build(hamiltonian.num_qubits, network, **options).decompose("swap"))


def _greedy(hamiltonian: rs.Hamiltonian) -> Iterator[Cost]:
    """pytket's `GreedyPauliSimp` at each weight. It moves only terms that commute."""
    from pytket import Circuit, OpType, passes
    from pytket.circuit import PauliExpBox
    from pytket.pauli import Pauli

    given = Circuit(hamiltonian.num_qubits)
    for value, letters in hamiltonian.terms:
        qubits = [qubit for qubit, letter in enumerate(letters) if letter != "I"]
        given.add_gate(PauliExpBox([Pauli[letters[q]] for q in qubits], value), qubits)
    for weight in (*SIZE_WEIGHTS, *DEPTH_WEIGHTS):
        circuit = given.copy()
        passes.GreedyPauliSimp(depth_weight=weight, thread_timeout=1000).apply(circuit)
        passes.AutoRebase({OpType.CX, OpType.TK1}).apply(circuit)
        yield Cost(circuit.depth_2q(), circuit.n_2qb_gates())


def hamiltonians(run: Run) -> None:
    """One step of the first order, all-to-all, with generic coefficients."""
    folder, rng = corpus() / "hamiltonians", random.Random(FIRST_SEED)
    contests: dict[str, list[Contest]] = {metric: [] for metric in METRICS}
    list(_greedy(rs.Hamiltonian([(0.1, "XX")])))  # Imports are paid for before the clock starts.
    for row in csv.DictReader((folder / "peers.csv").read_text().splitlines()):
        strings = [s for _, s in rs.read_hamiltonian(folder / f"{row['name']}.txt").terms]
        given = rs.Hamiltonian((rng.uniform(0.05, 0.2), letters) for letters in strings)
        tries, their_seconds = timed(lambda h=given: (list(_rustiq(h)), list(_greedy(h))))
        symphony = Cost(int(row["symphony_depth"]), int(row["symphony_cnots"]))
        work = partial(rs.evolve, given, None, "default" if run.long else "fast", reorder=True)
        for index, metric in enumerate(METRICS):
            result, seconds = timed(partial(work, metric=metric))
            ours = (result.two_qubit_depth, result.size)[index]
            peers = [min(cost[index] for cost in costs) for costs in (*tries, [symphony])]
            note(f"{row['name']}, {metric}: {ours}; Rustiq, pytket and Symphony:", *peers)
            contests[metric].append(Contest(ours, min(peers), seconds, their_seconds))
    rows = ([f"`{metric}`", *contest_cells(each)] for metric, each in contests.items())
    header = ["Metric", *CONTEST_COLUMNS]
    publish("hamiltonians", header, rows, peers=["Qiskit", "pytket"], write=run.write)


def growth(run: Run) -> None:
    """Random terms of one made-up molecule on 20 qubits, at fast effort. It only prints."""

    def rows() -> Iterator[list[object]]:
        terms, times = molecule(10, FIRST_SEED, 1).terms, []
        for count in (30, 300, 3000):
            some = random.Random(FIRST_SEED).sample(terms, count)
            result, seconds = timed(partial(rs.evolve, some, None, "fast", reorder=True))
            times.append(seconds)
            rise = ratio(seconds, times[-2]) if len(times) > 1 else ""
            yield [count, Cost(result.two_qubit_depth, result.size), f"{seconds:.2g} s", rise]

    header = ["Terms", "Result", "Time", "Over the row above"]
    show(header, rows())


if __name__ == "__main__":
    main(__doc__, networks, hamiltonians, growth)
