"""Fourier transforms, QAOA, blocks and Hamiltonians, beside Qiskit, pytket and Symphony."""

# Parts of Qiskit have no annotations.
# mypy: allow-untyped-calls

import csv
import random
from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean

from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info.operators.symplectic.sparse_pauli_op import SparsePauliOp
from qiskit.synthesis.evolution.pauli_network import synth_pauli_network_rustiq

import refsynth as rs
from benchmarks.common import FIRST_SEED, Run, corpus, main, ratio, timed
from benchmarks.dense_circuits import brickwork, fourier, qaoa
from benchmarks.hamiltonians import molecule
from benchmarks.tables import publish
from benchmarks.two_qubit import BASIS, METRICS, counts
from refsynth.formats.topology_file import parse_topology
from refsynth.interop.qiskit import topology_to_qiskit


def _cell(figures: tuple[int, int]) -> str:
    return "{} / {}".format(*figures)


def _level_3(given: QuantumCircuit, device: rs.Topology, ours: bool = False) -> QuantumCircuit:
    method = "refsynth" if ours else None
    return transpile(
        given,
        basis_gates=BASIS,
        coupling_map=topology_to_qiskit(device),
        layout_method=method,
        routing_method=method,
        optimization_method=method,
        optimization_level=3,
        seed_transpiler=0,
    )


def networks(run: Run) -> None:
    """Each cell is two-qubit depth / two-qubit gates."""
    cases = [
        ("QFT", fourier(13), "line", False),
        ("Inverse QFT", fourier(13, inverse=True), "line", False),
        ("QFT without its SWAPs", fourier(13, swaps=False), "line", False),
        ("Approximate QFT, reach 3", fourier(13, reach=3, swaps=False), "line", False),
        ("QAOA, all pairs", qaoa(11, FIRST_SEED), "line", True),
        ("QFT", fourier(10), "ladder:2", True),
        ("QFT", fourier(10), "grid:3x4", True),
        ("8 random blocks of 5 CNOTs", brickwork(5, 4, 5, FIRST_SEED), "line", False),
    ]

    def rows() -> Iterator[list[object]]:
        for name, program, topology, is_free in cases:
            device = parse_topology(topology, program.num_qubits)
            given = QuantumCircuit.from_qasm_str(rs.format_circuit(program))
            theirs = _level_3(given, device)
            work = partial(rs.optimize, program, device, "default" if run.long else "fast", 0)
            ours = [work(is_free, route=True, place=is_free, metric=each) for each in METRICS]
            cells = [counts(theirs), *((each.two_qubit_depth, each.size) for each in ours)]
            ends = "free" if is_free else "fixed"
            yield [name, program.num_qubits, topology, ends, *map(_cell, cells)]

    header = ["Circuit", "Qubits", "Device", "Our wires", "Qiskit", "Depth", "Size"]
    publish("rotations-networks", header, rows(), peers=["Qiskit"], write=run.write)


def stages(run: Run) -> None:
    """The three stages of `transpile`, beside its level 3."""

    def rows() -> Iterator[list[object]]:
        given = QuantumCircuit.from_qasm_str(rs.format_circuit(fourier(18)))
        for topology in ("heavy-hex:5", *["line", "grid:6x6"] * run.long):
            device = parse_topology(topology, 18)
            yield [topology, *(_cell(counts(_level_3(given, device, k))) for k in (False, True))]

    header = ["Device", "Qiskit", "refsynth"]
    publish("rotations-stages", header, rows(), peers=["Qiskit"], write=run.write)


def _rustiq(hamiltonian: rs.Hamiltonian, for_size: bool) -> tuple[int, int]:
    terms = SparsePauliOp.from_list([(s[::-1], c) for c, s in hamiltonian.terms]).to_sparse_list()
    network = [(letters, qubits, value.real) for letters, qubits, value in terms]
    options = {"optimize_count": for_size, "preserve_order": False, "upto_phase": True}
    return counts(synth_pauli_network_rustiq(hamiltonian.num_qubits, network, **options))


def _greedy(hamiltonian: rs.Hamiltonian) -> tuple[int, int]:
    from pytket import Circuit, OpType, passes
    from pytket.circuit import PauliExpBox
    from pytket.pauli import Pauli

    circuit = Circuit(hamiltonian.num_qubits)
    for value, letters in hamiltonian.terms:
        qubits = [qubit for qubit, letter in enumerate(letters) if letter != "I"]
        circuit.add_gate(PauliExpBox([Pauli[letters[q]] for q in qubits], value), qubits)
    passes.GreedyPauliSimp(thread_timeout=1000).apply(circuit)
    passes.AutoRebase({OpType.CX, OpType.TK1}).apply(circuit)
    return circuit.depth_2q(), circuit.n_2qb_gates()


def hamiltonians(run: Run) -> None:
    """One step of the first order, all-to-all, with generic coefficients."""

    def rows() -> Iterator[list[object]]:
        folder, rng = corpus() / "hamiltonians", random.Random(FIRST_SEED)
        shares: list[list[tuple[float, float]]] = []
        for peer in csv.DictReader((folder / "peers.csv").read_text().splitlines()):
            strings = [s for _, s in rs.read_hamiltonian(folder / f"{peer['name']}.txt").terms]
            given = rs.Hamiltonian((rng.uniform(0.05, 0.2), letters) for letters in strings)
            symphony = int(peer["symphony_depth"]), int(peer["symphony_cnots"])
            (deep, first), (small, second) = (
                timed(partial(_rustiq, given, k)) for k in (False, True)
            )
            found = [((deep[0], small[1]), (first + second) / 2), timed(partial(_greedy, given))]
            work = partial(rs.evolve, given, None, "default" if run.long else "fast", reorder=True)
            (a, first), (b, second) = (timed(partial(work, metric=each)) for each in METRICS)
            found.append(((a.two_qubit_depth, b.size), (first + second) / 2))
            shares.append([(d / symphony[0], s / symphony[1]) for (d, s), _ in found])
            cells = [f"{_cell(figures)} ({seconds:.2g} s)" for figures, seconds in found]
            yield [peer["name"], len(strings), _cell(symphony), *cells]
        for name, summary in (("Mean over Symphony's", geometric_mean), ("Worst", max)):
            columns = (map(summary, zip(*each, strict=True)) for each in zip(*shares, strict=True))
            yield [name, "", "", *("{:.2f} / {:.2f}".format(*each) for each in columns)]

    header = ["Hamiltonian", "Terms", "Symphony", "Rustiq", "Greedy", "refsynth"]
    publish("rotations-hamiltonians", header, rows(), peers=["Qiskit", "pytket"], write=run.write)


def growth(run: Run) -> None:
    """Random terms of one made-up molecule on 20 qubits."""

    def rows() -> Iterator[list[object]]:
        terms, times = molecule(10, FIRST_SEED, 1).terms, []
        for count in (30, 300, 3000):
            some = random.Random(FIRST_SEED).sample(terms, count)
            result, seconds = timed(partial(rs.evolve, some, None, "fast", reorder=True))
            times.append(seconds)
            rise = ratio(seconds, times[-2]) if len(times) > 1 else ""
            yield [count, _cell((result.two_qubit_depth, result.size)), f"{seconds:.2g} s", rise]

    header = ["Terms", "Result", "Time", "Over the row above"]
    publish("rotations-growth", header, rows(), write=run.write)


if __name__ == "__main__":
    main(__doc__, networks, stages, hamiltonians, growth)
