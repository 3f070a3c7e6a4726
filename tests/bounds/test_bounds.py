"""No bound exceeds an optimum, whatever the device and the freedoms, and each has its value."""

import subprocess
import sys
from itertools import permutations, product
from random import Random

import pytest

from refsynth.bounds import best_bound, lower_bound, lower_bounds
from refsynth.bounds.cut_rank import crossing, crossings
from refsynth.check.bound_witness import witnessed_bound
from refsynth.exact.budget import Budget
from refsynth.exact.enumeration import OptimumTable
from refsynth.exact.search import optimal_circuit
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.clifford import random_clifford
from refsynth.model.problem import METRICS, Problem

STAR = Topology.from_edges([(2, 0), (2, 1), (2, 3)])
DEVICES = {
    "line": Topology.line(4),
    "full": Topology.full(4),
    "square": Topology.grid(2, 2),
    "star": STAR,
    "one-way ring": Topology.from_edges([(0, 1), (1, 2), (2, 3), (3, 0)], directed=True),
    "two parts": Topology.from_edges([(0, 2), (1, 3)]),
}


def reversal(n):
    return BitMatrix.from_permutation(range(n)[::-1])


def values(target, device, scope="this", **freedoms):
    bounds = lower_bounds(target, device, **freedoms)
    return {(b.name, b.metric): b.value for b in bounds if b.scope == scope}


def check_against_tables(device, stride):
    depths, sizes = OptimumTable(device), OptimumTable(device, "size")
    for matrix, depth in list(depths.matrices())[::stride]:
        assert lower_bound(matrix, device) <= depth
        assert best_bound(Problem(matrix, device, "size")).value <= sizes.optimum(matrix)


@pytest.mark.slow
def test_no_bound_on_depth_exceeds_an_optimum_on_all_of_gl4_on_a_line():
    for matrix, depth in OptimumTable(Topology.line(4)).matrices():
        assert lower_bound(matrix, Topology.line(4)) <= depth


@pytest.mark.parametrize("name", DEVICES)
def test_no_bound_exceeds_an_optimum_on_a_sample_of_gl4(name):
    check_against_tables(DEVICES[name], 1 if name == "two parts" else 61)


@pytest.mark.slow
@pytest.mark.parametrize("name", DEVICES)
def test_no_bound_exceeds_an_optimum_on_all_of_gl4(name):
    check_against_tables(DEVICES[name], 1)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("name", ["line", "full", "star", "one-way ring"])
def test_bounds_hold_with_a_spare_wire_and_permuted_outputs(name, metric):
    device = DEVICES[name]
    table = OptimumTable(device, metric)
    for (matrix, _), ancillas, permuted in product(
        OptimumTable(Topology.full(3)).matrices(), (0, 1), (False, True)
    ):
        orders = permutations(matrix.rows) if permuted else [matrix.rows]
        optimum = min(
            table.optimum(BitMatrix([*(r | (junk >> i & 1) << 3 for i, r in enumerate(rows)), 8]))
            for rows in orders
            for junk in range(8 if ancillas else 1)
        )
        problem = Problem(matrix, device, metric, ancillas, permuted)
        bound = best_bound(problem)
        assert bound.value <= optimum
        if bound.witness and bound.value:
            assert bound.value <= witnessed_bound(problem, bound.witness) <= optimum


