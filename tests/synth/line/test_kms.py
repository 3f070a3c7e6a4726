from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import qasm2
from qiskit.circuit.library import LinearFunction

import refsynth as rs
from refsynth.check import InvariantAuditor
from refsynth.formats.circuit_file import format_circuit
from refsynth.model.gate import cnot_depth
from refsynth.synth.line.kms import clear_to_northwest, reduce_northwest, synthesize_kms
from refsynth.synth.line.networks import bubble_network, odd_even_network

invertible = st.builds(rs.random_invertible, st.integers(0, 34), st.integers(0, 10**6))


@given(invertible)
def test_qiskit_agrees_on_function_line_and_depth(matrix):
    n = matrix.num_qubits
    result = rs.synthesize(matrix, rs.Topology.line(n), "kms", audit=True)
    assert result.lower_bound <= result.depth <= result.guaranteed_depth == 5 * n
    assert all(abs(c - t) == 1 for c, t in result.circuit.cnots())
    if n:
        judge = qasm2.loads(format_circuit(result.circuit))
        assert LinearFunction(judge).linear.tolist() == matrix.to_lists()
        assert judge.depth() == result.depth


def test_all_of_gl_3_2():
    group = [m for rows in product(range(8), repeat=3) if (m := rs.BitMatrix(rows)).is_invertible()]
    assert len(group) == 168
    for matrix in group:
        assert rs.synthesize(matrix, "line", "kms", audit=True).circuit.matrix() == matrix


@given(invertible, st.sampled_from([odd_even_network, bubble_network]))
def test_each_stage_keeps_its_own_bound_on_any_network(matrix, make_network):
    n = matrix.num_qubits
    network = make_network(n)
    clearing, northwest = clear_to_northwest(matrix, network)
    assert cnot_depth(clearing, n) <= 2 * len(network)
    assert cnot_depth(reduce_northwest(northwest, network), n) <= 3 * len(network)
    assert synthesize_kms(matrix, network, InvariantAuditor()).matrix() == matrix


@pytest.mark.parametrize(
    ("network", "message"),
    [([[0], [1]], "does not sort"), ([[0, 1]], "share a wire"), ([[2]], "wires 2 and 3")],
)
def test_a_bad_network_is_refused(network, message):
    with pytest.raises(rs.InputError, match=message):
        synthesize_kms(rs.BitMatrix.identity(3), network)
