from itertools import pairwise
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refsynth as rs
from refsynth.device.lineup import LONGEST_SPAN, lineup_of, spiral_path, zigzag_path


def is_path_through(path, device):
    joined = all(device.allows(a, b) for a, b in pairwise(path))
    return joined and sorted(path) == list(range(device.num_qubits))


@given(st.integers(0, 30), st.integers(1, 6), st.booleans())
def test_zigzags_are_hamiltonian_paths(n, width, diagonals):
    device = rs.Topology.ladder(n, width, diagonals)
    assert is_path_through(zigzag_path(device), device)


@pytest.mark.parametrize(("rows", "columns"), [(5, 5), (5, 8), (7, 6), (8, 8)])
def test_a_spiral_keeps_most_edges_short_however_the_grid_is_numbered(rows, columns):
    grid = rs.Topology.grid(rows, columns)
    names = Random(rows).sample(range(rows * columns), rows * columns)
    for device in (grid, rs.Topology.from_edges([(names[a], names[b]) for a, b in grid.edges])):
        assert is_path_through(spiral_path(device), device)
        assert len(lineup_of(device).edges) >= 1.38 * rows * columns


@pytest.mark.parametrize("device", [rs.Topology.grid(4, 9), rs.Topology.ring(30)], ids=str)
def test_narrow_devices_have_no_spiral(device):
    assert spiral_path(device) is None


@pytest.mark.parametrize("distance", [3, 5, 7])
def test_a_lineup_takes_in_all_of_a_heavy_hex_lattice(distance):
    device = rs.Topology.heavy_hex(distance)
    assert sorted(lineup_of(device).order) == list(range(device.num_qubits))


@given(st.integers(2, 14), st.integers(0, 999))
def test_the_edges_of_a_lineup_are_short_edges_of_the_device_that_join_it(n, seed):
    random = Random(seed)
    device = rs.Topology.from_edges([(random.randrange(w), w) for w in range(1, n)])
    order, edges = lineup_of(device)
    assert all(0 < b - a <= LONGEST_SPAN and device.allows(order[a], order[b]) for a, b in edges)
    assert rs.Topology.from_edges(edges).components() == [list(range(len(order)))]
