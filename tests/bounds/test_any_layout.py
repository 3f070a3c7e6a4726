"""The bounds by ones and by growth, which hold under any layout, and those for the worst target."""

from itertools import permutations, product
from math import sqrt
from random import Random

import pytest

import refsynth as rs
from refsynth import BitMatrix, Circuit, Clifford, Topology
from refsynth.bounds import best_bound, lower_bound, lower_bounds
from refsynth.bounds.growth import layers_on_any_wires
from refsynth.bounds.ones import layers_to_stretch, ones_bound
from refsynth.check.bound_witness import plain_bound, witnessed_bound
from refsynth.check.certificate import check_certificate
from refsynth.check.spread_witness import depth_by_ones, depth_to_grow
from refsynth.exact.budget import Budget
from refsynth.exact.enumeration import OptimumTable
from refsynth.exact.search import optimal_circuit
from refsynth.model.problem import METRICS, BoundWitness, Certificate, Problem
from tests.bounds.test_bounds import DEVICES, STAR
from tests.check.helpers import refusal

SLOW = pytest.mark.slow


def confirmed(problem):
    bound = best_bound(problem)
    if bound.value:
        shown = witnessed_bound(problem, bound.witness) if bound.witness else plain_bound(problem)
        assert shown >= bound.value, (problem, bound)
        return shown
    return 0


def test_the_bounds_on_dense_matrices_with_free_wires():
    permuted = Problem(rs.random_invertible(128, 1), Topology.full(128), allow_permutation=True)
    assert best_bound(permuted).value == confirmed(permuted) == 9
    placed = rs.synthesize(rs.random_invertible(24, 1), "line", effort="fast", place=True)
    assert placed.lower_bound == confirmed(placed.request.problem) == 15


def test_powers_of_the_golden_ratio_are_compared_exactly():
    square = (3 + sqrt(5)) / 2
    for before, after in product((1, 2, 7, 128), range(1, 3000, 7)):
        depth = layers_to_stretch(before, after)
        assert before * square**depth >= after
        assert not depth or before * square ** (depth - 1) < after
    # The Lucas numbers are just above the even powers, by less than a float can tell.
    lucas = [2, 3]
    while len(lucas) < 60:
        lucas.append(3 * lucas[-1] - lucas[-2])
    assert [layers_to_stretch(1, lucas[59] + step) for step in (-1, 0)] == [59, 60]


@pytest.mark.parametrize("depth", range(1, 9))
def test_the_bound_by_ones_meets_a_circuit_in_which_nothing_cancels(depth):
    """Each layer joins wires that are one bit apart, and adds the lighter row to the heavier."""
    n = 1 << depth
    rows = [1 << wire for wire in range(n)]
    for bit in range(depth):
        ranked = [
            sorted(range(start, start + (1 << bit)), key=lambda wire: rows[wire].bit_count())
            for start in range(0, n, 1 << bit)
        ]
        for left, right in zip(ranked[::2], ranked[1::2], strict=True):
            for control, target in zip(reversed(left), right, strict=True):
                rows[target] ^= rows[control]
    bound = ones_bound(BitMatrix(rows))
    assert depth - 1 <= bound.value <= depth
    assert witnessed_bound(Problem(BitMatrix(rows), Topology.full(n)), bound.witness) == bound.value


def test_a_dense_block_is_not_diluted_by_the_wires_round_it():
    block = rs.random_invertible(64, 2)
    chain = Circuit.from_cnots(400, [(wire, wire + 1) for wire in range(64, 399, 2)]).matrix()
    assert ones_bound(block.padded(400) @ chain).value == ones_bound(block).value == 8
    assert depth_by_ones(block.padded(400) @ chain, range(400)) < 8


def most_reached(device, start, depth):
    """By trying every layer: the most wires in the light cone of `start` at each depth."""
    cones, most = {1 << start}, [1]
    for _ in range(depth):
        grown = set()
        for cone in cones:
            ways = {cone}
            for wire in (w for w in range(device.num_qubits) if cone >> w & 1):
                ways |= {way | 1 << near for way in ways for near in device.neighbours(wire)}
            grown |= ways
        cones = grown
        most.append(max(map(int.bit_count, cones)))
    return most


def random_graph(seed):
    rng = Random(seed)
    edges = [(wire, rng.randrange(wire)) for wire in range(1, 8)]
    return Topology.from_edges(edges + [rng.sample(range(8), 2) for _ in range(seed % 4)])


