"""The tables, as `synthesize` uses them, against searches written here, Z3 and Qiskit."""

from collections import Counter, deque
from functools import cache
from heapq import heappop, heappush
from itertools import combinations, permutations, product
from random import Random

import pytest

import refsynth as rs
from refsynth.check import check_certificate
from refsynth.exact.enumeration import OptimumTable
from refsynth.model.goal import Goal
from refsynth.search.tables import clifford_table, matrix_table

FULL, LINE = rs.Topology.full, rs.Topology.line
PATHS = [rs.Topology.from_edges([(m, q) for q in range(3) if q != m]) for m in range(3)]
SHAPES = {
    "path": [(2, 0), (0, 3), (3, 1)],
    "star": [(2, 0), (2, 1), (2, 3)],
    "ring": [(0, 2), (2, 1), (1, 3), (3, 0)],
    "paw": [(0, 3), (3, 1), (1, 2), (2, 3)],
    "diamond": [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)],
    "complete": list(combinations(range(4), 2)),
}
FOUR = {name: rs.Topology.from_edges(edges) for name, edges in SHAPES.items()}
slow = pytest.mark.slow


def orders(n, permute):
    return permutations(range(n)) if permute else [range(n)]


@cache
def best_costs(device, metric, permute):
    """For each matrix the least (depth, size), or (size, depth), by Dijkstra's search on layers."""
    n = device.num_qubits
    arcs = [arc for arc in permutations(range(n), 2) if device.allows(*arc)]
    layers = [[arc] for arc in arcs]
    layers += [[a, b] for a, b in combinations(arcs, 2) if not set(a) & set(b)]
    start = tuple(1 << wire for wire in range(n))
    costs, queue = {start: (0, 0)}, [((0, 0), start)]
    while queue:
        (first, second), rows = heappop(queue)
        for layer in layers if costs[rows] == (first, second) else ():
            after = list(rows)
            for control, target in layer:
                after[target] ^= after[control]
            more = (1, len(layer)) if metric == "depth" else (len(layer), 1)
            cost, after = (first + more[0], second + more[1]), tuple(after)
            if cost < costs.get(after, (99, 99)):
                costs[after] = cost
                heappush(queue, (cost, after))
    if not permute:
        return costs
    least = {}
    for rows, cost in costs.items():
        least[frozenset(rows)] = min(cost, least.get(frozenset(rows), cost))
    return {rows: least[frozenset(rows)] for rows in costs}


@cache
def fewest_gates(device, permute):
    """For one Clifford of each class up to one-qubit gates, its cost, by breadth-first search."""
    n = device.num_qubits

    def plane(x, z):
        return frozenset((x, z, x ^ z))

    starts = [tuple(plane(1 << q, 1 << n + q) for q in order) for order in orders(n, permute)]
    costs, queue = dict.fromkeys(starts, 0), deque(starts)
    while queue:
        state = queue.popleft()
        for a, b in device.edges:
            for z, x in product(state[a], state[b]):
                after = list(state)
                after[a] = plane(min(state[a] - {z}) ^ x, z)
                after[b] = plane(x, min(state[b] - {x}) ^ z)
                if (after := tuple(after)) not in costs:
                    costs[after] = costs[state] + 1
                    queue.append(after)
    random, found = Random(0), []
    for state, cost in costs.items():
        xs, zs = zip(*(random.sample(sorted(each), 2) for each in state), strict=True)
        found.append((rs.Clifford((*xs, *zs), random.getrandbits(2 * n)), cost))
    return found


def ranked(circuit, metric):
    return (circuit.depth, circuit.size)[:: 1 if metric == "depth" else -1]


def some(cases, count):
    """A sample, and the last cases, which are among the dearest."""
    cases = list(cases)
    return cases if len(cases) <= count else Random(1).sample(cases, count) + cases[-3:]


