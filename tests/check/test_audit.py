import pytest

from refsynth import BitMatrix, CheckError, Circuit, Topology, audit_circuit

CNOT = BitMatrix.from_rows(["10", "11"])


def fails(message, *arguments, **keywords):
    with pytest.raises(CheckError, match=message):
        audit_circuit(*arguments, **keywords)


def test_function():
    audit_circuit(Circuit.from_cnots(2, [(0, 1)]), CNOT)
    fails(
        "row 0 has a 1 in column 1, where the target has a 0", Circuit.from_cnots(2, [(1, 0)]), CNOT
    )
    fails("has 1 qubits, but the target has 2", Circuit(1), CNOT)


def test_the_target_may_be_rows_or_a_circuit():
    circuit = Circuit.from_cnots(2, [(0, 1)])
    for target in (CNOT.to_lists(), CNOT.to_numpy(), circuit):
        audit_circuit(circuit, target)
        fails("function", Circuit(2), target)


def test_only_a_declared_permutation_counts():
    target = Circuit.from_cnots(2, [(0, 1), (1, 0)]).matrix()
    audit_circuit(Circuit.from_cnots(2, [(1, 0)], [1, 0]), target)
    fails("function", Circuit.from_cnots(2, [(1, 0)]), target)
    fails("beyond", Circuit(3, (), [2, 1, 0]), BitMatrix.identity(2))


def test_ancillas_end_at_zero_and_spare_wires_are_not_assumed_zero():
    through = Circuit.from_cnots(3, [(0, 2), (2, 1), (0, 2)])
    audit_circuit(through, CNOT)
    fails("function", through, CNOT, ancillas=0)
    fails("clean ancillas", Circuit.from_cnots(3, [(0, 2), (2, 1)]), CNOT)


def test_connectivity_and_depth():
    circuit = Circuit.from_cnots(3, [(0, 1), (0, 2)])
    audit_circuit(circuit, None, Topology.full(3), 2)
    fails("connectivity fails at gate 1: cx 0,2", circuit, None, Topology.line(3))
    fails("connectivity", circuit, None, Topology.full(2))
    fails("depth 2, above the limit of 1", circuit, max_depth=1)
    one_way = Topology.from_edges([(1, 0)], directed=True)
    audit_circuit(Circuit(2, [("cx", (1, 0)), ("cz", (0, 1))]), None, one_way)
    for gate in ("cx", "swap"):
        fails("connectivity", Circuit(2, [(gate, (0, 1))]), None, one_way)


def test_depth_counts_a_swap_as_three_layers_and_no_one_qubit_gate():
    circuit = Circuit(3, [("h", (0,)), ("swap", (0, 1)), ("s", (1,)), ("cz", (1, 2))])
    audit_circuit(circuit, max_depth=4)
    fails("depth 4, above the limit of 3", circuit, max_depth=3)
