"""A frozen model class that is given lists equals the one that is given tuples."""

import numpy as np
import pytest

import refsynth as rs
from refsynth.errors import InputError
from refsynth.model.code import Code
from refsynth.model.pauli import Pauli
from refsynth.model.phase_polynomial import PhasePolynomial
from refsynth.model.program import Operation, Program
from refsynth.model.trace import Trace


@pytest.mark.parametrize(
    "build",
    [
        lambda kind: rs.Clifford(kind([3, 2, 4, 12]), 1),
        lambda kind: PhasePolynomial(kind([1, 0]), kind([2, 1])),
        lambda kind: Code(2, kind([Pauli(12, False)]), kind([Pauli(3, False)]), kind([])),
        lambda kind: rs.Topology(2, "graph", arcs=kind([kind([0, 1])])),
        lambda kind: Trace(rs.BitMatrix.identity(2), kind([]), kind([0, 1])),
    ],
)
def test_lists_and_tuples_make_the_same_key(build):
    assert {build(tuple): "found"}[build(list)] == "found"


@pytest.mark.parametrize("kind", [list, np.array, iter])
def test_a_clifford_from_any_rows_is_synthesised(kind):
    cnot = rs.Clifford(kind([3, 2, 4, 12]))
    assert rs.synthesize(cnot).circuit.gates == rs.Circuit(2, [("cx", (0, 1))]).gates


def test_lists_that_cannot_be_read_are_refused_at_once():
    with pytest.raises(InputError, match="use from_tableau"):
        rs.Clifford([[1, 0], [0, 1]])
    with pytest.raises(InputError, match="holds tuples"):
        Program(2, [Operation("cx", [0, 1])])