@pytest.mark.parametrize("seed", range(8))
def test_bounds_hold_for_cliffords(seed):
    device = [Topology.line(3), Topology.full(3), STAR, Topology.line(4)][seed % 4]
    target = random_clifford(3, seed)
    problem = Problem(target, device, METRICS[seed == 1], seed // 2 % 2, seed > 5)
    assert 0 < best_bound(problem).value <= problem.cost(optimal_circuit(problem, Budget()))


@pytest.mark.parametrize(
    "device",
    [
        Topology.line(12),
        Topology.grid(3, 4),
        Topology.grid(4, 3, diagonals=True),
        Topology.ladder(11, 3),
        Topology.blocks(11, 2),
        Topology.from_edges([(i, (i - 1) // 2) for i in range(1, 12)]),
    ],
    ids=str,
)
def test_bounds_stay_below_a_known_circuit_and_their_witnesses_check(device):
    generator = Random(0)
    for length in range(0, 200, 8):
        gates = [
            generator.choice(device.edges)[:: generator.choice((1, -1))] for _ in range(length)
        ]
        circuit = Circuit.from_cnots(device.num_qubits, gates)
        for target in (circuit.matrix(), Clifford.from_circuit(circuit)):
            for metric in METRICS:
                problem = Problem(target, device, metric)
                bound = best_bound(problem)
                assert bound.value <= problem.cost(circuit)
                assert not bound.witness or witnessed_bound(problem, bound.witness) >= bound.value
            listed = [v for (_, m), v in values(target, device).items() if m == "depth"]
            assert max(listed) == lower_bound(target, device)


@pytest.mark.parametrize("target", [random_invertible(9, 1), random_clifford(6, 1), reversal(7)])
def test_one_elimination_gives_the_same_as_each_cut_alone(target):
    order = Random(0).sample(range(target.num_qubits), target.num_qubits)
    sides = [sum(1 << wire for wire in order[:j]) for j in range(len(order) + 1)]
    assert crossings(target, order) == [crossing(target, side) for side in sides]


@pytest.mark.parametrize("n", [3, 4, 9, 100])
def test_reversal_has_the_bounds_of_theorem_5_3(n):
    assert crossings(reversal(n))[1 : n // 2 + 1] == [2 * k + 1 for k in range(1, n // 2 + 1)]
    assert lower_bound(reversal(n), Topology.line(n)) == 2 * n + 1
    assert values(reversal(n), Topology.line(n))["reversal", "size"] == n * n // 2 + n
    assert ("reversal", "depth") not in values(reversal(n), Topology.line(n + 1))
    assert lower_bound(reversal(n), Topology.line(n), allow_permutation=True) == 0


def test_each_kind_of_bound_has_its_value():
    far = Circuit.from_cnots(9, [(0, 8)]).matrix()
    assert values(far, Topology.grid(3, 3))["distance", "depth"] == 4
    assert values(far, Topology.line(9))["cut rank", "size"] == 8
    fan = Circuit.from_cnots(17, [(wire, 0) for wire in range(1, 17)]).matrix()
    assert (
        lower_bound(fan, Topology.full(17)) == lower_bound(fan.transpose(), Topology.full(17)) == 5
    )
    assert values(fan, Topology.full(17))["touched wires", "size"] == 16
    sparse_with_a_dense_inverse = BitMatrix([3 << i >> 1 for i in range(16)])
    found = values(sparse_with_a_dense_inverse, Topology.full(16))
    assert (found["light cone", "depth"], found["ones", "depth"]) == (4, 5)
    assert lower_bound(reversal(20), Topology.full(20)) == 3


def test_a_bound_for_the_worst_matrix_is_not_applied_to_the_identity():
    identity, line = BitMatrix.identity(30), Topology.line(30)
    assert set(values(identity, line).values()) == {0}
    assert values(identity, line, "worst")["reversal", "depth"] == 61


@pytest.mark.parametrize("n", [0, 1])
def test_the_smallest_sizes(n):
    for target in (BitMatrix.identity(n), Clifford.identity(n)):
        for device in (Topology.full(n), Topology.line(n), Topology.from_edges([], n), STAR):
            assert lower_bound(target, device) == 0
            assert lower_bound(target, device, allow_permutation=True) == 0
            assert set(values(target, device).values()) == {0}


def test_bounds_load_no_heavy_library():
    code = (
        "import sys, refsynth as rs; from refsynth.bounds import lower_bounds;"
        "lower_bounds(rs.random_invertible(9), rs.Topology.grid(3, 3));"
        "sys.exit(bool({'sympy', 'z3', 'numpy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
