"""Expected errors inside `transpile`, beside Qiskit's level 3 with the same Target.

The machines are the snapshots of qiskit-ibm-runtime, and the noisy simulation is qiskit-aer's.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise
from statistics import fmean

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import quantum_volume
from qiskit.quantum_info import Statevector
from qiskit.synthesis import adder_ripple_c04, synth_qft_full
from qiskit.transpiler import PassManager, Target
from qiskit.transpiler.passes import ALAPScheduleAnalysis, PadDelay

from benchmarks.common import FIRST_SEED, Run, main, timed
from benchmarks.tables import publish
from benchmarks.transpile import (
    STAGES,
    ansatz,
    counts,
    measured,
    on_random_product,
    qaoa,
    qasmbench,
    spread,
    target_of,
)
from refsynth.interop.qiskit import estimate

MACHINES = ("Kawasaki", "Pittsburgh", "Marrakesh", "Brisbane", "Kingston")
"""The rows take these in turn. Tune on Fez, Torino and Sherbrooke only."""
SIMULATED_UP_TO, EXACTLY_UP_TO, TRAJECTORIES = 12, 10, 400
"""A circuit of up to 12 qubits is simulated: exactly if it is on 10 wires or fewer."""


def heisenberg(rows: int, columns: int, steps: int) -> QuantumCircuit:
    """First-order steps on a square lattice, from a state with every other qubit flipped."""
    n = rows * columns
    across = [(q, q + 1) for q in range(n) if (q + 1) % columns]
    down = [(q, q + columns) for q in range(n - columns)]
    edges = sorted(across, key=lambda e: e[0] % columns % 2)
    edges += sorted(down, key=lambda e: e[0] // columns % 2)
    circuit = QuantumCircuit(n)
    circuit.x(range(0, n, 2))
    for edge in edges * steps:
        for gate in (circuit.rxx, circuit.ryy, circuit.rzz):
            gate(0.3, *edge)
    return circuit


def ghz(n: int) -> QuantumCircuit:
    """As it is usually written: a chain of CNOTs."""
    circuit = QuantumCircuit(n)
    circuit.h(0)
    for pair in pairwise(range(n)):
        circuit.cx(*pair)
    return circuit


CIRCUITS: dict[str, Callable[[], QuantumCircuit]] = {
    "QAOA 8, 2 rounds": partial(qaoa, 8, 2, FIRST_SEED),
    "QAOA 20, 2 rounds": partial(qaoa, 20, 2, FIRST_SEED),
    "QAOA 40, 1 round": partial(qaoa, 40, 1, FIRST_SEED),
    "Adder 8": lambda: on_random_product(adder_ripple_c04(3)),
    "Adder 26": lambda: on_random_product(adder_ripple_c04(12)),
    "QFT 8": lambda: on_random_product(synth_qft_full(8)),
    "QFT 14": lambda: on_random_product(synth_qft_full(14)),
    "Ansatz 10, circular": partial(ansatz, 10, 3, "circular", FIRST_SEED),
    "Ansatz 50, linear": partial(ansatz, 50, 2, "linear", FIRST_SEED),
    "GHZ 10": partial(ghz, 10),
    "GHZ 40": partial(ghz, 40),
    "Heisenberg 2x4": partial(heisenberg, 2, 4, 2),
    "Heisenberg 5x5": partial(heisenberg, 5, 5, 1),
    "Quantum volume 8": partial(quantum_volume, 8, seed=FIRST_SEED),
    "Quantum volume 14": partial(quantum_volume, 14, 8, seed=FIRST_SEED),
    **{
        name: partial(qasmbench, name)
        for name in (
            "qpe_n9",
            "adder_n10",
            "qf21_n15",
            "qec9xz_n17",
            "bv_n19",
            "qram_n20",
            "knn_n25",
        )
    },
}


def compiled(circuit: QuantumCircuit, target: Target, **stages: str) -> QuantumCircuit:
    """At level 3."""
    return transpile(circuit, target=target, optimization_level=3, seed_transpiler=0, **stages)


def operation_errors(circuit: QuantumCircuit, target: Target) -> float:
    """The sum of -ln(1 - e), straight from the Target."""
    total = 0.0
    for each in circuit.data:
        if each.name != "barrier":
            error = target[each.name][tuple(circuit.find_bit(q).index for q in each.qubits)].error
            total += math.inf if error == 1 else -math.log1p(-(error or 0))
    return total


@cache
def gate_noise(machine: str) -> dict[tuple[str, tuple[int, ...]], object]:
    """Aer's channel for each gate: decay during it, and depolarising noise for the rest."""
    from qiskit_aer.noise.device import basic_device_gate_errors

    found = basic_device_gate_errors(target=target_of(machine))
    return {(name, tuple(qubits)): error for name, qubits, error in found}


