"""Each bound on a small case: its value, its reason and its witness."""

from itertools import islice
from random import Random

import pytest

import refsynth as rs
from refsynth import BitMatrix, Circuit, Clifford, Topology, bounds
from refsynth.bounds import best_bound, codes, cut_rank, cuts, light_cone, lower_bounds
from refsynth.bounds.codes import best_code_bound, code_bounds
from refsynth.bounds.cut_rank import crossing, crossings, reversal_bounds
from refsynth.bounds.cuts import Family, families_of_sweep, sweeps
from refsynth.check.bound_witness import plain_bound, witnessed_bound, witnessed_code_bound
from refsynth.gf2.rows import set_bits
from refsynth.model.problem import METRICS, BoundWitness, CodeProblem, Problem

LINE, FULL = Topology.line(5), Topology.full(5)


def cnots(n, *pairs):
    return Circuit.from_cnots(n, pairs).matrix()


def swap(n, a, b):
    return cnots(n, (a, b), (b, a), (a, b))


def told(found, name, metric):
    bound = next(b for b in found if (b.name, b.metric, b.scope) == (name, metric, "this"))
    return bound.value, bound.reason, bound.witness and tuple(filter(None, bound.witness))


NOTHING, FAR = BitMatrix.identity(5), cnots(5, (1, 4))
FAN = cnots(5, (1, 0), (1, 2), (1, 3))
CHAIN = Clifford.from_circuit(Circuit(5, [("cz", (3, 4)), ("h", (3,)), ("cz", (2, 3))]))
DOUBLES = "wires, and a layer at most doubles their number"
TOO_MANY = "wires, and it cannot reach so many in"
JOINS = "a gate joins two parts, and their number must fall from 5 to"


@pytest.mark.parametrize(
    ("target", "permuted", "name", "wanted"),
    [
        (NOTHING, False, "distance", (0, "no value has to move", None)),
        (FAR, False, "distance", (3, "input 1 must reach output 4, 3 away", ("distance", (1, 4)))),
        (FAN, False, "distance", (2, "input 1 must reach output 3, 2 away", ("distance", (1, 3)))),
        (FAN, True, "distance", (0, "no value has to move", None)),
        (
            FAN,
            True,
            "growth",
            (2, f"input 1 is tied to 4 {TOO_MANY} 1 layer", ("input growth", (1,))),
        ),
        (NOTHING, False, "light cone", (0, "no wire is tied to another", None)),
        (FAN, True, "light cone", (2, f"input 1 is tied to 4 {DOUBLES}", ("input cone", (1,)))),
        (
            swap(5, 1, 2),
            False,
            "light cone",
            (1, f"input 1 is tied to 2 {DOUBLES}", ("input cone", (1,))),
        ),
        (swap(5, 1, 2), True, "light cone", (0, "no wire is tied to another", None)),
        (NOTHING, False, "cut rank", (0, "no cut has to be crossed", ("cuts",))),
        (
            *(FAR, False, "cut rank"),
            (2, "block ranks force 2 gates across 2 cuts, all on wire 2", ("cuts", (2,), (3, 7))),
        ),
    ],
)
def test_a_bound_on_depth(target, permuted, name, wanted):
    assert told(lower_bounds(target, LINE, allow_permutation=permuted), name, "depth") == wanted


@pytest.mark.parametrize(
    ("target", "permuted", "name", "value", "reason"),
    [
        (FAN, False, "touched wires", 3, "a gate changes one of the rows, and 3 must change"),
        (FAN.transpose(), True, "touched wires", 3, "one of the columns, and 3 must change"),
        (swap(5, 0, 1), False, "touched wires", 2, "and 2 must change"),
        (swap(5, 0, 1), True, "touched wires", 0, "and 0 must change"),
        (CHAIN, False, "touched wires", 2, "3 qubits need a two-qubit gate, and a gate serves two"),
        (Clifford.from_matrix(FAN), True, "touched wires", 2, "a gate serves two"),
        (FAN, False, "connection", 3, f"{JOINS} 2"),
        (FAN @ swap(5, 0, 4), False, "connection", 4, f"{JOINS} 1"),
        (FAN @ swap(5, 0, 4), True, "connection", 3, f"{JOINS} 2"),
        (cnots(5, (0, 1)), False, "cut rank", 1, "block ranks force 1 gate across a cut"),
        (FAR, False, "cut rank", 3, "block ranks force 3 gates across 3 cuts"),
    ],
)
def test_a_bound_on_size(target, permuted, name, value, reason):
    found = told(lower_bounds(target, LINE, allow_permutation=permuted), name, "size")
    assert found[0] == value and found[1].endswith(reason)


