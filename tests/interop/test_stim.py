import pytest
import stim

import refsynth as rs
from refsynth.interop import stim as bridge
from refsynth.model.clifford import random_clifford
from refsynth.model.gate import ONE_QUBIT_GATES


@pytest.mark.parametrize("n", [0, 1, 2, 9, 65])
def test_tableaux_keep_every_image_and_sign(n):
    clifford = random_clifford(n, n)
    tableau = bridge.clifford_to_stim(clifford)
    images = [*map(tableau.x_output, range(n)), *map(tableau.z_output, range(n))]
    assert images == [stim.PauliString(clifford.image_text(row)) for row in range(2 * n)]
    assert bridge.clifford_from_stim(tableau) == clifford


def test_a_matrix_has_the_tableau_of_its_cnots():
    cnot = rs.BitMatrix.from_rows(["10", "11"])
    assert bridge.clifford_to_stim(cnot) == stim.Tableau.from_named_gate("CX")


def test_circuits_keep_their_meaning_and_idle_qubits():
    gates = [(g, (1,)) for g in ONE_QUBIT_GATES] + [(g, (2, 1)) for g in ("cx", "cy", "cz")]
    for circuit in (rs.Circuit(0), rs.Circuit(2), rs.Circuit(5, gates)):
        converted = bridge.circuit_to_stim(circuit)
        assert converted.to_tableau() == bridge.clifford_to_stim(rs.Clifford.from_circuit(circuit))
        assert bridge.circuit_from_stim(converted) == circuit


def test_stims_own_gates_and_loops_are_read():
    circuit = stim.Circuit("REPEAT 3 {\n ISWAP 0 2\n C_XYZ 1\n TICK\n}\nSPP X0*!Y1")
    ours = rs.Clifford.from_circuit(bridge.circuit_from_stim(circuit))
    assert ours == bridge.clifford_from_stim(circuit.to_tableau())


def test_what_cannot_be_converted_is_refused():
    with pytest.raises(rs.InputError, match="line 2"):
        bridge.circuit_from_stim(stim.Circuit("H 0\nM 0"))
    with pytest.raises(rs.InputError, match="permuted"):
        bridge.circuit_to_stim(rs.Circuit(2, [], [1, 0]))
    with pytest.raises(rs.InputError, match=r"stim\.Tableau"):
        bridge.clifford_from_stim(stim.Circuit())