def simulated_fidelity(circuit: QuantumCircuit, machine: str) -> float:
    """That of the noisy state before the measurements, times the chance of a right readout.

    Each qubit also decays in the delays of Qiskit's late schedule.
    """
    from qiskit_aer import AerSimulator
    from qiskit_aer.noise import thermal_relaxation_error

    target, index = target_of(machine), {qubit: k for k, qubit in enumerate(circuit.qubits)}
    wires = sorted(
        {index[q] for each in circuit.data if each.name != "barrier" for q in each.qubits}
    )
    passes = PassManager([ALAPScheduleAnalysis(target=target), PadDelay(target=target)])
    ideal, noisy, readout = QuantumCircuit(len(wires)), QuantumCircuit(len(wires)), 1.0
    for each in passes.run(circuit).data:
        qubits = tuple(index[qubit] for qubit in each.qubits)
        if each.name == "barrier" or qubits[0] not in wires:
            continue
        places, own = [wires.index(q) for q in qubits], target.qubit_properties[qubits[0]]
        if each.name == "measure":
            readout *= 1 - target["measure"][qubits].error
        elif each.name != "delay":
            ideal.append(each.operation, places)
            noisy.append(each.operation, places)
            if error := gate_noise(machine).get((each.name, qubits)):
                noisy.append(error, places)
        elif own.t1 and own.t2:
            times = own.t1, min(own.t2, 2 * own.t1), each.operation.duration * target.dt
            noisy.append(thermal_relaxation_error(*times), places)
    wanted, options = Statevector(ideal).data, {"max_parallel_threads": 1, "seed_simulator": 0}
    if len(wires) <= EXACTLY_UP_TO:
        noisy.save_density_matrix(label="state")
        result = AerSimulator(method="density_matrix", **options).run(noisy, shots=1).result()
        return readout * (wanted.conj() @ result.data()["state"].data @ wanted).real
    noisy.save_statevector(label="state", pershot=True)
    result = AerSimulator(method="statevector", **options).run(noisy, shots=TRAJECTORIES).result()
    return readout * fmean(abs(np.vdot(wanted, s.data)) ** 2 for s in result.data()["state"])


@cache
def both(name: str) -> tuple[str, list[QuantumCircuit], float]:
    """The row's machine, Qiskit's circuit and ours, and the ratio of their times."""
    machine = MACHINES[list(CIRCUITS).index(name) % len(MACHINES)]
    circuit, target = measured(CIRCUITS[name]()), target_of(machine)
    runs = [timed(partial(compiled, circuit, target, **stages)) for stages in ({}, STAGES)]
    return machine, [result for result, _ in runs], runs[1][1] / runs[0][1]


def errors(run: Run) -> None:
    """Our figures over Qiskit's. Each circuit's row is printed first."""
    compiled(ghz(2), target_of(MACHINES[0]), **STAGES)  # Imports come before the clock.
    shares = []
    for name in CIRCUITS:
        machine, results, time = both(name)
        target = target_of(machine)
        figures = [
            (operation_errors(each, target), sum(estimate(each, target)), *counts(each))
            for each in results
        ]
        shares.append([*(ours / theirs for theirs, ours in zip(*figures, strict=True)), time])
        cells = [f"{error:.3f}, {depth} / {size}" for error, _, depth, size in figures]
        print(name, machine, *cells, *(f"{share:.2f}" for share in shares[-1]), sep=" | ")
    # A row in which level 3 uses a dead coupler has no finite ratio.
    columns = zip(*filter(all, shares), strict=True)
    names = "Expected errors", "With idle decay", "Two-qubit depth", "Two-qubit gates", "Time"
    rows = [[name, len(each), spread(each)] for name, each in zip(names, columns, strict=True)]
    header = ["Over level 3", "Circuits", "Mean (range)"]
    publish("error-rates", header, rows, peers=["Qiskit", "qiskit-ibm-runtime"], write=run.write)


def simulation(run: Run) -> None:
    """Our figures over Qiskit's. Each circuit's row is printed first."""
    shares, disagreeing = [], []
    for name in (name for name in CIRCUITS if CIRCUITS[name]().num_qubits <= SIMULATED_UP_TO):
        machine, results, _ = both(name)
        guessed = [estimate(each, target_of(machine)).success for each in results]
        found = [simulated_fidelity(each, machine) for each in results]
        a, b = (np.sign(round(ours - theirs, 3)) for theirs, ours in (guessed, found))
        disagreeing += [name] * int(a != b)
        shares.append([ours / theirs for theirs, ours in (guessed, found)])
        cells = [f"{theirs:.3f}, {ours:.3f}" for theirs, ours in (guessed, found)]
        print(name, machine, *cells, sep=" | ", flush=True)
    row = [len(shares), *map(spread, zip(*shares, strict=True)), "; ".join(disagreeing) or "none"]
    header = ["Circuits", "Estimated success", "Simulated fidelity", "Another winner on"]
    publish("error-simulation", header, [row], peers=["Qiskit", "qiskit-aer"], write=run.write)


if __name__ == "__main__":
    main(__doc__, errors, simulation)