def test_bounds_for_this_target_come_first_and_depth_before_size():
    kinds = [(bound.scope, bound.metric) for bound in lower_bounds(FAN, LINE)]
    assert kinds == sorted(kinds) and len(set(kinds)) == 6


def test_gates_across_a_wide_cut_share_the_wires_beside_it():
    mirror = BitMatrix.from_permutation(range(10)[::-1])
    value, reason, _ = told(lower_bounds(mirror, Topology.grid(5, 2)), "cut rank", "depth")
    assert (value, reason) == (
        9,
        "block ranks force 18 gates across 2 cuts, and each uses one of the wires 4, 5",
    )
    assert [Family(7, (1,), 0b11).bound(metric) for metric in METRICS] == [4, 7]
    assert Family(7, (1,)).bound("depth") == 0


@pytest.mark.parametrize(
    ("device", "wanted"),
    [
        (FULL, []),
        (Topology.line(3), [[[0], [1], [2]]]),
        (Topology.ladder(5, 2), [[[0, 1], [2, 3], [4]], [[0, 2, 4], [1, 3]]]),
        (Topology.ladder(3, 4), [[[0, 1, 2]], [[0], [1], [2]]]),
        (Topology.blocks(5, 2), [[[0, 1], [2, 3], [4]]]),
        (
            Topology.from_edges([(0, 1), (0, 2), (2, 3), (5, 6)]),
            [[[0], [1, 2], [3]], [[3], [2], [0], [1]], [[5], [6]], [[6], [5]]],
        ),
    ],
)
def test_the_sweeps_of_a_device(device, wanted):
    assert [[list(set_bits(level)) for level in each] for each in sweeps(device)] == wanted


def test_a_sweep_gives_all_its_cuts_and_the_two_beside_each_level():
    assert list(families_of_sweep([1, 2, 4, 8], [0, 2, 3, 0, 0])) == [
        *(Family(5, (1, 3)), Family(2, (0, 1), 1), Family(5, (1, 3), 2), Family(3, (3, 7), 4))
    ]


def cut_values(target, device):
    return [bound.value for bound in cuts.cut_bounds(Problem(target, device))]


