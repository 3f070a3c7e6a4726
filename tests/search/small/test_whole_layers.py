import pytest

import refsynth as rs
from refsynth.search.whole_layers import DepthTable, search_small


def test_tables_have_the_known_numbers_of_matrices_at_each_depth():
    line = [1, 10, 44, 164, 608, 1616, 3604, 6298, 5748, 1994, 73, 0]
    assert [len(level) for level in DepthTable(rs.Topology.line(4), 1 << 20).levels] == line
    full = [1, 24, 366, 2972, 9771, 6792, 234, 0]
    assert [len(level) for level in DepthTable(rs.Topology.full(4), 1 << 20).levels] == full


@pytest.mark.parametrize("topology", ["line", "full", "ladder:2"])
@pytest.mark.parametrize("permute", [False, True])
def test_small_search_brackets_the_optimum_of_the_solver(topology, permute):
    matrix = rs.random_invertible(5, 7)
    exact = rs.synthesize(matrix, topology, "exact", "fast", allow_permutation=permute)
    assert exact.optimal
    for effort in ("fast", "default"):
        circuit, proven = search_small(matrix, exact.request.topology, effort, 30, permute)
        rs.audit_circuit(circuit, matrix, exact.request.topology)
        assert proven <= exact.depth <= circuit.depth
    assert circuit.depth <= exact.depth + 1
