"""Phase polynomials, Hadamard-free operators, the layered decomposition and stabilizer states."""

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from refsynth.errors import InputError
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford
from refsynth.model.clifford import random_clifford
from refsynth.model.hadamard_free import HadamardFree, is_hadamard_free, random_hadamard_free
from refsynth.model.layers import decompose
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.model.stabilizers import named_strings, valid_state


def state_of(strings):
    return valid_state(named_strings(strings, "stabilizer"))


def test_the_polynomial_gives_the_diagonal_of_its_circuit():
    phases, circuit = random_hadamard_free(4, 2).phases, QuantumCircuit(4)
    for name, qubits in phases.to_circuit():
        getattr(circuit, name)(*qubits)
    assert np.allclose(Operator(circuit).data, np.diag([1j ** phases(x) for x in range(16)]))
    assert phases.to_clifford() == Clifford.from_circuit(phases.to_circuit())


def test_terms_add_up_modulo_4():
    terms = [(0b1011, 1), (0b0110, 3), (0b1111, 2), (0b0001, -1), (0b1101, 5)]
    phases = PhasePolynomial.from_terms(4, terms)
    for x in range(16):
        assert phases(x) == sum(power * ((x & mask).bit_count() % 2) for mask, power in terms) % 4


def test_the_seven_term_identity():
    terms = [(mask, (-1) ** (mask.bit_count() + 1)) for mask in range(1, 8)]
    assert PhasePolynomial.from_terms(3, terms) == PhasePolynomial.from_gates([0, 0, 0])


def test_phases_come_before_the_matrix_and_flips_after():
    phases = PhasePolynomial.from_gates([1, 3], [(0, 1)])
    operator = HadamardFree(phases, BitMatrix.from_rows(["10", "11"]), flips=0b01)
    circuit = phases.to_circuit().then(Circuit(2, [("cx", (0, 1)), ("x", (0,))]))
    assert operator.to_clifford() == Clifford.from_circuit(circuit)


@pytest.mark.parametrize("n", [0, 1, 2, 3, 8, 21])
def test_layers_multiply_back(n):
    for seed in range(8):
        operator, clifford = random_hadamard_free(n, seed), random_clifford(n, seed)
        assert is_hadamard_free(operator.to_clifford())
        assert HadamardFree.from_clifford(operator.to_clifford()) == operator
        assert decompose(clifford).to_clifford() == clifford


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: PhasePolynomial.from_gates([0, 0], [(0, 2)]), "qubit 2"),
        (lambda: PhasePolynomial.from_gates([0.5]), "exponent 0"),
        (lambda: PhasePolynomial.from_terms(2, [(4, 1)]), "does not fit"),
        (lambda: PhasePolynomial.from_symmetric(BitMatrix([1, 3])), "symmetric"),
        (lambda: HadamardFree(PhasePolynomial.from_gates([0]), BitMatrix([1, 2])), "not on 2"),
        (lambda: HadamardFree(PhasePolynomial.from_gates([0]), BitMatrix([1]), 2), "flips"),
        (lambda: HadamardFree.from_clifford(Clifford((2, 1))), "Z0 goes to '.X'"),
        (lambda: state_of(["XI", "ZI"]), "0 and 1 do not commute"),
        (lambda: state_of(["ZZ", "-ZZ"]), "stabilizers 0 and 1 contradict"),
        (lambda: state_of(["XX"]), "needs 2 independent ones, but there is 1"),
        (lambda: state_of(["iX"]), "holds 'i'"),
        (lambda: state_of([3]), "not a string"),
    ],
)
def test_bad_input_is_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()