@pytest.mark.parametrize(
    "device",
    [
        *(Topology.line(8), Topology.ring(9), Topology.grid(3, 3), Topology.grid(2, 4, True)),
        *(Topology.ladder(9), Topology.blocks(8, 2), *map(random_graph, range(8))),
    ],
    ids=str,
)
def test_no_light_cone_grows_faster_than_the_bound_allows(device):
    wires = range(device.num_qubits)
    reached = [most_reached(device, wire, device.num_qubits) for wire in wires]
    for size in range(1, device.num_qubits + 1):
        needed = [sum(count < size for count in counts) for counts in reached]
        assert all(depth_to_grow(device, size, [wire]) <= needed[wire] for wire in wires)
        for cones, least in enumerate(sorted(needed), 1):
            depth = layers_on_any_wires(device, [size] * cones)[0]
            assert depth <= depth_to_grow(device, size, wires, cones) <= least
            assert depth == least or device.kind != "line" or cones > 1


@pytest.mark.parametrize(
    "device", [Topology.grid(6, 9), Topology.grid(8, 5, True), Topology.blocks(40, 4)], ids=str
)
def test_the_middle_of_a_rectangle_is_its_best_wire(device):
    for size in range(1, device.num_qubits + 1):
        everywhere = depth_to_grow(device, size, range(device.num_qubits))
        assert layers_on_any_wires(device, [size])[0] == everywhere


def placed_optimum(table, matrix, permuted):
    """Over all wires for the inputs and, if permuted, for the outputs, of a device of four."""
    n, costs = matrix.num_rows, []
    for starts in permutations(range(4), n):
        spare = sum(1 << wire for wire in range(4) if wire not in starts)
        rows = [sum(1 << w for i, w in enumerate(starts) if row >> i & 1) for row in matrix.rows]
        for ends, junk in product(
            permutations(range(4), n) if permuted else [starts], range(8 if spare else 1)
        ):
            whole = [spare] * 4
            for output, wire in enumerate(ends):
                whole[wire] = rows[output] | spare * (junk >> output & 1)
            costs.append(table.optimum(BitMatrix(whole)))
    return min((cost for cost in costs if cost is not None), default=None)


@pytest.mark.parametrize("stride", [1999, pytest.param(149, marks=SLOW)])
@pytest.mark.parametrize("name", ["line", "star", "square", "one-way ring", "two parts"])
def test_no_placed_bound_exceeds_an_optimum_by_enumeration(name, stride):
    device = DEVICES[name]
    small, large = (list(OptimumTable(Topology.full(n)).matrices()) for n in (3, 4))
    for metric in METRICS:
        table = OptimumTable(device, metric)
        for (matrix, _), permuted in product(small[:: stride // 100] + large[::stride], (0, 1)):
            problem = Problem(matrix, device, metric, 0, bool(permuted)).placed()
            shown, optimum = confirmed(problem), placed_optimum(table, matrix, permuted)
            assert optimum is None or shown <= optimum


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(s, marks=SLOW) for s in range(2, 12))])
def test_no_placed_bound_for_a_clifford_exceeds_the_optimum_of_z3(seed):
    device, target = [Topology.line(3), STAR][seed % 2], rs.random_clifford(3, seed)
    metric, permuted, width = METRICS[seed % 3 == 2], seed % 4 > 1, device.num_qubits
    layouts = {
        Topology.from_edges([(wires[a], wires[b]) for a, b in device.edges], width)
        for wires in permutations(range(width))
    }
    problems = [Problem(target, each, metric, width - 3, permuted) for each in layouts]
    optimum = min(problem.cost(optimal_circuit(problem, Budget())) for problem in problems)
    assert 0 < confirmed(problems[0].placed()) <= optimum


@pytest.mark.parametrize("seed", range(12))
def test_bounds_stay_below_a_circuit_that_spreads_as_fast_as_it_can(seed):
    rng = Random(seed)
    device = [
        *(Topology.line(14), Topology.grid(4, 5), Topology.heavy_hex(3)),
        *(Topology.ring(13), Topology.ladder(15), Topology.full(24)),
    ][seed % 6]
    n, gates = device.num_qubits, []
    for depth in range(1, 10):
        rows, used = Circuit.from_cnots(n, gates).matrix().rows, set()
        arcs = [
            edge[::step] for edge in rng.sample(device.edges, len(device.edges)) for step in (1, -1)
        ]
        for a, b in sorted(
            arcs, key=lambda g: rows[g[1]].bit_count() - (rows[g[0]] ^ rows[g[1]]).bit_count()
        ):
            if not used & {a, b}:
                used |= {a, b}
                gates.append((a, b))
        matrix = Circuit.from_cnots(n, gates).matrix()
        renamed = matrix.restricted(rng.sample(range(n), n))
        shuffled = BitMatrix(rng.sample(renamed.rows, n))
        for kind in (BitMatrix, Clifford):
            same = (lambda m: m) if kind is BitMatrix else Clifford.from_matrix
            assert confirmed(Problem(same(matrix), device)) <= depth
            assert confirmed(Problem(same(renamed), device).placed()) <= depth
            assert confirmed(Problem(same(shuffled), device, "depth", 0, True).placed()) <= depth


