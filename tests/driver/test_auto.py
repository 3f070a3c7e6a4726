from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refsynth as rs
from refsynth.driver.arguments import make_task
from refsynth.driver.auto.variants import Variant
from refsynth.driver.parallel import workers
from refsynth.gf2 import random_permutation

permutation = rs.BitMatrix.from_permutation
STAR = rs.Topology.from_edges([(2, 0), (2, 1), (2, 3)])


def matrix_of(n, cnots):
    return rs.Circuit.from_cnots(n, cnots).matrix()


@st.composite
def sparse_tasks(draw):
    """A few gates on a random connected device, which may be larger than the operator."""
    n, spare = draw(st.integers(2, 10)), draw(st.integers(0, 2))
    pairs = st.permutations(range(n)).map(lambda p: (p[0], p[1]))
    order = draw(st.permutations(range(n + spare)))
    tree = [(order[draw(st.integers(0, i - 1))], order[i]) for i in range(1, n + spare)]
    graph = rs.Topology.from_edges(tree + draw(st.lists(pairs, max_size=3)))
    device = draw(st.sampled_from([graph, "line", "full", "ladder:2"]))
    return matrix_of(n, draw(st.lists(pairs, max_size=12))), device


@settings(max_examples=150)
@given(sparse_tasks(), st.booleans(), st.integers(0, 2))
def test_auto_is_right_and_between_its_bounds(task, permute, ancillas):
    matrix, device = task
    result = rs.synthesize(matrix, device, "auto", "fast", 0, ancillas, permute, audit=True)
    rows = result.circuit.matrix().rows
    mask = (1 << matrix.num_qubits) - 1
    places = result.output_permutation or range(matrix.num_qubits)
    assert tuple(rows[place] & mask for place in places) == matrix.rows
    assert result.lower_bound <= result.depth <= (result.guaranteed_depth or result.depth)


@pytest.mark.parametrize("flags", list(product((False, True), repeat=3)))
def test_variants_give_circuits_for_the_original(flags):
    request, variant = (
        make_task(rs.random_invertible(9, 1), allow_permutation=True),
        Variant(*flags),
    )
    circuit = rs.synthesize(
        variant.of(request).target, method="gauss", allow_permutation=True
    ).circuit
    rs.audit_circuit(variant.undo(circuit), request.target)


@pytest.mark.parametrize(
    ("matrix", "device", "depth"),
    [
        (rs.BitMatrix.identity(0), "line", 0),
        (rs.BitMatrix.identity(40), "grid:5x8", 0),
        (matrix_of(4, [(3, 2), (1, 0), (2, 1)]), "line", 2),
        (permutation([1, 2, 0]), "full", 6),
        (matrix_of(2, [(0, 1), (1, 0)]), "full", 2),
        (rs.BitMatrix.from_rows(["1000", "0100", "0010", "1001"]), STAR, 4),
        (matrix_of(60, [(w, w + 1) for w in range(0, 60, 2)]), "line", 1),
    ],
)
def test_easy_inputs_are_proven_optimal(matrix, device, depth):
    result = rs.synthesize(matrix, device, effort="fast")
    assert (result.depth, result.optimal) == (depth, True)


@pytest.mark.parametrize(
    ("matrix", "device", "most"),
    [
        (matrix_of(40, [(0, 39)]), "line", 43),
        (matrix_of(200, [(3, 190), (5, 6)]), "line", 200),
        (matrix_of(36, [(0, 35)]), "grid:6x6", 15),
        (permutation([39, *range(1, 39), 0]), "line", 47),
        (permutation(range(40)[::-1]), "line", 82),
        (permutation([*range(1, 40), 0]), "line", 45),
        (permutation([39, *range(39)]), "line", 45),
        (permutation([*range(1, 40), 0]), "full", 6),
        (permutation([*range(1, 8), 0]), "full", 6),
        (random_permutation(64, 1), "grid:8x8", 72),
        (random_permutation(48, 2), "ladder:4", 60),
        (random_permutation(10, 3), rs.Topology.from_edges((0, q) for q in range(1, 10)), 45),
        (matrix_of(64, [(w, w + 1) for w in range(63)]), "full", 11),
        (matrix_of(200, [(w, w + 1) for t in (0, 1) for w in range(t, 199, 2)]), "line", 40),
    ],
)
def test_structure_is_seen_without_search(matrix, device, most):
    assert rs.synthesize(matrix, device, effort="fast").depth <= most


