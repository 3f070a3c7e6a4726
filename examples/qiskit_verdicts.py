"""The oracle's verdicts on Qiskit's own synthesis functions.

Run `python examples/qiskit_verdicts.py [LARGEST_SIZE]`. Each function is held to the depth that
Qiskit documents for it, and the Clifford method for a line also to Maslov and Yang's 7n - 4.
"""

import sys
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import qiskit
from qiskit import QuantumCircuit, synthesis

from refsynth.interop.qiskit import circuit_from_qiskit, clifford_to_qiskit
from refsynth.model.hadamard_free import HadamardFree
from refsynth.testing import Case, Contract, Passed, PortError, check_port
from refsynth.testing.contract import SIZES

QiskitPort = Callable[[Case], QuantumCircuit]


def linear(function: Callable[..., QuantumCircuit]) -> QiskitPort:
    return lambda case: function(case.matrix.to_numpy().astype(bool))


def permutation(function: Callable[..., QuantumCircuit]) -> QiskitPort:
    return lambda case: function(list(case.matrix.as_permutation() or ()))


def clifford(function: Callable[..., QuantumCircuit]) -> QiskitPort:
    return lambda case: function(clifford_to_qiskit(case.clifford))


def cx_cz(case: Case) -> QuantumCircuit:
    """Qiskit's function makes the CZ and CNOT layers; the one-qubit layers go around it."""
    layers, circuit = HadamardFree.from_clifford(case.clifford), QuantumCircuit(case.n)
    for qubit, exponent in enumerate(layers.phases.exponents):
        circuit.p(exponent * np.pi / 2, qubit)
    pairs = [[row >> column & 1 for column in range(case.n)] for row in layers.phases.cz_rows]
    middle = synthesis.synth_cx_cz_depth_line_my(
        layers.matrix.to_numpy().astype(bool), np.triu(np.array(pairs, dtype=bool))
    )
    circuit.compose(middle, inplace=True)
    for qubit in range(case.n):
        if layers.flips >> qubit & 1:
            circuit.x(qubit)
    return circuit


SUBJECTS: dict[str, tuple[QiskitPort, Contract]] = {
    "synth_cnot_depth_line_kms, depth 5n": (
        linear(synthesis.synth_cnot_depth_line_kms),
        Contract("kms", "line"),
    ),
    "synth_cnot_count_full_pmh": (linear(synthesis.synth_cnot_count_full_pmh), Contract()),
    "synth_permutation_depth_lnn_kms, depth 3n": (
        permutation(synthesis.synth_permutation_depth_lnn_kms),
        Contract(None, "line", "permutation", max_depth=lambda n: 3 * n),
    ),
    "synth_permutation_acg, depth 6": (
        permutation(synthesis.synth_permutation_acg),
        Contract(kind="permutation", max_depth=lambda _: 6),
    ),
    "synth_permutation_basic": (
        permutation(synthesis.synth_permutation_basic),
        Contract(kind="permutation"),
    ),
    "synth_cx_cz_depth_line_my, depth 5n": (
        cx_cz,
        Contract(None, "line", "hadamard-free", max_depth=lambda n: 5 * n),
    ),
    "synth_clifford_depth_lnn, depth 7n + 2": (
        clifford(synthesis.synth_clifford_depth_lnn),
        Contract(None, "line", "clifford", max_depth=lambda n: 7 * n + 2),
    ),
    "synth_clifford_depth_lnn, depth 7n - 4": (
        clifford(synthesis.synth_clifford_depth_lnn),
        Contract(None, "line", "clifford", max_depth=lambda n: max(7 * n - 4, 0)),
    ),
    "synth_clifford_greedy": (clifford(synthesis.synth_clifford_greedy), Contract(kind="clifford")),
    "synth_clifford_ag": (clifford(synthesis.synth_clifford_ag), Contract(kind="clifford")),
}


def judge(name: str, sizes: list[int]) -> Passed | PortError:
    """What the oracle finds of the named function at these sizes."""
    port, contract = SUBJECTS[name]
    try:
        return check_port(
            lambda case: circuit_from_qiskit(port(case)),
            replace(contract, sizes=sizes),
            examples=5,
            aim=False,
        )
    except PortError as error:
        return error


def verdict(name: str, sizes: list[int]) -> str:
    """The same in one line."""
    outcome = judge(name, sizes)
    if isinstance(outcome, PortError):
        target = str(outcome.case.target).replace("\n", ", ")
        return f"fails at n = {outcome.case.n} on [{target}]: {outcome.witness}"
    return f"passes {outcome.cases} cases; depth {outcome.worst_depths[-1]} at n = {sizes[-1]}"


if __name__ == "__main__":
    largest = int(sys.argv[1]) if len(sys.argv) > 1 else 65
    print(f"Qiskit {qiskit.__version__}")
    tried = [n for n in SIZES if n <= largest]
    for subject in SUBJECTS:
        print(f"{subject}: {verdict(subject, tried)}", flush=True)
