"""The constructions for a line, with Stim and Qiskit as judges."""

from collections import Counter
from itertools import combinations, product
from random import Random

import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford as QiskitClifford

from refsynth.check import InvariantAuditor, audit_circuit
from refsynth.formats.circuit_file import format_circuit
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.clifford import random_clifford
from refsynth.model.hadamard_free import HadamardFree, random_hadamard_free
from refsynth.synth.clifford.cz_line import synthesize_reversal_with_cz
from refsynth.synth.clifford.hadamard_free_line import phased_network, synthesize_hadamard_free_line
from refsynth.synth.clifford.line import (
    clifford_line_depth,
    junction_block,
    synthesize_clifford_line,
)
from refsynth.synth.clifford.phase_schedule import PACKED_FROM, packed_schedule, phase_schedule
from refsynth.synth.clifford.runs import merge_pair_runs, shortest_words
from refsynth.synth.line.kms import synthesize_kms


def stacked(tableau):
    xx, xz, zx, zz, x_signs, z_signs = tableau.to_numpy()
    return np.block([[xx, xz, x_signs[:, None]], [zx, zz, z_signs[:, None]]])


def assert_judges_agree(table):
    n = len(table) // 2
    circuit = synthesize_clifford_line(Clifford.from_tableau(table))
    audit_circuit(circuit, None, Topology.line(n), clifford_line_depth(n))
    text = f"I {n - 1}\n" + format_circuit(circuit, ".stim")
    assert np.array_equal(stacked(stim.Circuit(text).to_tableau()), table)
    theirs = QuantumCircuit(n)
    for name, qubits in circuit:
        getattr(theirs, name)(*qubits)
    assert np.array_equal(QiskitClifford(theirs).tableau, table)


@pytest.mark.parametrize(("n", "count"), [(1, 24), (2, 11520)])
def test_all_small_cliffords(n, count):
    tableaux = list(stim.Tableau.iter_all(n))
    assert len(tableaux) == count
    for tableau in tableaux:
        assert_judges_agree(stacked(tableau))


@pytest.mark.parametrize("n", [*range(3, 13), 17, 32, 63, 64])
def test_random_cliffords(n):
    for seed in range(1 + 40 // n):
        assert_judges_agree(random_clifford(n, seed).to_numpy())


@pytest.mark.parametrize("n", range(3, 9))
def test_the_depth_is_at_most_7n_minus_6(n):
    assert clifford_line_depth(n) == 7 * n - 6
    assert (
        max(synthesize_clifford_line(random_clifford(n, s)).depth for s in range(60)) <= 7 * n - 6
    )


@pytest.mark.parametrize("n", [*range(9), 21, 40])
def test_hadamard_free_costs_no_cnot_more_than_its_matrix(n):
    for seed in range(1 + 30 // (n + 1)):
        operator = random_hadamard_free(n, seed)
        circuit = synthesize_hadamard_free_line(operator, InvariantAuditor())
        audit_circuit(circuit, operator.to_clifford(), Topology.line(n), 5 * n)
        cnots = tuple(gate for gate in circuit if len(gate.qubits) == 2)
        assert cnots == synthesize_kms(operator.matrix).gates


def test_the_schedule_fits_every_pattern_of_boxes():
    boxes = list(combinations(range(5), 2))
    for pattern in range(1 << len(boxes)):
        swap_plus = {box for index, box in enumerate(boxes) if pattern >> index & 1}
        phases = random_hadamard_free(5, pattern).phases
        schedule = phase_schedule(phases, swap_plus)
        assert packed_schedule(phases, swap_plus) == schedule
        gates = phased_network(swap_plus, schedule)
        found = HadamardFree.from_clifford(Clifford.from_circuit(Circuit(5, gates[::-1])))
        assert found.phases == phases


@pytest.mark.parametrize("n", [*range(12), PACKED_FROM, 33, 101])
@pytest.mark.parametrize("share", [0.1, 0.5, 1])
def test_the_packed_schedule_is_that_of_the_paper(n, share):
    coin, phases = Random(n).random, random_hadamard_free(n, n).phases
    swap_plus = {box for box in combinations(range(n), 2) if coin() < share}
    assert packed_schedule(phases, swap_plus) == phase_schedule(phases, swap_plus)


@pytest.mark.parametrize("n", [*range(10), 30])
def test_reversal_with_czs(n):
    phases = random_hadamard_free(n, n).phases
    reversal = Clifford.from_matrix(BitMatrix.from_permutation(range(n - 1, -1, -1)))
    circuit = synthesize_reversal_with_cz(phases)
    audit_circuit(circuit, reversal.then(phases.to_clifford()), Topology.line(n), 2 * n + 2)


def test_every_junction_needs_at_most_two_cnots():
    for case in product((False, True), range(4), range(4), range(4)):
        block = Circuit(2, junction_block(*case))
        merged = Circuit(2, merge_pair_runs(block))
        assert merged.size <= 2
        assert Clifford.from_circuit(merged).rows == Clifford.from_circuit(block).rows


def test_the_census_of_two_qubit_operators():
    sizes = Counter(Circuit(2, word).size for word in shortest_words(2).values())
    assert sizes == {0: 36, 1: 324, 2: 324, 3: 36}


def test_operators_without_a_tail_of_their_own():
    for target in (Clifford.identity(6), Clifford.from_matrix(random_invertible(7))):
        line = Topology.line(target.num_qubits)
        audit_circuit(synthesize_clifford_line(target), target, line, 7 * line.num_qubits - 6)
