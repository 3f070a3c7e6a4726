"""The Clifford formula against a breadth-first search that knows only H, S and CNOT."""

from collections import Counter
from itertools import product
from random import Random

import pytest

from refsynth.exact.budget import Budget
from refsynth.exact.search import optimal_circuit
from refsynth.gf2 import BitMatrix
from refsynth.model import Circuit, Clifford, Topology
from refsynth.model.clifford import random_clifford
from refsynth.model.problem import Problem


def local_class(xs, zs):
    """One-qubit gates at the end only permute the three nonzero sums of a qubit's two columns."""
    return tuple(tuple(sorted((x, z, x ^ z))) for x, z in zip(xs, zs, strict=True))


def cnot_counts(device):
    n = device.num_qubits
    level = [local_class([1 << q for q in range(n)], [1 << n + q for q in range(n)])]
    counts = {level[0]: 0}
    for state in level:
        for (a, b), i, j in product(device.edges, range(3), range(3)):
            xs, zs = [c[0] for c in state], [c[1] for c in state]
            xs[a], zs[a] = state[a][i], state[a][i - 1]
            xs[b], zs[b] = state[b][j - 1], state[b][j]
            xs[b] ^= xs[a]
            zs[a] ^= zs[b]
            if (reached := local_class(xs, zs)) not in counts:
                counts[reached] = counts[state] + 1
                level.append(reached)
    return counts


def test_the_search_itself_gives_the_known_counts_for_two_qubits():
    classes = Counter(cnot_counts(Topology.line(2)).values())
    assert [36 * classes[count] for count in range(4)] == [36, 324, 324, 36]


@pytest.mark.parametrize("device", [Topology.line(2), Topology.line(3), Topology.full(3)], ids=repr)
def test_z3_finds_the_least_number_of_cnots(device):
    n, counts = device.num_qubits, cnot_counts(device)
    swap = Clifford.from_circuit(Circuit(n, [("swap", (0, n - 1))]))
    for index, target in enumerate([swap, *(random_clifford(n, seed) for seed in range(5))]):
        columns = BitMatrix(target.rows).transpose().rows
        # On three qubits no two gates share a layer, so depth and size are the same.
        problem = Problem(target, device, "size" if index % 2 else "depth")
        assert (
            optimal_circuit(problem, Budget()).size == counts[local_class(columns[:n], columns[n:])]
        )


@pytest.mark.parametrize("seed", range(4))
def test_a_planted_circuit_is_matched_on_one_way_edges(seed):
    generator = Random(seed)
    device = Topology.from_edges([(1, 0), (1, 2), (3, 2)], directed=True)
    gates = []
    for layer in ([(0, 1), (2, 3)], [(1, 2)], [(0, 1), (2, 3)]):
        gates += [(generator.choice(["h", "s", "sx", "y"]), (q,)) for q in range(4)]
        gates += [(generator.choice(["cx", "cz", "cy"]), pair) for pair in layer]
    target = Clifford.from_circuit(Circuit(4, gates))
    assert optimal_circuit(Problem(target, device), Budget()).depth <= 3


def test_a_clean_ancilla_is_a_shorter_bridge_than_a_borrowed_wire():
    bridge = Topology.from_edges([(0, 2), (2, 1)])
    target = Clifford.from_circuit(Circuit(2, [("y", (0,)), ("cz", (0, 1)), ("s", (1,))]))
    depths = [optimal_circuit(Problem(target, bridge, "depth", m), Budget()).depth for m in (0, 1)]
    assert depths == [4, 3]


def test_a_swap_is_free_when_outputs_may_move():
    target = Clifford.from_circuit(Circuit(2, [("h", (0,)), ("swap", (0, 1)), ("x", (0,))]))
    circuit = optimal_circuit(Problem(target, Topology.line(2), allow_permutation=True), Budget())
    assert (circuit.depth, circuit.output_permutation) == (0, (1, 0))
