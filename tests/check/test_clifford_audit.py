"""The audit of Clifford circuits and of prepared states."""

import pytest

from refsynth.check import CheckError, check_function
from refsynth.check.encoder import check_state
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford

GATES = [("y", (0,)), ("cx", (0, 1)), ("s", (1,)), ("h", (0,))]
TARGET = Clifford.from_circuit(Circuit(2, GATES))


@pytest.mark.parametrize(
    ("gates", "row", "message"),
    [
        (GATES[1:], 0, r"X0 goes to \+ZY, not to -ZY"),
        ([("z", (1,)), *GATES], 1, r"X1 goes to -IY, not to \+IY"),
        ([("sx", (0,)), *GATES], 2, "Z0 goes to"),
        ([("x", (1,)), *GATES], 3, r"Z1 goes to -XZ, not to \+XZ"),
    ],
)
def test_the_first_generator_that_differs_is_named(gates, row, message):
    check_function(Circuit(2, GATES), TARGET)
    with pytest.raises(CheckError, match=message) as got:
        check_function(Circuit(2, gates), TARGET)
    assert got.value.witness.row == row


def test_a_matrix_and_a_clifford_circuit_are_compared_as_tableaux():
    matrix, cnot = BitMatrix.from_rows(["10", "11"]), [("h", (1,)), ("cz", (0, 1)), ("h", (1,))]
    check_function(Circuit(2, cnot), matrix)
    with pytest.raises(CheckError, match="X0 goes to"):
        check_function(Circuit(2, [*cnot, ("s", (0,))]), matrix)


def test_declared_outputs_are_read_from_their_wires():
    swapped = [*GATES, ("swap", (0, 1))]
    check_function(Circuit(2, swapped, [1, 0]), TARGET)
    with pytest.raises(CheckError):
        check_function(Circuit(2, swapped), TARGET)


def test_a_clean_ancilla_may_help_but_must_end_at_zero():
    phase = Clifford.from_circuit(Circuit(1, [("s", (0,))]))
    borrowed = [("cx", (0, 1)), ("s", (1,)), ("cx", (0, 1))]
    check_function(Circuit(2, borrowed), phase)
    with pytest.raises(CheckError):
        check_function(Circuit(2, borrowed), phase, ancillas=0)
    for last in ("x", "h"):
        with pytest.raises(CheckError, match="clean ancillas"):
            check_function(Circuit(2, [("s", (0,)), (last, (1,))]), phase)


def test_a_state_ignores_what_fixes_zero_but_not_a_sign():
    check_state(Circuit(2, [("cz", (0, 1)), ("cx", (1, 0)), *GATES]), TARGET)
    for gates in (GATES[1:], [("h", (0,)), *GATES]):
        with pytest.raises(CheckError, match="-XI does not stabilize"):
            check_state(Circuit(2, gates), TARGET)
    with pytest.raises(CheckError, match="has 1 qubits"):
        check_state(Circuit(1), TARGET)
