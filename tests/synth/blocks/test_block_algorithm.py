"""The method `blocks`, from the paper's examples to every size of every layout."""

import json
import random
from math import ceil, log2

import pytest

import refsynth as rs
from refsynth.check.block_invariants import check_box
from refsynth.formats.json.trace import trace_from_json, trace_to_json
from refsynth.gf2 import BitMatrix, random_invertible, random_permutation, upl
from refsynth.model import Topology
from refsynth.synth.blocks.algorithm_1 import BoxSource, depth_bound, rounds_needed
from refsynth.synth.blocks.best_line import synthesize_blocks
from refsynth.synth.blocks.block_line import BlockLine
from refsynth.synth.blocks.complete import complete_box
from refsynth.synth.blocks.local_graph import TABLE_2_DEPTHS

DEVICES = {
    "Width-2 ladder": (Topology.ladder(24, 2), 2),
    "Width-2 ladder + diagonals": (Topology.ladder(24, 2, True), 2),
    "Width-3 ladder": (Topology.ladder(24, 3), 3),
    "Width-3 ladder + diagonals": (Topology.ladder(24, 3, True), 3),
    "3-qubit all-to-all": (Topology.blocks(24, 3), 3),
    "Width-4 ladder": (Topology.ladder(24, 4), 4),
    "Width-4 ladder + diagonals": (Topology.ladder(24, 4, True), 4),
    "Grid": (Topology.grid(6, 6), 4),
    "Grid + diagonals": (Topology.grid(6, 6, True), 4),
    "4-qubit all-to-all": (Topology.blocks(24, 4), 4),
}


def run(device, seed=0, effort="fast", matrix=None, **options):
    """`synthesize` checks the function, the edges, the guarantee and, here, every invariant."""
    matrix = matrix or random_invertible(device.num_qubits, seed)
    result = rs.synthesize(matrix, device, "blocks", effort, audit=True, options=options)
    assert result.circuit.matrix() == matrix
    return result


@pytest.mark.parametrize("name", DEVICES)
def test_every_layout_meets_the_bound_of_the_paper(name):
    (device, p), (d1, d2, inside) = DEVICES[name], TABLE_2_DEPTHS[name]
    n = device.num_qubits
    special = [BitMatrix.identity(n), BitMatrix.from_permutation(range(n)[::-1])]
    for matrix in (*special, random_permutation(n, 1), random_invertible(n, 1)):
        result = run(device, matrix=matrix, size=p, layout="plain")
        assert result.depth <= result.guaranteed_depth == n // p * (d1 + d2) + inside
    assert run(device, effort="default").guaranteed_depth <= n // p * (d1 + d2) + inside


@pytest.mark.parametrize("width", [1, 2, 3, 4, 5, 6])
def test_every_length_of_a_ladder(width):
    for n in range(4 * width + 2):
        result = run(Topology.ladder(n, width), n)
        assert result.depth <= result.guaranteed_depth <= 5 * n


@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (5, 1), (2, 7), (3, 3), (4, 5), (5, 5), (6, 5)])
@pytest.mark.parametrize("diagonals", [False, True])
def test_grids_of_every_parity(shape, diagonals):
    assert run(Topology.grid(*shape, diagonals)).guaranteed_depth <= 5 * shape[0] * shape[1]


@pytest.mark.parametrize("n", [0, 1, 2, 3, 5, 8, 11, 14])
def test_lines_and_fully_connected_devices(n):
    for device in (Topology.line(n), Topology.full(n), *(Topology.blocks(n, p) for p in (1, 2, 5))):
        assert run(device, n).guaranteed_depth <= 5 * n


def test_an_odd_grid_is_shallower_than_along_a_path():
    assert run(Topology.grid(5, 5), effort="default").depth < 4.2 * 25


