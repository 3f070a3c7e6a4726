"""Permutations, matchings, fans and rectangles."""

from collections import Counter
from itertools import pairwise, permutations
from random import Random

import pytest
import rustworkx

import refsynth as rs
from refsynth.model.gate import cnot_depth
from refsynth.model.target import as_clifford, operator_of
from refsynth.synth.full.fans import fan_in, fan_out, prefix_sums
from refsynth.synth.full.maslov_zindorf import (
    cnot_rectangle,
    cz_rectangle,
    flip_heavy_lines,
    largest_degree,
)
from refsynth.synth.full.matchings import colour_edges, maximum_matching
from refsynth.synth.full.permutation import permute_full
from refsynth.synth.full.recurrences import ceil_log2, rectangle_depth


def test_every_permutation_of_up_to_five_wires_in_depth_six():
    for pattern in (p for n in range(6) for p in permutations(range(n))):
        circuit = permute_full(pattern)
        assert circuit.matrix() == rs.BitMatrix.from_permutation(pattern)
        assert circuit.depth <= 6


def test_a_pattern_with_a_repeat_is_refused():
    with pytest.raises(rs.InputError, match="entry 1"):
        permute_full([0, 0])


@pytest.mark.parametrize("seed", range(20))
def test_edges_take_as_many_colours_as_the_largest_degree(seed):
    generator = Random(seed)
    edges = [(generator.randrange(7), generator.randrange(9)) for _ in range(seed * seed)]
    matchings = colour_edges(edges)
    degrees = Counter((side, edge[side]) for edge in edges for side in (0, 1))
    assert len(matchings) == max(degrees.values(), default=0)
    assert sorted(edge for matching in matchings for edge in matching) == sorted(edges)
    assert all(len({e[side] for e in m}) == len(m) for m in matchings for side in (0, 1))


@pytest.mark.parametrize("seed", range(20))
def test_matchings_are_as_large_as_those_of_rustworkx(seed):
    generator = Random(seed)
    rows = [sum({1 << generator.randrange(14) for _ in range(2)}) for _ in range(16)]
    graph = rustworkx.PyGraph()
    graph.extend_from_edge_list(
        [(i, 16 + j) for i in range(16) for j in range(14) if rows[i] >> j & 1]
    )
    found = maximum_matching(rows, range(16))
    assert all(rows[i] >> j & 1 for i, j in found)
    assert len({i for i, _ in found}) == len({j for _, j in found}) == len(found)
    assert len(found) == len(rustworkx.max_weight_matching(graph, max_cardinality=True))


@pytest.mark.parametrize("k", [*range(2, 19), 63, 64, 65])
def test_paths_and_fans_take_logarithmic_depth(k):
    wires = range(k)
    for gates, plain, depth in (
        (prefix_sums(wires), pairwise(wires), 2 * ceil_log2(k) - 1),
        (fan_in(wires, k), [(w, k) for w in wires], 2 * ceil_log2(k)),
        (fan_out(k, wires), [(k, w) for w in wires], 2 * ceil_log2(k)),
    ):
        circuit = rs.Circuit.from_cnots(k + 1, gates)
        assert circuit.matrix() == rs.Circuit.from_cnots(k + 1, plain).matrix()
        assert circuit.depth <= depth


@pytest.mark.parametrize(("k", "m"), [(0, 3), (1, 1), (1, 30), (5, 4), (33, 40), (41, 17)])
@pytest.mark.parametrize("density", [0.1, 0.5, 0.8, 1])
def test_rectangles(k, m, density):
    generator = Random(k)
    cells = [(i, j) for i in range(k) for j in range(m) if generator.random() < density]
    matrix = rs.BitMatrix([sum(1 << j for i, j in cells if i == row) for row in range(k)], m)
    rows, columns, bound = range(k), range(k, k + m), rectangle_depth(max(k, m))
    assert largest_degree(flip_heavy_lines(matrix).remainder) <= max(k, m) // 2

    gates = cnot_rectangle(matrix, rows, columns)
    plain = rs.Circuit.from_cnots(k + m, [(k + j, i) for i, j in cells])
    assert rs.Circuit.from_cnots(k + m, gates).matrix() == plain.matrix()
    assert cnot_depth(gates, k + m) <= bound

    circuit = rs.Circuit(k + m, cz_rectangle(matrix, rows, columns))
    plain = rs.Circuit(k + m, [("cz", (i, k + j)) for i, j in cells])
    assert as_clifford(operator_of(circuit)) == as_clifford(operator_of(plain))
    assert circuit.depth <= bound
