"""Boxes from Z3, circuits on one-way edges, and the set-cover instances."""

from collections import Counter
from itertools import product

import pytest

from refsynth.check import audit_circuit
from refsynth.errors import InputError, UndecidedError
from refsynth.exact.boxes import optimal_box
from refsynth.exact.enumeration import OptimumTable
from refsynth.exact.set_cover import global_instance, local_instance
from refsynth.gf2 import BitMatrix, random_invertible
from refsynth.model import Topology
from refsynth.search.one_way import eliminate_along_arcs

LADDER = Topology.ladder(4, 2)


def test_problem_2_on_a_ladder_has_the_histogram_of_table_2():
    depths = Counter()
    for first, second in product(range(4), repeat=2):
        matrix = BitMatrix([first | 4, second | 8, 1, 2])
        box = optimal_box(2, matrix, LADDER)
        audit_circuit(box, topology=LADDER)
        rows = (box.matrix() @ matrix).rows
        assert not (rows[0] | rows[1]) >> 2 and not (rows[2] | rows[3]) & 3
        depths[box.depth] += 1
    assert depths == {2: 1, 3: 7, 4: 8}


def test_problems_1_and_3_and_blocks_of_unequal_size():
    tall = BitMatrix([0, 0, 1, 2], 2)
    box = optimal_box(1, tall, LADDER)
    assert (box.depth, (box.matrix() @ tall).rows[2:]) == (2, (0, 0))
    matrix, line = random_invertible(3, 1), Topology.line(3)
    box = optimal_box(3, matrix, line)
    assert box.matrix() == matrix.inverse() and box.depth == OptimumTable(line).optimum(matrix)
    assert (optimal_box(2, matrix, line, upper_block=2).matrix() @ matrix).rows[2] == 4


@pytest.mark.parametrize(
    ("problem", "matrix", "graph", "cause"),
    [
        (4, BitMatrix.identity(4), LADDER, "1, 2 and 3"),
        (1, BitMatrix([1, 1, 0, 0], 2), LADDER, "rank 1"),
        (2, BitMatrix([1, 1, 4, 8]), LADDER, "singular"),
        (3, BitMatrix.identity(3), LADDER, "3 rows"),
        (3, BitMatrix.identity(2), Topology.from_edges([(0, 1)], directed=True), "each wire"),
    ],
)
def test_what_is_no_box_problem_is_refused(problem, matrix, graph, cause):
    with pytest.raises(InputError, match=cause):
        optimal_box(problem, matrix, graph)


def test_a_box_search_stops_at_its_time_out():
    with pytest.raises(UndecidedError, match="time"):
        optimal_box(3, random_invertible(4), LADDER, timeout=0)


@pytest.mark.parametrize(
    "arcs", [[(0, 1), (1, 2)], [(0, 1), (1, 0), (2, 1)], [(0, 1), (1, 2), (2, 0)]]
)
def test_elimination_succeeds_exactly_when_a_circuit_exists(arcs):
    device = Topology.from_edges(arcs, directed=True)
    reachable = {matrix for matrix, _ in OptimumTable(device).matrices()}
    row_sets = {frozenset(matrix.rows) for matrix in reachable}
    for matrix, _ in OptimumTable(Topology.full(3)).matrices():
        for permuted in (False, True):
            if frozenset(matrix.rows) in row_sets if permuted else matrix in reachable:
                audit_circuit(eliminate_along_arcs(matrix, device, permuted), matrix, device)
            else:
                with pytest.raises(InputError, match="allowed CNOTs"):
                    eliminate_along_arcs(matrix, device, permuted)


def test_elimination_restores_the_wires_that_it_borrows():
    ring = Topology.from_edges([(i, (i + 1) % 9) for i in range(9)], directed=True)
    matrix = random_invertible(6, 0)
    audit_circuit(eliminate_along_arcs(matrix, ring, False), matrix, ring, ancillas=0)


def test_the_set_cover_instances_have_the_sizes_in_the_paper():
    sets = [{0, 1}, {1, 2}]
    instance = global_instance(sets, 2)
    assert (instance.n, instance.circuit.num_qubits, instance.circuit.size) == (5, 7, 12)
    assert instance.problem("size").target.to_strings()[3:] == ["11110", "11101"]
    local = local_instance(sets)
    assert (local.n, local.circuit.num_qubits, local.window) == (4, 12, range(8, 11))
    with pytest.raises(InputError, match="each of 0 to p - 1"):
        local_instance([{0, 2}])
