"""Tableaux, gate by gate and as a group, against Stim and Qiskit."""

from collections import Counter
from itertools import permutations
from random import Random

import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford as QiskitClifford

from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.model import Circuit, Clifford
from refsynth.model.clifford import random_clifford
from refsynth.model.gate import ONE_QUBIT_GATES, TWO_QUBIT_COST
from refsynth.model.pauli import conjugate_columns

STIM_NAMES = {"sdg": "S_DAG", "sx": "SQRT_X", "sxdg": "SQRT_X_DAG"}


def judged_tableaux(circuit):
    """The tableau of a circuit according to Stim, and according to Qiskit."""
    simulator, theirs = stim.TableauSimulator(), QuantumCircuit(circuit.num_qubits)
    simulator.set_num_qubits(circuit.num_qubits)
    for name, qubits in circuit:
        simulator.do(stim.CircuitInstruction(STIM_NAMES.get(name, name.upper()), qubits))
        getattr(theirs, name)(*qubits)
    xx, xz, zx, zz, x_signs, z_signs = simulator.current_inverse_tableau().inverse().to_numpy()
    stacked = np.block([[xx, xz, x_signs[:, None]], [zx, zz, z_signs[:, None]]])
    return [Clifford.from_tableau(table) for table in (stacked, QiskitClifford(theirs).tableau)]


def random_circuit(n, seed):
    random = Random(seed)
    names = [random.choice([*ONE_QUBIT_GATES, *TWO_QUBIT_COST]) for _ in range(12 * n)]
    return Circuit(
        n, [(g, tuple(random.sample(range(n), 1 + (g in TWO_QUBIT_COST)))) for g in names]
    )


@pytest.mark.parametrize("name", [*ONE_QUBIT_GATES, *TWO_QUBIT_COST])
def test_each_gate_acts_as_stim_and_qiskit_say_on_any_pauli(name):
    for seed in range(8):
        for qubits in permutations(range(2), 1 + (name in TWO_QUBIT_COST)):
            circuit = random_circuit(2, seed).then(Circuit(2, [(name, qubits)]))
            assert judged_tableaux(circuit) == [Clifford.from_circuit(circuit)] * 2


@pytest.mark.parametrize("n", [2, 3, 7, 33])
def test_composition_and_inverse_keep_signs(n):
    first, second = random_circuit(n, 1), random_circuit(n, 2)
    a, b = Clifford.from_circuit(first), Clifford.from_circuit(second)
    assert judged_tableaux(first.then(second)) == [a.then(b)] * 2
    assert judged_tableaux(first.inverse()) == [a.inverse()] * 2
    assert a.inverse_up_to_signs() == Clifford(a.inverse().rows)


def test_known_images():
    circuit = Circuit(2, [("y", (0,)), ("cx", (0, 1)), ("s", (1,)), ("h", (0,))])
    assert str(Clifford.from_circuit(circuit)) == "X0 -> -ZY\nX1 -> +IY\nZ0 -> -XI\nZ1 -> +XZ"
    cnot = Clifford.from_matrix(BitMatrix.from_rows(["10", "11"]))
    assert (cnot.image_text(0), cnot.image_text(3)) == ("+XX", "+ZZ")


@pytest.mark.parametrize("n", range(6))
def test_round_trips(n):
    clifford, matrix = random_clifford(n, n), random_invertible(n, n)
    assert Clifford.from_tableau(clifford.to_tableau()) == clifford
    assert Clifford.from_matrix(matrix).as_matrix() == matrix
    assert clifford.padded(n + 2).restricted(range(n)) == clifford
    assert clifford.padded(n + 2).restricted([n, n + 1]) == Clifford.identity(2)


def test_a_sign_or_a_phase_is_no_matrix():
    for name in ("x", "z", "s", "h"):
        assert Clifford.from_circuit(Circuit(1, [(name, (0,))])).as_matrix() is None


def test_renaming_wires_renames_the_circuit():
    circuit, order = random_circuit(4, 3), [2, 0, 3, 1]
    moved = Clifford.from_circuit(circuit.on_wires(order, 4))
    assert moved.restricted(order) == Clifford.from_circuit(circuit)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["100", "100"], r"rows 0 and 1 \(the images of X0 and Z0\) must anticommute"),
        (["10000", "01100", "00100", "00010"], r"rows 0 and 1 .* must commute"),
        (["10", "01"], "this one is 2 x 2"),
    ],
)
def test_bad_tableaux_are_refused(rows, message):
    with pytest.raises(InputError, match=message):
        Clifford.from_tableau(rows)


def test_other_misuse_is_refused():
    with pytest.raises(InputError, match="on 1 and 2 qubits"):
        Clifford.identity(1).then(Clifford.identity(2))
    with pytest.raises(InputError, match="unknown gate 't'"):
        conjugate_columns([1], [2], [("t", (0,))])


@pytest.mark.parametrize(("n", "cells", "limit"), [(1, 24, 55), (2, 720, 860)])
def test_sampling_is_uniform(n, cells, limit):
    random = Random(0)
    samples = [random_clifford(n, random) for _ in range(20 * cells)]
    counts = Counter(sample if n == 1 else sample.rows for sample in samples)
    assert len(counts) == cells
    assert sum((count - 20) ** 2 / 20 for count in counts.values()) < limit


def test_samples_are_symplectic_and_seeded():
    random_clifford(70, 1).require_symplectic()
    assert random_clifford(5, 1) == random_clifford(5, 1) != random_clifford(5, 2)