def figure_9(rows, columns, diagonals):
    """A grid with two extra edges at each turn, and diagonals in every other row of squares."""
    edges = list(Topology.grid(rows, columns).edges)
    crossed = Topology.grid(rows, columns, diagonals).edges
    edges += [(a, b) for a, b in crossed if a // columns // 2 == b // columns // 2]
    for r in range(0, rows - 2, 2):
        turn = r * columns + (0 if r % 4 else columns - 1)
        edges += [(turn, turn + 2 * columns), (turn + columns, turn + 3 * columns)]
    return Topology.from_edges(edges)


@pytest.mark.parametrize(
    ("device", "rate"),
    [
        (Topology.grid(2, 24), 15 / 4),
        (figure_9(6, 8, False), 15 / 4),
        (figure_9(6, 8, True), 7 / 2),
    ],
    ids=["proposition 1", "proposition 2", "proposition 3"],
)
def test_mixed_layouts(device, rate):
    assert run(device, layout="mixed").guaranteed_depth <= rate * 48 + 7


@pytest.mark.parametrize("p", [1, 2, 3, 5, 8, 13, 16, 21])
def test_properties_1_to_4(p):
    rng, everything = random.Random(p), Topology.full(2 * p).edges
    halved = p // 2 + ceil(log2(p))
    for seed in range(8):
        tall = [row % (1 << p) for row in random_invertible(2 * p, seed).rows]
        corner = [(1 << p) - 1 if seed == 0 else rng.getrandbits(p) for _ in range(p)]
        top = [a | b << p for a, b in zip(corner, random_invertible(p, seed).rows, strict=True)]
        square = top + list(random_invertible(p, seed + 9).rows)
        for problem, rows, construction, bound in (
            (1, tall, "matchings", 1 + p),
            (1, tall, "flips", 3 + halved),
            (2, square, "matchings", 2 + p),
            (2, square, "flips", 4 + halved),
        ):
            box = complete_box(problem, p, rows, construction)
            check_box(problem, p, set(everything), rows, box, bound)


@pytest.mark.parametrize("p", [2, 5, 13])
def test_theorems_2_and_3(p):
    device = Topology.blocks(4 * p, p)
    theorem_2 = 4 * (2 * p + 3) + 2 * p + 6
    theorem_3 = 4 * (p + 7 + 2 * ceil(log2(p))) + 2 * p + 6
    assert run(device, boxes="matchings").guaranteed_depth == theorem_2
    assert run(device, boxes="flips").guaranteed_depth <= theorem_3
    assert run(device).guaranteed_depth <= min(theorem_2, theorem_3)
    for boxes in ("matchings", "flips"):
        assert run(Topology.blocks(3 * p + 1, p), boxes=boxes).guaranteed_depth is not None


def test_figure_8(corpus):
    figure = json.loads((corpus / "block-histograms.json").read_text())["figure_8"]
    matrix = BitMatrix.from_rows(figure["A"])
    factors = upl(matrix)
    assert factors.upper.to_strings() == figure["U"]
    assert factors.northwest.to_strings() == figure["NW"]
    options = {"size": 2, "layout": "plain"}
    result = rs.synthesize(matrix, "ladder:2+diag", "blocks", options=options, trace=True)
    stage = result.trace.stages[0][0]
    assert (list(stage.labels), stage.basis) == (figure["labels"], factors.northwest)
    assert result.depth <= 24


@pytest.mark.parametrize(
    "device", [Topology.grid(4, 4), Topology.ladder(14, 4), Topology.ladder(11, 2)], ids=str
)
def test_a_trace_has_the_boxes_and_survives_a_file(device):
    matrix = random_invertible(device.num_qubits, 3)
    trace = rs.synthesize(matrix, device, "blocks", trace=True).trace
    names = [stage.name for stage, _ in trace.stages]
    assert names[-3:] == ["block-clearing", "block-reversal", "block-finish"]
    assert trace_from_json(json.loads(json.dumps(trace_to_json(trace)))) == trace
    assert rs.check.replay_trace(trace) == sum(len(boxes) for _, boxes in trace.stages)


def test_rounds_are_counted_for_unequal_blocks():
    assert [rounds_needed(sizes) for sizes in ([], [4], [3] * 5, [2, 2, 1])] == [0, 0, 5, 3]
    # A single wire in the middle lets one label through each way in two rounds.
    assert rounds_needed([3, 3, 1, 3, 3]) > 10


def test_any_line_of_small_blocks_keeps_its_bound():
    rng = random.Random(4)
    for seed in range(12):
        sizes = [rng.randint(1, 2) for _ in range(7)]
        line = BlockLine(tuple(range(sum(sizes))), tuple(sizes))
        device, matrix = Topology.line(sum(sizes)), random_invertible(sum(sizes), seed)
        circuit = synthesize_blocks(matrix, device, line, observer=rs.check.InvariantAuditor())
        rs.check.audit_circuit(circuit, matrix, device, depth_bound(device, line))


def test_a_table_of_every_edge_has_a_bound_no_worse_than_the_layout_inside():
    ladder = Topology.ladder(12, 3)
    device = Topology.from_edges([*ladder.edges, *((q, q + 2) for q in range(0, 12, 3))])
    line = BlockLine(tuple(range(12)), (3,) * 4)
    assert depth_bound(device, line, BoxSource(every_edge=True)) < depth_bound(device, line)
    assert run(device, size=3, boxes="every-edge").guaranteed_depth <= 4 * 11 + 6


@pytest.mark.parametrize(
    ("device", "mean"),
    [(Topology.ladder(64, 2), 3.45), (Topology.ladder(64, 4), 2.95), (Topology.grid(8, 8), 3.55)],
    ids=str,
)
def test_mean_depth_at_64_qubits_and_the_gain_from_early_gates(device, mean):
    depths = [run(device, seed).depth for seed in range(4)]
    assert sum(depths) / 4 <= mean * 64
    assert run(device, effort="default").depth < depths[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": -1}, "size must be"),
        ({"size": 7}, "no line of blocks with these options"),
        ({"layout": "mixed"}, "no line of blocks with these options"),
        ({"boxes": "flips"}, "blocks:P or full"),
        ({"boxes": "best"}, "boxes must be one of"),
        ({"breadth": "wide"}, "breadth must be"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(rs.InputError, match=message):
        run(Topology.grid(6, 6), **options)


@pytest.mark.parametrize("device", [Topology.grid(3, 3), Topology.ladder(14, 4)], ids=str)
def test_auto_is_never_worse_than_a_path_or_the_blocks(device):
    for seed in range(3):
        matrix = random_invertible(device.num_qubits, seed)
        depths = [rs.synthesize(matrix, device, m, "fast").depth for m in ("auto", "kms", "blocks")]
        assert depths[0] == min(depths)
