"""More freedom or effort is never worse, at every entry point and with every set of flags."""

from itertools import product
from random import Random

import pytest

import refsynth as rs
from refsynth.model import EFFORTS

METRICS = ("depth", "size")
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 7))]


def random_device(width, random):
    """A tree with its wires in a random order, and one more edge."""
    wires = random.sample(range(width), width)
    edges = [(wires[k], wires[random.randrange(max(k - 2, 0), k)]) for k in range(1, width)]
    return rs.Topology.from_edges([*edges, tuple(random.sample(wires, 2))], width)


def random_gates(n, count, names, random):
    drawn = (random.choice(names) for _ in range(count))
    return [(name, tuple(random.sample(range(n), 1 + (name == "cx")))) for name in drawn]


def assert_never_worse(solve, **choices):
    """Each option's choices rise. Every combination is held against every narrower one."""
    costs = {}
    for places in product(*(range(len(values)) for values in choices.values())):
        options = {name: choices[name][k] for name, k in zip(choices, places, strict=True)}
        costs[places] = options, solve(**options).cost
    for (narrow, (less, old)), (wide, (more, new)) in product(costs.items(), repeat=2):
        if all(a <= b for a, b in zip(narrow, wide, strict=True)):
            assert new <= old, f"{more} costs {new}, but {less} costs {old}"
    return {cost for _, cost in costs.values()}


NO_YES = (False, True)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("names", [("cx",), ("cx", "cx", "h", "s")], ids=["matrix", "clifford"])
def test_synthesize_with_every_set_of_freedoms(names, metric, seed):
    random = Random(seed)
    given, device = rs.Circuit(5, random_gates(5, 9, names, random)), random_device(7, random)
    costs = assert_never_worse(
        lambda **options: rs.synthesize(given, device, effort="fast", metric=metric, **options),
        ancillas=(0, 2),
        allow_permutation=NO_YES,
        place=NO_YES,
        one_qubit_gates=NO_YES,
    )
    assert len(costs) > 1


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("method", ["auto", "route", "size-sweeps", "steiner-search"])
def test_synthesize_with_more_effort(method, seed):
    random = Random(seed)
    given, device = rs.Circuit(9, random_gates(9, 8, ["cx"], random)), random_device(9, random)
    assert_never_worse(
        lambda **options: rs.synthesize(given, device, method, metric=METRICS[seed % 2], **options),
        effort=EFFORTS[: 3 if seed else 2],
        place=NO_YES,
    )


@pytest.mark.parametrize(
    "target",
    [rs.random_invertible(40, 1), pytest.param(rs.random_clifford(64, 1), marks=pytest.mark.slow)],
)
def test_more_ancillas_all_to_all(target):
    n = target.num_qubits
    costs = assert_never_worse(
        lambda **options: rs.synthesize(target, effort="fast", **options),
        ancillas=(0, n - 1, 2 * n + 3, 3 * n, 4 * n, 4 * n + 9, 8 * n),
    )
    assert len(costs) > 1


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("metric", ["depth", "two-qubit-depth", "size"])
def test_optimize(metric, seed):
    random = Random(seed)
    gates = random_gates(4, 24, ("cx", "cx", "cx", "h", "t"), random)
    program = rs.Program(4, tuple(rs.Operation(*gate) for gate in gates), zero_wires=(1,))

    def solve(**options):
        return rs.optimize(program, "line", metric=metric, route=True, **options)

    freedoms = {"allow_permutation": NO_YES, "use_zero_wires": NO_YES, "place": NO_YES}
    assert len(assert_never_worse(solve, effort=EFFORTS[: 2 if seed else 1], **freedoms)) > 1
    assert_never_worse(solve, effort=EFFORTS[: 3 if seed else 2])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("logical", [0, 1])
def test_prepare_and_encode(logical, metric, seed):
    operator, device = rs.random_clifford(5, seed), random_device(6, Random(seed))
    strings = [operator.image_text(5 + k) for k in range(5 - logical)]
    entry = rs.encode if logical else rs.prepare
    assert_never_worse(
        lambda **options: entry(strings, topology=device, metric=metric, **options),
        effort=EFFORTS[: 3 if seed else 2],
        place=NO_YES,
    )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("metric", METRICS)
def test_solve_exactly(metric, seed):
    matrix = rs.random_invertible(3, seed + 1)
    assert_never_worse(
        lambda **options: rs.solve_exactly(matrix, "line", metric, **options),
        effort=EFFORTS[:2],
        ancillas=(0, 1),
        allow_permutation=NO_YES,
    )


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("place", NO_YES)
def test_exact_is_never_worse_than_auto(metric, place):
    target, options = rs.random_clifford(5, 1), {"metric": metric, "place": place}
    auto = rs.synthesize(target, "grid:2x3", **options)
    exact = rs.synthesize(target, "grid:2x3", "exact", options={"conflicts": 10}, **options)
    assert exact.interrupted and exact.cost <= auto.cost


