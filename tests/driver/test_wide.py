"""Wide targets with little to do: the right circuits, made and checked on the busy wires alone."""

import random

import pytest
import rustworkx

import refsynth as rs
from refsynth.bounds.cut_rank import crossing, crossings
from refsynth.gf2.masks import joined_sets, merge_overlapping
from refsynth.gf2.rows import combine, transpose_rows
from refsynth.model.target import busy_wires

WIDTH = 600
GATES = [("h", (7,)), ("cx", (7, 9)), ("s", (400,)), ("cz", (401, 400)), ("x", (599,))]


@pytest.fixture
def sizes(monkeypatch):
    """The sizes of the targets that are looked up, or that a method other than `auto` is run on."""
    from refsynth.driver import placement
    from refsynth.driver.auto import race, tables

    seen, run, look_up = [], placement._run_part, race.from_tables

    def spy(method, part):
        seen.extend([part.task.n] * (method.name != "auto"))
        return run(method, part)

    monkeypatch.setattr(placement, "_run_part", spy)
    for module in race, tables:
        monkeypatch.setattr(module, "from_tables", lambda t: seen.append(t.n) or look_up(t))
    return seen


@pytest.mark.parametrize("topology", ["full", "line", "grid:20x30", "ring"])
@pytest.mark.parametrize("place", [False, True])
def test_no_method_sees_the_idle_wires(topology, place, sizes):
    target = rs.Clifford.from_circuit(rs.Circuit(WIDTH, GATES))
    result = rs.synthesize(target, topology, effort="fast", place=place)
    assert max(sizes, default=0) <= 5
    assert result.depth == (1 if place or topology == "full" else 4)
    assert rs.Clifford.from_circuit(result.circuit.unplaced()) == target
    assert result.lower_bound <= result.depth <= result.guaranteed_depth


def test_many_small_parts_on_a_line(sizes):
    rng = random.Random(1)
    pairs = [rng.sample([a, a + 1], 2) for a in rng.choices(range(WIDTH - 1), k=150)]
    circuit = rs.Circuit.from_cnots(WIDTH, pairs)
    assert rs.synthesize(circuit.matrix(), "line", effort="fast").depth <= circuit.depth + 2
    assert max(sizes) < 12


def test_a_device_with_a_high_label_costs_its_edges(sizes):
    device = rs.Topology.from_edges([(0, 16383), (16383, 1), (1, 2)])
    result = rs.synthesize([[1, 0, 0], [1, 1, 0], [0, 1, 1]], device, effort="fast")
    assert result.circuit.num_qubits == 16384
    assert max(sizes) == 4


@pytest.mark.parametrize("fault", [("z", (300,)), ("cx", (8, 7)), ("swap", (0, 1))])
def test_the_check_finds_a_fault_on_any_wire(fault):
    right, wrong = rs.Circuit(WIDTH, GATES), rs.Circuit(WIDTH, [*GATES, fault])
    for circuit, target in ((right, wrong), (wrong, right)):
        with pytest.raises(rs.CheckError):
            rs.audit_circuit(circuit, target)
    with pytest.raises(rs.CheckError):
        rs.audit_circuit(rs.Circuit(WIDTH, GATES, [1, 0]), right)


def test_idle_wires_change_no_cut_rank():
    small, wires = rs.random_invertible(4, 3), [2, 5, 6, 11]
    wide = rs.synthesize(small).circuit.on_wires(wires, 14).matrix()
    assert busy_wires(wide) == wires
    expected = [crossings(small)[sum(wire < cut for wire in wires)] for cut in range(15)]
    assert crossings(wide) == expected == [crossing(wide, (1 << cut) - 1) for cut in range(15)]


@pytest.mark.parametrize("seed", range(5))
def test_the_sparse_paths_of_the_row_operations(seed):
    rng, n = random.Random(seed), 300
    pairs = [(rng.randrange(n), rng.randrange(n)) for _ in range(n // 2)]
    rows = [1 << a | 1 << b for a, b in pairs]
    columns = [sum((row >> c & 1) << r for r, row in enumerate(rows)) for c in range(n)]
    assert transpose_rows(rows, n) == columns
    assert combine(1 << 140 | 1 << 3, rows) == rows[140] ^ rows[3]
    parts = merge_overlapping([*rows, *(1 << q for q in range(n))])
    assert parts == joined_sets(n, pairs)
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(n))
    graph.extend_from_edge_list(pairs)
    assert parts == sorted(map(sorted, rustworkx.connected_components(graph)))
