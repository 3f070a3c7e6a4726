"""Every method in the registry, from n = 0: the right operator, within its guaranteed depth."""

from itertools import product

import pytest

import refsynth as rs
from refsynth.driver.arguments import make_task
from refsynth.driver.placement import applies
from refsynth.gf2 import random_permutation, random_unit_triangular
from refsynth.model.target import as_clifford, operator_of


def devices(n):
    yield rs.Topology.full(n)
    yield rs.Topology.line(n)


def matrices(n):
    yield rs.random_invertible(n, n)
    yield rs.BitMatrix.identity(n)
    if n in (3, 4, 9):
        yield random_permutation(n, 1)
        yield random_unit_triangular(n, 1).transpose()
        yield rs.BitMatrix((2 << i) - 1 for i in range(n))


def cliffords(n):
    yield rs.random_clifford(n, n)
    cnots = [("cx", (wire, wire + 1)) for wire in range(n - 1)]
    yield as_clifford(operator_of(rs.Circuit(n, [*cnots, *(("h", (w,)) for w in range(n))])))


def simulated(circuit, n):
    """The rows that the gates leave on all wires, with ancillas at zero."""
    rows = [1 << wire if wire < n else 0 for wire in range(circuit.num_qubits)]
    for control, target in circuit.cnots():
        rows[target] ^= rows[control]
    return [rows[wire] for wire in circuit.output_wires()]


def require_right(result, target, device):
    circuit, n = result.circuit, target.num_qubits
    if circuit.is_linear and isinstance(target, rs.BitMatrix):
        assert simulated(circuit, n) == [*target.rows] + [0] * (circuit.num_qubits - n)
    rs.audit_circuit(circuit, target, device, result.guaranteed_depth)
    assert n > 1 or result.size == 0


@pytest.mark.parametrize("name", rs.methods())
@pytest.mark.parametrize("allow_permutation", [False, True])
def test_right_operator_within_the_guarantee(name, allow_permutation):
    method, finished = rs.methods()[name], set()
    sizes = range(5) if name == "exact" else (0, 1, 2, 3, 4, 5, 7, 9, 12)
    for n in sizes:
        ancillas = 3 * n if name == "ancilla" else 0
        targets = matrices(n) if "linear" in method.targets else cliffords(n)
        for target, device in product(targets, devices(n + ancillas)):
            if applies(method, make_task(target, device, "fast", 0, ancillas)):
                result = rs.synthesize(target, device, name, "fast", n, ancillas, allow_permutation)
                require_right(result, target, device)
                assert allow_permutation or result.circuit.output_permutation is None
                finished.add(n)
    assert finished == set(sizes)


@pytest.mark.parametrize("name", [m.name for m in rs.methods().values() if "linear" in m.targets])
def test_a_singular_matrix_is_refused_with_its_rank(name):
    with pytest.raises(rs.InputError, match="rank is 2"):
        rs.synthesize(["110", "011", "101"], method=name)