def test_the_solver_is_no_worse_than_auto_where_it_cannot_finish():
    target = rs.random_clifford(6, 1)
    assert rs.solve_exactly(target, conflicts=2_000).depth <= rs.synthesize(target).depth <= 6


@pytest.mark.parametrize("seed", range(4))
def test_a_limit_that_the_other_metric_reaches_is_kept(seed):
    operator, device = rs.random_clifford(6, seed), random_device(6, Random(seed))
    strings = [operator.image_text(6 + k) for k in range(5)]
    for entry, target in (rs.synthesize, operator), (rs.encode, strings):
        options = {"topology": device, "effort": "fast"}
        depth = entry(target, **options).depth
        assert entry(target, metric="size", max_depth=depth, **options).depth <= depth


def test_ancillas_that_are_of_no_use_do_no_harm():
    one = rs.Circuit.from_cnots(16, [(13, 14)])
    assert (
        rs.synthesize(one, "heavy-hex:3", ancillas=2).size <= rs.synthesize(one, "heavy-hex:3").size
    )
    wide = rs.Circuit.from_cnots(18, [(13, 14)])
    assert rs.synthesize(wide, "heavy-hex:3", ancillas=2, place=True).size == 1


def test_a_routed_circuit_does_not_keep_the_dense_methods_out():
    assert rs.synthesize(rs.random_clifford(12, seed=1), "grid:3x4", metric="size").size <= 96


PIECES = rs.Topology.from_edges([(0, 1), (2, 3), (3, 4)], 5)


@pytest.mark.parametrize("kind", [("cx",), ("cx", "h", "s")])
@pytest.mark.parametrize("seed", range(6))
def test_a_device_in_pieces_works_where_placing_or_permuting_allows_it(kind, seed):
    random = Random(seed)
    order, ends = random.sample(range(5), 5), random.sample(range(5), 5)
    halves = [rs.Circuit(n, random_gates(n, 8, kind, random)) for n in (2, 3)]
    own = [*halves[0].gates, *halves[1].on_wires([2, 3, 4], 5).gates]
    scattered = rs.Circuit(5, own).on_wires(order, 5)
    for circuit, options in (
        (rs.Circuit(5, own, ends), {"allow_permutation": True}),
        (scattered, {"place": True}),
        (rs.Circuit(5, scattered.gates, ends), {"allow_permutation": True, "place": True}),
    ):
        result = rs.synthesize(circuit, PIECES, effort="fast", **options)
        assert result.lower_bound <= result.depth
        rs.audit_circuit(result.circuit, result.request.target, PIECES)
    assert rs.prepare(scattered, PIECES, "fast", place=True).input_layout is not None
    assert rs.optimize(scattered, PIECES, "fast", place=True).input_layout is not None


def test_the_solver_permutes_across_pieces():
    swap, gap = [[0, 1], [1, 0]], rs.Topology.from_edges([(0, 2)], 3)
    assert rs.solve_exactly(swap, gap, allow_permutation=True).size == 0
    with pytest.raises(rs.InputError, match="no path joins"):
        rs.solve_exactly(swap, gap)


def test_parts_that_fit_only_one_way_are_placed():
    """Filling the largest piece first would strand a pair."""
    device = rs.Topology.from_edges([(0, 1), (1, 2), (2, 3), (4, 5), (5, 6)], 7)
    circuit = rs.Circuit.from_cnots(7, [(0, 3), (3, 6), (1, 4), (2, 5)])
    assert rs.synthesize(circuit, device, effort="fast", place=True).size <= 6
    with pytest.raises(rs.InputError, match="no path joins"):
        rs.synthesize(rs.random_invertible(5, 1), device, place=True)


def test_the_solver_keeps_to_one_way_edges_on_the_wires_that_it_is_given():
    device = rs.Topology.from_edges([(2, 1), (2, 0)], directed=True)
    for gate in (0, 1), (1, 0):
        target = rs.Clifford.from_circuit(rs.Circuit.from_cnots(2, [gate]))
        assert rs.synthesize(target, device, "exact", place=True).size == 1


@pytest.mark.parametrize("seed", range(3))
def test_exact_places_as_well_as_auto_where_the_ancillas_have_no_room(seed):
    target, device = rs.random_invertible(4, seed), rs.Topology.line(4)
    options = {"place": True, "allow_permutation": True, "ancillas": 1, "effort": "fast"}
    exact = rs.synthesize(target, device, "exact", options={"conflicts": 0}, **options)
    assert exact.depth <= rs.synthesize(target, device, **options).depth


def test_the_solver_places_a_state():
    bell, line = rs.code_of_strings(["XIX", "ZIZ", "IZI"]), rs.Topology.line(3)
    assert rs.solve_exactly(bell, line, place=True).depth == 1 < rs.solve_exactly(bell, line).depth
    with pytest.raises(rs.InputError, match="not for an operator"):
        rs.solve_exactly([[1]], place=True)