@pytest.mark.parametrize("device", [LINE(1), LINE(2), FULL(3), *PATHS, FOUR["paw"]], ids=str)
@pytest.mark.parametrize("metric", ["depth", "size"])
@pytest.mark.parametrize("permute", [False, True])
def test_a_small_matrix_gets_the_optimum_and_ties_go_by_the_other_metric(device, metric, permute):
    for rows, cost in some(best_costs(device, metric, permute).items(), 168):
        result = rs.synthesize(rs.BitMatrix(rows), device, metric=metric, allow_permutation=permute)
        assert ranked(result.circuit, metric) == cost and result.circuit.is_linear
        assert result.lower_bound == cost[0] and result.optimal


@slow
@pytest.mark.parametrize("shape", FOUR)
@pytest.mark.parametrize("metric", ["depth", "size"])
@pytest.mark.parametrize("permute", [False, True])
def test_every_matrix_on_four_wires(shape, metric, permute):
    device = FOUR[shape]
    table, costs = matrix_table(device, permute), best_costs(device, metric, permute)
    assert len(costs) == 20_160
    for rows, cost in costs.items():
        circuit, least = table.circuit(matrix := rs.BitMatrix(rows), Goal(metric))
        rs.audit_circuit(circuit, matrix, device)
        assert ranked(circuit, metric) == cost and least == cost[0]
        assert permute or circuit.output_permutation is None
    assert metric == "size" or table.worst_depth == max(costs.values())[0]


@pytest.mark.parametrize("shape", FOUR)
def test_every_labelling_of_a_graph_agrees_with_the_enumeration_of_exact(shape):
    device = FOUR[shape]
    depths, sizes = OptimumTable(device), OptimumTable(device, "size")
    for seed, order in enumerate(permutations(range(4))):
        matrix = rs.random_invertible(4, seed)
        costs = matrix_table(device.induced(order)).costs(matrix.restricted(order).rows)
        assert (costs[0][0], costs[-1][1]) == (depths.optimum(matrix), sizes.optimum(matrix))


def test_a_limit_on_depth_gives_the_fewest_gates_within_it():
    device = FOUR["paw"]
    by_depth, by_size = (best_costs(device, metric, False) for metric in ("depth", "size"))
    torn = [rows for rows, (depth, _) in by_depth.items() if by_size[rows][1] > depth]
    assert torn
    for rows in some(torn, 10):
        (depth, size), matrix = by_depth[rows], rs.BitMatrix(rows)
        result = rs.synthesize(matrix, device, metric="size", max_depth=depth)
        assert (result.depth, result.size) == (depth, size) and not result.optimal
        with pytest.raises(rs.UndecidedError, match=f"the shallowest has depth {depth}"):
            rs.synthesize(matrix, device, metric="size", max_depth=depth - 1)


def test_the_table_for_matrices_keeps_to_one_way_edges():
    device = rs.Topology.from_edges([(0, 1), (1, 2), (3, 2)], directed=True)
    table, costs = matrix_table(device), best_costs(device, "depth", False)
    for rows, cost in costs.items():
        circuit, _ = table.circuit(rs.BitMatrix(rows), Goal())
        rs.audit_circuit(circuit, rs.BitMatrix(rows), device)
        assert ranked(circuit, "depth") == cost
    assert table.costs((3, 2, 4, 8)) == []


@pytest.mark.parametrize("count", [100, pytest.param(6_720, marks=slow)])
@pytest.mark.parametrize("device", [LINE(1), LINE(2), FULL(3), *PATHS], ids=str)
@pytest.mark.parametrize("permute", [False, True])
def test_a_small_clifford_gets_the_fewest_gates(device, permute, count):
    cases = fewest_gates(device, permute)
    assert len(cases) == {1: 1, 2: 20, 3: 6_720}[device.num_qubits]
    for target, cost in some(cases, count):
        result = rs.synthesize(target, device, allow_permutation=permute)
        assert result.size == result.depth == cost and result.guaranteed_depth == cases[-1][1]
    assert result.optimal and clifford_table(device, permute).worst_depth == cost