@pytest.mark.parametrize("device", ["line", "grid:3x4"])
def test_ancillas_that_no_method_can_use_do_not_stop_the_searches(device):
    result = rs.synthesize(rs.random_invertible(9), device, ancillas=2)
    assert result.depth <= 3 * 9


def test_a_proof_for_cnots_is_not_claimed_for_cliffords():
    cycle = permutation([1, 2, 3, 0])
    clifford = rs.Clifford.from_matrix(cycle)
    assert rs.synthesize(cycle).lower_bound == 6
    assert rs.synthesize(clifford).lower_bound == rs.lower_bound(clifford, rs.Topology.full(4)) < 6


def test_outputs_move_only_on_request():
    assert rs.synthesize(matrix_of(2, [(0, 1), (1, 0)]), allow_permutation=True).size == 1
    result = rs.synthesize(permutation([1, 2, 0]), "line", allow_permutation=True)
    assert (result.depth, result.output_permutation) == (0, (1, 2, 0))
    shuffled = permutation(range(20)[::-1]) @ matrix_of(20, [(w, w + 1) for w in range(0, 20, 2)])
    assert rs.synthesize(shuffled, "line", allow_permutation=True).depth == 1


def test_never_worse_than_the_circuit_that_came_in():
    good = rs.synthesize(rs.random_invertible(14, 2), "line").circuit
    result = rs.synthesize(good, "line", effort="fast")
    assert (result.method, result.depth <= good.depth) == ("input", True)
    assert rs.synthesize(rs.Circuit.from_cnots(3, [(0, 2)]), "line").depth == 4


def test_a_wider_device_is_used_only_where_needed():
    device = rs.Topology.from_edges([(0, 2), (2, 1)])
    assert rs.synthesize([[1, 0], [1, 1]], device).circuit.matrix() == matrix_of(3, [(0, 1)])
    assert rs.synthesize([[1, 0], [1, 1]], "grid:3x3").circuit.num_qubits == 2
    with pytest.raises(rs.InputError, match="qubits 0 and 1 must interact"):
        rs.synthesize([[1, 0], [1, 1]], rs.Topology.from_edges([(0, 2), (1, 3)]))


@pytest.mark.parametrize("device", ["line", "full"])
def test_workers_do_not_change_the_circuit(device):
    matrix = rs.random_invertible(10, 4)
    alone = rs.synthesize(matrix, device, seed=3).circuit
    for pool in (ThreadPoolExecutor(3), workers(jobs=2)):
        with pool as executor:
            assert rs.synthesize(matrix, device, seed=3, executor=executor).circuit == alone


def test_a_dask_cluster_gives_the_same_circuit(cli):
    from distributed import LocalCluster

    text = str(rs.random_invertible(9, 4))
    line = ["synth", "-", "-t", "line", "--effort", "fast"]
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with LocalCluster(n_workers=2, processes=False, **local) as cluster:
        shared = cli(*line, "--scheduler", cluster.scheduler_address, stdin=text)
        assert any(worker.state.executed_count for worker in cluster.workers.values())
    assert (shared.status, shared.out) == (0, cli(*line, stdin=text).out)


def test_ctrl_c_gives_the_best_circuit_so_far():
    class Impatient(rs.Observer):
        def progress(self, task, done, total):
            if task == "line-search":
                raise KeyboardInterrupt

    result = rs.synthesize(rs.random_invertible(20, 1), "line", observer=Impatient())
    assert (result.interrupted, result.optimal) == (True, False)
    assert result.depth <= result.guaranteed_depth


@pytest.mark.parametrize(
    "name", ["observer", "executor", "options", "seed", "ancillas", "topology", "effort"]
)
def test_an_argument_of_the_wrong_type_is_named(name):
    with pytest.raises(rs.InputError, match=name.rstrip("s")):
        rs.synthesize([[1]], **{name: 1.5})