@pytest.mark.parametrize("seed", range(10))
def test_the_best_bound_skips_none_that_is_higher(seed):
    n = 3 + 2 * seed
    rng = Random(seed)
    gates = [rng.sample(range(n), 2) for _ in range(rng.choice([n, n * n]))]
    matrix = Circuit.from_cnots(n, gates).matrix()
    devices = Topology.full(n), Topology.blocks(n + 1, 4), Topology.ladder(2 * n)
    for device, permuted, place in product(devices, (False, True), (False, True)):
        freedoms = {"allow_permutation": permuted, "place": place}
        listed = lower_bounds(matrix, device, **freedoms)
        own = [b.value for b in listed if (b.scope, b.metric) == ("this", "depth")]
        assert lower_bound(matrix, device, **freedoms) == max(own)


DENSE = Problem(rs.random_invertible(5, 1), Topology.line(5))


@pytest.mark.parametrize(
    ("problem", "witness", "cause"),
    [
        (Problem(rs.random_clifford(3, 1), STAR), ("ones", (0, 1)), "only for a circuit of CNOTs"),
        (DENSE, ("ones", ()), "no bound by 'ones' on 0 wires"),
        (DENSE, ("inverse ones", (0, 5)), "not the target's"),
        (DENSE, ("input growth", (-1,)), "not the target's"),
        (
            Problem(DENSE.target, DENSE.topology, "depth", 0, True),
            ("output growth", (0,)),
            "no wire",
        ),
    ],
)
def test_a_witness_that_does_not_apply_is_refused(problem, witness, cause):
    assert cause in refusal(witnessed_bound, problem, BoundWitness(*witness)).reason


def test_a_wire_that_is_named_twice_counts_once():
    for kind in ("ones", "input growth"):
        once, often = (BoundWitness(kind, (0,) * times) for times in (1, 5))
        assert witnessed_bound(DENSE.placed(), once) == witnessed_bound(DENSE.placed(), often)


def test_no_certificate_mixes_a_circuit_for_all_to_all_with_a_bound_for_a_device():
    circuit = Circuit.from_cnots(4, [(0, 1), (0, 2), (0, 3)])
    problem = Problem(circuit.matrix(), STAR).placed()
    false = Certificate(problem, circuit, BoundWitness("input growth", (0,)))
    assert "placed" in refusal(check_certificate, false).reason


@pytest.mark.parametrize(
    "device",
    [*(DEVICES[name] for name in ("line", "full", "star", "square")), Topology.blocks(17, 2)],
    ids=str,
)
def test_no_target_has_a_bound_above_the_one_shown_for_the_worst(device):
    n = device.num_qubits
    rng = Random(0)
    targets = [rs.random_invertible(n, seed) for seed in range(30)]
    targets += [BitMatrix.from_permutation(rng.sample(range(n), n)) for _ in range(30)]
    for permuted, place in product((False, True), repeat=2):
        listed = lower_bounds(
            BitMatrix.identity(n), device, allow_permutation=permuted, place=place
        )
        for metric in METRICS:
            (worst,) = (b.value for b in listed if (b.scope, b.metric) == ("worst", metric))
            assert all(b.value <= worst for b in listed if b.metric in ("depth", metric))
            problems = (Problem(target, device, metric, 0, permuted) for target in targets)
            assert all(best_bound(p.placed() if place else p).value <= worst for p in problems)


@pytest.mark.parametrize("permuted", [False, True])
def test_the_worst_and_the_typical_placed_bound_hold_on_three_qubits(permuted):
    table, matrices = OptimumTable(STAR), list(OptimumTable(Topology.full(3)).matrices())[::9]
    optima = [placed_optimum(table, matrix, permuted) for matrix, _ in matrices]
    for bound in lower_bounds(matrices[0][0], STAR, allow_permutation=permuted, place=True):
        if bound.metric == "depth" and bound.scope != "this":
            assert bound.value <= (max if bound.scope == "worst" else min)(optima)