@pytest.mark.parametrize("count", [200, pytest.param(6_720, marks=slow)])
@pytest.mark.parametrize("n", [2, 3])
def test_cliffords_have_as_many_cnots_as_in_qiskits_optimal_synthesis(n, count):
    synthesis = pytest.importorskip("qiskit.synthesis")
    from refsynth.interop.qiskit import circuit_to_qiskit, clifford_to_qiskit

    for target, _ in some(fewest_gates(FULL(n), False), count):
        tableau, result = clifford_to_qiskit(target), rs.synthesize(target, metric="size")
        counts = Counter(synthesis.synth_clifford_bm(tableau).count_ops())
        assert result.size == counts["cx"] + 3 * counts["swap"]
        assert type(tableau)(circuit_to_qiskit(result.circuit)) == tableau


@pytest.mark.parametrize(
    ("target", "device"),
    [(rs.random_clifford(3, 5), PATHS[0]), (rs.random_invertible(4, 5), FOUR["ring"])],
)
@pytest.mark.parametrize(("metric", "permute"), [("depth", False), ("size", True)])
def test_z3_certifies_the_same_optimum(target, device, metric, permute):
    result = rs.synthesize(target, device, metric=metric, allow_permutation=permute)
    exact = rs.solve_exactly(target, device, metric, allow_permutation=permute, certify=True)
    check_certificate(exact.certificate._replace(circuit=result.circuit))
    assert result.cost == exact.cost


@pytest.mark.parametrize("target", [rs.random_clifford(3, 2), rs.random_invertible(4, 2)])
def test_every_effort_gives_the_tables_circuit_with_its_trace_and_audit(target):
    results = [
        rs.synthesize(target, "line", effort=effort, seed=seed, audit=True, trace=True)
        for seed, effort in enumerate(("fast", "default", "best"))
    ]
    assert len({result.circuit for result in results}) == 1
    for result in results:
        assert result.method == "table" and result.optimal and result.invariants == ()
        rs.replay_trace(result.trace)


def test_one_qubit_gates_shorten_a_matrix_only_where_they_are_allowed():
    ends_exchanged = rs.BitMatrix([4, 2, 1])
    plain = rs.synthesize(ends_exchanged, "line")
    assert plain.size == 8 and plain.circuit.is_linear and plain.optimal
    one_way = rs.Topology.from_edges([(0, 1), (2, 1)], directed=True)
    for result in (
        rs.synthesize(ends_exchanged, "line", one_qubit_gates=True),
        rs.synthesize(rs.Clifford.from_matrix(ends_exchanged), "line"),
        rs.synthesize(ends_exchanged, one_way),
    ):
        assert result.size == 7 and result.optimal
    assert rs.synthesize(rs.BitMatrix([1, 3]), one_qubit_gates=True).circuit.is_linear


@pytest.mark.parametrize(
    "freedom",
    [
        {"topology": "line", "ancillas": 1},
        {"topology": "line", "place": True},
        {"topology": "line", "one_qubit_gates": True},
        {"topology": rs.Topology.ring(5)},
    ],
    ids=str,
)
def test_a_freedom_that_the_tables_lack_is_no_worse_and_borrows_no_proof(freedom):
    reversal = rs.BitMatrix([8, 4, 2, 1])
    result = rs.synthesize(reversal, effort="fast", **freedom)
    assert result.depth <= rs.synthesize(reversal, "line").depth == 10
    assert result.proven_bound == 0


def test_a_placed_operator_gets_the_best_order_of_its_qubits():
    for seed in range(5):
        target = rs.random_clifford(3, seed)
        least = min(rs.synthesize(target, path).size for path in PATHS)
        assert rs.synthesize(target, "line", effort="fast", place=True).size == least


def test_a_given_circuit_is_kept_unless_the_table_beats_it():
    short = rs.Circuit(3, [("cz", (0, 1)), ("sx", (1,)), ("cy", (1, 2))])
    assert rs.synthesize(short).circuit == short
    assert rs.synthesize(short.then(short.inverse()).then(short)).size == 2


def test_small_independent_parts_get_their_optima():
    parts = [rs.random_clifford(3, seed) for seed in (1, 2)]
    whole = parts[0].on_wires([0, 2, 4], 6).then(parts[1].on_wires([1, 3, 5], 6))
    sizes = [rs.synthesize(part).size for part in parts]
    result = rs.synthesize(whole, effort="fast")
    assert (result.depth, result.size) <= (max(sizes), sum(sizes))