@pytest.mark.parametrize("n", [2, 3, 8])
def test_every_cut_of_a_small_device_is_tried(n):
    for seed in range(4):
        target, device = rs.random_invertible(n, seed), Topology.full(n)
        sides = {side: crossing(target, side) for side in range(1, (1 << n) - 1)}
        depth = max(-(-gates // side.bit_count()) for side, gates in sides.items())
        assert cut_values(target, device) == [depth, max(sides.values())]
    assert cut_values(cnots(n, (0, 1)), device) == [1, 1]


def test_on_a_large_device_the_cut_round_one_wire_is_tried_if_the_matrix_is_sparse():
    full = Topology.full(9)
    assert cut_values(swap(9, 5, 7) @ cnots(9, (0, 1)), full) == [3, 3]
    assert cut_values(cnots(9, (5, 4), (6, 4), (7, 4)), full) == [1, 1]
    assert cut_values(cnots(9, (5, 4), (6, 4), (7, 4), (8, 4)), full) == [0, 0]
    assert cut_values(Clifford.from_matrix(swap(9, 5, 7)), full) == [0, 0]
    assert cut_values(BitMatrix.identity(0), full) == [0, 0]


def test_all_gates_between_the_branches_of_a_hub_use_it(monkeypatch):
    legs = [0b111 << 3 * leg for leg in range(4)]
    spider = Topology.from_edges([(wire, wire - 1 if wire % 3 else 12) for wire in range(12)])
    problem = Problem(swap(13, 2, 5) @ swap(13, 8, 11), spider)
    monkeypatch.setattr(cuts, "EVERY_HUB_UP_TO", 13)
    bound = cuts.cut_bounds(problem)[0]
    assert bound.value == witnessed_bound(problem, bound.witness) == 12
    assert bound.witness[1:] == ((12,), tuple(legs))
    monkeypatch.setattr(cuts, "EVERY_HUB_UP_TO", 12)
    assert cuts.cut_bounds(problem)[0].value < 12


def test_each_cut_is_tried_once_and_each_wire_that_splits_the_device(monkeypatch):
    monkeypatch.setattr(cuts, "sweeps", lambda _: [])
    kite = Topology.from_edges([(0, 1), (0, 2), (1, 2), (2, 3)])
    families = list(cuts._families(Problem(swap(4, 0, 3), kite)))
    assert [family.cuts for family in families] == [*((side,) for side in range(1, 8)), (3, 8)]
    assert families[-1] == Family(6, (3, 8), 4)


def test_two_wires_on_a_long_line_have_their_cut():
    assert cut_values(Clifford.from_matrix(swap(2, 0, 1)), Topology.line(9)) == [2, 2]


def test_idle_wires_get_no_tableau_and_no_elimination(monkeypatch):
    sizes = []
    for module, name in ((light_cone, "as_clifford"), (cut_rank, "_top_left_ranks")):

        def measuring(matrix, function=getattr(module, name)):  # noqa: B008
            sizes.append(matrix.num_qubits)
            return function(matrix)

        monkeypatch.setattr(module, name, measuring)
    for busy, size in ((4, 4), (7, 10)):
        matrix = cnots(10, *((0, wire) for wire in range(1, busy)))
        assert light_cone.forward_cones(matrix)[0] == 2**busy - 1 and crossings(matrix)[1] == 1
        assert set(sizes) == {size}
        sizes.clear()


def test_with_permuted_outputs_a_cone_need_not_hold_its_own_wire():
    crossed = BitMatrix([4, 12, 1, 3])
    values = [
        told(lower_bounds(crossed, FULL, allow_permutation=p), "light cone", "depth")[0]
        for p in (False, True)
    ]
    assert values == [2, 1]


@pytest.mark.parametrize("seed", range(12))
def test_the_best_bound_is_the_highest_and_the_check_confirms_it(seed):
    generator, n = Random(seed), 4 + seed % 4
    matrix = cnots(n, *(generator.sample(range(n), 2) for _ in range(1 + seed)))
    devices = Topology.line(n), Topology.full(n), Topology.ladder(n + 1), Topology.ring(n + 3)
    for target in (matrix, Clifford.from_matrix(matrix)):
        assert crossings(target) == [crossing(target, (1 << j) - 1) for j in range(n + 1)]
        for device in devices:
            permuted = generator.random() < 0.5
            listed = lower_bounds(target, device, allow_permutation=permuted)
            for metric in METRICS:
                problem = Problem(target, device, metric, 0, permuted)
                own = [b for b in listed if b.scope == "this" and b.metric in ("depth", metric)]
                best = best_bound(problem)
                assert best.value == max(bound.value for bound in own)
                assert best.witness or all(b.value < best.value for b in own if b.witness)
                shown = witnessed_bound(problem, best.witness) if best.witness else 0
                assert max(shown, plain_bound(problem)) == best.value


def test_light_cones_are_not_worked_out_once_the_ranks_have_passed_them(monkeypatch):
    monkeypatch.delattr(bounds, "forward_cones")
    assert best_bound(Problem(rs.random_invertible(20, 1), Topology.line(20))).value > 20
    assert best_bound(Problem(swap(4, 0, 1), Topology.full(4))).value == 3


@pytest.mark.parametrize(
    "device", [Topology.line(40), Topology.grid(5, 8), Topology.from_edges([(0, 1), (17, 39)])]
)
def test_balls_round_a_few_wires_grow_as_those_round_all(device):
    balls = [1 << wire for wire in range(40)]
    few, every = (light_cone.growing_balls(device, balls, c) for c in ([3, 17], range(40)))
    for radius, (some, all_of_them) in enumerate(islice(zip(few, every, strict=True), 45), 1):
        assert some[17] == all_of_them[17] == sum(device.shells(1 << 17)[: radius + 1])
        assert some[0] == 1 != all_of_them[0]


def test_the_distance_stops_growing_where_a_device_ends():
    apart = Topology.from_edges([(0, 1), (1, 2), (3, 4)])
    assert told(lower_bounds(FAR, apart), "distance", "depth")[0] == 3
    assert told(lower_bounds(FAR, FULL), "distance", "depth")[0] == 1


def test_reversal_is_bounded_only_on_its_own_line_and_for_cnots():
    mirror = BitMatrix.from_permutation([2, 1, 0])
    assert [b.scope for b in reversal_bounds(Problem(mirror, Topology.line(3)))] == ["this"] * 2
    for problem in (
        Problem(mirror, Topology.full(3)),
        Problem(mirror, Topology.line(3), allow_permutation=True),
        Problem(Clifford.from_matrix(mirror), Topology.line(3)),
        Problem(swap(2, 0, 1), Topology.line(2)),
    ):
        assert reversal_bounds(problem) == []


GHZ = rs.code_of_strings(["XXXXX", "ZZIII", "IZZII", "IIZZI", "IIIZZ"])
PERFECT = rs.code_of_strings(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"])
BELL = rs.code_of_strings(["IYIIY", "IZIIZ", "ZIIII", "IIZII", "IIIXI"])
ZEROS = rs.code_of_strings(["ZIIII", "IXIII", "IIYII", "IIIZI", "IIIIZ"])
SPANS = "one Pauli must spread to two sets of qubits that are"
SPREADS = "qubits, and a layer at most doubles their number"


@pytest.mark.parametrize(
    ("code", "name", "metric", "wanted"),
    [
        (BELL, "connection", "size", (1, f"{JOINS} 4", ("parts",))),
        (ZEROS, "light cone", "depth", (0, f"one Pauli must spread to 1 {SPREADS}", ("weight",))),
        (
            BELL,
            "light cone",
            "depth",
            (1, f"one Pauli must spread to 2 {SPREADS}", ("twins", (1, 4))),
        ),
        (PERFECT, "light cone", "depth", (2, f"one Pauli must spread to 4 {SPREADS}", ("weight",))),
        (ZEROS, "distance", "depth", (0, "none", None)),
        (PERFECT, "distance", "depth", (2, f"{SPANS} 3 apart", ("span", (1, 536)))),
        (
            BELL,
            "distance",
            "depth",
            (2, "qubits 4 and 1 are correlated, and 3 apart", ("distance", (4, 1))),
        ),
        (
            GHZ,
            "distance",
            "depth",
            (3, "qubits 4 and 0 are correlated, and 4 apart", ("distance", (4, 0))),
        ),
        (
            ZEROS,
            "entanglement",
            "size",
            (0, "entanglement forces 0 gates across 0 cuts", ("cuts",)),
        ),
        (
            BELL,
            "entanglement",
            "size",
            (3, "entanglement forces 3 gates across 3 cuts", ("cuts", (3, 7, 15))),
        ),
        (
            PERFECT,
            "entanglement",
            "depth",
            (4, "entanglement forces 4 gates across 2 cuts", ("cuts", (2,), (3, 7))),
        ),
    ],
)
def test_a_bound_for_a_code(code, name, metric, wanted):
    assert told(code_bounds(CodeProblem(code, LINE)), name, metric) == wanted


def test_the_best_bound_for_a_code_is_in_its_metric_and_heeds_its_freedom():
    problems = [CodeProblem(PERFECT, LINE, m, place) for place in (False, True) for m in METRICS]
    assert [best_code_bound(problem).value for problem in problems] == [4, 6, 2, 4]
    assert len(code_bounds(CodeProblem(PERFECT, FULL))) == 2


def test_the_furthest_twins_are_found_from_the_middle_of_a_device():
    bent = Topology.from_edges([(3, 1), (1, 0), (0, 2), (2, 4)])
    assert "4 apart" in told(code_bounds(CodeProblem(GHZ, bent)), "distance", "depth")[1]


def test_a_set_of_twins_costs_two_searches_of_the_device(monkeypatch):
    starts, shells = [], Topology.shells
    monkeypatch.setattr(
        Topology, "shells", lambda *given: starts.append(given[1]) or shells(*given)
    )
    assert codes._correlation_bound(CodeProblem(GHZ, LINE), [0b01110]).value == 2
    assert starts == [0b00010, 0b01000]


@pytest.mark.parametrize(("most", "weight"), [(4, 4), (3, 3)])
def test_products_of_generators_are_listed_up_to_a_limit(monkeypatch, most, weight):
    monkeypatch.setattr(codes, "ENUMERATED_UP_TO", most)
    assert (
        f"to {weight} qubits"
        in told(code_bounds(CodeProblem(PERFECT, FULL)), "light cone", "depth")[1]
    )


def test_the_xs_and_the_zs_of_a_css_code_are_listed_apart(monkeypatch):
    monkeypatch.setattr(codes, "ENUMERATED_UP_TO", 2)
    for heavy, light in ("XZ", "ZX"):
        strings = [heavy * 6, light * 2 + "IIII", "II" + light * 2 + "II"]
        assert codes._heaviest_generator(rs.code_of_strings(strings)) == 6


def test_every_cut_of_a_small_device_is_tried_for_a_code(monkeypatch):
    crossed = rs.code_of_strings(["XXII", "ZZII", "IIXX", "IIZZ"])
    problem = CodeProblem(crossed, Topology.blocks(6, 2), "size")
    monkeypatch.setattr(codes, "EVERY_CUT_UP_TO", 6)
    assert told(code_bounds(problem), "entanglement", "size")[0] == 2
    monkeypatch.setattr(codes, "EVERY_CUT_UP_TO", 5)
    assert told(code_bounds(problem), "entanglement", "size")[0] == 0


def test_each_cut_of_a_code_is_tried_once_from_both_its_sides():
    problem = CodeProblem(rs.code_of_strings(["XXZII", "ZIXZI", "IYYYY"]), FULL, "size")
    wanted = []
    for side in range(1, 16):
        gates = witnessed_code_bound(problem, BoundWitness("cuts", (), (side,)))
        wanted += [(gates, cover) for cover in (0, side, 31 - side) if gates or not cover]
    assert [(family.gates, family.cover) for family in codes._families(problem)] == wanted


def test_logical_qubits_alone_can_force_a_layer():
    copy = rs.code_of_strings(["II"], ["XX", "IX"], ["ZI", "ZZ"])
    for code, value in ((copy, 1), (rs.code_of_strings(["ZI"]), 0)):
        found = told(code_bounds(CodeProblem(code, FULL)), "light cone", "depth")
        assert (found[0], found[2]) == (value, ("weight",))


def test_the_weight_of_the_lightest_codes():
    assert [codes._heaviest_generator(rs.code_of_strings([s])) for s in ("II", "XI")] == [0, 1]


def test_two_qubits_that_are_one_part_need_a_pauli_on_both():
    copy = rs.code_of_strings(["II"], ["XX", "IX"], ["ZI", "ZZ"])
    reason = told(code_bounds(CodeProblem(copy, FULL)), "light cone", "depth")[1]
    assert reason.startswith("one Pauli must spread to 2 qubits")


def test_a_distance_that_passes_the_ranks_by_one_is_not_skipped():
    assert rs.lower_bound(cnots(5, (1, 0), (3, 4)), Topology.ladder(5, 4)) == 4
